import pytest

from scadlens.yasl import analyse

ORDINARY = """
/* A stack,
   and more. */
const Stack = { .limit: 0x10, size = 0 }
fn Stack.push(self, const item) { self.size += 1; }
const fn sum(first, ...) -> first + len [x * 2 for x in [first] if x > 0]
fn gather(items[]) { return (); }
let low, const high = 1, 2
low, Stack.size = high, low
for let i = 0; i < 3; i += 1 {
    if i == 0 { continue; } elseif i > 1 { break; } else { echo "#{i:x} of #{ {1: 2}[1] }"; }
}
const squares = {
    k: k ** 2
    for k in [1, 2]
}
while low > 0 { low -= 1; }
match squares, low {
    { 1: let one, ... }, 0 | -1.5 if one { echo one:x, (fn() -> len 'a')(); }
    [*, .a, ...], !int { echo (); }
    ... { assert Stack.len ?? 'a'->toupper()[:1]; }
}
ifdef !DEBUG { echo `raw
text`; } elseifdef math { echo 1; } else { echo 2; }
export sum
"""


def found(text):
    return [(f.code, text[f.span.start : f.span.end]) for f in analyse(text).findings]


@pytest.mark.parametrize(
    ("text", "code", "source"),
    [
        ("const a = 'x'\necho 2 * (a + 1) - 3", "invalid-operands", "a + 1"),
        ("let a = 1\necho a <= 'x'", "mismatched-comparison", "a <= 'x'"),
        ("fn f(n) -> n % (1 - 1)", "not-finite", "n % (1 - 1)"),
        ("let n = 4\nn //= 0", "not-finite", "n //= 0"),
        ("const a = len 5\necho a + 1, a < 2", "invalid-operands", "len 5"),
        ("fn f(n) -> (n ~ '') - 1", "invalid-operands", "(n ~ '') - 1"),
        ("fn f() -> 1\necho f + 1", "invalid-operands", "f + 1"),
        ("const a = [1]\nfn f() -> a * 2", "invalid-operands", "a * 2"),
        ("const a = [1]\necho a * 2\na->push(1)", "invalid-operands", "a * 2"),
        ("echo try(error, -'a')", "invalid-operands", "-'a'"),
        ("fn f() -> -'a'\nf()\ntry(error)", "invalid-operands", "-'a'"),
        ("fn f(x) { if x { return 1; }; return -'a'; }", "invalid-operands", "-'a'"),
        ("match 1 { str { echo +'a'; }; int { echo -'a'; }; }", "invalid-operands", "-'a'"),
        ("mt.set({}, {})\necho {} + 1", "invalid-operands", "{} + 1"),
    ],
)
def test_a_certain_error_is_reported_once(text, code, source):
    assert found(text) == [(code, source)]


@pytest.mark.parametrize(
    "text",
    [
        ORDINARY,
        ORDINARY.replace("\n", "\r\n"),
        "echo 1 / 0",
        "fn f(x) -> x + 'a', 'a' < x, -x",
        "let a = 'x'\nfn f() -> a + 1\na = 1",
        "const a = 'x'\nfn f(a) -> a + 1",
        "const a = 'x'\nfor a in [1] { echo a + 1; }",
        "const a = 'x'\nmatch [1] { [let a] { echo a + 1; }; }",
    ],
)
def test_ordinary_code_is_silent(text):
    assert found(text) == []


@pytest.mark.parametrize(
    "text",
    [
        "echo false && 1 // 0, 1 || 1 // 0, 1 ?? 1 // 0, true ? 1 : 1 // 0",
        "const d = 0\nif d != 0 { echo 1 // d; }",
        "const d = 0\nif d == 0 { echo 0; } elseif 1 // d { echo 1; } else { echo 1 // d; }",
        "const d = 0\nfn f(x) { if x && d != 0 { echo 1 // d; }; }",
        "const d = 0\nfn f(x) { if x || d == 0 { return 0; }; return 1 // d; }",
        "const d = 0\nif d == 0 { os.exit(0); }\necho 1 // d",
        "while false { echo 1 // 0; }",
        "for x in [] { echo 1 // 0; }",
        "echo [1 // 0 for x in [1] if false]",
        "ifdef DEBUG { echo 1 // 0; }",
        "const a = 'x'\nmatch a { int | float { echo a + 1; }; str { echo a; }; * { echo -a; }; }",
    ],
)
def test_what_is_not_evaluated_is_silent(text):
    assert found(text) == []


@pytest.mark.parametrize(
    "text",
    [
        "const t = {}\nmt.set(t, {.__add: fn(a, b) -> 1})\necho t + 1, 1 + t",
        "const t = {}\nfn f() -> t < 1\nconst alias = t\nmt.setself(alias)",
        "fn f(x) { const t = {1: x}; mt.setself(t); return -t; }",
        "mt.get([]).__sub = fn(a, b) -> 1\necho [1] - 1",
        "fn f() -> [1] - 1\nrequire('operators').install()",
        "echo try(fn() -> 1 + 'a')",
        "fn inner() -> 1 // 0\nfn outer() -> inner()\ntry(outer)",
        "fn fails(f) -> !try(f)\nassert fails(fn() -> len 1)",
    ],
)
def test_overloaded_operators_and_provoked_errors_are_silent(text):
    assert found(text) == []


@pytest.mark.parametrize(
    ("broken", "message"),
    [
        ("let x = (1 +", "Expected an expression after `+`."),
        ("let x = [1, 2", "after `2`."),
        ("let x = {1: 2", "after `2`."),
        ("let x = [1 2,\n  3\n]", "not `2`."),
        ("let x = [;]", "Expected an expression, not `;`."),
        ("let x", "Expected `=` after `x`."),
        ("echo 1 2", "Expected `;` or a new line, not `2`."),
        ("if true { echo 1 }", "Expected `;` or a new line, not `}`."),
        ("fn f(a b) {\n  echo a\n}", "not `b`."),
        ("for let i = ; i < 3; i += 1 { echo i; }", "Expected an expression, not `;`."),
        ("match 1 {\n  x { echo 1; }\n}", "must be a type"),
        ("1 + 1 = 2", "can be assigned"),
        ("echo 'open", "never closed"),
        ('echo "a#{1', "after `1`."),
        ("echo '\\q'", "escape"),
        ("let enum = 1", "reserves"),
        ("echo 1 @ 2", "only in a string"),
        ("}", "Expected a statement"),
        ("if true {", "never closed"),
    ],
)
def test_a_syntax_error_spoils_only_its_statement(broken, message):
    error, later = analyse(f"const a = 'x'\n{broken}\necho -a\n").findings
    assert error.code == "syntax-error"
    assert message in error.message
    assert later.code == "invalid-operands"


def test_a_broken_statement_may_assign_or_declare():
    assert [code for code, _ in found("let a = 'x'\na = )\necho -a")] == ["syntax-error"]
    assert [code for code, _ in found("let a = 'x'\nif a {\nlet a = )\necho -a\n}")] == [
        "syntax-error"
    ]
