"""What the parameter that is being given a value would take."""

from __future__ import annotations

import re
from typing import NamedTuple

from scadlens.evaluate.call_plans import Invocation
from scadlens.evaluate.scope import literal_value
from scadlens.features.docs.signatures import Input
from scadlens.features.references.project import Project
from scadlens.features.signature_help import signature_called_by
from scadlens.features.value_lookup import ValueLookup
from scadlens.syntax import tree
from scadlens.syntax.document import Document
from scadlens.syntax.index import parent_of
from scadlens.values.value import Undef, Unknown, Value

_DEFAULT_IN_PROSE = re.compile(r"Defaults?(?: to|:) *`?([\w$.-]+|\"[^\"]*\")")
_QUOTED = re.compile(r'"([\w -]{1,30})"')
_MOST_WORDS = 24


class Wanted(NamedTuple):
    parameter: Input
    example: Value | None  # its default, if that shows
    is_named: bool  # whether that default is a constant, as `CENTER` is

    def takes(self, value: Value | None) -> bool:
        if value is None or type(value) in (Undef, Unknown):
            return False
        if self.parameter.fits:
            return self.parameter.fits(value)
        if self.is_named and _is_direction(self.example):
            return _is_direction(value)
        if type(value) is tuple and type(self.example) is tuple:
            return [*map(type, value[:5])] == [*map(type, self.example[:5])]
        return type(value) is type(self.example)

    @property
    def words(self) -> list[str]:
        """The strings that its default, its description or the code behind it names."""
        each = self.parameter
        quoted = _QUOTED.findall(f"{each.accepts} {each.summary} {each.label}")
        return list(dict.fromkeys([*each.compared_with, *quoted]))[:_MOST_WORDS]


def wanted_at(project: Project, values: ValueLookup, node: tree.Node) -> Wanted | None:
    """For a node that is the whole of an argument."""
    argument = parent_of(node)
    call = parent_of(argument) if isinstance(argument, tree.Argument) else None
    signature = signature_called_by(project, call) if isinstance(call, Invocation) else None
    if signature is None or not isinstance(call, Invocation):
        return None
    names = signature.bind(tree.labels_of(call.arguments), project.program.settings.target).names
    parameter = signature.input_named(names[call.arguments.index(argument)] or "")
    if parameter is None:
        return None
    in_prose = _DEFAULT_IN_PROSE.search(parameter.summary)
    default = parameter.label.partition(" = ")[2] or (in_prose[1].rstrip(".") if in_prose else "")
    example = values.analysis.evaluation.values.get(default)
    return Wanted(parameter, _literal(default) if example is None else example, example is not None)


def _is_direction(value: Value | None) -> bool:
    return type(value) is tuple and bool(value) and all(x in (-1, 0, 1) for x in value)


def _literal(text: str) -> Value | None:
    statement = Document.of_expression(text).statements[0] if text else None
    return literal_value(statement.value) if isinstance(statement, tree.Assignment) else None
