"""What produced a result: versions, commit and machine."""

import platform
import re
import subprocess
from collections.abc import Collection
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

_LIBRARIES = (
    *("tsp12", "numpy", "numba", "scipy", "networkx", "ortools", "python-sat", "highspy"),
    *("elkai", "fast-tsp", "pandas", "seaborn", "matplotlib", "snakemake"),
)


def environment() -> dict[str, Any]:
    versions = {"python": platform.python_version()}
    for name in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    system = f"{platform.system()} {platform.machine()}"
    return {"commit": _commit(), "cpu": _cpu(), "system": system, "versions": versions}


def _commit() -> str | None:
    """Of the checkout that tsp12 runs from, or that pip installed it from."""
    checkout = Path(__file__).parents[3]
    if (checkout / ".git").exists():
        return commit_of(checkout)
    origin = metadata.distribution("tsp12").read_text("direct_url.json") or ""
    found = re.search(r'"commit_id": *"(\w+)"', origin)
    return found[1] if found else None


def commit_of(folder: Path, needed: Collection[str] = ()) -> str | None:
    """It ends in -dirty if a file is edited, or if one of the `needed` files was never added."""
    with suppress(OSError, subprocess.CalledProcessError):
        edits = _git(folder, "status", "--porcelain", "--untracked-files=no", ":/", ":!results")
        inside = [name for name in needed if not name.startswith("..")]
        unadded = inside and _git(folder, "--literal-pathspecs", "ls-files", "-o", "--", *inside)
        return _git(folder, "rev-parse", "HEAD") + "-dirty" * bool(edits or unadded)
    return None


def _git(checkout: Path, *arguments: str) -> str:
    command = ["git", "--no-optional-locks", "-C", str(checkout), *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()


def _cpu() -> str:
    with suppress(OSError):
        if found := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            return found[1]
    return platform.processor() or platform.machine()
