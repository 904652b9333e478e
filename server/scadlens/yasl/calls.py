"""Which functions may run under `try`, where an error can be the very thing that is wanted."""

from __future__ import annotations

from collections import defaultdict

from scadlens.yasl import tree


class CallGraph:
    def __init__(self) -> None:
        self._functions: list[tree.Function] = []
        self._named: dict[tree.Declaration, tree.Function] = {}
        self._handed_on: set[tree.Declaration] = set()
        self._callees: defaultdict[tree.Function | None, set[tree.Declaration]] = defaultdict(set)

    def note_function(self, function: tree.Function) -> None:
        self._functions.append(function)

    def note_name(self, name: tree.Declaration, function: tree.Function) -> None:
        self._named[name] = function

    def note_use(self, name: tree.Declaration, user: tree.Function | None, is_call: bool) -> None:
        (self._callees[user] if is_call else self._handed_on).add(name)

    def within_reach_of_try(self) -> set[tree.Function]:
        """Every function that is used other than by calling its name, and all that those call."""
        only_called = {fn for name, fn in self._named.items() if name not in self._handed_on}
        pending = [function for function in self._functions if function not in only_called]
        reached: set[tree.Function] = set()
        while pending:
            function = pending.pop()
            if function not in reached:
                reached.add(function)
                pending += filter(None, map(self._named.get, self._callees[function]))
        return reached
