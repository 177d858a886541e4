"""The Python packages of an artifact: pinned versions, and a wheel of each that is on no index."""

import io
import sys
import zipfile
from base64 import urlsafe_b64encode
from collections.abc import Collection, Iterator
from functools import cache
from hashlib import sha256
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tsp12.runner.fingerprint import package_folders

_WHEEL = "Wheel-Version: 1.0\nGenerator: tsp12\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def members(libraries: Collection[str]) -> dict[str, bytes]:
    """requirements.txt and wheels/, for tsp12, these importable `libraries` and all they need."""
    found: dict[str, bytes] = {}
    pins = []
    wanted = {"tsp12", *(name for each in libraries for name in _providers().get(each, []))}
    for name, distribution in sorted(_closure(wanted).items()):
        # pip leaves this file where it installed from a folder, an archive or a repository.
        if name == "tsp12" or (name in wanted and distribution.read_text("direct_url.json")):
            stem = f"{name.replace('-', '_')}-{distribution.version}"
            found[f"wheels/{stem}-py3-none-any.whl"] = _wheel(distribution, stem)
        else:
            pins.append(f"{name}=={distribution.version.partition('+')[0]}\n")
    return found | {"requirements.txt": "".join(pins).encode()}


def import_path(file: Path) -> Path | None:
    """Where an import finds it, such as mine/moves.py for `mine.moves`. None if it is no module."""
    top = file
    while (top.parent / "__init__.py").is_file():
        top = top.parent
    roots = [Path(each).resolve() for each in sys.path if file.is_relative_to(Path(each).resolve())]
    root = max(roots, key=lambda each: len(each.parts), default=top.parent)
    return file.relative_to(root) if file.suffix in (".py", ".so") else None


def is_installed(module: str, file: Path) -> bool:
    """Whether a distribution provides it, and not a file of the same name in the working folder."""
    return module in _providers() and file.parent != Path.cwd()


@cache
def _providers() -> dict[str, list[str]]:
    found = metadata.packages_distributions().items()
    return {module: [canonicalize_name(name) for name in names] for module, names in found}


def _closure(names: Collection[str]) -> dict[str, metadata.Distribution]:
    found: dict[str, metadata.Distribution] = {}
    pending, seen = [(name, "") for name in names], set()
    while pending:
        if (wanted := pending.pop()) in seen:
            continue
        seen.add(wanted)
        name, extra = wanted
        try:
            found[name] = metadata.distribution(name)
        except metadata.PackageNotFoundError:  # The experiment ran without it.
            continue
        for each in map(Requirement, found[name].requires or []):
            if not each.marker or each.marker.evaluate({"extra": extra}):
                pending += [(canonicalize_name(each.name), x) for x in ("", *each.extras)]
    return found


def _wheel(distribution: metadata.Distribution, stem: str) -> bytes:
    """From the files that are imported now, which in a checkout need not be those of any commit."""
    info = f"{stem}.dist-info"
    content = {name: path.read_bytes() for name, path in _files_of(distribution)}
    content[f"{info}/WHEEL"] = _WHEEL.encode()
    content[f"{info}/METADATA"] = (
        distribution.read_text("METADATA") or distribution.read_text("PKG-INFO") or ""
    ).encode()
    for name in ("entry_points.txt", "top_level.txt", "licenses/LICENSE"):
        if text := distribution.read_text(name):
            content[f"{info}/{name}"] = text.encode()
    record = (
        f"{name},sha256={urlsafe_b64encode(sha256(data).digest()).decode().rstrip('=')},{len(data)}\n"
        for name, data in content.items()
    )
    content[f"{info}/RECORD"] = "".join([*record, f"{info}/RECORD,,\n"]).encode()
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as wheel:
        for name, data in content.items():
            wheel.writestr(zip_entry(name), data)
    return buffer.getvalue()


def _files_of(distribution: metadata.Distribution) -> Iterator[tuple[str, Path]]:
    name = canonicalize_name(distribution.name)
    folders = dict(package_folders()) if name == "tsp12" else {}
    for module in (x for x, names in _providers().items() if name in names and name != "tsp12"):
        if (spec := find_spec(module)) and spec.submodule_search_locations:
            folders[module] = Path(next(iter(spec.submodule_search_locations)))
        elif spec and spec.origin:
            yield Path(spec.origin).name, Path(spec.origin)
    for package, folder in folders.items():
        for path in sorted(folder.rglob("*")):
            inside = path.relative_to(folder)
            if path.is_file() and not any(x.startswith((".", "__pycache__")) for x in inside.parts):
                yield f"{package.replace('.', '/')}/{inside}", path


def zip_entry(name: str) -> zipfile.ZipInfo:
    entry = zipfile.ZipInfo(name)
    entry.compress_type, entry.external_attr = zipfile.ZIP_DEFLATED, 0o100644 << 16
    return entry
