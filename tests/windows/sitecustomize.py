"""Wine loses an empty message on a pipe, which is how a process pool wakes its own thread."""

import sys

if "scadlens" in sys.orig_argv or "pytest" in sys.orig_argv:
    from concurrent.futures import process

    def wakeup(self):
        if not self._closed:
            self._writer.send_bytes(b".")

    process._ThreadWakeup.wakeup = wakeup
