"""The results of Häggström Lundevaller and Edvinsson (2012)."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import stats

from natalis import clustering, studies
from natalis.datasets import load
from natalis.ledger.verdicts import Attempt, Result, Value, brief, in_the_text, printed
from natalis.rh import READINGS, Model

RUNS = 1000
HISTORIES = Attempt(missing="the birth histories, with each birth's order, year and outcome")
RECONSTRUCTION = (
    "If every later child of a sensitized mother is at risk, and fathers with two positive "
    "alleles have frequency 0.48² in place of 0.52²."
)
FROM_ROUNDED = "If worked from the table's rounded family counts, themselves reconstructed."


def results() -> Iterator[Result]:
    table, sibships = studies.skelleftea_families(), studies.skelleftea_sibships()
    chance, text = clustering.binomial_expectation(table), _text(table, sibships)
    for row in printed("rh_table1"):
        n, k = int(row["births"]), int(row["stillbirths"])
        quantity = f"Expected families, {n} births, {k} stillborn"
        yield "Table 1", quantity, row["expected"], _exactly(chance[k][n])
    for row in printed("rh_table2"):
        k = int(row["stillbirths"])
        yield (
            "Table 2",
            f"Independent, {k} stillborn",
            row["independent"],
            _exactly(chance[k].sum()),
        )
        yield "Table 2", f"Observed, {k} stillborn", row["observed"], _exactly(table[k].sum())
        yield "Table 2", f"Rh only, {k} stillborn", row["rh_only"], _rh(sibships, "stillbirth", k)
    perinatal = _perinatal_by_chance(table)
    for row in printed("rh_table3"):
        k = int(row["perinatal_deaths"])
        yield "Table 3", f"Independent, {k} deaths", row["independent"], _exactly(perinatal[k])
        yield "Table 3", f"Rh only, {k} deaths", row["rh_only"], _rh(sibships, "perinatal", k)
    for number in (4, 5):
        yield from _reduction(number, table, sibships)
    yield from in_the_text("rh", text)


def _exactly(value: float) -> Attempt:
    return Attempt(Value(value))


def _births(sibships: pd.Series) -> float:
    return float(clustering.births_by_order(sibships).sum())


def _deaths(families: pd.Series) -> float:
    return float(families.to_numpy() @ families.index.to_numpy())


def _printed_deaths(number: int, removed: int) -> float:
    rows = load(f"rh_table{number}")
    return _deaths(rows[rows["removed"] == removed].set_index("stillbirths")["families"])


def _perinatal_by_chance(table: pd.DataFrame) -> pd.Series:
    deaths = _deaths(load("rh_table3")["observed"])
    return clustering.binomial_expectation(table, deaths / _births(table.sum(axis=1))).sum()


def _rh(sibships: pd.Series, outcome: str, deaths: int | None, scale: float = 1) -> Attempt:
    """Families with so many Rh deaths, or with None all deaths, under each reading."""
    values = {}
    for reading in READINGS:
        chances = Model(reading=reading).death_distribution(sibships.index.max(), outcome)
        k, p = chances.columns.to_numpy(), chances.loc[sibships.index].to_numpy()
        score = scale * (k if deaths is None else k == deaths)
        variance = sibships.to_numpy() @ (p @ score**2 - (p @ score) ** 2)
        values[reading] = Value(sibships.to_numpy() @ p @ score, 0, np.sqrt(variance / RUNS))
    biology = f"With only Rh-positive children at risk it is {brief(values['biology'].value)}."
    return Attempt(
        stated=values["methods"],
        assumed=values["reconstructed"],
        assumption=f"{RECONSTRUCTION} {biology}",
        if_not=f"No reading of the model gives it. {biology}",
    )


def _reduction(number: int, table: pd.DataFrame, sibships: pd.Series) -> Iterator[Result]:
    location = f"Table {number}"
    for row in printed(f"rh_table{number}"):
        removed, k = int(row["removed"]), int(row["stillbirths"])
        if number == 5:
            attempt = _rh(clustering.shrink(sibships, removed), "stillbirth", k)
        else:
            attempt = HISTORIES if removed else _exactly(table[k].sum())
        yield location, f"Families, {removed} removed, {k} stillborn", row["families"], attempt
    for row in printed("rh_percentages"):
        if int(row["table"]) == number:
            smaller = clustering.shrink(sibships, removed := int(row["removed"]))
            percent = 100 / _births(smaller)
            from_cells = Value(percent * _printed_deaths(number, removed))
            attempt = Attempt(from_cells)
            if number == 5:
                attempt = _rh(smaller, "stillbirth", None, percent)
                attempt = replace(attempt, assumed=from_cells, assumption=FROM_ROUNDED)
            yield (
                location,
                f"Per cent stillborn, {removed} removed",
                row["percent_stillborn"],
                attempt,
            )


def _text(table: pd.DataFrame, sibships: pd.Series) -> dict[str, Attempt]:
    model, test = Model(), clustering.chi_squared(table)
    chance, stillbirths = clustering.binomial_expectation(table).sum(), _deaths(table.sum())
    rounded = np.add.reduceat(chance.round().to_numpy(), np.arange(len(test.table)))
    from_rounded = stats.chisquare(test.table["observed"], rounded, sum_check=False).statistic
    if_rounded = "If the expected counts are first rounded to whole families."

    def fewer(removed: int) -> Attempt:
        before, after = (
            Model(reading="methods").expected_deaths(clustering.shrink(sibships, k), "stillbirth")
            for k in (0, removed)
        )
        cells = Value(_printed_deaths(5, 0) - _printed_deaths(5, removed))
        note = f"{FROM_ROUNDED} The paper's 'cases' are stillbirths."
        return Attempt(Value(before - after), assumed=cells, assumption=note)

    percents = [
        100 * _printed_deaths(4, k) / _births(clustering.shrink(sibships, k))
        for k in load("rh_table4")["removed"].unique()
    ]
    return {
        "mothers": _exactly(sibships.sum()),
        "births": _exactly(_births(sibships)),
        "sensitized_by_five": _exactly(100 * (1 - (1 - model.sensitization) ** 5)),
        "negative_people": _exactly(100 * model.allele_frequency**2),
        "stillbirth_risk": _exactly(100 * model.lethality * model.stillborn_share),
        "one_birth": _exactly(sibships[1]),
        "only_births": _exactly(100 * table[1][1] / sibships[1]),
        "chi_squared": Attempt(
            Value(test.statistic),
            assumed=Value(from_rounded),
            assumption=f"{if_rounded} Either value rejects chance.",
        ),
        "freedom": Attempt(
            Value(test.degrees_of_freedom),
            assumed=Value(clustering.chi_squared(table, fitted=0).degrees_of_freedom),
            assumption="If the risk is taken as known, though it is estimated from the same data.",
        ),
        "rh_percent": _rh(sibships, "stillbirth", None, 100 / stillbirths),
        "rh_share": _rh(sibships, "stillbirth", None, 1 / stillbirths),
        "stable_percent": _exactly(float(np.mean(percents))),
        "fewer_1": fewer(1),
        "fewer_2": fewer(2),
        "national": Attempt(missing="the national count of stillbirths that the authors used"),
        "histories": HISTORIES,
        "independent_stillbirth": Attempt(
            Value(_deaths(chance)), assumed=Value(_deaths(chance.round())), assumption=if_rounded
        ),
        "observed_stillbirth": _exactly(stillbirths),
        "rh_stillbirth": _rh(sibships, "stillbirth", None),
        "independent_perinatal": _exactly(_deaths(_perinatal_by_chance(table))),
        "observed_perinatal": _exactly(_deaths(load("rh_table3")["observed"])),
        "rh_perinatal": _rh(sibships, "perinatal", None),
    }
