"""What the report keeps apart: kinds of instance, rings, unchecked optima and digraphs."""

import pytest

from tests.analysis.tables import cells, everyone, experiment, named, run, sentences, timeout, write
from tsp12.analysis import citations
from tsp12.analysis.exhibits import findings, ratios, worst_cases
from tsp12.analysis.exhibits.coverage import hardness, instances
from tsp12.analysis.report import write_report
from tsp12.analysis.sheets import read_csv
from tsp12.analysis.terminal import headline_text


def ring_table(made):
    _, table = worst_cases.ring_exhibits(made, {})
    return table


def said(made):
    return " ".join(sentences(made))


def test_the_headline_gives_each_kind_its_own_mean(tmp_path):
    costs = {"x": (100, "random"), "y": (102, "random"), "z": (116, "adversarial"), "f": (106, "")}
    rows = [run("a", name, cost, family_kind=kind) for name, (cost, kind) in costs.items()]
    made = experiment(tmp_path, rows)
    shown = cells(findings.headline_table(made))
    means = [shown[f"Mean, {kind}"] for kind in ("random", "adversarial", "other")]
    assert [*means, shown["Mean ratio"]] == [["1.0100"], ["1.1600"], ["1.0600"], ["1.0600"]]
    assert cells(findings.kind_table(made))["Worst"] == ["1.0200", "1.1600", "1.0600"]
    assert "On the 2 random instances with a known optimum" in said(made)
    assert "2 random, 1 adversarial and 1 other" in headline_text(tmp_path)


def test_older_results_get_their_kinds_from_the_generator_and_not_the_label(tmp_path):
    names = ["gnp(n=100, seed=0)", "tight-amp76(n=100, seed=0)", "gnp.hcp"]
    made = experiment(tmp_path, [run("a", name, family="gnp") for name in names])
    assert findings.kinds(made, "optimum") == {"random": 1, "adversarial": 1, "other": 1}


def ring(solver, block, cost, seed=0, **columns):
    name = f"ring(n=100, {block.replace(' ', ', ')}, seed={seed})"
    return run(solver, name, cost, **{"family": "ring", "parameters": f"n=100 {block}"} | columns)


def test_each_solver_has_a_ratio_on_each_ring(tmp_path):
    rows = [
        ring("b", "against=b", 110),
        ring("b", "against=b", 114, 1),
        ring("b", "against=a", 101),
    ]
    rows += [ring("a", "against=b", 102), ring("a", "against=b", None, 1, status="error")]
    rows += [ring("a", "against=a", 116), ring("a", "period=5 chords=2+9", 103, family="mine")]
    table = ring_table(experiment(tmp_path, [*rows, run("a", "ring.hcp")]))
    assert cells(table) == {
        "Solver": ["b", "a"],
        "a": ["1.0100", "1.1600"],
        "b": ["1.1200", "1.0200 (1/2) †"],
        "mine": ["\N{EN DASH}", "1.0300"],
    }
    own = table.data.query("own_ring").set_index("solver")["mean_ratio"]
    assert own.to_dict() == pytest.approx({"a": 1.16, "b": 1.12})


def test_two_blocks_under_one_label_are_two_rings(tmp_path):
    rows = [ring("a", "period=5", 103), ring("a", "period=6", 105)]
    shown = cells(ring_table(experiment(tmp_path, rows)))
    assert (shown["ring period=5"], shown["ring period=6"]) == (["1.0300"], ["1.0500"])


def test_the_report_says_where_exact_gives_up_and_where_the_lp_is_weak(tmp_path):
    exact = {"guarantee": "1/1", "family": "xor"}
    rows = [run("exact", "small", n=90, **exact), timeout("exact", "large", **exact)]
    gap = {"n": 9, "optimum": 10, "cost": 10, "lp_bound": 9, "integrality_gap": 10 / 9}
    rows += [run("a", "w", family="weak", **gap), run("a", "x", lp_bound=100, integrality_gap=1)]
    made = experiment(tmp_path, rows)
    assert "exact reached its limits on xor (1 of 2, the smallest with n = 100)" in said(made)
    assert "weakest on weak, where the optimum is 1.1111 times" in said(made)
    shown = cells(hardness.given_up_table(made))
    assert (shown["Largest n solved"], shown["Witness"]) == (["90"], ["large"])


def test_unchecked_optima_are_counted_and_marked(tmp_path):
    rows = [run("a", name, optimum_checked=True) for name in "xy"]
    rows += [run("a", "z", 110, family="g", optimum_checked=False), run("a", "u", optimum=None)]
    made = experiment(tmp_path, rows)
    for text in (said(made), headline_text(tmp_path)):
        assert "Optima checked by proof: 2 of 3." in text
    assert cells(instances.unchecked_table(made))["Instance"] == ["z"]
    assert cells(instances.optimum_table(made))["Checked"] == ["2", "\N{EN DASH}", "0 ‡"]
    by_family = named(ratios.exhibits(made, everyone(made), "optimum"), "ratio-by-family")
    assert cells(by_family)["Family"] == ["f", "g ‡"]
    assert cells(worst_cases.worst_case_table(made))["Witness"] == ["z ‡"]


def test_older_results_have_no_checked_optimum(tmp_path):
    made = experiment(tmp_path, [run()])
    assert "No optimum was checked by proof" in said(made)
    assert cells(instances.optimum_table(made))["Checked"] == ["0 ‡"]


GRAPHS = [run("best", "g", 101, guarantee="7/6"), run("amp76", "g", 110, guarantee="7/6")]
# The same name, family and hash must not make a digraph a copy of a graph.
DIGRAPHS = [
    run("best", "g", 120, guarantee="4/3", directed=True),
    run("pez43", "g", 130, guarantee="4/3", directed=True),
    run("amp76", "g", None, status="skipped", guarantee="", directed=True),
]


def test_digraphs_change_no_number_of_the_graphs_nor_the_other_way(tmp_path):
    mixed = experiment(tmp_path, GRAPHS + DIGRAPHS)
    for part, rows in zip(mixed.parts, (GRAPHS, DIGRAPHS[:2]), strict=True):
        alone = experiment(tmp_path, rows)
        for frame in ("runs", "cases", "family_cases", "solvers"):
            ours, theirs = (getattr(x, frame).filter(regex="^(?!row$)") for x in (part, alone))
            assert ours.equals(theirs)  # `row` is the place in runs.csv.
    assert "Left out, having skipped every directed instance: amp76." in said(mixed.digraphs)
    cited = dict(citations.citations(mixed, {}))
    assert "Elbassioni" in cited["pez43, best on digraphs"]
    assert "Adamaszek" in cited["amp76, best"]


def test_a_mixed_experiment_has_files_for_each_problem_until_one_is_filtered_out(tmp_path):
    write_report(write(tmp_path, GRAPHS[:1] + DIGRAPHS[:1]))
    for name, expected in {"headline": ["7/6", 1.01], "directed-headline": ["4/3", 1.2]}.items():
        data = read_csv(tmp_path / "tables" / f"{name}.csv")
        assert data[["guarantee", "mean_ratio"]].values.tolist() == [expected]
    graphs, digraphs = headline_text(tmp_path).split("\n\n")
    assert ("1 undirected instance" in graphs, "1 directed instance" in digraphs) == (True, True)
    write_report(write(tmp_path, DIGRAPHS[:1]))
    assert list(tmp_path.glob("*/directed-*")) == []
    assert "1 directed instance" in (tmp_path / "tables" / "headline.md").read_text("utf-8")
