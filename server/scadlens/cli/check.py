"""`scadlens check`."""

from __future__ import annotations

import argparse
import os
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial

from scadlens.cli import relax_garbage_collector
from scadlens.cli.arguments import choices_from
from scadlens.cli.checker import Checker, Job, Outcome, Request
from scadlens.cli.entries import Entry
from scadlens.cli.formats import FORMATS
from scadlens.evaluate.stack import with_deep_stack
from scadlens.program.search_path import canonical
from scadlens.program.settings import settings_for
from scadlens.rules.wording import counted

# Fewer files are done before other processes would have started.
_FEWEST_FOR_PARALLEL = 8
_STDIN_NAME = "<stdin>"


def execute(arguments: argparse.Namespace) -> int:
    request = Request(
        choices_from(arguments),
        tuple(arguments.select or ()),
        tuple(arguments.ignore or ()),
        arguments.fix,
        arguments.diff,
        arguments.unsafe_fixes,
    )
    paths = arguments.paths or ["."]
    absent = [path for path in paths if path != "-" and not os.path.lexists(path)]
    for path in absent:
        print(f"scadlens: {path}: no such file or folder", file=sys.stderr)
    jobs = list(
        {job.path: job for path in paths if path not in absent for job in _jobs(path)}.values()
    )
    # A faulty scadlens.toml stops the command before it has changed any file.
    for folder in {os.path.dirname(job.path) for job in jobs}:
        settings_for(folder, request.choices)

    outcomes = list(_with_progress(_outcomes(request, jobs), len(jobs)))
    entries = [entry for outcome in outcomes for entry in outcome.entries]
    report = sys.stdout
    if request.diff:
        report = sys.stderr
        print("".join(outcome.diff for outcome in outcomes), end="")
    elif request.fix:
        for job, outcome in zip(jobs, outcomes, strict=True):
            if job.piped is not None:
                report = sys.stderr
                sys.stdout.buffer.write(job.piped if outcome.fixed is None else outcome.fixed)
    FORMATS[arguments.format](entries, report)
    if arguments.format == "text":
        sys.stdout.flush()
        print(_summary(entries, outcomes), file=sys.stderr)
    is_loud = any(entry.fields["severity"] in ("error", "warning") for entry in entries)
    return 2 if absent else int(is_loud or any(outcome.diff for outcome in outcomes))


def _jobs(word: str) -> Iterator[Job]:
    if word == "-":
        yield Job(canonical(_STDIN_NAME), os.getcwd(), sys.stdin.buffer.read())
    elif os.path.isdir(path := canonical(word)):
        from scadlens.cli.discovery import files_under

        yield from (Job(file, path) for file in files_under(path))
    else:
        yield Job(path, os.path.dirname(path))


def _outcomes(request: Request, jobs: list[Job]) -> Iterator[Outcome]:
    cores = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    if len(jobs) < _FEWEST_FOR_PARALLEL or cores == 1:
        yield from map(Checker(request).check, jobs)
        return
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    # Forking is unsafe once there are threads, and this runs on one.
    workers = min(cores, len(jobs) // 4, 60)
    with ProcessPoolExecutor(workers, get_context("spawn"), relax_garbage_collector) as pool:
        yield from pool.map(partial(_check_in_worker, request), jobs)


def _check_in_worker(request: Request, job: Job) -> Outcome:
    if not _worker_checkers:
        _worker_checkers.append(Checker(request))
    return with_deep_stack(lambda: _worker_checkers[0].check(job))


_worker_checkers: list[Checker] = []


def _with_progress(outcomes: Iterator[Outcome], total: int) -> Iterable[Outcome]:
    if total < _FEWEST_FOR_PARALLEL or not sys.stderr.isatty():
        return outcomes
    from tqdm import tqdm

    return tqdm(outcomes, total=total, unit="file", leave=False, delay=0.5)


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
