"""How the machine that the user sits at spells its paths."""

from __future__ import annotations

import ntpath
import os
import re
import sys

# Python in WebAssembly has POSIX paths on any machine, and sees `C:\\` as the folder `/c:`.
PLATFORM = (
    os.environ.get("SCADLENS_HOST", "linux") if sys.platform == "emscripten" else sys.platform
)
_HAS_MOUNTED_DRIVES = sys.platform == "emscripten" and PLATFORM == "win32"
UNTRUSTED_SHARE = "it is on a network share, which your settings do not trust"


def as_local(path: str, has_mounted_drives: bool = _HAS_MOUNTED_DRIVES) -> str:
    """A path from a model, a setting or the environment, as this Python can open it."""
    if not has_mounted_drives:
        return path
    return re.sub(r"^/?([A-Za-z]):", lambda x: f"/{x[1].lower()}:", path.replace("\\", "/"))


def as_host(path: str, has_mounted_drives: bool = _HAS_MOUNTED_DRIVES) -> str:
    """A path as other programs on the machine know it."""
    return re.sub(r"^/(?=[a-z]:)", "", path) if has_mounted_drives else path


def share_of(path: str) -> str | None:
    """For a path on a Windows network, its host and share. Even a look there signs the user in."""
    spelling = path.replace("/", "\\").lower()
    if PLATFORM != "win32" or not spelling.startswith(("\\\\", "\\??\\")):
        return None
    return ntpath.splitdrive(spelling)[0] or spelling


def resolved(path: str) -> str:
    """The one spelling of a file: without links, and in the letter case that the disk has."""
    real = os.path.realpath(path)
    # Windows has seen to the case, and Linux takes no other.
    return real if sys.platform in ("win32", "linux") else in_true_case(real)


def in_true_case(path: str) -> str:
    folder, name = os.path.split(path)
    if not name:
        return path
    folder = in_true_case(folder)
    try:
        names = os.listdir(folder)
    except (OSError, ValueError):
        names = []
    same = [name] if name in names else [each for each in names if each.lower() == name.lower()]
    return os.path.join(folder, same[0] if same else name)
