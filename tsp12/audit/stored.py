"""Small readers of what a results folder stores: runs.csv, an instance, and JSON objects."""

import csv
import io
import json
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

from tsp12.errors import InputError
from tsp12.files import read_bytes

#: A row of runs.csv, as text.
Cells = dict[str, str]

#: The newest runs.csv that can be read. Only the rows of directed instances have version 2.
FORMAT_VERSION = 2
IDENTITY = ("instance", "instance_file", "solver", "seed")
_DEEPEST = 100


class StoredInstance(NamedTuple):
    n: int
    #: The sorted arcs, or the sorted 1-edges with their smaller end first.
    edges: list[list[int]]
    directed: bool
    stated_optimum: int | None


def read_instance(path: Path) -> StoredInstance:
    stored = read_object(path)
    directed, n, optimum = "arcs" in stored, stored.get("n"), stored.get("optimum")
    pairs = stored.get("arcs" if directed else "edges")
    is_ours = stored.get("format") == "tsp12-instance" and stored.get("version") in (1, 2)
    if not (is_ours and type(n) is int and type(pairs) is list and isinstance(optimum, int | None)):
        raise InputError(f"{path}: not an instance of version 1 or 2")
    for pair in pairs:
        match pair:
            case [int(u), int(v)] if u != v and 0 <= u < n and 0 <= v < n:
                pair[:] = pair if directed else sorted(pair)
            case _:
                raise InputError(f"{path}: {pair!r:.40} is not two of its vertices")
    pairs.sort()
    edges = [pair for i, pair in enumerate(pairs) if i == 0 or pair != pairs[i - 1]]
    return StoredInstance(n, edges, directed, optimum)


def read_rows(path: Path, required: list[str]) -> list[Cells]:
    """As text, so that no cell's meaning depends on the rest of its column."""
    content = read_bytes(path)
    csv.field_size_limit(max(csv.field_size_limit(), len(content)))
    try:
        header, *lines = filter(any, csv.reader(io.StringIO(content.decode("utf-8-sig"), "")))
        rows = [
            {column: cell.removeprefix("'") for column, cell in zip(header, line, strict=True)}
            for line in lines
        ]
    except (ValueError, csv.Error):
        raise InputError(f"{path}: not a UTF-8 CSV table with rows of equal length") from None
    if len(header) == 1:
        raise InputError(f"{path}: its columns are not separated by commas")
    if len(set(header)) < len(header):
        raise InputError(f"{path}: two of its columns have the same name")
    versions = {row.get("format_version", "") for row in rows}
    if any(each.isdecimal() and float(each) > FORMAT_VERSION for each in versions):
        raise InputError(f"{path}: its format is newer than {FORMAT_VERSION}; upgrade tsp12")
    if missing := [column for column in required if column not in header]:
        raise InputError(f"{path}: not a table of runs: it has no column {missing[0]!r}")
    return rows


def column_digests(rows: list[Cells]) -> dict[str, str]:
    """A hash of each column, whatever the order of the rows. It shows an edit, not a forgery."""
    rows = sorted(rows, key=lambda row: [row[column] for column in IDENTITY])
    return {
        column: sha256(json.dumps([row[column] for row in rows]).encode()).hexdigest()[:20]
        for column in (rows[0] if rows else ())
    }


def read_provenance(folder: Path) -> dict[str, Any]:
    """Empty if the folder has none."""
    return read_settings(folder / "provenance.json")


def read_settings(path: Path) -> dict[str, Any]:
    """A small JSON object that is safe to print again. It is empty if there is no such file."""
    content = read_object(path) if path.exists() else {}
    level: list[object] = [content]
    for _ in range(_DEEPEST):
        lists = [x for x in level if isinstance(x, list)]
        lists += [[*x.values()] for x in level if isinstance(x, dict)]
        level = [part for each in lists for part in each]
    if level:
        raise InputError(f"{path}: it is nested too deeply")
    return content


def read_object(path: Path) -> dict[str, Any]:
    data = read_bytes(path)
    try:
        content = json.loads(data)
    except ValueError as error:
        raise InputError(f"{path}: not JSON: {error}") from None
    except RecursionError:
        raise InputError(f"{path}: it is nested too deeply") from None
    if not isinstance(content, dict):
        raise InputError(f"{path}: not a JSON object")
    return content
