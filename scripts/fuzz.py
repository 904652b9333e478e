"""Fuzzes the parsers, the Customizer's too, the evaluator and the rules. Needs atheris.

    python scripts/fuzz.py CORPUS_FOLDER -max_total_time=600

An empty corpus folder is seeded with the recorded programs.
"""

import sys
from pathlib import Path

import atheris

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

with atheris.instrument_imports(include=["scadlens"]):
    from scadlens.evaluate import constant_folder  # noqa: F401  Otherwise uninstrumented.
    from scadlens.evaluate.compiler import linker, translator  # noqa: F401
    from scadlens.features.hover.hover import hover_at
    from scadlens.features.value_lookup import ValueLookup
    from scadlens.program.customizer.parameters import parameters_in
    from scadlens.program.customizer.presets import Preset, apply_preset
    from scadlens.program.encoding import decode
    from scadlens.rules.engine import findings_in
    from scadlens.values.budget import Limits
    from scadlens.values.target import Target
    from tests import recordings
    from tests.support import analysis_of

LIMITS = Limits(steps=5_000, depth=50, size=5_000)
WIDGETS = [
    "2; // [1:0.5:9]",
    '"s"; // [s:Small, "l":"Large"]',
    "[1, 2]; // [9]",
    "true;",
    "1; // .5",
]


def try_input(data: bytes) -> None:
    text = decode(data).text
    # Links would make the fuzzer read whatever file it happens to name.
    text = text.replace("include", "Include").replace("use", "Use")
    model = analysis_of(text, target=list(Target)[len(data) % 3].value, limits=LIMITS)
    findings_in(model)
    for offset in range(len(data) % 7, len(text), max(7, len(text) // 8)):
        hover_at(ValueLookup(model), offset)
    # The lines of the text stand in for a preset's values.
    table = model.program.main_scope
    names = [parameter.name for parameter in parameters_in(model.document, table)]
    preset = Preset("", tuple(zip(names, reversed(text.split("\n")), strict=False)))
    apply_preset(preset, model.document, table, model.target)


def main() -> None:
    corpus = Path(sys.argv[1])
    corpus.mkdir(exist_ok=True)
    if not any(corpus.iterdir()):
        for number, case in enumerate(
            recordings.program_cases() + recordings.all_expression_cases()
        ):
            (corpus / f"seed{number}").write_text(case.source, "utf-8")
        for number, widget in enumerate(WIDGETS):
            (corpus / f"widget{number}").write_text(f"/* [Tab] */\n// Text\na = {widget}\n[1, 2]")
    linker.FOR_OPEN_FILES = linker.Thresholds(calls=1, turns=3, first_turns=1, statements=1)
    atheris.Setup(sys.argv, try_input)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
