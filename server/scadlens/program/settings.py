"""Settings: flags or the editor first, then the nearest scadlens.toml, then the defaults."""

from __future__ import annotations

import os
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from scadlens.program.codes import DEFAULT_SEVERITY
from scadlens.program.host import UNTRUSTED_SHARE, as_local, share_of
from scadlens.program.search_path import library_folders
from scadlens.program.severity import Severity
from scadlens.program.spelling import did_you_mean
from scadlens.syntax.tokens import is_name
from scadlens.values.budget import Limits
from scadlens.values.printing import source_text
from scadlens.values.target import DEFAULT_TARGET, Target
from scadlens.values.text import one_line
from scadlens.values.value import Value

FILE_NAME = "scadlens.toml"
_LARGEST = 2**62


class SettingsError(Exception):
    """A setting is wrong. The message names its key."""

    def __init__(self, key: str, problem: str, path: str | None = None) -> None:
        super().__init__(f"{path}: {problem}" if path else problem)
        self.key = key
        self.problem = problem
        self.path = path


class Preset(NamedTuple):
    """One set of values from a Customizer's JSON file, each as text."""

    name: str
    values: tuple[tuple[str, str], ...]


class Choices(NamedTuple):
    """What one source of settings says. What it leaves out falls to the next."""

    target: Target | None = None
    library_paths: tuple[str, ...] = ()
    rules: Mapping[str, Severity | None] = {}  # None turns a rule off
    limits: Mapping[str, int] = {}
    installed: Target | None = None  # the release that the user has, if the editor found one
    defines: tuple[str, ...] = ()  # `name=value`, as OpenSCAD's -D takes them
    is_preview: bool | None = None
    preset: Preset | None = None
    trusted_shares: tuple[str, ...] = ()
    ceilings: Limits | None = None  # for the limits of a scadlens.toml


class Settings(NamedTuple):
    """The settings in force for one file."""

    target: Target = DEFAULT_TARGET
    library_paths: tuple[str, ...] = ()
    severities: Mapping[str, Severity | None] = DEFAULT_SEVERITY
    limits: Limits = Limits()
    defines: tuple[str, ...] = ()
    is_preview: bool = True  # what `$preview` is before the model's first line
    preset: Preset | None = None
    trusted_shares: tuple[str, ...] = ()  # network folders that a model may name
    file: str | None = None  # the scadlens.toml that applies
    target_is_from_file: bool = False
    target_is_given: bool = False  # by a flag or the editor
    target_is_installed: bool = False
    notices: tuple[str, ...] = ()  # for the user, on what in `file` is passed over

    @property
    def may_fall_back(self) -> bool:
        """Whether a model that 2021.01 cannot run is to be read as the snapshot reads it."""
        is_set = self.target_is_given or self.target_is_from_file
        return self.target is Target.V2021_01 and not is_set


def settings_for(folder: str | None, given: Choices, limits: Limits | None = None) -> Settings:
    """The settings for files in a folder. Raises `SettingsError` for a faulty scadlens.toml."""
    path = find_file(folder) if folder is not None else None
    stored = read_file(path) if path else Choices()
    refused = [x for x in stored.library_paths if not _is_trusted(x, folder or "", given)]
    ceilings = given.ceilings._asdict() if given.ceilings else {}
    stored_limits = {
        name: min(x, ceilings.get(name, _LARGEST)) for name, x in stored.limits.items()
    }
    return Settings(
        target=given.target or stored.target or given.installed or DEFAULT_TARGET,
        library_paths=given.library_paths
        + tuple([x for x in stored.library_paths if x not in refused]),
        severities={**DEFAULT_SEVERITY, **stored.rules, **given.rules},
        limits=(limits or Limits())._replace(**{**stored_limits, **given.limits}),
        defines=stored.defines + given.defines,
        is_preview=(stored.is_preview if given.is_preview is None else given.is_preview)
        is not False,
        preset=given.preset,
        trusted_shares=given.trusted_shares,
        file=path,
        target_is_from_file=given.target is None and stored.target is not None,
        target_is_given=given.target is not None,
        target_is_installed=bool(given.installed and not (given.target or stored.target)),
        notices=tuple([f"{path}: `{x}` is not searched: {UNTRUSTED_SHARE}." for x in refused]),
    )


def _is_trusted(path: str, folder: str, given: Choices) -> bool:
    if (share := share_of(path)) is None:
        return True
    trusted = [folder, *library_folders(given.library_paths), *given.trusted_shares]
    return share in map(share_of, trusted)


def find_file(folder: str) -> str | None:
    holder = folder_holding(FILE_NAME, folder)
    return None if holder is None else os.path.join(holder, FILE_NAME)


def folder_holding(name: str, folder: str) -> str | None:
    """The folder itself, or else the nearest one around it."""
    while not os.path.exists(os.path.join(folder, name)):
        if folder == (folder := os.path.dirname(folder)):
            return None
    return folder


def read_file(path: str) -> Choices:
    import tomllib

    from scadlens.program.encoding import read_text

    try:
        return parse_choices(tomllib.loads(read_text(path).text), os.path.dirname(path))
    except OSError as error:
        raise SettingsError("", f"cannot be read: {error.strerror}", path) from None
    except (ValueError, RecursionError) as error:
        raise SettingsError("", f"not valid TOML: {error}", path) from None
    except SettingsError as error:
        raise SettingsError(error.key, error.problem, path) from None


def parse_choices(table: Mapping[str, Any], folder: str) -> Choices:
    """Choices from a table shaped like scadlens.toml. Paths count from `folder`."""
    _reject_unknown(table, ("target", "library-paths", "rules", "limits", "overrides"), prefix="")
    overrides = dict(_table(table, "overrides"))
    is_preview = overrides.pop("$preview", None)
    if type(is_preview) not in (bool, type(None)):
        raise _wrong("overrides.$preview", "true or false", is_preview)
    return Choices(
        target=_target(table["target"]) if "target" in table else None,
        library_paths=_paths(table.get("library-paths", []), folder),
        rules=_rules(_table(table, "rules")),
        limits=_limits(_table(table, "limits")),
        defines=tuple([_define(name, value) for name, value in overrides.items()]),
        is_preview=is_preview,
    )


def _target(value: object) -> Target:
    try:
        # TOML reads an unquoted 2021.01 as a number, and the intent is plain.
        return Target(str(value))
    except ValueError:
        raise _wrong("target", _one_of([target.value for target in Target]), value) from None


def _paths(value: object, folder: str) -> tuple[str, ...]:
    if not isinstance(value, list) or not all(isinstance(x, str) and "\0" not in x for x in value):
        raise _wrong("library-paths", "a list of folders", value)
    return tuple(
        os.path.normpath(os.path.join(folder, os.path.expanduser(as_local(p)))) for p in value
    )


def _rules(table: Mapping[str, Any]) -> dict[str, Severity | None]:
    _reject_unknown(table, DEFAULT_SEVERITY, prefix="rules.")
    grades = ["off", *[severity.value for severity in Severity]]
    for code, grade in table.items():
        if grade not in grades:
            raise _wrong(f"rules.{code}", _one_of(grades), grade)
    return {code: None if grade == "off" else Severity(grade) for code, grade in table.items()}


def _limits(table: Mapping[str, Any]) -> dict[str, int]:
    _reject_unknown(table, Limits._fields, prefix="limits.")
    for name, limit in table.items():
        if type(limit) is not int or limit < 1:
            raise _wrong(f"limits.{name}", "a whole number above 0", limit)
    return dict(table)


def _define(name: str, value: object) -> str:
    def converted(item: object) -> Value:
        if isinstance(item, list):
            return tuple(map(converted, item))
        if isinstance(item, bool | str):
            return item
        if isinstance(item, int | float) and abs(item) < 1e308:
            return float(item)
        raise _wrong(f"overrides.{name}", "a number, a string, true, false or a list", value)

    if not is_name(name):
        raise SettingsError(f"overrides.{name}", f"`{name}` in `overrides` is no variable's name.")
    if (text := source_text(converted(value))) is None:
        raise SettingsError(f"overrides.{name}", f"`overrides.{name}` is too long.")
    return f"{name} = {text}"


def _table(parent: Mapping[str, Any], key: str) -> Mapping[str, Any]:
    table = parent.get(key, {})
    if not isinstance(table, dict):
        raise _wrong(key, "a table", table)
    return table


def _reject_unknown(table: Mapping[str, Any], known: Collection[str], prefix: str) -> None:
    for key in table:
        if key not in known:
            problem = f"`{prefix}{key}` is not a setting.{did_you_mean(key, known)}"
            raise SettingsError(prefix + key, problem)


def _wrong(key: str, expected: str, value: object) -> SettingsError:
    import json  # It spells values as TOML does.

    shown = json.dumps(value, ensure_ascii=False, default=str)
    return SettingsError(key, f"`{key}` must be {expected}, not {one_line(shown, 80)}.")


def _one_of(words: list[str]) -> str:
    return "one of " + ", ".join(f'"{word}"' for word in words)
