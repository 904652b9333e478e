"""One cause, one finding: traces what went wrong back to where it began, in the user's file."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Any, Generic, NamedTuple, TypeVar

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.context import Frame, call_in, frames_of
from scadlens.evaluate.events import (
    BadFunctionCall,
    BadModuleCall,
    BadOperation,
    BadRange,
    Event,
    FailedAssertion,
    LimitReached,
    MissedIndex,
    NotCallable,
    OmittedArgument,
    ReversedRange,
    UnknownArgument,
    UnknownFunction,
    UnknownModule,
    UnknownName,
    UnknownVariable,
    history_of,
)
from scadlens.program.resolver import UserCode
from scadlens.program.symbols import Namespace, Role, names_in
from scadlens.rules.causes.evidence import evidence_in
from scadlens.rules.causes.non_finite import has_non_finite, makes_non_finite
from scadlens.rules.causes.optional import is_optional
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.values.operand_problems import OperandProblem, ProblemKind
from scadlens.values.value import Undef, Value

_MOST_CONSEQUENCES = 5
_MOST_STATEMENTS_SEARCHED = 100
# Where a bad value shows in the model even if OpenSCAD says nothing.
_HARMFUL = (BadModuleCall, BadOperation, BadRange)
# These are mistakes in themselves, whatever they were given.
_FAULTS = (BadOperation, BadFunctionCall, NotCallable, UnknownName)

_NAMESPACES: dict[type, Namespace] = {
    UnknownVariable: "variable",
    UnknownFunction: "function",
    UnknownModule: "module",
}

_E = TypeVar("_E", bound=Event, covariant=True)


class RootCause(Generic[_E]):
    """An event that no earlier one explains, with the later events that it explains."""

    def __init__(self, event: _E, call: tree.Node | None, ran: bool) -> None:
        self.event = event
        self.call = call  # for an event in a library: the user's call that led there
        self.ran = ran  # as opposed to being found by folding
        self.consequences: list[Event] = []
        self.explained_by: Event | tree.Node | None = None  # see `Finding.explained_by`

    def add_consequence(self, event: Event) -> None:
        is_harmed = event.is_warned or isinstance(event, _HARMFUL)
        is_new = all(consequence.node is not event.node for consequence in self.consequences)
        if is_harmed and is_new and len(self.consequences) < _MOST_CONSEQUENCES:
            self.consequences.append(event)


def root_causes(analysis: FileAnalysis, kind: type[_E]) -> Iterator[RootCause[_E]]:
    """Those whose event is of that type, in the order that they happened."""
    return (cause for cause in analysis.derived(_root_causes) if isinstance(cause.event, kind))


def operand_problems(
    analysis: FileAnalysis, *kinds: ProblemKind
) -> Iterator[tuple[RootCause[BadOperation], OperandProblem]]:
    for cause in root_causes(analysis, BadOperation):
        problem = cause.event.diagnosed(analysis.target)
        if problem.kind in kinds:
            yield cause, problem


def _root_causes(analysis: FileAnalysis) -> list[RootCause[Any]]:
    causes: dict[object, RootCause[Event]] = {}
    tracer = _Tracer(analysis)
    for event, statement, ran in evidence_in(analysis):
        origin = tracer.origin_of(event, statement)
        if _is_for_includer(analysis, origin):
            continue
        if isinstance(event, FailedAssertion):
            # It stops OpenSCAD, so it replaces whatever else the library had to say of that call.
            call = tracer.call_behind(event)
            key: object = (call.node,) if call else (event.node, FailedAssertion)
            if key not in causes or not isinstance(causes[key].event, FailedAssertion):
                causes[key] = RootCause(event, call.node if call else None, ran)
                if call and analysis.is_own(origin.node):
                    causes[key].explained_by = origin
                elif call and _misspells(call):
                    causes[key].explained_by = call.node
            if origin is event or not analysis.is_own(origin.node):
                continue
        is_own = analysis.is_own(origin.node)
        if not (is_own or origin.is_warned) or tracer.follows_stray_argument(origin):
            continue
        call = tracer.call_behind(origin)
        stands_alone = call is None or isinstance(origin, UnknownArgument | LimitReached)
        key = (origin.node, type(origin)) if stands_alone or not call else (call.node,)
        cause = causes.get(key)
        if cause is None or _gravity(origin) > _gravity(cause.event):
            cause = causes[key] = RootCause(origin, call.node if call else None, ran)
        if origin is not event:
            cause.add_consequence(event)
    return list(causes.values())


def _gravity(event: Event) -> int:
    """Of several events at one place, the gravest is told of."""
    if isinstance(event, FailedAssertion):
        return 3
    is_harmless = isinstance(event, UnknownVariable) and is_optional(event.node)
    return 0 if is_harmless else 1 + event.is_warned


def _is_for_includer(analysis: FileAnalysis, event: Event) -> bool:
    """Whether a name is unknown only because the file was run without the one that includes it."""
    namespace = _NAMESPACES.get(type(event))
    return bool(namespace and analysis.includer_provides(namespace, event.node.text))


class _UndefSource(NamedTuple):
    """Where an undef comes from."""

    first: Event  # the one that made it
    fault: Event | None  # the earliest event since then that is a mistake in itself


class _Tracer:
    """Takes the events in the order that they happened."""

    def __init__(self, analysis: FileAnalysis) -> None:
        self._analysis = analysis
        self._undef_sources: dict[Event, _UndefSource] = {}
        self._non_finite: dict[Chunk, Event] = {}  # the latest in each top-level statement
        self._reversed: dict[tree.Node, Event] = {}

    def origin_of(self, event: Event, statement: Chunk) -> Event:
        """The event that explains this one, or else itself."""
        faults = (roots.fault for roots in self._undefs_in(event))
        origin = next(filter(None, faults), None) or self._non_finite_behind(event, statement)
        if origin is None:
            origin = event
            if makes_non_finite(event):
                self._non_finite[statement] = event
            elif isinstance(event, ReversedRange) and event.node.step is None:
                self._reversed[event.node] = event
        return self._reversed_range_behind(origin) or origin

    def call_behind(self, event: Event) -> Frame | None:
        """For an event in another file, the main file's call that led there."""
        is_own = self._analysis.is_own(event.node)
        return None if is_own else call_in(self._analysis.document.path, event.stack)

    def follows_stray_argument(self, event: Event) -> bool:
        """Whether a parameter is undef because the call misspells it, which has its own finding."""
        firsts = (roots.first for roots in self._undefs_in(event))
        calls = [next(frames_of(x.stack), None) for x in firsts if isinstance(x, OmittedArgument)]
        if call := self.call_behind(event):
            calls.append(call)
        return any(call and self._analysis.is_own(call.node) and _misspells(call) for call in calls)

    def _suspects(self, event: Event) -> Iterator[Value]:
        if isinstance(event, BadModuleCall):
            indexes = [problem.index for problem in event.problems if problem.index is not None]
            yield from (event.operands[index] for index in indexes if index < len(event.operands))
        elif isinstance(event, FailedAssertion):
            yield from event.operands
            if self._analysis.is_own(event.node):
                yield from event.variables.values()
        else:
            yield from event.operands
        # A library often tests what it was given, so the undef itself does not reach the failure.
        if call := self.call_behind(event):
            yield from call.bindings.values()

    def _undefs_in(self, event: Event) -> Iterator[_UndefSource]:
        return filter(None, map(self._source_of, self._suspects(event)))

    def _source_of(self, value: Value) -> _UndefSource | None:
        roots, untraced = None, []
        for event in history_of(value):
            if roots := self._undef_sources.get(event):
                break
            untraced.append(event)
        for event in reversed(untraced):
            first, fault = roots or (event, None)
            if fault is None and self._is_fault(event):
                fault = event
            roots = self._undef_sources[event] = _UndefSource(first, fault)
        return roots

    def _is_fault(self, event: Event) -> bool:
        if isinstance(event, UnknownVariable) and is_optional(event.node):
            return False
        if isinstance(event, MissedIndex | BadRange):
            is_passing_on = any(type(operand) is Undef for operand in event.operands)
            return self._analysis.is_own(event.node) and not is_passing_on
        if isinstance(event, BadOperation) and event.problem is not None:
            return Undef not in (type(event.problem.left), type(event.problem.right))
        return isinstance(event, _FAULTS)

    def _non_finite_behind(self, event: Event, statement: Chunk) -> Event | None:
        """A number has no origin, so take the nearest inf or nan that feeds this."""
        needs_finite = isinstance(event, BadModuleCall | FailedAssertion | BadFunctionCall)
        if not (self._non_finite and needs_finite and has_non_finite(self._suspects(event))):
            return None
        sources = islice(self._sources_of(statement), _MOST_STATEMENTS_SEARCHED)
        return next(filter(None, map(self._non_finite.get, sources)), None)

    def _sources_of(self, statement: Chunk) -> Iterator[Chunk]:
        """The statement, then the main file's top-level ones that it rests on, nearest first."""
        found, seen = [statement], {statement}
        for chunk in found:
            yield chunk
            for reference in names_in(chunk).free:
                symbol = self._analysis.resolver.top_level(reference.namespace, reference.node.name)
                for source in symbol.declarations[-1:] if symbol else ():
                    if source.chunk not in seen and self._analysis.is_own(source):
                        seen.add(source.chunk)
                        found.append(source.chunk)

    def _reversed_range_behind(self, event: Event) -> Event | None:
        """`for (i = [0 : len(list) - 1]) list[i]` misses on an empty list, through the range."""
        if not self._reversed:
            return None
        node = event.node
        picks_child = isinstance(node, tree.ModuleCall) and node.callee.name == "children"
        if not (picks_child or isinstance(event, MissedIndex) or makes_non_finite(event)):
            return None
        inputs = self._analysis.resolver.inputs_of(node)
        bindings = [symbol.declarations[0] for symbol in inputs if symbol.role is Role.LOOP]
        ranges = [each.value for each in bindings if isinstance(each, tree.Argument)]
        return next(filter(None, map(self._reversed.get, ranges)), None)


def _misspells(call: Frame) -> bool:
    """Whether a call has an argument that fits no parameter, and lacks one without a default."""
    if not isinstance(call.owner, UserCode):
        return False
    parameters = {each.target.name: each for each in call.owner.parameters}
    return any(name[0] != "$" and name not in parameters for name in call.bindings) and any(
        each.default is None and name not in call.bindings for name, each in parameters.items()
    )
