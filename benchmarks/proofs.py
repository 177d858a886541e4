"""What proofs of optimality cost, in CPU seconds and bytes, beside an earlier release.

python benchmarks/proofs.py [DATA] [--release PYTHON] [--sets SET ...] [--roads FILE]

PYTHON is the interpreter of an environment that holds the release. With no proof wanted, `exact`
should take at most 1.1 times as long as that does. With one, solving, writing and checking it
should take at most 10 times the plain solve, or 2 s. FILE is a road network, such as New York's.
"""

import argparse
import gzip
import json
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import numpy as np
import public
from release import solved_by

import tsp12
from tsp12.certificate.proofs import two_edges
from tsp12.generators.registry import generate
from tsp12.instance import Instance
from tsp12.runner.solving.score import run_solver
from tsp12.solvers.registry import find_solver

MOST_SLOWDOWN, MOST_FACTOR, FREE_SECONDS = 1.1, 10, 2.0

Named = tuple[str, Instance]


def families() -> Iterator[Named]:
    yield "flower-snark 404", generate("flower-snark", n=404)
    yield "generalised-petersen 406", generate("generalised-petersen", n=406)
    yield "cactus 3000", generate("cactus", n=3000)
    yield "gnp 10000, degree 3", generate("gnp", n=10_000, degree=3)
    for degree in (3, 4, 5, 6, 8):
        yield f"geometric 3000, degree {degree}", generate("geometric", n=3000, degree=degree)


SETS: dict[str, Callable[[argparse.Namespace], Iterable[Named]]] = {
    "families": lambda given: families(),
    "files": lambda given: public.files(given.data, "dimacs/*", "mtx/*", "snap/*", "nonham/*.hcp"),
    "networks": lambda given: ((m.name, each) for m, each in public.suite("networks", given.data)),
    "roads": lambda given: [(path.name, tsp12.read(path)) for path in given.roads],
}


def plain(python: str, instances: list[Instance], limit: float) -> list[tuple[float, int]]:
    """The seconds that `exact` takes with no proof, and the optimum, or 0 if time ran out."""
    runs = solved_by(python, instances, {"solver": "exact", "time_limit": limit})
    return [(run.seconds, run.cost if run.optimal else 0) for (run,) in runs]


def with_proof(instance: Instance, limit: float) -> tuple[float, float, int, int]:
    """The seconds to solve and write, those to check, the bytes when gzipped, and the bound."""
    solver = find_solver("exact")
    solver.prepare()
    start, options = time.process_time(), solver.configure({})
    result, _ = run_solver(instance, solver, options, time_limit=limit, wants_proof=True)
    text = json.dumps(result.proof.build(), separators=(",", ":"))
    written = time.process_time()
    bound = instance.n + two_edges(instance.n, instance.edges().tolist(), json.loads(text))
    checking = time.process_time() - written
    if not result.lower_bound <= bound <= result.cost:
        raise SystemExit(f"the proof shows {bound}, where exact reports {result.lower_bound}")
    return written - start, checking, len(gzip.compress(text.encode())), bound


def show(name: str, *cells: str) -> None:
    print(f"{name:28}" + "".join(f"{cell:>12}" for cell in cells), flush=True)


def measure(title: str, rows: list[Named], release: str | None, limit: float) -> None:
    instances = [instance for _, instance in rows]
    ours = plain(sys.executable, instances, limit)
    theirs = plain(release, instances, limit) if release else [(np.nan, 0)] * len(rows)
    print()
    show(title, "release", "no proof", "with proof", "checking", "factor", "kB, gzipped")
    for (name, instance), (now, cost), (then, old_cost) in zip(rows, ours, theirs, strict=True):
        solving, checking, size, bound = with_proof(instance, limit)
        if cost and old_cost and cost != old_cost:
            raise SystemExit(f"{name}: the optimum is {cost}, and the release has {old_cost}")
        total = solving + checking
        notes = ["open"] * (bound != cost) + ["OVER"] * (
            total > max(MOST_FACTOR * now, FREE_SECONDS)
        )
        seconds = (f"{each:.2f}" for each in (then, now, solving, checking))
        show(name, *seconds, f"{total / max(now, 1e-3):.1f}", f"{size / 1000:.1f}", *notes)
    if release:
        ratio = sum(now for now, _ in ours) / sum(then for then, _ in theirs)
        print(f"with no proof, {ratio:.2f} times the release's total (target: {MOST_SLOWDOWN})")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", nargs="?", type=Path, help="a folder of public graphs")
    parser.add_argument("--release", metavar="PYTHON", help="the interpreter of another tsp12")
    parser.add_argument("--sets", nargs="+", choices=SETS, default=list(SETS))
    parser.add_argument("--roads", nargs="+", type=Path, default=[], metavar="FILE")
    parser.add_argument("--limit", type=float, default=300, help="seconds for each run")
    given = parser.parse_args()
    try:
        sets = {title: list(SETS[title](given)) for title in given.sets}
    except tsp12.InputError as error:
        parser.error(str(error))
    for title, rows in sets.items():
        if rows:
            measure(title, rows, given.release, given.limit)


if __name__ == "__main__":
    main()
