"""`pez43` and `paluch54` on random digraphs, beside `amp76` on a random graph of the same size.

python benchmarks/directed.py [N]

The targets, at N = 1,000,000 and 3 arcs a vertex, are that `pez43` takes at most twice the CPU time
of `amp76`, and `paluch54` at most three times that of `pez43`.
"""

import statistics
import sys

import tsp12

SEEDS = range(3)
ARCS_A_VERTEX = 3
#: The share of the arcs whose reverse is an arc too.
TWO_WAY = (0, 0.1, 0.5, 1)


def median_seconds(solvers: list[str], family: str, **parameters: float) -> list[float]:
    """The solvers take turns on each instance."""
    instances = (tsp12.generate(family, seed, **parameters) for seed in SEEDS)
    seconds = [[tsp12.solve(each, solver).cpu_seconds for solver in solvers] for each in instances]
    return [statistics.median(column) for column in zip(*seconds, strict=True)]


def main(n: int = 10**6) -> None:
    print(f"n = {n:,}, m = {ARCS_A_VERTEX * n:,}. Median CPU seconds of {len(SEEDS)} instances.")
    (peer,) = median_seconds(["amp76"], "gnp", n=n, degree=2 * ARCS_A_VERTEX)
    print(f"`amp76` takes {peer:.2f}.\n")
    print("| Share of arcs in digons | `pez43` | Times `amp76` | `paluch54` | Times `pez43` |")
    print("|--:|--:|--:|--:|--:|")
    for share in TWO_WAY:
        pez, paluch = median_seconds(
            ["pez43", "paluch54"], "directed-gnp", n=n, degree=ARCS_A_VERTEX, two_way=share
        )
        cells = (f"{value:.2f}" for value in (pez, pez / peer, paluch, paluch / pez))
        print(f"| {share} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
