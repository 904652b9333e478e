"""What the target does not have yet."""

from __future__ import annotations

from collections.abc import Iterator

from scadlens.evaluate.context import call_in
from scadlens.evaluate.events import FailedAssertion, UnknownName
from scadlens.evaluate.fallback import Need
from scadlens.evaluate.snapshot_only import FEATURE_NAMES
from scadlens.program.releases import FIRST_RELEASE, reads
from scadlens.program.symbols import Namespace
from scadlens.rules.exponent import as_pow_call, means_builtin_pow
from scadlens.rules.finding import Finding, Fix, Related, rule
from scadlens.rules.model import Model
from scadlens.rules.stops import assertion_text
from scadlens.rules.syntax import elsewhere, other_refusals, place_in
from scadlens.rules.wording import capitalised
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.document import Span
from scadlens.syntax.index import nodes_in
from scadlens.syntax.problems import Feature, FeatureUse
from scadlens.values.functions import builtin_functions
from scadlens.values.predefined import builtin_module_names
from scadlens.values.target import Target

_MOST_USES_LISTED = 6


@rule("needs-newer-version")
def needs_newer_version(model: Model) -> Iterator[Finding]:
    """The release that scadlens follows does not have this syntax or built-in.

    With no target set, a model that OpenSCAD 2021.01 cannot run and the development snapshot can
    gets this once, and the rest of it is read as the snapshot does. In the editor, a quick fix
    sets `target` in scadlens.toml.

    Bad:
        echo(max(4, 9,));
    Good:
        echo(max(4, 9));
    """
    if model.need:
        yield from _whole_model(model, model.need)
    yield from _own_syntax(model)
    yield from _included_syntax(model)
    yield from _builtins(model)


def _whole_model(model: Model, need: Need) -> Iterator[Finding]:
    event, uses = need.event, need.uses
    node: tree.Node
    if isinstance(event, FailedAssertion):
        node, reason = event.node, "stops at an assertion that holds there"
        note = f"In OpenSCAD 2021.01: {assertion_text(model, event)}"
    else:
        node, reason = uses[0].node, f"does not know {uses[0].what}"
        note = f"{capitalised(uses[0].what)}."
    if model.program.locate(node) is None:
        return  # Its statement is being typed.
    place = model.place(node)
    call = call_in(model.document.path, event.stack) if event and not model.is_own(node) else None
    anchor = model.place(call.node) if call and model.program.locate(call.node) else None
    anchor = anchor or model.entry_place(place)
    related = [Related(place, note)] if anchor != place or not uses else []
    related += [
        Related(model.place(use.node), f"It does not know {use.what} either.")
        for use in uses[1:_MOST_USES_LISTED]
        if model.program.locate(use.node)
    ]
    message = (
        f"This model needs the development snapshot: OpenSCAD 2021.01 {reason}. scadlens reads it "
        'as the snapshot does. If you use that, put `target = "snapshot"` in scadlens.toml.'
    )
    fixes = _fix_for_all(model, need)
    yield Finding(anchor, message, tuple(related), fixes, Target.SNAPSHOT)


def _fix_for_all(model: Model, need: Need) -> tuple[Fix, ...]:
    """If 2021.01 can be made to read the model."""
    fixes = []
    for node, _, feature in need.uses:
        if not (feature and model.is_own(node) and model.program.locate(node)):
            return ()
        use = FeatureUse(node.start, node.end, feature)
        if (fix := _fix(model, node.chunk, use, model.span(node))) is None:
            return ()
        fixes.append(fix)
    edits = tuple([edit for fix in fixes for edit in fix.edits])
    return (Fix("Rewrite it for OpenSCAD 2021.01", edits, True),) if fixes[1:] else tuple(fixes)


def _own_syntax(model: Model) -> Iterator[Finding]:
    for chunk in model.document.doubtful_chunks:
        for use in _unreadable(model, chunk):
            place = place_in(model.document, chunk, use.start, use.end)
            needs, fix = FIRST_RELEASE[use.feature], _fix(model, chunk, use, place.span)
            message = _message(model, FEATURE_NAMES[use.feature], needs, fix)
            yield Finding(place, message, fixes=(fix,) if fix else (), needs=needs)


def _included_syntax(model: Model) -> Iterator[Finding]:
    for place, cause in other_refusals(model):
        if isinstance(cause, Feature) and cause in FEATURE_NAMES:
            message = _message(model, FEATURE_NAMES[cause], FIRST_RELEASE[cause])
            yield elsewhere(model, place, message)._replace(needs=FIRST_RELEASE[cause])


def _builtins(model: Model) -> Iterator[Finding]:
    failed = {case.event.node for case in model.cases(UnknownName)}
    for reference in model.meaningless_references:
        node, namespace = reference.node, reference.namespace
        release = release_with(model, namespace, node.name)
        if release is None or model.resolver.why_unsure_of(reference):
            continue
        if node in failed or not _is_provided_or_guarded(model, namespace, node.name):
            message = _message(model, f"`{node.name}`", release)
            yield Finding(model.place(node), message, needs=release)


def _is_provided_or_guarded(model: Model, namespace: Namespace, name: str) -> bool:
    asks_version = bool(model.calls_of("version", "version_num"))
    return asks_version or model.includer_may_provide(namespace, name)


def release_with(model: Model, namespace: Namespace, name: str) -> Target | None:
    """The first release after the target that has a built-in of this name."""
    if namespace == "variable":
        return None
    names = builtin_functions if namespace == "function" else builtin_module_names
    return next((t for t in Target if not model.target.has(t) and name in names(t)), None)


def _unreadable(model: Model, chunk: Chunk) -> Iterator[FeatureUse]:
    for use in chunk.parsed.features:
        is_newer = use.feature in FEATURE_NAMES and not reads(model.target, use.feature)
        if is_newer and not (
            use.feature is Feature.HEXADECIMAL and _is_variable(model, chunk, use)
        ):
            yield use


def _is_variable(model: Model, chunk: Chunk, use: FeatureUse) -> bool:
    """Before the snapshot, `0xff` is a name like any other."""
    node = chunk.derived(_nodes_by_span).get(use[:2])
    return node is None or model.resolver.symbol_of(node) is not None


def _nodes_by_span(chunk: Chunk) -> dict[tuple[int, int], tree.Node]:
    nodes: list[tree.Node] = [*nodes_in([chunk], tree.HexName), *nodes_in([chunk], tree.Binary)]
    return {(node.start, node.end): node for node in nodes}


def _message(model: Model, what: str, needs: Target, fix: Fix | None = None) -> str:
    setting = f'set `target` to "{needs.value}" if you use that.'
    advice = f"{fix.title}, or {setting}" if fix else capitalised(setting)
    return (
        f"{capitalised(what)} needs {needs.title}, and this file is read as "
        f"{model.target.title}. {advice}"
    )


def _fix(model: Model, chunk: Chunk, use: FeatureUse, span: Span) -> Fix | None:
    if use.feature is Feature.TRAILING_COMMA:
        return Fix.replacing(span, "", "Remove the comma", is_safe=True)
    if use.feature is Feature.HEXADECIMAL:
        number = min(int(chunk.text[use.start : use.end], 16), 2**64 - 1)
        return Fix.replacing(span, str(number), f"Write {number}", is_safe=True)
    if use.feature is Feature.EXPONENT:
        node = chunk.derived(_nodes_by_span).get(use[:2])
        if node and means_builtin_pow(model, node):
            return Fix.replacing(span, as_pow_call(node), "Replace ^ with pow()", is_safe=True)
    return None
