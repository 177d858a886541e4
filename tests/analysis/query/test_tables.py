"""The tables that `report:` and `tsp12.table` give, on runs whose right numbers are known."""

import json
import math

import pytest

import tsp12
from tests.analysis.tables import cells, exhibits, experiment, named, run, timeout, write

NOTHING = "\N{EN DASH}"


def two_families():
    costs = {"f": {"a": [110, 120], "b": [100, 104]}, "g": {"a": [101, 103], "b": [130, 130]}}
    return [
        run(solver, f"{family}{i}", cost, family=family, seconds=cost / 100, paths=cost - 100)
        for family, solvers in costs.items()
        for solver, each in solvers.items()
        for i, cost in enumerate(each)
    ]


def shown(folder, rows, /, baseline=None, **keys):
    made = exhibits(experiment(folder, rows), tables={"t": keys}, baseline=baseline)
    return named(made, "t")


def bold(table):
    return {column.heading: sorted(column.bold) for column in table.shown if column.bold}


def tuned(short, instance, cost):
    settings = {"options": f"short={short}", "all_options": json.dumps({"short": short})}
    return run(f"mine short={short}", instance, cost, algorithm="mine", **settings)


def test_a_graph_with_no_tour_is_held_against_no_solver(tmp_path):
    tiny = [run(x, "tiny", None, n=2, status="skipped", optimum=None, family="f") for x in "ab"]
    table = shown(tmp_path, two_families() + tiny, value="time", rows="family", columns="solver")
    assert (cells(table)["Instances"], bold(table)) == (["2", "2"], {"a": [1], "b": [0]})


@pytest.mark.parametrize("text", ["-nan", "inf"])
def test_a_count_that_is_no_number_on_one_instance_is_lacking_there(tmp_path, text):
    rows = [run("a", "x", 110, gain=2), run("a", "y", 110, gain=text)]
    found = cells(shown(tmp_path, rows, value="count_gain", rows="solver"))
    assert (found["Solver"], found["gain"]) == (["a \N{DAGGER}"], ["2.00"])


def test_lacking_a_count_costs_no_solver_its_bold_ratio(tmp_path):
    rows = [run("a", "x", 120, gain=2), run("b", "x", 110)]
    table = shown(tmp_path, rows, value=["count_gain", "ratio"], rows="solver")
    assert [cells(table)["Mean ratio"][row] for row in bold(table)["Mean ratio"]] == ["1.1000"]


def test_the_best_of_each_row_is_bold_in_every_format(tmp_path):
    table = shown(tmp_path, two_families(), value="ratio", rows="family", columns="solver")
    assert cells(table) == {
        "Family": ["f", "g"],
        "Instances": ["2", "2"],
        "a": ["1.1500", "1.0200"],
        "b": ["1.0200", "1.3000"],
    }
    assert bold(table) == {"a": [1], "b": [0]}
    assert table.markdown().count("**1.0200**") == table.latex().count(r"\textbf{1.0200}") == 2


@pytest.mark.parametrize(
    ("value", "right"),
    [
        ("ratio", [1.15, 1.02]),
        ("worst_ratio", [1.2, 1.04]),
        ("time", [1.15, 1.02]),
        ("optimal", [0, 0.5]),
        ("count_paths", [15, 2]),
    ],
)
def test_each_value_of_a_solver(tmp_path, value, right):
    table = tsp12.table(write(tmp_path, two_families()), value=value, rows="family")
    assert table.loc["f", ["a", "b"]].tolist() == pytest.approx(right)


def test_a_value_of_the_graphs_counts_each_graph_once(tmp_path):
    rows = [run(solver, "x", 120, seed=seed) for solver in "ab" for seed in range(3)]
    rows += [run("a", "y", 120, optimum=110)]
    table = tsp12.table(write(tmp_path, rows), value=["hamiltonian", "optimum_per_vertex"])
    assert table.to_numpy().tolist() == [pytest.approx([0.5, 1.05])]


def test_no_hamiltonian_graph_among_thirty_is_no_certainty(tmp_path):
    rows = [run("a", f"i{i}", 120, optimum=110) for i in range(30)]
    (row,) = tsp12.table(write(tmp_path, rows), value="hamiltonian", long=True).to_dict("records")
    assert row["hamiltonian_share_high"] == pytest.approx(1.96**2 / (30 + 1.96**2), rel=1e-3)


def test_a_cover_that_is_a_tour_has_made_no_paths(tmp_path):
    rows = [run("a", "x", 100, cover_paths=0), run("a", "y", 104, cover_paths=0, paths=4)]
    assert tsp12.table(write(tmp_path, rows), value="count_paths")["mean_count_paths"].item() == 2


def test_more_seeds_and_copies_do_not_weigh_more(tmp_path):
    rows = [run("a", "x", 120, seed=seed) for seed in range(9)] + [run("a", "y", 100)]
    rows += [run("a", "copy", 120, instance_sha256="the hash of x")]
    (row,) = tsp12.table(write(tmp_path, rows), long=True).to_dict("records")
    assert (row["mean_ratio"], row["instances"]) == (pytest.approx(1.1), 2)


@pytest.mark.parametrize("status", ["error", "skipped", "timeout", "memory", None])
@pytest.mark.parametrize("value", ["ratio", "worst_ratio", "time", "count_paths"])
def test_failing_on_the_hard_instance_wins_nothing(tmp_path, status, value):
    rows = [run("sure", x, cost, seconds=2, paths=9) for x, cost in (("x", 105), ("y", 130))]
    rows += [run("frail", "x", 100, seconds=1, paths=1)]
    rows += [run("frail", "y", None, status=status)] if status else []
    table = shown(tmp_path, rows, value=value, rows="family", columns="solver")
    assert bold(table) == {"sure": [0]}
    assert cells(table)["frail"][0].endswith("†")
    assert math.isnan(tsp12.table(tmp_path, value=value, rows="family").loc["f", "frail"])


def test_an_exact_solver_does_not_take_the_bold_from_the_others(tmp_path):
    rows = [run("a", cost=110), run("b", cost=120), run("exact", guarantee="1/1")]
    assert bold(shown(tmp_path, rows, rows="family", columns="solver")) == {"a": [0]}


def test_a_filter_takes_a_list_or_a_range(tmp_path):
    rows = [
        run("a", f"gnp(degree={d}, seed=0)", 100 + d, parameters=f"degree={d}") for d in (2, 4, 9)
    ]
    write(tmp_path, rows)
    for condition, right in (([2, 9], 1.055), ({"min": 4}, 1.065), (4, 1.04)):
        table = tsp12.table(tmp_path, where={"degree": condition})
        assert table["mean_ratio"].tolist() == pytest.approx([right])


def test_a_grid_is_one_series_in_the_order_of_its_numbers(tmp_path):
    rows = [tuned(short, "x", 100 + short % 7) for short in (0, 1000, 12, 20, 3)]
    by_option = tsp12.table(write(tmp_path, rows), rows="option_short", columns="solver")
    assert (by_option.index.tolist(), list(by_option)) == ([0, 3, 12, 20, 1000], ["mine"])
    labels = [f"mine short={short}" for short in (0, 3, 12, 20, 1000)]
    assert cells(named(exhibits(experiment(tmp_path, rows)), "findings"))["Solver"] == labels


def test_two_solvers_are_never_pooled_even_if_no_axis_parts_them(tmp_path):
    table = tsp12.table(write(tmp_path, two_families()), rows="n", columns="family")
    assert table["f"].tolist() == pytest.approx([1.15, 1.02])


def test_a_planted_start_stays_out_unless_it_is_asked_for(tmp_path):
    write(tmp_path, [run("a", cost=101), run("a-planted", cost=116, start="planted")])
    assert tsp12.table(tmp_path).index.tolist() == ["a"]
    assert tsp12.table(tmp_path, where={"start": "planted"}).index.tolist() == ["a-planted"]


def test_a_difference_is_paired_and_needs_both_tours(tmp_path):
    rows = [*two_families(), timeout("c", "f0"), run("c", "f1", 100)]
    table = tsp12.table(write(tmp_path, rows), baseline="b", value="difference", rows="family")
    assert table["a"].tolist() == pytest.approx([0.13, -0.28])
    assert table["c"].isna().all()


def test_no_number_covers_graphs_and_digraphs(tmp_path):
    rows = [run("a", "x", 110), run("a", "y", 130, directed=True)]
    made = exhibits(experiment(tmp_path, rows), tables={"t": {}})
    assert [named(made, x).data["mean_ratio"].item() for x in ("t", "directed-t")] == [1.1, 1.3]
    with pytest.raises(tsp12.InputError, match="graphs and digraphs"):
        tsp12.table(tmp_path)
    assert tsp12.table(tmp_path, where={"directed": True})["mean_ratio"].item() == 1.3
