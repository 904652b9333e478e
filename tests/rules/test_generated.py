import runpy
from pathlib import Path

import pytest

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.program.codes import DEFAULT_SEVERITY
from scadlens.program.encoding import decode
from scadlens.rules.engine import findings_in
from scadlens.rules.finding import RULES
from tests.support import analysis_of

SCRIPT = runpy.run_path(str(Path(__file__).parents[2] / "scripts" / "generate.py"))
# Its shortest example would be thousands of characters long.
WITHOUT_EXAMPLES = {"input-limit"}


def test_what_follows_from_the_rules_is_current():
    for path, content in SCRIPT["generated"]().items():
        assert path.read_text("utf-8") == content, "Run `python3 dev.py generate`"


def test_every_code_has_a_rule():
    assert RULES.keys() == DEFAULT_SEVERITY.keys()


@pytest.mark.parametrize("code", sorted(DEFAULT_SEVERITY.keys() - WITHOUT_EXAMPLES))
def test_the_bad_example_gives_its_code_and_the_good_one_is_clean(code):
    entry = SCRIPT["entry_for"](code)

    def codes_in(example):
        text, encoding = decode(example.encode(entry.conditions.get("Encoding", "utf-8")))
        model = analysis_of(text, target=entry.conditions.get("Target", "2021.01"))
        return [
            each.code
            for each in findings_in(FileAnalysis(model.evaluation, model.workspace, encoding))
        ]

    assert codes_in(entry.examples["Bad"]) == [code]
    assert codes_in(entry.examples["Good"]) == []
