"""The built-in functions of each target."""

from scadlens.values.functions.registry import BuiltinFunction, builtin_functions

__all__ = ["BuiltinFunction", "builtin_functions"]
