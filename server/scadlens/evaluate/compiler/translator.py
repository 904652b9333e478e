"""Translates whole functions and loops."""

from __future__ import annotations

import ast

from scadlens.evaluate.compiler import python as py
from scadlens.evaluate.compiler.emitter import Declined, Locals
from scadlens.evaluate.compiler.expressions import Expressions, labels_of
from scadlens.evaluate.compiler.python import Expr
from scadlens.evaluate.compiler.unit import (
    Assumptions,
    Unit,
    callee_name,
    fits,
    keyword_for,
    python_defaults,
    tail_calls,
)
from scadlens.evaluate.dialect import MOST_TURNS, dialect_of
from scadlens.evaluate.scope import FunctionNode, Signature, signature_of
from scadlens.syntax import tree

# Python's compiler recurses over the tree that it is given.
_DEEPEST_TREE = 150


def translate(node: tree.Node, level: int, assumptions: Assumptions) -> Unit | None:
    """Code for a function, a C-style `for` that is under way, or a `for` from one binding on.

    A function takes its parameters, a C-style `for` the list so far, and a `for` the values that
    are left and the list so far. None means that the interpreter has to do it.
    """
    translator = _Translator(assumptions)
    try:
        if _is_too_deep(node):
            return None
        if isinstance(node, tree.For):
            return translator.rest_of_loop(node, level)
        if isinstance(node, tree.SteppedFor):
            return translator.rest_of_stepped_loop(node)
        assert isinstance(node, FunctionNode)
        return translator.function(node)
    except (Declined, SyntaxError):  # Python takes only twenty nested loops
        return None


def _is_too_deep(node: tree.Node) -> bool:
    generation = [node]
    for _ in range(_DEEPEST_TREE):
        generation = [child for parent in generation for child in parent.children()]
        if not generation:
            return False
    return True


class _Translator(Expressions):
    def __init__(self, assumptions: Assumptions) -> None:
        super().__init__(assumptions)
        self._calls_itself = False

    def function(self, node: FunctionNode) -> Unit:
        signature = signature_of(node)
        has_effects = any(type(part) is tree.Effect for p in node.parameters for part in p.walk())
        if signature.has_special or has_effects or len(set(signature.names)) < len(signature.names):
            raise Declined
        self.surroundings_change = type(node) is tree.FunctionLiteral
        parameters = {name: py.name(keyword_for(name)) for name in signature.names}
        with self.block() as body:
            self.spend_step()
            for name, default in signature.computed_defaults.items():
                with self.block() as fill_in:
                    self.emit(py.assign(parameters[name], self.value(default, {})))
                self.emit(py.if_(py.operation(parameters[name], "is", py.constant(None)), fill_in))
            for parameter in node.parameters:
                self.record(parameter.target, parameters[parameter.target.name])
            self._tail(node.body, dict(parameters), signature, parameters)
        self.body = [self._turns(body)] if self._calls_itself else body
        return self.finish(list(parameters.values()))

    def _turns(self, body: py.Body) -> ast.stmt:
        turns = self.held(range(MOST_TURNS + 1))
        return py.for_(self.temporary(), turns, body, exhausted=[py.do(py.call("give_up"))])

    def _tail(
        self,
        node: tree.Expression,
        names: Locals,
        signature: Signature,
        parameters: dict[str, ast.Name],
    ) -> None:
        """Returns the node's value, or sets the parameters for the next turn."""
        if self.records_values:
            if not any(self._is_own(call, names) for call in tail_calls(node)):
                self.emit(py.return_(self.value(node, names)))
                return
            self.emit(py.do(py.call("pass_through", self.held(node))))
        match node:
            case tree.Conditional():
                test, branches = self.test(node.condition, names), []
                for branch in (node.then, node.otherwise):
                    with self.block() as body:
                        self._tail(branch, names, signature, parameters)
                    branches.append(body)
                self.emit(py.if_(test, *branches))
            case tree.Group():
                self._tail(node.inner, names, signature, parameters)
            case tree.Let():
                self._tail(node.body, self.bind(node.bindings, names), signature, parameters)
            case tree.Effect() if node.body is not None:
                self.perform(node, names)
                self._tail(node.body, names, signature, parameters)
            case tree.Call() if self._is_own(node, names):
                if not fits(node, signature.names):
                    raise Declined
                self._calls_itself = True
                given = {
                    a.label.name if a.label else signature.names[i]: self.atom(a.value, names)
                    for i, a in enumerate(node.arguments)
                }
                defaults = zip(signature.names, python_defaults(signature), strict=True)
                values = [given.get(name) or self.held(default) for name, default in defaults]
                self.emit(py.assign_all(list(parameters.values()), values))
            case _:
                self.emit(py.return_(self.value(node, names)))

    def _is_own(self, call: tree.Call, names: Locals) -> bool:
        name = callee_name(call)
        return name in self.assumptions.own_names and name not in names

    def rest_of_loop(self, node: tree.For, level: int) -> Unit:
        items, gathered = py.name("items"), py.name("gathered")
        self._loop(node, level, items, {}, gathered)
        return self.finish([items, gathered])

    def rest_of_stepped_loop(self, node: tree.SteppedFor) -> Unit:
        gathered = py.name("gathered")
        names = {label: self.linked(label) for label in labels_of(node.bindings + node.updates)}
        self._stepped_loop(node, names, gathered)
        return self.finish([gathered])

    def gather(self, node: tree.Expression, names: Locals, gathered: Expr) -> None:
        match node:
            case tree.For():
                self._loops_from(node, 0, names, gathered)
            case tree.SteppedFor():
                self._stepped_loop(node, self.bind(node.bindings, names), gathered)
            case tree.Filter():
                test, branches = self.test(node.condition, names), []
                for branch in filter(None, (node.then, node.otherwise)):
                    with self.block() as body:
                        self.gather(branch, names, gathered)
                    branches.append(body)
                self.emit(py.if_(test, *branches))
            case tree.LetEach():
                self.gather(node.body, self.bind(node.bindings, names), gathered)
            case tree.Each(body=tree.Generator()):
                collections, collection = self.stored(py.empty_list()), self.temporary()
                self.gather(node.body, names, collections)
                spread = py.do(py.call("spread", self.held(node), collection, gathered))
                self.emit(py.for_(collection, collections, [spread]))
            case tree.Each():
                whole = self.value(node.body, names)
                self.emit(py.do(py.call("spread", self.held(node), whole, gathered)))
            case _:
                self.emit(py.do(py.call(py.attribute(gathered, "append"), self.value(node, names))))

    def _loops_from(self, node: tree.For, level: int, names: Locals, gathered: Expr) -> None:
        if level == len(node.bindings):
            self.gather(node.body, names, gathered)
        else:
            source = node.bindings[level].value
            if type(source) is tree.Range and not self.records_values:
                items = py.call(
                    "walk_range", self.held(source), *self.bounds(source, names), gathered
                )
            else:
                items = py.call("walk", self.held(source), self.value(source, names), gathered)
            self._loop(node, level, items, names, gathered)

    def _loop(self, node: tree.For, level: int, items: Expr, names: Locals, gathered: Expr) -> None:
        binding, variable, unsettled = node.bindings[level], self.temporary(), self.unsettled
        [label] = labels_of([binding]) or [""]
        if type(binding.value) is tree.Range:
            self.numbers.add(variable)
        if dialect_of(self.assumptions.target).shares_loop_scope:
            self.unsettled |= {label}
        with self.block() as body:
            self.record(binding.label or binding, variable)
            self._loops_from(node, level + 1, {**names, label: variable}, gathered)
        self.unsettled = unsettled
        self.emit(py.for_(variable, items, body))

    def _stepped_loop(self, node: tree.SteppedFor, names: Locals, gathered: Expr) -> None:
        counters, updated = labels_of(node.bindings), labels_of(node.updates)
        variables = {label: self.temporary() for label in counters + updated}
        self.maybe_unset.update(variables[label] for label in updated if label not in counters)
        starts = [names.get(label, py.constant(None)) for label in variables]
        self.emit(py.assign_all(list(variables.values()), starts))
        names = {**names, **variables}
        with self.block() as body:
            self.spend_step()
            for label in filter(None, (binding.label for binding in node.bindings)):
                self.record(label, variables[label.name])
            self.emit(py.if_(py.negation(self.test(node.condition, names)), [py.break_()]))
            self.gather(node.body, names, gathered)
            after = self.bind(node.updates, names)
            self.emit(py.assign_all([variables[k] for k in updated], [after[k] for k in updated]))
        self.emit(self._turns(body))
