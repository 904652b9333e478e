"""Translates calls. One that is out of the ordinary is handed to the interpreter."""

from __future__ import annotations

from collections.abc import Callable

from scadlens.evaluate.call_plans import CallPlan, plan_assertion, plan_call
from scadlens.evaluate.calls import probed_name
from scadlens.evaluate.compiler import python as py
from scadlens.evaluate.compiler.emitter import DEPTH, Emitter, Locals
from scadlens.evaluate.compiler.python import Expr
from scadlens.evaluate.compiler.unit import KnownCallee
from scadlens.evaluate.context import is_special
from scadlens.syntax import tree
from scadlens.values.functions import BuiltinFunction, builtin_functions
from scadlens.values.value import UNDEF, Range, Undef

# For each of these tests, the types that settle it without a call.
_TESTED_TYPES = {"is_undef": Undef, "is_list": tuple, "is_string": str, "is_bool": bool}
_KNOWN_TYPES = (float, bool, str, tuple, Range, Undef)
_NONE, _RESULT = py.constant(None), py.name("result")
_ONE = py.constant(1.0)
# These give nan for what is not finite.
_ROUNDINGS: dict[str, Callable[[Expr], Expr]] = {
    "floor": lambda x: py.operation(x, "//", _ONE),
    "ceil": lambda x: py.negative(py.operation(py.negative(x), "//", _ONE)),
}
_DEEPER = py.operation(DEPTH, "+", py.constant(1))


class Calls:
    """The translator's part for calls, `echo` and `assert`. `atom` translates an argument."""

    def __init__(self, out: Emitter, atom: Callable[[tree.Expression, Locals], Expr]) -> None:
        self._out = out
        self._atom = atom
        self._target = out.assumptions.target
        self._known = dict(out.assumptions.functions)

    def known_callee(self, node: tree.Call, names: Locals) -> KnownCallee | None:
        name = tree.callee_name(node)
        return None if name is None or name in names.variables else self._known.get(name)

    def _is_builtin(self, name: str, names: Locals) -> bool:
        return name in self._out.assumptions.builtins and not names.binds(name)

    def call(self, node: tree.Call, names: Locals) -> Expr:
        name = tree.callee_name(node)
        if name is None:
            callee = self._atom(tree.ungrouped(node.callee), names)
            return self._dynamic_call(node, names, callee, by_value=True)
        if name in names.variables:
            return self._dynamic_call(node, names, names.variables[name], by_value=False)
        if self._is_builtin(name, names):
            return self._builtin_call(node, name, names)
        known = None if names.binds(name) else self._known.get(name)
        if known is None and self._out.assumptions.surroundings:
            found = py.call("find_function", py.constant(name), names.scope, names.specials)
            return self._dynamic_call(node, names, found, by_value=False)
        plan = plan_call(node, known.parameters, self._target) if known else None
        if known is None or plan is None or not plan.is_simple:
            return self._interpreted(node, names, _NONE)
        self._out.functions[f"f:{name}"] = name
        entry: Expr = py.name(f"f:{name}")
        if known.is_used:
            loaded = self._out.stored(py.call(entry, names.specials, DEPTH))
            entry, specials = (py.item(loaded, py.constant(part)) for part in (0, 1))
            names = names._replace(specials=self._out.stored(specials))
        specials, stack, values = self.enter(node, plan, names, names.stack)
        return py.call(entry, specials, stack, _DEEPER, *values)

    def enter(
        self, node: tree.Call, plan: CallPlan, names: Locals, caller: Expr
    ) -> tuple[Expr, Expr, list[Expr]]:
        """The callee's `specials`, its `stack` on top of `caller`, and its parameters' values."""
        values = self.arguments(plan, names)
        site = f"s{len(self._out.sites)}"
        self._out.sites[site] = node, plan.names
        inner = self._out.with_specials(names, {name: values[at] for name, at in plan.specials})
        given = [_NONE if slot is None else values[slot] for slot in plan.slots]
        return inner.specials, py.tuple_of([caller, py.name(site), *values]), given

    def arguments(self, plan: CallPlan, names: Locals) -> list[Expr]:
        values: list[Expr] = [_NONE] * len(plan.names)
        for step in plan.steps:
            value = self._atom(step.expression, names)
            if step.slot is not None:
                values[step.slot] = value
            if step.special is not None and step is not plan.steps[-1]:
                names = self._out.with_specials(names, {step.special: value})
        return values

    def _interpreted(self, node: tree.Call, names: Locals, callee: Expr) -> Expr:
        context = py.call("Context", names.specials, names.stack, DEPTH)
        scope = self._out.scope_for(node, names)
        return py.call("interpret_call", self._out.held(node), callee, scope, context)

    def _dynamic_call(self, node: tree.Call, names: Locals, callee: Expr, by_value: bool) -> Expr:
        """`callee` is what stands before the arguments, or what a local name turns out to be."""
        out, result = self._out, self._out.temporary()
        finder = f"d{len(out.dynamic_calls)}"
        out.dynamic_calls[finder] = node
        found = out.stored(py.call(finder, callee))
        with out.branch() as direct:
            values = [self._atom(argument.value, names) for argument in node.arguments]
            entry, site = (py.item(found, py.constant(part)) for part in (0, 1))
            stack = py.tuple_of([names.stack, site, *values])
            out.emit(py.assign(result, py.call(entry, names.specials, stack, _DEEPER, *values)))
        interpreted = self._interpreted(node, names, callee if by_value else _NONE)
        out.emit(py.if_(found, direct, [py.assign(result, interpreted)]))
        return result

    def _builtin_call(self, node: tree.Call, name: str, names: Locals) -> Expr:
        out = self._out
        if name == "is_undef" and (probed := probed_name(node)):
            value = self.variable(probed, names, "probe")
            out.cover(*node.arguments[0].value.walk())
            values = [
                out.observed(probed, value, names) if out.samples(probed) else out.stored(value)
            ]
        else:
            values = [self._atom(argument.value, names) for argument in node.arguments]
        if name == "parent_module":
            return out.operation(name, node, names, names.specials, *values)
        out.builtins[f"b:{name}"] = name
        general = out.operation("call_builtin", node, names, py.name(f"b:{name}"), *values)
        result = _RESULT
        if name in _TESTED_TYPES and len(values) == 1:
            answers = {kind: kind is _TESTED_TYPES[name] for kind in _KNOWN_TYPES}
            shortcut = py.call(py.attribute(out.held(answers), "get"), py.type_of(values[0]))
            is_settled = py.is_set(py.assigned(result, shortcut))
            return py.choice(is_settled, result, general)
        if name == "is_num" and len(values) == 1:
            is_real = py.operation(values[0], "==", values[0])
            other = py.call(f"b:{name}!", values[0])
            return py.choice(py.has_type(values[0], "float"), is_real, other)
        if name == "len" and len(values) == 1:
            length = py.operation(py.call("len", values[0]), "+", py.constant(0.0))
            return py.choice(py.has_type(values[0], "tuple"), length, general)
        function = builtin_functions(self._target)[name]
        if fast := self._on_floats(name, function, values):
            guards = [py.has_type(x, "float") for x in values if not out.is_number(x)]
            is_number = not guards
            if out.finds_problems or name in _ROUNDINGS:
                guards, fast = [*guards, py.is_finite(result, fast)], result
            chosen = py.choice(py.all_of(guards), fast, general) if guards else fast
            return out.number_if(is_number, chosen)
        if out.finds_problems or not function.least <= len(values) <= function.most:
            return general
        is_undef = py.has_type(py.assigned(result, py.call(f"b:{name}!", *values)), "Undef")
        return py.choice(is_undef, general, result)

    def _on_floats(self, name: str, function: BuiltinFunction, values: list[Expr]) -> Expr | None:
        """A shorter way to the function's value, if all its arguments are numbers."""
        if name in _ROUNDINGS and len(values) == 1:
            return _ROUNDINGS[name](values[0])
        if name in ("min", "max") and len(values) == 2:
            first, second = values
            return py.choice(
                py.operation(second, "<" if name == "min" else ">", first), second, first
            )
        is_fit = function.on_floats and len(values) == function.most
        return py.call(f"b:{name}#", *values) if is_fit else None

    def variable(self, node: tree.Name, names: Locals, look_up: str = "variable") -> Expr:
        """`look_up` is the method of `Lookup` for a variable that the code does not hold."""
        out, held = self._out, names.variables.get(node.name) or names.mirrored.get(node.name)
        if held is not None and held not in out.maybe_unset:
            return held
        now = py.call(look_up, out.held(node), names.scope, names.specials, names.stack)
        if is_special(node.name):
            out.note("specials_read", "add", py.constant(node.name))
            found = py.call(py.attribute(names.specials, "get"), py.constant(node.name))
            return py.choice(py.is_set(py.assigned(_RESULT, found)), _RESULT, now)
        held = held or out.linked(node.name)
        return held if out.is_number(held) else py.choice(py.is_set(held), held, now)

    def perform(self, node: tree.Effect | tree.ModuleCall, keyword: str, names: Locals) -> None:
        out = self._out
        if keyword == "echo":
            values = [self._atom(argument.value, names) for argument in node.arguments]
            out.emit(py.do(out.operation("echo", node, names, py.tuple_of(values))))
            return
        plan = plan_assertion(node, self._target)
        condition = out.literal(UNDEF)
        message: Expr = _NONE
        for expression, slot, _ in plan.steps:
            if slot is not None and slot == plan.slots[1]:
                message = self._message(expression, names)
            else:
                value = out.named(self._atom(expression, names))
                condition = value if slot is not None and slot == plan.slots[0] else condition
        # Only the arguments: the body has yet to run.
        head = tree.Effect(node.chunk, node.start, node.end, "assert", node.arguments, None)
        scope = out.scope_for(head, names)
        context = py.call("Context", names.specials, names.stack, DEPTH)
        check = py.call("check", out.held(node), scope, context, condition, message)
        is_open = py.operation(condition, "is not", py.constant(True))
        out.emit(py.if_(py.all_of([is_open, py.call("is_false", condition)]), [py.do(check)]))

    def _message(self, node: tree.Expression, names: Locals) -> Expr:
        """The parts of a `str()` are evaluated, but only joined if the assertion fails."""
        out = self._out
        is_join = type(node) is tree.Call and tree.callee_name(node) == "str"
        if out.samples(node) or not (is_join and self._is_builtin("str", names)):
            return self._atom(node, names)
        assert isinstance(node, tree.Call)
        out.cover(node)
        out.builtins["b:str"] = "str"
        return py.call("b:str!", *[self._atom(each.value, names) for each in node.arguments])
