import pytest

from scadlens.program.settings import Choices, SettingsError, settings_for
from scadlens.program.severity import Severity
from scadlens.program.spelling import nearest
from scadlens.values.target import Target
from tests.support import write_files

STORED = """
    target = "snapshot"
    library-paths = ["vendor"]
    rules = { not-finite = "off", deprecated = "error" }
    limits = { steps = 50 }
"""


def test_the_nearest_file_applies(tmp_path):
    write_files(tmp_path, {"scadlens.toml": 'target = "2019.05"', "a/scadlens.toml": STORED})
    settings = settings_for(str(tmp_path / "a" / "b"), Choices())
    assert settings.target is Target.SNAPSHOT
    assert settings.library_paths == (str(tmp_path / "a" / "vendor"),)
    assert settings.severities["not-finite"] is None
    assert settings.severities["deprecated"] is Severity.ERROR
    assert settings.limits.steps == 50


def test_what_is_given_comes_before_the_file(tmp_path):
    write_files(tmp_path, {"scadlens.toml": STORED})
    given = Choices(Target.V2019_05, ("first",), {"not-finite": Severity.INFO}, {"steps": 9})
    settings = settings_for(str(tmp_path), given)
    assert (settings.target, settings.library_paths[0]) == (Target.V2019_05, "first")
    assert (settings.severities["not-finite"], settings.limits.steps) == (Severity.INFO, 9)


@pytest.mark.parametrize("codec", ["utf-8-sig", "utf-16"])
def test_an_unquoted_target_in_a_file_from_windows(tmp_path, codec):
    write_files(tmp_path, {"scadlens.toml": "target = 2019.05\r\n".encode(codec)})
    assert settings_for(str(tmp_path), Choices()).target is Target.V2019_05


@pytest.mark.parametrize(
    ("text", "key", "problem"),
    [
        ('traget = "snapshot"', "traget", "Did you mean `target`?"),
        ('target = "2015"', "target", 'must be one of "2019.05", "2021.01", "snapshot"'),
        ('library-paths = "vendor"', "library-paths", "must be a list of folders"),
        ("rules = 3", "rules", "must be a table"),
        ('rules.not-finit = "off"', "rules.not-finit", "Did you mean `not-finite`?"),
        ("rules.not-finite = false", "rules.not-finite", '"hint", not false.'),
        ("limits.steps = 0", "limits.steps", "must be a whole number above 0"),
        ("target = ", "", "not valid TOML"),
    ],
)
def test_a_mistake_is_told_with_its_key(tmp_path, text, key, problem):
    write_files(tmp_path, {"scadlens.toml": text})
    with pytest.raises(SettingsError) as caught:
        settings_for(str(tmp_path), Choices())
    assert caught.value.key == key
    assert all(part in str(caught.value) for part in ("scadlens.toml", key, problem))


@pytest.mark.parametrize(
    ("word", "guess"), [("Width", "width"), ("rde", "red"), ("widt", "width"), ("re", None)]
)
def test_the_nearest_spelling(word, guess):
    assert nearest(word, ["width", "red", "height"]) == guess
