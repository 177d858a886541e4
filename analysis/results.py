"""An experiment's results as a pandas table, for analyses of one's own."""

import json
import logging
import re
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from tsp12.analysis.features import feature_table
from tsp12.analysis.request import OPTION, feature_axis
from tsp12.analysis.sheets import read_csv
from tsp12.audit.stored import FORMAT_VERSION
from tsp12.errors import InputError
from tsp12.files import PathLike

# The first two releases did not record defaults. These were theirs, so the lists never grow.
_COVER = "ties=fixed start=computed join=blind polish=false"
_AMP = f"{_COVER} choose=whole half_edges=true flips=true repair=true"
_OLD_OPTIONS = {
    **dict.fromkeys(["amp76", "amp87"], _AMP),
    **dict.fromkeys(["py76", "py119"], _COVER),
    **dict.fromkeys(["2opt", "3opt", "3opt++"], "ties=fixed start=computed"),
    **dict.fromkeys(["christofides", "greedy", "cpsat", "exact", "lkh"], "ties=fixed"),
    "bk87": "ties=fixed max_size=5",
    "sat": "ties=fixed merge=true",
    "best": "ties=fixed until=limit",
    "fasttsp": "ties=fixed seconds=2",
}
_SINCE_THE_SECOND = {
    **dict.fromkeys(["amp76", "amp87"], "cover=bounded matching=forest finish=colouring"),
    **dict.fromkeys(["py76", "py119"], "cover=bounded matching=forest"),
}
_OLD_PARAMETERS = {
    **dict.fromkeys(["gnp", "regular", "geometric", "planted-tour"], "degree=3"),
    "planted-cycles": "degree=3 lengths=4,5,6",
    "tight-amp76": "length=3",
    "square-chain": "opposite=false",
    "cycle-web": "lengths=4,5,6",
    "line-graph": "clique=3",
    "bipartite": "degree=3 share=0.4",
    "hunt": "n=12 against=optimum planted=true steps=10000",
}


class _Verbatim(str):
    """A value that was text when it was used, whatever it looks like."""


def load_results(folder: PathLike) -> pd.DataFrame:
    """Load the runs of an experiment, with a column for each parameter, option and feature.

    Args:
        folder: A results folder such as `results/default`, or its `runs.csv`.

    Returns:
        The rows and columns of `runs.csv`, in pandas' nullable types. A family's parameter adds a
        column of its own name, such as `degree`; if the name is taken, as `n` is, the column is
        `parameter_n`. A solver's option adds a column such as `option_ties`. A cell has the value
        that the run used, even if that was the default. It is missing where the setting does not
        apply or was None, or where older results did not record the default of a user's own code.
        A feature of the instances adds a column such as `triangles`, or `feature_triangles` if
        that name is taken. Results that store no features get them from their instance files.

    Raises:
        InputError: There is no table of runs there, or it is from a newer tsp12.
    """
    path = runs_file(folder)
    table = RunTable(path, read_runs(path, required=["parameters", "options"]))
    taken = {*table.runs.columns, *table.options.columns}
    parameters = table.parameters.rename(columns={name: f"parameter_{name}" for name in taken})
    taken |= set(parameters.columns)
    features = table.features.rename(columns=lambda name: feature_axis(name, taken))
    return pd.concat([table.runs, parameters, table.options, features], axis="columns")


@dataclass(frozen=True)
class RunTable:
    """runs.csv as it was read, and what else is known of each row. That is found on demand."""

    path: Path
    runs: pd.DataFrame

    @cached_property
    def parameters(self) -> pd.DataFrame:
        return _table(_parameters_used(self._cells, self.path), self.runs.index)

    @cached_property
    def options(self) -> pd.DataFrame:
        return _table(_options_used(self._cells, self.path), self.runs.index).add_prefix(OPTION)

    @cached_property
    def features(self) -> pd.DataFrame:
        """Without any column, if the table has come with neither features nor instances."""
        files = self._cells["instance_file"]
        known = feature_table(self.path.parent, files)
        rows = known.reindex(files).set_axis(self.runs.index)
        return rows if len(known) else rows[[]]

    @cached_property
    def _cells(self) -> pd.DataFrame:
        wanted = ["instance", "parameters", "all_parameters", "instance_sha256", "instance_file"]
        wanted += ["solver", "algorithm", "options", "all_options"]
        return self.runs.reindex(columns=wanted).astype("string").fillna("")


def runs_file(folder: PathLike) -> Path:
    path = Path(folder) if Path(folder).is_file() else Path(folder, "runs.csv")
    if not path.is_file():
        raise InputError(
            f"{folder}: there is no runs.csv here; name a folder such as results/default"
        )
    return path


def read_runs(path: Path, required: list[str]) -> pd.DataFrame:
    runs = read_csv(path)
    if len(runs.columns) == 1:
        raise InputError(f"{path}: its columns are not separated by commas")
    versions = runs["format_version"] if "format_version" in runs else pd.Series()
    if (pd.to_numeric(versions, errors="coerce") > FORMAT_VERSION).any():
        raise InputError(f"{path}: its format is newer than {FORMAT_VERSION}; upgrade tsp12")
    if missing := [column for column in required if column not in runs]:
        raise InputError(f"{path}: not a table of runs: it has no column {missing[0]!r}")
    return runs


def require_one_solver_for_each_label(runs: pd.DataFrame, where: str) -> None:
    """Joined tables could pool two solvers under one name. What a row lacks is no clash."""
    columns = ["solver", "algorithm", "options", "all_options"]
    kinds = runs.reindex(columns=columns).astype("string").fillna("").drop_duplicates()
    seen: dict[tuple[str, str], str] = {}
    for label, algorithm, given, recorded in kinds.itertuples(index=False):
        defaults = _recorded(recorded, Path(where)) if recorded else {}
        # A start is planted or not for each run, and the two are never pooled.
        options = re.sub(r" ?\bstart=planted", "", given).strip() or "none"
        defaults.pop("start", None)
        facts = {"the algorithm ": algorithm, **{f"{k}=": v for k, v in defaults.items()}}
        for name, value in {**facts, "the options ": options}.items():
            if value and (other := seen.setdefault((label, name), value)) != value:
                raise InputError(
                    f"{where}: the label {label!r} stands for two solvers, one with {name}{other} "
                    f"and one with {name}{value}; give each its own label"
                )


def generators(instances: pd.Series) -> pd.Series:
    """The family that made each instance, whatever its label; or "" for a file's."""
    return instances.str.extract(r"^([^(]*)\(.*seed=\d+\)")[0].fillna("")


def settings(spelled: str) -> dict[str, str]:
    """From a cell such as `n=100 lengths=3,4`. A value may hold spaces."""
    return dict(re.findall(r"([\w-]+)=(.*?)(?= [\w-]+=|\Z)", spelled, re.DOTALL))


def _parameters_used(cells: pd.DataFrame, path: Path) -> list[dict[str, str]]:
    @cache
    def used(family: str, given: str, recorded: str) -> dict[str, str]:
        if recorded:
            return _recorded(recorded, path)
        return settings(_OLD_PARAMETERS.get(family, "")) | settings(given)

    families = generators(cells["instance"])
    return list(map(used, families, cells["parameters"], cells["all_parameters"]))


def _options_used(cells: pd.DataFrame, path: Path) -> list[dict[str, str]]:
    pairs = set(zip(cells["algorithm"], cells["options"], strict=True))
    varied = {(algorithm, name) for algorithm, given in pairs for name in settings(given)}

    @cache
    def used(label: str, algorithm: str, given: str, recorded: str, second: bool) -> dict[str, str]:
        if recorded:
            return _recorded(recorded, path)
        if algorithm in _OLD_OPTIONS:
            later = _SINCE_THE_SECOND.get(algorithm, "") if second else ""
            return settings(_OLD_OPTIONS[algorithm]) | settings(later) | settings(given)
        # A grid writes each of its values into the label, the default too.
        names = {name for each, name in varied if each == algorithm}
        found = {name: value for name, value in settings(label).items() if name in names}
        found |= settings(given)
        if unknown := ", ".join(sorted(names - set(found))):
            message = "%s does not record the default that %r had for %s; those cells are missing"
            logging.getLogger("tsp12").warning(message, path, label, unknown)
        return found

    columns = (cells[name] for name in ("solver", "algorithm", "options", "all_options"))
    return list(map(used, *columns, cells["instance_sha256"] != ""))


def _recorded(cell: str, path: Path) -> dict[str, str]:
    """From a JSON object, with its values spelled as in `settings`."""
    try:
        values = json.loads(cell)
    except (ValueError, RecursionError):
        values = None
    if not isinstance(values, dict):
        raise InputError(f"{path}: the settings {cell[:60]!r} are not a JSON object")
    return {name: _spelled(value) for name, value in values.items() if value is not None}


def _spelled(value: object) -> str:
    if isinstance(value, list):
        return ",".join(map(_spelled, value))
    return _Verbatim(value) if isinstance(value, str) else json.dumps(value).removesuffix(".0")


def _table(rows: list[dict[str, str]], index: pd.Index) -> pd.DataFrame:
    """A column for each setting: numbers or truth values if all its values are, or else text."""
    names = sorted({name for row in rows for name in row})
    return pd.DataFrame({name: _typed([row.get(name) for row in rows]) for name in names}, index)


def _typed(texts: list[str | None]) -> Any:
    plain = pd.array([None if text is None else str(text) for text in texts], "string")
    if any(isinstance(text, _Verbatim) for text in texts):
        return plain
    try:
        values = {text: json.loads(text) for text in set(texts) if text is not None}
    except ValueError:
        return plain
    kinds = {type(value) for value in values.values() if value is not None}
    if kinds not in ({int}, {float}, {int, float}, {bool}):
        return plain
    return pd.array([None if text is None else values[text] for text in texts])
