"""Laying a summary out as a table: its rows, its columns, its daggers and its bold cells."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from tsp12.analysis.query.summary import (
    USUAL,
    completeness,
    describes_solver,
    group_numbers,
    published,
)
from tsp12.analysis.query.values import OF_QUALITY, Value
from tsp12.analysis.render import text
from tsp12.analysis.render.column import Column
from tsp12.analysis.render.table import Tabular


@dataclass(frozen=True)
class Layout:
    #: The keys that say what a row is about, each with its heading.
    rows: Mapping[str, str]
    #: The keys that say what a column is about. Without any, each value is a column.
    columns: Mapping[str, str] = field(default_factory=dict)
    values: Sequence[Value] = USUAL
    #: Whether the best of the solvers is in bold.
    bold: bool = False
    #: Whether a column counts the instances. If not, a cell does where it lacks some.
    counted: bool = True
    #: Whether the first value has a column for its interval, if no key makes the columns.
    intervals: bool = True
    #: Whether the first key cuts the table into panels.
    divided: bool = False

    @property
    def rivals_share_a_row(self) -> bool:
        return any(map(describes_solver, self.columns))


def tabulate(
    name: str, title: str, caption: str, scope: str, summary: pd.DataFrame, layout: Layout
) -> Tabular:
    """The rows come in the order of `summary`."""
    row = pd.Series(pd.factorize(group_numbers(summary, list(layout.rows)))[0], summary.index)
    firsts = summary[~row.duplicated()]
    keys = [_key_column(firsts, key, heading) for key, heading in layout.rows.items()]
    keys = keys or [Column("", ["all"] * len(firsts), False)]
    if layout.divided and len(keys) > 1:
        keys[0] = replace(
            keys[0], divides="{}" if not keys[0].numeric else f"{keys[0].heading} {{}}"
        )
    bold = {value: winners(summary, value, layout) for value in layout.values}
    if layout.columns:
        cells = _crosswise(summary, layout, row, bold)
    else:
        keys[-1] = replace(keys[-1], cells=marked(keys[-1].cells, summary))
        cells = value_columns(
            summary, layout.values, bold if layout.bold else None, layout.intervals
        )
    columns = [*keys, *cells]
    notes = (*_bold_note(summary, layout, bold), *_dagger_note(summary, layout, columns))
    return Tabular(name, title, caption, scope, published(summary), columns, len(keys), notes=notes)


def value_columns(
    summary: pd.DataFrame,
    values: Sequence[Value],
    bold: Mapping[Value, pd.Series] | None = None,
    intervals: bool = True,
) -> Iterator[Column]:
    """For a table with a row for each row of `summary`. The first mean has its interval."""
    yield instance_column(summary)
    for value in values:
        cells = list(map(value.shown, summary[value.column]))
        if bold:  # Say why a cell is out of the contest, unless its row says so already.
            lacking = ~summary[completeness(value)] & summary["comparable"]
            cells = list(map(text.daggered, cells, lacking))
        yield Column(value.heading, cells, bold=_places(bold[value]) if bold else frozenset())
        if intervals and value is values[0] and f"{value.column}_low" in summary:
            yield interval_column(summary, value)


def interval_column(summary: pd.DataFrame, value: Value) -> Column:
    ends = zip(summary[f"{value.column}_low"], summary[f"{value.column}_high"], strict=True)
    cells = [
        text.NOTHING if np.isnan(low) else f"[{value.shown(low)}, {value.shown(high)}]"
        for low, high in ends
    ]
    return Column("95% interval", cells)


def instance_column(summary: pd.DataFrame) -> Column:
    counts = zip(summary["rated"], summary["attempted"], strict=True)
    cells = [text.NOTHING if pd.isna(k) else text.out_of(k, n) for k, n in counts]
    return Column("Instances", cells)


def marked(names: Sequence[str] | pd.Series, summary: pd.DataFrame) -> list[str]:
    return list(map(text.daggered, names, ~summary["comparable"]))


def dagger_note(summary: pd.DataFrame, value: Value) -> tuple[str, ...]:
    return () if summary["comparable"].all() else (_lack_note([value]),)


def winners(summary: pd.DataFrame, value: Value, layout: Layout) -> pd.Series:
    """Whether each row of `summary` is best among the rows that differ from it in the solver alone.

    Only a solver with a value on every instance can be. Values that are shown alike are tied.
    """
    if not (layout.bold and value.best) or summary.empty:
        return pd.Series(False, summary.index)
    along, across = layout.columns, layout.rows
    along, across = (along, across) if layout.rivals_share_a_row else (across, along)
    contest = group_numbers(summary, [*across, *(x for x in along if not describes_solver(x))])
    entered = ~_set_aside(summary, value)
    sign = 1 if value.best == "lowest" else -1
    eligible = entered & summary[completeness(value)]
    scores = (sign * summary[value.column]).where(eligible)
    best = sign * scores.groupby(contest).transform("min")
    tied = summary[value.column].map(value.shown) == best.map(value.shown)
    return tied & scores.notna() & (entered.groupby(contest).transform("sum") > 1)


def spelled(summary: pd.DataFrame, key: str) -> list[str]:
    """A key as people read it. A class of many values is shown as their range."""
    if f"{key}_min" not in summary:
        return ["" if pd.isna(x) else text.setting(x) for x in summary[key].tolist()]
    ends = zip(summary[f"{key}_min"].tolist(), summary[f"{key}_max"].tolist(), strict=True)
    return [
        text.span(low, high) if isinstance(low, int) else f"{low:.2f} to {high:.2f}"
        for low, high in ends
    ]


def _set_aside(summary: pd.DataFrame, value: Value) -> pd.Series:
    return summary["_exact"] & (value.column in OF_QUALITY and not summary["_exact"].all())


def _key_column(firsts: pd.DataFrame, key: str, heading: str) -> Column:
    column = Column.of_names(text.printable(heading), spelled(firsts, key))
    return replace(column, numeric=firsts[key].dtype.kind in "iuf" or heading == "n")


def _crosswise(
    summary: pd.DataFrame, layout: Layout, row: pd.Series, bold: Mapping[Value, pd.Series]
) -> Iterator[Column]:
    """A column for each setting of `layout.columns`, and each value."""
    firsts = summary[~row.duplicated()]
    counted = layout.counted and all(map(describes_solver, layout.columns))
    if counted:
        counts = zip(firsts["_owed"], firsts["_graphs"], strict=True)
        yield Column("Instances", [f"{k:,}" if k == n else text.out_of(k, n) for k, n in counts])
    due = summary["_owed" if counted else "_graphs" if layout.counted else "attempted"]
    shares = (f" ({k:,}/{n:,})" * (k < n) for k, n in zip(summary["rated"], due, strict=True))
    coverage = pd.Series(list(shares), summary.index, object)
    for _, part in summary.groupby(group_numbers(summary, list(layout.columns))):
        name = ", ".join(_heading(part, key, heading) for key, heading in layout.columns.items())
        for value in layout.values:
            cells = [text.NOTHING] * len(firsts)
            for place, number in zip(part.index, part[value.column], strict=True):
                cell = value.shown(number) + coverage[place] * (value is layout.values[0])
                cells[row[place]] = text.daggered(cell, not part[completeness(value)][place])
            heading = f"{name}: {value.heading}" if len(layout.values) > 1 else name
            best = frozenset(row[part.index][bold[value][part.index]].tolist())
            yield Column(text.printable(heading), cells, bold=best)


def _heading(part: pd.DataFrame, key: str, heading: str) -> str:
    """A name speaks for itself, and a number or a truth value does not."""
    setting = spelled(part[:1], key)[0] or text.NOTHING
    return f"{heading}={setting}" if part[key].dtype.kind in "iufb" else setting


def _places(flags: pd.Series) -> frozenset[int]:
    return frozenset(np.flatnonzero(flags).tolist())


def _bold_note(
    summary: pd.DataFrame, layout: Layout, bold: Mapping[Value, pd.Series]
) -> Iterator[str]:
    if contested := [value for value in layout.values if bold[value].any()]:
        kinds = {value.best for value in contested}
        best = str(kinds.pop()) if len(kinds) == 1 else "best"
        among = "in its row" if layout.rivals_share_a_row else "of the solvers"
        aside = ", exact ones aside" if not layout.rivals_share_a_row else ", exact solvers aside"
        any_aside = any(_set_aside(summary, value).any() for value in contested)
        yield f"Bold: the {best} {among}{aside * any_aside}."


def _dagger_note(summary: pd.DataFrame, layout: Layout, columns: list[Column]) -> Iterator[str]:
    if any(cell.endswith("\N{DAGGER}") for column in columns for cell in column.cells):
        marking = layout.values if layout.columns or layout.bold else layout.values[:1]
        if lacking := [value for value in marking if not summary[completeness(value)].all()]:
            yield _lack_note(lacking)


def _lack_note(values: Sequence[Value]) -> str:
    lacks = ", or ".join(dict.fromkeys(value.lack for value in values))
    return f"\N{DAGGER} {lacks[0].upper()}{lacks[1:]}."
