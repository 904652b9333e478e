import pytest

from scadlens.features.references.navigation import (
    definitions_at,
    highlights_at,
    path_links,
    references_at,
)
from scadlens.values.budget import Cancelled
from tests.features.projects import analysis_at, place, project_at, project_of


@pytest.fixture
def definition(tmp_path):
    def places(snippet, files=None, libraries=None):
        found = definitions_at(*project_at(tmp_path, snippet, files, libraries))
        return [place(target.name) for target in found[1]] if found else []

    return places


@pytest.fixture
def references(tmp_path):
    def places(snippet, files=None, with_declarations=True):
        project, offset = project_at(tmp_path, snippet, files)
        return " ".join(map(place, references_at(project, offset, with_declarations)))

    return places


@pytest.mark.parametrize(
    ("snippet", "expected"),
    [
        ("a = 1;\nmodule m(a) echo(<|>a);", "2:10"),
        ("a = 1;\nfunction a() = 2;\nmodule a() {}\necho(<|>a());", "2:10"),
        ("a = 1;\necho(a<|>);\na = 2;", "3:1"),
        ("module m(w) {}\nm(<|>w = 1);", "1:10"),
        ("f = function (x) x;\necho(<|>f(1));", "1:1"),
        ("function f(a) =\nlet (b = a) <|>b +", "2:6"),
        ("module m() echo(<|>$gap);\nm($gap = 1);", "2:3"),
    ],
)
def test_definition(definition, snippet, expected):
    assert definition(snippet) == [f"main.scad:{expected}"]


def test_definition_through_links(definition):
    kit = {"kit.scad": "size = 1;\nmodule peg() {}"}
    assert definition("use <kit.scad>\n<|>peg();", libraries=kit) == ["kit.scad:2:8"]
    assert definition("use <kit.scad>\necho(<|>size);") == []
    assert definition("include <kit.scad>\necho(<|>size);") == ["kit.scad:1:1"]
    assert definition("include <k<|>it.scad>") == ["kit.scad:1:1"]


def test_definition_in_the_includer(definition):
    assert definition("cube(<|>w);", {"all.scad": "w = 1;\ninclude <main.scad>"}) == [
        "all.scad:1:1"
    ]


def test_references_tell_include_from_use(references):
    files = {
        "a.scad": "include <main.scad>\necho(w);",
        "b.scad": "use <main.scad>\nw = 5;\necho(w);",
        "c.scad": "w = 1;",
    }
    assert references("<|>w = 1;\nmodule m(w) echo(w);", files) == "a.scad:2:6 main.scad:1:1"


def test_references_to_a_parameter_are_at_call_sites_too(references):
    files = {"a.scad": "use <main.scad>\nm(w = 1);\ncube(w = 2);"}
    found = references("module m(<|>w) echo(w);", files, with_declarations=False)
    assert found == "a.scad:2:3 main.scad:1:18"


def test_references_to_a_built_in_leave_out_what_shadows_it(references):
    files = {"a.scad": "cube();", "b.scad": "module cube() {}\ncube();"}
    assert references("<|>cube();", files) == "a.scad:1:1 main.scad:1:1"


def test_references_are_read_from_unsaved_text(tmp_path):
    model, offset = analysis_at(tmp_path, "<|>w = 1;", {"a.scad": "cube();"})
    model.program.files.open(str(tmp_path / "work/a.scad"), "include <main.scad>\ncube(w);")
    found = references_at(project_of(model, tmp_path), offset, with_declarations=False)
    assert [*map(place, found)] == ["a.scad:2:6"]


def test_a_search_can_be_cancelled(tmp_path):
    def poll():
        raise Cancelled

    model, offset = analysis_at(tmp_path, "<|>w = 1;")
    with pytest.raises(Cancelled):
        references_at(project_of(model, tmp_path, poll=poll), offset, with_declarations=True)


def test_highlights_tell_writes_from_reads(tmp_path):
    project, offset = project_at(tmp_path, "w = 1; x = <|>w + let (w = 2) w; y = w *")
    found = highlights_at(project.resolver, offset)
    assert [(span.start, is_write) for span, is_write in found] == [
        (0, True),
        (11, False),
        (34, False),
    ]


def test_only_a_path_that_is_found_is_a_link(tmp_path):
    snippet = "use <a.scad>\ninclude <lost.scad><|>"
    project, _ = project_at(tmp_path, snippet, {"a.scad": ""})
    [(span, document)] = path_links(project.program)
    assert snippet[span.start : span.end] == "a.scad"
    assert document.path == str(tmp_path / "work/a.scad")
