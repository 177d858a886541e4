"""What each part of `exact` is worth: the optima proved without it, and the CPU seconds in all.

python benchmarks/ablation.py [DATA] [--sets SET ...] [--parts OPTION ...] [--limit S]

Each instance is renumbered at random. One that is left open counts as the limit. A set is run only
without the parts that are meant for it.
"""

import argparse
import threading
from collections.abc import Callable, Iterable, Iterator
from itertools import product
from pathlib import Path

import numpy as np
import public
from fhcp import cpu_limit
from pieced import KINDS, partly_directed, pieced
from public import Data

from tsp12.arrays import ints
from tsp12.errors import InputError
from tsp12.generators.registry import generate
from tsp12.instance import Instance
from tsp12.runner.solving.score import run_solver
from tsp12.solvers.exact.solver import EXACT

FOR_A_CYCLE = ["reductions", "splitting", "gadget_walk", "cycle_lp", "toughness"]
FOR_PATHS = ["quick_bounds", "region", "parity_cuts", "centring", "windows"]
FOR_BOTH = ["local_search", "protrusions"]
FOR_DIGRAPHS = ["underlying", "apex"]
PARTS = FOR_BOTH + FOR_A_CYCLE + FOR_PATHS + FOR_DIGRAPHS
#: The last kind has a set of its own.
HARD_KINDS = list(KINDS)[:-1]


def hard_parts(data: Data) -> Iterator[Instance]:
    for kind in HARD_KINDS:
        yield Instance(pieced(kind, KINDS[kind][1][:3][-1], seed=7))


def digraphs(_: Data) -> Iterator[Instance]:
    for kind, one_way, seed in product(HARD_KINDS, (0.05, 0.2), (7, 8)):
        if (graph := pieced(kind, KINDS[kind][1][0], seed)).n < 100:
            yield Instance(partly_directed(graph, one_way, seed))


def sparse(_: Data) -> Iterator[Instance]:
    for degree, seed in product((4, 5, 6), (7, 8)):
        yield generate("geometric", seed, n=3000, degree=degree)


def suite(name: str, pattern: str = "*") -> Callable[[Data], Iterable[Instance]]:
    return lambda data: (instance for _, instance in public.suite(name, data, pattern))


SETS: dict[str, tuple[Callable[[Data], Iterable[Instance]], list[str]]] = {
    "fhcp": (suite("fhcp", "15-1001/16"), FOR_A_CYCLE[:4]),
    "networks": (suite("networks"), FOR_BOTH + FOR_PATHS),
    "geometric": (sparse, FOR_BOTH + FOR_PATHS),
    "parts": (hard_parts, FOR_BOTH + FOR_A_CYCLE + FOR_PATHS),
    "digraphs": (digraphs, FOR_BOTH + FOR_DIGRAPHS),
    # For the parts that gain little above.
    "joined": (suite("fhcp", "655,687,831,959"), ["splitting"]),
    "net": (lambda _: [Instance(pieced("net-on-hubs", 10, seed=7))], ["cycle_lp"]),
}


def seconds(instance: Instance, part: str, limit: float) -> float:
    """The CPU seconds to prove the optimum without `part`, or infinity."""
    options, interrupt = EXACT.configure({part: False} if part else {}), threading.Event()
    with cpu_limit(limit, interrupt.set):
        result, _ = run_solver(instance, EXACT, options, interrupt=interrupt)
    return result.cpu_seconds if result.optimal else np.inf


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", nargs="?", type=Path, help="a folder of public graphs")
    parser.add_argument("--sets", nargs="+", choices=SETS, default=list(SETS))
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--limit", type=float, default=5, help="CPU seconds for each run")
    given, rng = parser.parse_args(), np.random.default_rng
    try:
        sets = {title: list(SETS[title][0](given.data)) for title in given.sets}
    except InputError as error:
        parser.error(str(error))
    EXACT.prepare()
    for title, instances in sets.items():
        instances = [each.reordered(ints(rng(7).permutation(each.n))) for each in instances]
        print(f"\n{title}, of {len(instances)}")
        for part in ["", *(part for part in SETS[title][1] if part in given.parts)]:
            times = np.array([seconds(instance, part, given.limit) for instance in instances])
            proved, total = (times <= given.limit).sum(), times.clip(max=given.limit).sum()
            print(f"  without {part or 'nothing':16}{proved:4} in {total:5.1f} s", flush=True)


if __name__ == "__main__":
    main()
