"""The tables that a config's `report:`, or a notebook, asks for."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from tsp12.analysis.query import selection
from tsp12.analysis.query.selection import heading_of, key_of, keys_for, scope_of, title_of
from tsp12.analysis.query.summary import completeness, group_numbers, published, ranked, summarise
from tsp12.analysis.query.tables import Layout, spelled, tabulate, winners
from tsp12.analysis.query.values import value_named
from tsp12.analysis.render import text
from tsp12.analysis.render.table import Tabular
from tsp12.analysis.request import (
    OPTION,
    ReportRequest,
    TableRequest,
    is_of_solver,
)
from tsp12.analysis.runs import Experiment


def requested_table(
    name: str, experiment: Experiment, wanted: TableRequest, report: ReportRequest
) -> Tabular | None:
    """None if the request leaves no run of this half of the experiment."""
    if not (found := table_summary(experiment, wanted, report)):
        return None
    cases, summary, layout = found
    first = layout.values[0]
    caption = wanted.caption or " ".join(_reading(summary, layout, wanted))
    scope = scope_of(experiment, cases, first, wanted.basis)
    title = title_of(wanted, layout.values, wanted.axes)
    table = tabulate(name, title, caption, scope, summary, layout)
    return replace(table, data=table.data.drop(columns=["solver"] * wanted.of_graphs))


def table_summary(
    experiment: Experiment, wanted: TableRequest, report: ReportRequest
) -> tuple[pd.DataFrame, pd.DataFrame, Layout] | None:
    """The cases, their summary, and how it is laid out."""
    labels = selection.shown_labels(experiment, wanted, report)
    cases = selection.select(experiment, wanted, report, labels)
    values = [value_named(each).with_digits(wanted.digits) for each in wanted.value]
    if wanted.bold:
        values = [replace(x, best=None if wanted.bold == "none" else wanted.bold) for x in values]
    keys = keys_for(cases, wanted.axes)
    if (summary := summarise(cases, keys, values, wanted.basis)).empty:
        return None
    rows, columns = [*filter(None, [wanted.panels]), *wanted.rows], list(wanted.columns)
    shared = summary.duplicated([*map(key_of, wanted.axes)]).any() if wanted.axes else True
    if shared and not wanted.of_graphs and "solver" not in wanted.axes:
        crosswise = wanted.rows and not columns and not any(map(is_of_solver, rows))
        (columns if crosswise and len(values) == 1 else rows).append("solver")
        if any(axis.startswith(OPTION) for axis in rows) and "solver" in rows:
            rows.insert(bool(wanted.panels), rows.pop())  # A series stays together.
    row_keys = {key_of(axis): heading_of(axis) for axis in rows}
    row_keys |= {"start": "Start"} if "start" in keys else {}
    column_keys = {key_of(axis): heading_of(axis) for axis in columns}
    summary = summary.iloc[np.argsort(group_numbers(summary, list(row_keys)), kind="stable")]
    if not columns and rows[-1:] == ["solver"]:
        summary = ranked(summary, list(row_keys)[:-1])
    layout = Layout(row_keys, column_keys, values, bold=True, divided=bool(wanted.panels))
    return cases, summary.reset_index(drop=True), layout


def as_frame(summary: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """The table as it is shown, with numbers for cells. A cell that has a dagger is missing."""

    def labels(keys: list[str]) -> list[pd.Series]:
        names = published(summary[keys]).columns
        shown = (
            pd.Series(spelled(summary, key)) if f"{key}_min" in summary else summary[key]
            for key in keys
        )
        return [each.astype(object).rename(name) for each, name in zip(shown, names, strict=True)]

    cells = pd.DataFrame(
        {x.column: summary[x.column].where(summary[completeness(x)]) for x in layout.values}
    )
    rows = labels(list(layout.rows)) or [pd.Series("all", summary.index)]
    if not layout.columns:
        return cells.set_index(rows)
    row, column = (group_numbers(summary, list(keys)) for keys in (layout.rows, layout.columns))
    wide = cells.set_index([row, column]).unstack()
    places = column.drop_duplicates().sort_values().index
    headings = [each[places] for each in labels(list(layout.columns))]
    count = len(layout.values)
    levels = [cells.columns.repeat(len(places)), *(pd.concat([x] * count) for x in headings)]
    index = pd.MultiIndex.from_arrays([each[~row.duplicated()] for each in rows])
    columns = pd.MultiIndex.from_arrays(levels[count == 1 :])
    down, across = (x if x.nlevels > 1 else x.get_level_values(0) for x in (index, columns))
    return pd.DataFrame(wide.to_numpy(), down, across)


def _reading(summary: pd.DataFrame, layout: Layout, wanted: TableRequest) -> Iterator[str]:
    """What the cells are, and who is best most often."""
    first = layout.values[0]
    whose = summary["solver"].astype(str).unique()
    of = f" of {text.printable(whose[0])}" if len(whose) == 1 and whose[0] else ""
    yield f"The {text.listed([value.label(wanted.basis) for value in layout.values])}{of}."
    if "solver" in layout.columns and len(layout.columns) == 1:
        wins = winners(summary, first, layout).groupby(summary["solver"], observed=True).sum()
        rows = group_numbers(summary, list(layout.rows)).nunique()
        if rows > 1 and wins.max():
            best = list(wins.index[wins == wins.max()])
            verb = "is" if len(best) == 1 else "are each"
            yield f"{text.names(best)} {verb} {first.best} in {wins.max():,} of {rows:,} rows."
