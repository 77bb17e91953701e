"""Sets of age labels: read them, check that they fit together, and match two sets."""

import itertools
import math
import statistics
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from natalis import age_labels
from natalis.age_labels import AgeGroup
from natalis.validation import Floats, shown, warn

USUALLY_OPEN_FROM = 65
MAX_DATE_READINGS = 256


def is_summary(label: Any) -> bool:
    """True for a Total or Unknown row, which is not an age group."""
    return age_labels.is_total(label) or age_labels.is_unknown(label)


def are_starting_ages(labels: Sequence[Any]) -> bool:
    """True if the labels are bare numbers, save perhaps an open group at either end."""
    for label in labels:
        group = age_labels.parse(label)
        at_an_end = group is not None and (group.stop == math.inf or group == (0, 1))
        if group is None or not (at_an_end or _is_number(label)):
            return False
    return True


def look_like_ranges(labels: Sequence[Any]) -> bool:
    """True if these labels are mostly ages, and more than a list of numeric codes."""
    if len(labels) > 5 * age_labels.OLDEST:
        return False
    read = [label for label in labels if age_labels.parse(label)]
    return 2 * len(read) >= len(labels) and not all(map(_is_number, read))


def read(labels: Iterable[Any], name: str = "age") -> list[AgeGroup]:
    """Read a set of age labels, which must neither overlap nor leave a gap.

    Bare numbers are starting ages, and the last is as wide as the one before it.

    Examples
    --------
    >>> [str(group) for group in read(["Under 20", "20 to 29 years", "[30,40)", "≥40"])]
    ['0-19', '20-29', '30-39', '40+']
    >>> [str(group) for group in read([15, 20, 25])]
    ['15-19', '20-24', '25-29']
    """
    labels = list(labels)
    if are_starting_ages(labels):
        return _from_starting_ages(labels, name)
    groups = _settle_shared_ends(labels, _repair_dates(labels, name), name)
    spelling = dict(zip(groups, labels, strict=True))
    for younger, older in itertools.pairwise(sorted(spelling)):
        pair = f"{shown(spelling[younger])} and {shown(spelling[older])}"
        if younger.stop > older.start:
            raise ValueError(
                f"In {name}, the groups {pair} overlap. Correct one, or drop a subtotal."
            )
        if younger.stop < older.start:
            gap = AgeGroup(int(younger.stop), older.start)
            raise ValueError(f"In {name}, {pair} leave a gap: {gap} is missing. Add its row.")
    return groups


def in_order(values: Any, name: str) -> tuple[list[AgeGroup], pd.Series]:
    """Read the index of a Series as ages, and sort both from young to old."""
    if not isinstance(values, pd.Series) or values.index.nlevels > 1:
        raise ValueError(f"{name} must be a pandas Series indexed by age.")
    summary = [is_summary(label) for label in values.index]
    if any(summary):
        warn(f"Left {list(values.index[summary])} out of {name}: not an age group.")
        values = values[[not flag for flag in summary]]
    if values.empty:
        raise ValueError(f"{name} has no ages.")
    groups = read(values.index, name)
    order = sorted(range(len(groups)), key=groups.__getitem__)
    for a, b in itertools.pairwise(order):
        if groups[a] == groups[b]:
            raise ValueError(
                f"{name} gives age {groups[a]} more than once. Rates cannot be summed: "
                "select one sex, year or place first."
            )
    return [groups[i] for i in order], values.iloc[order]


def row_of(label: Any, start: Floats, width: Floats, name: str) -> int:
    """Find one label among the intervals of a table."""
    parsed = age_labels.parse(label)
    for group in {parsed} if parsed else age_labels.date_readings(label):
        for row, (first, n) in enumerate(zip(start, width, strict=True)):
            any_width = _is_number(label) or row == len(start) - 1
            if group.start == first and (any_width or group.stop == first + n):
                return row
    raise ValueError(f"{name} has age {shown(label)}, which is not an interval of the table.")


def close_or_open(labels: Sequence[Any], groups: list[AgeGroup], name: str) -> list[AgeGroup]:
    """Decide whether a bare last number, such as 85, means "and over", and say so."""
    last = max(groups)
    if not are_starting_ages(labels) or last.stop == math.inf:
        return groups
    is_open = last.start >= USUALLY_OPEN_FROM and last.start % 5 == 0
    end = AgeGroup(last.start, math.inf) if is_open else last
    ending = " and ".join(map(str, [*sorted(set(groups))[-2:-1], end]))
    warn(f"Read the numbers in {name} as starting ages, ending with {ending}.")
    return [end if group == last else group for group in groups]


def common_groups(
    ours: Iterable[AgeGroup], theirs: Iterable[AgeGroup], name: str, other: str
) -> dict[AgeGroup, AgeGroup]:
    """Map each group, on either side, to the wider group that both sides can be summed to.

    Groups of `theirs` that lie wholly outside `ours` are not in the result.
    """
    ours, theirs = sorted(set(ours)), sorted(set(theirs))
    for group in (ours[0], ours[-1]):
        if group.start < theirs[0].start or group.stop > theirs[-1].stop:
            raise ValueError(
                f"In {name}, the group {group} reaches outside {other}, which runs from "
                f"{theirs[0]} to {theirs[-1]}. Extend {other} or leave those rows out."
            )
    shared = {edge for group in ours for edge in group} & {e for group in theirs for e in group}
    for mine, yours in itertools.product(ours, theirs):
        first, second = sorted([mine, yours])
        crossing = first.start < second.start < first.stop < second.stop
        at_an_end = any(yours.start < e < yours.stop for e in (ours[0].start, ours[-1].stop))
        if crossing or (at_an_end and yours.start <= mine.start < yours.stop):
            raise ValueError(
                f"In {name}, the group {mine} cuts across the group {yours} of {other}. "
                "Regroup the data, or use one that shares its limits."
            )
    wide = [AgeGroup(int(a), b) for a, b in itertools.pairwise(sorted(shared))]
    return {g: w for g in ours + theirs for w in wide if w.start <= g.start and g.stop <= w.stop}


def _is_number(label: Any) -> bool:
    return age_labels.bare(label).removesuffix(".0").isdigit()


def _from_starting_ages(labels: list[Any], name: str) -> list[AgeGroup]:
    parsed = [group for group in map(age_labels.parse, labels) if group]
    starts = sorted({group.start for group in parsed})
    widths = [b - a for a, b in itertools.pairwise(starts)]
    for i, here in enumerate(widths):
        usual = statistics.mode(widths)
        regular = len(widths) > 4 and widths.count(usual) >= 0.6 * len(widths)
        between_equals = i > 0 and widths[i + 1 : i + 2] == [widths[i - 1]] and here > widths[i - 1]
        odd_one_out = here > usual and (
            usual in widths[i + 1 :] or widths[i - 1 :] == [usual, here]
        )
        if between_equals or (regular and odd_one_out):
            step = widths[i - 1] if between_equals else usual
            lost = (starts[i] // step + 1) * step
            raise ValueError(
                f"In {name}, the starting ages leave a gap: {lost} is missing. "
                "Add its row, or write the groups in full, such as '15-44'."
            )
    stops: list[float] = [*starts[1:], starts[-1] + (widths[-1] if widths else 1)]
    for group in parsed:
        if group.stop == math.inf:
            if group.start != starts[-1]:
                raise ValueError(f"In {name}, {group} and {starts[-1]} overlap. Drop the subtotal.")
            stops[-1] = math.inf
    stop_of = dict(zip(starts, stops, strict=True))
    return [AgeGroup(group.start, stop_of[group.start]) for group in parsed]


def _repair_dates(labels: list[Any], name: str) -> list[AgeGroup]:
    options = [{g} if (g := age_labels.parse(x)) else age_labels.date_readings(x) for x in labels]
    for label, readings in zip(labels, options, strict=True):
        if not readings:
            raise ValueError(
                f"In {name}, cannot read {shown(label)} as an age group. Write whole years, as "
                "in '0', '15-19' or '85+', or drop the row if it is a total."
            )
    dates = [i for i, label in enumerate(labels) if not age_labels.parse(label)]
    choices = itertools.islice(itertools.product(*options), MAX_DATE_READINGS)
    fits = [c for c in choices if not dates or _fit_together(c)]
    if len(fits) != 1:
        raise ValueError(
            f"In {name}, {shown(labels[dates[0]])} looks like an age group that a spreadsheet "
            "turned into a date, and no single reading fits. Format the column as text and "
            "retype it."
        )
    if dates:
        repairs = ", ".join(f"{shown(labels[i])} as {fits[0][i]}" for i in dates)
        warn(f"A spreadsheet turned ages into dates in {name}. Read {repairs}.")
    return list(fits[0])


def _fit_together(groups: Iterable[AgeGroup]) -> bool:
    return all(a.stop == b.start for a, b in itertools.pairwise(sorted(set(groups))))


def _settle_shared_ends(labels: list[Any], groups: list[AgeGroup], name: str) -> list[AgeGroup]:
    """Let the neighbours decide what "0-5, 5-10" and "80-84, over 85" mean."""
    ranges = sorted({g for g in groups if g.start + 1 < g.stop < math.inf})
    if len(ranges) > 2 and all(a.stop == b.start + 1 for a, b in itertools.pairwise(ranges)):
        warn(
            f"In {name}, each group ends where the next begins: read {ranges[0]} as below its end."
        )
        groups = [AgeGroup(g.start, g.stop - 1) if g in ranges else g for g in groups]
    stops = {group.stop for group in groups}
    return [
        AgeGroup(g.start - 1, g.stop) if age_labels.says_above(x) and g.start not in stops else g
        for x, g in zip(labels, groups, strict=True)
    ]
