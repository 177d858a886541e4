import sys

import pytest


@pytest.fixture
def empty_folder(tmp_path, monkeypatch):
    """The working folder. Loading a user's solver extends sys.path, so that is restored too."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    return tmp_path
