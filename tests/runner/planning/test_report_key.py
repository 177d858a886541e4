"""A mistake in `report:` is refused with the plan, before any job."""

import re

import pytest

from tests.runner.support import plan_for
from tsp12.errors import InputError

pytestmark = pytest.mark.usefixtures("empty_folder")

SOLVERS = ["greedy", {"solver": "amp76", "grid": {"polish": [False, True]}}]


def table(**keys):
    return {"tables": {"t": keys}}


def figure(**keys):
    return {"figures": {"f": keys}}


@pytest.mark.parametrize(
    ("report", "cause"),
    [
        ({"baseline": "gredy"}, "greedy"),
        ({"baseline": "amp76"}, "is several solvers"),
        ({"solvers": ["py76"]}, "py76"),
        ({"colours": {"greedy": "red"}}, "colours"),
        ({"table": {}}, "tables"),
        ({"tables": {"headline": {}}}, "is taken"),
        ({"tables": {"a": {}, "A": {}}}, "is taken"),
        ({"tables": {"../up": {}}}, "cannot name a file"),
        (table(value="ratios"), "ratio"),
        (table(value="difference"), "needs a baseline"),
        (table(value="hamiltonian", columns="solver"), "describes the graphs"),
        (table(rows="degre"), "degree"),
        (table(rows="option_short"), "option_short"),
        (table(rows="n", columns="n"), "used twice"),
        (table(where={"family": "regular"}), "regular"),
        (table(where={"degree": {"min": 4}}), "in that range"),
        (figure(value="time"), "either 'x' or 'scatter'"),
        (figure(scatter=["greedy", "greedy"]), "two different"),
    ],
)
def test_a_mistake_is_refused_with_its_place_and_cause(report, cause):
    with pytest.raises(InputError, match=f"(?s)report.*{re.escape(cause)}"):
        plan_for(solvers=SOLVERS, report=report)


def test_editing_the_report_leaves_the_plan_of_the_runs_alone():
    plain = plan_for(solvers=SOLVERS)
    asking = plan_for(solvers=SOLVERS, report=figure(x="option_polish", panels="triangles"))
    assert plain.key == asking.key
    assert plain.report_key != asking.report_key
