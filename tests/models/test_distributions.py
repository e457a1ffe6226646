import dataclasses
import pickle

import mpmath as mp
import numpy as np
import pytest
import scipy
from scipy import stats

import shipstat as ss

PAIRS = [
    (ss.Normal(2.18, 0.72), stats.norm(2.18, 0.72)),
    (ss.LogNormal(0.4, 0.7), stats.lognorm(0.7, 0, np.exp(0.4))),
    (ss.Rayleigh(8), stats.rayleigh(0, 2)),
    (ss.Weibull(1, 2), stats.expon(0, 2)),
    (ss.Weibull(3.5, 2), stats.weibull_min(3.5, 0, 2)),
    (ss.Gumbel(3, 1.5), stats.gumbel_r(3, 1.5)),
    (ss.GEV(3, 1.5, 0), stats.gumbel_r(3, 1.5)),
    (ss.GEV(3, 1.5, 0.2), stats.genextreme(-0.2, 3, 1.5)),
    (ss.GEV(3, 1.5, -0.3), stats.genextreme(0.3, 3, 1.5)),
]
IS_OLD = np.lib.NumpyVersion(scipy.__version__) < "1.17.0"
each_pair = pytest.mark.parametrize(("ours", "theirs"), PAIRS, ids=[repr(p[0]) for p in PAIRS])


@each_pair
def test_every_method_equals_scipys(ours, theirs):
    x = np.array([-20, -1, 0, 0.01, 1, 2.5, 7, 12, np.nan])
    q = np.array([0, 1e-9, 0.1, 0.5, 0.97, 1, np.nan])
    for name, at in {"pdf": x, "cdf": x, "sf": x, "logcdf": x, "ppf": q, "isf": q}.items():
        # SciPy 1.11 goes through 1 - p for these two, and so loses digits in the upper tail.
        slack = {"logcdf": {"atol": 1e-15}, "isf": {"rtol": 1e-8}}.get(name, {}) if IS_OLD else {}
        found, expected = getattr(ours, name)(at), getattr(theirs, name)(at)
        np.testing.assert_allclose(found, expected, **{"rtol": 1e-11} | slack)
    assert (ours.mean(), ours.std()) == pytest.approx((theirs.mean(), theirs.std()), rel=1e-12)
    ends = [-np.inf, np.inf]
    assert (ours.pdf(ends).tolist(), ours.cdf(ends).tolist()) == ([0, 0], [0, 1])
    assert stats.kstest(ours.rvs(3000, random_state=1), theirs.cdf).pvalue > 0.01


@pytest.mark.parametrize(
    ("law", "cdf"),
    [
        (ss.Normal(2, 3), lambda x: mp.ncdf(x, 2, 3)),
        (ss.LogNormal(2, 0.5), lambda x: mp.ncdf(mp.log(x), 2, 0.5)),
        (ss.Rayleigh(7), lambda x: 1 - mp.exp(-(x**2) / 7)),
        (ss.Weibull(1.5, 2), lambda x: 1 - mp.exp(-((x / 2) ** 1.5))),
        (ss.Gumbel(2, 3), lambda x: mp.exp(-mp.exp((2 - x) / 3))),
        (ss.GEV(0, 1, 0.25), lambda x: mp.exp(-((1 + x / 4) ** -4))),
        (ss.GEV(0, 1, -(2**-40)), lambda x: mp.exp(-((1 - x / 2**40) ** 2**40))),
        (ss.Rayleigh(7).largest(500), lambda x: (1 - mp.exp(-(x**2) / 7)) ** 500),
    ],
)
@pytest.mark.parametrize("q", [1e-3, 1e-20, 1e-200])
def test_far_tails_equal_mpmaths(law, cdf, q):
    low, high = law.ppf(q), law.isf(q)
    with mp.workdps(260):
        below, above = float(cdf(mp.mpf(low))), float(1 - cdf(mp.mpf(high)))
    np.testing.assert_allclose([below, above, law.cdf(low), law.sf(high)], q, rtol=1e-11)


@pytest.mark.parametrize("shape", [1e-12, -1e-7, 0.009, 0.011, -0.021, 0.45, -2])
def test_gev_moments_hold_through_a_shape_of_zero(shape):
    with mp.workdps(60):
        first, second = mp.gamma(1 - mp.mpf(shape)), mp.gamma(1 - 2 * mp.mpf(shape))
        expected = float((first - 1) / shape), float(mp.sqrt(second - first**2) / abs(shape))
    law = ss.GEV(0, 1, shape)
    assert (law.mean(), law.std()) == pytest.approx(expected, rel=1e-12)


def test_the_gev_shape_is_xi():
    assert ss.GEV(0, 1, 0.2).ppf(0.99) == pytest.approx(7.5468, abs=5e-5)
    assert ss.GEV(0, 1, 0.5).std() == ss.GEV(0, 1, 1).mean() == np.inf


@each_pair
def test_the_level_at_a_risk(ours, theirs):
    assert ours.largest_at_risk(1e8, 0.01) == pytest.approx(theirs.isf(1.005034e-10), rel=1e-6)


@pytest.mark.parametrize("family", [ss.Weibull, ss.LogNormal])
def test_from_moments_broadcasts_and_gives_them_back(family):
    mean, std = np.array([[1e-3], [2e8]]), np.logspace(-9, 3, 50) * [[1e-3], [2e8]]
    law = family.from_moments(mean, std)
    np.testing.assert_allclose(law.mean(), np.broadcast_to(mean, std.shape), rtol=1e-12)
    np.testing.assert_allclose(law.std(), std, rtol=1e-11)


def test_parameters_broadcast():
    law = ss.GEV([[1], [2]], 1.5, [-0.2, 0, 0.2])
    peer = stats.genextreme(np.array([0.2, 0, -0.2]), np.array([[1], [2]]), 1.5)
    np.testing.assert_allclose(law.sf(4), peer.sf(4))
    with np.errstate(
        invalid="ignore"
    ):  # SciPy 1.11 divides by the shape of 0, and drops the result
        expected = peer.std()
    np.testing.assert_allclose(law.std(), expected)
    assert len(np.unique(law.rvs(random_state=0) - law.loc)) == 6
    assert law.rvs((5, 2, 3)).shape == (5, 2, 3)
    assert ss.Normal(0, [1, 2]).mean().tolist() == [0, 0]


def test_a_distribution_is_a_frozen_value():
    scale = np.array([1.0, 2.0])
    law = ss.Gumbel(0, scale)
    scale[0] = 9
    assert law == ss.Gumbel(loc=0, scale=[1, 2]) == pickle.loads(pickle.dumps(law))
    assert len({law, ss.Gumbel(0, [1, 2]), ss.Normal(0, [1, 2]), ss.Gumbel(0, 1)}) == 3
    assert repr(ss.Weibull(2, np.float32(3))) == "Weibull(shape=2.0, scale=3.0)"
    with pytest.raises(dataclasses.FrozenInstanceError):
        law.loc = 1
    with pytest.raises(ValueError, match="read-only"):
        law.scale[0] = 3


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ss.Rayleigh(-1), "`mean_square` must be finite and greater than zero, not -1"),
        (lambda: ss.Normal(0, [1, 0]), "`scale` .* not 0 at position 1"),
        (lambda: ss.GEV(0, 1, np.nan), "`shape` must be finite"),
        (lambda: ss.Gumbel("3", 1), "`loc` must be a real number"),
        (lambda: ss.Gumbel([1, 2], [1, 2, 3]), "do not broadcast"),
        (lambda: ss.Gumbel(0, 1).ppf(95), "`q` must be from 0 to 1"),
        (lambda: ss.Gumbel(0, 1).largest_at_risk(100, 1), "`risk` must be above 0 and below 1"),
        (lambda: ss.Gumbel(0, 1).largest_at_risk(0.01, 0.5), "`n` must be finite and at least 1"),
        (lambda: ss.Gumbel([0, 1], 1).rvs(1), "`size`"),
        (lambda: ss.Gumbel(0, 1).rvs(random_state=-1), "`random_state`"),
        (lambda: ss.Weibull.from_moments(1, 0), "`std`"),
    ],
)
def test_bad_settings_are_refused(call, message):
    with pytest.raises(ss.SettingError, match=message):
        call()
