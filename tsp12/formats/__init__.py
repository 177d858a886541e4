"""Reading and writing instances and tours. `-` is standard input or output.

`detect` names a file's format, and `_READERS` says where that format lives. Every reader, and
`objects` for Python's graphs and tables, gives a `RawGraph`, which settles weights and directions.
If the file does not describe itself, its `Account` is logged: how each line was read.
"""

import math
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from pkgutil import resolve_name
from typing import Any, Literal, NamedTuple

from tsp12.errors import InputError, unknown
from tsp12.files import PathLike, place, save, unpacked_name
from tsp12.formats import detect, graph6, native, tours, tsplib
from tsp12.formats.parsing.columns import directions
from tsp12.formats.parsing.columns.ends import as_choice
from tsp12.formats.parsing.raw_graph import RawGraph
from tsp12.formats.parsing.source import Source
from tsp12.formats.tours import read_tour
from tsp12.instance import Instance

__all__ = ["FORMATS", "TooSmall", "read", "read_all", "read_tour", "write", "write_tour"]

#: Each reader, which is imported on first use, and the formats that it reads.
_READERS = {
    "native:read": "json",
    "tsplib:read": "hcp tsp atsp",
    "dimacs:read": "dimacs",
    "dimacs:read_binary": "dimacs-binary",
    "matrix_market:read": "mtx mtx-costs mtx-pattern",
    "metis:read": "metis",
    "konect:read": "konect",
    "tables.shape:read": "table",
    "tables.edges:read": "edges edges-header edges-nm",
    "tables.matrix:read": "matrix",
    "adjacency:read": "adjacency",
    "source_code.pairs:read": "pairs",
    "source_code.facts:read": "facts",
    "graph_tools.graphml:read": "graphml",
    "graph_tools.gml:read": "gml",
    "graph_tools.dot:read": "dot",
    "graph_tools.pajek:read": "pajek",
    "graph6:read": "graph6 sparse6 digraph6",
    "showg:read": "showg",
    "plantri:read": "planar_code multicode",
    "plantri:read_ascii": "plantri-ascii",
}
_READER_OF = {name: reader for reader, names in _READERS.items() for name in names.split()}
_BINARY = ("dimacs-binary", "planar_code", "multicode")
#: These are told by the look of a few lines, which an edge list may share.
_BY_SHAPE = ("table", "adjacency", "pairs", "graph6", "showg")
#: How far into a file a comment may say whether the graph is directed.
_PROSE_BYTES = 1 << 13
#: The names that `read` and `--format` take. With "costs", the content tells the format as usual,
#: and weights of 1 and 2 are costs.
FORMATS = (*(name for name in _READER_OF if name != "table"), "costs")


class _Output(NamedTuple):
    suffix: str
    encode: Callable[[Instance], bytes]
    holds_arcs: bool
    #: For a format that spells out every pair of vertices: the n at which a file has 800 MB.
    most_vertices: float = math.inf


_WRITERS = {
    "json": _Output(".json", native.encode, True),
    "hcp": _Output(".hcp", tsplib.encode_hcp, False),
    "tsp": _Output(".tsp", partial(tsplib.encode_explicit, kind="TSP"), False, 20_000),
    "atsp": _Output(".atsp", partial(tsplib.encode_explicit, kind="ATSP"), True, 20_000),
    "graph6": _Output(".g6", lambda each: graph6.encode(each.graph) + b"\n", False, 100_000),
    "digraph6": _Output(".d6", lambda each: graph6.encode(each.digraph) + b"\n", True, 70_000),
}


class TooSmall(NamedTuple):
    """A graph in a list that has too few vertices for a tour."""

    name: str
    n: int
    m: int
    message: str


def read_all(
    path: PathLike,
    format: str | None = None,
    *,
    ignore_weights: bool = False,
    directed: bool = False,
    columns: str | Sequence[str | int] | None = None,
) -> Iterator[Instance | TooSmall]:
    """Read every graph of a file, in order.

    Args:
        path: The file, which may be compressed, or "-" for standard input.
        format: One of `FORMATS`. By default, the content tells the format.
        ignore_weights: Take every listed edge as a 1-edge, whatever its weight or direction.
        directed: Read a digraph, in which the step from u to v may cost 1 and its reverse 2.
        columns: The two columns of an edge list that hold the ends, such as `("from", "to")` or
            `"from,to"`. Numbers count the columns from 1.

    Returns:
        The instances. In a file of several, the k-th is named `name#k`, and one with fewer than
        3 vertices comes as a `TooSmall`, which has a name, n, m and a message.

    Raises:
        InputError: The file is unreadable, is no (1,2)-TSP instance, or could mean two different
            ones. A fault in a later graph is raised when that graph is reached.
    """
    if format is not None and format not in FORMATS:
        raise InputError(f"{place(path)}: {unknown('format', format, FORMATS)}")
    takes_costs = format in ("costs", "mtx-costs")
    if takes_costs and ignore_weights:
        raise InputError(f"{place(path)}: --format {format} contradicts --ignore-weights")
    source = replace(
        Source.open(path),
        format=None if format == "costs" else format,
        takes_costs=takes_costs,
        ignores_weights=ignore_weights or format == "mtx-pattern",
        directed=directed,
        ignores_directions=ignore_weights,
        columns=as_choice(columns),
    )
    if (format := source.format or detect.binary_format(source)) not in _BINARY:
        detect.check_not_foreign(source)
        source = source.as_text()
    format = format or detect.text_format(source)
    if source.columns:
        if not (format.startswith("edges") or (format in _BY_SHAPE and not source.format)):
            cause = f"--columns is for edge lists, and this is {format}"
            raise InputError(f"{source.where}: {cause}; if it is not, pass --format edges")
        format = "edges"
    found = resolve_name(f"{__name__}.{_READER_OF[format]}")(source)
    if isinstance(found, Instance):
        return iter([found])
    rest = iter([found] if isinstance(found, RawGraph) else found)
    if not (head := list(islice(rest, 2))):
        raise InputError(f"{source.where}: the file holds no graph")
    _check_skipped(head[0], source)
    if len(head) > 1:
        return _several(chain(head, rest), source)
    instance = head[0].instance(source.name)
    kind = "directed" if instance.directed else "undirected"
    source.account.tell(source.where, f"{kind}, n = {instance.n}, m = {instance.m}")
    return iter([instance])


def _check_skipped(raw: RawGraph, source: Source) -> None:
    """No title may be an edge, and what a title or a comment says of directions is not lost."""
    if raw.n:
        source.account.check_titles(raw.names)
    head = source.data[:_PROSE_BYTES].decode(errors="ignore")
    for claim in directions.in_prose(head, (title for _, title in source.account.titles)).items():
        raw.check_prose(*claim)


def _several(graphs: Iterable[RawGraph], source: Source) -> Iterator[Instance | TooSmall]:
    for k, raw in enumerate(graphs, 1):
        name = f"{source.name}#{k}"
        message = f"a tour needs at least 3 vertices, and there are {raw.n}"
        yield TooSmall(name, raw.n, raw.graph().m, message) if raw.n < 3 else raw.instance(name)
    source.account.tell(
        source.where, f"{k} {'directed' if source.directed else 'undirected'} graphs"
    )


def read(
    path: PathLike,
    format: str | None = None,
    *,
    ignore_weights: bool = False,
    directed: bool = False,
    columns: str | Sequence[str | int] | None = None,
) -> Instance:
    """Read the instance in a file that holds exactly one.

    Args:
        path: The file, which may be compressed, or "-" for standard input.
        format: One of `FORMATS`. By default, the content tells the format.
        ignore_weights: Take every listed edge as a 1-edge, whatever its weight or direction.
        directed: Read a digraph, in which the step from u to v may cost 1 and its reverse 2.
        columns: The two columns of an edge list that hold the ends, such as `("from", "to")` or
            `"from,to"`. Numbers count the columns from 1.

    Returns:
        The instance, named after the file. Its `labels` are what the file calls the vertices.

    Raises:
        InputError: The file is unreadable, is no (1,2)-TSP instance, could mean two different
            ones, or holds several.
    """
    found = read_all(
        path, format, ignore_weights=ignore_weights, directed=directed, columns=columns
    )
    instance = next(found)
    if isinstance(instance, TooSmall) or next(found, None) is not None:
        raise InputError(f"{place(path)}: the file holds several graphs, where one is expected")
    return instance


def write(instance: object, path: PathLike, format: str | None = None) -> None:
    """Write an instance. A reader sees the old file or the whole new one, never a part.

    Args:
        instance: Anything that `tsp12.solve` takes.
        path: The file, or "-" for standard output. A final .gz, .bz2 or .xz compresses it.
        format: "json", "hcp", "tsp", "atsp", "graph6" or "digraph6". By default, the suffix tells.

    Raises:
        InputError: The format is unknown or cannot hold the instance, or the writing fails.
    """
    instance = _converted(instance)
    where = "standard output" if path == "-" else place(path)
    by_suffix = {writer.suffix: name for name, writer in _WRITERS.items()}
    suffix = ".json" if path == "-" else unpacked_name(path).suffix.lower()
    if not (format := format or by_suffix.get(suffix)):
        raise InputError(f"{where}: end the name in {', '.join(by_suffix)}, or pass --format")
    if not (writer := _WRITERS.get(format)):
        raise InputError(f"{where}: {unknown('output format', format, _WRITERS)}")
    if instance.directed and not writer.holds_arcs:
        raise InputError(f"{where}: {format} cannot hold arcs; use json, atsp or digraph6")
    if instance.n > writer.most_vertices:
        cause = f"{format} is written for up to {writer.most_vertices:,} vertices"
        raise InputError(f"{where}: {cause}; use {'json' if instance.directed else 'hcp or json'}")
    save(path, writer.encode(instance))


def write_tour(
    instance: object,
    tour: Iterable[Any],
    path: PathLike,
    *,
    by: Literal["label", "index"] | None = None,
) -> None:
    """Write a TSPLIB tour. Its vertices are 1..n, so comments repeat it in any other labels.

    Args:
        instance: Anything that `tsp12.solve` takes.
        tour: Each vertex once, by label or by index (0..n-1), such as a result's `tour`.
        path: The file, or "-" for standard output.
        by: Which of the two `tour` holds. It is needed only for a list of your own making, when
            the labels are 0..n-1 in another order.

    Raises:
        CheckError: `tour` does not hold each vertex once.
        InputError: `tour` could be labels or indices, or the file cannot be written.
    """
    converted = _converted(instance)
    if not isinstance(instance, Instance | str | os.PathLike) and converted.labels_mimic_indices:
        by = by or tours.marked(tour) or "label"  # As `tsp12.solve` would return it.
    save(path, tours.encode(converted, tours.as_indices(converted, tour, by)))


def _converted(obj: object) -> Instance:
    from tsp12.formats.objects.dispatch import from_object

    return read(obj) if isinstance(obj, str | os.PathLike) else from_object(obj)
