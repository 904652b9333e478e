"""`check --sweep`, `parameters`, presets and overrides on the command line."""

import json

import pytest

from scadlens.rules.sweep import sweep
from tests.support import write_files

MODEL = """\
/* [Size] */
// Inner width
width = 60; // [10:120]
wall = 6; // [1:40]
shift = [1, 1]; // [0:2]
style = "round"; // [round, hex:Six sides]
lid = false;
cube([width - 2 * wall, 10, 10]);
if (style == "hex") circle(1);
assert(!lid, "No lid yet");
assert(shift.y > 0);
steps = $preview ? 8 : "many";
echo(width, steps * 2, 1 + "always");
"""
PRESETS = '{"parameterSets": {"Wide": {"width": "99", "wall": "thick", "gone": "1"}}}'


@pytest.fixture(autouse=True)
def files(tmp_path):
    write_files(tmp_path, {"box.scad": MODEL, "box.json": PRESETS})


def swept(scadlens, *words):
    _, out, _ = scadlens("check", "--sweep", "--format=json", *words, "box.scad")
    return [(x["line"], x["message"].partition(": ")[0]) for x in json.loads(out)]


@pytest.mark.parametrize("seconds_worth_sharing", [1e9, 0])
def test_each_new_fault_once_with_its_first_setting(scadlens, monkeypatch, seconds_worth_sharing):
    monkeypatch.setattr(sweep, "_SECONDS_WORTH_SHARING", seconds_worth_sharing)
    monkeypatch.setattr(sweep, "core_count", lambda: 2)
    usual, *new = swept(scadlens)
    assert usual[0] == 13
    assert new == [
        (8, "With `width = 10` (and 1 other setting)"),
        (9, 'With `style = "hex"`'),
        (10, "With `lid = true`"),
        (11, "With `shift = [1, 0]`"),
        (13, "In an export, where `$preview = false`"),
    ]


def test_a_sweep_leaves_an_overridden_parameter_alone(scadlens):
    assert (8, "With `wall = 40`") in swept(scadlens, "-D", "width=50")


def test_a_sweep_starts_from_the_preset(scadlens):
    assert (8, "With `width = 10`") in swept(scadlens, "-p", "box.json", "-P", "Wide")


def test_a_preset_with_a_wrong_value(scadlens):
    code, out, err = scadlens("run", "-p", "box.json", "-P", "Wide", "box.scad")
    assert (code, out) == (0, "ECHO: 99, 16, undef\n")
    assert 'gives `wall` the value "thick", and that must be a number' in err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["-p", "box.json"], "go together"),
        (["-p", "gone.json", "-P", "Wide"], "gone.json: cannot be read"),
        (["-p", "box.json", "-P", "Narrow"], "no preset `Narrow`. It has `Wide`."),
    ],
)
def test_a_preset_that_cannot_be_had(scadlens, words, cause):
    code, _, err = scadlens("check", *words, "box.scad")
    assert code == 2
    assert cause in err


def test_overrides_in_the_project_file_yield_to_flags(scadlens, tmp_path):
    toml = '[overrides]\nwidth = 20\nstyle = "a\\"b"\nshift = [3, 4]\n"$preview" = false\n'
    write_files(tmp_path, {"scadlens.toml": toml})
    words = ["eval", "--file", "box.scad", "-D", "width=30", "[width, style, shift, steps]"]
    assert scadlens(*words)[1] == '[30, "a"b", [3, 4], "many"]\n'


@pytest.mark.parametrize("line", ['"a b" = 1', "a = 1979-05-27", "a = nan", '"$preview" = 0'])
def test_a_wrong_override(scadlens, tmp_path, line):
    write_files(tmp_path, {"scadlens.toml": f"[overrides]\n{line}\n"})
    code, _, err = scadlens("run", "box.scad")
    assert code == 2
    assert "overrides" in err


def test_parameters_as_text(scadlens):
    assert scadlens("parameters", "-D", "lid=true", "box.scad")[1].splitlines() == [
        "[Size]",
        "  width = 60  (10 to 120)  Inner width",
        "  wall = 6  (1 to 40)",
        "  shift = [1, 1]  (0 to 2)",
        '  style = "round"  (one of round, hex: Six sides)',
    ]


def test_parameters_as_json(scadlens):
    first = json.loads(scadlens("parameters", "--format=json", "box.scad")[1])["parameters"][0]
    assert (first["name"], first["group"], first["max"]) == ("width", "Size", 120)
