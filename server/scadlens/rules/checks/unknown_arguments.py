"""Arguments that the callee has no parameter for."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import groupby

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.snapshot_only import is_new_parameter
from scadlens.program.severity import Severity
from scadlens.program.spelling import nearest
from scadlens.rules.causes.mismatched_calls import Callee, may_be_another, mismatched_calls
from scadlens.rules.finding import Finding, Fix, Related, rule
from scadlens.syntax import tree
from scadlens.syntax.document import Edit
from scadlens.values.target import Target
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

    A `$` variable may be passed to anything.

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
        for _, labels in groupby(strays, lambda label: analysis.place(label).line):
            yield _stray_finding(analysis, callee, list(labels), free)._replace(related=related)
        if spare:
            takes = len(callee.positional)
            message = (
                f"`{callee.name}` takes {counted(takes, 'argument')} and is given "
                f"{takes + len(spare)}, so this one is ignored. Remove it."
            )
            yield Finding(analysis.place(spare[0]), message, related)


def _stray_finding(
    analysis: FileAnalysis, callee: Callee, labels: Sequence[tree.Identifier], free: Collection[str]
) -> Finding:
    place = analysis.place(labels[0])
    message = f"`{callee.name}` has no parameter {listed([x.name for x in labels], 'or')}."
    newer = [
        x.name for x in labels if not callee.definition and is_new_parameter(callee.name, x.name)
    ]
    needs = Target.SNAPSHOT if newer else None
    if newer:
        message += f" Only the development snapshot has {listed(newer, 'and')}."
    guesses = {label: guess for label in labels if (guess := _guess(label.name, free))}
    if not guesses:
        takes = one_line(", ".join(callee.parameters), 80)
        return Finding(place, f"{message} It takes {takes or 'no arguments'}.", needs=needs)
    meant = list(guesses.values())
    edits = tuple([Edit(analysis.span(label), guess) for label, guess in guesses.items()])
    fix = Fix(f"Change to {', '.join(meant)}", edits, is_safe=False)
    return Finding(
        place, f"{message} Did you mean {listed(meant, 'and')}?", fixes=(fix,), needs=needs
    )


def _guess(name: str, parameters: Collection[str]) -> str | None:
    if name in _RESOLUTIONS:
        return f"${name}"
    return _SYNONYMS[name] if _SYNONYMS.get(name) in parameters else nearest(name, parameters)
