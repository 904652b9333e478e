"""`scadlens run`."""

from __future__ import annotations

import argparse
import sys

from scadlens.cli.running import load_program, run_and_report
from scadlens.cli.terminal import print_value, tell
from scadlens.evaluate.evaluation import Options


def execute(arguments: argparse.Namespace) -> int:
    options = Options(
        print_echo=lambda line: print_value(f"ECHO: {line}", sys.stdout),
        draws_random=True,
        keeps_shapes=False,
    )
    evaluation = run_and_report(load_program(arguments), options)
    if evaluation is None:
        return 1
    for record in evaluation.runs:
        if record.log.skipped_for is not None:
            reason = record.log.skipped_for.reason
            tell([f"some statements were skipped, because {reason}"])
            return 1
    return 0
