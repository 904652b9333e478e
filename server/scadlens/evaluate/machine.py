"""The state of a run, and the steps that interpreted and compiled code share."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from enum import IntEnum
from functools import partial
from operator import attrgetter

from scadlens.evaluate.dialect import dialect_of
from scadlens.evaluate.events import Event, Frame, Kind, Stop, frames_from
from scadlens.evaluate.scope import Scope, UsedFile, Variables
from scadlens.program.program import Program
from scadlens.syntax import tree
from scadlens.syntax.document import Document
from scadlens.values import indexing, operators, ranges
from scadlens.values.budget import Budget, LimitExceeded
from scadlens.values.functions import BuiltinFunction, builtin_functions
from scadlens.values.functions.rands import Stream
from scadlens.values.model import FAILED, UNDEF, Range, Undecided, Undef, Unknown, Value
from scadlens.values.predefined import predefined_variables
from scadlens.values.printing import echo_text

_MOST_EVENTS = 5_000
_LABEL = attrgetter("label")


class Detail(IntEnum):
    """How closely compiled code is watched."""

    FAILURES = 0  # what OpenSCAD would warn of
    TROUBLES = 1  # and what it passes over in silence
    VALUES = 2  # and every value


class Machine:
    def __init__(self, program: Program, budget: Budget) -> None:
        self.program = program
        self.budget = budget
        self.target = target = program.settings.target
        self.dialect = dialect_of(target)
        self.binary_operators = operators.binary_operators(target)
        self.unary_operators = operators.unary_operators(target)
        self.builtins = {
            **builtin_functions(target),
            "parent_module": BuiltinFunction(self._parent_module, 0, 1),
        }
        predefined = predefined_variables(target)
        self.builtin_scope = Scope({k: v for k, v in predefined.items() if k[0] != "$"}, None)
        # The `$` variables in force. The dictionary is replaced to change them, never altered.
        self.specials: Variables = {k: v for k, v in predefined.items() if k[0] == "$"}
        self.unset_special: Unknown | None = None
        self.specials_read: set[str] = set()
        self.watched: frozenset[str] = frozenset()  # the files that someone is looking at
        self.frame: Frame | None = None
        self.module_names: list[str] = []
        self.used_files: dict[Document, UsedFile] = {}
        self.events: dict[object, Event] = {}
        self.echo_count = 0
        self.print_echo: Callable[[str], None] = lambda text: None
        # Whether a name that a missing file might define is undef, as it is to OpenSCAD.
        self.trusts_missing_files = False
        # Compiled code holds values and callees that it looked up. A new epoch lets go of them.
        self.epoch = object()

    def draw_random_numbers(self) -> None:
        """Let `rands` without a seed give numbers, as it does in OpenSCAD."""
        rands = self.builtins["rands"]
        self.builtins["rands"] = rands._replace(call=partial(rands.call, stream=Stream()))

    def detail_for(self, node: tree.Node) -> Detail:
        return Detail.FAILURES

    def report(self, event: Event) -> None:
        """Keep the first event of its sort at a place, or for each call into a library."""
        if len(self.events) < _MOST_EVENTS:
            main = self.program.main.path
            is_own = event.node.chunk.path == main
            via = None if is_own else call_in(main, event.frame)
            sort = tuple([type(operand) for operand in event.operands[:3]])
            self.events.setdefault((event.node, event.kind, via and via.node, sort), event)

    def fail(self, kind: Kind, node: tree.Node, *operands: Value, detail: object = None) -> Undef:
        """The undef of something that OpenSCAD warns of."""
        event = Event(kind, node, operands, self.frame, detail)
        self.report(event)
        return Undef(event)

    def born(self, kind: Kind, node: tree.Node, *operands: Value) -> Undef:
        """The undef of something that OpenSCAD accepts in silence."""
        return Undef(Event(kind, node, operands, self.frame))

    def operate(self, node: tree.Binary, left: Value, right: Value) -> Value:
        result = self.binary_operators[node.operator](left, right)
        return self.fail(Kind.OPERATION, node, left, right) if result is FAILED else result

    def operate_unary(self, node: tree.Unary, operand: Value) -> Value:
        result = self.unary_operators[node.operator](operand)
        return self.fail(Kind.OPERATION, node, operand) if result is FAILED else result

    def index(self, node: tree.Index | tree.Member, container: Value, position: Value) -> Value:
        if (
            type(container) is tuple
            and type(position) is float
            and 0.0 <= position < len(container)
        ):
            return container[position.__trunc__()]
        element = indexing.index(container, position)
        return self.missed(node, container, position) if type(element) is Undef else element

    def member(self, node: tree.Member, container: Value) -> Value:
        element = indexing.member(container, node.name, self.target)
        if type(element) is not Undef:
            return element
        if type(container) is tuple and node.name in ("x", "y", "z"):
            return self.index(node, container, float("xyz".index(node.name)))
        return self.missed(node, container, node.name)

    def missed(self, node: tree.Index | tree.Member, container: Value, position: Value) -> Undef:
        return self.born(Kind.INDEX, node, container, position)

    def make_range(self, node: tree.Range, first: Value, step: Value | None, last: Value) -> Value:
        result = ranges.make_range(first, step, last, self.target)
        if type(result) is Undef:
            return self.born(Kind.RANGE, node, first, 1.0 if step is None else step, last)
        if type(first) is float and type(last) is float and first > last and step is None:
            self.report(Event(Kind.REVERSED_RANGE, node, (first, last), self.frame, result=result))
        return result

    def walk(self, node: tree.Node, collection: Value, gathered: list[Value]) -> Sequence[Value]:
        """What a list's `for` goes through, paid for. `gathered` is the list so far."""
        if type(collection) is tuple:
            items: Sequence[Value] = collection
        elif type(collection) is Unknown:
            raise Undecided(collection)
        else:
            items = ranges.elements(collection, self.target)
            if not items:
                self.note_if_huge(node, collection, ranges.TOO_MANY)
        self.budget.spend(len(items))
        if len(gathered) + len(items) > self.budget.limits.size:
            raise LimitExceeded("size")
        return items

    def walk_range(
        self, node: tree.Range, first: Value, step: Value | None, last: Value, gathered: list[Value]
    ) -> Sequence[Value]:
        """`walk` of `make_range`."""
        is_counting = step is None or (type(step) is float and step == 1.0)
        items = ranges.indexes(first, last) if is_counting else None
        if items is None or len(gathered) + len(items) > self.budget.limits.size:
            return self.walk(node, self.make_range(node, first, step, last), gathered)
        self.budget.spend(len(items))
        return items

    def note_if_huge(self, node: tree.Node, collection: Value, too_many: int) -> None:
        if type(collection) is Range and ranges.count(collection) >= too_many:
            self.report(Event(Kind.HUGE_RANGE, node, (collection,), self.frame, too_many))

    def spread(self, node: tree.Each, collection: Value, gathered: list[Value]) -> None:
        gathered += self.walk(node, collection, gathered)

    def call_builtin(self, node: tree.Call, function: BuiltinFunction, *values: Value) -> Value:
        result = (
            function.call(*values) if function.least <= len(values) <= function.most else FAILED
        )
        if result is FAILED:
            return self.fail(Kind.BUILTIN_CALL, node, *values)
        return self.born(Kind.NO_RESULT, node, *values) if result is UNDEF else result

    def _parent_module(self, level: Value = 1.0) -> Value:
        if type(level) is Unknown:
            return level
        if type(level) is float and -1 < level < len(self.module_names):
            return self.module_names[-1 - int(level)]
        return FAILED

    def variable(self, node: tree.Name, scope: Scope) -> Value:
        name = node.name
        value = self.find_variable(name, scope) if name[0] == "$" else scope.find(name)
        return self.unknown_variable(node, scope) if value is None else value

    def find_variable(self, name: str, scope: Scope) -> Value | None:
        if name[0] != "$" or name == "$children":
            return scope.find(name)
        self.specials_read.add(name)
        return self.specials.get(name, self.unset_special)

    def unknown_variable(self, node: tree.Name, scope: Scope) -> Value:
        outer: Scope | None = scope
        while outer is not None:
            if outer.definitions and (late := outer.definitions.layout.variables.get(node.name)):
                return self.fail(Kind.UNKNOWN_VARIABLE, node, detail=late)
            outer = outer.parent
        doubt = self.doubt_about(node.name, scope)
        return self.fail(Kind.UNKNOWN_VARIABLE, node) if doubt is None else doubt

    def doubt_about(self, name: str, scope: Scope | None) -> Unknown | None:
        """Unknown, if a name that is not found might be in a missing file or a broken line."""
        while scope is not None and not self.trusts_missing_files:
            if scope.definitions and (reason := scope.definitions.layout.why_unsure_of(name)):
                return Unknown(reason)
            scope = scope.parent
        return None

    def echo(self, node: tree.Effect | tree.ModuleCall, values: Sequence[Value]) -> None:
        self.echo_count += 1
        self.print_echo(self.echo_line(node, values))

    def echo_line(self, node: tree.Effect | tree.ModuleCall, values: Sequence[Value]) -> str:
        return ", ".join([
            (f"{argument.label.name} = " if argument.label else "") + echo_text(value)
            for argument, value in zip(node.arguments, values, strict=True)
        ])  # fmt: skip

    def check(self, node: tree.Effect | tree.ModuleCall, values: Sequence[Value]) -> None:
        """`assert`."""
        given = self.match_arguments(("condition", "message"), node.arguments, values)
        condition = given.get("condition", UNDEF)
        if type(condition) is not Unknown and not condition:
            operands = (condition, given["message"]) if "message" in given else (condition,)
            raise Stop(Event(Kind.ASSERTION, node, operands, self.frame))

    def match_arguments(
        self, names: Sequence[str], arguments: Sequence[tree.Argument], values: Sequence[Value]
    ) -> Variables:
        """The arguments by parameter. One with an unknown name becomes a variable all the same."""
        if not any(map(_LABEL, arguments)):
            return dict(zip(names, values, strict=False))
        given: Variables = {}
        named: tuple[str, ...] = ()
        position = 0
        for argument, value in zip(arguments, values, strict=True):
            if argument.label is not None:
                given[argument.label.name] = value
                named += (argument.label.name,)
                continue
            if not self.dialect.counts_unnamed_arguments:
                while position < len(names) and names[position] in named:
                    position += 1
            if position < len(names):
                given[names[position]] = value
                position += 1
        return given

    def assign(self, scope: Scope, name: str, value: Value) -> None:
        """The caller restores `specials` when the scope ends."""
        if name[0] == "$" and name != "$children":
            self.specials = {**self.specials, name: value}
        else:
            scope.variables[name] = value


def call_in(path: str, frame: Frame | None) -> Frame | None:
    """The innermost call that is written in the file."""
    return next((f for f in frames_from(frame) if f.is_call and f.node.chunk.path == path), None)
