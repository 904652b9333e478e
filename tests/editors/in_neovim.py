"""The installed server, in a headless Neovim."""

import json
import os
import subprocess
from pathlib import Path

INSTALLED = Path(os.environ["SCADLENS_EDITORS_BUILD"], "installed", "bin")
PROBE = Path(__file__).with_name("neovim_probe.lua")


def test_hover_and_diagnostic(tmp_path):
    (tmp_path / "model.scad").write_text(
        "width = 30 + 2 * 6;\nwrong = [1, 2, 3] * [4, 5];\ncube([width, wrong, 1]);\n"
    )
    neovim = subprocess.run(
        ["nvim", "--headless", "--clean", "-n", "model.scad", "-c", "lua dofile(vim.env.PROBE)"],
        cwd=tmp_path,
        env={
            **os.environ,
            "PATH": f"{INSTALLED}{os.pathsep}{os.environ['PATH']}",
            "PROBE": str(PROBE),
            "HOVER_POSITION": json.dumps({"line": 0, "character": 11}),
        },
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert neovim.returncode == 0, neovim.stderr
    seen = json.loads(neovim.stdout)

    assert "42" in seen["hover"]["contents"]["value"]
    assert ("size-mismatch", 1, 8) in [
        (d["code"], d["lnum"], d["col"]) for d in seen["diagnostics"]
    ]
