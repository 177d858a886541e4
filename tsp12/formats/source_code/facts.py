"""Facts, as in Prolog and answer set programming: `node(1..4). edge(1,2). edge(2,(3;4)).`"""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import product
from math import prod

import numpy as np

from tsp12.arrays import pairs
from tsp12.errors import InputError
from tsp12.formats.parsing.cells import Cells, number
from tsp12.formats.parsing.names import ATOM, numbered, unquoted
from tsp12.formats.parsing.raw_graph import RawGraph
from tsp12.formats.parsing.sizes import MOST_UNNAMED, as_titled, sized
from tsp12.formats.parsing.source import Source
from tsp12.formats.parsing.text import shown

_PART = re.compile(
    r"(?P<name>[a-z]\w*+)\s*+\((?P<arguments>(?:[^()\n]|\([^()\n]*+\))*+)\)\s*+\."
    r"|\#const\s+(?P<constant>\w+)\s*=\s*(?P<value>\d{1,18})\s*\."
    r"|\s+|%\*(?s:.*?)\*%|%.*|/\*(?s:.*?)\*/|\#show\b.*|(?P<other>.+)"
)
_TERM = rf"\s*(?:\w+\s*\.\.\s*\w+|{ATOM})\s*"
_ARGUMENT = rf"\s*\({_TERM}(?:;{_TERM})*\)\s*|{_TERM}(?:;{_TERM})*"
_ARGUMENTS = re.compile(rf"(?:{_ARGUMENT})(?:,(?:{_ARGUMENT}))*")
_TERMS = re.compile(rf"(\w+)\s*\.\.\s*(\w+)|({ATOM})|(,)")
_EDGES = ("edge", "e", "link", "arc", "adj", "adjacent", "connected")
_VERTICES = ("node", "vertex", "vtx", "v")
_N = ("n", "nodes", "vertices", "num_nodes", "num_vertices", "order")
_M = ("e", "m", "edges", "num_edges")

#: A fact's arguments, and its place in the file.
Fact = tuple[tuple[str, ...], int]
#: By name and number of arguments.
Facts = dict[tuple[str, int], list[Fact]]


def read(source: Source) -> RawGraph:
    facts = _facts(source)
    kinds = [key for key in facts if key[0] in _EDGES and key[1] in (2, 3)]
    if len(kinds) != 1:
        found = ", ".join(f"{name[:20]}/{arity}" for name, arity in list(facts)[:5]) or "none"
        raise InputError(f"{source.where}: expected edges of one kind, as edge/2; found {found}")
    listed = facts.pop(kinds[0])
    declared = [fact for name in _VERTICES for fact in facts.pop((name, 1), [])]
    n, m = (_size(facts, names) for names in (_N, _M))
    rows, starts = zip(*listed, *declared, strict=True)
    cells = Cells.of(source, map(list, rows), starts)
    edges = cells.rows(0, len(listed))
    places = np.append(edges.places(0, 1), cells.places(0)[len(listed) :])
    vertices, labels = numbered(cells, places)
    if declared and len(labels) > len({arguments for arguments, _ in declared}):
        raise InputError(f"{source.where}: an edge ends at a vertex that no fact declares")
    (name, arity), ends = kinds[0], pairs(vertices[: 2 * len(listed)])
    raw = RawGraph(source, labels, ends, name == "arc" or source.directed, locate=edges.locate(2))
    raw = sized(replace(raw, values=edges.column(2) if arity == 3 else None), source, n, m)
    if n is None:
        raw = as_titled(raw, source, range(source.first_data()), complete=bool(declared))
    _check_rest(source, facts, raw.n)
    source.account.took_all("facts", source.data, 0)
    return raw


def _facts(source: Source) -> Facts:
    """A rule could add edges, so there may be none."""
    facts: Facts = defaultdict(list)
    constants: dict[str, str] = {}
    implied = at = 0
    for part in _PART.finditer(source.data.decode()):
        start, at = at, at + len(part[0].encode())
        if part["constant"]:
            constants[part["constant"]] = part["value"]
            facts[part["constant"], 1].append(((part["value"],), start))
        elif part["other"] or part["name"]:
            choices = _choices(part["arguments"], constants) if part["name"] else None
            if choices is None:
                expected = f"expected a fact such as 'edge(1,2).', found {shown(part[0])}"
                raise InputError(f"{source.at(start)}: {expected}")
            implied += prod(sum(map(len, each)) for each in choices) - 1
            if implied > MOST_UNNAMED:
                cause = f"what ranges stand for is above the limit of {MOST_UNNAMED:,} facts"
                raise InputError(f"{source.at(start)}: {cause}")
            spelt = ([str(term) for terms in each for term in terms] for each in choices)
            facts[part["name"], len(choices)] += ((each, start) for each in product(*spelt))
    return facts


def _choices(arguments: str, constants: dict[str, str]) -> list[list[list[str] | range]] | None:
    """For each argument, the terms and ranges that it stands for."""
    # Without brackets, a semicolon beside a comma parts whole lists of arguments.
    is_mixed = ";" in arguments and {";", ","} <= set(re.sub(r"\(.*?\)", "", arguments))
    if is_mixed or not _ARGUMENTS.fullmatch(arguments):
        return None
    choices: list[list[list[str] | range]] = [[]]
    for low, high, atom, comma in _TERMS.findall(arguments):
        low, high = constants.get(low, low), constants.get(high, high)
        if comma:
            choices.append([])
        elif atom and not (atom[0].isupper() or atom[0] == "_"):  # Those are variables.
            choices[-1].append([constants.get(atom, unquoted(atom))])
        elif re.fullmatch(r"[0-9]{1,18} [0-9]{1,18}", f"{low} {high}") and int(low) <= int(high):
            choices[-1].append(range(int(low), int(high) + 1))
        else:
            return None
    return choices


def _size(facts: Facts, names: tuple[str, ...]) -> int | None:
    """From a lone fact such as `n(4).`"""
    for name in names:
        match facts.get((name, 1)):
            case [((size,), _)] if re.fullmatch("[0-9]{1,18}", size):
                del facts[name, 1]
                return int(size)
    return None


def _check_rest(source: Source, facts: Facts, n: int) -> None:
    """Other facts could hold weights, declare vertices or state a size. Colours do none of that."""
    for (name, arity), [(arguments, place), *more] in facts.items():
        where = source.at(place)
        is_doubtful = arity > 1 or more or number(arguments[0]) > n
        if is_doubtful and not source.ignores_weights and not name.startswith("col"):
            cause = f"the facts {shown(name)} could hold weights, vertices or a size"
            raise InputError(f"{where}: {cause}; remove them, or pass --ignore-weights")
        source.warn(f"ignored the facts {shown(name)}", where)
