"""Text on its way to the editor's notifications."""

from __future__ import annotations


def without_links(text: str) -> str:
    """VS Code makes a link, to a command too, of `[label](target)` in a notification."""
    return text.replace("](", "] (")
