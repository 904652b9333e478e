"""The built-in modules that make a shape."""

from __future__ import annotations

from scadlens.values.catalog import expectations as expects
from scadlens.values.catalog.entries import DROPPED, Builtin, Parameter, named
from scadlens.values.target import Target

CONVEXITY = Parameter(
    "convexity",
    expects.FINITE,
    "The most times that a straight line enters the shape. Only the preview uses it.",
    "1",
)
_CENTER = Parameter("center", expects.BOOLEAN, "Whether to put its middle at the origin.", "false")
_RADIUS = Parameter("r", expects.FINITE, "The radius.", "1")
_DIAMETER = named("d", expects.FINITE, "The diameter, in place of `r`.")
_ACROSS = expects.word_among("left", "center", "right")
_UPWARDS = expects.word_among("top", "center", "baseline", "bottom")

TEXT_PARAMETERS = (
    Parameter(
        "text", expects.CHECKED_STRING, "What to write. Pass anything else through `str`.", '""'
    ),
    Parameter("size", expects.TEXT_NUMBER, "About how tall a capital letter is.", "10"),
    Parameter("font", expects.CHECKED_STRING, 'A family, or "Family:style=Bold".'),
    named("direction", expects.CHECKED_STRING, '"ltr", "rtl", "ttb" or "btt".', '"ltr"'),
    named("language", expects.CHECKED_STRING, "The code of the text's language.", '"en"'),
    named("script", expects.CHECKED_STRING, "The text's writing system.", '"latin"'),
    named("halign", _ACROSS, "Which side lies at the origin.", '"left"'),
    named("valign", _UPWARDS, "Which height lies at the origin.", '"baseline"'),
    named("spacing", expects.TEXT_NUMBER, "What to multiply the step between letters by.", "1"),
    named(
        "em",
        expects.TEXT_NUMBER,
        "The height of the font's em square, in place of `size`. Since the snapshots of 2026.",
        since=Target.SNAPSHOT,
    ),
)

_IMPORT_PARAMETERS = (
    Parameter("file", expects.STRING, "The file's path. Its extension gives the format."),
    Parameter("layer", expects.STRING, "The one layer of a drawing to take."),
    CONVEXITY,
    Parameter(
        "origin", expects.POINT_2D, "The point of a DXF drawing to put at the origin.", "[0, 0]"
    ),
    Parameter("scale", expects.FINITE, "What to multiply a DXF drawing's lengths by.", "1"),
    named("width", expects.FINITE, "Accepted, but changes nothing."),
    named("height", expects.FINITE, "Accepted, but changes nothing."),
    named("filename", expects.STRING, "The file's path.", deprecated="Use `file`."),
    named("layername", expects.STRING, "The layer to take.", deprecated="Use `layer`."),
    _CENTER._replace(positional=False),
    named("dpi", expects.DENSITY, "How many of an SVG's pixels make an inch.", "72"),
    named(
        "id", expects.STRING, "The one element or group of an SVG to take.", since=Target.SNAPSHOT
    ),
)

MODULES = (
    Builtin(
        "cube",
        "A box, with one corner at the origin unless it is centred.",
        (
            Parameter("size", expects.SIZE_3D, "The length of every side, or [x, y, z].", "1"),
            _CENTER,
        ),
    ),
    Builtin("sphere", "A ball around the origin.", (_RADIUS, _DIAMETER)),
    Builtin(
        "cylinder",
        "A cylinder or a cone along the Z axis. Unnamed, its second number is the bottom's radius.",
        (
            Parameter("h", expects.FINITE, "The height.", "1"),
            Parameter("r1", expects.FINITE, "The radius at the bottom.", "1"),
            Parameter("r2", expects.FINITE, "The radius at the top.", "1"),
            _CENTER,
            named("r", expects.FINITE, "The radius at both ends."),
            named("d", expects.FINITE, "The diameter at both ends."),
            named("d1", expects.FINITE, "The diameter at the bottom."),
            named("d2", expects.FINITE, "The diameter at the top."),
        ),
    ),
    Builtin(
        "polyhedron",
        "A solid made of flat faces.",
        (
            Parameter("points", expects.POINTS_3D, "The corners."),
            Parameter("faces", expects.INDEX_LISTS, "Each face's corners, clockwise from outside."),
            CONVEXITY,
            named(
                "triangles",
                expects.INDEX_LISTS,
                "Faces of three corners.",
                deprecated=f"Use `faces`. {DROPPED}",
            ),
        ),
    ),
    Builtin(
        "square",
        "A rectangle, with one corner at the origin unless it is centred.",
        (Parameter("size", expects.SIZE_2D, "The length of both sides, or [x, y].", "1"), _CENTER),
    ),
    Builtin(
        "circle",
        "A disc around the origin. A small `$fn` makes it a regular polygon.",
        (_RADIUS, _DIAMETER),
    ),
    Builtin(
        "polygon",
        "A flat shape with straight edges.",
        (
            Parameter("points", expects.POINTS_2D, "The corners."),
            Parameter(
                "paths", expects.INDEX_LISTS, "The outline, then any holes. All points if unset."
            ),
            CONVEXITY,
        ),
    ),
    Builtin("text", "A line of text as a flat shape.", TEXT_PARAMETERS),
    Builtin(
        "surface",
        "A solid whose top follows the heights in a table of numbers or a PNG image.",
        (
            Parameter("file", expects.STRING, "The file's path."),
            _CENTER,
            CONVEXITY,
            named(
                "invert",
                expects.BOOLEAN,
                "Whether an image's dark pixels are the high ones.",
                "false",
            ),
        ),
    ),
    Builtin("import", "The shape in a mesh or a drawing file.", _IMPORT_PARAMETERS),
    *[
        Builtin(
            f"import_{extension}",
            f"The shape in a file of the {extension.upper()} format.",
            _IMPORT_PARAMETERS,
            until=Target.V2021_01,
            deprecated="Use `import`.",
        )
        for extension in ("stl", "off", "dxf")
    ],
)
