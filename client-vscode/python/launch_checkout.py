"""Runs the server from the checkout's source, under the debugger if one is waiting."""

import os
import sys
from pathlib import Path

CLIENT = Path(__file__).resolve().parent.parent


def connect_to_debugger(port: int) -> None:
    import debugpy

    try:
        debugpy.connect(("127.0.0.1", port))
    except OSError:
        print(f"No debugger listens on port {port}; running without one.", file=sys.stderr)
    else:
        debugpy.wait_for_client()


if __name__ == "__main__":
    sys.path += [str(CLIENT.parent / "server"), str(CLIENT / "dist" / "development")]
    if port := os.environ.get("SCADLENS_DEBUG_PORT"):
        connect_to_debugger(int(port))

    from scadlens.cli import main

    sys.exit(main())
