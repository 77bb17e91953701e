"""The answer key behind `check`. Students: reading on will spoil the exercises.

Each function computes the right answer and the result of a typical mistake.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize, stats

import natalis as nt
from natalis import bereavement, clustering, studies
from natalis.rh import Model

Pair = tuple[float, float]
SWEDEN: dict[str, Any] = {"events": "deaths", "exposure": "births", "strata": "age", "by": "period"}


@dataclass(frozen=True)
class Question:
    solve: Callable[[], Pair]
    hint: str
    mistake: str


QUESTIONS: dict[str, Question] = {}


def question(number: str, hint: str, mistake: str) -> Callable[[Callable[[], Pair]], None]:
    return lambda solve: QUESTIONS.update({number: Question(solve, hint, mistake)})


def _stillbirth_risk() -> float:
    return float(nt.fit_families(studies.skelleftea_families()).parameters["background"])


def _sweden(period: str) -> pd.DataFrame:
    return studies.sweden_by_age().query(f"period == '{period}'").set_index("age")


def _adjusted(period: str, standard: str) -> float:
    weights = _sweden(standard)["births"]
    return float(
        nt.standardize(studies.sweden_by_age(), standard=weights, **SWEDEN)["rate"][period]
    )


def _age_part(start: str, end: str) -> float:
    return float(nt.decompose(studies.sweden_by_age(), start=start, end=end, **SWEDEN)["age"])


def _old_rates() -> pd.Series:
    cells = studies.sweden_table2().query("kind == 'specific' and period == '1800-99'")
    return cells.set_index(["age", "parity"])["rate"]


def _us_gain(ratio: float, after: str = "2000") -> float:
    women, shares = studies.us_life_table(studies.AROUND_1900), studies.us_bereaved()
    gain = bereavement.years_gained(women, shares["1900"], shares[after], hazard_ratio=ratio)
    return float(gain["mean"])


@question("1.1", "Start from the chance of none.", "Risks do not add: she could lose two.")
def _eleven_births() -> Pair:
    return stats.binom.sf(0, 11, _stillbirth_risk()), 11 * _stillbirth_risk()


@question("1.2", "Find the perinatal risk per birth first.", "That uses the risk of stillbirth.")
def _two_perinatal_deaths() -> Pair:
    families, observed = studies.skelleftea_families(), nt.load("rh_table3")["observed"]
    risk = observed @ observed.index / clustering.births_by_order(families.sum(axis=1)).sum()
    right, wrong = (clustering.binomial_expectation(families, r).sum() for r in (risk, None))
    return right.loc[2:].sum(), wrong.loc[2:].sum()


@question("1.3", "Select rows with .loc[2:].", "Estimate the risk again, from the mothers left.")
def _without_only_births() -> Pair:
    rest = studies.skelleftea_families().loc[2:]
    stale = clustering.binomial_expectation(rest, _stillbirth_risk())
    return clustering.chi_squared(rest).statistic, clustering.chi_squared(rest, stale).statistic


@question("2.1", "She is Rh-negative and he is not.", "15% is the share of people, not of alleles.")
def _couples_at_risk() -> Pair:
    return 0.15 * (1 - 0.15), 0.15**2 * (1 - 0.15**2)


@question("2.2", "Take DD and Dd fathers in turn.", "Only an Rh-positive third child is at risk.")
def _third_birth() -> Pair:
    right, wrong = (Model(reading=r).risk_by_order(3)[3] for r in ("biology", "methods"))
    return 1000 * right, 1000 * wrong


@question(
    "2.3",
    "Try risks from 0.13 up, in steps of 0.001.",
    "Deaths do not grow in proportion to that risk.",
)
def _sensitization_for_127() -> Pair:
    def stillbirths(risk: float) -> float:
        return Model(sensitization=risk).expected_deaths(
            studies.skelleftea_sibships(), "stillbirth"
        )

    stated = Model().sensitization
    return optimize.brentq(lambda s: stillbirths(s) - 127, 0, 1), stated * 127 / stillbirths(stated)


@question("3.1", "Use model.probability_of_disease.", "That is for her last two births.")
def _history_reordered() -> Pair:
    fit = nt.fit_families(studies.skelleftea_families(), rh=Model(), outcome="stillbirth")
    right, wrong = (
        Model().probability_of_disease(history, fit.parameters["background"], "stillbirth")
        for history in ([1, 1, 0, 0, 0, 0], [0, 0, 0, 0, 1, 1])
    )
    return right, wrong


@question("3.2", "Divide P(2 of 2) by P(1 of 1).", "That is the correlation itself.")
def _recurrence() -> Pair:
    fit = nt.fit_families(studies.skelleftea_families(), family_differences=True)
    risk, correlation = fit.parameters
    return risk + correlation * (1 - risk), correlation


@question("3.3", "Try a fine grid of frequencies.", "That is the share of people, not of alleles.")
def _worst_frequency() -> Pair:
    worst = optimize.minimize_scalar(lambda g: -Model(g).risk_by_order(2)[2], bounds=(0, 1)).x
    return worst, worst**2


@question("4.1", "Rates of 1931-35, weights of 1976-80.", "The rates and weights are swapped.")
def _modern_standard() -> Pair:
    return _adjusted("1931-35", "1976-80"), _adjusted("1976-80", "1931-35")


@question(
    "4.2", "Apply the earlier rates to the later births.", "That is the ratio of crude rates."
)
def _indirect() -> Pair:
    earlier, later = _sweden("1971-75"), _sweden("1976-80")
    expected = later["births"] @ (earlier["deaths"] / earlier["births"])
    crude = earlier["deaths"].sum() / earlier["births"].sum() * later["births"].sum()
    return later["deaths"].sum() / expected, later["deaths"].sum() / crude


@question("4.3", "Standardize that one row alone.", "One death is too few for ±1.96 errors.")
def _one_death() -> Pair:
    one = 100_000 / _sweden("1971-75")["births"]["15-19"]
    return one * stats.chi2.ppf(0.975, 4) / 2, one * 2.96


@question("5.1", "Use (RR - 1) / RR.", "That is their excess as a share of all mothers' deaths.")
def _among_older_first() -> Pair:
    rates, births = _old_rates(), studies.sweden_birth_shares("1800-99")
    excess = rates["30-49", "1"] - rates["15-29", "2-3"]
    return excess / rates["30-49", "1"], excess * births["30-49", "1"] / (rates @ births)


@question("5.2", "Weight the six old rates by the later shares.", "The cells need weights.")
def _old_rates_new_mothers() -> Pair:
    return _old_rates() @ studies.sweden_birth_shares("1961-70"), _old_rates().mean()


@question("5.3", "Find the lowest rate of 1800-99.", "That is with the paper's reference group.")
def _lowest_reference() -> Pair:
    crude = _old_rates() @ studies.sweden_birth_shares("1800-99")
    return 1 - _old_rates().min() / crude, 1 - _old_rates()["15-29", "2-3"] / crude


@question("6.1", "Weight each change in share by a mean rate.", "That uses the first rates alone.")
def _one_split() -> Pair:
    forward = _adjusted("1931-35", "1956-60") - _adjusted("1931-35", "1931-35")
    return _age_part("1931-35", "1956-60"), forward


@question("6.2", "Sum the age parts of five steps.", "That is the split made in one leap.")
def _chained() -> Pair:
    periods = studies.sweden_by_age()["period"].unique()[-6:]
    return sum(map(_age_part, periods[:-1], periods[1:])), _age_part(periods[0], periods[-1])


@question("6.3", "Standardize both orders to all births.", "That is the ratio of crude rates.")
def _michigan() -> Pair:
    rows = nt.load("michigan_down_syndrome")
    standard = rows.groupby("maternal_age")["live_births"].sum()
    columns: dict[str, Any] = {"events": "cases", "exposure": "live_births", "by": "birth_order"}
    rates = nt.standardize(rows, strata="maternal_age", standard=standard, **columns)
    return rates["rate"]["4"] / rates["rate"]["1"], rates["crude"]["4"] / rates["crude"]["1"]


@question("7.1", "Compare the survivors at 15 and at 50.", "Yearly risks do not add.")
def _adult_risk() -> Pair:
    women = studies.us_life_table(studies.AROUND_1900)
    return 1 - women["lx"][50] / women["lx"][15], women["qx"].loc[15:49].sum()


@question("7.2", "Change one qx and rebuild the table.", "That abolishes infant deaths altogether.")
def _safer_infancy() -> Pair:
    women, later = studies.us_life_table(studies.AROUND_1900), studies.us_life_table(2000)
    changed = nt.life_table(qx=women["qx"].where(women.index > 0, later["qx"]))
    return changed["ex"][0] - women["ex"][0], 1 + women["ex"][1] - women["ex"][0]


@question("7.3", "Find where lx is half its value at 15.", "That is the mean.")
def _swedish_median() -> Pair:
    rows = nt.load("sweden_life_tables").query("period == '1765-96' and sex == 'female'")
    women = nt.life_table(qx=rows.set_index("age")["qx"])
    return nt.lifetable.median_age_at_death(women, 15), 15 + women["ex"][15]


@question("8.1", "Start from the chance that all four live.", "Risks do not add.")
def _four_children() -> Pair:
    dying = 1 - studies.us_life_table(studies.AROUND_1900, "both")["lx"][18] / 100_000
    return stats.binom.sf(0, 4, dying), 4 * dying


@question("8.2", "Pair the two inputs anew.", "The share does not fall in proportion to births.")
def _fourth_scenario() -> Pair:
    children = studies.us_life_table(studies.AROUND_1900, "both")
    old, new = studies.us_fertility(1960), studies.us_fertility(2000)
    scaled = bereavement.prevalence(old, children)[50] * new.sum() / old.sum()
    return bereavement.prevalence(new, children)[50], scaled


@question("8.3", "Divide by the chance of a birth at all.", "That is the share of all women.")
def _among_mothers() -> Pair:
    share = studies.us_bereaved()["2000"][50]
    return share / (1 - np.prod((1 - studies.us_fertility(2000).to_numpy()) ** 5)), share


@question("9.1", "Use Equation 2, then the ratio.", "The 12 already includes bereaved women.")
def _bereaved_risk() -> Pair:
    return 1.5 * 12 / (1 + 0.4 * 0.5), 1.5 * 12


@question("9.2", "Only the hazard ratio changes.", "The gain is not proportional to the excess.")
def _american_ratio() -> Pair:
    return _us_gain(2.33), _us_gain(1.36) * 1.33 / 0.36


@question("9.3", "Compute two gains, and subtract.", "That is the gain from mortality alone.")
def _fertility_alone() -> Pair:
    return _us_gain(1.36) - _us_gain(1.36, "2000 mortality"), _us_gain(1.36, "2000 mortality")


@question("10.1", "Use country_prevalence.", "That holds the rates of 2020 fixed.")
def _india() -> Pair:
    fertility = bereavement.country_fertility("IND", 2020)
    children = bereavement.country_life_table("IND", 2020)
    period = bereavement.prevalence(fertility, children, until_age=None, dispersion=0.9)
    return bereavement.country_prevalence("IND", 2020, dispersion=0.9)[50], period[50]


@question(
    "10.2", "Solve variance = mean + θ × mean².", "Take out the variance due to chance first."
)
def _moments() -> Pair:
    rows = nt.load("botswana_children").query("age == '45-49'")
    deaths = np.repeat(rows["deaths"].to_numpy(), rows["women"])
    return (deaths.var() - deaths.mean()) / deaths.mean() ** 2, deaths.var() / deaths.mean() ** 2


@question("10.3", "Sum Arriaga's parts for ages 0 to 14.", "That is the first year of life alone.")
def _childhood_years() -> Pair:
    parts = nt.arriaga(*(bereavement.country_life_table("KOR", y, "female") for y in (1960, 2020)))
    return parts.loc[:14].sum(), parts[0]


@question("11.1", "A first birth, then two of parity 2-3.", "The first birth has its own rate.")
def _three_births() -> Pair:
    first, later = _old_rates()["15-29"][["1", "2-3"]] / 100_000
    return 1000 * (1 - (1 - first) * (1 - later) ** 2), 1000 * (1 - (1 - later) ** 3)


@question("11.2", "Move every larger family to size three.", "That drops the large families.")
def _capped() -> Pair:
    sibships = studies.skelleftea_sibships()
    capped = sibships.groupby(np.minimum(sibships.index, 3)).sum()
    return Model().expected_deaths(capped), Model().expected_deaths(sibships.loc[:3])


@question("12.1", "The standard is one period's births.", "That is the crude rate.")
def _sample_standard() -> Pair:
    return _adjusted("1961-65", "1931-35"), _adjusted("1961-65", "1961-65")


@question(
    "12.2", "Read ex at 15 in the women's table.", "Those alive at 15 have survived childhood."
)
def _sample_expectancy() -> Pair:
    women = nt.life_table(mx=nt.load("sample_rates").set_index("Age group")["Female death rate"])
    return women["ex"][15], women["ex"][0] - 15


@question("12.3", "Shift the outcome within each mother.", "That is the risk over all births.")
def _after_a_death() -> Pair:
    rows = nt.load("sample_register")
    births = nt.register(rows, mother="mother", outcome="perinatal_death", date="born").births
    follows = births.groupby("mother")["died"].shift() == 1
    return births["died"][follows].mean(), births["died"].mean()
