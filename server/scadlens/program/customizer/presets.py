"""Reads the Customizer's JSON files, and turns a preset into assignments."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from typing import Any

from scadlens.program.customizer.annotation import parse_annotation
from scadlens.program.customizer.parameters import Parameter, Setting, parameters_in
from scadlens.program.encoding import read_text
from scadlens.program.scope_table import ScopeTable, is_override
from scadlens.program.settings import Preset, SettingsError
from scadlens.program.spelling import did_you_mean
from scadlens.syntax import tree
from scadlens.syntax.document import Document
from scadlens.values.printing import brief, source_text
from scadlens.values.target import Target
from scadlens.values.text import listed, one_line

_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}
_PHRASES: dict[type, str] = {bool: "true or false", float: "a number", tuple: "a list of numbers"}
_MOST_NAMES = 8


def presets_beside(model: str) -> str:
    """The file in which the Customizer keeps a model's presets."""
    return os.path.splitext(model)[0] + ".json"


def read_presets(path: str) -> Mapping[str, Any]:
    """The sets by name. Raises `SettingsError`."""
    try:
        # To OpenSCAD every value is text, however it is written.
        root = json.loads(read_text(path).text, parse_int=str, parse_float=str, parse_constant=str)
    except OSError as error:
        raise SettingsError("", f"cannot be read: {error.strerror}", path) from None
    except (ValueError, RecursionError) as error:
        raise SettingsError("", f"not valid JSON: {error}", path) from None
    sets = root.get("parameterSets") if isinstance(root, dict) else None
    # The Customizer writes an empty string when the last set has been deleted.
    if sets != "" and not isinstance(sets, dict):
        raise SettingsError("", "no presets: there is no `parameterSets` object in it", path)
    return sets or {}


def read_preset(path: str, name: str) -> Preset:
    """Raises `SettingsError`."""
    sets = read_presets(path)
    if name not in sets:
        known = f" It has {listed(list(sets)[:_MOST_NAMES], 'and')}." if sets else ""
        hint = did_you_mean(name, sets) or known
        raise SettingsError("", f"there is no preset `{name}`.{hint}", path)
    if sets[name] != "" and not isinstance(sets[name], dict):
        raise SettingsError("", f"the preset `{name}` is not an object of names and values", path)
    values = (sets[name] or {}).items()
    return Preset(name, tuple([(k, v if type(v) is str else json.dumps(v)) for k, v in values]))


def apply_preset(
    preset: Preset, document: Document, table: ScopeTable, target: Target
) -> tuple[list[str], list[str]]:
    """The assignments, and a message for each value that OpenSCAD would pass over."""
    is_snapshot = target is Target.SNAPSHOT
    parameters = {each.name: each for each in parameters_in(document, table)}
    assignments, problems, given = [], [], dict(preset.values)
    for name, winner in table.variables.items():
        text, kind = given.get(name), None
        if text is None or not isinstance(winner, tree.Assignment):
            continue
        # The releases set any variable, and know nothing of ranges and choices.
        if not is_snapshot and (kind := _kind_of(winner.value)):
            value, wanted = _decoded(text, kind), _PHRASES.get(kind, "")
        elif is_snapshot and name in parameters and not is_override(winner):
            value, wanted = _for_widget(text, parameters[name])
        else:
            continue
        if value is not None:
            assignments.append(f"{name} = {source_text(value)}")
            continue
        rest = f"OpenSCAD {target.value} then drops the rest of it" if kind is bool else ""
        problems.append(
            f"The preset `{preset.name}` gives `{name}` the value {brief(text, 40)}, and that "
            f"must be {wanted}. {rest or 'The default is used'}."
        )
        if rest:
            break
    return assignments, problems


def _decoded(text: str, kind: type) -> Setting | None:
    if kind is str:
        return text
    if kind is bool:
        return _BOOLEANS.get(text.strip())
    if kind is float:
        number = parse_annotation(text)
        return number if type(number) is float else None
    text = text.strip()
    items = [_decoded(item, float) for item in text[1:-1].split(",")]
    numbers = tuple([item for item in items if type(item) is float])
    return numbers if text[:1] + text[-1:] == "[]" and len(numbers) == len(items) else None


def _for_widget(text: str, parameter: Parameter) -> tuple[Setting | None, str]:
    """The value as the widget takes it, or else what it would take."""
    if choices := parameter.choices:
        fitting = (x.value for x in choices if x.value in (text, _decoded(text, float)))
        names = ", ".join(brief(choice.value) for choice in choices)
        return next(fitting, None), f"one of {one_line(names, 80)}"
    kind, count = type(parameter.default), len(parameter.numbers)
    value = _decoded(text, kind)
    if isinstance(value, str) and parameter.max_length is not None:
        return value.encode()[: parameter.max_length].decode(errors="ignore"), ""
    if isinstance(value, tuple):
        clamped = tuple([_clamped(number, parameter) for number in value])
        return clamped if len(value) == count else None, f"a list of {count} numbers"
    return _clamped(value, parameter) if type(value) is float else value, _PHRASES.get(kind, "")


def _clamped(number: float, parameter: Parameter) -> float:
    least, most = parameter.bounds or (None, number)
    return min(number if least is None else max(number, least), most)


def _kind_of(node: tree.Expression) -> type | None:
    """The type of a default as the releases find it, which is with every name undefined."""
    match tree.ungrouped(node):
        case tree.Constant(value=value):
            return None if value is None else type(value)
        case tree.List():
            return tuple
        case tree.Logical() | tree.Unary(operator="!") | tree.Binary(operator="==" | "!="):
            return bool
        case tree.Unary(operand=inner) | tree.Conditional(otherwise=inner):
            return _kind_of(inner)
        case tree.Binary(left=left, operator=operator, right=right):
            kinds = {_kind_of(left), _kind_of(right)}
            if kinds <= {float, tuple}:
                return bool if operator[0] in "<>" else tuple if tuple in kinds else float
    return None
