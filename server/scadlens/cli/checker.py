"""Checks, and perhaps fixes, one file."""

from __future__ import annotations

import os
import traceback
from collections.abc import Sequence
from typing import NamedTuple

from scadlens.cli.entries import Entry, entry_for, shown_path
from scadlens.cli.terminal import harmless
from scadlens.cli.writing import diff_between, replace_file
from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.evaluation import Options
from scadlens.evaluate.fallback import read_model
from scadlens.program.codes import DEFAULT_SEVERITY
from scadlens.program.encoding import Decoded, decode, read_text
from scadlens.program.files import Files
from scadlens.program.program import Location, Program
from scadlens.program.search_path import canonical, library_folders
from scadlens.program.settings import FILE_NAME, Choices, Settings, folder_holding, settings_for
from scadlens.program.severity import Severity
from scadlens.program.workspace import Workspace
from scadlens.rules.engine import edits_fixing, findings_in
from scadlens.rules.finding import Finding, graded
from scadlens.syntax.document import Document, Span, apply_edits

# One fix can bring another to light, as the second of two `**` in a statement.
_MOST_FIX_PASSES = 50
_FRAMES_SHOWN = 4


class Request(NamedTuple):
    """The options of one `check`."""

    choices: Choices
    select: tuple[str, ...]
    ignore: tuple[str, ...]
    fix: bool
    diff: bool
    unsafe_fixes: bool
    sweep: bool = False


class Job(NamedTuple):
    """One file to check."""

    path: str
    root: str  # the folder tree whose files may define the names that this one lacks
    piped: bytes | None = None


class Outcome(NamedTuple):
    """What checking one file came to. It is sent between processes."""

    entries: list[Entry]
    diff: str = ""
    fixed: bytes | None = None  # the new content, if there is any
    fault: str = ""  # why the check is not complete, if that is scadlens's own doing
    notices: Sequence[str] = ()


class Checker:
    """Keeps libraries and workspaces from one file to the next."""

    def __init__(self, request: Request) -> None:
        self._request = request
        self._files = Files()
        self._workspaces: dict[str, Workspace] = {}

    def check(self, job: Job) -> Outcome:
        """A fault in the analysis of one file must not cost the others their findings."""
        try:
            return self._check(job)
        except Exception:
            return Outcome([], fault=traceback.format_exc(limit=-_FRAMES_SHOWN))

    def _check(self, job: Job) -> Outcome:
        try:
            source = read_text(job.path) if job.piped is None else decode(job.piped)
        except OSError as error:
            return _failure(job.path, "This cannot be read", error)
        settings = self._settings(job.path)
        if job.path.lower().endswith(".yasl"):
            findings = _yasl_findings(job.path, source.text, settings)
            return Outcome([entry_for(finding) for finding in findings])
        try:
            return self._check_openscad(job, source, settings)
        finally:
            self._files.close(job.path)
            self._files.save_cache()

    def _settings(self, path: str) -> Settings:
        """With the codes that are not asked for turned off."""
        request = self._request
        settings = settings_for(os.path.dirname(path), request.choices)

        def grade(code: str, severity: Severity | None) -> Severity | None:
            if code in request.ignore:
                return None
            if request.select:
                return (severity or DEFAULT_SEVERITY[code]) if code in request.select else None
            return None if severity is Severity.HINT else severity

        graded = {code: grade(code, severity) for code, severity in settings.severities.items()}
        return settings._replace(severities=graded)

    def _check_openscad(self, job: Job, source: Decoded, settings: Settings) -> Outcome:
        request = self._request
        document = self._files.open(job.path, source.text)
        analysis = self._analysis(job, document, source, settings)
        findings = findings_in(analysis)
        for _ in range(_MOST_FIX_PASSES if request.fix or request.diff else 0):
            fixed = self._files.open(job.path, self._fixed(document, findings).text)
            if fixed is document:
                break
            document, analysis = fixed, self._analysis(job, fixed, source, settings)
            findings = findings_in(analysis)
        if request.sweep:
            findings += _swept(analysis, findings)
        outcome = Outcome([*map(entry_for, findings)], notices=analysis.program.preset_problems)
        if document.text == source.text:
            return outcome
        if request.diff:
            return outcome._replace(
                diff=diff_between(shown_path(job.path), source.text, document.text, source.encoding)
            )
        content = source.encoding.encode(document.text)
        if job.piped is None:
            try:
                replace_file(job.path, source, content)
            except OSError as error:
                return _failure(job.path, "The fixes cannot be written", error)
        return outcome._replace(fixed=content)

    def _fixed(self, document: Document, findings: list[Finding]) -> Document:
        """With the fixes that add no syntax error. A batch that adds one is tried in halves."""
        unsafe, errors = self._request.unsafe_fixes, _error_count(document)
        best, accepted = document, list[Finding]()
        batches = [[finding for finding in findings if edits_fixing([finding], unsafe)]]
        while batches:
            batch = batches.pop()
            text = apply_edits(document.text, edits_fixing(accepted + batch, unsafe))
            trial = Document.parse(document.path, text, best)
            if _error_count(trial) <= errors:
                best, accepted = trial, accepted + batch
            elif half := len(batch) // 2:
                batches += [batch[half:], batch[:half]]
        return best

    def _analysis(
        self, job: Job, document: Document, source: Decoded, settings: Settings
    ) -> FileAnalysis:
        root = _project_around(job.root, settings)
        workspace = self._workspaces.setdefault(root, Workspace([root], self._files))
        program = Program(document, self._files, settings)
        shelf = Workspace(program.library_folders, self._files, are_libraries=True)
        libraries = self._workspaces.setdefault(os.pathsep.join(["", *shelf.folders]), shelf)
        evaluation, need, _ = read_model(program, Options())
        hints = self._request.select
        return FileAnalysis(evaluation, workspace, source.encoding, need, libraries, hints=hints)


def _swept(analysis: FileAnalysis, known: list[Finding]) -> list[Finding]:
    from tqdm import tqdm

    from scadlens.rules.sweep.sweep import sweep

    name = harmless(os.path.basename(analysis.document.path))
    with tqdm(desc=name, unit="setting", leave=False, disable=None, delay=0.5) as bar:

        def show(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        return sweep(analysis.program, known, show).findings


def _project_around(folder: str, settings: Settings) -> str:
    """The installed library, configured project or repository that a folder is a part of."""
    for libraries in library_folders(settings.library_paths):
        prefix = os.path.join(canonical(libraries), "")
        if folder.startswith(prefix):
            return prefix + folder.removeprefix(prefix).split(os.sep)[0]
    return folder_holding(FILE_NAME, folder) or folder_holding(".git", folder) or folder


def _yasl_findings(path: str, text: str, settings: Settings) -> list[Finding]:
    from scadlens import yasl

    return graded(Document(path, text, [], []), yasl.analyse(text).findings, settings)


def _failure(path: str, what: str, error: OSError) -> Outcome:
    message = f"{what}: {str(error.strerror).lower()}."
    place = Location(Document(path, "", [], []), Span(0, 0))
    return Outcome(
        [entry_for(Finding(place, message, code="missing-file", severity=Severity.ERROR))]
    )


def _error_count(document: Document) -> int:
    return sum(len(chunk.parsed.errors) for chunk in document.chunks_with_problems)
