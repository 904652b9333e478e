"""The settings that a sweep tries, and one run at each."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.evaluation import Evaluation, Options
from scadlens.evaluate.records import RecordCache
from scadlens.program.customizer.parameters import Parameter, Setting, parameters_in, setting_in
from scadlens.program.program import Location, Program
from scadlens.program.scope_table import OVERRIDES
from scadlens.program.severity import Severity
from scadlens.rules.engine import findings_in
from scadlens.rules.finding import Finding
from scadlens.syntax import tree
from scadlens.syntax.document import Span
from scadlens.values.printing import source_text

AS_EXPORT = "$preview = false"

Place = tuple[str, Span]


class Fault(NamedTuple):
    """A finding as plain data, which can be sent between processes."""

    code: str
    place: Place
    inner_place: Place | None  # one call of a library may fail in several ways
    severity: Severity
    message: str
    related: tuple[tuple[Place, str], ...]

    @property
    def identity(self) -> object:
        return self[:3]

    @staticmethod
    def of(finding: Finding) -> Fault:
        place = _place(finding.location)
        related = tuple([(_place(location), note) for location, note in finding.related])
        inner = next((at for at, _ in related if at[0] != place[0] and at[0][0] != "<"), None)
        inner = inner if finding.code == "assertion-failed" else None
        return Fault(finding.code, place, inner, finding.severity, finding.message, related)


def _place(location: Location) -> Place:
    return location.document.path, location.span


def settings_to_try(program: Program) -> list[str]:
    """As assignments. A parameter that an override pins is left alone."""
    table, assignments = program.main_scope, []
    for parameter in parameters_in(program.main, table):
        winner = table.variables[parameter.name]
        if isinstance(winner, tree.Assignment) and winner.chunk.path != OVERRIDES:
            current = setting_in(winner.value)
            others = [x for x in dict.fromkeys(_extremes(parameter, current)) if x != current]
            assignments += [f"{parameter.name} = {source_text(value)}" for value in others]
    return assignments + [AS_EXPORT] * program.settings.is_preview


def _extremes(parameter: Parameter, current: Setting | None) -> Iterator[Setting]:
    if isinstance(current, bool):
        yield not current
    yield from (choice.value for choice in parameter.choices)
    for end in (parameter.slider.least or 0.0, parameter.slider.most) if parameter.slider else ():
        if isinstance(current, tuple):
            yield from ((*current[:at], end, *current[at + 1 :]) for at in range(len(current)))
        else:
            yield end


class Trials:
    """Runs the model as it is, and then reuses from that run whatever a setting does not affect."""

    def __init__(self, program: Program, poll: Callable[[], None] = lambda: None) -> None:
        self._program = program
        self._options = Options(poll=poll)
        self._cache = RecordCache()
        self._usual = {fault.identity for fault in self._faults(program, self._cache)}

    def new_faults(self, assignment: str) -> list[Fault]:
        program, settings = self._program, self._program.settings
        if assignment == AS_EXPORT:
            program = program.varied(settings._replace(is_preview=False))
        else:
            program = program.varied(settings, assignment)
        faults = self._faults(program, self._cache.copy())
        return [fault for fault in faults if fault.identity not in self._usual]

    def _faults(self, program: Program, cache: RecordCache) -> list[Fault]:
        found = findings_in(FileAnalysis(Evaluation(program, self._options, cache)))
        # A run that was cut short has not been checked, which the user should know.
        return [Fault.of(x) for x in found if x.severity.is_loud or x.code == "evaluation-limit"]
