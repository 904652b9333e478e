"""Runs the server that is packed into the extension, with the libraries packed beside it."""

import sys
from pathlib import Path

if __name__ == "__main__":
    sys.path.append(str(Path(__file__).resolve().parent.parent / "dist" / "server"))

    from scadlens.cli import main

    sys.exit(main())
