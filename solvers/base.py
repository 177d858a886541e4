"""What a solver is: a function from an instance to a `Solution`, and a description of it."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from importlib import import_module
from threading import Event
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar

import numpy as np
from pydantic import Field

from tsp12 import clock
from tsp12.arrays import Ints
from tsp12.instance import Instance
from tsp12.settings import Settings
from tsp12.solvers.graphs.signals import uninterrupted

if TYPE_CHECKING:
    from tsp12.solvers.graphs.trace import Trace


T = TypeVar("T")

#: While native code works on another thread, the deadline is looked at this often.
_POLL_SECONDS = 0.05


class Options(Settings):
    """The options that every solver takes. A solver with more subclasses this."""

    ties: Literal["fixed", "random"] = Field(
        "fixed", description="break ties by vertex number, or at random by the seed"
    )

    @property
    def keeps_guarantee(self) -> bool:
        """False for an ablation, which claims no ratio."""
        return True


class Skip(Exception):
    """Raised by a solver that does not take this instance. The message says why."""


@dataclass
class Run:
    """What a solver gets beside the instance.

    Attributes:
        seed: The seed of this run, from which `rng` is made.
        deadline: When to stop, on tsp12's clock. Ask `remaining` or `expired` about it.
        threads: How many threads the solver may use.
        stages: The seconds that `stage` has counted so far, by name.
        wants_bound: False when a baseline's lower bound is computed elsewhere.
        wants_proof: Whether a built-in solver should keep what `Solution.proof` needs.
        interrupt: Once this is set, as Ctrl-C does in `tsp12 solve`, the deadline has passed.
        listener: Is told the cost and the bound that `report` gets.
    """

    seed: int = 0
    deadline: float = math.inf
    threads: int = 1
    stages: dict[str, float] = field(default_factory=dict)
    wants_bound: bool = True
    wants_proof: bool = False
    interrupt: Event = field(default_factory=Event, repr=False, compare=False)
    listener: Callable[[int | None, int | None], None] | None = None

    @cached_property
    def rng(self) -> np.random.Generator:
        """A generator of random numbers, seeded with `seed`."""
        return np.random.default_rng(self.seed)

    def remaining(self) -> float:
        """The seconds until the deadline: 0 once it has passed, and infinite if there is none."""
        return 0.0 if self.interrupt.is_set() else max(0.0, self.deadline - clock.now())

    def expired(self) -> bool:
        """Whether the deadline has passed."""
        return clock.now() >= self.deadline or self.interrupt.is_set()

    def report(self, cost: int | None = None, bound: int | None = None) -> None:
        """Tell of progress, which `tsp12 solve` shows on a terminal. The best so far is shown.

        Args:
            cost: The cost of a tour that the solver has found.
            bound: A lower bound on the optimum.
        """
        if self.listener:
            self.listener(cost, bound)

    def wait_for(self, work: Future[T]) -> T:
        """Another thread's result, or TimeoutError at the deadline, which does not stop it."""
        # Ctrl-C inside `wait` could leave a lock held that the other thread needs.
        while not uninterrupted(wait, [work], min(self.remaining(), _POLL_SECONDS)).done:
            if self.expired():
                raise TimeoutError
        return work.result()

    def part(self, seconds: float = math.inf) -> "Run":
        """A run for a subproblem. It ends within `seconds`, with its own stages and no listener."""
        deadline = min(self.deadline, clock.now() + seconds)
        return replace(self, deadline=deadline, stages={}, listener=None)

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Add the time spent inside to the stage `name`. Stages do not nest.

        Args:
            name: In `runs.csv`, the stage's column is `seconds_<name>`.
        """
        start = clock.now()
        try:
            yield
        finally:
            self.stages[name] = self.stages.get(name, 0.0) + clock.now() - start


def on_time(steps: Iterable[int], run: Run) -> Iterator[int]:
    """The steps of a long loop, which the deadline ends with a TimeoutError."""
    for step in steps:
        if run.expired():
            raise TimeoutError
        yield step


@dataclass(frozen=True)
class Solution:
    """What a solver returns. tsp12 checks the tour and works out its cost.

    Attributes:
        tour: Each of the vertices 0..n-1 once. None only if time ran out before any was found.
        lower_bound: A lower bound on the optimum, which tsp12 raises to n. In an experiment, the
            bound of a solver that is not built in counts as a claim.
        timed_out: Whether the deadline cut the algorithm short.
        message: Anything to say about the run.
        cost_before_repair: If the solver repaired its tour, the cost that it started from.
        details: Numbers or short text that describe the run. Each gets a column in `runs.csv`.
        trace: The intermediate structures of a built-in solver, for certificates and drawings.
        proof: If `Run.wants_proof`, a built-in solver's function that gives the proof of
            `lower_bound` as JSON. It is called off the clock, perhaps after the deadline.
    """

    tour: Ints | None
    lower_bound: int = 0
    timed_out: bool = False
    message: str = ""
    cost_before_repair: int | None = None
    details: Mapping[str, int | float | str] = field(default_factory=dict)
    trace: "Trace | None" = None
    proof: Callable[[], Any] | None = None


O = TypeVar("O", bound=Options)  # noqa: E741


@dataclass(frozen=True)
class Solver(Generic[O]):
    """A solver's function, with what tsp12 needs to know about it.

    Attributes:
        name: What `tsp12 solve` calls it.
        summary: One line on what it does.
        function: Takes the instance, the options and a `Run`, and returns a `Solution`.
        options: `Options`, or a subclass with a field for each option of its own.
        guarantee: The ratio that a run keeps if it ends by itself; 1 for an exact solver.
        loads: Slow modules that the function imports only when it needs them. An experiment
            imports them before the clock starts.
        takes_digraphs: Whether the function may be given a directed instance. If not, such a run
            is skipped.
        directed_guarantee: The ratio that it keeps on directed instances.
    """

    name: str
    summary: str
    function: Callable[[Instance, O, Run], Solution]
    options: type[O]
    guarantee: Fraction | None = None
    loads: tuple[str, ...] = ()
    takes_digraphs: bool = False
    directed_guarantee: Fraction | None = None

    def with_digraphs(
        self, function: Callable[[Instance, O, Run], Solution], guarantee: Fraction | None
    ) -> "Solver[O]":
        """The same solver, which hands each directed instance to `function`."""

        def either(instance: Instance, options: O, run: Run) -> Solution:
            return (function if instance.directed else self.function)(instance, options, run)

        return replace(self, function=either, takes_digraphs=True, directed_guarantee=guarantee)

    def check_takes(self, instance: Instance) -> None:
        """Raise `Skip` for a directed instance, unless the solver says that it takes them."""
        if instance.directed and not self.takes_digraphs:
            raise Skip(f"{self.name} takes only undirected instances")

    def configure(self, options: Mapping[str, Any]) -> O:
        """Check the values of options.

        Args:
            options: Values by name, which may be text.

        Returns:
            The options as `function` takes them, with the defaults filled in.

        Raises:
            InputError: An option is unknown or missing, or has an unusable value.
        """
        return self.options.parse(options, f"solver {self.name}")

    def guarantee_with(self, options: O, directed: bool = False) -> Fraction | None:
        """The guarantee on this kind of instance, unless these options give it up."""
        guarantee = self.directed_guarantee if directed else self.guarantee
        return guarantee if options.keeps_guarantee else None

    def prepare(self) -> None:
        """Import and compile now, for a caller that limits a run by the wall clock."""
        from tsp12.solvers.graphs.jit import compile_kernels

        names = list(self.loads)
        for name in names:
            with suppress(ModuleNotFoundError):  # The function says so, or skips, if it needs it.
                module = import_module(name)
                # One of ours lists the modules that it defers in turn.
                names += getattr(module, "LOADS", ()) if name.startswith("tsp12.") else ()
        compile_kernels()
