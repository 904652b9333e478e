"""URIs to the paths that files are known by, and back."""

from __future__ import annotations

import ntpath
import os
import posixpath
import re
from pathlib import PurePosixPath, PureWindowsPath
from urllib.parse import quote, unquote

from scadlens.program.host import as_local

_IS_WINDOWS = os.name == "nt"
# A file has no query or fragment, so a `?` or `#` that a client left unescaped is in its name.
_FILE_URI = re.compile(r"file:(?://(?P<host>[^/]*))?(?P<path>/.*)", re.IGNORECASE | re.DOTALL)


def path_of(uri: str, is_windows: bool = _IS_WINDOWS) -> str:
    """A document that is no file, such as an untitled one, gets a name without a folder."""
    parts = _FILE_URI.fullmatch(uri)
    if parts is None:
        return quote(uri, safe=":", errors="surrogatepass")
    path = unquote(parts["path"], errors="surrogateescape")
    if not is_windows:
        return posixpath.normpath(as_local(path))
    if parts["host"] and parts["host"] != "localhost":
        return ntpath.normpath(f"//{unquote(parts['host'])}{path}")
    # VS Code writes the drive in lower case, and others in upper.
    return ntpath.normpath(re.sub(r"^/([a-zA-Z]:)", lambda drive: drive[1].upper(), path))


def uri_of(path: str, is_windows: bool = _IS_WINDOWS) -> str:
    pure = PureWindowsPath(path) if is_windows else PurePosixPath(path)
    return pure.as_uri() if pure.is_absolute() else unquote(path)
