"""Files that cannot be found, or that OpenSCAD would misread."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.records import Record
from scadlens.program import includes
from scadlens.program.encoding import Encoding
from scadlens.program.files import NOT_FOUND, Missing
from scadlens.program.host import as_local
from scadlens.program.program import Location
from scadlens.program.releases import reads
from scadlens.program.scope_table import is_font
from scadlens.program.severity import Severity
from scadlens.program.spelling import nearest
from scadlens.rules.causes.shapes import collect_per_record, is_written_in, shape_finding, shapes_of
from scadlens.rules.finding import Finding, Fix, rule
from scadlens.rules.messages import elsewhere
from scadlens.shapes.shape import Shape
from scadlens.syntax import tree
from scadlens.syntax.document import Document, Span, has_stray_bytes
from scadlens.syntax.problems import Feature
from scadlens.syntax.tokens import COMMENT, STRING
from scadlens.values.printing import source_text
from scadlens.values.target import Target
from scadlens.values.text import one_line

_Link = tree.FileLink | tree.Splice


@rule("missing-file", Severity.WARNING)
def missing_file(analysis: FileAnalysis) -> Iterator[Finding]:
    """An `include` or `use` names a file that cannot be found or read, or so does an `import` or a
    `surface` that runs.

    Names that a missing `include` might define are unknown, and are not reported.

    Bad:
        include <no-such-library.scad>
    Good:
        cube(1);
    """
    program = analysis.program
    links: list[_Link] = [
        x for x in analysis.nodes(tree.FileLink) if not is_font(x.keyword, x.path)
    ]
    for link in links + analysis.nodes(tree.Splice):
        missing = program.follow(link)
        if isinstance(missing, Missing) and not missing.is_too_large:
            yield _own_link(analysis, link, missing)
    tables = [program.main_scope, *map(program.file_scope, program.main_scope.uses)]
    for link, missing, _ in (entry for table in tables for entry in table.missing):
        if not analysis.is_own(link) and not missing.is_too_large:
            yield elsewhere(analysis, analysis.place(link), _why_missing(link, missing))
    yield from _missing_data(analysis)


def _missing_data(analysis: FileAnalysis) -> Iterator[Finding]:
    folder = os.path.dirname(analysis.document.path)
    for shape, name in dict(collect_per_record(analysis, _data_files)).values() if folder else ():
        if analysis.program.links.has_file(os.path.join(folder, as_local(name))):
            continue
        message, fixes = f"`{one_line(name, 80)}` is not found, so this makes nothing.", []
        if guess := _nearest_path(analysis, [folder], name, os.path.splitext(name)[1]):
            message += f" Did you mean `{guess}`?"
            written = [x.value for x in shape.statement.arguments if x.value.text == f'"{name}"']
            fixes = [Fix.changing(analysis.span(x), source_text(guess) or "") for x in written]
        yield shape_finding(analysis, shape, shape.statement, message, *fixes)


def _data_files(record: Record) -> list[tuple[tuple[tree.Node, str], tuple[Shape, str]]]:
    found = []
    for shape, *_ in shapes_of(
        record, "import", "surface", "import_stl", "import_dxf", "import_off"
    ):
        name = shape.arguments.get("file", shape.arguments.get("filename"))
        if type(name) is str and name and is_written_in(record.main, shape):
            found.append(((shape.statement, name), (shape, name)))
    return found


def _why_missing(link: _Link, missing: Missing) -> str:
    if not link.path.strip():
        return "This names no file. Write its path between the `<` and the `>`."
    if missing != NOT_FOUND:
        return f"`{link.path}` cannot be read: {missing.reason}."
    return f"`{link.path}` is not found. Check the name, or add its folder to `library-paths`."


def _own_link(analysis: FileAnalysis, link: _Link, missing: Missing) -> Finding:
    place = analysis.place(link)
    guess = None
    if missing == NOT_FOUND:
        folders = [os.path.dirname(analysis.document.path), *analysis.program.library_folders]
        guess = _moved_path(analysis, link.path)
        guess = guess or _nearest_path(analysis, folders, link.path, ".scad")
    if guess is None:
        return Finding(place, _why_missing(link, missing))
    span = Span(place.span.end - 1 - len(link.path), place.span.end - 1)
    fix = Fix.changing(span, guess)
    return Finding(place, f"`{link.path}` is not found. Did you mean `{guess}`?", fixes=(fix,))


def _moved_path(analysis: FileAnalysis, path: str) -> str | None:
    """A file of that name in another folder of the workspace or the libraries."""
    ending = "/" + re.sub(r"^(\.*/)+", "", path.strip().replace("\\", "/")).lower()
    places = filter(None, (analysis.workspace, analysis.libraries))
    known = {x: x.replace(os.sep, "/").lower() for place in places for x in place.paths()}
    for wanted in (ending, ending[ending.rindex("/") :]):
        paths = [path for path, spelling in known.items() if spelling.endswith(wanted)]
        if sources := includes.ranked(paths, analysis.program):
            return sources[0].name
    return None


def _nearest_path(
    analysis: FileAnalysis, folders: Sequence[str], path: str, extension: str
) -> str | None:
    inside, name = os.path.split(path.strip())
    searched = (os.path.join(folder, as_local(inside)) for folder in folders)
    for folder in filter(analysis.program.links.may_touch, searched):
        try:
            names = [each for each in os.listdir(folder) if ">" not in each]
        except (OSError, ValueError):
            continue
        names = sorted(each for each in names if each.lower().endswith(extension.lower()))
        by_stem = {os.path.splitext(each)[0]: each for each in names}
        stem = os.path.splitext(name)[0]
        if guess := by_stem.get(stem if stem in by_stem else nearest(stem, by_stem) or ""):
            return f"{inside}/{guess}" if inside else guess
    return None


@rule("file-encoding", Severity.WARNING)
def file_encoding(analysis: FileAnalysis) -> Iterator[Finding]:
    """OpenSCAD would misread this file as it is saved. It takes UTF-8 without a byte-order mark.

    scadlens reads the file as it was meant. A legacy code page is reported only where it matters,
    which is in a string. The newest snapshots take the mark, so it is not reported for that target.

    Encoding: windows-1252

    Bad:
        text("Größe");
    Good:
        text("Gr\\u00f6\\u00dfe");
    """
    documents = [(analysis.document, analysis.encoding)]
    documents += [
        (each, analysis.program.files.encoding_of(each.path)) for each in analysis.other_documents
    ]
    for document, encoding in documents:
        if fault := _misreading(document, encoding, analysis.target):
            span, message = fault
            place = Location(document, span)
            yield elsewhere(analysis, place, message)


def _misreading(document: Document, encoding: Encoding, target: Target) -> tuple[Span, str] | None:
    text, first = document.text, Span(0, min(1, len(document.text)))
    if encoding.codec.startswith(("utf-16", "utf-32")):
        name = encoding.codec[:6].upper()
        return first, f"OpenSCAD cannot read a file saved as {name}. Save it as UTF-8."
    if encoding.mark and not reads(target, Feature.BYTE_ORDER_MARK):
        return first, "OpenSCAD stops at this file's byte-order mark. Save it as UTF-8 without one."
    if "\n" not in text and "\r" in text and "//" in text:
        message = (
            "OpenSCAD does not end a `//` comment at this file's CR line ends. Use LF or CRLF."
        )
        return first, message
    is_utf8 = encoding.codec == "utf-8"
    if document.has_stray_bytes if is_utf8 else not text.isascii():
        for found in re.finditer(f"{COMMENT}|({STRING})", text):
            if found[1] and (has_stray_bytes(found[1]) if is_utf8 else not found[1].isascii()):
                message = "OpenSCAD garbles the accents and symbols here. Save the file as UTF-8."
                return Span(*found.span()), message
    return None
