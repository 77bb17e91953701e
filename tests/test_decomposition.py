import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import natalis as nt

CELLS = pd.MultiIndex.from_product(
    [[1900, 2000], ["a", "b", "c"], ["x", "y"]], names=["year", "age", "kind"]
)
COLUMNS = dict(events="deaths", exposure="people", by="year")


def table(deaths, people):
    return pd.DataFrame({"deaths": deaths, "people": people}, CELLS).reset_index()


def split(rows, strata, start=1900, end=2000):
    return nt.decompose(rows, strata=strata, start=start, end=end, **COLUMNS)


def twelve(low, high):
    return st.lists(st.integers(low, high), min_size=12, max_size=12)


@given(twelve(0, 500), twelve(100, 10**6), st.sampled_from(["age", ["age", "kind"]]))
def test_parts_sum_to_the_gap_and_flip_with_the_ends(deaths, people, strata):
    rows = table(deaths, people)
    totals = rows.groupby("year")[["deaths", "people"]].sum()
    gap = 1e5 * (totals["deaths"] / totals["people"]).diff().iloc[1]
    parts = split(rows, strata)
    assert parts.sum() == pytest.approx(gap, abs=1e-6)
    np.testing.assert_allclose(split(rows, strata, 2000, 1900), -parts, atol=1e-6)


@given(twelve(0, 500), twelve(100, 10**6))
def test_the_two_variables_are_treated_alike(deaths, people):
    rows = table(deaths, people)
    one, other = split(rows, ["age", "kind"]), split(rows[::-1], ["kind", "age"])
    np.testing.assert_allclose(one, other[one.index], atol=1e-6)


@given(twelve(100, 10**6))
def test_equal_rates_have_a_rate_effect_of_exactly_zero(people):
    rates = np.tile([0.013, 0.07, 0.0021, 0.3, 0.11, 0.057], 2)
    assert split(table(rates * people, people), ["age", "kind"])["rates"] == 0


def test_a_variable_whose_independent_shares_do_not_change_gets_nothing():
    people = np.concatenate([np.outer(ages, [3, 7]).ravel() for ages in ([5, 3, 2], [1, 2, 7])])
    rows = table(np.arange(12), 100 * people)
    parts = split(rows, ["age", "kind"])
    assert parts["kind"] == pytest.approx(0, abs=1e-9)
    assert parts["age"] == pytest.approx(split(rows, "age")["age"])


def test_limits_agree_with_the_poisson_variance():
    rows = table(400, np.arange(1, 13) * 10_000)
    limits = nt.decompose_limits(rows, strata="age", start=1900, end=2000, rng=1, **COLUMNS)
    error = 1e5 * np.sqrt((2400 / rows.groupby("year")["people"].sum() ** 2).sum())
    assert limits["estimate"][:2].tolist() == pytest.approx(split(rows, "age").tolist())
    assert (limits["upper"] - limits["lower"])["total"] == pytest.approx(3.92 * error, rel=0.05)


def test_refusals():
    rows = table(1, 100)
    with pytest.raises(ValueError, match="1950 is not in column 'year'"):
        split(rows, "age", end=1950)
    with pytest.raises(ValueError, match="Group 1900 has no row for age 'a', kind 'x'"):
        split(rows.drop(0), ["age", "kind"])
    with pytest.raises(ValueError, match="no row for age 'a', kind 'x'"):
        split(rows.drop([0, 6]), ["age", "kind"])
