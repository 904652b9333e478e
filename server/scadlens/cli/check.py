"""`scadlens check`."""

from __future__ import annotations

import argparse
import os
import sys
from collections import Counter
from collections.abc import Iterable, Iterator

from scadlens.cli.arguments import choices_from
from scadlens.cli.checker import Checker, Job, Outcome, Request
from scadlens.cli.discovery import expanded, files_under
from scadlens.cli.entries import Entry, shown_path, without_repeats
from scadlens.cli.formats import FORMATS
from scadlens.cli.terminal import harmless, tell, write_exactly
from scadlens.evaluate.deep_thread import with_deep_stack
from scadlens.evaluate.processes import core_count, worker_pool
from scadlens.program.search_path import canonical
from scadlens.program.settings import settings_for
from scadlens.values.text import counted

# Fewer files are done before other processes would have started.
_FEWEST_FOR_PARALLEL = 8
_FEWEST_PER_WORKER = 4
_STDIN_NAME = "<stdin>"


def execute(arguments: argparse.Namespace) -> int:
    request = Request(
        choices_from(arguments),
        tuple(arguments.select or ()),
        tuple(arguments.ignore or ()),
        arguments.fix,
        arguments.diff,
        arguments.unsafe_fixes,
        arguments.sweep,
    )
    paths = expanded(arguments.paths or ["."])
    absent = [path for path in paths if path != "-" and not os.path.lexists(path)]
    tell(f"{path}: no such file or folder" for path in absent)
    jobs = {job.path: job for path in paths if path not in absent for job in _jobs(path)}
    # A faulty scadlens.toml stops the command before it has changed any file.
    folders = sorted({os.path.dirname(path) for path in jobs})
    tell(dict.fromkeys(x for each in folders for x in settings_for(each, request.choices).notices))

    checked = _with_progress(_outcomes(request, list(jobs.values())), len(jobs))
    outcomes = dict(zip(jobs.values(), checked, strict=True))
    _report(request, arguments.format, outcomes)
    return 2 if absent else int(any(map(_fails, outcomes.values())))


def _fails(outcome: Outcome) -> bool:
    is_loud = any(entry.fields["severity"] in ("error", "warning") for entry in outcome.entries)
    return is_loud or bool(outcome.diff or outcome.fault)


def _report(request: Request, form: str, outcomes: dict[Job, Outcome]) -> None:
    """Findings go to stdout, unless a diff or the fixed text of stdin does."""
    stream = sys.stderr if request.diff else sys.stdout
    tell(dict.fromkeys(notice for outcome in outcomes.values() for notice in outcome.notices))
    for job, outcome in outcomes.items():
        write_exactly(outcome.diff)
        if request.fix and not request.diff and job.piped is not None:
            stream = sys.stderr
            write_exactly(job.piped if outcome.fixed is None else outcome.fixed)
        if outcome.fault:
            tell([f"{shown_path(job.path)} is not checked, through a fault in scadlens:"])
            print(*map(harmless, outcome.fault.splitlines()), sep="\n", file=sys.stderr)
    entries = without_repeats([entry for outcome in outcomes.values() for entry in outcome.entries])
    FORMATS[form](entries, stream)
    if form == "text":
        sys.stdout.flush()
        print(_summary(entries, list(outcomes.values())), file=sys.stderr)


def _jobs(word: str) -> Iterator[Job]:
    if word == "-":
        yield Job(canonical(_STDIN_NAME), os.getcwd(), sys.stdin.buffer.read())
    elif os.path.isdir(path := canonical(word)):
        yield from (Job(file, path) for file in files_under(path))
    else:
        yield Job(path, os.path.dirname(path))


def _outcomes(request: Request, jobs: list[Job]) -> Iterator[Outcome]:
    cores = core_count()
    # A sweep of one file takes all cores by itself.
    if len(jobs) < _FEWEST_FOR_PARALLEL or cores == 1 or request.sweep:
        return map(Checker(request).check, jobs)
    return _in_parallel(request, jobs, min(cores, len(jobs) // _FEWEST_PER_WORKER))


def _in_parallel(request: Request, jobs: list[Job], workers: int) -> Iterator[Outcome]:
    from concurrent.futures.process import BrokenProcessPool

    done = 0
    try:
        with worker_pool(workers, _start_worker, request) as pool:
            for outcome in pool.map(_check_in_worker, jobs):
                done += 1
                yield outcome
    except BrokenProcessPool:
        if len(jobs) == 1:
            yield Outcome([], fault="Its process was ended, perhaps for want of memory.")
            return
        # Which file it was does not show, so the next one is tried alone.
        yield from _in_parallel(request, jobs[done : done + 1], 1)
        yield from _in_parallel(request, jobs[done + 1 :], workers)


_worker_checker: Checker


def _start_worker(request: Request) -> None:
    global _worker_checker
    _worker_checker = Checker(request)


def _check_in_worker(job: Job) -> Outcome:
    return with_deep_stack(lambda: _worker_checker.check(job))


def _with_progress(outcomes: Iterator[Outcome], total: int) -> Iterable[Outcome]:
    if total < _FEWEST_FOR_PARALLEL or not sys.stderr.isatty():
        return outcomes
    from tqdm import tqdm

    return tqdm(outcomes, total=total, unit="file", leave=False)


def _summary(entries: list[Entry], outcomes: list[Outcome]) -> str:
    severities = Counter(entry.fields["severity"] for entry in entries)
    parts = [
        counted(severities[severity], "note" if severity == "info" else severity)
        for severity in ("error", "warning", "info", "hint")
        if severities[severity]
    ]
    summary = f"{', '.join(parts) or 'No findings'} in {counted(len(outcomes), 'file')}."
    fixed = sum(outcome.fixed is not None for outcome in outcomes)
    return f"Fixed {counted(fixed, 'file')}. {summary}" if fixed else summary
