"""What the target does not have yet."""

from __future__ import annotations

from collections.abc import Iterator

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.context import call_in
from scadlens.evaluate.events import FailedAssertion, UnknownName
from scadlens.evaluate.fallback import Need
from scadlens.evaluate.snapshot_only import FEATURE_NAMES
from scadlens.program.releases import FIRST_RELEASE, reads, release_with
from scadlens.program.severity import Severity
from scadlens.program.symbols import Namespace
from scadlens.rules.causes.blame import root_causes
from scadlens.rules.finding import Finding, Fix, Related, rule
from scadlens.rules.messages import assertion_text, elsewhere, place_in
from scadlens.rules.power_rewrites import as_pow_call, means_builtin_pow
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.document import Span
from scadlens.syntax.index import nodes_in
from scadlens.syntax.problems import Feature, FeatureUse
from scadlens.values.target import Target
from scadlens.values.text import capitalised

_MOST_USES_LISTED = 6


@rule("needs-newer-version", Severity.ERROR)
def needs_newer_version(analysis: FileAnalysis) -> Iterator[Finding]:
    """The release that scadlens follows does not have this syntax or built-in.

    With no target set, a model that OpenSCAD 2021.01 cannot run and the development snapshot can
    gets this once, and the rest of it is read as the snapshot does. That is only an info if a
    library needs the snapshot too, unless the installed OpenSCAD is known to be 2021.01. In the
    editor, a quick fix sets `target` in scadlens.toml.

    Bad:
        echo(max(4, 9,));
    Good:
        echo(max(4, 9));
    """
    if analysis.need:
        yield from _whole_model(analysis, analysis.need)
    yield from _own_syntax(analysis)
    yield from _included_syntax(analysis)
    yield from _builtins(analysis)


def _whole_model(analysis: FileAnalysis, need: Need) -> Iterator[Finding]:
    event, uses = need.event, need.uses
    node: tree.Node
    if isinstance(event, FailedAssertion):
        node, reason = event.node, "stops at an assertion that holds there"
        note = f"In OpenSCAD 2021.01: {assertion_text(analysis, event)}"
    else:
        node, reason = uses[0].node, f"does not know {uses[0].what}"
        note = f"{capitalised(uses[0].what)}."
    if analysis.program.locate(node) is None:
        return  # Its statement is being typed.
    place = analysis.place(node)
    call = (
        call_in(analysis.document.path, event.stack)
        if event and not analysis.is_own(node)
        else None
    )
    anchor = analysis.place(call.node) if call and analysis.program.locate(call.node) else None
    anchor = anchor or analysis.entry_place(place)
    related = [Related(place, note)] if anchor != place or not uses else []
    related += [
        Related(analysis.place(use.node), f"It does not know {use.what} either.")
        for use in uses[1:_MOST_USES_LISTED]
        if analysis.program.locate(use.node)
    ]
    message = (
        f"This model needs the development snapshot: OpenSCAD 2021.01 {reason}. scadlens reads it "
        'as the snapshot does. If you use that, put `target = "snapshot"` in scadlens.toml.'
    )
    fixes = _fix_for_all(analysis, need)
    found = Finding(anchor, message, tuple(related), fixes, Target.SNAPSHOT)
    # A model that builds on a library for the snapshot is meant for it.
    is_meant = not all(analysis.is_own(x.node) for x in uses) or not analysis.is_own(node)
    if is_meant and not analysis.program.settings.target_is_installed:
        found = found._replace(at_most=Severity.INFO)
    yield found


def _fix_for_all(analysis: FileAnalysis, need: Need) -> tuple[Fix, ...]:
    """If 2021.01 can be made to read the model."""
    fixes = []
    for node, _, feature in need.uses:
        if not (feature and analysis.is_own(node) and analysis.program.locate(node)):
            return ()
        use = FeatureUse(node.start, node.end, feature)
        if (fix := _fix(analysis, node.chunk, use, analysis.span(node))) is None:
            return ()
        fixes.append(fix)
    edits = tuple([edit for fix in fixes for edit in fix.edits])
    return (Fix("Rewrite it for OpenSCAD 2021.01", edits, True),) if fixes[1:] else tuple(fixes)


def _own_syntax(analysis: FileAnalysis) -> Iterator[Finding]:
    for chunk in analysis.chunks_with_problems:
        for use in _unreadable(analysis, chunk):
            place = place_in(analysis.document, chunk, use.start, use.end)
            needs, fix = FIRST_RELEASE[use.feature], _fix(analysis, chunk, use, place.span)
            message = _message(analysis, FEATURE_NAMES[use.feature], needs, fix)
            yield Finding(place, message, fixes=(fix,) if fix else (), needs=needs)


def _included_syntax(analysis: FileAnalysis) -> Iterator[Finding]:
    for place, cause in analysis.other_refusals:
        if isinstance(cause, Feature) and cause in FEATURE_NAMES:
            message = _message(analysis, FEATURE_NAMES[cause], FIRST_RELEASE[cause])
            yield elsewhere(analysis, place, message)._replace(needs=FIRST_RELEASE[cause])


def _builtins(analysis: FileAnalysis) -> Iterator[Finding]:
    failed = {cause.event.node for cause in root_causes(analysis, UnknownName)}
    for reference in analysis.unresolved_references:
        node, namespace = reference.node, reference.namespace
        release = release_with(analysis.target, namespace, node.name)
        if release is None or analysis.resolver.why_unsure_of(reference):
            continue
        if node in failed or not _is_provided_or_guarded(analysis, namespace, node.name):
            message = _message(analysis, f"`{node.name}`", release)
            yield Finding(analysis.place(node), message, needs=release)


def _is_provided_or_guarded(analysis: FileAnalysis, namespace: Namespace, name: str) -> bool:
    asks_version = bool(analysis.calls_of("version", "version_num"))
    return asks_version or analysis.includer_may_provide(namespace, name)


def _unreadable(analysis: FileAnalysis, chunk: Chunk) -> Iterator[FeatureUse]:
    for use in chunk.parsed.features:
        is_newer = use.feature in FEATURE_NAMES and not reads(analysis.target, use.feature)
        if is_newer and not (
            use.feature is Feature.HEXADECIMAL and _is_variable(analysis, chunk, use)
        ):
            yield use


def _is_variable(analysis: FileAnalysis, chunk: Chunk, use: FeatureUse) -> bool:
    """Before the snapshot, `0xff` is a name like any other."""
    node = chunk.derived(_nodes_by_span).get(use[:2])
    return node is None or analysis.resolver.symbol_of(node) is not None


def _nodes_by_span(chunk: Chunk) -> dict[tuple[int, int], tree.Node]:
    nodes: list[tree.Node] = [*nodes_in([chunk], tree.HexName), *nodes_in([chunk], tree.Binary)]
    return {(node.start, node.end): node for node in nodes}


def _message(analysis: FileAnalysis, what: str, needs: Target, fix: Fix | None = None) -> str:
    setting = f'if you use that, put `target = "{needs.value}"` in scadlens.toml.'
    advice = f"{fix.title}, or {setting}" if fix else capitalised(setting)
    return (
        f"{capitalised(what)} needs {needs.title}, and this file is read as "
        f"{analysis.target.title}. {advice}"
    )


def _fix(analysis: FileAnalysis, chunk: Chunk, use: FeatureUse, span: Span) -> Fix | None:
    if use.feature is Feature.TRAILING_COMMA:
        return Fix.replacing(span, "", "Remove the comma", is_safe=True)
    if use.feature is Feature.HEXADECIMAL:
        number = min(int(chunk.text[use.start : use.end], 16), 2**64 - 1)
        return Fix.replacing(span, str(number), f"Write {number}", is_safe=True)
    if use.feature is Feature.EXPONENT:
        node = chunk.derived(_nodes_by_span).get(use[:2])
        if node and means_builtin_pow(analysis, node):
            return Fix.replacing(span, as_pow_call(node), "Replace ^ with pow()", is_safe=True)
    return None
