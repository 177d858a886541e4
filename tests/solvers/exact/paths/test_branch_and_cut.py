import math
import subprocess
import sys
from contextlib import suppress
from dataclasses import replace
from itertools import chain, combinations, count

import networkx as nx
import numpy as np
import pytest

from tests.solvers.exact.schedules import without
from tests.solvers.small_graphs import (
    cliques_on_hubs,
    fewest_paths,
    from_networkx,
    glued_blocks,
    linked_triangles,
    random_graphs,
    solve,
)
from tsp12 import suites
from tsp12.certificate.proofs import two_edges
from tsp12.formats import read
from tsp12.generators.registry import generate
from tsp12.solvers.base import Run
from tsp12.solvers.exact.incumbent import Incumbent
from tsp12.solvers.exact.paths import branch_and_cut
from tsp12.solvers.graphs.connectivity import components
from tsp12.solvers.graphs.kruskal import greedy_tour
from tsp12.solvers.lower_bound import LowerBound
from tsp12.solvers.lp import programme
from tsp12.solvers.lp.schedule import CutSchedule


def close_gap(graph, run, schedule):
    """From a poor start, with every bound checked against its proof."""
    incumbent = Incumbent(graph, greedy_tour(graph), LowerBound(graph, least=1))
    run.wants_proof = True
    with suppress(TimeoutError):
        branch_and_cut.close_gap(incumbent, run, schedule)
    assert sorted(incumbent.tour) == list(range(graph.n))
    proved = two_edges(graph.n, graph.edges().tolist(), {"paths": incumbent.lower.steps()})
    assert max(proved, 1) >= incumbent.bound
    return incumbent


#: Leaves the work to small windows, and in them to branching.
FEW_CUTS = CutSchedule(patience=-1, region_patience=0, root_patience=-1, node_patience=-1)
SCHEDULES = {
    "as usual": without("local_search", small_part=2),
    "no protrusions": without("local_search", "protrusions", small_part=2),
    "few cuts": without("local_search", "protrusions", small_part=2, first_window=3, cuts=FEW_CUTS),
}


@pytest.mark.parametrize("way", SCHEDULES)
def test_the_programme_closes_the_gap_with_no_search(monkeypatch, way):
    fixes, fix = [], programme.Programme.fix
    monkeypatch.setattr(programme.Programme, "fix", lambda *a: (fixes.append(a[1]), fix(*a)))
    graphs = [glued_blocks(40), random_graphs(40), cliques_on_hubs(40), linked_triangles(150)]
    for graph in chain(*graphs):
        if not components(graph).any():
            incumbent = close_gap(graph, Run(), SCHEDULES[way])
            assert max(1, incumbent.jumps) == incumbent.bound == fewest_paths(graph)
    assert way != "few cuts" or sum(map(bool, fixes)) > 5


def test_windows_and_cuts_agree_on_graphs_too_large_for_brute_force():
    graphs = [generate("geometric", seed=seed, n=150, degree=5).graph for seed in range(6)]
    giants = [np.bincount(components(graph)).argmax() == components(graph) for graph in graphs]
    graphs = [
        graph.subgraph(np.flatnonzero(giant)) for graph, giant in zip(graphs, giants, strict=True)
    ]
    usual = without("protrusions")
    by_windows = replace(usual, first_window=10, cuts=CutSchedule(patience=-1))
    for graph in graphs:
        assert close_gap(graph, Run(), by_windows).bound == close_gap(graph, Run(), usual).bound


def test_the_bound_is_proved_wherever_the_deadline_falls():
    # A tetrahedron with Petersen's graph less a vertex at each corner: it takes much branching.
    corner, ports = nx.petersen_graph().subgraph(range(1, 10)), [1, 4, 5]
    whole = nx.union_all([corner] * 4, rename="abcd")
    for u, v in combinations(range(4), 2):
        whole.add_edge(f"{'abcd'[u]}{ports[v - 1]}", f"{'abcd'[v]}{ports[u]}")
    graph, seen = from_networkx(whole), set()
    for readings in [*range(0, 200, 13), 3000, math.inf]:
        run, clock = Run(), count()
        run.expired = lambda clock=clock, readings=readings: next(clock) > readings
        incumbent = close_gap(graph, run, without("protrusions"))
        assert incumbent.bound <= 2 <= incumbent.jumps
        seen.add(incumbent.bound)
    assert seen == {1, 2}


@pytest.mark.parametrize(("name", "paths"), [("tvshow", 627), ("politician", 798), ("RU", 990)])
def test_public_networks_are_proved(name, paths):
    if not (members := suites.held(suites.select("networks", name))):
        pytest.skip("the network is not on this machine")
    graph = read(*suites.fetch(members)).graph
    result = solve("exact", graph)
    assert result.cost == result.lower_bound == graph.n + paths


def test_a_graph_full_of_cliques_is_proved_and_the_same_each_time():
    graph = generate("geometric", n=1500, degree=5.5).graph
    first, second = solve("exact", graph), solve("exact", graph)
    assert first.optimal
    assert "paths" in first.stages
    assert first.tour == second.tour


def test_highs_works_after_the_caller_has_used_it_and_or_tools():
    program = """
import highspy, numpy
from ortools.linear_solver import pywraplp
theirs = pywraplp.Solver.CreateSolver("HIGHS_LP")
theirs.Maximize(theirs.NumVar(0, 1, ""))
theirs.Solve()
highs = highspy.Highs()
highs.setOptionValue("threads", 2)
highs.addVars(1, numpy.zeros(1), numpy.ones(1))
highs.run()
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.subtour_lp import subtour_lp
print(subtour_lp(Graph.from_edges(4, [(0, 1), (0, 2), (0, 3)]), Run()))
"""
    assert subprocess.check_output([sys.executable, "-c", program]).split()[-1] == b"6.0"


def test_the_caller_can_choose_its_own_threads_after_we_have_used_highs():
    program = """
import highspy, numpy
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.subtour_lp import subtour_lp
for _ in range(2):
    subtour_lp(Graph.from_edges(4, [(0, 1), (0, 2), (0, 3)]), Run())
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 2)
    highs.addVars(1, numpy.zeros(1), numpy.ones(1))
    print(highs.run().name)
"""
    assert subprocess.check_output([sys.executable, "-c", program]).split() == [b"kOk"] * 2
