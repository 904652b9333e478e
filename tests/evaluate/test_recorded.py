"""scadlens gives what the real OpenSCADs gave. scripts/record.py wrote their answers down."""

import pytest

from scadlens.values.budget import Limits
from tests import recordings
from tests.support import echoes_of, write_files

ANSWERS = recordings.answers()
CASES = recordings.program_cases() + recordings.generated_cases()
PROGRAMS = [(case, target) for case in CASES for target in case.targets]


@pytest.mark.parametrize(
    ("case", "target"), PROGRAMS, ids=[f"{target}: {case.name}" for case, target in PROGRAMS]
)
def test_program(case, target, detail, tmp_path, monkeypatch):
    # OpenSCAD's own million turns would take the interpreter alone many seconds.
    monkeypatch.setattr("scadlens.evaluate.calls.MOST_TURNS", 21_000)
    write_files(tmp_path, case.files)
    assert echoes_of(case.source, tmp_path, target, detail) == ANSWERS[target][case.name]


@pytest.mark.parametrize("target", recordings.TARGETS)
def test_expressions(target, detail):
    names = [case.name for case in recordings.all_expression_cases() if target in case.targets]
    # Each is a function's body, since only functions and loops get compiled.
    source = "".join(f"function f{n}() = {text}; echo(f{n}());\n" for n, text in enumerate(names))
    echoes = echoes_of(source, None, target, detail, limits=Limits(steps=10**8))
    ours = dict(zip(names, echoes, strict=True))
    assert ours == {name: ANSWERS[target][name][0] for name in names}
