"""What the target does not have yet."""

from __future__ import annotations

from collections.abc import Iterator

from scadlens.evaluate.dialect import FIRST_RELEASE, reads
from scadlens.evaluate.events import Kind
from scadlens.program.symbols import Namespace
from scadlens.rules.exponent import as_pow_call, means_builtin_pow
from scadlens.rules.finding import Finding, Fix, rule
from scadlens.rules.model import Model
from scadlens.rules.syntax import elsewhere, place_in, read_chunks
from scadlens.rules.wording import release_name
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.document import Span
from scadlens.syntax.index import nodes_in
from scadlens.syntax.problems import Feature, FeatureUse
from scadlens.values.functions import builtin_functions
from scadlens.values.predefined import builtin_module_names
from scadlens.values.target import Target

_FEATURE_NAMES = {
    Feature.EXPONENT: "`^`",
    Feature.FUNCTION_LITERAL: "A function literal",
    Feature.BITWISE: "A bitwise operator",
    Feature.HEXADECIMAL: "A hexadecimal number",
    Feature.TRAILING_COMMA: "A comma after the last argument",
}


@rule("needs-newer-version")
def needs_newer_version(model: Model) -> Iterator[Finding]:
    """The target release does not have this syntax or built-in.

    In the editor, a quick fix raises `target` in scadlens.toml.

    Bad:
        echo(max(4, 9,));
    Good:
        echo(max(4, 9));
    """
    yield from _own_syntax(model)
    yield from _included_syntax(model)
    yield from _builtins(model)


def _own_syntax(model: Model) -> Iterator[Finding]:
    for chunk in model.document.doubtful_chunks:
        for use in _unreadable(model, chunk):
            place = place_in(model.document, chunk, use.start, use.end)
            needs, fix = FIRST_RELEASE[use.feature], _fix(model, chunk, use, place.span)
            message = _message(model, _FEATURE_NAMES[use.feature], needs, fix)
            yield Finding(place, message, fixes=(fix,) if fix else (), needs=needs)


def _included_syntax(model: Model) -> Iterator[Finding]:
    for document, chunks in read_chunks(model):
        uses = [(chunk, use) for chunk in chunks for use in _unreadable(model, chunk)]
        for chunk, use in uses[:1]:
            needs = FIRST_RELEASE[use.feature]
            message = _message(model, _FEATURE_NAMES[use.feature], needs)
            place = place_in(document, chunk, use.start, use.end)
            yield elsewhere(model, place, message)._replace(needs=needs)


def _builtins(model: Model) -> Iterator[Finding]:
    failed = {case.event.node for case in model.cases(Kind.UNKNOWN_FUNCTION, Kind.UNKNOWN_MODULE)}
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
        is_newer = use.feature in FIRST_RELEASE and not reads(model.target, use.feature)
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
    advice = f"{fix.title}, or raise the target." if fix else "Raise the target to use it."
    return f"{what} needs {release_name(needs)}, and the target is {model.target.value}. {advice}"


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
