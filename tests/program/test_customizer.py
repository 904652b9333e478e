"""Parameters against the snapshot's exports, and presets against the real -p and -P."""

import json

import pytest

from scadlens.program.customizer.parameters import parameters_in
from scadlens.program.customizer.presets import read_preset
from scadlens.program.settings import Preset, SettingsError
from tests import recordings
from tests.support import echoes_of, program_of, write_files

ANSWERS = recordings.answers()


def exported(text, folder=None):
    program = program_of(text, folder)
    parameters = parameters_in(program.main, program.main_scope)
    return json.loads(json.dumps([each.exported() for each in parameters]))


@pytest.mark.parametrize("case", recordings.parameter_cases(), ids=lambda case: case.name)
def test_parameters_are_those_of_the_export(case):
    assert exported(case.source) == list(map(json.loads, ANSWERS["snapshot"][case.name]))


@pytest.mark.parametrize("target", recordings.TARGETS)
@pytest.mark.parametrize("case", recordings.preset_cases(), ids=lambda case: case.name)
def test_a_preset_gives_the_real_echoes(case, target, tmp_path):
    write_files(tmp_path, case.files)
    preset = read_preset(str(tmp_path / "main.json"), "s")
    # 2021.01 calls a wrong boolean an error, and runs on.
    real = [line for line in ANSWERS[target][case.name] if line != "ERROR"]
    assert echoes_of(case.source, target=target, preset=preset) == real


def test_windows_line_ends_change_nothing():
    text = "/* [Size] */\n// Width\nw = 3; // [1:5]\n"
    assert exported(text.replace("\n", "\r\n")) == exported(text) != []


def test_only_the_main_files_assignment_counts(tmp_path):
    write_files(tmp_path, {"lib.scad": "a = 1; b = 1; c = 1;"})
    assert [x["name"] for x in exported("a = 2;\ninclude <lib.scad>\nb = 2;", tmp_path)] == ["b"]


@pytest.mark.parametrize(("target", "echo"), [("snapshot", "2"), ("2021.01", "3")])
def test_whether_a_preset_wins_over_an_override(target, echo):
    settings = {"preset": Preset("s", (("a", "3"),)), "defines": ("a = 2",)}
    assert echoes_of("a = 1;\necho(a);", target=target, **settings) == [echo]


def test_a_presets_text_stays_text():
    preset = Preset("s", (("a", '"; assert(false); //\\'),))
    assert echoes_of('a = "";\necho(len(a));', preset=preset) == ["21"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"parameterSets": {', "not valid JSON"),
        ("[]", "no `parameterSets`"),
        ('{"parameterSets": {"smal": {}}}', "no preset `small`. Did you mean `smal`?"),
        ('{"parameterSets": {"small": 3}}', "not an object"),
    ],
)
def test_a_faulty_file_of_presets(tmp_path, content, cause):
    write_files(tmp_path, {"a.json": content})
    with pytest.raises(SettingsError) as raised:
        read_preset(str(tmp_path / "a.json"), "small")
    assert cause in str(raised.value)
