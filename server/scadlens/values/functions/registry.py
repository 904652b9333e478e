"""Which functions each target has, and how many arguments they take."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import NamedTuple

from scadlens.values import floats
from scadlens.values.arithmetic import power
from scadlens.values.functions import degrees, inspection, scalars, strings, tables, vectors
from scadlens.values.functions.rands import rands
from scadlens.values.functions.scalars import on_number, on_two_numbers
from scadlens.values.target import Target
from scadlens.values.value import Unknown, Value

ANY_NUMBER = sys.maxsize


class BuiltinFunction(NamedTuple):
    """`call` takes `least` to `most` values in the order written: OpenSCAD ignores their names."""

    call: Callable[..., Value]
    least: int
    most: int
    is_forgiving: bool = False  # it can give a value other than undef for wrong arguments
    on_floats: Callable[..., float] | None = None  # a shorter way, if all its values are numbers


@cache
def builtin_functions(target: Target) -> Mapping[str, BuiltinFunction]:
    snapshot = target is Target.SNAPSHOT
    of_one_number: dict[str, Callable[[float], float]] = {
        "abs": abs,
        "sign": floats.sign,
        "floor": floats.floor,
        "ceil": floats.ceil,
        "round": floats.round_half_away,
        "sqrt": floats.sqrt,
        "exp": floats.exp,
        "ln": floats.ln,
        "sin": scalars.Tabulated(degrees.sin).__getitem__,
        "cos": scalars.Tabulated(degrees.cos).__getitem__,
        "tan": degrees.tan if snapshot else degrees.released_tan,
        "asin": degrees.asin,
        "acos": degrees.acos,
        "atan": degrees.atan,
    }
    of_one_value: dict[str, Callable[[Value], Value]] = {
        "len": vectors.length,
        "norm": vectors.norm_for(target),
        "is_undef": inspection.is_undef,
        "is_num": inspection.is_num,
        "is_bool": inspection.is_bool,
        "is_string": inspection.is_string,
        "is_list": inspection.is_list,
    }
    if target.has(Target.V2021_01):
        of_one_value["is_function"] = inspection.is_function
    functions = {name: BuiltinFunction(call, 1, 1) for name, call in of_one_value.items()} | {
        "atan2": BuiltinFunction(on_two_numbers(degrees.atan2), 2, 2, on_floats=degrees.atan2),
        "pow": BuiltinFunction(power, 2, 2, on_floats=floats.power),
        "log": BuiltinFunction(scalars.log, 1, 2),
        "min": BuiltinFunction(vectors.extreme_for(target, greatest=False), 1, ANY_NUMBER),
        "max": BuiltinFunction(vectors.extreme_for(target, greatest=True), 1, ANY_NUMBER),
        "cross": BuiltinFunction(vectors.cross, 2, 2),
        "concat": BuiltinFunction(vectors.concat, 0, ANY_NUMBER),
        "lookup": BuiltinFunction(partial(tables.lookup, target), 2, 2),
        "search": BuiltinFunction(partial(tables.search, target), 2, 4 if snapshot else ANY_NUMBER),
        "str": BuiltinFunction(strings.join, 0, ANY_NUMBER),
        "chr": BuiltinFunction(partial(strings.characters, target), 0, ANY_NUMBER),
        "ord": BuiltinFunction(strings.code_point, 1 if snapshot else 0, 1),
        "rands": BuiltinFunction(partial(rands, target), 3, 4),
        "version": BuiltinFunction(partial(inspection.version, target), 0, ANY_NUMBER),
        "version_num": BuiltinFunction(partial(inspection.version_num, target), 0, ANY_NUMBER),
    }
    for name, compute in of_one_number.items():
        functions[name] = BuiltinFunction(on_number(compute), 1, 1, on_floats=compute)
    for name in ("chr", "cross", "max", "min", "rands", "search"):
        functions[name] = functions[name]._replace(is_forgiving=True)
    functions |= _always_unknown("it depends on a drawing's geometry", "dxf_dim", "dxf_cross")
    if snapshot:
        functions |= _always_unknown("it depends on a font", "textmetrics", "fontmetrics")
        functions |= _always_unknown("it depends on a data file", "import")
        functions |= _always_unknown("objects are experimental", "object", "is_object", "has_key")
    return functions


def _always_unknown(reason: str, *names: str) -> dict[str, BuiltinFunction]:
    unknown = Unknown(reason)
    return dict.fromkeys(names, BuiltinFunction(lambda *_: unknown, 0, ANY_NUMBER))
