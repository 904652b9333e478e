"""Who calls a function or a module, and what it calls."""

from __future__ import annotations

import os
from typing import NamedTuple

from scadlens.features.references.mentions import code_of, mention_at, resolve
from scadlens.features.references.navigation import Target, target_for
from scadlens.features.references.project import Project
from scadlens.features.references.search import occurrences_of
from scadlens.program.program import Location, Program
from scadlens.program.symbols import Symbol, declared_name, names_in
from scadlens.syntax import tree
from scadlens.syntax.document import Document, Span
from scadlens.syntax.index import ancestors_of
from scadlens.syntax.repair import in_full, repaired


class Caller(NamedTuple):
    """A definition, or the top level of a file."""

    name: str
    kind: str  # "function", "module" or "file"
    target: Target


def caller_at(project: Project, offset: int) -> Caller | None:
    mention = mention_at(project.document, offset)
    found = mention and resolve(project, mention)
    return _callee(found[0].program, found[1]) if found else None


def incoming_calls(project: Project, offset: int) -> dict[Caller, list[Span]]:
    """For the definition whose name is at the offset. The spans are in each caller's file."""
    mention = mention_at(project.document, offset)
    found = occurrences_of(project, mention, in_libraries=False) if mention else []
    calls: dict[Caller, list[Span]] = {}
    for each in {each.place: each for each in found}.values():
        reference = names_in(each.mention.chunk).references.get(each.mention)
        if reference and reference.call:
            definition = _definition_around(each.mention)
            caller = definition and _caller(each.resolver.program, definition)
            caller = caller or _top_level(each.location.document)
            calls.setdefault(caller, []).append(each.location.span)
    return calls


def outgoing_calls(project: Project, offset: int | None) -> dict[Caller, list[Span]]:
    """For the definition whose name is at the offset, or without one for the top level."""
    document = project.document
    mention = None if offset is None else mention_at(document, offset)
    definition = mention and _definition_around(mention)
    if offset is not None and definition is None:
        return {}
    chunks = [definition.chunk] if definition else map(repaired, document.chunks)
    calls: dict[Caller, list[Span]] = {}
    for reference in [each for chunk in chunks for each in names_in(chunk).references.values()]:
        if reference.call and _definition_around(reference.node) is definition:
            project.poll()
            found, place = resolve(project, reference.node), project.program.locate(reference.node)
            if found and place and (callee := _callee(found[0].program, found[1])):
                calls.setdefault(callee, []).append(place.span)
    return calls


def _definition_around(node: tree.Node) -> tree.Node | None:
    for ancestor in ancestors_of(node):
        if isinstance(ancestor, tree.FunctionDefinition | tree.ModuleDefinition) or (
            isinstance(ancestor, tree.Assignment | tree.Argument)
            and isinstance(tree.ungrouped(ancestor.value), tree.FunctionLiteral)
            and _declares(ancestor)
        ):
            return ancestor
    return None


def _declares(node: tree.Assignment | tree.Argument) -> bool:
    return isinstance(node, tree.Assignment) or node.label in names_in(node.chunk).declared


def _callee(program: Program, symbol: Symbol) -> Caller | None:
    return _caller(program, in_full(symbol.declarations[-1])) if code_of(symbol) else None


def _caller(program: Program, definition: tree.Node) -> Caller | None:
    identifier, target = declared_name(definition), target_for(program, definition)
    kind = "module" if isinstance(definition, tree.ModuleDefinition) else "function"
    return Caller(identifier.name, kind, target) if identifier and target else None


def _top_level(document: Document) -> Caller:
    target = Target(Location(document, Span(0, 0)), Span(0, len(document.text)))
    return Caller(os.path.basename(document.path), "file", target)
