"""Turn cells into numbers, finding the decimal mark from the file and never guessing it."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from natalis.validation import warn

_SAMPLE = 5000
_SPACES = " \u00a0\u202f\u2009'\u2019"
_SPACED = rf"[1-9]\d{{0,2}}(?:[{_SPACES}]\d{{3}})+"
_MARK = re.compile(
    r"\.+|…|\*+|[-–—:/?x]|[<>≤≥] ?\d+|\[\w\]|\(\w\)|n[./]?a\.?|n\.?p\.?|nan|null|#.+|suppressed"
    r"|unreliable|not applicable",
    re.IGNORECASE,
)


def _pattern(point: str, comma: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:{comma}\d{{3}})+|[1-9]\d?(?:{comma}\d\d)+{comma}\d{{3}}"
    whole = rf"(?:\d+|{_SPACED}|{grouped})"
    return re.compile(rf"[-+−]?(?:{whole}(?:{point}\d+)?|{point}\d+)(?:[eE][-+]?\d+)?", re.ASCII)


_NUMBER = {".": _pattern(r"\.", ","), ",": _pattern(",", r"\.")}
_TO_PLAIN = {
    mark: str.maketrans({**dict.fromkeys(_SPACES + other), mark: ".", "−": "-"})
    for mark, other in (".,", ",.")
}


def is_number(cell: Any) -> bool:
    return not isinstance(cell, str) or any(p.fullmatch(cell.strip()) for p in _NUMBER.values())


def is_flagged(cell: Any) -> bool:
    """True for a number with a flag, such as "123 p" or "45*"."""
    found = isinstance(cell, str) and re.fullmatch(
        r"(.*\d)( [a-z]{1,2}|\*+| ?\(\w\))", cell.strip()
    )
    return bool(found and is_number(found[1]))


def is_mark(cell: Any) -> bool:
    """True for the signs that stand in for a missing or suppressed number."""
    return isinstance(cell, str) and bool(_MARK.fullmatch(cell.strip()))


def convert(
    columns: dict[str, NDArray[Any]], separator: str, decimal: str | None
) -> dict[str, pd.Series]:
    """Convert the columns that hold mostly numbers. Anything else in them stays as it is."""
    result = {name: pd.Series(cells, dtype=cells.dtype) for name, cells in columns.items()}
    coded = {name: _distinct(cells) for name, cells in columns.items() if cells.dtype == object}
    evidence = {name: _evidence(values) for name, (_, values) in coded.items() if _numeric(values)}
    for name, (codes, values) in coded.items():
        if name in evidence:
            mark = decimal or _decimal_mark(name, values, evidence, separator)
            if not _are_dotted_codes(values):
                values = [_number(value, mark) for value in values]
        distinct = pd.Series([np.nan if value == "" else value for value in values])
        result[name] = distinct.take(codes).reset_index(drop=True)
    return result


def _distinct(cells: NDArray[np.object_]) -> tuple[NDArray[np.int32], list[Any]]:
    codes, values = pd.factorize(cells)
    return codes.astype(np.int32), [v.strip() if isinstance(v, str) else v for v in values]


def _numeric(values: list[Any]) -> bool:
    digits = (v for v in values if isinstance(v, str) and v.isdigit())
    # Codes such as 0180, and identifiers too long for a float, must stay exactly as written.
    if any((v[0] == "0" and len(v) > 1) or len(v) > 15 for v in digits):
        return False
    sample = [v for v in values[:_SAMPLE] if v != "" and not is_mark(v) and not is_flagged(v)]
    votes = list(map(is_number, sample))
    return any(votes) and 2 * sum(votes) >= len(votes)


def _are_dotted_codes(values: list[Any]) -> bool:
    """True if the column tells 12.1 from 12.10, which numbers cannot."""
    dotted = {v for v in values if isinstance(v, str) and "." in v}
    return any(re.fullmatch(r"\d+\.[1-9]", v) and f"{v}0" in dotted for v in dotted)


def _evidence(values: list[Any]) -> dict[str, str]:
    """An example for each decimal mark that some value demands; "?" for one that allows both."""
    found = {}
    for value in values:
        if isinstance(value, str) and ("," in value or "." in value):
            marks = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(value)]
            if marks:
                found[marks[0] if len(marks) == 1 else "?"] = value
    return found


def _decimal_mark(
    name: str, values: list[Any], evidence: Mapping[str, dict[str, str]], separator: str
) -> str:
    own = evidence[name]
    if "." in own and "," in own:
        raise ValueError(
            f"column {name!r} writes numbers in two ways, {own['.']!r} and {own[',']!r}. "
            "Use one decimal mark throughout."
        )
    if "?" not in own or len(own) > 1:
        return min(own.keys() - {"?"}, default=".")
    doubtful, marks = own["?"], {mark for found in evidence.values() for mark in found} - {"?"}
    # Semicolons go with decimal commas, so one code such as 410.2 must not decide for 1.234.
    if len(marks) == 1 and not (separator == ";" and marks == {"."} and "." in doubtful):
        return marks.pop()
    if not marks and separator == ",":
        return "."
    # 987 beside 1.234 is how a count looks with points for thousands.
    counts = any(str(value).isdigit() for value in values)
    if not marks and separator in ("\t", "|", " ") and "." in doubtful and not counts:
        warn(f"Read {doubtful!r} in {name!r} as a decimal. If it is thousands, give decimal=','.")
        return "."
    raise ValueError(
        f"in column {name!r}, {doubtful!r} could have either a decimal mark or a thousands "
        "separator. Say which mark is the decimal one: decimal='.' or decimal=','."
    )


def _number(value: Any, mark: str) -> Any:
    if isinstance(value, str) and value.isdecimal():
        return int(value)
    if not isinstance(value, str) or not _NUMBER[mark].fullmatch(value):
        return value
    plain = value.translate(_TO_PLAIN[mark])
    return int(plain) if plain.lstrip("+-").isdigit() else float(plain)
