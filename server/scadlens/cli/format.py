"""`scadlens format`."""

from __future__ import annotations

import argparse
import os
import sys

from scadlens.cli.discovery import expanded, files_under
from scadlens.cli.entries import shown_path
from scadlens.cli.terminal import harmless, tell, write_exactly
from scadlens.cli.writing import diff_between, replace_file
from scadlens.features.formatting import NotFormatted, format_edits
from scadlens.program.encoding import Decoded, decode, read_text
from scadlens.program.search_path import canonical
from scadlens.syntax.document import Document, apply_edits
from scadlens.values.text import counted

_INDENT = "  "


def execute(arguments: argparse.Namespace) -> int:
    only_looks = arguments.check or arguments.diff
    changed = failed = total = 0
    for path in _paths(arguments.paths or ["."]):
        total += 1
        try:
            changed += _format(path, arguments)
        except (OSError, NotFormatted) as error:
            reason = str(error.strerror).lower() if isinstance(error, OSError) else str(error)
            tell([f"{shown_path(path)} is left as it is: {reason}"])
            failed += 1
    verb = "would be formatted" if only_looks else "formatted"
    print(f"{changed:,} of {counted(total, 'file')} {verb}.", file=sys.stderr)
    return 2 if failed else int(only_looks and changed > 0)


def _paths(words: list[str]) -> list[str]:
    paths = []
    for word in expanded(words):
        if word != "-" and os.path.isdir(word):
            paths += [path for path in files_under(canonical(word)) if not _is_yasl(path)]
        else:
            paths.append(word if word == "-" else canonical(word))
    return list(dict.fromkeys(paths))


def _is_yasl(path: str) -> bool:
    return path.lower().endswith(".yasl")


def _format(path: str, arguments: argparse.Namespace) -> bool:
    """Whether there is something to change."""
    if _is_yasl(path):
        raise NotFormatted("only OpenSCAD can be formatted, not YASL")
    source = decode(sys.stdin.buffer.read()) if path == "-" else read_text(path)
    text = source.text
    try:
        text = _formatted(path, source)
    finally:
        # Whoever pipes a text through must get it back, formatted or not.
        if path == "-" and not (arguments.check or arguments.diff):
            write_exactly(source.encoding.encode(text))
    if text == source.text:
        return False
    if arguments.diff:
        write_exactly(diff_between(shown_path(path), source.text, text, source.encoding))
    elif arguments.check:
        print(harmless(shown_path(path)))
    elif path != "-":
        replace_file(path, source, source.encoding.encode(text))
    return True


def _formatted(path: str, source: Decoded) -> str:
    return apply_edits(source.text, format_edits(Document.parse(path, source.text), _INDENT))
