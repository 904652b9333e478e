"""Where `include` and `use` look for a file."""

from __future__ import annotations

import ntpath
import os
import posixpath
from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from scadlens.program.host import PLATFORM, as_local


def library_folders(
    configured: Sequence[str], environment: Mapping[str, str] = os.environ, platform: str = PLATFORM
) -> list[str]:
    """The folders to try after the file's own, in order."""
    paths = ntpath if platform == "win32" else posixpath
    listed = environment.get("OPENSCADPATH", "").split(paths.pathsep)
    usual = [paths.join(*parts) for parts in _usual_folders(environment, platform)]
    return list(dict.fromkeys(as_local(x) for x in [*configured, *listed, *usual] if x))


def _usual_folders(environment: Mapping[str, str], platform: str) -> Iterator[tuple[str, ...]]:
    home = environment.get("USERPROFILE" if platform == "win32" else "HOME", "")
    if platform == "win32":
        # OneDrive, and Windows in other languages, move Documents.
        if documents := environment.get("SCADLENS_DOCUMENTS") or _documents_folder():
            yield documents, "OpenSCAD", "libraries"
        for parent in (home, environment.get("ONEDRIVE", home)):
            yield parent, "Documents", "OpenSCAD", "libraries"
        for name, usual in (("PROGRAMFILES", ""), ("PROGRAMFILES(X86)", " (x86)")):
            for program in ("OpenSCAD", "OpenSCAD (Nightly)"):
                yield environment.get(name, rf"C:\Program Files{usual}"), program, "libraries"
    elif platform == "darwin":
        yield home, "Documents/OpenSCAD/libraries"
        for program in ("OpenSCAD", "OpenSCAD-2021.01"):
            yield (f"/Applications/{program}.app/Contents/Resources/libraries",)
    else:
        yield home, ".local/share/OpenSCAD/libraries"
        for snap in ("openscad", "openscad-nightly"):
            yield home, f"snap/{snap}/current/.local/share/OpenSCAD/libraries"
        yield home, ".var/app/org.openscad.OpenSCAD/data/OpenSCAD/libraries"
        for share in ("local/share/openscad", "share/openscad", "share/openscad-nightly"):
            yield "/usr", share, "libraries"


@cache
def _documents_folder() -> str | None:
    if os.name != "nt":
        return None
    import platformdirs

    return platformdirs.user_documents_dir()


def canonical(path: str) -> str:
    """The one spelling of a path that files are known by. Links are not followed."""
    drive, rest = os.path.splitdrive(os.path.abspath(path))
    return (drive.upper() if drive.endswith(":") else drive) + rest
