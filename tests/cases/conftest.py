import sys

import pytest

from dropflow.cli import main


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    """``command("run", ...)`` runs dropflow in `tmp_path`; it gives the exit code and output."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["dropflow", *map(str, arguments)])
        with pytest.raises(SystemExit) as ending:
            main()
        return ending.value.code, "".join(capsys.readouterr())

    return call
