"""Building a user's program from its sources, when they have changed."""

import fcntl
import glob
import logging
import os
import re
import shlex
import shutil
import subprocess
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from tsp12.errors import InputError
from tsp12.files import atomic_write
from tsp12.runner.fingerprint import content_digest, digest
from tsp12.runner.solving.command import anchored

#: Beside Snakemake's own state: a file for each build, which says what it was last made from.
_STAMPS = Path(".snakemake", "tsp12", "builds")
_INCLUDE = re.compile(rb'^\s*#\s*include\s*"([^"\n]+)"', re.MULTILINE)
_C_SUFFIXES = {".c", ".cc", ".cpp", ".cxx", ".h", ".hh", ".hpp"}


def matching(patterns: Iterable[str]) -> list[Path]:
    """The files of an entry's `sources`."""
    found = []
    for pattern in patterns:
        matches = glob.glob(pattern, recursive=True) or [pattern]  # noqa: PTH207 (may be absolute)
        if not (files := [path for path in map(Path, matches) if path.is_file()]):
            raise InputError(f"sources: no file matches {pattern!r}")
        found += files
    return found


def sources_among(arguments: Sequence[str]) -> list[Path]:
    """The files that some arguments name. One that is not text is taken for a build's product."""
    files = (Path(each) for each in anchored(arguments) if os.path.isfile(each))  # noqa: PTH113
    return [path for path in files if _is_text(path)]


def _is_text(path: Path) -> bool:
    with path.open("rb") as file:
        return b"\0" not in file.read(8192)


def with_headers(files: Iterable[Path]) -> set[Path]:
    """And each header that they include by #include "...", so that nobody need list it."""
    found, pending = set(), list(files)
    while pending:
        if (path := Path(os.path.abspath(pending.pop()))) not in found:  # noqa: PTH100 (keeps links)
            found.add(path)
            names = _INCLUDE.findall(path.read_bytes()) if path.suffix in _C_SUFFIXES else []
            pending += filter(Path.is_file, (path.parent / os.fsdecode(name) for name in names))
    return found


def bring_up_to_date(
    build: Sequence[str] | None, command: Sequence[str], sources: Mapping[str, str]
) -> None:
    """Run `build`, unless the program is what it last made from `sources`, given with hashes."""
    if not build:
        return

    def state() -> str:
        program = shutil.which(anchored(command)[0])
        made = [program, *filter(os.path.isfile, anchored(command))] if program else []
        return digest(sources, [content_digest(Path(each)) for each in made])

    _STAMPS.mkdir(parents=True, exist_ok=True)
    stamp = _STAMPS / digest(build, command)
    with (_STAMPS / "lock").open("a") as lock:
        with suppress(OSError):  # Some file systems have no locks.
            fcntl.flock(lock, fcntl.LOCK_EX)
        if stamp.is_file() and stamp.read_text() == state():
            return
        for name, planned in sources.items():
            if not Path(name).is_file() or content_digest(Path(name)) != planned:
                raise InputError(f"{name} was edited after this run began; run again")
        _run(build)
        if shutil.which(anchored(command)[0]) is None:
            raise InputError(f"`{shlex.join(build)}` did not make the program {command[0]!r}")
        atomic_write(stamp, state())


def _run(build: Sequence[str]) -> None:
    shown = shlex.join(build)
    logging.getLogger("tsp12").info("building: %s", shown)
    try:
        done = subprocess.run(
            anchored(build, files=False),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            check=False,
        )
    except OSError as error:
        raise InputError(f"cannot run `{shown}`: {error.strerror}") from None
    if done.returncode:
        lines = done.stdout.decode(errors="replace").strip().splitlines()
        errors = [line for line in lines if "error" in line.lower()] or lines[-1:]
        raise InputError(f"`{shown}` failed with status {done.returncode}: {''.join(errors[:1])}")
