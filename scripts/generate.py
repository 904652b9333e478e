"""Writes what follows from the rules: their codes, their manual page and their editor settings.

The codes are written out because `scadlens run` must start without importing the rules.
"""

import inspect
import json
import re
import textwrap
from pathlib import Path
from typing import NamedTuple

import scadlens.rules.engine  # noqa: F401  Importing it registers the rules.
from scadlens.program.severity import Severity
from scadlens.rules.finding import RULES

ROOT = Path(__file__).resolve().parent.parent
SEVERITIES = {
    code: severity
    for severity in Severity
    for code in sorted(RULES)
    if RULES[code].severity is severity
}

_CODES = '''\
"""The finding codes, and how severe each is unless a setting says otherwise.

Written by `python3 dev.py generate`, from the rules in `rules/checks/`.
"""

from scadlens.program.severity import Severity

DEFAULT_SEVERITY = {{
{rows}}}
'''
_INTRODUCTION = """\
# Rules

<!-- Written by `python3 dev.py generate`. To change a rule's text, edit its docstring. -->

`scadlens check` exits with 1 on an error or a warning. It shows a hint only if `--select` names it.

{table}

## What is reported

- A cause gets one finding, where its undef is made. What fails after it is related information.
- What works as its author meant is a hint or an info, even where OpenSCAD warns of it.
- What fails inside a library is reported at your call, in terms of your argument, or else at your
  `include`. The gravest finding at a place wins.
- Code behind `*` gets no warning. A file that others include is judged as they include it.
- What OpenSCAD accepts in silence is reported only if no caller could make it right, or if its
  result then makes something else fail.
- In a branch that was not taken, only operands made of literals are judged.
- In code that did not run, a name is unknown only if no file of the workspace defines it. For
  `check`, the workspace is the installed library, the folder with `scadlens.toml` or the Git
  repository that holds the file, or else the folder that is checked.

## Silencing a finding

```openscad
echo([1] * [1, 2]);  // scadlens: ignore[size-mismatch]

// scadlens: ignore[size-mismatch, not-finite]
echo([1] * [1, 2], 5 / 0);

// scadlens: ignore-file[unknown-module]
```

A comment on a line of its own covers the next line, past any other `//` lines such as a Customizer
caption. `ignore-file` covers the whole file. Without the brackets, a comment covers every code. For
a project, grade a rule in `scadlens.toml` as `"off"`, `"hint"`, `"info"`, `"warning"` or `"error"`:

```toml
[rules]
float-equality = "off"
prefer-exponent = "warning"
```

## Safe and unsafe fixes

A safe fix cannot change the model. `scadlens check --fix` and the editor's fix-all apply these, and
`--diff` shows them. An unsafe fix is a guess at what was meant, such as a corrected name. The
editor offers it as a quick fix, and `check` applies it only with `--unsafe-fixes`.
"""


class Entry(NamedTuple):
    """What a rule's docstring says."""

    code: str
    summary: str
    details: str
    conditions: dict[str, str]  # the `Target` and the `Encoding` of its examples
    examples: dict[str, str]  # `Bad` and `Good`


def entry_for(code: str) -> Entry:
    text = inspect.getdoc(RULES[code].check) or ""
    condition, example = r"^(Target|Encoding): (.+)\n*", r"^(Bad|Good):\n((?: .*\n?)+)"
    conditions = dict(re.findall(condition, text, re.M))
    examples = {
        kind: textwrap.dedent(source).strip() for kind, source in re.findall(example, text, re.M)
    }
    summary, _, details = re.sub(f"{condition}|{example}", "", text, flags=re.M).partition("\n\n")
    return Entry(code, " ".join(summary.split()), details.strip(), conditions, examples)


def _section(entry: Entry) -> str:
    parts = [f"## {entry.code}", f"**{SEVERITIES[entry.code].title()}.** {entry.summary}"]
    parts += filter(None, [entry.details])
    note = "".join(f", with {key.lower()} {value}" for key, value in entry.conditions.items())
    for kind, source in entry.examples.items():
        parts += [f"{kind}{note}:", f"```openscad\n{source}\n```"]
    return "\n\n".join(parts) + "\n"


def page() -> str:
    rows = ["| Severity | Codes |", "|---|---|"]
    for severity in dict.fromkeys(SEVERITIES.values()):
        codes = [code for code, grade in SEVERITIES.items() if grade is severity]
        rows.append(f"| {severity} | {', '.join(f'[{code}](#{code})' for code in codes)} |")
    sections = [_section(entry_for(code)) for code in SEVERITIES]
    return "\n".join([_INTRODUCTION.format(table="\n".join(rows)), *sections])


def codes() -> str:
    rows = [f'    "{code}": Severity.{severity.name},\n' for code, severity in SEVERITIES.items()]
    return _CODES.format(rows="".join(rows))


def manifest(text: str) -> str:
    """The extension's package.json, with the properties of `scadlens.rules` replaced."""
    grades = json.dumps(["off", *reversed(Severity)])
    entries = [
        f'"{code}": {{\n  "type": "string",\n  "enum": {grades},\n  "default": "{severity}",\n'
        f'  "markdownDescription": {json.dumps(entry_for(code).summary, ensure_ascii=False)}\n}}'
        for code, severity in SEVERITIES.items()
    ]
    listed = textwrap.indent(",\n".join(entries), " " * 12)
    properties = r'(?s)("scadlens\.rules": \{.*?"properties": \{\n).*?(\n {10}\})'
    return re.sub(properties, lambda found: found[1] + listed + found[2], text, count=1)


def generated() -> dict[Path, str]:
    package = ROOT / "client-vscode/package.json"
    return {
        ROOT / "server/scadlens/program/codes.py": codes(),
        ROOT / "docs/rules.md": page(),
        package: manifest(package.read_text("utf-8")),
    }


if __name__ == "__main__":
    for path, content in generated().items():
        path.write_text(content, encoding="utf-8", newline="\n")
