"""The built-in modules that steer evaluation and make no shape of their own."""

from __future__ import annotations

from scadlens.values.catalog import expectations as expects
from scadlens.values.catalog.entries import DROPPED, Builtin, Parameter


def _binder(name: str, summary: str, deprecated: str | None = None) -> Builtin:
    return Builtin(name, summary, any_names=True, deprecated=deprecated)


MODULES = (
    _binder(
        "for",
        "Repeats its children for each value of a range, a list or a string, and merges them. "
        "Several variables nest, the first outermost.",
    ),
    _binder("intersection_for", "Repeats its children as `for` does, and keeps what all share."),
    _binder("let", "Names values for its children. Each may use those before it."),
    _binder("assign", "Names values for its children.", deprecated=f"Use `let`. {DROPPED}"),
    Builtin(
        "if",
        "Runs its children when the condition holds, and otherwise those after `else`.",
        (
            Parameter(
                "condition", expects.ANYTHING, 'Holds unless it is false, 0, "", [] or undef.'
            ),
        ),
    ),
    Builtin(
        "echo",
        "Prints values to the console. A named one is printed with its name.",
        (Parameter("values", expects.ANYTHING, "What to print."),),
        variadic=True,
        any_names=True,
    ),
    Builtin(
        "assert",
        "Stops the run with an error unless the condition holds.",
        (
            Parameter("condition", expects.ANYTHING, "What must hold."),
            Parameter("message", expects.ANYTHING, "What to add to the error."),
        ),
    ),
    Builtin(
        "children",
        "Inside a module, places the children that its call was given.",
        (
            Parameter(
                "index", expects.CHILD_INDICES, "Which of them, counting from 0. All if unset."
            ),
        ),
    ),
    Builtin(
        "child",
        "Inside a module, places one child of its call.",
        (Parameter("index", expects.FINITE, "Which of them, counting from 0.", "0"),),
        deprecated=f"Use `children`. {DROPPED}",
    ),
)
