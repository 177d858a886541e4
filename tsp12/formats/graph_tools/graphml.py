"""GraphML, from the tree that the standard library's XML parser builds."""

import re
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.parsers.expat import ErrorString

import numpy as np

from tsp12.errors import InputError
from tsp12.formats.parsing.columns.directions import is_digraph, truth
from tsp12.formats.parsing.names import between, labels_of, value_of
from tsp12.formats.parsing.raw_graph import RawGraph
from tsp12.formats.parsing.source import Source

#: Beside these, some programs write a weight in an edge's tag.
_STANDARD = ("id", "source", "target", "directed", "sourceport", "targetport")
#: Below a DOCTYPE, the parser drops a reference that it does not know, without a word.
_ENTITY = re.compile(rb"<!ENTITY|&(?!(?:lt|gt|amp|quot|apos);)[^\s#;&<>]+;")


def read(source: Source) -> Iterator[RawGraph]:
    root = _parse(source)
    return (_graph(source, each, root.findall("key")) for each in root.findall("graph"))


def _parse(source: Source) -> Element:
    """The parser fetches nothing, and sees no entity. Tags lose their namespace."""
    data = source.data
    if b"<!DOCTYPE" in data and (entity := _ENTITY.search(data)):
        raise InputError(f"{source.at(entity.start())}: XML entities are not read; spell them out")
    try:
        root = ElementTree.fromstring(data.decode().lstrip())
    except ElementTree.ParseError as error:
        line = error.position[0] + data.count(b"\n", 0, len(data) - len(data.lstrip()))
        cause = f"not valid XML: {ErrorString(error.code)}"
        raise InputError(f"{source.where}, line {line}: {cause}") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != "graphml":
        raise InputError(f"{source.where}: this XML is <{root.tag[:40]}>, not GraphML")
    return root


def _graph(source: Source, graph: Element, keys: list[Element]) -> RawGraph:
    for path, what in (("hyperedge", "hyperedges"), ("*/graph", "graphs nested in a vertex")):
        if graph.find(path) is not None:
            raise InputError(f"{source.where}: this GraphML has {what}, so it is no plain graph")
    ids = [node.get("id", "") for node in graph.findall("node")]
    edges = graph.findall("edge")
    ends = between(ids, ((edge.get("source"), edge.get("target")) for edge in edges), source.where)
    keys = [key for key in keys if key.get("for") != "node"]
    names = {key.get("id"): key.get("attr.name", key.get("id")) for key in keys}
    defaults = {
        names[key.get("id")]: value_of(text)
        for key in keys
        if key.get("for", "all") in ("edge", "all") and (text := key.findtext("default"))
    }

    def attributes(edge: Element) -> dict[str | None, object]:
        items = ((data.get("key"), data.text) for data in edge.findall("data"))
        own = {names.get(key, key): value_of(text) for key, text in items if text and text.strip()}
        in_tag = ((key, value_of(text)) for key, text in edge.items() if key not in _STANDARD)
        return dict([*defaults.items(), *in_tag, *own.items()])

    about = [(names.get(data.get("key")), data.text) for data in graph.findall("data")]
    default = is_digraph([*graph.items(), *about])
    stated = [edge.get("directed", default) for edge in edges]
    are_arcs = np.isin(np.array(stated, str), [str(each) for each in set(stated) if truth(each)])
    raw = RawGraph(source, labels_of(ids), ends, are_arcs)
    return raw.with_attributes(list(map(attributes, edges))).of_multigraph()
