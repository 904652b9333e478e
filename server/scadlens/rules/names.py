"""Names that mean nothing where they stand."""

from __future__ import annotations

from collections.abc import Iterator

from scadlens.evaluate.events import Kind
from scadlens.program.resolver import table_of
from scadlens.program.spelling import nearest
from scadlens.program.symbols import Namespace, Reference, names_in
from scadlens.rules.blame import Case
from scadlens.rules.finding import Finding, Fix, Related, rule
from scadlens.rules.model import Model
from scadlens.rules.versions import release_with
from scadlens.rules.wording import file_and_line, finding_for
from scadlens.syntax import tree
from scadlens.syntax.index import ancestors_of, encloses, parent_of

_KINDS: dict[Namespace, Kind] = {
    "variable": Kind.UNKNOWN_VARIABLE,
    "function": Kind.UNKNOWN_FUNCTION,
    "module": Kind.UNKNOWN_MODULE,
}
_CONSEQUENCES = {
    "variable": "so it is undef",
    "function": "so the call is undef",
    "module": "so it does nothing",
}
# Guessing compares with every name in sight, and a file without its library has thousands to guess.
_MOST_GUESSES = 20


@rule("unknown-variable")
def unknown_variable(model: Model) -> Iterator[Finding]:
    """No variable of this name is in sight, so it is undef.

    In code that did not run, a name is reported only if no file of the workspace defines it,
    and a `$` variable never is. After a missing file, nothing is.

    Bad:
        lid_gap = 0.3;
        echo(lid_gapp);
    Good:
        lid_gap = 0.3;
        echo(lid_gap);
    """
    return _unknown(model, "variable")


@rule("unknown-function")
def unknown_function(model: Model) -> Iterator[Finding]:
    """No function of this name is in sight, so the call is undef.

    Bad:
        echo(lenght([1, 2]));
    Good:
        echo(len([1, 2]));
    """
    return _unknown(model, "function")


@rule("unknown-module")
def unknown_module(model: Model) -> Iterator[Finding]:
    """No module of this name is in sight, so the call and its children do nothing.

    Bad:
        cilinder(h = 1);
    Good:
        cylinder(h = 1);
    """
    return _unknown(model, "module")


def _unknown(model: Model, namespace: Namespace) -> Iterator[Finding]:
    cases = {case.event.node: case for case in model.cases(_KINDS[namespace])}
    nodes = [node for node, case in cases.items() if case.event.detail is None]
    nodes += [
        reference.node
        for reference in unresolved(model)
        if reference.namespace == namespace and reference.node not in cases and not reference.later
    ]
    guesses: dict[tuple[object, str], str | None] = {}
    for node in nodes:
        name = node.text
        message = f"There is no {namespace} `{name}` here, {_CONSEQUENCES[namespace]}."
        fix = None
        if model.is_own(node):
            if release_with(model, namespace, name):
                continue
            key = (node.chunk, name)
            if key not in guesses and len(guesses) < _MOST_GUESSES:
                guesses[key] = nearest(name, _names_in_sight(model, node, namespace))
            if reason := _explanation(model, node, namespace):
                message += f" {reason}"
            elif guess := guesses.get(key):
                message += f" Did you mean `{guess}`?"
                fix = Fix.replacing(model.span(node), guess, f"Change to {guess}", is_safe=False)
        if node in cases:
            yield finding_for(model, cases[node], message, fix)
        else:
            yield Finding(model.place(node), message, fixes=(fix,) if fix else ())


def unresolved(model: Model) -> list[Reference]:
    """The names in code that did not run that nothing could give a meaning."""
    return [
        reference
        for reference in model.meaningless_references
        if not model.ran(reference.node)
        and not model.resolver.why_unsure_of(reference)
        and not model.includer_may_provide(reference.namespace, reference.node.name)
        and not any(_is_test_for_undef(use.node) for use in model.free_uses[reference.node.name])
    ]


def _is_test_for_undef(node: tree.Node) -> bool:
    parent = parent_of(node)
    if isinstance(parent, tree.Binary) and parent.operator in ("==", "!="):
        return "undef" in (parent.left.text, parent.right.text)
    call = parent_of(parent) if isinstance(parent, tree.Argument) else None
    return isinstance(call, tree.Call) and call.callee.text == "is_undef"


def _names_in_sight(model: Model, node: tree.Node, namespace: Namespace) -> Iterator[str]:
    yield from model.resolver.top_level_names(namespace)
    for symbol in names_in(node.chunk).symbols:
        if symbol.namespace == namespace and symbol.owner and encloses(symbol.owner, node):
            yield symbol.name


def _explanation(model: Model, node: tree.Node, namespace: Namespace) -> str | None:
    """Why a name that does exist somewhere cannot be seen from here."""
    name = node.text
    if namespace != "variable":
        other: Namespace = "module" if namespace == "function" else "function"
        return f"`{name}` is a {other}." if model.resolver.top_level(other, name) else None
    for ancestor in ancestors_of(node):
        if isinstance(ancestor, tree.Parameter):
            definition = parent_of(ancestor)
            if any(p.target.name == name for p in getattr(definition, "parameters", ())):
                return "A default cannot use another parameter: work it out in the body."
    for used in model.program.layout.uses:
        if name in table_of(model.program.file_layout(used), "variable"):
            return "`use` does not bring in a file's variables, but `include` does."
    for assignment in model.nodes(tree.Assignment):
        is_near = assignment.chunk is node.chunk or not _is_in_definition(assignment)
        if assignment.target.name == name and name[0] != "$" and is_near:
            line = model.place(assignment).line
            return f"The assignment on line {line} holds only inside its own block."
    return None


def _is_in_definition(node: tree.Node) -> bool:
    return any(isinstance(ancestor, tree.ModuleDefinition) for ancestor in ancestors_of(node))


@rule("used-before-assignment")
def used_before_assignment(model: Model) -> Iterator[Finding]:
    """An assignment uses a variable that is assigned after it, and so is still undef.

    A variable that is assigned twice gets its last value at the place of its first assignment.

    Bad:
        outer = inner + 4;
        inner = 20;
    Good:
        inner = 20;
        outer = inner + 4;
    """
    cases = {case.event.node: case for case in model.cases(Kind.UNKNOWN_VARIABLE)}
    for node, case in cases.items():
        if case.event.detail is not None:
            yield _too_early(model, node, case.event.detail, case)
    for reference in unresolved(model):
        if reference.later and reference.namespace == "variable":
            failure = cases.get(reference.node)
            if failure is None or failure.event.detail is None:
                yield _too_early(model, reference.node, reference.later.declarations[-1], None)


def _too_early(model: Model, node: tree.Node, late: tree.Node, case: Case | None) -> Finding:
    name, assigned = node.text, model.place(late)
    where = f"line {assigned.line}" if model.is_own(late) else file_and_line(assigned)
    if encloses(late, node):
        reason = "in its own assignment. A variable has one value in its scope: use a new name."
    elif late.chunk.path == node.chunk.path and assigned.span < model.place(node).span:
        reason = (
            "here: a variable that is set twice is evaluated where it was first set, which is "
            f"before {where}. Remove the first assignment."
        )
    else:
        reason = f"here, as it is not assigned until {where}. Move that assignment up."
    message = f"`{name}` is still undef {reason}"
    finding = finding_for(model, case, message) if case else Finding(model.place(node), message)
    note = Related(assigned, f"`{name}` is assigned here.")
    return finding._replace(related=(note, *finding.related))
