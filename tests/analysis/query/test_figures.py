"""The figures that `report:` and `tsp12.figure` give."""

import numpy as np
import pytest

import tsp12
from tests.analysis.query.test_tables import tuned, two_families
from tests.analysis.tables import exhibits, experiment, named, run, timeout, write


def drawn(folder, rows, /, **keys):
    return named(exhibits(experiment(folder, rows), figures={"f": keys}), "f")


def test_an_option_makes_one_line_and_a_solver_without_it_is_level(tmp_path):
    rows = [tuned(short, "x", cost) for short, cost in ((12, 104), (3, 108), (6, 102))]
    rows += [run("amp76", "x", 110)]
    (axes,) = tsp12.figure(write(tmp_path, rows), x="option_short").axes
    lines = [np.asarray(line.get_xydata()).round(9).tolist() for line in axes.lines]
    assert [[3, 1.08], [6, 1.02], [12, 1.04]] in lines
    assert [[0, 1.1], [1, 1.1]] in lines
    assert "mine does best at short = 6" in drawn(tmp_path, rows, x="option_short").caption


def test_a_scatter_plot_has_a_point_for_each_graph_and_keeps_the_failures(tmp_path):
    rows = [*two_families(), timeout("a", "z"), run("b", "z", 107)]
    data = drawn(tmp_path, rows, scatter=["a", "b"]).data.set_index("instance")
    assert len(data) == 5
    assert data.loc[["f1", "z"], ["x", "y"]].to_numpy().tolist() == [[1.2, 1.04], [np.inf, 1.07]]


def test_each_family_gets_a_panel(tmp_path):
    figure = tsp12.figure(write(tmp_path, two_families()), x="n", panels="family")
    assert len([axes for axes in figure.axes if axes.get_visible()]) == 2


def test_a_hundred_panels_stay_within_a_page_and_say_what_is_left_out(tmp_path):
    rows = [run("a", f"i{i}", 100 + i % 9, family=f"family {i}") for i in range(100)]
    chart = drawn(tmp_path, rows, x="n", panels="family")
    figure = chart.figure()
    assert figure.get_figheight() <= 9
    assert any("did not fit" in label.get_text() for label in figure.texts)
    assert len(chart.data) == 100


def test_many_sizes_are_pooled_into_classes_that_hold_every_graph(tmp_path):
    rows = [run("a", f"i{n}", n + 1, optimum=n, n=n) for n in range(100, 140)]
    data = drawn(tmp_path, rows, x="n").data
    assert (len(data), data["instances"].sum()) == (8, 40)
    assert (data["n_min"].min(), data["n_max"].max()) == (100, 139)


def test_a_trend_whose_mix_changes_says_so(tmp_path):
    def notes(settings):
        rows = [
            run("a", f"gnp({n}, {d}, seed=0)", 200, n=n, parameters=f"n={n} degree={d}")
            for n, d in settings
        ]
        return drawn(tmp_path, rows, x="n").notes

    assert notes([(50, 2), (50, 9), (99, 2), (99, 9)]) == ()
    assert "changes with n" in notes([(50, 2), (50, 9), (99, 2)])[0]


def test_a_notebook_is_told_what_is_wrong(tmp_path):
    with pytest.raises(tsp12.InputError, match="family"):
        tsp12.figure(write(tmp_path, two_families()), x="famly")
