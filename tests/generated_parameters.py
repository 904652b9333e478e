"""Random heads of Customizer models, each with a preset."""

import json
import random

_VALUES = [
    *["3", "-2.5", "(12)", "+1e-3", "true", '"hex"', '"two words"', '"a;b//c"', "[1, -2]"],
    *["2 * 3", "PI", "undef", "[]", "[1, 2, 3, 4, 5]", '[1, "a"]', "[0 : 2]", "!true", "[1,\n2]"],
]
_COMMENTS = [
    *["", "", "[0:10]", "[ 1 : 0.5 : 2 ]", "[-5:5] mm", "[8]", ".5", "4", "4 mm", "[1, 3, 5e6]"],
    *["[hex, round]", '[hex:Six (6) sides, "two words":2]', "[3:Three, 4:4 mm]", "[mm]", "[]"],
    *["[1:2, 3:4]", "[1 2, 3]", "[a:b:c]", "[1,]", "[0:10];", "\t[0:10]", "[5:1]", '["\\"", 3]'],
]
_LINES = [
    *["", "", "", "// A caption // or two", "  // indented", "//", "/* [Size] */", "/* note */"],
    *["/* [Hidden] */", "/* [ A ] [B] */", "/* [Long]\n*/", "// {", "module m() cube(1);"],
]
_STOPS = ["module stop() {}", 'brace = "{";']
_PRESET_VALUES = ["1", "3", "50", "-9", "true", "hex", "two words", "[7, 20]", "[1, 2, 3]", "x y"]
_NAMES = "abcdefgh"


def model(seed):
    """The text, and its file of presets with the one set `s`."""
    draw, lines = random.Random(seed), []
    for name in [*_NAMES, draw.choice(_NAMES)]:
        comment, values = draw.choice(_COMMENTS), draw.choice([_VALUES, _VALUES[:9]])
        lines.append(draw.choice(_STOPS if draw.random() < 0.03 else _LINES))
        end = draw.choice([""] * 9 + [" z = 1;"]) + (f" // {comment}" if comment else "")
        lines.append(f"{name} = {draw.choice(values)};{end}")
    chosen = {name: draw.choice(_PRESET_VALUES) for name in draw.sample(_NAMES, 5)}
    presets = {"fileFormatVersion": "1", "parameterSets": {"s": chosen}}
    return "\n".join([*lines, *[f"echo({name});" for name in _NAMES], ""]), json.dumps(presets)
