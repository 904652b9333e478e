"""What built-ins and definitions say of themselves."""

from __future__ import annotations

from scadlens.features.comments import comment_above
from scadlens.features.markup import Block, Paragraph, prose
from scadlens.program.symbols import Symbol
from scadlens.rules.model import Model
from scadlens.syntax import tree


def describe(model: Model, symbol: Symbol) -> list[Block]:
    """A function, a module, or a built-in variable."""
    return [Paragraph(prose(summary_of(model, symbol)))]


def describe_argument(model: Model, argument: tree.Argument) -> list[Block]:
    """The parameter that a named argument is for."""
    return []


def summary_of(model: Model, symbol: Symbol) -> str:
    """What the comments say of a user's symbol, in a sentence or a few."""
    location = model.program.locate(symbol.declarations[-1]) if symbol.declarations else None
    return comment_above(location) if location else ""
