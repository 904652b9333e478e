import pytest

from scadlens.features.signature_help import signature_help_at
from tests.features.projects import project_at

PEG = "module peg(d, h = 2, tip = [1, 2]) {}\nfunction half(x) = x / 2;\n"


@pytest.fixture
def shown(tmp_path):
    def callee_and_parameter(snippet, files=None):
        found = signature_help_at(*project_at(tmp_path, snippet, files))
        if found is None:
            return None
        signature, active = found
        return signature.name, None if active is None else signature.inputs[active].name

    return callee_and_parameter


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ("peg(<|>", ("peg", "d")),
        ("peg(1, <|>\ncube();", ("peg", "h")),
        ("peg(1<|>, 2);", ("peg", "d")),
        ("peg(tip = [1, <|>", ("peg", "tip")),
        ("peg(d = 1, <|>);", ("peg", "h")),
        ("peg(1, h = 1, <|>", ("peg", "tip")),
        ("peg(1, 2, 3, <|>);", ("peg", None)),
        ("peg($fn = <|>", ("peg", None)),
        ("peg(half(<|>", ("half", "x")),
        ("peg(half(4)<|>", ("peg", "d")),
        ('peg("a, (b", <|>', ("peg", "h")),
        ("cylinder(2, center = <|>", ("cylinder", "center")),
        ("x = max(1, 2, <|>", ("max", "values")),
        ("x = assert(true, <|>", ("assert", "message")),
        ("f = function (t, u) t; x = f(1, <|>", ("f", "u")),
        ("peg(1)<|>;", None),
        ("peg(1) { <|> }", None),
        ("pe<|>g(1);", None),
        ("unknown(<|>", None),
    ],
)
def test_the_parameter_being_given(shown, call, expected):
    assert shown(PEG + call) == expected


def test_a_local_definition_shadows(shown):
    assert shown(PEG + "module m() {\n  module peg(own) {}\n  peg(<|>\n}") == ("peg", "own")


def test_a_definition_in_a_used_file(shown):
    assert shown("use <peg.scad>\npeg(1, <|>", {"peg.scad": PEG}) == ("peg", "h")


def test_a_definition_that_is_half_typed(shown):
    assert shown("function f(a, b) = a + ;\nx = f(1, <|>") == ("f", "b")
