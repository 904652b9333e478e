"""Runs a program within a budget, and records what it saw."""
