"""Findings and their fixes. Each module holds a rule or a close family of them."""
