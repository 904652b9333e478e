"""Calls that are wrong whatever their arguments' values. `invalid-argument` reports them."""

from __future__ import annotations

from collections.abc import Container, Iterator

from scadlens.rules.callees import doubtful_calls, may_be_another
from scadlens.rules.finding import Finding, Fix, Related
from scadlens.rules.model import Model
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.document import Span
from scadlens.syntax.index import let_bindings_in, nodes_in
from scadlens.values.catalog import MODULES


def malformed_calls(model: Model, reported: Container[tree.Node]) -> Iterator[Finding]:
    """The arguments of the `reported` calls have a finding already."""
    yield from _given_twice(model, reported)
    yield from _ignored_children(model)
    for binding in model.document.gathered(_nameless_bindings):
        message = "This value has no name, so `let` drops it. Write `name = value`."
        yield Finding(model.place(binding), message)


def _given_twice(model: Model, reported: Container[tree.Node]) -> Iterator[Finding]:
    for call, callee in model.derived(doubtful_calls):
        binding = callee.bind(tree.labels_of(call.arguments), model.target)
        if call in reported or may_be_another(model, call, callee.definition):
            continue
        for earlier, later in binding.repeated[:1]:
            name, argument = binding.names[later], call.arguments[later]
            how = "" if argument.label else ", here by position"
            yield Finding(
                model.place(argument),
                f"`{name}` is given twice in this call{how}. Remove or rename one of them.",
                (Related(model.place(call.arguments[earlier]), f"This is `{name}` too."),),
            )


def _ignored_children(model: Model) -> Iterator[Finding]:
    for call in model.document.gathered(_leaves_with_children):
        children = model.program.block_layout(call.body).instantiations
        if not children or not model.is_builtin(call.callee) or may_be_another(model, call, None):
            continue
        place = model.place(call)
        end = Span(place.span.end, place.span.end)
        yield Finding(
            place,
            f"`{call.callee.name}` takes no children, so what follows it is left out. "
            "End it with `;`.",
            (Related(model.place(children[0]), "This is left out."),),
            (Fix.replacing(end, ";", "Add the semicolon", is_safe=False),),
        )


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
