"""The manual says what the product does."""

import json
import re
from pathlib import Path

import pytest

from scadlens import __version__
from scadlens.cli import main
from scadlens.program.codes import DEFAULT_SEVERITY
from scadlens.program.settings import read_file
from scadlens.values.target import Target

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def operator_examples():
    for line in (ROOT / "docs/operators.md").read_text("utf-8").splitlines():
        cells = [cell.strip().replace("\\|", "|") for cell in re.split(r"(?<!\\)\|", line)[1:-1]]
        if cells and cells[0].startswith("`"):
            values = cells[1:] if len(cells) == 4 else [cells[1]] * 3
            for target, value in zip(Target, values, strict=True):
                yield cells[0].strip("`"), target.value, value.strip("`")


@pytest.mark.parametrize(("expression", "target", "value"), list(operator_examples()))
def test_operator_example(expression, target, value, capsys):
    code = main(["eval", "--target", target, "--", expression])
    out, err = capsys.readouterr()
    assert ("refused" if code == 1 and "needs-newer-version" in err else out.strip()) == value


def test_the_sample_settings_are_valid(tmp_path):
    [sample] = re.findall(r"(?s)```toml\n(.*?)```", (ROOT / "docs/settings.md").read_text("utf-8"))
    (tmp_path / "scadlens.toml").write_text(sample)
    assert read_file(str(tmp_path / "scadlens.toml")).limits == {"steps": 40_000_000}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = re.sub(r"(?s)```.*?```|`[^`\n]*`", "", page.read_text("utf-8"))
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


@pytest.fixture
def manifest():
    return json.loads((ROOT / "client-vscode/package.json").read_text("utf-8"))


def test_the_extension_has_the_servers_version(manifest):
    assert manifest["version"] == __version__


def test_the_extension_offers_every_rule_at_its_default(manifest):
    rules = manifest["contributes"]["configuration"]["properties"]["scadlens.rules"]["properties"]
    defaults = {code: severity.value for code, severity in DEFAULT_SEVERITY.items()}
    assert {code: rule["default"] for code, rule in rules.items()} == defaults
