"""One expression on its own, as `yasl -e` takes it."""

from __future__ import annotations

from scadlens.yasl import tree
from scadlens.yasl.parsing import parse
from scadlens.yasl.printing import printed
from scadlens.yasl.results import Outcome
from scadlens.yasl.scopes import STANDARD_GLOBALS
from scadlens.yasl.statements import fold_program
from scadlens.yasl.values import Raised, Unknown


def evaluate(expression: str) -> Outcome:
    """Bytes of the output that are not UTF-8 become U+FFFD."""
    program, errors = parse(expression)
    if errors:
        prefix = "SyntaxError" if errors[0].code == "syntax-error" else "Cannot fold"
        return Outcome(None, f"{prefix}: {errors[0].message}")
    if len(program.statements) != 1 or not isinstance(program.statements[0], tree.Expression):
        return Outcome(None, "Cannot fold: expected one expression, as programs are not run.")
    folded = fold_program(program)
    if undeclared := folded.scopes.globals_used - STANDARD_GLOBALS:
        return Outcome(None, f"SyntaxError: `{min(undeclared)}` is not declared.")
    value = folded.values[program.statements[0]]
    if isinstance(value, Raised):
        return Outcome(None, str(value))
    if isinstance(value, Unknown):
        return Outcome(None, f"Cannot fold: {value.reason}.")
    return Outcome(printed(value).replace(b"\0", b"").decode(errors="replace"), None)
