from tests.runner.conftest import empty_folder

__all__ = ["empty_folder"]
