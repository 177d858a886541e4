"""Comparing two runs of an experiment, and keeping one as the reference."""

import json
import re
import shutil
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from tsp12.analysis.audit.cells import from_csv
from tsp12.analysis.sheets import read_csv
from tsp12.audit.stored import FORMAT_VERSION
from tsp12.errors import InputError
from tsp12.runner.records.journal import check_version

_IDENTITY = ("instance", "solver", "seed")
_LIMIT_STATUSES = ("timeout", "memory")
#: These rest on all the runs of an instance, the reference solver's among them, and a limit may
#: have cut any of those short. Each is compared if both tables have a value in the column named.
_POOLED = {
    **dict.fromkeys(["optimum", "best_bound", "ratio", "ratio_upper"], "optimum"),
    "lp_bound": "lp_bound",
    "integrality_gap": "integrality_gap",
}
#: What depends on the machine: of two proofs, the one that is named may have run out of time.
_UNCOMPARED = (
    *("peak_mb", "optimum_proof", "optimum_checked", "proof_file"),
    *("limit_memory_mb", "limit_threads"),
)
_KEPT = (
    *("runs.csv", "features.csv", "config.yaml", "provenance.json", "report.json"),
    *("tables/*", "figures/headline.*"),
)

_FOLDERS = re.compile(r"\S*/")
#: Our tables that rest on times, or on how the optima were proved, and such columns of any table.
_TIMED_TABLE = re.compile(r"(directed-)?(time-by-size|exponents|fhcp|optima|unchecked)(-bound)?")
_TIMED_COLUMN = re.compile(r"seconds|slowdown|peak_mb|unchecked")

Row = dict[str, Any]


class Comparison(NamedTuple):
    compared: int
    #: Runs that a limit cut short in either table.
    cut_short: int
    #: Those of runs that kept their cost come first, since `changes` tells of the others.
    differences: list[str]
    #: The columns that only one table has, which are not compared.
    unshared: list[str]


def reference_for(fresh: Path) -> Path:
    """The committed results: an experiment's own if it has them, or else the default one's."""
    own = Path("results", "reference", fresh.resolve().name)
    return own if (own / "runs.csv").is_file() else own.parent


def compare(fresh: Path, reference: Path) -> Comparison:
    """The columns that both have, but for time and memory, of the runs that no limit cut short."""
    tables = _table(fresh), _table(reference)
    columns = [column for column in tables[0] if column in tables[1]]
    unshared = sorted({*tables[0], *tables[1]}.difference(columns))
    new, old = (_rows(table[columns]) for table in tables)
    differences = [f"{_name(key)}: only in {fresh}" for key in new if key not in old]
    differences += [f"{_name(key)}: only in {reference}" for key in old if key not in new]
    shared = [key for key in new if key in old]
    whole = [key for key in shared if not (_cut_short(new[key]) or _cut_short(old[key]))]
    for key in sorted(whole, key=lambda key: new[key].get("cost") != old[key].get("cost")):
        differences += (f"{_name(key)}: {each}" for each in _differences(new[key], old[key]))
    return Comparison(len(whole), len(shared) - len(whole), differences, unshared)


def compare_tables(fresh: Path, reference: Path) -> tuple[int, list[str]]:
    """How many of the reference's tables were compared, but for times, and how they differ."""
    paths = [
        x for x in sorted(reference.glob("tables/*.csv")) if not _TIMED_TABLE.fullmatch(x.stem)
    ]
    differences = []
    for path in paths:
        if not (other := fresh / "tables" / path.name).is_file():
            differences.append(f"{other} is missing")
            continue
        old, new = (dict(from_csv(x.read_text("utf-8")).columns) for x in (path, other))
        if changed := [x for x in old if not _TIMED_COLUMN.search(x) and old[x] != new.get(x)]:
            differences.append(f"tables/{path.name} differs in {', '.join(changed)}")
    return len(paths), differences


def keep_as_reference(fresh: Path, reference: Path) -> None:
    """Copy the runs, tables, witnesses and headline figure, in place of those in `reference`."""
    if not (fresh / "report.html").exists():
        raise InputError(f"{fresh}: there is no report.html; finish the experiment first")
    if fresh.resolve() == reference.resolve() or (reference / "records").exists():
        raise InputError(f"{reference}: this is an experiment's own folder, not a reference")
    for path in _kept_files(reference):
        path.unlink()
    for path in _kept_files(fresh):
        copy = reference / path.relative_to(fresh)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)


def _kept_files(folder: Path) -> list[Path]:
    """Of the instances, only those that a table links to."""
    tables = "".join(path.read_text(encoding="utf-8") for path in folder.glob("tables/*.md"))
    linked = [path for path in folder.glob("instances/*") if f"/{path.name})" in tables]
    matched = (path for pattern in _KEPT for path in folder.glob(pattern))
    return [*linked, *(path for path in matched if not path.name.startswith("."))]


def _table(folder: Path) -> pd.DataFrame:
    """Without the columns that may differ."""
    path = folder / "runs.csv"
    frame = read_csv(path)
    for column in (*_IDENTITY, "status", "format_version"):
        if column not in frame:
            raise InputError(f"{path}: there is no column {column!r}")
    for version in frame["format_version"].unique():
        check_version(version, path, FORMAT_VERSION)
    return frame[[name for name in frame if "seconds" not in str(name) and name not in _UNCOMPARED]]


def _rows(frame: pd.DataFrame) -> dict[tuple[Any, ...], Row]:
    """Without their empty cells."""
    rows = (
        {str(column): value for column, value in row.items() if not pd.isna(value)}
        for row in frame.to_dict("records")
    )
    return {tuple(row.get(column) for column in _IDENTITY): row for row in rows}


def _cut_short(row: Row) -> bool:
    return row.get("status") in _LIMIT_STATUSES


def _differences(new: Row, old: Row) -> Iterator[str]:
    for column in {**new, **old}:
        if column in _POOLED and not (_POOLED[column] in new and _POOLED[column] in old):
            continue
        if not _agree(column, new.get(column), old.get(column)):
            yield f"{column} is {new.get(column, 'empty')}, and was {old.get(column, 'empty')}"


def _agree(column: str, new: Any, old: Any) -> bool:
    if new == old or new is None or old is None:
        return bool(new == old)
    if column == "algorithm":  # Where a solver's file lies makes no difference.
        return _FOLDERS.sub("", str(new)) == _FOLDERS.sub("", str(old))
    if column in ("all_options", "all_parameters"):  # Nor does a setting that was added since.
        with suppress(ValueError, TypeError, AttributeError):
            new, old = json.loads(new), json.loads(old)
            return all(new[key] == old[key] for key in new.keys() & old.keys())
    return False


def _name(key: tuple[Any, ...]) -> str:
    instance, solver, seed = key
    return f"{solver} on {instance}, seed {seed}"
