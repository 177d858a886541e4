import sys

import pytest

from tsp12.runner.solving import plugins


@pytest.fixture
def empty_folder(tmp_path, monkeypatch):
    """The working folder. Loading a user's solver extends sys.path, so that is restored too."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    yield tmp_path
    # Another test may have a file of the same name.
    plugins.load_solver.cache_clear()
    plugins.load_family.cache_clear()
