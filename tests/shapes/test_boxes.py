"""Boxes against those of real exports."""

import pytest

from tests import recordings
from tests.support import box_fault, measured

ANSWERS = recordings.answers()
WRITTEN = recordings.shape_cases()


@pytest.mark.parametrize("target", recordings.TARGETS)
@pytest.mark.parametrize("case", WRITTEN + recordings.generated_shape_cases(), ids=lambda x: x.name)
def test_a_box_holds_the_export_and_an_exact_one_equals_it(case, target):
    assert box_fault(case.source, target, ANSWERS[target][case.name]) is None


@pytest.mark.parametrize("case", WRITTEN, ids=lambda case: case.name)
def test_a_box_is_exact_unless_there_is_a_reason(case):
    found = measured(case.source)
    assert found.reason is None
    assert (found.box is None or found.box.is_exact) == ("//" not in case.source)


@pytest.mark.parametrize(
    ("text", "dimensions", "reason"),
    [
        ('cube(1); linear_extrude(1) text("a");', 3, "the font"),
        ('import("a.svg");', 2, "imported"),
        ("cube(rands(1, 2, 3));", 3, "rands"),
        ("cube(1); if (rands(0, 1, 1)[0] > 0.5) cube(9);", 3, "rands"),
        ("translate([1, undef, 0]) cube(1);", 3, "`translate` cannot use its `v`"),
        ("cube(1 / 0);", 3, "`cube` cannot use its `size`"),
        ("scale(1e200) scale(1e200) cube(1);", 3, "too large"),
        ("resize([9, 9, 9]) intersection() { cube(3); sphere(4); }", 3, "`resize`"),
        ("cube(1); union() { assert(false); }", 3, "an assertion fails"),
        ("cube(1); cube(2 +);", 3, "syntax error"),
        ("cube(1); include <gone.scad>", 3, "`gone.scad` is missing"),
        ("rotate_extrude() circle(1);", 3, "both sides"),
    ],
)
def test_why_a_size_is_unknown(text, dimensions, reason):
    found = measured(text)
    assert (found.dimensions, found.box) == (dimensions, None)
    assert reason in found.reason


@pytest.mark.parametrize("operation", ["difference", "intersection"])
def test_text_that_only_takes_away_leaves_a_bound(operation):
    box = measured(f'{operation}() {{ cube(9); linear_extrude(1) text("a"); }}').box
    assert box == ((0, 0, 0), (9, 9, 9), False)


def test_a_round_shape_costs_the_same_with_any_number_of_sides():
    assert measured("rotate([1, 2, 3]) sphere(1, $fn = 1e9);").box.size == pytest.approx((2, 2, 2))


@pytest.mark.parametrize(
    ("call", "size"),
    [
        ("rotate_extrude(90)", (7, 7, 2)),
        ("rotate_extrude(angle = 90, file = 0)", (7, 7, 2)),
        ('linear_extrude("a.dxf")', (2, 2, 100)),
        ('linear_extrude(height = 3, file = "a.dxf")', (2, 2, 3)),
    ],
)
def test_only_the_releases_take_an_extrusions_argument_for_a_file(call, size):
    text = f"{call} translate([5, 0]) square(2);"
    assert "file" in measured(text).reason
    assert measured(text, "snapshot").box.size == pytest.approx(size)


@pytest.mark.parametrize("call", ["linear_extrude(3)", "linear_extrude(height = 3, file = 1)"])
def test_a_number_is_no_file_to_a_linear_extrusion(call):
    assert measured(f"{call} square(2);").box.size == (2, 2, 3)
