import json
from itertools import permutations

import numpy as np
import pytest

import tsp12
from tests.solvers.approximation.test_paluch import T, digraph
from tests.solvers.test_directed import solved
from tsp12.certificate import plain, proved_bound, verify
from tsp12.errors import CheckError
from tsp12.generators.families.parts import cycles
from tsp12.graph import Digraph
from tsp12.runner.solving.certify import certify, listed
from tsp12.runner.solving.score import run_solver
from tsp12.solvers.directed.bounds import better_bound
from tsp12.solvers.directed.guesses import contracted, failed_guesses, narrowest_port
from tsp12.solvers.registry import find_solver


def certificate_of(instance, name, **options):
    solver = find_solver(name)
    run = run_solver(instance, solver, solver.configure(options), wants_proof=True)
    return json.loads(json.dumps(certify(instance, *run)))


@pytest.mark.parametrize("ties", ["fixed", "random"])
@pytest.mark.parametrize("solver", ["paluch54", "pez43", "cyclecover", "greedy", "best", "exact"])
def test_a_certificate_proves_its_bound_with_nothing_on_trust(solver, ties):
    for seed in range(80):
        instance, optimum = solved(seed)
        certificate = certificate_of(instance, solver, ties=ties)
        verdict = verify(instance.n, listed(instance), certificate, directed=True)
        assert verdict.trusted == [], seed
        assert certificate["lower_bound"] <= verdict.bound <= optimum <= verdict.cost, seed
        assert solver != "exact" or verdict.bound == verdict.cost, seed


def test_no_barrier_gives_a_bound_above_the_optimum():
    for seed in range(80):
        instance, optimum = solved(seed)
        for nodes in range(2 ** min(2 * instance.n, 7)):
            proof = {"barrier": [v for v in range(7) if nodes >> v & 1]}
            assert proved_bound(instance.n, listed(instance), proof, directed=True) <= optimum


def test_a_tour_is_costed_in_its_direction():
    triangle = tsp12.Instance.from_arcs(3, [(0, 1), (1, 2), (2, 0)])
    certificate = certificate_of(triangle, "pez43")
    certificate["tour"].reverse()
    with pytest.raises(CheckError, match="costs 6, not 3"):
        verify(3, listed(triangle), certificate, directed=True)


def test_a_graph_and_a_digraph_with_the_same_pairs_are_different_instances():
    pairs = [(0, 1), (0, 2), (1, 2)]
    certificate = certificate_of(tsp12.Instance.from_arcs(3, pairs), "pez43")
    with pytest.raises(CheckError, match="another instance"):
        verify(3, pairs, certificate)


def refuted(text):
    """The size, the arcs and the proof of a digraph on which every guess fails."""
    instance = digraph(text)
    return instance.n, listed(instance), failed_guesses(instance.digraph)


def test_no_guarded_digons_and_no_barriers_give_a_bound_above_the_optimum():
    for seed in range(150):
        (instance, optimum), rng = solved(seed), np.random.default_rng(seed)
        n, arcs = instance.n, listed(instance)
        digons = [[u, v] for u, v in arcs if u < v and [v, u] in arcs]
        for _ in range(20):
            guarded = [digon for digon in digons if rng.random() < 0.5]
            proof = {
                "guarded": guarded,
                "barrier": np.flatnonzero(rng.random(2 * n + 2 * len(guarded)) < 0.15).tolist(),
                "matching_barrier": np.flatnonzero(rng.random(n) < 0.15).tolist(),
            }
            assert proved_bound(n, arcs, proof, directed=True) <= optimum


def test_no_guesses_exclude_a_cycle_that_is_there():
    """Each guess gets the strongest witness that our solvers can find for it."""
    hamiltonian = [instance for instance, best in map(solved, range(300)) if best == instance.n]
    assert len(hamiltonian) > 30
    for instance in hamiltonian:
        port, arcs = narrowest_port(instance.digraph)
        cases = [better_bound(contracted(instance.digraph, *arc)).proof() for arc in arcs]
        with pytest.raises(CheckError, match=r"is not refuted|fewer than 3 vertices"):
            proved_bound(instance.n, listed(instance), {"port": port, "guesses": cases}, True)


def test_guesses_prove_what_the_barriers_cannot():
    n, arcs, proof = refuted(T)
    assert better_bound(Digraph.from_arcs(n, arcs)).cost == n
    assert proved_bound(n, arcs, proof, directed=True) == n + 1


def test_a_guess_in_three_vertices_is_refused():
    """It would leave a digon, both of whose arcs a tour uses."""
    proof = {"port": 0, "guesses": [{"barrier": [4, 5]}]}
    with pytest.raises(CheckError, match="fewer than 3 vertices"):
        proved_bound(3, [(0, 1), (1, 2), (2, 0)], proof, directed=True)


def test_one_unmatched_vertex_proves_nothing():
    assert proved_bound(5, cycles([5]).tolist(), {"matching_barrier": []}, directed=True) == 5


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"guesses": []}, "each arc needs one guess"),
        ({"guesses": [{}, {}]}, "each arc needs one guess"),
        ({"guesses": {"barrier": []}}, "each arc needs one guess"),
        ({"guesses": [{}]}, "from 2 to 0 is not refuted"),
        ({"guesses": [["barrier"]]}, "is not refuted"),
        ({"guesses": [{"port": 0, "guesses": []}]}, "is not refuted"),
        ({"port": 14}, "out of range"),
        ({"port": -1}, "out of range"),
        ({"port": False}, "integers"),
        ({"port": 0.0}, "integers"),
        ({"port": 6}, "a port has fewer arcs"),
        ({"barrier": [], "guarded": [[0, 1]]}, "is no digon"),
        ({"barrier": [], "guarded": [[4, 3]]}, "is no digon"),
        ({"barrier": [], "guarded": [[3, 4], [3, 4]]}, "guarded twice"),
        ({"barrier": [], "guarded": [[3, 7]]}, "out of range"),
        ({"barrier": [], "guarded": [[3, 4, 5]]}, "malformed"),
        ({"barrier": [], "guarded": None}, "malformed"),
        ({"barrier": [14], "guarded": []}, "out of range"),
        ({"matching_barrier": [7]}, "out of range"),
        ({"matching_barrier": "0"}, "integers"),
    ],
)
def test_a_forged_witness_is_refused(change, fault):
    n, arcs, proof = refuted(f"{T} 43")
    certificate = certificate_of(digraph(f"{T} 43"), "paluch54")
    assert verify(n, arcs, certificate | {"proof": proof}, directed=True).bound == n + 1
    with pytest.raises(CheckError, match=fault):
        verify(n, arcs, certificate | {"proof": proof | change}, directed=True)


def test_guesses_are_paid_for_and_cannot_be_many_in_a_sparse_digraph(monkeypatch):
    # Every guess at the centre of a star is refuted by the centre, and would take a pass.
    star = [arc for leaf in range(1, 3000) for arc in ((0, leaf), (leaf, 0))]
    with pytest.raises(CheckError, match="a port has fewer arcs"):
        proved_bound(3000, star, {"port": 1, "guesses": [{"matching_barrier": [0]}] * 2999}, True)

    cliques = [*permutations(range(10), 2), *permutations(range(10, 21), 2)]
    proof = {"port": 0, "guesses": [{"matching_barrier": []}] * 9}
    assert proved_bound(21, cliques, proof, directed=True) == 22
    monkeypatch.setattr(plain, "FREE_WORK", 0)
    monkeypatch.setattr(plain, "WORK_A_NUMBER", 8)
    with pytest.raises(CheckError, match="more work than is allowed"):
        proved_bound(21, cliques, proof, directed=True)
