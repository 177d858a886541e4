"""How each solver looks, in every figure: its colour, its marker and its short name."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from itertools import count

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.colors import Colormap, to_hex, to_rgb

from tsp12.analysis.names import BUILT_IN
from tsp12.analysis.render import text

# Seven colours of Okabe and Ito's palette, then twelve of Paul Tol's. Both were designed for
# colour-blind readers. No nineteen colours are distinct to everyone, so markers differ too.
_COLOURS = [
    *("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#000000", "#E69F00", "#56B4E9"),
    *("#882255", "#999933", "#332288", "#888888", "#AA4499", "#117733", "#CC6677"),
    *("#44AA99", "#DDCC77", "#004488", "#EE3377", "#997700"),
]
_MARKERS = "os^vDPX<>ph*d8H"
#: A user's solver is mostly seen beside the first five, so its colour is this far from theirs.
_NEIGHBOURS, _APART = np.array([to_rgb(each) for each in _COLOURS[:5]]), 0.33
#: For heat maps, since colours stand for solvers.
GREYS: Colormap = sns.blend_palette(["#fbfbfb", "#e6e6e6", "#9a9a9a"], as_cmap=True)
NAME_WIDTH = 28


@dataclass(frozen=True)
class Style:
    name: str
    colour: str
    marker: str

    @cached_property
    def shades(self) -> Colormap:
        """From near white to a tint of the colour on which dark text can be read."""
        tint = sns.blend_palette(["white", self.colour], 5)[2]
        shades: Colormap = sns.blend_palette(["#fafafa", tint], as_cmap=True)
        return shades


Styles = dict[str, Style]


@dataclass(frozen=True)
class Palette:
    """The solvers of a report. A crowded figure draws only those that lead."""

    every: Styles
    leading: Styles

    def of(self, data: pd.DataFrame) -> Styles:
        """Whom to draw of `data`: its leading solvers or, if it has none, all."""
        return self.leading if data["solver"].isin(list(self.leading)).any() else self.every

    def notes(self, data: pd.DataFrame) -> tuple[str, ...]:
        all_drawn = data["solver"].isin(list(self.of(data))).all()
        return () if all_drawn else ("Only the leading solvers are drawn. The CSV file has all.",)


def palette_of(
    solvers: pd.DataFrame, leaders: Iterable[str], colours: Mapping[str, str]
) -> Palette:
    """A leader brings along its twin with planted starts."""
    every = styles(solvers, colours)
    twins = {x: [x, *solvers.index[solvers["twin"] == x]] for x in leaders}
    return Palette(every, {label: every[label] for each in twins.values() for label in each})


def styles(solvers: pd.DataFrame, colours: Mapping[str, str] | None = None) -> Styles:
    """By label. A solver with planted starts looks like its twin: they never share a panel."""
    found = styles_of(dict.fromkeys(solvers["twin"]), colours or {})
    return {label: found[twin] for label, twin in zip(solvers.index, solvers["twin"], strict=True)}


def styles_of(labels: Iterable[str], colours: Mapping[str, str]) -> Styles:
    """A colour depends on the label alone. A user's solver gets a marker that is still free."""
    names = short_names(labels, NAME_WIDTH)
    markers = {label: _MARKERS[i % len(_MARKERS)] for i, label in enumerate(BUILT_IN)}
    markers = {label: markers[label] for label in names if label in markers}
    for label in names:
        markers.setdefault(label, min(_MARKERS, key=list(markers.values()).count))
    return {
        label: Style(name, colours.get(label) or _colour(label), markers[label])
        for label, name in names.items()
    }


def _colour(label: str) -> str:
    if label in BUILT_IN:
        return _COLOURS[BUILT_IN.index(label)]
    for attempt in count():
        hue, lightness, *_ = sha256(f"{attempt} {label!a}".encode()).digest()
        (rgb,) = sns.husl_palette(1, h=hue / 256, s=0.95, l=0.35 + 0.35 * lightness / 256)
        if np.linalg.norm(_NEIGHBOURS - rgb, axis=1).min() > _APART:
            break
    return to_hex(rgb)


def among(data: pd.DataFrame, shown: Styles) -> pd.DataFrame:
    """The rows of the solvers that are drawn, in the order of `shown`."""
    rows = data[data["solver"].isin(list(shown))]
    return rows.assign(solver=pd.Categorical(rows["solver"].astype(object), list(shown)))


def short_names(names: Iterable[str], width: int) -> dict[str, str]:
    """Names that fit a figure. Those that shortening makes alike are numbered."""
    short = pd.Series({name: text.shorten(name, width) for name in names}, dtype=object)
    number = short.groupby(short).cumcount() + 1
    numbered = short.where(~short.duplicated(keep=False), short + " #" + number.astype(str))
    return dict(zip(numbered.index, numbered, strict=True))
