"""Gather a file's rows into named columns."""

import itertools
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from natalis.reading.rows import Row, data_rows, filled, find_header, joined

Cells = NDArray[Any]
_WHOLE_NUMBERS = re.compile(r"(?:(?:0|[1-9][0-9]{0,14});)+")
MAX_COLUMNS = 2000
_CHUNK = 5000


def table(
    head: list[Row], rest: Iterator[Row], header_row: int | None
) -> tuple[dict[str, Cells], list[str]]:
    """The table's columns by name, and the text around it."""
    top = find_header(head) if header_row is None else header_row - 1
    if top >= len(head):
        raise ValueError(f"there is no row {header_row}.")
    header = head[top]
    if len(header) > MAX_COLUMNS:
        raise ValueError(f"the table is over the size limit of {MAX_COLUMNS:,} columns.")
    notes = [joined(row) for row in head[:top] if filled(row)]
    body = data_rows(
        itertools.chain(head[top + 1 :], rest), header, top + 2, notes, head[top + 1 :]
    )
    chunks = []
    while rows := list(itertools.islice(body, _CHUNK)):
        chunks.append([_packed(cells) for cells in np.array(rows, dtype=object).T])
    if not chunks:
        raise ValueError("there are no rows below the column names.")
    columns = {}
    for i, name in enumerate(_names(header)):
        cells = _joined_up([chunk.pop(0) for chunk in chunks])
        if name in columns:
            raise ValueError(
                f"two columns are called {name!r}. Give each its own name, in a single row."
            )
        if name or filled(pd.unique(cells).tolist()):
            columns[name or f"column {i + 1}"] = cells
    return columns, notes


def _packed(cells: Cells) -> Cells:
    """Store plain whole numbers as such, and other values once each, so that long files fit."""
    codes, values = pd.factorize(cells)
    texts = all(isinstance(value, str) and ";" not in value for value in values)
    if texts and _WHOLE_NUMBERS.fullmatch(";".join(values) + ";"):
        values = values.astype(np.int64)
    return np.asarray(values[codes])


def _joined_up(parts: list[Cells]) -> Cells:
    if any(part.dtype == object for part in parts):
        parts = [p if p.dtype == object else p.astype(str).astype(object) for p in parts]
    return np.concatenate(parts)


def _names(header: Row) -> list[str]:
    names = [" ".join(str(cell).split()) for cell in header]
    return [name.lower() for name in names] if "".join(names).isupper() else names
