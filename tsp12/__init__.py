"""Reference implementation and benchmark for (1,2)-TSP.

The public interface is what docs/api.rst lists. The names here are imported on first use, which
keeps the command line quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tsp12 import stages
    from tsp12.analysis.notebook import figure, table
    from tsp12.analysis.results import load_results
    from tsp12.api import solve
    from tsp12.convert import as_instance
    from tsp12.errors import CheckError, InputError
    from tsp12.formats import read, read_all, write
    from tsp12.generators.registry import generate
    from tsp12.instance import Instance
    from tsp12.result import Result

__all__ = [
    "CheckError",
    "InputError",
    "Instance",
    "Result",
    "as_instance",
    "figure",
    "generate",
    "load_results",
    "read",
    "read_all",
    "solve",
    "stages",
    "table",
    "write",
]

_HOMES = {
    "CheckError": "errors",
    "InputError": "errors",
    "Instance": "instance",
    "Result": "result",
    "as_instance": "convert",
    "figure": "analysis.notebook",
    "generate": "generators.registry",
    "load_results": "analysis.results",
    "read": "formats",
    "read_all": "formats",
    "solve": "api",
    "table": "analysis.notebook",
    "write": "formats",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "stages":
            return import_module("tsp12.stages")
        if name not in _HOMES:
            raise AttributeError(f"module 'tsp12' has no attribute {name!r}")
        return getattr(import_module(f"tsp12.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
