"""The editor's `scadlens.*` settings."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from scadlens.features.hints import HintKinds
from scadlens.lsp.uris import path_of
from scadlens.program.settings import Choices, SettingsError, parse_choices
from scadlens.values.budget import Limits
from scadlens.values.target import Target

SECTION = "scadlens"
# The most that a scadlens.toml may ask for, since it may have come with a stranger's model.
CEILINGS = Limits(steps=40_000_000, depth=20_000, size=10_000_000)
_KEYS = (
    "target",
    "libraryPaths",
    "rules",
    "limits",
    "overrides",
    "presets",
    "inlayHints",
    "installedVersion",
    "trustedShares",
)
_HINT_KEYS = {
    "values": "values",
    "echoes": "echoes",
    "parameterNames": "parameter_names",
    "sizes": "sizes",
}


class Configuration(NamedTuple):
    """The editor's settings, checked."""

    choices: Choices = Choices(ceilings=CEILINGS)
    hints: HintKinds = HintKinds()
    presets: Mapping[str, str] = {}  # the name of the one that is chosen, by the model's path


def section_in(settings: object) -> Mapping[str, Any]:
    """What is ours in a client's settings, with or without the `scadlens` section around it."""
    section = _table(_table(settings).get(SECTION, settings))
    return {key: section[key] for key in _KEYS if section.get(key) is not None}


def merged(under: Mapping[str, Any], over: Mapping[str, Any]) -> Mapping[str, Any]:
    """Tables are merged too, key by key."""
    return {**under} | {
        key: merged(_table(under.get(key)), value) if isinstance(value, dict) else value
        for key, value in over.items()
    }


def parse_configuration(section: Mapping[str, Any], folder: str) -> tuple[Configuration, list[str]]:
    """Paths count from `folder`. Also gives a message for each setting that is passed over."""
    paths = section.get("libraryPaths") or []
    table: dict[str, Any] = {
        "library-paths": [_expanded(x, folder) for x in paths]
        if isinstance(paths, list)
        else paths,
        "rules": section.get("rules") or {},
        "overrides": section.get("overrides") or {},
        "limits": {k: v for k, v in _table(section.get("limits")).items() if v is not None},
    }
    if section.get("target") not in (None, "", "auto"):
        table["target"] = section["target"]
    choices, problems = _leniently(table, folder)
    shares = section.get("trustedShares")
    trusted = tuple([x for x in shares if isinstance(x, str)]) if isinstance(shares, list) else ()
    choices = choices._replace(trusted_shares=trusted, ceilings=CEILINGS)
    installed = Target.of_version(str(section.get("installedVersion", "")))
    hints = _table(section.get("inlayHints"))
    chosen = {field: bool(hints[key]) for key, field in _HINT_KEYS.items() if key in hints}
    named = _table(section.get("presets")).items()
    presets = {path_of(uri): name for uri, name in named if isinstance(name, str)}
    return Configuration(
        choices._replace(installed=installed), HintKinds(**chosen), presets
    ), problems


def _leniently(table: dict[str, Any], folder: str) -> tuple[Choices, list[str]]:
    problems: list[str] = []
    while True:
        try:
            return parse_choices(table, folder), problems
        except SettingsError as error:
            problem = error.problem.replace("library-paths", "libraryPaths", 1)
            problems.append(f"In the scadlens settings, {problem}")
            key, _, inner = error.key.partition(".")
            rest = {name: value for name, value in _table(table.pop(key)).items() if name != inner}
            table |= {key: rest} if inner else {}


def _expanded(path: object, folder: str) -> object:
    if not isinstance(path, str):
        return path
    return path.replace("${workspaceFolder}", folder).replace("${userHome}", "~")


def _table(value: object) -> Mapping[str, Any]:
    return value if isinstance(value, dict) else {}
