"""Draws the colouring of docs/directed.md into this folder, as the solver does it."""

from pathlib import Path

import matplotlib.style
from matplotlib.figure import Figure

from tsp12.arrays import pairs
from tsp12.solvers.directed.colouring import (
    DELETED,
    FIRST,
    FLIPPED,
    SECOND,
    TRUNK,
    colour,
    path_classes,
)

INK, FLIP, CLASSES = "#222222", "#E69F00", ("#0072B2", "#009E73")
STYLE = {"font.size": 9, "svg.hashsalt": "tsp12", "svg.fonttype": "path"}
#: A hexagon, and above it a detour from 3 to 0.
PLACES = [
    *((-2, 0), (-1, 1.2), (1, 1.2), (2, 0), (1, -1.2), (-1, -1.2)),
    *((2, 2.1), (0.8, 3.1), (-0.8, 3.1), (-2, 2.1)),
]
#: The doubled arc is first.
ARCS = [
    (int(u), int(v))
    for u, v in [
        "78",
        "78",
        "67",
        "69",
        "89",
        "36",
        "90",
        "01",
        "21",
        "23",
        "43",
        "45",
        "05",
        "14",
        "52",
    ]
]
PLAIN, GONE = {"color": INK}, {"color": "#999999", "linestyle": ":"}
STROKES = {
    FLIPPED: {"color": FLIP, "linewidth": 3},
    DELETED: GONE,
    TRUNK: {"color": "#CC79A7", "linestyle": "-.", "linewidth": 1.5},
    FIRST: {"color": CLASSES[0], "linewidth": 1.5},
    SECOND: {"color": CLASSES[1], "linewidth": 1.5},
}


def panels():
    """Each panel's title, and the stroke of each arc, or None to leave it out."""
    arcs = pairs(ARCS)
    fates = colour(len(PLACES), arcs).tolist()
    final = [STROKES[fate] for fate in fates]
    flips = [STROKES[fate] if fate in (FLIPPED, DELETED) else PLAIN for fate in fates]
    yield f"A legal multigraph with {len(ARCS)} arcs", [PLAIN] * len(ARCS)
    yield "A. Flip the doubled arc", final[:2] + [PLAIN] * (len(ARCS) - 2)
    yield "B. Flip on, and delete rivals", flips
    yield "C. A necklace, and three trunks", final
    for number, paths in enumerate(path_classes(len(PLACES), arcs, colour(len(PLACES), arcs))):
        kept, own = paths.edges().tolist(), (FLIPPED, TRUNK, FIRST + number)
        strokes = [
            (STROKES[FIRST + number] if list(arc) in kept else GONE) if fate in own else None
            for arc, fate in zip(ARCS, fates, strict=True)
        ]
        yield f"D. Class {number + 1} drops an arc, keeps {len(kept)}", strokes


def draw(axes, title, strokes):
    for v, point in enumerate(PLACES):
        box = {"boxstyle": "circle,pad=0.25", "fc": "white", "ec": INK}
        axes.text(*point, str(v), ha="center", va="center", bbox=box)
    for place, ((u, v), stroke) in enumerate(zip(ARCS, strokes, strict=True)):
        bend = (0.3, -0.3)[place] if place < 2 else 0
        arrow = {
            "arrowstyle": "->",
            "shrinkA": 8,
            "shrinkB": 7,
            "connectionstyle": f"arc3,rad={bend}",
        }
        if stroke:
            axes.annotate("", PLACES[v], PLACES[u], arrowprops=arrow | stroke)
    axes.set_title(title, size=9.5)
    axes.set(xlim=(-2.6, 2.6), ylim=(-1.8, 3.6), aspect="equal")
    axes.set_axis_off()


if __name__ == "__main__":
    with matplotlib.style.context(["default", STYLE]):
        figure = Figure(figsize=(8, 5.8), layout="constrained")
        for axes, panel in zip(figure.subplots(2, 3).flat, panels(), strict=True):
            draw(axes, *panel)
        figure.savefig(Path(__file__).with_suffix(".svg"), metadata={"Date": None, "Creator": None})
