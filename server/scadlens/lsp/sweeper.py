"""Sweeps a model's Customizer settings for the editor."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.lsp.diagnostics import findings_of
from scadlens.lsp.open_file import OpenFile
from scadlens.lsp.progress import Progress
from scadlens.lsp.scheduler import Task
from scadlens.rules.sweep.sweep import sweep
from scadlens.values.text import counted

if TYPE_CHECKING:
    from scadlens.lsp.server import Server


def start_sweep(server: Server, file: OpenFile, analysis: FileAnalysis) -> None:
    """`analysis` is for the release that the file is read as. An edit ends the sweep."""
    current, name = file.program, os.path.basename(file.path)
    # What was last published may hold an earlier sweep's findings, or be of older text.
    known = findings_of(analysis)
    this = file.swept = current, []

    def run(poll: Task) -> None:
        with Progress(server, f"Sweeping {name}", poll, is_cancellable=True) as progress:
            findings, settings = sweep(analysis.program, known, progress.tick)
        file.swept, file.published_for = (current, findings), None
        faults = counted(len(findings), "new fault") if findings else "no new fault"
        server.tell(f"{name}: {faults} at {counted(settings, 'other setting')}.")
        server.session.note_change()

    def is_wanted() -> bool:
        return file.swept is this and file.program is current and file.reading is not None

    server.scheduler.submit(run, is_wanted)
