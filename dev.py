"""Runs scadlens from this checkout, in a virtual environment that it sets up on first use.

python3 dev.py check examples    any scadlens command
python3 dev.py test [ARGUMENTS]  the tests
python3 dev.py lint              ruff and mypy
python3 dev.py generate          the files that follow from the rules
python3 dev.py script PATH ...   a script, such as scripts/benchmark.py
"""

import importlib.util
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def pip_command() -> list[str]:
    """Debian's Python can make an environment, but puts pip in it only with python3-venv."""
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, symlinks=os.name != "nt")
    own = [str(PYTHON), "-m", "pip"]
    for attempt in ([*own, "--version"], [str(PYTHON), "-m", "ensurepip"]):
        if subprocess.run(attempt, capture_output=True, check=False).returncode == 0:
            return own
    if importlib.util.find_spec("pip") is None:
        sys.exit("This Python has no pip. On Debian or Ubuntu: sudo apt install python3-venv")
    return [sys.executable, "-m", "pip", "--python", str(PYTHON)]


def install(extra: str) -> None:
    """Does nothing if pyproject.toml is as it was at the last install."""
    stamp = ENVIRONMENT / f"installed-{extra or 'base'}"
    wanted = f"{ROOT}\n{(ROOT / 'pyproject.toml').read_text('utf-8')}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text("utf-8") == wanted:
        return
    print(f"Setting up {ENVIRONMENT} ...", file=sys.stderr)
    package = f".[{extra}]" if extra else "."
    command = [*pip_command(), "install", "--quiet", "--disable-pip-version-check", "-e", package]
    if subprocess.call(command, cwd=ROOT) != 0:
        sys.exit("The installation failed: pip's message is above.")
    subprocess.call([PYTHON, "-m", "compileall", "-q", ROOT / "server"])
    stamp.write_text(wanted, "utf-8")


def main(words: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036  This is what tells the user of an older one.
        sys.exit("scadlens needs Python 3.11 or newer.")
    if not words:
        sys.exit(__doc__)
    if words[0] == "test":
        install("test")
        return subprocess.call([PYTHON, "-m", "pytest", *words[1:]], cwd=ROOT)
    if words[0] == "lint":
        install("lint")
        tools = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"])
        return max(subprocess.call([PYTHON, "-m", *tool], cwd=ROOT) for tool in tools)
    install("")
    if words[0] == "generate":
        words = ["script", str(ROOT / "scripts/generate.py")]
    arguments = words[1:] if words[0] == "script" else ["-m", "scadlens", *words]
    return subprocess.call([PYTHON, *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
