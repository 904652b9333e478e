import pytest

from scadlens.yasl import analyse


def hover(marked):
    return analyse(marked.replace("<|>", "")).hover(marked.index("<|>"))


@pytest.mark.parametrize(
    ("marked", "value"),
    [
        ("const a = 7\nlet b = a <|>/ 2", "3.5"),
        ("const <|>a = 1 ~ 2", "'12'"),
        ("let a, let b = 1\necho <|>b", "undef"),
        ("const a = 1\nif a { const a = a + 1; echo <|>a; }", "2"),
        ("const a = 1\nif a { let a = 2; a = 3; }\necho <|>a", "1"),
        ("const a = 1\nfn f() { echo <|>a; const a = 2; }", "1"),
        ('const n = 2\necho "<|>é #{n * 2}\\n"', "'é 4\\n'"),
        ("const t = {.a: [1]}\necho t.<|>a", "[1]"),
        ("const a = [1]\nconst b = a\necho a <|>=== b", "true"),
        ("const a = 1\necho a <|>=== 1.0", "false"),
        ("const a = [1]\necho <|>a\na->push(2)", "[1]"),
        ("const a = [1]\nfor x in a { echo a[x], <|>len a; }", "1"),
        ("const a = [1]\nconst b = a + []\nb->push(2)\necho <|>a", "[1]"),
        ("for x in [1] { break; }\nconst a = 1\necho <|>a", "1"),
    ],
)
def test_known_values(marked, value):
    assert hover(marked).value == value


@pytest.mark.parametrize(
    "marked",
    [
        "let a = 1\necho <|>a\nfn f() { a += 1; }",
        "let a, let b = math.modf(1.5)\necho <|>b",
        "const a = [1]\na[0] = 2\necho <|>a",
        "const a = [1]\nconst b = a\nb->push(2)\necho <|>a",
        "const a = [1]\nconst b = {.k: [a]}\nb.k[0][0] += 1\necho <|>a",
        "const a = [1]\nconst b = [a]\nf(a)\necho <|>b",
        "const a = [1]\nlet b = 0\nb = a\necho <|>a",
        "const a = [1]\nconst b = f() ? a : []\nb->pop()\necho <|>a",
        "const a = [[1]]\nfor row in a { row->pop(); }\necho <|>a",
        "const a = [[1]]\na[f()]->pop()\necho <|>a",
        "const a = [1]\nmatch a { let b { b->pop(); }; }\necho <|>a",
        "const a = [1]\necho f() + a\necho <|>a",
        "const a = [1]\nwhile f() { echo <|>a; a->push(1); }",
        "const a = [1]\nfn f() { echo <|>a; }\na->push(1)",
        "const a = [1]\nfn f() -> a\necho <|>a",
        "for x in [1] { const y = x; break; }\nconst a = 2\necho <|>a",
        "let a = 1, 2\nconst b = 3\necho <|>b",
    ],
)
def test_what_could_have_changed_is_unknown(marked):
    shown = hover(marked)
    assert shown.value is None
    assert shown.notes[0].startswith("Unknown: ")


def test_hover_gives_span_source_and_type():
    assert hover("echo 1 <|>+ 2 * 3") == ((5, 14), "1 + 2 * 3", "7", "int", [])


@pytest.mark.parametrize(
    ("marked", "note"),
    [
        ("undef <|>== undef", "documentation"),
        ("1 <|>=== 1.0", "documentation"),
        ("1 <|><< 65", "modulo 64"),
        ("1 <|>+ 'a'", "Raises TypeError"),
        ("[1]<|>[3]", "Raises ValueError"),
        ("true || 1 <|>+ 1", "never evaluated"),
        ("let <|>a = 1\na = 2", "assigned again"),
    ],
)
def test_notes(marked, note):
    assert note in " ".join(hover(marked).notes)


@pytest.mark.parametrize("marked", ["<|>echo 1", "fn f() { <|># note\n}", "1<|>"])
def test_no_hover_outside_expressions(marked):
    assert hover(marked) is None


def test_hints_follow_computed_values_only():
    text = "const a = -1\nconst b = [1, 'x']\nlet c = a * 2\necho c, b, f(c), 1 // 0"
    hints = [(text[offset - 3 : offset], label) for offset, label in analyse(text).hints()]
    assert hints == [("* 2", "-2"), ("o c", "-2"), (", b", "[1, 'x']")]


def test_long_values_are_cut():
    text = f"const a = '{'x' * 1000}'\necho a"
    analysis = analyse(text)
    assert [len(hint.label) for hint in analysis.hints()] == [25]
    assert len(analysis.hover(len(text) - 1).value) < 300
