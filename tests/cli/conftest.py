import pytest

from scadlens.cli import main


@pytest.fixture
def scadlens(capsys, tmp_path, monkeypatch):
    """Gives the exit code, stdout and stderr."""
    monkeypatch.chdir(tmp_path)

    def call(*words):
        try:
            code = main(words)
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return call
