"""Matches a call's arguments to its callee's parameters, for evaluation, rules and features."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from scadlens.values.target import Target

# The name that each argument of a call is written with, or None for an unnamed one.
Labels: TypeAlias = tuple[str | None, ...]


class Binding(NamedTuple):
    """Where the arguments go, and which of them do not fit. Numbers count the call's arguments."""

    # The name that each argument is for. None if no parameter is left for it.
    names: tuple[str | None, ...]
    # The argument that each name ends up with: the last, if there are several.
    places: Mapping[str, int]
    # Named arguments that are neither a parameter nor a `$` variable. They become variables.
    unknown: tuple[int, ...]
    surplus: tuple[int, ...]  # unnamed arguments beyond the last parameter
    repeated: tuple[tuple[int, int], ...]  # an argument, and the later one that replaces it

    @property
    def fits(self) -> bool:
        return not (self.unknown or self.surplus or self.repeated)


@lru_cache(maxsize=8_192)
def bind(
    labels: Labels, positional: tuple[str, ...], target: Target, named_only: tuple[str, ...] = ()
) -> Binding:
    """Before the snapshot, the nth unnamed argument is for the nth parameter, named or not.

    The snapshot passes over the parameters that an earlier argument has named.
    """
    skips_named = target is Target.SNAPSHOT
    names: list[str | None] = []
    places: dict[str, int] = {}
    unknown, surplus, repeated = [], [], []
    free = iter(positional)
    for place, label in enumerate(labels):
        name = label or next((p for p in free if not (skips_named and p in labels[:place])), None)
        names.append(name)
        if name is None:
            surplus.append(place)
            continue
        if name in places:
            repeated.append((places[name], place))
        if name[0] != "$" and name not in positional and name not in named_only:
            unknown.append(place)
        places[name] = place
    return Binding(tuple(names), places, tuple(unknown), tuple(surplus), tuple(repeated))
