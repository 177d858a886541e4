"""The sizes that headers, comments and titles state. A stated size must agree with the edges."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from tsp12.arrays import pairs
from tsp12.errors import InputError
from tsp12.formats.parsing.cells import count
from tsp12.formats.parsing.checks import check_count, distinct
from tsp12.formats.parsing.raw_graph import RawGraph
from tsp12.formats.parsing.source import Source
from tsp12.instance import check_size

#: Each of these vertices needs a label that is made up, at a cost that the file does not show.
MOST_UNNAMED = 1_000_000
SNAP = re.compile(rb"#[ \t]*(?i:Nodes):[ \t]*([\d.,]*\d)(?:[ \t,;]+(?i:Edges):[ \t]*([\d.,]*\d))?")
#: A whole number that is no part of a name, a date, a range or a fraction.
_ALONE = r"(?<![\w./-])(?<!\d:)\d{1,18}(?:,\d{3})*(?![\w/%-]|[.:]\d|\.\.| to | ?[x*] ?\d)"
_WORD = r"(?<![a-z])(?:nodes|vertices|vertexes|edges|arcs|links>|(?:node|vertex|edge)[ _]?count)"
STATEMENT = re.compile(
    rf"(?P<before>{_ALONE}) (?:(?:un)?directed )?(?P<unit>{_WORD})\b(?! per\b)"
    rf'|(?:(?P<word>{_WORD})[\s:=,;">]+|(?<!\w)\|?(?P<letter>[nmve]|order|size)\|?\s*(?:=|: )\s*)'
    rf"(?P<after>{_ALONE})",
    re.IGNORECASE,
)
#: Numbers in a title that state no size.
_SERIAL = re.compile(r"\b(?:graph|table|figure|no\.?) ?#?\d++(?! \d)|\b(?:19|20)\d\d\b", re.I)


def sized(raw: RawGraph, source: Source, n: int | None, m: int | None) -> RawGraph:
    """With isolated vertices to make up n, given sizes that leave no doubt."""
    labels = raw.names
    if m is not None and not _counts(m, raw):
        check_count(len(raw.ends), m, "edges", source.end())
    if n is None or n == len(labels):
        return raw
    check_size(n, 0, source.where)
    if n < len(labels):
        raise InputError(f"{source.where}: the header states {n} vertices, not {len(labels)}")
    numbers = np.array(labels if set(map(type, labels)) <= {int} else [-1], dtype=np.int64)
    base = int(0 not in numbers)
    if ((base <= numbers) & (numbers < base + n)).all():
        ends = pairs(numbers[raw.ends] - base)
        return replace(raw, labels=range(base, base + n), ends=ends)
    if n - len(labels) > MOST_UNNAMED:
        cause = f"{n - len(labels):,} stated vertices are in no edge and have no name"
        raise InputError(f"{source.where}: {cause}, which is above the limit of {MOST_UNNAMED:,}")
    return replace(raw, labels=[*labels, *(f"(unnamed {k + 1})" for k in range(n - len(labels)))])


def as_titled(raw: RawGraph, source: Source, lines: range, complete: bool = False) -> RawGraph:
    """Sized by the titles and comments in these bytes. If `complete`, no vertex went unlisted."""
    if snap := SNAP.search(source.data, lines.start, lines.stop):
        n, m = (text and count(text.decode(), "a size", source.where) for text in snap.groups())
        return sized(raw, source, int(n), None if m is None else int(m))
    is_plain = (source.format or "").startswith("edges")
    if not is_plain and (n := _n_from_prose(raw, source, lines)) is not None:
        return sized(raw, source, n, None)
    if not complete:
        warn_of_gaps(raw, "begin the file with '# Nodes: N'")
    return raw


def warn_of_gaps(raw: RawGraph, advice: str) -> None:
    low, high = (raw.names[0], raw.names[-1]) if raw.n > 2 else (None, None)
    if isinstance(low, int) and isinstance(high, int) and high - min(low, 1) >= raw.n:
        cause = f"the vertex numbers have gaps, and only the {raw.n} that occur are vertices"
        raw.reading.warn(f"{cause}; to count isolated ones, {advice}")


def _counts(m: int, raw: RawGraph) -> bool:
    """Whether m counts these pairs, or the 1s. One that is listed twice may count once."""
    ones = raw.ends if raw.values is None else raw.ends[raw.values == 1]
    return any(m == len(ends) or distinct(ends) <= m < len(ends) for ends in (raw.ends, ones))


def _n_from_prose(raw: RawGraph, source: Source, lines: range) -> int | None:
    """A number of vertices is trusted only beside the right number of edges."""
    claims, rows = _claims(raw, source, lines), len(raw.ends)
    is_counted = any(_counts(m, raw) or m == 2 * rows for m in claims["edges"] | claims["m"])
    sizes = claims["vertices"] or {n: at for n, at in claims["n"].items() if n > raw.n}
    what, found, advice = "vertices", raw.n, ", or add isolated ones with '# Nodes: N'"
    if claims["edges"] and not is_counted:
        sizes, what, found, advice = claims["edges"], "edges", rows, ""
    elif not sizes or found in (claims["vertices"] or claims["n"]):
        return None
    elif is_counted and len(sizes) == 1 and min(sizes) > found:
        return min(sizes)
    size, offset = next(iter(sizes.items()))
    cause = f"this line seems to state {size:,} {what}, and {found:,} follow; correct it{advice}"
    raise source.doubt(source.at(offset), f"{cause}. If it states no size", "edges")


def _claims(raw: RawGraph, source: Source, lines: range) -> dict[str, dict[int, int]]:
    """Numbers with their places: beside "vertices" or "edges", and those that may be "n" or "m"."""
    claims: dict[str, dict[int, int]] = defaultdict(dict)
    for each in re.compile(rb"\S.*").finditer(source.data, lines.start, lines.stop):
        line = each[0].decode()
        for match in STATEMENT.finditer(line):
            word = (match["unit"] or match["word"] or match["letter"]).lower()
            units = ("n", "m") if match["letter"] else ("vertices", "edges")
            size = int((match["before"] or match["after"]).replace(",", ""))
            claims[units[word[0] in "almse"]][size] = each.start()
        rest = _SERIAL.sub("", STATEMENT.sub("", line))
        numbers = [int(text.replace(",", "")) for text in re.findall(_ALONE, rest)]
        if tally := [m for m in numbers if numbers[1:] and _counts(m, raw)]:
            numbers.remove(tally[0])
        # In a comment, a bare number counts only alone, or beside the number of edges.
        if line[0] not in "#%" or ((tally or not numbers[1:]) and not re.search(r"[^\W\d]", line)):
            claims["n"] |= dict.fromkeys(numbers, each.start())
    return claims
