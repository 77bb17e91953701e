"""Rows from an xlsx workbook."""

import datetime
import itertools
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

import openpyxl

from natalis.reading.rows import HEAD_ROWS, Row

MAX_UNPACKED_BYTES = 500_000_000


def rows(path: Path, sheet: str | int | None) -> Iterator[Row]:
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise ValueError(
                    f"unpacked, the workbook is over the size limit of {MAX_UNPACKED_BYTES:,} "
                    "bytes. Save the sheet as CSV."
                )
        with path.open("rb") as file:
            with warnings.catch_warnings(action="ignore"):  # About styles, which we do not read.
                book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            for row in _values(_choose(book.worksheets, sheet)):
                yield [_cell(value) for value in row]
    except (zipfile.BadZipFile, KeyError, OSError, ParseError):
        raise ValueError("this is not an xlsx workbook, or is cut off. Save it again.") from None


def _values(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # Some programs record a wrong size, which would hide rows.
    for row in sheet.iter_rows(values_only=True):
        yield tuple(row)


def _choose(sheets: list[Any], wanted: str | int | None) -> Any:
    names = [sheet.title for sheet in sheets]
    if wanted is None:
        tables = [sheet for sheet in sheets if _holds_a_table(sheet)] or sheets[:1]
        if len(tables) == 1:
            return tables[0]
        raise ValueError(f"several sheets hold tables. Choose one of {names} with sheet=.")
    if wanted not in [*names, *range(len(names))]:
        raise ValueError(f"there is no sheet {wanted!r}. The sheets are {names}.")
    return sheets[names.index(wanted) if isinstance(wanted, str) else wanted]


def _holds_a_table(sheet: Any) -> bool:
    head = itertools.islice(_values(sheet), HEAD_ROWS)
    return sum(sum(value is not None for value in row) > 1 for row in head) > 1


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, int | float):
        return value
    return "" if value is None else str(value)
