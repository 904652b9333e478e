"""Arguments that a built-in cannot use."""

from __future__ import annotations

from collections.abc import Container, Iterator

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.events import BadFunctionCall, BadModuleCall, Event, NoResult, result_of
from scadlens.evaluate.scope import literal_value
from scadlens.program.resolver import callable_of
from scadlens.program.severity import Severity
from scadlens.program.spelling import nearest
from scadlens.rules.causes.blame import RootCause, root_causes
from scadlens.rules.causes.children import children_left_out
from scadlens.rules.causes.idioms import is_certain, is_probed
from scadlens.rules.causes.mismatched_calls import may_be_another, mismatched_calls
from scadlens.rules.causes.non_finite import has_non_finite
from scadlens.rules.finding import Finding, Fix, Related, rule
from scadlens.rules.messages import blamed_in, finding_for, operand_values
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.document import Span
from scadlens.syntax.index import let_bindings_in, nodes_in
from scadlens.values.arguments import (
    ArgumentProblem,
    bind_to_module,
    check_function_arguments,
    is_word_search,
    positional_names,
)
from scadlens.values.catalog import MODULES
from scadlens.values.catalog.expectations import MOST_CHECKED
from scadlens.values.colors import NAMED_COLORS
from scadlens.values.description import describe
from scadlens.values.printing import brief
from scadlens.values.text import one_line
from scadlens.values.value import Undef, Unknown, Value

_RADII = ("r", "d", "r1", "r2", "d1", "d2")
_SIZES = ("size", "h", "height", "points", *_RADII)
# A wrong value for one of these changes the model, whoever gave it.
_ESSENTIALS = (*_SIZES, "v", "text")
# How many numbers these take in one list, which people often give without the brackets.
_VECTOR_LENGTHS = {
    "translate": (2, 3), "scale": (2, 3), "mirror": (2, 3), "resize": (2, 3), "rotate": (3,),
    "cube": (3,), "square": (2,), "color": (3, 4),
}  # fmt: skip


@rule("invalid-argument", Severity.WARNING)
def invalid_argument(analysis: FileAnalysis) -> Iterator[Finding]:
    """A built-in function or module cannot use this argument.

    Passing undef for an optional parameter is an idiom, and is left alone. An undef size is not.
    Numbers that lack their brackets are found behind a library's wrapper of the built-in too, and
    so is a `search` for a word, which goes letter by letter. `r` beside `r2` is only an info.
    Also reported are a parameter that is given twice, a `let` value without a name, and children
    after a shape, which mostly come from a missing `;`.

    Bad:
        translate("up") cube(1);
    Good:
        translate([0, 0, 1]) cube(1);
    """
    reported: set[tree.Node] = set()
    yield from _without_brackets(analysis)
    for cause in root_causes(analysis, BadModuleCall):
        problems = [each for each in cause.event.problems if _matters(analysis, cause, each)]
        if problems:
            reported.add(cause.event.node)
            worst = min(problems, key=lambda problem: problem.silent)
            yield _finding(analysis, cause, worst)
    calls: list[RootCause[Event]] = [
        *root_causes(analysis, BadFunctionCall),
        *root_causes(analysis, NoResult),
    ]
    for call in calls:
        event = call.event
        if not isinstance(event.node, tree.Call):
            continue
        name = tree.ungrouped(event.node.callee).text
        problems = [*event.forgiven] if isinstance(event, BadFunctionCall) else []
        problems = problems or check_function_arguments(
            name, event.operands, result_of(event), analysis.target
        )
        if name == "search" and len(event.operands) > 1 and is_word_search(*event.operands):
            yield _word_search(analysis, call)
        elif event.is_warned:
            yield _finding(analysis, call, problems[0] if problems else None)
        elif problems and is_certain(analysis, call) and not _is_tested(analysis, call):
            yield _finding(analysis, call, problems[0])
    yield from _malformed_calls(analysis, reported)


def _is_tested(analysis: FileAnalysis, cause: RootCause[Event]) -> bool:
    return not cause.consequences and is_probed(analysis, cause.event.node)


def _matters(
    analysis: FileAnalysis, cause: RootCause[BadModuleCall], problem: ArgumentProblem
) -> bool:
    event, call = cause.event, cause.event.node
    if not problem.silent:
        return True
    if not analysis.is_own(call):
        return False
    if problem.index is None or type(event.operands[problem.index]) is not Undef:
        return (
            problem.index is None or problem.parameter in _ESSENTIALS or is_certain(analysis, cause)
        )
    if problem.parameter not in _RADII:
        return problem.parameter in _SIZES
    # A wrapper hands on both `r` and `d`, of which its caller gave one.
    names = bind_to_module(call.callee.name, tree.labels_of(call.arguments), analysis.target).names
    given = zip(names, event.operands, strict=True)
    return not any(name in _RADII and type(value) is not Undef for name, value in given)


def _without_brackets(analysis: FileAnalysis) -> Iterator[Finding]:
    """`translate(1, 2, 3)`, also where a library's module stands in for the built-in."""
    for call, count in analysis.collect_per_chunk(_calls_with_loose_values):
        name, symbol = call.callee.name, analysis.resolver.symbol_of(call.callee)
        definition = callable_of(symbol)
        if definition is None:
            is_builtin = symbol and not may_be_another(analysis, call, None)
        else:
            parameters = [each.target.name for each in definition.parameters]
            usual = positional_names(name, analysis.target)
            is_builtin = not analysis.is_own(definition) and tuple(parameters[:2]) == usual[:2]
        values = [analysis.first_value(argument.value) for argument in call.arguments[:count]]
        # The last may well be `center`, or an axis, unless it is known to be a number.
        are_numbers = all(type(x) in (float, Unknown) for x in values)
        if is_builtin and are_numbers and (count > 2 or type(values[-1]) is float):
            first, last = (analysis.span(call.arguments[at]) for at in (0, count - 1))
            text = f"[{analysis.document.text[first.start : last.end]}]"
            fix = Fix.replacing(
                Span(first.start, last.end), text, "Put the numbers in brackets", is_safe=False
            )
            place = analysis.place(call)
            message = (
                f"`{name}` takes one vector, not {count} separate numbers. Put them in brackets."
            )
            yield Finding(place, message, fixes=(fix,), covers=Span(place.span.start, last.end))


def _calls_with_loose_values(chunk: Chunk) -> list[tuple[tree.ModuleCall, int]]:
    found = []
    for call in nodes_in([chunk], tree.ModuleCall):
        if lengths := _VECTOR_LENGTHS.get(call.callee.name):
            count = next((i for i, x in enumerate(call.arguments) if x.label), len(call.arguments))
            found += [(call, count)] * (count in lengths)
    return found


def _finding(
    analysis: FileAnalysis, cause: RootCause[Event], problem: ArgumentProblem | None
) -> Finding:
    event, call = cause.event, cause.event.node
    assert isinstance(call, tree.Call | tree.ModuleCall)
    name, fix = call.callee.text, None
    if problem and problem.better_name and problem.index is not None:
        return _better_name(analysis, cause, call.arguments[problem.index], problem)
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
            blamed = blamed_in(analysis, event)
            written = blamed[1].argument if blamed else call.arguments[problem.index].value
            if type(written) is tree.Constant and analysis.is_own(written):
                fix = Fix.changing(analysis.span(written), f'"{guess}"')
    found = finding_for(analysis, cause, message + _outcome(event))
    return found._replace(fixes=(fix,) if fix else ())


def _better_name(
    analysis: FileAnalysis,
    cause: RootCause[Event],
    argument: tree.Argument,
    problem: ArgumentProblem,
) -> Finding:
    name, fix = problem.better_name, None
    if argument.label and analysis.is_own(argument):
        span = analysis.span(argument.label)
        is_safe = _always_sets_one_end(analysis, cause.event.node)
        fix = Fix.replacing(span, name, f"Change to {name}", is_safe=is_safe)
    message = (
        f"`{problem.parameter}` sets only one end here, and OpenSCAD warns of it. Write `{name}`."
    )
    found = finding_for(analysis, cause, message, fix)
    is_own = analysis.is_own(argument)
    return found._replace(at_most=Severity.INFO if is_own else Severity.HINT)


def _always_sets_one_end(analysis: FileAnalysis, call: tree.Node) -> bool:
    """Of a cylinder's `r` or `d`, which sets both ends whenever the other radius is undef."""
    assert isinstance(call, tree.ModuleCall)
    names = bind_to_module(call.callee.name, tree.labels_of(call.arguments), analysis.target).names
    given = [
        (name, x.value) for name, x in zip(names, call.arguments, strict=True) if name in _RADII
    ]
    ends = [literal_value(value) for name, value in given if name not in ("r", "d")]
    return len(given) - len(ends) == 1 and all(type(end) is float for end in ends)


def _word_search(analysis: FileAnalysis, cause: RootCause[Event]) -> Finding:
    assert isinstance(cause.event.node, tree.Call)
    word = cause.event.node.arguments[0].value
    text, shown = f"[{word.text}]", brief(cause.event.operands[0], 30)
    message = (
        f"`search` looks for each letter of {shown} by itself. To find the whole word, put it in a "
        f"list: `{one_line(text, 40)}`."
    )
    fix = None
    if analysis.is_own(word):
        fix = Fix.replacing(analysis.span(word), text, "Put the word in a list", is_safe=False)
    return finding_for(analysis, cause, message, fix)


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


def _malformed_calls(analysis: FileAnalysis, reported: Container[tree.Node]) -> Iterator[Finding]:
    """Those that are wrong whatever their values. The `reported` calls have a finding already."""
    yield from _given_twice(analysis, reported)
    yield from _ignored_children(analysis)
    for binding in analysis.collect_per_chunk(_nameless_bindings):
        message = "This value has no name, so `let` drops it. Write `name = value`."
        yield Finding(analysis.place(binding), message)


def _given_twice(analysis: FileAnalysis, reported: Container[tree.Node]) -> Iterator[Finding]:
    for call, callee in analysis.derived(mismatched_calls):
        binding = callee.bind(tree.labels_of(call.arguments), analysis.target)
        if call in reported or may_be_another(analysis, call, callee.definition):
            continue
        for earlier, later in binding.repeated[:1]:
            name, argument = binding.names[later], call.arguments[later]
            how = "" if argument.label else ", here by position"
            yield Finding(
                analysis.place(argument),
                f"`{name}` is given twice in this call{how}. Remove or rename one of them.",
                (Related(analysis.place(call.arguments[earlier]), f"This is `{name}` too."),),
            )


def _ignored_children(analysis: FileAnalysis) -> Iterator[Finding]:
    for call in analysis.collect_per_chunk(_leaves_with_children):
        children = analysis.program.block_scope(call.body).instantiations
        if (
            not children
            or not analysis.is_builtin(call.callee)
            or may_be_another(analysis, call, None)
        ):
            continue
        name = call.callee.name
        message = f"`{name}` takes no children, so what follows it is left out. End it with `;`."
        yield children_left_out(analysis, call, children[0], message)


def _leaves_with_children(chunk: Chunk) -> list[tree.ModuleCall]:
    return [
        call
        for call in nodes_in([chunk], tree.ModuleCall)
        if call.body.statements
        and (module := MODULES.get(call.callee.name))
        and not module.takes_children
    ]


def _nameless_bindings(chunk: Chunk) -> list[tree.Argument]:
    return [binding for binding in let_bindings_in([chunk]) if binding.label is None]
