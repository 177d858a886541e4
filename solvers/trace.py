"""The intermediate structures of a run."""

from dataclasses import dataclass

from tsp12.arrays import Ints


@dataclass(frozen=True)
class Trace:
    def renamed(self, name: Ints) -> "Trace":
        return self
