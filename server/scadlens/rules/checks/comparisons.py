"""Comparisons and conditions that do not say what they seem to."""

from __future__ import annotations

from collections.abc import Iterator

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.events import BadOperation, ListCondition
from scadlens.evaluate.scope import literal_value
from scadlens.program.severity import Severity
from scadlens.rules.causes.blame import RootCause, operand_problems, root_causes
from scadlens.rules.causes.idioms import is_certain
from scadlens.rules.finding import Finding, Fix, Related, rule
from scadlens.rules.messages import finding_for, operand_values, quoted, text_at
from scadlens.syntax import precedence, tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.index import nodes_in, parent_of
from scadlens.values.description import describe, shape
from scadlens.values.indexing import is_swizzle
from scadlens.values.operand_problems import EQUALITIES, ORDERINGS, ProblemKind
from scadlens.values.operators import binary_operators
from scadlens.values.printing import brief, source_text
from scadlens.values.target import Target
from scadlens.values.text import one_line
from scadlens.values.value import Undef, Value


@rule("mismatched-comparison", Severity.WARNING)
def mismatched_comparison(analysis: FileAnalysis) -> Iterator[Finding]:
    """Values of different types have no order, and are never equal.

    `==` and `!=` are reported only where no caller could change the types: telling a parameter's
    forms apart with `anchor == "center"` is an idiom, and so is `x == undef`.

    Bad:
        screw = "3";
        echo(screw < 5);
    Good:
        screw = 3;
        echo(screw < 5);
    """
    kinds = (ProblemKind.MISMATCHED_ORDER, ProblemKind.MISMATCHED_EQUALITY)
    for cause, problem in operand_problems(analysis, *kinds):
        event, node = cause.event, cause.event.node
        assert isinstance(node, tree.Binary)
        if not event.is_warned and not is_certain(analysis, cause):
            continue
        if analysis.is_own(node) and (_is_chain(node) or _tells_forms_apart(analysis, cause)):
            continue
        where = f" at {problem.path_text}" if problem.path else ""
        outcome = "undef" if event.is_warned else f"always {brief(event.result)}"
        if node.operator in ORDERINGS and not event.is_warned:
            outcome = (
                f"{brief(event.result)} in {analysis.target.title}, and undef in later releases"
            )
        message = (
            f"`{node.operator}` on {describe(problem.left)} and {describe(problem.right)}{where} "
            f"is {outcome}{operand_values(event)}. {_advice(problem.left, problem.right)}"
        )
        yield finding_for(analysis, cause, message)


def _advice(left: Value, right: Value) -> str:
    kinds = {type(left), type(right)}
    if Undef in kinds:
        return "Give it a value, or test it with `is_undef()`."
    if kinds == {str, float}:
        return "Drop the quotes to compare numbers, or use `str()` to compare text."
    if kinds == {bool, float}:
        return "Test the boolean by itself, or turn it into a number with `flag ? 1 : 0`."
    return "Compare values of one type." if len(kinds) == 2 else "Compare numbers or strings."


def _tells_forms_apart(analysis: FileAnalysis, cause: RootCause[BadOperation]) -> bool:
    """A function's result may take several forms, and `search` gives `[]` for no match."""
    node = cause.event.node
    if not isinstance(node, tree.Binary) or node.operator not in EQUALITIES:
        return False
    if any(literal_value(side) == () for side in (node.left, node.right)):
        return True
    return any(_may_vary_in_type(analysis, side) for side in (node.left, node.right))


def _may_vary_in_type(analysis: FileAnalysis, node: tree.Expression, hops: int = 4) -> bool:
    node = tree.ungrouped(node)
    if isinstance(node, tree.Name):
        symbol = analysis.resolver.symbol_of(node) if analysis.is_own(node) and hops else None
        source = symbol.declarations[-1] if symbol and symbol.declarations else None
        if isinstance(source, tree.Assignment | tree.Argument):
            return _may_vary_in_type(analysis, source.value, hops - 1)
    if isinstance(node, tree.Call):
        callee = analysis.resolver.symbol_of(node.callee)
        return callee is None or bool(callee.declarations)
    return isinstance(node, tree.Conditional)


@rule("chained-comparison", Severity.WARNING)
def chained_comparison(analysis: FileAnalysis) -> Iterator[Finding]:
    """`a < b < c` compares the true or false of `a < b` with `c`.

    Bad:
        wall = 2;
        echo(0 < wall < 10);
    Good:
        wall = 2;
        echo(0 < wall && wall < 10);
    """
    for node in analysis.collect_per_chunk(_chains_in):
        parent = parent_of(node)
        if isinstance(parent, tree.Binary) and parent.left is node and _is_chain(parent):
            continue
        links, link = [], node
        while _is_chain(link) and isinstance(link.left, tree.Binary):
            links.append(f"{link.left.right.text} {link.operator} {link.right.text}")
            link = link.left
        spelt_out = " && ".join(
            [f"{link.left.text} {link.operator} {link.right.text}", *links[::-1]]
        )
        is_tight = precedence.level_needed(parent, node) > precedence.INFIX["&&"]
        text = f"({spelt_out})" if is_tight else spelt_out
        message = (
            f"{quoted(node.left)} is true or false, and that is what is compared with "
            f"{quoted(node.right)}. Write `{one_line(spelt_out, 60)}`."
        )
        fix = Fix.replacing(
            analysis.span(node), text, "Join the comparisons with &&", is_safe=False
        )
        yield Finding(analysis.place(node), message, fixes=(fix,))


def _chains_in(chunk: Chunk) -> list[tree.Binary]:
    return [node for node in nodes_in([chunk], tree.Binary) if _is_chain(node)]


def _is_chain(node: tree.Binary) -> bool:
    left = node.left
    if type(left) is not tree.Binary:
        return False
    if node.operator in ORDERINGS:
        return left.operator in ORDERINGS
    # `a == b == flag` can be meant. With a number or a string at its end, it cannot.
    ends_in_value = type(literal_value(node.right)) in (float, str)
    return node.operator in EQUALITIES and left.operator in EQUALITIES and ends_in_value


@rule("float-equality", Severity.WARNING)
def float_equality(analysis: FileAnalysis) -> Iterator[Finding]:
    """Two numbers print alike, but rounding has made them unequal.

    Bad:
        echo(0.1 + 0.2 == 0.3);
    Good:
        echo(abs(0.1 + 0.2 - 0.3) < 1e-9);
    """
    for cause, problem in operand_problems(analysis, ProblemKind.NEAR_EQUALITY):
        event, node = cause.event, cause.event.node
        if isinstance(node, tree.Binary) and is_certain(analysis, cause, loops_count=False):
            message = (
                f"{quoted(node)} is {brief(event.result)} only through rounding: the sides are "
                f"{_in_full(problem.left)} and {_in_full(problem.right)}. Compare with a tolerance."
            )
            yield finding_for(
                analysis, cause, message, _tolerance_fix(analysis, node, problem.left)
            )


def _in_full(value: Value) -> str:
    return one_line(source_text(value) or brief(value), 60)


def _tolerance_fix(analysis: FileAnalysis, node: tree.Binary, side: Value) -> Fix | None:
    sizes = shape(side)
    if sizes is None or len(sizes) > 1:
        return None
    measure, minus = "norm" if sizes else "abs", precedence.INFIX["-"]
    difference = f"{text_at(node.left, minus)} - {text_at(node.right, minus + 1)}"
    text = f"{measure}({difference}) {'<' if node.operator == '==' else '>='} 1e-9"
    return Fix.replacing(analysis.span(node), text, "Compare with a tolerance", is_safe=False)


@rule("version-dependent", Severity.INFO)
def version_dependent(analysis: FileAnalysis) -> Iterator[Finding]:
    """Another release of OpenSCAD gives another answer.

    2019.05 answers false to every `<` and `>` between lists. Later releases order them by their
    first differing element. The newest snapshots take `v.xy`, `.w` and `.r` only with a flag.

    Bad:
        echo([1, 1] > [0, 2]);
    Good:
        echo(norm([1, 1]) > norm([0, 2]));
    """
    for cause, _ in operand_problems(analysis, ProblemKind.VERSION_DEPENDENT):
        event, node = cause.event, cause.event.node
        if isinstance(node, tree.Binary):
            old, new = (
                brief(binary_operators(target)[node.operator](*event.operands))
                for target in (Target.V2019_05, Target.V2021_01)
            )
            message = (
                f"{quoted(node)} is {old} in OpenSCAD 2019.05 and {new} since 2021.01"
                f"{operand_values(event)}."
            )
            yield finding_for(analysis, cause, f"{message} Compare the elements that matter.")
    members = analysis.nodes(tree.Member) if analysis.target is Target.SNAPSHOT else []
    if swizzles := [member for member in members if is_swizzle(member.name)]:
        message = (
            f"`.{swizzles[0].name}` works in the snapshots of 2025. Later ones need the "
            "experimental feature `vector-swizzle` for it. Use indexes to be safe."
        )
        others = [Related(analysis.place(x), "The same goes for this.") for x in swizzles[1:12]]
        yield Finding(analysis.place(swizzles[0]), message, tuple(others))


@rule("vector-condition", Severity.INFO)
def vector_condition(analysis: FileAnalysis) -> Iterator[Finding]:
    """A list that is not empty counts as true, whatever it holds.

    Testing whether a list is empty this way is fine. Reported are lists written out in the
    condition, and lists of booleans.

    Bad:
        echo([false, false] ? "yes" : "no");
    Good:
        echo(false || false ? "yes" : "no");
    """
    for cause in root_causes(analysis, ListCondition):
        node, items = cause.event.node, cause.event.items
        if not items:
            continue
        is_written_out = type(tree.ungrouped(node)) is tree.List
        is_of_flags = all(type(item) is bool for item in items[:100])
        is_filtered = type(tree.ungrouped(node)) is tree.Comprehension
        if is_written_out or (is_of_flags and not is_filtered and is_certain(analysis, cause)):
            message = (
                f"{brief(items, 40)} counts as true, like any list that is not empty. "
                "Test its elements."
            )
            yield finding_for(analysis, cause, message)
