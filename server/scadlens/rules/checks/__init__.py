"""The rules. Every module here is imported, and holds nothing else. See docs/architecture.md."""
