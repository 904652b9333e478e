"""A language server for OpenSCAD that shows what every expression evaluates to."""

__version__ = "0.1.0"
