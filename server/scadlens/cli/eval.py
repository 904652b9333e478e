"""`scadlens eval`."""

from __future__ import annotations

import argparse
import sys

from scadlens.cli.arguments import WrongCall
from scadlens.cli.running import load, run_and_report, settings_near
from scadlens.cli.terminal import print_value, tell
from scadlens.evaluate.evaluation import Options
from scadlens.program.files import Files
from scadlens.program.program import Program
from scadlens.syntax.chunk import ExpressionChunk
from scadlens.syntax.document import Document
from scadlens.values.budget import Budget, LimitExceeded, deactivate
from scadlens.values.printing import echo_text, find_unknown


def execute(arguments: argparse.Namespace) -> int:
    if arguments.language == "yasl":
        return _execute_yasl(arguments)
    files = Files()
    prelude = load(arguments.file, files) if arguments.file else Document("", "", [], [])
    settings = settings_near(prelude.path, arguments)
    program = Program(
        Document.of_expression(arguments.expression), files, settings, prelude=prelude
    )
    options = Options(print_echo=lambda line: print_value(f"ECHO: {line}", sys.stderr))
    evaluation = run_and_report(program, options)
    if evaluation is None:
        return 1
    value = evaluation.values[ExpressionChunk.NAME]
    Budget(settings.limits._replace(steps=settings.limits.size)).activate()
    try:
        text, unknown = echo_text(value), find_unknown(value)
    except (LimitExceeded, RecursionError):
        print("info[evaluation-limit]: The value is too large to print.", file=sys.stderr)
        return 1
    finally:
        deactivate()
    print_value(text, sys.stdout)
    if unknown is not None:
        tell([f"unknown, because {unknown.reason}"])
    return 0


def _execute_yasl(arguments: argparse.Namespace) -> int:
    from scadlens import yasl

    if arguments.file or arguments.defines or arguments.presets:
        raise WrongCall("--file, -D and -p are for OpenSCAD only")
    text, error = yasl.evaluate(arguments.expression)
    if text is None:
        print_value(str(error), sys.stderr)
        return 1
    print_value(text, sys.stdout)
    return 0
