"""`scadlens measure`."""

from __future__ import annotations

import argparse
import json

from scadlens.cli.running import load_program, run_and_report
from scadlens.cli.terminal import harmless, tell
from scadlens.evaluate.evaluation import Options
from scadlens.shapes.measure import Measurement, form_of, measure, whole_model
from scadlens.shapes.wording import corners_text, size_text

# Every shape is kept, so the limit of `run` would let a runaway take all memory.
_MOST_STEPS = 100_000_000
_DIGITS = 12


def execute(arguments: argparse.Namespace) -> int:
    program = load_program(arguments, _MOST_STEPS)
    evaluation = run_and_report(program, Options(print_echo=lambda line: None))
    if evaluation is None:
        return 1
    model = whole_model(evaluation.shapes)
    found = measure(lambda: form_of(model, program.settings.target), _MOST_STEPS)
    if arguments.format == "json":
        print(json.dumps(_fields(found)))
        if found.reason:
            tell([f"the size is unknown, because {found.reason}"])
    else:
        print(*map(harmless, _text(found).split("\n")), sep="\n")
    return 0


def _fields(found: Measurement) -> dict[str, object]:
    box = found.box
    low, high = (
        [[round(x, _DIGITS) + 0.0 for x in corner] for corner in box[:2]] if box else [None, None]
    )
    is_exact = bool(box and box.is_exact)
    return {"dimensions": found.dimensions or None, "min": low, "max": high, "exact": is_exact}


def _text(found: Measurement) -> str:
    if found.box:
        low, high = corners_text(found.box)
        return f"{found.dimensions}D, {size_text(found.box)}\nfrom {low} to {high}"
    return f"The size is unknown, because {found.reason}." if found.reason else "It makes nothing."
