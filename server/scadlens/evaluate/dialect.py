"""Where the releases evaluate the same text differently, as seen by running them."""

from __future__ import annotations

from typing import NamedTuple

from scadlens.syntax.problems import Feature
from scadlens.values.target import Target

# OpenSCAD gives up on a tail recursion or a C-style `for` after this many turns.
MOST_TURNS = 1_000_000

FIRST_RELEASE = {
    Feature.EXPONENT: Target.V2021_01,
    Feature.FUNCTION_LITERAL: Target.V2021_01,
    Feature.BITWISE: Target.SNAPSHOT,
    Feature.HEXADECIMAL: Target.SNAPSHOT,
    Feature.TRAILING_COMMA: Target.SNAPSHOT,
}


def reads(target: Target, feature: Feature) -> bool:
    if feature is Feature.SPARE_COMMA:
        return target is not Target.SNAPSHOT
    return target.has(FIRST_RELEASE[feature])


class Dialect(NamedTuple):
    """Each is true before the snapshot."""

    # `f(x)` tries the nearest variable `f` before any function `f`, however near.
    calls_variables_first: bool
    # The nth unnamed argument goes to the nth parameter, even one that was already named.
    counts_unnamed_arguments: bool
    # A default is evaluated even when the argument is given.
    evaluates_every_default: bool
    # The assignments in a call's `{ }` are made once, before the call, and not by `children()`.
    assigns_children_at_call: bool
    # A function made in a list's `for` sees the loop variable's later values.
    shares_loop_scope: bool
    # Only a function that calls itself runs in constant stack.
    loops_only_self_calls: bool
    # These built-in modules do not evaluate their arguments, so `$fn = 8` there does nothing.
    ignore_arguments: frozenset[str]


def dialect_of(target: Target) -> Dialect:
    old = target is not Target.SNAPSHOT
    deaf = frozenset(["union", "difference", "intersection", "group"] if old else [])
    return Dialect(old, old, old, old, old, old, deaf)
