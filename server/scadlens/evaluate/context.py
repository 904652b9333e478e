"""What running code inherits from its callers, as opposed to from the text around it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

from scadlens.syntax import tree
from scadlens.values.printing import brief
from scadlens.values.text import one_line
from scadlens.values.value import Value

# The `$` variables in force. A callee must not keep the mapping: compiled code changes its own.
Specials: TypeAlias = Mapping[str, Value]
# The calls and loop turns that are under way, as a linked list: the caller's stack, a `Site`, and
# a value for each of the site's names. Compiled code makes one at every call, and a plain tuple
# takes a tenth of the time of any class. `frames_of` gives it fields.
Stack: TypeAlias = tuple[Any, ...] | None

# The names of the user's modules that are running, as `(name, outer)` pairs. They are handed down
# as `$` variables are, under a name that no text can spell.
MODULE_NAMES = "$<modules>"


class Context:
    """The `$` variables, the stack and the depth of one call. It never changes.

    Each callee is handed its own, so nothing has to be restored when it returns.
    """

    __slots__ = ("depth", "specials", "stack")

    def __init__(self, specials: Specials, stack: Stack = None, depth: int = 0) -> None:
        self.specials = specials
        self.stack = stack
        self.depth = depth  # of calls; the turns of loops do not count

    def with_specials(self, more: Specials) -> Context:
        return Context({**self.specials, **more}, self.stack, self.depth)


class Site(NamedTuple):
    """A call or a loop in the text: what all of its frames have in common."""

    node: tree.Node
    owner: tree.Node  # the definition or the loop, within which the names hold
    names: tuple[str, ...]  # those of the arguments given, or the loop's variables


class Frame(NamedTuple):
    """One call, or one turn of a loop."""

    node: tree.Node
    owner: tree.Node
    bindings: Mapping[str, Value]

    @property
    def is_call(self) -> bool:
        return self.node is not self.owner

    def text(self, width: int = 60) -> str:
        """A call as `slot(direction = [1, 0])`, or a loop's turn as `i = 2`."""
        given = ", ".join(f"{name} = {brief(value, 24)}" for name, value in self.bindings.items())
        if isinstance(self.node, tree.Call | tree.ModuleCall) and self.is_call:
            return f"{one_line(self.node.callee.text, 30)}({one_line(given, width)})"
        return one_line(given, width)


def is_special(name: str) -> bool:
    """Whether a variable is handed down to callees. `$children` only looks as if it were."""
    return name[0] == "$" and name != "$children"


def frames_of(stack: Stack) -> Iterator[Frame]:
    """Innermost first."""
    while stack is not None:
        yield _top_frame(stack)
        stack = stack[0]


def call_in(path: str, stack: Stack) -> Frame | None:
    """The innermost call that is written in the file."""
    while stack is not None:
        node, owner, _ = stack[1]
        if node.chunk.path == path and node is not owner:
            return _top_frame(stack)
        stack = stack[0]
    return None


def stack_at(error: BaseException) -> Stack:
    """Where the model was when a limit ended it.

    Limits are met deep in code that knows no stack, so it is read from Python's own frames: the
    interpreter's have a `context`, and compiled code's a `stack`.
    """
    frames, trace = [], error.__traceback__
    while trace is not None:
        frames.append(trace.tb_frame)
        trace = trace.tb_next
    for frame in reversed(frames):
        names = frame.f_locals
        if type(stack := names.get("stack")) is tuple:
            return stack
        if type(context := names.get("context")) is Context:
            return context.stack
    return None


def _top_frame(stack: tuple[Any, ...]) -> Frame:
    node, owner, names = stack[1]
    return Frame(node, owner, dict(zip(names, stack[2:], strict=False)))
