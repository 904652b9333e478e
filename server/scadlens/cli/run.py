"""`scadlens run`."""

from __future__ import annotations

import argparse
import sys

from scadlens.cli.running import load_program, run_and_report
from scadlens.evaluate.evaluation import Options


def execute(arguments: argparse.Namespace) -> int:
    options = Options(
        print_echo=lambda line: print(f"ECHO: {line}"), draws_random=True, keeps_shapes=False
    )
    evaluation = run_and_report(load_program(arguments), options)
    if evaluation is None:
        return 1
    for record in evaluation.runs:
        if record.log.skipped_for is not None:
            reason = record.log.skipped_for.reason
            print(f"scadlens: some statements were skipped, because {reason}", file=sys.stderr)
            return 1
    return 0
