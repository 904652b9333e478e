"""`scadlens parameters`."""

from __future__ import annotations

import argparse
import json
from itertools import groupby

from scadlens.cli.running import is_readable, load_program, run_and_report
from scadlens.cli.terminal import harmless, tell
from scadlens.evaluate.evaluation import Options
from scadlens.features.widgets import widget_text
from scadlens.program.customizer.parameters import Parameter, parameters_in, setting_in
from scadlens.program.scope_table import OVERRIDES
from scadlens.syntax import tree
from scadlens.values.printing import brief


def execute(arguments: argparse.Namespace) -> int:
    program = load_program(arguments)
    if not is_readable(program):
        run_and_report(program, Options())
        return 1
    table, parameters = program.main_scope, []
    tell(program.preset_problems)
    # As in OpenSCAD's export, a preset changes a default, and -D takes a parameter away.
    for parameter in parameters_in(program.main, table):
        winner = table.variables[parameter.name]
        default = setting_in(winner.value) if isinstance(winner, tree.Assignment) else None
        if winner.chunk.path != OVERRIDES and default is not None:
            parameters.append(parameter._replace(default=default))
    if arguments.format == "json":
        print(json.dumps({"parameters": [each.exported() for each in parameters]}, indent=2))
    else:
        print(*map(harmless, _lines(parameters)), sep="\n")
    return 0


def _lines(parameters: list[Parameter]) -> list[str]:
    lines = []
    for group, members in groupby(parameters, lambda each: each.group):
        lines.append(f"[{group}]")
        for each in members:
            notes = [f"({widget})" if (widget := widget_text(each)) else "", each.caption.strip()]
            lines.append(
                "  ".join(["", f"{each.name} = {brief(each.default)}", *filter(None, notes)])
            )
    return lines or ["It has no parameters."]
