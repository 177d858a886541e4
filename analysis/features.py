"""Features of instances: cheap counts that help to say where a solver does well.

They are kept in features.csv. Where that lacks an instance, they come from the instance's file.
"""

import math
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from tsp12.analysis.request import FEATURES
from tsp12.analysis.sheets import read_csv, write_csv
from tsp12.errors import InputError
from tsp12.graph import Graph
from tsp12.instance import Instance

FILE = "features.csv"
FORMAT_VERSION = 1
#: Triangles are not counted if that takes more steps, which is about ten seconds' worth.
_MOST_STEPS = 3e9
_STEPS_AT_ONCE = 2e7
_TYPES = dict.fromkeys(FEATURES, "Int64") | {"mean_degree": "Float64", "above_threshold": "Float64"}


def features_of(instance: Instance) -> dict[str, float | None]:
    """Directions are ignored, except in `mean_degree`, `above_threshold` and `digons`."""
    n, directed = instance.n, instance.directed
    graph = Graph.from_edges(n, instance.arcs()) if directed else instance.graph
    degrees, mean = graph.degrees(), instance.m / n * (1 if directed else 2)
    # Random graphs turn Hamiltonian at this mean degree.
    threshold = math.log(n) + (0 if directed else math.log(math.log(n)))
    components, cut_vertices, bridges = _connectivity(graph)
    return {
        "mean_degree": round(mean, 6),
        "min_degree": int(degrees.min()),
        "max_degree": int(degrees.max()),
        "above_threshold": round(mean - threshold, 6),
        "leaves": int(np.count_nonzero(degrees == 1)),
        "components": components,
        "cut_vertices": cut_vertices,
        "bridges": bridges,
        "triangles": _triangles(graph),
        "digons": instance.m - graph.m if directed else None,
    }


def feature_table(folder: Path, files: Iterable[str]) -> pd.DataFrame:
    """A row for each of these instance files whose features are stored or can be worked out."""
    stored = stored_features(folder) or {}  # The instances can replace a damaged file.
    rows = {}
    for file in sorted(set(files)):
        if file in stored:
            rows[file] = stored[file]
        elif instance := stored_instance(folder, file):
            rows[file] = features_of(instance)
    table = pd.DataFrame(list(rows.values()), pd.Index(list(rows), dtype=object), list(FEATURES))
    return table.astype(_TYPES)


def write_features(folder: Path, files: Iterable[str]) -> None:
    """A file's name holds a hash of its content, so a stored row is never stale."""
    table = feature_table(folder, files).rename_axis("instance_file").reset_index()
    write_csv(table.assign(format_version=FORMAT_VERSION), folder / FILE)


def stored_instance(folder: Path, file: str) -> Instance | None:
    """None if the table has come without its instances."""
    from tsp12 import formats

    try:
        return formats.read(folder / file, "json") if (folder / file).is_file() else None
    except (InputError, OSError):
        return None


def stored_features(folder: Path) -> dict[str, dict[str, float | None]] | None:
    """By instance file. Empty if there is no features.csv, and None if it is damaged."""
    if not (path := folder / FILE).exists():
        return {}
    try:
        table = read_csv(path).set_index("instance_file")
        if not (table["format_version"] > FORMAT_VERSION).any():
            numbers = table[list(FEATURES)].astype("Float64")
            is_sound = table.index.is_unique and not table.index.hasnans
            if not is_sound or (numbers != numbers.astype(_TYPES)).any(axis=None):
                return None
            return dict(zip(numbers.index, numbers.to_dict("records"), strict=True))
    except (OSError, KeyError, TypeError, ValueError):
        return None
    raise InputError(f"{path}: its format is newer than {FORMAT_VERSION}; upgrade tsp12")


def _triangles(graph: Graph) -> int | None:
    """Each edge points to its end of higher degree, so that few paths of two edges are tried."""
    from scipy.sparse import csr_array

    rank = graph.degrees().argsort(kind="stable").argsort()
    upward = graph.with_arcs(rank[graph.tails()] < rank[graph.indices])
    steps = int(upward.degrees()[upward.indices].sum(dtype=np.int64))
    if steps > _MOST_STEPS:
        return None
    ones = np.ones(len(upward.indices), dtype=np.int32)
    arcs = csr_array((ones, upward.indices, upward.indptr), shape=(graph.n, graph.n))
    height = math.ceil(graph.n / (1 + steps // _STEPS_AT_ONCE))
    blocks = (arcs[top : top + height] for top in range(0, graph.n, height))
    return sum(int((block @ arcs).multiply(block).sum(dtype=np.int64)) for block in blocks)


def _connectivity(graph: Graph) -> tuple[int, int, int]:
    """The numbers of components, cut vertices and bridges, by Hopcroft and Tarjan's search.

    networkx would take a minute and gigabytes on the largest instances.
    """
    neighbours, first = graph.indices.data, graph.indptr.tolist()
    depth, low, children_cut_off = [0] * graph.n, [0] * graph.n, [0] * graph.n
    components = bridges = 0
    for root in range(graph.n):
        if depth[root]:
            continue
        components += 1
        depth[root] = low[root] = 1
        children_cut_off[root] = -1  # A root separates nothing from its only child.
        path = [(root, iter(neighbours[first[root] : first[root + 1]]))]
        while path:
            v, rest = path[-1]
            for w in rest:
                if not depth[w]:
                    depth[w] = low[w] = depth[v] + 1
                    path.append((w, iter(neighbours[first[w] : first[w + 1]])))
                    break
                if depth[w] < low[v] and depth[w] != depth[v] - 1:
                    low[v] = depth[w]
            else:
                path.pop()
                if path:
                    parent = path[-1][0]
                    low[parent] = min(low[parent], low[v])
                    children_cut_off[parent] += low[v] >= depth[parent]
                    bridges += low[v] > depth[parent]
    return components, sum(count > 0 for count in children_cut_off), bridges
