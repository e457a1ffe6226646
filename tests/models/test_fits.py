from dataclasses import astuple

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import shipstat as ss

LAWS = [
    ss.Normal(5, 1),
    ss.LogNormal(0.4, 0.3),
    ss.Rayleigh(7),
    ss.Weibull(1.5, 2),
    ss.Gumbel(3, 1),
    ss.GEV(3, 1, 0.1),
]
each_law = pytest.mark.parametrize("law", LAWS, ids=repr)
each_method = pytest.mark.parametrize("method", ["mle", "moments", "paper"])
VALUES = np.random.default_rng(1).gamma(5, 0.6, 80)


@pytest.fixture(scope="module")
def wolverine(data):
    table = pd.read_csv(data / "reports" / "ssc153_stress_records.csv")
    table = table[table.ship == "Wolverine State"]
    return table.dropna(subset="rms_kpsi"), table.largest_below_kpsi.dropna()


def test_the_wolverine_states_log_normal(wolverine):
    rms = wolverine[0].rms_kpsi
    fit, line = ss.LogNormal.fit(rms), ss.LogNormal.fit(rms, method="paper", lower_cut=2.0)
    assert astuple(fit) == pytest.approx((0.466159, 0.346733), abs=5e-7)
    assert (fit.isf(4 / 5760), line.isf(4 / 5760)) == pytest.approx((4.829, 3.733), abs=5e-4)


def test_the_wolverine_states_maxima(wolverine):
    maxima, calm = wolverine[0].largest_kpsi, wolverine[1]
    assert astuple(ss.Gumbel.fit(maxima)) == pytest.approx((3.37377, 1.24740), abs=5e-6)
    assert ss.GEV.fit(maxima).shape == pytest.approx(-0.2004, abs=5e-5)
    assert astuple(ss.Gumbel.fit(maxima, below=calm)) == pytest.approx((2.76099, 1.78303), abs=5e-6)


def test_port_pirie_as_in_coles(data):
    levels = pd.read_csv(data / "measured" / "port_pirie" / "portpirie.csv", sep=";").SeaLevel
    assert astuple(ss.Gumbel.fit(levels)) == pytest.approx((3.8694, 0.1949), abs=5e-5)
    assert astuple(ss.GEV.fit(levels)) == pytest.approx((3.8748, 0.1981, -0.050), abs=1.5e-4)


@each_law
@each_method
@pytest.mark.parametrize("unit", [1e-100, 1e-6, 6.9e6, 1e100])
def test_a_fit_follows_the_unit_and_the_offset(law, method, unit):
    family, q = type(law), [0.5, 1e-6]
    offset = 1e6 if family in (ss.Normal, ss.Gumbel, ss.GEV) else 0
    below = np.array([] if method == "moments" else [1, 1, 1.5])
    plain = family.fit(VALUES, below=below, method=method)
    moved = family.fit((VALUES + offset) * unit, below=(below + offset) * unit, method=method)
    assert moved.isf(q) / unit - offset == pytest.approx(plain.isf(q), rel=1e-6)


@each_law
def test_moments_match_the_samples(law):
    fit = type(law).fit(VALUES, method="moments")
    if isinstance(law, ss.Rayleigh):
        assert fit.mean_square == pytest.approx(np.mean(VALUES**2))
    else:
        assert (fit.mean(), fit.std()) == pytest.approx((VALUES.mean(), VALUES.std()))
    if isinstance(law, ss.GEV):
        assert stats.genextreme.stats(-fit.shape, moments="s") == pytest.approx(stats.skew(VALUES))


@each_law
def test_paper_finds_the_line_through_the_upper_points(law):
    x = law.ppf(np.arange(1, 41) / 41)
    spoiled = np.append(x[:10] - 50, x[10:])
    for fit in (
        type(law).fit(x[::-1], method="paper"),
        type(law).fit(spoiled, method="paper", lower_cut=x[10]),
        type(law).fit(x[10:], below=[x[10]] * 10, method="paper"),
    ):
        assert astuple(fit) == pytest.approx(astuple(law), rel=1e-6)


@each_law
@pytest.mark.parametrize("method", ["mle", "paper"])
def test_calm_limits_among_the_values_leave_no_bias(law, method):
    rng = np.random.default_rng(2)
    x, limits = law.rvs(6000, rng), rng.choice(law.ppf([0.1, 0.4, 0.8]), 6000)
    fit = type(law).fit(x[x >= limits], below=limits[x < limits], method=method)
    assert fit.cdf(law.ppf([0.2, 0.5, 0.9])) == pytest.approx([0.2, 0.5, 0.9], abs=0.03)


def test_a_lower_cut_censors_the_likelihood():
    censored = stats.CensoredData.left_censored(np.maximum(VALUES, 2.5), VALUES < 2.5)
    fit = ss.Gumbel.fit(VALUES, lower_cut=2.5)
    assert astuple(fit) == pytest.approx(stats.gumbel_r.fit(censored), abs=2e-4)


@each_law
@each_method
@pytest.mark.parametrize(
    ("values", "message"),
    [
        ([], "needs at least"),
        ([2.0], "needs at least"),
        ([0.3, 0.1 + 0.2] * 5, "identical"),
        ([1, 2, np.nan, 4, 7], "nan at position 2"),
        ([1, 2, 3, 4, np.inf], "inf at position 4"),
        (np.ma.masked_equal([1, 2, 3, 4, 9], 3), "position 2"),
        (pd.Series([1, None, 3, 4, 9], dtype="Float64"), "position 1"),
        (np.ones((5, 2)), "one-dimensional"),
        (["a", "b"], "real number"),
    ],
)
def test_bad_values_are_refused(law, method, values, message):
    with pytest.raises(ss.DataError, match=message):
        type(law).fit(values, method=method)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ss.LogNormal.fit([1, 2, -3]), "`values` holds -3"),
        (lambda: ss.Weibull.fit([1, 2, 3], below=[0]), "`below` holds 0"),
        (lambda: ss.Gumbel.fit([1, 2, 3], below=[np.nan]), "`below` holds nan"),
        (lambda: ss.Gumbel.fit([1, 2, 3], below=0.5), "one entry a record"),
        (lambda: ss.Gumbel.fit([1, 2, 3], lower_cut=3), "holds 1 from `lower_cut` up"),
        (lambda: ss.Gumbel.fit([1, 2, 3], below=[1], method="moments"), "cannot use `below`"),
        (lambda: ss.Gumbel.fit([1, 2, 3], method="MM"), "`method` must be one of"),
        (lambda: ss.GEV.fit(-np.geomspace(1, 1e4, 30)), "does not converge"),
        (lambda: ss.GEV.fit(-np.geomspace(1, 1e4, 30), method="paper"), "does not converge"),
        (lambda: ss.GEV.fit(-np.geomspace(1, 1e4, 30), method="moments"), "skewness"),
        (lambda: ss.GEV.fit([0, 0, *[5] * 20, 8.5], method="moments"), "rules out"),
    ],
)
def test_an_impossible_fit_gives_no_number(call, message):
    with pytest.raises(ss.ShipstatError, match=message):
        call()
