"""The certificate checker: plain Python, integers only, and none of the solvers' code.

It believes nothing in a certificate, and never searches. docs/certificates.md gives the format, and
docs/optimality.md the rules of `proofs`.
"""

import json
import re
from dataclasses import dataclass
from fractions import Fraction
from hashlib import sha256
from itertools import pairwise

from tsp12.certificate.directed import split_edges, two_arcs
from tsp12.certificate.plain import Edges, Json, adjacency, need, quoted
from tsp12.certificate.proofs import two_edges
from tsp12.certificate.structures import Structures
from tsp12.errors import CheckError, InputError

FORMAT, VERSION = "tsp12-certificate", 4
#: The size that any certificate may have, and what each vertex of its instance adds.
FREE_BYTES, BYTES_A_VERTEX = 256 << 20, 1000

_RATIO = re.compile(r"[1-9][0-9]{0,39}/[1-9][0-9]{0,39}")


@dataclass
class Verdict:
    cost: int
    #: The lower bound that is proved, which may differ from the one that is claimed.
    bound: int
    proved: list[str]
    trusted: list[str]


class Tours:
    """Checks and costs the tours of one instance."""

    def __init__(self, n: int, edges: Edges, directed: bool = False) -> None:
        self.n, self.cheap = n, {(u, v) for u, v in edges}
        if not directed:
            self.cheap.update((v, u) for u, v in edges)

    def cost(self, tour: list[int]) -> int:
        need(_is_order(tour, self.n), "the tour does not hold each vertex once")
        return 2 * self.n - sum(step in self.cheap for step in pairwise([*tour, tour[0]]))


def digest(n: int, edges: Edges, directed: bool = False) -> str:
    """Names an instance by its sorted arcs, or its sorted 1-edges (u, v) with u < v."""
    first = f"{n} directed\n" if directed else f"{n}\n"
    return sha256("".join([first, *(f"{u} {v}\n" for u, v in edges)]).encode()).hexdigest()


def loads(content: bytes, n: int = 0) -> Json:
    """Read the certificate of an instance with n vertices."""
    if len(content) > (most := FREE_BYTES + BYTES_A_VERTEX * n):
        raise InputError(f"the certificate is above the limit of {most:,} bytes")
    try:
        certificate: Json = json.loads(content)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: this is not JSON ({error.msg})") from None
    except RecursionError:
        raise InputError("this JSON is nested too deeply to be a certificate") from None
    except ValueError as error:
        raise InputError(f"this is not usable JSON ({quoted(str(error))})") from None
    return certificate


def verify(n: int, edges: Edges, certificate: Json, directed: bool = False) -> Verdict:
    """What `certificate` proves of this instance. Raises CheckError if any part of it is wrong."""
    if not isinstance(certificate, dict) or certificate.get("format") != FORMAT:
        raise InputError("this is not a tsp12 certificate")
    if (version := certificate.get("version")) not in range(1, VERSION + 1):
        raise InputError(
            f"this tsp12 reads certificates up to version {VERSION}, not {quoted(version)}"
        )
    try:
        is_ours = certificate["instance_sha256"] == digest(n, edges, directed)
        need(is_ours, "it is for another instance")
        return _verdict(n, edges, _current(certificate), directed)
    except (LookupError, TypeError, ValueError, AttributeError, RecursionError) as error:
        raise CheckError(
            f"it is malformed ({type(error).__name__}: {quoted(str(error))})"
        ) from None


def proved_bound(n: int, edges: Edges, proof: Json, directed: bool = False) -> int:
    """The least cost of a tour, by `proof`."""
    if "order" in proof:
        need(_is_order(proof["order"], n), "the proof's order does not hold each vertex once")
        name = {v: i for i, v in enumerate(proof["order"])}
        edges = [(name[u], name[v]) for u, v in edges]
    graph = (3 * n, split_edges(n, edges)) if directed else (n, edges)
    # No tour costs more when directions are ignored.
    underlying = two_edges(n, edges, proof.get("underlying", {}))
    no_path = directed and "apex" in proof and _excludes_path(n, edges, proof["apex"])
    by_split = two_edges(*graph, proof)
    return n + max(two_arcs(n, edges, proof, directed), by_split, underlying, 2 * no_path)


def _excludes_path(n: int, arcs: Edges, proof: Json) -> bool:
    """A Hamiltonian path would close through one more vertex, which has every arc."""
    closed = [*arcs, *((v, n) for v in range(n)), *((n, v) for v in range(n))]
    return two_edges(3 * n + 3, split_edges(n + 1, closed), proof) > 0


def consequence(cost: int, bound: int, guarantee: str | None = None) -> str:
    if cost == bound:
        return f"no tour costs less than {bound}, so this one is optimal"
    ratio = guarantee if _within(cost, guarantee, bound) else Fraction(cost, bound)
    return f"no tour costs less than {bound}, so this one is within {ratio} of the optimum"


def _current(certificate: Json) -> Json:
    """Version 2 had no proof. Version 1 also had no stars, and called every cover maximum."""
    if certificate["version"] == 1:
        cover = certificate["cover"] | {"maximum": True}
        certificate = certificate | {"stars": None, "cover": cover}
    return certificate | {"proof": None} if certificate["version"] < 3 else certificate


def _verdict(n: int, edges: Edges, certificate: Json, directed: bool) -> Verdict:
    _check_types(certificate)
    cost = Tours(n, edges, directed).cost(certificate["tour"])
    need(cost == certificate["cost"], f"the tour costs {cost}, not {certificate['cost']}")
    bound, proved, trusted = n, [f"the tour visits each vertex once and costs {cost}"], []
    if certificate["cover"] is not None:
        need(not directed, "a cover is no part of a digraph's certificate")
        structures = Structures(adjacency(n, edges), certificate)
        structures.check(cost)
        bound += structures.witnesses.two_edges()
        proved, trusted = proved + structures.proved, structures.trusted
    if certificate["proof"] is not None:
        bound = max(bound, proved_bound(n, edges, certificate["proof"], directed))

    claimed, guarantee = certificate["lower_bound"], certificate["guarantee"]
    source = certificate["bound_taken_on_trust"]
    need(max(claimed, bound) <= cost, "the lower bound is above the tour's cost")
    need(claimed <= bound or bool(source), f"the lower bound is {claimed}, and it proves {bound}")
    follows = certificate["certified"] == _within(cost, guarantee, claimed)
    need(follows, "`certified` does not follow from the numbers")
    proved.append(consequence(cost, bound, guarantee))
    if claimed > bound:
        trusted.append(f"{consequence(cost, claimed, guarantee)}; from {quoted(source)}")
    return Verdict(cost, bound, proved, trusted)


def _check_types(certificate: Json) -> None:
    """So that nothing of these is printed, or computed with, that is not what it should be."""
    for key in ("cost", "lower_bound"):
        need(type(certificate[key]) is int, f"`{key}` is not an integer")
    need(type(certificate["certified"]) is bool, "`certified` is not true or false")
    ratio, source = certificate["guarantee"], certificate["bound_taken_on_trust"]
    is_ratio = isinstance(ratio, str) and bool(_RATIO.fullmatch(ratio))
    need(ratio is None or is_ratio, '`guarantee` is not null or a ratio such as "7/6"')
    need(isinstance(source, str | None), "`bound_taken_on_trust` is not null or text")
    need(isinstance(certificate["proof"], dict | None), "`proof` is not null or an object")


def _is_order(vertices: list[int], n: int) -> bool:
    are_numbers = len(vertices) == n and all(type(v) is int for v in vertices)
    return are_numbers and sorted(vertices) == list(range(n))


def _within(cost: int, guarantee: str | None, bound: int) -> bool:
    """Not `result.within`: a checker that shared it would share its faults."""
    return guarantee is not None and cost <= Fraction(guarantee) * bound
