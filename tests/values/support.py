"""Shorthand for writing OpenSCAD values in Python."""

from scadlens.values.functions import builtin_functions
from scadlens.values.operators import binary_operators
from scadlens.values.printing import echo_text
from scadlens.values.target import DEFAULT_TARGET, Target
from scadlens.values.value import FAILED, Unknown

OLD, RELEASE, SNAPSHOT = Target
UNKNOWN = Unknown("a test says so")


def value(plain):
    """Turns ints into floats and lists into tuples."""
    if type(plain) is list:
        return tuple(map(value, plain))
    return float(plain) if type(plain) is int else plain


def operate(left, operator, right, target=DEFAULT_TARGET):
    return binary_operators(target)[operator](value(left), value(right))


def call(name, *arguments, target=DEFAULT_TARGET):
    function = builtin_functions(target)[name]
    if not function.least <= len(arguments) <= function.most:
        return FAILED
    return function.call(*map(value, arguments))


def shown(result):
    """Echo's text, except that an undef with a warning reads "failed"."""
    return "failed" if result is FAILED else echo_text(result)


def exploding(leaf):
    """A list with 2^60 leaves, which takes no room until something walks it."""
    for _ in range(60):
        leaf = (leaf, leaf)
    return leaf
