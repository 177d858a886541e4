"""The layout of docs/architecture.md: imports point one way, and no folder is crowded."""

import ast
import sys
import tomllib
from collections import Counter
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
SETUP = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
MODULES = {
    ".".join([package, *path.relative_to(ROOT / folder).with_suffix("").parts]): path
    for package, folder in SETUP["package-dir"].items()
    for path in (ROOT / folder).rglob("*.py")
}

#: Each package's floors, from the top. A part may import itself and what is on lower floors.
FLOORS = {
    "tsp12": [
        "__main__ workflow",
        "cli",
        "api stages explain",
        "runner",
        "generators analysis",
        "solvers",
        "convert suites",
        "audit formats",
        "certificate files instance pool result settings tour",
        "graph",
        "arrays clock errors",
    ],
    "tsp12.solvers": [
        "registry gap",
        "approximation baselines subtour_lp",
        "exact",
        "lp search",
        "bounds",
        "directed halfedge",
        "matching",
        "split",
        "base lower_bound",
        "proof_steps",
        "graphs",
    ],
    "tsp12.solvers.exact": [
        "optimum",
        "solver",
        "directed",
        "combined plain subsets",
        "bracket cycles paths",
        "protrusions",
        "toughness treewidth",
        "incumbent oracle refinement schedule turns",
    ],
    "tsp12.formats": [
        "detect tables tours",
        "objects source_code graph_tools",
        "adjacency dimacs graph6 konect matrix_market metis native plantri showg tsplib",
        "parsing",
    ],
    "tsp12.runner": [
        "experiment gaps",
        "folders sweep",
        "choice isolation",
        "records",
        "planning",
        "solving",
        "fingerprint processes",
    ],
    "tsp12.analysis": [
        "audit",
        "notebook report terminal",
        "page",
        "citations",
        "exhibits",
        "query",
        "render",
        "runs",
        "legacy results",
        "features stored_request",
        "request",
        "names sheets",
    ],
    "tsp12.generators": [
        "registry",
        "hunt hunt_periodic",
        "families target",
        "block_moves hunt_moves",
        "base block",
    ],
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def part_of(package, name):
    """The module or package directly inside `package` that holds `name`."""
    inside = name.startswith(f"{package}.")
    return name.removeprefix(f"{package}.").partition(".")[0] if inside else None


@pytest.mark.parametrize("package", FLOORS)
def test_imports_point_down(package):
    depth = {part: i for i, floor in enumerate(FLOORS[package]) for part in floor.split()}
    assert set(depth) == {part_of(package, name) for name in MODULES} - {None, "__init__"}
    upward = [
        (name, imported)
        for name, path in MODULES.items()
        if (user := part_of(package, name)) in depth
        for imported in imports(path)
        if (used := part_of(package, imported)) in depth
        if used != user and depth[used] <= depth[user]
    ]
    assert upward == []


@pytest.mark.parametrize(
    ("user", "barred"),
    [
        ("tsp12.analysis", "tsp12.solvers"),
        ("tsp12.certificate", "tsp12.solvers"),
        ("tsp12.formats.parsing", "tsp12.formats"),
    ],
)
def test_what_must_stand_alone_does(user, barred):
    paths = [path for name, path in MODULES.items() if name.startswith(user)]
    outside = {name for path in paths for name in imports(path) if not name.startswith(user)}
    assert paths
    assert [name for name in outside if name.startswith(barred)] == []


def test_the_checkers_need_only_the_standard_library_and_each_other():
    trusted = ("tsp12.audit", "tsp12.certificate", "tsp12.errors", "tsp12.files")
    used = {x for name in MODULES if name.startswith(trusted) for x in imports(MODULES[name])}
    outside = {name.partition(".")[0] for name in used if not name.startswith(trusted)}
    assert outside - sys.stdlib_module_names == set()


def test_no_folder_but_the_commands_is_crowded():
    sizes = Counter(path.parent for path in MODULES.values() if not path.name.startswith("__"))
    assert [folder.name for folder, size in sizes.items() if size > 13] == ["cli"]


def test_each_package_is_shipped_and_says_what_belongs_in_it():
    packages = {name.rpartition(".")[0] for name in MODULES}
    assert packages == set(SETUP["packages"])
    for package in packages:
        assert ast.get_docstring(ast.parse(MODULES[f"{package}.__init__"].read_text())), package
