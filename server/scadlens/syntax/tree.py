"""The syntax tree. Nothing changes a node once it is built, and nodes compare by identity.

Offsets count from the start of the node's chunk, so that a chunk can move without being rebuilt.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, Literal

from scadlens.syntax.slotted import slotted

if TYPE_CHECKING:
    from scadlens.syntax.chunk import Chunk


@slotted
class Node:
    """A stretch of text with a meaning."""

    chunk: Chunk
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.chunk.text[self.start : self.end]

    def children(self) -> list[Node]:
        """The nodes directly within, in the order of the text."""
        found: list[Node] = []
        fields: tuple[str, ...] = self.__match_args__
        for field in fields[3:]:
            part = getattr(self, field)
            if isinstance(part, Node):
                found.append(part)
            elif type(part) is tuple and part and isinstance(part[0], Node):
                found += part
        return found

    def walk(self) -> Iterator[Node]:
        """This node and all within it, in the order of the text."""
        pending = [self]
        while pending:
            node = pending.pop()
            yield node
            pending += node.children()[::-1]

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple([getattr(self, field) for field in self.__match_args__])


class Expression(Node):
    """Has a value."""

    __slots__ = ()


class Generator(Expression):
    """Gives any number of elements to the list around it, and stands nowhere else."""

    __slots__ = ()


class Statement(Node):
    """Stands in a file or a block."""

    __slots__ = ()


@slotted
class Identifier(Node):
    """A name where it is given to something, or labels an argument."""

    name: str


@slotted
class Argument(Node):
    """`value` or `label = value`: in a call, or as a binding of `let` and `for`."""

    label: Identifier | None
    value: Expression


@slotted
class Parameter(Node):
    """`target` or `target = default`."""

    target: Identifier
    default: Expression | None


@slotted
class Constant(Expression):
    """A number, a string, a boolean, a long table of numbers, or `undef` as None."""

    value: float | str | bool | tuple[Any, ...] | None


@slotted
class Name(Expression):
    """A variable, or the callee of a call."""

    name: str


class HexName(Name):
    """`0xff`: a number in the snapshot, and a name before it."""

    __slots__ = ()


@slotted
class Group(Expression):
    """`(inner)`."""

    inner: Expression


@slotted
class Unary(Expression):
    """`-x`, `+x`, `!x` or `~x`."""

    operator: str
    operand: Expression


@slotted
class Binary(Expression):
    """`left operator right`, with both sides evaluated."""

    left: Expression
    operator: str
    right: Expression


class Logical(Binary):
    """`&&` or `||`."""

    __slots__ = ()


@slotted
class Conditional(Expression):
    """`condition ? then : otherwise`."""

    condition: Expression
    then: Expression
    otherwise: Expression


@slotted
class Index(Expression):
    """`container[position]`."""

    container: Expression
    position: Expression


@slotted
class Member(Expression):
    """`container.name`."""

    container: Expression
    name: str


@slotted
class Call(Expression):
    """`callee(arguments)`."""

    callee: Expression
    arguments: tuple[Argument, ...]


@slotted
class List(Expression):
    """`[a, b]`, with one element for each expression."""

    elements: tuple[Expression, ...]


class Comprehension(List):
    """A list with a generator among its elements."""

    __slots__ = ()


@slotted
class Range(Expression):
    """`[first : last]` or `[first : step : last]`."""

    first: Expression
    step: Expression | None
    last: Expression


@slotted
class FunctionLiteral(Expression):
    """`function (parameters) body`."""

    parameters: tuple[Parameter, ...]
    body: Expression


@slotted
class Let(Expression):
    """`let (bindings) body`."""

    bindings: tuple[Argument, ...]
    body: Expression


@slotted
class Effect(Expression):
    """`assert (arguments) body` or `echo (arguments) body`."""

    keyword: Literal["assert", "echo"]
    arguments: tuple[Argument, ...]
    body: Expression | None


@slotted
class For(Generator):
    """`for (bindings) body`."""

    bindings: tuple[Argument, ...]
    body: Expression


@slotted
class SteppedFor(Generator):
    """`for (bindings; condition; updates) body`."""

    bindings: tuple[Argument, ...]
    condition: Expression
    updates: tuple[Argument, ...]
    body: Expression


@slotted
class Filter(Generator):
    """`if (condition) then else otherwise`."""

    condition: Expression
    then: Expression
    otherwise: Expression | None


@slotted
class Each(Generator):
    """`each body`."""

    body: Expression


@slotted
class LetEach(Generator):
    """`let (bindings) body`, where the body is a generator."""

    bindings: tuple[Argument, ...]
    body: Expression


@slotted
class Splice(Generator):
    """`include <path>` in the middle of an expression, before its file is pasted."""

    path: str


@slotted
class Block(Statement):
    """Statements in braces, or the single statement that is a body without them."""

    statements: tuple[Statement, ...]


@slotted
class Assignment(Statement):
    """`target = value;`."""

    target: Identifier
    value: Expression


@slotted
class FunctionDefinition(Statement):
    """`function target(parameters) = body;`."""

    target: Identifier
    parameters: tuple[Parameter, ...]
    body: Expression


@slotted
class ModuleDefinition(Statement):
    """`module target(parameters) body`."""

    target: Identifier
    parameters: tuple[Parameter, ...]
    body: Block


@slotted
class ModuleCall(Statement):
    """`callee(arguments) body`, which is also how `for`, `let`, `echo` and `assert` are written."""

    callee: Identifier
    arguments: tuple[Argument, ...]
    head_end: int
    body: Block


@slotted
class If(Statement):
    """`if (condition) then else otherwise`."""

    condition: Expression
    then: Block
    otherwise: Block | None


@slotted
class Modified(Statement):
    """A statement after `!`, `#`, `%` or `*`."""

    modifier: str
    statement: Statement


@slotted
class FileLink(Statement):
    """`include <path>` or `use <path>`."""

    keyword: Literal["include", "use"]
    path: str


@slotted
class Broken(Statement):
    """A statement with a syntax error, and what it set out to define if that shows."""

    defines: Literal["variable", "function", "module"] | None
    target: Identifier | None


@slotted
class Deferred(Statement):
    """A library's definition, known by its first words until something needs the rest."""

    defines: Literal["function", "module"]
    target: Identifier


def ungrouped(expression: Expression) -> Expression:
    """The expression without the parentheses around it."""
    while type(expression) is Group:
        expression = expression.inner
    return expression


def callee_name(call: Call) -> str | None:
    """None if what is called is a value, and no name."""
    callee = ungrouped(call.callee)
    return callee.name if type(callee) is Name else None


def operands_of(node: Node) -> Sequence[Expression]:
    """A call's arguments, or the parts of any other expression."""
    if isinstance(node, Call | ModuleCall):
        return [argument.value for argument in node.arguments]
    return [child for child in node.children() if isinstance(child, Expression)]


def labels_of(arguments: Sequence[Argument]) -> tuple[str | None, ...]:
    """The name that each is written with, or None."""
    return tuple([argument.label.name if argument.label else None for argument in arguments])


def flattened(statements: Sequence[Statement]) -> list[Statement]:
    """The statements of one scope. Bare braces do not make a scope of their own."""
    found: list[Statement] = []
    for statement in statements:
        found += flattened(statement.statements) if type(statement) is Block else [statement]
    return found
