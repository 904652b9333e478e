"""Translates whole functions and loops, and statements."""

from __future__ import annotations

from scadlens.evaluate.call_plans import plan_call
from scadlens.evaluate.compiler import python as py
from scadlens.evaluate.compiler.comprehensions import at_most_so_many_turns
from scadlens.evaluate.compiler.emitter import (
    DEPTH,
    SCOPE,
    SPECIALS,
    STACK,
    Declined,
    Emitter,
    Locals,
)
from scadlens.evaluate.compiler.expressions import Expressions
from scadlens.evaluate.compiler.extent import Tables
from scadlens.evaluate.compiler.statements import Statements
from scadlens.evaluate.compiler.unit import Assumptions, Unit, tail_calls
from scadlens.evaluate.context import is_special
from scadlens.evaluate.dialect import dialect_of
from scadlens.evaluate.scope import FunctionNode, signature_of
from scadlens.program.scope_table import Instantiation
from scadlens.syntax import tree
from scadlens.values.value import UNDEF, Value

# Python's compiler recurses over the tree that it is given.
_DEEPEST_TREE = 150
_ITEMS, _BUILT, _FIRST_STACK = py.name("items"), py.name("built"), py.name("first_stack")


def translate(node: tree.Node, level: int, assumptions: Assumptions) -> Unit | None:
    """Code for a function, a C-style `for` that is under way, or a `for` from one binding on.

    A function takes its parameters, a C-style `for` the list so far, and a `for` the values that
    are left and the list so far. None means that the interpreter has to do it.
    """
    out = Emitter(assumptions)
    expressions = Expressions(out)
    try:
        if _is_too_deep(node):
            return None
        if isinstance(node, tree.For):
            expressions.comprehensions.loop(node, level, _ITEMS, Locals(), _BUILT)
            return out.finish([_ITEMS, _BUILT])
        if isinstance(node, tree.SteppedFor):
            labels = filter(None, tree.labels_of(node.bindings + node.updates))
            names = Locals({label: out.linked(label) for label in labels})
            expressions.comprehensions.stepped_loop(node, names, _BUILT)
            return out.finish([_BUILT])
        assert isinstance(node, FunctionNode)
        return _Function(node, expressions).translate()
    except (Declined, SyntaxError):  # Python takes only twenty nested loops
        return None


def translate_statement(
    node: tree.Block | Instantiation, level: int | None, assumptions: Assumptions, tables: Tables
) -> Unit | None:
    """Code that takes the scope, and gives a block's shapes or a statement's one.

    A loop from one `level` on also takes the values that are left and the shapes so far.
    """
    assert assumptions.surroundings is not None
    out = Emitter(assumptions)
    statements = Statements(Expressions(out), assumptions.surroundings, tables)
    if _is_too_deep(node):
        return None
    try:
        with out.branch() as body:
            if isinstance(node, tree.Block):
                result = out.stored(py.list_of())
                statements.block(node, Locals(), result)
            elif isinstance(node, tree.ModuleCall) and level is not None:
                result = _BUILT
                statements.loop(node, level, _ITEMS, Locals(), result)
            else:
                result = statements.statement(node, Locals())
            out.emit(py.return_(result))
        out.note("names_read", "update", py.name("reads"))
        out.body += body
        return out.finish([SCOPE] if level is None else [SCOPE, _ITEMS, _BUILT])
    except (Declined, SyntaxError):
        return None


def _is_too_deep(node: tree.Node) -> bool:
    generation = [node]
    for _ in range(_DEEPEST_TREE):
        generation = [child for parent in generation for child in parent.children()]
        if not generation:
            return False
    return True


class _Function:
    """A function's defaults and its body, in which a last call of itself becomes a loop."""

    def __init__(self, node: FunctionNode, expressions: Expressions) -> None:
        self._node = node
        self._expressions = expressions
        self._out = expressions.out
        self._signature = signature_of(node)
        # The colon keeps a parameter apart from every other Python name.
        self._parameters = {name: py.name(f"p:{name}") for name in self._signature.parameters.names}
        self._calls_itself = False

    def translate(self) -> Unit:
        out, node = self._out, self._node
        if any(map(is_special, self._parameters)) or len(self._parameters) < len(node.parameters):
            raise Declined
        with out.branch() as body:
            out.spend_steps(node.body)
            for parameter, literal in zip(node.parameters, self._signature.defaults, strict=True):
                self._fill_in(parameter, literal)
            self._tail(node.body, Locals(self._parameters))
        if self._calls_itself:
            body = [py.assign(_FIRST_STACK, STACK), at_most_so_many_turns(out, body, "tail calls")]
        is_too_deep = py.operation(DEPTH, ">", py.name("deepest"))
        out.emit(py.if_(is_too_deep, [py.do(py.call("give_up", py.constant("depth")))]))
        unknown = py.return_(py.attribute(py.name("undecided"), "unknown"))
        out.emit(py.try_(body, "Undecided", "undecided", unknown))
        return out.finish(list(self._parameters.values()))

    def _fill_in(self, parameter: tree.Parameter, literal: Value | None) -> None:
        out, held, default = self._out, self._parameters[parameter.target.name], parameter.default
        is_always_evaluated = dialect_of(out.assumptions.target).binds_arguments_one_by_one
        value = None
        if literal is UNDEF and out.is_watched:
            value = py.call("omitted", out.held(parameter), STACK)
        elif literal is not None:
            value = out.literal(literal)
        elif default and is_always_evaluated and type(default) is not tree.Name:
            value = self._expressions.atom(default, Locals())
        with out.branch() as fill_in:
            if value is None:
                assert default is not None
                value = self._expressions.value(default, Locals())
            out.emit(py.assign(held, value))
        out.emit(py.if_(py.operation(held, "is", py.constant(None)), fill_in))
        out.sample(parameter.target, held, Locals())

    def _tail(self, node: tree.Expression, names: Locals) -> None:
        """Returns the node's value, or sets the parameters for the next turn."""
        out, expressions = self._out, self._expressions
        if out.samples(node):
            if not any(self._is_own(call, names) for call in tail_calls(node)):
                out.emit(py.return_(expressions.value(node, names)))
                return
            out.emit(py.do(py.call("pass_through", out.held(node))))
        out.cover(node)
        match node:
            case tree.Conditional():
                test, branches = expressions.test(node.condition, names), []
                for branch in (node.then, node.otherwise):
                    with out.branch() as body:
                        self._tail(branch, names)
                    branches.append(body)
                out.emit(py.if_(test, *branches))
            case tree.Group():
                self._tail(node.inner, names)
            case tree.Let():
                self._tail(node.body, expressions.bind(node.bindings, names))
            case tree.Effect() if node.body is not None:
                expressions.calls.perform(node, node.keyword, names)
                self._tail(node.body, names)
            case tree.Call() if self._is_own(node, names):
                self._next_turn(node, names)
            case _:
                out.emit(py.return_(expressions.value(node, names)))

    def _is_own(self, call: tree.Call, names: Locals) -> bool:
        known = self._expressions.calls.known_callee(call, names)
        return known is not None and known.is_own

    def _next_turn(self, call: tree.Call, names: Locals) -> None:
        plan = plan_call(call, self._signature.parameters, self._out.assumptions.target)
        if not plan.is_simple:
            raise Declined
        self._calls_itself = True
        specials, stack, values = self._expressions.calls.enter(call, plan, names, _FIRST_STACK)
        pairs = zip(
            [SPECIALS, STACK, *self._parameters.values()], [specials, stack, *values], strict=True
        )
        changed = {target: value for target, value in pairs if target is not value}
        self._out.emit(py.assign_all(list(changed), list(changed.values())))
