"""Högberg and Wall's Table 2, and the results in their text that rest on it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from natalis import studies
from natalis.ledger import maternal_age
from natalis.ledger.maternal_age import PER
from natalis.ledger.verdicts import Attempt, Result, Value, brief, carry, half_unit, printed
from natalis.validation import Floats

CENTURY, DECADES = "1800-99", ["1951-60", "1961-70", "1971-80"]
SAFEST, RISKIEST = ("15-29", "2-3"), ("30-49", "1")
SUSPECT = ("30-49", "4+", "1971-80")
COUNTS = "births and deaths by age and parity"
WEIGHTS = "If the births of 1800-99 are as we infer them from that column's crude rates."
ESTIMATED = "If births by age and parity are as we estimate them from Table 2's crude rates."
CORRECTED = (
    "And if the rate for 1971-80, ages 30-49, parity 4+ is 5.1 (inferred from the 4.6), not 14.0."
)


def table2() -> Iterator[Result]:
    rows, by_decade = printed("maternal_table2"), studies.sweden_by_decade()
    as_printed, corrected = (_adjusted_rates(fixed) for fixed in (False, True))
    for i, row in enumerate(rows):
        period, age, parity, kind = (row[c] for c in ("period", "age", "parity", "kind"))
        attempt = Attempt(missing=COUNTS)
        if period == CENTURY and kind != "specific":
            attempt = Attempt(missing=f"{COUNTS}; we infer the births from this very figure")
        elif kind == "crude" and parity == "all":
            attempt = _crude(by_decade.loc[[period]].droplevel("period"), age)
        elif kind == "adjusted":
            attempt = _adjusted(as_printed[i], corrected[i], parity)
        elif (age, parity, period) == SUSPECT:
            attempt = Attempt(missing=f"{COUNTS}. Two adjusted rates suggest 5.1 here (chapter 5)")
        quantity = f"{kind.capitalize()} rate, {period}, age {age}, parity {parity}"
        yield "Table 2", quantity, row["rate"], attempt


def _adjusted(as_printed: Value, corrected: Value, parity: str) -> Attempt:
    ours, assumption = corrected, WEIGHTS
    if abs(corrected.value - as_printed.value) <= 1e-9:
        cause = "Our weights are inferred, and the paper's cell rates are rounded or misprinted."
    elif parity == SUSPECT[1]:  # Our correction comes from this very figure.
        ours, cause = as_printed, "It implies 5.1 for older mothers, not the printed 14.0."
    else:
        assumption = f"{WEIGHTS} {CORRECTED}"
        cause = (
            "That is with 5.1 for parity 4+; the printed 14.0 gives "
            f"{brief(as_printed.value)}. We cannot explain it; it may be the scan."
        )
    return Attempt(assumed=ours, assumption=assumption, if_not=f"{cause} No conclusion changes.")


def _crude(counts: pd.DataFrame, age: str) -> Attempt:
    total = (counts if age == "all" else counts.loc[[age]]).sum()
    if age != "all":
        cause = (
            "That is from Table 1's counts. Table 2 rests on records that lack some parities, "
            "which may be why the two disagree. Older mothers run the higher risk in both."
        )
    else:
        cause = (
            "That is from Table 1's counts. The printed rate is above that of every parity, so it "
            "is a misprint or the scan's; the paper's 150 deaths prevented follow from ours."
        )
    return Attempt(Value(float(PER * total["deaths"] / total["births"])), if_not=cause)


def _rates(table: pd.DataFrame) -> pd.DataFrame:
    cells = table[table["kind"] == "specific"]
    return cells.pivot(index=["age", "parity"], columns="period", values="rate")


def _rounding() -> Floats:
    return np.array([half_unit(row["rate"]) for row in printed("maternal_table2")])


def _adjusted_rates(corrected: bool) -> list[Value]:
    """For each row of Table 2, the mean of its cells weighted by the births of 1800-99."""
    table = studies.sweden_table2(corrected)
    cell = (table["kind"] == "specific").to_numpy()
    period, age, parity = (table[c].to_numpy()[:, None] for c in ("period", "age", "parity"))
    within = (period == period.T) & cell
    within &= ((age == age.T) | (age == "all")) & ((parity == parity.T) | (parity == "all"))
    cells = pd.MultiIndex.from_frame(table[["age", "parity"]])

    def adjust(rates: Floats) -> Floats:
        shares = studies.sweden_birth_shares(CENTURY, table.assign(rate=rates))
        weights = within * shares.reindex(cells, fill_value=0).to_numpy()
        return np.asarray(weights @ rates / weights.sum(axis=1))

    return carry(adjust, table["rate"].to_numpy(), _rounding())


def _figures(table: pd.DataFrame, totals: pd.DataFrame, misprint: float) -> dict[str, float]:
    """Everything in the text that follows from Table 2, as a function of its printed rates."""
    rates = _rates(table)
    shares = pd.DataFrame(
        {period: studies.sweden_birth_shares(str(period), table) for period in rates}
    )
    adjusted = table[table["kind"] == "adjusted"].set_index(["age", "parity", "period"])["rate"]
    adjusted = adjusted.sort_index()
    births, deaths, old = totals["births"] / PER, totals["deaths"], shares[CENTURY]

    def prevented(rate: pd.Series) -> pd.Series:
        return rate[DECADES] * births - deaths

    def percent(saved: pd.Series) -> float:
        return float(100 * saved.sum() / (saved.sum() + deaths.sum()))

    by_parity, by_age = shares.groupby("parity").sum(), shares.groupby("age").sum()
    both = prevented(adjusted["all", "all"])
    age_only = prevented((adjusted["all"].drop("all").unstack() * by_parity).sum())
    within_age = adjusted[:, "all"].drop("all").unstack()
    older = rates.loc["30-49", "1971-80"] + np.array([0, 0, misprint])  # As printed.
    within_age.loc["30-49", "1971-80"] = older @ old["30-49"] / old["30-49"].sum()
    parity_only = prevented((within_age * by_age).sum())
    modern = (shares * births)[DECADES]
    pooled = (modern * rates[DECADES]).sum(axis=1) / modern.sum(axis=1)
    crude = table[table["kind"] == "crude"].set_index(["period", "parity", "age"])["rate"]
    return {
        "age_percent": percent(age_only),
        "parity_deaths": -parity_only.sum(),
        "parity_percent": -100 * parity_only.sum() / deaths.sum(),
        "separate_deaths": age_only.sum() + parity_only.sum(),
        "both_deaths": both.sum(),
        "both_percent": percent(both),
        "both_in_1950s": 100 * both.iloc[0] / both.sum(),
        "attributable_1800": 100 * (1 - rates[CENTURY][SAFEST] / crude[CENTURY, "all", "all"]),
        "attributable_1951": 100 * (1 - rates.loc[SAFEST, DECADES] @ births / deaths.sum()),
        "first_1800": 100 * by_parity[CENTURY]["1"],
        "fourth_1800": 100 * by_parity[CENTURY]["4+"],
        "older_first_1800": 100 * old[RISKIEST],
        "fold_1800": crude[CENTURY, "all", "30-49"] / crude[CENTURY, "all", "15-29"],
        "extreme_1800": rates[CENTURY][RISKIEST] / rates[CENTURY][SAFEST],
        "extreme_1951": pooled[RISKIEST] / pooled[SAFEST],
    }


def text() -> dict[str, Attempt]:
    table, by_decade = studies.sweden_table2(), studies.sweden_by_decade()
    totals = by_decade.groupby("period").sum()
    misprint = (_rates(studies.sweden_table2(False)) - _rates(table))["1971-80"].sum()
    values = carry(
        lambda rates: np.array([*_figures(table.assign(rate=rates), totals, misprint).values()]),
        table["rate"].to_numpy(),
        _rounding(),
    )
    ours = dict(zip(_figures(table, totals, misprint), values, strict=True))
    no_change = "No conclusion changes."
    stated = {
        "both_deaths": "",
        "both_percent": "",
        "attributable_1800": "",
        "attributable_1951": f"The paper's own text says 77%: the abstract rounds up. {no_change}",
        "both_in_1950s": f"That is from Table 2's last row. We cannot explain it. {no_change}",
    }
    attempts = {key: Attempt(ours[key], if_not=note) for key, note in stated.items()}
    for key in ("parity_deaths", "parity_percent", "separate_deaths"):
        attempts[key] = Attempt(
            assumed=ours[key],
            assumption="If parity is adjusted within each age, and the printed 6.2 for 1971-80 is "
            f"replaced by the rate that the printed cells give. {ESTIMATED}",
        )
    for key in ("first_1800", "fourth_1800", "older_first_1800"):
        if_not = f"The text may count other births than Table 2 does. {no_change}"
        attempts[key] = Attempt(assumed=ours[key], assumption=WEIGHTS, if_not=if_not)
    attempts["age_percent"] = Attempt(
        assumed=ours["age_percent"],
        assumption=f"If age is adjusted within each parity, and parity left as it was. {ESTIMATED}",
    )
    for key in ("first_1980", "fourth_1980"):
        attempts[key] = Attempt(missing="births by parity for 1980")
    return attempts | _by_age_alone(by_decade, ours)


def _by_age_alone(by_decade: pd.DataFrame, ours: dict[str, Value]) -> dict[str, Attempt]:
    """The claims that Table 1's counts can test."""
    weights = studies.sweden_birth_shares(CENTURY).groupby("age").sum()
    rates = (by_decade["deaths"] / by_decade["births"]).unstack()
    expected = rates @ weights @ by_decade["births"].groupby("period").sum()
    pooled = by_decade.groupby("age").sum()
    risk = pooled["deaths"] / pooled["births"]
    against_1911 = maternal_age.share_prevented(maternal_age.rebuilt().loc["1951-55":])
    extremes = (
        "The paper may mean older first-time mothers against the safest group, for which we get "
        f"{brief(ours['extreme_1800'].value)} and, for 1951-80, about "
        f"{ours['extreme_1951'].value:.0f}. We cannot reach both figures by one rule. The gap "
        "between the groups did widen."
    )
    return {
        "fold_1800": Attempt(ours["fold_1800"], if_not=extremes),
        "fold_1951": Attempt(Value(risk["30-49"] / risk["15-29"]), if_not=extremes),
        "standards_gap": Attempt(
            Value(against_1911 - ours["age_percent"].value, ours["age_percent"].carried),
            if_not=f"Table 1 gives {brief(against_1911)}% prevented in 1951-80; we cannot explain "
            "a gap of 4. The sign agrees.",
        ),
        "reduction_1951": Attempt(
            maternal_age.share_of_fall("1951-55", "1976-80"),
            assumed=Value(100 * (1 - pooled["deaths"].sum() / expected)),
            assumption=f"{maternal_age.AS_PREVENTED} It also needs Table 1 in two age groups and "
            "the standard of 1800-99. We tried several methods, so the match may be chance.",
        ),
    }
