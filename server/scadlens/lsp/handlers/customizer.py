"""The commands for the Customizer's presets, and for sweeping its settings."""

from __future__ import annotations

import os
from typing import Any

from scadlens.lsp.handlers.commands import after_the_run
from scadlens.lsp.server import Server
from scadlens.lsp.sweeper import start_sweep
from scadlens.lsp.uris import path_of
from scadlens.program.customizer.presets import presets_beside, read_presets
from scadlens.program.settings import SettingsError


def register(server: Server) -> None:
    @server.command("scadlens.listPresets")
    def list_presets(argument: dict[str, Any]) -> dict[str, object]:
        path = presets_beside(path_of(argument["uri"]))
        try:
            names = list(read_presets(path)) if os.path.exists(path) else []
        except SettingsError as error:
            return {"file": path, "names": [], "problem": str(error)}
        return {"file": path, "names": names}

    @server.command("scadlens.sweep")
    def sweep(argument: dict[str, Any]) -> None:
        # Which release a model is read as may only show when its run ends.
        analysis = after_the_run(server, argument["uri"])
        if analysis and (file := server.session.file(argument["uri"])):
            start_sweep(server, file, analysis)
