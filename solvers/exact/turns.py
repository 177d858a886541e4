"""Sharing one thread among several methods, none of which is known to be the quickest."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass


@dataclass(eq=False)
class Task:
    """A method that can be run a step at a time."""

    #: Yields the work of each step.
    steps: Iterator[int]
    #: When its next step is due, given its `work` so far. Dividing that by k gives it k shares.
    due: Callable[[int], float]
    work: int = 0


def interleave(main: Task, *others: Task) -> Iterator[int]:
    """Step the task that is due first, and yield the work, until `main` ends (stride scheduling).

    >>> slow, quick = Task(iter([1, 1]), lambda work: work), Task(iter([2] * 9), lambda w: w / 4)
    >>> list(interleave(slow, quick))
    [1, 2, 2, 1, 2, 2]
    """
    tasks = [main, *others]
    while main in tasks:
        task = min(tasks, key=lambda each: each.due(each.work))
        if (work := next(task.steps, None)) is None:
            tasks.remove(task)
        else:
            task.work += work
            yield work
