"""The tree of a YASL program. Nodes compare by identity, and nothing changes them once built."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar, dataclass_transform

from scadlens.yasl.values import Scalar

_T = TypeVar("_T")


@dataclass_transform(eq_default=False)
def _node(cls: type[_T]) -> type[_T]:
    return dataclass(eq=False, repr=False)(cls)


@_node
class Node:
    start: int
    end: int


class Expression(Node):
    pass


@_node
class Literal(Expression):
    value: Scalar


@_node
class Name(Expression):
    name: str


@_node
class Declaration(Node):
    """A name where it is introduced."""

    name: str


class Rest(Expression):
    """`...`, the remaining arguments."""


@_node
class Group(Expression):
    inner: Expression


@_node
class Unary(Expression):
    operator: str
    operand: Expression


@_node
class Binary(Expression):
    operator: str
    left: Expression
    right: Expression


@_node
class Conditional(Expression):
    condition: Expression
    then: Expression
    otherwise: Expression


@_node
class Interpolation(Expression):
    texts: Sequence[bytes]  # one more than there are placeholders
    placeholders: Sequence[Expression]


@_node
class Formatted(Expression):
    """`value:x`, in an `echo` or a placeholder."""

    subject: Expression
    style: str


@_node
class Collection(Expression):
    kind: str  # "list" or "table"
    items: Sequence[Expression]  # of a table: keys and values in turn


@_node
class Comprehension(Expression):
    kind: str
    items: Sequence[Expression]
    variable: Declaration
    source: Expression
    condition: Expression | None


@_node
class Index(Expression):
    subject: Expression
    key: Expression


@_node
class Slice(Expression):
    subject: Expression
    low: Expression | None
    high: Expression | None


@_node
class Call(Expression):
    subject: Expression  # the function, or the receiver of a method
    arguments: Sequence[Expression]
    is_method: bool


@_node
class Block(Node):
    statements: Sequence[Node]


@_node
class Function(Expression):
    parameters: Sequence[Declaration]
    body: Node


@_node
class Defined(Expression):
    """The condition of an `ifdef`."""

    name: str
    negated: bool


@_node
class Assignment(Node):
    targets: Sequence[Declaration | Name | Index]
    values: Sequence[Expression]


@_node
class Update(Node):
    """`x += 1` and its like. The operation's left side is the target."""

    operation: Binary


@_node
class Definition(Node):
    target: Declaration
    function: Function


@_node
class Echo(Node):
    values: Sequence[Expression]


@_node
class Leave(Node):
    """`return`, `export`, `break` or `continue`."""

    keyword: str
    values: Sequence[Expression]


@_node
class Assert(Node):
    condition: Expression


@_node
class If(Node):
    branches: Sequence[tuple[Expression, Block]]
    otherwise: Block | None


@_node
class While(Node):
    condition: Expression
    body: Block
    step: Node | None


@_node
class ForEach(Node):
    variable: Declaration
    source: Expression
    body: Block


@_node
class Pattern(Node):
    form: str  # "any", "literal", "type", "shape", "not" or "either"
    value: Scalar = None  # of a literal
    kind: str | None = None  # of a type or a shape
    parts: Sequence[Pattern] = ()
    variable: Declaration | None = None


@_node
class Arm(Node):
    patterns: Sequence[Pattern]
    takes_more: bool  # the patterns end with `...`
    guard: Expression | None
    body: Block


@_node
class Match(Node):
    subjects: Sequence[Expression]
    arms: Sequence[Node]


@_node
class Broken(Node):
    """A statement that could not be read, with what it may have been meant to do."""

    declared: Sequence[Declaration]
    assigned: Sequence[str]
    mentioned: Sequence[str]
