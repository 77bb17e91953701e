"""Högberg and Wall's Table 1, and the results in their text that rest on it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from natalis import studies
from natalis.datasets import load
from natalis.decomposition import decompose
from natalis.ledger.verdicts import Attempt, Result, Value, brief, carry, printed
from natalis.standardization import standardize

PER = 100_000
HEADINGS = {
    "deaths": "Deaths",
    "births": "Births",
    "crude": "Crude rate",
    "adjusted": "Adjusted rate",
    "adjusted_deaths": "Adjusted deaths",
    "prevented": "Deaths prevented",
    "percent_prevented": "Per cent prevented",
}
OLD_BIRTHS = (
    "If the printed adjusted rate is multiplied by the births of 1911-15; "
    "the Methods can be read so, but the other eleven rows use the period's own."
)
FROM_COLUMN = "If summed from the printed column, with its rows for 1936-40 and 1971-80."
AS_PREVENTED = "If 'share of the reduction' is read as the share of deaths prevented (chapter 6)."
CAUSES = {
    "1936-40": "The printed rate is below the crude one and close to the next row's 169.8: "
    "probably a copying slip. The scan is not at fault, since the printed deaths follow from it. "
    "The dip in the adjusted series is not real.",
    "1971-75": "The last digit is off by one: a slip, or the scan. No conclusion changes.",
}


def rebuilt() -> pd.DataFrame:
    """Table 1 from its counts, by the paper's method."""
    counts = studies.sweden_by_age()
    standard = counts[counts["period"] == "1911-15"].set_index("age")["births"]
    rates = standardize(
        counts, events="deaths", exposure="births", strata="age", standard=standard, by="period"
    )
    table = rates.rename(columns={"events": "deaths", "exposure": "births", "rate": "adjusted"})
    return _prevented(table.assign(adjusted_deaths=table["adjusted"] * table["births"] / PER))


def table1() -> Iterator[Result]:
    attempts = _cells()
    for row in printed("maternal_table1_results"):
        for column, heading in HEADINGS.items():
            if row[column]:
                period = row["period"]
                yield "Table 1", f"{heading}, {period}", row[column], attempts[period, column]


def _prevented(table: pd.DataFrame) -> pd.DataFrame:
    prevented = table["adjusted_deaths"] - table["deaths"]
    return table.assign(
        prevented=prevented, percent_prevented=100 * prevented / table["adjusted_deaths"]
    )


def share_prevented(table: pd.DataFrame) -> float:
    """The per cent of deaths prevented, over some rows of Table 1."""
    return float(100 * table["prevented"].sum() / (table["prevented"] + table["deaths"]).sum())


def _as_printed() -> pd.DataFrame:
    return load("maternal_table1_results").set_index("period").drop("Total")


def _cells() -> dict[tuple[str, str], Attempt]:
    ours, theirs = rebuilt(), _as_printed()
    old_births = ours["births"].iloc[0]
    slipped = _prevented(ours.assign(adjusted_deaths=theirs["adjusted"] * old_births / PER))

    def value(table: pd.DataFrame, period: str, column: str, births: float) -> Value:
        # The adjusted rate is printed to 0.1, and the deaths that follow from it to 1.
        deaths = 0.05 * births / PER
        percent = 100 * (deaths + 0.5) / table["adjusted_deaths"][period]
        carried = {"adjusted_deaths": deaths, "prevented": deaths, "percent_prevented": percent}
        return Value(table[column][period], carried.get(column, 0))

    cells = {
        (period, column): Attempt(
            stated=value(ours, period, column, ours["births"][period]),
            assumed=value(slipped, period, column, old_births),
            assumption=OLD_BIRTHS,
            if_not=CAUSES.get(period, ""),
        )
        for period in ours.index
        for column in HEADINGS
    }
    cells["Total", "deaths"] = Attempt(
        Value(ours["deaths"].sum()),
        if_not="So does the paper's table: a misprint, or the scan. No conclusion changes.",
    )
    for column in ("adjusted_deaths", "prevented"):
        total, as_printed = Value(ours[column].sum(), 0.5 * len(ours)), Value(theirs[column].sum())
        cells["Total", column] = Attempt(total, assumed=as_printed, assumption=FROM_COLUMN)
    cells["Total", "percent_prevented"] = Attempt(
        Value(share_prevented(ours)),
        assumed=Value(share_prevented(theirs.fillna(0))),
        assumption=f"{FROM_COLUMN} It is then divided by observed plus prevented deaths.",
    )
    return cells


def share_of_fall(start: str, end: str) -> Value:
    """Age's part, in per cent, of the fall in the crude rate, by Kitagawa's split."""
    counts = studies.sweden_by_age()
    parts = decompose(
        counts, events="deaths", exposure="births", strata="age", by="period", start=start, end=end
    )
    return Value(100 * parts["age"] / parts.sum())


def text() -> dict[str, Attempt]:
    ours, theirs, cells = rebuilt(), _as_printed(), _cells()
    counts = studies.sweden_by_age().set_index(["period", "age"])
    percent = 100 * counts["births"] / counts["births"].groupby("period").transform("sum")
    early = ours["prevented"].loc[:"1936-40"].sum() / ours["prevented"].sum()
    early_as_printed = theirs["prevented"].loc[:"1936-40"].sum() / theirs["prevented"].sum()
    unpublished = Attempt(missing="births by age for 1781-85")
    return {
        **{f"total_{column}": attempt for (p, column), attempt in cells.items() if p == "Total"},
        **_eighteenth_century(counts.query("period == '1911-15'").droplevel("period")),
        "ages_1781": unpublished,
        "twenties_1781": unpublished,
        "finer_ages": Attempt(missing="births in five-year age groups"),
        "fertility": Attempt(missing="the numbers of women by age"),
        "oldest_1911": Attempt(Value(percent["1911-15", "40+"])),
        "oldest_1980": Attempt(Value(percent["1976-80", "40+"])),
        "twenties_1980": Attempt(Value(percent["1976-80", "20-29"])),
        "crude_1911": cells["1911-15", "crude"],
        "prevented_1961": cells["1961-65", "percent_prevented"],
        "prevented_1966": cells["1966-70", "percent_prevented"],
        "prevented_1971": Attempt(
            Value(share_prevented(ours.loc["1971-75":])),
            if_not=f"The printed table gives {brief(share_prevented(theirs.loc['1971-75':]))}, so "
            "the text may be a misprint or the scan's. The share rose, but less than is claimed.",
        ),
        "before_1940": Attempt(
            Value(100 * early),
            if_not=f"The printed column gives {brief(100 * early_as_printed)}; we cannot explain "
            "the text's figure. Most prevented deaths still fall after 1940.",
        ),
        "reduction_1911": Attempt(
            share_of_fall("1911-15", "1976-80"),
            assumed=Value(share_prevented(ours)),
            assumption=AS_PREVENTED,
        ),
        "reduction_1965": Attempt(
            share_of_fall("1961-65", "1976-80"),
            assumed=Value(share_prevented(ours.loc["1966-70":])),
            assumption=f"{AS_PREVENTED} As a share of the fall it is far smaller, and the paper's "
            "main conclusion does not stand.",
        ),
    }


def _eighteenth_century(counts: pd.DataFrame) -> dict[str, Attempt]:
    given = load("published_results").query("location != 'Abstract'").set_index("key")["published"]
    shares = counts["births"] / counts["births"].sum()
    shares[["20-29", "40+"]] = given[["twenties_1781", "ages_1781"]].astype(float).to_numpy() / 100
    shares["30-39"] += 1 - shares.sum()
    rate = PER * shares @ (counts["deaths"] / counts["births"])
    births, deaths = counts["births"].sum(), counts["deaths"].sum()
    adjusted_deaths, ratio, percent = carry(
        lambda x: np.array([x[0] * births / PER, deaths / x[1], 100 * (1 - deaths / x[1])]),
        given[["adjusted_1781", "deaths_1781"]].to_numpy(dtype=float),
        np.array([0.05, 0.5]),
    )
    return {
        "adjusted_1781": Attempt(
            Value(rate),
            stand_in="The text's two shares for 1781, with teenage mothers as in 1911-15, stand "
            "in for the unpublished ages. Ten per cent is a loose test here: see the next row.",
        ),
        "deaths_1781": Attempt(
            adjusted_deaths,
            if_not="That is from the printed rate of 247.3. Our stand-in ages give "
            f"{brief(rate * births / PER)}, so the slip is probably in the rate, or the scan of "
            "it. No conclusion changes.",
        ),
        "ratio_1781": Attempt(ratio),
        "reduction_1781": Attempt(
            assumed=percent,
            assumption=f"{AS_PREVENTED} The paper gives no rate for 1781, so no reduction.",
        ),
    }
