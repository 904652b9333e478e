import pytest

from scadlens.syntax import tree
from scadlens.syntax.document import Document
from scadlens.syntax.problems import ErrorKind, Feature
from scadlens.syntax.tokens import tokenize
from tests.support import cleaned, echoes_of


def errors_in(text):
    document = Document.parse("main.scad", cleaned(text))
    return [
        (document.lines.line_of(start + error.start) + 1, error.message)
        for chunk, start in document.start_of.items()
        for error in chunk.parsed.errors
    ]


def assigned_in(text):
    statements = Document.parse("main.scad", cleaned(text)).statements
    nodes = [node for statement in statements for node in statement.walk()]
    return [node.target.name for node in nodes if isinstance(node, tree.Assignment)]


def bracketed(node):
    if isinstance(node, tree.Binary):
        return f"({bracketed(node.left)} {node.operator} {bracketed(node.right)})"
    if isinstance(node, tree.Unary):
        return f"({node.operator}{bracketed(node.operand)})"
    return node.text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a - b - c", "((a - b) - c)"),
        ("a ^ b ^ c", "(a ^ (b ^ c))"),
        ("-a ^ b", "(-(a ^ b))"),
        ("a ^ -b * c", "((a ^ (-b)) * c)"),
        ("!a == b", "((!a) == b)"),
        ("a || b && c == d < e", "(a || (b && (c == (d < e))))"),
        ("a < b | c & d << e + f", "(a < (b | (c & (d << (e + f)))))"),
        ("-a[0].x(1) % ~b", "((-a[0].x(1)) % (~b))"),
    ],
)
def test_precedence(text, expected):
    assert bracketed(Document.of_expression(text).statements[0].value) == expected


@pytest.mark.parametrize(
    "text",
    [
        "module m(a,, b = 1,) ; module n(,) {} module o() p = 1;",
        "x = [,]; y = [1,, 2,,]; z = f(1,, 2);",
        "3mm = 2x(1e);",
        "a\xa0=\xa01;",
        "include <a b/c;{.scad>\nuse\n<d.scad> module m() { include <e.scad> }",
        "!#%*cube(); *if (a) b(); else { c(); } each(1); let(a = 1) assert(a) echo(a);",
        "if (a) b(); /* ; */ // }\n else if (c) d(); else e();",
        'x = "a;}\\"\n/*"; y = 1; // "',
        "x = [for (i = 0; i < f([1]); i = i + 1) i]; y = [(for (a = b) a), let(a = 1) each a];",
        "x = assert(a); y = a ? echo(1) : function() let() 1;",
        "x = v[[" + "1, " * 200 + "2]];",
        "// only\r// comments\rx = 1;",
    ],
)
def test_valid(text):
    assert errors_in(text) == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x = 1", "Expected `;` after `1`."),
        ("x = (1 + ;", "Expected an expression, not `;`."),
        ("cube([1, 2);", "Expected `,` or `]`, not `)`."),
        ("x = 1, 5;", "Expected `;`, not `,`."),
        ("x = f(,);", "Expected an expression, not `)`."),
        ("x = 1 + let(a = 1) a;", "Expected an expression, not `let`."),
        ("module (a) {}", "Expected a name, not `(`."),
        ("}", "Expected a statement, not `}`."),
        ("module m() { cube();", "This `{` is never closed: expected `}`."),
        ('x = "abc;', 'This string is never closed: expected `"`.'),
        ("/* abc", "This comment is never closed: expected `*/`."),
        ("include <parts/li", "This path is never closed: expected `>`."),
        ("x = 3 × 4;", "`×` (U+00D7) may stand only in a string or a comment."),
        ("x = 1e999;", "This number is too large. For infinity, write `1 / 0`."),
        ("x = for (i = a) i;", "`for` gives values only inside a list. Put `[ ]` around it."),
        ("x = [1 + (each a)];", "`each` stands only inside a list."),
        ("f(a + 1 = 2);", "Expected an argument's name before `=`. To compare, write `==`."),
        ("if (a) b = 1;", "An assignment here needs `{ }` around it."),
        ("cube(1)\nb = 1;", "Expected `;` or a child after this."),
        ("#{ cube(); }", "Expected a module call after `#`."),
        ("module m() { use <a> }", "`use` stands only at the top level of a file."),
        (
            "m() { module n(); }",
            "A definition stands only at the top level or directly in a module.",
        ),
    ],
)
def test_says_what_it_expected(text, message):
    assert errors_in(text) == [(1, message)]


@pytest.mark.parametrize(
    "broken",
    [
        "b = (1000 /", "b = [1, 2", "b = 1", "b = f(1, [2,", 'b = "open', "cube([1, 2", "b = ;",
        "module m() {", "module m(x,", "if (a == ", "for (i = [0 :", "translate([1, 2, 3]) {",
        "include <li", "b = [for (i = 0; i <", "function f(x) =", "b = a ? 1", ")", "else",
    ],
)  # fmt: skip
def test_a_half_typed_line_leaves_its_neighbours_whole(broken):
    text = f'a = 1;\n{broken}\nc = "x";\nd = [4];\n'
    assert assigned_in(text) == ["a", "c", "d"]
    assert [line for line, _ in errors_in(text)] == [2]


def test_recovery_inside_a_module():
    text = """
        module m() {
            a = 1;
            b = (2 +
            c = 3;
            if (a) { d = ; e = 5; }
        }
        f = 6;
    """
    assert assigned_in(text) == ["a", "c", "e", "f"]
    assert [line for line, _ in errors_in(text)] == [3, 5]


def test_an_unclosed_block_ends_where_its_indentation_does():
    text = "module m() {\n    a = 1;\n    if (a) {\n        b = 2;\n}\nc = 3;\n"
    statements = Document.parse("main.scad", text).statements
    assert [type(each) for each in statements] == [tree.ModuleDefinition, tree.Assignment]
    assert assigned_in(text) == ["a", "b", "c"]


def test_features_that_depend_on_the_release_are_noted():
    [chunk] = Document.parse(
        "main.scad", "x = f(a ^ 2, function() 0xff | 1, [1,, 2],\ufeff);"
    ).chunks
    assert {use.feature for use in chunk.parsed.features} == set(Feature)


@pytest.mark.parametrize("row", ["[1, -2.5, 3e2]", "[1, 2,]", "[.5, +1, 2.]", "[1 - 2, 3]"])
def test_a_table_of_numbers_has_the_value_of_its_parts(row):
    table = "[" + ",\n".join([row] * 100) + "]"
    assert echoes_of(f"t = {table}; echo(len(t), t[99] == {row}, t.x.x == {row}.x);") == [
        "100, true, true"
    ]


def test_a_table_of_numbers_is_one_token():
    kinds = [token.kind for token in tokenize("p = [" + "[1, 2, 3], " * 100 + "];")]
    assert kinds == ["NAME", "=", "TABLE", ";", "END"]


@pytest.mark.parametrize(
    "expression",
    ["(" * 50_000 + "1" + ")" * 50_000, "[" * 50_000, "1" + " + 1" * 50_000],
    ids=["groups", "lists", "sum"],
)
def test_excessive_nesting_is_refused_for_that_statement(expression):
    document = Document.parse("main.scad", f"x = {expression};\ny = 1;")
    assert [error.kind is ErrorKind.TOO_DEEP for error in document.chunks[0].parsed.errors] == [
        True
    ]
    assert type(document.statements[1]) is tree.Assignment
