from dataclasses import astuple

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import shipstat as ss
from shipstat import models

VALUES = np.random.default_rng(1).gamma(5, 0.6, 80)
DISTANCES = [models.anderson_darling, models.kolmogorov_smirnov]


def drawn(law, n, shares, rng):
    x, limits = law.rvs(n, rng), rng.choice(law.ppf(shares), n)
    return {"values": x[x >= limits], "below": limits[x < limits]}


def assert_uniform(p_values):
    assert stats.kstest(p_values, "uniform").pvalue > 0.001


@pytest.mark.parametrize(("check", "name"), list(zip(DISTANCES, ["ad", "ks"], strict=True)))
def test_a_distance_and_its_p_value_equal_scipys(check, name):
    ours = check(ss.Gumbel, VALUES)
    np.random.seed(0)  # noqa: NPY002 (the keyword for a seed differs between SciPy versions)
    theirs = stats.goodness_of_fit(stats.gumbel_r, VALUES, statistic=name, n_mc_samples=499)
    assert ours.statistic == pytest.approx(theirs.statistic, rel=1e-8)
    assert ours.p_value == pytest.approx(theirs.pvalue, abs=0.08)
    assert ours == check(ss.Gumbel, VALUES[::-1])


def test_distances_with_calm_records_use_the_kaplan_meier_cdf():
    sample = drawn(ss.Normal(0, 1), 25, [0.2, 0.5], np.random.default_rng(2))
    values, below = sample.values()
    share = stats.ecdf(stats.CensoredData(-values, right=-below)).sf
    peer = stats.norm(*astuple(ss.Normal.fit(**sample)))
    steps = np.unique([*peer.cdf(values), *peer.cdf(below), 1])

    def gap(u):
        return share.evaluate(-peer.ppf(u)) - u

    square = integrate.quad(lambda u: gap(u) ** 2 / (u * (1 - u)), steps[0], 1, points=steps)[0]
    widest = np.abs(gap(np.append(steps[:-1] + 1e-10, steps[1:] - 1e-10))).max()
    assert models.anderson_darling(ss.Normal, **sample).statistic == pytest.approx(25 * square)
    assert models.kolmogorov_smirnov(ss.Normal, **sample).statistic == pytest.approx(widest)


@pytest.mark.filterwarnings("ignore:The GEV fit fails")
@pytest.mark.parametrize("check", DISTANCES)
@pytest.mark.parametrize(
    ("law", "shares"),
    [
        (ss.Normal(2, 1), [0]),
        (ss.LogNormal(0, 1), [0.4]),
        (ss.Rayleigh(3), [0, 0.3]),
        (ss.Weibull(1.5, 2), [0]),
        (ss.Gumbel(3, 1), [0.1, 0.3, 0.6]),
        (ss.GEV(3, 1, 0), [0.1]),
    ],
    ids=repr,
)
def test_p_values_are_uniform_if_the_family_is_right(check, law, shares):
    rng = np.random.default_rng(3)
    samples = [drawn(law, 60, shares, rng) for _ in range(120)]
    assert_uniform([check(type(law), **s, samples=49, random_state=rng).p_value for s in samples])


@pytest.mark.parametrize("check", [*DISTANCES, models.chi_squared])
def test_a_wrong_family_is_found_out(check):
    sample = drawn(ss.LogNormal(0, 0.8), 300, [0.05, 0.2], np.random.default_rng(4))
    assert check(ss.Normal, **sample).p_value < 0.002 < check(ss.LogNormal, **sample).p_value


def test_the_weather_group_of_ssc_196(data):
    counts = pd.read_csv(data / "reports" / "ssc196_rms_by_weather.csv").III
    check = models.chi_squared_grouped(ss.Normal, counts, np.arange(11) / 2)
    assert astuple(check.fit) == pytest.approx((2.1717, 0.7365), abs=5e-5)
    edges = [-np.inf, 0.5, 1, 1.5, 2, 2.5, 3, 3.5, np.inf]
    observed = [7, 32, 58, 112, 135, 116, 58, 12]
    expected = 530 * np.diff(stats.norm.cdf(edges, 2.1717, 0.7365))
    assert (check.edges.tolist(), check.observed.tolist()) == (edges, observed)
    theirs = stats.chisquare(observed, expected, ddof=2)
    assert (check.statistic, check.p_value) == pytest.approx(tuple(theirs), rel=2e-3)


def test_calm_records_piled_in_the_first_bin_are_fitted_as_a_tail():
    counts = [232, 310, 274, 183, 49, 21]  # SSC-196, appendix B, weather group I
    edges = np.array([-np.inf, 0.5, 1, 1.5, 2, 2.5, np.inf])
    intervals = np.repeat(np.column_stack([edges[:-1], edges[1:]]), counts, axis=0)
    peer = stats.norm(*stats.norm.fit(stats.CensoredData(interval=intervals)))
    theirs = stats.chisquare(counts, 1069 * np.diff(peer.cdf(edges)), ddof=2)
    check = models.chi_squared_grouped(ss.Normal, counts, np.arange(7) / 2)
    assert (check.statistic, check.p_value) == pytest.approx(tuple(theirs), rel=1e-3)


def test_grouped_counts_of_another_family_are_fitted_by_likelihood():
    levels = ss.count_levels(VALUES, width=0.75, bins=7)
    bins = np.searchsorted(levels.edges, VALUES, "right")
    intervals = np.column_stack([levels.edges[bins - 1], levels.edges[bins]])
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData(interval=intervals), floc=0)
    fit = models.chi_squared_grouped(ss.Weibull, levels).fit
    assert astuple(fit) == pytest.approx((shape, scale), abs=2e-4)


def test_thin_cells_are_merged_and_no_count_is_lost():
    check = models.chi_squared(ss.Gumbel, VALUES, below=[1.0, 1.9], edges=np.arange(1, 6, 0.05))
    assert check.edges[1] >= 1.9
    assert check.expected.min() >= 5
    assert check.expected == pytest.approx(82 * np.diff(check.fit.cdf(check.edges)))
    assert check.observed.tolist() == np.histogram([*VALUES, 0, 0], check.edges)[0].tolist()
    assert check.degrees_of_freedom == len(check.observed) - 3


def test_chi_squared_p_values_are_uniform_if_the_family_is_right():
    rng, edges = np.random.default_rng(5), np.arange(17) / 2
    samples = [drawn(ss.Gumbel(3, 1), 300, [0.02, 0.1], rng) for _ in range(200)]
    assert_uniform([models.chi_squared(ss.Gumbel, **sample).p_value for sample in samples])
    for law, trials in (
        (ss.Normal(4, 1), 200),
        (ss.Normal(0.7, 1), 20),
        (ss.LogNormal(0.5, 0.9), 50),
    ):
        counts = [np.histogram(x.clip(0, 8), edges)[0] for x in law.rvs((trials, 300), rng)]
        bins = [*edges[:-1], np.inf if isinstance(law, ss.LogNormal) else 8]
        assert_uniform([models.chi_squared_grouped(type(law), c, bins).p_value for c in counts])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: models.chi_squared(ss.Normal, VALUES[:15]), "needs 4 cells"),
        (lambda: models.chi_squared(ss.Normal(3, 1), VALUES), "`family` must be a class"),
        (lambda: models.chi_squared_grouped(ss.Normal, [0.2] * 5, range(6)), "whole numbers"),
        (lambda: models.chi_squared_grouped(ss.Normal, [9, 0, 9], range(4)), "at least 4 bins"),
        (lambda: models.chi_squared_grouped(ss.Weibull, [9] * 5, range(-1, 5)), "ends at 0"),
        (lambda: models.anderson_darling(ss.Normal, VALUES, samples=5), "`samples`"),
    ],
)
def test_a_check_that_cannot_be_made_is_refused(call, message):
    with pytest.raises(ss.ShipstatError, match=message):
        call()
