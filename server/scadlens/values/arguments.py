"""Checks the values given to a built-in against the catalog."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from itertools import chain, islice
from typing import NamedTuple

from scadlens.values.binding import Binding, Labels, bind
from scadlens.values.catalog import FUNCTIONS, MODULES, VARIABLES, Parameter
from scadlens.values.catalog.expectations import MOST_CHECKED, NUMBER, Expectation, always
from scadlens.values.colors import is_xkcd_name
from scadlens.values.functions import BuiltinFunction, builtin_functions
from scadlens.values.functions.registry import ANY_NUMBER
from scadlens.values.functions.strings import TOO_MANY_CODES
from scadlens.values.ranges import count
from scadlens.values.target import Target
from scadlens.values.value import FAILED, Range, Undef, Unknown, Value


class ArgumentProblem(NamedTuple):
    """An argument that a built-in cannot use, and what it would have taken."""

    index: int | None  # type: ignore[assignment]  # None for a wrong count or a missing argument.
    parameter: str  # Empty for a wrong count.
    expected: str
    silent: bool = False  # OpenSCAD itself does not warn.
    better_name: str = ""  # It works as meant, and under this name there would be no warning.


_ROUND_SHAPES = frozenset({"circle", "cylinder", "sphere"})
# The releases take unnamed arguments beyond the useful ones without a word.
_TAKE_SPARE_ARGUMENTS = frozenset(
    {"union", "difference", "intersection", "group", "children", "child"}
    | {"linear_extrude", "dxf_linear_extrude"}
)
# Numbers for both parameters of a pair draw a warning, as one of them is then ignored.
_RIVALS = (
    ("r", "d"),
    ("r1", "d1"),
    ("r2", "d2"),
    *[(both_ends, one_end) for both_ends in "rd" for one_end in ("r1", "r2", "d1", "d2")],
)
_MESH_INDICES = {"polygon": "paths", "polyhedron": "faces"}


class _Signature(NamedTuple):
    positional: tuple[str, ...]
    named_only: tuple[str, ...]
    expectations: dict[str, Expectation]
    required: tuple[str, ...]


@cache
def _signature(name: str, snapshot: bool) -> _Signature | None:
    """Keyed by a bool because the releases agree, and an enum is slow to hash."""
    target = Target.SNAPSHOT if snapshot else Target.V2021_01
    module = MODULES.get(name)
    if module is None or module.any_names or not module.exists_in(target):
        return None
    parameters = module.parameters_in(target)
    expectations = {parameter.name: parameter.accepts for parameter in parameters}
    expectations["$fn"] = VARIABLES["$fn"].accepts
    for special in ("$fa", "$fs"):
        accepts = VARIABLES[special].accepts
        expectations[special] = accepts.warning(always) if name in _ROUND_SHAPES else accepts
    positional = tuple(parameter.name for parameter in module.positional_in(target))
    return _Signature(
        positional,
        tuple(parameter.name for parameter in parameters if parameter.name not in positional),
        expectations,
        tuple(parameter.name for parameter in parameters if parameter.required),
    )


def positional_names(module: str, target: Target) -> tuple[str, ...]:
    signature = _signature(module, target is Target.SNAPSHOT)
    return signature.positional if signature else ()


def bind_to_module(module: str, labels: Labels, target: Target) -> Binding:
    """For a built-in module that takes only its own parameters."""
    signature = _signature(module, target is Target.SNAPSHOT)
    positional, named_only = signature[:2] if signature else ((), ())
    return bind(labels, positional, target, named_only)


class ModuleCheck:
    """Checks the values of calls that have the same labels.

    Names that the module lacks are passed over: they can be found without running anything.
    """

    def __init__(self, name: str, labels: Labels, target: Target) -> None:
        self._name = name
        self._target = target
        self._binding = binding = bind_to_module(name, labels, target)
        self.has_unknown_names = bool(binding.unknown)
        signature = _signature(name, target is Target.SNAPSHOT)
        expectations = signature.expectations if signature else {}
        places = binding.places
        self._expected = [(at, x, expectations[x]) for x, at in places.items() if x in expectations]
        is_round = name in _ROUND_SHAPES and any(a in places and b in places for a, b in _RIVALS)
        self._may_conflict = is_round or (len(places) > 1 and name in ("rotate", *_MESH_INDICES))
        self._of_labels = self._label_problems(signature) if signature else []

    def _label_problems(self, signature: _Signature) -> list[ArgumentProblem]:
        positional, _, expectations, required = signature
        places, problems = self._binding.places, []
        if self._binding.surplus:
            expected = _count_phrase(0, len(positional), "unnamed argument")
            silent = self._target is not Target.SNAPSHOT and self._name in _TAKE_SPARE_ARGUMENTS
            problems.append(ArgumentProblem(None, "", expected, silent))
        for parameter in required:
            # After a misspelt name, the missing argument is no second mistake.
            if parameter not in places and all(x in expectations or x[0] == "$" for x in places):
                problems.append(ArgumentProblem(None, parameter, expectations[parameter].phrase))
        return problems

    def problems(self, values: Sequence[Value]) -> list[ArgumentProblem]:
        problems, target = [], self._target
        for place, parameter, accepts in self._expected:
            value = values[place]
            if type(value) is not Unknown and not accepts.fits(value):
                if target is Target.SNAPSHOT and self._name == "color" and is_xkcd_name(value):
                    continue
                silent = not accepts.warns(value, target)
                problems.append(ArgumentProblem(place, parameter, accepts.phrase, silent))
        if self._may_conflict and not problems:
            problems = _conflicts(self._name, values, self._binding.places, target)
        return problems + self._of_labels


module_check = lru_cache(maxsize=1024)(ModuleCheck)


def _conflicts(
    name: str,
    values: Sequence[Value],
    places: Mapping[str, int],
    target: Target,
) -> list[ArgumentProblem]:
    """Arguments that are each fine alone."""
    given = {parameter: values[place] for parameter, place in places.items()}
    if name in _ROUND_SHAPES:
        for loser, winner in _RIVALS:
            if loser in given and type(given[loser]) is float is type(given.get(winner)):
                other_end = {"1": "2", "2": "1"}.get(winner[1:], "")
                is_free = other_end and not given.keys() & {f"r{other_end}", f"d{other_end}"}
                expected, better = f"left out when `{winner}` is set", loser + other_end
                return [
                    ArgumentProblem(
                        places[loser], loser, expected, False, better if is_free else ""
                    )
                ]
    elif name == "rotate":
        if type(given.get("a")) is tuple and type(given.get("v")) is tuple:
            return [ArgumentProblem(places["v"], "v", "left out when `a` is a vector")]
    elif parameter := _MESH_INDICES.get(name):
        points, rows = given.get("points"), given.get(parameter)
        if type(points) is tuple and type(rows) is tuple and _overruns(rows, len(points)):
            expected = f"lists of point indices below {len(points)}"
            silent = target is not Target.SNAPSHOT
            return [ArgumentProblem(places[parameter], parameter, expected, silent)]
    return []


def _overruns(rows: Sequence[Value], size: int) -> bool:
    indices = chain.from_iterable(row for row in rows[:MOST_CHECKED] if type(row) is tuple)
    numbers = [index for index in islice(indices, MOST_CHECKED) if type(index) is float]
    return bool(numbers) and not -1 < min(numbers) <= max(numbers) < size


def check_function_arguments(
    name: str, values: Sequence[Value], result: Value, target: Target
) -> list[ArgumentProblem]:
    """`result` is what the call gave. Any undef will do for FAILED."""
    function = builtin_functions(target).get(name)
    if function is None or not (type(result) is Undef or function.is_forgiving):
        return []
    if not function.least <= len(values) <= function.most:
        return [ArgumentProblem(None, "", _count_phrase(function.least, function.most, "argument"))]
    if name in ("min", "max") and type(result) is not Undef and _of_one_type(values):
        return []  # The releases also order lists of strings, or of lists.

    problems = []
    parameters = _parameters_for(name, len(values))
    for place, (parameter, value) in enumerate(zip(parameters, values, strict=False)):
        if type(value) is not Unknown and not parameter.accepts.fits(value):
            silent = not _function_warns(name, function, values, result, target)
            problems.append(ArgumentProblem(place, parameter.name, parameter.types, silent))
    return problems or _function_conflicts(name, parameters, values, result)


def check_forgiven_arguments(
    name: str, values: Sequence[Value], result: Value, target: Target
) -> list[ArgumentProblem]:
    """For a call that gave a value."""
    problems = check_function_arguments(name, values, result, target)
    if name == "search" and is_word_search(*values):
        return [ArgumentProblem(0, "match_value", "in a list")]
    if not problems and name == "search" and unfound_characters(target, *values):
        expected = "characters that are all in the table. To find a whole string, put it in a list"
        return [ArgumentProblem(0, "match_value", expected)]
    return problems


def _parameters_for(name: str, size: int) -> Sequence[Parameter]:
    function = FUNCTIONS[name]
    if name in ("min", "max") and size > 1:
        return [function.parameters[0]._replace(accepts=NUMBER)] * size
    if name == "log":
        return function.parameters[-size:]
    return function.parameters * size if function.variadic else function.parameters


def _of_one_type(values: Sequence[Value]) -> bool:
    if len(values) > 1 or type(values[0]) is not tuple:
        return True  # Only numbers give a result in this form.
    return len(set(map(type, values[0][:MOST_CHECKED])) - {Unknown}) <= 1


def _function_warns(
    name: str, function: BuiltinFunction, values: Sequence[Value], result: Value, target: Target
) -> bool:
    if type(result) is Undef:
        return function.call(*values) is FAILED
    if name == "search":
        # The releases warn of each character that they miss, and in a non-list they miss all.
        wanted, table = values[:2]
        all_missed = type(wanted) is str and wanted != "" and type(table) not in (str, tuple)
        return all_missed and type(table) is not Unknown and target is not Target.SNAPSHOT
    return name == "rands" and type(result) is tuple


def _function_conflicts(
    name: str, parameters: Sequence[Parameter], values: Sequence[Value], result: Value
) -> list[ArgumentProblem]:
    """Arguments of the right types that OpenSCAD warns of all the same."""
    if name == "cross":
        left, right = values
        if type(left) is tuple and type(right) is tuple and len(left) != len(right):
            expected = f"a vector of {len(left)} numbers, like the first"
            return [ArgumentProblem(1, parameters[1].name, expected)]
    elif name == "search":
        if type(result) is tuple and not result and _lacks_column(*values[:4]):
            expected = "a string, or a list of rows that all have the column to search"
            return [ArgumentProblem(1, parameters[1].name, expected)]
    elif name == "chr":
        expected = f"a range of fewer than {TOO_MANY_CODES:,} values"
        return [
            ArgumentProblem(place, parameters[place].name, expected)
            for place, value in enumerate(values)
            if type(value) is Range and count(value) >= TOO_MANY_CODES
        ]
    return []


def _lacks_column(wanted: Value, table: Value, _most: Value = 1.0, column: Value = 0.0) -> bool:
    if not (type(wanted) is str and wanted and type(table) is tuple and type(column) is float):
        return False
    return any(type(row) is not tuple or len(row) <= column for row in table[:MOST_CHECKED])


def _count_phrase(least: int, most: int, noun: str) -> str:
    if most == 0:
        return f"no {noun}s"
    if most == ANY_NUMBER:
        amount, last = f"at least {least}", least
    elif least == most:
        amount, last = str(most), most
    elif least == 0:
        amount, last = f"at most {most}", most
    else:
        amount, last = f"{least} {'or' if most == least + 1 else 'to'} {most}", most
    return f"{amount} {noun}{'' if last == 1 else 's'}"


def is_word_search(
    wanted: Value, table: Value, _most: Value = 1.0, column: Value = 0.0, *_: Value
) -> bool:
    """Whether `search` is given a word to find among words. It would look for each letter."""
    if not (
        type(wanted) is str and len(wanted) > 1 and type(table) is tuple and type(column) is float
    ):
        return False
    at = int(column) if 0 <= column < MOST_CHECKED else 0
    keys = [x[at] if type(x) is tuple and len(x) > at else x for x in table[:MOST_CHECKED]]
    return wanted in [key for key in keys if type(key) is str]


def unfound_characters(
    target: Target, wanted: Value, table: Value, _most: Value = 1.0, column: Value = 0.0, *_: Value
) -> str:
    """Those that `search` does not find in a table, which the releases warn of."""
    if target is Target.SNAPSHOT or not (type(wanted) is str and type(table) is tuple):
        return ""
    if type(column) is not float or not 0 <= column < MOST_CHECKED or len(table) > MOST_CHECKED:
        return ""
    keys = [row[int(column)] if type(row) is tuple and len(row) > column else None for row in table]
    initials = {key[:1] if type(key) is str else None for key in keys}
    return "" if None in initials else "".join(c for c in wanted if c not in initials)
