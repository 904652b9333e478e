"""Guesses which name was meant."""

from __future__ import annotations

from collections.abc import Iterable


def nearest(word: str, candidates: Iterable[str]) -> str | None:
    """The candidate that is a typo away, if there is one."""
    import difflib

    folded = word.lower()
    by_folded = {
        name.lower(): name
        for name in sorted(name for name in candidates if abs(len(name) - len(word)) <= 3)
        if name != word
    }
    if folded in by_folded:
        return by_folded[folded]
    if len(word) < 3:
        return None
    letters = set(folded)
    similar = [name for name in by_folded if len(letters.symmetric_difference(name)) <= 4]
    if not similar:
        return None
    swaps = {folded[:i] + folded[i : i + 2][::-1] + folded[i + 2 :] for i in range(len(folded))}
    close = [name for name in similar if name in swaps] or difflib.get_close_matches(
        folded, similar, n=1, cutoff=0.72
    )
    return by_folded[close[0]] if close else None


def did_you_mean(word: str, candidates: Iterable[str]) -> str:
    """A sentence to add to a message, or nothing."""
    guess = nearest(word, candidates)
    return f" Did you mean `{guess}`?" if guess else ""
