import pytest

from tsp12.formats import read


@pytest.fixture
def saved(tmp_path):
    """Saves content in a file whose name says nothing of its format."""

    def save(content, name="input"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def parse(saved):
    return lambda content, format=None: read(saved(content), format)
