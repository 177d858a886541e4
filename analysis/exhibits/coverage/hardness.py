"""Where optima are hard to come by: an exact solver gives up, or the subtour LP is weak."""

from collections.abc import Iterator

import pandas as pd

from tsp12.analysis.render import text
from tsp12.analysis.render.column import Column
from tsp12.analysis.render.table import Tabular
from tsp12.analysis.runs import Experiment

#: The LP is solved in floating point.
LP_TOLERANCE = 1e-6
_KEYS = ["solver", "family"]
_FAMILIES_NAMED = 3


def sentences(experiment: Experiment) -> Iterator[str]:
    for label, rows in _given_up(experiment).groupby("solver", observed=True):
        places = [
            f"{text.printable(row['family'])} ({text.out_of(row['gave_up'], row['instances'])}, "
            f"the smallest with n = {row['smallest_unsolved']:,})"
            for row in rows.head(_FAMILIES_NAMED).to_dict("records")
        ]
        if (more := len(rows) - len(places)) > 0:
            places.append(text.counted(more, "other family", "other families"))
        yield f"{text.printable(str(label))} reached its limits on {text.listed(places)}."
    yield from _on_the_gap(experiment)


def _on_the_gap(experiment: Experiment) -> Iterator[str]:
    graphs = experiment.runs.dropna(subset="integrality_gap").drop_duplicates(["family", "key"])
    if graphs.empty:
        return
    gaps = graphs.drop_duplicates("key")["integrality_gap"]
    tight = int((gaps <= 1 + LP_TOLERANCE).sum())
    sentence = (
        f"The subtour LP equals the optimum on {tight:,} of the "
        f"{text.counted(len(gaps), 'instance')} for which both are known."
    )
    if tight < len(gaps):
        means = graphs.groupby("family")["integrality_gap"].mean()
        sentence += (
            f" It is weakest on {text.printable(str(means.idxmax()))}, where the optimum is "
            f"{text.ratio(means.max())} times its value on average."
        )
    yield sentence


def _given_up(experiment: Experiment) -> pd.DataFrame:
    """A row for each exact solver and family in which a limit stopped it, the hardest first."""
    runs = experiment.runs[experiment.runs["exact"] & experiment.runs["attempted"]]
    stopped = runs[runs["status"].isin(["timeout", "memory"])].sort_values("n", kind="stable")
    data = stopped.groupby(_KEYS, observed=True).agg(
        gave_up=("key", "nunique"),
        smallest_unsolved=("n", "first"),
        witness=("instance", "first"),
        witness_file=("instance_file", "first"),
    )
    cases = experiment.family_cases
    solved = cases[cases["finished"]].groupby(_KEYS, observed=True)["n"].max()
    totals = runs.groupby(_KEYS, observed=True)["key"].nunique()
    data.insert(0, "instances", totals.reindex(data.index))
    data.insert(2, "largest_solved", solved.reindex(data.index).astype("Int64"))
    data = data.assign(share=data["gave_up"] / data["instances"]).reset_index()
    order = data.sort_values(["solver", "share", "family"], ascending=[True, False, True])
    return order.drop(columns="share")


def given_up_table(experiment: Experiment) -> Tabular:
    data = _given_up(experiment)
    columns = [
        Column.of_names("Solver", data["solver"]),
        Column.of_names("Family", data["family"]),
        Column("Gave up on", list(map(text.out_of, data["gave_up"], data["instances"]))),
        Column("Largest n solved", list(map(text.count, data["largest_solved"]))),
        Column("Smallest n unsolved", list(map(text.count, data["smallest_unsolved"]))),
        Column.of_files("Witness", data["witness"], data["witness_file"]),
    ]
    caption = (
        "The instances on which an exact solver reached its limit of time or memory, of those "
        "that it was run on. The witness is the smallest. Their optimum may be known in another "
        "way, as from a family's hidden tour."
    )
    runs = experiment.runs
    scope = experiment.scope(runs[runs["exact"] & runs["attempted"]])
    return Tabular("given-up", "Where exact solvers give up", caption, scope, data, columns, keys=2)
