"""What a table and a figure have in common."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import ClassVar

import pandas as pd


@dataclass(frozen=True)
class Exhibit:
    FOLDER: ClassVar[str]
    SUFFIXES: ClassVar[tuple[str, ...]]

    #: The stem of its files.
    name: str
    title: str
    #: What to see in it.
    caption: str
    #: Which instances it covers, as "329 of 330 instances". Every form of it but CSV shows this.
    scope: str
    #: The numbers in full, for the CSV file. An exhibit without any is left out of the report.
    data: pd.DataFrame
    #: What its marks mean, and what else must not be overlooked. The page gives each note once.
    notes: tuple[str, ...] = field(default=(), kw_only=True)

    @property
    def footer(self) -> list[str]:
        return [f"{self.scope}.", *self.notes]

    def save(self, folder: Path) -> None:
        raise NotImplementedError
