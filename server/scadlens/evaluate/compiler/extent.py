"""How much of a statement goes into its code, and which names that part uses."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from scadlens.program.scope_table import ScopeTable
from scadlens.program.symbols import BINDING_MODULES
from scadlens.syntax import tree

Tables = Callable[[tree.Block], ScopeTable]

# A longer branch gets code of its own, if it turns out to run often. In characters.
_LONGEST_BRANCH = 500
_BINDERS = (tree.Let, tree.LetEach, tree.For, tree.SteppedFor)


class Extent(NamedTuple):
    functions: frozenset[str]
    modules: frozenset[str]
    variables: frozenset[str]
    bound: frozenset[str]  # by a parameter, an assignment, a `let` or a loop
    size: int  # in nodes


def is_inlined(block: tree.Block, table: ScopeTable, is_branch: bool) -> bool:
    """Whether an inner block is translated with the code around it."""
    if not table.is_plain or table.functions or table.modules:
        return False
    is_else_if = len(block.statements) == 1 and type(block.statements[0]) is tree.If
    return not is_branch or is_else_if or block.end - block.start <= _LONGEST_BRANCH


def extent_of(node: tree.Node, tables: Tables) -> Extent:
    parts = list(_parts(node, tables))
    callees = {tree.ungrouped(part.callee) for part in parts if type(part) is tree.Call}
    bindings = [part.bindings for part in parts if isinstance(part, _BINDERS)]
    bindings += [part.updates for part in parts if type(part) is tree.SteppedFor]
    calls = [part for part in parts if type(part) is tree.ModuleCall]
    bindings += [call.arguments for call in calls if call.callee.name in BINDING_MODULES]
    targets = [part.target for part in parts if isinstance(part, tree.Parameter | tree.Assignment)]
    targets += [binding.label for each in bindings for binding in each if binding.label]
    return Extent(
        frozenset([callee.name for callee in callees if type(callee) is tree.Name]),
        frozenset([call.callee.name for call in calls]),
        frozenset([x.name for x in parts if type(x) is tree.Name and x not in callees]),
        frozenset([target.name for target in targets]),
        len(parts),
    )


def _parts(root: tree.Node, tables: Tables) -> Iterator[tree.Node]:
    pending = [root]
    while pending:
        node = pending.pop()
        yield node
        if type(node) is tree.Block:
            table = tables(node)
            pending += [*table.variables.values(), *table.instantiations]
            continue
        for part in node.children():
            if type(part) is tree.Block:
                if is_inlined(part, tables(part), is_branch=type(node) is tree.If):
                    pending.append(part)
            # A function literal's body is a unit of its own.
            elif type(part) is not tree.FunctionLiteral:
                pending.append(part)
