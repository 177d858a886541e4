"""Writing the certificate of a run. The witnesses are found here, off the solver's clock."""

from dataclasses import replace
from functools import partial

from numpy.typing import ArrayLike

from tsp12.arrays import NONE, Ints, ints
from tsp12.certificate import FORMAT, VERSION, digest, proved_bound
from tsp12.certificate.plain import Edges, Json, adjacency
from tsp12.certificate.structures import Structures
from tsp12.graph import Graph
from tsp12.instance import Instance
from tsp12.result import Result
from tsp12.runner.solving.score import run_solver
from tsp12.solvers.directed.bounds import better_bound
from tsp12.solvers.graphs.connectivity import components, cut_vertex
from tsp12.solvers.graphs.links import links_of
from tsp12.solvers.graphs.pieces import pieces_of
from tsp12.solvers.graphs.trace import Trace
from tsp12.solvers.halfedge.gadgets import (
    GUARDED,
    build_gadgets,
    half_edge_matching,
    matching_barrier,
)
from tsp12.solvers.matching.assignment import crowded_cycles
from tsp12.solvers.matching.triangle_free.prover import cut_witness
from tsp12.solvers.matching.two_matching import maximum_two_matching, plain_witness
from tsp12.solvers.registry import find_solver
from tsp12.tour import checked_tour, tour_cost


def certify(instance: Instance, result: Result, trace: Trace | None) -> Json:
    """A run's certificate. It has the solver's proof only if the witnesses fall short."""
    assert result.tour is not None
    edges, claimed = listed(instance), result.lower_bound or instance.n
    certificate: Json = _heading(instance, edges, result.tour) | {
        "solver": result.solver,
        "lower_bound": claimed,
        "guarantee": result.guarantee,
        "certified": result.certified,
    }
    if instance.directed:
        certificate["proof"] = _quick_proof(instance)
        bound = proved_bound(instance.n, edges, certificate["proof"], directed=True)
    else:
        certificate |= _structures(instance.graph, trace)
        witnesses = Structures(adjacency(instance.n, edges), certificate).witnesses
        cover, bound = certificate["cover"], instance.n + witnesses.two_edges()
        cover["unproved_gap"] = len(cover["paths"]) - witnesses.cover_paths.total()
    source = None
    if bound < claimed and result.proof:
        proof = _renumbered(result.proof.build(), result.proof.order)
        source = proof.pop("on_trust", None)
        if (better := proved_bound(instance.n, edges, proof, instance.directed)) > bound:
            certificate["proof"], bound = proof, better
    if bound < claimed:
        certificate["bound_taken_on_trust"] = source or (
            f"the solver {result.solver}, which leaves no witness"
        )
    return certificate


def certify_bound(
    instance: Instance, tour: ArrayLike, proof: Json | None = None, order: list[int] | None = None
) -> Json:
    """Just a tour and the bound that is proved: by `proof`, or else by the quick witnesses."""
    edges = listed(instance)
    certificate = _heading(instance, edges, tour)
    for candidate in (partial(_renumbered, proof, order), partial(_quick_proof, instance)):
        if certificate["lower_bound"] < certificate["cost"] and (made := candidate()):
            bound = proved_bound(instance.n, edges, made, instance.directed)
            if bound > certificate["lower_bound"]:
                certificate |= {"proof": made, "lower_bound": bound}
    return certificate


def certify_tour(instance: Instance, tour: Ints, time_limit: float | None) -> Json:
    """A certificate for anyone's tour, with the bound of `best` unless a quick one is enough."""
    certificate = certify_bound(instance, tour)
    if certificate["lower_bound"] < certificate["cost"]:
        best = find_solver("best")
        result, _ = run_solver(
            instance, best, best.configure({}), time_limit=time_limit, wants_proof=True
        )
        if result.proof and (result.lower_bound or 0) > certificate["lower_bound"]:
            return certify_bound(instance, tour, result.proof.build())
    return certificate


def listed(instance: Instance) -> list[list[int]]:
    """The arcs or edges, as the checker takes them."""
    pairs: list[list[int]] = (instance.arcs() if instance.directed else instance.edges()).tolist()
    return pairs


def _heading(instance: Instance, edges: Edges, tour: ArrayLike) -> Json:
    """A certificate that proves the cost of its tour, and no more."""
    order = checked_tour(instance.n, tour)
    return {
        "format": FORMAT,
        "version": VERSION,
        "instance": instance.name,
        "instance_sha256": digest(instance.n, edges, instance.directed),
        "directed": instance.directed,
        "solver": None,
        "cost": tour_cost(instance.graph, order),
        "lower_bound": instance.n,
        "guarantee": None,
        "certified": False,
        "bound_taken_on_trust": None,
        "tour": order.tolist(),
        "cover": None,
        "proof": None,
    }


def _renumbered(proof: Json | None, order: list[int] | None) -> Json:
    return proof | {"order": order} if proof and order else dict(proof or {})


def _quick_proof(instance: Instance) -> Json:
    if instance.directed:
        return better_bound(instance.digraph).proof()
    parts = _structures(instance.graph, None)
    sets = parts["witnesses"] | {"cycles": parts["cover"]["cycles"], "guarded": list(GUARDED[4])}
    # The count is of 2-edges, so it serves for a cycle as it does for paths.
    return {"paths": [["witness", sets]], "cycle": [["witness", sets]]}


def _structures(graph: Graph, trace: Trace | None) -> Json:
    """A solver that has no cover or matching of its own is lent them, to witness its bound."""
    if trace is None or trace.sum:
        trace = Trace(pieces_of(maximum_two_matching(graph)))
    if trace.mate is None:
        mate = half_edge_matching(graph, trace.cover, GUARDED[4]).mate
        trace = replace(trace, mate=mate, guarded=GUARDED[4])
    cycles, paths = trace.cover.cycles_and_paths()
    cover: Json = {"cycles": cycles, "paths": paths}
    return {
        "cover": cover | {"triangle_free": trace.triangle_free, "maximum": trace.maximum},
        "matching": _matching(trace),
        "classes": [paths.lists() for paths in trace.classes],
        "stars": _stars(trace),
        "witnesses": _witnesses(graph, trace),
    }


def _matching(trace: Trace) -> Json | None:
    if trace.mate is None or trace.guarded is None:
        return None
    mates = list(enumerate(trace.mate.tolist()))
    return {
        "guarded": list(trace.guarded),
        "edges": _edges(trace.mate),
        "half_edges": [v for v, w in mates if v == w],
        "unmatched": [v for v, w in mates if w == NONE],
    }


def _stars(trace: Trace) -> Json | None:
    if trace.star_paths is None:
        return None
    second = None if trace.second_mate is None else _edges(trace.second_mate)
    return {"paths": trace.star_paths.lists(), "second_matching": second}


def _edges(mate: Ints) -> list[list[int]]:
    return [[v, w] for v, w in enumerate(mate.tolist()) if v < w]


def _witnesses(graph: Graph, trace: Trace) -> Json:
    cover, nothing = trace.cover, ints([])
    of_cover = (cut_witness if trace.triangle_free else plain_witness)(
        graph, links_of(graph.n, cover.edges())
    )
    gadgets = None if trace.guarded is None else build_gadgets(graph, cover, trace.guarded)
    cut = NONE if components(graph).any() else cut_vertex(graph)
    cycle_number = cover.closed.cumsum() - 1
    found = {
        "matching_barrier": matching_barrier(gadgets) if gadgets else nothing,
        "stranded_cycles": cycle_number[cover.piece_of[crowded_cycles(graph, cover)]],
        "separator": nothing if cut == NONE else ints([cut]),
    }
    return of_cover | {name: witness.tolist() for name, witness in found.items()}
