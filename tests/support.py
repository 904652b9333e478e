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
from scadlens.shapes.measure import form_of, measure, whole_model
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


def measured(text, target="2021.01", folder=None):
    shapes = analysis_of(text, folder, target).evaluation.shapes
    return measure(lambda: form_of(whole_model(shapes), Target(target)))


def box_fault(text, target, exported):
    """How the model's measurement contradicts the corners of its export, if it does."""
    found, theirs = measured(text, target), [float(each) for each in exported]
    box, half = found.box, len(theirs) // 2
    if box is None or not theirs:
        agrees = found.reason or (not theirs and not (box and box.is_exact))
    elif len(box.low) != half:
        agrees = False
    else:
        ours = [*box.low, *box.high]
        slack = [
            (b - a) * (1 if i < half else -1)
            for i, (a, b) in enumerate(zip(ours, theirs, strict=True))
        ]
        tolerance = 1e-4 * max(10, *map(abs, theirs))
        agrees = min(slack) > -tolerance and (max(slack) < tolerance or not box.is_exact)
    return None if agrees else f"scadlens gives {box}, and OpenSCAD {theirs}"
