"""The variables and module names that exist before a model's first line.

A run needs only these, so they are kept apart from the catalog, which is slower to import.
"""

from __future__ import annotations

from math import pi

from scadlens.values.target import Target
from scadlens.values.value import Value

# These steer evaluation, and make no shape of their own.
CONTROL_MODULES = frozenset(
    {"for", "intersection_for", "if", "let", "echo", "assert", "children", "child", "assign"}
)
_SHAPES = frozenset(
    {"cube", "sphere", "cylinder", "polyhedron", "square", "circle", "polygon", "text"}
    | {"import", "surface"}
)
_OLD_IMPORTS = frozenset({"import_stl", "import_off", "import_dxf"})
CHILDLESS_MODULES = _SHAPES | _OLD_IMPORTS | {"children", "child"}

_MODULES = (
    CONTROL_MODULES
    | _SHAPES
    | {"linear_extrude", "rotate_extrude", "projection", "offset"}
    | {"translate", "rotate", "scale", "mirror", "multmatrix", "resize", "color"}
    | {"union", "difference", "intersection", "hull", "minkowski", "render", "group"}
)
_REMOVED_AFTER_2021_01 = _OLD_IMPORTS | {"dxf_linear_extrude", "dxf_rotate_extrude"}
_ADDED_AFTER_2021_01 = frozenset({"fill", "roof"})


def builtin_module_names(target: Target) -> frozenset[str]:
    snapshot = target is Target.SNAPSHOT
    return _MODULES | (_ADDED_AFTER_2021_01 if snapshot else _REMOVED_AFTER_2021_01)


def predefined_variables(target: Target) -> dict[str, Value]:
    """As an export of echoes from the command line has them."""
    snapshot = target is Target.SNAPSHOT
    variables: dict[str, Value] = {
        "PI": pi,
        "$fn": 0.0,
        "$fa": 12.0,
        "$fs": 2.0,
        "$t": 0.0,
        "$preview": True,
        "$vpt": (0.0, 0.0, 0.0),
        "$vpr": (55.0, 0.0, 25.0) if snapshot else (0.0, 0.0, 0.0),
        "$vpd": 140.0 if snapshot else 500.0,
    }
    if target.has(Target.V2021_01):
        variables["$vpf"] = 22.5
    return variables
