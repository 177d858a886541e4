"""True proofs, once changed or moved to a graph with a cheaper tour, never prove too much."""

import json
import random
from contextlib import suppress
from functools import cache
from itertools import chain, combinations, islice, product

import networkx as nx
import pytest

from tests.certificate.forgery import edges_of, random_graph, random_step, start, subgraph
from tests.solvers.exact.test_bracket import mixed
from tests.solvers.small_graphs import from_networkx
from tsp12.certificate import verify
from tsp12.certificate.proofs import Argument, two_edges
from tsp12.certificate.rows import Derivation
from tsp12.errors import CheckError
from tsp12.graph import Graph
from tsp12.instance import Instance
from tsp12.runner.solving.certify import certify_bound
from tsp12.solvers.base import Run
from tsp12.solvers.exact.cycles.refutation import refute_by_sat
from tsp12.solvers.exact.solver import EXACT
from tsp12.solvers.exact.subsets import optimum_by_subsets

RULES = (*Argument.RULES, *Derivation.RULES)


def by_exact():
    for graph in mixed(30):
        solution = EXACT.function(Instance(graph), EXACT.configure({}), Run(wants_proof=True))
        yield graph, solution.proof()


def by_sat():
    for network in (nx.petersen_graph(), nx.complete_bipartite_graph(3, 4), nx.grid_2d_graph(3, 3)):
        graph = from_networkx(network)
        yield graph, {"cycle": next(filter(None, refute_by_sat(graph, Run())))}


def written_out():
    # A triangle with a leaf at each corner has at most (6 + 3) / 2 edges in its paths.
    net = Graph.from_edges(6, [(0, 1), (0, 2), (0, 3), (1, 2), (1, 4), (2, 5)])
    rows = [["edges", [2, 4, 5], [1, 1, 1]], ["sum", [0, 1, 2, 6], [1, 1, 1, 1], 2]]
    yield net, {"paths": [["rows", rows]]}
    # No path passes through all of K(2, 3) from one side to the other.
    blocked = Graph.from_edges(7, [*product([0, 1], [2, 3, 4]), (0, 5), (2, 6)])
    step = ["blocked", [0, 1, 2, 3, 4], [5, 6], [["hubs", [0, 1]]]]
    gadget = [*combinations(range(4), 2), (0, 5), (1, 6), (3, 4)]
    yield blocked, {"paths": [step, ["replace", subgraph(gadget), subgraph([])]]}


def by_chance():
    """A random step, and then the table of what is left. Solvers keep these for larger graphs."""
    for seed in range(200):
        graph = random_graph(rng := random.Random(seed), rng.randint(7, 9))
        step = random_step(rng, graph, False, rng.choice(["shrink", "replace"]))
        with suppress(CheckError):
            (argument := start(graph, False)).follow([step])
            last = ["replace", subgraph(edges_of(argument.graph)), subgraph([])]
            yield Graph.from_edges(len(graph), edges_of(graph)), {"paths": [step, last]}


@cache
def true_proofs():
    """Those that prove an optimum above n, so that one edge more can make them false."""
    found = chain(by_sat(), by_exact(), written_out(), by_chance())
    return [
        (graph, json.dumps(proof))
        for graph, proof in found
        if 0
        < two_edges(graph.n, graph.edges().tolist(), proof)
        == optimum_by_subsets(graph) - graph.n
    ]


def cheaper_neighbours(graph, rng):
    """Graphs with one edge added, or moved, that have a cheaper tour."""
    edges, best = [tuple(edge) for edge in graph.edges().tolist()], optimum_by_subsets(graph)
    absent = sorted(set(combinations(range(graph.n), 2)) - set(edges))
    for edge in rng.sample(absent, min(len(absent), 12)):
        # A moved edge often leaves the numbers of the others as they were.
        for kept in (edges, edges[:-1], rng.sample(edges, max(0, len(edges) - 1))):
            if optimum_by_subsets(other := Graph.from_edges(graph.n, [*kept, edge])) < best:
                yield other


def parts(value):
    """Each list and object in some JSON."""
    if isinstance(value, list | dict):
        yield value
        for part in value.values() if isinstance(value, dict) else value:
            yield from parts(part)


def change(step, rng):
    """Alter, drop, repeat or exchange one item, at any depth."""
    target = rng.choice([part for part in parts(step) if part and isinstance(part, list)])
    i, j, way = rng.randrange(len(target)), rng.randrange(len(target)), rng.randrange(5)
    if way < 2 and type(target[i]) is int:
        target[i] = rng.choice([target[i] + 1, target[i] - 1, -target[i], 2 * target[i], 0])
    elif way < 3:
        del target[i]
    elif way == 3:
        target.insert(j, json.loads(json.dumps(target[i])))
    else:
        target[i], target[j] = target[j], target[i]


def checker_for(graph):
    """Gives the bound that the checker accepts from a proof, or None if it refuses."""
    certificate = certify_bound(Instance(graph), range(graph.n)) | {"lower_bound": graph.n}
    edges = graph.edges().tolist()

    def accepted(proof):
        try:
            return verify(graph.n, edges, certificate | {"proof": proof}).bound
        except CheckError as refusal:
            # The tour must not be what gives a false bound away.
            assert "above the tour's cost" not in str(refusal)  # noqa: PT017
            return None

    return accepted


@pytest.mark.parametrize("rule", RULES)
def test_a_changed_step_proves_no_more_than_is_true(rule):
    rng, refused = random.Random(rule), 0
    having = [each for each in true_proofs() if f'["{rule}",' in each[1]]
    assert having
    for graph, text in having[:4]:
        for target in (graph, *islice(cheaper_neighbours(graph, rng), 2)):
            accepted, best = checker_for(target), optimum_by_subsets(target)
            for _ in range(25):
                proof = json.loads(text)
                steps = [part for part in parts(proof) if type(part) is list and part[:1] == [rule]]
                change(rng.choice(steps), rng)
                bound = accepted(proof)
                assert bound is None or bound <= best, proof
                refused += bound is None
    assert refused


def test_a_proof_moved_to_a_graph_with_a_cheaper_tour_proves_less():
    rng, moved = random.Random(0), 0
    for graph, text in true_proofs():
        for other in islice(cheaper_neighbours(graph, rng), 4):
            assert (checker_for(other)(json.loads(text)) or 0) <= optimum_by_subsets(other), text
            moved += 1
    assert moved > 300
