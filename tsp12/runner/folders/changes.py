"""What an edit changed: where each solver got better or worse, and its worst regressions."""

import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tsp12.analysis.names import natural
from tsp12.analysis.render import text
from tsp12.analysis.results import read_runs, settings

_IDENTITY = ["instance", "solver", "seed", "instance_sha256"]
_TEXT = ["family", "algorithm", "options", "instance_file", "status"]
_NUMBERS = ["cost", "optimum", "seconds", "limit_seconds"]
_HEADINGS = ["Solver", "Family", "Better", "Equal", "Worse", "Mean ratio", "Time"]
_REGRESSIONS_SHOWN = 10


def changes(folder: Path, earlier: Path, only_replaced: bool = False) -> list[str]:
    """Lines that set the runs in `folder` against the table `earlier`, where both have the run.

    With `only_replaced`, a run that was kept from last time is left out.
    """
    new, old = _runs(folder / "runs.csv"), _runs(earlier)
    if (new["instance_sha256"] == "").all() or (old["instance_sha256"] == "").all():
        new, old = (each.assign(instance_sha256="") for each in (new, old))  # 0.1 had no hashes.
    runs = new.merge(old, on=_IDENTITY, suffixes=("", "_old"))
    runs = runs[(runs["status"] != "skipped") | (runs["status_old"] != "skipped")]
    if only_replaced:
        is_timed_anew = runs["seconds"].fillna(0) != runs["seconds_old"].fillna(0)
        runs = runs[is_timed_anew | (runs["cost"] != runs["cost_old"])]
    if runs.empty:
        return []
    runs = runs.assign(optimum=runs["optimum"].fillna(runs["optimum_old"]))
    return [*_aligned([_HEADINGS, *_rows(runs)]), *_regressions(runs, folder)]


def _runs(path: Path) -> pd.DataFrame:
    """A run without a tour costs infinitely much."""
    stored = read_runs(path, ["instance", "solver", "seed", "status"])
    runs = stored.reindex(columns=[*_IDENTITY, *_TEXT]).astype("string").fillna("")
    runs[_NUMBERS] = stored.reindex(columns=_NUMBERS).apply(pd.to_numeric, errors="coerce")
    runs = runs.astype(dict.fromkeys(_NUMBERS, float))
    has_tour = runs["status"].isin(["ok", "timeout"]) & runs["cost"].notna()
    return runs.assign(cost=runs["cost"].where(has_tour, np.inf))


def _rows(runs: pd.DataFrame) -> Iterator[list[str]]:
    """A solver's runs on one graph count once. One that changed gets a row for each family."""
    graph = runs["instance_sha256"].where(runs["instance_sha256"] != "", runs["instance"])
    runs = runs.assign(graph=graph)
    for label in sorted(set(runs["solver"]), key=natural):
        own = runs[runs["solver"] == label]
        families = sorted(set(own["family"]), key=natural)
        if len(families) == 1 or (own["cost"] != own["cost_old"]).any():
            yield from ([label, x, *_cells(own[own["family"] == x])] for x in families)
        if len(families) > 1:
            yield [label, "(all)", *_cells(own)]


def _cells(runs: pd.DataFrame) -> list[str]:
    how = {"optimum": "first", "seconds": "median", "seconds_old": "median"}
    graphs = runs.groupby("graph").agg({**how, "cost": "mean", "cost_old": "mean"})
    new, old = graphs["cost"], graphs["cost_old"]
    both = graphs[np.isfinite(new + old)]
    change = ((both["cost"] - both["cost_old"]) / both["optimum"]).mean()
    slowdown = (both["seconds"] / both["seconds_old"].where(both["seconds_old"] > 0)).dropna()
    time = text.factor(slowdown.median()) if len(slowdown) else text.NOTHING
    counts = [f"{each.sum():,}" for each in (new < old, new == old, new > old)]
    return [*counts, text.difference(change), time]


def _aligned(rows: list[list[str]]) -> Iterator[str]:
    rows = [[text.plain(text.printable(cell)) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(map("{:{}{}}".format, row, "<<>>>>>", widths))


def _regressions(runs: pd.DataFrame, folder: Path) -> Iterator[str]:
    worse = runs[runs["cost"] > runs["cost_old"]]
    worse = worse.iloc[np.argsort(worse["cost_old"] / worse["cost"], kind="stable")]
    if len(worse):
        yield from ("", f"{text.counted(len(worse), 'run')} got worse, the worst first:")
    for run in worse[:_REGRESSIONS_SHOWN].to_dict("records"):
        now = f"{run['cost']:.0f}" if run["cost"] < np.inf else f"no tour ({run['status']})"
        name = text.printable(f"{run['solver']} on {run['instance']}, seed {run['seed']}")
        yield f"{name}: from {run['cost_old']:.0f} to {now}"
        yield f"  {_replay(run, folder)}"


def _replay(run: dict[Any, Any], folder: Path) -> str:
    words = ["tsp12", "solve", str(folder / run["instance_file"]), "--solver"]
    if (folder / "config.yaml").is_file() and run["solver"] != run["algorithm"]:
        words += [run["solver"], "--configfile", str(folder / "config.yaml")]
    elif "{" in run["algorithm"]:  # A program, which only a config can describe.
        words += [run["solver"]]
    else:
        options = settings(run["options"]).items()
        words += [run["algorithm"], *(x for k, v in options for x in ("--set", f"{k}={v}"))]
    words += ["--seed", run["seed"]] * (run["seed"] != "0")
    if run["limit_seconds"] > 0:
        words += ["--time-limit", f"{run['limit_seconds']:g}"]
    return shlex.join(words)
