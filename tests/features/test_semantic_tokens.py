from scadlens.features.semantic_tokens import token_runs
from scadlens.program.program import Program
from scadlens.program.resolver import Resolver
from tests.support import program_of, write_files


def kinds(program):
    return " ".join(
        f"{run.text[token.start : token.end]}:{token.kind}{'!' * token.is_builtin}"
        for _, run in token_runs(Resolver(program))
        for token in run.tokens
    )


def test_one_name_in_three_namespaces_and_shadowed():
    assert kinds(program_of("a = 1; module a(a) a(a = a(a), $fn = sin(")) == (
        "a:variable a:module a:parameter a:module a:parameter a:function a:parameter "
        "$fn:variable! sin:function!"
    )


def test_a_second_file_may_replace_a_built_in(tmp_path):
    write_files(tmp_path, {"a.scad": "module cube() {}"})
    assert (
        kinds(program_of("use <a.scad>\ncube(); sphere();", tmp_path))
        == "cube:module sphere:module!"
    )


def test_an_edit_keeps_the_runs_that_it_does_not_affect():
    before = program_of("sphere(); cube();")
    edited = before.files.open("main.scad", "sphere(); cube(); module cube() {}")
    after = Program(edited, before.files, before.settings)
    old, new = ([run for _, run in token_runs(Resolver(each))] for each in (before, after))
    assert new[0] is old[0]
    assert not new[1].tokens[0].is_builtin
