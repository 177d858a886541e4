"""Drawing a run with a panel for each stage, and one for an optimal tour."""

import io
import textwrap
import warnings
from collections.abc import Iterable
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D

from tsp12.analysis.render.text import shorten
from tsp12.arrays import Table, pairs
from tsp12.explain.directed import paluch_stages, pez_stages
from tsp12.explain.layout import MARGIN, Points, place_vertices, route_edge, with_loose_ends
from tsp12.explain.panels import COLOURS, Edge, Stage, stages
from tsp12.explain.tours import tour_stages
from tsp12.explain.window import cropped, neighbourhood
from tsp12.graph import Graph
from tsp12.instance import Instance
from tsp12.result import Result
from tsp12.solvers.graphs.trace import Trace

#: A larger instance is drawn only in part.
MOST_VERTICES = 100

_INK, _MATCHING, _LOSS = "#222222", "#D55E00", "#C1121F"
#: The kinds of stroke, by their names in the legend.
_STROKES: dict[str, dict[str, Any]] = {
    "other 1-edge": {"color": "#c4c4c4", "linewidth": 0.7},
    "1-edge": {"color": _INK, "linewidth": 1.1},
    "edge of M": {"color": _MATCHING, "linewidth": 3},
    "half-edge": {"color": _MATCHING, "linewidth": 3},
    "edge of C, kept": {"color": COLOURS[0], "linewidth": 1.3},
    "edge of M, kept": {"color": COLOURS[0], "linewidth": 3},
    "edge of C, cut": {"color": "#888888", "linewidth": 0.9, "linestyle": ":"},
    "chord, kept": {"color": COLOURS[0], "linewidth": 1.3, "linestyle": "-."},
    "1-edge of this tour only": {"color": COLOURS[0], "linewidth": 2.2},
    "2-edge": {"color": _LOSS, "linewidth": 1.3, "linestyle": (0, (3, 1.5))},
}
#: A stroke with "arc" in its name has an arrowhead.
_STROKES |= {
    name.replace("edge", "arc"): style
    for name, style in _STROKES.items()
    if "-edge" in name and name != "half-edge"
}
_STROKES |= {
    "arc of M": {"color": _MATCHING, "linewidth": 1.8},
    "doubled arc": {"color": _INK, "linewidth": 2.4},
    "flipped arc": {"color": COLOURS[3], "linewidth": 2.4},
    "trunk arc": {"color": COLOURS[2], "linewidth": 1.3, "linestyle": "-."},
    "necklace arc, class 1": {"color": COLOURS[0], "linewidth": 1.3},
    "necklace arc, class 2": {"color": COLOURS[1], "linewidth": 1.3},
    "arc, kept": _STROKES["edge of C, kept"],
    "arc, cut": _STROKES["edge of C, cut"],
}
_FILLS = {"unmatched vertex": "#F0E442", "end of a 2-edge": "#FFC9C9", "end of a 2-arc": "#FFC9C9"}
#: The solvers whose stages are drawn too.
_PANELS = dict.fromkeys(("amp76", "amp87", "py76", "py119"), stages)
_PANELS |= {"pez43": pez_stages, "paluch54": paluch_stages}
_STYLE = {
    "font.size": 8,
    "text.parse_math": False,
    "svg.hashsalt": "tsp12",
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
}


def draw(
    instance: Instance,
    result: Result,
    best: Result,
    image_format: str,
    traced: tuple[str, Trace] | None = None,
    centre: int | None = None,
) -> bytes:
    """The picture, as an svg, pdf or png file.

    `best` has the tour to compare with. `traced` is a built-in solver's name with its trace.
    With a `centre`, or on a large instance, only a neighbourhood is drawn.
    """
    shown = tours = tour_stages(instance, result, best)
    # The layout follows the cover if there is one, and otherwise the better tour.
    backbone = {e for kind, edges in tours[-1].strokes.items() if kind[0] == "1" for e in edges}
    if traced and traced[0] in _PANELS:
        shown = [*_PANELS[traced[0]](instance, traced[1]), *tours]
        backbone = {(u, v) for u, v in traced[1].cover.edges().tolist()}
    graph, window = Graph.from_edges(instance.n, instance.arcs()), list(range(instance.n))
    solver, name = shorten(result.solver, 50), shorten(instance.name, 50)
    heading = (
        [f"{solver} on {name}"] if len(name.partition(" ")[0]) < 20 else [f"{solver} on", name]
    )
    if is_part := centre is not None or instance.n > MOST_VERTICES:
        window = neighbourhood(graph, tours, centre)
    names = [shorten(str(label), 12) for label in instance.labelled(window)]
    if is_part:
        heading += [f"{len(window)} of {instance.n:,} vertices, around {names[0]}"]
    shown, anchors = cropped(shown, window)
    edges = _among(graph.edges().tolist(), window)
    points = place_vertices(Graph.from_edges(len(window), edges), _among(backbone, window))
    points = with_loose_ends(points, edges, anchors)
    ones = {(u, v) for u, v in _among(instance.arcs().tolist(), window).tolist()}

    width, height = np.ptp(points, axis=0) + 1
    inches = max(2.4, (0.42 if max(map(len, names)) <= 2 else 0.52) * width)
    panel = np.array([inches, inches * max(0.5, height / width) + 0.5])
    columns = min(3, len(shown) + 1)
    rows = len(shown) // columns + 1
    # A legend with a column or a row to itself needs no more than its own size.
    heights = [panel[1]] * (rows - 1) + [max(2.6, panel[1] * bool(len(shown) % columns))]
    widths = [panel[0]] * (columns - 1) + [2.4 if rows == 1 else panel[0]]
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        figure = Figure(
            figsize=(sum(widths), sum(heights)),
            layout=ConstrainedLayoutEngine(h_pad=0.1, rect=(0, 0, 1, 0.98 if rows == 1 else 1)),
        )
        cells = figure.subplots(rows, columns, width_ratios=widths, height_ratios=heights).ravel()
        for axes in cells:
            axes.set_axis_off()
        for number, stage in enumerate(shown):
            cells[number].set_title(f"{number + 1}. {stage.title}", size=8.5)
            _draw_stage(cells[number], stage, points, names, ones)
        _draw_legend(cells[len(shown)], shown, "\n".join(textwrap.fill(x, 30) for x in heading))
        undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(image_format, {})
        buffer = io.BytesIO()
        figure.savefig(
            buffer, format=image_format, dpi=200, metadata={"Creator": "tsp12", **undated}
        )
    return buffer.getvalue()


def _among(edges: Iterable[Iterable[int]], window: list[int]) -> Table:
    """Those inside the window, with `window[i]` called i."""
    inside = {v: i for i, v in enumerate(window)}
    return pairs(sorted((inside[u], inside[v]) for u, v in edges if u in inside and v in inside))


def _draw_stage(
    axes: Axes, stage: Stage, points: Points, names: list[str], ones: set[Edge]
) -> None:
    for kind, edges in stage.strokes.items():
        style: dict[str, Any] = _STROKES[kind] | ({"color": stage.colour} if "kept" in kind else {})
        # An arc keeps to its own side, if the way back is a 1-arc.
        curves = [
            route_edge(points, u, v, "arc" in kind and (v, u) in ones) for u, v in sorted(edges)
        ]
        if kind == "half-edge":
            curves = [part for curve in curves for part in _half(curve)]
        axes.plot(*_joined(curves).T, solid_capstyle="butt", clip_on=False, **style)
        if "arc" in kind:
            style["linestyle"] = "-"
            axes.plot(*_joined(map(_arrowhead, curves)).T, clip_on=False, **style)
    short = max(map(len, names)) <= 2
    for v, name in enumerate(names):
        fill = next((_FILLS[kind] for kind, each in stage.marked.items() if v in each), "white")
        box = {"boxstyle": "round,pad=0.25,rounding_size=0.6", "fc": fill, "ec": _INK, "lw": 0.7}
        if short:
            axes.plot(*points[v], "o", color=_INK, mfc=fill, markersize=11, markeredgewidth=0.7)
        x, y = points[v]
        axes.text(
            x, y, name, ha="center", va="center_baseline", size=6, bbox=None if short else box
        )
    (left, bottom), (right, top) = points.min(axis=0) - MARGIN, points.max(axis=0) + MARGIN
    axes.fill([left, right, right, left], [bottom, bottom, top, top], "#f7f7f7", zorder=0)
    axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")


def _half(curve: Points) -> list[Points]:
    """The first half of an edge, and a bar across its loose end."""
    half = curve[: len(curve) // 2 + 2]
    along = half[-1] - half[-2]
    across = 0.13 * np.array([-along[1], along[0]]) / np.linalg.norm(along)
    return [half, np.array([half[-1] - across, half[-1] + across])]


def _arrowhead(curve: Points) -> Points:
    """A chevron that stops just short of the vertex at the curve's end."""
    tip = int(np.flatnonzero(np.linalg.norm(curve - curve[-1], axis=1) > 0.22).max(initial=1))
    along = curve[tip] - curve[tip - 1]
    along = 0.14 * along / np.linalg.norm(along)
    across = 0.5 * np.array([-along[1], along[0]])
    return np.array([curve[tip] - along - across, curve[tip], curve[tip] - along + across])


def _joined(curves: Iterable[Points]) -> Points:
    """One line with gaps, which makes a far smaller file than a line for each edge."""
    gap = np.full((1, 2), np.nan)
    return np.concatenate([gap, *(part for curve in curves for part in (curve, gap))])


def _draw_legend(axes: Axes, shown: list[Stage], title: str) -> None:
    used = {kind for stage in shown for kind, edges in stage.strokes.items() if edges}
    keys = {kind: Line2D([], [], **style) for kind, style in _STROKES.items() if kind in used}
    for kind, fill in _FILLS.items():
        if any(stage.marked.get(kind) for stage in shown):
            keys[kind] = Line2D([], [], linestyle="", color=fill)
    heading = {"title": title, "title_fontproperties": {"weight": "bold"}, "alignment": "left"}
    legend = axes.legend(keys.values(), keys, loc="center", frameon=False, numpoints=3, **heading)
    for kind, symbol in zip(keys, legend.get_lines(), strict=True):
        if kind == "half-edge":
            symbol.set(marker="|", markersize=8, markeredgewidth=3, markevery=[2])
        elif kind in _FILLS:
            symbol.set(marker="o", markersize=8, markevery=[1])
        elif "arc" in kind:
            symbol.set(marker="4", markersize=8, markevery=[2])
