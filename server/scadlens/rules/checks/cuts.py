"""Cuts that do not do what they are there for."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.records import Record
from scadlens.program.severity import Severity
from scadlens.rules.causes.shapes import (
    collect_per_record,
    if_measurable,
    is_written_in,
    shape_finding,
    shapes_of,
)
from scadlens.rules.finding import Finding, rule
from scadlens.shapes.cuts import Face, Gap, flush_face, gap_between
from scadlens.shapes.measure import form_of, operands
from scadlens.shapes.shape import Shape
from scadlens.shapes.wording import length_text
from scadlens.syntax import tree
from scadlens.values.target import Target

_AXES = "XYZ"


class _Cut(NamedTuple):
    """One run of a later child of a `difference`."""

    shape: Shape
    base: Shape
    siblings: list[Shape]  # all the cuts, with this one
    is_previewed: bool


@rule("cut-misses", Severity.INFO)
def cut_misses(analysis: FileAnalysis) -> Iterator[Finding]:
    """A shape is subtracted from another that it never touches.

    A statement is reported only if all that it makes misses, every time that it runs. A slab
    that trims off whatever might stick out is left alone.

    Bad:
        difference() {
            cube([20, 20, 3]);
            translate([10, 10, 30]) cylinder(h = 5, d = 4);
        }
    Good:
        difference() {
            cube([20, 20, 3]);
            translate([10, 10, -1]) cylinder(h = 5, d = 4);
        }
    """
    for node, cuts in analysis.derived(_own_cuts).items():
        if analysis.evaluation.why_shapes_are_lost(node):
            continue  # It may hit in one of those runs.
        gaps = (if_measurable(partial(_gap, cut, analysis.target)) for cut in cuts)
        if (gap := next(gaps)) and all(gaps) and not _passes_children_on(node):
            cut, base = (" to ".join(map(length_text, ends)) for ends in (gap.cut, gap.base))
            message = (
                f"This cuts nothing away. Along {_AXES[gap.axis]} it lies within {cut}, and what "
                f"it is cut from within {base}."
            )
            yield shape_finding(analysis, cuts[0].shape, node, message)


def _gap(cut: _Cut, target: Target) -> Gap | None:
    return gap_between(form_of(cut.base, target), form_of(cut.shape, target))


def _passes_children_on(node: tree.Node) -> bool:
    """A mask of the caller's children may well miss."""
    return any(type(x) is tree.ModuleCall and x.callee.name == "children" for x in node.walk())


@rule("flush-cut", Severity.HINT)
def flush_cut(analysis: FileAnalysis) -> Iterator[Finding]:
    """A cut ends exactly on a face. The preview flickers there, and shows a skin over the hole.

    Bad:
        difference() {
            cube([20, 20, 3]);
            translate([10, 10, 0]) cylinder(h = 3, d = 4);
        }
    Good:
        difference() {
            cube([20, 20, 3]);
            translate([10, 10, -0.01]) cylinder(h = 3.02, d = 4);
        }
    """
    for node, (cut, *_) in analysis.derived(_own_cuts).items():
        if cut.is_previewed and (face := if_measurable(partial(_face, cut, analysis.target))):
            message = (
                f"This cut ends exactly on the face at {_AXES[face.axis]} = "
                f"{length_text(face.level)}, which flickers in the preview. Let it stick out a "
                "little."
            )
            yield shape_finding(analysis, cut.shape, node, message)


def _face(cut: _Cut, target: Target) -> Face | None:
    others = [form_of(shape, target) for shape in cut.siblings if shape is not cut.shape]
    return flush_face(form_of(cut.base, target), form_of(cut.shape, target), others)


def _own_cuts(analysis: FileAnalysis) -> dict[tree.Node, list[_Cut]]:
    found: dict[tree.Node, list[_Cut]] = {}
    for cut in collect_per_record(analysis, _cuts_in):
        if is_written_in(analysis.document.path, cut.shape):
            found.setdefault(cut.shape.statement, []).append(cut)
    return found


def _cuts_in(record: Record) -> list[_Cut]:
    found = []
    for difference, setting in shapes_of(record, "difference"):
        if difference.statement.chunk.path == record.main and (parts := operands(difference)):
            base, *cuts = parts
            found += [_Cut(shape, base, cuts, setting.is_previewed) for shape in cuts]
    return found
