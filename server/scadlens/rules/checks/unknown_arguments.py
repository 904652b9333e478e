"""Arguments that the callee has no parameter for."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import groupby

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.call_plans import Invocation
from scadlens.evaluate.events import UnknownArgument
from scadlens.evaluate.snapshot_only import is_new_parameter
from scadlens.program.severity import Severity
from scadlens.program.spelling import nearest
from scadlens.program.symbols import names_in
from scadlens.rules.causes.blame import root_causes
from scadlens.rules.causes.mismatched_calls import (
    Callee,
    callee_with,
    may_be_another,
    mismatched_calls,
)
from scadlens.rules.finding import Finding, Fix, Related, rule
from scadlens.rules.messages import finding_for, with_snapshot_note
from scadlens.syntax import tree
from scadlens.syntax.document import Edit, Span
from scadlens.syntax.index import encloses
from scadlens.syntax.tokens import comments_between
from scadlens.values.text import counted, listed, one_line

_SHORT_NAMES = {
    "height": "h", "radius": "r", "radius1": "r1", "radius2": "r2", "diameter": "d",
    "diameter1": "d1", "diameter2": "d2", "width": "w", "length": "l", "angle": "a", "axis": "v",
    "vector": "v", "color": "c", "message": "msg",
}  # fmt: skip
_SYNONYMS = _SHORT_NAMES | {short: full for full, short in _SHORT_NAMES.items()}
_RESOLUTIONS = ("fn", "fa", "fs")


@rule("unknown-argument", Severity.WARNING)
def unknown_argument(analysis: FileAnalysis) -> Iterator[Finding]:
    """The callee has no parameter for this argument, so it does not do what was meant.

    A `$` variable may be passed to anything. It is only a hint where the result is as meant: for
    `center = true` on a sphere or a circle, for `convexity`, and for a name that the callee's body
    reads.

    Bad:
        cube(10, centre = true);
    Good:
        cube(10, center = true);
    """
    for call, callee in analysis.derived(mismatched_calls):
        binding = callee.bind(tree.labels_of(call.arguments), analysis.target)
        strays = [label for place in binding.unknown if (label := call.arguments[place].label)]
        # Those of a built-in that makes or moves a shape are judged with their values, elsewhere.
        has_values = callee.definition is None and callee.name != "assert"
        spare = [] if has_values else [call.arguments[place] for place in binding.surplus]
        if not (strays or spare) or may_be_another(analysis, call, callee.definition):
            continue
        related: tuple[Related, ...] = ()
        if callee.definition is not None:
            place = analysis.place(getattr(callee.definition, "target", callee.definition))
            related = (Related(place, f"`{callee.name}` is defined here."),)
        free = set(callee.parameters) - {a.label.name for a in call.arguments if a.label}
        for label in strays:
            if why := _why_harmless(call, label, callee):
                yield _harmless_finding(analysis, call, label, callee, why)
        strays = [label for label in strays if not _why_harmless(call, label, callee)]
        for _, labels in groupby(strays, lambda label: analysis.place(label).line):
            yield _stray_finding(analysis, callee, list(labels), free)._replace(
                related=related, subject=call
            )
        if spare:
            takes = len(callee.positional)
            message = (
                f"`{callee.name}` takes {counted(takes, 'argument')} and is given "
                f"{takes + len(spare)}, so this one is ignored. Remove it."
            )
            yield Finding(analysis.place(spare[0]), message, related)
    yield from _in_other_files(analysis)


def _in_other_files(analysis: FileAnalysis) -> Iterator[Finding]:
    for cause in root_causes(analysis, UnknownArgument):
        call = cause.event.node
        callee = callee_with(call.callee.text, cause.event.definition, analysis.target)
        unknown = (
            callee.bind(tree.labels_of(call.arguments), analysis.target).unknown if callee else ()
        )
        labels = [label for place in unknown if (label := call.arguments[place].label)]
        if callee and (strays := [x for x in labels if not _why_harmless(call, x, callee)]):
            yield finding_for(analysis, cause, _stray_message(callee, strays, callee.parameters))


def _why_harmless(call: Invocation, label: tree.Identifier, callee: Callee) -> str | None:
    if callee.definition is not None:
        names = names_in(callee.definition.chunk).references.values()
        is_read = any(
            use.node.name == label.name
            and use.namespace == "variable"
            and encloses(getattr(callee.definition, "body", callee.definition), use.node)
            and not (
                use.symbol and use.symbol.owner and encloses(callee.definition, use.symbol.owner)
            )
            for use in names
        )
        return (
            "Its body reads that name, so this works. Declare it as a parameter."
            if is_read
            else None
        )
    if label.name == "center" and callee.name in ("sphere", "circle"):
        return "It is always centred."
    return "It has no effect there." if label.name == "convexity" else None


def _harmless_finding(
    analysis: FileAnalysis, call: Invocation, label: tree.Identifier, callee: Callee, why: str
) -> Finding:
    message = f"`{callee.name}` has no parameter `{label.name}`. {why}"
    index = next(i for i, argument in enumerate(call.arguments) if argument.label is label)
    fixes = () if callee.definition else (_removal(analysis, call.arguments, index),)
    is_as_meant = label.name != "center" or call.arguments[index].value.text == "true"
    at_most = Severity.HINT if is_as_meant or callee.definition else Severity.INFO
    return Finding(analysis.place(label), message, fixes=fixes, at_most=at_most)


def _removal(analysis: FileAnalysis, arguments: Sequence[tree.Argument], index: int) -> Fix:
    """With the comma before it, or for the first, the comma after it."""
    start, end = analysis.span(arguments[index])
    if index > 0:
        start = analysis.span(arguments[index - 1]).end
    elif len(arguments) > 1:
        end = analysis.span(arguments[1]).start
    has_comment = bool(comments_between(analysis.document.text, start, end))
    return Fix.replacing(Span(start, end), "", "Remove the argument", is_safe=not has_comment)


def _stray_finding(
    analysis: FileAnalysis, callee: Callee, labels: Sequence[tree.Identifier], free: Collection[str]
) -> Finding:
    guesses = _guesses(labels, free)
    edits = tuple([Edit(analysis.span(label), guess) for label, guess in guesses.items()])
    fixes = (Fix(f"Change to {', '.join(guesses.values())}", edits, False),) if edits else ()
    found = Finding(analysis.place(labels[0]), _stray_message(callee, labels, free), fixes=fixes)
    newer = [
        x.name for x in labels if not callee.definition and is_new_parameter(callee.name, x.name)
    ]
    return with_snapshot_note(found, listed(newer, "or")) if newer else found


def _stray_message(callee: Callee, labels: Sequence[tree.Identifier], free: Collection[str]) -> str:
    message = f"`{callee.name}` has no parameter {listed([x.name for x in labels], 'or')}."
    if guesses := _guesses(labels, free):
        return f"{message} Did you mean {listed(list(guesses.values()), 'and')}?"
    return f"{message} It takes {one_line(', '.join(callee.parameters), 80) or 'no arguments'}."


def _guesses(
    labels: Sequence[tree.Identifier], free: Collection[str]
) -> dict[tree.Identifier, str]:
    return {label: guess for label in labels if (guess := _guess(label.name, free))}


def _guess(name: str, parameters: Collection[str]) -> str | None:
    if name in _RESOLUTIONS:
        return f"${name}"
    return _SYNONYMS[name] if _SYNONYMS.get(name) in parameters else nearest(name, parameters)
