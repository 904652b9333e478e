"""URIs to the paths that files are known by, and back."""

from __future__ import annotations

import ntpath
import os
import posixpath
import re
from pathlib import PurePosixPath, PureWindowsPath
from urllib.parse import quote, unquote, urlsplit

_IS_WINDOWS = os.name == "nt"


def path_of(uri: str, is_windows: bool = _IS_WINDOWS) -> str:
    """A document that is no file, such as an untitled one, gets a name without a folder."""
    parts = urlsplit(uri)
    if parts.scheme.lower() != "file":
        return quote(uri, safe=":")
    path = unquote(parts.path, errors="surrogateescape")
    if not is_windows:
        return posixpath.normpath(path)
    if parts.netloc and parts.netloc != "localhost":
        return ntpath.normpath(f"//{parts.netloc}{path}")
    # VS Code writes the drive in lower case, and others in upper.
    return ntpath.normpath(re.sub(r"^/([a-zA-Z]:)", lambda drive: drive[1].upper(), path))


def uri_of(path: str, is_windows: bool = _IS_WINDOWS) -> str:
    pure = PureWindowsPath(path) if is_windows else PurePosixPath(path)
    return pure.as_uri() if pure.is_absolute() else unquote(path)
