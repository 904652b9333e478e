"""The editor's `scadlens.*` settings."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from scadlens.features.hints import HintKinds
from scadlens.program.settings import Choices, SettingsError, parse_choices

_HINT_KEYS = {"values": "values", "echoes": "echoes", "parameterNames": "parameter_names"}


class Configuration(NamedTuple):
    choices: Choices = Choices()
    hints: HintKinds = HintKinds()


def parse_configuration(settings: object, folder: str) -> Configuration:
    """From the settings with or without their `scadlens` section around them."""
    section = _table(_table(settings).get("scadlens", settings))
    table: dict[str, Any] = {
        "library-paths": section.get("libraryPaths") or [],
        "rules": section.get("rules") or {},
        "limits": {k: v for k, v in _table(section.get("limits")).items() if v is not None},
    }
    if section.get("target") not in (None, "", "auto"):
        table["target"] = section["target"]
    try:
        choices = parse_choices(table, folder)
    except SettingsError as error:
        problem = error.problem.replace("library-paths", "libraryPaths", 1)
        raise SettingsError(error.key, f"In the scadlens settings, {problem}") from None
    hints = _table(section.get("inlayHints"))
    chosen = {field: bool(hints[key]) for key, field in _HINT_KEYS.items() if key in hints}
    return Configuration(choices, HintKinds(**chosen))


def _table(value: object) -> Mapping[str, Any]:
    return value if isinstance(value, dict) else {}
