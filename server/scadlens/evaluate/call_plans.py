"""How a call is made, worked out once from its text and its callee's parameters."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from scadlens.evaluate.argument_order import in_table_order
from scadlens.evaluate.context import is_special
from scadlens.evaluate.dialect import dialect_of
from scadlens.syntax import tree
from scadlens.values.binding import bind
from scadlens.values.functions import builtin_functions
from scadlens.values.target import Target

Invocation: TypeAlias = tree.Call | tree.ModuleCall | tree.Effect

_PURE_FUNCTIONS = frozenset(builtin_functions(Target.V2019_05)) - {"rands"}


class Parameters(NamedTuple):
    """All that a caller needs to know of its callee."""

    names: tuple[str, ...]
    # Whether it may matter when the defaults are evaluated: one echoes, or reads a `$` variable.
    defaults_are_sensitive: bool = False

    @staticmethod
    def of(parameters: tuple[tree.Parameter, ...]) -> Parameters:
        names = tuple([parameter.target.name for parameter in parameters])
        return Parameters(names, _is_sensitive(each.default for each in parameters))


class Step(NamedTuple):
    """The evaluation of one argument."""

    expression: tree.Expression
    slot: int | None  # its place among the plan's names. None if its value is dropped
    special: str | None  # the `$` variable that it sets at once, for the steps after it


class CallPlan(NamedTuple):
    """Both tiers follow the same plan, so they bind and order arguments alike."""

    names: tuple[str, ...]  # those that get a value, in the order of the text
    places: tuple[int, ...]  # for each of these, which argument gives it
    steps: tuple[Step, ...]
    specials: tuple[tuple[str, int], ...]  # the `$` names, with their slots
    slots: tuple[int | None, ...]  # for each parameter. None if it is not given
    # Whether the call comes to evaluating the arguments and then handing over one value for each
    # parameter, which is the only way into compiled code.
    is_simple: bool
    has_unknown_names: bool

    @property
    def is_in_written_order(self) -> bool:
        return [step.slot for step in self.steps] == list(range(len(self.names)))


def plan_call(call: Invocation, parameters: Parameters, target: Target) -> CallPlan:
    binding = bind(tree.labels_of(call.arguments), parameters.names, target)
    places = sorted(binding.places.values())
    names = [binding.names[place] or "" for place in places]
    slot_of = {name: slot for slot, name in enumerate(names)}
    values = [argument.value for argument in call.arguments]
    specials = tuple([(name, slot) for name, slot in slot_of.items() if is_special(name)])
    if dialect_of(target).binds_arguments_one_by_one:
        is_ordered = len(names) > 1 and sum(_is_sensitive([x]) for x in values) + len(specials) > 1
        order = in_table_order(binding.places) if is_ordered else names
        steps = [
            Step(values[binding.places[name]], slot_of[name], name if is_special(name) else None)
            for name in order
        ]
        meets_defaults = bool(specials) or _is_sensitive(values)
    else:
        slot_at = {place: slot for slot, place in enumerate(places)}
        steps = [Step(value, slot_at.get(place), None) for place, value in enumerate(values)]
        meets_defaults = bool(specials)
    is_simple = not (
        binding.unknown
        or "$children" in slot_of
        or any(map(is_special, parameters.names))
        or (parameters.defaults_are_sensitive and meets_defaults)
    )
    slots = tuple([slot_of.get(name) for name in parameters.names])
    return CallPlan(
        tuple(names), tuple(places), tuple(steps), specials, slots, is_simple, bool(binding.unknown)
    )


def plan_assertion(call: Invocation, target: Target) -> CallPlan:
    """2021.01 evaluates the condition, then the message, and nothing else."""
    plan = plan_call(call, Parameters(("condition", "message")), target)
    if not dialect_of(target).binds_arguments_one_by_one:
        return plan
    by_slot = {step.slot: step for step in plan.steps}
    return plan._replace(steps=tuple([by_slot[slot] for slot in plan.slots if slot is not None]))


def _is_sensitive(expressions: Iterable[tree.Expression | None]) -> bool:
    """Whether one of them may have an effect, or read a `$` variable."""
    for expression in expressions:
        if expression is None or type(expression) is tree.Constant:
            continue
        for node in expression.walk():
            if type(node) is tree.Name:
                if node.name[0] == "$":
                    return True
            elif type(node) is tree.Effect or (
                type(node) is tree.Call and tree.callee_name(node) not in _PURE_FUNCTIONS
            ):
                return True
    return False
