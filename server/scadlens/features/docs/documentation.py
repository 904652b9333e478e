"""What built-ins and definitions say of themselves, kept short enough to read at a glance."""

from __future__ import annotations

import textwrap

from scadlens.evaluate.analysis import FileAnalysis
from scadlens.features.docs.doc_comments import first_sentence
from scadlens.features.docs.signatures import (
    Input,
    Signature,
    doc_at,
    signature_of,
    signature_of_code,
)
from scadlens.features.markup import (
    Block,
    Bullets,
    Code,
    CodeBlock,
    Inline,
    Paragraph,
    Strong,
    line_link,
    paragraph,
    prose,
)
from scadlens.features.references.mentions import AnyCall
from scadlens.program.program import Program
from scadlens.program.resolver import UserCode
from scadlens.program.symbols import Role, Symbol
from scadlens.syntax import tree
from scadlens.syntax.index import parent_of
from scadlens.values.catalog import VARIABLES
from scadlens.values.text import one_line

_WIDTH = 72
_NARROW_WIDTH = 38
_LONGEST_SUMMARY = 500
_LONGEST_LISTED_INPUT = 110
_MOST_USAGE_LINES = 6
_MOST_INPUTS = 10


def describe(analysis: FileAnalysis, symbol: Symbol) -> list[Block]:
    """A function, a module, or a built-in variable."""
    return describe_in(analysis.program, symbol, analysis.document.path)


def describe_in(
    program: Program, symbol: Symbol, seen_from: str, is_narrow: bool = False
) -> list[Block]:
    """`is_narrow`: for the pane beside a completion list, which cuts long lines of code off."""
    signature = signature_of(program, symbol)
    if signature is None:
        return _paragraphs(_summary(program, symbol))
    blocks = [
        CodeBlock(_heading(signature, _NARROW_WIDTH if is_narrow else _WIDTH)),
        *summary_blocks(signature),
    ]
    if signature.usage and not is_narrow:
        blocks.append(CodeBlock("\n".join(signature.usage[:_MOST_USAGE_LINES])))
    blocks += _input_list(signature)
    if signature.location:
        blocks.append(paragraph("Defined at ", line_link(signature.location, seen_from)))
    return blocks


def describe_special(name: str) -> list[Block]:
    """Nothing unless it is one of OpenSCAD's own `$` variables."""
    return _paragraphs(_variable_summary(name)) if name[0] == "$" and name in VARIABLES else []


def describe_argument(analysis: FileAnalysis, argument: tree.Argument) -> list[Block]:
    """The parameter that a named argument is for."""
    call, name = parent_of(argument), argument.label.name if argument.label else ""
    symbol = analysis.resolver.symbol_of(call.callee) if isinstance(call, AnyCall) else None
    signature = symbol and signature_of(analysis.program, symbol)
    if signature and (parameter := signature.input_named(name)):
        lead = paragraph(Code(parameter.label), " of ", Code(signature.name))
        return [lead, *input_blocks(parameter)]
    return _paragraphs(_variable_summary(name)) if name.startswith("$") else []


def summary_of(analysis: FileAnalysis, symbol: Symbol) -> str:
    """What the comments say of a user's symbol, in a sentence or a few."""
    return _summary(analysis.program, symbol)


def summary_blocks(signature: Signature) -> list[Block]:
    notes = [
        Paragraph([Strong(title), " ", *prose(one_line(text, _LONGEST_SUMMARY))])
        for title, text in signature.notes
    ]
    return [*_paragraphs(signature.summary), *notes]


def input_blocks(parameter: Input) -> list[Block]:
    accepts = f" {parameter.accepts}." if parameter.accepts else ""
    return _paragraphs(parameter.summary + accepts)


def _paragraphs(text: str) -> list[Block]:
    return [Paragraph(prose(one_line(text, _LONGEST_SUMMARY)))] if text.strip() else []


def _summary(program: Program, symbol: Symbol) -> str:
    if not symbol.declarations:
        return _variable_summary(symbol.name) if symbol.namespace == "variable" else ""
    if symbol.role is Role.PARAMETER and isinstance(symbol.owner, UserCode):
        parameter = signature_of_code(program, symbol.owner).input_named(symbol.name)
        return parameter.summary if parameter else ""
    if signature := signature_of(program, symbol):
        return signature.summary
    location = program.locate(symbol.declarations[-1])
    return doc_at(location, "variable", symbol.name).summary if location else ""


def _variable_summary(name: str) -> str:
    variable = VARIABLES.get(name)
    if variable is None:
        return "A special variable: it has the value that the nearest caller gave it."
    return variable.summary + (f" Deprecated. {variable.deprecated}" if variable.deprecated else "")


def _heading(signature: Signature, width: int) -> str:
    """Broken only between parameters."""
    labels = ", ".join(label.replace(" ", "\0") for label in signature.labels)
    text = f"{signature.kind}\0{signature.name}({labels})"
    lines = textwrap.wrap(
        text, width, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False
    )
    return "\n".join(lines).replace("\0", " ")


def _input_list(signature: Signature) -> list[Block]:
    """Parameters that share a description share a line."""
    described: dict[str, list[str]] = {}
    for each in signature.inputs:
        if each.summary:
            described.setdefault(each.summary, []).append(each.name)
    items: list[list[Inline]] = [
        [Code(", ".join(names)), ": ", *prose(_shortened(summary))]
        for summary, names in described.items()
    ]
    if len(items) > _MOST_INPUTS + 1:
        rest = [name for names in list(described.values())[_MOST_INPUTS:] for name in names]
        items[_MOST_INPUTS:] = [["and ", Code(", ".join(rest))]]
    return [Bullets(items)] if items else []


def _shortened(summary: str) -> str:
    text = summary if len(summary) <= _WIDTH else first_sentence(summary)
    if len(text) <= _LONGEST_LISTED_INPUT:
        return text
    cut = textwrap.shorten(text, _LONGEST_LISTED_INPUT, placeholder="…")
    return cut + "`" * (cut.count("`") % 2)
