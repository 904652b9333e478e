"""Shapes that OpenSCAD drops or refuses."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.records import Record
from scadlens.program.severity import Severity
from scadlens.rules.causes.shapes import (
    by_kind,
    collect_per_record,
    if_measurable,
    is_written_in,
    own_statement,
    shape_finding,
    shapes_of,
)
from scadlens.rules.finding import Finding, Fix, Related, rule
from scadlens.rules.messages import quoted
from scadlens.shapes.extrusions import Revolution
from scadlens.shapes.form import TOLERANCE
from scadlens.shapes.measure import CONVERSIONS, form_of, may_mix, misfits, operands, whole_model
from scadlens.shapes.shape import GROUP, Shape
from scadlens.shapes.wording import length_text
from scadlens.syntax import tree
from scadlens.syntax.document import Span
from scadlens.values.catalog import MODULES
from scadlens.values.printing import brief
from scadlens.values.target import Target
from scadlens.values.value import Unknown, Value

# For each measure of a shape, the parameters that may give it. The first with a number counts.
_SIZES: dict[str, list[tuple[str, ...]]] = {
    "cube": [("size",)],
    "square": [("size",)],
    "sphere": [("d", "r")],
    "circle": [("d", "r")],
    "cylinder": [("h",), ("d1", "r1", "d", "r"), ("d2", "r2", "d", "r")],
    "linear_extrude": [("height", "h")],
}
_VECTOR_LENGTHS = {"cube": 3, "square": 2}


@rule("mixed-dimensions", Severity.WARNING)
def mixed_dimensions(analysis: FileAnalysis) -> Iterator[Finding]:
    """A 2D shape stands where a 3D one is needed, or the reverse. OpenSCAD leaves it out.

    Among the children of a statement, and at the top level, the first shape decides. The preview
    draws a 2D shape as a thin slab, so this may only show in the render.

    Bad:
        union() { cube(9); circle(4); }
    Good:
        union() { cube(9); linear_extrude(1) circle(4); }
    """
    pairs = list(collect_per_record(analysis, _misfits_in))
    shapes = analysis.evaluation.shapes
    if if_measurable(lambda: may_mix(Shape(GROUP, None, None, shapes))):
        model = whole_model(shapes)
        pairs += if_measurable(partial(_misfits_of, model, analysis.target)) or []
    told: set[Shape] = set()
    for parent, child in pairs:
        if parent not in told and (own := own_statement(analysis.document.path, child)):
            told.add(parent)
            yield _misfit(analysis, parent, child, own)


def _misfits_in(record: Record) -> list[tuple[Shape, Shape]]:
    parents = [
        shape
        for kind, group in record.derived(by_kind).items()
        for shape, setting in group
        if (len(shape.children) > 1 or kind in CONVERSIONS) and not setting.is_background
    ]
    return if_measurable(lambda: [p for x in parents for p in _misfits_of(x, record.target)]) or []


def _misfits_of(parent: Shape, target: Target) -> list[tuple[Shape, Shape]]:
    return [(parent, child) for child in misfits(parent, target)]


def _misfit(analysis: FileAnalysis, parent: Shape, child: Shape, own: Shape) -> Finding:
    target, node = analysis.target, own.statement
    is_flat = form_of(child, target).dimensions == 2
    if parent.kind in CONVERSIONS:
        has, takes = (2, 3) if is_flat else (3, 2)
        message = f"This is {has}D, and `{parent.kind}` takes only {takes}D, so it is left out."
        return shape_finding(analysis, own, node, message)
    decider = next(x for x in operands(parent) if form_of(x, target).dimensions)
    first = own_statement(analysis.document.path, decider)
    if is_flat:
        flat, solid, problem = own, first, "This is 2D among 3D shapes, so a render leaves it out."
    elif first:
        # One flat shape at the head would otherwise put a warning on every solid after it.
        flat, solid = first, own
        problem = "This 2D shape comes first, so a render leaves out the 3D shapes beside it."
    else:
        return shape_finding(analysis, own, node, "This is 3D among 2D shapes, so it is left out.")
    start, message = (
        analysis.span(flat.statement).start,
        f"{problem} Give it a height with `linear_extrude`.",
    )
    fix = Fix.replacing(Span(start, start), "linear_extrude(1) ", "Extrude it", is_safe=False)
    found = shape_finding(analysis, flat, flat.statement, message, fix)
    notes = [Related(analysis.place(solid.statement), "This is 3D.")] if solid else []
    return found._replace(related=(*notes, *found.related))


@rule("empty-shape", Severity.WARNING)
def empty_shape(analysis: FileAnalysis) -> Iterator[Finding]:
    """A size, a radius or a height is negative, so there is no shape.

    Zero is left alone, as a way to switch a part off.

    Bad:
        wall = 6;
        cube([10 - 2 * wall, 10, 5]);
    Good:
        wall = 2;
        cube([10 - 2 * wall, 10, 5]);
    """
    for own, shape, name in collect_per_record(analysis, _negative_sizes):
        value = shape.arguments[name]
        if own is not shape:
            taken = analysis.evaluation.samples_of(own.statement.callee)
            rows = (
                [each.value for each in taken.first if type(each.value) is tuple] if taken else []
            )
            if not any(min(_numbers(value)) in _numbers(given) for row in rows for given in row):
                continue
        message = (
            f"`{name}` is {brief(value, 40)}, and `{shape.kind}` makes nothing of a negative "
            "size. To go the other way, move the shape with `translate` or `mirror`."
        )
        yield shape_finding(analysis, own, own.statement, message)


def _negative_sizes(record: Record) -> list[tuple[Shape, Shape, str]]:
    """The main file's shape, the built-in's, and the parameter.

    The two differ where a library's module of the same name stands in for the built-in.
    """
    found: dict[tree.Node, tuple[Shape, Shape, str]] = {}
    for own, _ in shapes_of(record, GROUP, *_SIZES):
        node = own.statement
        if (
            type(node) is tree.ModuleCall
            and node.callee.name in _SIZES
            and is_written_in(record.main, own)
        ):
            for shape in [own] if own.kind != GROUP else own.walk():
                if shape.kind == node.callee.name and (
                    name := _negative_size(shape, record.target)
                ):
                    found.setdefault(node, (own, shape, name))
    return list(found.values())


def _negative_size(shape: Shape, target: Target) -> str | None:
    if not _has_negative(shape.arguments.values()):
        return None
    known = {each.name for each in MODULES[shape.kind].parameters_in(target)}
    given = {name: value for name, value in shape.arguments.items() if name in known}
    # A negative height along a direction that points down rises after all.
    if min(_numbers(given.get("v", ()))[2:], default=0) < 0:
        return None
    for names in _SIZES[shape.kind]:
        name = next((x for x in names if x in given and _may_be_size(shape, given[x])), None)
        if name and min(_numbers(given[name]), default=0) < -TOLERANCE:
            return name
    return None


def _has_negative(values: Iterable[Value]) -> bool:
    """A quick no for nearly every shape."""
    for value in values:
        for x in value[:3] if type(value) is tuple else (value,):
            if type(x) is float and x < 0:
                return True
    return False


def _may_be_size(shape: Shape, value: Value) -> bool:
    if type(value) is tuple:
        return len(value) == _VECTOR_LENGTHS.get(shape.kind)
    return type(value) in (float, Unknown)


def _numbers(value: Value) -> list[float]:
    return [x for x in (value[:3] if type(value) is tuple else (value,)) if type(x) is float]


@rule("crosses-axis", Severity.WARNING)
def crosses_axis(analysis: FileAnalysis) -> Iterator[Finding]:
    """`rotate_extrude` is given a shape that lies on both sides of the Y axis, and makes nothing.

    Bad:
        rotate_extrude() translate([2, 0]) circle(3);
    Good:
        rotate_extrude() translate([3, 0]) circle(3);
    """
    for shape, (low, high) in collect_per_record(analysis, _crossings):
        if own := own_statement(analysis.document.path, shape):
            node: tree.ModuleCall = own.statement
            what = "The shape" if own is shape else quoted(getattr(node, "callee", node))
            message = (
                f"{what} reaches from X = {length_text(low)} to {length_text(high)}, and "
                "`rotate_extrude` needs all of it on one side of X = 0. Move it, or cut the rest "
                "off."
            )
            yield shape_finding(analysis, own, node, message)


def _crossings(record: Record) -> list[tuple[Shape, tuple[float, float]]]:
    def crossing(shape: Shape) -> tuple[float, float] | None:
        form = form_of(shape, record.target)
        return form.crossing if isinstance(form, Revolution) else None

    shapes = [shape for shape, _ in shapes_of(record, "rotate_extrude")]
    return [(x, found) for x in shapes if (found := if_measurable(partial(crossing, x)))]
