"""Modules and functions that are replaced by others of their name."""

from __future__ import annotations

import os
from collections.abc import Iterator

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.program.scope_table import Definition, ScopeTable, parsed
from scadlens.program.severity import Severity
from scadlens.program.symbols import declared_name
from scadlens.rules.finding import Finding, Related, rule
from scadlens.rules.messages import file_and_line
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.index import nodes_in, parent_of
from scadlens.syntax.tokens import tokenize
from scadlens.values.text import listed

_MOST_NAMES = 4


@rule("overwritten-definition", Severity.WARNING)
def overwritten_definition(analysis: FileAnalysis) -> Iterator[Finding]:
    """A module or a function is defined twice in one scope. The last one wins everywhere.

    Two included files that define a name differently are reported at the later `include`. It is
    no mistake to define a name again after including the file that has it, nor to have the same
    definition twice.

    Bad:
        module foot() cylinder(h = 8, d = 14);
        foot();
        module foot() cylinder(h = 2, d = 5);
    Good:
        module foot() cylinder(h = 8, d = 14);
        foot();
    """
    program = analysis.program
    blocks = analysis.collect_per_chunk(_blocks_with_definitions)
    clashes: dict[tuple[str, str], list[tuple[Definition, Definition]]] = {}
    for table in [program.main_scope, *map(program.block_scope, blocks)]:
        for loser, winner in _replacements(table):
            if analysis.is_own(loser):
                if _differ(loser, winner):
                    yield _own_finding(analysis, loser, winner)
            elif table is program.main_scope and _is_clash(analysis, loser, winner):
                clashes.setdefault((loser.chunk.path, winner.chunk.path), []).append(
                    (loser, winner)
                )
    yield from (_clash_finding(analysis, pairs) for pairs in clashes.values())


def _blocks_with_definitions(chunk: Chunk) -> list[tree.Block]:
    nodes = [*nodes_in([chunk], tree.ModuleDefinition), *nodes_in([chunk], tree.FunctionDefinition)]
    return [x for x in dict.fromkeys(map(parent_of, nodes)) if isinstance(x, tree.Block)]


def _replacements(table: ScopeTable) -> Iterator[tuple[Definition, Definition]]:
    """Each definition that lost, with the one that counts in the end."""
    for loser in dict.fromkeys(table.replaced):
        named = table.functions if _keyword(loser) == "function" else table.modules
        if (winner := named[_name(loser).name]) is not loser:
            yield loser, winner


def _keyword(definition: Definition) -> str:
    return "function" if definition.text.startswith("function") else "module"


def _name(definition: Definition) -> tree.Identifier:
    name = declared_name(definition)
    assert name is not None
    return name


def _differ(one: Definition, other: Definition) -> bool:
    if one.text == other.text or tree.Broken in (type(parsed(one)), type(parsed(other))):
        return False
    ours, theirs = ([token.text for token in tokenize(each.text)] for each in (one, other))
    return ours != theirs


def _is_clash(analysis: FileAnalysis, loser: Definition, winner: Definition) -> bool:
    """Whether two of the main file's includes bring in the two, and neither knows of the other."""
    program = analysis.program
    earlier, later = (program.main_scope.entries.get(x.chunk.path) for x in (loser, winner))
    if analysis.is_own(winner) or later is None or earlier is later:
        return False
    library = _library_of(analysis, loser.chunk.path)
    if library and library == _library_of(analysis, winner.chunk.path):
        return False
    reached = program.with_included(analysis.place(winner).document)
    return all(each.path != loser.chunk.path for each in reached) and _differ(loser, winner)


def _library_of(analysis: FileAnalysis, path: str) -> str | None:
    for folder in analysis.program.library_folders:
        if path.startswith(prefix := os.path.join(folder, "")):
            return path.removeprefix(prefix).split(os.sep)[0]
    return None


def _own_finding(analysis: FileAnalysis, loser: Definition, winner: Definition) -> Finding:
    name, place = _name(loser), analysis.place(_name(winner))
    where = f"on line {place.line}" if analysis.is_own(winner) else f"in {file_and_line(place)}"
    message = (
        f"This {_keyword(loser)} is never used: `{name.name}` is defined again {where}, and the "
        "last definition wins everywhere. Rename or remove one of them."
    )
    return Finding(analysis.place(name), message, (Related(place, "This one wins."),))


def _clash_finding(analysis: FileAnalysis, pairs: list[tuple[Definition, Definition]]) -> Finding:
    lost, won = (analysis.place(_name(each)) for each in pairs[0])
    names = list(dict.fromkeys(_name(loser).name for loser, _ in pairs))
    more = f", among {len(names)} names," if len(names) > _MOST_NAMES else ""
    earlier, later = _short_names(lost.document.path, won.document.path)
    message = (
        f"{later} defines {listed(names[:_MOST_NAMES], 'and')}{more} differently from {earlier}, "
        f"and wins everywhere, also within {earlier}. Rename one, or `use` one of the files."
    )
    link = analysis.program.main_scope.entries[won.document.path]
    related = (Related(lost, "This one is replaced."), Related(won, "This one wins."))
    return Finding(analysis.place(link), message, related)


def _short_names(*paths: str) -> list[str]:
    """With their folders only if the names are the same."""
    names = [os.path.basename(path) for path in paths]
    return names if len(set(names)) > 1 else ["/".join(x.split(os.sep)[-2:]) for x in paths]
