"""Tries each setting, on all cores if that pays, and reports each fault once."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import BrokenExecutor, wait
from contextlib import suppress
from typing import NamedTuple

from scadlens.evaluate.deep_thread import with_deep_stack
from scadlens.evaluate.processes import core_count, worker_pool
from scadlens.program.files import Files
from scadlens.program.program import Location, Program
from scadlens.program.settings import Settings
from scadlens.rules.finding import Finding, Related
from scadlens.rules.sweep.trials import AS_EXPORT, Fault, Trials, settings_to_try
from scadlens.syntax.document import Span
from scadlens.values.text import counted

# With less work than this left, other processes would only just have started when it was done.
_SECONDS_WORTH_SHARING = 3.0
_SECONDS_BETWEEN_REPORTS = 0.01


class Swept(NamedTuple):
    findings: list[Finding]
    settings: int  # how many were tried


class _Model(NamedTuple):
    """What another process needs to make the same `Program`."""

    path: str
    texts: Mapping[str, str]  # of the files that may differ from the disk
    settings: Settings


def sweep(program: Program, known: Sequence[Finding], report: Callable[[int, int], None]) -> Swept:
    """`known` is what has been reported anyway.

    `report` is often told how many settings are done and how many there are. It may raise to stop.
    """
    settings = settings_to_try(program)
    results: list[list[Fault]] = []
    results += _results(program, settings, lambda: report(len(results), len(settings)))
    told = {Fault.of(finding).identity for finding in known if finding.severity.is_loud}
    seen: dict[object, tuple[Fault, list[str]]] = {}
    for setting, faults in zip(settings, results, strict=True):
        for fault in faults:
            if fault.identity not in told:
                seen.setdefault(fault.identity, (fault, []))[1].append(setting)
    findings = [_finding(program, *each) for each in seen.values()]
    return Swept(sorted(findings, key=lambda each: each.location.span), len(settings))


def _results(
    program: Program, settings: list[str], poll: Callable[[], None]
) -> Iterator[list[Fault]]:
    if not settings:
        return
    started = time.monotonic()
    trials, done = Trials(program, poll), 0
    may_share = core_count() > 1
    while done < len(settings):
        each, left = (time.monotonic() - started) / (done + 1), len(settings) - done
        if may_share and left > 2 and each * left > _SECONDS_WORTH_SHARING:
            may_share = False
            # If a process is lost or none can be started, this one does the rest.
            with suppress(BrokenExecutor, OSError):
                for faults in _in_parallel(program, settings[done:], poll):
                    done += 1
                    yield faults
        else:
            yield trials.new_faults(settings[done])
            done += 1


def _in_parallel(
    program: Program, settings: list[str], poll: Callable[[], None]
) -> Iterator[list[Fault]]:
    texts = {
        each.path: each.text for each in program.documents if each.path in program.files.buffers
    }
    model = _Model(
        program.main.path, texts | {program.main.path: program.main.text}, program.settings
    )
    with worker_pool(min(core_count(), len(settings)), _start_worker, model) as pool:
        for future in [pool.submit(_try_in_worker, setting) for setting in settings]:
            while wait([future], _SECONDS_BETWEEN_REPORTS).not_done:
                poll()
            poll()
            yield future.result()


_worker_trials: Trials


def _start_worker(model: _Model) -> None:
    def prepare() -> Trials:
        files = Files()
        documents = {path: files.open(path, text) for path, text in model.texts.items()}
        return Trials(Program(documents[model.path], files, model.settings))

    global _worker_trials
    _worker_trials = with_deep_stack(prepare)


def _try_in_worker(setting: str) -> list[Fault]:
    return with_deep_stack(lambda: _worker_trials.new_faults(setting))


def _finding(program: Program, fault: Fault, settings: list[str]) -> Finding:
    documents = {each.path: each for each in program.documents if each.path[0] != "<"}
    documents[program.main.path] = program.main
    first, *others = settings
    lead = f"In an export, where `{first}`" if first == AS_EXPORT else f"With `{first}`"
    more = f" (and {counted(len(others), 'other setting')})" * bool(others)
    related = [
        Related(Location(documents[path], span), note)
        for (path, span), note in fault.related
        if path in documents
    ]
    path, span = fault.place
    return Finding(
        Location(documents[path], span)
        if path in documents
        else Location(program.main, Span(0, 0)),
        f"{lead}{more}: {fault.message}",
        tuple(related),
        code=fault.code,
        severity=fault.severity,
    )
