"""Reads each scadlens.toml and each file of presets, and reports those that are faulty."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from pathlib import PurePath
from typing import TYPE_CHECKING

from lsprotocol import types

from scadlens.lsp.disk import WatchedFiles
from scadlens.program.customizer.presets import presets_beside, read_preset
from scadlens.program.encoding import read_text
from scadlens.program.program import Program
from scadlens.program.settings import (
    FILE_NAME,
    Choices,
    Preset,
    Settings,
    SettingsError,
    settings_for,
)
from scadlens.syntax.stamps import stamp_of

if TYPE_CHECKING:
    from scadlens.lsp.server import Server

_MOST_TOLD = 3


class SettingsFiles:
    """Gives the settings for a folder, and keeps track of the faults that it has reported."""

    def __init__(self, server: Server, files: WatchedFiles) -> None:
        self._server = server
        self._files = files
        self._reported: dict[str, str] = {}  # the problem, by path
        self._presets: dict[str, tuple[object, Preset | None]] = {}  # the latest, by path
        self._told: dict[str, Sequence[str]] = {}  # about a model's preset, by its path
        self._notices: dict[str | None, Sequence[str]] = {}  # the latest, by scadlens.toml

    def settings_for(self, folder: str | None, given: Choices) -> Settings:
        """A faulty file is passed over."""
        for each in PurePath(folder, FILE_NAME).parents if folder else ():
            self._files.watch(os.path.join(each, FILE_NAME))
        try:
            settings = settings_for(folder, given)
        except SettingsError as error:
            if error.path and self._reported.get(error.path) != error.problem:
                self._reported[error.path] = error.problem
                self._server.publish(error.path, [_diagnostic_for(error)])
                self._server.warn(str(error))
            return settings_for(None, given)
        if settings.notices != self._notices.get(settings.file, ()):
            self._notices[settings.file] = settings.notices
            for notice in settings.notices[:_MOST_TOLD]:
                self._server.warn(notice)
        return settings

    def preset_for(self, model: str, name: str) -> Preset | None:
        """One that cannot be had is told of once, and the defaults are used."""
        path = presets_beside(model)
        self._files.watch(path)
        version = (stamp_of(path), name)
        if self._presets.get(path, (None,))[0] != version:
            self._presets[path] = version, None
            try:
                self._presets[path] = version, read_preset(path, name)
            except SettingsError as error:
                self._server.warn(str(error))
        return self._presets[path][1]

    def tell_preset_problems(self, program: Program) -> None:
        path, problems = program.main.path, program.preset_problems
        if not program.main.chunks_with_problems:
            if news := [each for each in problems if each not in self._told.get(path, ())]:
                self._server.warn(" ".join(news[:_MOST_TOLD]))
            self._told[path] = problems

    def withdraw_fixed_faults(self) -> None:
        for path in list(self._reported):
            self._files.watch(path)
            if not _is_faulty(path):
                del self._reported[path]
                self._server.publish(path, [])


def _is_faulty(path: str) -> bool:
    try:
        settings_for(os.path.dirname(path), Choices())
    except SettingsError as error:
        return error.path == path
    return False


def _diagnostic_for(error: SettingsError) -> types.Diagnostic:
    """On the line of scadlens.toml that has the key, or that the TOML parser names."""
    try:
        lines = read_text(error.path or "").text.split("\n")
    except OSError:
        lines = []
    key = re.escape(error.key.rpartition(".")[2])
    keyed = (n for n, line in enumerate(lines) if re.match(rf"[\s\[\"']*(\w+\.)?{key}\b", line))
    named = re.search(r"at line (\d+)", error.problem)
    line = int(named[1]) - 1 if named else next(keyed, 0)
    where = types.Range(types.Position(line, 0), types.Position(line + 1, 0))
    return types.Diagnostic(where, error.problem, types.DiagnosticSeverity.Error, source="scadlens")
