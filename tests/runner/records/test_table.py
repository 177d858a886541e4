import json
import shutil
import tomllib
from pathlib import Path

import pytest

import tsp12
from tests.runner.support import ROOT, plan_for, run_steps, runs, trouble
from tsp12 import formats
from tsp12.arrays import ints
from tsp12.certificate import digest
from tsp12.cli import main
from tsp12.errors import CheckError, InputError
from tsp12.instance import Instance
from tsp12.runner.experiment.jobs import begin, load_plan
from tsp12.runner.records import journal
from tsp12.tour import tour_cost

pytestmark = pytest.mark.usefixtures("empty_folder")

RESULTS = Path("results/default")
TIGHT = {"family": "tight-amp76", "parameters": {"n": 60}}


def test_the_reference_solver_and_the_lp_give_the_integrality_gap():
    triangles = [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3)]
    paths = [(0, 6), (6, 3), (1, 7), (7, 4), (2, 8), (8, 5)]
    formats.write(Instance.from_edges(9, triangles + paths), "williamson.hcp")
    plan = plan_for(families=[], files="*.hcp", solvers="exact", reference={"proofs": False})
    run_steps(plan)
    (row,) = runs().itertuples()
    assert (row.instance, row.optimum, row.lp_bound) == ("williamson.hcp", 10, 9)
    assert row.integrality_gap == 10 / 9
    assert len(journal.read(plan.run_records)) == 2, "exact is the reference too, and runs once"


def test_without_a_proven_optimum_there_is_no_ratio_but_the_upper_one():
    run_steps(plan_for(solvers=[trouble("in_order")]))
    table = runs()
    assert table[["optimum", "ratio", "lp_bound"]].isna().all(axis=None)
    assert table.ratio_upper[0] == table.cost[0] / 8


def test_a_users_bound_and_ratio_are_claims_and_prove_nothing():
    run_steps(plan_for(solvers=[{**trouble("claims_to_be_optimal"), "guarantee": "1"}])).check()
    (row,) = runs().itertuples()
    assert row.lower_bound == row.cost > row.best_bound == row.n
    assert (row.bound_basis, row.guarantee_basis) == ("claimed", "claimed")
    assert not row.optimal
    assert not row.certified
    assert runs()[["optimum", "optimum_proof", "ratio"]].isna().all(axis=None)


def test_a_stated_optimum_is_proof_from_a_built_in_family_and_a_claim_from_a_file():
    formats.write(tsp12.generate("tight-amp76", n=12), "stated.json")
    plan = plan_for(families=[TIGHT], files="*.json", solvers=[trouble("in_order")])
    assert "no run confirmed the optimum stated for stated.json" in run_steps(plan).summary()
    table = runs().set_index("family")[["stated_optimum", "optimum", "optimum_proof"]]
    assert table.loc["tight-amp76"].tolist() == [60, 60, "Hamiltonian cycle"]
    assert table.loc["files"].fillna(0).tolist() == [12, 0, 0]


def test_the_baselines_share_one_bound_that_is_no_part_of_their_runs():
    star = Instance.from_edges(6, [(0, v) for v in range(1, 6)])
    formats.write(star, "star.hcp")
    plan = plan_for(families=[], files="*.hcp", solvers=["greedy", "christofides"])
    run_steps(plan).check()
    recorded = [entry.record["lower_bound"] for entry in journal.read(plan.run_records).values()]
    assert sorted(recorded) == [6, 6, 10]
    assert runs().lower_bound.tolist() == [tsp12.solve(star, "greedy").lower_bound] * 2 == [10, 10]
    columns = ["optimal", "optimum_proof", "guarantee_basis", "bound_basis"]
    assert runs()[columns].iloc[1].tolist() == [True, "matching bound", "proved", "proved"]


def test_no_cell_of_a_row_depends_on_the_other_solvers_once_the_reference_has_finished():
    families = [{"family": "gnp", "parameters": {"n": 20, "degree": 2}, "seeds": 3}, TIGHT]
    tables = []
    for others in ([], ["greedy", "amp76", trouble("raises")]):
        solvers = [trouble("in_order"), *others]
        run_steps(plan_for(families=families, solvers=solvers, reference={"proofs": False}))
        tables.append(runs().query("solver == 'in_order'").dropna(axis="columns", how="all"))
    assert tables[0].to_dict("records") == tables[1].to_dict("records")


def test_the_user_is_told_of_an_optimum_that_only_a_heuristic_gave():
    Path("k4.g6").write_text("C~\n")
    results = run_steps(plan_for(families=[], files="k4.g6", solvers=[trouble("in_order")]))
    assert results.summary()[1].startswith("only the heuristics' runs gave the optimum of k4.g6")


def test_every_option_and_parameter_is_stored_with_the_value_that_was_used():
    Path("own.py").write_text(
        "def solve(instance, tag='007', pick=max, odd=frozenset('ba'), k=1):\n"
        "    return range(instance.n)\n"
        "def make(seed, n=4): return [(v, (v + 1) % n) for v in range(n)]\n"
    )
    family = {"family": "own.py:make", "seeds": [7], "kind": "random"}
    run_steps(
        plan_for(families=[family], solvers=[{"solver": "own.py:solve", "grid": {"k": [1, 2]}}])
    )
    fixed = {"ties": "fixed", "tag": "007", "pick": "max", "odd": ["a", "b"]}
    assert list(map(json.loads, runs().all_options)) == [fixed | {"k": 1}, fixed | {"k": 2}]
    assert (json.loads(runs().all_parameters[0]), runs().family_kind[0]) == (
        {"seed": 7, "n": 4},
        "random",
    )


def test_a_digraph_goes_only_to_those_that_take_it_and_gets_its_own_ratio_and_no_lp():
    Path("arcs.txt").write_text("a b\nb c\nc d\na d\n")
    program = {"command": ["sh", "-c", "grep -q ATSP $0 && seq 4", "{instance}"]}
    solvers = [
        *("amp76", "greedy", "pez43", trouble("in_order"), {**program, "label": "program"}),
        {**trouble("in_order", "willing"), "takes_digraphs": True},
        {**program, "label": "willing program", "takes_digraphs": True},
    ]
    files = ["arcs.txt", {"glob": "arcs.txt", "directed": True}]
    run_steps(plan_for(families=[], files=files, solvers=solvers, reference={})).check()
    table = runs().set_index("solver")
    plain, directed = table[~table.directed], table[table.directed]
    assert set(directed.instance) == {"arcs.txt (directed)"}
    assert set(directed.index[directed.status == "skipped"]) == {"amp76", "in_order", "program"}
    assert directed.cost[["willing", "willing program"]].tolist() == [5, 5]
    assert directed.guarantee.dropna().to_dict() == {"greedy": "5/3", "pez43": "4/3"}
    columns = ["optimum", "lp_bound", "format_version", "optimum_checked"]
    assert plain[columns].iloc[0].tolist() == [4, 4, 1, True]
    assert directed[columns].iloc[0].fillna(0).tolist() == [5, 0, 2, True]


def test_instances_with_one_graph_have_one_hash_and_the_user_is_told():
    named = {"family": "named", "parameters": {"name": ["tutte", "petersen"]}, "seeds": 3}
    results = run_steps(plan_for(families=[named, TIGHT], solvers=[trouble("in_order")]))
    assert runs().instance_sha256.value_counts().tolist() == [3, 3, 1]
    assert next(results.repeated_graphs()).startswith("6 instances hold only 2 distinct graphs")
    instance = formats.read(RESULTS / runs().instance_file[0])
    assert runs().instance_sha256[0] == digest(instance.n, instance.edges().tolist())


def test_details_reach_the_table_as_they_are_and_overwrite_no_column():
    details = {"rate": 0.97, "phase": "=late", "code": "007", "optimum_proof": "mine"}
    run_steps(plan_for(solvers=[trouble("describes", details=details)]))
    columns = ["rate", "phase", "code", "detail_optimum_proof"]
    assert runs()[columns].iloc[0].tolist() == list(details.values())


def test_a_file_with_weights_is_read_as_a_plain_graph_on_request():
    Path("g.csv").write_text("source,target,weight\na,b,7.5\nb,c,3\nc,d,12\nd,e,4\n")
    keys = {"families": [], "solvers": [trouble("in_order")]}
    with pytest.raises(InputError, match=r"ignore.weights"):
        run_steps(plan_for(files="g.csv", **keys))
    run_steps(plan_for(files={"glob": "g.csv", "ignore_weights": True}, **keys))
    assert runs()[["n", "m", "cost"]].iloc[0].tolist() == [5, 4, 6]


def test_one_file_gives_a_graph_for_each_choice_of_columns():
    Path("g.csv").write_text("start,end,from,to\n1,2,a,b\n3,4,b,c\n5,6,c,a\n")
    files = [{"glob": "g.csv", "columns": each} for each in ("from,to", [1, 2])]
    run_steps(plan_for(files=files, families=[], solvers=[trouble("in_order")]))
    found = dict(zip(runs().instance, runs().n, strict=True))
    assert found == {"g.csv (from,to)": 3, "g.csv (1,2)": 6}


def test_the_log_says_how_each_file_was_read():
    Path("g.tsv").write_text("\t1\t2\n\t2\t3\n")
    begin(plan := plan_for(files=["g.tsv"], families=[], solvers=["greedy"], batches=1))
    assert main(["step", "instances", str(plan.jobs_folder), "--log", "log"]) == 0
    assert "g.tsv: read as edges, with the ends in columns 2 and 3" in Path("log").read_text()


def test_each_row_can_be_checked_from_its_instance_file_and_its_tour():
    run_steps(plan_for(solvers=[trouble("in_order")], instance_seeds=3, batches=2))
    lines = map(json.loads, (RESULTS / "tours.jsonl").read_text().splitlines())
    tours = {line["instance"]: ints(line["tour"]) for line in lines}
    assert len(tours) == 3
    for row in runs().itertuples():
        graph = formats.read(RESULTS / row.instance_file).graph
        assert (graph.m, tour_cost(graph, tours[row.instance])) == (row.m, row.cost)


def test_a_planted_start_runs_only_where_something_is_planted_for_it():
    names = ["gnp", "tight-2opt", "tight-amp76"]
    solvers = [{"solver": name, "options": {"start": "planted"}} for name in ("2opt", "amp76")]
    families = [{"family": name, "parameters": {"n": 24}} for name in names]
    families[0]["parameters"]["degree"] = 3
    run_steps(plan_for(families=families, solvers=solvers))
    assert runs()[["family", "solver", "start", "status"]].to_numpy().tolist() == [
        ["tight-2opt", "2opt start=planted", "planted", "ok"],
        ["tight-amp76", "amp76 start=planted", "planted", "ok"],
    ]


def test_a_graph_too_small_for_a_tour_or_too_large_for_a_solver_is_a_skipped_row():
    Path("list.g6").write_text("A_\nBw\nC~\n")
    run_steps(plan_for(families=[], files="*.g6", solvers=[{**trouble("in_order"), "max_n": 3}]))
    assert runs()[["instance", "n", "status"]].to_numpy().tolist() == [
        ["list.g6#1", 2, "skipped"],
        ["list.g6#2", 3, "ok"],
        ["list.g6#3", 4, "skipped"],
    ]


def test_files_of_one_name_are_told_apart():
    for folder, graph in [("a/x", "Bw"), ("b/x", "C~")]:
        Path(folder).mkdir(parents=True)
        Path(folder, "g.g6").write_text(graph)
    run_steps(plan_for(families=[], files="**/*.g6", solvers=[trouble("in_order")]))
    assert runs().set_index("instance").n.to_dict() == {"a/x/g.g6": 3, "b/x/g.g6": 4}


def test_a_label_stays_text():
    label = '=1+1, "x" <b>/../{y}'
    run_steps(plan_for(solvers=[trouble("in_order", label)]))
    assert runs().solver.tolist() == [label]
    assert "'=1+1" in (RESULTS / "runs.csv").read_text()


def test_a_deleted_instance_file_is_made_again():
    plan = plan_for(solvers=[trouble("in_order")])
    run_steps(plan)
    shutil.rmtree(RESULTS / "instances")
    run_steps(plan)
    assert (RESULTS / runs().instance_file[0]).is_file()


@pytest.mark.parametrize(
    ("entry", "fault"),
    [
        (trouble("repeats_a_vertex"), "is invalid: the tour repeats vertex 0"),
        (trouble("claims_to_be_optimal"), "is above the cost 60"),
        ({**trouble("in_order"), "guarantee": "7/6"}, "broke its guarantee of 7/6"),
    ],
)
def test_a_wrong_result_fails_the_check_and_names_the_instance(entry, fault):
    results = run_steps(plan_for(families=[TIGHT], solvers=[entry]))
    with pytest.raises(CheckError, match=rf"^tight-amp76\(n=60, seed=0\): .*{fault}"):
        results.check()


def test_a_generator_that_fails_is_named_with_its_parameters():
    Path("family.py").write_text("def make(n: int):\n    return 1 / 0\n")
    plan = plan_for(families=[{**TIGHT, "family": "family.py:make"}], solvers=[trouble("in_order")])
    with pytest.raises(InputError, match=r"family\.py:make, n=60 seed=0: ZeroDivisionError"):
        run_steps(plan)


def test_the_hunter_works_as_a_family():
    hunt = {"family": "hunt", "parameters": {"solver": "2opt", "n": 8, "steps": 200}}
    entry = {"solver": "2opt", "options": {"start": "planted"}}
    run_steps(plan_for(families=[hunt], solvers=[entry])).check()
    assert 1 < runs().ratio[0] <= 1.5


def test_the_example_solvers_and_family_run():
    shutil.copytree(ROOT / "examples", ".", dirs_exist_ok=True)
    run_steps(load_plan([], {"reference": {"max_n": 0, "lp_max_n": 0}, "batches": 1})).check()
    table = runs("examples")
    assert set(table.status) == {"ok"}
    assert table.solver.value_counts().to_dict() == dict.fromkeys(
        ["amp76", "walk", "walk starts=3", "walk starts=10", "depth-first"], 8
    )
    assert (table.m == 2 * table.n).all()
    assert table.ratio_upper.max() < 1.4


def test_the_example_entry_points_run(monkeypatch, empty_folder):
    shutil.copytree(ROOT / "examples" / "plugin", ".", dirs_exist_ok=True)
    groups = tomllib.loads(Path("pyproject.toml").read_text())["project"]["entry-points"]
    # What pip would leave behind, without the network that a build needs.
    info = Path("example-1.0.dist-info")
    info.mkdir()
    (info / "METADATA").write_text("Name: example\nVersion: 1.0\n")
    with (info / "entry_points.txt").open("w") as file:
        for group, entries in groups.items():
            print(f"[{group}]", *map(" = ".join, entries.items()), sep="\n", file=file)
    monkeypatch.syspath_prepend(empty_folder)
    monkeypatch.setenv("PYTHONPATH", str(empty_folder))
    run_steps(load_plan([], {})).check()
    rows = runs("plugin").query("solver == 'shuffle'")
    assert rows.optimum.tolist() == [16, 26]
    assert rows[["guarantee", "isolated"]].to_numpy().tolist() == [["2/1", 0]] * 2
    assert rows.seconds_shuffle.notna().all()
