from hypothesis import given, settings
from hypothesis import strategies as st

from scadlens.rules.engine import findings_in
from scadlens.syntax.document import Document
from scadlens.syntax.lines import LineIndex
from scadlens.syntax.tokens import tokenize
from scadlens.values.budget import Limits
from tests.support import analysis_of

MODEL = """\
include <parts.scad>
wall = 2; // a comment; with { marks
label = "a; string }";
function area(r, turns = 1) = let(a = PI * r ^ 2) a * turns;
module lid(size) {
    if (size.x > wall) translate([0, 0, 1]) cube(size);
    else { inner = [for (i = 0; i < 3; i = i + 1) i]; echo(inner); }
}
/* a block
   comment */
lid([10, 20, 3]);
lid([10, 20, 3]);
"""
FRAGMENTS = [
    *'()[]{};,=:?"<>+-*/^!#.\\\n ', "//", "/*", "*/", "for", "if", "else", "let", "each", "x",
    "function", "module", "include <", "use <", "1", "wall", "echo", "assert", "\r\n", "é", "**",
    "pow(", "$fn", "undef", "children()", "0x1", "\0",
]  # fmt: skip
pieces = st.lists(st.sampled_from(FRAGMENTS), max_size=4).map("".join)
edits = st.lists(st.tuples(st.integers(0, len(MODEL)), st.integers(0, 6), pieces), max_size=8)
any_text = st.text() | st.lists(st.sampled_from(FRAGMENTS), max_size=60).map(" ".join)


def shape_of(document):
    nodes = [node for statement in document.statements for node in statement.walk()]
    errors = [(start, chunk.parsed.errors) for chunk, start in document.start_of.items()]
    return [(type(node), document.span(node), node.text) for node in nodes], errors


@settings(max_examples=600)
@given(edits)
def test_after_any_edits_the_tree_is_a_fresh_one_and_untouched_statements_are_reused(edits):
    document = Document.parse("main.scad", MODEL)
    for start, length, inserted in edits:
        text = document.text[:start] + inserted + document.text[start + length :]
        before, document = document, Document.parse("main.scad", text, document)
        assert shape_of(document) == shape_of(Document.parse("main.scad", text))
        dropped = {chunk.text for chunk in before.chunks if chunk not in document.chunks}
        assert not dropped & {chunk.text for chunk in document.chunks if chunk not in before.chunks}


def test_an_edit_reparses_one_statement():
    before = Document.parse("main.scad", MODEL)
    after = Document.parse("main.scad", "\n\n" + MODEL.replace("wall = 2", "wall = 25"), before)
    assert [chunk.text for chunk in after.chunks if chunk not in before.chunks] == ["wall = 25;"]


@settings(max_examples=400)
@given(any_text)
def test_any_text_parses_and_nothing_but_comments_lies_between_statements(text):
    document, position = Document.parse("main.scad", text), 0
    for statement in document.statements:
        start, end = document.span(statement)
        assert position <= start <= end
        assert [token.kind for token in tokenize(text[position:start] + "\n")] == ["END"]
        position = end
    assert [token.kind for token in tokenize(text[position:])] == ["END"]


@settings(max_examples=200)
@given(edits)
def test_any_edited_model_is_checked_without_an_exception(edits):
    text = MODEL
    for start, length, inserted in edits:
        text = text[:start] + inserted + text[start + length :]
    for finding in findings_in(analysis_of(text, limits=Limits(steps=20_000))):
        assert 0 <= finding.location.span.start <= finding.location.span.end <= len(text)


def test_only_lf_crlf_and_cr_end_a_line():
    lines = LineIndex("a\fb\x85c\u2028d\r\ne\rf\n")
    assert [lines.line_text(line) for line in range(len(lines))] == [
        "a\fb\x85c\u2028d",
        "e",
        "f",
        "",
    ]
