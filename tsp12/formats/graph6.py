"""graph6, sparse6 and digraph6, B. McKay's formats of one graph a line, six bits a character."""

import re
from collections.abc import Iterator
from dataclasses import replace
from math import comb

import numpy as np

from tsp12.arrays import Bytes, Longs, Table, pairs
from tsp12.errors import InputError
from tsp12.formats.parsing.dense import graph_of
from tsp12.formats.parsing.raw_graph import NO_PAIRS, RawGraph
from tsp12.formats.parsing.source import Reading, Source
from tsp12.graph import Digraph, Graph
from tsp12.instance import MAX_EDGES, MAX_VERTICES

HEADER = re.compile(rb">>(?:graph6|sparse6|digraph6)<<")
SUFFIXES = (".g6", ".s6", ".d6")
_ASIDE = re.compile(rb"\s*(?:[#%](?:\s|$|.* )|(?:>>\w+6<<)?\s*$)")
_ZERO = 63
_ALPHABET = bytes(range(_ZERO, _ZERO + 64))
_VALUES = bytes.maketrans(_ALPHABET, bytes(range(64)))
#: Up to this size, a matrix is the quickest way to sorted neighbours.
_TINY = 62
#: Which of a line's bits holds each entry. The diagonal takes bit 0, which is never set.
_BIT_OF = np.zeros((_TINY, _TINY), dtype=np.intp)
_BIT_OF[np.tril_indices(_TINY, -1)] = np.flatnonzero(np.arange(_TINY**2) % 8 > 1)[: comb(_TINY, 2)]
_BIT_OF += _BIT_OF.T
_PLAINLY = Reading(where="graph6")
_KINDS = {b":": "sparse6", b"&": "digraph6"}


def read(source: Source) -> Iterator[RawGraph]:
    lines = [each for each in enumerate(source.data.split(b"\n"), 1) if not _ASIDE.match(each[1])]
    if len(lines) > 1 and _is_title(lines[0][1].strip()):
        source.warn("skipped as a title", f"{source.where}, line {lines.pop(0)[0]}")
    is_named = source.format == "digraph6" or source.suffix == ".d6"
    for k, line in lines:
        where = f"{source.where}, line {k}"
        try:
            raw = _raw(line, source, is_named)
        except InputError as error:
            is_guess = k == lines[0][0] and source.suffix not in SUFFIXES
            doubt = "; if this is not graph6, it is in no format that tsp12 reads" * is_guess
            if source.suffix == ".s6" and b":" not in line:
                doubt = "; a line of sparse6 must begin with ':'"
            raise InputError(f"{where}: {error}{doubt}") from None
        yield raw if raw.ready else replace(raw, reading=replace(raw.reading, where=where))


def _is_title(line: bytes) -> bool:
    """Several words, which are not a graph with a space for one of its bytes."""
    try:
        _raw(line.replace(b" ", b"?"), _PLAINLY)
    except InputError:
        return bool(re.match(rb"(?!:).*(?:[A-Za-z]{3}.* \S| .*[A-Za-z]{3})", line))
    return False


def decode(line: bytes) -> Graph | Digraph:
    """The graph on one line. The caller adds the place to an error."""
    return _raw(line, _PLAINLY).graph()


def _raw(line: bytes, reading: Reading, is_digraph6: bool = False) -> RawGraph:
    line = HEADER.sub(b"", line.strip(), count=1)
    if line.startswith(b";"):
        raise InputError("incremental sparse6 is not read; convert it with nauty's copyg")
    kind = _KINDS.get(line[:1], "graph6")
    body = line[kind != "graph6" :]
    if stray := body.translate(None, _ALPHABET).decode(errors="replace"):
        raise InputError(f"bad {kind} byte {stray[0]!r}: only '?' to '~' (63..126) can occur")
    n, values = _split_size(body)
    if kind == "sparse6":
        return RawGraph(reading, n, _sparse_edges(n, values))
    if kind == "graph6" and n > 2 and len(values) == (n * n + 5) // 6:
        if not is_digraph6:
            cause = f"the line is too long for graph6, and fits digraph6 of {n} vertices"
            raise InputError(f"{cause} without its '&': pass --format digraph6")
        reading.warn("read as digraph6, though a line lacks its '&'")
        kind = "digraph6"
    if kind == "digraph6":
        _check_length(values, n, n * n)
        arcs = pairs(np.column_stack(np.divmod(_ones(values), n)))
        return RawGraph(reading.of_digraph(), n, arcs, are_arcs=True)
    _check_length(values, n, comb(n, 2))
    if not 3 <= n <= _TINY or reading.directed:
        return RawGraph(reading, n, pairs_at(_ones(values)))
    return RawGraph(reading, n, NO_PAIRS, ready=graph_of(np.unpackbits(values)[_BIT_OF[:n, :n]]))


def encode(graph: Graph | Digraph) -> bytes:
    """The graph6 or digraph6 line of `graph`, without a newline."""
    n = graph.n
    if isinstance(graph, Digraph):
        u, v = graph.arcs.astype(np.int64).T
        mark, ranks, bits = b"&", u * n + v, n * n
    else:
        u, v = graph.edges().astype(np.int64).T
        mark, ranks, bits = b"", v * (v - 1) // 2 + u, comb(n, 2)
    data = np.full((bits + 5) // 6, _ZERO, dtype=np.uint8)
    np.add.at(data, ranks // 6, (32 >> ranks % 6).astype(np.uint8))
    prefix, digits = (b"", 1) if n <= 62 else (b"~", 3) if n <= 258_047 else (b"~~", 6)
    size = bytes(_ZERO + (n >> 6 * i & 63) for i in reversed(range(digits)))
    return mark + prefix + size + data.tobytes()


def pairs_at(ranks: Longs) -> Table:
    """The pairs at these rising places in graph6's order (0,1), (0,2), (1,2), (0,3), ..."""
    v = ((1 + np.sqrt(1 + 8 * ranks)) / 2).astype(np.int64)
    v -= v * (v - 1) // 2 > ranks  # The root can round up to a whole number.
    return pairs(np.column_stack([ranks - v * (v - 1) // 2, v]))


def _split_size(body: bytes) -> tuple[int, Bytes]:
    start, stop = (2, 8) if body[:2] == b"~~" else (1, 4) if body[:1] == b"~" else (0, 1)
    if len(body) < stop:
        raise InputError("the line is cut short before its number of vertices")
    n = 0
    for byte in body[start:stop]:
        n = n << 6 | byte - _ZERO
    if n > MAX_VERTICES:
        raise InputError(f"{n:,} vertices is above the limit of {MAX_VERTICES:,}")
    return n, np.frombuffer(body[stop:].translate(_VALUES), np.uint8)


def _bits(values: Bytes) -> Bytes:
    return np.unpackbits(values).reshape(-1, 8)[:, 2:].ravel()


def _check_length(values: Bytes, n: int, bits: int) -> None:
    if len(values) != (length := (bits + 5) // 6):
        fault = "cut short" if len(values) < length else "too long"
        raise InputError(f"the line is {fault} for {n} vertices, which take {length} bytes")
    if length and values[-1] & (1 << -bits % 6) - 1:
        raise InputError("the last byte has a bit set beyond the last pair of vertices")
    if bits > MAX_EDGES and (m := int(np.bitwise_count(values).sum())) > MAX_EDGES:
        raise InputError(f"{m:,} edges is above the limit of {MAX_EDGES:,}")


def _ones(values: Bytes) -> Longs:
    """The places of the bits that are set."""
    used = values.nonzero()[0]
    byte, bit = np.divmod(_bits(values[used]).nonzero()[0], 6)
    return np.asarray(6 * used[byte] + bit)


def _sparse_edges(n: int, values: Bytes) -> Table:
    """Each record (b, x) adds b to the current vertex v, then moves v up to x or gives edge x-v."""
    width = 1 + max(1, (n - 1).bit_length())
    bits = _bits(values)
    records = bits[: len(bits) - len(bits) % width].reshape(-1, width)
    x = np.zeros(len(records), dtype=np.int64)
    for column in records.T[1:]:
        x = x << 1 | column
    steps = records[:, 0].cumsum(dtype=np.int64)
    jumps = np.maximum.accumulate(np.concatenate([[0], x - steps]))
    v = steps + jumps[:-1]
    is_edge = (x <= v) & (v < n)
    # Only the padding, which is under six bits, may point outside the graph.
    if (np.maximum(x, v)[: max(0, len(bits) - 6) // width] >= n).any():
        raise InputError(f"the sparse6 line has a vertex outside 0..{n - 1}")
    return pairs(np.column_stack([x[is_edge], v[is_edge]]))
