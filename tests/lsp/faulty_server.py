"""The server with faults put in. A model sets one off by naming it in a comment."""

import math
import threading
import time
from collections import Counter

from lsprotocol import types

from scadlens.evaluate import fallback
from scadlens.features import hints
from scadlens.lsp import serve
from scadlens.lsp.handlers import create_server
from scadlens.program.workspace import Workspace
from scadlens.rules.finding import RULES

attempts = Counter()


def failing(work, name, text_in):
    def attempt(first, *rest):
        if name in text_in(first):
            attempts[name] += 1
            raise RuntimeError(name)
        return work(first, *rest)

    return attempt


def hold_up_indexing(server):
    """Of a folder with `vast` in its name, until a command says that it may go on."""
    refresh, may_go_on = Workspace.refresh, threading.Event()

    def slow_refresh(workspace, progress=lambda done, total: None):
        while any("vast" in folder for folder in workspace.folders) and not may_go_on.wait(0.001):
            progress(1, 2)
        refresh(workspace, progress)

    Workspace.refresh = slow_refresh
    server.command("go on indexing")(lambda _: may_go_on.set())


def create_faulty_server():
    server = create_server()
    hold_up_indexing(server)
    rule = RULES["invalid-operands"]
    check = failing(rule.check, "rule fault", lambda analysis: analysis.document.text)
    RULES["invalid-operands"] = rule._replace(check=check)
    hints.hints_in = failing(hints.hints_in, "hint fault", lambda lens: lens.analysis.document.text)
    quick = failing(fallback.Evaluation, "pass fault", lambda p: p.main.text)
    full = failing(fallback.Evaluation, "run fault", lambda p: p.main.text)
    fallback.Evaluation = lambda p, options, *rest: (quick if options.is_quick else full)(
        p, options, *rest
    )

    server.command("attempts")(lambda _: attempts)
    server.command("print")(lambda _: print("stray output", flush=True))
    server.command("unwritable")(lambda _: {1, 2})
    server.command("not a number")(lambda _: math.nan)

    @server.command("work until cancelled")
    def work(_):
        server.tell("At work.")
        while True:
            server.protocol.poll()
            time.sleep(0.001)

    @server.feature(types.TEXT_DOCUMENT_WILL_SAVE)
    def fail(_):
        raise RuntimeError("notification fault")

    return server


if __name__ == "__main__":
    serve.create_server = create_faulty_server
    serve.serve(None)
