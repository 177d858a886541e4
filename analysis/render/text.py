"""Numbers as people read them, and users' names as text in Markdown and LaTeX."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from fractions import Fraction
from numbers import Real

#: Shown where there is no value.
NOTHING = "\N{EN DASH}"

_LATEX = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    **{character: f"{{{character}}}" for character in "[]*-'"},  # No arguments, no ligatures.
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "`": r"\textasciigrave{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "\N{EN DASH}": "{--}",
    "\N{MICRO SIGN}": r"$\mu$",
    "\N{DAGGER}": r"$\dagger$",
    "\N{DOUBLE DAGGER}": r"$\ddagger$",
    "\N{HORIZONTAL ELLIPSIS}": r"\dots{}",
    "\N{MINUS SIGN}": "$-$",
    "\N{ALMOST EQUAL TO}": r"$\approx$",
    "\N{MULTIPLICATION SIGN}": r"$\times$",
    "\N{RIGHTWARDS ARROW}": r"$\to$",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
    "æ": r"\ae{}",
}
_PLAIN = str.maketrans(
    {
        "\N{EN DASH}": "-",
        "\N{MICRO SIGN}": "u",
        "\N{DAGGER}": "*",
        "\N{HORIZONTAL ELLIPSIS}": "...",
        "\N{ALMOST EQUAL TO}": "~",
        "\N{MINUS SIGN}": "-",
        "\N{MULTIPLICATION SIGN}": "x",
    }
)
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0306\u0308\u030a\u030b\u030c\u0327", "`'^~u\"rHvc", strict=True)
)


def ratio(value: float, digits: int = 4) -> str:
    return NOTHING if math.isnan(value) else f"{value:.{digits}f}"


def count(value: object) -> str:
    return f"{value:,.0f}" if isinstance(value, Real) and not math.isnan(value) else NOTHING


def interval(low: float, high: float, digits: int = 4) -> str:
    if math.isnan(low):
        return NOTHING
    return f"[{signed(low, digits)}, {signed(high, digits)}]"


def signed(value: float, digits: int, plus: str = "") -> str:
    return f"{value:{plus}z.{digits}f}".replace("-", "\N{MINUS SIGN}")


def share(value: float) -> str:
    """A percentage that is 0% only for none, and 100% only for all."""
    if math.isnan(value):
        return NOTHING
    return f"{value:.0%}" if value in (0, 1) else f"{min(max(value, 0.001), 0.999):.1%}"


def seconds(value: float) -> str:
    """Three digits and a unit. A median is infinite when half of the runs did not finish."""
    if not math.isfinite(value):
        return NOTHING if math.isnan(value) else "unfinished"
    value = float(f"{value:.3g}")
    if value >= 1:
        return f"{value:,g} s"
    return f"{value * 1e3:g} ms" if value >= 1e-3 else f"{value * 1e6:g} \N{MICRO SIGN}s"


def number(value: float) -> str:
    """A count's mean: whole if it is large, and otherwise to two decimals."""
    return NOTHING if math.isnan(value) else f"{value:z,.{0 if abs(value) >= 1000 else 2}f}"


def difference(value: float, digits: int = 4) -> str:
    return NOTHING if math.isnan(value) else signed(value, digits, "+")


def factor(value: float) -> str:
    if not math.isfinite(value):
        return NOTHING if math.isnan(value) else "unfinished"
    return f"{float(f'{value:.3g}'):,g}\N{MULTIPLICATION SIGN}"


def p_value(p: float) -> str:
    return "< 0.001" if p < 0.001 else f"{p:.3f}"


def setting(value: object) -> str:
    """A parameter or an option, as a config spells it."""
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def compact(value: float) -> str:
    """A round number for an axis."""
    for scale, suffix in ((1e6, "M"), (1e3, "k")):
        if value >= scale:
            return f"{value / scale:g}{suffix}"
    return f"{value:g}"


def guarantee(fraction: str, basis: str) -> str:
    """A ratio that a user declared is never shown without that word."""
    if not fraction:
        return "none"
    value = Fraction(fraction)
    if basis != "proved":
        return f"{'exact' if value == 1 else fraction} (claimed)"
    sign = "=" if 10_000 % value.denominator == 0 else "\N{ALMOST EQUAL TO}"
    return "exact" if value == 1 else f"{fraction} {sign} {ratio(float(value))}"


def out_of(part: int, whole: int) -> str:
    return f"{part:,} of {whole:,}"


def span(low: int, high: int) -> str:
    return f"{low:,}" if low == high else f"{low:,}\N{EN DASH}{high:,}"


def counted(many: int, noun: str, plural: str = "") -> str:
    return f"{many:,} {noun if many == 1 else plural or noun + 's'}"


def daggered(name: str, lacking: bool) -> str:
    """Marks what has no tour, or no ratio, on some instances."""
    return f"{name} \N{DAGGER}" if lacking else name


def listed(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def names(labels: Iterable[object]) -> str:
    return listed([printable(str(label)) for label in labels])


def printable(name: str) -> str:
    """One line, in which control characters, such as those that reverse text, are spelt out."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in name)


def shorten(name: str, width: int) -> str:
    """At most `width` characters. Both ends stay, since variants tend to differ in the last."""
    name = printable(name)
    if len(name) <= width:
        return name
    return f"{name[: width // 2]}\N{HORIZONTAL ELLIPSIS}{name[-((width - 1) // 2) :]}"


def plain(cell: str) -> str:
    """ASCII, since a terminal or a log may take nothing else."""
    return cell.translate(_PLAIN).encode("ascii", "backslashreplace").decode()


def markdown(cell: str) -> str:
    return re.sub(r"[\\`*_<>|&~$@]|(?<=\])[(\[]|:(?=//)", r"\\\g<0>", printable(cell))


def latex(cell: str) -> str:
    """ASCII that needs no package. A character that plain LaTeX lacks becomes its code point."""
    return "".join(map(_latex_character, unicodedata.normalize("NFC", printable(cell))))


def _latex_character(character: str) -> str:
    if character in _LATEX or character.isascii():
        return _LATEX.get(character, character)
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"(U+{ord(character):04X})"
