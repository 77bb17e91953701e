"""Turn a tidy table into checked arrays of events and exposure, group by stratum."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from natalis import age_labels, ages, totals
from natalis.validation import Floats, Integers, amounts, column, plain, refuse_blanks, shown, warn

Columns = Hashable | Sequence[Hashable]
MAX_CELLS = 100_000_000
_AGE_NAME = re.compile(
    r"(^|[^a-z])(age|alder|alter|edad|eta|idade|leeftijd|ika|wiek)(s|gr|band|sgr|sklass|[^a-z]|$)"
)


@dataclass
class Strata:
    """Sums by group (rows) and stratum (columns)."""

    names: list[Hashable]
    labels: list[tuple[Any, ...]]
    meanings: list[dict[Any, Any]]  # For each stratum variable, the `keys` of its labels.
    groups: pd.Index
    events: Floats
    exposure: Floats
    rows: Floats

    def describe(self, label: tuple[Any, ...]) -> str:
        return ", ".join(f"{n} {shown(v)}" for n, v in zip(self.names, label, strict=True))

    def require(self, present: Floats, cure: str) -> None:
        """Refuse if any group has nothing in any stratum."""
        if not present.all():
            group, stratum = np.argwhere(present == 0)[0]
            who = f"Group {shown(self.groups[group])}" if self.groups.names[0] else "The table"
            what = "no exposure in" if self.rows[group, stratum] else "no row for"
            raise ValueError(f"{who} has {what} {self.describe(self.labels[stratum])}. {cure}")

    def merged(self, targets: Sequence[int], labels: list[tuple[Any, ...]]) -> "Strata":
        """Sum stratum i into stratum `targets[i]`."""
        arrays = (self.events, self.exposure, self.rows)
        sums = [np.zeros((len(labels), len(self.groups))) for _ in arrays]
        for total, array in zip(sums, arrays, strict=True):
            np.add.at(total, list(targets), array.T)
        return Strata(self.names, labels, self.meanings, self.groups, *(total.T for total in sums))


def as_list(columns: Columns) -> list[Hashable]:
    if columns is None:
        return []
    return list(columns) if isinstance(columns, list | tuple | pd.Index) else [columns]


def keys(labels: Sequence[Any], name: Hashable) -> list[Any]:
    """What each label means: an age group if the labels are ranges, or else its plain text."""
    if _holds_ages(labels, name):
        return ages.read(labels, shown(name))
    if ages.look_like_ranges(labels):
        odd = next(label for label in labels if not age_labels.parse(label))
        warn(f"Took {shown(odd)} in {name!r} as a stratum. If it is a total, drop its rows.")
    return [plain(int(x) if isinstance(x, float) and x.is_integer() else x) for x in labels]


def tabulate(
    data: pd.DataFrame, events: Hashable, exposure: Hashable, strata: Columns, by: Columns
) -> Strata:
    """Check a tidy table and sum it. With `events=None`, only exposure is read."""
    names, by = as_list(strata), as_list(by)
    used = [column(data, name).name for name in names + by]
    if not names or len(set(used)) < len(used):
        raise ValueError(
            "Name at least one column in strata, and no column twice in strata and by."
        )
    unlabelled = data[used].isna().any(axis=1).to_numpy()
    if unlabelled.any() and totals.marked_as_total(data[unlabelled]).all():
        warn(f"Left out {unlabelled.sum()} row(s) marked as a total.")
        return tabulate(data[~unlabelled], events, exposure, names, by)
    coded = [_codes(data, name) for name in names]
    for name, (codes, labels) in zip(names, coded, strict=True):
        if left_out := _summary_codes(labels, name):
            rows = np.isin(codes, left_out)
            _say_left_out(data[rows], name, [labels[i] for i in left_out], events)
            return tabulate(data[~rows], events, exposure, names, by)

    meanings = [
        dict(zip(labels, keys(labels, name), strict=True))
        for name, (_, labels) in zip(names, coded, strict=True)
    ]
    stratum, labels = _cross([_by_meaning(c, m) for (c, _), m in zip(coded, meanings, strict=True)])
    group, group_labels = _cross([_in_order(*_codes(data, name)) for name in by], len(data))
    shape = (len(group_labels), len(labels))
    if shape[0] * shape[1] > MAX_CELLS:
        raise ValueError(f"{shape[0]:,} groups by {shape[1]:,} strata is over {MAX_CELLS:,} cells.")

    cell = group * shape[1] + stratum

    def where(row: int) -> str:
        values = ", ".join(f"{name} {shown(data[name].iloc[row])}" for name in used)
        return f"row {shown(data.index[row])} ({values})"

    def total(values: Floats | None) -> Floats:
        return np.bincount(cell, values, shape[0] * shape[1]).reshape(shape).astype(float)

    exposed = amounts(column(data, exposure), f"Column {exposure!r}", where)
    counted = np.zeros(len(data))
    if events is not None:
        counted = amounts(column(data, events), f"Column {events!r}", where)
    if (orphans := (counted > 0) & (exposed == 0)).any():
        raise ValueError(
            f"Column {events!r} has events but {exposure!r} is 0 at "
            f"{where(int(orphans.argmax()))}. Correct the exposure."
        )
    table = Strata(
        names,
        labels,
        meanings,
        label_index(group_labels, by),
        *map(total, (counted, exposed, None)),
    )
    if table.rows.max() > 1:
        measures = [column(data, name).name for name in (events, exposure) if name is not None]
        others = data.drop(columns=used + measures)
        totals.check_summed_rows(others, cell, np.column_stack([counted, exposed]))
    if counted.sum() > 10 * exposed.sum():
        warn(f"{events!r} is many times {exposure!r}. Are they swapped, or on different scales?")
    return table


def _called_age(name: Hashable) -> bool:
    return bool(_AGE_NAME.search(age_labels.fold(name)))


def _holds_ages(labels: Sequence[Any], name: Hashable) -> bool:
    if _called_age(name):
        return 2 * sum(age_labels.parse(x) is not None for x in labels) >= len(labels)
    readable = all(age_labels.parse(x) or age_labels.date_readings(x) for x in labels)
    return readable and ages.look_like_ranges(labels)


def _codes(data: pd.DataFrame, name: Hashable) -> tuple[Integers, list[Any]]:
    codes, labels = pd.factorize(column(data, name))
    refuse_blanks(codes < 0, data.index, name)
    return codes, labels.tolist()


def _summary_codes(labels: list[Any], name: Hashable) -> list[int]:
    ordinary = [label for label in labels if not ages.is_summary(label)]
    if len(ordinary) == len(labels) or not ordinary:
        return []
    # "Unknown" is a stratum like any other unless the column holds ages.
    adult = any(group and group.start >= 15 for group in map(age_labels.parse, ordinary))
    of_ages = _holds_ages(ordinary, name) and (adult or _called_age(name))
    leave_out = ages.is_summary if of_ages else age_labels.is_total
    return [i for i, label in enumerate(labels) if leave_out(label)]


def _say_left_out(rows: pd.DataFrame, name: Hashable, labels: list[Any], events: Hashable) -> None:
    message = f"Left out the rows where {name!r} is {' or '.join(map(shown, labels))}."
    unknown = rows[column(rows, name).map(age_labels.is_unknown).astype(bool)]
    if events is not None and len(unknown):
        lost = pd.to_numeric(column(unknown, events), errors="coerce").sum()
        message += f" {lost:g} events in the unknown group are not in the result."
    warn(message)


def _by_meaning(codes: Integers, meaning_of: dict[Any, Any]) -> tuple[Integers, list[Any]]:
    """Merge the spellings of one label, and put the labels in order."""
    labels, meanings = list(meaning_of), list(meaning_of.values())
    spelling = dict(sorted(zip(meanings, labels, strict=True), key=lambda p: (p[0], str(p[1]))))
    rank = {meaning: i for i, meaning in enumerate(spelling)}
    return np.array([rank[meaning] for meaning in meanings])[codes], list(spelling.values())


def _in_order(codes: Integers, labels: list[Any]) -> tuple[Integers, list[Any]]:
    try:
        order = sorted(range(len(labels)), key=labels.__getitem__)
    except TypeError:
        order = sorted(range(len(labels)), key=lambda i: str(labels[i]))
    return np.argsort(order)[codes], [labels[i] for i in order]


def _cross(
    variables: list[tuple[Integers, list[Any]]], rows: int = 0
) -> tuple[Integers, list[tuple[Any, ...]]]:
    """Number the combinations of several variables that occur."""
    if not variables:
        return np.zeros(rows, dtype=np.intp), [("all",)]
    codes, labels = variables[0][0], [(label,) for label in variables[0][1]]
    for more_codes, more in variables[1:]:
        codes, seen = pd.factorize(codes * len(more) + more_codes, sort=True)
        labels = [(*labels[c // len(more)], more[c % len(more)]) for c in seen]
    return codes, labels


def label_index(labels: list[tuple[Any, ...]], names: list[Hashable]) -> pd.Index:
    if len(names) > 1:
        return pd.MultiIndex.from_tuples(labels, names=names)
    return pd.Index([label[0] for label in labels], name=names[0] if names else None)
