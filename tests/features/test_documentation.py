import pytest

from scadlens.features.docs.doc_comments import read_comment
from scadlens.features.hover.hover import hover_at
from scadlens.features.markup import as_markdown, as_plain_text
from scadlens.features.value_lookup import ValueLookup
from tests.features.projects import analysis_at

KIT = """\
// Function&Module: peg()
// Aliases: pin()
// Synopsis: Makes a peg for a {{socket()}}.
// Topics: Joints
// Usage: As Module
//   peg(d, [h]) CHILDREN;
// Usage: As Function
//   points = peg(d, [h]);
// Description:
//   A very long story.
// Arguments:
//   d = The diameter.  See [sizes](sizes.scad#pegs).
//   ---
//   h/l = The height.
// Example(3D): A small one
//   peg(3);
module peg(d, h = 2, l) {}
function peg(d, h = 2, l) = [];
module pin(d) {}

// Constant: SNUG
// Description: The gap of a snug fit.  Printers differ.
SNUG = 0.1;
"""


@pytest.fixture
def hovered(tmp_path):
    def text(snippet, write=as_plain_text):
        model, offset = analysis_at(tmp_path, snippet, libraries={"kit.scad": KIT})
        return write(hover_at(ValueLookup(model), offset).blocks)

    return text


def test_a_structured_comment_is_summary_usage_and_arguments(hovered):
    assert hovered("include <kit.scad>\npe<|>g(1);").split("\n\n")[2:] == [
        "module peg(d, h = 2, l)",
        "Makes a peg for a socket().",
        "peg(d, [h]) CHILDREN;",
        "- d: The diameter. See sizes.\n- h, l: The height.",
        "Defined at kit.scad, line 17",
    ]


def test_one_comment_serves_the_function_and_the_alias(hovered):
    function = hovered("include <kit.scad>\nx = pe<|>g(1);")
    assert "points = peg(d, [h]);" in function
    assert "CHILDREN" not in function
    assert "Makes a peg" in hovered("include <kit.scad>\npi<|>n(1);")


def test_a_constant(hovered):
    text = hovered("include <kit.scad>\nx = SN<|>UG;")
    assert "The gap of a snug fit." in text
    assert "Constant:" not in text


def test_a_named_argument(hovered):
    assert "The height." in hovered("include <kit.scad>\npeg(<|>h = 1);")
    assert "middle at the origin" in hovered("cube(1, <|>center = true);")
    assert "segments" in hovered("sphere(<|>$fn = 9);")


def test_built_ins(hovered):
    assert "r1" in hovered("cyl<|>inder(1);")
    assert "Deprecated. Use children." in hovered("module m() chi<|>ld();")
    assert "circumference" in hovered("x = P<|>I;")


def test_the_definition_that_shadows_is_the_one_described(hovered):
    text = hovered("// Outer.\nmodule a() {}\nmodule m() {\n// Inner.\nmodule a() {}\n<|>a(); }")
    assert "Inner." in text
    assert "Outer." not in text


def test_a_parameter_takes_the_comment_beside_it(hovered):
    assert "across" in hovered("module m(\n  w, // across\n  h // up\n) cube(<|>w);")


def test_a_comment_stays_text(hovered):
    text = hovered("// [x](command:run) <b>\nmodule m() {}\n<|>m();", as_markdown)
    assert r"\[x\](command:run) \<b\>" in text


@pytest.mark.parametrize(
    "comment",
    [
        "A lid.\n@param w The width\n   in mm.",
        "------\nA lid.\nParameters:\n  w: The width in mm.\n------",
        "A lid.\nw - The width in mm.\nExample:\n  lid(3);",
        "lid(w = 3);\nA lid.\nw = The width in mm.",
    ],
)
def test_plain_comments(comment):
    assert read_comment(comment, "module", ["w"])[:3] == ("A lid.", (), {"w": "The width in mm."})


def test_doxygen_tags(hovered):
    lines = ["@brief Makes it.", "@details On the", "origin.", "@return A size.", "@warning Slow."]
    comment = "\n * ".join(["/**", *lines]) + "\n */"
    blocks = hovered(f"{comment}\nfunction <|>f() = 1;").split("\n\n")
    assert blocks[1:4] == ["Makes it. On the origin.", "Returns: A size.", "Warning: Slow."]


@pytest.mark.parametrize(
    "text", ["function <|>f(a) = 1; //! Its size", "module <|>m(a,\n b) { //! Its size\n}"]
)
def test_a_trailing_mark(hovered, text):
    assert "\n\nIts size\n\n" in hovered(text)


def test_assigning_a_special_variable_explains_it(hovered):
    assert "How many segments" in hovered("<|>$fn = 48;")
