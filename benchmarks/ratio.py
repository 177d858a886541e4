"""How much slower `exact` is at worst than the quicker of `sat` and `cpsat`, in CPU seconds.

python benchmarks/ratio.py [NAME ...] [--sizes N ...] [--seeds K] [--limit S] [--directed]

It runs every family, and the kinds of pieced.py as graphs and as digraphs. A line is printed for
each run of `exact` that takes over 0.1 s. The other two get as long as `exact` took. With
--directed it runs only the digraphs.
"""

import argparse
import math
from collections.abc import Iterator
from itertools import product

from exact import cell, show, solve
from pieced import KINDS, partly_directed, pieced

from tsp12.generators.families.named import GRAPHS
from tsp12.generators.families.ring import FOUND
from tsp12.generators.registry import FAMILIES, find_family, generate
from tsp12.instance import Instance

#: A quicker run of `exact` than this has no ratio.
NOTICEABLE = 0.1
#: `hunt` is a search among graphs, and no family of them.
NAMES = [name for name in [*FAMILIES, *KINDS] if name != "hunt"]
PEERS = ("sat", "cpsat")
#: A family that has one of these parameters is run with each of its values.
VARIED = {
    "degree": (3, 5, 8),
    "against": tuple(FOUND),
    "name": tuple(GRAPHS),
    "two_way": (0, 0.5, 0.9),
}
#: The share of one-way edges, in the digraphs that are made from the two smallest of each kind.
ONE_WAY = (0.05, 0.2)


def family(name: str, sizes: list[int], seed: int) -> Iterator[tuple[str, Instance]]:
    fields = find_family(name).parameters.model_fields
    varied = {key: values for key, values in (VARIED | {"n": sizes}).items() if key in fields}
    for values in product(*varied.values()):
        instance = generate(name, seed, **dict(zip(varied, values, strict=True)))
        yield instance.name, instance


def kind(name: str, seed: int) -> Iterator[tuple[str, Instance]]:
    for count in KINDS[name][1]:
        yield f"{name}(count={count}, seed={seed})", Instance(pieced(name, count, seed))
    for count, one_way in product(KINDS[name][1][:2], ONE_WAY):
        digraph = partly_directed(pieced(name, count, seed), one_way, seed)
        yield f"{name}(count={count}, one_way={one_way}, seed={seed})", Instance(digraph)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", default=NAMES, help="families or kinds")
    parser.add_argument("--sizes", nargs="+", type=int, default=[30, 100, 300, 1000])
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--limit", type=float, default=10, help="seconds for each run of exact")
    parser.add_argument("--directed", action="store_true", help="leave out the graphs")
    given = parser.parse_args()
    if unknown := set(given.names) - set(NAMES):
        parser.error(f"no such family or kind: {', '.join(sorted(unknown))}")
    graphs = (
        graph
        for name in given.names
        for seed in range(given.seeds)
        for graph in (kind(name, seed) if name in KINDS else family(name, given.sizes, seed))
        if graph[1].directed or not given.directed
    )
    show(f"{'':56}", ["exact", *PEERS, "ratio"])
    worst, unproved, runs = (0.0, "none"), 0, 0
    for name, instance in graphs:
        ours, runs = solve(instance, "exact", given.limit), runs + 1
        if ours.optimal and ours.cpu_seconds <= NOTICEABLE:
            continue
        theirs = [solve(instance, peer, ours.seconds) for peer in PEERS]
        results = [ours, *theirs]
        if max(each.lower_bound for each in results) > min(each.cost for each in results):
            raise SystemExit(f"{name}: one solver's bound is above another's cost")
        quicker = min((each.cpu_seconds for each in theirs if each.optimal), default=None)
        ratio = quicker and (ours.cpu_seconds / quicker if ours.optimal else math.inf)
        show(f"{name:56}", [*map(cell, results), f"{ratio:.1f}" if ratio else ""])
        worst, unproved = max(worst, (ratio or 0.0, name)), unproved + (not ours.optimal)
    print(f"{runs} graphs, of which exact left {unproved} open")
    print(f"worst ratio: {worst[0]:.1f}, on {worst[1]}" if worst[0] else "no peer was quicker")


if __name__ == "__main__":
    main()
