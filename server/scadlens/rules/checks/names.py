"""Names that mean nothing where they stand."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.events import UnknownFunction, UnknownModule, UnknownName, UnknownVariable
from scadlens.program.releases import release_with
from scadlens.program.resolver import table_of
from scadlens.program.severity import Severity
from scadlens.program.spelling import nearest
from scadlens.program.symbols import Namespace, names_in
from scadlens.rules.causes.blame import RootCause, root_causes
from scadlens.rules.finding import Finding, Fix, Related, rule
from scadlens.rules.messages import file_and_line, finding_for, with_snapshot_note
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.index import ancestors_of, encloses, parent_of
from scadlens.values.colors import NAMED_COLORS
from scadlens.values.target import Target

_KINDS: dict[Namespace, type[UnknownName]] = {
    "variable": UnknownVariable,
    "function": UnknownFunction,
    "module": UnknownModule,
}
_CONSEQUENCES = {
    "variable": "so it is undef",
    "function": "so the call is undef",
    "module": "so it does nothing",
}
# Guessing compares with every name in sight, and a file without its library has thousands to guess.
_MOST_GUESSES = 20
_FROM_OTHER_LANGUAGES: dict[Namespace, dict[str, str]] = {
    "variable": {
        "True": "true", "TRUE": "true", "False": "false", "FALSE": "false", "None": "undef",
        "null": "undef", "nil": "undef", "undefined": "undef",
    },
    "function": {"not": "!", "length": "len", "size": "len", "log10": "log", "int": "floor"},
    "module": {"print": "echo", "colour": "color", "extrude": "linear_extrude"},
}  # fmt: skip


@rule("unknown-variable", Severity.WARNING)
def unknown_variable(analysis: FileAnalysis) -> Iterator[Finding]:
    """No variable of this name is in sight, so it is undef.

    In code that did not run, a name is reported only if no file of the workspace defines it,
    and a `$` variable never is. The same goes for a file that makes nothing by itself and that
    another file includes. After a missing file, no name is reported.

    Bad:
        lid_gap = 0.3;
        echo(lid_gapp);
    Good:
        lid_gap = 0.3;
        echo(lid_gap);
    """
    return _unknown(analysis, "variable")


@rule("unknown-function", Severity.WARNING)
def unknown_function(analysis: FileAnalysis) -> Iterator[Finding]:
    """No function of this name is in sight, so the call is undef.

    Bad:
        echo(lenght([1, 2]));
    Good:
        echo(len([1, 2]));
    """
    return _unknown(analysis, "function")


@rule("unknown-module", Severity.WARNING)
def unknown_module(analysis: FileAnalysis) -> Iterator[Finding]:
    """No module of this name is in sight, so the call and its children do nothing.

    Bad:
        cilinder(h = 1);
    Good:
        cylinder(h = 1);
    """
    return _unknown(analysis, "module")


class _Miss(NamedTuple):
    node: tree.Node
    namespace: Namespace
    late: tree.Node | None  # the assignment that comes too late, if there is one
    cause: RootCause[UnknownName] | None  # None in code that did not run

    def finding(self, analysis: FileAnalysis, message: str, fix: Fix | None = None) -> Finding:
        if self.cause:
            return finding_for(analysis, self.cause, message, fix)
        return Finding(analysis.place(self.node), message, fixes=(fix,) if fix else ())


def _misses(analysis: FileAnalysis) -> list[_Miss]:
    """The names that the run did not find, then those that nothing could give a meaning."""
    misses = []
    for namespace, kind in _KINDS.items():
        for cause in root_causes(analysis, kind):
            node = cause.event.node
            if not (
                analysis.is_only_included and analysis.includer_may_provide(namespace, node.text)
            ):
                late = cause.event.late if isinstance(cause.event, UnknownVariable) else None
                misses.append(_Miss(node, namespace, late or _late_assignment(node), cause))
    failed = {miss.node for miss in misses}
    unresolved = analysis.unresolved_references
    optional = {each.node.name for each in unresolved if _is_test_for_undef(each.node)}
    for reference in unresolved:
        node, namespace = reference.node, reference.namespace
        if not (
            node in failed
            or node.name in optional
            or analysis.ran(node)
            or analysis.resolver.why_unsure_of(reference)
            or analysis.includer_may_provide(namespace, node.name)
        ):
            misses.append(_Miss(node, namespace, _late_assignment(node), None))
    return misses


def _late_assignment(node: tree.Node) -> tree.Node | None:
    reference = names_in(node.chunk).references.get(node)
    later = reference.later if reference and reference.namespace == "variable" else None
    return later.declarations[-1] if later else None


def _unknown(analysis: FileAnalysis, namespace: Namespace) -> Iterator[Finding]:
    guesses: dict[tuple[object, str], str | None] = {}
    for miss in analysis.derived(_misses):
        node, name = miss.node, miss.node.text
        is_newer = name == "$fe" and analysis.target is Target.SNAPSHOT  # Undef is its default.
        if miss.namespace != namespace or miss.late or is_newer:
            continue
        message = f"There is no {namespace} `{name}` here, {_CONSEQUENCES[namespace]}."
        if namespace == "function" and name[0] == "$" and analysis.target is not Target.SNAPSHOT:
            found = miss.finding(analysis, message)
            yield found if miss.cause else with_snapshot_note(found, "calling a `$` variable")
        elif not analysis.is_own(node):
            yield miss.finding(analysis, message)
        elif not release_with(analysis.target, namespace, name):
            key = (node.chunk, name)
            if key not in guesses and len(guesses) < _MOST_GUESSES:
                guesses[key] = _guess(analysis, node, namespace)
            if reason := _explanation(analysis, node, namespace):
                yield miss.finding(analysis, f"{message} {reason}")
            elif guess := guesses.get(key):
                fix = Fix.changing(analysis.span(node), guess)
                yield miss.finding(analysis, f"{message} Did you mean `{guess}`?", fix)
            else:
                remedy = "set it in a caller" if name[0] == "$" else "include the file that does"
                yield miss.finding(analysis, f"{message} Define it, or {remedy}.")


def _guess(analysis: FileAnalysis, node: tree.Node, namespace: Namespace) -> str | None:
    name = node.text
    if namespace == "variable" and name in NAMED_COLORS:
        return f'"{name}"'
    foreign = _FROM_OTHER_LANGUAGES[namespace].get(name)
    return foreign or nearest(name, _visible_names(analysis, node, namespace))


def _is_test_for_undef(node: tree.Node) -> bool:
    parent = parent_of(node)
    if isinstance(parent, tree.Binary) and parent.operator in ("==", "!="):
        return "undef" in (parent.left.text, parent.right.text)
    call = parent_of(parent) if isinstance(parent, tree.Argument) else None
    return isinstance(call, tree.Call) and call.callee.text == "is_undef"


def _visible_names(analysis: FileAnalysis, node: tree.Node, namespace: Namespace) -> Iterator[str]:
    yield from analysis.resolver.top_level_names(namespace)
    for symbol in names_in(node.chunk).symbols:
        if symbol.namespace == namespace and symbol.owner and encloses(symbol.owner, node):
            yield symbol.name


def _explanation(analysis: FileAnalysis, node: tree.Node, namespace: Namespace) -> str | None:
    """Why a name that does exist somewhere cannot be seen from here."""
    name = node.text
    if namespace == "function" and analysis.resolver.top_level("module", name):
        return f"`{name}` is a module, which gives no value: call it as a statement."
    if namespace == "module" and analysis.resolver.top_level("function", name):
        return f"`{name}` is a function: assign its value, or `echo` it."
    if namespace != "variable":
        return None
    if name in analysis.program.main_scope.functions:
        return f"`{name}` is a function: call it, or wrap it in a function literal."
    for ancestor in ancestors_of(node):
        if isinstance(ancestor, tree.Parameter):
            definition = parent_of(ancestor)
            if any(p.target.name == name for p in getattr(definition, "parameters", ())):
                return "A default cannot use another parameter: work it out in the body."
    for used in analysis.program.main_scope.uses:
        if name in table_of(analysis.program.file_scope(used), "variable"):
            return "`use` does not bring in a file's variables, but `include` does."
    inner = analysis.derived(_inner_assignments)
    if name[0] != "$" and (assignment := inner.get((name, node.chunk)) or inner.get((name, None))):
        line = analysis.place(assignment).line
        return f"The assignment on line {line} holds only inside its own block."
    return None


def _inner_assignments(analysis: FileAnalysis) -> dict[tuple[str, Chunk | None], tree.Node]:
    """The first to each name: in each chunk, and anywhere outside the modules' definitions."""
    found: dict[tuple[str, Chunk | None], tree.Node] = {}
    for assignment in analysis.nodes(tree.Assignment):
        found.setdefault((assignment.target.name, assignment.chunk), assignment)
        if type(assignment.chunk.parsed.statements[0]) is not tree.ModuleDefinition:
            found.setdefault((assignment.target.name, None), assignment)
    return found


@rule("used-before-assignment", Severity.WARNING)
def used_before_assignment(analysis: FileAnalysis) -> Iterator[Finding]:
    """An assignment uses a variable that is assigned after it, and so is still undef.

    A variable that is assigned twice gets its last value at the place of its first assignment.

    Bad:
        outer = inner + 4;
        inner = 20;
    Good:
        inner = 20;
        outer = inner + 4;
    """
    for miss in analysis.derived(_misses):
        if miss.late:
            yield _too_early(analysis, miss, miss.late)


def _too_early(analysis: FileAnalysis, miss: _Miss, late: tree.Node) -> Finding:
    node = miss.node
    name, assigned = node.text, analysis.place(late)
    where = f"line {assigned.line}" if analysis.is_own(late) else file_and_line(assigned)
    if encloses(late, node):
        reason = "in its own assignment. A variable has one value in its scope: use a new name."
    elif isinstance(late, tree.Argument):
        reason = "here, as this `let` binds it later. Move that binding up."
    elif late.chunk.path == node.chunk.path and assigned.span < analysis.place(node).span:
        reason = (
            "here: a variable that is set twice is evaluated where it was first set, which is "
            f"before {where}. Remove the first assignment."
        )
    else:
        reason = f"here, as it is not assigned until {where}. Move that assignment up."
    finding = miss.finding(analysis, f"`{name}` is still undef {reason}")
    note = Related(assigned, f"`{name}` is assigned here.")
    return finding._replace(related=(note, *finding.related))
