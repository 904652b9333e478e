"""Recognises other languages' statements behind a syntax error, and says how OpenSCAD has them."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import lru_cache

from scadlens.program.program import Location
from scadlens.rules.finding import Finding, Fix
from scadlens.syntax import tree
from scadlens.syntax.document import Document, Span
from scadlens.syntax.lines import line_end_of
from scadlens.syntax.tokens import NAME, comments_between
from scadlens.values.text import one_line

_FARTHEST = 400
_LONGEST_SHOWN = 120
_NAME = f"(?:{NAME})"
_PART = r"[^;\s](?:[^;\n]*?[^;\s])?"
_TYPES = "var|let|const|int|float|double|string|bool"
_WHOLE = re.compile(r"-?[0-9]+")
_FRACTION = re.compile(r"/|\.[0-9]|[0-9][eE]-|\bPI\b")

# What to tell the user, and what to write in the match's place if that is plain.
_Advice = tuple[str, str | None]


def _c_loop(found: re.Match[str]) -> _Advice:
    steps = _range_of(found)
    loop = f"for ({found['name']} = {steps or '[first : step : last]'})"
    return f"OpenSCAD's `for` goes through a range. Write `{loop}`.", steps and loop


def _range_of(loop: re.Match[str]) -> str | None:
    """None unless a range has the same values. Names beside a whole step are taken to be whole."""
    name, first, test, bound = loop.group("name", "first", "test", "bound")
    sign, step = loop["prefix"] or loop["sign"], (loop["step"] or "").strip() or "1"
    rises = sign[0] == "+"
    if rises != (test[0] == "<") or step.startswith("-") or step == "0":
        return None
    if not all(_is_arithmetic(each, name) for each in (first, bound, step)):
        return None
    if len(test) == 1:
        # A range includes its end, which is one short of the bound only among whole numbers.
        if not _WHOLE.fullmatch(step) or _FRACTION.search(f"{first} {bound}"):
            return None
        back = -1 if rises else 1
        is_literal = _WHOLE.fullmatch(bound)
        bound = str(int(bound) + back) if is_literal else f"{bound} {'-' if rises else '+'} 1"
    if not rises:
        # `x -= a + b` takes away the sum, and `x = x - a + b` does not.
        step = f"-({step})" if sign == "-=" and re.search("[-+]", step) else f"-{step}"
    # Without a step, a range that should be empty runs with its ends swapped.
    is_empty = _WHOLE.fullmatch(first) and _WHOLE.fullmatch(bound) and int(first) > int(bound)
    return (
        f"[{first} : {bound}]" if step == "1" and not is_empty else f"[{first} : {step} : {bound}]"
    )


def _is_arithmetic(text: str, counter: str) -> bool:
    """Whether it is one number that stays the same from turn to turn."""
    statement = Document.of_expression(text).statements[0]
    if not isinstance(statement, tree.Assignment):
        return False
    value = statement.value
    is_test = isinstance(value, tree.Binary) and value.operator not in "+-*/%^"
    has_counter = any(type(x) is tree.Name and x.name == counter for x in value.walk())
    return not (is_test or has_counter or isinstance(value, tree.Conditional))


def _for_in(found: re.Match[str]) -> _Advice:
    head = f"for ({found['name']} = "
    return f"OpenSCAD's `for` takes `=`, not `{found['word']}`. Write `{head}...)`.", head


def _function_body(found: re.Match[str]) -> _Advice:
    head, value = f"function {found['name']}({found['parameters']})", found["value"]
    form = f"{head} = {value or '...'};"
    message = "A function is one expression, without braces or `return`. "
    message += f"Write `{one_line(form, _LONGEST_SHOWN)}`"
    return message + ("" if value else " and name values on the way with `let`."), value and form


def _include(found: re.Match[str]) -> _Advice:
    line = f"{'use' if found['word'] == 'use' else 'include'} <{found['quoted'] or found['path']}>"
    return f"OpenSCAD reads another file with `{line}`.", line


def _declaration(found: re.Match[str]) -> _Advice:
    return f"A variable needs no `{found['word']}`. Write `{found['name']} = ...;`.", found["rest"]


def _return(found: re.Match[str]) -> _Advice:
    message = (
        "OpenSCAD has no `return`. A function is `function name(x) = expression;`, and a module "
        "makes shapes and gives no value."
    )
    return message, None


def _unit(found: re.Match[str]) -> _Advice:
    number = found["number"]
    return f"A number takes no unit: lengths are in millimetres. Write `{number}`.", number


_HABITS: list[tuple[re.Pattern[str], Callable[[re.Match[str]], _Advice]]] = [
    (re.compile(pattern), advise)
    for pattern, advise in (
        (
            rf"\bfor\s*\(\s*(?:(?:{_TYPES})\s+)?(?P<name>{_NAME})\s*=\s*(?P<first>{_PART})\s*;"
            rf"\s*(?P=name)\s*(?P<test>[<>]=?)\s*(?P<bound>{_PART})\s*;\s*"
            r"(?:(?P<prefix>\+\+|--)(?P=name)|(?P=name)\s*(?:=\s*(?P=name)\s*)?"
            r"(?P<sign>\+\+|--|[-+]=?)(?P<step>[^;()\n]+)?)\s*\)",
            _c_loop,
        ),
        (rf"\bfor\s*\(\s*(?P<name>{_NAME})\s*(?P<word>\bin\b|\bof\b|:)\s*", _for_in),
        (
            rf"\bfunction\s+(?P<name>{_NAME})\s*\((?P<parameters>[^(){{}};]*)\)\s*=?\s*"
            r"(?:\{\s*+(?:return\b\s*)?+(?P<value>[^;{}=\s](?:[^;{}=]|[=<>!]=)*?)\s*+;?\s*+\};?"
            r"|\{(?:[^{}]|\{[^{}]*\})*\})",
            _function_body,
        ),
        (
            r"(?P<word>#\s*include|\binclude|\buse|\bimport)\s*"
            r"(?:\(?[\"'](?P<quoted>[^\"'>\n]+\.scad)[\"']\)?;?|<(?P<path>[^>\n]+)>)",
            _include,
        ),
        (rf"\b(?P<word>{_TYPES})\s+(?P<rest>(?P<name>{_NAME})\s*=)", _declaration),
        (r"\breturn\b[^;\n]*;?", _return),
        (r"(?<![\w.])(?P<number>[0-9]*\.?[0-9]+) ?mm\b", _unit),
    )
]


def habit_at(document: Document, error: Span) -> Finding | None:
    """For a syntax error at that place. The finding covers the habit's other errors."""
    text, start = _without_comments(document), max(error.start - _FARTHEST, 0)
    for pattern, advise in _HABITS:
        for found in pattern.finditer(text, start, error.end + _FARTHEST):
            if found.start() <= error.start < found.end():
                message, better = advise(found)
                if better == found[0]:
                    continue
                whole = Span(*found.span())
                fix = _rewriting(document, found, better) if better else None
                first_line = Span(
                    whole.start,
                    min(whole.end, document.lines.end(document.lines.line_of(whole.start))),
                )
                return Finding(
                    Location(document, first_line),
                    message,
                    fixes=(fix,) if fix else (),
                    covers=Span(whole.start, whole.end - 1),
                )
    return None


@lru_cache(maxsize=1)
def _without_comments(document: Document) -> str:
    """With spaces in their place, so that offsets hold."""
    text, pieces, position = document.text, [], 0
    for start, end in comments_between(text, 0, len(text)):
        pieces += [text[position:start], " " * (end - start)]
        position = end
    return "".join([*pieces, text[position:]])


def _rewriting(document: Document, habit: re.Match[str], better: str) -> Fix | None:
    """Comments move above it. None if one is amid a part that is kept, where it belongs."""
    text, lines = document.text, document.lines
    comments = comments_between(text, *habit.span())
    kept = [habit.span(name) for name in habit.groupdict()]
    if any(left <= start < right for start, _ in comments for left, right in kept):
        return None
    before = text[lines.start(lines.line_of(habit.start())) : habit.start()]
    line_break = line_end_of(text) + before.removesuffix(before.lstrip())
    better = line_break.join([*(text[start:end].rstrip() for start, end in comments), better])
    return Fix.replacing(Span(*habit.span()), better, "Write it as OpenSCAD does", is_safe=False)
