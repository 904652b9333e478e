"""Runs code-server, a real VS Code behind a web page, with only the packaged extension in it."""

import json
import os
import re
import signal
import subprocess
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

CACHE = Path(os.environ["SCADLENS_EDITORS_CACHE"])
VSIX = Path(os.environ["SCADLENS_EDITORS_BUILD"], "scadlens.vsix")
NODE = CACHE / "bin" / "node"
ENTRY = CACHE / "code-server" / "node_modules" / "code-server" / "out" / "node" / "entry.js"


def write_user_settings(state: Path, settings: Mapping[str, object]) -> None:
    file = state / "data" / "User" / "settings.json"
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(json.dumps(settings))


def extension_log(state: Path) -> str:
    return "".join(file.read_text() for file in state.glob("data/logs/**/scadlens.log"))


@contextmanager
def code_server(state: Path, *, trusted: bool, variables: Mapping[str, str]) -> Iterator[str]:
    """Yields the address, on loopback. Everything that VS Code stores goes into `state`."""
    command = [NODE, ENTRY, "--user-data-dir", state / "data", "--extensions-dir", state / "ext"]
    environment = {
        **os.environ,
        "EXTENSIONS_GALLERY": "{}",
        "VSCODE_CLI": "1",  # or extensions get the PATH of a login shell, not this one
        "XDG_CONFIG_HOME": str(state / "config"),
        "XDG_DATA_HOME": str(state / "share"),
        **variables,
    }
    subprocess.run(
        [*command, "--install-extension", VSIX],
        env=environment,
        stdout=subprocess.DEVNULL,
        check=True,
    )
    command += ["--bind-addr", "127.0.0.1:0", "--auth", "none", "--disable-proxy"]
    command += ["--disable-telemetry", "--disable-update-check"]
    if trusted:
        command.append("--disable-workspace-trust")
    log = state / "code-server.log"
    with log.open("w") as output:
        process = subprocess.Popen(
            command, env=environment, stdout=output, stderr=output, start_new_session=True
        )
    try:
        yield _wait_for_address(process, log)
    finally:
        # The group includes the extension host and the language server.
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def _wait_for_address(process: subprocess.Popen[bytes], log: Path) -> str:
    deadline = time.monotonic() + 60
    while process.poll() is None and time.monotonic() < deadline:
        if found := re.search(r"listening on (http://127\.0\.0\.1:\d+)/", log.read_text()):
            return found[1]
        time.sleep(0.1)
    raise RuntimeError(f"code-server did not start:\n{log.read_text()}")
