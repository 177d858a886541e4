"""Draws the examples of `replace` and `blocked` in docs/optimality.md into this folder."""

from itertools import combinations, product
from pathlib import Path

import matplotlib.style
from matplotlib.figure import Figure

INK, CHANGED = "#222222", "#D55E00"
STYLE = {"font.size": 11, "svg.hashsalt": "tsp12", "svg.fonttype": "path"}
#: The vertices that lead on to the rest of the graph, and the direction in which they do.
OUTWARD = {"a": (-0.7, 0), "b": (0.7, 0), "c": (0, -0.7)}
THREE = {"a": (-2.1, 1), "b": (2.1, 1), "c": (0, -1.4)}
TWO = {"a": (-2.2, 1), "b": (2.2, 1)}

#: For each rule, the graph before and after: where its vertices stand, and its edges.
EXAMPLES = {
    "replace": [
        (
            THREE | {"u": (-0.8, 1), "v": (0.8, 1), "w": (0, -0.3)},
            ["au", "bv", "cw", "uv", "vw", "wu"],
        ),
        (THREE | {"u": (0, 0.5)}, ["au", "bu", "cu"]),
    ],
    "blocked": [
        (
            TWO | {"0": (-1, 1), "1": (1, -1), "2": (1, 1), "3": (0, 0), "4": (-1, -1)},
            [*product("01", "234"), "a0", "b2"],
        ),
        (
            TWO | {"0": (-1, 1), "1": (1, 1), "2": (-1, -1), "3": (1, -1), "4": (2.2, -1)},
            [*combinations("0123", 2), "a0", "b1", "34"],
        ),
    ],
}


def draw(axes, places, edges):
    for u, v in edges:
        axes.plot(*zip(places[u], places[v], strict=True), color=CHANGED, linewidth=2)
    for name, (x, y) in places.items():
        if name in OUTWARD:
            axes.plot((x, x + OUTWARD[name][0]), (y, y + OUTWARD[name][1]), ":", color=INK)
        box = {"boxstyle": "circle", "fc": "#DDDDDD" if name in OUTWARD else "white", "ec": INK}
        axes.text(x, y, name, ha="center", va="center", bbox=box)
    axes.set(xlim=(-3.1, 3.1), ylim=(-2.2 if "c" in places else -1.4, 1.4), aspect="equal")
    axes.set_axis_off()


if __name__ == "__main__":
    with matplotlib.style.context(["default", STYLE]):
        for rule, graphs in EXAMPLES.items():
            figure = Figure(figsize=(7, 2.2), layout="constrained")
            for axes, title, graph in zip(
                figure.subplots(1, 2), ("Before", "After"), graphs, strict=True
            ):
                draw(axes, *graph)
                axes.set_title(title)
            file = Path(__file__).with_name(f"{rule}.svg")
            figure.savefig(file, metadata={"Date": None, "Creator": None})
