"""What a hover says of a module call: the values that it took, and the shape that it made."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

from scadlens.evaluate.samples import Samples, is_same
from scadlens.features.echoes import echoed_by
from scadlens.features.hover.render import context_of
from scadlens.features.made import Made, made_by
from scadlens.features.markup import (
    Block,
    Bullets,
    Code,
    CodeBlock,
    Inline,
    Paragraph,
    Strong,
    prose,
)
from scadlens.features.value_lookup import ValueLookup
from scadlens.shapes.form import Box
from scadlens.shapes.measure import Measurement, form_of, measure
from scadlens.shapes.placement import Place
from scadlens.shapes.wording import corners_text, size_text
from scadlens.syntax import tree
from scadlens.syntax.index import ancestors_of
from scadlens.values.arguments import bind_to_module
from scadlens.values.binding import bind
from scadlens.values.catalog import MODULES
from scadlens.values.printing import brief
from scadlens.values.text import counted, one_line
from scadlens.values.value import Undef, Value

_VALUE_WIDTH = 50
_LINE_WIDTH = 76
_MOST_VALUES = 3
_ROLES = {
    "part": "",
    "cut": "It is cut out of another shape.",
    "background": "It is only shown in the preview, because of `%`.",
    "misfit": "It is left out, because 2D and 3D do not mix.",
}
# These are other ways to give the same thing, so their defaults do not hold once one is given.
_RADII = frozenset(["r", "d", "r1", "r2", "d1", "d2", "delta"])


def explain_statement(values: ValueLookup, node: tree.ModuleCall | tree.If) -> list[Block]:
    if any(type(x) is tree.Modified and x.modifier == "*" for x in ancestors_of(node)):
        return [Paragraph(prose("It makes nothing: `*` switches it off."))]
    blocks = _parameters(values, node) if isinstance(node, tree.ModuleCall) else []
    made = made_by(values, node)
    blocks += _shape_blocks(node, made) if made else []
    return blocks + (echoed_by(values, node) if isinstance(node, tree.ModuleCall) else [])


def _parameters(values: ValueLookup, call: tree.ModuleCall) -> list[Block]:
    samples = values.samples(call.callee)
    if samples is None:
        return []
    rows = [sample.value for sample in samples.first if type(sample.value) is tuple]
    columns = zip(*rows, strict=False)
    given: list[str] = []
    defaults, unset = _builtin_defaults(values, call), []
    for (name, is_given), taken in zip(_names(values, call), columns, strict=False):
        if not is_given and all(type(value) is Undef for value in taken):
            unset.append(name)
        elif name:
            (given if is_given else defaults).append(f"{name} = {_listed(taken, samples)}")
    # A library's module may have thirty, and the size must stay in sight below them.
    lines = [*_flowed(given, "", ""), *_flowed(defaults, "// by default: ", "//   ")]
    lines += [f"// undef: {one_line(', '.join(unset), _LINE_WIDTH - 10)}"] * bool(unset)
    return [CodeBlock("\n".join(lines))] if lines else []


def _flowed(items: list[str], lead: str, indent: str) -> list[str]:
    lines = [lead + item for item in items[:1]]
    for item in items[1:]:
        if len(lines[-1]) + len(item) + 2 > _LINE_WIDTH:
            lines[-1:] = [f"{lines[-1]},", indent + item]
        else:
            lines[-1] += f", {item}"
    return lines


def _names(values: ValueLookup, call: tree.ModuleCall) -> list[tuple[str, bool]]:
    """The name of each value in a call's samples, and whether the call gives it."""
    labels, target = tree.labels_of(call.arguments), values.analysis.target
    definition = values.definition_called(call)
    if definition is None:
        return [
            (name or "", True) for name in bind_to_module(call.callee.name, labels, target).names
        ]
    names = tuple([parameter.target.name for parameter in definition.parameters])
    given = bind(labels, names, target).places
    return [(name, name in given) for name in names]


def _builtin_defaults(values: ValueLookup, call: tree.ModuleCall) -> list[str]:
    if values.definition_called(call) or call.callee.name not in MODULES:
        return []
    given = {name for name, _ in _names(values, call)}
    given |= _RADII if given & _RADII else set()
    given |= {"height"} if "h" in given else set()
    parameters = MODULES[call.callee.name].parameters_in(values.analysis.target)
    return [x.label for x in parameters if x.default and x.name not in given]


def _listed(taken: Sequence[Value], samples: Samples) -> str:
    different = [x for i, x in enumerate(taken) if not any(is_same(x, y, True) for y in taken[:i])]
    shown = different[:_MOST_VALUES]
    texts = [brief(value, _VALUE_WIDTH // len(shown) + 8) for value in shown]
    has_more = len(different) > len(shown) or (samples.has_more and len(different) > 1)
    return " | ".join(texts + ["…"] * (has_more or samples.is_partial))


def _shape_blocks(node: tree.Statement, made: Made) -> Iterator[Block]:
    places = made.places
    if places is None:
        if made.reason:
            yield Paragraph(prose(f"Its size is unknown, because {made.reason}."))
        elif not (isinstance(node, tree.ModuleCall) and node.callee.name in ("echo", "assert")):
            yield Paragraph(["It makes nothing."])
        return
    sizes = [measure(partial(form_of, x.shape, made.target)) for x in places.first]
    notes = [_ROLES[role] for role in dict.fromkeys(place.role for place in places.first)]
    if places.total == 1:
        yield Paragraph([*_size(sizes[0]), *_where(places.first[0], sizes[0]), "."])
    else:
        whole = measure(lambda: places.form)
        lead: list[Inline] = [f"Made {places.total:,} times"]
        if whole.box:
            lead += [". In all ", *_size(whole), ", ", *_between(whole.box)]
        yield Paragraph([*lead, "."])
        rows = [_row(node, *pair) for pair in zip(places.first, sizes, strict=True)]
        yield Bullets([*rows, ["…"]] if places.total > len(rows) else rows)
        notes = notes if len(notes) == 1 and places.total == len(rows) else []
    if made.cuts:
        notes = [f"It also makes {counted(made.cuts, 'cut')}."]
    if made.is_left_out:
        notes = ["It is left out of the model, because of a `!` elsewhere."]
    if any(notes):
        yield Paragraph(prose(" ".join(notes)))


def _row(node: tree.Statement, place: Place, size: Measurement) -> list[Inline]:
    context = context_of(node, place.shape.stack)
    parts = [*_size(size), *_where(place, size)]
    return [*parts, ", in ", Code(context)] if context else parts


def _size(found: Measurement) -> list[Inline]:
    if found.box:
        return [f"{found.dimensions}D, ", Strong(size_text(found.box))]
    if found.reason is None:
        return ["Nothing is left of it"]
    lead = f"{found.dimensions}D. " if found.dimensions else ""
    return prose(f"{lead}Its size is unknown, because {found.reason}")


def _where(place: Place, size: Measurement) -> list[Inline]:
    found = measure(lambda: place.form) if size.box else Measurement(0)
    if found.reason:
        return prose(f". Its place is unknown, because {found.reason}")
    return [", ", *_between(found.box)] if found.box else []


def _between(box: Box) -> list[Inline]:
    low, high = corners_text(box)
    return ["from " if box.is_exact else "within ", Code(low), " to ", Code(high)]
