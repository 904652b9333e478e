"""Runs the command line as `python -m scadlens`."""

import sys

from scadlens.cli import main

if __name__ == "__main__":
    sys.exit(main())
