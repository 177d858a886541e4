"""Getting bytes from a file or standard input, and putting them in a file safely."""

import bz2
import errno
import gzip
import lzma
import os
import re
import secrets
import stat
import sys
import tempfile
import zlib
from collections.abc import Callable
from functools import partial
from io import BufferedIOBase, BytesIO
from pathlib import Path, PurePath
from typing import BinaryIO, NamedTuple

from tsp12.errors import InputError

PathLike = str | os.PathLike[str]

MAX_BYTES = 4 << 30
#: A compressed file may expand to the floor, and beyond it by this ratio.
MAX_EXPANSION = 500
EXPANSION_FLOOR = 64 << 20
_CHUNK = 1 << 20
_DISK_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO)
_PROBE_BYTES = 1 << 14


class Packing(NamedTuple):
    name: str
    magic: re.Pattern[bytes]
    open: Callable[[BytesIO], BufferedIOBase]
    compress: Callable[[bytes], bytes]


_PACKINGS = {
    ".gz": Packing(
        "gzip",
        re.compile(rb"\x1f\x8b"),
        gzip.open,
        partial(gzip.compress, compresslevel=3, mtime=0),
    ),
    ".bz2": Packing("bzip2", re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P)"), bz2.open, bz2.compress),
    ".xz": Packing("xz", re.compile(rb"\xfd7zXZ\0"), lzma.open, partial(lzma.compress, preset=1)),
}


def place(path: PathLike) -> str:
    """What a message calls this file."""
    return "standard input" if path == "-" else os.fspath(path)


def read_bytes(path: PathLike) -> bytes:
    """The content of a file, or of standard input for "-", unpacked if it is compressed."""
    where = place(path)
    try:
        if path == "-":
            data = _read_stream(sys.stdin.buffer, where)
        else:
            with Path(path).open("rb") as file:
                _check_length(os.fstat(file.fileno()).st_size, where)
                data = _read_stream(file, where)
    except OSError as error:
        raise InputError(f"{where}: {_cause(error)}") from None
    packing = next((each for each in _PACKINGS.values() if each.magic.match(data)), None)
    return _unpack(data, packing, where) if packing else data


def _read_stream(stream: BinaryIO, where: str) -> bytes:
    buffer = BytesIO()
    while chunk := stream.read(_CHUNK):
        buffer.write(chunk)
        _check_length(buffer.tell(), where)
    return buffer.getvalue()


def _check_length(length: int, where: str) -> None:
    if length > MAX_BYTES:
        raise InputError(f"{where}: the content is above the limit of {MAX_BYTES >> 30} GiB")


def _unpack(data: bytes, packing: Packing, where: str) -> bytes:
    """A first pass keeps nothing, so that a file that expands without end takes no memory."""
    packed = BytesIO(data)
    try:
        with packing.open(packed) as file:
            while file.read(_CHUNK):
                _check_length(file.tell(), where)
                if file.tell() > max(EXPANSION_FLOOR, MAX_EXPANSION * packed.tell()):
                    raise InputError(
                        f"{where}: this {packing.name} file expands more than {MAX_EXPANSION} "
                        "times; if you trust it, unpack it first"
                    )
            length = file.tell()
            file.seek(0)
            return file.read(length)
    except EOFError:
        raise InputError(f"{where}: the {packing.name} file is cut short") from None
    except (OSError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"{where}: the {packing.name} file is damaged ({error})") from None


def unpacked_name(path: PathLike) -> PurePath:
    """The path without a final .gz, .bz2 or .xz."""
    pure = PurePath(path)
    return PurePath(pure.stem) if pure.suffix.lower() in _PACKINGS else pure


def save(path: PathLike, data: bytes) -> None:
    """`atomic_write`, compressed if the suffix says so. The same data gives the same bytes."""
    packing = _PACKINGS.get(PurePath(path).suffix.lower())
    atomic_write(path, packing.compress(data) if packing else data)


def atomic_write(path: PathLike, data: str | bytes) -> None:
    """Write text as UTF-8. A reader sees the old file or the whole new one, never a part."""
    content = data.encode(errors="backslashreplace") if isinstance(data, str) else data
    if path == "-":
        sys.stdout.flush()
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
        return
    target = Path(path)
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(content)  # A pipe or a device must not be replaced.
        else:
            _replace(target.resolve() if target.is_symlink() else target, content)
    except OSError as error:
        raise InputError(f"{os.fspath(path)}: cannot write: {_cause(error)}") from None


def _replace(target: Path, content: bytes) -> None:
    draft = target.parent / f".{secrets.token_hex(8)}.tmp"
    try:
        draft.write_bytes(content)
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    except BaseException:
        draft.unlink(missing_ok=True)
        raise


def disk_fault(error: BaseException | None) -> str | None:
    """What is wrong with the disk, if that led to `error`."""
    while error is not None:
        if isinstance(error, OSError) and error.errno in _DISK_FAULTS:
            return f"{error.filename or 'cannot write a file'}: {error.strerror}"
        error = error.__cause__ or error.__context__
    return None


def temporary_folder_fault() -> str | None:
    """What keeps a small temporary file from being written now, if anything does."""
    try:
        with tempfile.TemporaryFile() as probe:
            probe.write(os.urandom(_PROBE_BYTES))  # Zeros might be compressed away.
    except OSError as error:
        return _cause(error)
    return None


def _cause(error: OSError) -> str:
    return (error.strerror or str(error)).lower()
