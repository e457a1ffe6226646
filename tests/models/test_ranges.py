import mpmath as mp
import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import shipstat as ss

UNIT = ss.Rayleigh(1)


def test_the_rayleigh_constants():
    assert (UNIT.largest(1).mode(), UNIT.mean()) == pytest.approx((0.7071, 0.8862), abs=5e-5)
    assert UNIT.mean_of_highest([3, 10]) == pytest.approx([1.4157349, 1.7999181], abs=5e-8)


def test_the_largest_in_the_reports():
    law = ss.Rayleigh(np.square([3.7, 0.82]))
    assert law.most_probable_largest([4000, 1440]) == pytest.approx([10.66, 2.21], abs=5e-3)
    found = UNIT.largest(500).mode(), UNIT.expected_largest(500), UNIT.largest_at_risk(500, 0.05)
    assert found == pytest.approx((2.509418, 2.595446, 3.030653), abs=5e-7)
    law, n = ss.Rayleigh([61, 28.2]), [19500, 28800]
    for level in law.largest_at_risk(n, 0.001), law.largest(n, law="asymptotic").isf(0.001):
        assert level == pytest.approx([31.9986, 22.0079], abs=5e-5)


def test_the_quantile_band_of_ssc_153():
    x, law = np.array([0.5, 1, 3, 6]), ss.Rayleigh(7.61)
    lower, upper = law.quantile_band(x, 422, confidence=1 - 2 * stats.norm.sf(1))
    for sigma in upper - x, x - lower:
        assert [float(f"{s:.3g}") for s in sigma] == [0.0677, 0.0694, 0.0929, 0.327]


def test_the_wolverine_states_largest_ranges_are_as_predicted(data):
    table = pd.read_csv(data / "reports" / "ssc153_stress_records.csv")
    table = table[table.ship == "Wolverine State"].dropna(subset="rms_kpsi")
    predicted = ss.Rayleigh(table.rms_kpsi**2).most_probable_largest(table.half_cycles)
    assert len(table) == 228
    assert (table.largest_kpsi / predicted).mean() == pytest.approx(0.9978, abs=5e-5)


@pytest.mark.parametrize("shape", [0.7, 3])
def test_the_weibull_quantities_equal_scipys(shape):
    law, peer = ss.Weibull(shape, 2), stats.weibull_min(shape, 0, 2)
    highest = peer.expect(lb=peer.isf(1 / 7), conditional=True)
    assert law.mean_of_highest(7) == pytest.approx(highest, rel=1e-8)
    assert law.most_probable_largest(300) == pytest.approx(peer.isf(1 / 300), rel=1e-12)
    half = stats.norm.isf(0.05) * np.sqrt(peer.cdf(2.5) * peer.sf(2.5) / 400) / peer.pdf(2.5)
    assert law.quantile_band(2.5, 400) == pytest.approx((2.5 - half, 2.5 + half))


@pytest.mark.parametrize("n", [1, 2, 37.5, 1e8, 1e15])
def test_the_largest_exponential_has_harmonic_moments(n):
    largest = ss.Weibull(1, 1).largest(n)
    assert largest.mean() == pytest.approx(float(mp.harmonic(n)), rel=1e-12)
    assert largest.std() ** 2 == pytest.approx(float(mp.zeta(2) - mp.psi(1, n + 1)), rel=1e-11)
    assert largest.mode() == pytest.approx(np.log(n), rel=1e-12, abs=1e-12)


@pytest.mark.parametrize("law", ["exact", "asymptotic"])
@pytest.mark.parametrize(("shape", "n"), [(0.8, 50), (2, 3), (5, 1000)])
def test_the_law_of_the_largest_equals_its_definition(law, shape, n):
    def cdf(x):
        sf = np.exp(-((x / 2) ** shape))
        return (1 - sf) ** n if law == "exact" else np.exp(-n * sf)

    largest = ss.Weibull(shape, 2).largest(n, law=law)
    x = largest.ppf([0.1, 0.5, 0.99])
    assert cdf(x) == pytest.approx([0.1, 0.5, 0.99]) == largest.cdf(x)
    assert largest.pdf(x) == pytest.approx((cdf(x + 1e-6) - cdf(x - 1e-6)) / 2e-6, rel=1e-6)
    top = largest.isf(1e-16)
    mean = integrate.quad(lambda x: 1 - cdf(x), 0, top)[0]
    square = integrate.quad(lambda x: 2 * x * (1 - cdf(x)), 0, top)[0]
    assert (largest.mean(), largest.std()) == pytest.approx((mean, np.sqrt(square - mean**2)))
    assert largest.pdf(largest.mode() * np.array([0.9999, 1, 1.0001])).argmax() == 1


def test_the_expected_largest_broadcasts_over_many_records():
    n, scale = np.arange(1, 2001), np.array([[1.0], [3.0]])
    expected = scale * np.cumsum(1 / n)
    np.testing.assert_allclose(ss.Weibull(1, scale).expected_largest(n), expected, rtol=1e-12)


def test_the_mean_square_from_what_was_kept():
    cycles = ss.encode([-1, 1, -1, 2, -2, 3, -3, 1])
    levels = ss.count_levels(cycles, width=1.0, bins=3)
    assert ss.Rayleigh.from_ranges(cycles).mean_square == pytest.approx(56 / 3)
    assert ss.Rayleigh.from_ranges([0, 2]).mean_square == pytest.approx(2)
    assert ss.Rayleigh.from_histogram(levels).mean_square == pytest.approx(56 / 3)
    assert ss.Rayleigh.from_histogram([1, 3, 0], [0, 2, 6, np.inf]).mean_square == 12.25
    found = ss.Rayleigh.from_exceedances([[2, 5], [5, 2]], [[250, 16], [16, 250]])
    assert found.mean_square == pytest.approx([21 / np.log(250 / 16)] * 2)
    assert ss.Rayleigh.from_largest(7, 500).mean_square == pytest.approx(49 / np.log(500))


def test_the_weibull_scale_from_what_was_kept():
    found = [
        ss.Weibull.from_ranges([1, 5], shape=1),
        ss.Weibull.from_histogram(ss.count_levels([0.2, 4.1], width=2.0), shape=1),
        ss.Weibull.from_exceedances([0, 6], [100, 100 * np.exp(-2)], shape=1),
        ss.Weibull.from_largest(15, np.exp(5), shape=1),
    ]
    assert [law.scale for law in found] == pytest.approx([3] * 4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: UNIT.mean_of_highest(1 / 3), "`one_in` must be finite and at least 1"),
        (lambda: UNIT.largest(5, law="gumbel"), "`law`"),
        (lambda: UNIT.from_ranges([1, -2]), "not -2 at position 1"),
        (lambda: UNIT.from_ranges([1, np.nan]), "nan at position 1"),
        (lambda: UNIT.from_ranges([]), "no range above zero"),
        (lambda: UNIT.from_histogram([1, 2], [0, 1, np.inf]), "open above"),
        (lambda: UNIT.from_histogram([1, 2], [-1, 1, 2]), "never negative"),
        (lambda: UNIT.from_histogram([1, 2], [0, 1]), "one more edge"),
        (lambda: UNIT.from_histogram([0, 0], [0, 1, 2]), "empty"),
        (lambda: UNIT.from_histogram([1, 2]), "with their `edges`"),
        (lambda: UNIT.from_exceedances([1, 2], [5, 9]), "lower of the `counts`"),
        (lambda: UNIT.from_exceedances([1, 2], [5, 5]), "lower of the `counts`"),
        (lambda: UNIT.from_exceedances([1, 2], [5, 0]), "`counts` must be finite and greater"),
        (lambda: UNIT.from_largest(3, 1), "`n` must be finite and above 1"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ss.ShipstatError, match=message):
        call()
