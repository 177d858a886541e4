"""Graphviz's DOT, by the grammar at graphviz.org/doc/info/lang.html."""

import re
from collections import ChainMap
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise, product

from tsp12.errors import InputError
from tsp12.formats.parsing.names import between, labels_of, value_of
from tsp12.formats.parsing.raw_graph import RawGraph
from tsp12.formats.parsing.source import Source
from tsp12.instance import check_edges

MOST_LEVELS = 100
_TOKEN = re.compile(
    r"(?:\s+|//.*|#.*|/\*(?s:.*?)\*/)*+(?P<token>"
    r'"(?P<quoted>(?:[^"\\]|\\(?s:.))*+)"'
    r"|(?i:strict|graph|digraph|subgraph|node|edge)(?![\w.\x80-\U0010ffff])"
    r"|(?P<name>(?:(?<![\w.])-(?=\.?\d|Inf\b))?[\w.\x80-\U0010ffff]+(?:(?<=\de)[+-]\d+)?)"
    r"|--|->|.|\Z)"
)
_ANGLE = re.compile("[<>]")
_ESCAPE = re.compile(r'\\(?:(")|\n)|(\\\\)')
#: Settings that only say how to draw an edge.
_DRAWING = re.compile(r"penwidth|\w*size|label(?:distance|angle)|minlen|\w*lp|pos|key|id|dir")

Settings = dict[str, str]


@dataclass
class _Scope:
    """A graph or a subgraph. One that is opened again keeps its vertices and its defaults."""

    defaults: ChainMap[str, str] = field(default_factory=ChainMap)
    vertices: dict[str, None] = field(default_factory=dict)
    subgraphs: dict[Hashable, "_Scope"] = field(default_factory=dict)


def read(source: Source) -> Iterator[RawGraph]:
    parser = _Parser(source)
    while parser.kind:
        yield parser.graph()


class _Parser:
    """Looks at one token. Its `kind` is "name", a keyword or a mark, and "" at the end."""

    def __init__(self, source: Source) -> None:
        self.source, self.text = source, source.data.decode()
        self.kind, self.name, self.start, self.stop = "", "", 0, 0
        self.take()

    def take(self, *kinds: str) -> str:
        """Move on from a token, which must be of one of these kinds, and give its name."""
        if kinds and self.kind not in kinds:
            what = " or ".join("a name" if kind == "name" else repr(kind) for kind in kinds)
            raise self.source.expected(f"{what} in DOT", self.text, self.start)
        taken, match = self.name, _TOKEN.match(self.text, self.stop)
        assert match
        self.name, (self.start, self.stop) = match["token"], match.span("token")
        self.kind = "name" if match["name"] else self.name.lower()
        if (text := match["quoted"]) is not None:
            self.kind, self.name = "name", _ESCAPE.sub(r"\1\2", text) if "\\" in text else text
        elif self.kind == "<":  # HTML, up to the bracket that matches.
            depth = 0
            for angle in _ANGLE.finditer(self.text, self.start):
                if not (depth := depth + (1 if angle[0] == "<" else -1)):
                    self.kind, self.name = "name", self.text[self.stop : angle.start()]
                    self.stop = angle.end()
                    break
        return taken

    def skips(self, *kinds: str) -> bool:
        if found := self.kind in kinds:
            self.take()
        return found

    def word(self) -> str:
        word = self.take("name")
        while self.skips("+"):
            word += self.take("name")
        return word

    def graph(self) -> RawGraph:
        self.is_strict, self.is_directed = self.skips("strict"), self.kind == "digraph"
        self.take("graph", "digraph")
        if self.kind == "name":
            self.word()
        self.edges: dict[Hashable, tuple[str, str, Settings]] = {}
        names, edges = list(self.block(_Scope(), 0)), self.edges.values()
        self.skips(";")
        raw = RawGraph(self.source, labels_of(names), between(names, edges, ""), self.is_directed)
        usual = "forward" if self.is_directed else "none"
        if others := {edge[2].get("dir", usual) for edge in edges} - {usual}:
            self.source.warn(f"'dir={min(others):.20}' is for drawing, and changes no direction")
        return raw.with_attributes([_attributes(edge[2]) for edge in edges]).of_multigraph()

    def block(self, scope: _Scope, level: int) -> dict[str, None]:
        if level > MOST_LEVELS:
            raise InputError(f"{self.source.where}: braces are nested more than {MOST_LEVELS} deep")
        self.take("{")
        while not self.skips("}"):
            if self.skips("edge"):
                scope.defaults.update(self.settings())
            elif self.skips("graph", "node"):
                self.settings()
            elif not self.skips(";"):
                self.statement(scope, level)
        return scope.vertices

    def statement(self, scope: _Scope, level: int) -> None:
        ends = [self.end(scope, level)]
        if self.skips("="):  # That was no vertex, but an attribute of the graph.
            self.word()
            return
        scope.vertices |= ends[0]
        while self.kind in ("--", "->"):
            self.take("->" if self.is_directed else "--")
            ends.append(self.end(scope, level))
            scope.vertices |= ends[-1]
        settings = self.settings()
        defaults = {k: v for each in reversed(scope.defaults.maps) for k, v in each.items()}
        for tails, heads in pairwise(ends):
            check_edges(len(self.edges) + len(tails) * len(heads), self.source.where)
            for u, v in product(tails, heads):
                # In a strict graph, or under the same key, a repeat only changes the attributes.
                key = self.is_strict or settings.get("key") or -len(self.edges)
                pair = (u, v) if self.is_directed or u < v else (v, u)
                self.edges.setdefault((pair, key), (u, v, defaults.copy()))[2].update(settings)

    def end(self, scope: _Scope, level: int) -> dict[str, None]:
        """A subgraph, or vertices with commas between them."""
        if self.skips("subgraph") or self.kind == "{":
            name = self.word() if self.kind == "name" else len(scope.subgraphs)
            inner = scope.subgraphs.setdefault(name, _Scope(scope.defaults.new_child()))
            return self.block(inner, level + 1)
        vertices: dict[str, None] = {}
        while not vertices or self.skips(","):
            vertices[self.word()] = None
            while self.skips(":"):  # A port, and a point of the compass.
                self.word()
        return vertices

    def settings(self) -> Settings:
        settings = {}
        while self.skips("["):
            while not self.skips("]"):
                key = self.word()
                settings[key] = self.word() if self.skips("=") else ""
                self.skips(",", ";")
        return settings


def _attributes(settings: Settings) -> dict[str, object]:
    """`len` is how long to draw an edge. Under another name, it is ignored with a warning."""
    return {
        "len, for layout" if key == "len" else key: value_of(value)
        for key, value in settings.items()
        if value and not _DRAWING.fullmatch(key)
    }
