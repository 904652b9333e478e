"""What OpenSCAD is about to drop."""

from __future__ import annotations

from collections.abc import Iterator

from scadlens.rules.finding import Finding, rule
from scadlens.rules.model import Model
from scadlens.syntax import tree
from scadlens.syntax.index import parent_of
from scadlens.values.catalog import MODULES
from scadlens.values.target import Target

# For each module that has any: what to do instead of using a parameter.
_OLD_PARAMETERS = {
    name: advice
    for name, module in MODULES.items()
    if (advice := {each.name: each.deprecated for each in module.parameters if each.deprecated})
}


@rule("deprecated")
def deprecated(model: Model) -> Iterator[Finding]:
    """OpenSCAD has announced that it will drop this, or a later release has dropped it.

    Bad:
        assign(size = 2) cube(size);
    Good:
        let(size = 2) cube(size);
    """
    for call in model.nodes(tree.ModuleCall):
        name = call.callee.name
        if name in MODULES and (advice := MODULES[name].deprecated):
            if model.is_builtin(call.callee):
                yield Finding(model.place(call.callee), f"`{name}` is deprecated. {advice}")
        elif old := _OLD_PARAMETERS.get(name):
            for label in (argument.label for argument in call.arguments):
                if label and label.name in old and model.is_builtin(call.callee):
                    message = f"`{label.name}` is deprecated. {old[label.name]}"
                    yield Finding(model.place(label), message)
    for identifier in model.nodes(tree.Identifier) if model.target is Target.SNAPSHOT else ():
        if identifier.name[0].isdigit() and type(parent_of(identifier)) is not tree.ModuleCall:
            message = "Names that start with a digit are deprecated. Start it with a letter."
            yield Finding(model.place(identifier), message)
