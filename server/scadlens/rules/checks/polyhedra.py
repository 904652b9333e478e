"""Polyhedra whose faces do not enclose a solid."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.records import Record
from scadlens.program.program import Location
from scadlens.program.severity import Severity
from scadlens.program.symbols import Role
from scadlens.rules.causes.shapes import collect_per_record, if_measurable, shape_finding, shapes_of
from scadlens.rules.finding import Finding, Fix, Related, rule
from scadlens.shapes.measure import form_of
from scadlens.shapes.mesh import OpenEdge, WrongFaces
from scadlens.shapes.primitives import Polyhedron
from scadlens.shapes.shape import Shape
from scadlens.syntax import tree
from scadlens.syntax.document import Edit, Span
from scadlens.values.arguments import bind_to_module
from scadlens.values.printing import brief
from scadlens.values.target import Target
from scadlens.values.text import counted
from scadlens.values.value import Value

_MOST_VARIABLES_FOLLOWED = 8
_Fault = OpenEdge | WrongFaces


@rule("invalid-polyhedron", Severity.WARNING)
def invalid_polyhedron(analysis: FileAnalysis) -> Iterator[Finding]:
    """A polyhedron has a face that is wound the wrong way, has an open edge, or is inside out.

    It may preview well, and then fails or vanishes in a render. Seen from outside, each face must
    list its points clockwise. Points with equal coordinates are one point. Within `hull()` only
    the points count, and nothing is reported.

    Bad:
        polyhedron(
            [[0, 0, 0], [9, 0, 0], [0, 9, 0], [0, 0, 9]],
            [[0, 1, 2], [0, 3, 1], [0, 2, 3], [1, 2, 3]]
        );
    Good:
        polyhedron(
            [[0, 0, 0], [9, 0, 0], [0, 9, 0], [0, 0, 9]],
            [[0, 1, 2], [0, 3, 1], [0, 2, 3], [3, 2, 1]]
        );
    """
    for shape, fault in collect_per_record(analysis, _faults_in):
        faces = shape.arguments.get("faces") or shape.arguments["triangles"]
        assert type(faces) is tuple
        found = shape_finding(analysis, shape, shape.statement, _message(fault, faces))
        written = _written_faces(analysis, shape.statement)
        if len(written) != len(faces):
            yield found
            continue
        if isinstance(fault, WrongFaces):
            found = found._replace(fixes=_reversal(analysis, [written[i] for i in fault.faces]))
            if fault.are_all:
                yield found
                continue
        face = written[fault.face if isinstance(fault, OpenEdge) else fault.faces[0]]
        note = Related(found.location, "The polyhedron is made here.")
        yield found._replace(
            location=Location(analysis.document, face[0]), related=(note, *found.related)
        )


def _faults_in(record: Record) -> list[tuple[Shape, _Fault]]:
    found: dict[tree.Node, tuple[Shape, _Fault]] = {}
    for shape, (is_in_hull, _, is_background) in shapes_of(record, "polyhedron"):
        node = shape.statement
        if node.chunk.path != record.main or is_in_hull or is_background or node in found:
            continue
        if fault := if_measurable(partial(_fault_of, shape, record.target)):
            found[node] = shape, fault
    return list(found.values())


def _fault_of(shape: Shape, target: Target) -> _Fault | None:
    form = form_of(shape, target)
    return form.mesh.fault() if isinstance(form, Polyhedron) else None


def _message(fault: _Fault, faces: tuple[Value, ...]) -> str:
    if isinstance(fault, OpenEdge):
        others = f", like {counted(fault.total - 1, 'other edge')}" * (fault.total > 1)
        return (
            f"The mesh is not closed. The edge from point {fault.ends[0]} to point {fault.ends[1]} "
            f"of face {fault.face}, {brief(faces[fault.face], 40)}, has no face on its other "
            f"side{others}. A face is missing, or has a wrong point."
        )
    if fault.are_all:
        return "This polyhedron is inside out. Seen from outside, each face must run clockwise."
    first, *rest = fault.faces
    others = f", like {counted(len(rest), 'other face')}" * bool(rest)
    return (
        f"Face {first}, {brief(faces[first], 40)}, is wound the wrong way{others}. Seen from "
        "outside, its points must run clockwise."
    )


def _written_faces(analysis: FileAnalysis, call: tree.ModuleCall) -> list[tuple[Span, list[Span]]]:
    """Where each face is written out, with its indices if those are written out too."""
    places = bind_to_module("polyhedron", tree.labels_of(call.arguments), analysis.target).places
    node = _followed(
        analysis, call.arguments[places.get("faces", places.get("triangles", 0))].value
    )
    if type(node) is tree.List:
        rows = [_followed(analysis, each) for each in node.elements]
        return [(analysis.span(row), _indices(analysis, row)) for row in rows]
    start = analysis.span(node).start
    # A long table of numbers is one token.
    rows_text = re.finditer(r"\[[^\[\]]*\]", node.text) if type(node) is tree.Constant else ()
    spans = [Span(start + row.start(), start + row.end()) for row in rows_text]
    return [(span, _numbers_in(analysis, span)) for span in spans]


def _indices(analysis: FileAnalysis, row: tree.Expression) -> list[Span]:
    if type(row) is tree.List:
        return [analysis.span(each) for each in row.elements]
    return _numbers_in(analysis, analysis.span(row)) if type(row) is tree.Constant else []


def _numbers_in(analysis: FileAnalysis, span: Span) -> list[Span]:
    found = re.compile(r"[^\s,\[\]]+").finditer(analysis.document.text, *span)
    return [Span(*number.span()) for number in found]


def _followed(analysis: FileAnalysis, node: tree.Expression) -> tree.Expression:
    """For a variable, what the main file assigns to it."""
    for _ in range(_MOST_VARIABLES_FOLLOWED):
        node = tree.ungrouped(node)
        symbol = analysis.resolver.symbol_of(node) if type(node) is tree.Name else None
        last = (
            symbol.declarations[-1:] if symbol and symbol.role in (Role.VARIABLE, Role.LET) else []
        )
        if not (last and isinstance(last[0], tree.Assignment | tree.Argument)):
            break
        if not analysis.is_own(last[0]):
            break
        node = last[0].value
    return node


def _reversal(analysis: FileAnalysis, faces: list[tuple[Span, list[Span]]]) -> tuple[Fix, ...]:
    text = analysis.document.text
    edits = {
        Edit(span, text[slice(*opposite)])
        for _, indices in faces
        for span, opposite in zip(indices, reversed(indices), strict=True)
    }
    title = "Reverse the face" if len(faces) == 1 else f"Reverse the {len(faces):,} faces"
    is_whole = all(indices for _, indices in faces)
    return (Fix(title, tuple(sorted(edits)), is_safe=False),) if is_whole else ()
