import numpy as np
import pandas as pd
import pytest
from scipy import stats

import natalis as nt
from natalis import clustering
from natalis.rh import Model

FAMILIES = nt.studies.skelleftea_families()


def made_up_families(risk, correlation, rh=None, times=20):
    rng = np.random.default_rng(4)
    births = np.repeat(FAMILIES.index, times * FAMILIES.sum(axis=1)).to_numpy()
    from_rh = np.zeros(len(births), int)
    if rh:
        for size in FAMILIES.index:
            runs = rh.simulate(pd.Series({size: (births == size).sum()}), 1, rng=rng).iloc[0]
            from_rh[births == size] = np.repeat(runs.index, runs)
    if correlation:
        risk = rng.beta(
            risk * (1 / correlation - 1), (1 - risk) * (1 / correlation - 1), len(births)
        )
    mothers = pd.DataFrame({"n": births, "k": from_rh + rng.binomial(births - from_rh, risk)})
    return clustering.family_table(mothers, births="n", deaths="k")


def test_chi_squared_agrees_with_scipy():
    test = clustering.chi_squared(FAMILIES)
    assert test.table["observed"].tolist() == [4654, 247, 42]
    theirs = stats.chisquare(test.table["observed"], test.table["expected"], ddof=1)
    np.testing.assert_allclose([test.statistic, test.p_value], theirs)


def test_the_likelihood_agrees_with_scipy():
    fit = nt.fit_families(FAMILIES, family_differences=True)
    risk, size = fit.parameters["background"], 1 / fit.parameters["correlation"] - 1
    cells = nt.load("rh_table1").query("families > 0")
    chances = stats.betabinom.logpmf(
        cells["stillbirths"], cells["births"], risk * size, (1 - risk) * size
    )
    assert fit.log_likelihood == pytest.approx(cells["families"] @ chances)


@pytest.mark.parametrize("rh", [None, Model()])
@pytest.mark.parametrize("correlation", [0, 0.08])
def test_fits_recover_known_parameters(correlation, rh):
    fit = nt.fit_families(
        made_up_families(0.03, correlation, rh), family_differences=bool(correlation), rh=rh
    )
    truth = [0.03, correlation][: len(fit.parameters)]
    assert fit.parameters.tolist() == pytest.approx(truth, rel=0.07)
    assert (fit.limits(0.999)["lower"] < truth).all() and (fit.limits(0.999)["upper"] > truth).all()


def test_a_free_rh_parameter_is_recovered():
    fit = nt.fit_families(
        made_up_families(0.02, 0, Model(lethality=0.8)), rh=Model(), free="lethality"
    )
    assert fit.parameters.tolist() == pytest.approx([0.02, 0.8], rel=0.04)


def test_each_extension_switched_off_is_the_base_model():
    base, differing = nt.fit_families(FAMILIES), nt.fit_families(FAMILIES, family_differences=True)
    np.testing.assert_allclose(base.expected, clustering.binomial_expectation(FAMILIES), atol=1e-4)
    assert nt.fit_families(FAMILIES, rh=Model(sensitization=0)).log_likelihood == pytest.approx(
        base.log_likelihood
    )
    assert differing.profile("correlation", 0) == pytest.approx(base.log_likelihood)


def test_limits_reach_zero_when_there_is_no_clustering():
    even = clustering.binomial_expectation(FAMILIES)
    assert nt.fit_families(even, family_differences=True).limits()["lower"]["correlation"] == 0


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (pd.DataFrame({0: [5], 3: [1]}, [2]), "more deaths than births"),
        (pd.DataFrame({0: [5], 1: [-1]}, [2]), "negative"),
        (pd.DataFrame({0: [50], 1: [1]}, [2]), "Too few deaths"),
    ],
)
def test_refusals(table, message):
    with pytest.raises(ValueError, match=message):
        clustering.chi_squared(table)
