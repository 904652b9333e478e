"""Arithmetic that gives undef, or not what it seems to."""

from __future__ import annotations

from collections.abc import Iterator

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.events import BadFunctionCall, BadOperation, BadRange, NotCallable
from scadlens.program.severity import Severity
from scadlens.rules.causes.blame import RootCause, operand_problems, root_causes
from scadlens.rules.causes.idioms import is_certain, is_probed
from scadlens.rules.causes.non_finite import makes_non_finite
from scadlens.rules.finding import Finding, Fix, rule
from scadlens.rules.messages import finding_for, operand_values, quoted, text_at
from scadlens.syntax import precedence, tree
from scadlens.syntax.index import parent_of
from scadlens.values.description import describe, shape
from scadlens.values.operand_problems import (
    OperandProblem,
    ProblemKind,
)
from scadlens.values.printing import brief
from scadlens.values.text import capitalised, counted
from scadlens.values.value import Undef, Value, Vector

_DOMAINS = {
    "sqrt": "of 0 or more", "ln": "above 0", "log": "above 0", "asin": "from -1 to 1",
    "acos": "from -1 to 1",
}  # fmt: skip


@rule("size-mismatch", Severity.WARNING)
def size_mismatch(analysis: FileAnalysis) -> Iterator[Finding]:
    """A dot product or a matrix product of sizes that do not fit gives undef.

    Bad:
        echo([0, 0, 1] * [3, 4]);
    Good:
        echo([0, 0, 1] * [3, 4, 0]);
    """
    for cause, _ in operand_problems(analysis, ProblemKind.SIZE_MISMATCH):
        event, node = cause.event, cause.event.node
        left, right = event.operands
        assert isinstance(node, tree.Binary) and type(left) is tuple and type(right) is tuple
        if not _has_rows(left) and not _has_rows(right):
            what = f"Dot product of {len(left)} and {counted(len(right), 'element')} is undef"
            message = f"{what}{operand_values(event)}. Give both the same length."
            yield finding_for(analysis, cause, message)
            continue
        what = f"{capitalised(describe(left))} times {describe(right)} is undef"
        message = f"{what}{operand_values(event)}. {_misfit(left, right)}"
        if not _multiplies(right, left):
            yield finding_for(analysis, cause, message)
            continue
        level = precedence.level_of(node) + 1
        swapped = f"{text_at(node.right, level)} * {text_at(node.left, level)}"
        fix = None
        if analysis.is_own(node):
            fix = Fix.replacing(analysis.span(node), swapped, "Swap the operands", is_safe=False)
        yield finding_for(analysis, cause, f"{message} The other order would fit.", fix)


def _multiplies(left: Value, right: Value) -> bool:
    left_shape, right_shape = shape(left), shape(right)
    return bool(left_shape and right_shape and left_shape[-1] == right_shape[0])


def _has_rows(vector: tuple[Value, ...]) -> bool:
    return bool(vector) and type(vector[0]) is tuple


def _misfit(left: tuple[Value, ...], right: tuple[Value, ...]) -> str:
    for side, matrix in (("left", left), ("right", right)):
        widths = [len(row) for row in matrix[:1000] if type(row) is tuple]
        if odd := next((i for i, width in enumerate(widths) if width != widths[0]), None):
            return (
                f"Row {odd} on the {side} has {counted(widths[odd], 'element')} and row 0 has "
                f"{widths[0]}: make the rows equally long."
            )
    first = left[0] if left else None
    across = (
        counted(len(first), "column") if type(first) is tuple else counted(len(left), "element")
    )
    down = counted(len(right), "row" if _has_rows(right) else "element")
    return f"The {across} on the left must match the {down} on the right."


@rule("truncated-vector", Severity.WARNING)
def truncated_vector(analysis: FileAnalysis) -> Iterator[Finding]:
    """Adding or subtracting lists of different lengths drops the longer one's extra elements.

    Not reported where a length depends on the caller, since cutting a point down to two dimensions
    this way is an idiom. Nor where `translate` is handed a sum that only lost a z of 0.

    Bad:
        echo([1, 2, 3] + [10, 10]);
    Good:
        echo([1, 2, 3] + [10, 10, 0]);
    """
    for cause, problem in operand_problems(analysis, ProblemKind.TRUNCATED):
        event, (_, _, left, right) = cause.event, problem
        if type(left) is not tuple or type(right) is not tuple:
            continue
        if is_certain(analysis, cause, loops_count=False) and not _moves_alike(
            event.node, left, right
        ):
            where = f" at {problem.path_text}" if problem.path else ""
            joins = isinstance(event.node, tree.Binary) and event.node.operator == "+"
            message = (
                f"Lists of {len(left)} and {counted(len(right), 'element')}{where} are cut to the "
                f"shorter, which gives {brief(event.result, 40)}{operand_values(event)}. "
                f"Give both the same length{', or join them with `concat()`' * joins}."
            )
            yield finding_for(analysis, cause, message)


def _moves_alike(node: tree.Node, left: Vector, right: Vector) -> bool:
    argument = parent_of(node)
    call = parent_of(argument) if argument else None
    is_offset = isinstance(call, tree.ModuleCall) and call.callee.name == "translate"
    flat, spatial = sorted([left, right], key=len)
    return is_offset and (len(flat), len(spatial)) == (2, 3) and spatial[2] == 0


@rule("invalid-operands", Severity.WARNING)
def invalid_operands(analysis: FileAnalysis) -> Iterator[Finding]:
    """An operator gives undef for values of these types.

    This also covers a range whose bounds are not numbers, and calling what is no function.

    Bad:
        echo("M" + 3);
    Good:
        echo(str("M", 3));
    """
    for cause, problem in operand_problems(analysis, ProblemKind.INVALID_OPERANDS):
        if cause.event.is_warned or is_certain(analysis, cause, loops_count=False):
            yield _operator_finding(analysis, cause, problem)
    for call in root_causes(analysis, NotCallable):
        what = describe(call.event.callee)
        message = f"Only a function can be called, and this is {what}, so the call is undef."
        yield finding_for(analysis, call, message)
    yield from _bad_ranges(analysis)


def _bad_ranges(analysis: FileAnalysis) -> Iterator[Finding]:
    for cause in root_causes(analysis, BadRange):
        if cause.consequences or (
            is_certain(analysis, cause) and not is_probed(analysis, cause.event.node)
        ):
            bad = next(value for value in cause.event.operands if type(value) is not float)
            message = f"A range with {describe(bad)} in it is undef{operand_values(cause.event)}."
            yield finding_for(analysis, cause, f"{message} Use numbers.")


def _operator_finding(
    analysis: FileAnalysis, cause: RootCause[BadOperation], problem: OperandProblem
) -> Finding:
    event, node = cause.event, cause.event.node
    met = describe(problem.left)
    if isinstance(node, tree.Binary):
        met += f" and {describe(problem.right)}"
    what = f"`{node.operator}` on {met} is undef"
    if problem.path and event.is_warned:
        whole = " and ".join(map(describe, event.operands))
        what = f"`{node.operator}` on {whole} is undef, as it meets {met} at {problem.path_text}"
    elif problem.path:
        what = f"Element {problem.path_text} is undef, from `{node.operator}` on {met}"
    advice = _advice(node.operator, problem)
    is_join = node.operator == "+" and not problem.path and str in map(type, event.operands)
    fix = _join_fix(analysis, node) if is_join and analysis.is_own(node) else None
    return finding_for(analysis, cause, f"{what}{operand_values(event)}. {advice}", fix)


def _advice(operator: str, problem: OperandProblem) -> str:
    kinds = {type(problem.left), type(problem.right)}
    if Undef in kinds:
        return "Give it a value, or test it with `is_undef()`."
    if str in kinds:
        return "Join text with `str()`." if operator == "+" else "Use a number, without quotes."
    if bool in kinds:
        return "Turn the boolean into a number, as in `flag ? 1 : 0`."
    if kinds == {float}:
        return "Shift by 0 to 63 bits."
    if problem.left == () == problem.right:
        return "Give both at least one element."
    if kinds == {tuple, float} and operator in "+-":
        return "Use a vector on both sides."
    if tuple in kinds:
        return "Work on each element with `[for (x = list) ...]`."
    return "Use numbers."


def _join_fix(analysis: FileAnalysis, node: tree.Expression) -> Fix:
    """`"a" + b + "c"` as one `str()`, from the whole chain that the failing sum starts."""
    whole = node
    while isinstance(parent := parent_of(whole), tree.Binary):
        if parent.operator != "+" or parent.left is not whole:
            break
        whole = parent
    parts, part = [], whole
    while isinstance(part, tree.Binary):
        parts.append(part.right)
        part, is_last = part.left, part is node
        if is_last:
            break
    joined = ", ".join(each.text for each in [part, *reversed(parts)])
    return Fix.replacing(analysis.span(whole), f"str({joined})", "Join with str()", is_safe=False)


@rule("not-finite", Severity.WARNING)
def not_finite(analysis: FileAnalysis) -> Iterator[Finding]:
    """Finite numbers give inf or nan, which spreads through every calculation after it.

    A literal `1 / 0` or `0 / 0` is how OpenSCAD spells these values, and is left alone. So is a
    result that depends on a caller, unless it then makes something else fail.

    Bad:
        teeth = 0;
        echo(360 / teeth);
    Good:
        teeth = 0;
        echo(teeth == 0 ? 0 : 360 / teeth);
    """
    causes: list[RootCause[BadOperation | BadFunctionCall]] = [
        *root_causes(analysis, BadOperation),
        *root_causes(analysis, BadFunctionCall),
    ]
    for cause in causes:
        event = cause.event
        if not makes_non_finite(event) or not is_certain(analysis, cause, loops_count=False):
            continue
        if not cause.consequences and is_probed(analysis, event.node, trusts_callees=False):
            continue
        divides = isinstance(event.node, tree.Binary) and event.node.operator in "/%"
        name = event.node.callee.text if isinstance(event.node, tree.Call) else ""
        advice = "Guard against a zero divisor." if divides else "Keep the numbers in range."
        if name in _DOMAINS:
            advice = f"`{name}` needs a number {_DOMAINS[name]}."
        message = f"{quoted(event.node)} is {brief(event.result, 40)}{operand_values(event)}."
        yield finding_for(analysis, cause, f"{message} {advice}")


@rule("imprecise-bitwise", Severity.WARNING)
def imprecise_bitwise(analysis: FileAnalysis) -> Iterator[Finding]:
    """A bitwise operator drops an operand's fraction, or works past 2^53, where numbers skip.

    Target: snapshot

    Bad:
        echo(2.5 | 1);
    Good:
        echo(floor(2.5) | 1);
    """
    for cause, problem in operand_problems(analysis, ProblemKind.IMPRECISE_BITWISE):
        event = cause.event
        result = f"{quoted(event.node)} is {brief(event.result)}"
        if any(
            type(x) is float and abs(x) < 2**53 and x % 1 for x in (problem.left, problem.right)
        ):
            message = f"{result}, after dropping a fraction{operand_values(event)}. Round it first."
        else:
            message = (
                f"{result}, but past 2^53 a number cannot hold every bit{operand_values(event)}. "
                "Keep to 53 bits."
            )
        yield finding_for(analysis, cause, message)
