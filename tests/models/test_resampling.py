import numpy as np
import pandas as pd
import pytest
from scipy import stats

import shipstat as ss
from shipstat.models import bootstrap
from shipstat.models.observations import Observations
from shipstat.models.simulation import refits

VALUES = np.random.default_rng(1).normal(5, 1, 12)


def test_normal_intervals_are_the_textbooks():
    result, n = bootstrap(ss.Normal, VALUES, samples=40_000), len(VALUES)
    mean, error = VALUES.mean(), stats.sem(VALUES)
    student = stats.t.interval(0.9, n - 1, mean, error)
    assert result.interval(lambda law: law.loc) == pytest.approx(student, abs=0.01)
    shifts = stats.norm.isf([0.1, 0.001]) * np.sqrt(n)
    tolerance = stats.nct.interval(0.8, n - 1, shifts, mean, error)
    found = result.interval(lambda law: law.isf([[0.1], [0.001]]), confidence=0.8)
    np.testing.assert_allclose(found, tolerance, rtol=0.004)


def test_the_rayleigh_interval_is_chi_squared():
    found = bootstrap(ss.Rayleigh, VALUES, samples=20_000).interval(lambda law: law.mean_square)
    assert found == pytest.approx(2 * np.sum(VALUES**2) / stats.chi2.isf([0.05, 0.95], 24), 0.02)


def test_port_piries_standard_errors_are_near_those_of_coles(data):
    levels = pd.read_csv(data / "measured" / "port_pirie" / "portpirie.csv", sep=";").SeaLevel
    laws = bootstrap(ss.GEV, levels).refits
    errors = np.std([laws.loc, laws.scale, laws.shape], axis=1)
    assert errors == pytest.approx([0.028, 0.020, 0.098], rel=0.12)


@pytest.mark.parametrize("law", [ss.Weibull(1.5, 2), ss.Gumbel(3, 1), ss.GEV(3, 1, 0.1)], ids=repr)
def test_intervals_cover_the_truth_with_calm_records(law):
    rng, limit, covered = np.random.default_rng(2), law.ppf(0.1), 0
    for x in law.rvs((150, 80), rng):
        calm = [limit] * np.sum(x < limit)
        result = bootstrap(type(law), x[x >= limit], below=calm, samples=59, random_state=rng)
        lower, upper = result.interval(lambda law: law.isf(0.001))
        covered += lower < law.isf(0.001) < upper
    assert 0.82 < covered / 150 < 0.97


@pytest.mark.parametrize("shares", [[0.3], [0, 0.2, 0.6]])
def test_simulated_samples_are_as_often_calm_at_each_limit(shares):
    rng, law = np.random.default_rng(3), ss.Normal(0, 1)
    x, limits = law.rvs(20_000, rng), rng.choice(law.ppf(shares), 20_000)
    data = Observations.checked(x[x >= limits], limits[x < limits])
    levels, calm, _ = next(refits(law, data, 5, rng))
    found = [np.mean(calm & (levels == limit)) for limit in law.ppf(shares)]
    assert found == pytest.approx(np.divide(shares, len(shares)), abs=0.01)


def test_failed_refits_are_never_dropped_in_silence():
    with pytest.warns(ss.ShipstatWarning, match="fails on .* of 200 samples"):
        result = bootstrap(ss.GEV, stats.norm.ppf(np.arange(1, 15) / 15), samples=200)
    assert len(result.refits.loc) == 200 - result.failed < 196
    with pytest.raises(ss.DataError, match="cannot stand for them all"):
        bootstrap(ss.GEV, [1.0, 2.0, 2.6, 3.1, 4.5], samples=200)


def test_an_interval_that_cannot_be_given_is_refused():
    result = bootstrap(ss.Gumbel, VALUES, samples=50)
    with pytest.raises(ss.SettingError, match="too few"):
        result.interval(lambda law: law.loc, confidence=0.99)
    with pytest.raises(ss.SettingError, match="`confidence` must be above 0 and below 1"):
        result.interval(lambda law: law.loc, confidence=90)
    with pytest.raises(ss.SettingError, match="`statistic` must return"):
        result.interval(lambda law: result.fit.loc)
