"""Installs the wheel, the sdist and the Git repository, and does the main job with each."""

import json
import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

from wire import Editor

ROOT = Path(__file__).resolve().parent.parent
MODEL = "a = 2;\nb = pow(a + 1, 2);\nc = [1, 2, 3] * [4, 5];\n"


def install(folder: Path, *requirements: str) -> Path:
    """A new environment's folder of programs."""
    venv.create(folder)
    programs = folder / ("Scripts" if os.name == "nt" else "bin")
    pip = [sys.executable, "-m", "pip", "--python", str(programs / "python")]
    subprocess.run(
        [*pip, "install", "-q", "--disable-pip-version-check", *requirements], check=True
    )
    return programs


def do_main_job(scadlens: Path, folder: Path) -> None:
    model = folder / "model.scad"
    model.write_text(MODEL)
    with Editor([str(scadlens), "serve"], model) as editor:
        assert "9" in editor.hover("b =")
    fix = [scadlens, "check", "--format", "json", "--select", "prefer-exponent,size-mismatch"]
    done = subprocess.run([*fix, "--fix", model], cwd=folder, capture_output=True, check=False)
    assert [finding["code"] for finding in json.loads(done.stdout)] == ["size-mismatch"]
    assert "b = (a + 1) ^ 2;" in model.read_text()


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        os.chdir(scratch)
        builder = install(scratch / "builder", "build") / "python"
        build = [builder, "-m", "build", "--outdir", scratch / "dist", ROOT]
        subprocess.run(build, check=True, stdout=subprocess.DEVNULL)
        packages = [*map(str, sorted((scratch / "dist").iterdir())), f"git+{ROOT.as_uri()}"]
        for number, package in enumerate(packages):
            do_main_job(install(scratch / str(number), package) / "scadlens", scratch)
            print(f"{package.removeprefix(str(scratch / 'dist') + os.sep)} works")


if __name__ == "__main__":
    main()
