"""A seeded generator of programs of several files, for what scoping can get wrong.

A definition calls only earlier ones, or itself on a falling count, so every program ends.
"""

import random
import re

SPECIALS = ["$fn", "$layer", "$side"]
PARAMETER_LISTS = [
    "a, b", "a, b = @A", "a = @A, b = @A", "b, a = @N", "a, b = @E", "a, $layer = @N, b = $layer",
]  # fmt: skip
ARGUMENT_LISTS = [
    "", "@E", "@E, @E", "@E, @E", "b = @E", "b = @E, a = @E", "b = @E, @E", "a = @E, @E",
    "@E, @$ = @E", "@$ = @E, @E, @E", "@E, @E, @E", "@E, setting = @E", "a = @E, a = @E",
]  # fmt: skip
ATOMS = ["@N", "@N", "@V", "@V", "@V", "@$", "@$"]
EXPRESSIONS = [
    "[@E, @E]", "(is_undef(@V) ? @E : @E)", "(is_num(@A) && @A ? @E : @N)", "(let(@$ = @E) @E)",
    "(let(a = @E, b = a) [b, @E])", "@F", "@F", "@F", "@F", "(echo(@N, @A) @E)",
    "(assert(true, @E) @A)", "[for (@$ = [@N, @N]) @E]", "[for (a = [0 : 3]) @E][3]",
    "[for (a = 0; a < 3; a = a + 1) [a, @A]][2]", "(function(a, b = @A) [a, b, @A])(@L)",
    "(let(g = function(a) [a, @E]) let(@$ = @N) g(@E))", "parent_module(0)",
    "(is_undef($parent_modules) ? 0 : $parent_modules)", "[for (n = [0 : 2]) hook(@A)][2]",
]  # fmt: skip
HEADS = [
    "@M", "@M", "@M", "@M", "if (@E)", "let(@$ = @E)", "let(a = @E)", "for (@$ = [@N, @N])",
    "for (b = [@N])", "translate([0, 0, 1], @$ = @E)", "rotate(@$ = @E, a = 9, @$ = @E)",
    "difference(@$ = @E)", "color(\"red\")", "echo(@N, @$ = @E)", "linear_extrude(1, @$ = @E)",
]  # fmt: skip
LEAVES = ["echo(@N, @E);", "echo(@N, @E, @$);", "@M;"]
CHILDREN = ["children();", "children(0);", "children([1, 0]);", "echo($children);"]


class Generator:
    def __init__(self, seed):
        self._random = random.Random(seed).random  # the one method whose values never change
        self._count = 0
        self._functions, self._modules = [], []
        self._names, self._in_module = ["setting"], False

    def _pick(self, choices):
        return choices[int(self._random() * len(choices))]

    def _filled(self, form, depth):
        return re.sub("@(.)", lambda hole: self._part(hole[1], depth), form)

    def _part(self, kind, depth):
        self._count += kind == "N"
        if kind in "NV$":
            return {"N": str(self._count), "V": self._pick(self._names)}.get(
                kind, self._pick(SPECIALS)
            )
        if kind == "A" or (kind == "E" and (depth <= 0 or self._random() < 0.3)):
            return self._filled(self._pick(ATOMS), 0)
        if kind == "E":
            return self._filled(self._pick(EXPRESSIONS), depth - 1)
        if kind == "L":
            return self._filled(self._pick(ARGUMENT_LISTS), depth)
        callees = self._functions if kind == "F" else self._modules
        if not callees:
            return "[]" if kind == "F" else "hull()"
        return self._filled(f"{self._pick(callees)}(@L)", depth)

    def _statement(self, depth):
        if depth == 0 or self._random() < 0.25:
            return self._filled(self._pick(LEAVES + CHILDREN * self._in_module), 1)
        return f"{self._filled(self._pick(HEADS), 1)} {self._block(depth - 1)}"

    def _block(self, depth):
        assignment = self._filled(self._pick(["", "", "@$ = @E;", "b = @E;", "setting = @A;"]), 1)
        statements = [self._statement(depth) for _ in range(self._pick([1, 1, 2]))]
        return f"{{ {assignment} {' '.join(statements)} }}"

    def _definitions(self, prefix):
        outer, lines = self._names, []
        for name in (f"{prefix}1", f"{prefix}2"):
            heads = [self._filled(self._pick(PARAMETER_LISTS), 1) for _ in range(2)]
            self._names, self._in_module = [*outer, "a", "b", "a", "b"], True
            lines.append(f"function {name}({heads[0]}) = {self._filled('@E', 2)};")
            lines.append(f"module {name}({heads[1]}) {self._block(1)}")
            self._names, self._in_module = outer, False
            self._functions.append(name)
            self._modules.append(name)
        step = self._filled("let(@$ = @N)", 0) if self._random() < 0.5 else ""
        turn = self._filled(f"{step} {prefix}3(a, [b, @A], n - 1)", 0)
        lines.append(f"function {prefix}3(a, b, n = 2) = is_num(n) && n > 0 && n < 3 ? {turn} : b;")
        self._functions.append(f"{prefix}3")
        return lines

    def file(self, prefix, links, statements):
        lines = [f"{self._pick(['use', 'use', 'include'])} <{path}>" for path in links]
        self._names = ["setting"]
        lines.append(self._filled("setting = @N; hook = function(a) [a, @N, @$];", 0))
        lines += [self._filled(f"{x} = @N;", 0) for x in SPECIALS if self._random() < 0.4]
        lines.append(self._filled(f"{prefix}_size = {self._pick(['@A', '@A', '@E'])};", 1))
        self._names = ["setting", f"{prefix}_size"]
        lines += self._definitions(prefix)
        return "\n".join([*lines, *[self._statement(2) for _ in range(statements)], ""])


def project(seed):
    """The main file's text, and the other files by name."""
    generator = Generator(seed)
    files = {
        "lib/bolt.scad": generator.file("bolt", [], 1),
        "lib/hinge.scad": generator.file("hinge", ["bolt.scad"], 0),
    }
    return generator.file("box", list(files), 6), files
