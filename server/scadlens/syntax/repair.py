"""Trees for half-typed statements, made by supplying the tokens that the parser misses.

What is supplied has no width, so every offset stays true, and no name is ever left out.
"""

from __future__ import annotations

from collections.abc import Iterator

from scadlens.syntax import recovery, tree
from scadlens.syntax.chunk import Chunk, StandIn, statement_parser
from scadlens.syntax.engine import END, Failure, Rejected, Token, TooDeep
from scadlens.syntax.lowering import Lowering
from scadlens.syntax.tokens import KEYWORDS, tokenize

# The name that stands for a missing expression. No text can spell it.
HOLE = "<missing>"
_MOST_REPAIRS = 40
_PREFERRED_TOKENS = (")", "]", ";", ":", "(", "=", "NAME")
_LITERALS = ("NUMBER", "STRING", "true", "false", "undef")


class RepairedChunk(StandIn):
    """With a `cursor`, there is a name at that offset: the word being typed, or else a hole."""

    __slots__ = ("cursor",)

    def __init__(self, original: Chunk, cursor: int | None = None) -> None:
        super().__init__(original, original.path, original.text)
        self.cursor = cursor

    def tokens(self) -> list[Token]:
        tokens = [_closed(token) for token in tokenize(self.text) if _is_code(token)]
        if self.cursor is not None:
            tokens = _with_name_at(tokens, self.cursor)
        failures = _failures(self, tokens)
        for failure, resume in reversed(failures):
            # An enclosing statement that failed as well is repaired whole.
            if not any(f.first < failure.first < end for f, end in failures):
                end = Token(END, "", tokens[resume].start, tokens[resume].start)
                statement = _with_repairs(self, [*tokens[failure.first : resume], end])
                tokens[failure.first : resume] = statement[:-1]
        return tokens


def repaired(chunk: Chunk) -> Chunk:
    """The chunk itself, unless it has a syntax error."""
    return chunk.derived(RepairedChunk) if chunk.parsed.errors else chunk


def in_full(declaration: tree.Node) -> tree.Node:
    """The whole tree of a declaration that may be `Deferred` or `Broken`."""
    if not isinstance(declaration, tree.Deferred | tree.Broken):
        return declaration
    statements = repaired(declaration.chunk).parsed.statements
    same_start = (n for s in statements for n in s.walk() if n.start == declaration.start)
    return next(same_start, declaration)


def nodes_around(chunk: Chunk, offset: int) -> Iterator[tree.Node]:
    """The nodes that hold or touch an offset in the chunk, each before those within it."""
    pending: list[tree.Node] = [*reversed(chunk.parsed.statements)]
    while pending:
        node = pending.pop()
        if node.start <= offset <= node.end:
            yield node
            pending += reversed(node.children())


def written_end(node: tree.Node) -> int:
    """Where a node's text ends. A token that was supplied may stand well after that."""
    if isinstance(node.chunk, RepairedChunk):
        return node.start + len(node.text.rstrip())
    return node.end


def _is_code(token: Token) -> bool:
    return token.kind not in ("STRAY", "OPEN_COMMENT")


def _closed(token: Token) -> Token:
    if token.kind == "OPEN_STRING":
        return Token("STRING", '""', token.start, token.end)
    if token.kind == "OPEN_LINK":
        kind = "USE" if token.text.startswith("use") else "INCLUDE"
        return Token(kind, f"{token.text}>", token.start, token.end)
    return token


def _with_name_at(tokens: list[Token], cursor: int) -> list[Token]:
    for index, token in enumerate(tokens):
        if token.start <= cursor <= token.end and (token.kind == "NAME" or token.kind in KEYWORDS):
            # A keyword that ends at the cursor may be on its way to a name, as `for` to `force`.
            if token.kind in KEYWORDS and token.end == cursor:
                tokens[index] = Token("NAME", token.text, token.start, token.end)
            break
        if token.start >= cursor:
            tokens.insert(index, _supplied("NAME", cursor))
            break
    return tokens


def _failures(chunk: Chunk, tokens: list[Token]) -> list[tuple[Failure, int]]:
    """Each statement that cannot be read, with the position at which it ends."""
    found: list[tuple[Failure, int]] = []
    lowering = Lowering(chunk)

    def recover(failure: Failure) -> tuple[tree.Broken, int]:
        lowering.abandon_statement()
        resume = recovery.resume_position(chunk.text, tokens, failure)
        found.append((failure, resume))
        return recovery.broken_statement(chunk, tokens[failure.first : resume]), resume

    try:
        statement_parser().parse(tokens, lowering.builders(), recover)
    except (TooDeep, RecursionError):
        return []
    return found


def _with_repairs(chunk: Chunk, tokens: list[Token]) -> list[Token]:
    for _ in range(_MOST_REPAIRS):
        failures = _failures(chunk, tokens)
        if not failures:
            break
        failure = failures[0][0]
        if failure.rejection:
            _avoid_rejection(tokens, failure.rejection)
        else:
            _supply_expected(tokens, failure)
    return tokens


def _supply_expected(tokens: list[Token], failure: Failure) -> None:
    expected, position = failure.expected, failure.position
    token = tokens[position]
    missing: list[str]
    if "module" in expected:
        is_body_missing = token.kind in ("}", "else", END) and not {"}", END} & set(expected)
        missing = [";"] * is_body_missing
    elif "NUMBER" in expected:
        missing = ["NAME"]
    elif "NAME" in expected and token.kind in _LITERALS:
        missing = []
    elif tokens[position - 1].kind == "," and "NAME" not in expected:
        # A list that opens with a comma takes nothing but commas.
        position, token, missing = position - 1, tokens[position - 1], ["NAME"]
    elif "," in expected and token.kind in ("NAME", *_LITERALS):
        missing = [","]
    elif {"(", "="} <= set(expected):
        missing = ["(", ")"] + [";"] * (token.kind != "{")
    else:
        missing = [kind for kind in _PREFERRED_TOKENS if kind in expected][:1]
    if missing:
        tokens[position:position] = [_supplied(kind, token.start) for kind in missing]
    elif token.kind != END:
        del tokens[position]


def _avoid_rejection(tokens: list[Token], rejection: Rejected) -> None:
    position = next((i for i, token in enumerate(tokens) if token.end > rejection.start), -1)
    token = tokens[position]
    if token.kind in ("for", "if", "each") and tokens[position - 1].kind != "[":
        tokens.insert(position, _supplied("[", token.start))
    elif token.kind in (")", "else"):
        tokens.insert(position + 1, _supplied(";", token.end))
    elif token.kind in ("NAME", "module", "function", "USE"):
        tokens.insert(position, _supplied(";", token.start))
    elif token.kind != END:
        del tokens[position]


def _supplied(kind: str, offset: int) -> Token:
    return Token(kind, HOLE if kind == "NAME" else kind, offset, offset)
