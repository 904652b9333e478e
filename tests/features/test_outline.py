from scadlens.features.outline import outline_of, workspace_symbols
from scadlens.syntax.document import Document
from tests.features.projects import place, project_at


def shape(entry):
    return (f"{entry.kind} {entry.name} {entry.detail}", *map(shape, entry.children))


def test_entries_nest_also_in_half_typed_code():
    text = "w = 2;\nf = function (x) x;\nmodule m(a, b = 1) {\n  if (a) { w = a *"
    assert [shape(entry) for _, entry in outline_of(Document.parse("main.scad", text))] == [
        ("variable w = 2",),
        ("function f (x)",),
        ("module m (a, b)", ("variable w = a *",)),
    ]


def test_workspace_symbols_match_letters_in_order(tmp_path):
    files = {"a.scad": "module round_box() { robot = 1; }\nbox = 1;\nprobe = 2;"}
    project, _ = project_at(tmp_path, "<|>", files)
    project.program.files.open(project.document.path, "function Rob() = 1;")
    found = workspace_symbols(project.workspace, "rob", lambda: None)
    assert [(each.name, place(each.location)) for each in found] == [
        ("Rob", "main.scad:1:10"),
        ("probe", "a.scad:3:1"),
        ("round_box", "a.scad:1:8"),
    ]


def test_parameters_are_grouped_by_tab():
    text = "a = 1;\n/* [Size] */\nb = 2;\nc = 3;\n/* [Hidden] */\nd = 4;\n"
    assert [shape(entry) for _, entry in outline_of(Document.parse("main.scad", text))] == [
        ("variable a = 1",),
        ("tab Size ", ("variable b = 2",), ("variable c = 3",)),
        ("variable d = 4",),
    ]
