"""Semantic tokens, whole or as the difference from the last answer."""

from __future__ import annotations

from itertools import count
from typing import NamedTuple
from weakref import WeakKeyDictionary

from lsprotocol import types

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.features.semantic_tokens import Run, token_runs
from scadlens.lsp.handlers.conversions import Json
from scadlens.lsp.open_file import OpenFile
from scadlens.lsp.server import Server
from scadlens.syntax.lines import LineIndex

# Themes colour a class unlike a function, and so a module is told from a function at a glance.
_TYPES = {
    "variable": "variable",
    "parameter": "parameter",
    "function": "function",
    "module": "class",
}
_MODIFIERS = ["declaration", "defaultLibrary"]
_LEGEND = types.SemanticTokensLegend([*_TYPES.values()], _MODIFIERS)


class _Encoded(NamedTuple):
    """A run's numbers, but for the place of its first token, which depends on what is before."""

    numbers: list[int]
    first: int  # the offsets in the chunk of the first token and of the last
    last: int


class _Encoder:
    def __init__(self, server: Server) -> None:
        self._server = server
        self._encoded: WeakKeyDictionary[Run, _Encoded | None] = WeakKeyDictionary()

    def pieces(self, analysis: FileAnalysis) -> list[list[int]]:
        """The answer's numbers in pieces, most of which are the same objects as the last time."""
        found: list[list[int]] = []
        positions, previous = self._server.client.positions, types.Position(0, 0)
        for base, run in token_runs(analysis.resolver):
            if run not in self._encoded:
                self._encoded[run] = self._encode(run)
            if encoded := self._encoded[run]:
                first = positions.position(analysis.document, base + encoded.first)
                margin = previous.character * (first.line == previous.line)
                found += [[first.line - previous.line, first.character - margin], encoded.numbers]
                previous = positions.position(analysis.document, base + encoded.last)
        return found

    def _encode(self, run: Run) -> _Encoded | None:
        kinds = self._known("token_types", [*_TYPES.values()])
        modifiers = self._known("token_modifiers", _MODIFIERS)
        tokens = [token for token in run.tokens if _TYPES[token.kind] in kinds]
        if not tokens:
            return None
        lines, width = LineIndex(run.text), self._server.client.positions.width
        mask = sum(1 << index for index in modifiers.values())
        numbers: list[int] = []
        last_line, last_start = 0, 0
        for start, end, kind, is_declaration, is_builtin in tokens:
            line = lines.line_of(start)
            gap = width(run.text[max(last_start, lines.start(line)) : start])
            flags = (is_declaration + 2 * is_builtin) & mask
            numbers += [line - last_line, gap, end - start, kinds[_TYPES[kind]], flags]
            last_line, last_start = line, start
        return _Encoded(numbers[2:], tokens[0].start, tokens[-1].start)

    def _known(self, capability: str, legend: list[str]) -> dict[str, int]:
        listed = self._server.client.capability(f"text_document.semantic_tokens.{capability}")
        return {name: i for i, name in enumerate(legend) if listed is None or name in listed}


def register(server: Server) -> None:
    encoder, serials = _Encoder(server), count()
    answers: WeakKeyDictionary[OpenFile, tuple[str, list[list[int]]]] = WeakKeyDictionary()

    def answer(uri: str, previous_id: str | None) -> Json | None:
        file, analysis = server.session.file(uri), server.session.analysis(uri)
        if file is None or analysis is None:
            return None
        known_id, known = answers.get(file, ("", []))
        result_id, pieces = answers[file] = str(next(serials)), encoder.pieces(analysis)
        if previous_id != known_id:
            return {"resultId": result_id, "data": _joined(pieces)}
        return {"resultId": result_id, "edits": _difference(known, pieces)}

    @server.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, _LEGEND)
    def whole(params: types.SemanticTokensParams) -> Json | None:
        return answer(params.text_document.uri, None)

    @server.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL_DELTA, _LEGEND)
    def changed(params: types.SemanticTokensDeltaParams) -> Json | None:
        return answer(params.text_document.uri, params.previous_result_id)


def _difference(old: list[list[int]], new: list[list[int]]) -> list[Json]:
    head = _alike_at_start(old, new)
    tail = _alike_at_start(old[head:][::-1], new[head:][::-1])
    removed, added = (_joined(pieces[head : len(pieces) - tail]) for pieces in (old, new))
    start = sum(map(len, old[:head]))
    return [{"start": start, "deleteCount": len(removed), "data": added}] * (removed != added)


def _alike_at_start(old: list[list[int]], new: list[list[int]]) -> int:
    differing = (i for i, pair in enumerate(zip(old, new, strict=False)) if pair[0] != pair[1])
    return next(differing, min(len(old), len(new)))


def _joined(pieces: list[list[int]]) -> list[int]:
    numbers: list[int] = []
    for piece in pieces:
        numbers += piece
    return numbers
