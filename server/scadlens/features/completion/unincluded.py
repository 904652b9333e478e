"""Suggests the names in library files that the model has not included yet."""

from __future__ import annotations

from collections.abc import Collection, Container, Iterator
from itertools import islice

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.features.completion.items import Rank, Suggestion, snippet_text
from scadlens.program import includes
from scadlens.program.symbols import Namespace
from scadlens.syntax.document import Edit

# With fewer letters there would be thousands.
FEWEST_LETTERS = 3
_MOST_NAMES = 60


def from_other_files(
    analysis: FileAnalysis,
    namespaces: Collection[Namespace],
    word: str,
    known: Container[str],
    is_called: bool,
) -> Iterator[Suggestion]:
    """Each comes with the edit that includes its file."""
    if len(word) < FEWEST_LETTERS or analysis.libraries is None:
        return
    program, start = analysis.program, word.lower()
    reached = {document.path for document in program.documents}
    edits: dict[str, Edit] = {}
    for namespace in namespaces:
        found = analysis.libraries.definers_by_name(
            namespace, lambda x: x.lower().startswith(start)
        )
        # A library's lower-case variables are its own affair.
        names = (x for x in found if x not in known and (namespace != "variable" or x.isupper()))
        for name in islice(names, _MOST_NAMES):
            for source in includes.ranked([x for x in found[name] if x not in reached], program)[
                :1
            ]:
                if source.path not in edits:
                    lines = includes.links_for(source, namespace, program)
                    edits[source.path] = includes.adding(lines, analysis.document)
                is_plain = is_called or namespace == "variable"
                yield Suggestion(
                    name,
                    namespace,
                    Rank.UNINCLUDED,
                    f"include <{source.name}>",
                    snippet=None if is_plain else f"{snippet_text(name)}($1)",
                    edit=edits[source.path],
                )
