"""The numbers in the tables and behind the figures, on runs small enough to work out by eye."""

import numpy as np
import pytest

from tests.analysis.tables import cells, everyone, experiment, named, run, sentences, timeout
from tsp12.analysis.exhibits import fallbacks, findings, profiles, ratios, times, worst_cases
from tsp12.analysis.exhibits.coverage import outcomes
from tsp12.analysis.query.duels import duels
from tsp12.analysis.query.summary import summarise


def summary(made, basis="optimum"):
    return findings.findings_table(made, basis).data.set_index(["start", "solver"])


def test_an_instance_weighs_the_same_however_many_seeds_it_has(tmp_path):
    rows = [run("a", "x", cost, seed=cost) for cost in (100, 110, 120)] + [run("a", "y", 130)]
    row = summary(experiment(tmp_path, rows)).iloc[0]
    assert row["instances"] == 2
    assert row["mean_ratio"] == pytest.approx(1.2)
    assert row["optimal_share"] == pytest.approx(1 / 6)


def test_repeating_seeds_does_not_narrow_the_interval(tmp_path):
    def interval(seeds):
        rows = [run("a", f"i{i}", 100 + i, seed=s) for i in range(10) for s in range(seeds)]
        row = summary(experiment(tmp_path, rows)).iloc[0]
        return row["mean_ratio_low"], row["mean_ratio_high"]

    assert interval(1) == pytest.approx((1.027, 1.063), abs=0.002)
    assert interval(25) == pytest.approx(interval(1))


def test_ratios_to_a_bound_stay_apart_from_ratios_to_the_optimum(tmp_path):
    made = experiment(tmp_path, [run("a", "x", 110), run("a", "y", 150, optimum=None)])
    for basis, ratio in (("optimum", 1.1), ("bound", 1.5)):
        assert summary(made, basis)[["mean_ratio", "worst_ratio"]].values.tolist() == [[ratio] * 2]
        for exhibit in ratios.exhibits(made, everyone(made), basis):
            assert all(np.isnan(x) or x == ratio for x in exhibit.data.get("worst_ratio", []))
    assert worst_cases.worst_case_table(made).data["worst_ratio"].tolist() == [1.1]
    assert summarise(made.cases, ["solver"])["mean_ratio"].tolist() == [1.1]


def test_an_optimum_in_one_row_serves_all_the_runs_on_that_instance(tmp_path):
    made = experiment(tmp_path, [run("a", cost=110, optimum=110), run("b", cost=121, optimum=None)])
    assert summary(made)["mean_ratio"].tolist() == [1, 1.1]


def test_planted_starts_stay_apart_from_computed_ones(tmp_path):
    rows = [run("a", "x", 101), run("a", "x", 116, start="planted"), run("b", "x", 105)]
    made = experiment(tmp_path, rows)
    assert summary(made)["mean_ratio"].to_dict() == {
        ("computed", "a"): 1.01,
        ("computed", "b"): 1.05,
        ("planted", "a"): 1.16,
    }
    assert duels(made.cases, ["start"])[["wins", "losses"]].values.tolist() == [[1, 0]]


def test_the_headline_puts_a_planted_worst_case_beside_its_twin(tmp_path):
    planted = {"algorithm": "a", "options": "start=planted", "start": "planted"}
    made = experiment(tmp_path, [run("a", "x", 101), run("a-planted", "x", 116, **planted)])
    shown = cells(findings.headline_table(made))
    assert shown["Solver"] == ["a"]
    assert shown["Mean ratio"] == shown["Worst"] == ["1.0100"]
    assert shown["Worst, planted"] == ["1.1600"]


def test_an_instance_with_no_known_optimum_counts_against_every_share(tmp_path):
    exact = {"guarantee": "1/1", "seconds": 1}
    rows = [run("a", f"i{i}", optimum=100 if i < 13 else None) for i in range(16)]
    rows += [run("e", f"i{i}", **exact) for i in range(13)]
    rows += [timeout("e", f"i{i}", 100, optimum=None, **exact) for i in range(13, 16)]
    made = experiment(tmp_path, rows)
    shown = list(ratios.exhibits(made, everyone(made), "optimum"))
    tables = [findings.headline_table(made), findings.findings_table(made, "optimum")]
    for table in [*tables, named(shown, "ratio-by-family"), named(shown, "ratio-by-size")]:
        assert table.data["optimal_share"].tolist() == [13 / 16] * 2
        assert "13 of 16 instances" in table.scope
    assert cells(tables[0])["Instances"] == ["13 of 16"] * 2


def test_a_failure_counts_against_the_share_and_the_median_time(tmp_path):
    rows = [run("a", name, seconds=1) for name in "vwxyz"]
    rows += [run("b", name, seconds=time) for name, time in zip("vwx", (1, 2, 3), strict=True)]
    rows += [timeout("b", "y"), run("b", "z", None, status="error")]
    table = cells(findings.headline_table(experiment(tmp_path, rows)))
    assert (table["Optimal"], table["Median time"]) == (["100%", "60.0%"], ["1 s", "3 s"])


def test_a_declared_ratio_is_shown_as_a_claim(tmp_path):
    claim = {"guarantee_basis": "claimed"}
    rows = [run("ours"), run("mine", guarantee="9/8", **claim), run("x", guarantee="1/1", **claim)]
    made = experiment(tmp_path, rows)
    shown = ["9/8 (claimed)", "3/2 = 1.5000", "exact (claimed)"]
    assert cells(findings.headline_table(made))["Guarantee"] == shown
    assert cells(findings.findings_table(made, "optimum"))["Guarantee"] == shown
    assert cells(worst_cases.worst_case_table(made))["Guarantee"] == shown[:2]
    assert "The guarantee of mine and x is only claimed" in " ".join(sentences(made))


def test_stars_and_unproved_covers_are_counted_by_instance(tmp_path):
    rows = [run("amp87", "x", stars=1, cover_gap=0, seed=seed) for seed in range(3)]
    rows += [run("amp87", "y", stars=0, cover_gap=2), run("amp76", "x")]
    made = experiment(tmp_path, [*rows, run("mine", "x", stars="many", cover_gap=7)])
    said = " ".join(fallbacks.sentences(made))
    assert "tour on 1 of 2 instances for amp87." in said
    assert cells(fallbacks.star_table(made))["Witness"] == ["x"]
    gaps = cells(fallbacks.cover_gap_table(made))
    assert (gaps["Instances"], gaps["Largest gap"], gaps["Witness"]) == (["1 of 2"], ["2"], ["y"])


def test_a_solver_that_mostly_skips_is_marked_and_shrinks_no_other_mean(tmp_path):
    rows = [run("a", name, cost) for name, cost in zip("xyz", (100, 110, 120), strict=True)]
    rows += [run("b", "x"), *(run("b", name, None, status="skipped") for name in "yz")]
    table = findings.findings_table(experiment(tmp_path, rows), "optimum")
    assert cells(table)["Mean ratio"] == ["1.1000", "1.0000"]
    assert cells(table)["Instances"] == ["3 of 3", "1 of 1"]
    assert cells(table)["Solver"] == ["a", "b †"]
    assert cells(table)["Runs finished"] == ["3/3", "1/3"]
    assert "†" in table.notes[0]


def test_an_exact_solvers_timeouts_count_against_it_alone(tmp_path):
    rows = [run("a", name, 110) for name in "xyz"] + [run("e", "x", guarantee="1/1")]
    rows += [timeout("e", name, 100, guarantee="1/1") for name in "yz"]
    table = findings.findings_table(experiment(tmp_path, rows), "optimum")
    assert cells(table)["Instances"] == ["3 of 3", "1 of 3"]
    assert cells(table)["Optimal"] == ["0%", "33.3%"]
    assert cells(table)["Median time"] == ["10 ms", "unfinished"]


def test_unfinished_runs_are_listed_with_their_tours_and_reasons(tmp_path):
    rows = [run(), timeout("a", "x", 180), timeout("a", "y")]
    rows += [run("a", "z", None, status="skipped", message="too large")]
    made = experiment(tmp_path, rows)
    table = cells(outcomes.unfinished_table(made))
    assert table["Runs"] == ["1", "2"]
    assert table["With a tour"] == ["0", "1"]
    assert table["Worst to bound"][1] == "1.8000"
    assert table["First message"] == ["too large", "out of time"]
    assert "1 skipped, 2 timed out" in " ".join(sentences(made))


def test_a_search_that_ends_early_only_on_the_optimum_does_not_look_perfect(tmp_path):
    made = experiment(tmp_path, [run("a", "x"), run("a", "y"), timeout("a", "z", 160)])
    table = cells(findings.findings_table(made, "optimum"))
    assert (table["Mean ratio"], table["Optimal"]) == (["1.2000"], ["66.7%"])
    said = " ".join(sentences(made))
    assert "include 1 tour" in said
    assert "The guarantee holds in all 2" in said
    assert worst_cases.worst_case_table(made).data["worst_ratio"].tolist() == [1]


@pytest.mark.parametrize(("cost", "verdict"), [(70, "holds"), (71, "is broken")])
def test_a_guarantee_is_checked_in_exact_arithmetic(tmp_path, cost, verdict):
    made = experiment(tmp_path, [run(cost=cost, optimum=60, n=60, guarantee="7/6")])
    assert f"The guarantee {verdict}" in " ".join(sentences(made))


def test_the_witness_is_the_smallest_instance_with_the_worst_ratio(tmp_path):
    seed = 2**63 - 1
    rows = [run("a", "big", 140, 120, n=120), run("a", "a #1?", 14, 12, n=12, seed=seed)]
    rows += [run("a", "mended", 104, repaired=True, cost_before_repair=125)]
    made = experiment(tmp_path, rows)
    table = worst_cases.worst_case_table(made)
    shown = cells(table)
    assert shown["Worst seen"] == ["14/12 = 1.1667"]
    assert shown["Seed"] == [str(seed)]
    assert "[a #1?](../instances/a%20%231%3F.json)" in table.markdown()
    assert shown["Worst before repair"] == ["1.2500"]
    repairs = fallbacks.repair_table(made).data.iloc[0]
    assert (repairs["repaired"], repairs["finished_runs"]) == (1, 3)
    assert (repairs["mean_cost_before"], repairs["mean_cost_after"]) == (125, 104)


def test_the_integrality_gap_counts_each_instance_once(tmp_path):
    gap = {"n": 9, "optimum": 10, "cost": 10, "lp_bound": 9, "integrality_gap": 10 / 9}
    rows = [run(solver, "w", **gap) for solver in "abc"]
    rows += [run("a", "x", lp_bound=100, integrality_gap=1), run("a", "y")]
    table = cells(worst_cases.gap_table(experiment(tmp_path, rows)))
    assert (table["Instances"], table["No gap"]) == (["2 of 3"], ["50.0%"])
    assert (table["Mean gap"], table["Largest"]) == (["1.0556"], ["10/9 = 1.1111"])
    assert table["Witness"] == ["w"]


def test_head_to_head_counts_instances_and_corrects_for_all_pairs(tmp_path):
    costs = {"a": [100] * 8 + [103, 101], "b": [102] * 8 + [101, 101], "c": [110] * 10}
    rows = [run(s, f"i{i}", cost) for s in costs for i, cost in enumerate(costs[s])]
    rows += [run("a", "lone")]
    scores = duels(experiment(tmp_path, rows).cases, ["start"])
    assert scores[["wins", "ties", "losses", "unpaired"]].values.tolist()[0] == [8, 1, 1, 1]
    assert scores["p"].tolist() == pytest.approx([20 / 512, 2 / 1024, 2 / 1024])
    assert scores["p_holm"].tolist() == pytest.approx([20 / 512, 6 / 1024, 6 / 1024])


def test_stage_shares_add_up_to_the_whole_time_whatever_the_stages_are_called(tmp_path):
    made = experiment(tmp_path, [run(seconds=4, seconds_cover=1, seconds_start=2.5)])
    shares = named(times.exhibits(made, everyone(made)), "time-by-stage").data
    assert dict(zip(shares["stage"], shares["share_of_seconds"], strict=True)) == {
        "cover": 0.25,
        "start": 0.625,
        "(rest)": 0.125,
    }


def test_profiles_and_the_cactus_plot_stop_short_for_a_solver_that_timed_out(tmp_path):
    rows = [run("a", "x", 110, seconds=1), run("a", "y", 120, seconds=2)]
    rows += [run("b", "x", 100, seconds=3, guarantee="1/1"), timeout("b", "y", guarantee="1/1")]
    made = experiment(tmp_path, rows)
    profile = profiles.time_profile(made, everyone(made)).data
    assert profile[["solver", "factor", "share"]].values.tolist() == [["a", 1, 1], ["b", 3, 0.5]]
    cactus = profiles.cactus(made, everyone(made)).data
    assert cactus[["seconds", "within", "instances"]].values.tolist() == [[3, 1, 2]]


def test_many_distinct_sizes_are_pooled_into_classes(tmp_path):
    made = experiment(tmp_path, [run("a", f"i{n}", n, n, n=n) for n in range(10, 100)])
    table = named(ratios.exhibits(made, everyone(made), "optimum"), "ratio-by-size").data
    assert table["n_min"].tolist() == [10, 15, 32, 69]
    assert np.array_equal(table["instances"], table["n_max"] - table["n_min"] + 1)
