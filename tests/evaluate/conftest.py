import pytest

from scadlens.evaluate.compiler import linker
from scadlens.evaluate.observer import Detail

NEVER = linker.Thresholds(calls=10**9, turns=10**9, first_turns=10**9, statements=10**9)
AT_ONCE = linker.Thresholds(calls=0, turns=0, first_turns=0, statements=0)
TIERS = {
    "interpreted": (NEVER, Detail.FAILURES),
    "compiled": (AT_ONCE, Detail.FAILURES),
    "compiled and watched": (AT_ONCE, Detail.PROBLEMS),
    "compiled and recorded": (AT_ONCE, Detail.VALUES),
}


def use_thresholds(monkeypatch, patience):
    monkeypatch.setattr(linker, "FOR_OPEN_FILES", patience)
    monkeypatch.setattr(linker, "FOR_LIBRARIES", patience)
    monkeypatch.setattr(linker, "_FEWEST_TURNS_LINKED", 1)


@pytest.fixture(params=TIERS)
def detail(request, monkeypatch):
    """Runs the test once for each way in which code can be executed."""
    patience, detail = TIERS[request.param]
    use_thresholds(monkeypatch, patience)
    return detail
