"""Works out what kind of thing is being typed, and suggests what fits there."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import partial

from scadlens.evaluate.call_plans import Invocation
from scadlens.features.completion.fit import wanted_at
from scadlens.features.completion.items import Completion, Rank, Suggestion
from scadlens.features.completion.names import NameSuggester
from scadlens.features.completion.paths import complete_path
from scadlens.features.completion.unincluded import FEWEST_LETTERS
from scadlens.features.docs.documentation import input_blocks
from scadlens.features.references.mentions import Mention, call_labelled_by, is_label
from scadlens.features.references.project import Project
from scadlens.features.signature_help import signature_called_by
from scadlens.features.value_lookup import ValueLookup
from scadlens.program.symbols import BINDING_MODULES, names_in
from scadlens.syntax import tree
from scadlens.syntax.chunk import Chunk
from scadlens.syntax.document import Document, Span
from scadlens.syntax.engine import Token
from scadlens.syntax.index import ancestors_of, parent_of
from scadlens.syntax.repair import HOLE, RepairedChunk, nodes_around, repaired
from scadlens.syntax.tokens import comments_between, tokenize
from scadlens.values.colors import NAMED_COLORS
from scadlens.values.target import Target

_LINKS = ("INCLUDE", "USE", "OPEN_LINK")
_STRINGS = ("STRING", "OPEN_STRING")
_OPENING = re.compile(r"[ \t]*\(")
_COLOR_HINT = re.compile(r"colou?r", re.IGNORECASE)
_LOOP = "for (${1:i} = [${2:0} : ${3:n}]) $0"
_LET = "let (${1:name} = ${2:value}) $0"
_CHILD_KEYWORDS = {
    "for": _LOOP,
    "if": "if (${1:condition}) $0",
    "let": _LET,
    "echo": "echo($1);",
    "assert": "assert($1);",
}
_STATEMENT_KEYWORDS = {
    "module": "module ${1:name}($2) {\n\t$0\n}",
    "function": "function ${1:name}($2) = $0;",
    "include": "include <$1>",
    "use": "use <$1>",
    "else": None,
}
_EXPRESSION_KEYWORDS = {
    "true": None,
    "false": None,
    "undef": None,
    "let": _LET,
    "echo": "echo($1) $0",
    "assert": "assert($1) $0",
}
_BOOLEANS = {"true": True, "false": False}
_FUNCTION_LITERAL = {"function": "function (${1:x}) $0"}
_ELEMENT_KEYWORDS = {"for": _LOOP, "if": _CHILD_KEYWORDS["if"], "each": None}


def complete(project: Project, values: ValueLookup, offset: int) -> Completion | None:
    document = project.document
    chunk, base = _statement_at(document, offset)
    cursor, tokens = offset - base, tokenize(chunk.text)
    token = next((each for each in tokens if each.start < cursor <= each.end), None)
    is_inside = token is not None and (cursor < token.end or token.kind.startswith("OPEN_"))
    if token and is_inside and token.kind in _LINKS:
        return complete_path(project.program, Span(base + token.start, base + token.end), offset)
    if token and is_inside and token.kind in _STRINGS:
        return _in_string(project, values, chunk, token, Span(base + token.start + 1, offset))
    if (token and token.kind in ("NUMBER", "TABLE", *_STRINGS)) or _is_in_comment(document, offset):
        return None
    probed = RepairedChunk(chunk, cursor)
    around = [
        node for node in nodes_around(probed, cursor) if isinstance(node, Mention | tree.Member)
    ]
    start = offset - len(_word_before(token, cursor))
    suggestions = _suggestions(project, values, around, cursor)
    is_whole = offset - start >= FEWEST_LETTERS or values.analysis.libraries is None
    return Completion(Span(start, offset), suggestions, is_whole) if suggestions else None


def _statement_at(document: Document, offset: int) -> tuple[Chunk, int]:
    """The chunk that is being typed in, and its start. Between statements, a new one begins."""
    if chunk := document.chunk_at(offset):
        start = document.start_of[chunk]
        if offset < start + len(chunk.text) or chunk.parsed.errors:
            return chunk, start
    return Chunk(document.path, ""), offset


def _word_before(token: Token | None, cursor: int) -> str:
    is_word = token is not None and (token.kind == "NAME" or token.text.isalpha())
    return token.text[: cursor - token.start] if token and is_word else ""


def _is_in_comment(document: Document, offset: int) -> bool:
    start = max((each for each in document.starts if each < offset), default=0)
    # A comment that is still open at the cursor is closed here, so that it is found.
    head = f"{document.text[start:offset]} */"
    return any(end > offset - start for _, end in comments_between(head, 0, len(head)))


def _in_string(
    project: Project, values: ValueLookup, chunk: Chunk, string: Token, typed: Span
) -> Completion | None:
    literals = (n for n in nodes_around(repaired(chunk), string.start) if n.start == string.start)
    literal = next((node for node in literals if isinstance(node, tree.Constant)), None)
    if literal is None or not _is_color(literal):
        wanted = wanted_at(project, values, literal) if literal else None
        words = [Suggestion(word, "word", Rank.ARGUMENT) for word in wanted.words] if wanted else []
        return Completion(typed, words) if words else None
    suggestions = [
        Suggestion(name, "color", Rank.BUILTIN, f"#{bytes(channels).hex()}")
        for name, channels in NAMED_COLORS.items()
    ]
    return Completion(typed, suggestions)


def _is_color(literal: tree.Constant) -> bool:
    """Whether it is given to `color`, or to anything that has the word in its name."""
    for node in ancestors_of(literal):
        if isinstance(node, tree.Assignment | tree.Parameter):
            return bool(_COLOR_HINT.search(node.target.name))
        if isinstance(node, tree.Argument) and node.label and node.label.name != "c":
            return bool(_COLOR_HINT.search(node.label.name))
        if isinstance(node, tree.Call | tree.ModuleCall):
            return bool(_COLOR_HINT.search(node.callee.text))
    return False


def _suggestions(
    project: Project, values: ValueLookup, around: list[Mention | tree.Member], cursor: int
) -> list[Suggestion]:
    for member in around:
        if isinstance(member, tree.Member) and cursor > member.container.end:
            return [Suggestion(axis, "variable", Rank.LOCAL) for axis in "xyz"]
    typed = next((node for node in around if isinstance(node, Mention)), None)
    if typed is None:
        return []
    is_called = _OPENING.match(typed.chunk.text, typed.end) is not None
    suggester = NameSuggester(project, values, typed, is_called)
    parent = parent_of(typed)
    if isinstance(parent, tree.ModuleCall):
        return _statements(suggester, parent, is_called)
    if is_label(typed):
        return _arguments(project, suggester, typed, ending="")
    if typed not in names_in(typed.chunk).references or _is_new_binding(typed):
        # A new name is the author's to choose.
        return suggester.specials() if typed.name[0] == "$" else []
    found = suggester.names(["variable", "function"])
    keywords = dict(_EXPRESSION_KEYWORDS)
    if project.program.settings.target.has(Target.V2021_01):
        keywords |= _FUNCTION_LITERAL
    if isinstance(parent, tree.List | tree.Generator):
        keywords |= _ELEMENT_KEYWORDS
    found += _keywords(keywords, is_called)
    if isinstance(parent, tree.Argument) and parent.label is None:
        return found + _arguments(project, suggester, typed, ending=" = ")
    wanted = wanted_at(project, values, typed)
    if wanted is None:
        return found
    words = [Suggestion(f'"{word}"', "word", Rank.ARGUMENT, fits=True) for word in wanted.words]
    return words + [each._replace(fits=wanted.takes(each.value)) for each in found]


def _is_new_binding(typed: Mention) -> bool:
    """Whether it starts an argument of `let` or `for`, and has no `=` yet."""
    argument = parent_of(typed)
    if not isinstance(argument, tree.Argument) or argument.label is not None:
        return False
    owner = parent_of(argument)
    if isinstance(owner, tree.ModuleCall):
        return owner.callee.name in BINDING_MODULES
    return not isinstance(owner, Invocation)


def _statements(
    suggester: NameSuggester, call: tree.ModuleCall, is_called: bool
) -> list[Suggestion]:
    found = suggester.names(["module"]) + _keywords(_CHILD_KEYWORDS, is_called)
    parent = parent_of(call)
    is_lone_child = isinstance(parent, tree.Modified) or (
        isinstance(parent, tree.Block) and parent.start == call.start
    )
    if is_lone_child or is_called:
        return found
    # A statement may also give a new value to a library's setting or to a `$` variable.
    variables = [
        each if each.label[0] == "$" else each._replace(rank=Rank.UNLIKELY)
        for each in suggester.names(["variable"])
        if each.label[0] == "$" or each.rank is Rank.LIBRARY
    ]
    return found + variables + _keywords(_STATEMENT_KEYWORDS, is_called)


def _arguments(
    project: Project, suggester: NameSuggester, typed: Mention, ending: str
) -> list[Suggestion]:
    """The parameters that the call has not given yet."""
    call = call_labelled_by(typed)
    signature = signature_called_by(project, call) if isinstance(call, Invocation) else None
    if signature is None or signature.is_variadic or not isinstance(call, Invocation):
        return []
    # Most built-in functions go by position, whatever names they are given.
    if isinstance(call, tree.Call) and signature.location is None:
        inputs = [each for each in signature.inputs if not each.is_positional]
    else:
        inputs = list(signature.inputs)
    others = [each for each in call.arguments if each is not parent_of(typed)]
    before = [each for each in others if each.label or each.start < typed.start]
    given = {*signature.bind(tree.labels_of(before), project.program.settings.target).places, HOLE}
    found = [
        Suggestion(
            f"{each.name}{ending}".strip(),
            "argument",
            Rank.ARGUMENT,
            each.label.partition(" = ")[2],
            each.name + ending,
            explain=partial(input_blocks, each),
        )
        for each in inputs
        if each.name not in given
    ]
    if isinstance(call, tree.ModuleCall):
        found += [
            each._replace(label=f"{each.label}{ending}".strip(), text=each.label + ending)
            for each in suggester.specials()
            if each.label in ("$fn", "$fa", "$fs") and each.label not in given
        ]
    return found


def _keywords(snippets: Mapping[str, str | None], is_called: bool) -> list[Suggestion]:
    return [
        Suggestion(
            word,
            "keyword",
            Rank.BUILTIN,
            snippet=None if is_called else snippet,
            value=_BOOLEANS.get(word),
        )
        for word, snippet in snippets.items()
    ]
