"""A disk cache of parse tables, and of parsed and compiled libraries, private to the user.

An entry is named after its content and the code that made it, and carries a checksum. Whatever goes
wrong with it, the caller sees a miss.
"""

from __future__ import annotations

import contextlib
import hashlib
import marshal
import os
import sys
import zlib
from functools import cache
from typing import Any

from scadlens import __version__
from scadlens.syntax.stamps import stamp_of

_CHECKSUM_BYTES = 4
_MOST_ENTRIES = 2_000
_STORED_LAYERS = ("syntax", "values", "program", "evaluate")


def load(content: str) -> Any:
    """What was stored for this content, or None."""
    folder = _folder()
    if folder is None:
        return None
    try:
        with open(os.path.join(folder, _entry_name(content)), "rb") as file:
            checksum, payload = file.read(_CHECKSUM_BYTES), file.read()
    except OSError:
        return None
    return marshal.loads(payload) if _checksum(payload) == checksum else None


def store(content: str, data: Any) -> None:
    """Keep `data`, which must be made of Python's plain types."""
    folder = _folder()
    if folder is None:
        return
    payload = marshal.dumps(data)
    path = os.path.join(folder, _entry_name(content))
    draft = f"{path}.{os.urandom(4).hex()}"
    with contextlib.suppress(OSError):
        with open(draft, "wb") as file:
            file.write(_checksum(payload) + payload)
        os.replace(draft, path)
        _evict_oldest(folder)


def _checksum(payload: bytes) -> bytes:
    """Against damage. The folder's permissions keep forgeries out."""
    return zlib.crc32(payload).to_bytes(_CHECKSUM_BYTES)


@cache  # Once is enough for a process.
def _evict_oldest(folder: str) -> None:
    names = os.listdir(folder)
    if len(names) > _MOST_ENTRIES:
        paths = [os.path.join(folder, name) for name in names]
        for path in sorted(paths, key=os.path.getmtime)[: _MOST_ENTRIES // 2]:
            os.remove(path)


def _entry_name(content: str) -> str:
    digest = hashlib.sha256(_code_version())
    digest.update(content.encode("utf-8", "surrogatepass"))
    return digest.hexdigest()


@cache
def _code_version() -> bytes:
    """Changes with the release, Python, and any file of the layers whose work is stored."""
    package = os.path.dirname(os.path.dirname(__file__))
    stamps: list[object] = [__version__, sys.version]
    pending = [os.path.join(package, layer) for layer in _STORED_LAYERS]
    for folder in pending:
        for entry in sorted(os.scandir(folder), key=lambda entry: entry.name):
            if entry.is_file():
                stamps.append((entry.name, stamp_of(entry.path)))
            elif entry.name != "__pycache__":
                pending.append(entry.path)
    return repr(stamps).encode()


def _folder() -> str | None:
    """The cache folder, unless it is turned off or someone else could have written to it."""
    folder = os.environ.get("SCADLENS_CACHE", _usual_folder())
    if not folder:
        return None
    try:
        if not os.path.isdir(folder):
            os.makedirs(folder, mode=0o700, exist_ok=True)
        status = os.stat(folder)
    except OSError:
        return None
    # Neither of these knows who owns a folder, and both keep it among the user's own files.
    knows_owner = sys.platform not in ("win32", "emscripten")
    if knows_owner and (status.st_uid != os.getuid() or status.st_mode & 0o022):
        return None
    # A folder of our own inside it, since eviction deletes whatever it finds.
    folder = os.path.join(folder, "libraries")
    with contextlib.suppress(OSError):
        os.mkdir(folder, mode=0o700)
    return folder


def _usual_folder() -> str:
    home = os.path.expanduser("~")
    if sys.platform == "win32":
        base = os.environ.get("LOCALAPPDATA") or home
    elif sys.platform == "darwin":
        base = os.path.join(home, "Library", "Caches")
    else:
        base = os.environ.get("XDG_CACHE_HOME") or os.path.join(home, ".cache")
    return os.path.join(base, "scadlens")
