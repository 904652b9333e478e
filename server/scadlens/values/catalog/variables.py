"""`PI` and the special variables."""

from __future__ import annotations

from scadlens.values.catalog.entries import Variable
from scadlens.values.catalog.expectations import BOOLEAN, FINITE, POINT_3D, RESOLUTION
from scadlens.values.target import Target

_VARIABLES = (
    Variable("PI", "A circle's circumference divided by its diameter.", FINITE),
    Variable(
        "$fn",
        "How many segments make a full circle. At 0, `$fa` and `$fs` decide instead.",
        FINITE,
    ),
    Variable("$fa", "The smallest angle, in degrees, that a circle's segment spans.", RESOLUTION),
    Variable("$fs", "The shortest that a circle's segment gets.", RESOLUTION),
    Variable(
        "$fe",
        "How far a circle's segments may stray from the true circle. Since the snapshots of 2026.",
        FINITE,
        since=Target.SNAPSHOT,
        experimental=True,
    ),
    Variable("$t", "How far the animation has run, from 0 up to 1.", FINITE),
    Variable("$preview", "True in a preview, and false in a full render.", BOOLEAN),
    Variable("$vpr", "The camera's rotation about each axis, in degrees.", POINT_3D),
    Variable("$vpt", "The point that the camera looks at.", POINT_3D),
    Variable("$vpd", "How far the camera is from the point that it looks at.", FINITE),
    Variable("$vpf", "The camera's field of view, in degrees.", FINITE, since=Target.V2021_01),
    Variable("$children", "Inside a module, how many children its call has.", FINITE),
    Variable("$parent_modules", "Inside a module, how many module calls are under way.", FINITE),
)

VARIABLES = {variable.name: variable for variable in _VARIABLES}
