"""Gathers the Python code that the extension runs.

By default: the server and its dependencies, into dist/server.
With --development: the dependencies and the debugger, into dist/development.
"""

import argparse
import importlib.util
import shutil
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

CLIENT = Path(__file__).resolve().parent.parent
REPOSITORY = CLIENT.parent
PROJECT = tomllib.loads((REPOSITORY / "pyproject.toml").read_text(encoding="utf-8"))["project"]

PINNED = CLIENT / "python" / "requirements.txt"

PURE_WHEELS_FOR_OLDEST_PYTHON = [
    "--only-binary=:all:",
    "--implementation=py",
    "--abi=none",
    "--platform=any",
    f"--python-version={PROJECT['requires-python'].removeprefix('>=')}",
]
COMPILED_SUFFIXES = {".so", ".pyd", ".dll", ".dylib", ".exe", ".pyc", ".pyo", ".a", ".o"}


def pip_install(folder: Path, arguments: list[str]) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    with tempfile.TemporaryDirectory() as scratch:
        python = Path(sys.executable)
        if importlib.util.find_spec("pip") is None:
            venv.create(scratch, with_pip=True)
            python = Path(scratch, "Scripts/python" if sys.platform == "win32" else "bin/python")
        quietly = ["--quiet", "--disable-pip-version-check", "--no-warn-conflicts"]
        install = ["-m", "pip", "install", *quietly, "--no-compile", "--target", folder]
        subprocess.run([python, *install, *arguments], check=True)


def refuse_compiled_files(folder: Path) -> None:
    compiled = [str(file) for file in folder.rglob("*") if COMPILED_SUFFIXES & set(file.suffixes)]
    if compiled:
        sys.exit("\n".join(["The extension must run on any Python, but holds:", *compiled]))


def bundle_for_release(folder: Path) -> None:
    pip_install(folder, [*PURE_WHEELS_FOR_OLDEST_PYTHON, "--no-deps", "--requirement", str(PINNED)])
    # The dependencies' console scripts name this machine's Python.
    shutil.rmtree(folder / "bin", ignore_errors=True)
    shutil.copytree(
        REPOSITORY / "server" / "scadlens",
        folder / "scadlens",
        ignore=shutil.ignore_patterns("__pycache__"),
    )
    refuse_compiled_files(folder)


def bundle_for_development(folder: Path) -> None:
    requirements = [*PROJECT["dependencies"], "debugpy"]
    installed = folder / "requirements.txt"
    if not installed.exists() or installed.read_text().splitlines() != requirements:
        pip_install(folder, requirements)
        installed.write_text("\n".join(requirements))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--development", action="store_true")
    if parser.parse_args().development:
        bundle_for_development(CLIENT / "dist" / "development")
    else:
        bundle_for_release(CLIENT / "dist" / "server")
