"""The command line. Each command's module is imported only when it is called."""

from __future__ import annotations

import errno
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from scadlens.cli.arguments import WrongCall, parse_arguments
from scadlens.cli.terminal import tell
from scadlens.evaluate.deep_thread import with_deep_stack
from scadlens.evaluate.processes import relax_garbage_collector
from scadlens.program.settings import SettingsError

_INTERRUPTED = 130
_PIPE_CLOSED = 141


def main(words: Sequence[str] | None = None) -> int:
    """Returns the exit code."""
    arguments = parse_arguments(words)
    if arguments.command == "serve":
        from scadlens.lsp.serve import serve

        return serve(arguments.port if arguments.tcp else None)
    # Stray bytes in a model are echoed as they are, as OpenSCAD does.
    for stream, errors in ((sys.stdout, "surrogateescape"), (sys.stderr, "backslashreplace")):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors=errors)
    relax_garbage_collector()
    try:
        command = import_module(f"scadlens.cli.{arguments.command}")
        code: int = with_deep_stack(lambda: command.execute(arguments))
        sys.stdout.flush()
    except (WrongCall, SettingsError) as error:
        tell([str(error)])
        return 2
    except KeyboardInterrupt:
        return _INTERRUPTED
    except OSError as error:
        # Windows calls a closed pipe an invalid argument.
        if error.errno not in (errno.EPIPE, errno.EINVAL):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    # Spares the exit a last search for garbage.
    gc.freeze()
    return code
