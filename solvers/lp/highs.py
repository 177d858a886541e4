"""The two ways in which we call HiGHS. Both maximise, over 0 <= x <= 1. Neither is trusted."""

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from tsp12.arrays import Flags, Floats, Longs, ints
from tsp12.errors import CheckError
from tsp12.solvers.base import Run

#: The most steps of the interior-point method, which mostly needs about 20.
STEPS = 50
#: The objective is multiplied by this, which lifts small differences above HiGHS's tolerance.
SCALE = 1024

_Status = highspy.HighsModelStatus


class Simplex:
    """A linear programme that keeps its basis while rows, columns, objective and bounds change."""

    def __init__(self, pivots: int) -> None:
        """A slice of work has at most so many `pivots`."""
        self._highs = _new_highs(
            simplex_iteration_limit=pivots,
            # Our matrices need no scaling, and Devex pricing is quick to restart.
            simplex_scale_strategy=0,
            simplex_dual_edge_weight_strategy=1,
        )

    def add_rows(self, matrix: csr_array, limits: Floats | Longs) -> None:
        _add_rows(self._highs, matrix, limits)

    def delete_rows(self, numbers: Longs) -> None:
        self._highs.deleteRows(len(numbers), ints(numbers))

    def add_columns(self, matrix: csr_array) -> None:
        count, columns = matrix.shape[1], matrix.tocsc()
        entries = columns.nnz, ints(columns.indptr), ints(columns.indices), _floats(columns.data)
        self._highs.addCols(count, np.zeros(count), np.zeros(count), np.ones(count), *entries)

    def set_objective(self, objective: Floats | Longs, *, have_ties: bool) -> None:
        """HiGHS breaks ties by noise of its own, but new noise can move the whole solution."""
        self._highs.setOptionValue("dual_simplex_cost_perturbation_multiplier", float(have_ties))
        _set_objective(self._highs, objective * SCALE)

    def set_bounds(self, lowest: Flags, highest: Flags) -> None:
        count = len(lowest)
        self._highs.changeColsBounds(
            count, ints(np.arange(count)), _floats(lowest), _floats(highest)
        )

    def advance(self, run: Run) -> tuple[Floats, Floats] | None:
        """An optimal x and the rows' duals, or None if it takes more than this slice of work."""
        status = _run(self._highs, run)
        if status == _Status.kIterationLimit:
            return None
        if status == _Status.kModelEmpty:
            return np.empty(0), np.zeros(self._highs.getNumRow())
        if status != _Status.kOptimal:
            # Rounding errors have piled up in the basis, so do without it.
            self._highs.clearSolver()
            while (status := _run(self._highs, run)) == _Status.kIterationLimit:
                pass
        if status != _Status.kOptimal:
            raise CheckError(f"HiGHS failed on a linear programme: {status.name}")
        solution = self._highs.getSolution()
        return np.array(solution.col_value), -np.array(solution.row_dual) / SCALE


def central_optimum(
    matrix: csr_array, limits: Floats, objective: Floats | Longs, run: Run
) -> Floats:
    """A point near the middle of all the optima, by an interior-point method."""
    highs, count = (
        _new_highs(solver="ipx", run_crossover="off", ipm_iteration_limit=STEPS),
        len(objective),
    )
    highs.addVars(count, np.zeros(count), np.ones(count))
    _set_objective(highs, objective)
    _add_rows(highs, matrix, limits)
    _run(highs, run)
    x = np.array(highs.getSolution().col_value)
    return np.nan_to_num(x).clip(0, 1) if len(x) == count else np.zeros(count)


def _floats(values: ArrayLike) -> Floats:
    return np.asarray(values, np.float64)


def _new_highs(**options: int | str) -> highspy.Highs:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    options = {"output_flag": False, "presolve": "off", **options}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    return highs


def _add_rows(highs: highspy.Highs, matrix: csr_array, limits: Floats | Longs) -> None:
    entries = matrix.nnz, ints(matrix.indptr), ints(matrix.indices), _floats(matrix.data)
    highs.addRows(len(limits), np.full(len(limits), -np.inf), _floats(limits), *entries)


def _set_objective(highs: highspy.Highs, objective: Floats | Longs) -> None:
    highs.changeColsCost(len(objective), ints(np.arange(len(objective))), -_floats(objective))


def _run(highs: highspy.Highs, run: Run) -> highspy.HighsModelStatus:
    """Raises TimeoutError at the deadline."""
    if run.expired():
        raise TimeoutError
    highs.setOptionValue("time_limit", highs.getRunTime() + run.remaining())
    # HiGHS keeps one pool of threads for all its users, and refuses any who ask for another size.
    highs.setOptionValue("threads", 1)
    if highs.run() == highspy.HighsStatus.kError:
        # The pool is the caller's, so take it as it is.
        highs.setOptionValue("threads", 0)
        highs.run()
    else:
        highspy.Highs.resetGlobalScheduler(True)
    if (status := highs.getModelStatus()) == _Status.kTimeLimit:
        raise TimeoutError
    return status
