"""Draws the pictures of docs/triangle-free.md into this folder."""

from itertools import pairwise
from pathlib import Path

import matplotlib.style
from matplotlib.figure import Figure

INK, CHOSEN, FAINT = "#222222", "#D55E00", "#999999"
STYLE = {"font.size": 10, "svg.hashsalt": "tsp12", "svg.fonttype": "path"}
#: A vertex is one character. A capital is the tip of a stub, and a dot or a comma has no name.
UNNAMED = ".,"


def cut():
    places = {"a": (0, 0), "b": (1.3, 0.7), "c": (1.3, -0.7), "B": (0.4, 0.7), "C": (0.4, -0.7)}
    places |= {".": (2.3, 0.7), ",": (-1, 0)}
    return places, [
        ("A clean solution in G", ",ac cb b.", "ab"),
        ("Its image, when a is the plain corner", ",a Cc Bb b.", ""),
    ]


def example():
    places = {"0": (0, 0.6), "1": (1.1, 0), "2": (0, -0.6), "3": (2.1, 0.6), "4": (2.1, -0.6)}
    places |= {"5": (3.3, -0.6), "6": (3.3, 0.6), "A": (0.7, 0.6), "B": (0.4, 0), "C": (0.7, -0.6)}
    return places, [
        ("M has 6 edges", "012 34563", "02 314"),
        ("Round 1: 7 edges, but with a triangle", "0120 34563", "314"),
        ("Round 2: 7 edges, when 1 is plain", "0A 2C 145631", "34"),
        ("Round 3: at most 6 edges, when 2 is plain", "0A 1B 2 34563", "314"),
    ]


def bypass():
    places = {"b": (0, 0), "a": (0.9, 0.7), "c": (0.9, -0.7), "y": (1.8, 0)}
    places |= {"p": (2.7, 0.7), "q": (3.8, 0.7), "r": (3.8, -0.7), "s": (2.7, -0.7)}
    return places, [
        ("N has the triangle abc", "abca ypqrsy", "ayc ps"),
        ("A bypass has one edge less", "bayc pqrsp", "bca pys"),
        ("Their mix is as large as N", "bayc cb pqrsp", "ac pys"),
    ]


def draw(axes, places, title, chosen, others):
    """`chosen` and `others` are walks, as in "abc de"."""
    for walks, colour, width in ((others, FAINT, 1), (chosen, CHOSEN, 3.2)):
        for edge in (edge for walk in walks.split() for edge in pairwise(walk)):
            axes.plot(*zip(*map(places.get, edge), strict=True), color=colour, lw=width)
    for name in sorted(places.keys() & set(chosen + others)):
        is_named = not (name.isupper() or name in UNNAMED)
        shape, fill = ("s", INK) if name.isupper() else ("o", "white")
        axes.plot(*places[name], shape, color=INK, mfc=fill, ms=15 if is_named else 7, mew=0.9)
        axes.text(*places[name], name * is_named, ha="center", va="center_baseline")
    xs, ys = zip(*places.values(), strict=True)
    axes.set(xlim=(min(xs) - 0.4, max(xs) + 0.4), ylim=(min(ys) - 0.4, max(ys) + 0.3))
    axes.set_title(title, fontsize=10)
    axes.set_aspect("equal")
    axes.set_axis_off()


def drawn(picture):
    places, panels = picture()
    rows = 2 if len(panels) == 4 else 1
    figure = Figure(figsize=(8, 1.7 * rows), layout="constrained")
    for axes, panel in zip(figure.subplots(rows, len(panels) // rows).flat, panels, strict=True):
        draw(axes, places, *panel)
    return figure


if __name__ == "__main__":
    with matplotlib.style.context(["default", STYLE]):
        for each in (cut, example, bypass):
            path = Path(__file__).with_name(f"triangle-{each.__name__}.svg")
            drawn(each).savefig(path, metadata={"Date": None, "Creator": None})
