"""Finds every mention of one thing, in all the programs that have a part in it.

Each program sorts the mentions in its files by symbol. A file that several programs include ties
their symbols together, so what belongs to one thing is found by following shared places.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple, TypeAlias

from scadlens.features.references.mentions import (
    Mention,
    is_guess,
    is_label,
    mentions_in,
    namespace_of,
    resolved_symbol,
    symbol_at,
)
from scadlens.features.references.project import Project, word_pattern
from scadlens.program.program import Location
from scadlens.program.resolver import Resolver
from scadlens.program.scope_table import is_font
from scadlens.program.symbols import Reference, Role, Symbol, names_in
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.document import Document
from scadlens.syntax.index import ancestors_of, nodes_in, parent_of
from scadlens.syntax.repair import repaired

Place: TypeAlias = tuple[str, int]  # a path and an offset
ChunkTest: TypeAlias = Callable[[Chunk], bool]

_LINK_START = re.compile(r"(?:include|use)\s*<")


class Occurrence(NamedTuple):
    """A mention as one program sees it."""

    location: Location
    mention: Mention
    symbol: Symbol | None
    resolver: Resolver

    @property
    def place(self) -> Place:
        return place_of(self.location)

    @property
    def is_guess(self) -> bool:
        return is_guess(self.mention, self.symbol)

    @property
    def declarations(self) -> list[Occurrence]:
        program = self.resolver.program
        return [
            Occurrence(location, identifier, self.symbol, self.resolver)
            for identifier in (self.symbol.identifiers if self.symbol else ())
            if (location := program.locate(identifier))
        ]


def place_of(location: Location) -> Place:
    return location.document.path, location.span.start


def occurrences_of(project: Project, mention: Mention, in_libraries: bool) -> list[Occurrence]:
    """All that mean the same as a mention in the project's file, once for each program."""
    symbol = resolved_symbol(project, mention)
    may_matter = chunk_test(symbol)

    def is_wanted(chunk: Chunk) -> bool:
        is_searched = in_libraries or chunk.path == project.document.path
        return (is_searched or project.is_own(chunk.path)) and may_matter(chunk)

    found = [
        occurrence
        for resolver in resolvers_for(project, symbol, [mention.name])
        for occurrence in occurrences_in(resolver, [mention.name], is_wanted, project.poll)
    ]
    start = project.program.locate(mention)
    tied = _tied_to(place_of(start), _without_wrong_guesses(found)) if start else []
    if not tied and (symbol or not is_label(mention)):
        tied = _namesakes(mention, symbol, found, project.document.path)
    return sorted(tied, key=lambda occurrence: occurrence.place)


def resolvers_for(
    project: Project, symbol: Symbol | None, names: Collection[str]
) -> Iterator[Resolver]:
    if symbol and _is_confined(symbol):
        return project.includer_resolvers()
    return project.resolvers_seeing(names)


def chunk_test(symbol: Symbol | None) -> ChunkTest:
    """Passes over what cannot mention a local symbol, which spares parsing a whole library."""
    if symbol is None or symbol.owner is None:
        return lambda chunk: True
    home = symbol.owner.chunk.original
    if _is_confined(symbol):
        # The chunk is told by its path, as a rename makes a new one.
        return lambda chunk: chunk.path == home.path
    owner = symbol.owner
    if isinstance(owner, tree.FunctionDefinition | tree.ModuleDefinition) and not _links(home):
        return lambda chunk: owner.target.name in chunk.text
    return lambda chunk: True


def _is_confined(symbol: Symbol) -> bool:
    """Whether nothing outside its own statement can mention the symbol."""
    owner = symbol.owner
    return owner is not None and symbol.role is not Role.PARAMETER and not _links(owner.chunk)


def _without_wrong_guesses(found: list[Occurrence]) -> list[Occurrence]:
    settled = {each.place for each in found if each.symbol and not each.is_guess}
    return [each for each in found if not (each.is_guess and each.place in settled)]


def _tied_to(start: Place, found: list[Occurrence]) -> list[Occurrence]:
    by_symbol: dict[Symbol, list[Occurrence]] = {}
    symbols_at: dict[Place, list[Symbol]] = {}
    for occurrence in found:
        if occurrence.symbol and occurrence.symbol.declarations:
            is_first = occurrence.symbol not in by_symbol
            for each in [occurrence, *(occurrence.declarations if is_first else ())]:
                by_symbol.setdefault(occurrence.symbol, []).append(each)
                symbols_at.setdefault(each.place, []).append(occurrence.symbol)
    tied: list[Occurrence] = []
    pending = [start]
    while pending:
        for symbol in symbols_at.pop(pending.pop(), ()):
            group = by_symbol.pop(symbol, [])
            tied += group
            pending += [occurrence.place for occurrence in group]
    return tied


def _namesakes(
    mention: Mention, symbol: Symbol | None, found: list[Occurrence], path: str
) -> list[Occurrence]:
    """For what has no declaration: a built-in, a `$` variable, or in one file an unknown name."""
    if symbol is not None:
        return [
            each
            for each in found
            if each.symbol and not each.symbol.declarations and each.symbol.role is symbol.role
        ]
    return [
        each
        for each in found
        if each.symbol is None
        and each.location.document.path == path
        and namespace_of(each.mention) == namespace_of(mention)
        and not is_label(each.mention)
    ]


def occurrences_in(
    resolver: Resolver, names: Collection[str], is_wanted: ChunkTest, poll: Callable[[], None]
) -> Iterator[Occurrence]:
    """The mentions of the names in a program's main file and in what that includes."""
    pattern = word_pattern(names)
    # A `$` variable also passes into the files that are only used.
    for document, link in documents_of(resolver, with_used=any(n[0] == "$" for n in names)):
        if not pattern.search(document.text):
            continue
        for chunk in document.chunks:
            if not (pattern.search(chunk.text) and is_wanted(chunk)):
                continue
            poll()
            for mention in [each for name in names for each in mentions_in(chunk).get(name, ())]:
                symbol = _symbol_within(resolver, mention, link)
                if location := resolver.program.locate(mention):
                    yield Occurrence(location, mention, symbol, resolver)


def documents_of(
    resolver: Resolver, with_used: bool
) -> list[tuple[Document, tree.FileLink | None]]:
    """A program's files, each with the link that puts it inside a block, if one does."""
    program = resolver.program
    found: list[tuple[Document, tree.FileLink | None]] = [(program.main, None)]
    seen = set(found)
    for document, entry in found:
        for link in links_in(document):
            if is_font(link.keyword, link.path) or (link.keyword == "use" and not with_used):
                continue
            if isinstance(reached := program.follow(link), Document):
                step = (reached, link if _scope_around(link) else entry)
                if step not in seen:
                    seen.add(step)
                    found.append(step)
    return found


def links_in(document: Document) -> list[tree.FileLink]:
    return document.collect_per_chunk(_find_links)


def _links(chunk: Chunk) -> list[tree.FileLink]:
    return chunk.original.derived(_find_links)


def _find_links(chunk: Chunk) -> list[tree.FileLink]:
    return nodes_in([repaired(chunk)], tree.FileLink) if _LINK_START.search(chunk.text) else []


def _scope_around(link: tree.FileLink) -> tree.Block | None:
    for node in ancestors_of(link):
        if isinstance(node, tree.Block) and not isinstance(parent_of(node), tree.Block | None):
            return node
    return None


def _symbol_within(
    resolver: Resolver, mention: Mention, link: tree.FileLink | None
) -> Symbol | None:
    """The top level of a file that is included in a block is a part of that block."""
    symbol = symbol_at(resolver, mention)
    block = _scope_around(link) if link else None
    is_outward = symbol is None or (symbol.owner is None and symbol.role is not Role.SPECIAL)
    if link is None or block is None or not is_outward or is_label(mention):
        return symbol
    spliced = Reference(mention, namespace_of(mention), None)
    spliced.includes = (block,)
    outer = resolver.resolve(spliced)
    is_of_block = outer is not resolver.top_level(spliced.namespace, mention.name)
    for owner in [block] if is_of_block else ancestors_of(link):
        for local in reversed(names_in(link.chunk).symbols):
            if (local.owner, local.name, local.namespace) == (
                owner,
                mention.name,
                spliced.namespace,
            ):
                return local
    return outer
