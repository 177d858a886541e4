"""report.json, in which a results folder keeps what its report is to show."""

import json
from pathlib import Path

from tsp12.analysis.request import ReportRequest
from tsp12.audit.stored import read_settings
from tsp12.errors import InputError
from tsp12.files import atomic_write

REQUEST_FILE = "report.json"
REQUEST_VERSION = 1


def read_request(folder: Path) -> ReportRequest:
    stored = read_settings(path := folder / REQUEST_FILE)
    if stored.pop("format_version", REQUEST_VERSION) != REQUEST_VERSION:
        raise InputError(f"{path}: its format is newer than {REQUEST_VERSION}; upgrade tsp12")
    return ReportRequest.read(stored, str(path))


def write_request(folder: Path, request: ReportRequest) -> None:
    if keys := request.model_dump(mode="json", exclude_defaults=True):
        text = json.dumps({"format_version": REQUEST_VERSION, **keys}, indent=2)
        atomic_write(folder / REQUEST_FILE, text + "\n")
    else:
        (folder / REQUEST_FILE).unlink(missing_ok=True)
