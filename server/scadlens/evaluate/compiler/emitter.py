"""The state of one translation: the statements so far, and the names that they use."""

from __future__ import annotations

import ast
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from scadlens.evaluate.compiler import python as py
from scadlens.evaluate.compiler.python import Body, Expr
from scadlens.evaluate.compiler.unit import Assumptions, Unit
from scadlens.evaluate.context import Site
from scadlens.evaluate.observer import Detail, Region
from scadlens.syntax import tree
from scadlens.values.value import Value

SPECIALS, STACK, DEPTH = CONTEXT = [py.name(name) for name in ("specials", "stack", "depth")]
SCOPE = py.name("scope")
_LOG = py.attribute(py.name("observer"), "log")
# Compiled code gets through about this many nodes, untaken branches included, in one step's time.
_NODES_PER_STEP = 12


class Declined(Exception):
    """The code does something too rare to be worth translating."""


class Locals(NamedTuple):
    """The Python names or constants that hold a place's variables and its context."""

    variables: Mapping[str, Expr] = {}  # those bound within the unit
    specials: Expr = SPECIALS
    stack: Expr = STACK
    # A function literal copies the variables that it uses, so it cannot use these: it would have
    # to see values that they get later.
    unsettled: frozenset[str] = frozenset()
    scope: Expr = SCOPE  # what has all the other variables
    mirrored: Mapping[str, Expr] = {}  # those of its variables that were assigned within the unit
    level: int = 0  # how many of the unit's loops are around the place
    levels: Mapping[str, int] = {}  # for each variable bound within them, the last that changes it

    def binds(self, name: str) -> bool:
        return name in self.variables or name in self.mirrored

    def with_variables(self, more: Mapping[str, Expr], level: int | None = None) -> Locals:
        levels = dict.fromkeys(more, self.level if level is None else level)
        return self._replace(variables={**self.variables, **more}, levels={**self.levels, **levels})

    def mirroring(self, scope: Expr) -> Locals:
        """For when that scope has come to hold the variables too."""
        return self._replace(
            variables={}, scope=scope, mirrored={**self.mirrored, **self.variables}
        )


class Emitter:
    """Collects the Python statements of one unit, and the globals that the linker must supply."""

    def __init__(self, assumptions: Assumptions) -> None:
        self.assumptions = assumptions
        self.is_watched = assumptions.detail > Detail.UNWATCHED
        self.finds_problems = assumptions.detail >= Detail.PROBLEMS
        self.body: Body = []
        self._prologue: dict[str, Expr] = {}  # names that are assigned before all else
        self.constants: dict[str, object] = {}
        self.variables: dict[str, str] = {}
        self.builtins: dict[str, str] = {}
        self.functions: dict[str, str] = {}
        self.sites: dict[str, tuple[tree.Call, tuple[str, ...]]] = {}
        self.dynamic_calls: dict[str, tree.Call] = {}
        self.module_calls: dict[str, tree.ModuleCall] = {}
        self.blocks: dict[str, tree.Block] = {}
        self.numbers: set[Expr] = set()  # what is sure to give a float
        self.elements: dict[Expr, Sequence[Expr]] = {}  # of the names that hold a list written out
        self.vectors: dict[Expr, int] = {}  # other names that are sure to hold so many floats
        self.decided: set[Expr] = set()  # the tests that are sure not to be unknown
        self.maybe_unset: set[Expr] = set()  # names that hold None until they are assigned
        self._region = Region()
        self._temporaries = 0
        self._loops: list[list[ast.Name]] = []  # for each one around, what is kept through it

    def finish(self, parameters: Sequence[ast.Name]) -> Unit:
        prologue = [py.assign(py.name(name), value) for name, value in self._prologue.items()]
        return Unit(
            py.function_code([*CONTEXT, *parameters], prologue + self.body),
            self.constants,
            self.variables,
            self.builtins,
            self.functions,
            self.sites,
            self.dynamic_calls,
            self.module_calls,
            self.blocks,
        )

    def samples(self, *nodes: tree.Node) -> bool:
        """Whether the values of any of these are kept."""
        detail, sampled = self.assumptions.detail, self.assumptions.sampled
        return detail is Detail.VALUES or not sampled.isdisjoint(nodes)

    def emit(self, statement: ast.stmt) -> None:
        self.body.append(statement)

    @contextmanager
    def block(self) -> Iterator[Body]:
        """Collects what is emitted within it."""
        outer, self.body = self.body, []
        try:
            yield self.body
        finally:
            self.body = outer

    @contextmanager
    def branch(self) -> Iterator[Body]:
        """A block that may not run, and so tells the observer when it does."""
        outer, self._region = self._region, Region()
        with self.block() as body:
            yield body
        if self._region.nodes:
            with self.block() as entry:
                self.note("regions", "add", self.held(self._region))
            body[:0] = entry
        self._region = outer

    @contextmanager
    def turn(self) -> Iterator[Body]:
        """The body of a loop, which the caller must emit next."""
        self._loops.append([])
        with self.branch() as body:
            yield body
        self.body += [py.assign(kept, py.constant(None)) for kept in self._loops.pop()]

    def kept_from(self, level: int) -> ast.Name:
        """A name that is None each time the loop below that level begins."""
        self._loops[level].append(kept := self.temporary())
        return kept

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """What is emitted within it only counts if nothing is declined."""
        region, covered, loops = self._region, len(self._region.nodes), len(self._loops)
        try:
            with self.block() as body:
                yield
        except Declined:
            del region.nodes[covered:], self._loops[loops:]
            self._region = region
            raise
        self.body += body

    def note(self, field: str, method: str, thing: Expr) -> None:
        """Adds to one of the log's sets. In a loop, a flag is quicker than adding it again."""
        noting = py.do(py.call(py.attribute(py.attribute(_LOG, field), method), thing))
        if self._loops:
            is_new = self.temporary()
            self._prologue[is_new.id] = py.constant(True)
            noting = py.if_(is_new, [noting, py.assign(is_new, py.constant(False))])
        self.emit(noting)

    @contextmanager
    def unknown_into(self, result: ast.Name, otherwise: Body | None = None) -> Iterator[None]:
        """If the code within branches on an unknown value, that value is the result."""
        with self.block() as body:
            yield
        handler = py.assign(result, py.attribute(py.name("undecided"), "unknown"))
        self.emit(py.try_(body, "Undecided", "undecided", handler, otherwise))

    def cover(self, *nodes: tree.Node) -> None:
        """These run with the current branch. Where values are recorded, the samples show that."""
        if self.assumptions.detail is Detail.PROBLEMS:
            self._region.nodes += nodes

    def temporary(self) -> ast.Name:
        self._temporaries += 1
        return py.name(f"t{self._temporaries}")

    def stored(self, expression: Expr) -> Expr:
        """A name or a constant, which can be used twice and in any order."""
        if isinstance(expression, ast.Name | ast.Constant):
            return expression
        temporary = self.temporary()
        self.emit(py.assign(temporary, expression))
        if isinstance(expression, ast.Tuple):
            self.elements[temporary] = expression.elts
        return self.number_if(expression in self.numbers, temporary)

    def named(self, atom: Expr) -> Expr:
        """A name in any case. Python warns of `1[0]` and `1 is True`, even behind a guard."""
        return self.held(atom.value) if isinstance(atom, ast.Constant) else atom

    def held(self, thing: object) -> Expr:
        """A name for an object that exists already, such as a node."""
        name = f"k{len(self.constants)}"
        self.constants[name] = thing
        return py.name(name)

    def literal(self, value: Value) -> Expr:
        if isinstance(value, float | str | bool):
            return py.constant(value)
        name = self.held(value)
        if type(value) is tuple and len(value) <= 3 and all(type(x) is float for x in value):
            self.elements[name] = [py.constant(x) for x in value]
        return name

    def linked(self, variable: str) -> Expr:
        """A variable around the unit, or None if it has to be looked up."""
        around, name, key = self.assumptions.surroundings, f"v:{variable}", py.constant(variable)
        if around and variable in around.nearest:
            get = py.attribute(py.attribute(SCOPE, "variables"), "get")
            self._prologue[name] = py.call(get, key)
        elif around and variable in around.farther:
            self._prologue[name] = py.call(py.attribute(SCOPE, "find"), key)
        else:
            self.variables[name] = variable
        return self.number_if(variable in self.assumptions.numbers, py.name(name))

    def definitions_of(self, block: tree.Block) -> Expr:
        name = f"b{len(self.blocks)}"
        self.blocks[name] = block
        return py.name(name)

    def module_call(self, node: tree.ModuleCall) -> tuple[Expr, Expr]:
        """Its `PreparedCall`, and the scope or the used file that the module is defined in."""
        name = f"m{len(self.module_calls)}"
        self.module_calls[name] = node
        return py.name(name), py.name(f"{name}@")

    def number_if(self, is_sure: bool, expression: Expr) -> Expr:
        if is_sure:
            self.numbers.add(expression)
        return expression

    def is_number(self, atom: Expr) -> bool:
        return atom in self.numbers or (
            isinstance(atom, ast.Constant) and type(atom.value) is float
        )

    def vector_size(self, expression: Expr) -> int | None:
        """If it is sure to give a list of floats."""
        written = expression.elts if isinstance(expression, ast.Tuple) else None
        elements = self.elements.get(expression, written)
        if elements is not None and all(map(self.is_number, elements)):
            return len(elements)
        return self.vectors.get(expression)

    def operation(self, name: str, node: tree.Node, names: Locals, *operands: Expr) -> Expr:
        """A call of one of the run's `Operations`."""
        return py.call(name, self.held(node), names.stack, *operands)

    def observed(self, node: tree.Expression, value: Expr, names: Locals) -> Expr:
        return self.stored(py.call("observe", self.held(node), value, names.stack))

    def sample(self, target: tree.Identifier, value: Expr, names: Locals) -> None:
        """The value of a parameter or a loop variable."""
        self.cover(target)
        if self.samples(target):
            self.emit(py.do(py.call("sample", self.held(target), value, names.stack)))

    def note_run_of(self, statement: tree.Statement, names: Locals) -> None:
        """At any detail, since the rules trust a call that ran more than one that did not."""
        if self.samples(statement):
            self.emit(
                py.do(py.call("sample", self.held(statement), py.constant(True), names.stack))
            )
        elif self.is_watched:
            self._region.nodes.append(statement)

    def in_turn(
        self, loop: tree.Node, values: Mapping[tree.Identifier, Expr], names: Locals
    ) -> Locals:
        """In a watched file, a loop's turn is a frame on the stack."""
        if not self.is_watched:
            return names
        for label, value in values.items():
            self.sample(label, value, names)
        site = self.held(Site(loop, loop, tuple([label.name for label in values])))
        return names._replace(stack=self.stored(py.tuple_of([names.stack, site, *values.values()])))

    def with_specials(self, names: Locals, values: Mapping[str, Expr]) -> Locals:
        if not values:
            return names
        return names._replace(specials=self.stored(py.merged(names.specials, values)))

    def scope_for(self, node: tree.Node, names: Locals) -> Expr:
        """A `Scope` in which the interpreter can evaluate the node."""
        parts = list(node.walk())
        for literal in (part for part in parts if type(part) is tree.FunctionLiteral):
            if any(isinstance(x, tree.Name) and x.name in names.unsettled for x in literal.walk()):
                raise Declined
        used = {part.name for part in parts if isinstance(part, tree.Name)}
        values = {name: names.variables[name] for name in sorted(used & names.variables.keys())}
        return py.call("Scope", py.merged(None, values), names.scope)

    def spend_steps(self, *code: tree.Node, extra: int = 0) -> None:
        """For one run of the code."""
        self.spend(1 + sum(map(_own_size, code)) // _NODES_PER_STEP + extra)

    def spend(self, steps: int) -> None:
        budget = py.name("budget")
        if steps <= 0:
            return
        self.emit(py.decrement(budget, "fuel", steps))
        is_dry = py.operation(py.attribute(budget, "fuel"), "<", py.constant(0))
        self.emit(py.if_(is_dry, [py.do(py.call("refuel"))]))


def _own_size(code: tree.Node) -> int:
    """Without its loops, functions and blocks, which pay for themselves."""
    is_apart = isinstance(code, tree.For | tree.SteppedFor | tree.FunctionLiteral | tree.Block)
    return 1 if is_apart else 1 + sum(map(_own_size, code.children()))
