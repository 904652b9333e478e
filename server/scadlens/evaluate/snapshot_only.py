"""Tells what only the development snapshot can do, in a text or in a run as 2021.01."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from scadlens.evaluate.events import (
    BadModuleCall,
    Event,
    MissedIndex,
    UnknownArgument,
    UnknownFunction,
    UnknownModule,
)
from scadlens.program.program import Program
from scadlens.program.resolver import Resolver
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.index import nodes_in
from scadlens.syntax.problems import Feature
from scadlens.values import indexing
from scadlens.values.catalog import MODULES
from scadlens.values.colors import is_xkcd_name
from scadlens.values.functions import builtin_functions
from scadlens.values.predefined import builtin_module_names
from scadlens.values.target import Target
from scadlens.values.value import Undef

FEATURE_NAMES = {
    Feature.EXPONENT: "`^`",
    Feature.FUNCTION_LITERAL: "a function literal",
    Feature.BITWISE: "a bitwise operator",
    Feature.HEXADECIMAL: "a hexadecimal number",
    Feature.TRAILING_COMMA: "a comma after the last argument",
}
_NEW_SYNTAX = (Feature.BITWISE, Feature.HEXADECIMAL, Feature.TRAILING_COMMA)
_NEW_PARAMETERS = {
    name: new
    for name, module in MODULES.items()
    if (new := {each.name for each in module.parameters if each.since is Target.SNAPSHOT})
}


class Use(NamedTuple):
    node: tree.Node
    what: str  # a noun phrase
    feature: Feature | None = None  # if it is a matter of syntax


def uses_in_text(program: Program) -> Iterator[Use]:
    """In the main file's whole statements, and in the syntax of the files that it reaches."""
    resolver = Resolver(program)
    for use in program.main.collect_per_chunk(_candidates_in):
        node = use.node
        if isinstance(node, tree.ModuleCall):
            symbol = resolver.symbol_of(node.callee)
            is_meant = (
                symbol is not None and not symbol.declarations and not program.main_scope.missing
            )
        else:
            is_meant = not isinstance(node, tree.Name) or not _is_defined(resolver, node)
        if is_meant:
            yield use
    for document in program.documents:
        refusal = None if document is program.main else program.own_refusal(document)
        if refusal and isinstance(refusal.cause, Feature) and refusal.cause in _NEW_SYNTAX:
            start, end = refusal.location.span
            if chunk := document.chunk_at(start):
                base = document.start_of[chunk]
                node = tree.Node(chunk, start - base, end - base)
                yield Use(node, FEATURE_NAMES[refusal.cause], refusal.cause)


def _is_defined(resolver: Resolver, name: tree.Name) -> bool:
    """Before the snapshot, `0xff` and `$f` are names like any other."""
    symbol = resolver.symbol_of(name)
    return symbol is not None and bool(symbol.declarations)


def _candidates_in(chunk: Chunk) -> list[Use]:
    if chunk.parsed.errors:
        return []
    found = [
        Use(tree.Node(chunk, start, end), FEATURE_NAMES[feature], feature)
        for start, end, feature in chunk.parsed.features
        if feature in _NEW_SYNTAX and feature is not Feature.HEXADECIMAL
    ]
    for name in nodes_in([chunk], tree.HexName):
        found.append(Use(name, FEATURE_NAMES[Feature.HEXADECIMAL], Feature.HEXADECIMAL))
    for call in nodes_in([chunk], tree.Call):
        if type(call.callee) is tree.Name and call.callee.name[0] == "$":
            found.append(Use(call.callee, _special_call(call.callee.name)))
    for module in nodes_in([chunk], tree.ModuleCall):
        found += [Use(module, what) for what in _new_arguments(module)]
    return sorted(found, key=lambda use: use.node.start)


def use_in(event: Event) -> str | None:
    """What the snapshot has that would have prevented the event, as a noun phrase."""
    match event:
        case UnknownFunction(node=tree.Name(name=name)):
            if name in builtin_functions(Target.SNAPSHOT):
                return f"`{name}`"
            return _special_call(name) if name[0] == "$" else None
        case UnknownModule() if event.node.name in builtin_module_names(Target.SNAPSHOT):
            return f"`{event.node.name}`"
        case MissedIndex(node=tree.Member(name=name), container=tuple() as vector):
            picked = indexing.member(vector, name, Target.SNAPSHOT)
            return None if type(picked) is Undef else f"`.{name}` on a vector"
        case UnknownArgument(node=tree.ModuleCall() as call, definition=None):
            return next(_new_arguments(call), None)
        case BadModuleCall() if event.node.callee.name == "color":
            return "an `xkcd:` colour" if any(map(is_xkcd_name, event.values)) else None
    return None


def is_new_parameter(module: str, parameter: str | None) -> bool:
    return parameter in _NEW_PARAMETERS.get(module, ())


def _new_arguments(call: tree.ModuleCall) -> Iterator[str]:
    module = call.callee.name
    labels = tree.labels_of(call.arguments) if module in _NEW_PARAMETERS else ()
    return (f"`{label}` for `{module}`" for label in labels if is_new_parameter(module, label))


def _special_call(name: str) -> str:
    return f"calling the `$` variable `{name}`"
