"""The call that the cursor is in, and the parameter that is being given."""

from __future__ import annotations

from typing import NamedTuple

from scadlens.evaluate.call_plans import Invocation
from scadlens.features.docs.signatures import (
    Signature,
    builtin_signature,
    signature_of,
    signature_of_code,
)
from scadlens.features.references.mentions import Mention, resolve
from scadlens.features.references.project import Project
from scadlens.program.symbols import BINDING_MODULES
from scadlens.syntax import tree
from scadlens.syntax.repair import HOLE, nodes_around, repaired
from scadlens.syntax.tokens import tokenize
from scadlens.values.catalog import MODULES


class Help(NamedTuple):
    signature: Signature
    active: int | None  # among the signature's inputs


def signature_help_at(project: Project, offset: int) -> Help | None:
    chunk = project.document.chunk_at(offset)
    if chunk is None:
        return None
    offset -= project.document.start_of[chunk]
    for node in reversed(list(nodes_around(repaired(chunk), offset))):
        if isinstance(node, Invocation) and (index := _argument_index(node, offset)) is not None:
            signature = signature_called_by(project, node)
            return signature and Help(signature, _active_input(project, signature, node, index))
    return None


def signature_called_by(project: Project, call: Invocation) -> Signature | None:
    if isinstance(call, tree.Effect):
        return builtin_signature(MODULES[call.keyword], "function", project.program.settings.target)
    callee = tree.ungrouped(call.callee) if isinstance(call, tree.Call) else call.callee
    if isinstance(callee, tree.FunctionLiteral):
        return signature_of_code(project.program, callee)
    if not isinstance(callee, Mention) or callee.name in BINDING_MODULES:
        return None
    found = resolve(project, callee)
    return signature_of(found[0].program, found[1]) if found else None


def _argument_index(call: Invocation, offset: int) -> int | None:
    """How many of the call's commas are before the offset. None outside its parentheses."""
    start = call.start if isinstance(call, tree.Effect) else call.callee.end
    depth = commas = 0
    for token in tokenize(call.chunk.text[start:offset]):
        if token.kind in ("(", "["):
            depth += 1
        elif token.kind in (")", "]") and (depth := depth - 1) <= 0:
            return None
        commas += token.kind == "," and depth == 1
    return commas if depth > 0 else None


def _active_input(
    project: Project, signature: Signature, call: Invocation, index: int
) -> int | None:
    """The input that the call's argument at that index is for, or would be once it is typed."""
    names = [each.name for each in signature.inputs]
    argument = call.arguments[index] if index < len(call.arguments) else None
    if argument and argument.label and argument.label.name in names:
        return names.index(argument.label.name)
    if signature.is_variadic:
        return min(index, len(names) - 1)
    if argument and argument.label:
        return None
    labels, target = tree.labels_of(call.arguments), project.program.settings.target
    name = signature.bind((*labels[:index], None), target).names[-1]
    if argument is None or (isinstance(argument.value, tree.Name) and argument.value.name == HOLE):
        # Nothing is typed yet, so a parameter that has its value is no candidate.
        later = signature.positional[signature.positional.index(name) :] if name else ()
        name = next((each for each in later if each not in labels), None)
    return names.index(name) if name else None
