"""Completion of names, arguments, strings and paths."""
