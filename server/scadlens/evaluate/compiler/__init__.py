"""Turns hot functions, loops and statements into Python code.

This only makes things faster: the interpreter defines what a program means, and keeps whatever the
translator declines. Code is built from `ast` nodes, so a user's text is never read as Python.
"""
