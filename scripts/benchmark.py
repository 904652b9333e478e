"""Times scadlens against OpenSCAD, in turn, and prints the tables of docs/performance.md.

    python3 dev.py script scripts/benchmark.py --bosl2 FOLDER [--sca2d PROGRAM] [PART ...]

Needs `openscad` on PATH. Memory figures need Linux.
"""

import argparse
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

from wire import Editor

MODELS = sorted((Path(__file__).resolve().parent.parent / "benchmarks").glob("*.scad"))
SCADLENS = [sys.executable, "-m", "scadlens"]
PROBE = "probe_v = [1, 2]; probe_n = 1;\nprobe = probe_v * [1, 2]; probe_m = probe_n * 2;\n"
# The command line, with every function and loop left to the interpreter.
INTERPRETER_ONLY = """
import sys
from scadlens.cli import main
from scadlens.evaluate.compiler import linker
linker.FOR_LIBRARIES = linker.FOR_OPEN_FILES = linker.Thresholds(*[10**12] * 4)
sys.exit(main())
"""


def median_seconds(*works: Callable[[], object], runs: int = 7) -> list[float]:
    """Each in turn, so that all see the same drift in the machine's speed."""

    def seconds(work: Callable[[], object]) -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    rounds = [[seconds(work) for work in works] for _ in range(runs)]
    return [statistics.median(column) for column in zip(*rounds, strict=True)]


def call(*command: object, **variables: str) -> str:
    words, environment = [str(word) for word in command], {**os.environ, **variables}
    return subprocess.run(words, env=environment, capture_output=True, text=True).stdout


def chained_statements(lines: int) -> str:
    """Two to a line, each resting on the one before."""
    body = (f"p{n + 1} = [p{n}.y, p{n}.x + 1]; square(p{n + 1});\n" for n in range(lines))
    return "p0 = [1, 2];\n" + "".join(body)


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


class Benchmark:
    def __init__(self, scratch: Path, bosl2: Path, sca2d: str | None) -> None:
        self._scratch = scratch
        self._bosl2 = bosl2
        self._sca2d = sca2d

    def _openscad(self, model: Path) -> str:
        output = self._scratch / "out.echo"
        call("openscad", "-o", output, model)
        return output.read_text()

    def _write(self, name: str, text: str) -> Path:
        path = self._scratch / name / "model.scad"
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, "utf-8")
        return path

    def run(self) -> None:
        heading("Model", "OpenSCAD", "Warm", "Cold", "Interpreter alone")
        ratios = [self._run_ratios(model) for model in MODELS]
        means = [statistics.geometric_mean(column) for column in zip(*ratios, strict=True)]
        row("Geometric mean", "", *[f"{mean:.2f}" for mean in means])

    def _run_ratios(self, model: Path) -> list[float]:
        if call(*SCADLENS, "run", model) != self._openscad(model):
            sys.exit(f"scadlens and OpenSCAD disagree about {model.name}")
        theirs, *ours = median_seconds(
            lambda: self._openscad(model),
            lambda: call(*SCADLENS, "run", model),
            lambda: call(
                *SCADLENS, "run", model, SCADLENS_CACHE=tempfile.mkdtemp(dir=self._scratch)
            ),
            lambda: call(sys.executable, "-c", INTERPRETER_ONLY, "run", model),
        )
        ratios = [seconds / theirs for seconds in ours]
        row(model.name, f"{theirs * 1000:.0f} ms", *[f"{ratio:.2f}" for ratio in ratios])
        return ratios

    def keystroke(self) -> None:
        heading("Keystroke in", "scadlens", "OpenSCAD", "Ratio")
        gears = (self._bosl2 / "gears.scad").read_text("utf-8")
        self._keystroke("enclosure.scad", MODELS[0].read_text() + PROBE)
        self._keystroke("BOSL2's gears.scad", f"include <BOSL2/std.scad>\n{PROBE}{gears}")
        self._keystroke("10,000 short statements", PROBE + chained_statements(5_000))

    def _keystroke(self, name: str, text: str) -> None:
        model = self._write("keystroke", text)
        versions = iter(range(1, 10**6))
        with Editor([*SCADLENS, "serve"], model) as editor:

            def type_once() -> None:
                n = next(versions)
                old, new = ("[1, 2]", "[1, 2, 3]") if n % 2 else ("[1, 2, 3]", "[1, 2]")
                editor.replace(f"{old}; probe_n = {n}", f"{new}; probe_n = {n + 1}")
                assert f"= {2 * n + 2}" in editor.hover("probe_m =")
                assert ("size-mismatch" in editor.codes()) == bool(n % 2)

            editor.codes()
            ours, theirs = median_seconds(type_once, lambda: self._openscad(model), runs=15)
        row(name, f"{ours * 1000:.0f} ms", f"{theirs * 1000:.0f} ms", f"{ours / theirs:.2f}")

    def setting(self) -> None:
        heading("A setting of", "The server's work", "OpenSCAD", "Ratio")
        self._setting("enclosure.scad", "size = [80")
        self._setting("rack.scad", "wall = 2")

    def _setting(self, name: str, setting: str) -> None:
        """An edit that the whole model rests on, until its sizes and its findings are known."""
        model = self._write("setting", next(x for x in MODELS if x.name == name).read_text())
        versions = pairwise([setting, *[f"{setting}.{n}" for n in range(1, 8)]])
        with Editor([*SCADLENS, "serve"], model) as editor:

            def edit() -> None:
                editor.replace(*next(versions))
                editor.wait_for_run()

            editor.wait_for_run()
            ours, theirs = median_seconds(edit, lambda: self._openscad(model))
        row(name, f"{ours * 1000:.0f} ms", f"{theirs * 1000:.0f} ms", f"{ours / theirs:.2f}")

    def check(self) -> None:
        files = sorted(self._bosl2.glob("*.scad"))
        heading(f"{len(files)} library files", "Time")
        [ours] = median_seconds(lambda: call(*SCADLENS, "check", *files), runs=3)
        row("scadlens check", f"{ours:.1f} s")
        if self._sca2d:
            [theirs] = median_seconds(lambda: [call(self._sca2d, file) for file in files], runs=1)
            row("sca2d", f"{theirs:.1f} s")
            row("Ratio", f"{ours / theirs:.3f}")

    def growth(self) -> None:
        heading("Lines", "Time to check", "Peak memory")
        for lines in (2_000, 20_000):
            model = self._write("growth", chained_statements(lines))
            start = time.perf_counter()
            process = subprocess.Popen([*SCADLENS, "check", model], stderr=subprocess.DEVNULL)
            peak = os.wait4(process.pid, 0)[2].ru_maxrss
            row(f"{lines:,}", f"{time.perf_counter() - start:.2f} s", f"{peak / 1024:.0f} MB")

    def memory(self) -> None:
        heading("Edits", "The server's memory")
        model = self._write("memory", MODELS[0].read_text())
        with Editor([*SCADLENS, "serve"], model) as editor:
            for edit in range(2_001):
                editor.codes()
                if edit % 500 == 0:
                    status = Path(f"/proc/{editor.server.pid}/status").read_text()
                    row(
                        f"{edit:,}",
                        f"{int(re.findall(r'VmRSS:.*?([0-9]+)', status)[0]) // 1024} MB",
                    )
                # The whole model depends on this, so the library's code runs again each time.
                editor.replace(f"size = [{80 + edit}", f"size = [{81 + edit}")


def main() -> None:
    parts = ["run", "keystroke", "setting", "check", "growth", "memory"]
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--bosl2", type=Path, required=True, help="a folder named BOSL2")
    parser.add_argument("--sca2d", metavar="PROGRAM", help="the linter to compare `check` with")
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    arguments = parser.parse_args()
    if set(arguments.parts) - set(parts):
        parser.error(f"a PART is one of {', '.join(parts)}")
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["OPENSCADPATH"] = str(arguments.bosl2.resolve().parent)
        os.environ["SCADLENS_CACHE"] = os.path.join(scratch, "cache")
        benchmark = Benchmark(Path(scratch), arguments.bosl2, arguments.sca2d)
        for part in arguments.parts or parts:
            getattr(benchmark, part)()


if __name__ == "__main__":
    main()
