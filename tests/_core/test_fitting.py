import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import shipstat as ss
from shipstat.models.fitting import fit_rows

# SciPy's law for our parameters, and some parameters to draw from.
PEERS = {
    ss.Normal: (stats.norm, [(2, 1), (-300, 0.01)]),
    ss.LogNormal: (lambda mu, sigma: stats.lognorm(sigma, 0, np.exp(mu)), [(0.4, 0.3), (9, 2)]),
    ss.Rayleigh: (lambda square: stats.rayleigh(0, np.sqrt(square / 2)), [(7.61,), (1e12,)]),
    ss.Weibull: (lambda shape, scale: stats.weibull_min(shape, 0, scale), [(0.5, 2), (8, 1e6)]),
    ss.Gumbel: (stats.gumbel_r, [(3, 1), (1e8, 1e6)]),
    ss.GEV: (
        lambda loc, scale, shape: stats.genextreme(-shape, loc, scale),
        [(3, 1, -0.4), (3, 1, 0), (1e8, 1e7, 0.5)],
    ),
}
each_family = pytest.mark.parametrize("family", PEERS, ids=lambda family: family.__name__)


@st.composite
def samples(draw, family, sizes):
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    peer, choices = PEERS[family]
    law, n = peer(*draw(st.sampled_from(choices))), draw(st.sampled_from(sizes))
    x = law.rvs(n, random_state=rng)
    shares = draw(st.sampled_from([[0], [0.3], [0, 0.1, 0.4], np.linspace(0.01, 0.5, 50)]))
    limits = rng.choice(law.ppf(shares), n)
    return np.maximum(x, limits), x < limits


def log_likelihood(family, parameters, x, calm):
    law = PEERS[family][0](*parameters)
    return law.logpdf(x[~calm]).sum() + law.logcdf(x[calm]).sum()


def assert_twins(family, x, calm):
    ours = fit_rows(family, [x], [calm])
    twin = ss.reference.fit_rows(family.__name__, [x], [calm])
    np.testing.assert_allclose(ours, twin, rtol=1e-7, atol=1e-8)


@each_family
@settings(max_examples=30)
@given(st.data())
def test_the_kernel_equals_its_twin(family, data):
    x, calm = data.draw(samples(family, [3, 8, 30, 70]))
    x[:: data.draw(st.sampled_from([2, 7, 1000]))] = np.nan
    assert_twins(family, x, calm)


@each_family
@settings(max_examples=40)
@given(st.lists(st.tuples(st.sampled_from([*range(9), 60, np.nan]), st.booleans()), max_size=14))
def test_the_kernel_equals_its_twin_on_ties_and_wild_values(family, entries):
    assert_twins(family, [x for x, _ in entries], [calm for _, calm in entries])


@each_family
@settings(max_examples=8)
@given(st.data())
def test_the_fit_is_a_peak_of_scipys_likelihood(family, data):
    x, calm = data.draw(samples(family, [100, 600]))
    fit = fit_rows(family, [x], [calm])[0]
    steps = {ss.Weibull: fit, ss.Rayleigh: fit}.get(family)
    steps = 1e-5 * np.array([fit[1], fit[1], 1][: len(fit)] if steps is None else steps)
    peak = log_likelihood(family, fit, x, calm)
    for step in (*np.diag(steps), *-np.diag(steps)):
        assert log_likelihood(family, fit + step, x, calm) < peak


@pytest.mark.parametrize(
    ("family", "peer", "options", "ours"),
    [
        (ss.Normal, stats.norm, {}, lambda *fit: fit),
        (ss.LogNormal, stats.lognorm, {"floc": 0}, lambda s, _, scale: (np.log(scale), s)),
        (ss.Rayleigh, stats.rayleigh, {"floc": 0}, lambda _, scale: (2 * scale**2,)),
        (ss.Weibull, stats.weibull_min, {"floc": 0}, lambda c, _, scale: (c, scale)),
        (ss.Gumbel, stats.gumbel_r, {}, lambda *fit: fit),
        (ss.GEV, stats.genextreme, {}, lambda c, loc, scale: (loc, scale, -c)),
    ],
)
@pytest.mark.parametrize("limit", [0, 2])
def test_the_fit_equals_scipys(family, peer, options, ours, limit):
    x = np.random.default_rng(1).gamma(6, 0.5, 120)
    x, calm = np.maximum(x, limit), x < limit
    expected = ours(*peer.fit(stats.CensoredData.left_censored(x, calm), **options))
    assert fit_rows(family, [x], [calm])[0] == pytest.approx(expected, abs=3e-4, rel=1e-4)


@each_family
def test_a_bad_row_is_nan_and_spoils_no_other(family):
    good, nan = [1.0, 2.5, 1.9, 4.0, 1.5, 2.2, 1.7], np.nan
    rows = [good, [2.0] * 7, [nan] * 7, [3, *[nan] * 6], [*good[1:], np.inf]]
    rows += [[0.3, 0.1 + 0.2] * 3 + [0.3], good, good]
    calm = np.zeros((8, 7), bool)
    calm[6] = True
    fits = fit_rows(family, rows, calm)
    assert np.isnan(fits[1:7]).all()
    assert np.isfinite(fits[0]).all()
    assert fits[7].tolist() == fits[0].tolist() == fit_rows(family, [good])[0].tolist()
    assert np.isnan(fit_rows(family, np.empty((2, 0)))).all()


@pytest.mark.parametrize("family", [ss.Normal, ss.LogNormal, ss.Rayleigh, ss.Weibull, ss.Gumbel])
@pytest.mark.parametrize(("wild", "calm"), [(800, True), (1e-3, False), (1e9, True), (1e9, False)])
def test_one_wild_record_among_many_does_not_stop_a_concave_fit(family, wild, calm):
    x = np.append(np.random.default_rng(2).normal(1000, 1, 2000), wild)
    flags = np.append(np.zeros(2000, bool), calm)
    fit = fit_rows(family, [x], [flags])[0]
    with np.errstate(all="ignore"):
        heights = [log_likelihood(family, fit * k, x, flags) for k in (0.9999, 1, 1.0001)]
    assert heights[0] < heights[1] > heights[2]


def test_any_layout_is_read_and_a_wrong_shape_refused():
    x = np.random.default_rng(3).normal(size=(20, 6)).astype(np.float32).T[::2]
    expected = np.column_stack([x.mean(1, dtype=float), x.std(1, dtype=float)])
    np.testing.assert_allclose(fit_rows(ss.Normal, x), expected)
    with pytest.raises(ss.DataError, match="same shape"):
        fit_rows(ss.Normal, x, np.zeros((3, 19), bool))
