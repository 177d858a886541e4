"""The columns of a table, as people read them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Self
from urllib.parse import quote

import pandas as pd

from tsp12.analysis.render import text


@dataclass(frozen=True)
class Column:
    heading: str
    cells: list[str]
    #: Names are set flush left, and numbers flush right.
    numeric: bool = True
    #: By row, the URL of a file, relative to the results folder.
    links: Mapping[int, str] = field(default_factory=dict)
    #: The rows whose cells are in bold.
    bold: frozenset[int] = frozenset()
    #: For a first column that cuts the table into panels: a panel's title, with {} for its cell.
    divides: str = ""

    @classmethod
    def of_names(cls, heading: str, names: Iterable[object]) -> Self:
        return cls(heading, [text.printable(str(name)) or text.NOTHING for name in names], False)

    @classmethod
    def of_files(cls, heading: str, names: Iterable[str], files: Iterable[str]) -> Self:
        # Quoting leaves no colon, so a relative path cannot name a scheme or a host.
        links = {
            row: quote(file)
            for row, file in enumerate(files)
            if file and not PurePosixPath(file).is_absolute()
        }
        return cls(heading, cls.of_names(heading, names).cells, False, links)


def start_column(data: pd.DataFrame) -> list[Column]:
    """The column that tells planted starts from computed ones, if there are any."""
    planted = (data["start"] == "planted").any()
    return (
        [Column("Start", list(data["start"]), False, divides="From {} starts")] if planted else []
    )


def guarantee_column(data: pd.DataFrame) -> Column:
    return Column(
        "Guarantee", list(map(text.guarantee, data["guarantee"], data["guarantee_basis"]))
    )
