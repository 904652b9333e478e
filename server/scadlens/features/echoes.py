"""What a model echoes, in the order of OpenSCAD's console."""

from __future__ import annotations

from itertools import islice

from scadlens.evaluate.context import frames_of
from scadlens.evaluate.evaluation import Evaluation
from scadlens.evaluate.observer import MOST_ECHOES, Echo
from scadlens.features.markup import Block, CodeBlock
from scadlens.features.value_lookup import ValueLookup
from scadlens.syntax import tree
from scadlens.values.text import counted

_MOST_IN_HOVER = 6
_MOST_LINES = 8
_WIDTH = 100
_MOST_FRAMES_SEARCHED = 300


def echoes_in(evaluation: Evaluation) -> list[Echo]:
    """Up to where OpenSCAD stops."""
    found: list[Echo] = []
    for record in evaluation.runs:
        found += record.log.printed
        if record.stop or len(found) >= MOST_ECHOES:
            break
    return found[:MOST_ECHOES]


def echoed_by(values: ValueLookup, call: tree.ModuleCall) -> list[Block]:
    """What a module echoes when it is called from here."""
    evaluation = values.evaluation_that_ran(call)
    lines = [
        line
        for record in (evaluation.runs_of(call.chunk) if evaluation else ())
        for _, line, stack in record.log.printed
        if any(
            frame.node is call and frame.is_call
            for frame in islice(frames_of(stack), _MOST_FRAMES_SEARCHED)
        )
    ]
    shown = [echo_text(line) for line in lines[:_MOST_IN_HOVER]]
    if len(lines) > len(shown):
        shown.append(f"// and {counted(len(lines) - len(shown), 'more line')}")
    return [CodeBlock("\n".join(shown))] if shown else []


def echo_text(line: str) -> str:
    """For a hover: its first lines, each cut to fit."""
    rows = f"ECHO: {line}".splitlines()
    kept = [row if len(row) <= _WIDTH else row[: _WIDTH - 1] + "…" for row in rows[:_MOST_LINES]]
    return "\n".join(kept + ["…"] * (len(rows) > len(kept)))
