"""Each rule of a proof, on its own: it is sound whatever it is given, and it has its limits."""

import json
import random
import tracemalloc
from contextlib import suppress

import networkx as nx
import pytest

from tests.certificate.forgery import (
    ROWS,
    edges_of,
    fewest_paths,
    is_hamiltonian,
    random_graph,
    random_row,
    random_step,
    solutions,
    start,
    subgraph,
)
from tsp12 import certificate
from tsp12.certificate import plain, tables
from tsp12.certificate.plain import Allowance, adjacency
from tsp12.certificate.proofs import Argument, two_edges
from tsp12.certificate.rows import Derivation
from tsp12.errors import CheckError, InputError

PETERSEN = sorted(nx.petersen_graph().edges)
RING = [(v, (v + 1) % 6) for v in range(6)]


def test_the_forger_knows_every_rule():
    assert ROWS == Derivation.RULES


@pytest.mark.parametrize("rule", Argument.RULES)
def test_no_step_that_is_accepted_counts_too_many_paths(rule):
    accepted = 0
    for seed in range(400):
        graph = random_graph(rng := random.Random(seed), rng.randint(3, 7 + (rule == "blocked")))
        argument = start(graph, cycle=False)
        try:
            argument.follow([random_step(rng, graph, False, rule)])
        except CheckError:
            continue
        accepted += 1
        assert argument.count + fewest_paths(argument.graph) <= fewest_paths(graph), seed
    assert accepted > 20


@pytest.mark.parametrize("rule", sorted(set(Argument.RULES) - {"part", "hang", "blocked"}))
def test_no_step_that_is_accepted_loses_a_hamiltonian_cycle(rule):
    accepted = 0
    for seed in range(600):
        graph = random_graph(rng := random.Random(seed), rng.randint(3, 7))
        if not is_hamiltonian(graph):
            continue
        argument = start(graph, cycle=True)
        try:
            argument.follow([random_step(rng, graph, True, rule)])
        except CheckError:
            continue
        accepted += 1
        if argument.cycle:
            assert is_hamiltonian(argument.graph), seed
        else:
            assert argument.count + fewest_paths(argument.graph) <= 0, seed
    assert accepted > 5


@pytest.mark.parametrize("cycle", [False, True])
def test_every_solution_obeys_every_row_that_is_accepted(cycle):
    used = set()
    for seed in range(120):
        graph = random_graph(rng := random.Random(seed), rng.randint(4, 6))
        derivation = Derivation(graph, cycle, Allowance(0))
        for rule in rng.choices(ROWS, k=15):
            with suppress(CheckError):
                derivation.derive(*random_row(rng, graph, len(derivation.rows), rule))
                used.add(rule)
        for solution in solutions(graph, cycle):
            for left, limit in derivation.rows:
                assert sum(left.get(e, 0) for e in solution) <= limit, seed
    assert used == set(ROWS)


def test_the_table_of_a_whole_graph_is_exact():
    for seed in range(150):
        graph = random_graph(rng := random.Random(seed), rng.randint(4, 7))
        whole = subgraph(edges_of(graph), rng)
        assert start(graph, False).follow([["replace", whole, subgraph([])]]) == fewest_paths(graph)
        if min(map(len, graph.values())) > 0:
            refuted = start(graph, True).follow([["replace", whole, whole]]) > 0
            assert refuted != is_hamiltonian(graph), seed


def test_one_path_proves_nothing_until_the_cycle_is_refuted():
    whole = [["replace", subgraph(PETERSEN), subgraph([])]]
    assert two_edges(10, PETERSEN, {"paths": whole}) == 0
    assert two_edges(10, PETERSEN, {"cycle": whole}) == 1


def nested(depth, n=6):
    steps = []
    for _ in range(depth):
        steps = [["part", list(range(n)), steps]]
    return steps


def rows(*derived):
    return [["rows", list(derived)]]


@pytest.mark.parametrize(
    ("proof", "fault"),
    [
        ({"paths": [["follow", []]]}, "no such rule"),
        ({"paths": rows(["derive", "subtour", [0]])}, "no rule for a row"),
        ({"paths": [["hubs", [0]], ["hubs"]]}, 'step 2 of its proof, "hubs": its arguments have'),
        ({"paths": [7]}, "step 1 of its proof, 7: there is no such rule"),
        ({"paths": [[]]}, r"step 1 of its proof, \[\]: there is no such rule"),
        ({"paths": 7}, "steps are not a list"),
        ({"paths": [["witness", []]]}, '"witness": its arguments have the wrong form'),
        ({"paths": [["replace", {"edges": []}, {}]]}, '"replace": its arguments have'),
        ({"paths": rows(["sum", [0, 1], [1], 1])}, '"rows": row 6: its arguments have'),
        ({"paths": [["part", list(range(6)), [["hang"]]]]}, '"part": inner step 1, "hang": its'),
        ({"paths": [["replace", subgraph([]), subgraph([(7, 2**61)])]]}, "out of range"),
        ({"paths": [["hubs", [0.0]]]}, "a list of integers"),
        ({"paths": [["hubs", [True]]]}, "a list of integers"),
        ({"paths": [["hubs", [0, 0]]]}, "repeats a vertex"),
        ({"cycle": [["hubs", []]]}, "is empty"),
        ({"paths": [["hubs", [0]], ["hubs", [0]]]}, 'step 2 of its proof, "hubs": a vertex is not'),
        ({"paths": [["shrink", [0, 2, 4]]]}, "two paths could pass"),
        ({"cycle": [["shrink", [0, 1, 2, 3]]]}, "fewer than 4 vertices"),
        ({"paths": [["hang", [0, 1, 2]]]}, "an edge leaves"),
        ({"cycle": [["hang", list(range(6))]]}, "no cycle has"),
        ({"paths": [["blocked", [0, 1, 2, 3, 4], [5, 5], []]]}, "a path may pass through"),
        ({"paths": [["blocked", [0, 1, 2, 3, 4], [5], []]]}, "lead to other vertices"),
        ({"paths": [["blocked", [0, 1, 2, 3], [4, 5], []]]}, "too small"),
        ({"paths": [["part", [0, 1], []]]}, "an edge leaves"),
        ({"cycle": nested(1)}, "a cycle has no parts"),
        ({"paths": nested(101)}, "nested more than 100 deep"),
        ({"cycle": [["replace", subgraph(RING[:2]), subgraph([])]]}, "lacks a way through"),
        ({"paths": [["replace", subgraph(RING[:1]), subgraph([(0, 3)])]]}, "misplaced"),
        ({"paths": [["replace", subgraph([(0, 3)]), subgraph([])]]}, "has a 2-edge"),
        ({"cycle": rows(["subtour", list(range(6))])}, "row 12: a subtour holds every vertex"),
        ({"paths": rows(["sum", [0], [-1], 1])}, "out of range"),
        ({"paths": rows(["sum", [-1], [1], 1])}, "out of range"),
        ({"paths": rows(["sum", [6], [1], 1])}, "out of range"),
        ({"paths": rows(["sum", [0], [1], 0])}, "out of range"),
        ({"paths": rows(["sum", [0], [2**99], 1])}, "too large"),
        ({"paths": rows(["branch", 0, [0, [[], [], 1]]])}, "leaves a case open"),
        ({"paths": rows(["branch", 0, [[[], [], 1]] * 2])}, "after its last leaf"),
        ({"cycle": rows(["clause", [], [0, 1]])}, "no contradiction"),
        ({"cycle": rows(["clause", [1, -1], [0]])}, "repeated"),
    ],
)
def test_a_wrong_step_is_refused_for_its_own_reason(proof, fault):
    with pytest.raises(CheckError, match=fault):
        two_edges(6, RING, proof)


def test_a_short_proof_cannot_ask_for_much_work():
    """Each sum names one long row many times."""
    n = 20_000
    edges = [(0, v) for v in range(1, n)]
    with pytest.raises(CheckError, match="more work than is allowed"):
        two_edges(n, edges, {"paths": rows(["sum", [0] * 50_000, [1] * 50_000, 1])})


CLIQUE = list(nx.complete_graph(40).edges)
#: Each edge of a matching that is joined to the others doubles their table.
MATCHING = [(2 * k, 2 * k + 1) for k in range(20)]
GREEDY = {
    "rows": rows(["sum", list(range(40)), [1] * 40, 1], *[["sum", [40], [1], 1]] * 100),
    "subtours": rows(*[["subtour", list(range(40))]] * 100),
    "tree": rows(["branch", 0, list(range(len(CLIQUE)))]),
    "table": [["replace", subgraph(MATCHING), subgraph([])]],
}


@pytest.mark.parametrize("kind", GREEDY)
def test_a_short_proof_cannot_ask_for_much_memory(kind, monkeypatch):
    monkeypatch.setattr(plain, "FREE_ROOM", 1000)
    with pytest.raises(CheckError, match=r"step 1 .*more memory than is allowed"):
        two_edges(40, CLIQUE, {"paths": GREEDY[kind]})


def test_a_step_gives_back_the_memory_of_its_rows_and_trees():
    allowance = Allowance(0)
    derived = [["subtour", [0, 1, 2]], ["branch", 0, [0, 1, *[[[], [], 1]] * 3]]]
    Argument(adjacency(6, RING), True, allowance).follow(rows(*derived))
    numbers = 3 + 1 + 2 + 3
    assert allowance.room == plain.FREE_ROOM + plain.ROOM_A_NUMBER * numbers


def test_nested_parts_keep_one_copy_of_the_graph():
    def peak(depth):
        tracemalloc.start()
        two_edges(40, CLIQUE, {"paths": nested(depth, 40)})
        return tracemalloc.get_traced_memory()[1], tracemalloc.stop()

    assert peak(50)[0] < 4 * peak(1)[0]


def test_nothing_is_joined_to_an_empty_table(monkeypatch):
    """No cycle can pass a lone edge, and each further join would walk a longer border."""
    joins = []
    joined = tables.Subgraph._joined
    monkeypatch.setattr(tables.Subgraph, "_joined", lambda *a: joins.append(1) or joined(*a))
    lone = [(10 + 2 * k, 11 + 2 * k) for k in range(50)]
    with pytest.raises(CheckError, match="lacks a way through"):
        two_edges(6, RING, {"cycle": [["replace", subgraph([]), subgraph(lone)]]})
    assert len(joins) == len(lone)


def test_a_wide_subgraph_is_refused(monkeypatch):
    monkeypatch.setattr(tables, "MOST_PATTERNS", 1000)
    edges = edges_of(adjacency(12, nx.complete_graph(12).edges))
    with pytest.raises(CheckError, match="over 1,000 patterns"):
        two_edges(12, edges, {"paths": [["replace", subgraph(edges), subgraph([])]]})


def test_a_deep_tree_needs_no_recursion(monkeypatch):
    monkeypatch.setattr(plain, "FREE_WORK", 0)
    tree = [0] * 5000 + [[[], [], 1]] * 5001
    assert two_edges(6, RING, {"paths": rows(["branch", 0, tree])}) == 0


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        (b"[" * 100_000, "nested too deeply"),
        (b'{"cost": ' + b"9" * 5000 + b"}", "not usable JSON"),
        (json.dumps({"format": " " * 200_000}).encode(), "above the limit of 153,000 bytes"),
        (b'{"tour": [1, 2', "line 1: this is not JSON"),
    ],
    ids=["deep", "long number", "large", "cut short"],
)
def test_an_unusable_file_is_refused(content, fault, monkeypatch):
    monkeypatch.setattr(certificate, "FREE_BYTES", 150_000)
    with pytest.raises(InputError, match=fault):
        certificate.loads(content, 3)
