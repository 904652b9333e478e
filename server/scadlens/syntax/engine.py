"""An LL(1) parser for any grammar in parso's notation. The only module that touches parso.

parso's generator makes the automata. They are kept as plain tables, so that a start with a warm
cache need not import parso, and one loop drives them.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from scadlens.syntax import cache

END = "END"
MAX_NESTING = 10_000  # rules open at once: a pair of brackets takes three or four


class Token:
    """`kind` is the terminal in the grammar: a class such as NAME, or a keyword's own text."""

    __slots__ = ("end", "kind", "start", "text")

    def __init__(self, kind: str, text: str, start: int, end: int) -> None:
        self.kind = kind
        self.text = text
        self.start = start
        self.end = end


class Rejected(Exception):
    """Raised by a builder for text that the grammar lets through but the language does not."""

    def __init__(self, message: str, start: int, end: int) -> None:
        self.message = message
        self.start = start
        self.end = end


class TooDeep(Exception):
    """The text nests beyond what the parser takes."""

    def __init__(self, offset: int) -> None:
        self.offset = offset


class Failure(NamedTuple):
    """A statement that could not be read. Positions count tokens."""

    first: int
    position: int
    expected: Collection[str]
    rejection: Rejected | None
    nested: bool  # inside a block, as opposed to the top of the text


Builder: TypeAlias = Callable[[list[Any]], Any]
# Gives a node to stand for the broken statement, and the position to go on from.
Recovery: TypeAlias = Callable[[Failure], tuple[Any, int]]
# For each kind of token: the next state, and the states of the rules that the token opens.
_Moves: TypeAlias = dict[str, tuple[int, tuple[int, ...]]]


class Parser:
    """A grammar, ready to parse with.

    The first rule must be `statement* END` in some spelling. `blocks` maps each other rule that
    holds a run of statements to the token that closes it. Errors are recovered from in these rules.
    """

    def __init__(self, grammar: str, blocks: Mapping[str, str]) -> None:
        tables = cache.load(grammar)
        if tables is None:
            tables = _generate(grammar)
            cache.store(grammar, tables)
        self._moves: list[_Moves] = tables[0]
        self._rules: list[str] = tables[1]
        self._final: list[bool] = tables[2]
        self._blocks = blocks

    def parse(
        self, tokens: Sequence[Token], builders: Mapping[str, Builder], recover: Recovery
    ) -> list[Any]:
        """The top-level statements. `tokens` ends with an END token.

        A rule's builder gets its tokens and the nodes built within it. A rule without a builder
        passes on its only child. A block left open at END is built without its closing token.
        """
        moves, rules, final = self._moves, self._rules, self._final
        state, position = 0, 0
        children: list[Any] = []
        # For each open rule but the innermost: its state, its children, where its last child began.
        stack: list[tuple[int, list[Any], int]] = []
        while True:
            token = tokens[position]
            move = moves[state].get(token.kind)
            if move is not None:
                if token.kind == END:
                    return children
                state, opened = move
                for inner in opened:
                    stack.append((state, children, position))
                    state, children = inner, []
                if len(stack) > MAX_NESTING:
                    raise TooDeep(token.start)
                children.append(token)
                position += 1
                continue
            rejection = None
            if final[state] or (token.kind == END and rules[state] in self._blocks):
                build = builders.get(rules[state])
                try:
                    node = children[0] if build is None else build(children)
                except Rejected as error:
                    rejection = error
                else:
                    state, children, _ = stack.pop()
                    children.append(node)
                    continue
            expected, first = moves[state].keys(), position
            while stack and not self._holds_statements(state):
                state, children, first = stack.pop()
            node, position = recover(Failure(first, position, expected, rejection, bool(stack)))
            children.append(node)

    def expected_after(self, tokens: Sequence[Token]) -> Collection[str]:
        """What has to follow tokens that are the beginning of a statement."""
        failures: list[Failure] = []

        def give_up(failure: Failure) -> tuple[None, int]:
            failures.append(failure)
            return None, len(tokens)

        self.parse([*tokens, Token(END, "", 0, 0)], {}, give_up)
        return failures[0].expected if failures else [";"]

    def _holds_statements(self, state: int) -> bool:
        return self._blocks.get(self._rules[state]) in self._moves[state]


class _TerminalNames:
    """Answers parso's look-up of a token class with the class's name."""

    def __getattr__(self, name: str) -> str:
        return name


def _generate(grammar: str) -> tuple[list[_Moves], list[str], list[bool]]:
    from parso.pgen2.generator import generate_grammar

    automata = generate_grammar(grammar, _TerminalNames()).nonterminal_to_dfas
    states = [state for rule_states in automata.values() for state in rule_states]
    number = {id(state): index for index, state in enumerate(states)}
    moves = [
        {
            sys.intern(terminal if isinstance(terminal, str) else terminal.value): (
                number[id(plan.next_dfa)],
                tuple(number[id(inner)] for inner in plan.dfa_pushes),
            )
            for terminal, plan in state.transitions.items()
        }
        for state in states
    ]
    return moves, [state.from_rule for state in states], [state.is_final for state in states]
