"""Arguments that the callee does not take, or cannot use."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from scadlens.evaluate.events import Kind
from scadlens.program.resolver import callable_of
from scadlens.program.spelling import nearest
from scadlens.program.symbols import names_in
from scadlens.rules.blame import Case, is_warned
from scadlens.rules.finding import Finding, Fix, Related, rule
from scadlens.rules.idioms import is_probed, is_sure
from scadlens.rules.model import Model
from scadlens.rules.wording import counted, finding_for, one_line, operand_nodes, with_values
from scadlens.syntax import tree
from scadlens.syntax.index import parent_of
from scadlens.values.arguments import ArgumentProblem, check_function_arguments
from scadlens.values.catalog import MODULES
from scadlens.values.model import Undef, Value
from scadlens.values.printing import brief
from scadlens.values.target import Target
from scadlens.values.troubles import describe

_Call = tree.Call | tree.ModuleCall
_SIZES = ("size", "h", "height", "points")
_RADII = ("r", "d", "r1", "r2", "d1", "d2")


class _Callee(NamedTuple):
    parameters: Sequence[str]
    definition: tree.Node | None  # None for a built-in module


@rule("unknown-argument")
def unknown_argument(model: Model) -> Iterator[Finding]:
    """The callee has no parameter for this argument, so it has no effect.

    Bad:
        cube(10, centre = true);
    Good:
        cube(10, center = true);
    """
    for call, callee in _calls(model):
        name = one_line(call.callee.text, 30)
        unnamed = [argument for argument in call.arguments if argument.label is None]
        labels = [argument.label for argument in call.arguments if argument.label]
        strays = [x for x in labels if x.name[0] != "$" and x.name not in callee.parameters]
        has_spare = callee.definition is not None and len(unnamed) > len(callee.parameters)
        if not (strays or has_spare) or _may_be_another(model, call, callee):
            continue
        related: tuple[Related, ...] = ()
        if callee.definition is not None:
            place = model.place(getattr(callee.definition, "target", callee.definition))
            related = (Related(place, f"`{name}` is defined here."),)
        for label in strays:
            free = set(callee.parameters) - {each.name for each in labels}
            guess = nearest(label.name, free)
            takes = f"It takes {one_line(', '.join(callee.parameters), 80) or 'none'}."
            message = f"`{name}` has no parameter `{label.name}`. "
            message += f"Did you mean `{guess}`?" if guess else takes
            span = model.span(label)
            fixes = (
                [Fix.replacing(span, guess, f"Change to {guess}", is_safe=False)] if guess else []
            )
            yield Finding(model.place(label), message, related, tuple(fixes))
        if has_spare:
            takes = counted(len(callee.parameters), "argument")
            message = f"`{name}` takes {takes} and is given {len(unnamed)}. This one is ignored."
            yield Finding(model.place(unnamed[len(callee.parameters)]), message, related)


def _calls(model: Model) -> Iterator[tuple[_Call, _Callee]]:
    """The calls whose callee, and so whose parameters, the text shows."""
    calls: list[_Call] = [*model.nodes(tree.Call), *model.nodes(tree.ModuleCall)]
    callees: dict[object, _Callee | None] = {}
    for call in calls:
        symbol = model.resolver.symbol_of(call.callee) if call.arguments else None
        if symbol is None:
            continue
        if symbol not in callees:
            callees[symbol] = None
            if definition := callable_of(symbol):
                names = [parameter.target.name for parameter in definition.parameters]
                callees[symbol] = _Callee(names, definition)
            elif not symbol.declarations and isinstance(call, tree.ModuleCall):
                module = MODULES[symbol.name]
                if not module.any_names:
                    names = [each.name for each in module.parameters_in(model.target)]
                    callees[symbol] = _Callee(names, None)
        if callee := callees[symbol]:
            yield call, callee


def _may_be_another(model: Model, call: _Call, callee: _Callee) -> bool:
    """A missing file, an includer or a variable may put other code behind the name."""
    reference = names_in(call.chunk).references[call.callee]
    if reference.variable is not None and isinstance(callee.definition, tree.FunctionDefinition):
        return not model.ran(call)
    if callee.definition is not None:
        return False
    if model.resolver.why_unsure_of(reference):
        return True
    return not model.ran(call) and model.includer_may_provide("module", reference.node.name)


@rule("invalid-argument")
def invalid_argument(model: Model) -> Iterator[Finding]:
    """A built-in function or module cannot use this argument, or a parameter is given twice.

    Passing undef for an optional parameter is an idiom, and is left alone. An undef size is not.

    Bad:
        translate("up") cube(1);
    Good:
        translate([0, 0, 1]) cube(1);
    """
    for case in model.cases(Kind.BUILTIN_MODULE):
        problems = [each for each in case.event.detail if _matters(model, case, each)]
        if problems:
            yield _finding(model, case, min(problems, key=lambda problem: problem.silent))
    for case in model.cases(Kind.BUILTIN_CALL):
        event = case.event
        assert isinstance(event.node, tree.Call)
        if is_warned(event):
            name = tree.ungrouped(event.node.callee).text
            found = check_function_arguments(name, event.operands, event.result, model.target)
            yield _finding(model, case, found[0] if found else None)
    for case in model.cases(Kind.NO_RESULT):
        event = case.event
        if isinstance(event.node, tree.Call) and is_sure(model, case):
            name = tree.ungrouped(event.node.callee).text
            found = check_function_arguments(name, event.operands, event.result, model.target)
            if found and (case.victims or not is_probed(model, event.node)):
                yield _finding(model, case, found[0])
    yield from _given_twice(model)


def _matters(model: Model, case: Case, problem: ArgumentProblem) -> bool:
    event = case.event
    if not problem.silent:
        return True
    if not model.is_own(event.node) or not isinstance(event.node, tree.ModuleCall):
        return False
    if problem.index is None or type(event.operands[problem.index]) is not Undef:
        return problem.index is None or is_sure(model, case) or _is_size(problem)
    if problem.parameter not in _RADII:
        return _is_size(problem)
    # A wrapper hands on both `r` and `d`, of which its caller gave one.
    call = event.node
    positional = iter(MODULES[call.callee.name].positional_in(model.target))
    names = [
        a.label.name if a.label else getattr(next(positional, None), "name", "")
        for a in call.arguments
    ]
    given = zip(names, event.operands, strict=True)
    return not any(name in _RADII and type(value) is not Undef for name, value in given)


def _is_size(problem: ArgumentProblem) -> bool:
    return problem.parameter in _SIZES or problem.parameter in _RADII


def _finding(model: Model, case: Case, problem: ArgumentProblem | None) -> Finding:
    event, call = case.event, case.event.node
    assert isinstance(call, _Call)
    name, nodes = call.callee.text, operand_nodes(call)
    outcome = ", so the result is undef" if isinstance(call, tree.Call) else ""
    if problem is None:
        message = (
            f"`{name}` cannot use these arguments{outcome}{with_values(nodes, event.operands)}."
        )
    elif problem.index is None and problem.parameter:
        message = f"`{name}` needs `{problem.parameter}`: {problem.expected}."
    elif problem.index is None:
        message = f"`{name}` takes {problem.expected}, not {len(nodes)}{outcome}."
    else:
        value = event.operands[problem.index]
        values = with_values([nodes[problem.index]], [value])
        message = (
            f"`{name}` takes {problem.expected} for `{problem.parameter}`, "
            f"not {_described(value)}{outcome}{values}."
        )
    return finding_for(model, case, message)


def _described(value: Value) -> str:
    text = brief(value, 30)
    return text if type(value) in (float, bool, Undef) or "…" not in text else describe(value)


def _given_twice(model: Model) -> Iterator[Finding]:
    for call, callee in _calls(model):
        if callee.definition is None or not any(argument.label for argument in call.arguments):
            continue
        given: set[str] = set()
        free = iter(callee.parameters)
        for argument in call.arguments:
            if argument.label is not None:
                name: str | None = argument.label.name
            elif model.target is Target.SNAPSHOT:
                name = next((each for each in free if each not in given), None)
            else:
                name = next(free, None)
            if name in given:
                message = f"`{name}` is given twice in this call, and this value wins. Remove one."
                yield Finding(model.place(argument), message)
                break
            given.add(name or "")


@rule("deprecated")
def deprecated(model: Model) -> Iterator[Finding]:
    """OpenSCAD has announced that it will drop this, or a later release has.

    Bad:
        assign(size = 2) cube(size);
    Good:
        let(size = 2) cube(size);
    """
    for call in model.nodes(tree.ModuleCall):
        module = MODULES.get(call.callee.name)
        if module is None:
            continue
        old = {each.name: each.deprecated for each in module.parameters if each.deprecated}
        labels = [a.label for a in call.arguments if a.label and a.label.name in old] if old else []
        symbol = model.resolver.symbol_of(call.callee) if labels or module.deprecated else None
        if symbol is None or symbol.declarations:
            continue
        if module.deprecated:
            yield Finding(
                model.place(call.callee), f"`{module.name}` is deprecated. {module.deprecated}"
            )
        for label in labels:
            yield Finding(model.place(label), f"`{label.name}` is deprecated. {old[label.name]}")
    if model.target is Target.SNAPSHOT:
        for identifier in model.nodes(tree.Identifier):
            if identifier.name[0].isdigit() and not isinstance(
                parent_of(identifier), tree.ModuleCall
            ):
                message = "Names that start with a digit are deprecated. Start it with a letter."
                yield Finding(model.place(identifier), message)
