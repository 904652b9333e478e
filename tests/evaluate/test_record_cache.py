"""After an edit, only the statements that it affects run again, with a fresh run's outcome."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scadlens.evaluate import memo
from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.evaluation import Evaluation, Options
from scadlens.evaluate.observer import Detail
from scadlens.evaluate.records import RecordCache
from scadlens.evaluate.top_level import TopLevel
from scadlens.program.files import Files
from scadlens.program.program import Program
from scadlens.program.settings import Settings
from scadlens.rules.engine import findings_in
from scadlens.shapes.measure import form_of, measure, whole_model
from scadlens.syntax import tree
from scadlens.values.printing import brief
from scadlens.values.target import Target
from tests.support import told, write_files

STATEMENTS = [
    "a = 1;", "a = 2;", "a = [1, 2];", "b = a + 1;", "b = f(a);", "c = is_undef(d) ? a : d;",
    "d = b * 2;", "d = undef;", "$s = 1;", "$s = a;", "function f(x) = x + b;",
    "function f(x) = [x, $s];", "function len(x) = a;", "f = function(x) x * d;",
    "g = function() a;", "e = [g];", "echo(g(), e[0]());", "echo(a, b, c, d, len([1]));",
    "module m(x = a) { echo(x, $s); children(); }", "module m() echo(f(3));", "m() echo(c);",
    "module cube() echo(d);", "cube(1);", "echo([for (i = [0 : 200]) f(i)][200]);",
    "module idle() echo(a + d, f(1));", "d = (1 + ;", "include <absent.scad>", "assert(a == 1);",
    "use <used.scad>", "use <refused.scad>", "include <included.scad>", "p = far(1);",
    "q = far(a);", "leg() echo(p);", "echo(near(), lost());", "r = [include <row.txt>];",
]  # fmt: skip
FILES = {
    "used.scad": "top = [1] * [1, 2]; s = $s; function far(x) = [x, s]; module leg() children();",
    "refused.scad": "function lost() = 1; function far(x) = ;",
    "included.scad": "use <used.scad>\na = 7; function near() = far(a) + d;",
    "row.txt": "a, b + 1",
}


class Editor:
    def __init__(self):
        self.files, self.memory, self.program = Files(), RecordCache(), None

    def run(self, text, path="main.scad"):
        self.program = Program(self.files.open(path, text), self.files, Settings(), self.program)
        return Evaluation(self.program, Options(Detail.VALUES), self.memory)


def outcome(evaluation):
    locate = evaluation.program.locate
    return told(findings_in(FileAnalysis(evaluation))), [
        (
            [(locate(event.node).span, type(event)) for event in record.events],
            {
                locate(node).span: [brief(sample.value) for sample in samples.first]
                for node, samples in [*record.log.samples.items(), *record.log.echoes.items()]
            },
            record.stop is None,
        )
        for record in evaluation.runs + evaluation.folds
    ]


@pytest.fixture(scope="module")
def main(tmp_path_factory):
    write_files(
        folder := tmp_path_factory.mktemp("project"), FILES | {"costly.scad": COSTLY_LIBRARY}
    )
    return str(folder / "main.scad")


@settings(max_examples=400)
@given(
    st.lists(st.sampled_from(STATEMENTS), min_size=4, max_size=14),
    st.lists(st.tuples(st.integers(0, 14), st.none() | st.sampled_from(STATEMENTS)), max_size=6),
)
def test_any_run_of_edits_gives_what_a_fresh_run_gives(main, lines, edits):
    editor = Editor()
    editor.run("\n".join(lines), main)
    for place, line in edits:
        lines[place : place + (line is None)] = [line] if line else []
        text = "\n".join(lines)
        assert outcome(editor.run(text, main)) == outcome(Editor().run(text, main))


def test_only_what_an_edit_affects_runs_again():
    editor, rest = Editor(), "b = 2; c = a + 1; d = b + 1; echo(c); echo(d);"
    before = editor.run(f"a = 1; {rest}").runs
    after = editor.run(f"a = 5; {rest}").runs
    rerun = [record.statement.text for record in after if record not in before]
    assert rerun == ["a = 5;", "c = a + 1;", "echo(c);"]


def test_an_edit_asks_only_the_statements_that_read_what_changed(monkeypatch):
    editor, rest = Editor(), "".join(f"v{n} = {n}; cube(v{n});" for n in range(50))
    editor.run(f"a = 1; b = a; {rest} echo(b);")
    asked, is_unchanged = [], TopLevel.is_unchanged
    monkeypatch.setattr(
        TopLevel, "is_unchanged", lambda *given: asked.extend(given[1]) or is_unchanged(*given)
    )
    assert editor.run(f"a = 2; b = a; {rest} echo(b);").values["b"] == 2
    assert {name for kind, name in asked if kind == "variable"} == {"a", "b"}


def test_a_change_to_a_used_file_is_noticed(tmp_path):
    editor, main = Editor(), str(tmp_path / "main.scad")
    for size in (1, 22):
        (tmp_path / "lib.scad").write_text(f"size = {size}; function f() = size;")
        assert editor.run("use <lib.scad>\nx = f();", main).values["x"] == size


def test_a_fault_at_a_used_files_top_level_outlasts_the_call_that_met_it_first(main):
    editor = Editor()
    editor.run("use <used.scad>\n$s = 1; a = far(1); b = far(2);", main)
    after = editor.run("use <used.scad>\n$s = 1; a = 1; b = far(2);", main)
    assert [each.code for each in findings_in(FileAnalysis(after))] == ["size-mismatch"]


# Each of these takes enough steps to be remembered.
SLOW = "[for (i = [1 : 400]) i][0]"
COSTLY_LIBRARY = f"""
    function slow(x) = [{SLOW}, x, scale(), is_undef($s) ? 0 : $s];
    function scale() = factor;
    function picky(x) = {SLOW} + x;
    module block(x) {{ n = {SLOW}; cube(len(slow(x)) + factor); sphere(n); }}
    module loud(x) {{ n = {SLOW}; echo(n, x); }}
"""
CALLS = [
    "factor = 1;", "factor = 2;", "$s = 1;", "$s = true;", "$fn = 5;", "k = 1;", "k = 3;",
    "echo(slow(1), slow(true), slow(1), slow(-0), slow(0));", "echo(slow(k), slow(k, $s = 4));",
    "function scale() = k;", "for (i = [1 : 9]) block(i % 2);", "{ block(k); block(k, $fn = 7); }",
    "module cube(s) square(s);", "union() { loud(1); loud(1); }", "echo(picky(undef), picky(1));",
    "echo(slow(gap)[1] + 1);", 'for (i = [1, 2]) echo(picky("a"));', "echo(own(1), own(k));",
    f"function own(x) = x * k + {SLOW};", "function own(x) = [for (i = [1 : 900]) i + x + k][5];",
    "module part(x) { n = [for (i = [1 : 900]) i]; cube(x + k); }", "for (i = [1 : 3]) part(2);",
]  # fmt: skip


def made(evaluation):
    echoes = [line for record in evaluation.runs for _, line, _ in record.log.printed]
    counts = {
        evaluation.program.locate(node).span: samples.count
        for record in evaluation.runs
        for node, samples in record.log.samples.items()
        if type(node) is not tree.Constant
    }
    box = measure(lambda: form_of(whole_model(evaluation.shapes), Target.V2021_01))
    return outcome(evaluation), echoes, counts, box


@settings(max_examples=50)
@given(
    st.lists(st.sampled_from(CALLS), min_size=5, max_size=12),
    st.lists(st.tuples(st.integers(0, 12), st.none() | st.sampled_from(CALLS)), max_size=4),
)
def test_remembered_calls_change_nothing(main, lines, edits):
    editor = Editor()
    for place, line in [(99, None), *edits]:
        lines[place : place + (line is None)] = [line] if line else []
        text = "\n".join(["include <costly.scad>", *lines])
        remembering = made(editor.run(text, main))
        with pytest.MonkeyPatch.context() as monkeypatch:
            monkeypatch.setattr(memo, "_PATIENCE", 0)
            assert remembering == made(Editor().run(text, main))


def test_a_call_is_remembered_across_an_edit_to_its_statement(main):
    editor, text = Editor(), "include <costly.scad>\nfactor = 1;\nunion() {{ block(1); cube({}); }}"
    before, after = (editor.run(text.format(size), main).shapes[0] for size in (1, 2))
    assert before.children[0].children[0] is after.children[0].children[0]
