"""Folds expressions, in the order in which the program would evaluate them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Generator, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeAlias, TypeVar

from scadlens.yasl import operators, tree
from scadlens.yasl.calls import CallGraph
from scadlens.yasl.heap import Heap
from scadlens.yasl.remarks import remark_on
from scadlens.yasl.scopes import STANDARD_GLOBALS, Scopes
from scadlens.yasl.values import Container, Raised, Unknown, Value, kind_of, size_of, truth_of

_T = TypeVar("_T")
# A method yields a node to have it folded, so that a deep tree needs no deep recursion.
Steps: TypeAlias = Generator[tree.Node, Value, _T]

MAX_SIZE = 200_000  # of one value, as `size_of` counts
MAX_DEPTH = 50  # of lists and tables in one value
MAX_WORK = 5_000_000  # the sizes of all operands in a file

_REACH_METATABLES = ("mt", "require", "__require_c__", "eval")
_LEAVE_METATABLES_ALONE = ("mt.set", "mt.setself", "mt.lookup")
_NEVER_RETURN = ("error", "os.exit")


class Fault(NamedTuple):
    """An operation that raises an error whenever it is reached."""

    node: tree.Expression
    raised: Raised
    function: tree.Function | None


class ExpressionFolder:
    """One pass over a program. `fold_x` folds a node of class X."""

    def __init__(self, heap: Heap, reassigned: Collection[tree.Declaration]) -> None:
        self.heap = heap
        self.scopes = Scopes()
        self.calls = CallGraph()
        self.values: dict[tree.Node, Value] = {}
        self.remarks: dict[tree.Node, str] = {}
        self.faults: list[Fault] = []
        self.unreached: set[tree.Node] = set()
        self._reassigned = reassigned
        self._is_reached = True
        self._function: tree.Function | None = None
        self._work = 0
        # The interpreter can leave values on its stack. Later variables then read the wrong slots.
        self._stack_spoiled_by: str | None = None
        # Numbers that the compiler works out itself. It compares them more loosely than a run does.
        self._compile_time_numbers: set[tree.Node] = set()

    def fold(self, root: tree.Node) -> None:
        waiting: list[tuple[tree.Node, Steps[Value]]] = []
        node: tree.Node | None = root
        result: Any = None
        while node or waiting:
            if node:
                if not self._is_reached:
                    self.unreached.add(node)
                result = getattr(self, f"fold_{type(node).__name__.lower()}")(node)
                if isinstance(result, Generator):
                    waiting.append((node, result))
                    result = None
                else:
                    self._record(node, result)
            try:
                node = waiting[-1][1].send(result) if waiting else None
            except StopIteration as stop:
                node, result = None, stop.value
                self._record(waiting.pop()[0], result)

    def _record(self, node: tree.Node, value: Value) -> None:
        if isinstance(node, tree.Expression):
            self.values[node] = value

    def _each(self, nodes: Sequence[tree.Node]) -> Steps[list[Value]]:
        values = []
        for node in nodes:
            values.append((yield node))
        return values

    @contextmanager
    def _only_if(self, may_run: bool) -> Iterator[None]:
        was_reached = self._is_reached
        self._is_reached = was_reached and may_run
        yield
        self._is_reached = was_reached

    def _declare(self, declaration: tree.Declaration, value: Value) -> None:
        self.values[declaration] = value
        name = declaration.name
        if declaration in self._reassigned:
            self.heap.expose(value)
            value = Unknown(f"`{name}` is assigned more than once")
            self.remarks[declaration] = (
                f"`{name}` is assigned again, so this is only how it starts."
            )
        elif self._stack_spoiled_by:
            self.heap.expose(value)
            value = Unknown(f"the interpreter may misplace `{name}` after {self._stack_spoiled_by}")
        elif isinstance(value, Raised):
            value = Unknown(f"the value of `{name}` raises {value.error}")
        elif isinstance(value, Unknown) and value.kind in ("list", "table"):
            value = Unknown(value.reason)  # the heap does not see it get a metatable
        self.scopes.declare(declaration, value)

    def _apply(
        self, node: tree.Expression, operation: Callable[..., Value], *operands: Value
    ) -> Value:
        """The operation's result, within the limits. An error is recorded where it arises."""
        for operand in operands:
            if isinstance(operand, Raised):
                return operand
        operands = tuple(map(self.heap.current, operands))
        work = sum(map(size_of, operands[1:] if _is_look_up(node) else operands))
        result: Value = Unknown("the value is too large to fold")
        if work <= min(MAX_SIZE, MAX_WORK - self._work):
            self._work += work
            result = operation(*operands)
        if isinstance(result, Container) and (result.depth > MAX_DEPTH or result.size > MAX_SIZE):
            result = Unknown("the value is too large to fold")
        self.heap.note_origin(result, node)
        if isinstance(result, Raised):
            if self._is_reached:
                self.faults.append(Fault(node, result, self._function))
        elif isinstance(result, Unknown):
            if isinstance(node, tree.Index) and isinstance(operands[0], Container):
                self.heap.expose_elements(operands[0])
            else:
                self.heap.expose(*operands)  # an overloaded operator may get them
        return result

    def fold_literal(self, node: tree.Literal) -> Value:
        if kind_of(node.value) in operators.NUMBERS:
            self._compile_time_numbers.add(node)
        return node.value

    def fold_name(self, node: tree.Name) -> Value:
        return self._read(node.name)

    def _read(self, name: str, is_call: bool = False) -> Value:
        if variable := self.scopes.find(name):
            self.calls.note_use(variable.declaration, self._function, is_call)
            return self.heap.current(variable.value)
        self.scopes.globals_used.add(name)
        if name in _REACH_METATABLES:
            self.heap.expose_metatables()
        if name in STANDARD_GLOBALS:
            return Unknown(f"`{name}` comes from the standard library")
        return Unknown(f"`{name}` is not declared in this file")

    def fold_defined(self, node: tree.Defined) -> Value:
        is_defined = node.name in STANDARD_GLOBALS or self.scopes.find(node.name) is not None
        if not is_defined:
            self.remarks[node] = f"This holds unless `-D` or the host defines `{node.name}`."
        return is_defined != node.negated

    def fold_rest(self, node: tree.Rest) -> Value:
        return Unknown("`...` depends on the call")

    def fold_group(self, node: tree.Group) -> Steps[Value]:
        return (yield node.inner)

    def fold_unary(self, node: tree.Unary) -> Steps[Value]:
        result = self._apply(node, partial(operators.unary, node.operator), (yield node.operand))
        if node.operand in self._compile_time_numbers and kind_of(result) in operators.NUMBERS:
            self._compile_time_numbers.add(node)
        return result

    def fold_binary(self, node: tree.Binary) -> Steps[Value]:
        symbol = node.operator
        left = yield node.left
        if symbol in ("&&", "||", "??"):
            return (yield from self._short_circuit(node, left))
        right = yield node.right
        at_compile_time = symbol != "**" and {node.left, node.right} <= self._compile_time_numbers
        if at_compile_time and symbol in ("===", "!=="):
            symbol = symbol[:2]
        result = self._apply(node, partial(operators.binary, symbol), left, right)
        if at_compile_time and kind_of(result) in operators.NUMBERS:
            self._compile_time_numbers.add(node)
        if remark := remark_on(node.operator, left, right, result):
            self.remarks[node] = remark
        return result

    def _short_circuit(self, node: tree.Binary, left: Value) -> Steps[Value]:
        if node.operator == "??":
            keeps_left = None if kind_of(left) is None else left is not None
        else:
            truth = truth_of(left)
            keeps_left = None if truth is None else truth == (node.operator == "||")
        with self._only_if(not keeps_left):
            right = yield node.right
        result = self._choose(left, keeps_left, left, right)
        deciding_truth = node.operator == "||"
        if type(result) is Unknown and node.operator != "??" and truth_of(right) is deciding_truth:
            return replace(result, truth=deciding_truth)
        return result

    def fold_conditional(self, node: tree.Conditional) -> Steps[Value]:
        condition = yield node.condition
        holds = truth_of(condition)
        with self._only_if(holds is not False):
            then = yield node.then
        with self._only_if(holds is not True):
            otherwise = yield node.otherwise
        return self._choose(condition, holds, then, otherwise)

    def _choose(self, condition: Value, holds: bool | None, then: Value, otherwise: Value) -> Value:
        if holds is not None:
            return then if holds else otherwise
        self.heap.expose(then, otherwise)
        return condition if isinstance(condition, Raised) else operators.first_unknown([condition])

    def fold_interpolation(self, node: tree.Interpolation) -> Steps[Value]:
        parts: list[Value] = [node.texts[0]]
        for placeholder, text in zip(node.placeholders, node.texts[1:], strict=True):
            parts += [(yield placeholder), text]
        return self._apply(node, operators.joined, *parts)

    def fold_formatted(self, node: tree.Formatted) -> Steps[Value]:
        return self._apply(node, partial(operators.formatted, node.style), (yield node.subject))

    def fold_collection(self, node: tree.Collection) -> Steps[Value]:
        make = operators.make_list if node.kind == "list" else operators.make_table
        return self._apply(node, make, *(yield from self._each(node.items)))

    def fold_index(self, node: tree.Index) -> Steps[Value]:
        if self.scopes.library_path(node) in _LEAVE_METATABLES_ALONE:
            return Unknown("`mt` comes from the standard library")
        return self._apply(node, operators.element, (yield node.subject), (yield node.key))

    def fold_slice(self, node: tree.Slice) -> Steps[Value]:
        subject = yield node.subject
        low = (yield node.low) if node.low else None
        high = (yield node.high) if node.high else None
        return self._apply(node, operators.sliced, subject, low, high)

    def fold_call(self, node: tree.Call) -> Steps[Value]:
        if isinstance(node.subject, tree.Name):
            subject = self.values[node.subject] = self._read(node.subject.name, not node.is_method)
        else:
            subject = yield node.subject
        operands = [subject, *(yield from self._each(node.arguments))]
        self.heap.expose(*operands)
        if self.scopes.library_path(node.subject) in _NEVER_RETURN:
            self._is_reached = False
        errors = (operand for operand in operands if isinstance(operand, Raised))
        return next(errors, Unknown("calls are not run"))

    def fold_function(self, node: tree.Function) -> Steps[Value]:
        self.calls.note_function(node)
        outer = self._function, self._stack_spoiled_by
        self._function, self._stack_spoiled_by = node, None
        with self.scopes.inner(), self.heap.repeating(node), self._only_if(True):
            for parameter in node.parameters:
                self._declare(parameter, Unknown(f"`{parameter.name}` is a parameter"))
            yield node.body
        self._function, self._stack_spoiled_by = outer
        return Unknown("a function has no value to show", "fn")

    def fold_comprehension(self, node: tree.Comprehension) -> Steps[Value]:
        source = yield node.source
        with self._looping_over(node, node.variable, source):
            holds = truth_of((yield node.condition)) if node.condition else True
            with self._only_if(holds is not False):
                self.heap.expose(*(yield from self._each(node.items)))
        return source if isinstance(source, Raised) else Unknown("loops are not run", node.kind)

    @contextmanager
    def _looping_over(
        self, loop: tree.Node, variable: tree.Declaration, source: Value
    ) -> Iterator[None]:
        source = self.heap.current(source)
        self.heap.expose_elements(source)
        is_empty = source == b"" or (isinstance(source, Container) and not source.items)
        with self.scopes.inner(), self.heap.repeating(loop), self._only_if(not is_empty):
            self._declare(variable, Unknown(f"`{variable.name}` is a loop variable"))
            yield


def _is_look_up(node: tree.Expression) -> bool:
    """Whether the operation takes no longer for a larger first operand."""
    return isinstance(node, tree.Index | tree.Unary)
