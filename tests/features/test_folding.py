from scadlens.features.folding import folds_in, selections_at
from scadlens.syntax.document import Document
from tests.support import cleaned, with_cursor


def folded_lines(snippet):
    document = Document.parse("main.scad", cleaned(snippet))
    line = document.lines.line_of
    return {
        (line(fold.start) + 1, line(fold.end) + 1 - fold.keeps_last_line, fold.kind)
        for fold in folds_in(document)
    }


def test_folds():
    assert folded_lines(
        """
        include <a.scad>
        use <b.scad>
        // region Parts
        // One
        // two
        module m() {
            if (true) {
                cube();
            } else
                sphere();
        }
        function f() =
            1;
        // endregion
        """
    ) == {
        (1, 2, "imports"),
        (3, 14, "region"),
        (4, 5, "comment"),
        (6, 10, None),
        (7, 8, None),
        (12, 13, None),
    }


def test_a_half_typed_statement_folds_to_its_own_end():
    assert folded_lines("module m() {\n  cube([1,\n\n\nx = 1;") == {(1, 2, None)}


def test_a_selection_grows_through_the_tree():
    text, offset = with_cursor("a = 1;\ncube([1, 2 * <|>wall")
    spans = selections_at(Document.parse("main.scad", text), offset)
    assert [text[start:end] for start, end in reversed(spans)] == [
        "wall",
        "2 * wall",
        "[1, 2 * wall",
        "cube([1, 2 * wall",
        text,
    ]
