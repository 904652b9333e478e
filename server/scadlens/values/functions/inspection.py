"""Functions that ask what a value is, or which release is running."""

from __future__ import annotations

from collections.abc import Callable

from scadlens.values.target import Target
from scadlens.values.value import UNDEF, Function, Undef, Unknown, Value, Vector

_VERSIONS: dict[Target, Vector] = {
    Target.V2019_05: (2019.0, 5.0, 0.0),
    Target.V2021_01: (2021.0, 1.0, 0.0),
    Target.SNAPSHOT: (2025.0, 7.0, 18.0),
}


def _is_a(kind: type) -> Callable[[Value], Value]:
    def test(value: Value) -> Value:
        return type(value) is kind or (value if type(value) is Unknown else False)

    return test


is_undef = _is_a(Undef)
is_bool = _is_a(bool)
is_string = _is_a(str)
is_list = _is_a(tuple)


def is_num(value: Value) -> Value:
    if type(value) is float:
        return value == value  # False for nan.
    return value if type(value) is Unknown else False


def is_function(value: Value) -> Value:
    return value if type(value) is Unknown else isinstance(value, Function)


def version(target: Target, *_ignored: Value) -> Value:
    return _VERSIONS[target]


def version_num(target: Target, date: Value | None = None, *_ignored: Value) -> Value:
    if date is None:
        date = _VERSIONS[target]
    if type(date) is not tuple or len(date) not in (2, 3):
        return date if type(date) is Unknown else UNDEF
    number = 0.0
    for part, weight in zip(date, (10_000, 100, 1), strict=False):
        if type(part) is not float:
            return part if type(part) is Unknown else UNDEF
        number += part * weight
    return number
