"""Telling a file's format from its content. What is known to be no graph is refused by name."""

import math
import re
from itertools import islice

from tsp12.errors import InputError
from tsp12.formats import adjacency, graph6, matrix_market, plantri
from tsp12.formats.parsing.cells import number
from tsp12.formats.parsing.source import Source
from tsp12.formats.source_code import pairs

_HEAD_BYTES = 1 << 16
_SAMPLE_LINES = 10
_FLAGS = re.IGNORECASE | re.MULTILINE
_CONVERT = "save it as an edge list or as GraphML"
#: What a file is, by how it begins.
_FOREIGN = {
    rb"PK\x03\x04": "a zip archive or a spreadsheet; unpack it, or save it as CSV",
    rb"\xd0\xcf\x11\xe0": "a spreadsheet or a document; save it as CSV",
    rb"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it, or use gzip, bzip2 or xz",
    rb"7z\xbc\xaf|Rar!\x1a|(?s:.{257})ustar[ \0]": "an archive; unpack it",
    rb"\x93NUMPY|\x80[\x02-\x05]|MATLAB \d|PAR1\x15|\x89HDF|RD[AX]\d\n": (
        "a program's binary data; load it in Python, and pass it to tsp12.solve"
    ),
    rb"%PDF-": "a PDF document",
    rb"version https://git-lfs\.": "a Git LFS pointer, not the file itself; run 'git lfs pull'",
    rb"(\.\./)*(\.git)?/annex/objects/": "a git-annex pointer, not the file; run 'git annex get'",
    rb"(?i)\s*<(!doctype html|html)": "a web page; download the raw file instead",
    rb">>(?!graph6|sparse6|digraph6|planar_code|multi_code)\w+_code": (
        "a binary code other than planar_code and multicode"
    ),
    rb"(?i)33D32945 STP|SECTION (Graph|Comment)\s": f"a Steiner tree problem (STP); {_CONVERT}",
    rb"(#.*\n|\s)*+LEDA\.GRAPH": f"in LEDA's format; {_CONVERT}",
    rb"(#.*\n|\s)*+@nodes\s": f"in LEMON's format; {_CONVERT}",
    rb"(?i)dl[\s,]+n\s*=": f"in UCINET's DL format; {_CONVERT}",
    rb"(?i)nodedef>": f"in the GDF format; {_CONVERT}",
    rb"\* GraphBase graph": f"in the Stanford GraphBase's format; {_CONVERT}",
    rb"(Weighted)?AdjacencyGraph\s": f"in Ligra's format; {_CONVERT}",
    rb"t # \d+\s+v \d": f"in gSpan's format; {_CONVERT}",
    rb"(c.*\n)*+s td \d": "a tree decomposition, not a graph",
}
_DIMACS_BINARY = re.compile(rb"(\d{1,7})\n(?=(?:[cdnvx].*\n|\n)*+p )")
_SKIPPED = rb"(?:\s|[#%].*|//.*|/\*(?s:.*?)\*/)*+"
_SIZES = rb"[ \t;,]+\d[\d.,e+]*[ \t;,]+\d[\d.,e+]*"
#: The first pattern that occurs in the head of a file decides.
_MARKS = {
    "graphml": rb"\A\s*<(\?xml|!--|!DOCTYPE|graphml|gexf)",
    "dot": rb'\A%b(strict%b)?(di)?graph\b%b([-\w.\x80-\xff]+|("(\\.|[^"\\])*+"[\s+]*)+|<.*>)?%b\{'
    % ((_SKIPPED,) * 4),
    "json": rb'"tsp12-instance"',
    "gml": rb"^\s{0,80}(?-i:graph\s*\[\s*[a-zA-Z#\]])",
    "mtx": matrix_market.BANNER,
    "konect": rb"^[ \t]*%[ \t]*(sym|asym|bip)[ \t;,]+(\w*(weighted|signed)|positive|dynamic)",
    "pajek": rb"^[ \t]*\*vertices[ \t;]+\d",
    "hcp": rb'^[ \t"]*(DIMENSION[ \t]*:|TYPE[ \t]*:[ \t]*(HCP|A?TSP|TOUR)\b'
    rb"|(EDGE|NODE|TOUR)\w{0,20}_(SECTION|FORMAT)\b)",
    # A vertex may be called p. So under an unknown word, or none, the line must come first, or
    # stand above lines that begin with the same letter.
    "dimacs": rb"^[ \t]*p[ \t;,]+(edges?|col|w?cnf|sp|tw|max|min)[ \t;,]+\d+[ \t;,.]"
    rb"|^[ \t]*p[ \t]+\S+[ \t]+\d+[ \t]+\d+\s*\n(?:\s|[cn]\b.*)*+"
    rb"(?P<tag>[ae])[ \t]+\d+[ \t]+\d.*\s+(?P=tag)[ \t]+\d+[ \t]+\d"
    rb"|\A(?:\s|c\b.*|[#%].*)*+(?:[^p\d\n][^\d\n]*(?:\d{4})?\n(?:\s|c\b.*|[#%].*)*+)?"
    rb"p(?:[ \t;,]+[a-z][\w.-]*+(?:[ \t]+\d+)*)?"
    + _SIZES
    + rb"[ \t;,]*\n(?!\s*[b-z]\w+[ \t;,]+\d)",
    "table": adjacency.NETWORKX.pattern,
    "graph6": graph6.HEADER.pattern,
    "showg": rb"^Graph \d+, order (\d+)\.\s+\1 \d+\s*$|\A\s*(\d+ \d+\s*\n)+\d+ \d+(  \d+ \d+)+\s*$",
    "plantri-ascii": rb"\A\s*\d+ (?-i:[b-~]+(?:,[a-~]+){2,}+\s*(?:\Z|\n\d+ [b-~]+,))",
    "facts": rb"\A(?:\s|%\*(?s:.*?)\*%|[#%].*|/\*(?s:.*?)\*/)*+[a-z]\w*\(.*\)\s*\.(\s|[a-z%])",
}
_JSON = re.compile(rb'\s*(\{\s*"|\{\s*\}\s*\Z|\{\s*\Z|\[\s*([\d"]|[\[{]\s*[\d"]))')
_LINE = re.compile(rb"^[ \t]*([^#%\s].*)", re.MULTILINE)
_DIMACS_LINE = re.compile(rb"[cp](\s.*)?|e\s+\d+\s+\d+\s*")
_SEPARATOR = re.compile(rb"[\s,;]")


def binary_format(source: Source) -> str | None:
    """A format's name, or None for a file that should be text."""
    if size := _DIMACS_BINARY.match(source.data):
        border = source.data[size.end() + int(size[1]) - 1 :][:3]
        return "dimacs-binary" if border[:1] == b"\n" and border != b"\ne " else None
    return plantri.kind_of(source.data)


def check_not_foreign(source: Source) -> None:
    for pattern, kind in _FOREIGN.items():
        if re.match(pattern, source.data):
            raise InputError(f"{source.where}: this is {kind}")


def text_format(source: Source) -> str:
    """A format's name, or "table" for what only its shape can tell."""
    head = source.data[:_HEAD_BYTES]
    for name, mark in _MARKS.items():
        if re.search(mark, head, _FLAGS):
            return name
    lines = [line[1].rstrip() for line in islice(_LINE.finditer(head), _SAMPLE_LINES)]
    text = source.data[(top := source.first_data()) : top + _HEAD_BYTES].decode(errors="ignore")
    if any(re.search(rb"[(\[{:\x80-\xff]|\S\s?-", line) for line in lines):
        if adjacency.is_like(text := re.sub(r"(?m)^[ \t]*[#%].*", "", text)):
            return "adjacency"
        if re.search(r"[\d ,-]", text) and pairs.is_like(text):  # graph6 has none of these.
            return "pairs"
    if _JSON.match(head):
        return "json"
    # A DIMACS file that lacks its 'p' line, or has it below a long comment.
    if any(len(line.split()) > 2 for line in lines) and all(map(_DIMACS_LINE.fullmatch, lines)):
        return "dimacs"
    words = [line for line in lines if _is_word(line) and source.suffix not in (".lgl", ".adjlist")]
    is_list = 2 * len(words) > len(lines) or (words and words[-1] == lines[-1] and len(lines) == 2)
    is_named = source.suffix in graph6.SUFFIXES
    # No digit, bracket or full stop is a graph6 byte. One of them is damage; many are other text.
    if is_list and not is_named and all(re.search(rb"[!-9<-=].*[!-9<-=]", word) for word in words):
        return "table"
    # One graph with a space for one of its bytes looks like an edge, so the suffix has a say.
    return "graph6" if is_list or (len(lines) == 1 and is_named) else "table"


def _is_word(line: bytes) -> bool:
    return not _SEPARATOR.search(line, 1) and math.isnan(number(line.decode(errors="replace")))
