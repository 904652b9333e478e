"""The packaged extension, in a real VS Code that has no other scadlens to fall back on."""

import json
import os
import re
import sys
import time
from collections.abc import Callable
from pathlib import Path

import pytest
from playwright.sync_api import expect
from vscode_driver import start_vscode

MODEL = """\
a = 6;
width = 30 + 2 * a;
area = pow(a + 1, 2);
wrong = [1, 2, 3] * [4, 5];
cube([width, area, 1]);
"""


def wait_until(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def write_script(file: Path, body: str) -> str:
    file.write_text(f"#!/bin/sh\n{body}\n")
    file.chmod(0o755)
    return str(file)


def write_workspace_settings(folder: Path, settings: dict[str, object]) -> None:
    (folder / ".vscode").mkdir(exist_ok=True)
    (folder / ".vscode" / "settings.json").write_text(json.dumps(settings))


class TestTrustedWorkspace:
    """These share one window, since starting it is most of the cost. Each has a file of its own."""

    @pytest.fixture(scope="class")
    @classmethod
    def folder(cls, tmp_path_factory):
        folder = tmp_path_factory.mktemp("my models")
        write_workspace_settings(folder, {})
        return folder

    @pytest.fixture(scope="class")
    @classmethod
    def window(cls, folder):
        with start_vscode(folder, size=(1280, 1000)) as vscode:
            yield vscode

    @pytest.fixture
    def model(self, folder, request):
        model = folder / f"{request.node.name}.scad"
        model.write_text(MODEL)
        return model

    @pytest.fixture
    def vscode(self, window, folder, model):
        window.open(model.name)
        expect(window.status_item).to_contain_text("OpenSCAD 2021.01")
        yield window
        print(window.log())
        write_workspace_settings(folder, {})
        (folder / "scadlens.toml").unlink(missing_ok=True)

    def test_hover_shows_the_value(self, vscode):
        expect(vscode.hover(2, 12)).to_contain_text("42")

    def test_squiggle_follows_an_edit(self, vscode):
        expect(vscode.squiggles("warning")).to_have_count(1)
        expect(vscode.hover(4, 19)).to_contain_text("size-mismatch")
        vscode.place_cursor(4, 26)
        vscode.type(", 6")
        expect(vscode.squiggles("warning")).to_have_count(0)

    def test_inlay_hint_follows_its_setting(self, vscode, folder):
        hint = vscode.inlay_hints.filter(has_text="= 42")
        expect(hint).to_be_visible()
        write_workspace_settings(folder, {"scadlens.inlayHints.values": False})
        expect(hint).to_be_hidden()

    def test_quick_fix_replaces_pow(self, vscode):
        vscode.apply_quick_fix(3, 9, "Replace pow() with ^")
        expect(vscode.lines).to_contain_text("area = (a + 1) ^ 2")

    def test_evaluate_selection(self, vscode):
        vscode.select(2, 14, len("2 * a"))
        vscode.run_command("scadlens: Evaluate Selection")
        expect(vscode.notifications.filter(has_text=re.compile(r"\b12\b"))).to_be_visible()

    def test_status_item_changes_the_target(self, vscode):
        vscode.status_item.click()
        vscode.pick("snapshot")
        expect(vscode.status_item).to_contain_text("OpenSCAD snapshot")

    def test_status_item_follows_the_project_file(self, vscode, folder):
        (folder / "scadlens.toml").write_text('target = "2019.05"\n')
        expect(vscode.status_item).to_contain_text("OpenSCAD 2019.05")

    def test_restart(self, vscode):
        starts = vscode.log().count("Using Python")
        vscode.run_command("scadlens: Restart Server")
        wait_until(lambda: vscode.log().count("Using Python") > starts)
        expect(vscode.hover(2, 12)).to_contain_text("42")

    def test_open_in_openscad(self, vscode, folder, model, tmp_path):
        opened = tmp_path / "opened"
        program = write_script(tmp_path / "open scad", f'printf %s "$1" > "{opened}"')
        write_workspace_settings(
            folder, {"scadlens.openscadPath": program, "scadlens.target": "snapshot"}
        )
        # The target shows when the settings have been read.
        expect(vscode.status_item).to_contain_text("snapshot")
        vscode.run_command("scadlens: Open in OpenSCAD")
        wait_until(lambda: opened.exists() and opened.read_text() == str(model))

    def test_a_preset_and_a_sweep(self, vscode, folder):
        (folder / "tray.scad").write_text("width = 60; // [10:120]\ncube(width - 12);\n")
        (folder / "tray.json").write_text('{"parameterSets": {"Wide": {"width": "99"}}}')
        vscode.open("tray.scad")
        vscode.run_command("scadlens: Select Customizer Preset")
        vscode.pick("Wide")
        expect(vscode.status_item).to_contain_text("Wide")
        expect(vscode.hover(2, 2)).to_contain_text("87 × 87 × 87")
        vscode.run_command("scadlens: Sweep Customizer Settings")
        expect(vscode.squiggles("warning")).to_have_count(1)
        expect(vscode.hover(2, 2)).to_contain_text("width = 10")

    def test_echoes_are_listed_and_lead_to_their_line(self, vscode, folder):
        (folder / "talks.scad").write_text('cube(1);\n\nfor (i = [1, 2]) echo("turn", i * 21);\n')
        vscode.open("talks.scad")
        vscode.run_command("Echoes: Focus on Echoes View")
        vscode.page.locator(".panel .monaco-list-row", has_text='"turn", 42').click()
        expect(vscode.page.locator("[id='status.editor.selection']")).to_contain_text("Ln 3")
        vscode.press("Control+j")

    def test_a_long_value_opens_whole(self, vscode, folder):
        (folder / "long.scad").write_text("squares = [for (i = [1 : 300]) i * i];\n")
        vscode.open("long.scad")
        vscode.hover(1, 2).get_by_text("Show all").click()
        expect(vscode.page.locator(".editor-group-container.active")).to_contain_text("1, 4, 9")
        expect(vscode.page.locator(".tab.active.selected").last).to_contain_text("squares")
        vscode.press("Control+w")

    def test_enter_indents_a_child(self, vscode, model):
        vscode.place_cursor(6, 1)
        vscode.type("translate([1, 0, 0])\nsphere(1);\nsquare(1);")
        vscode.press("Control+s")
        wait_until(lambda: "square" in model.read_text())
        assert re.search(r"\n +sphere\(1\);\nsquare", model.read_text())

    def test_export_with_the_installed_openscad(self, vscode, folder):
        (folder / "plate.scad").write_text("side = 10; // [1:99]\nsquare(side);\n")
        (folder / "plate.json").write_text('{"parameterSets": {"-big one": {"side": "77"}}}')
        vscode.open("plate.scad")
        vscode.run_command("scadlens: Select Customizer Preset")
        vscode.pick("-big one")
        expect(vscode.status_item).to_contain_text("-big one")
        vscode.run_command("scadlens: Export with OpenSCAD")
        expect(vscode.page.locator(".quick-input-box input")).to_have_value(re.compile("plate.svg"))
        vscode.press("Enter")
        expect(vscode.notifications.filter(has_text="Exported plate")).to_be_visible()
        assert "77,-77" in (folder / "plate.svg").read_text()

    def test_yasl_is_served(self, vscode, folder):
        (folder / "sums.yasl").write_text("echo 85 // 2\n")
        vscode.open("sums.yasl")
        expect(vscode.hover(1, 10)).to_contain_text("42")
        expect(vscode.status_item).to_be_hidden()


def test_untrusted_workspace_runs_none_of_its_own_code(tmp_path):
    ran = tmp_path / "ran"
    (tmp_path / "model.scad").write_text(MODEL)
    for module in ["scadlens", "pygls", "json", "sitecustomize"]:
        (tmp_path / f"{module}.py").write_text(f"open({str(ran)!r}, 'w')")
    program = write_script(tmp_path / "python3", f': > "{ran}"')
    write_workspace_settings(
        tmp_path, {"scadlens.interpreter": program, "scadlens.openscadPath": program}
    )
    settings = {"scadlens.openscadPath": "./python3"}
    variables = {"PYTHONPATH": str(tmp_path), "PATH": f".:{os.environ['PATH']}"}

    with start_vscode(tmp_path, trusted=False, settings=settings, variables=variables) as vscode:
        vscode.open("model.scad")
        expect(vscode.hover(2, 12)).to_contain_text("42")
        vscode.run_command("scadlens: Open in OpenSCAD")
        expect(vscode.notifications.filter(has_text="does not name a program")).to_be_visible()

    assert not ran.exists()


def test_auto_follows_the_installed_openscad_and_the_model(tmp_path):
    (tmp_path / "model.scad").write_text(MODEL)
    (tmp_path / "newer.scad").write_text("cube(1,);\nsphere(2,);\n")
    old, new = (
        write_script(tmp_path / version, f"echo 'OpenSCAD version {version}' >&2")
        for version in ("2021.01", "2026.05.01")
    )
    write_workspace_settings(tmp_path, {"scadlens.openscadPath": old})

    with start_vscode(tmp_path) as vscode:
        vscode.open("model.scad")
        expect(vscode.status_item).to_have_text("OpenSCAD 2021.01 (installed)")
        vscode.open("newer.scad")
        expect(vscode.status_item).to_have_text("OpenSCAD snapshot (needed here)")
        expect(vscode.squiggles("error")).to_have_count(1)
        write_workspace_settings(tmp_path, {"scadlens.openscadPath": new})
        expect(vscode.status_item).to_have_text("OpenSCAD snapshot (installed)")
        expect(vscode.squiggles("error")).to_have_count(0)


def test_without_python_everything_works_on_the_bundled_one(tmp_path):
    (tmp_path / "sizes.scad").write_text("a = 6;\n")
    (tmp_path / "model.scad").write_text(MODEL.replace("a = 6;", "include <sizes.scad>"))
    write_workspace_settings(tmp_path, {})
    nowhere = {"PATH": str(tmp_path / "nothing"), "HOME": str(tmp_path / "nobody")}
    # The search also looks in a folder that a test cannot hide.
    settings = {"scadlens.runtime": "bundled"} if Path("/usr/local/bin/python3").exists() else {}

    with start_vscode(tmp_path, variables=nowhere, settings=settings) as vscode:
        vscode.open("model.scad")
        expect(vscode.status_item).to_contain_text("slower")
        expect(vscode.hover(2, 12)).to_contain_text("42")
        expect(vscode.squiggles("warning")).to_have_count(1)
        expect(vscode.inlay_hints.filter(has_text="= 42")).to_be_visible()
        vscode.apply_quick_fix(3, 9, "Replace pow() with ^")
        expect(vscode.lines).to_contain_text("area = (a + 1) ^ 2")

        chosen = {"scadlens.runtime": "python", "scadlens.interpreter": sys.executable}
        write_workspace_settings(tmp_path, chosen)
        wait_until(lambda: sys.executable in vscode.log())
        expect(vscode.status_item).not_to_contain_text("slower")
