import pytest
from plugin.box import Box


@pytest.fixture
def box(tmp_path, foam, plugin):
    return Box(tmp_path / "case", foam, plugin)
