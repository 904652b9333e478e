"""What a built-in or a user's definition takes, and what it says of itself, in one shape."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from scadlens.features.docs.comments import (
    comment_above,
    comment_beside,
    comment_headed,
    comment_marked,
)
from scadlens.features.docs.doc_comments import Doc, read_comment
from scadlens.features.references.mentions import code_of
from scadlens.program.program import Location, Program
from scadlens.program.resolver import UserCode
from scadlens.program.symbols import Symbol, declared_name
from scadlens.syntax import tree
from scadlens.syntax.index import parent_of
from scadlens.syntax.repair import HOLE
from scadlens.values.binding import Binding, Labels, bind
from scadlens.values.catalog import FUNCTIONS, MODULES, Builtin
from scadlens.values.target import Target
from scadlens.values.text import capitalised, one_line
from scadlens.values.value import Value

_LONGEST_DEFAULT = 30


class Input(NamedTuple):
    """A parameter."""

    name: str
    label: str  # with its default
    summary: str
    accepts: str = ""
    is_positional: bool = True
    fits: Callable[[Value], bool] | None = None  # known for a built-in's
    compared_with: Sequence[str] = ()  # the strings that a definition's body tests it for


class Signature(NamedTuple):
    """A built-in's or a definition's parameters and description, for showing to the user."""

    kind: str  # "function" or "module"
    name: str
    inputs: Sequence[Input]
    summary: str
    usage: Sequence[str] = ()
    is_variadic: bool = False  # the last input repeats
    location: Location | None = None  # None for a built-in
    notes: Sequence[tuple[str, str]] = ()

    @property
    def labels(self) -> list[str]:
        return [each.label for each in self.inputs] + ["..."] * self.is_variadic

    @property
    def text(self) -> str:
        return f"{self.name}({', '.join(self.labels)})"

    @property
    def positional(self) -> tuple[str, ...]:
        return tuple([each.name for each in self.inputs if each.is_positional])

    def bind(self, labels: Labels, target: Target) -> Binding:
        return bind(labels, self.positional, target, tuple([each.name for each in self.inputs]))

    def input_named(self, name: str) -> Input | None:
        return next((each for each in self.inputs if each.name == name), None)


def signature_of(program: Program, symbol: Symbol) -> Signature | None:
    """None for a variable that is not seen to hold a function."""
    if code := code_of(symbol):
        return signature_of_code(program, code)
    builtin = builtin_of(symbol)
    return builtin and builtin_signature(builtin, symbol.namespace, program.settings.target)


def builtin_of(symbol: Symbol) -> Builtin | None:
    if symbol.declarations or symbol.namespace == "variable":
        return None
    return (FUNCTIONS if symbol.namespace == "function" else MODULES).get(symbol.name)


def builtin_signature(builtin: Builtin, kind: str, target: Target) -> Signature:
    positional = builtin.positional_in(target)
    inputs = [
        Input(
            each.name,
            each.label,
            each.summary,
            capitalised(each.types),
            each in positional,
            each.accepts.fits,
        )
        for each in builtin.parameters_in(target)
        if not each.deprecated
    ]
    if builtin.any_names and not inputs:
        inputs = [Input("", "name = value", "")]
    notes = [builtin.summary]
    notes += [f"Deprecated. {builtin.deprecated}"] * bool(builtin.deprecated)
    notes += ["Experimental: it has to be turned on in OpenSCAD."] * builtin.experimental
    is_variadic = builtin.variadic or builtin.any_names
    return Signature(kind, builtin.name, inputs, " ".join(notes), is_variadic=is_variadic)


def signature_of_code(program: Program, code: UserCode) -> Signature:
    kind = "module" if isinstance(code, tree.ModuleDefinition) else "function"
    declaration = (parent_of(code) if isinstance(code, tree.FunctionLiteral) else None) or code
    identifier, location = declared_name(declaration), program.locate(declaration)
    name = identifier.name if identifier else "function"
    parameters = [each for each in code.parameters if each.target.name != HOLE]
    names = [each.target.name for each in parameters]
    doc = doc_at(location, kind, name, names) if location else Doc()
    head_end = max([declaration.start, *[each.end for each in parameters]]) - declaration.start
    if location and (marked := comment_marked(location, location.span.start + head_end)):
        doc = doc._replace(summary=marked)
    inputs = [
        Input(
            name,
            _label(each),
            doc.arguments.get(name) or _own_comment(program, each),
            compared_with=re.findall(
                rf'(?<![\w$]){re.escape(name)}\s*[=!]=\s*"([^"\\\n]*)"', code.text
            ),
        )
        for name, each in zip(names, parameters, strict=True)
    ]
    return Signature(kind, name, inputs, doc.summary, doc.usage, location=location, notes=doc.notes)


def doc_at(location: Location, kind: str, name: str, parameters: Sequence[str] = ()) -> Doc:
    """BOSL2 writes one comment for a function and a module, or for a name and its aliases."""
    comment = comment_above(location)
    is_top_level = location.span.start in location.document.starts
    if is_top_level and "// Usage:" in location.document.text:
        comment = comment_headed(location.document, kind, name) or comment
    elif is_top_level and not comment and kind == "variable":
        comment = comment_headed(location.document, kind, name)
    return read_comment(comment, kind, parameters)


def _label(parameter: tree.Parameter) -> str:
    name, default = parameter.target.name, parameter.default
    return f"{name} = {one_line(default.text, _LONGEST_DEFAULT)}" if default else name


def _own_comment(program: Program, parameter: tree.Parameter) -> str:
    """For a parameter that starts a line: the comment after it, or else the one above."""
    location = program.locate(parameter)
    if location is None:
        return ""
    lines = location.document.lines
    if location.document.text[lines.start(location.line - 1) : location.span.start].strip():
        is_first = isinstance(code := parent_of(parameter), UserCode) and (
            code.parameters[0] is parameter
        )
        return comment_beside(location) if is_first else ""
    return comment_beside(location) or " ".join(comment_above(location).split())
