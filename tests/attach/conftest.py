import re

import pytest


@pytest.fixture
def column(tutorial):
    """Debian's laminar bubble column, not yet meshed."""
    return tutorial("laminar/bubbleColumn", mesh=False)


@pytest.fixture(scope="session")
def contents():
    """Every file and folder under a case, with its bytes or link, and its permissions."""

    def read(path):
        if path.is_symlink():
            return path.readlink()
        return None if path.is_dir() else (path.read_bytes(), path.stat().st_mode)

    return lambda case: {str(path.relative_to(case)): read(path) for path in case.rglob("*")}


@pytest.fixture(scope="session")
def edit():
    """Replace the first match of a pattern in a file."""

    def substitute(path, pattern, replacement):
        text, count = re.subn(pattern, replacement, path.read_text(), count=1, flags=re.S | re.M)
        assert count == 1, f"{pattern} is not in {path}"
        path.write_text(text)

    return substitute


@pytest.fixture(scope="session")
def entry(foam):
    """An entry as OpenFOAM itself reads it, with single spaces."""

    def look_up(case, file, key):
        return " ".join(foam(case, "foamDictionary", file, "-entry", key, "-value").split())

    return look_up
