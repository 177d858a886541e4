import signal
import subprocess
import sys
import time
from collections import Counter
from itertools import count

import networkx as nx
import pytest

from tests.solvers.exact.schedules import without
from tests.solvers.small_graphs import (
    atlas,
    from_networkx,
    glued_blocks,
    linked_triangles,
    random_graphs,
    solve,
)
from tsp12.formats import read
from tsp12.generators.registry import generate
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.exact import combined
from tsp12.solvers.exact.plain.sat import cycle_covers, hamiltonian_cycle
from tsp12.solvers.exact.subsets import optimum_by_subsets
from tsp12.tour import tour_cost

each_solver = pytest.mark.parametrize("name", ["cpsat", "sat", "exact"])


def pigeonhole(holes):
    """One clique too many, each joined to all of `holes` vertices. The optimum is n + 1."""
    cliques = nx.disjoint_union_all([nx.complete_graph(4)] * (holes + 1))
    return from_networkx(nx.full_join(cliques, nx.empty_graph(holes), rename=("a", "b")))


@each_solver
def test_optima_of_all_graphs_on_seven_vertices(name):
    results = [solve(name, graph) for graph in atlas(7)]
    assert all(result.status == "ok" and result.optimal for result in results)
    counts = Counter(result.cost for result in results)
    assert counts == {7: 383, 8: 351, 9: 212, 10: 73, 11: 16, 12: 7, 13: 1, 14: 1}


@each_solver
def test_agrees_with_dynamic_programming(name):
    for graph in [*atlas(3, 4), *random_graphs(60), *glued_blocks(60)]:
        result = solve(name, graph)
        assert result.cost == result.lower_bound == optimum_by_subsets(graph)


def test_sat_is_still_exact_without_merging():
    for graph in glued_blocks(30):
        assert solve("sat", graph, {"merge": False}).lower_bound == optimum_by_subsets(graph)


@pytest.mark.parametrize("seed", range(4))
def test_exact_agrees_with_cpsat_on_graphs_that_are_rich_in_cliques(seed):
    graph = generate("geometric", seed=seed, n=80, degree=4.5).graph
    ours, theirs = solve("exact", graph), solve("cpsat", graph)
    assert ours.cost == ours.lower_bound == theirs.cost == theirs.lower_bound


def test_the_formula_ends_in_a_hamiltonian_cycle_just_when_there_is_one():
    for graph in random_graphs(150, sizes=(5, 12)):
        covers = list(cycle_covers(graph, Run()))
        found = bool(covers) and tour_cost(graph, covers[-1].order) == graph.n
        assert found == (optimum_by_subsets(graph) == graph.n)


@pytest.mark.parametrize("turn", [1, 10**5])
def test_no_cycle_is_lost_when_the_methods_take_turns(turn):
    graphs = [generate("truncated-cubic", seed=seed, n=48).graph for seed in range(10)]
    for graph in [*graphs, *linked_triangles(60)]:
        ours = combined.solve(graph, Run(), without("local_search", turn=turn))
        assert ours.lower_bound == solve("sat", graph).lower_bound


def test_the_bound_is_true_whatever_the_clock_says():
    """The deadline seems to have passed at just one reading of the clock."""
    graph = from_networkx(nx.dodecahedral_graph())
    for odd_one in range(25):
        run, readings = Run(), count()
        run.expired = lambda readings=readings, odd_one=odd_one: next(readings) == odd_one
        assert combined.solve(graph, run, without("local_search")).lower_bound == 20


def test_hamiltonian_cycle_tells_petersen_from_the_dodecahedron():
    assert hamiltonian_cycle(from_networkx(nx.petersen_graph()), Run()) is None
    dodecahedron = from_networkx(nx.dodecahedral_graph())
    assert tour_cost(dodecahedron, hamiltonian_cycle(dodecahedron, Run())) == 20


def test_one_hard_sat_call_stops_at_the_deadline():
    with pytest.raises(TimeoutError):
        hamiltonian_cycle(from_networkx(nx.complete_bipartite_graph(20, 21)), Run().part(0.2))


def test_exact_settles_a_counting_argument_that_sat_cannot():
    graph = pigeonhole(12)
    result = solve("exact", graph)
    assert result.cost == result.lower_bound == graph.n + 1


@each_solver
@pytest.mark.parametrize("seconds", [0, 0.02, 0.3])
def test_time_limit_gives_a_tour_and_a_true_bound(name, seconds):
    snark = generate("flower-snark", n=400)
    tree = Graph.from_edges(300, [(v, (v - 1) // 2) for v in range(1, 300)])
    for graph, optimum in ((snark.graph, snark.optimum), (tree, solve("exact", tree).cost)):
        result = solve(name, graph, time_limit=seconds)
        assert result.lower_bound <= optimum <= result.cost
        assert result.status == ("ok" if result.optimal else "timeout")


@each_solver
@pytest.mark.parametrize("threads", [1, 2])
def test_same_tour_each_time(name, threads):
    graph = generate("geometric", n=30, degree=3).graph
    assert solve(name, graph, threads=threads).tour == solve(name, graph, threads=threads).tour


@pytest.mark.parametrize("name", ["cpsat", "sat"])
def test_ctrl_c_interrupts_the_search(name):
    program = f"""
from tsp12.generators.registry import generate
from tsp12.solvers.base import Run
from tsp12.solvers.registry import find_solver
solver, instance = find_solver("{name}"), generate("geometric", n=3000, degree=6)
solver.prepare()
try:
    print("ready", flush=True)
    solver.function(instance, solver.configure({{}}), Run().part(60))
except KeyboardInterrupt:
    print("interrupted")
"""
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"ready\n"
        time.sleep(1)
        process.send_signal(signal.SIGINT)
        assert process.stdout.read() == b"interrupted\n"


@pytest.mark.parametrize(("name", "other"), [("sat", "ortools"), ("cpsat", "pysat")])
def test_imports_neither_the_other_solver_nor_the_matching_code(name, other):
    program = f"import sys, tsp12.solvers.exact.plain.{name}; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not {other, "tsp12.solvers.matching", "tsp12.solvers.halfedge"} & set(modules)


@pytest.mark.parametrize(
    ("file", "optimum"),
    [
        ("dimacs/anna.col", 185),
        ("dimacs/jean.col", 102),
        ("dimacs/homer.col", 801),
        ("mtx/karate.mtx", 44),
        ("snap/CA-GrQc.txt", 6452),
        ("nonham/herschel.hcp", 12),
        ("tsplib_hcp/alb5000.hcp", 5000),
        ("fhcp/graph255.edge", 1584),
    ],
)
def test_exact_proves_public_instances(shared_data, file, optimum):
    result = solve("exact", read(shared_data / file).graph)
    assert result.cost == result.lower_bound == optimum
