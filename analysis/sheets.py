"""CSV files in which text stays text, both in a spreadsheet and when read back.

Text that would pass for a formula, a number or a truth value is written behind an apostrophe,
as is text that starts with one. Reading takes one leading apostrophe off.
"""

import io
import re
from pathlib import Path

import pandas as pd

from tsp12.errors import InputError
from tsp12.files import atomic_write

_MISREAD = re.compile(
    r"""['\t\r\n]
      | \s* [-=+@\uff0d\uff1d\uff0b\uff20]  # Some spreadsheets also take the full-width signs.
      | \s* ( (\d+\.?\d*|\.\d+) (e\s*[-+]?\d*)? | inf | infinity | nan | true | false )? \s* \Z
    """,
    re.IGNORECASE | re.VERBOSE,
)


def write_csv(frame: pd.DataFrame, path: str | Path) -> None:
    """Write `frame` atomically, without its index. Missing values and "" are empty cells."""
    atomic_write(Path(path), csv_text(frame))


def csv_text(frame: pd.DataFrame) -> str:
    safe = frame.rename(columns=_escape)
    for column in safe.select_dtypes(["object", "string", "category"]):
        cells = [_escape(cell) for cell in safe[column].tolist()]
        safe[column] = pd.Series(cells, index=safe.index, dtype=object)
    text = safe.to_csv(index=False, lineterminator="\n")
    if "\r" in text:
        # The csv module quotes a carriage return only if it is part of the line ending.
        text = safe.to_csv(index=False, lineterminator="\r\n")
    return text


def read_csv(path: str | Path) -> pd.DataFrame:
    """Read a CSV file that tsp12 wrote, and take off the apostrophes that guard its text.

    Args:
        path: `runs.csv`, or the CSV file of a table or a figure.

    Returns:
        The table, in pandas' nullable types: Int64, Float64, boolean and string.

    Raises:
        InputError: The file is not a UTF-8 CSV table.
        OSError: The file cannot be read.
    """
    try:
        frame: pd.DataFrame = pd.read_csv(
            io.BytesIO(Path(path).read_bytes()),
            keep_default_na=False,
            na_values=[""],
            dtype_backend="numpy_nullable",
            low_memory=False,
        )
    except ValueError as error:
        raise InputError(f"{path}: not a UTF-8 CSV table: {str(error).strip()}") from None
    for column, cells in frame.items():
        if isinstance(cells.dtype, pd.StringDtype):
            frame[column] = cells.str.removeprefix("'")
    return frame.rename(columns=lambda name: name.removeprefix("'"))


def _escape(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell and _MISREAD.match(cell) else cell
