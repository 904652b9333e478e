"""The places where a name is written, and what it means at each."""

from __future__ import annotations

from typing import TypeAlias

from scadlens.features.references.project import Project
from scadlens.program.resolver import Resolver, UserCode, callable_of, function_in
from scadlens.program.symbols import Namespace, Reference, Role, Symbol, names_in
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.document import Document
from scadlens.syntax.index import encloses, parent_of
from scadlens.syntax.repair import HOLE, in_full, nodes_around, repaired
from scadlens.syntax.tokens import KEYWORDS

Mention: TypeAlias = tree.Name | tree.Identifier
AnyCall: TypeAlias = tree.Call | tree.ModuleCall


def mentions_in(chunk: Chunk) -> dict[str, list[Mention]]:
    """By name, broken statements included."""
    return repaired(chunk).derived(_mentions)


def _mentions(chunk: Chunk) -> dict[str, list[Mention]]:
    found: dict[str, list[Mention]] = {}
    for statement in chunk.parsed.statements:
        for node in statement.walk():
            if isinstance(node, Mention) and node.name != HOLE and node.name not in KEYWORDS:
                found.setdefault(node.name, []).append(node)
    return found


def mention_at(document: Document, offset: int) -> Mention | None:
    """The name that the offset is in or just behind."""
    chunk = document.chunk_at(offset)
    if chunk is None:
        return None
    around = nodes_around(repaired(chunk), offset - document.start_of[chunk])
    return next((n for n in around if isinstance(n, Mention) and n.name != HOLE), None)


def namespace_of(mention: Mention) -> Namespace:
    if reference := names_in(mention.chunk).references.get(mention):
        return reference.namespace
    match parent_of(mention):
        case tree.FunctionDefinition():
            return "function"
        case tree.ModuleDefinition():
            return "module"
        case tree.Broken(defines=defines) if defines:
            return defines
    return "variable"


def is_label(mention: Mention) -> bool:
    """Whether it names an argument of a call, as opposed to a binding of `let` or `for`."""
    return (
        isinstance(mention, tree.Identifier)
        and isinstance(parent_of(mention), tree.Argument)
        and mention not in names_in(mention.chunk).declared
    )


def is_declaration(mention: Mention) -> bool:
    """A `$` variable is also given its value by an argument."""
    is_use = mention in names_in(mention.chunk).references
    return not is_use and (mention.name[0] == "$" or not is_label(mention))


def call_labelled_by(label: Mention) -> tree.Node | None:
    argument = parent_of(label)
    return argument and parent_of(argument)


def symbol_at(resolver: Resolver, mention: Mention) -> Symbol | None:
    """What a use refers to, what a declaration declares, or the parameter that a label names."""
    names, namespace = names_in(mention.chunk), namespace_of(mention)
    if namespace == "variable" and mention.name[0] == "$":
        return resolver.resolve(Reference(mention, namespace, None))
    if reference := names.references.get(mention):
        return resolver.resolve(reference) or reference.later
    if isinstance(mention, tree.Identifier) and mention in names.declared:
        return names.declared[mention]
    if is_label(mention):
        return _labelled(resolver, mention)
    return resolver.top_level(namespace, mention.name)


def _labelled(resolver: Resolver, label: Mention) -> Symbol | None:
    call = call_labelled_by(label)
    code = code_called_by(resolver, call) if isinstance(call, AnyCall) else None
    if code is None:
        return None
    names = names_in(code.chunk)
    for parameter in code.parameters:
        if parameter.target.name == label.name:
            return names.declared[parameter.target]
    # An argument without a parameter still reaches the body, in place of a top-level variable.
    for reference in names.free:
        is_same = reference.node.name == label.name and reference.namespace == "variable"
        if is_same and encloses(code.body, reference.node):
            return resolver.resolve(reference)
    return None


def code_called_by(resolver: Resolver, call: AnyCall) -> UserCode | None:
    callee = tree.ungrouped(call.callee) if isinstance(call, tree.Call) else call.callee
    if isinstance(callee, tree.FunctionLiteral):
        return callee
    return code_of(resolver.symbol_of(callee))


def code_of(symbol: Symbol | None) -> UserCode | None:
    """As `callable_of`, also for a definition that is half-typed."""
    if symbol is None or not symbol.declarations:
        return None
    whole = Symbol(symbol.name, symbol.role, symbol.owner)
    whole.declarations = [in_full(symbol.declarations[-1])]
    return callable_of(whole)


def resolve(project: Project, mention: Mention) -> tuple[Resolver, Symbol] | None:
    """A mention in the project's file, as that file sees it or else as an includer does."""
    guess = None
    for resolver in project.includer_resolvers():
        if symbol := symbol_at(resolver, mention):
            if not is_guess(mention, symbol):
                return resolver, symbol
            guess = guess or (resolver, symbol)
    return guess


def resolved_symbol(project: Project, mention: Mention) -> Symbol | None:
    found = resolve(project, mention)
    return found[1] if found else None


def is_guess(mention: Mention, symbol: Symbol | None) -> bool:
    """Whether a call is taken for a variable's only because no function has the name.

    In `scale(scale, points)`, the function may be one that an includer provides.
    """
    is_variable = symbol is not None and symbol.namespace == "variable" and not function_in(symbol)
    return is_variable and namespace_of(mention) == "function"


def is_builtin(symbol: Symbol) -> bool:
    return not symbol.declarations and symbol.role is not Role.SPECIAL
