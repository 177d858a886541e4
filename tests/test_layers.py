"""Imports point one way, as docs/architecture.md says."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
MAY_NOT_IMPORT = {
    "tsp12/formats": ("generators", "solvers", "runner", "cli", "analysis", "workflow"),
    "solvers": ("generators", "runner", "cli", "analysis", "workflow"),
    "generators": ("runner", "cli", "analysis", "workflow"),
    "analysis": ("generators", "solvers", "runner", "cli", "workflow"),
    "tsp12/runner": ("cli",),
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize(("folder", "forbidden"), MAY_NOT_IMPORT.items(), ids=MAY_NOT_IMPORT)
def test_a_layer_imports_nothing_from_above(folder, forbidden):
    found = [(path, name) for path in (ROOT / folder).rglob("*.py") for name in imports(path)]
    prefixes = tuple(f"tsp12.{package}" for package in forbidden)
    assert found
    assert [(path.name, name) for path, name in found if name.startswith(prefixes)] == []
