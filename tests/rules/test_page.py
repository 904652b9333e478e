import runpy
from pathlib import Path

import pytest

from scadlens.program.codes import DEFAULT_SEVERITY
from scadlens.program.encoding import decode
from scadlens.rules.engine import findings_in
from scadlens.rules.finding import RULES
from scadlens.rules.model import Model
from tests.support import model_of

SCRIPT = runpy.run_path(str(Path(__file__).parents[2] / "scripts" / "write_rules_page.py"))
# Its shortest example would be thousands of characters long.
WITHOUT_EXAMPLES = {"input-limit"}


def test_the_page_is_current():
    assert SCRIPT["PAGE"].read_text("utf-8") == SCRIPT["page"](), "Run scripts/write_rules_page.py"


def test_every_code_has_a_rule():
    assert RULES.keys() == DEFAULT_SEVERITY.keys()


@pytest.mark.parametrize("code", sorted(DEFAULT_SEVERITY.keys() - WITHOUT_EXAMPLES))
def test_the_bad_example_gives_its_code_and_the_good_one_is_clean(code):
    entry = SCRIPT["entry_for"](code)

    def codes_in(example):
        text, encoding = decode(example.encode(entry.conditions.get("Encoding", "utf-8")))
        model = model_of(text, target=entry.conditions.get("Target", "2021.01"))
        return [
            each.code for each in findings_in(Model(model.evaluation, model.workspace, encoding))
        ]

    assert codes_in(entry.examples["Bad"]) == [code]
    assert codes_in(entry.examples["Good"]) == []
