"""A hash of the source that a module depends on, found without running that source.

Every import statement counts, wherever it stands, and so does a string that names one of tsp12's
modules, which is how the registries import. Of an installed library, only its presence counts.
"""

import ast
import json
import re
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from functools import cache
from hashlib import file_digest, sha256
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec
from pathlib import Path
from typing import cast

_NAMED_MODULE = re.compile(r"(tsp12(?:\.\w+)+)(?::\w+)?")
_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}


def digest(*values: object) -> str:
    """A short hash of JSON values."""
    return sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()[:20]


def content_digest(path: Path) -> str:
    with path.open("rb") as file:
        return file_digest(file, "sha256").hexdigest()


def fingerprint(modules: Iterable[str], files: Iterable[Path] = ()) -> str:
    """Changes when one of `modules` or `files` does, or anything that they import."""
    sources, libraries = dependencies(modules, files)
    return digest(sorted((path.name, content_digest(path)) for path in sources), sorted(libraries))


def users_files(modules: Iterable[str], files: Iterable[Path] = ()) -> set[Path]:
    """The source files that `fingerprint` covers, less tsp12's own."""
    ours = package_folders().values()
    sources = dependencies(modules, files)[0]
    return {path for path in sources if not any(map(path.is_relative_to, ours))}


@cache
def package_folders() -> dict[str, Path]:
    """Where tsp12 is, by package. In a checkout, four of its packages lie beside the first."""
    names = ["tsp12", *(f"tsp12.{x}" for x in ("analysis", "generators", "solvers", "workflow"))]
    return {name: Path(str(cast(ModuleSpec, find_spec(name)).origin)).parent for name in names}


def dependencies(modules: Iterable[str], files: Iterable[Path] = ()) -> tuple[set[Path], set[str]]:
    """The source files reached, and the installed libraries that they import."""
    modules, files = list(modules), list(files)
    own = {"tsp12", *(name.partition(".")[0] for name in modules)}
    folders = [str(path.parent) for path in files if path.suffix == ".py"]
    pending = [(path, "") for path in files]
    pending += [found for name in modules for found in _sources(name, folders)]
    sources: set[Path] = set()
    libraries: set[str] = set()
    seen: set[str] = set()
    while pending:
        path, package = pending.pop()
        sources.add(path)
        names = _imports(path, package, path.stat().st_mtime_ns) - seen
        seen |= names
        for name in names:
            top = name.partition(".")[0]
            if top not in own and _is_library(_locate(top, folders)):
                libraries.add(top)
            else:
                pending += _sources(name, folders)
    return sources, libraries - sys.stdlib_module_names


def _is_library(spec: ModuleSpec | None) -> bool:
    if spec is None:
        return False
    path = Path(spec.origin or next(iter(spec.submodule_search_locations or [""])))
    standard = path.is_relative_to(sysconfig.get_path("stdlib")) or not path.is_absolute()
    return standard or not _LIBRARY_FOLDERS.isdisjoint(path.parts)


def _sources(name: str, folders: list[str]) -> Iterator[tuple[Path, str]]:
    """The file and package of module `name`, or of the module that has it, and of their parents.

    tsp12's own parents are left out: they only gather names, and would make all depend on all.
    """
    while name:
        spec = _locate(name, folders)
        if spec and spec.origin and Path(spec.origin).is_file():
            yield Path(spec.origin), spec.parent or ""
            if name.startswith("tsp12."):
                return
        name = name.rpartition(".")[0]


def _locate(name: str, folders: list[str]) -> ModuleSpec | None:
    """`find_spec` would import the parents. A script also sees the modules in its own folder."""
    parent = name.rpartition(".")[0]
    if name == "__main__":
        return None
    if "tsp12" in (name, parent):
        # An editable install maps these folders by a finder of its own.
        return find_spec(name)
    if not parent:
        near = PathFinder.find_spec(name, folders)
        return near if near and near.origin else find_spec(name) or near
    package = _locate(parent, folders)
    if package is None or package.submodule_search_locations is None:
        return None
    # By its last part alone, since a namespace package would look for its parent in sys.modules.
    found = PathFinder.find_spec(name.rpartition(".")[2], list(package.submodule_search_locations))
    if found:
        found.name = name
    return found


@cache
def _imports(path: Path, package: str, _modified: int) -> frozenset[str]:
    if path.suffix != ".py":
        return frozenset()
    try:
        return frozenset(_imported_names(ast.parse(path.read_bytes()), package))
    except (SyntaxError, ValueError):
        return frozenset()


def _imported_names(tree: ast.AST, package: str) -> Iterator[str]:
    for node in ast.walk(tree):
        match node:
            case ast.Import():
                yield from (alias.name for alias in node.names)
            case ast.ImportFrom():
                anchor = package.rsplit(".", node.level - 1)[0] if node.level else ""
                for alias in node.names:
                    yield ".".join(filter(None, [anchor, node.module, alias.name]))
            case ast.Constant(value=str(text)):
                if named := _NAMED_MODULE.fullmatch(text):
                    yield named[1]
