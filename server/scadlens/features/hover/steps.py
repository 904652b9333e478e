"""How an expression got its value."""

from __future__ import annotations

from collections.abc import Sequence

from scadlens.evaluate.scope import literal_value
from scadlens.features.hover.value_format import range_values
from scadlens.features.markup import Bullets, Code, Inline, Paragraph
from scadlens.features.value_lookup import ValueLookup, is_callee
from scadlens.syntax import precedence, tree
from scadlens.syntax.index import parent_of
from scadlens.values import ranges
from scadlens.values.budget import Budget, LimitExceeded, Limits, deactivate
from scadlens.values.description import describe, shape
from scadlens.values.operand_problems import EQUALITIES, ORDERINGS
from scadlens.values.operators import binary_operators
from scadlens.values.printing import brief
from scadlens.values.target import Target
from scadlens.values.text import one_line
from scadlens.values.value import Function, Range, Undef, Unknown, Value

_WIDTH = 60
_OPERAND_WIDTH = 28


def evaluation_steps(values: ValueLookup, node: tree.Expression, value: Value) -> Paragraph | None:
    """`30 + 2 * wall` = `30 + 2 * 2.5` = `35`."""
    written, result = one_line(node.text, _WIDTH), brief(value, _WIDTH)
    if isinstance(node, tree.Constant | tree.FunctionLiteral) or _is_spelt_alike(written, result):
        return None
    # All that there is to show of a list too long to quote is its value, which stands above.
    if type(node) is tree.List and "…" in written:
        return None
    filled = _with_values(values, node, whole_operands=False) if "…" not in written else None
    if filled is None or filled == written or len(filled) > _WIDTH:
        filled = _with_values(values, node, whole_operands=True)
    steps = [written]
    if filled and "…" not in filled and not _is_spelt_alike(filled, written):
        steps.append(filled)
    # Where the chain to an undef follows, it quotes the expression too.
    if len(steps) == 1 and (type(node) is tree.List or type(value) is Undef):
        return None
    # A large result stands just above already.
    is_small = len(result) <= _OPERAND_WIDTH and not result.startswith("[[")
    if is_small and not _is_spelt_alike(steps[-1], result):
        steps.append(result)
    parts: list[Inline] = [part for step in steps for part in (" = ", Code(step))]
    return Paragraph(parts[1:] if len(steps) > 1 else ["From ", parts[1]])


def _is_spelt_alike(one: str, other: str) -> bool:
    return one.replace(" ", "") == other.replace(" ", "")


def _with_values(values: ValueLookup, node: tree.Expression, whole_operands: bool) -> str | None:
    """The text with each variable, or else each operand, replaced by its value."""
    if isinstance(node, tree.Let | tree.Effect | tree.Comprehension | tree.Name):
        return None
    parts: Sequence[tree.Node]
    if whole_operands:
        parts = (
            [a.value for a in node.arguments] if isinstance(node, tree.Call) else node.children()
        )
        parts = parts[:1] if isinstance(node, tree.Conditional) else parts
    else:
        parts = [part for child in node.children() for part in _variables_in(child)]
    pieces, position = [], node.start
    for part in parts[:_WIDTH]:
        is_written_out = isinstance(part, tree.Expression) and literal_value(part) is not None
        value = None if is_written_out else values.value(part)
        if value is not None and not isinstance(value, Unknown | Function):
            text = brief(value, _OPERAND_WIDTH)
            is_tight = precedence.level_needed(parent_of(part), part) > precedence.INFIX["+"]
            pieces += [
                node.chunk.text[position : part.start],
                f"({text})" if text[0] == "-" and is_tight else text,
            ]
            position = part.end
    return one_line("".join([*pieces, node.chunk.text[position : node.end]]), 2 * _WIDTH)


def _variables_in(node: tree.Node) -> list[tree.Node]:
    """An element of one, such as `size.x`, counts as a variable itself."""
    root = node
    while isinstance(root, tree.Index | tree.Member):
        root = root.container
    if type(root) is tree.Name:
        return [] if is_callee(node) else [node]
    return [part for child in node.children() for part in _variables_in(child)]


def operator_note(values: ValueLookup, node: tree.Expression) -> str | None:
    """What the operator did here, where that is more than it says."""
    if isinstance(node, tree.Conditional):
        return _branch_note(values, node)
    if not isinstance(node, tree.Binary):
        return None
    left, right = values.value(node.left), values.value(node.right)
    if left is None or type(left) is Unknown:
        return None
    if isinstance(node, tree.Logical):
        return "the left side settled it" if bool(left) == (node.operator == "||") else None
    if right is None or type(right) is Unknown:
        return None
    return _binary_note(node.operator, left, right)


def _branch_note(values: ValueLookup, node: tree.Conditional) -> str | None:
    samples, only = values.samples(node.condition), values.value(node.condition)
    conditions = [sample.value for sample in samples.first] if samples else [only]
    if any(condition is None or type(condition) is Unknown for condition in conditions):
        return None
    outcomes = set(map(bool, conditions))
    if len(outcomes) == 2:
        return "both branches were taken"
    if samples and samples.has_more:
        return None
    return f"took the {'first' if True in outcomes else 'second'} branch"


def _binary_note(operator: str, left: Value, right: Value) -> str | None:
    lists = [side for side in (left, right) if type(side) is tuple]
    if len(lists) == 2 and operator == "*":
        return _product_note(left, right)
    if len(lists) == 2 and operator in "+-":
        shortest = min(map(len, lists))
        return "element-wise" + f", cut to the shorter list's {shortest}" * (
            len(lists[0]) != len(lists[1])
        )
    if len(lists) == 2 and operator in ORDERINGS:
        return "lists compare element by element"
    if len(lists) == 1 and operator in "*/" and float in (type(left), type(right)):
        return "element-wise"
    if operator == "%" and type(left) is float and left < 0:
        return "the remainder takes the sign of the left side"
    if operator in ORDERINGS and type(left) is str and type(right) is str:
        return "strings compare by character code"
    if operator in EQUALITIES and type(left) is not type(right):
        return f"{describe(left)} never equals {describe(right)}"
    return None


def _product_note(left: Value, right: Value) -> str | None:
    match shape(left), shape(right):
        case (_,), (_,):
            return "dot product"
        case (a, b), (c, d):
            return f"{a}×{b} by {c}×{d} matrix product"
        case (a, b), (c,):
            return f"{a}×{b} matrix by vector of {c}"
        case (a,), (c, d):
            return f"vector of {a} by {c}×{d} matrix"
    return None


def disagreement(values: ValueLookup, node: tree.Expression) -> Bullets | None:
    """Each release's answer, if they differ."""
    Budget(Limits(steps=5_000)).activate()
    try:
        answers = {target: _answer(values, node, target) for target in Target}
    except (LimitExceeded, RecursionError):
        return None
    finally:
        deactivate()
    if len(set(answers.values())) == 1:
        return None
    chosen = values.analysis.target
    return Bullets([
        [f"{target.value}: ", Code(str(answer)), " (in use)" * (target is chosen)]
        for target, answer in answers.items()
    ])  # fmt: skip


def _answer(values: ValueLookup, node: tree.Expression, target: Target) -> str | None:
    operands = [values.value(child) for child in node.children()[:3]]
    if len(operands) != 2 or operands[0] is None or operands[1] is None:
        return None
    if type(node) is tree.Binary and node.operator in ORDERINGS | EQUALITIES:
        return brief(binary_operators(target)[node.operator](operands[0], operands[1]))
    if type(node) is tree.Range:
        steps = ranges.make_range(operands[0], None, operands[1], target)
        return range_values(steps) if type(steps) is Range else None
    return None
