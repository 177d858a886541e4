"""The proven optimum, for tools that need it of very many small instances."""

from tsp12.instance import Instance
from tsp12.solvers.base import Run
from tsp12.solvers.exact.subsets import QUICK_VERTICES, optimum_by_subsets


def proven_optimum(instance: Instance) -> int:
    """Runs for as long as it takes."""
    if instance.n <= QUICK_VERTICES:
        return optimum_by_subsets(instance.graph)
    from tsp12.solvers.exact.solver import EXACT

    return EXACT.function(instance, EXACT.configure({}), Run()).lower_bound
