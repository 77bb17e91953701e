"""Find the table among a file's titles, empty rows and footnotes."""

import collections
import itertools
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from natalis import age_labels
from natalis.reading.numbers import is_mark, is_number

Row = list[Any]
Cells = NDArray[np.object_]
HEAD_ROWS = 300
MAX_COLUMNS = 2000
_CHUNK = 5000
_NOTE = re.compile(
    r"(sources?|notes?|footnotes?|kalla|kilde|quelle|fuente|fonte|bron|anm|nota|stand|copyright"
    r"|last updated?|updated|exported|generated)\b|[#*†‡©_]|-{3}|\.{2,} ?\w|\(?[\da-z]\) ?\w|\[\d"
    r"|.*:$|.*: "
)


def table(
    head: list[Row], rest: Iterator[Row], header_row: int | None
) -> tuple[dict[str, Cells], list[str]]:
    """The table's columns by name, and the text around it."""
    top = _find_header(head) if header_row is None else header_row - 1
    if top >= len(head):
        raise ValueError(f"there is no row {header_row}.")
    header = head[top]
    if len(header) > MAX_COLUMNS:
        raise ValueError(f"the table is over the size limit of {MAX_COLUMNS:,} columns.")
    notes = [_joined(row) for row in head[:top] if _filled(row)]
    body = _body(itertools.chain(head[top + 1 :], rest), header, top + 2, notes, head[top + 1 :])
    chunks = []
    while rows := list(itertools.islice(body, _CHUNK)):
        chunks.append([_shared(cells) for cells in np.array(rows, dtype=object).T])
    if not chunks:
        raise ValueError("there are no rows below the column names.")
    columns = {}
    for i, name in enumerate(_names(header)):
        cells = np.concatenate([chunk.pop(0) for chunk in chunks])
        if name in columns:
            raise ValueError(
                f"two columns are called {name!r}. Give each its own name, in a single row."
            )
        if name or _filled(pd.unique(cells).tolist()):
            columns[name or f"column {i + 1}"] = cells
    return columns, notes


def _filled(row: Row) -> list[Any]:
    return [cell for cell in row if not isinstance(cell, str) or cell.strip()]


def _joined(row: Row) -> str:
    return ", ".join(str(cell).strip() for cell in _filled(row))


def _shared(cells: Cells) -> Cells:
    """Keep one copy of each repeated value, so that a long file fits in memory."""
    codes, values = pd.factorize(cells)
    return np.asarray(values[codes])


def _names(header: Row) -> list[str]:
    names = [" ".join(str(cell).split()) for cell in header]
    return [name.lower() for name in names] if "".join(names).isupper() else names


def _is_value(cell: Any) -> bool:
    text = str(cell).strip()
    date = bool(re.fullmatch(r"\d+[-/.]\d+[-/.]\d+", text))
    return (
        is_number(cell) or is_mark(cell) or date or text.lower() in ("true", "false", "yes", "no")
    )


def _could_be_header(row: Row) -> bool:
    """Names only; or, in a wide table, a name and then years or ages that run in order."""
    cells = _filled(row)
    values = [str(cell).strip() for cell in cells if _is_value(cell)]
    if _is_value(cells[0]) and cells[0] is row[0] or age_labels.parse(row[0]):
        return False
    if not all(value.isdigit() for value in values):
        return False
    found = [int(value) for value in values]
    years = all(1500 <= n <= 2200 for n in found)
    return found == sorted(set(found)) and (years or (found[0] == 0 and found[-1] <= 120))


def _find_header(head: list[Row]) -> int:
    sizes = [len(_filled(row)) for row in head]
    with_values = [n for n, row in zip(sizes, head, strict=True) if any(map(_is_value, row))]
    counts = collections.Counter(n for n in with_values or sizes if n > 1)
    if not counts:
        raise ValueError(
            "found no table. It needs two or more columns, parted by commas, semicolons or tabs."
        )
    width = max(counts, key=lambda n: (counts[n] * n, n))
    found = None
    for i, row in enumerate(head):
        corner = bool(row) and not _filled(row[:1]) and len(row) >= width
        if sizes[i] < max(width - corner, 1) or (found is not None and _is_units(row)):
            continue
        if _could_be_header(row) and (found is None or not any(map(_is_value, row))):
            found = i  # Of two such rows, the first was a title with commas in it.
            if not with_values:
                break
        elif found is not None or not _is_note(row):
            break
    if found is None:
        raise ValueError(
            "found no row that names every column. Add one, or point to it with header_row=."
        )
    return _first_of_kind(head, found)


def _first_of_kind(head: list[Row], found: int) -> int:
    """Step back if the row above is the header, and this one a first data row with no numbers."""
    above = head[found - 1] if found else []
    names = _filled(above)
    plain = all(len(str(cell).split()) < 3 for cell in names)
    same_width = len(names) == len(_filled(head[found]))
    return found - 1 if same_width and plain and len(names) > 2 and not _is_note(above) else found


def _is_units(row: Row) -> bool:
    return any(str(cell).strip().startswith("(") for cell in row)


def _is_note(row: Row) -> bool:
    first = age_labels.fold(_filled(row)[0])
    wordy = len(first.split()) > 3 and not age_labels.parse(first)
    return bool(_NOTE.match(first)) or wordy or first.endswith(".")


def _body(
    rows: Iterator[Row], header: Row, first: int, notes: list[str], sample: list[Row]
) -> Iterator[Row]:
    """Yield the data rows. A doubtful row waits until we know whether more data follows it."""
    width, named = len(header), [i for i, name in enumerate(header) if _filled([name])]
    ragged = any(not isinstance(cell, str) for row in sample for cell in row)  # A worksheet.
    numeric = _numeric_columns(sample, named)
    waiting: list[tuple[int, Row]] = []
    rows, ahead = itertools.tee(rows)
    pairs = itertools.zip_longest(rows, itertools.islice(ahead, HEAD_ROWS, None))
    for number, (row, later) in enumerate(pairs, first):
        whole = len(row) == width and row[named[-1]] != "" and row != header
        if whole and later is not None and not waiting:
            yield row  # Too far from the end to be a footnote: no need to look closer.
        elif row == header:
            notes.append(f"Row {number} repeats the column names.")
        elif _is_data(row, numeric, named, after_a_break=bool(waiting)):
            for earlier, held in [*waiting, (number, row)]:
                if _filled(held) and not str(held[0]).startswith("# "):
                    yield _fitted(held, width, named[-1], earlier, ragged)
            waiting = []
        else:
            waiting.append((number, row))
    in_notes = False
    for number, row in waiting:
        in_notes = in_notes or not _filled(row) or _is_note(row)
        if _filled(row) and in_notes and not _starts_like_data(row, named):
            notes.append(_joined(row))
        elif _filled(row):
            yield _fitted(row, width, named[-1], number, ragged)


def _numeric_columns(sample: list[Row], named: list[int]) -> list[int]:
    full = [row for row in sample if len(row) > named[-1] and len(_filled(row)) > 1]
    return [i for i in named if 2 * sum(is_number(row[i]) for row in full) > len(full)]


def _starts_like_data(row: Row, named: list[int]) -> bool:
    cells = _filled(row)
    label_and_values = bool(age_labels.parse(cells[0])) and all(map(_is_value, cells[1:]))
    return label_and_values and len(row) > named[0]


def _is_data(row: Row, numeric: list[int], named: list[int], after_a_break: bool) -> bool:
    cells = _filled(row)
    if len(cells) < 2:
        return False
    if _is_note(row) and not (len(cells) >= len(named) and _has_numbers(row, numeric)):
        return False
    if len(named) == 2 and _NOTE.match(age_labels.fold(cells[0])):
        return False
    if after_a_break and len(cells) < len(named):
        return _has_numbers(row, numeric) and len(row) > named[-1]
    return not after_a_break or not numeric or any(_is_value(cell) for cell in cells[1:])


def _has_numbers(row: Row, numeric: list[int]) -> bool:
    return all(i < len(row) and _is_value(row[i]) for i in numeric)


def _fitted(row: Row, width: int, last_named: int, number: int, ragged: bool) -> Row:
    too_short = len(row) <= last_named and not ragged
    if too_short or _filled(row[width:]):
        cause = "the file may be cut off" if too_short else "a value may hold an unquoted separator"
        raise ValueError(
            f"row {number} ({_joined(row)[:60]!r}) has {len(row)} cell(s) for {last_named + 1} "
            f"columns: {cause}, or the row is a heading or note. Mend the row or remove it."
        )
    return (row + [""] * width)[:width]
