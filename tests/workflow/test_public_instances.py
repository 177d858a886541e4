"""The workflow on published instances, against their published sizes and optima.

By default on the small ones. For all of them, to a report: TSP12_ALL_DATA=1 pytest <this file>
"""

import os
from pathlib import Path

import pandas as pd
import pytest

from tests.runner.support import TSP12, UP_TO_CHECK, call, runs, write_config

EVERYTHING = bool(os.environ.get("TSP12_ALL_DATA"))
ALL = ["**/*.hcp", "**/*.edge", "**/*.col", "nonham/*.g6"]
FEW = ["fhcp/graph1.hcp", "dimacs/jean.col", "dimacs/myciel[34].col", "nonham/[hp]e*"]


@pytest.mark.usefixtures("empty_folder")
def test_sizes_costs_and_bounds_agree_with_the_published_ones(shared_data):
    write_config(
        families=[],
        files=[str(shared_data / pattern) for pattern in (ALL if EVERYTHING else FEW)],
        solvers=["amp76", "amp87", "py76", "py119", "exact"],
        limits={"seconds": 10},
        reference={},
        batches=4 if EVERYTHING else 1,
    )
    call(*TSP12, "run", "--cores", "2", *([] if EVERYTHING else UP_TO_CHECK))
    assert Path("results/default/report.html").exists() == EVERYTHING
    table = runs()
    assert set(table.status) <= {"ok", "timeout"}

    known = pd.read_csv(shared_data / "optima.csv")
    listed = table.merge(known, left_on="instance", right_on="file", suffixes=("", "_known"))
    assert listed.instance.nunique() == (39 if EVERYTHING else 5)
    assert (listed.n == listed.n_known).all()
    assert (listed.m == listed.m_known).all()
    solved = listed.dropna(subset="optimum_known")
    assert (solved.best_bound <= solved.optimum_known).all()
    assert (solved.cost >= solved.optimum_known).all()
    assert (solved.optimum == solved.optimum_known).all()

    # Each graph of these lists has a Hamiltonian path but no cycle, or in ODD4 neither.
    lists = table[table.instance.str.contains(".g6", regex=False)]
    excess, pathless = lists.optimum - lists.n, lists.instance.str.contains("ODD4")
    assert set(excess[~pathless].dropna()) == {1}
    assert (lists.cost - lists.n)[pathless].ge(2).all()
    assert EVERYTHING or table.optimum.notna().all()
