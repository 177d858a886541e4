"""report.html: the sections, and what the page says of its method and its set-up."""

import re
from base64 import b64encode
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
import yaml

from tsp12.analysis.citations import citations
from tsp12.analysis.exhibits.findings import extent
from tsp12.analysis.query import statistics
from tsp12.analysis.render import text
from tsp12.analysis.render.exhibit import Exhibit
from tsp12.analysis.render.styles import styles
from tsp12.analysis.request import ReportRequest
from tsp12.analysis.runs import Experiment

#: A longer part of the provenance is folded away.
_LONGEST_FACT = 1000
_PIXELS_PER_POINT = 1.7


@dataclass(frozen=True)
class Topic:
    """A section of the page."""

    name: str
    title: str
    exhibits: Sequence[Exhibit]
    sentences: Sequence[str] = ()
    #: Whether the page shows only its title until it is asked for.
    folded: bool = False


def render(
    experiment: Experiment,
    request: ReportRequest,
    topics: Sequence[Topic],
    provenance: Mapping[str, Any],
    folder: Path,
) -> str:
    """The figures are taken from their SVG files in `folder`."""
    said: set[str] = set()

    def once(lines: Iterable[str]) -> list[str]:
        fresh = [line for line in lines if line not in said]
        said.update(fresh)
        return fresh

    def picture(chart: Exhibit) -> dict[str, object]:
        path = folder / chart.FOLDER / f"{chart.name}.svg"
        svg = path.read_bytes() if path.is_file() else b""
        points = float(found[1]) if (found := re.search(rb'width="([\d.]+)pt"', svg)) else 0
        source = f"data:image/svg+xml;base64,{b64encode(svg).decode()}"
        return {"src": source, "width": round(points * _PIXELS_PER_POINT)}

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["printable"] = text.printable
    solvers = pd.concat([part.solvers for part in experiment.parts])
    solvers = solvers[~solvers.index.duplicated()]
    runs = pd.concat([part.runs for part in experiment.parts])
    config = provenance.get("config")
    return environment.get_template("report.html").render(
        name=config.get("name") if isinstance(config, dict) else None,
        extents=[extent(part) for part in experiment.parts],
        topics=topics,
        citations=citations(experiment, provenance),
        solvers=solvers,
        colours={
            text.printable(label): style.colour
            for label, style in styles(solvers, request.colours).items()
        },
        has={
            "bounds": (runs["basis"] == "bound").any(),
            "failures": not runs["finished"].all(),
            "planted": (runs["start"] == "planted").any(),
        },
        once=once,
        picture=picture,
        statistics=statistics,
        facts={key: _line(value) for key, value in provenance.items() if _is_flat(value)},
        details={key: _yaml(value) for key, value in provenance.items() if not _is_flat(value)},
    )


def _is_flat(value: object) -> bool:
    parts = value.values() if isinstance(value, dict) else [value]
    is_long = isinstance(value, dict) and len(str(value)) > _LONGEST_FACT
    return not is_long and not any(isinstance(part, dict | list) for part in parts)


def _line(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} {part}" for key, part in value.items())
    return "unknown" if value is None else str(value)


def _yaml(value: object) -> str:
    return yaml.safe_dump(value, sort_keys=False, allow_unicode=True, default_flow_style=None)
