"""A family as a plain function: parameters in, a graph of 1-edges out."""

import networkx as nx
import numpy as np


def generate(rng: np.random.Generator, n: int, rewired: float = 0.1) -> nx.Graph:
    """A Watts-Strogatz graph. `rng` is seeded for the instance; the rest come from `parameters`."""
    return nx.watts_strogatz_graph(n, 4, rewired, seed=rng)
