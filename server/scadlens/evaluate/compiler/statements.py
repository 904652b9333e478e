"""Translates statements. One that is out of the ordinary is handed to the interpreter.

The code makes the same scopes as the interpreter, so either tier can go on from the other.
"""

from __future__ import annotations

from scadlens.evaluate.builtin_modules import plan_builtin
from scadlens.evaluate.call_plans import plan_call
from scadlens.evaluate.compiler import python as py
from scadlens.evaluate.compiler.emitter import DEPTH, Declined, Locals
from scadlens.evaluate.compiler.expressions import Expressions
from scadlens.evaluate.compiler.extent import Tables, is_inlined
from scadlens.evaluate.compiler.python import Expr
from scadlens.evaluate.compiler.unit import KnownModule, Surroundings
from scadlens.evaluate.context import is_special
from scadlens.evaluate.costs import STEPS_PER_COMPILED_MODULE
from scadlens.evaluate.dialect import dialect_of
from scadlens.program.scope_table import Instantiation, ScopeTable
from scadlens.syntax import tree
from scadlens.values.predefined import CHILDLESS_MODULES, CONTROL_MODULES, builtin_module_names

_NONE, _SHAPE = py.constant(None), py.name("shape")


class Statements:
    """Mirrors the interpreter's part of the same name. A statement gives its shape, or None."""

    def __init__(
        self, expressions: Expressions, surroundings: Surroundings, tables: Tables
    ) -> None:
        self._expressions = expressions
        self._out = expressions.out
        self._tables = tables
        self._modules = dict(surroundings.modules)
        self._target = self._out.assumptions.target
        self._assigns_at_call = dialect_of(self._target).assigns_children_at_call

    def block(self, block: tree.Block, names: Locals, shapes: Expr) -> None:
        """Appends to the Python list `shapes`."""
        table = self._tables(block)
        names = self._open_scope(block, table, names)
        for statement in table.instantiations:
            marks = table.modifiers.get(statement)
            shape = py.call("marked", _SHAPE, py.constant(marks)) if marks else _SHAPE
            # As a branch, since any statement before it may stop the run.
            with self._out.branch() as body:
                made = py.assigned(_SHAPE, self._or_interpreted(statement, names))
                self._out.emit(py.if_(py.is_set(made), [py.append(shapes, shape)]))
            self._out.body += body
        if table.functions:
            definitions = py.attribute(names.scope, "definitions")
            self._out.emit(py.do(py.call(py.attribute(definitions, "release"))))

    def _inner_block(
        self, block: tree.Block, names: Locals, shapes: Expr, is_branch: bool = False
    ) -> None:
        out = self._out
        if is_inlined(block, self._tables(block), is_branch):
            self.block(block, names, shapes)
        else:
            made = py.call("run_block", out.held(block), names.scope, *_context(names))
            out.emit(py.do(py.call(py.attribute(shapes, "extend"), made)))

    def _shapes_of(self, block: tree.Block, names: Locals, is_branch: bool = False) -> Expr:
        shapes = self._out.stored(py.list_of())
        self._inner_block(block, names, shapes, is_branch)
        return shapes

    def _open_scope(self, block: tree.Block, table: ScopeTable, names: Locals) -> Locals:
        out = self._out
        if not table.needs_scope:
            return names
        out.spend_steps(*table.variables.values())
        definitions = out.definitions_of(block)
        if table.functions:  # Their closures belong to one run of the block.
            definitions = py.call("Definitions", py.attribute(definitions, "table"))
        variables = out.stored(py.merged(None, {}))
        scope = out.stored(py.call("Scope", variables, names.scope, definitions))
        names = names._replace(scope=scope)
        if any(map(is_special, table.variables)):
            # No callee keeps what it is handed, so one copy will do for all the assignments.
            names = names._replace(specials=out.stored(py.merged(names.specials, {})))
        for name, assignment in table.variables.items():
            assert isinstance(assignment, tree.Assignment)
            value = self._value_or_interpreted(assignment.value, names)
            place = names.specials if is_special(name) else variables
            out.emit(py.assign_item(place, py.constant(name), value))
            if not is_special(name):
                level = self._expressions.invariants.level_of(assignment.value, names)
                names = names.with_variables({name: value}, level).mirroring(scope)
        return names

    def _value_or_interpreted(self, node: tree.Expression, names: Locals) -> Expr:
        try:
            with self._out.attempt():
                return self._expressions.atom(node, names)
        except Declined:
            return self._out.stored(self._interpreted("evaluate", node, names))

    def _or_interpreted(self, node: Instantiation, names: Locals) -> Expr:
        try:
            with self._out.attempt():
                return self.statement(node, names)
        except Declined:
            return self._interpreted("instantiate", node, names)

    def _interpreted(self, how: str, node: tree.Node, names: Locals) -> Expr:
        return py.call(how, self._out.held(node), names.scope, py.call("Context", *_context(names)))

    def statement(self, node: Instantiation, names: Locals) -> Expr:
        """The caller must use the result before it emits anything else."""
        out = self._out
        out.note_run_of(node, names)
        if isinstance(node, tree.If):
            out.spend_steps(node)
            return self._if(node, names)
        name = node.callee.name
        out.spend_steps(node, extra=STEPS_PER_COMPILED_MODULE - 1)
        if name in self._modules:
            return self._user_module(node, self._modules[name], names)
        match name:
            case "for" | "intersection_for" if node.arguments:
                shapes = out.stored(py.list_of())
                self._turns(node, 0, names, shapes)
                return out.operation("loop_shape", node, names, shapes)
            case "let":
                inner = self._in_scope(self._expressions.bind(node.arguments, names))
                return out.operation("group", node, names, self._shapes_of(node.body, inner))
            case "echo" | "assert":
                self._expressions.calls.perform(node, name, names)
                shapes = self._shapes_of(node.body, names)
                return py.choice(shapes, out.operation("group", node, names, shapes), _NONE)
            case "children" if tree.labels_of(node.arguments) in ((), (None,)):
                given = [self._expressions.atom(each.value, names) for each in node.arguments]
                choice = given[0] if given else _NONE
                return py.call("children", out.held(node), choice, names.scope, *_context(names))
        if name in CONTROL_MODULES or name not in builtin_module_names(self._target):
            raise Declined
        return self._geometry_module(node, names)

    def _if(self, node: tree.If, names: Locals) -> Expr:
        out, result, branches = self._out, self._out.temporary(), []
        holds = out.named(self._expressions.atom(node.condition, names))
        if out.is_watched:
            report = py.do(out.operation("tested_list", node.condition, names, holds))
            out.emit(py.if_(py.has_type(holds, "tuple"), [report]))
        for block in (node.then, node.otherwise):
            with out.branch() as body:
                shapes = block and self._shapes_of(block, names, is_branch=True)
                shape = out.operation("group", node, names, shapes) if shapes else _NONE
                out.emit(py.assign(result, shape))
            branches.append(body)
        skip = py.assign(result, py.call("skipped", out.held(node), holds))
        out.emit(py.if_(py.has_type(holds, "Unknown"), [skip], [py.if_(holds, *branches)]))
        return result

    def _turns(self, node: tree.ModuleCall, level: int, names: Locals, shapes: Expr) -> None:
        if level == len(node.arguments):
            self._inner_block(node.body, names, shapes)
            return
        source = self._expressions.value(node.arguments[level].value, names)
        items = self._out.operation("loop_items", node, names, py.constant(level), source, shapes)
        self.loop(node, level, items, names, shapes)

    def loop(
        self, node: tree.ModuleCall, level: int, items: Expr, names: Locals, shapes: Expr
    ) -> None:
        out, binding, variable = self._out, node.arguments[level], self._out.temporary()
        if type(binding.value) is tree.Range:
            out.numbers.add(variable)
        names = names._replace(level=names.level + 1)
        with out.turn() as body:
            out.spend_steps()
            if label := binding.label:
                names = self._expressions.assign(names, label.name, variable, names.level)
                names = out.in_turn(node, {label: variable}, names)
            self._turns(node, level + 1, self._in_scope(names), shapes)
        out.emit(py.for_(variable, items, body))

    def _in_scope(self, names: Locals) -> Locals:
        """With a real scope for the variables that have just been bound."""
        scope = self._out.stored(py.call("Scope", py.merged(None, names.variables), names.scope))
        return names.mirroring(scope)

    def _geometry_module(self, node: tree.ModuleCall, names: Locals) -> Expr:
        out, plan = self._out, plan_builtin(node, self._target)
        values = self._expressions.calls.arguments(plan, names)
        given = out.stored(py.tuple_of(values))
        if node.callee.name not in dialect_of(self._target).ignore_arguments:
            out.cover(node.callee)
        is_sampled = py.constant(out.samples(node.callee))
        out.emit(py.do(out.operation("take_arguments", node, names, given, is_sampled)))
        children = py.tuple_of([])
        if node.callee.name not in CHILDLESS_MODULES:
            specials = {name: values[slot] for name, slot in plan.specials}
            table = self._tables(node.body)
            may_assign = not table.is_plain or table.assigns_any(specials)
            if specials and self._assigns_at_call and may_assign:
                raise Declined
            children = self._shapes_of(node.body, out.with_specials(names, specials))
        return out.operation("builtin_shape", node, names, names.specials, given, children)

    def _user_module(self, node: tree.ModuleCall, known: KnownModule, names: Locals) -> Expr:
        out, children = self._out, self._tables(node.body)
        plan = known.parameters and plan_call(node, known.parameters, self._target)
        is_opened = not children.is_plain or (self._assigns_at_call and children.needs_scope)
        if not plan or not plan.is_simple or is_opened:
            raise Declined
        call, home = out.module_call(node)
        specials = names.specials
        if known.home == "used":
            entered = out.stored(py.call("enter_file", home, specials, DEPTH))
            home, specials = (py.item(entered, py.constant(part)) for part in (0, 1))
        elif known.home == "local":
            found = py.call("find_module", py.constant(node.callee.name), names.scope)
            home = py.item(found, py.constant(1))
        names = names._replace(specials=out.stored(py.call(py.attribute(call, "enter"), specials)))
        values = py.tuple_of(self._expressions.calls.arguments(plan, names))
        return py.call(py.attribute(call, "run"), values, names.scope, home, *_context(names))


def _context(names: Locals) -> list[Expr]:
    return [names.specials, names.stack, DEPTH]
