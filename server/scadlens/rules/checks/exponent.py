"""`pow(a, b)` where `a ^ b` would do."""

from __future__ import annotations

from collections.abc import Iterator

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.program.releases import reads
from scadlens.program.severity import Severity
from scadlens.rules.finding import Finding, Fix, rule
from scadlens.rules.power_rewrites import as_power_operator, means_builtin_pow
from scadlens.syntax import tree
from scadlens.syntax.problems import Feature
from scadlens.values.text import one_line


@rule("prefer-exponent", Severity.HINT)
def prefer_exponent(analysis: FileAnalysis) -> Iterator[Finding]:
    """`a ^ b` says the same as `pow(a, b)`, and reads more like mathematics.

    The fix adds only the parentheses that precedence needs, and keeps comments. It is not offered
    for 2019.05, which has no `^`.

    Bad:
        a = 2;
        echo(pow(a + 1, 2));
    Good:
        a = 2;
        echo((a + 1) ^ 2);
    """
    if not reads(analysis.target, Feature.EXPONENT):
        return
    calls = {
        call: None
        for call in analysis.calls_of("pow")
        if isinstance(call.callee, tree.Name)
        and [argument.label for argument in call.arguments] == [None, None]
        and means_builtin_pow(analysis, call.callee)
    }
    texts: dict[tree.Node, str] = {}

    def as_operation(call: tree.Node) -> str:
        if call not in texts:
            assert isinstance(call, tree.Call)
            texts[call] = as_power_operator(call, calls.__contains__, as_operation)
        return texts[call]

    for call in calls:
        text = as_operation(call)
        fix = Fix.replacing(analysis.span(call), text, "Replace pow() with ^", is_safe=True)
        yield Finding(analysis.place(call), f"This can be `{one_line(text, 50)}`.", fixes=(fix,))
