"""Builds models from snippets. `<|>` in a snippet marks the cursor."""

import textwrap

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.evaluate.deep_thread import with_deep_stack
from scadlens.evaluate.evaluation import Evaluation, Options
from scadlens.evaluate.observer import Detail
from scadlens.program.files import Files
from scadlens.program.program import Program
from scadlens.program.settings import Settings
from scadlens.program.workspace import Workspace
from scadlens.values.target import Target

CURSOR = "<|>"


def cleaned(snippet):
    return textwrap.dedent(snippet).lstrip("\n")


def with_cursor(snippet):
    """The text without its cursor, and the cursor's offset."""
    text = cleaned(snippet)
    return text.replace(CURSOR, ""), text.index(CURSOR)


def write_files(folder, files):
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else cleaned(content).encode())


def program_of(text, folder=None, target="2021.01", **settings):
    """`text` as main.scad in `folder`, or without a folder as an untitled document."""
    files = Files()
    main = files.open(str(folder / "main.scad") if folder else "main.scad", text)
    return Program(main, files, Settings(Target(target), **settings))


def analysis_of(text, folder=None, target="2021.01", detail=Detail.VALUES, **settings):
    """As the editor sees it once the run has ended."""
    program = program_of(text, folder, target, **settings)
    evaluation = with_deep_stack(lambda: Evaluation(program, Options(detail)))
    return FileAnalysis(evaluation, Workspace([str(folder)] if folder else [], program.files))


def told(findings):
    """All that a user reads of each finding."""
    return [
        (
            each.code,
            each.location.span,
            each.message,
            [(x.location.span, x.message) for x in each.related],
        )
        for each in findings
    ]


def echoes_of(text, folder=None, target="2021.01", detail=Detail.FAILURES, **settings):
    """What OpenSCAD prints after each `ECHO: `, and then "ERROR" if it reports one."""
    program, lines = program_of(text, folder, target, **settings), []
    if program.refusal_of(program.main):
        return ["ERROR"]
    options = Options(detail, print_echo=lines.append, draws_random=True)
    evaluation = with_deep_stack(lambda: Evaluation(program, options))
    is_refused = any(map(program.own_refusal, program.documents))
    return lines + ["ERROR"] * (is_refused or any(record.stop for record in evaluation.runs))
