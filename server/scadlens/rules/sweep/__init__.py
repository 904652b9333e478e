"""Looks for faults at other Customizer settings than the defaults."""
