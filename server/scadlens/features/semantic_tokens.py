"""Says of each name what it is, for an editor to colour it by."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple, TypeAlias

from scadlens.features.references.mentions import Mention, is_label, mentions_in, namespace_of
from scadlens.program.resolver import Resolver, function_in
from scadlens.program.symbols import Namespace, Role, Symbol, names_in
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.repair import repaired
from scadlens.values.catalog import VARIABLES

Kind: TypeAlias = Literal["variable", "parameter", "function", "module"]
_Free: TypeAlias = tuple[Namespace, str]


class Token(NamedTuple):
    """Its offsets count from the start of its chunk."""

    start: int
    end: int
    kind: Kind
    is_declaration: bool = False
    is_builtin: bool = False


class Run:
    """A chunk's tokens. It stays the same object for as long as they stay the same."""

    def __init__(self, text: str, tokens: Sequence[Token]) -> None:
        self.text = text
        self.tokens = tokens


class _ChunkTokens:
    """Only which of its free names are built-ins depends on the rest of the program."""

    def __init__(self, chunk: Chunk) -> None:
        self._text = chunk.text
        mentions = [each for same in mentions_in(chunk).values() for each in same]
        self._tokens = sorted(map(_token, mentions), key=lambda pair: pair[0])
        self.free = frozenset(free for _, free in self._tokens if free)
        self._latest: tuple[frozenset[_Free], Run] | None = None

    def run(self, builtins: frozenset[_Free]) -> Run:
        if self._latest is None or self._latest[0] != builtins:
            tokens = [
                token._replace(is_builtin=True) if free in builtins else token
                for token, free in self._tokens
            ]
            self._latest = builtins, Run(self._text, tokens)
        return self._latest[1]


def token_runs(resolver: Resolver) -> Iterator[tuple[int, Run]]:
    """Each chunk's start and its tokens."""
    builtins = frozenset(_builtins_in_force(resolver))
    for chunk, start in resolver.program.main.start_of.items():
        tokens = repaired(chunk).derived(_ChunkTokens)
        yield start, tokens.run(tokens.free & builtins)


def _builtins_in_force(resolver: Resolver) -> Iterator[_Free]:
    for namespace, names in resolver.builtins.items():
        for name in names:
            symbol = resolver.top_level(namespace, name)
            if symbol and not symbol.declarations:
                yield namespace, name


def _token(mention: Mention) -> tuple[Token, _Free | None]:
    """With what to look up at the top level, if the chunk does not define it."""
    names, namespace = names_in(mention.chunk), namespace_of(mention)
    span, reference = (mention.start, mention.end), names.references.get(mention)
    if namespace == "variable" and mention.name[0] == "$":
        return Token(*span, "variable", is_builtin=mention.name in VARIABLES), None
    if is_label(mention):
        return Token(*span, "parameter"), None
    if reference is None:
        symbol = names.declared.get(mention) if isinstance(mention, tree.Identifier) else None
        return Token(*span, _kind(symbol) if symbol else namespace, is_declaration=True), None
    if reference.symbol is None:
        return Token(*span, namespace), (namespace, mention.name)
    return Token(*span, _kind(reference.symbol)), None


def _kind(symbol: Symbol) -> Kind:
    if symbol.role is Role.PARAMETER:
        return "parameter"
    return "function" if function_in(symbol) else symbol.namespace
