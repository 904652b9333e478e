"""Statements that have no children where they need some, or the reverse."""

from __future__ import annotations

from collections.abc import Iterator

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.program.severity import Severity
from scadlens.rules.causes.children import (
    Yield,
    asks_for_children,
    children_left_out,
    definition_called,
    may_use_children,
    yield_of,
)
from scadlens.rules.causes.mismatched_calls import may_be_another
from scadlens.rules.finding import Finding, Fix, Related, rule
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.document import Edit, Span
from scadlens.syntax.index import nodes_in
from scadlens.syntax.tokens import comments_between
from scadlens.values.predefined import CHILDLESS_MODULES

_STAND_ALONE = CHILDLESS_MODULES | {"echo", "assert"}


@rule("no-children", Severity.WARNING)
def no_children(analysis: FileAnalysis) -> Iterator[Finding]:
    """A `;` ends a transform, an operation, a `for` or an `if`, so it applies to nothing.

    The same goes for a module that only passes its children on. Where no statement follows that
    it could have been meant for, this is only a hint.

    Bad:
        translate([0, 0, 24]);
            sphere(5);
    Good:
        translate([0, 0, 24])
            sphere(5);
    """
    needs_children: dict[object, bool] = {}
    for node in analysis.collect_per_chunk(_ended_by_semicolon):
        if isinstance(node, tree.If):
            yield _childless(analysis, node, "if")
            continue
        symbol = analysis.resolver.symbol_of(node.callee)
        if symbol not in needs_children:
            needs_children[symbol] = _needs_children(analysis, node)
        if needs_children[symbol] and not _has_drawing(node):
            yield _childless(analysis, node, node.callee.name)


def _ended_by_semicolon(chunk: Chunk) -> list[tree.ModuleCall | tree.If]:
    def is_bare(block: tree.Block) -> bool:
        return not block.statements and chunk.text[block.end - 1 : block.end] == ";"

    calls = nodes_in([chunk], tree.ModuleCall)
    return [
        *[x for x in calls if x.callee.name not in _STAND_ALONE and is_bare(x.body)],
        *[x for x in nodes_in([chunk], tree.If) if x.otherwise is None and is_bare(x.then)],
    ]


def _needs_children(analysis: FileAnalysis, call: tree.ModuleCall) -> bool:
    if definition := definition_called(analysis, call):
        if "child" not in definition.text or asks_for_children(definition):
            return False
        return yield_of(analysis.resolver, definition.body) is Yield.CHILDREN
    return analysis.is_builtin(call.callee) and not may_be_another(analysis, call, None)


def _has_drawing(call: tree.ModuleCall) -> bool:
    """The old extrusions read their shape from a file."""
    return "file" in tree.labels_of(call.arguments) or call.callee.name.startswith("dxf_")


def _childless(analysis: FileAnalysis, node: tree.ModuleCall | tree.If, name: str) -> Finding:
    place, end = analysis.place(node), analysis.span(node).end
    head_end = node.head_end if isinstance(node, tree.ModuleCall) else node.condition.end
    is_set_aside = bool(comments_between(node.chunk.text, head_end, node.end))
    if is_set_aside or not _is_followed(analysis, end):
        message = f"`{name}` has nothing to apply to, so it does nothing."
        return Finding(place, message, at_most=Severity.HINT)
    message = f"The `;` ends this `{name}`, so it does not apply to what follows. Remove the `;`."
    fix = Fix.replacing(Span(end - 1, end), "", "Remove the semicolon", is_safe=False)
    return Finding(place, message, fixes=(fix,), covers=place.span)


def _is_followed(analysis: FileAnalysis, offset: int) -> bool:
    """By a statement that could be a child, with no empty line between."""
    document = analysis.document
    rest = document.text[offset : offset + 2_000]
    for start, end in reversed(comments_between(rest, 0, len(rest))):
        rest = rest[:start] + "\0" * (end - start) + rest[end:]
    gap = len(rest) - len(rest.lstrip("\0 \t\r\n"))
    has_empty_line = any(not line.strip(" \t\r") for line in rest[:gap].split("\n")[1:-1])
    starting = [
        x for x in document.nodes_at(offset + gap) if document.span(x).start == offset + gap
    ]
    kinds = (tree.ModuleCall, tree.If, tree.Modified, tree.Block)
    return bool(starting) and type(starting[0]) in kinds and not has_empty_line


@rule("ignored-children", Severity.WARNING)
def ignored_children(analysis: FileAnalysis) -> Iterator[Finding]:
    """A module is given children, and never calls `children()`, so they are left out.

    Mostly a `;` is missing. After a built-in shape, that is an `invalid-argument`.

    Bad:
        module washer() cylinder(h = 1, d = 8);
        washer() sphere(2);
    Good:
        module washer() cylinder(h = 1, d = 8);
        washer(); sphere(2);
    """
    ignores: dict[tree.Node, bool] = {}
    for call in analysis.collect_per_chunk(_calls_with_children):
        definition = definition_called(analysis, call)
        if definition is None:
            continue
        if definition not in ignores:
            # An empty module is a way to switch its children off.
            is_empty = not definition.body.statements
            ignores[definition] = not (is_empty or may_use_children(definition))
        if ignores[definition] and (child := _first_child(analysis, call)):
            name = call.callee.name
            message = (
                f"`{name}` never calls `children()`, so what follows it is left out. End it with "
                "`;`, or call `children()` in it."
            )
            note = Related(analysis.place(definition.target), f"`{name}` is defined here.")
            yield children_left_out(analysis, call, child, message, note)


def _calls_with_children(chunk: Chunk) -> list[tree.ModuleCall]:
    return [call for call in nodes_in([chunk], tree.ModuleCall) if call.body.statements]


def _first_child(analysis: FileAnalysis, call: tree.ModuleCall) -> tree.Statement | None:
    """A module that hands its own children on may well be given none."""
    children = analysis.program.block_scope(call.body).instantiations
    is_own = children and yield_of(analysis.resolver, call.body) is Yield.MORE
    return children[0] if is_own else None


@rule("intersection-of-loop", Severity.WARNING)
def intersection_of_loop(analysis: FileAnalysis) -> Iterator[Finding]:
    """A `for` joins its turns into one shape, so `intersection()` has nothing to intersect.

    Bad:
        intersection() for (a = [0, 60]) rotate(a) cube(9, center = true);
    Good:
        intersection_for (a = [0, 60]) rotate(a) cube(9, center = true);
    """
    for call, loop in analysis.collect_per_chunk(_intersected_loops):
        if analysis.is_builtin(call.callee):
            edits: tuple[Edit, ...] = (
                Edit(analysis.span(call.callee), "union"),
                Edit(analysis.span(loop.callee), "intersection_for"),
            )
            has_comment = comments_between(call.chunk.text, call.start, loop.start)
            if call.body.start == loop.start and not has_comment:
                edits = (Edit(Span(edits[0].span.start, edits[1].span.end), "intersection_for"),)
            yield Finding(
                analysis.place(call),
                "The `for` is the only child, and is the union of its turns. To keep what they "
                "share, use `intersection_for`.",
                fixes=(Fix("Use intersection_for", edits, is_safe=False),),
            )


def _intersected_loops(chunk: Chunk) -> list[tuple[tree.ModuleCall, tree.ModuleCall]]:
    found = []
    for call in nodes_in([chunk], tree.ModuleCall):
        if call.callee.name == "intersection":
            children = [
                x for x in tree.flattened(call.body.statements) if type(x) is not tree.Assignment
            ]
            match children:
                case [tree.ModuleCall(callee=tree.Identifier(name="for")) as loop]:
                    found += [(call, loop)] * (not _has_commented_code(call, loop))
    return found


def _has_commented_code(call: tree.ModuleCall, loop: tree.ModuleCall) -> bool:
    """The other child has been put aside for a while."""
    text, gaps = call.chunk.text, [(call.head_end, loop.start), (loop.end, call.end)]
    return any(";" in text[slice(*span)] for gap in gaps for span in comments_between(text, *gap))
