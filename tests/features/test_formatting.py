import pytest
from scadfmt import formatter

from scadlens.features.formatting import NotFormatted, format_edits
from scadlens.syntax.document import Document, Edit, Span, apply_edits


def edits_for(text, indent="    "):
    return format_edits(Document.parse("main.scad", text), indent)


def formatted(text, indent="    "):
    return apply_edits(text, edits_for(text, indent))


@pytest.mark.parametrize("indent", ["  ", "    ", "\t"])
def test_the_editors_indentation(indent):
    assert formatted("module m(){cube();}", indent) == f"module m() {{\n{indent}cube();\n}}\n"


def test_only_what_changes_is_edited():
    assert edits_for("a = 1;\nb =2;\n") == [Edit(Span(10, 10), " ")]
    assert edits_for("a = 1;\n") == []


def test_line_ends_comments_and_the_order_of_includes_stay():
    text = "use<b.scad>\r\ninclude <a.scad>\r\n\r\n/* x  \r\n  y */\r\na=1;  // é \r\n"
    result = formatted(text)
    assert result.startswith("use <b.scad>\r\ninclude <a.scad>\r\n")
    assert result.endswith("  y */\r\na = 1;  // é\r\n")
    assert "\n" not in result.replace("\r\n", "")


@pytest.mark.parametrize("count", [50, 500])
def test_a_list_that_is_or_becomes_a_table(count):
    assert (
        formatted(f"p=[{','.join(['[1,-2]'] * count)}];")
        == f"p = [{', '.join(['[1, -2]'] * count)}];\n"
    )


def test_a_refusal_is_passed_on():
    with pytest.raises(NotFormatted, match="unclosed"):
        edits_for("module m() {")


@pytest.mark.parametrize(
    ("old", "new"), [("7", "8"), ("note", "nose"), ("// note", ""), ("b;", "b;;")]
)
def test_a_result_that_differs_in_more_than_white_space(monkeypatch, old, new):
    monkeypatch.setattr(formatter, "format_source", lambda text: text.replace(old, new))
    with pytest.raises(NotFormatted, match="more than white space"):
        edits_for(f"a = [{'1, ' * 200}7]; // note\nc = b;")
