"""Arithmetic that gives undef, or not what it seems to."""

from __future__ import annotations

from collections.abc import Iterator

from scadlens.evaluate.events import BadFunctionCall, BadOperation, BadRange, NotCallable
from scadlens.rules.blame import Case
from scadlens.rules.finding import Finding, Fix, rule
from scadlens.rules.idioms import is_probed, is_sure
from scadlens.rules.model import Model
from scadlens.rules.non_finite import makes_non_finite
from scadlens.rules.wording import (
    capitalised,
    counted,
    finding_for,
    operand_values,
    quoted,
    text_at,
)
from scadlens.syntax import precedence, tree
from scadlens.syntax.index import parent_of
from scadlens.values.description import describe, shape
from scadlens.values.model import UNDEF, Undef, Value, Vector
from scadlens.values.printing import brief
from scadlens.values.troubles import (
    ORDERINGS,
    Trouble,
    TroubleKind,
    diagnose_binary,
    diagnose_unary,
)

_DOMAINS = {
    "sqrt": "of 0 or more", "ln": "above 0", "log": "above 0", "asin": "from -1 to 1",
    "acos": "from -1 to 1",
}  # fmt: skip


def trouble_of(event: BadOperation, model: Model) -> Trouble:
    """What is wrong with an operation."""
    if event.problem is not None:
        return event.problem
    operator, left, right = event.node.operator, event.operands[0], event.operands[-1]
    if isinstance(event.node, tree.Unary):
        found = diagnose_unary(operator, left, UNDEF, model.target)
    else:
        found = diagnose_binary(operator, left, right, UNDEF, model.target)
    kind = TroubleKind.MISMATCHED_ORDER if operator in ORDERINGS else TroubleKind.INVALID_OPERANDS
    return found or Trouble(kind, (), left, right)


def troubles(model: Model, *kinds: TroubleKind) -> Iterator[tuple[Case[BadOperation], Trouble]]:
    for case in model.cases(BadOperation):
        trouble = trouble_of(case.event, model)
        if trouble.kind in kinds:
            yield case, trouble


def element_path(trouble: Trouble) -> str:
    return "".join(f"[{index}]" for index in trouble.path[:8])


@rule("size-mismatch")
def size_mismatch(model: Model) -> Iterator[Finding]:
    """A dot product or a matrix product of sizes that do not fit gives undef.

    Bad:
        echo([0, 0, 1] * [3, 4]);
    Good:
        echo([0, 0, 1] * [3, 4, 0]);
    """
    for case, _ in troubles(model, TroubleKind.SIZE_MISMATCH):
        event, node = case.event, case.event.node
        left, right = event.operands
        assert isinstance(node, tree.Binary) and type(left) is tuple and type(right) is tuple
        if not _has_rows(left) and not _has_rows(right):
            what = f"Dot product of {len(left)} and {counted(len(right), 'element')} is undef"
            message = f"{what}{operand_values(event)}. Give both the same length."
            yield finding_for(model, case, message)
            continue
        what = f"{capitalised(describe(left))} times {describe(right)} is undef"
        message = f"{what}{operand_values(event)}. {_misfit(left, right)}"
        if not _multiplies(right, left):
            yield finding_for(model, case, message)
            continue
        level = precedence.level_of(node) + 1
        swapped = f"{text_at(node.right, level)} * {text_at(node.left, level)}"
        fix = None
        if model.is_own(node):
            fix = Fix.replacing(model.span(node), swapped, "Swap the operands", is_safe=False)
        yield finding_for(model, case, f"{message} The other order would fit.", fix)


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


@rule("truncated-vector")
def truncated_vector(model: Model) -> Iterator[Finding]:
    """Adding or subtracting lists of different lengths drops the longer one's extra elements.

    Not reported where a length depends on the caller, since cutting a point down to two dimensions
    this way is an idiom. Nor where `translate` is handed a sum that only lost a z of 0.

    Bad:
        echo([1, 2, 3] + [10, 10]);
    Good:
        echo([1, 2, 3] + [10, 10, 0]);
    """
    for case, trouble in troubles(model, TroubleKind.TRUNCATED):
        event, (_, _, left, right) = case.event, trouble
        if type(left) is not tuple or type(right) is not tuple:
            continue
        if is_sure(model, case, loops_count=False) and not _moves_alike(event.node, left, right):
            where = f" at {element_path(trouble)}" if trouble.path else ""
            joins = isinstance(event.node, tree.Binary) and event.node.operator == "+"
            message = (
                f"Lists of {len(left)} and {counted(len(right), 'element')}{where} are cut to the "
                f"shorter, which gives {brief(event.result, 40)}{operand_values(event)}. "
                f"Give both the same length{', or join them with `concat()`' * joins}."
            )
            yield finding_for(model, case, message)


def _moves_alike(node: tree.Node, left: Vector, right: Vector) -> bool:
    argument = parent_of(node)
    call = parent_of(argument) if argument else None
    is_offset = isinstance(call, tree.ModuleCall) and call.callee.name == "translate"
    flat, spatial = sorted([left, right], key=len)
    return is_offset and (len(flat), len(spatial)) == (2, 3) and spatial[2] == 0


@rule("invalid-operands")
def invalid_operands(model: Model) -> Iterator[Finding]:
    """An operator gives undef for values of these types.

    This also covers a range whose bounds are not numbers, and calling what is no function.

    Bad:
        echo("M" + 3);
    Good:
        echo(str("M", 3));
    """
    for case, trouble in troubles(model, TroubleKind.INVALID_OPERANDS):
        if case.event.is_warned or is_sure(model, case, loops_count=False):
            yield _operator_finding(model, case, trouble)
    for call in model.cases(NotCallable):
        what = describe(call.event.callee)
        message = f"Only a function can be called, and this is {what}, so the call is undef."
        yield finding_for(model, call, message)
    yield from _bad_ranges(model)


def _bad_ranges(model: Model) -> Iterator[Finding]:
    for case in model.cases(BadRange):
        if case.victims or (is_sure(model, case) and not is_probed(model, case.event.node)):
            bad = next(value for value in case.event.operands if type(value) is not float)
            message = f"A range with {describe(bad)} in it is undef{operand_values(case.event)}."
            yield finding_for(model, case, f"{message} Use numbers.")


def _operator_finding(model: Model, case: Case[BadOperation], trouble: Trouble) -> Finding:
    event, node = case.event, case.event.node
    met = describe(trouble.left)
    if isinstance(node, tree.Binary):
        met += f" and {describe(trouble.right)}"
    what = f"`{node.operator}` on {met} is undef"
    if trouble.path and event.is_warned:
        whole = " and ".join(map(describe, event.operands))
        what = (
            f"`{node.operator}` on {whole} is undef, as it meets {met} at {element_path(trouble)}"
        )
    elif trouble.path:
        what = f"Element {element_path(trouble)} is undef, from `{node.operator}` on {met}"
    advice = _advice(node.operator, trouble)
    is_join = node.operator == "+" and not trouble.path and str in map(type, event.operands)
    fix = _join_fix(model, node) if is_join and model.is_own(node) else None
    return finding_for(model, case, f"{what}{operand_values(event)}. {advice}", fix)


def _advice(operator: str, trouble: Trouble) -> str:
    kinds = {type(trouble.left), type(trouble.right)}
    if Undef in kinds:
        return "Give it a value, or test it with `is_undef()`."
    if str in kinds:
        return "Join text with `str()`." if operator == "+" else "Use a number, without quotes."
    if bool in kinds:
        return "Turn the boolean into a number, as in `flag ? 1 : 0`."
    if kinds == {float}:
        return "Shift by 0 to 63 bits."
    if trouble.left == () == trouble.right:
        return "Give both at least one element."
    if kinds == {tuple, float} and operator in "+-":
        return "Use a vector on both sides."
    if tuple in kinds:
        return "Work on each element with `[for (x = list) ...]`."
    return "Use numbers."


def _join_fix(model: Model, node: tree.Expression) -> Fix:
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
    return Fix.replacing(model.span(whole), f"str({joined})", "Join with str()", is_safe=False)


@rule("not-finite")
def not_finite(model: Model) -> Iterator[Finding]:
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
    cases: list[Case[BadOperation | BadFunctionCall]] = [
        *model.cases(BadOperation),
        *model.cases(BadFunctionCall),
    ]
    for case in cases:
        event = case.event
        if not makes_non_finite(event) or not is_sure(model, case, loops_count=False):
            continue
        if not case.victims and is_probed(model, event.node, trusts_callees=False):
            continue
        divides = isinstance(event.node, tree.Binary) and event.node.operator in "/%"
        name = event.node.callee.text if isinstance(event.node, tree.Call) else ""
        advice = "Guard against a zero divisor." if divides else "Keep the numbers in range."
        if name in _DOMAINS:
            advice = f"`{name}` needs a number {_DOMAINS[name]}."
        message = f"{quoted(event.node)} is {brief(event.result, 40)}{operand_values(event)}."
        yield finding_for(model, case, f"{message} {advice}")


@rule("imprecise-bitwise")
def imprecise_bitwise(model: Model) -> Iterator[Finding]:
    """A bitwise operator drops an operand's fraction, or works past 2^53, where numbers skip.

    Target: snapshot

    Bad:
        echo(2.5 | 1);
    Good:
        echo(floor(2.5) | 1);
    """
    for case, trouble in troubles(model, TroubleKind.IMPRECISE_BITWISE):
        event = case.event
        result = f"{quoted(event.node)} is {brief(event.result)}"
        if any(
            type(x) is float and abs(x) < 2**53 and x % 1 for x in (trouble.left, trouble.right)
        ):
            message = f"{result}, after dropping a fraction{operand_values(event)}. Round it first."
        else:
            message = (
                f"{result}, but past 2^53 a number cannot hold every bit{operand_values(event)}. "
                "Keep to 53 bits."
            )
        yield finding_for(model, case, message)
