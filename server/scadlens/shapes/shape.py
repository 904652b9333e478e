"""The tree that statements make."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from scadlens.values.value import Value

if TYPE_CHECKING:
    from scadlens.shapes.form import Form

# The kinds of shape that are not named after a built-in module.
GROUP = "group"  # a user's module, a loop, a branch or `children()`
BACKGROUND = "%"
ROOT = "!"
UNKNOWN = "?"

# The shapes of these depend on `$fn`, `$fa` and `$fs`.
FACETED = frozenset(["circle", "cylinder", "sphere", "rotate_extrude", "offset"])
RESOLUTIONS = ("$fn", "$fa", "$fs")

NO_ARGUMENTS: Mapping[str, Value] = {}


class Shape:
    """A primitive with its arguments, or an operation with its children.

    It knows nothing of its parent, so one shape can stand in many places.
    """

    __slots__ = ("arguments", "children", "flavours", "form", "kind", "stack", "statement")

    def __init__(
        self,
        kind: str,
        statement: Any,
        stack: Any,
        children: Sequence[Shape] = (),
        arguments: Mapping[str, Value] = NO_ARGUMENTS,
    ) -> None:
        self.kind = kind
        # Where it was made. This layer hands them back, and reads only the statement's labels.
        self.statement = statement
        self.stack = stack
        self.children = children
        self.arguments = arguments
        # These two are worked out when they are first asked for.
        self.form: Form | None = None
        self.flavours: int | None = None

    @staticmethod
    def unknown(statement: Any, reason: str) -> Shape:
        return Shape(UNKNOWN, statement, None, (), {"reason": reason})

    def walk(self) -> Iterator[Shape]:
        """This and each different shape within it, in the order that they were made."""
        pending, seen = [self], set()
        while pending:
            shape = pending.pop()
            if shape not in seen:
                seen.add(shape)
                yield shape
                pending += reversed(shape.children)


def marked(shape: Shape, modifiers: str) -> Shape:
    """Under its statement's `!` and `%`. A `#` changes only the colour."""
    for kind in (ROOT, BACKGROUND):
        if kind in modifiers:
            shape = Shape(kind, None, None, (shape,))
    return shape
