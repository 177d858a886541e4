"""Telling what kind of object a graph is."""

import sys
from collections.abc import Iterable, Mapping
from typing import Literal, get_args

from tsp12.errors import InputError, unknown
from tsp12.formats.native import as_asked
from tsp12.formats.objects import arrays, graphs
from tsp12.formats.parsing.columns.ends import as_choice, named_ends
from tsp12.formats.parsing.raw_graph import RawGraph
from tsp12.formats.parsing.source import Reading
from tsp12.graph import Digraph, Graph
from tsp12.instance import Instance

Kind = Literal["matrix", "edges", "costs", "pattern"]


def from_object(
    obj: object,
    kind: Kind | None = None,
    ignore_weights: bool = False,
    directed: bool = False,
    columns: object = None,
) -> Instance:
    """`as_instance`, for anything but a path."""
    if kind is not None and kind not in get_args(Kind):
        raise InputError(unknown("kind", kind, get_args(Kind)))
    if ignore_weights and kind == "costs":
        raise InputError('kind="costs" and ignore_weights=True contradict each other')
    is_table = _is_a(obj, "pandas", "DataFrame") or isinstance(obj, dict)
    if columns is not None and (kind == "matrix" or not is_table):
        raise InputError("columns= is for an edge list in a file, a DataFrame or a dict of columns")
    if isinstance(obj, Instance | Graph | Digraph):
        return as_asked(obj if isinstance(obj, Instance) else Instance(obj), directed)
    reading = Reading(
        where="graph",
        format=None if kind in ("costs", "pattern") else kind,
        takes_costs=kind == "costs",
        ignores_weights=ignore_weights or kind == "pattern",
        directed=directed,
        ignores_directions=ignore_weights,
        columns=as_choice(columns),
        as_columns='columns="{}"',
        as_directed="directed=True",
        as_format='tsp12.as_instance(..., kind="{}")',
        as_costs='tsp12.as_instance(..., kind="costs")',
        as_pattern='ignore_weights=True or kind="pattern"',
    )
    raw = _graph(obj, reading)
    return raw.instance(raw.reading.where)


def _graph(obj: object, reading: Reading) -> RawGraph:
    if _is_a(obj, "networkx", "Graph"):
        return graphs.from_networkx(obj, reading)
    if _is_a(obj, "igraph", "Graph"):
        return graphs.from_igraph(obj, reading)
    if _is_a(obj, "rustworkx", "PyGraph", "PyDiGraph"):
        return graphs.from_rustworkx(obj, reading)
    if _is_a(obj, "scipy.sparse", "sparray", "spmatrix"):
        return arrays.from_sparse(obj, reading)
    if _is_a(obj, "pandas", "DataFrame"):
        return arrays.from_frame(obj, reading)
    if isinstance(obj, Mapping) and not _is_a(obj, "networkx.classes.reportviews", "OutEdgeView"):
        if reading.columns or _holds_columns(obj):
            return arrays.from_columns(list(map(str, obj)), list(obj.values()), reading)
        return graphs.from_neighbours(obj, reading)
    if isinstance(obj, Iterable) and not isinstance(obj, bytes):
        return arrays.from_table(obj, reading)
    raise InputError(f"expected a graph, a matrix or an edge list, not {type(obj).__name__}")


def _is_a(obj: object, module: str, *names: str) -> bool:
    """`isinstance` without the import: an object of a library that is not loaded cannot exist."""
    return any(isinstance(obj, getattr(sys.modules.get(module), name, ())) for name in names)


def _holds_columns(obj: Mapping[object, object]) -> bool:
    """Whether two keys name an edge's ends, and neither is a vertex in another's list."""
    keys = [key for key in obj if isinstance(key, str)]
    if len(keys) < len(obj) or not (ends := named_ends(keys)):
        return False
    lists = [each for each in obj.values() if isinstance(each, Iterable)]
    listed = {cell for each in lists for cell in each if isinstance(cell, str)}
    are_letters = len(keys[ends[0]]) == 1 and len(keys) > 3
    return len(lists) == len(obj) and listed.isdisjoint(keys) and not are_letters
