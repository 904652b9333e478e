"""Reads a definition's comment: plain prose, Doxygen's tags, or BOSL2's sections."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

_SECTION = re.compile(r"([A-Z][A-Za-z& ]*?)(?:\([^)]*\))?:\s*(.*)")
_SUBJECTS = {"Function", "Module", "Function&Module", "Constant"}
_ARGUMENT = re.compile(r"(?:[-*]\s+)?`?([\w$]+(?:\s*[/,]\s*[\w$]+)*)`?\s*(?:=|:|--?\s)\s*(.+)")
_PARAM_TAG = re.compile(r"[@\\]param(?:\[\w+\])?\s+(?:\{[^}]*\}\s*)?([\w$]+)\s*[-:=]?\s*(.*)")
_ARGUMENTS_HEADING = re.compile(r"(parameters|params|arguments|args|inputs?):?", re.IGNORECASE)
_EXAMPLES_HEADING = re.compile(r"[@\\]example|examples?\b[^:]*:", re.IGNORECASE)
_TAG = re.compile(r"[@\\]([a-z]+)\b\s*(.*)")
_PROSE_TAGS = ("brief", "details", "description", "summary")
_TITLES = {"return": "Returns", "returns": "Returns", "result": "Returns", "sa": "See"}
_RULE = re.compile(r"[-=*#/~_+]{4,}")
_CODE = re.compile(r"[\w$]+\s*(\(.*\)|=.*)\s*[;{]|[{}]|(include|use)\s*<.*>;?")
_MARKDOWN_LINK = re.compile(r"\[([^\[\]]+)\]\((?:[^()\s]|\(\))*\)")
_CROSS_REFERENCE = re.compile(r"\{\{(?:([^{}|]*)\|)?([^{}]*)\}\}")
_SENTENCE_END = re.compile(r"(?<=[^.\s]{2}[.!?])(?<!e\.g\.)(?<!i\.e\.)\s+(?=[A-Z`])")


class Doc(NamedTuple):
    summary: str = ""
    usage: Sequence[str] = ()
    arguments: Mapping[str, str] = {}
    notes: Sequence[tuple[str, str]] = ()  # each with its title


def read_comment(comment: str, kind: str, parameters: Collection[str] = ()) -> Doc:
    """`kind` is "function", "module" or "variable": one comment may serve two of them."""
    sections = _sections(comment)
    if any(title in _SUBJECTS for title, _, _ in sections):
        return _structured(sections, kind)
    return _plain(comment, parameters)


def first_sentence(text: str) -> str:
    return _SENTENCE_END.split(text, maxsplit=1)[0]


def _sections(comment: str) -> list[tuple[str, str, list[str]]]:
    """Each section's title, the rest of its first line, and the indented lines below."""
    found: list[tuple[str, str, list[str]]] = []
    for line in comment.splitlines():
        if heading := _SECTION.fullmatch(line.removeprefix(" ")):
            found.append((heading[1], heading[2], []))
        elif found:
            found[-1][2].append(line.strip())
    return found


def _structured(sections: list[tuple[str, str, list[str]]], kind: str) -> Doc:
    other_kind = "as module" if kind == "function" else "as function"
    texts: dict[str, str] = {}
    usage: list[str] = []
    arguments: dict[str, str] = {}
    for title, rest, lines in sections:
        if title == "Usage" and other_kind not in rest.lower().replace(" a ", " "):
            usage += filter(None, lines)
        elif title == "Arguments":
            for argument in filter(None, map(_ARGUMENT.fullmatch, lines)):
                arguments |= dict.fromkeys(_names(argument[1]), _unmarked(argument[2]))
        elif title in ("Synopsis", "Description", "Status"):
            texts.setdefault(title, _unmarked(" ".join([rest, *lines])))
    summary = texts.get("Synopsis") or first_sentence(texts.get("Description", ""))
    return Doc(f"{summary} {texts.get('Status', '')}".strip(), usage, arguments)


def _plain(comment: str, parameters: Collection[str]) -> Doc:
    prose: list[str] = []
    arguments: dict[str, str] = {}
    continued: list[str] = []  # the parameters that an indented line says more of
    notes: list[tuple[str, list[str]]] = []
    margin, current = 0, prose
    for raw in comment.splitlines():
        line, indent = _RULE.sub("", raw).strip(), len(raw) - len(raw.lstrip())
        argument = _PARAM_TAG.fullmatch(line) or _ARGUMENT.fullmatch(line)
        if _EXAMPLES_HEADING.match(line):
            break
        if argument and set(_names(argument[1])) <= set(parameters):
            continued, margin = _names(argument[1]), indent
            arguments |= dict.fromkeys(continued, argument[2])
        elif tag := _TAG.fullmatch(line):
            continued, current = [], prose if tag[1] in _PROSE_TAGS else []
            if tag[1] not in _PROSE_TAGS:
                notes.append((_TITLES.get(tag[1], tag[1].capitalize()), current))
            current.append(tag[2])
        elif continued and line and indent > margin:
            arguments |= {name: f"{arguments[name]} {line}" for name in continued}
        elif not (_ARGUMENTS_HEADING.fullmatch(line) or _CODE.fullmatch(line)):
            current = current if line and not continued else prose
            continued = []
            current.append(line)
    titled = [(f"{title}:", " ".join(filter(None, lines))) for title, lines in notes]
    return Doc(" ".join(filter(None, prose)), (), arguments, titled)


def _names(listed: str) -> list[str]:
    return re.split(r"\s*[/,]\s*", listed)


def _unmarked(text: str) -> str:
    """Without the links, which lead nowhere outside the library's own site."""
    text = _CROSS_REFERENCE.sub(lambda found: found[1] or f"`{found[2]}`", text)
    return " ".join(_MARKDOWN_LINK.sub(r"\1", text).replace("**", "").split())
