import pytest
from hypothesis import given
from hypothesis import strategies as st

from scadlens.features.references.mentions import is_declaration, mentions_in
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.document import Document
from scadlens.syntax.index import nodes_in
from scadlens.syntax.repair import RepairedChunk, repaired
from scadlens.syntax.tokens import tokenize

MODEL = """\
module rack(count = 3, size = [1, 2]) {
    gap = let (half = size.x / 2) half > 1 ? half : 1;
    steps = [for (i = [0 : count]) if (i % 2) each [i, -i]];
    twice = function (x) assert(x > 0, "no") 2 * x;
    for (step = steps) #translate([step * gap, 0]) { cube(twice(gap), center = true); }
    if (count > 1) sphere(); else children();
}
"""


def assert_every_name_is_in_a_tree(text):
    for chunk in Document.parse("main.scad", text).chunks:
        assert not nodes_in([repaired(chunk)], tree.Broken), text
        written = {token.text for token in tokenize(chunk.text) if token.kind == "NAME"}
        members = {member.name for member in nodes_in([repaired(chunk)], tree.Member)}
        assert written <= mentions_in(chunk).keys() | members, text


def test_a_sound_chunk_is_left_alone():
    chunk = Chunk("main.scad", MODEL)
    assert repaired(chunk) is chunk


def test_every_beginning_of_a_model_has_a_tree():
    for end in range(len(MODEL)):
        assert_every_name_is_in_a_tree(MODEL[:end])


def test_a_model_without_any_one_token_has_a_tree():
    for token in tokenize(MODEL):
        assert_every_name_is_in_a_tree(MODEL[: token.start] + " " + MODEL[token.end :])


@pytest.mark.parametrize("line", ["a = 1 +", "cube([1,", "translate([1, 2])", "cub", "a = f("])
def test_the_next_line_stays_a_statement_of_its_own(line):
    chunk = Chunk("main.scad", f"module m() {{\n    {line}\n    next = 2;\n}}")
    assert [is_declaration(each) for each in mentions_in(chunk)["next"]] == [True]


@given(st.lists(st.sampled_from([t.text for t in tokenize(MODEL)] + ["\n", '"', "@"])), st.data())
def test_mended_nodes_stay_within_any_text(words, data):
    text = " ".join(words)
    chunk = RepairedChunk(Chunk("main.scad", text), data.draw(st.integers(0, len(text))))
    for statement in chunk.parsed.statements:
        assert all(0 <= node.start <= node.end <= len(text) for node in statement.walk())
