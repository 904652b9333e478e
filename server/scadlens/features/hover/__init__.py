"""Hover: values, how they came about, and documentation."""
