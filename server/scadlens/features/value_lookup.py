"""What is known of the value of each part of a file."""

from __future__ import annotations

from collections.abc import Sequence

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.evaluation import Evaluation
from scadlens.evaluate.samples import Samples
from scadlens.evaluate.scope import literal_value
from scadlens.program.program import Location
from scadlens.program.resolver import Resolver, UserCode, callable_of
from scadlens.program.symbols import Role, Symbol
from scadlens.syntax import tree
from scadlens.syntax.index import parent_of
from scadlens.values.value import Unknown, Value


class ValueLookup:
    """Gives the values of a file's nodes to hovers and hints.

    It prefers what the file's own run saw, then other open models' runs, and then what folds.
    """

    def __init__(self, analysis: FileAnalysis, others: Sequence[Evaluation] = ()) -> None:
        self.analysis = analysis
        self.evaluations = [analysis.evaluation, *others]
        # What was asked for, and is only known in part. Another run can find the rest.
        self.lacking: set[tree.Node] = set()
        self.cut: list[tuple[str, Value]] = []  # those that a hover shows in part, with titles
        self.has_traced_undef = False

    @property
    def is_settled(self) -> bool:
        return all(evaluation.is_complete for evaluation in self.evaluations)

    def is_settled_at(self, offset: int) -> bool:
        """Whether the runs that are under way cannot change what is shown there."""
        path = self.analysis.document.nodes_at(offset)
        if self.is_settled or not path:
            return True
        # Code in a definition has more values to come from any statement that is pending.
        definitions = (tree.FunctionDefinition, tree.ModuleDefinition, tree.FunctionLiteral)
        provisional = self.analysis.evaluation.provisional
        return not any(isinstance(node, definitions) or node in provisional for node in path)

    def samples(self, node: tree.Node) -> Samples | None:
        """The values that an expression, a parameter or a loop variable took in a run."""
        for evaluation in self.evaluations:
            samples = evaluation.samples_of(node)
            if evaluation.lacks_samples(node):
                self.lacking.add(node)
                samples = samples and samples.as_partial()
            elif samples and samples.count > 1 and self._has_more_to_come(node):
                samples = samples.as_partial()
            if samples and samples.first:
                return samples
        return None

    def _has_more_to_come(self, node: tree.Node) -> bool:
        """The range of a loop that a quick pass broke off would be a wrong one."""
        runs = self.analysis.evaluation.runs_of(node.chunk)
        return any(record.is_pending for record in runs)

    @property
    def lacks_trail(self) -> bool:
        """Whether an undef was asked for, whose way through compiled code was not followed."""
        runs = (record for each in self.evaluations for record in each.runs)
        return self.has_traced_undef and any(record.log.regions for record in runs)

    def evaluation_that_ran(self, node: tree.Node) -> Evaluation | None:
        return next((each for each in self.evaluations if each.ran(node)), None)

    def definition_called(self, call: tree.ModuleCall) -> UserCode | None:
        """In the run that made the call. None for a built-in."""
        evaluation = self.evaluation_that_ran(call)
        resolver = Resolver(evaluation.program) if evaluation else self.analysis.resolver
        return callable_of(resolver.symbol_of(call.callee))

    def echoes(self, node: tree.Node) -> Samples | None:
        return next(filter(None, (each.echoes_of(node) for each in self.evaluations)), None)

    def value(self, node: tree.Node) -> Value | None:
        """The one value that the node has. None if it has several, or nothing is known."""
        if samples := self.samples(node):
            is_fixed = (
                node in self.lacking
                and isinstance(node, tree.Expression)
                and self.analysis.is_fixed(node)
            )
            return samples.first[0].value if is_fixed else samples.only_value
        literal = literal_value(node) if isinstance(node, tree.Expression) else None
        if literal is not None:
            return literal
        folded = self.analysis.evaluation.folded(node)
        return self._cut_short(node) if folded is None or type(folded) is Unknown else folded

    def _cut_short(self, node: tree.Node) -> Value | None:
        """For a node that its statement did not get to, why not."""
        for record in self.analysis.evaluation.runs_of(node.chunk):
            if record.statement.chunk is node.chunk and (record.stop or record.is_pending):
                return record.value
        return self.analysis.evaluation.folded(node)

    def source_of(self, symbol: Symbol) -> tree.Node | None:
        """The node whose values are the variable's."""
        if not symbol.declarations:
            return None
        declaration = symbol.declarations[-1 if symbol.role is Role.VARIABLE else 0]
        if symbol.role in (Role.PARAMETER, Role.LOOP):
            return symbol.identifiers[0]
        return (
            declaration.value if isinstance(declaration, tree.Assignment | tree.Argument) else None
        )

    def locate(self, node: tree.Node) -> Location | None:
        return next(filter(None, (each.program.locate(node) for each in self.evaluations)), None)


def is_callee(node: tree.Node) -> bool:
    parent = parent_of(node)
    return isinstance(parent, tree.Call | tree.ModuleCall) and parent.callee is node
