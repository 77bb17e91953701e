"""Match a table's strata to a standard's, by what the labels mean and never by position."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from natalis import age_labels, ages
from natalis.age_labels import AgeGroup
from natalis.strata import Strata, keys
from natalis.validation import Floats, amounts, plain, warn

Key = tuple[Any, ...]
NEVER_RESCALED = "Weights are never rescaled: merge it with a neighbour, or leave the group out."


def match_weights(table: Strata, standard: pd.Series, *, truncate: bool) -> tuple[Strata, Floats]:
    """Sum both sides to their common strata. The weights come back summing to 1."""
    ours, theirs, values = _common_keys(table, standard, "the standard", ages_only=truncate)
    weights: dict[Key, float] = {}
    for key, value in zip(theirs, values, strict=True):
        weights[key] = weights.get(key, 0) + value
    _require_known(table, ours, weights, "The standard has no weight")
    label_of = _labels(table, ours)
    missing = [key for key, weight in weights.items() if key not in label_of and weight > 0]
    if missing and not truncate:
        raise ValueError(
            f"The standard has {table.describe(tuple(map(str, missing[0])))}, but the data has no "
            "row for it. Add the row, or take it out of the standard."
        )
    if missing:
        covered = AgeGroup(min(ours)[0].start, max(ours)[0].stop)
        warn(f"The data covers ages {covered} only, so this is a truncated standardized rate.")
    used = [key for key in label_of if weights[key] > 0]
    if not used:
        raise ValueError("The standard's weights are all 0.")
    counted = np.array([weights[key] > 0 for key in ours])
    table.require(table.rows + ~counted, NEVER_RESCALED)
    order = list(label_of)
    table = table.merged([order.index(key) for key in ours], list(label_of.values()))
    result = np.array([weights[key] for key in order])
    table.require(table.exposure + (result == 0), NEVER_RESCALED)
    return table, result / result.sum()


def match_rates(table: Strata, reference: pd.Series) -> Floats:
    """The reference rate that applies to each stratum of the table."""
    ours, theirs, values = _common_keys(table, reference, "the reference", ages_only=False)
    rates = dict(zip(theirs, values, strict=True))
    if len(rates) < len(theirs):
        repeated = next(key for key in theirs if theirs.count(key) > 1)
        raise ValueError(
            f"The reference has several rates within {table.describe(tuple(map(str, repeated)))}, "
            "and rates cannot be summed. Pool its events and exposure to the data's groups first."
        )
    _require_known(table, ours, rates, "The reference has no rate")
    if unused := [key for key in rates if key not in ours]:
        example = table.describe(tuple(map(str, unused[0])))
        warn(f"The data lacks {len(unused)} of the reference's strata, such as {example}.")
    return np.array([rates[key] for key in ours])


def position(table: Strata, label: Any) -> int:
    """Find one stratum, however it is spelt."""
    wanted = tuple(label) if isinstance(label, tuple | list) else (label,)

    def meaning(parts: Key) -> list[Any]:
        return [age_labels.parse(part) or plain(part) for part in parts]

    for i, candidate in enumerate(table.labels):
        read = tuple(level[part] for level, part in zip(table.meanings, candidate, strict=True))
        if meaning(wanted) in (meaning(candidate), meaning(read)):
            return i
    choices = [parts[0] if len(parts) == 1 else parts for parts in table.labels]
    raise ValueError(f"The reference {label!r} is not a stratum. Choose from {choices}.")


def _common_keys(
    table: Strata, other: pd.Series, title: str, *, ages_only: bool
) -> tuple[list[Key], list[Key], Floats]:
    if not isinstance(other, pd.Series) or other.index.nlevels != len(table.names):
        raise ValueError(f"{title.capitalize()} must be a Series indexed by {table.names}.")
    index = other.index.to_frame(index=False)
    totals = index.map(age_labels.is_total).any(axis=1).to_numpy()
    if totals.any() and not totals.all():
        warn(f"Left the total out of {title}.")
        other, index = other[~totals], index[~totals]
    values = amounts(other, title.capitalize())
    theirs, ours = [plain(n) for n in other.index.names], [plain(n) for n in table.names]
    by_name = sorted(theirs) == sorted(ours)
    if not by_name and any(name in ours and ours.index(name) != i for i, name in enumerate(theirs)):
        raise ValueError(f"{title.capitalize()} must have its index levels named {table.names}.")
    levels = [
        _match_level(
            [label[i] for label in table.labels],
            index.iloc[:, theirs.index(ours[i]) if by_name else i].tolist(),
            table.meanings[i],
            name,
            title,
            ages_only,
        )
        for i, name in enumerate(table.names)
    ]
    our_keys, their_keys = (list(zip(*side, strict=True)) for side in zip(*levels, strict=True))
    return our_keys, their_keys, values


def _match_level(
    ours: list[Any],
    theirs: list[Any],
    meaning: dict[Any, Any],
    name: Hashable,
    title: str,
    ages_only: bool,
) -> tuple[list[Any], list[Any]]:
    mine, yours = list(dict.fromkeys(ours)), list(dict.fromkeys(theirs))
    if set(mine) == set(yours):
        return [meaning[x] for x in ours], [meaning[x] for x in theirs]
    my_keys = [meaning[x] for x in mine]
    your_keys = keys(yours, name if ages.are_starting_ages(yours) else title)
    if ages_only or isinstance(my_keys[0], AgeGroup) or isinstance(your_keys[0], AgeGroup):
        my_keys = _as_ages(mine, my_keys, repr(name), your_keys)
        your_keys = _as_ages(yours, your_keys, title, my_keys)
        wide = ages.common_groups(my_keys, your_keys, repr(name), title)
        my_keys, your_keys = [wide[g] for g in my_keys], [wide.get(g, g) for g in your_keys]
    my_key, your_key = (
        dict(zip(mine, my_keys, strict=True)),
        dict(zip(yours, your_keys, strict=True)),
    )
    return [my_key[x] for x in ours], [your_key[x] for x in theirs]


def _as_ages(labels: list[Any], known: list[Any], name: str, opposite: list[Any]) -> list[AgeGroup]:
    groups = known if isinstance(known[0], AgeGroup) else ages.read(labels, name)
    return groups if set(groups) == set(opposite) else ages.close_or_open(labels, groups, name)


def _require_known(table: Strata, ours: list[Key], known: dict[Key, Any], lack: str) -> None:
    for key, label in zip(ours, table.labels, strict=True):
        if key not in known:
            raise ValueError(f"{lack} for {table.describe(label)}. Add one, or drop those rows.")


def _labels(table: Strata, ours: list[Key]) -> dict[Key, Key]:
    """A label for each common stratum: the data's own, unless several were summed."""
    labels: dict[Key, Key] = {}
    for key, label in zip(ours, table.labels, strict=True):
        labels[key] = tuple(map(str, key)) if key in labels else label
    return labels
