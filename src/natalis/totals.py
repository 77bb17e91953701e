"""Find the totals that sit among a table's rows, so that nothing is counted twice."""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from natalis.age_labels import is_total
from natalis.validation import Floats, Integers, shown, warn

MAX_LEVELS = 400


def marked_as_total(rows: pd.DataFrame) -> np.ndarray:
    """Which rows say "Total" in any cell."""
    marked = rows.select_dtypes(exclude="number").astype(str).map(is_total)
    return marked.any(axis=1).to_numpy(dtype=bool)


def check_summed_rows(others: pd.DataFrame, cell: Integers, counts: Floats) -> None:
    """Several rows share a cell. Look at the columns that tell them apart.

    `cell` numbers each row's cell, and `counts` holds its events and exposure.
    """
    cell = pd.factorize(cell)[0]
    for name, values in others.items():
        readable = values.astype(str) if values.dtype == object else values
        codes, labels = pd.factorize(readable, use_na_sentinel=False)
        if not 1 < len(labels) <= MAX_LEVELS or len(labels) * cell.max() > 20 * len(cell):
            continue
        sums = np.zeros((len(labels), cell.max() + 1, 3))
        np.add.at(sums, (codes, cell), np.column_stack([counts, np.ones(len(cell))]))
        for label, own in zip(labels, sums, strict=True):
            if is_total(label) or _equals_the_rest(own, sums):
                raise ValueError(
                    f"Column {name!r} holds {shown(label)} beside its parts, so summing the rows "
                    "would count events twice. Keep either the totals or the parts."
                )
        _say_if_incomplete(name, labels, sums[..., 2])


def _equals_the_rest(own: Floats, sums: Floats) -> bool:
    """Agencies have too many codes for "all" to list, so test the arithmetic as well."""
    rest = sums.sum(axis=0) - own
    several = len(sums) > 2 and len(own) > 1
    return several and np.allclose(own[:, :2], rest[:, :2], rtol=1e-3, atol=0)


def _say_if_incomplete(name: Hashable, labels: pd.Index, rows: Floats) -> None:
    if rows.max() == 1 and 0.75 <= rows.mean() < 1:
        absent = shown(labels[int(rows.min(axis=1).argmin())])
        warn(f"Summed over {name!r}, but some strata have no row for {absent}. Is one missing?")
