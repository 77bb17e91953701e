"""Read a table as statistical offices, spreadsheets and people really save it."""

import itertools
from pathlib import Path

import pandas as pd

from natalis import validation
from natalis.reading import layout, numbers, text, workbook
from natalis.reading.rows import HEAD_ROWS

MAX_BYTES = 2_000_000_000


def read_table(
    path: str | Path,
    *,
    sheet: str | int | None = None,
    header_row: int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read a CSV, TSV or xlsx file that holds one table with one row of column names.

    The encoding, separator and number format are found from the file. Title rows, footnotes and
    empty rows and columns are left out, and the text left out is kept in ``attrs["notes"]``.
    A blank stays blank and a mark such as ``..`` or ``<5`` stays text, so neither becomes zero.

    Parameters
    ----------
    sheet
        The name of a worksheet, or its position from 0. Needed if several hold tables.
    header_row
        The row of column names, counting from 1, if the wrong one was taken.
    decimal
        "." or ",". Needed if a number such as 1,234 could be read both ways.
    encoding
        Such as "cp1250", if accented letters come out wrong.

    Notes
    -----
    The limits are 2 GB, 50 million rows and 2,000 columns, and 500 MB for a workbook once
    unpacked. Beyond them the file is refused before it is parsed.
    """
    path = Path(path).expanduser()
    if decimal is not None:
        validation.one_of(decimal, "decimal", (".", ","))
    if header_row is not None:
        header_row = validation.whole_number(header_row, "header_row", 1, HEAD_ROWS)
    try:
        start = _first_bytes(path)
        if start.startswith(b"PK\x03\x04"):
            rows, separator = workbook.rows(path, sheet), ""
        else:
            rows, separator = text.rows(path, start, encoding)
        head = list(itertools.islice(rows, HEAD_ROWS))
        columns, notes = layout.table(head, rows, header_row)
        table = pd.DataFrame(numbers.convert(columns, separator, decimal), copy=False)
    except ValueError as error:
        raise ValueError(f"{path.name}: {error}") from None
    if separator and text.may_be_cut_short(path, table):
        validation.warn(f"{path.name} ends on an oddly short number. Was the file cut off?")
    table.attrs["notes"] = notes
    return table


def _first_bytes(path: Path) -> bytes:
    if not path.is_file():
        raise ValueError(f"there is no such file in {path.parent}. Check the name and the folder.")
    if path.stat().st_size > MAX_BYTES:
        raise ValueError(f"the file is over the size limit of {MAX_BYTES:,} bytes. Split it.")
    with path.open("rb") as file:
        return file.read(4096)
