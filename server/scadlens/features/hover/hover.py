"""What to show for the place under the pointer."""

from __future__ import annotations

from typing import NamedTuple

from scadlens.features.docs import documentation
from scadlens.features.hover.render import explain_expression, explain_value, samples_blocks
from scadlens.features.hover.statements import explain_statement
from scadlens.features.hover.variables import variable_notes
from scadlens.features.markup import Block, Divider
from scadlens.features.references.mentions import Mention, mention_at, resolve, symbol_at
from scadlens.features.references.project import Project
from scadlens.features.value_lookup import ValueLookup, is_callee
from scadlens.program.symbols import Role, Symbol, names_in
from scadlens.program.workspace import Workspace
from scadlens.syntax import tree
from scadlens.syntax.document import Span
from scadlens.syntax.index import parent_of
from scadlens.syntax.tokens import comments_between


class Hover(NamedTuple):
    span: Span
    blocks: list[Block]


def hover_at(values: ValueLookup, offset: int) -> Hover | None:
    node = node_under(values, offset)
    if node is None:
        return None
    if isinstance(node, tree.Broken):
        return _name_in_broken_text(values, offset)
    shown, blocks = _content(values, node)
    return Hover(values.analysis.place(shown).span, blocks) if blocks else None


def _name_in_broken_text(values: ValueLookup, offset: int) -> Hover | None:
    """The statement has no values, but what it names from outside still does."""
    analysis = values.analysis
    mention = mention_at(analysis.document, offset)
    location = analysis.program.locate(mention) if mention else None
    if mention is None or location is None:
        return None
    symbol = symbol_at(analysis.resolver, mention)
    if symbol and symbol.role is Role.VARIABLE and symbol.owner is None:
        blocks = _variable(values, mention, symbol, values.source_of(symbol))
    else:
        blocks = _documented(values, mention)
    return Hover(location.span, blocks) if blocks else None


def node_under(values: ValueLookup, offset: int) -> tree.Node | None:
    """The innermost node at the offset, or the name that the offset is just behind."""
    document = values.analysis.document
    path, behind = document.nodes_at(offset), document.nodes_at(offset - 1)
    is_blank = document.text[offset : offset + 1] in " \t\r\n;,"
    if is_blank and behind and isinstance(behind[-1], tree.Expression | tree.Identifier):
        is_word_end = document.span(behind[-1]).end == offset
        path = behind if is_word_end else path
    if not path:
        return None
    return (
        None if _is_in_comment(path[-1], offset - document.start_of[path[-1].chunk]) else path[-1]
    )


def _is_in_comment(node: tree.Node, offset: int) -> bool:
    """For an offset in the chunk that is in none of the node's children."""
    if isinstance(node, tree.Constant):
        return False
    gap = max([node.start, *[child.end for child in node.children() if child.end <= offset]])
    comments = comments_between(node.chunk.text, gap, node.end)
    return any(start <= offset < end for start, end in comments)


def _content(values: ValueLookup, node: tree.Node) -> tuple[tree.Node, list[Block]]:
    """The node to highlight, and what to say of it."""
    parent = parent_of(node)
    if isinstance(parent, tree.Call) and is_callee(node) and isinstance(node, tree.Name):
        return parent, _joined(explain_expression(values, parent), _documented(values, node))
    if isinstance(node, tree.Name) and not isinstance(node, tree.HexName):
        return node, _variable(values, node, values.analysis.resolver.symbol_of(node), node)
    if isinstance(node, tree.Identifier):
        return node, _identifier(values, node, parent)
    if isinstance(node, tree.Effect) and (echoes := values.echoes(node)):
        return node, _joined(
            samples_blocks(values, node, echoes, as_text=True), explain_expression(values, node)
        )
    if isinstance(node, tree.Generator):
        return _content(values, parent) if parent else (node, [])
    if isinstance(node, tree.Expression):
        return node, explain_expression(values, node)
    if isinstance(node, tree.Assignment | tree.Argument) and not isinstance(parent, tree.Broken):
        return node.value, explain_expression(values, node.value)
    if isinstance(node, tree.If):
        condition = explain_expression(values, node.condition)
        return node.condition, condition + explain_statement(values, node)
    return node, []


def _identifier(
    values: ValueLookup, node: tree.Identifier, parent: tree.Node | None
) -> list[Block]:
    resolver = values.analysis.resolver
    if isinstance(parent, tree.ModuleCall):
        echoes = values.echoes(parent)
        if echoes:
            return samples_blocks(values, parent, echoes, as_text=True)
        return _joined(explain_statement(values, parent), _documented(values, node))
    symbol = names_in(node.chunk).declared.get(node)
    if symbol is None and isinstance(parent, tree.Argument):
        value = explain_value(values, parent.value, f"{node.name} = ")
        return _joined(value, documentation.describe_argument(values.analysis, parent))
    if symbol is None and isinstance(parent, tree.Assignment | tree.Broken):
        is_variable = isinstance(parent, tree.Assignment) or parent.defines == "variable"
        symbol = resolver.top_level("variable", node.name) if is_variable else None
    elif symbol is None and isinstance(parent, tree.FunctionDefinition | tree.ModuleDefinition):
        is_function = isinstance(parent, tree.FunctionDefinition)
        symbol = resolver.top_level("function" if is_function else "module", node.name)
    if symbol is None:
        return []
    if symbol.role in (Role.FUNCTION, Role.MODULE):
        return documentation.describe(values.analysis, symbol)
    return _variable(values, node, symbol, values.source_of(symbol))


def _variable(
    values: ValueLookup,
    name: tree.Name | tree.Identifier,
    symbol: Symbol | None,
    source: tree.Node | None,
) -> list[Block]:
    """`source` is the node whose values to show."""
    lead, definition = f"{name.name} = ", values.source_of(symbol) if symbol else None
    is_own = definition is not None and values.analysis.is_own(definition)
    if source is name or (source is not None and is_own):
        blocks = explain_value(values, source, lead, definition if is_own else None)
    else:
        # The assignment that counts is broken, or is in another file.
        value = (
            values.analysis.evaluation.values.get(name.name)
            if symbol and not symbol.owner
            else None
        )
        blocks = explain_value(values, name, lead, value=value)
    if symbol is None:
        return blocks
    if not symbol.declarations:
        return _joined(blocks, documentation.describe(values.analysis, symbol))
    meaning = documentation.describe_special(symbol.name)
    return _joined(blocks + variable_notes(values, symbol), meaning)


def _documented(values: ValueLookup, name: Mention) -> list[Block]:
    """A file that is made to be included may lean on its includer for the definition."""
    analysis = values.analysis
    workspace = analysis.workspace or Workspace([], analysis.program.files)
    found = resolve(Project(analysis.resolver, workspace), name)
    if found is None:
        return []
    resolver, symbol = found
    return documentation.describe_in(resolver.program, symbol, analysis.document.path)


def _joined(first: list[Block], second: list[Block]) -> list[Block]:
    return [*first, Divider(), *second] if first and second else first + second
