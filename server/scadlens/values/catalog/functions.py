"""The built-in functions."""

from __future__ import annotations

from scadlens.values.catalog import expectations as expects
from scadlens.values.catalog.entries import Builtin, Parameter, named
from scadlens.values.catalog.shapes import TEXT_PARAMETERS
from scadlens.values.target import Target

_X = Parameter("x", expects.NUMBER, "The number.")
_ANGLE = Parameter("angle", expects.NUMBER, "The angle, in degrees.")
_VALUE = Parameter("value", expects.ANYTHING, "The value to test.")
_CANDIDATES = Parameter("values", expects.CANDIDATES, "The numbers to choose from.")
_DXF_PARAMETERS = (
    named("file", expects.STRING, "The path of the DXF file."),
    named("layer", expects.STRING, "The layer to look in."),
    named("origin", expects.POINT_2D, "The point of the drawing that counts as zero.", "[0, 0]"),
    named("scale", expects.NUMBER, "What to multiply lengths by.", "1"),
)


def _function(name: str, summary: str, *parameters: Parameter, variadic: bool = False) -> Builtin:
    return Builtin(name, summary, parameters, variadic)


def _experimental(name: str, summary: str, *parameters: Parameter) -> Builtin:
    return Builtin(name, summary, parameters, since=Target.SNAPSHOT, experimental=True)


_MATHEMATICS = (
    _function("abs", "The number without its sign.", _X),
    _function("sign", "1 for a positive number, -1 for a negative one, and otherwise 0.", _X),
    _function("floor", "Rounds down to a whole number.", _X),
    _function("ceil", "Rounds up to a whole number.", _X),
    _function("round", "Rounds to the nearest whole number. A half goes away from zero.", _X),
    _function("sqrt", "The square root, which is nan for a negative number.", _X),
    _function("exp", "e to the power of `x`.", _X),
    _function("ln", "The logarithm to base e.", _X),
    _function(
        "log",
        "The logarithm: `log(x)` to base 10, and `log(base, x)` to another.",
        Parameter("base", expects.NUMBER, "The base. Leave it out for 10.", "10"),
        _X,
    ),
    _function(
        "pow",
        "Raises a number to a power, as `base ^ exponent` does from 2021.01 on.",
        Parameter("base", expects.NUMBER, "The number to raise."),
        Parameter("exponent", expects.NUMBER, "The power to raise it to."),
    ),
    _function("sin", "The sine of an angle in degrees.", _ANGLE),
    _function("cos", "The cosine of an angle in degrees.", _ANGLE),
    _function("tan", "The tangent of an angle in degrees.", _ANGLE),
    _function("asin", "The angle whose sine is `x`, from -90 to 90 degrees.", _X),
    _function("acos", "The angle whose cosine is `x`, from 0 to 180 degrees.", _X),
    _function("atan", "The angle whose tangent is `x`, from -90 to 90 degrees.", _X),
    _function(
        "atan2",
        "The direction of the point [x, y] from the X axis, from -180 to 180 degrees.",
        Parameter("y", expects.NUMBER, "The point's Y. It comes first."),
        Parameter("x", expects.NUMBER, "The point's X."),
    ),
    _function("min", "The least of several numbers, or of one list.", _CANDIDATES, variadic=True),
    _function(
        "max", "The greatest of several numbers, or of one list.", _CANDIDATES, variadic=True
    ),
    _function(
        "norm",
        "How long a vector is in space. For the number of its elements, use `len`.",
        Parameter("vector", expects.NUMBERS, "The vector to measure."),
    ),
    _function(
        "cross",
        "The cross product: a vector at right angles to both, or in the plane, a signed area.",
        Parameter("a", expects.CROSS_OPERAND, "The first vector."),
        Parameter("b", expects.CROSS_OPERAND, "The second vector, of the same size."),
    ),
    _function(
        "rands",
        "A list of random numbers. Without a seed, they change from one run to the next.",
        Parameter("min", expects.FINITE, "The lower bound."),
        Parameter("max", expects.FINITE, "The upper bound, which is never reached."),
        Parameter("count", expects.FINITE, "How many numbers to give."),
        Parameter("seed", expects.NUMBER, "Optional. The same seed gives the same numbers."),
    ),
)

_LISTS_AND_STRINGS = (
    _function(
        "len",
        "How many elements a list has, or how many characters a string has.",
        Parameter("value", expects.SIZED, "What to count in."),
    ),
    _function(
        "concat",
        "Joins lists into one. Anything else, a string too, becomes one element.",
        Parameter("values", expects.ANYTHING, "The lists and elements, in order."),
        variadic=True,
    ),
    _function(
        "lookup",
        "Reads a table at a key, along a straight line between its neighbours. "
        "Past either end, it gives that end's value.",
        Parameter("key", expects.FINITE, "Where to read."),
        Parameter("table", expects.PAIRS, "The pairs, in any order."),
    ),
    _function(
        "search",
        "The positions at which values occur in a list, a table or a string. "
        "A string is sought one character at a time: to find it whole, put it in a list.",
        Parameter("match_value", expects.SEARCHABLE, "What to find, or a list of things to find."),
        Parameter("string_or_vector", expects.SIZED, "Where to look."),
        Parameter(
            "num_returns_per_match", expects.NUMBER, "How many positions each; 0 is all.", "1"
        ),
        Parameter("index_col_num", expects.NUMBER, "The column of a table to look in.", "0"),
    ),
    _function(
        "str",
        "Turns values into text and joins them. Numbers keep six significant digits.",
        Parameter("values", expects.ANYTHING, "The values, in order."),
        variadic=True,
    ),
    _function(
        "chr",
        "The string made of these Unicode code points. Invalid ones are skipped.",
        Parameter("codes", expects.CODES, "The code points, in order."),
        variadic=True,
    ),
    _function(
        "ord",
        "The Unicode code point of a string's first character.",
        Parameter("character", expects.STRING, "The character."),
    ),
)

_INSPECTION = (
    _function("is_undef", "Whether a value is undef. An unset name causes no warning.", _VALUE),
    _function("is_num", "Whether a value is a number other than nan.", _VALUE),
    _function("is_bool", "Whether a value is true or false.", _VALUE),
    _function("is_string", "Whether a value is a string.", _VALUE),
    _function("is_list", "Whether a value is a list. A range is not one.", _VALUE),
    Builtin("is_function", "Whether a value is a function.", (_VALUE,), since=Target.V2021_01),
    _function("version", "OpenSCAD's release, as [year, month, day]."),
    _function(
        "version_num",
        "OpenSCAD's release as one number, such as 20210100.",
        Parameter("version", expects.DATE, "A release to convert instead.", "version()"),
    ),
    _function(
        "parent_module",
        "The name of a module whose call is under way.",
        Parameter("index", expects.NUMBER, "0 for this module, 1 for its caller, and so on.", "1"),
    ),
    _function(
        "dxf_dim",
        "The value of a dimension in a DXF drawing.",
        *_DXF_PARAMETERS,
        named("name", expects.STRING, "The dimension's label."),
    ),
    _function("dxf_cross", "The point where two lines of a DXF drawing meet.", *_DXF_PARAMETERS),
)

_EXPERIMENTAL = (
    _experimental(
        "textmetrics", "An object that tells how much room `text` would take.", *TEXT_PARAMETERS
    ),
    _experimental(
        "fontmetrics",
        "An object with a font's name, line spacing and extent above and below the baseline.",
        *[parameter for parameter in TEXT_PARAMETERS if parameter.name in ("size", "font", "em")],
    ),
    _experimental(
        "import",
        "The contents of a JSON file.",
        Parameter("file", expects.STRING, "The file's path."),
    ),
    _experimental(
        "object",
        "Makes an object from named values, other objects and lists of [key, value] pairs.",
        Parameter("members", expects.ANYTHING, "What the object holds. A later key wins."),
    )._replace(variadic=True, any_names=True),
    _experimental("is_object", "Whether a value is an object.", _VALUE),
    _experimental(
        "has_key",
        "Whether an object has a member of this name.",
        Parameter("object", expects.ANYTHING, "The object."),
        Parameter("key", expects.STRING, "The member's name."),
    ),
)

FUNCTIONS = {
    function.name: function
    for function in (*_MATHEMATICS, *_LISTS_AND_STRINGS, *_INSPECTION, *_EXPERIMENTAL)
}
