"""The worst that was seen: ratios and gaps with their witnesses, and each solver on each ring."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from tsp12.analysis.exhibits.coverage.hardness import LP_TOLERANCE
from tsp12.analysis.exhibits.coverage.instances import UNCHECKED, UNCHECKED_NOTE
from tsp12.analysis.exhibits.findings import overview
from tsp12.analysis.names import natural
from tsp12.analysis.query.statistics import mean_interval
from tsp12.analysis.query.summary import in_order, on_basis, ranked, summarise
from tsp12.analysis.query.tables import Layout, dagger_note, marked, tabulate
from tsp12.analysis.query.values import RATIO, WORST
from tsp12.analysis.render import canvas, panel, text
from tsp12.analysis.render.chart import INK, Chart
from tsp12.analysis.render.column import Column, guarantee_column, start_column
from tsp12.analysis.render.styles import GREYS, NAME_WIDTH, Style, short_names
from tsp12.analysis.render.table import Tabular
from tsp12.analysis.results import settings
from tsp12.analysis.runs import Experiment

_RINGS = (
    "A ring is a Hamiltonian cycle with a repeated "
    "block of chords. One that is named for a solver has the worst block that we know for it."
)
_OWN_RING: dict[str, Any] = {"facecolor": "none", "edgecolor": INK, "linewidth": 1.1}
_FEWEST_COLUMNS = 6
#: A row whose ratios are all within this of 1 stays pale.
_SLIGHT = 0.05


def _witnesses(rows: pd.DataFrame, keys: list[str], value: str, above: float = 1) -> pd.DataFrame:
    """For each group, its row of largest `value`: the smallest instance, when there are ties."""
    rows = rows[rows[value] > above]
    rows = rows.sort_values([value, "n", "m"], ascending=[False, True, True], kind="stable")
    return rows.drop_duplicates(keys).set_index(keys)


def _witness_column(experiment: Experiment, data: pd.DataFrame) -> tuple[Column, tuple[str, ...]]:
    """The column, and the note that explains its marks."""
    marks = data["unchecked"].eq(True) & experiment.records_checks
    names = data["witness"].mask(marks, data["witness"] + f" {UNCHECKED}").fillna("")
    note = (UNCHECKED_NOTE,) * int(marks.any())
    return Column.of_files("Witness", names, data["witness_file"].fillna("")), note


def worst_case_table(experiment: Experiment) -> Tabular:
    runs = experiment.runs[experiment.runs["finished"]]
    keys = ["start", "solver"]
    proven = runs[runs["basis"] == "optimum"]
    worst = _witnesses(proven, keys, "ratio").rename(
        columns={"instance": "witness", "instance_file": "witness_file"}
    )
    counts = runs.groupby(keys, observed=True)[["certified", "repaired"]].sum()
    before = proven["cost_before_repair"].fillna(proven["cost"]) / proven["optimum"]
    wanted = ["guarantee", "guarantee_basis", "finished_runs", "mean_ratio", "comparable"]
    data = overview(experiment, "optimum").set_index(keys)[wanted]
    data["worst_ratio"] = proven.groupby(keys, observed=True)["ratio"].max()
    data = data.join(worst[["witness", "witness_file", "seed"]])
    data = data.join(worst[["n", "cost", "optimum"]].astype("Int64"))
    data = data.join(worst[["optimum_proof", "unchecked"]])
    data = data.join(counts.astype("Int64"), how="inner")
    data["worst_ratio_before_repair"] = before.groupby(
        [proven[k] for k in keys], observed=True
    ).max()
    data.loc[data["repaired"] == 0, "worst_ratio_before_repair"] = np.nan
    data = data[data["guarantee"] != "1/1"].reset_index()
    caption = (
        "The witness is the smallest instance on which a finished run has the worst ratio to a "
        "known optimum; the seed is the solver's. The mean is that of the findings."
    )
    if data["repaired"].any():
        caption += " Where repair ran, the worst ratio without it is given too."
    witnesses, note = _witness_column(experiment, data)
    scope, notes = experiment.scope(proven), (*dagger_note(data, RATIO), *note)
    columns, naming = _worst_columns(data, witnesses), len(start_column(data)) + 1
    return Tabular(
        "worst-cases", "Worst ratios", caption, scope, data, columns, naming, notes=notes
    )


def _worst_columns(data: pd.DataFrame, witnesses: Column) -> list[Column]:
    fractions = [
        text.ratio(ratio) if pd.isna(cost) else f"{cost}/{optimum} = {text.ratio(ratio)}"
        for cost, optimum, ratio in zip(
            data["cost"], data["optimum"], data["worst_ratio"], strict=True
        )
    ]
    return [
        *start_column(data),
        Column.of_names("Solver", marked(data["solver"], data)),
        guarantee_column(data),
        Column("Worst seen", fractions),
        Column("Mean", list(map(text.ratio, data["mean_ratio"]))),
        Column("Worst before repair", list(map(text.ratio, data["worst_ratio_before_repair"]))),
        witnesses,
        Column("Seed", data["seed"].fillna(text.NOTHING).tolist()),
        Column.of_names("Optimum from", data["optimum_proof"].fillna("")),
    ]


def gap_table(experiment: Experiment) -> Tabular:
    instances = experiment.runs.sort_values("integrality_gap", kind="stable")
    instances = instances.drop_duplicates(["family", "key"]).sort_values("key")
    known = instances[instances["integrality_gap"].notna()]
    gaps = known.assign(tight=known["integrality_gap"] <= 1 + LP_TOLERANCE).groupby("family")
    data = gaps.agg(
        with_gap=("key", "size"),
        tight_share=("tight", "mean"),
        mean_gap=("integrality_gap", "mean"),
        largest_gap=("integrality_gap", "max"),
    )
    ends = np.array([mean_interval(each) for _, each in gaps["integrality_gap"]]).reshape(-1, 2)
    data.insert(3, "mean_gap_low", ends[:, 0])
    data.insert(4, "mean_gap_high", ends[:, 1])
    data.insert(0, "instances", instances.groupby("family").size().reindex(data.index))
    worst = _witnesses(known, ["family"], "integrality_gap", 1 + LP_TOLERANCE)
    worst = worst.rename(columns={"instance": "witness", "instance_file": "witness_file"})
    data = data.join(worst[["witness", "witness_file", "optimum", "lp_bound", "unchecked"]])
    data = in_order(data.reset_index(), ["family"])
    witnesses, note = _witness_column(experiment, data)
    largest = [
        text.ratio(gap) if pd.isna(lp) else f"{optimum:.0f}/{lp:.8g} = {text.ratio(gap)}"
        for optimum, lp, gap in zip(
            data["optimum"], data["lp_bound"], data["largest_gap"], strict=True
        )
    ]
    columns = [
        Column.of_names("Family", data["family"]),
        Column("Instances", list(map(text.out_of, data["with_gap"], data["instances"]))),
        Column("No gap", list(map(text.share, data["tight_share"]))),
        Column("Mean gap", list(map(text.ratio, data["mean_gap"]))),
        Column(
            "95% interval", list(map(text.interval, data["mean_gap_low"], data["mean_gap_high"]))
        ),
        Column("Largest", largest),
        witnesses,
    ]
    caption = (
        "The optimum over the value of the subtour LP, on the instances for which both are known. "
        "Williamson's example has 10/9."
    )
    scope = experiment.scope(known)
    return Tabular("integrality-gap", "Integrality gap", caption, scope, data, columns, notes=note)


def ring_exhibits(experiment: Experiment, styles: dict[str, Style]) -> Iterator[Tabular | Chart]:
    cases = _ring_cases(experiment)
    summary = summarise(cases, ["ring", "against", "solver"], [RATIO, WORST])
    own = summary["against"] == experiment.solvers["algorithm"][summary["solver"]].to_numpy()
    summary.insert(3, "own_ring", own & (summary["against"] != ""))
    whole = summary.groupby("solver", observed=True)["comparable"].transform("all")
    summary = in_order(summary.assign(_lacking=~whole), ["_lacking", "solver"])
    scope = experiment.scope(cases)
    if len(cases):
        scope += f", with n = {text.span(cases['n'].min(), cases['n'].max())}"
    caption = "Mean cost / optimum, with a column for each ring. The CSV file adds worst ratios."
    layout = Layout({"solver": "Solver"}, {"ring": "Ring"}, [RATIO], counted=False)
    table = tabulate("rings", "Ratios on the rings", caption, scope, summary, layout)
    caption = f"In each row, the darkest cell is the ring that hurts that solver most. {_RINGS}"
    about = "rings", "Each solver on each ring", caption, scope, table.data
    yield Chart(*about, partial(_draw_rings, styles=styles), notes=table.notes)
    yield replace(table, folded=True)


def _ring_cases(experiment: Experiment) -> pd.DataFrame:
    """The solvers' rings come in the order of the solvers, and then the user's own."""
    cases = experiment.family_cases
    cases = cases[(cases["generator"] == "ring") & (cases["start"] == "computed")]
    cases = on_basis(cases[~cases["exact"]], "optimum")
    given = [settings(each) for each in cases["parameters"]]
    against = pd.Series([each.get("against", "") for each in given], cases.index, str)
    blocks = [" ".join(f"{k}={v}" for k, v in each.items() if k != "n") for each in given]
    block = pd.Series(blocks, cases.index, str)

    ring = against.where(against != "", cases["family"])
    if_shared = cases["family"] + " " + block
    ring = ring.where(if_shared.groupby(ring).transform("nunique") == 1, if_shared)
    place = {name: i for i, name in enumerate(experiment.solvers["algorithm"].unique())}
    order = sorted(set(ring), key=lambda name: (place.get(name, len(place)), natural(name)))
    return cases.assign(ring=pd.Categorical(ring, order), against=against)


def _by_ring(data: pd.DataFrame, values: str) -> pd.DataFrame:
    solvers = data.groupby("solver", observed=True)["comparable"].all().reset_index()
    wide = data.pivot(index="solver", columns="ring", values=values)
    return wide.reindex(ranked(solvers, [])["solver"]).sort_index(axis="columns")


def _draw_rings(data: pd.DataFrame, styles: dict[str, Style]) -> Figure:
    means, own = _by_ring(data, "mean_ratio"), _by_ring(data, "own_ring").eq(True)
    shown = marked([text.ratio(mean, 3) for mean in data["mean_ratio"]], data)
    cells = _by_ring(data.assign(cell=shown), "cell").fillna(text.NOTHING)
    solvers = [styles[label].name for label in means.index]
    rings = list(short_names(means.columns, NAME_WIDTH).values())
    figure, (axes,) = canvas.grid(
        ["Mean cost / optimum"],
        "ring",
        legend=[("the solver's own ring", Patch(**_OWN_RING))] * int(own.any(axis=None)),
        heights=0.26 * len(solvers),
        row_labels=solvers,
        below=canvas.room_below(rings),
    )
    excess = means - 1
    shades = excess.div(excess.max(axis="columns").clip(lower=_SLIGHT), axis="index")
    panel.draw_cells(axes, shades.to_numpy(), GREYS, 0, 1.15)
    size = min(7, 110 / len(rings))
    for (y, x), is_own in np.ndenumerate(own.to_numpy()):
        weight = "bold" if is_own else "normal"
        axes.text(x, y, str(cells.iloc[y, x]), ha="center", va="center", size=size, weight=weight)
        if is_own:
            axes.add_patch(Rectangle((x - 0.5, y - 0.5), 1, 1, clip_on=False, **_OWN_RING))
    panel.label_columns(axes, rings)
    panel.label_rows(axes, solvers)
    axes.set_xlim(-0.5, max(_FEWEST_COLUMNS, len(rings)) - 0.5)
    return figure
