"""What the report says of public suites, and of whom to cite."""

from tests.analysis.tables import cells, experiment, run, sentences, timeout
from tsp12 import suites
from tsp12.analysis import citations
from tsp12.analysis.exhibits import published
from tsp12.analysis.render.styles import styles


def on(member, cost=0):
    stated = {"optimum": member.n, "optimum_proof": "suite fhcp", "family": "fhcp"}
    return {"instance": member.id, "n": member.n, "cost": member.n + cost, **stated}


def test_only_a_solvers_own_proof_solves_a_graph(tmp_path):
    graphs = suites.select("fhcp", "15-1001/16")
    exact = {"guarantee": "1/1"}
    rows = [run("exact", seconds=0.5 + i, **on(each), **exact) for i, each in enumerate(graphs[:3])]
    rows += [timeout("exact", seconds=9.98, **on(each, 1), **exact) for each in graphs[3:]]
    rows += [run("amp76", **on(each, 2)) for each in graphs]
    made = experiment(tmp_path, rows)
    table, chart = published.exhibits(made, styles(made.solvers))
    shown = cells(table)
    assert shown["Solver"] == ["amp76", "exact", "published (other hardware)"]
    assert shown["Graphs"] == ["62"] * 3
    assert shown["Within 10 s"] == ["0", "3", "34"]
    assert shown["Within 60 s"] == ["0", "\N{EN DASH}", "45"]
    ends = chart.data.groupby("solver", observed=True)["within"].max()
    assert ends.tolist() == table.data["solved"].tolist()[1:]
    assert "62 of the suite's 1,001 graphs" in chart.scope
    chart.save(tmp_path)
    assert "published (other hardware)" in (tmp_path / "fhcp-cactus.svg").read_text("utf-8")


def test_a_stated_optimum_is_not_called_proved(tmp_path):
    made = experiment(tmp_path, [run(**on(suites.select("fhcp")[0], 3))])
    assert "For 1 of them it is what a public suite states" in " ".join(sentences(made))


def test_other_graphs_have_no_published_results(tmp_path):
    made = experiment(tmp_path, [run("a", "fhcp/graph1"), run("a", "fhcp/graph2.hcp", n=70)])
    assert all(each.data.empty for each in published.exhibits(made, styles(made.solvers)))


def test_only_what_was_used_is_cited(tmp_path):
    proof = {"optimum_proof": "Hamiltonian cycle"}
    rows = [run("py76", "gnp(n=100, seed=0)", family="gnp", **proof), run("mine", "g.hcp", **proof)]
    rows += [run("bk87", "g.hcp", None, status="skipped", **proof)]
    rows += [run("py76", **on(suites.select("networks")[0]) | {"family": "nets"})]
    provenance = {"versions": {"tsp12": "9.8"}}
    cited = dict(citations.citations(experiment(tmp_path, rows), provenance))
    assert list(cited) == [
        "The software",
        "py76",
        "Instances: nets",
        "Instances: gnp",
        "Instances: f",
    ]
    assert "version 9.8" in cited["The software"]
    assert "Papadimitriou" in cited["py76"]
    assert "Rozemberczki" in cited["Instances: nets"]
    assert "Generated" in cited["Instances: gnp"]
