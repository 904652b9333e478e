"""What `eval`, `run` and `measure` share: one faithful run, with its findings on stderr."""

from __future__ import annotations

import argparse
import os
import sys

from scadlens.cli.arguments import WrongCall, choices_from
from scadlens.cli.terminal import harmless, tell
from scadlens.evaluate.evaluation import Evaluation, Options
from scadlens.evaluate.events import BadModuleCall, Event, UnknownArgument
from scadlens.evaluate.observer import Detail
from scadlens.program.encoding import Encoding
from scadlens.program.files import NOT_FOUND, Files, Missing
from scadlens.program.program import Program
from scadlens.program.search_path import canonical
from scadlens.program.settings import Settings, settings_for
from scadlens.program.severity import Severity
from scadlens.syntax.document import Document
from scadlens.syntax.problems import Feature
from scadlens.syntax.summary import links_in
from scadlens.values.budget import Limits

# What ended a run is told, whatever the settings and the ignore comments say.
_STOPS = ("assertion-failed", "endless-recursion", "evaluation-limit")
_LIMITS = Limits(steps=1_000_000_000, depth=50_000, size=50_000_000)


def load(path: str, files: Files) -> Document:
    found = files.read(canonical(path))
    if isinstance(found, Missing):
        if found.is_too_large:
            print(harmless(f"{path}: error[input-limit]: {found.reason}"), file=sys.stderr)
            raise SystemExit(1)
        raise WrongCall(f"{path}: {'no such file' if found is NOT_FOUND else found.reason}")
    return found


def settings_near(
    path: str | None, arguments: argparse.Namespace, steps: int = _LIMITS.steps
) -> Settings:
    folder = os.path.dirname(path) if path else os.getcwd()
    settings = settings_for(folder, choices_from(arguments), _LIMITS._replace(steps=steps))
    tell(settings.notices)
    return settings


def load_program(arguments: argparse.Namespace, steps: int = _LIMITS.steps) -> Program:
    files = Files()
    main = load(arguments.file, files)
    return Program(main, files, settings_near(main.path, arguments, steps))


def run_and_report(program: Program, options: Options) -> Evaluation | None:
    """None if there was an error."""
    is_parsed = is_readable(program)
    options = options._replace(detail=Detail.FAILURES)
    evaluation = Evaluation(program, options if is_parsed else Options(is_quick=True))
    program.files.save_cache()
    tell(program.preset_problems)
    has_stopped = any(record.stop for record in evaluation.runs)
    if is_parsed and not has_stopped and not _may_have_findings(evaluation):
        return evaluation
    has_error = _report(evaluation)
    return None if has_error or has_stopped or not is_parsed else evaluation


def is_readable(program: Program) -> bool:
    """Whether OpenSCAD would get past parsing. It carries on after an error in a used file."""
    return not any(program.refusal_of(each) for each in (program.prelude, program.main) if each)


def _may_have_findings(evaluation: Evaluation) -> bool:
    """Most runs have none, and can be spared the time that importing the rules takes."""
    program = evaluation.program
    table = program.main_scope
    return bool(
        any(_is_notable(event, program) for record in evaluation.runs for event in record.events)
        or any(each.missing for each in [table, *map(program.file_scope, table.uses)])
        or any(map(program.own_refusal, program.documents))
        or any(
            loser.chunk.path == program.main.path
            for losers in table.overwritten.values()
            for loser in losers
        )
        or Feature.HEXADECIMAL.name in program.main.summary.features
        or any(program.files.encoding_of(each.path) != Encoding() for each in program.documents)
    )


def _is_notable(event: Event, program: Program) -> bool:
    """Libraries hand undef to built-in modules all the time, and mean it."""
    is_silent = isinstance(event, UnknownArgument) or (
        isinstance(event, BadModuleCall) and not event.is_warned
    )
    return not is_silent or event.node.chunk.path == program.main.path


def _report(evaluation: Evaluation) -> bool:
    from scadlens.cli.entries import entry_for
    from scadlens.cli.formats import print_text
    from scadlens.evaluate.analysis import FileAnalysis
    from scadlens.rules.engine import findings_in

    program = evaluation.program
    ran = {chunk.original for record in evaluation.runs for chunk in record.chunks}
    ran.update(
        filter(None, [program.main.chunk_at(x[0]) for x in program.main.summary.features.values()])
    )
    ran.update(chunk.original for chunk in program.main.chunks if chunk.derived(links_in))
    encoding = program.files.encoding_of(program.main.path)
    analysis = FileAnalysis(
        evaluation, encoding=encoding, only=ran if is_readable(program) else None, hints=()
    )
    severities = program.settings.severities
    codes = [
        code
        for code, severity in severities.items()
        if severity is not Severity.HINT or code in _STOPS
    ]
    findings = findings_in(analysis, codes, always=_STOPS)
    sys.stdout.flush()
    print_text([entry_for(finding) for finding in findings], sys.stderr)
    return any(finding.severity is Severity.ERROR for finding in findings)
