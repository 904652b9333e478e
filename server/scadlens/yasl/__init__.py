"""Values and findings for YASL 0.13.7. The rest of scadlens uses only the names here."""

from __future__ import annotations

from scadlens.yasl.analysis import YaslAnalysis
from scadlens.yasl.evaluation import evaluate
from scadlens.yasl.results import Outcome, YaslFinding, YaslHint, YaslHover

__all__ = ["Outcome", "YaslAnalysis", "YaslFinding", "YaslHint", "YaslHover", "analyse", "evaluate"]


def analyse(text: str) -> YaslAnalysis:
    """Any text can be analysed. Offsets are those of the Python string."""
    return YaslAnalysis(text)
