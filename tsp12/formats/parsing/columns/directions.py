"""What a file says of directions outside its format's own syntax: in prose, or in a column."""

import re
from collections.abc import Iterable
from typing import Any

from numpy.typing import NDArray

_TRUTH = dict.fromkeys(("1", "1.0", "true", "t", "yes", "y"), True)
_TRUTH |= dict.fromkeys(("0", "0.0", "false", "f", "no", "n"), False)
_ONE_WAY = re.compile(r"(?:is)?(?:direct(?:ed)?|directional|oneway|unidirectional)|-+>")
_TWO_WAY = re.compile(
    r"(?:is)?(?:(?:un|non)direct(?:ed)?|bidir(?:ect(?:ed|ional))?|twoway|both(?:ways|directions)?"
    r"|mutual|reciprocal|symmetric|reversible)|<-+>"
)
_ABOUT_DIRECTION = re.compile(r".*direction.*|dir|orientation|(?:is)?reversed?")
#: Under any name, these words are about directions. "Mutual" may be a kind of friendship.
_PLAIN = ("directed", "undirected", "oneway", "twoway", "bidirectional", "->", "<->")
#: These may be, and so get a warning.
_HINT = re.compile(rf"{_TWO_WAY.pattern}|<-+|forwards?|backwards?|reversed?")
_KIND = re.compile(r".*(?:type|kind)")
_NAMES = ("id", "name", "label", "comment")
_SAMPLE = 100
#: Comments, titles, DIMACS's first line and networkx's classes. A header `name,...` is none.
_PROSE = re.compile(
    r"^[ \t]*(?:[#%]|[cp]\s|//|<!--|(?:comment|name|\*network)\b[ \t]*(?::| (?![^\n]*[,;\t]))).*"
    r'|\bcomment "[^"\n]*"|DiGraph(?=\()|OutEdge(?=\w*View\()',
    re.IGNORECASE | re.MULTILINE,
)
_CLAIM = re.compile(
    r"(?<![a-z])(?:is)?(?P<not>un|non[- ]?|not (?:an? )?)?"
    r"(?:directed(?:graph)?|(?:multi)?digraph|OutEdge|one-?way|asymmetric|arcs|(?<=^p )arc"
    r"|(?P<both>two-?way|bidirect(?:ed|ional)|symmetric))(?![a-z])"
    r"""(?P<false>["']?\s*[:=]?\s*(?:false|no|0)\s*(?:$|[,;}]))?""",
    re.IGNORECASE,
)


def truth(value: object) -> bool | None:
    """Of 1, "true", "No" and the like."""
    return _TRUTH.get(str(value).strip().lower())


def is_about_direction(name: object) -> bool:
    key = _key(name)
    return any(each.fullmatch(key) for each in (_ONE_WAY, _TWO_WAY, _ABOUT_DIRECTION))


def is_arc(name: object, value: object) -> bool | None:
    """By a cell such as `Undirected`, or by a truth under a name such as `oneway`."""
    if (is_true := truth(value)) is None:
        is_plain = _key(value) in _PLAIN
        return _meaning(value) if is_plain or is_about_direction(name) else None
    return None if (meaning := _meaning(name)) is None else meaning == is_true


def gives_directions(name: str, cells: NDArray[Any]) -> bool:
    """Whether a column is about directions, by its name or by its words."""
    if is_about_direction(name) or cells.dtype != object:
        return is_about_direction(name)
    words = set(map(str, cells.tolist() if _KIND.fullmatch(_key(name)) else cells[:_SAMPLE]))
    return len(words) < _SAMPLE and any(
        is_arc(name, word) is not None or _HINT.fullmatch(_key(word)) for word in words
    )


def is_digraph(attributes: Iterable[tuple[object, object]]) -> bool:
    """By the attributes of a whole graph. Its name says nothing."""
    return any(is_arc(key, value) for key, value in attributes if key not in _NAMES)


def _meaning(word: object) -> bool | None:
    key = _key(word)
    return True if _ONE_WAY.fullmatch(key) else False if _TWO_WAY.fullmatch(key) else None


def _key(word: object) -> str:
    return re.sub(r"[ _.?]|(?<=\w)-(?=\w)", "", str(word).lower())


def in_prose(head: str, titles: Iterable[str]) -> dict[bool, str]:
    """The first title or comment that calls the graph directed, and the first that denies it."""
    claims: dict[bool, str] = {}
    for line in [*titles, *_PROSE.findall(head)]:
        for claim in _CLAIM.finditer(line):
            denials = sum(map(bool, claim.group("not", "both", "false")))
            claims.setdefault(denials % 2 == 0, line.strip())
    return claims
