"""The disk cache changes nothing but the time."""

import os

import pytest

from scadlens.evaluate.compiler import linkage
from scadlens.evaluate.evaluation import Evaluation, Options
from scadlens.program.scope_table import parsed
from scadlens.syntax import chunk, tree
from scadlens.syntax.library import Library
from tests.support import program_of

LIBRARY = "function f(x, y) = is_undef(y) ? [x * 2, undef] : y;\n" + "".join(
    f"function unused{n}(x) = x + {n};\n" for n in range(400)
)


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("SCADLENS_CACHE", str(tmp_path / "cache"))
    (tmp_path / "lib.scad").write_text(LIBRARY)
    return tmp_path / "cache"


def run(folder):
    lines = []
    program = program_of("include <lib.scad>\necho(f(1), f(2), f(3), f(4));", folder)
    Evaluation(program, Options(print_echo=lines.append))
    program.files.save_cache()
    return lines


EXPECTED = ["[2, undef], [4, undef], [6, undef], [8, undef]"]


def entries(cache):
    return [path for path in cache.rglob("*") if path.is_file()]


def test_a_library_is_parsed_only_where_it_is_needed():
    library = Library("lib.scad", LIBRARY)
    assert len(library.outline) == 401
    assert not any(each.memo for each in library.chunks)


def test_a_second_run_neither_parses_nor_compiles_the_library(cache, monkeypatch):
    assert run(cache.parent) == EXPECTED
    texts, tokenize = [], chunk.tokenize
    monkeypatch.setattr(chunk, "tokenize", lambda text: texts.append(text) or tokenize(text))
    monkeypatch.setattr(linkage, "_translator", None)
    assert run(cache.parent) == EXPECTED
    assert not any("function" in text for text in texts)


def test_definitions_within_bare_braces_are_read_one_by_one(cache, monkeypatch):
    (cache.parent / "lib.scad").write_text(f"{{ k = f(1); {{ {LIBRARY} }} module m() cube(k); }}")
    assert run(cache.parent) == EXPECTED
    monkeypatch.setattr(linkage, "_translator", None)
    assert run(cache.parent) == EXPECTED
    library = Library("lib.scad", (cache.parent / "lib.scad").read_text())
    first, *deferred = tree.flattened(library.outline)
    assert {type(each) for each in deferred} == {tree.Deferred}
    whole = tree.flattened(library.statements)
    assert whole == [first, *map(parsed, deferred)]
    assert whole[-1].text == "module m() cube(k);"


def test_the_key_is_the_content(cache):
    run(cache.parent)
    (cache.parent / "lib.scad").write_text(LIBRARY.replace("x * 2", "x * 3"))
    assert run(cache.parent)[0].startswith("[3, undef]")


@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:-9] + b"x" * 9])
def test_a_damaged_entry_is_passed_over(cache, damage):
    run(cache.parent)
    assert entries(cache)
    for path in entries(cache):
        path.write_bytes(damage(path.read_bytes()))
    assert run(cache.parent) == EXPECTED


@pytest.mark.skipif(os.name == "nt", reason="POSIX permissions")
def test_the_folder_is_private_and_a_shared_one_is_not_used(cache, monkeypatch):
    run(cache.parent)
    assert cache.stat().st_mode & 0o077 == 0
    shared = cache.parent / "shared"
    shared.mkdir()
    shared.chmod(0o777)
    monkeypatch.setenv("SCADLENS_CACHE", str(shared))
    assert run(cache.parent) == EXPECTED
    assert not entries(shared)


def test_an_empty_setting_turns_it_off(cache, monkeypatch):
    monkeypatch.setenv("SCADLENS_CACHE", "")
    monkeypatch.chdir(cache.parent)
    assert run(cache.parent) == EXPECTED
    assert [path.name for path in cache.parent.iterdir()] == ["lib.scad"]
