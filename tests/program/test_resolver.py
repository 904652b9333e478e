import pytest

from scadlens.program.resolver import Resolver
from scadlens.program.symbols import Role, names_in, visible_symbols
from scadlens.program.workspace import Workspace
from tests.support import program_of, with_cursor, write_files


def node_and_resolver(snippet, folder=None):
    text, offset = with_cursor(snippet)
    program = program_of(text, folder)
    return program.main.nodes_at(offset)[-1], Resolver(program)


def meaning(snippet, folder=None):
    node, resolver = node_and_resolver(snippet, folder)
    return resolver.symbol_of(node)


@pytest.mark.parametrize(
    ("snippet", "role"),
    [
        ("a = 1; function a() = 2; module a() {} echo(<|>a);", Role.VARIABLE),
        ("a = 1; function a() = 2; module a() {} echo(<|>a());", Role.FUNCTION),
        ("a = 1; function a() = 2; module a() {} <|>a();", Role.MODULE),
        ("a = function () 1; echo(<|>a());", Role.VARIABLE),
        ("a = 1; function f(a) = <|>a;", Role.PARAMETER),
        ("a = 1; function f(a, b = <|>a) = b;", Role.VARIABLE),
        ("function f(a) = let (a = <|>a) a;", Role.PARAMETER),
        ("function f(a) = let (a = a) <|>a;", Role.LET),
        ("for (a = [1], b = <|>a) cube();", Role.LOOP),
        ("module m($a) echo(<|>$a);", Role.SPECIAL),
    ],
)
def test_roles(snippet, role):
    assert meaning(snippet).role is role


def test_use_gives_definitions_only_and_is_not_passed_on(tmp_path):
    write_files(
        tmp_path, {"a.scad": "use <b.scad>\nw = 1; module a() {}", "b.scad": "module b() {}"}
    )
    assert meaning("use <a.scad>\n<|>a();", tmp_path).declarations
    assert meaning("use <a.scad>\necho(<|>w);", tmp_path) is None
    assert meaning("use <a.scad>\n<|>b();", tmp_path) is None
    assert meaning("include <a.scad>\n<|>b();", tmp_path).declarations


def test_an_override_is_the_same_variable(tmp_path):
    write_files(tmp_path, {"a.scad": "w = 1;"})
    symbol = meaning("include <a.scad>\nw = 2; echo(<|>w);", tmp_path)
    assert [each.text for each in symbol.declarations] == ["w = 1;", "w = 2;"]


def test_what_is_in_sight_is_what_a_name_would_find():
    node, _ = node_and_resolver("module m(a, b) { a = 1; c = let (d = 1, e = <|>a) e; f = 2; }")
    visible = visible_symbols(node)
    assert [each.name for each in visible] == ["d", "a", "b"]
    assert visible[1].declarations == names_in(node.chunk).references[node].symbol.declarations


def test_includers_are_followed_through_files_and_cycles(tmp_path):
    files = {"a.scad": "include <b.scad>", "b.scad": "include <a.scad>\ninclude <c.scad>"}
    write_files(tmp_path, {**files, "c.scad": "", "d.scad": "use <c.scad>"})
    workspace = Workspace([str(tmp_path)], program_of("").files)
    workspace.refresh()
    found = workspace.includers([str(tmp_path / "c.scad")])
    assert found == [str(tmp_path / "b.scad"), str(tmp_path / "a.scad")]
