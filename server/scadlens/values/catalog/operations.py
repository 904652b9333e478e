"""The built-in modules that change or combine their children."""

from __future__ import annotations

from scadlens.values.catalog import expectations as expects
from scadlens.values.catalog.entries import Builtin, Parameter, named
from scadlens.values.catalog.shapes import CONVEXITY
from scadlens.values.target import Target

_NAMED_CONVEXITY = CONVEXITY._replace(positional=False)


def _operation(name: str, summary: str, *parameters: Parameter) -> Builtin:
    return Builtin(name, summary, parameters)


def _of_drawing(name: str, accepts: expects.Expectation, summary: str) -> Parameter:
    advice = "Make `import` a child of the extrusion."
    return named(name, accepts, summary, deprecated=advice, until=Target.V2021_01)


_DRAWING_PARAMETERS = (
    _of_drawing("file", expects.STRING, "A DXF file to extrude."),
    _of_drawing("layer", expects.STRING, "The layer of that file to take."),
    _of_drawing("origin", expects.POINT_2D, "The point of that file to put at the origin."),
)

_TRANSFORMATIONS = (
    _operation(
        "translate",
        "Moves its children.",
        Parameter("v", expects.OFFSET, "How far along each axis.", required=True),
    ),
    _operation(
        "rotate",
        "Turns its children about the origin.",
        Parameter(
            "a", expects.ANGLES, "Degrees about `v`, or about X, then Y, then Z.", required=True
        ),
        Parameter("v", expects.AXIS, "The axis for a single angle.", "[0, 0, 1]"),
    ),
    _operation(
        "scale",
        "Stretches its children away from the origin.",
        Parameter("v", expects.FACTORS, "One factor, or one for each axis.", required=True),
    ),
    _operation(
        "mirror",
        "Reflects its children in a plane through the origin.",
        Parameter("v", expects.NORMAL, "A direction at right angles to the plane.", required=True),
    ),
    _operation(
        "multmatrix",
        "Applies an affine transformation to its children.",
        Parameter("m", expects.MATRIX, "Three or four rows of four. The last column translates."),
    ),
    _operation(
        "resize",
        "Stretches its children to a given size.",
        Parameter(
            "newsize", expects.NEW_SIZE, "The size along each axis. A 0 leaves that axis be."
        ),
        Parameter("auto", expects.FLAGS, "Whether an axis of size 0 keeps in proportion.", "false"),
        CONVEXITY,
    ),
    _operation(
        "color",
        "Colours its children.",
        Parameter("c", expects.COLOR, 'A name, "#rrggbb", or [red, green, blue].'),
        Parameter("alpha", expects.OPACITY, "From 0 for clear to 1 for opaque.", "1"),
    ),
    _operation(
        "offset",
        "Moves the outline of flat children outwards, or inwards for a negative amount.",
        Parameter("r", expects.FINITE, "How far, rounding the corners.", "1"),
        named("delta", expects.FINITE, "How far, keeping the corners sharp."),
        named("chamfer", expects.BOOLEAN, "With `delta`, whether to cut the corners off.", "false"),
    ),
)

_LINEAR_EXTRUDE = _operation(
    "linear_extrude",
    "Raises flat children into a solid along the Z axis.",
    Parameter("height", expects.CHECKED_NUMBER, "How tall the solid is.", "100"),
    named("v", expects.POINT_3D, "The direction to rise in.", "[0, 0, 1]", since=Target.SNAPSHOT),
    named("scale", expects.FACTORS_2D, "The size of the top, relative to the bottom.", "1"),
    named("center", expects.BOOLEAN, "Whether half of it lies below the XY plane.", "false"),
    named("twist", expects.FINITE, "How many degrees the top is turned, clockwise.", "0"),
    named("slices", expects.CHECKED_NUMBER, "How many layers make up a twist."),
    named(
        "segments", expects.CHECKED_NUMBER, "How finely to cut the outline.", since=Target.SNAPSHOT
    ),
    _NAMED_CONVEXITY,
    named("h", expects.CHECKED_NUMBER, "Short for `height`.", since=Target.SNAPSHOT),
    *_DRAWING_PARAMETERS,
)

_ROTATE_EXTRUDE = _operation(
    "rotate_extrude",
    "Stands flat children upright and sweeps them around the Z axis. "
    "They must lie to one side of the Y axis.",
    named("angle", expects.FINITE, "How many degrees to sweep.", "360"),
    named("start", expects.FINITE, "The angle at which to begin.", since=Target.SNAPSHOT),
    _NAMED_CONVEXITY._replace(default="2"),
    named("a", expects.FINITE, "Short for `angle`.", since=Target.SNAPSHOT),
    *_DRAWING_PARAMETERS,
    _of_drawing("scale", expects.FINITE, "What to multiply that file's lengths by."),
)

_BETWEEN_DIMENSIONS = (
    _LINEAR_EXTRUDE,
    _ROTATE_EXTRUDE,
    *[
        extrusion._replace(
            name=f"dxf_{extrusion.name}",
            until=Target.V2021_01,
            deprecated=f"Use `{extrusion.name}`.",
        )
        for extrusion in (_LINEAR_EXTRUDE, _ROTATE_EXTRUDE)
    ],
    _operation(
        "projection",
        "Flattens solid children onto the XY plane.",
        Parameter(
            "cut", expects.BOOLEAN, "Whether to take the slice at Z = 0, not the shadow.", "false"
        ),
        _NAMED_CONVEXITY,
    ),
    _operation(
        "roof",
        "Builds a roof that slopes up at 45 degrees from the outline of flat children.",
        Parameter("method", expects.STRING, '"voronoi" or "straight".', '"voronoi"'),
        CONVEXITY,
    )._replace(since=Target.SNAPSHOT, experimental=True),
)

_COMBINATIONS = (
    _operation("union", "Merges its children into one shape."),
    _operation("difference", "Cuts every later child out of the first."),
    _operation("intersection", "Keeps only what all of its children share."),
    _operation("hull", "The smallest convex shape that holds all of its children."),
    _operation("minkowski", "Sweeps each later child over every point of the first.", CONVEXITY),
    _operation("fill", "Closes the holes in flat children.")._replace(since=Target.SNAPSHOT),
    _operation("render", "Works out its children's full mesh, even in a preview.", CONVEXITY),
    _operation("group", "Makes its children count as one."),
)

MODULES = (*_TRANSFORMATIONS, *_BETWEEN_DIMENSIONS, *_COMBINATIONS)
