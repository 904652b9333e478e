"""What the catalog says about a built-in."""

from __future__ import annotations

from typing import NamedTuple

from scadlens.values.catalog.expectations import Expectation
from scadlens.values.predefined import CHILDLESS_MODULES
from scadlens.values.target import Target

DROPPED = "The newest snapshots no longer have it."


class Parameter(NamedTuple):
    """One parameter of a built-in."""

    name: str
    accepts: Expectation
    summary: str
    default: str | None = None  # As source text.
    # In the releases. The snapshot takes every parameter by position.
    positional: bool = True
    # Leaving it out is a mistake, and OpenSCAD says so.
    required: bool = False
    deprecated: str | None = None  # What to do instead.
    since: Target = Target.V2019_05
    until: Target = Target.SNAPSHOT

    @property
    def types(self) -> str:
        """What it accepts, as a phrase."""
        return self.accepts.phrase

    @property
    def label(self) -> str:
        """As it stands in a signature."""
        return self.name if self.default is None else f"{self.name} = {self.default}"

    def exists_in(self, target: Target) -> bool:
        return target.has(self.since) and self.until.has(target)


class Builtin(NamedTuple):
    """A function or a module. Most functions bind by position, whatever names they are given."""

    name: str
    summary: str
    parameters: tuple[Parameter, ...] = ()  # Of every target, in positional order.
    variadic: bool = False  # The last parameter repeats.
    any_names: bool = False  # It takes arguments of any name.
    since: Target = Target.V2019_05
    until: Target = Target.SNAPSHOT
    deprecated: str | None = None  # What to do instead.
    experimental: bool = False

    def exists_in(self, target: Target) -> bool:
        return target.has(self.since) and self.until.has(target)

    @property
    def takes_children(self) -> bool:
        """Of a module."""
        return self.name not in CHILDLESS_MODULES

    def parameters_in(self, target: Target) -> tuple[Parameter, ...]:
        return tuple(parameter for parameter in self.parameters if parameter.exists_in(target))

    def positional_in(self, target: Target) -> tuple[Parameter, ...]:
        """The parameters that unnamed arguments fill, in order."""
        every = target is Target.SNAPSHOT
        return tuple(each for each in self.parameters_in(target) if every or each.positional)


class Variable(NamedTuple):
    name: str
    summary: str
    accepts: Expectation
    since: Target = Target.V2019_05
    deprecated: str | None = None
    experimental: bool = False

    def exists_in(self, target: Target) -> bool:
        return target.has(self.since)


def named(
    name: str,
    accepts: Expectation,
    summary: str,
    default: str | None = None,
    *,
    deprecated: str | None = None,
    since: Target = Target.V2019_05,
    until: Target = Target.SNAPSHOT,
) -> Parameter:
    """A parameter that the releases take only by name."""
    return Parameter(name, accepts, summary, default, False, False, deprecated, since, until)
