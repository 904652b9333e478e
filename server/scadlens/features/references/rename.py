"""Renames a symbol everywhere, or says why that would change the model.

The proof that nothing is captured is a rehearsal: the renamed files are resolved again, and each
mention of the old and the new name must lead to the declarations that it led to before.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence

from scadlens.features.references.mentions import (
    AnyCall,
    Mention,
    call_labelled_by,
    code_of,
    is_builtin,
    is_label,
    mention_at,
    namespace_of,
    resolved_symbol,
)
from scadlens.features.references.project import Project
from scadlens.features.references.search import (
    ChunkTest,
    Occurrence,
    Place,
    chunk_test,
    documents_of,
    occurrences_in,
    occurrences_of,
    resolvers_for,
)
from scadlens.program.files import Files, Missing
from scadlens.program.program import Location, Program
from scadlens.program.resolver import Resolver
from scadlens.program.symbols import Role, Symbol, names_in
from scadlens.rules.messages import file_and_line
from scadlens.syntax import tree
from scadlens.syntax.document import Document, Edit, Span, apply_edits
from scadlens.syntax.index import nodes_in
from scadlens.syntax.repair import repaired
from scadlens.syntax.tokens import KEYWORDS, is_name, tokenize
from scadlens.values.catalog import VARIABLES
from scadlens.values.text import one_line

_RESERVED = KEYWORDS | {"include", "use"}


class Refusal(Exception):
    """The message says why, for the user."""


def prepare_rename(project: Project, offset: int) -> Span:
    """The name to be replaced. Raises `Refusal` if no new name would do."""
    mention, _ = _renamable(project, offset)
    location = project.program.locate(mention)
    assert location is not None
    return location.span


def rename(project: Project, offset: int, new_name: str) -> dict[Document, list[Edit]]:
    mention, found = _renamable(project, offset)
    if new_name == mention.name:
        return {}
    _check_spelling(mention.name, new_name)
    edits: dict[Document, list[Edit]] = {}
    for location in {each.place: each.location for each in found}.values():
        edits.setdefault(location.document, []).append(Edit(location.span, new_name))
    _Rehearsal(project, mention, new_name, edits).check()
    return edits


def _renamable(project: Project, offset: int) -> tuple[Mention, list[Occurrence]]:
    mention = mention_at(project.document, offset)
    if mention is None:
        raise Refusal("There is no name here to rename.")
    name, symbol = mention.name, resolved_symbol(project, mention)
    is_special = symbol is not None and symbol.role is Role.SPECIAL
    if (symbol and is_builtin(symbol)) or (is_special and name in VARIABLES):
        raise Refusal(f"`{name}` is built into OpenSCAD, so it cannot be renamed.")
    for identifier in symbol.identifiers if symbol else ():
        _check_own(project, name, project.program.locate(identifier), "defined")
    found = occurrences_of(project, mention, in_libraries=True)
    if not any(each.symbol for each in found):
        raise Refusal(_why_meaningless(project, mention))
    for each in found:
        _check_own(project, name, each.location, "also used")
    for resolver in dict.fromkeys(each.resolver for each in found):
        _check_all_are_known(project, resolver, name, symbol)
    _check_guesses(project, found)
    return mention, found


def _check_guesses(project: Project, found: list[Occurrence]) -> None:
    """A variable that is also read as a value may only share its name with what is called."""
    guess = next((each for each in found if each.is_guess), None)
    if guess is None:
        return
    name = guess.mention.name
    is_read = any(
        isinstance(each.mention, tree.Name) and namespace_of(each.mention) == "variable"
        for each in found
    )
    if is_read and project.workspace.may_provide("function", name, guess.resolver.program):
        where = _where(guess.location)
        raise Refusal(f"The call of `{name}`{where} may be of another file's function.")


def _why_meaningless(project: Project, mention: Mention) -> str:
    call = call_labelled_by(mention) if is_label(mention) else None
    if call is None:
        return f"`{mention.name}` is not defined in any file that can be found."
    callee = project.resolver.symbol_of(call.callee) if isinstance(call, AnyCall) else None
    if isinstance(call, tree.Effect) or (callee and is_builtin(callee)):
        return f"`{mention.name}` names an argument of a built-in, so it cannot be renamed."
    return f"No parameter `{mention.name}` can be found for this call."


def _check_own(project: Project, name: str, location: Location | None, verb: str) -> None:
    if location and not project.is_own(location.document.path):
        raise Refusal(
            f"`{name}` is {verb} in {file_and_line(location)}, which is outside the workspace."
        )


def _check_all_are_known(
    project: Project, resolver: Resolver, name: str, symbol: Symbol | None
) -> None:
    """Refuses where the text alone cannot tell whether a mention is one of ours."""
    may_matter = chunk_test(symbol)
    for document, _ in documents_of(resolver, with_used=False):
        for chunk in document.chunks if project.is_own(document.path) else ():
            if name not in chunk.text or not may_matter(chunk):
                continue
            for broken in nodes_in([repaired(chunk)], tree.Broken):
                if any(token.text == name for token in tokenize(broken.text)):
                    where = _where(resolver.program.locate(broken))
                    raise Refusal(f"`{name}` stands in a statement that cannot be read{where}.")
    if symbol is None or symbol.namespace != "variable" or not _has_to_do_with_function(symbol):
        return
    for each in occurrences_in(resolver, [name], may_matter, project.poll):
        if project.is_own(each.location.document.path) and _is_ambiguous(each, symbol):
            where = _where(each.location)
            raise Refusal(f"Only running the model shows what `{name}` means{where}.")


def _has_to_do_with_function(variable: Symbol) -> bool:
    nodes = [variable.owner, *[node for each in variable.declarations for node in each.walk()]]
    return any(isinstance(node, tree.FunctionLiteral) for node in nodes)


def _is_ambiguous(occurrence: Occurrence, variable: Symbol) -> bool:
    mention, resolver = occurrence.mention, occurrence.resolver
    if reference := names_in(mention.chunk).references.get(mention):
        # A call goes to the variable if that holds a function, and else to the named function.
        candidate = reference.variable or resolver.top_level("variable", mention.name)
        return (
            reference.namespace == "function"
            and candidate is variable
            and occurrence.symbol is not variable
            and not isinstance(variable.owner, tree.FunctionLiteral)
        )
    # A label in a call of whichever function a variable holds.
    call = call_labelled_by(mention) if is_label(mention) else None
    if not isinstance(call, tree.Call) or not isinstance(variable.owner, tree.FunctionLiteral):
        return False
    callee = resolver.symbol_of(call.callee)
    is_known = callee is not None and (is_builtin(callee) or code_of(callee) is not None)
    return occurrence.symbol is None and not is_known


def _where(location: Location | None) -> str:
    return f" in {file_and_line(location)}" if location else ""


def _check_spelling(old: str, new: str) -> None:
    if new in _RESERVED:
        raise Refusal(f"`{new}` is a keyword.")
    if not is_name(new) or new[0].isdigit() or new == "$":
        rule = "A name has letters, digits and `_`, and does not start with a digit."
        raise Refusal(f"`{one_line(new, 40)}` is not a name. {rule}")
    if (old[0] == "$") != (new[0] == "$"):
        raise Refusal("A `$` variable is handed down through calls, so the `$` must stay as it is.")
    if new[0] == "$" and new in VARIABLES:
        raise Refusal(f"`{new}` already has a meaning to OpenSCAD.")


class _RenamedFiles(Files):
    def __init__(self, files: Files, edits: Mapping[Document, Sequence[Edit]]) -> None:
        super().__init__()
        self._files = files
        for document, own in edits.items():
            text = apply_edits(document.text, own)
            self.buffers[document.path] = Document.parse(document.path, text, document)

    def read(self, path: str) -> Document | Missing:
        # The file may be known by another path than the one that led to it.
        found = self._files.read(path)
        return self.buffers.get(found.path, found) if isinstance(found, Document) else found


class _Rehearsal:
    def __init__(
        self, project: Project, mention: Mention, new: str, edits: Mapping[Document, Sequence[Edit]]
    ) -> None:
        self._project = project
        self._old, self._new = mention.name, new
        self._symbol = resolved_symbol(project, mention)
        self._files = _RenamedFiles(project.program.files, edits)
        self._starts = {each.path: [edit.span.start for edit in own] for each, own in edits.items()}

    def check(self) -> None:
        may_matter = chunk_test(self._symbol)
        for before in resolvers_for(self._project, self._symbol, [self._old, self._new]):
            reached = (document.path for document, _ in documents_of(before, with_used=True))
            main = self._files.read(before.program.main.path)
            if isinstance(main, Document) and not self._starts.keys().isdisjoint(reached):
                after = Resolver(Program(main, self._files, before.program.settings))
                self._compare(*(self._occurrences(each, may_matter) for each in (before, after)))

    def _occurrences(self, resolver: Resolver, may_matter: ChunkTest) -> list[Occurrence]:
        names = [self._old, self._new]
        return list(occurrences_in(resolver, names, may_matter, self._project.poll))

    def _compare(self, before: list[Occurrence], after: list[Occurrence]) -> None:
        now = {(each.place, _meaning(each, _declared(each))) for each in after}
        # A mention of the new name shows best what is in the way.
        for each in sorted(before, key=lambda each: each.mention.name != self._new):
            if self._is_wrong_guess(each):
                continue
            then = _meaning(each, map(self._moved, _declared(each)))
            is_special_taken = each.mention.name == self._new and self._new[0] == "$"
            if is_special_taken or (self._moved(each.place), then) not in now:
                raise Refusal(self._why_changed(each))

    def _is_wrong_guess(self, occurrence: Occurrence) -> bool:
        """A call that parts from the variable of its name, as an includer has the function."""
        if not occurrence.is_guess or occurrence.mention.name != self._old:
            return False
        places = [occurrence.place, *_declared(occurrence)[:1]]
        return len({offset in self._starts.get(path, ()) for path, offset in places}) > 1

    def _moved(self, place: Place) -> Place:
        path, offset = place
        edits_before = bisect_left(self._starts.get(path, []), offset)
        return path, offset + edits_before * (len(self._new) - len(self._old))

    def _why_changed(self, changed: Occurrence) -> str:
        name, where = changed.mention.name, file_and_line(changed.location)
        if name != self._new:
            return f"Renamed, the `{name}` in {where} would mean another `{self._new}`."
        for declaration in changed.declarations[-1:]:
            if declaration.place == changed.place:
                return f"`{name}` is already defined in {where}."
        return (
            f"The `{name}` in {where} would be captured: it would mean the renamed `{self._old}`."
        )


def _declared(occurrence: Occurrence) -> list[Place]:
    return [declaration.place for declaration in occurrence.declarations]


def _meaning(occurrence: Occurrence, declarations: Iterable[Place]) -> object:
    return occurrence.symbol and occurrence.symbol.role, tuple(declarations)
