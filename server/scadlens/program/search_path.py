"""Where `include` and `use` look for a file."""

from __future__ import annotations

import ntpath
import os
import posixpath
import sys
from collections.abc import Mapping, Sequence


def library_folders(
    configured: Sequence[str],
    environment: Mapping[str, str] = os.environ,
    platform: str = sys.platform,
) -> list[str]:
    """The folders to try after the file's own, in order."""
    paths = ntpath if platform == "win32" else posixpath
    listed = environment.get("OPENSCADPATH", "").split(paths.pathsep)
    home = environment.get("USERPROFILE" if platform == "win32" else "HOME", "")
    documents = paths.join(home, "Documents", "OpenSCAD", "libraries")
    if platform == "win32":
        programs = environment.get("PROGRAMFILES", r"C:\Program Files")
        usual = [
            documents,
            paths.join(environment.get("ONEDRIVE", home), "Documents", "OpenSCAD", "libraries"),
            paths.join(programs, "OpenSCAD", "libraries"),
            paths.join(programs, "OpenSCAD (Nightly)", "libraries"),
        ]
    elif platform == "darwin":
        usual = [
            documents,
            "/Applications/OpenSCAD.app/Contents/Resources/libraries",
            "/Applications/OpenSCAD-2021.01.app/Contents/Resources/libraries",
        ]
    else:
        usual = [
            paths.join(home, ".local/share/OpenSCAD/libraries"),
            "/usr/local/share/openscad/libraries",
            "/usr/share/openscad/libraries",
            "/usr/share/openscad-nightly/libraries",
        ]
    return list(dict.fromkeys(folder for folder in [*configured, *listed, *usual] if folder))


def canonical(path: str) -> str:
    """The one spelling of a path that files are known by. Links are not followed."""
    drive, rest = os.path.splitdrive(os.path.abspath(path))
    return (drive.upper() if drive.endswith(":") else drive) + rest
