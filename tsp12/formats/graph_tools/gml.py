"""GML: keys with values, each a number, a string or a list of more keys in square brackets."""

import html
import re
from collections.abc import Iterator
from typing import Any

from tsp12.formats.parsing.columns.directions import is_digraph, truth
from tsp12.formats.parsing.columns.quantities import cost_names
from tsp12.formats.parsing.names import between, labels_of, value_of
from tsp12.formats.parsing.raw_graph import RawGraph
from tsp12.formats.parsing.source import Source

_GAP = r"(?:\s+|#.*)*+"
_VALUE = r'(?P<open>\[)|"(?P<text>[^"]*)"|(?P<word>[^\s\[\]"#]+)'
_ENTRY = re.compile(
    rf"(?P<gap>{_GAP})(?:(?P<key>[A-Za-z_]\w*+){_GAP}(?:{_VALUE})|(?P<close>\])|(?P<other>.*))"
)
_ENTITY = re.compile(r"&#?\w{1,10};")

Entries = list[tuple[str, Any]]


def read(source: Source) -> Iterator[RawGraph]:
    return (_graph(source, graph) for graph in _lists(_parse(source), "graph"))


def _parse(source: Source) -> Entries:
    text = source.data.decode()
    unclosed: list[Entries] = [[]]
    for entry in _ENTRY.finditer(text):
        if entry["open"]:
            unclosed.append([])
            unclosed[-2].append((entry["key"], unclosed[-1]))
        elif entry["word"]:
            unclosed[-1].append((entry["key"], value_of(entry["word"])))
        elif entry["key"]:
            string = _ENTITY.sub(lambda entity: html.unescape(entity[0]), entry["text"])
            unclosed[-1].append((entry["key"], string))
        elif entry["close"] and len(unclosed) > 1:
            unclosed.pop()
        elif entry["close"] or entry["other"] or len(unclosed) > 1:
            raise source.expected("a key and its value in GML", text, entry.end("gap"))
    return unclosed[0]


def _lists(entries: Entries, key: str) -> list[Entries]:
    return [value for name, value in entries if name == key and isinstance(value, list)]


def _record(entries: Entries) -> dict[str, Any]:
    return {key: value for key, value in entries if not isinstance(value, list)}


def _graph(source: Source, graph: Entries) -> RawGraph:
    nodes, edges = (list(map(_record, _lists(graph, key))) for key in ("node", "edge"))
    nodes = [node for node in nodes if not node.get("isGroup")]  # yEd's boxes around vertices.
    ids = [node.get("id", f"(unnamed {k})") for k, node in enumerate(nodes, 1)]
    named = [(edge.pop("source", None), edge.pop("target", None)) for edge in edges]
    for edge in edges:
        edge["id"] = edge["key"] = None
        if "value" in edge and not cost_names(edge):  # By custom, that is the weight.
            edge["weight"] = edge.pop("value")
    names = [str(node["label"]) for node in nodes if "label" in node]
    labels = labels_of(names) if len(set(names)) == len(nodes) else ids
    ends, stated = between(ids, named, source.where), _record(graph)
    are_arcs = truth(stated.get("directed", 0)) is not False or is_digraph(stated.items())
    return RawGraph(source, labels, ends, are_arcs).with_attributes(edges).of_multigraph()
