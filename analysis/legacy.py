"""What earlier releases did not record, recovered from their rows and their instance files.

The first wrote no `instance_sha256`, `guarantee_basis` or `optimum_proof`, and it took a user's own
bound or stated optimum for a proof. Neither it nor the second wrote `family_kind`, and none up to
the third wrote the limits. Rows that have those columns are left as they are.
"""

from contextlib import suppress
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from tsp12 import certificate
from tsp12.analysis.features import stored_instance
from tsp12.audit.stored import read_provenance
from tsp12.errors import InputError

#: An optimum that was not a claim, but whose proof no row shows: that of the reference run, say.
NOT_RECORDED = "not recorded"

# These lists describe those releases, so they never grow.
_SOLVERS = (
    *("amp76", "amp87", "py76", "py119", "bk87", "christofides", "greedy", "2opt", "3opt"),
    *("3opt++", "cpsat", "sat", "exact", "best", "lkh", "fasttsp"),
)
_RANDOM = (
    *("gnp", "regular", "geometric", "planted-tour", "planted-cycles", "cactus"),
    *("truncated-cubic", "line-graph", "bipartite", "tree"),
)
_ADVERSARIAL = (
    *("tight-amp76", "tight-amp87", "pendant-squares", "tight-py76", "tight-py119", "tight-2opt"),
    *("tight-3opt", "tight-3opt++", "square-chain", "cycle-web", "generalised-petersen"),
    *("flower-snark", "named", "hunt"),
)
_FAMILIES = dict.fromkeys(_RANDOM, "random") | dict.fromkeys(_ADVERSARIAL, "adversarial")
_LP_TOLERANCE = 1e-4
_INSTANCE = ["family", "instance", "instance_file"]


def completed(runs: pd.DataFrame, folder: Path) -> pd.DataFrame:
    """`runs` with those columns filled as far as they can be.

    An optimum that may be only a claim is taken out, and its rows are marked `withdrawn`.
    """
    built_in = runs["algorithm"].isin(_SOLVERS)
    lacking = (runs["guarantee"] != "") & (runs["guarantee_basis"] == "")
    basis = runs["guarantee_basis"].mask(lacking, np.where(built_in, "proved", "claimed"))
    old = (runs["instance_sha256"] == "") & (runs["optimum_proof"] == "")
    kinds = runs["generator"].map(_FAMILIES).fillna("")
    runs = runs.assign(
        guarantee_basis=basis,
        instance_sha256=_hashes(runs, folder),
        family_kind=runs["family_kind"].mask(runs["family_kind"] == "", kinds),
        withdrawn=False,
        **_limits(runs, folder),
    )
    if old.any():
        judged = _judged(runs[old], built_in[old], folder)
        runs.loc[old, judged.columns] = judged
    return runs


def _limits(runs: pd.DataFrame, folder: Path) -> dict[str, pd.Series]:
    """From the stored config, for the labels that only one of its entries can have made."""
    if runs["limit_threads"].notna().any():
        return {}
    limits = {}
    with suppress(LookupError, TypeError, AttributeError, InputError):
        entries = read_provenance(folder)["config"]["solvers"]
        for label in runs["solver"].unique():
            stems = [(entry.get("label") or entry["solver"], entry["limits"]) for entry in entries]
            found = [each for stem, each in stems if stem == label]
            found = found or [each for stem, each in stems if label.startswith(f"{stem} ")]
            if found and all(each == found[0] for each in found):
                limits[label] = found[0]
    known = pd.DataFrame(limits).T.reindex(columns=["seconds", "memory_mb", "threads"])
    known = known.apply(pd.to_numeric, errors="coerce").astype(float)
    return {f"limit_{name}": runs["solver"].map(known[name]).astype(float) for name in known}


def _hashes(runs: pd.DataFrame, folder: Path) -> pd.Series:
    """Only a graph with the n and m of another can be a copy, so only those files are read."""
    hashes = runs.groupby(_INSTANCE)["instance_sha256"].transform("max")
    instances = runs.assign(instance_sha256=hashes).drop_duplicates(_INSTANCE)
    suspects = instances[instances.duplicated(["n", "m"], keep=False)]
    found = {
        file: certificate.digest(instance.n, instance.edges().tolist())
        for file in suspects["instance_file"][suspects["instance_sha256"] == ""]
        if (instance := stored_instance(folder, file))
    }
    return hashes.mask(hashes == "", runs["instance_file"].map(lambda file: found.get(file, "")))


def _judged(runs: pd.DataFrame, built_in: pd.Series, folder: Path) -> pd.DataFrame:
    """Name each optimum's proof, and withdraw each optimum or bound that may rest on a claim."""

    def over_instance(values: pd.Series, how: Literal["min", "max", "first"]) -> pd.Series:
        return values.groupby([runs[column] for column in _INSTANCE]).transform(how)

    optimum, cheapest = runs["optimum"], over_instance(runs["cost"], "min")
    lp = np.ceil(runs["lp_bound"] - _LP_TOLERANCE)
    ours = over_instance(runs["lower_bound"].where(built_in), "max")
    proved = pd.concat([runs["n"], lp, ours], axis="columns").max(axis="columns")
    claimed = over_instance(runs["lower_bound"].where(~built_in), "max")

    prover = runs["algorithm"].where(built_in & (runs["lower_bound"] == optimum))
    # An exact solver is preferred, and then the first by name.
    order = runs.assign(inexact=runs["guarantee"] != "1/1").sort_values(["inexact", "algorithm"])
    proof = over_instance(("solver " + prover)[order.index], "first")[runs.index].astype(object)
    proof = proof.mask(lp == optimum, "subtour LP").mask(runs["n"] == optimum, "Hamiltonian cycle")
    proof = proof.where(cheapest == optimum)

    # A file or a user's family may have stated the optimum, which no column shows.
    unexplained = optimum.notna() & proof.isna()
    foreign = unexplained & ~runs["instance"].str.partition("(")[0].isin(list(_FAMILIES))
    stating = [
        file
        for file in runs["instance_file"][foreign].unique()
        if (instance := stored_instance(folder, file)) and instance.optimum is not None
    ]
    best_bound = runs["best_bound"].fillna(optimum)
    doubtful = runs["instance_file"].isin(stating) | ((claimed >= best_bound) & (claimed > proved))
    return pd.DataFrame(
        {
            "optimum": optimum.mask(doubtful),
            "optimum_proof": proof.fillna(NOT_RECORDED).mask(doubtful | optimum.isna(), ""),
            "ratio_upper": runs["ratio_upper"].mask(doubtful, runs["cost"] / proved),
            "integrality_gap": runs["integrality_gap"].mask(doubtful),
            "withdrawn": doubtful & optimum.notna(),
        }
    )
