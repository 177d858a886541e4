"""Finding the suites' files in a folder, or downloading them into the user's cache."""

import hashlib
import os
import time
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from io import BytesIO
from pathlib import Path

from tsp12.errors import InputError
from tsp12.files import PathLike, atomic_write
from tsp12.suites.members import Member

SOURCE_VARIABLE = "TSP12_SUITES"
#: Deep enough for a clone of each repository that the suites come from.
_PLACES = ("*", "*/*", "*/*/*")
#: The seconds between the tries of one download, unless the server asks for more.
_WAITS = (0.5, 1, 2, 4)
_LONGEST_WAIT = 60
#: A server that sends nothing for this long is given up. pooch 1.8 would wait for ever.
_SILENCE_SECONDS = 30
#: The answers by which a server says that it may do better soon.
_PASSING = (408, 429, 500, 502, 503, 504)


def fetch(members: Sequence[Member], source: PathLike | None = None) -> list[Path]:
    """Get the files of graphs, and check their hashes.

    Args:
        members: The graphs, from `select`.
        source: A folder that holds the files, at most two folders down, in which case nothing is
            downloaded; or the URL of a mirror. The default is `$TSP12_SUITES` if that is set, and
            otherwise the addresses where the files were published.

    Returns:
        The path of each graph's file, in the folder or in the cache.

    Raises:
        InputError: A file is missing, cannot be downloaded, or has the wrong hash. The message
            says which file to put where.
    """
    where = _resolved(source)
    if isinstance(where, Path):
        return _from_folder(members, where)
    from tqdm import tqdm

    cache = _cache()
    progress = tqdm(members, "suite files", leave=False, disable=None, delay=1)
    return [_download(member, where, cache) for member in progress]


def held(members: Sequence[Member], source: PathLike | None = None) -> list[Member]:
    """Keep the graphs whose files are on this machine already. `fetch` checks their content.

    Args:
        members: The graphs, from `select`.
        source: As for `fetch`. Unless it is a folder, the cache is searched.

    Returns:
        Those of `members` that have a file.

    Raises:
        InputError: `source` is neither a folder nor a URL.
    """
    where = _resolved(source)
    files = _files_by_name(where if isinstance(where, Path) else _cache())
    return [member for member in members if member.file.name in files]


def _resolved(source: PathLike | None) -> Path | str | None:
    """A folder, a mirror's URL, or None for the published addresses."""
    given = os.fspath(source or os.environ.get(SOURCE_VARIABLE, ""))
    if not given or given.startswith(("http://", "https://")):
        return given.rstrip("/") or None
    folder = Path(os.path.expanduser(given))  # noqa: PTH111 (Path's raises for an unknown user)
    if not folder.is_dir():
        setting = "the source of the suites" if source else f"${SOURCE_VARIABLE}"
        raise InputError(f"{setting}, {given!r}, is neither a folder nor an http(s) address")
    return folder


def _cache() -> Path:
    import pooch

    return Path(pooch.os_cache("tsp12"), "suites")


def _files_by_name(folder: Path) -> dict[str, list[Path]]:
    files = defaultdict(list)
    for place in _PLACES:
        for path in sorted(folder.glob(place)):
            files[path.name].append(path)
    return dict(files)


def _from_folder(members: Sequence[Member], folder: Path) -> list[Path]:
    files = _files_by_name(folder)
    if missing := [member for member in members if member.file.name not in files]:
        first, more = missing[0], f" and {len(missing) - 1:,} more" * (len(missing) > 1)
        raise InputError(
            f"{folder} lacks {first.id}{more}: {_advice(first, folder / first.file)}, "
            "or take only the files that are there with local_only"
        )
    return [_genuine(member, files[member.file.name]) for member in members]


def _genuine(member: Member, paths: list[Path]) -> Path:
    """The first of the files with the member's name that also has its hash."""
    for path in paths:
        try:
            with path.open("rb") as file:
                if hashlib.file_digest(file, "sha256").hexdigest() == member.sha256:
                    return path
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}") from None
    raise InputError(f"{paths[0]} has the wrong hash for {member.id}: {_advice(member, paths[0])}")


def _download(member: Member, mirror: str | None, cache: Path) -> Path:
    """The cache keeps a file only if it is whole and right, with the mode of any new file."""
    url, path = f"{mirror}/{member.file}" if mirror else member.url, cache / member.file
    with suppress(InputError):
        return _genuine(member, [path])
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        content = _patiently(url, member.sha256)
        path.unlink(missing_ok=True)  # A file that we cannot read must not pass on its mode.
        atomic_write(path, content)
    except (OSError, ValueError) as error:
        raise InputError(
            f"cannot download {url}: {_diagnosis(error)[0]}. To do without, "
            f"{_advice(member, path)}, "
            f"or set suite_source or ${SOURCE_VARIABLE} to a folder that holds it"
        ) from None
    return path


def _patiently(url: str, sha256: str) -> bytes:
    for wait in _WAITS:
        try:
            return _content(url, sha256)
        except OSError as error:
            _, least = _diagnosis(error)
            if least is None or least > _LONGEST_WAIT:
                raise
            time.sleep(max(wait, least))
    return _content(url, sha256)


class _WrongHashError(OSError):
    """A download of unstated length that is cut off shows no other sign."""


def _content(url: str, sha256: str) -> bytes:
    import pooch

    buffer = BytesIO()
    pooch.HTTPDownloader(chunk_size=1 << 16, timeout=_SILENCE_SECONDS)(url, buffer, None)
    if hashlib.sha256(buffer.getbuffer()).hexdigest() != sha256:
        raise _WrongHashError
    return buffer.getvalue()


def _diagnosis(error: Exception) -> tuple[str, int | None]:
    """The cause, and the least seconds before another try: None if that would not help."""
    from requests import exceptions

    match error:
        case exceptions.HTTPError(response=response) if response is not None:
            status, asked = response.status_code, response.headers.get("Retry-After", "")
            wait = int(asked) if asked.isdecimal() else 0
            return f"the server answered {status}", wait if status in _PASSING else None
        case exceptions.ChunkedEncodingError():
            return "the download was cut off", 0
        case exceptions.SSLError():
            return "the secure connection failed", None
        case exceptions.ConnectionError() | exceptions.Timeout():
            return "there is no connection", 0
        case _WrongHashError():
            return "what arrived has the wrong hash", 0
    return str(error), None


def _advice(member: Member, path: Path) -> str:
    return f"save {member.url} as {path}"
