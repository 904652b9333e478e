"""`value[position]` and `value.name`. OpenSCAD never warns of a miss."""

from __future__ import annotations

from scadlens.values.target import Target
from scadlens.values.value import UNDEF, Range, Unknown, Value

_AXES = {"x": 0, "y": 1, "z": 2}
_RANGE_PARTS = {"begin": 0.0, "step": 1.0, "end": 2.0}
# The snapshot takes one to four letters, all from one of these sets.
_SWIZZLE_LETTERS = ("xyzw", "rgba")


def index(value: Value, position: Value) -> Value:
    if type(position) is float:
        if type(value) is Range:
            value = (value.start, value.step, value.end)
        if type(value) is tuple or type(value) is str:
            # The fraction is dropped, so -0.5 is the first position.
            return value[int(position)] if value and -1 < position < len(value) else UNDEF
    if type(value) is Unknown:
        return value
    return position if type(position) is Unknown else UNDEF


def member(value: Value, name: str, target: Target) -> Value:
    if type(value) is tuple:
        axis = _AXES.get(name)
        if axis is not None:
            return value[axis] if axis < len(value) else UNDEF
        return _swizzle(value, name) if target is Target.SNAPSHOT else UNDEF
    if type(value) is Range and name in _RANGE_PARTS:
        return index(value, _RANGE_PARTS[name])
    return value if type(value) is Unknown else UNDEF


def is_swizzle(name: str) -> bool:
    """Whether only the snapshot takes this name after a vector."""
    is_valid = any(len(name) <= 4 and not name.strip(letters) for letters in _SWIZZLE_LETTERS)
    return is_valid and name not in _AXES


def _swizzle(vector: Value, name: str) -> Value:
    for letters in _SWIZZLE_LETTERS:
        if len(name) <= len(letters) and not name.strip(letters):
            picked = [index(vector, float(letters.index(letter))) for letter in name]
            return picked[0] if len(picked) == 1 else tuple(picked)
    return UNDEF
