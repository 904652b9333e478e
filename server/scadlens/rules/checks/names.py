"""Names that mean nothing where they stand."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.program import includes
from scadlens.program.releases import release_with
from scadlens.program.resolver import table_of
from scadlens.program.severity import Severity
from scadlens.program.spelling import nearest
from scadlens.program.symbols import Namespace, names_in
from scadlens.rules.causes.misses import Miss, misses_in
from scadlens.rules.causes.optional import is_optional, undef_test_around
from scadlens.rules.finding import Finding, Fix, rule
from scadlens.rules.messages import with_snapshot_note
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.document import Document
from scadlens.syntax.index import ancestors_of, encloses, parent_of
from scadlens.values.colors import NAMED_COLORS
from scadlens.values.target import Target

_CONSEQUENCES = {
    "variable": "so it is undef",
    "function": "so the call is undef",
    "module": "so it does nothing",
}
# Guessing compares with every name in sight, and a file without its library has thousands to guess.
_MOST_GUESSES = 20
_MOST_SOURCES = 8
_UNITS = {"mm": 1, "deg": 1, "cm": 10, "in": 25.4, "inch": 25.4}
_MEASURE = re.compile(rf"([0-9]+)({'|'.join(_UNITS)})")
_FROM_OTHER_LANGUAGES: dict[Namespace, dict[str, str]] = {
    "variable": {
        "True": "true", "TRUE": "true", "False": "false", "FALSE": "false", "None": "undef",
        "null": "undef", "nil": "undef", "undefined": "undef",
    },
    "function": {"not": "!", "length": "len", "size": "len", "log10": "log", "int": "floor"},
    "module": {"print": "echo", "colour": "color", "extrude": "linear_extrude"},
}  # fmt: skip


@rule("unknown-variable", Severity.WARNING)
def unknown_variable(analysis: FileAnalysis) -> Iterator[Finding]:
    """No variable of this name is in sight, so it is undef.

    If a file of the workspace or a library defines the name, the fix adds its `include`. A name
    that an including file provides is not reported, nor is any after a missing file. In code that
    did not run, a name is reported only if no file of the workspace defines it, and a `$` variable
    never is. Asking whether a variable is set, as in `$x == undef`, is only a hint.

    Bad:
        lid_gap = 0.3;
        echo(lid_gapp);
    Good:
        lid_gap = 0.3;
        echo(lid_gap);
    """
    return _unknown(analysis, "variable")


@rule("unknown-function", Severity.WARNING)
def unknown_function(analysis: FileAnalysis) -> Iterator[Finding]:
    """No function of this name is in sight, so the call is undef.

    Bad:
        echo(lenght([1, 2]));
    Good:
        echo(len([1, 2]));
    """
    return _unknown(analysis, "function")


@rule("unknown-module", Severity.WARNING)
def unknown_module(analysis: FileAnalysis) -> Iterator[Finding]:
    """No module of this name is in sight, so the call and its children do nothing.

    Bad:
        cilinder(h = 1);
    Good:
        cylinder(h = 1);
    """
    return _unknown(analysis, "module")


def _unknown(analysis: FileAnalysis, namespace: Namespace) -> Iterator[Finding]:
    guesses: dict[tuple[object, str], str | None] = {}
    for miss in analysis.derived(misses_in):
        node, name = miss.node, miss.node.text
        is_newer = name == "$fe" and analysis.target is Target.SNAPSHOT  # Undef is its default.
        if miss.namespace != namespace or miss.late or is_newer:
            continue
        message = f"There is no {namespace} `{name}` here, {_CONSEQUENCES[namespace]}."
        if namespace == "function" and name[0] == "$" and analysis.target is not Target.SNAPSHOT:
            found = miss.finding(analysis, message)
            yield found if miss.cause else with_snapshot_note(found, "calling a `$` variable")
        elif namespace == "variable" and is_optional(node):
            yield _optional(analysis, miss)
        elif not analysis.is_own(node):
            yield miss.finding(analysis, message)
        elif not release_with(analysis.target, namespace, name):
            key = (node.chunk, name)
            if key not in guesses and len(guesses) < _MOST_GUESSES:
                guesses[key] = _guess(analysis, node, namespace)
            found = _with_remedy(analysis, miss, message, guesses.get(key))
            is_part = _is_spare_part(analysis, namespace, name)
            yield found._replace(at_most=Severity.INFO) if is_part else found


def _optional(analysis: FileAnalysis, miss: Miss) -> Finding:
    name, test, fix = miss.node.text, undef_test_around(miss.node), None
    if isinstance(test, tree.Binary) and analysis.is_own(test):
        text = f"{'!' * (test.operator == '!=')}is_undef({name})"
        fix = Fix.replacing(analysis.span(test), text, f"Write {text}", is_safe=True)
    message = f"`{name}` is not set. `is_undef({name})` asks that without a warning from OpenSCAD."
    return miss.finding(analysis, message, fix)._replace(at_most=Severity.HINT)


def _with_remedy(analysis: FileAnalysis, miss: Miss, message: str, guess: str | None) -> Finding:
    node, namespace, name = miss.node, miss.namespace, miss.node.text
    if namespace == "variable" and (measure := _MEASURE.fullmatch(name)):
        return _with_unit(analysis, miss, *measure.groups())
    if _is_spare_default(miss):
        advice = "No call has needed this default so far. Remove it, or give it a value."
        return miss.finding(analysis, f"{message} {advice}")._replace(at_most=Severity.INFO)
    if reason := _explanation(analysis, node, namespace):
        return miss.finding(analysis, f"{message} {reason}")
    respelling = Fix.changing(analysis.span(node), guess) if guess else None
    if lines := _links_defining(analysis, namespace, name):
        path = lines[-1].partition("<")[2][:-1]
        edit = includes.adding(lines, analysis.document)
        fix = Fix(f"Add {' and '.join(lines)}", (edit,), is_safe=False)
        other = f" Or did you mean `{guess}`?" if guess else ""
        return miss.finding(analysis, f"{message} `{path}` has it.{other}", fix, respelling)
    if guess:
        return miss.finding(analysis, f"{message} Did you mean `{guess}`?", respelling)
    remedy = "set it in a caller" if name[0] == "$" else "include the file that does"
    return miss.finding(analysis, f"{message} Define it, or {remedy}.")


def _is_spare_part(analysis: FileAnalysis, namespace: Namespace, name: str) -> bool:
    """Whether the file is likely one of several that a model may include, as a preset is."""
    workspace = analysis.workspace
    if workspace is None or analysis.document.links or not analysis.makes_nothing:
        return False
    return bool(workspace.includers(workspace.definers(namespace, name)))


def _with_unit(analysis: FileAnalysis, miss: Miss, number: str, unit: str) -> Finding:
    text = number if _UNITS[unit] == 1 else f"({number} * {_UNITS[unit]})"
    message = (
        f"A number takes no unit: lengths are in millimetres and angles in degrees. Write `{text}`."
    )
    return miss.finding(analysis, message, Fix.changing(analysis.span(miss.node), text))


def _is_spare_default(miss: Miss) -> bool:
    """`module m(size = size)` does no harm while every call gives `size`."""
    parent = parent_of(miss.node)
    is_own_name = isinstance(parent, tree.Parameter) and parent.target.name == miss.node.text
    return is_own_name and miss.cause is None


def _links_defining(analysis: FileAnalysis, namespace: Namespace, name: str) -> list[str]:
    program = analysis.program
    known = {document.path for document in program.documents}
    in_use = {os.path.dirname(path) for path in known}
    places = (analysis.workspace, analysis.libraries) if name[0] != "$" else ()
    for source in includes.sources_of(namespace, name, program, *places)[:_MOST_SOURCES]:
        document = program.files.read(source.path)
        # Any model or library may have a `width`, which says nothing of what was meant.
        is_foreign = source.is_library and os.path.dirname(source.path) not in in_use
        is_model = isinstance(document, Document) and includes.makes_shapes(document)
        is_chance = is_model or (is_foreign and not name.isupper())
        if source.path not in known and not (namespace == "variable" and is_chance):
            return includes.links_for(source, namespace, program)
    return []


def _guess(analysis: FileAnalysis, node: tree.Node, namespace: Namespace) -> str | None:
    name = node.text
    if namespace == "variable" and name in NAMED_COLORS:
        return f'"{name}"'
    foreign = _FROM_OTHER_LANGUAGES[namespace].get(name)
    assigned = {x.target.name for x in ancestors_of(node) if isinstance(x, tree.Assignment)}
    visible = _visible_names(analysis, node, namespace)
    return foreign or nearest(name, (other for other in visible if other not in assigned))


def _visible_names(analysis: FileAnalysis, node: tree.Node, namespace: Namespace) -> Iterator[str]:
    yield from analysis.resolver.top_level_names(namespace)
    for symbol in names_in(node.chunk).symbols:
        if symbol.namespace == namespace and symbol.owner and encloses(symbol.owner, node):
            yield symbol.name


def _explanation(analysis: FileAnalysis, node: tree.Node, namespace: Namespace) -> str | None:
    """Why a name that does exist somewhere cannot be seen from here."""
    name = node.text
    if namespace == "function" and analysis.resolver.top_level("module", name):
        return f"`{name}` is a module, which gives no value: call it as a statement."
    if namespace == "module" and analysis.resolver.top_level("function", name):
        return f"`{name}` is a function: assign its value, or `echo` it."
    if namespace != "variable":
        return None
    if name in analysis.program.main_scope.functions:
        return f"`{name}` is a function: call it, or wrap it in a function literal."
    for ancestor in ancestors_of(node):
        if isinstance(ancestor, tree.Parameter):
            definition = parent_of(ancestor)
            if any(p.target.name == name for p in getattr(definition, "parameters", ())):
                return "A default cannot use another parameter: work it out in the body."
    for used in analysis.program.main_scope.uses:
        if name in table_of(analysis.program.file_scope(used), "variable"):
            return "`use` does not bring in a file's variables, but `include` does."
    inner = analysis.derived(_inner_assignments)
    if name[0] != "$" and (assignment := inner.get((name, node.chunk)) or inner.get((name, None))):
        line = analysis.place(assignment).line
        return f"The assignment on line {line} holds only inside its own block."
    return None


def _inner_assignments(analysis: FileAnalysis) -> dict[tuple[str, Chunk | None], tree.Node]:
    """The first to each name: in each chunk, and anywhere outside the modules' definitions."""
    found: dict[tuple[str, Chunk | None], tree.Node] = {}
    for assignment in analysis.nodes(tree.Assignment):
        found.setdefault((assignment.target.name, assignment.chunk), assignment)
        if type(assignment.chunk.parsed.statements[0]) is not tree.ModuleDefinition:
            found.setdefault((assignment.target.name, None), assignment)
    return found
