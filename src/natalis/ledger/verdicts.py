"""The rules that turn a published value and our attempt at it into a verdict."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from natalis.datasets import load
from natalis.validation import Floats

VERDICTS = ("matches", "close", "reconstructed", "differs", "needs-data")
CLOSE_WITHIN = 0.10
STANDARD_ERRORS = 3


@dataclass(frozen=True)
class Value:
    """A computed value, with the rounding carried into it and its Monte Carlo standard error."""

    value: float
    carried: float = 0
    standard_error: float = 0


@dataclass(frozen=True)
class Attempt:
    """What we tried. Nothing here says how it came out: `judge` decides that."""

    stated: Value | None = None
    """By the paper's stated method."""
    stand_in: str = ""
    """The public data that `stated` used, if the paper's own is out of reach."""
    assumed: Value | None = None
    assumption: str = ""
    """What `assumed` takes for granted that the paper does not state."""
    missing: str = ""
    """The unpublished input, if there is no way to compute the value."""
    if_not: str = ""
    """Should it differ: the likely cause, and whether a conclusion changes."""


Result = tuple[str, str, str, Attempt]  # location, quantity, published, attempt


def half_unit(published: str) -> float:
    """Half the last printed digit. In an approximate "~900", the zeros are not digits."""
    digits = published.lstrip("~>")
    if "." in digits:
        return 0.5 * 10.0 ** -len(digits.split(".")[1])
    zeros = len(digits) - len(digits.rstrip("0")) if published.startswith("~") else 0
    return 0.5 * 10.0**zeros


def carry(function: Callable[[Floats], Floats], inputs: Floats, rounding: Floats) -> list[Value]:
    """Apply a function to printed inputs, adding up how far their rounding can move each output."""
    values = function(inputs)
    moved = sum(abs(function(inputs + step) - values) for step in np.diag(rounding) if step.any())
    return [Value(*pair) for pair in zip(values, np.broadcast_to(moved, values.shape), strict=True)]


def judge(published: str, attempt: Attempt) -> dict[str, Any]:
    """The ledger's columns for one result."""
    target, stated, assumed = float(published.lstrip("~>")), attempt.stated, attempt.assumed

    def tolerance(ours: Value) -> float:
        if attempt.stand_in and ours is stated:
            return CLOSE_WITHIN * abs(target)
        return half_unit(published) + ours.carried + STANDARD_ERRORS * ours.standard_error

    def agrees(ours: Value) -> bool:
        if published.startswith(">"):
            return ours.value > target
        return abs(ours.value - target) <= tolerance(ours) + 1e-9

    if stated and agrees(stated):
        ours, verdict, note = stated, "close" if attempt.stand_in else "matches", attempt.stand_in
    elif assumed and agrees(assumed):
        ours, verdict, note = assumed, "reconstructed", attempt.assumption
        note += f" As stated, we get {brief(stated.value)}." if stated else ""
    elif tried := stated or assumed:
        ours, verdict = tried, "differs"
        note = f"We get {brief(tried.value)}. {attempt.if_not or 'We know of no cause.'}"
    else:
        ours, verdict, note = Value(math.nan), "needs-data", f"Not published: {attempt.missing}."
    allowed = math.nan if verdict == "needs-data" else tolerance(ours)
    return {
        "published": published,
        "computed": float(ours.value),
        "tolerance": 0.0 if published.startswith(">") and verdict != "needs-data" else allowed,
        "verdict": verdict,
        "note": note,
    }


def brief(value: float) -> str:
    """Enough digits to see the difference, and no more."""
    return f"{round(value, 9):z,.{0 if abs(value) >= 1000 else 1 if abs(value) >= 10 else 2}f}"


def in_the_text(paper: str, attempts: Mapping[str, Attempt]) -> Iterator[Result]:
    """Pair each result in "published_results" with the attempt of the same key."""
    for row in load("published_results", as_printed=True).to_dict("records"):
        if row["paper"] == paper:
            yield row["location"], row["quantity"], row["published"], attempts[row["key"]]


def printed(name: str) -> list[dict[Any, str]]:
    return load(name, as_printed=True).to_dict("records")
