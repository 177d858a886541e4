"""Running solvers over a stream of graphs on all cores, keeping the worst case of each size."""

import sys
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from tsp12.errors import CheckError, InputError
from tsp12.files import place
from tsp12.formats import graph6, plantri
from tsp12.formats.parsing.source import Source
from tsp12.instance import Instance
from tsp12.pool import process_pool
from tsp12.result import Result
from tsp12.runner.choice import Configured, configure_solvers
from tsp12.runner.solving.evidence import Evidence, Outcome
from tsp12.runner.solving.score import run_solver
from tsp12.solvers.exact.optimum import proven_optimum
from tsp12.solvers.registry import is_built_in

_LINES_IN_A_JOB = 250
_LONGEST_LINE = 1 << 26

#: A line of the stream, after its number.
Line = tuple[int, bytes]


class Witness(NamedTuple):
    cost: int
    optimum: int
    graph: str
    seed: int

    @property
    def ratio(self) -> Fraction:
        return Fraction(self.cost, self.optimum)


@dataclass
class Tally:
    """Of one solver on the graphs of one size."""

    runs: int = 0
    optimal: int = 0
    repaired: int = 0
    #: Runs in which the stars built the tour.
    stars: int = 0
    #: Skipped, or cut short by the time limit. They take no part in `worst`.
    unfinished: int = 0
    #: The first of the worst in the stream's order, so it does not depend on the cores.
    worst: Witness | None = None

    def add(self, later: "Tally") -> None:
        self.runs += later.runs
        self.optimal += later.optimal
        self.repaired += later.repaired
        self.stars += later.stars
        self.unfinished += later.unfinished
        if later.worst and (self.worst is None or later.worst.ratio > self.worst.ratio):
            self.worst = later.worst


@dataclass
class Findings:
    graphs: int = 0
    too_small: int = 0
    #: By solver and n.
    tallies: dict[tuple[str, int], Tally] = field(default_factory=dict)

    def add(self, later: "Findings") -> None:
        self.graphs += later.graphs
        self.too_small += later.too_small
        for key, tally in later.tallies.items():
            self.tallies.setdefault(key, Tally()).add(tally)


@dataclass(frozen=True)
class Sweep:
    where: str
    solvers: Sequence[str]
    settings: Mapping[str, str]
    seeds: range
    time_limit: float | None = None
    directed: bool = False
    configfile: Path | None = None

    def run(self, stream: Iterable[bytes], cores: int) -> Iterator[Findings]:
        """The findings of each stretch of the stream, in order. May raise CheckError."""
        lines = ((number, line.strip()) for number, line in enumerate(stream, 1) if line.strip())
        pending: deque[Future[Findings]] = deque()
        with process_pool(cores, "spawn") as pool:
            # The first graph goes alone, so that one process does any compiling.
            yield pool.submit(self.examine, list(islice(lines, 1))).result()
            while job := list(islice(lines, _LINES_IN_A_JOB)):
                pending.append(pool.submit(self.examine, job))
                if len(pending) > 2 * cores:
                    yield pending.popleft().result()
            yield from (future.result() for future in pending)

    def examine(self, lines: list[Line]) -> Findings:
        solvers = configure_solvers(self.solvers, self.settings, self.configfile)
        found = Findings(len(lines))
        for number, line in lines:
            if (instance := instance_on(self.where, number, line)) is None:
                found.too_small += 1
                continue
            if instance.directed != self.directed:
                raise InputError(f"{instance.name}: sweep graphs and digraphs apart")
            optimum = proven_optimum(instance)
            for configured in solvers:
                tally = found.tallies.setdefault((configured.name, instance.n), Tally())
                for seed in self.seeds:
                    result = self._solve(instance, configured, seed)
                    evidence = Evidence(instance.name, instance.n, [Outcome.of(result)], optimum)
                    for fault in evidence.faults():
                        raise CheckError(f"{fault} (seed {seed})")
                    tally.add(_tally(result, optimum, code_of(line), seed))
        return found

    def _solve(self, instance: Instance, configured: Configured, seed: int) -> Result:
        name, solver, options = configured
        try:
            return run_solver(
                instance,
                solver,
                options,
                seed=seed,
                time_limit=self.time_limit,
                built_in=is_built_in(solver),
            )[0]
        except (InputError, CheckError):
            raise
        except (Exception, SystemExit) as error:
            raise CheckError(f"{instance.name}: {name} failed: {error!r} (seed {seed})") from None


def instance_on(where: str, number: int, line: bytes) -> Instance | None:
    """None for a graph that is too small to have a tour."""
    try:
        graph = graph6.decode(line)
    except InputError as error:
        raise InputError(f"{where}, line {number}: {error}") from None
    return Instance(graph, f"{where}, line {number} ({code_of(line)})") if graph.n >= 3 else None


def code_of(line: bytes) -> str:
    return graph6.HEADER.sub(b"", line.strip(), count=1).decode(errors="replace")


def starts_directed(stream: Iterator[bytes]) -> tuple[bool, Iterator[bytes]]:
    """Whether the first graph is a digraph, and the whole stream again."""
    read = []
    for line in stream:
        read.append(line)
        if line.strip():
            break
    return code_of(b"".join(read)).startswith("&"), chain(read, stream)


def graph_lines(path: str) -> Iterator[bytes]:
    """Standard input is read as it comes, since a generator's output need not fit in memory.

    planar_code and multicode are read whole, and each graph becomes a graph6 line.
    """
    if path == "-":
        data = sys.stdin.buffer.readline(_LONGEST_LINE)
        if not plantri.kind_of(data):
            return chain([data], iter(lambda: sys.stdin.buffer.readline(_LONGEST_LINE), b""))
        data += sys.stdin.buffer.read()
    else:
        source = Source.open(path)
        if not plantri.kind_of(data := source.data):
            return iter(source.as_text().data.splitlines())
    planar = plantri.kind_of(data) == "planar_code"
    return map(graph6.encode, plantri.graphs(data, planar, place(path)))


def _tally(result: Result, optimum: int, code: str, seed: int) -> Tally:
    if result.status != "ok" or result.cost is None:
        return Tally(runs=1, unfinished=1)
    witness = Witness(result.cost, optimum, code, seed)
    stars = bool(result.details.get("stars"))
    return Tally(
        runs=1, optimal=result.cost == optimum, repaired=result.repaired, stars=stars, worst=witness
    )
