"""The results of Zipple (2024). His input files are out of reach, so public tables stand in."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import stats

from natalis import bereavement, studies
from natalis.datasets import load
from natalis.ledger.verdicts import Attempt, Result, Value, brief, carry, in_the_text

STAND_IN = "Social Security life tables and five-year fertility rates stand in for his files."


def results() -> Iterator[Result]:
    ratios = load("child_loss_table1").set_index("country")["hazard_ratio"]
    (mean,) = carry(
        lambda x: stats.gmean(x, keepdims=True), ratios.to_numpy(), np.full(len(ratios), 0.005)
    )
    values = _populations()
    shares, women = studies.us_bereaved(), studies.us_life_table(studies.AROUND_1900)
    aged = ((shares + shares.shift(-1)) / 2).dropna()  # A woman "aged 25" is 25½ on average.
    for age, year in ((25, "1900"), (49, "1900"), (49, "2000")):
        values[f"bereaved_{age}_{year}"] = aged[year][age]
    values["bereaved_15_1900"] = shares["1900"][15]
    values["bereaved_fall"] = 100 * (1 - aged["2000"][49] / aged["1900"][49])
    for name, ratio in {"low": ratios["Iceland"], "high": round(mean.value, 2)}.items():
        spared = bereavement.unbereaved_mortality(women["qx"], aged["1900"], ratio)
        lower = bereavement.population_mortality(spared, aged["2000"], ratio)
        gain = bereavement.years_gained(women, shares["1900"], shares["2000"], hazard_ratio=ratio)
        values[f"at_40_{name}"] = 100 * (1 - lower[40] / women["qx"][40])
        values[f"risk_fall_{name}"] = 100 * gain["risk_fall"]
        values[f"mean_{name}"], values[f"median_{name}"] = gain["mean"], gain["median"]
    values["about_a_year"] = (values["mean_low"] + values["mean_high"]) / 2
    if_not = "The stand-in tables may be the cause; see chapters 8 and 9."
    attempts = {key: Attempt(Value(v), STAND_IN, if_not=if_not) for key, v in values.items()}
    attempts["bereaved_25_1900"] = Attempt(
        Value(values["bereaved_25_1900"]),
        f"{STAND_IN} We read 'at age 25' as the mean over that year of age; on the birthday "
        f"itself the share is {brief(shares['1900'][25])}, which is just outside 10%.",
    )
    yield from in_the_text("child_loss", attempts | {"geometric_mean": Attempt(mean)})


def _dying(table: pd.DataFrame, start: int, end: int) -> float:
    return float(100 * (1 - table["lx"][end] / table["lx"][start]))


def _populations() -> dict[str, float]:
    values: dict[str, float] = {}
    adults = {}
    for name, years in {"1900": studies.AROUND_1900, "2000": (2000,)}.items():
        children = studies.us_life_table(years, "both")
        values |= {f"dead_{age}_{name}": _dying(children, 0, age) for age in (5, 15)}
        adults[name] = _dying(studies.us_life_table(years), 15, 50)
    return values | {
        "child_fall": 100 * (1 - values["dead_15_2000"] / values["dead_15_1900"]),
        "century_fall": 100 * (1 - adults["2000"] / adults["1900"]),
        **{f"fertility_{year}": 5 * studies.us_fertility(year).sum() for year in (1960, 2000)},
    }
