"""Definitions, references, highlights, and the links on `include` and `use`."""

from __future__ import annotations

from typing import NamedTuple

from scadlens.features.references.mentions import (
    Mention,
    is_declaration,
    is_label,
    mention_at,
    mentions_in,
    namespace_of,
    resolve,
    symbol_at,
)
from scadlens.features.references.project import Project
from scadlens.features.references.search import links_in, occurrences_of
from scadlens.program.program import Location, Program
from scadlens.program.resolver import Resolver
from scadlens.program.symbols import Role, declared_name
from scadlens.syntax import tree
from scadlens.syntax.document import Document, Span
from scadlens.syntax.index import parent_of
from scadlens.syntax.repair import written_end


class Target(NamedTuple):
    """Where a definition is."""

    name: Location
    whole: Span


class Highlight(NamedTuple):
    span: Span
    is_write: bool


class PathLink(NamedTuple):
    span: Span
    document: Document


def definitions_at(project: Project, offset: int) -> tuple[Span, list[Target]] | None:
    """What is asked about, and the declaration that counts. For a `$` variable, all that may."""
    mention = mention_at(project.document, offset)
    if mention is None:
        for span, document in path_links(project.program):
            if span.holds(offset):
                return span, [Target(Location(document, Span(0, 0)), Span(0, 0))]
        return None
    found, origin = resolve(project, mention), project.program.locate(mention)
    if found is None or origin is None:
        return None
    resolver, symbol = found
    counting = symbol.declarations[:1] if symbol.role is Role.LOOP else symbol.declarations[-1:]
    declarations = [(resolver, each) for each in counting]
    if symbol.role is Role.SPECIAL:
        declarations = _settings_of(project, mention)
    targets = [target_for(each.program, node) for each, node in declarations]
    return origin.span, list(dict.fromkeys(filter(None, targets)))


def _settings_of(project: Project, special: Mention) -> list[tuple[Resolver, tree.Node]]:
    found = [
        (each.resolver, setting)
        for each in occurrences_of(project, special, in_libraries=False)
        if is_declaration(each.mention) and (setting := parent_of(each.mention))
        if each.resolver in project.includer_resolvers()
    ]
    default = project.program.main_scope.variables.get(special.name)
    return found or ([(project.resolver, default)] if default else [])


def target_for(program: Program, declaration: tree.Node) -> Target | None:
    identifier = declared_name(declaration)
    name = program.locate(identifier) if identifier else None
    if identifier is None or name is None:
        return None
    base = name.span.start - identifier.start
    return Target(name, Span(base + declaration.start, base + written_end(declaration)))


def references_at(project: Project, offset: int, with_declarations: bool) -> list[Location]:
    mention = mention_at(project.document, offset)
    found = occurrences_of(project, mention, in_libraries=False) if mention else []
    wanted = (each for each in found if with_declarations or not is_declaration(each.mention))
    return list({each.place: each.location for each in wanted}.values())


def highlights_at(resolver: Resolver, offset: int) -> list[Highlight]:
    document = resolver.program.main
    mention = mention_at(document, offset)
    if mention is None:
        return []
    meaning = _meaning(resolver, mention)
    return [
        Highlight(Span(start + other.start, start + other.end), is_declaration(other))
        for chunk, start in document.start_of.items()
        if mention.name in chunk.text
        for other in mentions_in(chunk).get(mention.name, ())
        if _meaning(resolver, other) == meaning
    ]


def _meaning(resolver: Resolver, mention: Mention) -> object:
    """Names without a symbol go together by their namespace, and such labels stand alone."""
    unresolved = mention if is_label(mention) else namespace_of(mention)
    return symbol_at(resolver, mention) or unresolved


def path_links(program: Program) -> list[PathLink]:
    found = []
    for link in links_in(program.main):
        location, reached = program.locate(link), program.follow(link)
        if location and isinstance(reached, Document):
            start = location.span.start + link.text.index("<") + 1
            found.append(PathLink(Span(start, start + len(link.path)), reached))
    return found
