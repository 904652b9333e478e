"""Prints findings for people, for programs, and for GitHub."""

from __future__ import annotations

import json
import os
import unicodedata
from collections.abc import Sequence
from typing import TextIO

from scadlens.cli.entries import Entry
from scadlens.cli.terminal import harmless
from scadlens.program.settings import folder_holding

_COLOURS = {"error": "1;31", "warning": "1;33", "info": "1;34", "hint": "1;36", "": "2"}
_GITHUB_LEVELS = {"error": "error", "warning": "warning"}
_IN_MESSAGE, _IN_PROPERTY = "%\r\n", "%\r\n:,"  # what GitHub wants escaped


def print_text(entries: Sequence[Entry], stream: TextIO) -> None:
    is_coloured = (
        stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    )

    def painted(text: str, severity: str = "") -> str:
        return f"\x1b[{_COLOURS[severity]}m{text}\x1b[0m" if is_coloured else text

    for fields, excerpt, *_ in entries:
        severity = fields["severity"]
        label = painted(f"{severity}[{fields['code']}]", severity)
        lines = [f"{_where(fields)}: {label}: {harmless(fields['message'])}"]
        if excerpt is not None:
            before, inside, after = map(harmless, excerpt)
            number = f"{fields['line']:>5}"
            carets = painted("^" * max(_width(inside), 1), severity)
            lines.append(f"{painted(f'{number} |')} {before}{inside}{after}")
            lines.append(f"{painted(' ' * len(number) + ' |')} {' ' * _width(before)}{carets}")
        notes = [f"{_where(note)}: {note['message']}" for note in fields["related"]]
        if fix := fields["fix"]:
            notes.append(f"{'fix' if fix['safe'] else 'unsafe fix'}: {fix['title']}")
        lines += [painted(f"      = {harmless(note)}") for note in notes]
        print(*lines, "", sep="\n", file=stream)


def _where(fields: dict[str, object]) -> str:
    return harmless(f"{fields['path']}:{fields['line']}:{fields['column']}")


def _width(text: str) -> int:
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1
        for c in text
    )


def print_json(entries: Sequence[Entry], stream: TextIO) -> None:
    print(json.dumps([entry.fields for entry in entries], indent=2), file=stream)


def print_github(entries: Sequence[Entry], stream: TextIO) -> None:
    for fields, *_ in entries:
        properties = {
            "file": _in_repository(fields["path"]),
            "line": fields["line"],
            "endLine": fields["endLine"],
        }
        # GitHub takes columns only for an annotation within one line.
        if fields["line"] == fields["endLine"]:
            properties |= {"col": fields["column"], "endColumn": fields["endColumn"]}
        properties["title"] = f"scadlens {fields['code']}"
        listed = ",".join(
            f"{key}={_escaped(str(value), _IN_PROPERTY)}" for key, value in properties.items()
        )
        level = _GITHUB_LEVELS.get(fields["severity"], "notice")
        print(f"::{level} {listed}::{_escaped(fields['message'], _IN_MESSAGE)}", file=stream)


def _in_repository(path: str) -> str:
    """GitHub counts from the top of the checkout, wherever the command runs."""
    whole = os.path.abspath(path)
    top = folder_holding(".git", os.path.dirname(whole)) or os.environ.get("GITHUB_WORKSPACE")
    is_inside = top and whole.startswith(os.path.join(top, ""))
    return (os.path.relpath(whole, top) if is_inside else path).replace(os.sep, "/")


def _escaped(text: str, special: str) -> str:
    return harmless(text.translate({ord(c): f"%{ord(c):02X}" for c in special}))


FORMATS = {"text": print_text, "json": print_json, "github": print_github}
