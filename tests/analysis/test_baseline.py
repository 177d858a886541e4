"""Each solver against its baseline, and what the page's first sentences make of it."""

import pytest

from tests.analysis.tables import cells, exhibits, experiment, named, run, sentences, timeout


def contest():
    """`mine` wins 11 to 0 in one family and ties in 24 others. Three more solvers tie in all."""
    rows = []
    for family in range(25):
        for i in range(11 if family == 0 else 1):
            where = {"instance": f"{family}-{i}", "family": f"f{family}"}
            rows += [run(solver, cost=110, **where) for solver in ("amp76", "amp87", "py76")]
            rows += [run("mine", cost=110 - (family == 0) * (1 + i % 2), **where)]
    return rows


def test_the_p_value_is_adjusted_for_the_rows_that_were_asked_for(tmp_path):
    made = exhibits(experiment(tmp_path, contest()), baseline="amp76")
    overall = named(made, "baseline").data.set_index("solver")
    assert sorted(overall.index) == ["amp87", "mine", "py76"]
    mine = overall.loc["mine"]
    assert mine[["wins", "ties", "losses"]].tolist() == [11, 24, 0]
    assert mine["p_holm"] == pytest.approx(3 * 2 / 2**11)
    assert mine["mean_difference"] == pytest.approx(-0.16 / 35)
    assert mine["mean_difference_low"] < mine["mean_difference"] < mine["mean_difference_high"] < 0

    family = named(made, "baseline-by-family").data.query("family == 'f0' and solver == 'mine'")
    assert family["p_holm"].item() == pytest.approx(3 * 2 / 2**11)
    assert named(made, "head-to-head-by-family").data["p_holm"].min() > 0.05


def test_each_variant_can_have_a_baseline_of_its_own(tmp_path):
    rows = [run(x, cost=cost) for x, cost in {"a": 110, "a-1": 108, "b": 104, "b-1": 105}.items()]
    made = exhibits(experiment(tmp_path, rows), baseline={"a-*": "a", "b-*": "b"})
    shown = cells(named(made, "baseline"))
    assert (shown["Solver"], shown["Against"]) == (["a-1", "b-1"], ["a", "b"])
    assert (shown["Wins"], shown["Losses"]) == (["1", "0"], ["0", "1"])


def test_a_solver_that_fails_where_its_baseline_does_not_is_never_called_better(tmp_path):
    rows = [run(x, f"i{i}", cost) for i in range(20) for x, cost in (("a", 110), ("frail", 100))]
    rows += [run("a", "hard", 130), timeout("frail", "hard")]
    made = experiment(tmp_path, rows)
    shown = cells(named(exhibits(made, baseline="a"), "baseline"))
    assert (shown["Wins"], shown["Losses"], shown["Solver"]) == (["20"], ["1"], ["frail †"])
    assert "frail is better" not in " ".join(sentences(made, baseline="a"))


def test_many_small_wins_and_one_large_loss_make_no_winner(tmp_path):
    rows = [run(x, f"i{i}", cost) for i in range(20) for x, cost in (("a", 101), ("b", 100))]
    rows += [run("a", "hard", 100), run("b", "hard", 140)]
    table = named(exhibits(experiment(tmp_path, rows), baseline="a"), "baseline")
    assert table.data["p_holm"].item() < 0.001
    assert "Better at 5%" not in cells(table)


def test_the_page_leads_with_the_users_solver_and_says_where_it_gains(tmp_path):
    made = experiment(tmp_path, contest())
    assert cells(named(exhibits(made), "leaders"))["Solver"][0] == "mine"
    _, verdict, *_ = sentences(made, baseline="amp76")
    assert verdict.startswith("mine is better than amp76: 11 wins, 24 ties and 0 losses")
    assert "gains most on f0" in verdict


def test_the_config_chooses_the_leaders_and_their_order(tmp_path):
    made = exhibits(experiment(tmp_path, contest()), solvers=["py76", "mine"])
    assert cells(named(made, "leaders"))["Solver"] == ["py76", "mine"]


def test_limits_are_named_only_if_they_differ(tmp_path):
    def limited(solver, seconds):
        return run(solver, guarantee="1/1", limit_seconds=seconds, limit_threads=1)

    made = experiment(tmp_path, [limited("exact", 10), limited("sat", 10)])
    assert "limits" not in " ".join(sentences(made))
    made = experiment(tmp_path, [limited("exact", 10), limited("sat", 2), limited("cpsat", 2)])
    said = "The limits differ: exact had 10 s; cpsat and sat had 2 s."
    assert said in sentences(made)
    assert said in named(exhibits(made), "cactus").notes
