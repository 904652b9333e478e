import pytest

from scadlens.features.docs.signatures import builtin_signature
from scadlens.values.catalog import FUNCTIONS, MODULES, VARIABLES
from scadlens.values.colors import NAMED_COLORS, parse_color
from scadlens.values.functions import builtin_functions
from scadlens.values.predefined import builtin_module_names, predefined_variables
from scadlens.values.target import Target
from tests.values.support import RELEASE, SNAPSHOT, value


def names_in(table, target):
    return {name for name, entry in table.items() if entry.exists_in(target)}


@pytest.mark.parametrize("target", Target)
def test_the_catalog_lists_what_a_run_knows(target):
    assert names_in(MODULES, target) == builtin_module_names(target)
    assert names_in(FUNCTIONS, target) == {*builtin_functions(target), "parent_module"}
    set_by_calls = {"$children", "$parent_modules"}
    unset = {name for name, variable in VARIABLES.items() if variable.experimental}
    assert names_in(VARIABLES, target) - unset == {*predefined_variables(target), *set_by_calls}


def test_every_entry_is_described():
    for builtin in (*FUNCTIONS.values(), *MODULES.values()):
        assert all(entry.summary.endswith(".") for entry in (builtin, *builtin.parameters))
        assert len({each.name for each in builtin.parameters}) == len(builtin.parameters)


def test_signatures():
    def shown(builtin):
        return builtin_signature(builtin, "module", RELEASE).text

    assert shown(MODULES["cube"]) == "cube(size = 1, center = false)"
    assert shown(MODULES["polyhedron"]) == "polyhedron(points, faces, convexity = 1)"
    assert shown(FUNCTIONS["concat"]) == "concat(values, ...)"


def test_positions_depend_on_the_target():
    def positions(target):
        return [parameter.name for parameter in MODULES["linear_extrude"].positional_in(target)]

    assert positions(RELEASE) == ["height"]
    assert positions(SNAPSHOT)[:4] == ["height", "v", "scale", "center"]


@pytest.mark.parametrize(
    ("color", "expected"),
    [
        ("Red", (1, 0, 0, 1)),
        ("transparent", (0, 0, 0, 0)),
        ("#0F03", (0, 1, 0, 0.2)),
        ("#0000ff", (0, 0, 1, 1)),
        ([1, 0.5, 0], (1, 0.5, 0, 1)),
        ("#ff00000", None),
        ("#f g", None),
        ("f00", None),
        ("", None),
        ([255, 0, 0], None),
        ([1, True, 0], None),
    ],
)
def test_colors(color, expected):
    assert parse_color(value(color)) == expected


def test_named_colors_are_in_bytes():
    assert NAMED_COLORS["rebeccapurple"] == (102, 51, 153)
