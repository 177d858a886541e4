"""Tables and figures in Python. Each takes the keys that a config's `report:` takes."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, TypeVar

import pandas as pd

from tsp12.analysis.query import selection
from tsp12.analysis.query.requested_table import as_frame, table_summary
from tsp12.analysis.query.summary import published
from tsp12.analysis.request import ExhibitRequest, FigureRequest, ReportRequest, TableRequest
from tsp12.analysis.results import runs_file
from tsp12.analysis.runs import Experiment, load
from tsp12.analysis.stored_request import read_request
from tsp12.errors import InputError, place
from tsp12.files import PathLike

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Wanted = TypeVar("Wanted", bound=ExhibitRequest)
Made = TypeVar("Made")


def table(
    folder: PathLike,
    *,
    baseline: str | Mapping[str, str] | None = None,
    long: bool = False,
    **keys: object,
) -> pd.DataFrame:
    """Make a table of an experiment's results, by the same rules as its report.

    Args:
        folder: A results folder such as `results/default`.
        baseline: What the values `difference` and `slowdown` are relative to. The default is the
            baseline of the folder's report.
        long: Give what the table's CSV file has: a row for each cell, with its interval and counts.
        **keys: Those of a table in a config's `report:`, such as `value`, `rows`, `columns`,
            `solvers` and `where`.

    Returns:
        The table, with numbers for cells. A cell that the report marks with a dagger is NaN, so
        that a mean over only some instances cannot pass for one over all.

    Raises:
        InputError: A key is wrong, or names what the results do not have.
    """
    wanted = TableRequest.read(keys, "table")
    _, summary, layout = _made(folder, wanted, baseline, table_summary, "table")
    return published(summary) if long else as_frame(summary, layout)


def figure(
    folder: PathLike, *, baseline: str | Mapping[str, str] | None = None, **keys: object
) -> "Figure":
    """Draw a figure of an experiment's results, by the same rules as its report.

    Args:
        folder: A results folder such as `results/default`.
        baseline: As for `tsp12.table`.
        **keys: Those of a figure in a config's `report:`, such as `value`, `x`, `scatter`, `panels`
            and `where`.

    Returns:
        A matplotlib figure in seaborn's style. A notebook shows it; `savefig` writes it, and you
        can change its `axes` or draw on them with seaborn.

    Raises:
        InputError: A key is wrong, or names what the results do not have.
    """
    from tsp12.analysis.query.requested_figure import requested_figure

    wanted = FigureRequest.read(keys, "figure")
    return _made(folder, wanted, baseline, lambda *x: requested_figure("", *x), "figure").figure()


def _made(
    folder: PathLike,
    wanted: Wanted,
    baseline: object,
    make: Callable[[Experiment, Wanted, ReportRequest], Made | None],
    noun: str,
) -> Made:
    path = runs_file(folder)
    experiment, report = load(path), read_request(path.parent)
    if baseline is not None:
        report = ReportRequest.read(report.model_dump() | {"baseline": baseline}, noun)
    with place(noun):
        selection.check(experiment, wanted, report)
        found = [each for part in experiment.parts if (each := make(part, wanted, report))]
        if len(found) > 1:
            raise InputError("no number covers graphs and digraphs; give where={'directed': False}")
        if not found:
            raise InputError(selection.NO_RUNS)
    return found[0]
