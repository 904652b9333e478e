"""What OpenSCAD is about to drop."""

from __future__ import annotations

from collections.abc import Iterator

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.program.severity import Severity
from scadlens.rules.finding import Finding, rule
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.index import nodes_in, parent_of
from scadlens.values.catalog import MODULES
from scadlens.values.target import Target

# For each module that has any: what to do instead of using a parameter.
_OLD_PARAMETERS = {
    name: advice
    for name, module in MODULES.items()
    if (advice := {each.name: each.deprecated for each in module.parameters if each.deprecated})
}


@rule("deprecated", Severity.HINT, tag="deprecated")
def deprecated(analysis: FileAnalysis) -> Iterator[Finding]:
    """OpenSCAD has announced that it will drop this, or a later release has dropped it.

    Bad:
        assign(size = 2) cube(size);
    Good:
        let(size = 2) cube(size);
    """
    for call, name, advice in analysis.collect_per_chunk(_old_names):
        if analysis.is_builtin(call.callee):
            yield Finding(analysis.place(name), f"`{name.name}` is deprecated. {advice}")
    if analysis.target is Target.SNAPSHOT:
        for name in analysis.collect_per_chunk(_digit_first_names):
            message = "Names that start with a digit are deprecated. Start it with a letter."
            yield Finding(analysis.place(name), message)


def _old_names(chunk: Chunk) -> list[tuple[tree.ModuleCall, tree.Identifier, str]]:
    """The modules and the parameters that are deprecated if the call is of a built-in."""
    found = []
    for call in nodes_in([chunk], tree.ModuleCall):
        name = call.callee.name
        if name in MODULES and (advice := MODULES[name].deprecated):
            found.append((call, call.callee, advice))
        elif old := _OLD_PARAMETERS.get(name):
            labels = (argument.label for argument in call.arguments)
            found += [(call, each, old[each.name]) for each in labels if each and each.name in old]
    return found


def _digit_first_names(chunk: Chunk) -> list[tree.Identifier]:
    return [
        name
        for name in nodes_in([chunk], tree.Identifier)
        if name.name[0].isdigit() and type(parent_of(name)) is not tree.ModuleCall
    ]
