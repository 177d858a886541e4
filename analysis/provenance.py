"""The two JSON files beside runs.csv: where the runs came from, and what the report is to show."""

import json
from collections.abc import Mapping
from hashlib import sha256
from pathlib import Path
from typing import Any

import pandas as pd

from tsp12.analysis.request import ReportRequest
from tsp12.errors import InputError
from tsp12.files import atomic_write

#: A row of runs.csv, as text.
Cells = dict[str, str]

IDENTITY = ("instance", "instance_file", "solver", "seed")
REQUEST_FILE = "report.json"
REQUEST_VERSION = 1
_DEEPEST = 100


def read_provenance(folder: Path) -> dict[str, Any]:
    """Empty if the folder has none."""
    return _read_object(folder / "provenance.json")


def read_request(folder: Path) -> ReportRequest:
    stored = _read_object(path := folder / REQUEST_FILE)
    if stored.pop("format_version", REQUEST_VERSION) != REQUEST_VERSION:
        raise InputError(f"{path}: its format is newer than {REQUEST_VERSION}; upgrade tsp12")
    return ReportRequest.read(stored, str(path))


def write_request(folder: Path, request: ReportRequest) -> None:
    if keys := request.model_dump(mode="json", exclude_defaults=True):
        text = json.dumps({"format_version": REQUEST_VERSION, **keys}, indent=2)
        atomic_write(folder / REQUEST_FILE, text + "\n")
    else:
        (folder / REQUEST_FILE).unlink(missing_ok=True)


def column_digests(path: Path) -> dict[str, str]:
    """A hash of each column, whatever the order of the rows. It shows an edit, not a forgery."""
    rows = sorted(text_rows(path), key=lambda row: [row[column] for column in IDENTITY])
    return {
        column: sha256(json.dumps([row[column] for row in rows]).encode()).hexdigest()[:20]
        for column in (rows[0] if rows else ())
    }


def text_rows(path: Path) -> list[Cells]:
    """As text, so that no cell's meaning depends on the rest of its column."""
    table = pd.read_csv(path, dtype=str, na_filter=False, compression=None)
    lines = ([cell.removeprefix("'") for cell in line] for line in table.itertuples(index=False))
    return [dict(zip(table.columns, line, strict=True)) for line in lines if any(line)]


def _read_object(path: Path) -> dict[str, Any]:
    if not path.exists():
        return {}
    try:
        content = json.loads(path.read_bytes())
        _require_shallow(content, _DEEPEST)
    except ValueError as error:
        raise InputError(f"{path}: not JSON: {error}") from None
    except RecursionError:
        raise InputError(f"{path}: it is nested too deeply") from None
    if not isinstance(content, dict):
        raise InputError(f"{path}: not a JSON object")
    return content


def _require_shallow(value: object, levels: int) -> None:
    if isinstance(value, Mapping | list):
        if not levels:
            raise RecursionError
        for part in value.values() if isinstance(value, Mapping) else value:
            _require_shallow(part, levels - 1)
