"""Arguments that a built-in cannot use."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from scadlens.evaluate.events import BadFunctionCall, BadModuleCall, Event, NoResult, result_of
from scadlens.program.spelling import nearest
from scadlens.rules.blame import Case
from scadlens.rules.finding import Finding, Fix, rule
from scadlens.rules.idioms import is_probed, is_sure
from scadlens.rules.malformed_calls import malformed_calls
from scadlens.rules.model import Model
from scadlens.rules.non_finite import has_non_finite
from scadlens.rules.wording import finding_for, operand_values
from scadlens.syntax import tree
from scadlens.syntax.document import Span
from scadlens.values.arguments import ArgumentProblem, bind_to_module, check_function_arguments
from scadlens.values.catalog import MODULES
from scadlens.values.catalog.expectations import MOST_CHECKED
from scadlens.values.colors import NAMED_COLORS
from scadlens.values.description import describe
from scadlens.values.model import Undef, Unknown, Value
from scadlens.values.printing import brief

_RADII = ("r", "d", "r1", "r2", "d1", "d2")
_SIZES = ("size", "h", "height", "points", *_RADII)
# A wrong value for one of these changes the model, whoever gave it.
_ESSENTIALS = (*_SIZES, "v", "text")
# How many numbers these take in one list, which people often give without the brackets.
_VECTOR_LENGTHS = {
    "translate": (2, 3), "scale": (2, 3), "mirror": (2, 3), "resize": (2, 3), "rotate": (3,),
    "cube": (3,), "square": (2,), "color": (3, 4),
}  # fmt: skip


@rule("invalid-argument")
def invalid_argument(model: Model) -> Iterator[Finding]:
    """A built-in function or module cannot use this argument.

    Passing undef for an optional parameter is an idiom, and is left alone. An undef size is not.
    Also reported are a parameter that is given twice, a `let` value without a name, and children
    after a shape, which mostly come from a missing `;`.

    Bad:
        translate("up") cube(1);
    Good:
        translate([0, 0, 1]) cube(1);
    """
    reported: set[tree.Node] = set()
    for case in model.cases(BadModuleCall):
        problems = [each for each in case.event.problems if _matters(model, case, each)]
        if problems:
            reported.add(case.event.node)
            worst = min(problems, key=lambda problem: problem.silent)
            yield _without_brackets(model, case) or _finding(model, case, worst)
    calls: list[Case[Event]] = [*model.cases(BadFunctionCall), *model.cases(NoResult)]
    for call in calls:
        event = call.event
        if not isinstance(event.node, tree.Call):
            continue
        name = tree.ungrouped(event.node.callee).text
        problems = [*event.forgiven] if isinstance(event, BadFunctionCall) else []
        problems = problems or check_function_arguments(
            name, event.operands, result_of(event), model.target
        )
        if event.is_warned:
            yield _finding(model, call, problems[0] if problems else None)
        elif problems and is_sure(model, call) and not _is_tested(model, call):
            yield _finding(model, call, problems[0])
    yield from malformed_calls(model, reported)


def _is_tested(model: Model, case: Case[Event]) -> bool:
    return not case.victims and is_probed(model, case.event.node)


def _matters(model: Model, case: Case[BadModuleCall], problem: ArgumentProblem) -> bool:
    event, call = case.event, case.event.node
    if not problem.silent:
        return True
    if not model.is_own(call):
        return False
    if problem.index is None or type(event.operands[problem.index]) is not Undef:
        return problem.index is None or problem.parameter in _ESSENTIALS or is_sure(model, case)
    if problem.parameter not in _RADII:
        return problem.parameter in _SIZES
    # A wrapper hands on both `r` and `d`, of which its caller gave one.
    names = bind_to_module(call.callee.name, tree.labels_of(call.arguments), model.target).names
    given = zip(names, event.operands, strict=True)
    return not any(name in _RADII and type(value) is not Undef for name, value in given)


def _without_brackets(model: Model, case: Case[BadModuleCall]) -> Finding | None:
    """`translate(1, 2, 3)`."""
    call, values = case.event.node, case.event.operands
    count = next((i for i, each in enumerate(call.arguments) if each.label), len(call.arguments))
    name, are_numbers = call.callee.name, all(type(x) in (float, Unknown) for x in values[:count])
    if not (model.is_own(call) and are_numbers and count in _VECTOR_LENGTHS.get(name, ())):
        return None
    span = Span(model.span(call.arguments[0]).start, model.span(call.arguments[count - 1]).end)
    text = f"[{model.document.text[span.start : span.end]}]"
    message = f"`{name}` takes one vector, not {count} separate numbers. Put them in brackets."
    fix = Fix.replacing(span, text, "Put the numbers in brackets", is_safe=False)
    return finding_for(model, case, message, fix)


def _finding(model: Model, case: Case[Event], problem: ArgumentProblem | None) -> Finding:
    event, call = case.event, case.event.node
    assert isinstance(call, tree.Call | tree.ModuleCall)
    name, fix = call.callee.text, None
    if problem is None:
        message = f"`{name}` cannot use these arguments{operand_values(event)}."
    elif problem.index is None and problem.parameter:
        message = f"`{name}` needs `{problem.parameter}`: {problem.expected}."
    elif problem.index is None:
        given = sum(isinstance(call, tree.Call) or not each.label for each in call.arguments)
        message = f"`{name}` takes {problem.expected}, not {given}."
    else:
        value = event.operands[problem.index]
        what = _bad_row(name, problem.parameter, value) or f"is {_shown(value)}"
        message = f"`{problem.parameter}` of `{name}` {what}, but must be {problem.expected}."
        if has_non_finite([value]) and "finite" not in problem.expected:
            message += " Neither inf nor nan will do."
        if name == "color" and type(value) is str and (guess := nearest(value, NAMED_COLORS)):
            message += f' Did you mean "{guess}"?'
            fix = _respelling(model, call.arguments, problem.index, f'"{guess}"')
    return finding_for(model, case, message + _outcome(event), fix)


def _outcome(event: Event) -> str:
    is_undef = not isinstance(event, BadModuleCall) and type(result_of(event)) is Undef
    return " The result is undef." if is_undef else ""


def _bad_row(module: str, parameter: str, rows: Value) -> str | None:
    """In a long list of points or faces, the one at fault would not show."""
    is_mesh = module in ("polygon", "polyhedron")
    if not is_mesh or type(rows) is not tuple or "…" not in brief(rows, 40):
        return None
    for accepts in (each.accepts for each in MODULES[module].parameters if each.name == parameter):
        for index, row in enumerate(rows[:MOST_CHECKED]):
            if accepts.fits(()) and not accepts.fits((row,)):
                return f"has {brief(row, 40)} at [{index}]"
    return None


def _shown(value: Value) -> str:
    text = brief(value, 40)
    return text if "…" not in text else f"{describe(value)}, {text}"


def _respelling(
    model: Model, arguments: Sequence[tree.Argument], index: int, text: str
) -> Fix | None:
    node = arguments[index].value
    is_literal = model.is_own(node) and type(node) is tree.Constant
    return Fix.changing(model.span(node), text) if is_literal else None
