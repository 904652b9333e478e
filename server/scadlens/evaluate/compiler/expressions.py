"""Translates expressions. Each gives a Python expression, after emitting what must come first."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence

from scadlens.evaluate.compiler import python as py
from scadlens.evaluate.compiler.emitter import Declined, Locals
from scadlens.evaluate.compiler.operations import Operations
from scadlens.evaluate.compiler.python import Expr
from scadlens.evaluate.compiler.unit import (
    Assumptions,
    callee_name,
    has_plain_arguments,
    keyword_for,
)
from scadlens.evaluate.machine import Detail
from scadlens.evaluate.scope import literal_value
from scadlens.syntax import tree
from scadlens.values.functions import builtin_functions
from scadlens.values.model import Range, Undef

# For each of these tests, the types that settle it without a call.
_TESTED_TYPES = {"is_undef": Undef, "is_list": tuple, "is_string": str, "is_bool": bool}
_KNOWN_TYPES = (float, bool, str, tuple, Range, Undef)


class Expressions(Operations):
    def __init__(self, assumptions: Assumptions) -> None:
        super().__init__(assumptions)
        # A function literal copies the variables that it uses, so it cannot use these: it would
        # have to see values that they get later.
        self.unsettled: frozenset[str] = frozenset()
        # Whether the variables around the unit may change after it is linked.
        self.surroundings_change = False

    @abstractmethod
    def gather(self, node: tree.Expression, names: Locals, gathered: Expr) -> None: ...

    def atom(self, node: tree.Expression, names: Locals) -> Expr:
        return self.stored(self.value(node, names))

    def value(self, node: tree.Expression, names: Locals) -> Expr:
        """The caller must use the result before it emits anything else."""
        expression = self._translate(node, names)
        if self.records_values and type(node) is not tree.Constant:
            expression = self.stored(expression)
            self.record(node, expression)
        return expression

    def _translate(self, node: tree.Expression, names: Locals) -> Expr:
        known = None if self.records_values and type(node) is tree.List else literal_value(node)
        if known is not None:
            return self.literal(known)
        match node:
            case tree.HexName():
                raise Declined
            case tree.Name():
                return self._variable(node, names, "variable")
            case tree.Call():
                return self._call(node, names)
            case tree.Logical():
                return py.choice(self._logical(node, names), py.constant(True), py.constant(False))
            case tree.Unary(operator="!"):
                return py.negation(self.test(node.operand, names))
            case tree.Binary() | tree.Unary():
                return self.operation(node, names)
            case tree.Index() | tree.Member():
                return self.element(node, names)
            case tree.Group():
                return self.value(node.inner, names)
            case tree.Conditional():
                return self._conditional(node, names)
            case tree.Comprehension():
                gathered = self.stored(py.empty_list())
                for element in node.elements:
                    self.gather(element, names, gathered)
                return py.call("tuple", gathered)
            case tree.List():
                return py.tuple_of([self.atom(element, names) for element in node.elements])
            case tree.Range():
                return py.call("make_range", self.held(node), *self.bounds(node, names))
            case tree.Let():
                return self.value(node.body, self.bind(node.bindings, names))
            case tree.Effect():
                self.perform(node, names)
                if node.body is None:
                    return py.call("no_result", self.held(node))
                return self.value(node.body, names)
            case tree.FunctionLiteral():
                return self._closure(node, names)
        raise Declined

    def bounds(self, node: tree.Range, names: Locals) -> list[Expr]:
        parts = (node.first, node.step, node.last)
        return [self.atom(part, names) if part else py.constant(None) for part in parts]

    def test(self, node: tree.Expression, names: Locals) -> Expr:
        """Like `value`, where only the truth of it matters."""
        inner = tree.ungrouped(node)
        if type(inner) is tree.Logical and not self.records_values:
            return self._logical(inner, names)
        return self.value(node, names)

    def _logical(self, node: tree.Logical, names: Locals) -> Expr:
        left = self.test(node.left, names)
        with self.block() as preparation:
            right = self.test(node.right, names)
        if not preparation:
            return (py.all_of if node.operator == "&&" else py.any_of)([left, right])
        result = self.temporary()
        self.emit(py.assign(result, left))
        goes_on = result if node.operator == "&&" else py.negation(result)
        self.emit(py.if_(goes_on, [*preparation, py.assign(result, right)]))
        return result

    def _conditional(self, node: tree.Conditional, names: Locals) -> Expr:
        test, result, branches = self.test(node.condition, names), self.temporary(), []
        for branch in (node.then, node.otherwise):
            with self.block() as body:
                self.emit(py.assign(result, self.value(branch, names)))
            branches.append(body)
        self.emit(py.if_(test, *branches))
        return result

    def _variable(self, node: tree.Name, names: Locals, look_up: str) -> Expr:
        held = names.get(node.name)
        if held is not None and held not in self.maybe_unset:
            return held
        now = py.call(look_up, self.held(node), py.name("scope"))
        if held is None and (node.name[0] == "$" or self.surroundings_change):
            return now
        held = held or self.linked(node.name)
        return py.choice(py.operation(held, "is", py.constant(None)), now, held)

    def linked(self, variable: str) -> Expr:
        """A variable around the unit as it is when the unit is linked, or None."""
        self.variables[f"v:{variable}"] = variable
        return py.name(f"v:{variable}")

    def bind(self, bindings: Sequence[tree.Argument], names: Locals) -> Locals:
        names, unsettled, unbound = dict(names), self.unsettled, set(labels_of(bindings))
        for binding in bindings:
            self.unsettled = unsettled | unbound
            value = self.atom(binding.value, names)
            if binding.label and binding.label.name in unbound:
                names[binding.label.name] = value
                unbound.remove(binding.label.name)
        self.unsettled = unsettled
        return names

    def perform(self, node: tree.Effect, names: Locals) -> None:
        arguments, site = node.arguments, self.held(node)
        if node.keyword == "echo" or not self._has_idle_message(arguments):
            values = [self.atom(argument.value, names) for argument in arguments]
            action = "echo" if node.keyword == "echo" else "check"
            self.emit(py.do(py.call(action, site, py.tuple_of(values))))
            return
        condition = self.named(self.atom(arguments[0].value, names))
        with self.block() as failing:
            message = [self.atom(argument.value, names) for argument in arguments[1:]]
            self.emit(py.do(py.call("check", site, py.tuple_of([condition, *message]))))
        self.emit(py.if_(py.operation(condition, "is not", py.constant(True)), failing))

    def _has_idle_message(self, arguments: Sequence[tree.Argument]) -> bool:
        """Whether an `assert` has a message that need not be made unless it fails."""
        if not arguments or any(argument.label for argument in arguments):
            return False
        return not any(
            type(part) is tree.Effect
            or (type(part) is tree.Call and callee_name(part) not in self.assumptions.builtins)
            for argument in arguments[1:]
            for part in argument.walk()
        )

    def _closure(self, node: tree.FunctionLiteral, names: Locals) -> Expr:
        used = {part.name for part in node.walk() if isinstance(part, tree.Name)}
        if used & self.unsettled:
            raise Declined
        captured = tuple(sorted(used & names.keys()))
        values = py.tuple_of([names[name] for name in captured])
        return py.call("close", self.held(node), py.constant(captured), values, py.name("scope"))

    def _call(self, node: tree.Call, names: Locals) -> Expr:
        name = callee_name(node)
        if name in self.assumptions.builtins and name not in names:
            return self._builtin_call(node, name, names)
        site = f"c{len(self.sites)}"
        self.sites[site] = node
        callee: Expr = py.name(f"{site}!")
        if name is None or name in names:
            held = self.atom(node.callee, names) if name is None else names[name]
            callee = self.stored(py.call(py.attribute(py.name(site), "through"), held))
        values = [self.atom(argument.value, names) for argument in node.arguments]
        if not has_plain_arguments(node):
            return py.call(callee, *values)
        pairs = list(zip(node.arguments, values, strict=True))
        named = {keyword_for(a.label.name): value for a, value in pairs if a.label}
        return py.call(callee, *values[: len(values) - len(named)], named=named)

    def _builtin_call(self, node: tree.Call, name: str, names: Locals) -> Expr:
        values = [
            self._builtin_argument(name, argument.value, names) for argument in node.arguments
        ]
        self.builtins[f"b:{name}"] = name
        entry = py.name(f"b:{name}")
        general = py.call("call_builtin", self.held(node), entry, *values)
        if name in _TESTED_TYPES and len(values) == 1:
            answers = {kind: kind is _TESTED_TYPES[name] for kind in _KNOWN_TYPES}
            shortcut = py.call(py.attribute(self.held(answers), "get"), py.call("type", values[0]))
            return self.unless(shortcut, py.constant(None), general)
        if name == "is_num" and len(values) == 1:
            is_real = py.operation(values[0], "==", values[0])
            other = py.call(f"b:{name}!", values[0])
            return py.choice(py.has_type(values[0], "float"), is_real, other)
        if name == "len" and len(values) == 1:
            length = py.operation(py.call("len", values[0]), "+", py.constant(0.0))
            return py.choice(py.has_type(values[0], "tuple"), length, general)
        function = builtin_functions(self.assumptions.target).get(name)
        is_plain = function is not None and function.least <= len(values) <= function.most
        if not is_plain or self.assumptions.detail > Detail.FAILURES:
            return general
        return self.unless(py.call(f"b:{name}!", *values), py.name("FAILED"), general)

    def _builtin_argument(self, function: str, node: tree.Expression, names: Locals) -> Expr:
        variable = tree.ungrouped(node)
        if function != "is_undef" or type(variable) is not tree.Name:
            return self.atom(node, names)
        value = self.stored(self._variable(variable, names, "probe"))
        self.record(variable, value)
        return value


def labels_of(bindings: Sequence[tree.Argument]) -> list[str]:
    """The names bound, each once. Declines a `$` name, which would have to be unbound again."""
    labels = list(dict.fromkeys(binding.label.name for binding in bindings if binding.label))
    if any(label[0] == "$" for label in labels):
        raise Declined
    return labels
