"""The programs in recorded/, and what the real OpenSCADs answered to them."""

import json
import re
from pathlib import Path
from typing import NamedTuple

from tests import generated, generated_parameters, generated_shapes

FOLDER = Path(__file__).parent / "recorded"
ANSWERS = FOLDER / "answers.json"
TARGETS = ("2021.01", "snapshot")
SEEDS = range(40)
MESHES = ("stl", "svg")


class Case(NamedTuple):
    name: str
    source: str
    files: dict[str, str]
    targets: tuple[str, ...]
    formats: tuple[str, ...] = ("echo",)  # the first that OpenSCAD can export counts
    options: tuple[str, ...] = ()


def expression_cases(name, targets=TARGETS):
    lines = (FOLDER / name).read_text("utf-8").split("\n")
    expressions = dict.fromkeys(line for line in lines if line.strip() and line[0] != "#")
    return [Case(text, f"echo({text});", {}, targets) for text in expressions]


def program_cases():
    _, *sections = (FOLDER / "programs.scad").read_text("utf-8").split("\n// == ")
    cases = []
    for section in sections:
        name, _, text = section.partition("\n")
        source, *rest = re.split(r"^// -- (.*)\n", text, flags=re.MULTILINE)
        files = dict(zip(rest[::2], rest[1::2], strict=True))
        cases.append(Case(name, source, files, TARGETS))
    return cases


def generated_cases(seeds=SEEDS):
    return [Case(f"seed {seed}", *generated.project(seed), TARGETS) for seed in seeds]


def shape_cases():
    lines = (FOLDER / "shapes.txt").read_text("utf-8").split("\n")
    return [Case(x, x, {}, TARGETS, MESHES) for x in lines if x.strip() and x[:2] != "# "]


def generated_shape_cases(seeds=SEEDS):
    return [Case(f"shape {x}", generated_shapes.model(x), {}, TARGETS, MESHES) for x in seeds]


def parameter_cases(seeds=SEEDS):
    texts = {seed: generated_parameters.model(seed)[0] for seed in seeds}
    return [Case(f"parameters {x}", text, {}, TARGETS[1:], ("param",)) for x, text in texts.items()]


def preset_cases(seeds=SEEDS):
    models, options = map(generated_parameters.model, seeds), ("-p", "main.json", "-P", "s")
    return [
        Case(f"preset {seed}", text, {"main.json": presets}, TARGETS, options=options)
        for seed, (text, presets) in zip(seeds, models, strict=True)
    ]


def all_expression_cases():
    both = expression_cases("operators.txt") + expression_cases("builtins.txt")
    return both + expression_cases("bitwise.txt", TARGETS[1:])


def answers():
    """By target and then by case: the echoed texts, and "ERROR" if the run stopped early.

    For a shape they are the coordinates of its box's least corner, and then of its greatest.
    """
    return json.loads(ANSWERS.read_text("utf-8"))
