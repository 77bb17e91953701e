"""Rows from a text file: its encoding, its separator, and whether it is whole."""

import codecs
import collections
import csv
import itertools
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

import charset_normalizer
import pandas as pd

from natalis.reading.rows import HEAD_ROWS, Row
from natalis.validation import warn

MAX_ROWS = 50_000_000
MAX_LINE = 1_000_000
_END = "\x1f"  # Read after the last line: it lands inside a cell only if a quote is still open.
_BLOCK = 1 << 22
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_TEXT = {
    rb"\xd0\xcf\x11\xe0": "an old or password-protected Excel file",
    rb"%PDF": "a PDF",
    rb"\x1f\x8b": "a compressed file",
    rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype|html|\?xml|table)": "a web page or XML",
    rb'\s*\[?\s*\{\s*"': "JSON",
}


def rows(path: Path, start: bytes, encoding: str | None) -> tuple[Iterator[Row], str]:
    """The file's rows, and the separator between their cells."""
    for pattern, kind in _NOT_TEXT.items():
        if re.match(pattern, start):
            raise ValueError(f"this is {kind}. Save the table as CSV or xlsx.")
    if sum(block.count(b"\n") or block.count(b"\r") for block in _blocks(path)) > MAX_ROWS:
        raise ValueError(f"the file is over the size limit of {MAX_ROWS:,} rows. Split it.")
    lines = _lines(path, encoding or _encoding(path, start))
    head = list(itertools.islice(lines, HEAD_ROWS))
    if head and (declared := re.fullmatch(r'"?sep=(.)"?\s*', head[0])):
        separator, head[0] = declared[1], "\n"
    else:
        separator = max("\t;|, ", key=lambda mark: _regularity(head, mark))
    whole: Iterable[str] = itertools.chain(head, lines)
    if separator == " ":
        whole = (f"{line.strip()}\n" for line in whole)
    return _cells(whole, separator), separator


def may_be_cut_short(path: Path, table: pd.DataFrame) -> bool:
    """True if the file stops, with no line end, on a number far smaller than any above it."""
    with path.open("rb") as file:
        file.seek(-1, 2)
        ends_in_digit = file.read(1).isdigit()
    last = table.iloc[:, -1]
    if not ends_in_digit or len(last) < 3 or last.dtype.kind not in "if":
        return False
    return bool(last.iloc[-1] < last.iloc[:-1].min() / 5 and last.iloc[:-1].min() > 0)


def _blocks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while block := file.read(_BLOCK):
            yield block


def _encoding(path: Path, start: bytes) -> str:
    for mark, name in _MARKS.items():
        if start.startswith(mark):
            return name
    if start.count(0) > len(start) / 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    decoder = codecs.getincrementaldecoder("utf-8")()
    for block in _blocks(path):
        try:
            decoder.decode(block)
        except UnicodeDecodeError:
            return _legacy_encoding(block, path.name)
    return "utf-8"


def _legacy_encoding(block: bytes, name: str) -> str:
    sample = b"\n".join([line for line in block.splitlines() if not line.isascii()][:500])
    western = sample.decode("cp1252", errors="replace")
    # Western text has its accents singly, and no stray symbols touching its letters.
    odd = r"\ufffd|[^\x00-\x7f\xa0]{4}|[^\W\d_][‚ƒ„†‡ˆ‰‹¢¤¥¦§¨¬¯±³¸¹¼½¾¿ÃÂŒŸ˜™›]|[Œƒ†‡ˆ][a-z]{2}"
    if not re.search(odd, western):
        return "cp1252"
    best = charset_normalizer.from_bytes(sample).best()
    if best is None:
        raise ValueError("cannot tell the text's encoding. Give encoding=, or save it as UTF-8.")
    warn(
        f"Read {name} as {best.encoding}, which is a guess. If letters look wrong, give encoding=."
    )
    return best.encoding


def _lines(path: Path, encoding: str) -> Iterator[str]:
    try:
        with path.open(encoding=encoding, newline="") as file:
            while line := file.readline(MAX_LINE):
                if len(line) == MAX_LINE or "\0" in line:
                    raise ValueError("this is not a text table. Save it as CSV or xlsx.")
                yield line.lstrip("\ufeff").rstrip("\x1a")
    except (UnicodeError, LookupError):
        raise ValueError(
            f"the text is not {encoding} throughout, or is cut off. Give encoding=, or save the "
            "file again as UTF-8."
        ) from None


def _regularity(lines: list[str], separator: str) -> float:
    """How much of the file this separator cuts into rows of one width."""
    try:
        widths = [len(row) for row in csv.reader(lines, delimiter=separator, skipinitialspace=True)]
    except csv.Error:
        return 0
    counts = collections.Counter(width for width in widths if width > 1)
    # Commas and spaces are also found in prose and in numbers, so they must win clearly.
    return max(counts.values(), default=0) * {",": 0.7, " ": 0.15}.get(separator, 1)


def _cells(lines: Iterable[str], separator: str) -> Iterator[Row]:
    reader = csv.reader(itertools.chain(lines, [_END]), delimiter=separator, skipinitialspace=True)
    line = 0
    try:
        for row in reader:
            if reader.line_num > line + 1:
                if row[-1].endswith(_END):
                    raise csv.Error("a quotation mark is never closed")
                if any(cell.count(separator) >= len(row) - 1 > 0 and "\n" in cell for cell in row):
                    warn(f"Quotation marks join lines {line + 1}-{reader.line_num} into one row.")
            line = reader.line_num
            if row != [_END]:
                yield row
    except csv.Error as error:
        raise ValueError(
            f"cannot read line {line + 1} ({error}). Check its quotation marks, "
            "and that the file is not cut off."
        ) from None
