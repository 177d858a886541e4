"""Each cut and each bound of the programme, against every solution of a small graph."""

from functools import cache
from itertools import chain, combinations

import numpy as np
import pytest

from tests.solvers.small_graphs import (
    cliques_on_hubs,
    glued_blocks,
    linked_triangles,
    random_graphs,
)
from tsp12.arrays import pairs
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.lp import programme
from tsp12.solvers.lp.parity import parity_cuts
from tsp12.solvers.lp.programme import DENOMINATORS, Programme
from tsp12.solvers.lp.schedule import CutSchedule
from tsp12.solvers.lp.subtours import violated_sets


def all_solutions(graph):
    """A row for each set of edges that forms paths, or a Hamiltonian cycle."""
    # A state holds the edges as bits, and the far end of the path at each vertex that ends one.
    states = [(0, {v: v for v in range(graph.n)})]
    for e, (u, v) in enumerate(graph.edges().tolist()):
        for taken, far in list(states):
            if u not in far or v not in far:
                continue
            if far[u] != v:
                rest = {w: end for w, end in far.items() if w not in (u, v)}
                states.append((taken | 1 << e, rest | {far[u]: far[v], far[v]: far[u]}))
            elif taken.bit_count() == graph.n - 1:
                states.append((taken | 1 << e, {}))
    return np.array([taken for taken, _ in states])[:, None] >> np.arange(graph.m) & 1


@cache
def small_graphs():
    """Graphs, each with its covers by paths, and with those and its Hamiltonian cycles."""
    sources = [random_graphs(60, (5, 9)), glued_blocks(60, most=9), cliques_on_hubs(40, most=8)]
    graphs = [graph for graph in chain(*sources, linked_triangles(80, most=10)) if 2 < graph.m < 14]
    solved = [(graph, all_solutions(graph)) for graph in graphs]
    return [(graph, both[both.sum(axis=1) < graph.n], both) for graph, both in solved]


def test_the_oracle_counts_the_solutions_of_a_complete_graph():
    graph = Graph.from_edges(5, list(combinations(range(5), 2)))
    assert np.bincount(all_solutions(graph).sum(axis=1)).tolist() == [1, 10, 45, 90, 60, 12]


@pytest.mark.parametrize("proper", [False, True])
def test_separation_finds_a_violated_set_whenever_there_is_one(proper):
    rng, edges = np.random.default_rng(0), pairs(list(combinations(range(9), 2)))
    subsets = (np.arange(1, 2**9 - proper)[:, None] >> np.arange(9) & 1).astype(bool)
    inside, outcomes = subsets[:, edges].all(axis=2), set()
    for _ in range(600):
        # A mixture of 2-matchings that differ little has whole and fractional edges.
        following, matrix = rng.permutation(9), np.zeros((9, 9))
        for weight in rng.dirichlet(np.ones(3)):
            swap = rng.integers(9, size=2)
            following[swap] = following[swap[::-1]]
            matrix[np.arange(9), following] += weight * (rng.random(9) > 0.05)
        x = (matrix + matrix.T)[tuple(edges.T)].clip(0, 1)
        violated = {
            tuple(np.flatnonzero(subset))
            for subset in subsets[inside @ x > subsets.sum(axis=1) - 1 + 1e-6]
        }
        found = {tuple(subset) for subset in violated_sets(9, edges, x, Run(), proper=proper)}
        assert found <= violated
        assert bool(found) == bool(violated)
        outcomes.add(bool(found))
    assert outcomes == {False, True}


def test_rounding_errors_cannot_cut_off_a_hamiltonian_cycle():
    n = 30_000
    lp = Programme(Graph.from_edges(n, [(v, (v + 1) % n) for v in range(n)]), cycle=True)
    x = np.full(n, 1 - 4.5e-11)
    x[-1] = n - 1 + 4e-7 - x[:-1].sum()
    lp.cut_subtours(x, Run())
    assert (lp.rows.slack(np.ones(n)) >= 0).all()


@pytest.mark.parametrize("proposed", [[], [0, 1, 2, 3], [0, 1, 2, 3, 3]])
def test_a_false_row_is_refused_whoever_proposes_it(monkeypatch, proposed):
    monkeypatch.setattr(programme, "violated_sets", lambda *_, **__: [np.array(proposed, np.int32)])
    lp = Programme(Graph.from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)]), cycle=True)
    assert lp.cut_subtours(np.ones(4), Run()) == 0


def test_parity_finds_the_blossom_on_a_triangle_with_three_teeth():
    lp = Programme(Graph.from_edges(6, [(0, 1), (0, 2), (0, 3), (1, 2), (1, 4), (2, 5)]))
    cuts = parity_cuts(lp.rows, np.array([0.5, 0.5, 1, 0.5, 1, 1]), lp.log)
    assert (cuts.matrix.toarray().tolist(), cuts.limits.tolist()) == ([[1] * 6], [4])


@pytest.mark.parametrize("cycle", [False, True])
def test_no_cut_or_bound_loses_a_solution(cycle):
    # A large perturbation towards random edges makes for many more kinds of fractional solution.
    schedule = CutSchedule(perturbation=3, first_purge=2)
    rng, cuts, fractional = np.random.default_rng(0), 0, 0
    for graph, covers, both in small_graphs():
        solutions, lp = both if cycle else covers, Programme(graph, cycle=cycle, schedule=schedule)
        for region in (rng.random(graph.n) < 0.6, np.ones(graph.n, bool)):
            region[lp.edges[0]] = True
            lp.widen(region, rng.random(graph.m) < 0.5)
            fewest = 2 * region.sum() - (solutions @ region[lp.edges].sum(axis=1)).max()
            for _ in range(20):
                relaxation = lp.solve(Run())
                assert relaxation.degree_sum - relaxation.upper_bound <= fewest
                fractional += relaxation.fractional().any()
                cuts += (added := lp.cut(relaxation, Run(), deeply=True))
                assert (lp.rows.matrix @ solutions.T <= lp.rows.limits[:, None]).all()
                if not added:
                    break
    assert cuts > 200
    assert fractional > 50


def test_parity_cuts_hold_at_any_point_and_on_top_of_each_other():
    rng, found = np.random.default_rng(0), 0
    for graph, _, solutions in small_graphs():
        lp = Programme(graph)
        rows = lp.rows
        for _ in range(4):
            x = rng.choice([0, 1 / 3, 0.5, 0.5, 0.9, 1], graph.m)
            cuts = parity_cuts(rows, x, lp.log)
            assert (cuts.matrix @ solutions.T <= cuts.limits[:, None]).all()
            rows, found = rows.followed_by(cuts), found + cuts.total
    assert found > 200


def test_wrong_duals_give_a_true_bound_under_any_fixed_edges():
    rng = np.random.default_rng(0)
    for graph, solutions, _ in small_graphs():
        lp = Programme(graph)
        lp.widen(np.ones(graph.n, bool), np.zeros(graph.m, bool))
        lp.cut(lp.solve(Run()), Run(), deeply=False)
        fixed, values = rng.permutation(graph.m)[:3], rng.random(3) < 0.6
        lp.fix(dict(zip(fixed.tolist(), values.tolist(), strict=True)))
        left = solutions[(solutions[:, fixed] == values).all(axis=1)]
        if len(left):
            assert not lp.contradiction()
            most = 2 * left.sum(axis=1).max()
            assert lp.solve(Run()).upper_bound >= most
            for _ in range(10):
                duals = rng.choice([-1, 0, 0, 1, 1, 2, 1e30, np.nan], lp.rows.total)
                duals += rng.normal(0, 1e-3, len(duals))
                assert lp.dual_bound(lp.rows, duals, int(rng.choice(DENOMINATORS)))[2] >= most


def test_a_solve_that_is_cut_into_slices_reaches_the_same_bound():
    def bound(graph, schedule=None):
        lp = Programme(graph, schedule=schedule)
        lp.widen(np.ones(graph.n, bool), np.zeros(graph.m, bool))
        slices = 1
        while (relaxation := lp.advance(Run())) is None:
            slices += 1
        return relaxation.upper_bound, slices

    (graph,) = random_graphs(1, (300, 301), seed=1)
    whole = bound(graph)
    sliced = bound(graph, CutSchedule(pivots=20))
    assert whole[0] == sliced[0]
    assert whole[1] == 1 < sliced[1]
