"""Builds a project around a snippet, whose `<|>` marks the cursor."""

import os

from scadlens.features.references.project import Project
from scadlens.program.workspace import Workspace
from tests.support import analysis_of, with_cursor, write_files


def analysis_at(folder, snippet, files=None, libraries=None, **settings):
    """The snippet is main.scad of a workspace. `libraries` are installed outside that."""
    text, offset = with_cursor(snippet)
    write_files(folder / "work", {"main.scad": text, **(files or {})})
    write_files(folder / "libraries", libraries or {})
    paths = (str(folder / "libraries"),)
    return analysis_of(text, folder / "work", library_paths=paths, **settings), offset


def project_of(model, folder, **options):
    workspace = Workspace([str(folder / "work")], model.program.files)
    workspace.refresh()
    return Project(model.resolver, workspace, **options)


def project_at(folder, snippet, files=None, libraries=None, **settings):
    model, offset = analysis_at(folder, snippet, files, libraries, **settings)
    return project_of(model, folder), offset


def place(location):
    """As in "main.scad:2:5", counted from 1."""
    line, column = location.document.lines.position(location.span.start)
    return f"{os.path.basename(location.document.path)}:{line + 1}:{column + 1}"
