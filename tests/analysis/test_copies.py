"""One graph is one sample, under however many names it appears."""

from tests.analysis.tables import cells, everyone, experiment, named, run, sentences
from tsp12.analysis.exhibits import findings, head_to_head, profiles, ratios, worst_cases
from tsp12.analysis.exhibits.coverage import instances
from tsp12.analysis.render.styles import styles


def twelve_copies(**columns):
    same = {"instance_sha256": "tutte", "lp_bound": 100, "integrality_gap": 1, **columns}
    costs = {"a": 101, "b": 105}
    return [run(s, f"tutte {i}", cost, **same) for s, cost in costs.items() for i in range(12)]


def test_twelve_copies_are_one_win_and_no_interval(tmp_path):
    made = experiment(tmp_path, twelve_copies())
    style = styles(made.solvers)
    for duel in head_to_head.exhibits(made, style):
        assert duel.data[["wins", "losses", "p"]].values.tolist() == [[1, 0, 1]]
    tables = [
        findings.findings_table(made, "optimum"),
        *ratios.exhibits(made, everyone(made), "optimum"),
    ]
    for name in ("findings", "ratio-by-family", "ratio-by-size"):
        assert named(tables, name).data["instances"].tolist() == [1, 1]
        assert named(tables, name).data["mean_ratio_low"].isna().all()
    assert profiles.cost_profile(made, everyone(made)).data["instances"].tolist() == [1, 1]
    assert worst_cases.gap_table(made).data["with_gap"].tolist() == [1]


def test_the_user_is_told(tmp_path):
    made = experiment(tmp_path, twelve_copies())
    assert "11 instances are copies" in " ".join(sentences(made))
    assert cells(instances.copy_table(made))["Same graph as"] == ["tutte 0"] * 11


def test_a_graph_in_two_families_counts_once_in_each_and_once_overall(tmp_path):
    rows = [run("a", family, 110, family=family, instance_sha256="same") for family in "fg"]
    made = experiment(tmp_path, [*rows, run("a", "other", 130, family="g")])
    assert cells(findings.headline_table(made))["Mean ratio"] == ["1.2000"]
    table = named(ratios.exhibits(made, everyone(made), "optimum"), "ratio-by-family")
    assert cells(table)["Mean ratio"] == ["1.1000", "1.2000"]


def test_copies_share_their_optimum_and_hide_no_bad_run(tmp_path):
    same = {"instance_sha256": "same"}
    rows = [run("a", "x", 100, **same), run("a", "y", 120, optimum=None, **same)]
    rows += [run("a", "z", None, status="skipped", **same)]
    table = cells(findings.headline_table(experiment(tmp_path, rows)))
    assert (table["Mean ratio"], table["Worst"]) == (["1.1000"], ["1.2000"])
