"""Joining results folders into one that `tsp12 verify` accepts as it did them."""

import json
import logging
import shutil
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import pandas as pd

from tsp12 import formats
from tsp12.analysis.features import write_features
from tsp12.analysis.report import requested, write_report
from tsp12.analysis.request import ReportRequest
from tsp12.analysis.results import read_runs, require_one_solver_for_each_label, runs_file
from tsp12.analysis.runs import LIMITS, load
from tsp12.analysis.sheets import write_csv
from tsp12.analysis.stored_request import read_request
from tsp12.arrays import ints
from tsp12.audit.folder import check_runs
from tsp12.audit.stored import column_digests, read_provenance, read_rows
from tsp12.errors import CheckError, InputError
from tsp12.files import atomic_write, save
from tsp12.runner.records import rows
from tsp12.runner.records.journal import Record

_RUN = ["instance", "solver", "seed"]
#: What the runs on an instance establish together, which is taken from the folder that knows most.
_OF_THE_OPTIMUM = ("optimum", "best_bound", "optimum_proof", "optimum_checked", "proof_file")
_PROOF_SECONDS = 60.0
_log = logging.getLogger("tsp12")


def merge(folders: Sequence[Path], output: Path) -> int:
    """Write the folder `output` with its report, or else nothing. Returns the number of runs."""
    if output.exists() and not (output.is_dir() and not any(output.iterdir())):
        raise InputError(f"{output} exists already; name a new folder")
    folders = [runs_file(each).parent for each in folders]
    provenances = list(map(read_provenance, folders))
    runs = pd.concat([_runs_of(folder).assign(_folder=i) for i, folder in enumerate(folders)])
    runs = runs.reset_index(drop=True)
    _refuse_clashes(runs, provenances, " and ".join(map(str, folders)))
    kept = _without_repeats(runs)

    output.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=output.parent, prefix=".merging-") as scratch:
        draft = Path(scratch, "results")
        for name in ("instances", "proofs"):
            (draft / name).mkdir(parents=True)
        cheapest = _write_tours(folders, kept, draft)
        known = {
            name: _pooled(part, folders, cheapest.get(str(name)), draft)
            for name, part in runs.groupby("instance")
        }
        cells = [rows.with_ratios(run | known[run["instance"]]) for run in _records(kept)]
        columns = [each for each in rows.columns(cells) if each != "_folder"]
        write_csv(pd.DataFrame(cells, columns=columns, dtype=object), draft / "runs.csv")
        write_features(draft, kept["instance_file"].dropna())
        provenance = _provenance(provenances, folders, output.name, draft)
        atomic_write(draft / "provenance.json", json.dumps(provenance, indent=2) + "\n")
        if faults := check_runs(draft / "runs.csv").faults:
            raise CheckError(f"the folders contradict each other: {faults[0]}")
        write_report(draft, _request(folders, draft))
        draft.replace(output)
    return len(kept)


def _runs_of(folder: Path) -> pd.DataFrame:
    """Checked first, or the new hashes would vouch for an edited table."""
    runs = read_runs(folder / "runs.csv", _RUN)
    if "optimum_checked" not in runs:
        raise InputError(f"{folder}: these results are from before 0.3; run their experiment again")
    if not (folder / "tours.jsonl").is_file():
        raise InputError(f"{folder}: there is no tours.jsonl, so its costs cannot be checked")
    if faults := check_runs(folder / "runs.csv").faults:
        raise CheckError(f"{folder}: `tsp12 verify` refuses it: {faults[0]}")
    return runs.astype(object)


def _records(runs: pd.DataFrame) -> Iterator[Record]:
    for run in runs.to_dict("records"):
        yield {str(column): None if pd.isna(cell) else cell for column, cell in run.items()}


def _refuse_clashes(runs: pd.DataFrame, provenances: list[Record], where: str) -> None:
    require_one_solver_for_each_label(runs, where)
    advice = "give each its own `label`"
    limited = runs.reindex(columns=["solver", *LIMITS]).dropna(subset="limit_threads")
    claims = runs[["solver", "directed", "guarantee"]].dropna()
    for table, keys in ((limited, ["solver"]), (claims, ["solver", "directed"])):
        kinds = table.drop_duplicates()
        for label in kinds["solver"][kinds.duplicated(keys)]:
            raise InputError(f"{where}: {label!r} has different limits or guarantees; {advice}")
    hashes: dict[str, str] = {}
    for label, made_of in (x for each in provenances for x in each.get("solvers", {}).items()):
        if hashes.setdefault(label, made_of["source_sha256"]) != made_of["source_sha256"]:
            raise InputError(f"{where}: {label!r} was run with different source code; {advice}")
    files = runs[["instance", "instance_file"]].drop_duplicates()
    for name in files["instance"][files.duplicated("instance")]:
        raise InputError(f"{where}: the name {name!r} stands for two different instances")
    families = runs[["instance", "family"]].drop_duplicates()
    for name in families["instance"][families.duplicated("instance")]:
        raise InputError(f"{where}: {name!r} is in two families; give them the same `label`")


def _without_repeats(runs: pd.DataFrame) -> pd.DataFrame:
    """The first folder's run counts. To keep the better one would flatter the solver."""
    skipped_last = runs.iloc[(runs["status"] == "skipped").argsort(kind="stable")]
    kept = skipped_last.drop_duplicates(_RUN).sort_index()
    if repeats := len(runs) - len(kept):
        _log.warning("%s runs are in more than one folder, and the first's is kept", f"{repeats:,}")
    return kept


def _write_tours(folders: list[Path], kept: pd.DataFrame, draft: Path) -> dict[str, Record]:
    """Returns the cheapest line of each instance. A run that is left out lends its tour unnamed."""
    wanted = set(zip(*(kept[column] for column in ["_folder", *_RUN]), strict=True))
    cheapest: dict[str, Record] = {}
    unnamed: set[tuple[str, int]] = set()
    with (draft / "tours.jsonl").open("w") as file:
        for index, folder in enumerate(folders):
            with (folder / "tours.jsonl").open() as lines:
                for line in map(json.loads, filter(str.strip, lines)):
                    name, cost = line["instance"], line["cost"]
                    if is_cheapest := name not in cheapest or cost < cheapest[name]["cost"]:
                        cheapest[name] = line
                    if (index, *(line[column] for column in _RUN)) not in wanted:
                        if (name, cost) in unnamed or not (is_cheapest or line["solver"] is None):
                            continue
                        line["solver"] = None
                        unnamed.add((name, cost))
                    file.write(json.dumps(line, separators=(",", ":")) + "\n")
    return cheapest


def _pooled(runs: pd.DataFrame, folders: list[Path], best: Record | None, draft: Path) -> Record:
    """The cells that all the rows of one instance share. Its files are copied too."""
    views = list(_records(runs.drop_duplicates("_folder")))
    most = max(views, key=lambda x: (bool(x["optimum_checked"]), x["best_bound"] or 0))
    for view, column in [*((each, "instance_file") for each in views), (most, "proof_file")]:
        if view[column] and (file := folders[view["_folder"]] / view[column]).is_file():
            (draft / view[column]).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, draft / view[column])
    known = {column: most[column] for column in _OF_THE_OPTIMUM}
    known["lp_bound"] = next((each["lp_bound"] for each in views if each["lp_bound"]), None)
    if best and best["cost"] == known["best_bound"] and not known["optimum_checked"]:
        # One folder may have had the bound, and another the tour.
        known |= {"optimum": best["cost"], "optimum_proof": known["optimum_proof"] or "merged runs"}
        known |= _proof(most, best, draft)
    return known


def _proof(run: Record, best: Record, draft: Path) -> Record:
    from tsp12.runner.solving.certify import certify_tour

    if best["cost"] == run["n"]:
        return {"optimum_checked": True}
    if not run["optimum"] and (path := draft / run["instance_file"]).is_file():
        made = certify_tour(formats.read(path, "json"), ints(best["tour"]), _PROOF_SECONDS)
        if made["lower_bound"] == best["cost"]:
            save(draft / (file := f"proofs/{path.name}.gz"), json.dumps(made).encode())
            return {"optimum_checked": True, "proof_file": file}
    return {"optimum_checked": False}


def _provenance(parts: list[Record], folders: list[Path], name: str, draft: Path) -> Record:
    """A fact that the folders do not share is found under `merged` alone."""
    places: Counter[str] = Counter()
    for part in parts:
        for place in part.get("run_environments") or [{"cpu": part.get("cpu")}]:
            places[json.dumps(place | {"runs": None})] += place.get("runs", 0)
    own = ("created", "commit", "user_commit", "cpu", "system", "versions", "config")
    shared = {
        key: parts[0].get(key) for key in own if all(x.get(key) == parts[0].get(key) for x in parts)
    }
    merged: dict[str, Any] = {
        "format_version": max(each.get("format_version", 1) for each in parts),
        **shared,
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "run_environments": [json.loads(x) | {"runs": count} for x, count in places.most_common()],
        **{
            key: {name: value for each in parts for name, value in each.get(key, {}).items()}
            for key in ("solvers", "suites")
        },
        "config": {"name": name},
        "merged": [
            {"folder": folder.name, **{key: part[key] for key in (*own, "merged") if key in part}}
            for folder, part in zip(folders, parts, strict=True)
        ],
    }
    tables = (read_rows(folder / "runs.csv", []) for folder in folders)
    if all(x.get("column_sha256") == column_digests(y) for x, y in zip(parts, tables, strict=True)):
        merged["column_sha256"] = column_digests(read_rows(draft / "runs.csv", []))
    return merged


def _request(folders: list[Path], draft: Path) -> ReportRequest:
    """That of the first folder that has one."""
    for folder in folders:
        if (request := read_request(folder)) != ReportRequest():
            try:
                requested(load(draft / "runs.csv"), request)
            except InputError as error:
                _log.warning("the `report` of %s does not fit the merged runs: %s", folder, error)
            else:
                return request
    return ReportRequest()
