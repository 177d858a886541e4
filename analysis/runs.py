"""Reading runs.csv, and reducing each solver's runs on each graph to one case."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Any, get_args

import numpy as np
import pandas as pd

from tsp12.analysis import legacy
from tsp12.analysis.names import natural
from tsp12.analysis.results import (
    RunTable,
    generators,
    read_runs,
    require_one_solver_for_each_label,
)
from tsp12.errors import InputError
from tsp12.result import Status

STATUSES: tuple[str, ...] = get_args(Status)
#: An instance is "other" if its family says nothing, as with files.
KINDS = ("random", "adversarial", "other")
#: A family with more distinct values of n than this has them pooled, three classes to a decade.
MAX_SIZES = 12

# A seed is only shown, and a float would round a large one.
_TEXT = ["instance", "family", "solver", "algorithm", "options", "start", "status", "message"]
_TEXT += ["guarantee", "instance_file", "parameters", "seed"]
_TEXT += ["instance_sha256", "optimum_proof", "guarantee_basis", "family_kind"]
_NUMBERS = ["n", "m", "cost", "cost_before_repair", "optimum", "ratio_upper"]
_NUMBERS += ["lower_bound", "best_bound", "lp_bound", "integrality_gap"]
_NUMBERS += ["seconds", "peak_mb", "certified", "repaired", "optimum_checked", "directed"]
#: Each is missing if there was no such limit. With `limit_threads` missing, none is known.
LIMITS = ["limit_seconds", "limit_memory_mb", "limit_threads"]
#: The counts that the report shows, and whose they are. A user's solver may reuse the names.
_COUNTS = {"stars": ["amp76", "amp87"], "cover_gap": ["amp87", "py76"]}
_REQUIRED = ["instance", "family", "solver", "status", "n", "m", "cost", "optimum"]
_REQUIRED += ["ratio_upper", "guarantee", "seconds", "format_version"]

#: A sort key for the labels that have the same guarantee.
Order = Callable[[str], Any]


@dataclass(frozen=True)
class Experiment:
    """The runs on one problem: the undirected instances, or the directed ones."""

    #: A row for each run. Copies of one graph share a `key`, and `basis` says whether `ratio` is
    #: to the optimum or to a bound. `unchecked` marks an optimum whose proof no checker saw.
    #: `row` is the run's place in `source`.
    runs: pd.DataFrame
    #: A row for each solver, start and graph. Statistics count these, never seeds or copies.
    cases: pd.DataFrame
    #: The same within each family, since two families can hold the same graph.
    family_cases: pd.DataFrame
    #: Indexed by label, in the report's order: `algorithm`, `options`, `guarantee`,
    #: `guarantee_basis`, `limit`, `exact`, `start`, `twin`, and its `LIMITS`.
    solvers: pd.DataFrame
    #: "instance", or "directed instance" and the like where that needs saying.
    noun: str
    source: RunTable
    #: The solvers that have no rows here, since they take only instances of the other problem.
    left_out: tuple[str, ...] = ()
    #: Where a table holds both problems, its directed instances. No number covers both.
    digraphs: "Experiment | None" = None

    @property
    def parts(self) -> list["Experiment"]:
        return [self] if self.digraphs is None else [self, self.digraphs]

    @property
    def records_checks(self) -> bool:
        """Older results do not say whether an optimum was checked."""
        return bool(self.runs["optimum_checked"].notna().any())

    def counts(self, name: str) -> pd.Series:
        """A numeric column of runs.csv, for each run that has an answer."""
        column = self.source.runs.get(name, pd.Series(np.nan, self.source.runs.index))
        numbers = pd.to_numeric(column, errors="coerce").astype(float).to_numpy()
        counts = pd.Series(numbers[self.runs["row"]])
        if name == "paths":  # A cover that is a tour is handed in as it is, with no paths made.
            is_tour = (self.counts("cover_paths") == 0) & (self.runs["cost"] == self.runs["n"])
            counts = counts.mask(counts.isna() & is_tour, 0)
        return counts.where(self.runs["answered"] & np.isfinite(counts))

    def scope(self, rows: pd.DataFrame) -> str:
        """How much of the experiment some runs or cases cover, as "329 of 330 instances"."""
        total = self.runs["key"].nunique()
        return f"{rows['key'].nunique():,} of {total:,} {self.noun}{'s' * (total > 1)}"


def load(path: Path, order: Order = natural) -> Experiment:
    source = RunTable(path, read_runs(path, _REQUIRED))
    require_one_solver_for_each_label(source.runs, str(path))
    runs = legacy.completed(_typed(source.runs, path), path.parent)

    def experiment(runs: pd.DataFrame, noun: str) -> Experiment:
        solvers = _solvers(runs, order)
        runs = runs.assign(solver=pd.Categorical(runs["solver"], solvers.index))
        keys = ["start", "family", "n", "instance", "solver", "seed", "instance_file"]
        runs = _derived(runs.sort_values(keys).reset_index(drop=True), solvers)
        cases = cases_of(runs, []), cases_of(runs, ["family"])
        return Experiment(runs, *cases, solvers, noun, source)

    def part(runs: pd.DataFrame, others: pd.DataFrame, noun: str) -> Experiment:
        here, there = (set(each["solver"][each["status"] != "skipped"]) for each in (runs, others))
        left_out = (there - here) & set(runs["solver"]) if here else set()
        taking_part = experiment(runs[~runs["solver"].isin(left_out)], noun)
        return replace(taking_part, left_out=tuple(sorted(left_out, key=natural)))

    graphs, digraphs = runs[runs["directed"] == 0], runs[runs["directed"] != 0]
    if graphs.empty or digraphs.empty:
        return experiment(runs, "directed instance" if graphs.empty else "instance")
    return replace(
        part(graphs, digraphs, "undirected instance"),
        digraphs=part(digraphs, graphs, "directed instance"),
    )


def stage_columns(runs: pd.DataFrame) -> list[str]:
    return [column for column in runs.columns if column.startswith("seconds_")]


def _typed(raw: pd.DataFrame, path: Path) -> pd.DataFrame:
    """The columns that the report uses, as plain text and floats."""
    if raw.empty:
        raise InputError(f"{path}: there are no runs to report on")
    numeric = [*_NUMBERS, *LIMITS, *_COUNTS, "format_version", *stage_columns(raw)]
    raw = raw.reindex(columns=_TEXT + numeric)
    for count, algorithms in _COUNTS.items():
        raw[count] = raw[count].where(raw["algorithm"].isin(algorithms))
    runs = pd.DataFrame(
        {column: raw[column].astype("string").fillna("").astype(str) for column in _TEXT}
        | {column: _numbers(raw, column, path) for column in numeric}
    )
    runs["row"] = runs.index
    runs["start"] = runs["start"].replace("", "computed")
    runs["generator"] = generators(runs["instance"])
    ok = runs["status"] == "ok"
    # A run whose cover is already a tour does not count stars. Nor did the first release.
    could = runs["algorithm"].isin(_COUNTS["stars"]) & (runs["instance_sha256"] != "")
    runs["stars"] = runs["stars"].mask(could & runs["cost"].notna() & runs["stars"].isna(), 0)
    _require(runs["status"].isin(STATUSES), runs["status"], "is not a status", path)
    _require(runs["start"].isin(["computed", "planted"]), runs["start"], "is not a start", path)
    _require(runs["family_kind"].isin(["", *KINDS]), runs["family_kind"], "is not a kind", path)
    fractions = runs["guarantee"].str.fullmatch(r"([1-9][0-9]{0,8}(/[1-9][0-9]{0,8})?)?")
    _require(fractions, runs["guarantee"], "is not a fraction", path)
    for column in ("n", "cost", "ratio_upper", "seconds"):
        _require(~ok | runs[column].notna(), runs["status"], f"needs a value of {column}", path)
    runs = runs.fillna({"n": 0, "m": 0, "certified": 0, "repaired": 0, "directed": 0})
    repeats = runs.duplicated(["directed", "family", "instance", "solver", "start", "seed"])
    _require(~repeats, runs["instance"], "repeats an earlier run", path)
    return runs


def _numbers(raw: pd.DataFrame, column: str, path: Path) -> pd.Series:
    values = pd.to_numeric(raw[column], errors="coerce").astype(float)
    valid = raw[column].isna() | (np.isfinite(values) & (values >= 0))
    _require(valid, raw[column], "is not a number of 0 or more", path)
    return values


def _require(valid: pd.Series, values: pd.Series, complaint: str, path: Path) -> None:
    if not valid.all():
        row = int(valid.to_numpy().argmin())
        value = str(values.iloc[row])
        raise InputError(f"{path}, row {row + 2}: {values.name} {value!r} {complaint}")


def _solvers(runs: pd.DataFrame, order: Order) -> pd.DataFrame:
    """The best guarantee comes first, and exact solvers last, whatever the order of the rows."""
    solvers = runs.groupby("solver")[["algorithm", "options", "guarantee", "start", *LIMITS]].max()
    solvers = solvers.loc[sorted(solvers.index, key=order)]
    # "claimed" sorts before "proved", so one claim among a label's rows makes a claim.
    bases = runs[runs["guarantee"] != ""].groupby("solver")["guarantee_basis"].min()
    solvers["guarantee_basis"] = bases.reindex(solvers.index, fill_value="")
    solvers["limit"] = [float(Fraction(text)) if text else np.inf for text in solvers["guarantee"]]
    solvers["exact"] = solvers["limit"] == 1
    solvers = solvers.sort_values(["exact", "limit"], kind="stable")
    return solvers.assign(twin=_twins(solvers, set(runs["solver"][runs["start"] == "computed"])))


def _twins(solvers: pd.DataFrame, computed: set[str]) -> list[str]:
    """For a label with planted starts only, the label that differs in nothing else; or itself."""
    settings = {
        label: (algorithm, *sorted(o for o in options.split() if not o.startswith("start=")))
        for label, algorithm, options in solvers[["algorithm", "options"]].itertuples()
    }
    free = {settings[label]: label for label in sorted(computed) if settings[label][0]}
    return [label if label in computed else free.pop(settings[label], label) for label in settings]


def _derived(runs: pd.DataFrame, solvers: pd.DataFrame) -> pd.DataFrame:
    runs = runs.astype({"n": int, "m": int})
    names = runs[["family", "instance"]].where(runs["instance_sha256"] == "", "", axis="index")
    runs["key"] = runs.groupby(
        [runs["instance_sha256"], *(names[c] for c in names)], sort=False
    ).ngroup()
    runs["exact"] = runs["solver"].isin(solvers.index[solvers["exact"]])
    runs["twin"] = pd.Categorical(solvers["twin"][runs["solver"]], solvers.index)
    runs["finished"] = runs["status"] == "ok"
    runs["attempted"] = runs["status"] != "skipped"
    # Of a graph's copies, or its rows in merged tables, only some may know its optimum.
    graphs = runs.groupby("key")
    runs["optimum"] = graphs["optimum"].transform("min")
    proofs = runs["optimum_proof"].where(runs["optimum_proof"] != "")
    runs["optimum_proof"] = proofs.groupby(runs["key"]).transform("first").fillna("")
    known = runs["optimum"].notna()
    bounded = (runs["best_bound"] > runs["n"]) & ~runs["withdrawn"]
    decided = known | bounded.groupby(runs["key"]).transform("any")
    runs["hamiltonian"] = (runs["optimum"] == runs["n"]).astype(float).where(decided)
    runs["basis"] = np.where(known, "optimum", "bound")
    runs["unchecked"] = known & (graphs["optimum_checked"].transform("max") != 1)
    kinds = pd.Categorical(runs["family_kind"].replace("", "other"), KINDS, ordered=True)
    runs["kind"] = pd.Series(kinds).groupby(runs["key"]).transform("min")
    # A search that ends early only on the optimum would look perfect without its timeouts.
    answered = runs["finished"] | ((runs["status"] == "timeout") & ~runs["exact"])
    runs["answered"] = answered & runs["cost"].notna()
    ratio = runs["cost"] / runs["optimum"]
    runs["ratio"] = ratio.where(known, runs["ratio_upper"]).where(answered)
    runs["cost"] = runs["cost"].where(runs["status"].isin(["ok", "timeout"]))
    runs["panel"] = runs["family"] + np.where(runs["start"] == "planted", " (planted)", "")
    pooled = runs.groupby("family")["n"].transform("nunique") > MAX_SIZES
    size = runs["n"].where(~pooled, np.round(3 * np.log10(runs["n"].clip(lower=1))))
    sizes = runs["n"].groupby([runs["family"], size])
    return runs.assign(n_min=sizes.transform("min"), n_max=sizes.transform("max"))


def cases_of(runs: pd.DataFrame, within: Sequence[str], means: Sequence[str] = ()) -> pd.DataFrame:
    """A row for each solver, start and graph, in each group of the columns `within`.

    A case is finished, or has a ratio, a cost or one of the `means`, if all its seeds and copies
    do. A run that did not finish takes for ever.
    """
    keys = ["start", *within, "key", "solver"]
    # A solver may skip one copy of a graph and run on another.
    runs = runs[
        runs["attempted"] == runs.groupby(keys, observed=True)["attempted"].transform("any")
    ]
    attempted = runs["attempted"]
    groups = runs.assign(
        optimal=((runs["ratio"] == 1) & (runs["basis"] == "optimum"))
        .astype(float)
        .where(attempted),
        seconds=runs["seconds"].where(runs["finished"], np.inf).where(attempted),
    ).groupby(keys, observed=True, sort=False)
    fixed = ["instance", "family", "parameters", "panel", "twin", "basis", "exact"]
    fixed += ["n", "m", "n_min", "n_max", "generator", "kind", "optimum", "unchecked"]
    fixed += ["hamiltonian", "row"]
    cases = groups[[column for column in fixed if column not in within]].first()
    cases["attempted"] = groups["attempted"].any()
    cases["finished"] = groups["finished"].all()
    cases["answered"] = groups["answered"].all()
    for column in ("ratio", "cost", *means):
        cases[column] = groups[column].mean().where(groups[column].count() == groups.size())
    cases["worst_ratio"] = groups["ratio"].max()
    cases["optimal"] = groups["optimal"].mean()
    cases["seconds"] = groups["seconds"].median()
    return cases.reset_index()
