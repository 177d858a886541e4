import signal
import subprocess
import sys
import threading
import time
from contextlib import closing

import networkx as nx
import pytest

from tests.solvers.exact.cycles.brute_force import cases, edge_set, open_cases
from tests.solvers.exact.schedules import without
from tests.solvers.small_graphs import from_networkx
from tsp12.formats import read
from tsp12.generators.registry import generate
from tsp12.solvers.base import Run
from tsp12.solvers.exact.cycles.search import CycleSearch
from tsp12.solvers.exact.schedule import DEFAULT, Schedule
from tsp12.tour import checked_tour, tour_cost


def finish(search):
    while not search.settled:
        search.advance()
    return search.cycle


def decide(graph, run=None, schedule=DEFAULT):
    with closing(CycleSearch(graph, run or Run(), schedule)) as search:
        return finish(search)


def assert_among(cycle, cycles):
    if cycle is None:
        assert not cycles
    else:
        order = cycle.tolist()
        assert edge_set(zip(order, order[1:] + order[:1], strict=True)) in cycles


def pigeonhole(holes):
    """One clique too many, each joined to all of `holes` vertices: wide, and hard for SAT."""
    cliques = nx.disjoint_union_all([nx.complete_graph(4)] * (holes + 1))
    return from_networkx(nx.full_join(cliques, nx.empty_graph(holes), rename=("a", "b")))


def test_agrees_with_brute_force():
    for graph, cycles in cases():
        assert_among(decide(graph), cycles)


@pytest.mark.parametrize(("short_cut", "large"), [(12, 99), (0, 0)])
def test_sat_alone_agrees_with_brute_force(short_cut, large):
    schedule = without("reductions", "splitting", large_formula=large, short_cut=short_cut)
    for graph, cycles, _ in open_cases():
        assert_among(decide(graph, schedule=schedule), cycles)


def test_sat_on_a_thinned_residual_graph_agrees_with_brute_force():
    schedule = Schedule(widest=3, reduction_share=1000)
    for graph, cycles, _ in open_cases():
        assert_among(decide(graph, schedule=schedule), cycles)


@pytest.mark.parametrize("n", range(99, 105))
def test_generalised_petersen_graphs_follow_alspachs_theorem(n):
    assert (decide(from_networkx(nx.generalized_petersen_graph(n, 2))) is None) == (n % 6 == 5)


def test_refutes_a_large_flower_snark():
    assert decide(generate("flower-snark", n=1000).graph) is None


def test_same_cycle_each_time_whatever_the_threads():
    graph = generate("truncated-cubic", n=600).graph
    first, second = (decide(graph, Run(threads=threads)).tolist() for threads in (1, 2))
    assert first == second


@pytest.mark.parametrize("large", [0, 10**6])
def test_a_turn_leaves_a_hard_graph_open_but_gives_a_tour(large):
    graph = pigeonhole(16)
    with closing(CycleSearch(graph, Run(), Schedule(large_formula=large))) as search:
        search.advance()
        assert not search.settled
        assert search.cycle is None
        checked_tour(graph.n, search.tour)
        assert search._covers.propagations() > 0


@pytest.mark.parametrize("seconds", [0, 0.3])
def test_the_deadline_is_no_answer_and_leaves_no_thread(seconds):
    before = threading.active_count()
    with closing(CycleSearch(pigeonhole(16), Run().part(seconds))) as search:
        with pytest.raises(TimeoutError):
            finish(search)
        assert not search.settled
    assert threading.active_count() == before


def test_ctrl_c_interrupts_a_long_call_to_sat():
    program = """
from tests.solvers.exact.cycles.test_search import *
graph = pigeonhole(16)
decide(pigeonhole(2))
try:
    print("ready", flush=True)
    decide(graph, schedule=Schedule(turn=10**15, least_slice=10**15))
except KeyboardInterrupt:
    print("interrupted")
"""
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline() == b"ready\n"
            time.sleep(1)
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60)[0] == b"interrupted\n"
        finally:
            process.kill()


@pytest.mark.parametrize("name", ["graph48.edge", "graph171.edge", "graph424.edge"])
def test_finds_cycles_in_public_graphs(shared_data, name):
    graph = read(shared_data / "fhcp" / name).graph
    assert tour_cost(graph, checked_tour(graph.n, decide(graph))) == graph.n
