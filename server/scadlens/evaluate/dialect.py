"""Where the releases evaluate the same text differently, as seen by running them."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

from scadlens.values.target import Target

# OpenSCAD gives up on a tail recursion or a C-style `for` after this many turns.
MOST_TURNS = 1_000_000


class Dialect(NamedTuple):
    """Each is true before the snapshot."""

    # `f(x)` tries the nearest variable `f` before any function `f`, however near. `$f(x)` fails.
    calls_variables_first: bool
    # A call evaluates every default, and then each argument that is not dropped, in an order of
    # its own. A `$` parameter or argument is in force as soon as it has its value.
    binds_arguments_one_by_one: bool
    # The `$` variables that a used file sets hold during a call into it, arguments included.
    keeps_used_specials: bool
    # The assignments in a call's `{ }` are made once, before the call, and not by `children()`.
    # They lose to the `$` variables of a built-in's arguments and of the callee's used file.
    assigns_children_at_call: bool
    # A function made in a list's `for` sees the loop variable's later values.
    shares_loop_scope: bool
    # Only a function that calls itself runs in constant stack.
    loops_only_self_calls: bool
    # These built-in modules do not evaluate their arguments, so `$fn = 8` there does nothing.
    ignore_arguments: frozenset[str]


@cache
def dialect_of(target: Target) -> Dialect:
    old = target is not Target.SNAPSHOT
    deaf = frozenset(["union", "difference", "intersection", "group"] if old else [])
    return Dialect(old, old, old, old, old, old, deaf)
