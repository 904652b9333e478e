import pytest

from scadlens.evaluate.observer import Detail
from scadlens.features.completion.completion import complete
from scadlens.features.completion.items import Rank
from scadlens.features.markup import as_plain_text
from scadlens.features.value_lookup import ValueLookup
from scadlens.syntax.chunk import Chunk
from tests.features.projects import analysis_at, project_of

PARTS = "depth = 4; function half(x) = x / 2; module peg(d, h = 2) {}"


@pytest.fixture
def offered(tmp_path):
    def suggestions(snippet, files=None, libraries=None, **settings):
        model, offset = analysis_at(tmp_path, snippet, files, libraries, **settings)
        found = complete(project_of(model, tmp_path), ValueLookup(model), offset)
        return {each.label: each for each in found.suggestions} if found else {}

    return suggestions


def local(suggestions):
    return {label for label, each in suggestions.items() if each.rank is Rank.LOCAL}


def test_an_expression_takes_variables_and_functions(offered):
    found = offered(PARTS + "x = <|>")
    assert {"depth", "half", "sin", "PI", "$fn", "true"} <= found.keys()
    assert not {"peg", "cube", "module", "each"} & found.keys()
    assert found["depth"].detail == "= 4"


@pytest.mark.parametrize("place", ["<|>", "\npe<|>", "module m() { <|> }", "module m() {\n  <|>"])
def test_a_statement_takes_modules(offered, place):
    found = offered(PARTS + place)
    assert {"peg", "cube", "module", "for"} <= found.keys()
    assert not {"half", "sin"} & found.keys()


def test_a_child_is_no_definition(offered):
    found = offered("translate([1, 0]) <|>")
    assert "cube" in found
    assert "module" not in found


@pytest.mark.parametrize(
    ("snippet", "names"),
    [
        ("function f(a, b) = let (c = 1, d = <|>", "a b c"),
        ("x = [for (i = [1 : 3], j = [1 : 2]) i + <|>", "i j"),
        ("module m(a) {\n  b = 1;\n  for (i = [0 : 2]) cube([i, <|>\n  c = 2;\n}", "a b c i"),
        ("module m(a) { b = <|>; c = 2; }", "a"),
        ("module m(a) { for (i = [1]) cube(); cube(1 + <|>); }", "a"),
        ("f = function (t) t * <|>\ng = 2;", "t"),
        ("module m(a) { x = 1 + ; echo(<|> }", "a x"),
        ("function f(force) = for<|>", "force"),
    ],
)
def test_the_locals_in_sight(offered, snippet, names):
    assert local(offered(snippet)) == set(names.split())


def test_a_local_shadows_with_its_own_value(offered):
    assert offered("w = 1; module m() { w = 2; cube(<|> }")["w"].detail == "= 2"


def test_include_brings_variables_and_use_does_not(offered):
    files = {"parts.scad": PARTS}
    assert {"depth", "half"} <= offered("include <parts.scad>\nx = <|>", files).keys()
    assert {"depth", "half"} & offered("use <parts.scad>\nx = <|>", files).keys() == {"half"}


def test_a_part_file_is_offered_its_includers_names(offered):
    assert "wall" in offered("x = <|>", {"all.scad": "wall = 2;\ninclude <main.scad>"})


def test_a_library_is_parsed_only_for_the_documentation(offered, monkeypatch, tmp_path):
    library = "".join(f"// Gives {n}.\nfunction f{n}(x) = {n};\n" for n in range(400))
    # Only the very first reading goes through all of a file.
    analysis_at(tmp_path, "include <big.scad><|>", None, {"big.scad": library})[
        0
    ].program.files.save_cache()
    parsed, parse = [], Chunk.parse
    monkeypatch.setattr(Chunk, "parse", lambda self: parsed.append(self.path) or parse(self))
    found = offered("include <big.scad>\nx = <|>", libraries={"big.scad": library})
    assert not any(path.endswith("big.scad") for path in parsed)
    assert "Gives 7." in as_plain_text(found["f7"].explain())


def test_named_arguments_that_are_still_free(offered):
    def arguments(snippet):
        return [each.text for each in offered(snippet).values() if each.kind == "argument"]

    assert arguments(PARTS + "peg(<|>") == ["d = ", "h = "]
    assert arguments(PARTS + "peg(3, <|>)") == ["h = "]
    assert arguments(PARTS + "peg(<|>, h = 1);") == ["d = "]
    assert arguments(PARTS + "peg(d = <|>") == []
    assert arguments(PARTS + "peg(h<|> = 1);") == ["d", "h"]
    assert "center = " in arguments("cube(1, c<|>")
    assert arguments("x = sin(<|>") == []


def test_special_variables_stay_text_in_snippets(offered):
    found = offered("module m() { $gap = 1; } x = $g<|>")
    assert {"$gap", "$fn"} <= found.keys()
    assert "$g" not in found
    assert offered("function $f() = 1; x = <|>")["$f"].snippet == "\\$f()"


def test_no_second_parenthesis(offered):
    assert offered("cy<|>")["cylinder"].snippet.startswith("cylinder(h = ")
    assert offered("cy<|>(2);")["cylinder"].snippet is None


def test_built_ins_are_the_targets(offered):
    assert "fill" in offered("<|>", target="snapshot")
    assert "fill" not in offered("<|>")


@pytest.mark.parametrize(
    "snippet", ['color("<|>', 'color(c = "te<|>") cube();', 'lid_color = "<|>";']
)
def test_colour_names(offered, snippet):
    assert offered(snippet)["teal"].detail == "#008080"


def test_paths(offered):
    files, libraries = {"lid.scad": "", "notes.txt": ""}, {"kit/gear.scad": ""}
    assert offered("include <<|>", files, libraries).keys() >= {"lid.scad", "kit/"}
    assert not {"notes.txt", "main.scad"} & offered("include <<|>").keys()
    assert offered("use <kit/g<|>\ncube();")["gear.scad"].text == "gear.scad>"
    assert offered("use <kit/<|>>")["gear.scad"].text == "gear.scad"


def test_a_path_after_a_backslash(offered):
    libraries = {"kit/gears/spur.scad": "", "kit/nut.scad": ""}
    assert offered("use <kit\\<|>", None, libraries).keys() == {"gears/", "nut.scad"}
    assert offered("use <kit\\gears\\sp<|>")["spur.scad"].text == "spur.scad>"


def test_members(offered):
    assert offered("v = [1, 2]; a = v.<|>").keys() == {"x", "y", "z"}


@pytest.mark.parametrize(
    "snippet",
    [
        "// cu<|>",
        "cube(); /* cu<|>",
        "cube(/* <|> */);",
        'text("a<|>");',
        "x = 1<|>",
        "module na<|>",
        "module m(wi<|>",
        "x = let (na<|>",
        "for (i<|>",
    ],
)
def test_nothing_fits(offered, snippet):
    assert offered(snippet) == {}


def test_a_busy_modules_parameter_shows_the_value_that_was_seen(offered):
    model = "module peg(height) cube(hei<|>ght); for (i = [1 : COUNT]) peg(5);"
    for count, shown in [("3", "= 5"), ("200", "= 5, …")]:
        found = offered(model.replace("COUNT", count), detail=Detail.PROBLEMS)
        assert found["height"].detail == shown
