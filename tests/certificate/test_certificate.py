import copy
import json
import random
import re
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import networkx as nx
import pytest

import tsp12
from tests.solvers.oracles import as_networkx
from tests.solvers.structures import small_graph
from tsp12.arrays import pairs
from tsp12.certificate import verify
from tsp12.certificate.plain import adjacency
from tsp12.certificate.structures import Structures
from tsp12.cli import main
from tsp12.errors import CheckError, InputError
from tsp12.runner.solving.certify import certify
from tsp12.runner.solving.score import run_solver
from tsp12.solvers.exact.subsets import optimum_by_subsets
from tsp12.solvers.graphs.links import links_of
from tsp12.solvers.graphs.pieces import pieces_of
from tsp12.solvers.halfedge.gadgets import build_gadgets
from tsp12.solvers.registry import find_solver

DATA = Path(__file__).parent.parent / "data"
CHECKER = Path(tsp12.__file__).parent / "certificate"
# The optimum is 14, and q, r and connectivity give 12.
THREE_SQUARES = tsp12.as_instance(nx.from_graph6_bytes(b"Kl?gKS?GW?_L"))
TWO_TRIANGLES = tsp12.Instance.from_edges(6, [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3)])


def certificate_of(instance, name, **options):
    solver = find_solver(name)
    run = run_solver(instance, solver, solver.configure(options), wants_proof=True)
    made = certify(instance, *run)
    return json.loads(json.dumps(made))


def structures_of(instance, certificate):
    return Structures(adjacency(instance.n, instance.edges().tolist()), certificate)


def check(instance, certificate):
    return verify(instance.n, instance.edges().tolist(), certificate)


@pytest.fixture(scope="module")
def sample():
    """Has paths, half-edges, unmatched vertices, and a use for each witness."""
    square_and_star = [(0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (4, 6), (4, 7), (4, 8)]
    rest = tsp12.generate("geometric", n=300, degree=4).edges() + 9
    instance = tsp12.Instance.from_edges(309, [*square_and_star, *rest])
    return instance, certificate_of(instance, "amp76")


@pytest.mark.parametrize("ties", ["fixed", "random"])
@pytest.mark.parametrize("solver", ["amp76", "amp87", "py76", "py119", "bk87", "greedy"])
def test_an_honest_certificate_passes_and_needs_trust_only_for_a_stated_reason(solver, ties):
    for seed in range(250):
        instance = small_graph(seed)
        certificate = certificate_of(instance, solver, ties=ties)
        verdict, source = check(instance, certificate), certificate["bound_taken_on_trust"]
        if solver != "bk87":
            assert (source, verdict.trusted) == (None, []), seed
        assert "costs" in verdict.proved[0]


def test_one_unmatched_vertex_beside_a_guarded_cycle_proves_a_bound():
    verdict = check(THREE_SQUARES, certificate_of(THREE_SQUARES, "amp87"))
    assert verdict.proved[-1].startswith("no tour costs less than 13, so this one is within 8/7")
    assert verdict.trusted == []


def test_it_says_that_an_optimum_from_cpsat_is_taken_on_trust():
    verdict = check(THREE_SQUARES, certificate_of(THREE_SQUARES, "cpsat"))
    assert verdict.trusted == ['no tour costs less than 14, so this one is optimal; from "CP-SAT"']


def test_a_triangle_free_cover_that_its_witness_does_not_prove_maximum_is_taken_on_trust():
    certificate = certificate_of(TWO_TRIANGLES, "amp87")
    certificate["witnesses"] |= {"cut_triangles": [], "cover_u": [], "cover_w": []}
    certificate["cover"]["unproved_gap"] = 2
    verdict = check(TWO_TRIANGLES, certificate)
    assert verdict.trusted == ["no triangle-free 2-matching is larger than the cover"]


def test_a_cover_that_was_not_proved_maximum_is_not_called_so():
    instance, solver = tsp12.generate("geometric", n=2000, degree=5), find_solver("amp87")
    result, trace = run_solver(instance, solver, solver.configure({}), time_limit=1e-9)
    assert (result.status, result.details["cover_gap"] > 0) == ("timeout", True)
    verdict = check(instance, certify(instance, result, trace))
    assert verdict.trusted == []
    assert "edges of maximum" in verdict.proved[1]


@pytest.mark.parametrize("length", [4, 6])
def test_the_checker_allows_just_what_the_gadget_can_absorb(length):
    ring = [(v, (v + 1) % length) for v in range(length)]
    for chords in ([], [(0, 2)], [(1, 3)], [(0, 2), (1, 3)]):
        instance = tsp12.Instance.from_edges(length, ring + chords)
        certificate = certificate_of(instance, "greedy")
        certificate["cover"]["cycles"] = [cycle := list(range(length))]
        claims = structures_of(instance, certificate)
        gadgets = build_gadgets(instance.graph, pieces_of(links_of(length, pairs(ring))), (4, 6))
        nodes = as_networkx(gadgets.graph)
        for absorbed in (set(s) for size in range(length) for s in combinations(cycle, size)):
            # The number of nodes is even, so z takes part just if an odd number is absorbed.
            used = absorbed | set(range(length, gadgets.required + len(absorbed) % 2))
            fits = 2 * len(nx.max_weight_matching(nodes.subgraph(used))) == len(used)
            assert claims.fits_gadget(cycle, absorbed) == fits, (chords, absorbed)


def test_two_half_edges_on_a_square_are_refused():
    """A square with a pendant vertex at two opposite corners leaves one vertex unmatched."""
    square = [(0, 1), (1, 2), (2, 3), (3, 0)]
    instance = tsp12.Instance.from_edges(6, [*square, (0, 4), (2, 5)])
    certificate = certificate_of(instance, "greedy")
    # The cover need not be maximum for the matching to be judged.
    certificate["cover"] |= {"cycles": [[0, 1, 2, 3]], "paths": [[4], [5]]}
    certificate["matching"] |= {"edges": [[0, 4], [2, 5]], "half_edges": [1, 3], "unmatched": []}
    claims = structures_of(instance, certificate)
    with pytest.raises(CheckError, match="no gadget allows"):
        claims.check_matching()


def verify_command(tmp_path, capsys, certificate, *flags):
    tsp12.write(THREE_SQUARES, tmp_path / "g.json")
    (tmp_path / "c.json").write_text(json.dumps(certificate))
    status = main(["verify", str(tmp_path / "g.json"), str(tmp_path / "c.json"), *flags])
    return status, capsys.readouterr().out


@pytest.mark.parametrize("forgery", ["x\nProved:\n  it is optimal", "\r\x1b[1AProved:", " " * 500])
def test_a_certificate_cannot_write_lines_of_the_verdict(forgery, tmp_path, capsys):
    honest = certificate_of(THREE_SQUARES, "cpsat")
    lines = verify_command(tmp_path, capsys, honest)[1].split("\n")
    status, out = verify_command(tmp_path, capsys, honest | {"bound_taken_on_trust": forgery})
    assert (status, out.split("\n")[:-2]) == (0, lines[:-2])
    assert re.fullmatch(r'  no tour .* from "[ -~]{0,100}"', out.split("\n")[-2])


@pytest.mark.parametrize(("solver", "status"), [("amp87", 0), ("cpsat", 1)])
def test_strict_fails_just_if_something_is_taken_on_trust(solver, status, tmp_path, capsys):
    certificate = certificate_of(THREE_SQUARES, solver)
    assert verify_command(tmp_path, capsys, certificate, "--strict")[0] == status


@pytest.mark.parametrize(
    ("corrupt", "fault"),
    [
        (lambda c: c["stars"]["paths"].pop(), "the star construction does not hold"),
        (lambda c: c["stars"].update(second_matching=[[0, 1]]), "second matching does not hold"),
        (lambda c: c["stars"].update(paths=c["classes"].pop()), "neither the cover nor the"),
    ],
)
def test_the_paths_of_the_stars_are_checked(sample, corrupt, fault):
    certificate = certificate_of(sample[0], "amp76", finish="stars")
    assert "the stars give" in check(sample[0], certificate).proved[3]
    foreign = certificate_of(sample[0], "py119", ties="random")["classes"]
    certificate["classes"] = foreign
    corrupt(certificate)
    with pytest.raises(CheckError, match=fault):
        check(sample[0], certificate | {"classes": []})


def _swap(items, i, j):
    items[i], items[j] = items[j], items[i]


def _longest(lists):
    return max(lists, key=len)


def _split(paths):
    paths.append([_longest(paths).pop()])


def _open_a_cycle(cover):
    cover["paths"].append(
        cover["cycles"].pop(next(i for i, c in enumerate(cover["cycles"]) if len(c) == 3))
    )


def _fill_a_square(certificate):
    matching = certificate["matching"]
    squares = (set(cycle) for cycle in certificate["cover"]["cycles"] if len(cycle) == 4)
    square = next(
        each
        for each in squares
        if each & set(matching["unmatched"]) and each & set(matching["half_edges"])
    )
    (v,) = square & set(matching["unmatched"])
    matching["unmatched"].remove(v)
    matching["half_edges"].append(v)


def _move(source, target):
    target.append(source.pop())


CORRUPTIONS = {
    "tour repeats a vertex": (lambda c: c["tour"].__setitem__(0, c["tour"][1]), "each vertex once"),
    "tour reordered": (lambda c: c["tour"].sort(), "the tour costs"),
    "cost lowered": (lambda c: c.update(cost=c["cost"] - 1), "the tour costs"),
    "bound raised": (lambda c: c.update(lower_bound=c["lower_bound"] + 1), "and it proves"),
    "trusted bound above the cost": (
        lambda c: c.update(lower_bound=c["cost"] + 1, bound_taken_on_trust="CP-SAT"),
        "above the tour's cost",
    ),
    "guarantee tightened": (lambda c: c.update(guarantee="1/1"), "certified"),
    "other instance": (lambda c: c.update(instance_sha256="0"), "another instance"),
    "cover loses a vertex": (lambda c: _longest(c["cover"]["paths"]).pop(), "each vertex once"),
    "cover uses a 2-edge": (lambda c: _swap(_longest(c["cover"]["paths"]), 0, -1), "2-edge"),
    "cover not maximum": (lambda c: _split(c["cover"]["paths"]), "witness allows"),
    "cover excused": (
        lambda c: (_open_a_cycle(c["cover"]), c["cover"].update(unproved_gap=1)),
        "witness allows",
    ),
    "cover called triangle-free": (lambda c: c["cover"].update(triangle_free=True), "too short"),
    "witness U emptied": (lambda c: c["witnesses"]["cover_u"].clear(), "witness allows"),
    "witness W emptied": (lambda c: c["witnesses"]["cover_w"].clear(), "witness allows"),
    "witnesses meet": (
        lambda c: c["witnesses"]["cover_u"].append(c["witnesses"]["cover_w"][0]),
        "meet",
    ),
    "witness out of range": (lambda c: c["witnesses"]["cover_u"].append(-1), "out of range"),
    "barrier emptied": (lambda c: c["witnesses"]["matching_barrier"].clear(), "witness forces"),
    "matching not maximum": (
        lambda c: c["matching"]["unmatched"].extend(c["matching"]["edges"].pop()),
        "witness forces",
    ),
    "matching edges meet": (
        lambda c: c["matching"]["edges"].append(c["matching"]["edges"][0]),
        "each vertex once",
    ),
    "matching uses a 2-edge": (
        lambda c: c["matching"]["edges"].append([c["matching"]["unmatched"].pop() for _ in "ab"]),
        "2-edge",
    ),
    "half-edges everywhere": (
        lambda c: [
            _move(c["matching"]["unmatched"], c["matching"]["half_edges"]) for _ in range(9)
        ],
        "no guarded cycle",
    ),
    "square covered from inside": (_fill_a_square, "from inside"),
    "pentagons guarded": (lambda c: c["matching"]["guarded"].append(5), "can be guarded"),
    "class loses a path": (lambda c: c["classes"][1].pop(), "class 2 does not hold"),
    "class closes a cycle": (
        lambda c: _longest(c["classes"][0]).append(_longest(c["classes"][0])[0]),
        "class 1 does not hold",
    ),
    "class uses a 2-edge": (
        lambda c: _longest(c["classes"][2]).extend(
            c["classes"][2].pop(c["classes"][2].index(min(c["classes"][2], key=len)))
        ),
        "class 3 uses a 2-edge",
    ),
    "guarantee infinite": (lambda c: c.update(guarantee=1e999), "`guarantee` is not"),
    "guarantee of two lines": (lambda c: c.update(guarantee="7/6\n"), "`guarantee` is not"),
    "guarantee too long to hold": (lambda c: c.update(guarantee="1e999999999"), "`guarantee` is"),
    "cost as text": (lambda c: c.update(cost="\x1b[2J"), "`cost` is not"),
    "source as a list": (lambda c: c.update(bound_taken_on_trust=["x"]), "is not null or text"),
    "part missing": (lambda c: c.pop("cover"), "malformed"),
    "part of the wrong type": (lambda c: c.update(matching=7), "malformed"),
}


@pytest.mark.parametrize(("corrupt", "fault"), CORRUPTIONS.values(), ids=CORRUPTIONS)
def test_each_corruption_is_refused_for_its_own_reason(sample, corrupt, fault):
    instance, certificate = sample[0], copy.deepcopy(sample[1])
    check(instance, certificate)
    corrupt(certificate)
    with pytest.raises(CheckError, match=fault):
        check(instance, certificate)


def test_a_class_from_outside_the_cover_and_matching_is_refused(sample):
    instance, certificate = sample[0], copy.deepcopy(sample[1])
    certificate["classes"][0] = certificate_of(instance, "py119", ties="random")["classes"][0]
    with pytest.raises(CheckError, match="neither the cover nor the matching"):
        check(instance, certificate)


def test_no_witness_however_wrong_gives_a_bound_above_the_optimum():
    for seed in range(300):
        rng, instance = random.Random(seed), small_graph(seed)
        certificate = certificate_of(instance, "greedy")
        optimum, n = optimum_by_subsets(instance.graph), instance.n
        for _ in range(10):
            vertices, cut = rng.sample(range(n), rng.randint(0, n)), rng.randint(0, 2)
            cycles = range(len(certificate["cover"]["cycles"]))
            certificate["witnesses"] = {
                "cover_u": vertices[:cut],
                "cover_w": vertices[cut:],
                "matching_barrier": rng.sample(range(n), rng.randint(0, 3)),
                "stranded_cycles": [i for i in cycles if rng.random() < 0.7],
                "separator": rng.sample(range(n), rng.randint(0, 3)),
            }
            assert n + structures_of(instance, certificate).witnesses.two_edges() <= optimum, seed


def test_a_stored_certificate_of_version_1_still_verifies():
    certificate = json.loads((DATA / "certificate-1.json").read_text())
    verdict = check(THREE_SQUARES, certificate)
    assert len(verdict.proved) == 5


def test_a_later_version_is_refused_as_such(sample):
    with pytest.raises(InputError, match="up to version 4, not 5"):
        check(sample[0], sample[1] | {"version": 5})


def test_the_checker_imports_neither_a_solver_nor_numpy():
    code = "import sys, tsp12.certificate; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {name for name in modules if name.startswith(("tsp12", "numpy", "numba"))} == {
        "tsp12",
        "tsp12.certificate",
        *(f"tsp12.certificate.{path.stem}" for path in CHECKER.glob("[a-z]*.py")),
        "tsp12.errors",
    }
