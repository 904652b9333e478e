"""Statements that are laid out as children, and are none."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import takewhile

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.program.severity import Severity
from scadlens.rules.finding import Finding, Fix, Related, rule
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.document import Edit, Span
from scadlens.syntax.index import nodes_in, parent_of
from scadlens.syntax.lines import line_end_of

# With one child these do nothing, so there is no doubt that more were meant.
_NEED_SEVERAL = ("difference", "intersection", "minkowski", "union")


@rule("misleading-indentation", Severity.WARNING)
def misleading_indentation(analysis: FileAnalysis) -> Iterator[Finding]:
    """A statement is indented as a second child, but without braces there can only be one.

    Bad:
        difference()
            cube([40, 20, 3], center = true);
            cylinder(h = 5, d = 8);
    Good:
        difference() {
            cube([40, 20, 3], center = true);
            cylinder(h = 5, d = 8);
        }
    """
    places: dict[tree.Node | None, dict[tree.Node, int]] = {}
    for head, parent, child in analysis.collect_per_chunk(_children_on_own_lines):
        block = parent_of(head)
        siblings = (
            block.statements if isinstance(block, tree.Block) else analysis.document.statements
        )
        if block not in places:
            places[block] = {statement: index for index, statement in enumerate(siblings)}
        index = places[block][head]
        if strays := _strays(analysis, siblings, index, parent, child):
            yield _finding(analysis, parent, child, strays)


def _children_on_own_lines(chunk: Chunk) -> list[tuple[tree.Node, tree.Statement, tree.Statement]]:
    """Each child without braces that starts a line, with its parent and the head of that chain."""
    found: list[tuple[tree.Node, tree.Statement, tree.Statement]] = []
    parents: list[tree.ModuleCall | tree.If] = [*nodes_in([chunk], tree.ModuleCall)]
    for parent in parents + nodes_in([chunk], tree.If) if "\n" in chunk.text else ():
        block = (
            parent.body if isinstance(parent, tree.ModuleCall) else parent.otherwise or parent.then
        )
        if len(block.statements) != 1 or _has_braces(block):
            continue
        child, head = block.statements[0], _head_of(parent)
        if head and chunk.text[max(child.start - 200, 0) : child.start].rstrip(" \t")[-1:] == "\n":
            found.append((head, parent, child))
    return found


def _has_braces(block: tree.Block) -> bool:
    return block.chunk.text[block.start] == "{"


def _head_of(node: tree.Node) -> tree.Node | None:
    """The statement around the node that has siblings, if it ends where the node does."""
    while (outer := parent_of(node)) and not (type(outer) is tree.Block and _has_braces(outer)):
        if outer.end != node.end:
            return None
        node = outer
    return node


def _strays(
    analysis: FileAnalysis,
    siblings: Sequence[tree.Statement],
    index: int,
    parent: tree.Statement,
    child: tree.Statement,
) -> list[tree.Statement]:
    """Those that follow at the child's indentation, where the text around is laid out with care."""
    lines = analysis.document.lines

    def indentation(node: tree.Node) -> str:
        text = lines.line_text(lines.line_of(analysis.span(node).start))
        return text[: len(text) - len(text.lstrip(" \t"))]

    inner, outer = indentation(child), indentation(parent)
    if not inner.startswith(outer) or len(inner.expandtabs(4)) < len(outer.expandtabs(4)) + 2:
        return []

    def is_stray(at: int) -> bool:
        statement = siblings[at]
        before = lines.line_of(analysis.span(siblings[at - 1]).end)
        lead = lines.position(analysis.span(statement).start)
        is_close = lead[0] == before + 1 or (lead[0] > before and _needs_several(parent))
        is_shape = isinstance(statement, tree.ModuleCall | tree.If | tree.Modified)
        return is_shape and is_close and lead[1] == len(inner) and indentation(statement) == inner

    strays = [siblings[at] for at in takewhile(is_stray, range(index + 1, len(siblings)))]
    if not strays or _needs_several(parent):
        return strays
    # Repeating a statement that makes no use of the loop's variables would change nothing.
    if isinstance(parent, tree.ModuleCall) and parent.callee.name == "for":
        read = {x.name for stray in strays for x in stray.walk() if isinstance(x, tree.Name)}
        return strays if read.intersection(tree.labels_of(parent.arguments)) else []
    # An editor keeps the last line's indentation, and many people just type on from there.
    around = [*siblings[max(index - 1, 0) : index], *siblings[index + len(strays) + 1 :][:1]]
    is_tidy = all(indentation(each) == indentation(siblings[index]) for each in around)
    is_alike = all(_is_placed(stray) <= _is_placed(child) for stray in strays)
    return strays if is_tidy and is_alike and _is_control(parent) >= _is_placed(strays[0]) else []


def _needs_several(parent: tree.Statement) -> bool:
    return isinstance(parent, tree.ModuleCall) and parent.callee.name in _NEED_SEVERAL


def _is_control(parent: tree.Statement) -> bool:
    return not isinstance(parent, tree.ModuleCall) or parent.callee.name == "hull"


def _is_placed(statement: tree.Statement) -> bool:
    """Whether it has a transform of its own, as a statement that stands by itself mostly does."""
    return not isinstance(statement, tree.ModuleCall) or bool(statement.body.statements)


def _finding(
    analysis: FileAnalysis,
    parent: tree.Statement,
    child: tree.Statement,
    strays: list[tree.Statement],
) -> Finding:
    document = analysis.document
    name = parent.callee.name if isinstance(parent, tree.ModuleCall) else "if"
    line = document.lines.line_text(document.lines.line_of(analysis.span(parent).start))
    margin = line[: len(line) - len(line.lstrip(" \t"))]
    line_end = line_end_of(document.text)
    opening = _end_of_head(analysis, parent, child)
    closing = document.lines.end(document.lines.line_of(analysis.span(strays[-1]).end))
    rest = document.text[analysis.span(strays[-1]).end : closing].strip()
    closing = closing if rest[:2] in ("", "//") else analysis.span(strays[-1]).end
    edits = (
        Edit(Span(opening, opening), " {"),
        Edit(Span(closing, closing), f"{line_end}{margin}}}"),
    )
    return Finding(
        analysis.place(strays[0]),
        f"This is indented as a child of `{name}`, but without braces only the first statement is "
        "one. Add braces, or take the indentation away.",
        (Related(analysis.place(parent), f"This `{name}` has no braces."),),
        (Fix("Add the braces", edits, is_safe=False),),
        covers=Span(analysis.span(strays[0]).start, closing) if name == "for" else None,
    )


def _end_of_head(analysis: FileAnalysis, parent: tree.Statement, child: tree.Statement) -> int:
    """Behind the last token before the child."""
    ends = [token.end for token in parent.chunk.tokens() if token.end <= child.start]
    return analysis.span(parent).start - parent.start + max(ends)
