"""Random models that use every built-in module whose size can be worked out."""

import random
import re

_RULES = {
    "solid": [
        "cube([<size>, <size>, <size>], <flag>);",
        "sphere(d = <size><facets>);",
        "cylinder(<size>, <size>, <radius>, <flag><facets>);",
        "linear_extrude(<size>, center = <flag>, scale = [<radius> / 8, 1]) <flat>",
        "linear_extrude(height = <size>, twist = <angle>, slices = 3) <flat>",
        "rotate_extrude(angle = <angle><facets>) translate([<side> * 300, 0]) <flat>",
        "rotate([<angle>, <angle>, <angle>]) <solid>",
        "rotate(<angle>, [<shift>, 2, <shift>]) <solid>",
        "translate([<shift>, <shift>, <shift>]) <solid>",
        "mirror([<shift>, <shift>, 1]) <solid>",
        "scale([<side>, 2, <size> / 9]) <solid>",
        "resize([0, <size>, <radius>], auto = <flag>) <solid>",
        "multmatrix([[1, 0.5, 0, <shift>], [0, <side>]]) <solid>",
        "<join>() { <odd><solid> <odd><solid> }",
        "difference() { <odd><solid> translate([<shift>, 0, 1]) <solid> }",
        "minkowski() { hull() <solid> cylinder(<size>, d = <size>, $fn = 5); }",
        "for (i = [1, 2]) rotate(i * <angle>) <solid>",
    ],
    "flat": [
        "square([<size>, <size>], <flag>);",
        "circle(<size><facets>);",
        "polygon([[0, 0], [<size>, -1], [3, 2], [<shift>, 20]]);",
        "translate([<shift>, <shift>, 4]) <flat>",
        "rotate([<angle>, 0, <angle>]) <flat>",
        "mirror([<shift>, 1]) <flat>",
        "resize([<size>, 0], auto = <flag>) <flat>",
        "offset(r = <shift> / 4<facets>) <flat>",
        "offset(delta = <shift> / 4, chamfer = <flag>) <flat>",
        "<join>() { <odd><flat> <odd><flat> }",
        "difference() { <odd><flat> translate([<shift>, 1]) <flat> }",
        "minkowski() { <odd><flat> <flat> }",
        "projection(<flag>) <solid>",
    ],
    "join": ["union", "hull", "hull", "intersection"],
    "odd": [*[""] * 12, "%", "#", "*", "if (false) ", "union(); ", "echo(); "],
    "facets": ["", ", $fn = 3", ", $fn = 7", ", $fn = 10", ", $fa = 50", ", $fs = 9"],
    "flag": ["true", "false"],
    "side": ["1", "-1"],
    "angle": ["0", "20", "-75", "90", "135", "270", "360", "-400"],
    "size": ["1", "2.5", "4", "7", "11"],
    "radius": ["0", "3", "9"],
    "shift": ["-9", "-2", "0", "1.5", "6"],
}
_PRIMITIVES = 3  # the first rules for a solid and for a flat shape


def model(seed):
    draw = random.Random(seed)

    def expand(name, depth):
        rules = _RULES[name]
        is_last = depth == 0 and name in ("solid", "flat")
        rule = draw.choice(rules[:_PRIMITIVES] if is_last else rules)
        return re.sub(r"<(\w+)>", lambda part: expand(part[1], depth - 1), rule)

    return expand("flat" if seed % 3 == 0 else "solid", 3)
