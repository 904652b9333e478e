"""Runs statements. Built-in modules evaluate their arguments and children, and build nothing."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from scadlens.evaluate.events import Event, Frame, Kind
from scadlens.evaluate.expressions import Expressions
from scadlens.evaluate.scope import (
    Children,
    Definitions,
    ModuleScope,
    Scope,
    UsedFile,
    signature_of,
)
from scadlens.program.layout import Definition, Layout, Variable
from scadlens.program.program import Program
from scadlens.syntax import tree
from scadlens.syntax.document import Document
from scadlens.values import ranges
from scadlens.values.budget import Budget, LimitExceeded
from scadlens.values.model import Range, Unknown, Value
from scadlens.values.predefined import builtin_module_names

NamedValues = list[tuple[str | None, Value]]

_STEPS_PER_STATEMENT = 25
_CHILDLESS = frozenset({
    "circle", "cube", "cylinder", "import", "import_dxf", "import_off", "import_stl", "polygon",
    "polyhedron", "sphere", "square", "surface", "text",
})  # fmt: skip


class Interpreter(Expressions):
    def __init__(self, program: Program, budget: Budget) -> None:
        super().__init__(program, budget)
        self._builtin_modules = builtin_module_names(self.target)
        self.control_modules: dict[str, Callable[[tree.ModuleCall, Scope], None]] = {
            "for": self.for_module,
            "intersection_for": self.for_module,
            "let": self.let_module,
            "assign": self.assign_module,
            "echo": self.effect_module,
            "assert": self.effect_module,
            "children": self.children_module,
            "child": self.children_module,
        }
        # An unknown that kept a branch or a loop from running.
        self.skipped_for: Unknown | None = None

    def open_scope(self, layout: Layout, parent: Scope) -> Scope:
        """A block's scope with its assignments made. The caller restores `specials`."""
        if not (layout.variables or layout.functions or layout.modules or layout.is_doubtful):
            return parent
        scope = Scope({}, parent)
        scope.definitions = definitions = Definitions(layout)
        for name, statement in layout.variables.items():
            self.assign(scope, name, self.assigned_value(statement, scope))
            definitions.closures.clear()
        return scope

    def assigned_value(self, statement: Variable, scope: Scope) -> Value:
        if isinstance(statement, tree.Broken):
            return Unknown("its assignment has a syntax error")
        return self.evaluate(statement.value, scope)

    def run_block(self, block: tree.Block, outer: Scope) -> None:
        if not block.statements:
            return
        layout, specials = self.program.block_layout(block), self.specials
        scope = self.open_scope(layout, outer)
        for statement in layout.instantiations:
            self.instantiate(statement, scope)
        self.specials = specials

    def instantiate(self, node: tree.ModuleCall | tree.If, scope: Scope) -> None:
        self.budget.spend(_STEPS_PER_STATEMENT)
        frame, specials = self.frame, self.specials
        try:
            if type(node) is tree.ModuleCall:
                self.call_module(node, scope)
            elif type(node) is tree.If:
                self.branch(node, scope)
        finally:
            self.frame, self.specials = frame, specials

    def branch(self, node: tree.If, scope: Scope) -> None:
        holds = self.test(node.condition, scope)
        if type(holds) is Unknown:
            self.skipped_for = holds
        elif block := node.then if holds else node.otherwise:
            self.run_block(block, scope)

    def call_module(self, node: tree.ModuleCall, scope: Scope) -> None:
        name = node.callee.name
        if found := self.find_module(name, scope):
            self.user_module(node, scope, *found)
        elif name in self._builtin_modules:
            self.control_modules.get(name, self.geometry_module)(node, scope)
        elif self.doubt_about(name, scope) is None:
            self.report(Event(Kind.UNKNOWN_MODULE, node.callee, (), self.frame))

    def find_module(
        self, name: str, scope: Scope | None
    ) -> tuple[Definition, Scope | Document] | None:
        """A user's module, and the scope or the used file that it is defined in."""
        while scope is not None:
            if definitions := scope.definitions:
                if definition := definitions.modules.get(name):
                    return definition, scope
                if definitions.layout.uses:
                    return self.program.used_definition(definitions.layout, "module", name)
            scope = scope.parent
        return None

    def user_module(
        self, node: tree.ModuleCall, scope: Scope, entry: Definition, home: Scope | Document
    ) -> None:
        definition = self.readable(entry)
        if not isinstance(definition, tree.ModuleDefinition):
            return
        if self.frame is not None and self.frame.depth > self.budget.limits.depth:
            raise LimitExceeded("depth")
        layout = self.program.block_layout(node.body)
        if self.dialect.assigns_children_at_call:
            scope = self.open_scope(layout, scope)
        values = [self.evaluate(argument.value, scope) for argument in node.arguments]
        if isinstance(home, Document):
            used = self.load_used(home)
            home, self.specials = used.scope, {**self.specials, **used.specials}
        signature = signature_of(definition)
        given = self.match_arguments(signature.names, node.arguments, values)
        self.frame = Frame(node, definition, given, self.frame)
        variables = self.bind(definition, signature, given, home)
        variables["$children"] = float(len(layout.instantiations))
        self.module_names.append(node.callee.name)
        self.specials = {**self.specials, "$parent_modules": float(len(self.module_names))}
        try:
            inner = ModuleScope(variables, home, Children(layout, scope))
            self.entered(definition, inner)
            self.run_block(definition.body, inner)
        finally:
            self.module_names.pop()

    def geometry_module(self, node: tree.ModuleCall, scope: Scope) -> None:
        name = node.callee.name
        if name not in self.dialect.ignore_arguments:
            arguments = self.named_values(node, scope)
            self.check_arguments(node, arguments)
            self._set_specials(arguments)
        if name not in _CHILDLESS:
            self.run_block(node.body, scope)

    def check_arguments(self, node: tree.ModuleCall, arguments: NamedValues) -> None:
        # The catalog behind this is slow to import, and a model without geometry has no use for it.
        from scadlens.values.arguments import check_module_arguments

        if problems := check_module_arguments(node.callee.name, arguments, self.target):
            values = tuple([value for _, value in arguments])
            self.report(Event(Kind.BUILTIN_MODULE, node, values, self.frame, problems))

    def named_values(self, node: tree.ModuleCall, scope: Scope) -> NamedValues:
        return [
            (argument.label.name if argument.label else None, self.evaluate(argument.value, scope))
            for argument in node.arguments
        ]

    def _set_specials(self, arguments: NamedValues) -> None:
        for name, value in arguments:
            if name is not None and name[0] == "$":
                self.specials = {**self.specials, name: value}

    def for_module(self, node: tree.ModuleCall, scope: Scope, level: int = 0) -> None:
        if level == len(node.arguments):
            if level > 0:
                self.run_block(node.body, scope)
            return
        binding = node.arguments[level]
        collection = self.evaluate(binding.value, scope)
        if type(collection) is Unknown:
            self.skipped_for = collection
            return
        self.note_if_huge(binding.value, collection, ranges.statement_limit(self.target))
        frame, specials = self.frame, self.specials
        for item in ranges.statement_elements(collection, self.target):
            inner = Scope({}, scope)
            self.begin_turn(node, binding, item, inner, frame)
            self.for_module(node, inner, level + 1)
        self.frame, self.specials = frame, specials

    def let_module(self, node: tree.ModuleCall, scope: Scope) -> None:
        self.run_block(node.body, self.let_scope(node.arguments, scope))

    def assign_module(self, node: tree.ModuleCall, scope: Scope) -> None:
        inner = Scope({}, scope)
        for name, value in self.named_values(node, scope):
            if name is not None:
                self.assign(inner, name, value)
        self.run_block(node.body, inner)

    def effect_module(self, node: tree.ModuleCall, scope: Scope) -> None:
        self.perform(node, node.callee.name, scope)
        self.run_block(node.body, scope)

    def children_module(self, node: tree.ModuleCall, scope: Scope) -> None:
        arguments = self.named_values(node, scope)
        owner: Scope | None = scope
        while owner is not None and type(owner) is not ModuleScope:
            owner = owner.parent
        if not isinstance(owner, ModuleScope):
            return
        layout, scope = owner.children
        choices: Sequence[Value] = [value for _, value in arguments]
        if not self.dialect.assigns_children_at_call:
            self._set_specials(arguments)
            choices = [value for name, value in arguments if name in (None, "index")]
            scope = self.open_scope(layout, scope)
        if not choices and node.callee.name == "child":
            choices = [0.0]
        statements = layout.instantiations
        if choices:
            positions = self._child_positions(node, choices[0], len(statements))
            statements = [statements[position] for position in positions]
        for statement in statements:
            self.instantiate(statement, scope)

    def _child_positions(self, node: tree.ModuleCall, choice: Value, count: int) -> list[int]:
        positions = []
        several = type(choice) is tuple or type(choice) is Range
        for item in ranges.statement_elements(choice, self.target) if several else [choice]:
            if type(item) is Unknown:
                self.skipped_for = item
            elif type(item) is float and -1 < item < count:
                positions.append(int(item))
            else:
                from scadlens.values.arguments import ArgumentProblem

                expected = f"a number below $children, which is {count}"
                problem = ArgumentProblem(0, "index", expected, False)
                self.report(Event(Kind.BUILTIN_MODULE, node, (item,), self.frame, [problem]))
        return positions

    def load_used(self, document: Document) -> UsedFile:
        """OpenSCAD evaluates a used file's top level at every call. If it is pure, once will do."""
        used = self.used_files.get(document)
        if (
            used
            and not used.echoes
            and all(self.specials.get(k) is v for k, v in used.inputs.items())
        ):
            self.specials_read.update(used.inputs)
            return used
        layout = self.program.file_layout(document)
        specials, read_before, echoes = self.specials, self.specials_read, self.echo_count
        self.specials_read = set()
        try:
            scope = self.open_scope(layout, self.builtin_scope)
            own = {name: self.specials[name] for name in layout.variables if name[0] == "$"}
            inputs = {name: specials.get(name) for name in self.specials_read}
        finally:
            self.specials, self.specials_read = specials, read_before | self.specials_read
        used = self.used_files[document] = UsedFile(scope, own, inputs, self.echo_count > echoes)
        return used
