"""The triangle-free cover of `amp87` and `py76`, in CPU seconds, beside an earlier release.

python benchmarks/triangles.py [DATA] [--release PYTHON] [--sets SET ...]

PYTHON is the interpreter of an environment that holds the release. With `cover=maximum`, each graph
of `hubs` should be proved within 10 s. With default options, no set should be slower than it was.
"""

import argparse
import math
import statistics
import sys
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np
import public
from release import solved_by

import tsp12
from tsp12 import Instance
from tsp12.solvers.base import Run
from tsp12.solvers.graphs.links import edge_count
from tsp12.solvers.matching.triangle_free.prover import maximum_triangle_free
from tsp12.solvers.matching.triangle_free.reductions import reduce_for_triangles
from tsp12.solvers.matching.two_matching import maximum_two_matching

MOST_SECONDS = 10
#: Small graphs whose vertices 0 and 1 are hubs, and how many copies share those.
PIECES = {
    "02 04 05 06 07 13 17 18 23 25 35 38 46 47 67 78": (14, 142, 413, 4000),
    "03 04 15 16 23 34 45 46 56": (578, 6000),
}
RANDOM_PIECES = 20
SOLVERS = ("amp87", "py76")


def on_hubs(piece: np.ndarray, copies: int, rng: np.random.Generator) -> Instance:
    """All the copies' triangles compete for the two hubs. The vertices are shuffled."""
    size = int(piece.max()) - 1
    edges = np.vstack([piece + (piece > 1) * size * copy for copy in range(copies)])
    return Instance.from_edges(n := 2 + size * copies, rng.permutation(n)[edges])


def random_pieces(rng: np.random.Generator) -> Iterator[np.ndarray]:
    """Unions of five triangles, whose copies have a gap that the reductions leave open."""
    while True:
        corners = np.array([rng.choice(9, 3, replace=False) for _ in range(5)])
        piece = corners[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
        few = reduce_for_triangles(on_hubs(piece, 12, rng).graph)
        if edge_count(maximum_triangle_free(few, Run()).links) < edge_count(
            maximum_two_matching(few)
        ):
            yield piece


def hubs(release: str | None) -> None:
    rng, rows = np.random.default_rng(0), []
    for text, sizes in PIECES.items():
        piece = np.array([[int(end) for end in edge] for edge in text.split()])
        rows += [(f"{c} copies of {len(piece)} edges", [on_hubs(piece, c, rng)]) for c in sizes]
    drawn = islice(random_pieces(rng), RANDOM_PIECES)
    rows.append((f"{RANDOM_PIECES} random pieces", [on_hubs(p, 430, rng) for p in drawn]))

    def slowest(python: str | None, instances: list[Instance]) -> str:
        call = {"solver": "amp87", "cover": "maximum", "time_limit": MOST_SECONDS}
        runs = [run for (run,) in solved_by(python, instances, call)] if python else []
        if unproved := sum(run.details["cover_gap"] > 0 for run in runs):
            return f"{unproved} unproved"
        return f"{max((run.seconds for run in runs), default=math.nan):.2f}"

    show(f"cover=maximum, {MOST_SECONDS} s", "n", "slowest", "release")
    for name, instances in rows:
        cells = (slowest(python, instances) for python in (sys.executable, release))
        show(name, str(max(each.n for each in instances)), *cells)


def million() -> Iterator[tuple[str, Instance]]:
    yield "gnp, degree 5", tsp12.generate("gnp", n=10**6, degree=5)
    yield "cactus", tsp12.generate("cactus", n=10**6)
    for degree in (4, 5):
        yield f"geometric, degree {degree}", tsp12.generate("geometric", n=10**6, degree=degree)


def by_default(title: str, rows: Iterator[tuple[str, Instance]], release: str | None) -> None:
    """The median of three runs. The two versions take turns, so that they meet the same noise."""

    def medians(python: str | None, instance: Instance) -> list[float]:
        if not python:
            return [math.nan] * len(SOLVERS)
        runs = solved_by(python, [instance] * 3, *({"solver": s} for s in SOLVERS))
        return [statistics.median(run.seconds for run in each) for each in zip(*runs, strict=True)]

    show(title, *(name for solver in SOLVERS for name in (solver, "release")))
    total = np.zeros(2 * len(SOLVERS))
    for name, instance in rows:
        seconds = np.ravel([medians(each, instance) for each in (sys.executable, release)], "F")
        show(name, *(f"{each:.3f}" for each in seconds))
        total += seconds
    show("in all", *(f"{each:.3f}" for each in total))


def show(name: str, *cells: str) -> None:
    print(f"{name:28}" + "".join(f"{cell:>12}" for cell in cells), flush=True)


def main() -> None:
    sets = {
        "hubs": lambda: hubs(given.release),
        "networks": lambda: by_default("networks", networks, given.release),
        "million": lambda: by_default("n = 1,000,000", million(), given.release),
    }
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", nargs="?", type=Path, help="a folder of public graphs")
    parser.add_argument("--release", metavar="PYTHON", help="the interpreter of another tsp12")
    parser.add_argument("--sets", nargs="+", choices=sets, default=list(sets))
    given = parser.parse_args()
    networks = ((member.name, each) for member, each in public.suite("networks", given.data))
    try:
        for name in given.sets:
            sets[name]()
            print()
    except tsp12.InputError as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
