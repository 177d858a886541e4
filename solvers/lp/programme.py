"""The subtour linear programme for a cover by paths, with cuts added as they are needed.

Each edge has a variable from 0 to 1, and each vertex has degree at most 2. A vertex of degree d
holds 2 - d ends of paths. The programme counts only the ends in a set of vertices, its *region*, so
it maximises the sum of the degrees there, and needs only the edges that touch the region.
"""

import math
from collections.abc import Callable, Iterator
from operator import mul
from typing import NamedTuple

import numpy as np

from tsp12.arrays import Flags, Floats, Ints, Longs, inverse
from tsp12.errors import CheckError
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.lower_bound import Reason
from tsp12.solvers.lp.centre import batches_near, centred
from tsp12.solvers.lp.highs import Simplex
from tsp12.solvers.lp.parity import NOISE, parity_cuts
from tsp12.solvers.lp.proof_log import Duals, ProofLog
from tsp12.solvers.lp.rows import Rows, degree_rows, subtour_rows
from tsp12.solvers.lp.schedule import CutSchedule
from tsp12.solvers.lp.subtours import TOLERANCE, violated_sets

#: Duals are rounded to fractions with the last of these. A proof takes the first that will do.
DENOMINATORS = 2, 120, 720_720, 2**30
#: A round of cuts costs about as much as centring so many coefficients.
ROUND_WORK = 1000


class Relaxation(NamedTuple):
    #: An optimal value for each edge, in floating point.
    """An optimum of the programme."""

    x: Floats
    #: The rows at the time, and the dual of each.
    rows: Rows
    duals: Floats
    #: For each edge, its coefficient in the objective less the duals of its rows.
    reduced_costs: Floats
    #: The objective at x.
    value: float
    #: No integer solution has a larger objective. This is proved in integer arithmetic.
    upper_bound: int
    #: Twice the vertices of the region: the objective of a solution with no end there.
    degree_sum: int

    @property
    def ends(self) -> float:
        """The ends that x leaves in the region."""
        return self.degree_sum - self.value

    @property
    def fewest_paths(self) -> int:
        return (self.degree_sum - self.upper_bound + 1) // 2

    def fractional(self) -> Flags:
        return np.minimum(self.x, 1 - self.x) > NOISE


class Programme:
    """Maximise the objective, with degree at most 2 at each vertex and no subtour.

    With `cycle`, a Hamiltonian cycle is a solution too.
    """

    def __init__(
        self,
        graph: Graph,
        log: ProofLog | None = None,
        *,
        cycle: bool = False,
        schedule: CutSchedule | None = None,
    ) -> None:
        self.n, self.edges, self.cycle = graph.n, graph.edges(), cycle
        self.schedule = schedule or CutSchedule()
        self.log = log or ProofLog(graph, cycle=cycle, keep=False)
        self.region = np.zeros(graph.n, np.bool_)
        #: Rows span all the edges, so they stay true and strong when the region grows.
        self.rows = self._degrees = degree_rows(self.edges, self.log)
        self.objective, self._perturbation = np.zeros(graph.m, np.int64), np.zeros(graph.m)
        self._noise = np.random.default_rng(0).random(graph.m) / 5
        self._lowest, self._highest = np.zeros(graph.m, np.bool_), np.ones(graph.m, np.bool_)
        #: How much the recent optima, and their middles, used each edge.
        self.spread = np.zeros(graph.m)
        #: What cutting has cost so far, in coefficients that were centred.
        self.work = 0
        #: The edge for each column of the simplex method.
        self._columns = np.empty(0, np.int64)
        self._simplex, self._purge_at = Simplex(self.schedule.pivots), self.schedule.first_purge
        self._simplex.add_rows(self.rows.matrix[:, self._columns], self.rows.limits)

    def widen(self, vertices: Flags, preferred: Flags) -> None:
        """Add `vertices` to the region, and count the ends there."""
        self.region = self.region | vertices
        self.set_objective(self.region[self.edges].sum(axis=1), preferred)

    def set_objective(self, objective: Longs, preferred: Flags) -> None:
        """Raise the objective to this, and perturb it in favour of the `preferred` edges.

        With no perturbation, an optimum is full of subtours that it does not need.
        """
        new = np.flatnonzero((objective > 0) & (self.objective == 0))
        self.objective, self._columns = objective, np.concatenate([self._columns, new])
        self._perturbation = (preferred + self._noise) * self.schedule.perturbation / self.n
        self._simplex.add_columns(self.rows.matrix[:, new])
        self._simplex.set_objective(
            (self.objective + self._perturbation)[self._columns], have_ties=False
        )

    def along(self, order: Ints) -> Flags:
        """The edges between vertices that are next to each other in `order`."""
        place = inverse(order)[self.edges]
        return np.asarray(np.abs(place[:, 0] - place[:, 1]) == 1)

    def remove_perturbation(self) -> None:
        self._perturbation[:] = 0
        self._simplex.set_objective(self.objective[self._columns], have_ties=True)

    def fix(self, choices: dict[int, bool]) -> None:
        """Take or leave out these edges, which touch the region, and free all the others."""
        self._lowest[:], self._highest[:] = False, True
        self._lowest[list(choices)] = self._highest[list(choices)] = list(choices.values())
        self._simplex.set_bounds(self._lowest[self._columns], self._highest[self._columns])

    def contradiction(self) -> Duals | None:
        """Duals that show the fixed edges to break a row, if they do.

        No coefficient is negative, so if they do not, they are a solution.
        """
        (broken,) = np.nonzero(self.rows.matrix @ self._lowest.astype(np.int64) > self.rows.limits)
        dual = np.array([self.objective.sum() + 1])
        return Duals(self.rows.numbers[broken[:1]], dual, 1) if len(broken) else None

    def solve(self, run: Run) -> Relaxation:
        """Raises TimeoutError at the deadline."""
        while (relaxation := self.advance(run)) is None:
            pass
        return relaxation

    def advance(self, run: Run) -> Relaxation | None:
        """One slice of the work of `solve`."""
        if (solution := self._simplex.advance(run)) is None:
            return None
        x = np.zeros(len(self.edges))
        x[self._columns] = solution[0].clip(0, 1)
        duals = solution[1]
        _, reduced_costs, upper_bound = self.dual_bound(self.rows, duals, DENOMINATORS[-1])
        value, degree_sum = float(self.objective @ x), 2 * int(self.region.sum())
        return Relaxation(
            x, self.rows, duals, reduced_costs / DENOMINATORS[-1], value, upper_bound, degree_sum
        )

    def dual_bound(self, rows: Rows, duals: Floats, denominator: int) -> tuple[Duals, Longs, int]:
        """The duals when rounded, the reduced costs, and the upper bound that weak duality gives.

        The bound holds for any duals >= 0, so an error in them can only weaken it.
        """
        duals = np.nan_to_num(duals).clip(0, self.objective.max(initial=0))
        weights = np.rint(duals * denominator).astype(np.int64)
        reduced_costs = self.objective * denominator - rows.matrix.T @ weights
        support = np.flatnonzero(weights)
        taken = np.where(reduced_costs > 0, self._highest, self._lowest)
        # Python's integers cannot overflow.
        dual_objective = sum(map(mul, weights[support].tolist(), rows.limits[support].tolist()))
        upper_bound = (dual_objective + sum(reduced_costs[taken].tolist())) // denominator
        return (
            Duals(rows.numbers[support], weights[support], denominator),
            reduced_costs,
            upper_bound,
        )

    def simplest_duals(self, relaxation: Relaxation, limit: int) -> Duals:
        """Duals with a small denominator, which prove a `limit` that the relaxation proves."""
        for denominator in DENOMINATORS[0 if self.log.keep else -1 :]:
            duals, _, upper_bound = self.dual_bound(relaxation.rows, relaxation.duals, denominator)
            if upper_bound <= limit:
                return duals
        raise CheckError("a bound of the programme no longer holds")

    def reason(self, relaxation: Relaxation) -> Reason:
        """Why the graph needs the relaxation's `fewest_paths`, if no edge is fixed."""
        log, inside = self.log, np.flatnonzero(self.region)
        limit = relaxation.degree_sum + 1 - 2 * relaxation.fewest_paths
        ends = log.branch(log.total(inside), [self.simplest_duals(relaxation, limit)])
        if self.cycle:
            # These rows say that each vertex has at least two edges.
            return log.reason(log.total(np.append(self.n + inside, ends)))
        return log.reason(log.total(np.append(np.flatnonzero(~self.region), ends), 2))

    def rounds(self, run: Run, patience: int, enough: Callable[[], int]) -> Iterator[Relaxation]:
        """Solve and cut in turns, and yield each optimum, until its upper bound is small `enough`.

        It gives up on a fractional optimum that it cannot cut, or after `patience` idle rounds.
        Between two rounds the caller may change the programme.
        """
        least, idle, unit = math.inf, 0, self.objective.max() / 2
        schedule = self.schedule
        while not self.contradiction():
            relaxation, objective = self.solve(run), self.objective
            yield relaxation
            if self.objective is not objective:
                continue
            if relaxation.upper_bound <= enough():
                return
            excess = -relaxation.ends / unit
            deeply = excess > least - max(1, self.n / schedule.vertices_an_end)
            is_progress = excess < least - schedule.progress * max(
                1, self.n / schedule.vertices_a_progress
            )
            least, idle = (excess, 0) if is_progress else (least, idle + 1)
            # A whole solution leaves nothing to branch on, so it is cut however long that takes.
            may_grow = self.region.any() and not self.region.all()
            if (
                idle > patience + schedule.region_patience * may_grow
                and relaxation.fractional().any()
            ):
                return
            if not self.cut(relaxation, run, deeply=deeply, widely=idle > 0):
                return

    def cut_subtours(self, x: Floats, run: Run, by: float = TOLERANCE) -> int:
        """Add some subtour constraints that x breaks, if it breaks any. Returns how many."""
        subsets = violated_sets(self.n, self.edges, x, run, by=by, proper=self.cycle)
        if not subsets:
            return 0
        return self.add(subtour_rows(self._degrees, subsets, self.log, cycle=self.cycle))

    def cut(self, relaxation: Relaxation, run: Run, *, deeply: bool, widely: bool = False) -> int:
        """Add subtour constraints and parity cuts that this optimum breaks. Returns how many.

        A cut at one optimum often just moves it to another in the same clique. To cut `deeply` is
        to cut at the middle of the optima too, which takes away most of them at once. To do so
        `widely` is to let the middle range over the sets whose cuts have positive duals.
        """
        x = relaxation.x
        self._purge(x)
        self.work += ROUND_WORK
        first = self.rows.total
        if not self.cut_subtours(x, run) and not relaxation.fractional().any():
            return 0
        if deeply := deeply and self.schedule.centring:
            centre = self._centre(relaxation, first, widely, run)
            self.cut_subtours(centre, run, by=100 * NOISE)
            self.work += int(
                np.bincount(self.rows.matrix.indices, minlength=len(x))[centre != x].sum()
            )
            self.spread = np.maximum(self.spread / 2, centre)
            central = self._cut_by_parity(centre)
        if not (deeply and (central.slack(x) < -NOISE).any()):
            self._cut_by_parity(x)
        return int((self.rows.slack(x)[first:] < -TOLERANCE / 2).sum())

    def _cut_by_parity(self, x: Floats) -> Rows:
        if not self.schedule.parity_cuts:
            return self.rows.chosen(np.empty(0, np.int64))
        self.add(cuts := parity_cuts(self.rows, x, self.log))
        return cuts

    def _centre(self, relaxation: Relaxation, first: int, widely: bool, run: Run) -> Floats:
        """The middle of the optima under the rows before `first`, near where x is at fault."""
        at_fault = relaxation.fractional()
        at_fault[self.rows.matrix[first:].indices] = True
        # An edge with a large reduced cost has the same value in all the optima.
        is_free = (self.objective > 0) & (self._lowest < self._highest)
        free = np.flatnonzero(
            is_free & (np.abs(relaxation.reduced_costs) < 3 * self.schedule.perturbation)
        )
        # Inside a set whose cut has a positive dual, an end costs something though no vertex's is.
        of_cuts = relaxation.rows.matrix[self.n :].T @ relaxation.duals[self.n :]
        degrees = self._degrees.matrix
        shared = degrees @ of_cuts / np.maximum(2 * np.diff(degrees.indptr), 1)
        has_dual = relaxation.duals[: self.n] + widely * shared > self.schedule.perturbation
        batches = batches_near(
            self.edges[at_fault], self.edges, free, has_dual, self.schedule.centred_edges
        )
        return centred(
            self.rows.chosen(np.arange(first)), self.objective, relaxation.x, batches, run
        )

    def add(self, cuts: Rows) -> int:
        if cuts.total:
            self.rows = self.rows.followed_by(cuts)
            self._simplex.add_rows(cuts.matrix[:, self._columns], cuts.limits)
        return cuts.total

    def _purge(self, x: Floats) -> None:
        if self.rows.total - self.n >= self._purge_at:
            idle = self.rows.slack(x) > 0.1
            idle[: self.n] = False
            self._simplex.delete_rows(np.flatnonzero(idle))
            self.rows = self.rows.chosen(np.flatnonzero(~idle))
            # The threshold always rises, so no cut can come and go for ever.
            self._purge_at = max(self._purge_at + 50, 2 * (self.rows.total - self.n))
