"""Follows a program's statements, to learn what each name holds and which code is reached."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from scadlens.yasl import tree
from scadlens.yasl.expressions import ExpressionFolder, Steps
from scadlens.yasl.heap import Heap
from scadlens.yasl.patterns import arm_fits, variables_of
from scadlens.yasl.values import Unknown, Value, truth_of

_HOPEFUL_PASSES = 3


def fold_program(program: tree.Block) -> Folder:
    """Folds again until nothing that a pass relied on is found to change further down."""
    reassigned: set[tree.Declaration] = set()
    exposed: set[tree.Node] = set()
    for _ in range(_HOPEFUL_PASSES):
        folder = Folder(Heap(program, exposed.__contains__), reassigned)
        folder.fold(program)
        if folder.scopes.reassigned <= reassigned and not folder.heap.trusted_wrongly:
            return folder
        reassigned = folder.scopes.reassigned
        exposed |= folder.heap.exposed_sites
    folder = Folder(Heap(program, lambda site: True), reassigned)
    folder.fold(program)
    return folder


class Folder(ExpressionFolder):
    def __init__(self, heap: Heap, reassigned: Collection[tree.Declaration]) -> None:
        super().__init__(heap, reassigned)
        self.declared_or_echoed: list[tree.Expression] = []
        self._most_variables_at_break = 0

    def fold_block(self, node: tree.Block) -> Steps[None]:
        with self.scopes.inner():
            yield from self._each(node.statements)

    def fold_assignment(self, node: tree.Assignment) -> Steps[None]:
        values = yield from self._each(node.values)
        if len(values) > len(node.targets):
            self.heap.expose(*values)
            self._stack_spoiled_by = "an assignment with more values than names"
        missing = Unknown("calls are not run") if _may_be_several(node.values) else None
        for index, target in enumerate(node.targets):
            value = values[index] if index < len(values) else missing
            if isinstance(target, tree.Declaration):
                self._declare(target, value)
                for source in node.values[index : index + 1]:
                    self.declared_or_echoed.append(source)
                    if isinstance(source, tree.Function):
                        self.calls.note_name(target, source)
                continue
            if isinstance(target, tree.Index):
                yield from self._each([target.subject, target.key])
            else:
                self.values[target] = value
            self._store(target, value)

    def fold_update(self, node: tree.Update) -> Steps[None]:
        self._store(node.operation.left, (yield node.operation))

    def _store(self, target: tree.Expression, value: Value) -> None:
        self.heap.expose(value)
        if isinstance(target, tree.Name):
            self.scopes.note_assignment(target.name)
        elif isinstance(target, tree.Index):
            self.heap.expose(self.values.get(target.subject), self.values.get(target.key))

    def fold_definition(self, node: tree.Definition) -> Steps[None]:
        self._declare(node.target, Unknown("a function has no value to show", "fn"))
        self.calls.note_name(node.target, node.function)
        yield node.function

    def fold_echo(self, node: tree.Echo) -> Steps[None]:
        yield from self._each(node.values)
        self.declared_or_echoed += node.values

    def fold_leave(self, node: tree.Leave) -> Steps[None]:
        self.heap.expose(*(yield from self._each(node.values)))
        if node.keyword == "break" and self._is_reached:
            self._most_variables_at_break = max(self._most_variables_at_break, len(self.scopes))
        self._is_reached = False

    def fold_assert(self, node: tree.Assert) -> Steps[None]:
        if truth_of((yield node.condition)) is False:
            self._is_reached = False

    def fold_if(self, node: tree.If) -> Steps[None]:
        some_branch_ends = False
        for condition, body in node.branches:
            some_branch_ends |= yield from self._branch(truth_of((yield condition)), body)
        if node.otherwise:
            yield node.otherwise
        self._is_reached |= some_branch_ends

    def _branch(self, is_taken: bool | None, body: tree.Block) -> Steps[bool]:
        """Whether the body may run to its end. Leaves things set for the next branch."""
        with self._only_if(is_taken is not False):
            yield body
            runs_to_its_end = self._is_reached
        self._is_reached &= not is_taken
        return runs_to_its_end

    def fold_while(self, node: tree.While) -> Steps[None]:
        with self.heap.repeating(node):
            may_run = truth_of((yield node.condition)) is not False
            with self._only_if(may_run):
                yield from self._loop_body(node.body)
            if node.step:
                with self._only_if(may_run):
                    yield node.step

    def fold_foreach(self, node: tree.ForEach) -> Steps[None]:
        with self._looping_over(node, node.variable, (yield node.source)):
            yield from self._loop_body(node.body)

    def _loop_body(self, body: tree.Block) -> Steps[None]:
        outer, self._most_variables_at_break = self._most_variables_at_break, 0
        yield body
        if self._most_variables_at_break > len(self.scopes):
            self._stack_spoiled_by = "a `break` from a loop that declares variables"
        self._most_variables_at_break = outer

    def fold_match(self, node: tree.Match) -> Steps[None]:
        subjects = yield from self._each(node.subjects)
        some_arm_ends = False
        for arm in node.arms:
            if not isinstance(arm, tree.Arm):
                yield arm
                continue
            fits = arm_fits(arm, None if _may_be_several(node.subjects) else subjects)
            with self.scopes.inner():
                for variable in variables_of(arm):
                    self.heap.expose(*subjects)
                    self._declare(variable, Unknown(f"a pattern binds `{variable.name}`"))
                with self._only_if(fits is not False):
                    allowed = truth_of((yield arm.guard)) if arm.guard else True
                is_taken = False if False in (fits, allowed) else fits and allowed
                some_arm_ends |= yield from self._branch(is_taken, arm.body)
        self._is_reached |= some_arm_ends

    def fold_broken(self, node: tree.Broken) -> None:
        for name in node.mentioned:
            self.heap.expose(self._read(name))
        for name in node.assigned:
            self.scopes.note_assignment(name)
        for declaration in node.declared:
            self._declare(declaration, Unknown(f"`{declaration.name}` has a syntax error"))


def _may_be_several(values: Sequence[tree.Expression]) -> bool:
    """A call or `...` at the end of a list of values stands for any number of them."""
    return bool(values) and isinstance(values[-1], tree.Call | tree.Rest)
