"""Imports run one way, and the heavy ones stay where they belong."""

import ast
import graphlib
import subprocess
import sys
from pathlib import Path

import pytest

import scadlens

PACKAGE = Path(scadlens.__file__).parent
ORDER = ["program", "evaluate", "rules", "features", "lsp", "cli"]
MAY_IMPORT = {
    "syntax": set(),
    "values": set(),
    "shapes": {"values"},
    "yasl": {"syntax"},
    **{layer: {"syntax", "values", "shapes", *ORDER[:place]} for place, layer in enumerate(ORDER)},
}
MAY_IMPORT["lsp"].add("yasl")
MAY_IMPORT["cli"].add("yasl")


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def importers_of(library):
    return {
        path.relative_to(PACKAGE)
        for path in PACKAGE.rglob("*.py")
        if any(name.split(".")[0] == library for name in imported_by(path))
    }


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_a_layer_imports_only_those_below_it(layer):
    names = [name for path in (PACKAGE / layer).rglob("*.py") for name in imported_by(path)]
    ours = {name.split(".")[1] for name in names if name.startswith("scadlens.")}
    assert ours - {layer, "__version__"} <= MAY_IMPORT[layer]


def test_libraries_are_confined():
    assert importers_of("parso") == {Path("syntax/engine.py")}
    assert {path.parts[0] for path in importers_of("pygls") | importers_of("lsprotocol")} == {"lsp"}


def test_eval_does_not_import_the_server():
    script = "import sys, scadlens.cli; scadlens.cli.main(['eval', '1']); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"pygls", "lsprotocol", "scadlens.lsp", "scadlens.yasl"} & set(modules)


def test_a_rule_stands_alone_and_rules_import_in_no_circle():
    graph = {}
    for path in (PACKAGE / "rules").rglob("[!_]*.py"):
        module = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
        graph[module] = {name.rpartition(".")[0] for name in imported_by(path)}
        assert ("@rule(" in path.read_text("utf-8")) == (path.parent.name == "checks"), module
        assert not any(name.startswith("scadlens.rules.checks.") for name in graph[module]), module
    graphlib.TopologicalSorter(graph).prepare()
