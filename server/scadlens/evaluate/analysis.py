"""Everything that rules and features ask about one version of a file."""

from __future__ import annotations

from collections.abc import Callable, Container
from functools import cached_property
from typing import Any, TypeVar, get_args

from scadlens.evaluate.evaluation import Evaluation
from scadlens.evaluate.fallback import Need
from scadlens.evaluate.scope import literal_value
from scadlens.program.encoding import Encoding
from scadlens.program.program import Location, Refusal
from scadlens.program.resolver import Resolver, table_of
from scadlens.program.symbols import Namespace, Reference, Role, names_in
from scadlens.program.workspace import Workspace
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.document import Document, Span
from scadlens.syntax.index import nodes_in
from scadlens.values.value import Value

_WITHOUT_SHAPE = ("echo", "assert", "for", "let")

_N = TypeVar("_N", bound=tree.Node)
_T = TypeVar("_T")


class FileAnalysis:
    """One version of a main file: its text, what its names mean, and what its run showed.

    Rules and features take this and nothing else. What they work out from it is kept by `derived`.
    """

    def __init__(
        self,
        evaluation: Evaluation,
        workspace: Workspace | None = None,
        encoding: Encoding | None = None,
        need: Need | None = None,
        libraries: Workspace | None = None,
        only: Container[Chunk] | None = None,
        hints: Container[str] | None = None,
    ) -> None:
        """Without a workspace, any name in code that did not run may come from somewhere.

        With `only`, the text of the other statements is passed over, and need not be parsed.
        With `hints`, only those codes may give hints.
        """
        self.evaluation = evaluation
        self._hints = hints
        self.need = need  # why it is read as the snapshot reads it, though no target says so
        self.program = evaluation.program
        self.document = self.program.main
        self._judged = self.document if only is None else self.document.narrowed(only)
        self.collect_per_chunk = self._judged.collect_per_chunk
        self.target = self.program.settings.target
        self.resolver = Resolver(self.program)
        self.workspace = workspace
        self.libraries = libraries  # the files in the library folders
        self.encoding = encoding or Encoding()
        self.basis = self.basis_of(workspace, libraries, self.encoding)
        self._nodes: dict[type, list[tree.Node]] = {}
        self._derived: dict[object, Any] = {}
        self._provided: dict[tuple[Namespace, str], bool] = {}

    @staticmethod
    def basis_of(
        workspace: Workspace | None, libraries: Workspace | None, encoding: Encoding
    ) -> object:
        """What the findings rest on beside the evaluation."""
        return (
            workspace,
            workspace and workspace.revision,
            libraries and libraries.revision,
            encoding,
        )

    def wants_hints(self, code: str) -> bool:
        """If not, the rule may spare itself the work of them."""
        return self._hints is None or code in self._hints

    def derived(self, compute: Callable[[FileAnalysis], _T]) -> _T:
        """`compute(self)`, worked out once."""
        if compute not in self._derived:
            self._derived[compute] = compute(self)
        result: _T = self._derived[compute]
        return result

    @property
    def chunks_with_problems(self) -> list[Chunk]:
        return self._judged.chunks_with_problems

    def nodes(self, kind: type[_N]) -> list[_N]:
        """The main file's nodes of exactly that class."""
        if kind not in self._nodes:
            self._nodes[kind] = self.collect_per_chunk(_nodes_of_kind, kind)
        return self._nodes[kind]  # type: ignore[return-value]

    @cached_property
    def free_references(self) -> list[Reference]:
        """The main file's uses of names that are not local."""
        return self.collect_per_chunk(_free_in)

    @cached_property
    def free_uses(self) -> dict[str, list[Reference]]:
        """`free_references` by name."""
        uses: dict[str, list[Reference]] = {}
        for reference in self.free_references:
            uses.setdefault(reference.node.name, []).append(reference)
        return uses

    def calls_of(self, *names: str) -> list[tree.Call]:
        """The main file's calls of functions by these names, which must be few and fixed."""
        return self.collect_per_chunk(_calls_named, names)

    @cached_property
    def unresolved_references(self) -> list[Reference]:
        suspects: set[str] = set()
        for namespace in get_args(Namespace):
            names = set(self.collect_per_chunk(_free_names, namespace))
            names.difference_update(table_of(self.program.main_scope, namespace))
            suspects.update(name for name in names if not self.resolver.top_level(namespace, name))
        return [
            reference
            for reference in (self.free_references if suspects else ())
            if reference.node.name in suspects
            and self.resolver.resolve(reference) is None
            and type(reference.node) is not tree.HexName
        ]

    def is_own(self, node: tree.Node) -> bool:
        return node.chunk.path == self.document.path

    def is_builtin(self, callee: tree.Node) -> bool:
        symbol = self.resolver.symbol_of(callee)
        return symbol is not None and not symbol.declarations

    def span(self, node: tree.Node) -> Span:
        """Of a node in the main file."""
        return self.document.span(node)

    def place(self, node: tree.Node) -> Location:
        """Where to mark a node. Of a module call, that is the call without its children."""
        location = self.program.locate(node) or Location(self.document, Span(0, 0))
        if isinstance(node, tree.ModuleCall):
            start = location.span.start
            return location._replace(span=Span(start, start + node.head_end - node.start))
        return location

    def entry_place(self, location: Location) -> Location:
        """For a place in another file, the main file's `include` or `use` that leads there."""
        if location.document.path == self.document.path:
            return location
        link = self.program.entry_to(location.document.path)
        return self.place(link) if link and self.is_own(link) else location

    @cached_property
    def other_documents(self) -> list[Document]:
        return [each for each in self.program.documents if each.path != self.document.path]

    @cached_property
    def other_refusals(self) -> list[Refusal]:
        """For each other file that the target cannot parse, the first reason."""
        return list(filter(None, map(self.program.own_refusal, self.other_documents)))

    def ran(self, node: tree.Node) -> bool:
        return self.evaluation.ran(node)

    def first_value(self, node: tree.Expression) -> Value | None:
        """What an argument of a module call was when it first ran, or else what it folds to."""
        samples = self.evaluation.samples_of(node)
        if samples and samples.first:
            return samples.first[0].value
        literal = literal_value(node)
        return self.evaluation.folded(node) if literal is None else literal

    def is_fixed(self, node: tree.Node, loops_count: bool = True) -> bool:
        """Whether no caller could give an expression another value."""
        inputs = self.resolver.inputs_of(node)
        return not any(loops_count or symbol.role is not Role.LOOP for symbol in inputs)

    def includer_provides(self, namespace: Namespace, name: str) -> bool:
        """Whether a file that includes the main file defines the name, or gets it elsewhere."""
        if namespace == "variable" and name in self.program.main_scope.variables:
            return False  # It is only assigned too late.
        return any(each.top_level(namespace, name) for each in self._includers)

    def includer_may_provide(self, namespace: Namespace, name: str) -> bool:
        """Whether some file has the name that might yet come to include the main file."""
        key = (namespace, name)
        if key not in self._provided:
            workspace = self.workspace
            self._provided[key] = not workspace or workspace.may_provide(*key, self.program)
        return self._provided[key]

    @cached_property
    def _includers(self) -> list[Resolver]:
        programs = self.workspace.including_programs(self.program) if self.workspace else []
        return [Resolver(program) for program in programs]

    @cached_property
    def makes_nothing(self) -> bool:
        """Whether the file only defines and echoes, as a part of a larger model does."""
        return not any(
            type(node) is tree.ModuleCall and node.callee.name not in _WITHOUT_SHAPE
            for statement in self.program.main_scope.instantiations
            if self.is_own(statement)
            for node in statement.walk()
        )


def _free_in(chunk: Chunk) -> list[Reference]:
    return names_in(chunk).free


def _nodes_of_kind(chunk: Chunk, kind: type[_N]) -> list[_N]:
    return nodes_in([chunk], kind)


def _free_names(chunk: Chunk, namespace: Namespace) -> list[str]:
    return list({each.node.name for each in names_in(chunk).free if each.namespace == namespace})


def _calls_named(chunk: Chunk, names: tuple[str, ...]) -> list[tree.Call]:
    return [
        use.call
        for use in names_in(chunk).free
        if use.node.name in names and isinstance(use.call, tree.Call)
    ]
