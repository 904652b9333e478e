"""Changes a user's file safely, or shows the change."""

from __future__ import annotations

import difflib
import os
import re
import shutil
import tempfile
from contextlib import suppress

from scadlens.program.encoding import Decoded, Encoding, read_text


def diff_between(name: str, old: str, new: str, encoding: Encoding) -> str:
    """Through `write_exactly` its lines are the file's own bytes, which `patch` needs."""
    # UTF-16 and UTF-32 have no lines that `patch` could see, so they are given as readable text.
    if "\n".encode(encoding.codec) == b"\n":
        old, new = (encoding.encode(x).decode("utf-8", "surrogateescape") for x in (old, new))
    # Without a tab, `patch` ends a name at its first space.
    name += "\t" if " " in name else ""
    before, after = (re.findall(r"[^\n]*\n|[^\n]+", text) for text in (old, new))
    lines = difflib.unified_diff(before, after, name, name)
    return "".join(x if x[-1] == "\n" else f"{x}\n\\ No newline at end of file\n" for x in lines)


def replace_file(path: str, original: Decoded, content: bytes) -> None:
    """In one step, so that an interruption leaves the old file or the new."""
    path = os.path.realpath(path)
    status = os.stat(path)
    if not status.st_mode & 0o222 or not os.access(path, os.W_OK):
        raise OSError(0, "the file is read-only")
    descriptor, draft = tempfile.mkstemp(dir=os.path.dirname(path), prefix=".scadlens-")
    try:
        with open(descriptor, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(descriptor)
        if hasattr(os, "chown"):
            with suppress(PermissionError):
                os.chown(draft, status.st_uid, status.st_gid)
        shutil.copymode(path, draft)
        if read_text(path) != original:
            raise OSError(0, "the file has changed meanwhile")
        os.replace(draft, path)
    finally:
        with suppress(FileNotFoundError):
            os.remove(draft)
