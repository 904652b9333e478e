"""The syntax and the built-ins that each release of OpenSCAD has."""

from __future__ import annotations

from scadlens.syntax.problems import Feature
from scadlens.values.functions import builtin_functions
from scadlens.values.predefined import builtin_module_names
from scadlens.values.target import Target

FIRST_RELEASE = {
    Feature.EXPONENT: Target.V2021_01,
    Feature.FUNCTION_LITERAL: Target.V2021_01,
    Feature.BITWISE: Target.SNAPSHOT,
    Feature.HEXADECIMAL: Target.SNAPSHOT,
    Feature.TRAILING_COMMA: Target.SNAPSHOT,
    Feature.BYTE_ORDER_MARK: Target.SNAPSHOT,
}


def reads(target: Target, feature: Feature) -> bool:
    if feature is Feature.SPARE_COMMA:
        return target is not Target.SNAPSHOT
    return target.has(FIRST_RELEASE[feature])


def refuses(target: Target, feature: Feature) -> bool:
    """Whether it is a syntax error there. Before the snapshot, `0xff` is a name."""
    return feature is not Feature.HEXADECIMAL and not reads(target, feature)


def release_with(target: Target, namespace: str, name: str) -> Target | None:
    """The first release after the target that has a built-in of this name."""
    if namespace == "variable":
        return None
    names = builtin_functions if namespace == "function" else builtin_module_names
    return next((later for later in Target if not target.has(later) and name in names(later)), None)
