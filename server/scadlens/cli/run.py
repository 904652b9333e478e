"""`scadlens run`."""

from __future__ import annotations

import argparse
import sys

from scadlens.cli.running import load, run_and_report, settings_near
from scadlens.program.files import Files
from scadlens.program.program import Program


def execute(arguments: argparse.Namespace) -> int:
    files = Files()
    main = load(arguments.file, files)
    program = Program(main, files, settings_near(main.path, arguments))
    evaluation = run_and_report(program, lambda line: print(f"ECHO: {line}"), draws_random=True)
    if evaluation is None:
        return 1
    for record in evaluation.runs:
        if record.log.skipped_for is not None:
            reason = record.log.skipped_for.reason
            print(f"scadlens: some statements were skipped, because {reason}", file=sys.stderr)
            return 1
    return 0
