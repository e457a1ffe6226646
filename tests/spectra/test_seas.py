import math

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shipstat import DataError, SettingError, ShipstatWarning, spectra
from shipstat.spectra import RAO, Spectrum

G = 9.80665
SEA = spectra.jonswap(4, peak_period=10)


def test_moments_on_an_uneven_grid_without_zero_given_in_any_order():
    f = np.random.default_rng(0).permutation(np.geomspace(0.1, 0.4, 3000))
    s = Spectrum(f, f)
    m = {n: (0.4 ** (n + 2) - 0.1 ** (n + 2)) / (n + 2) for n in (-1, 0, 1, 2, 4)}
    assert [s.moment(n) for n in m] == pytest.approx(list(m.values()), rel=1e-6)
    assert (s.mean_square, s.significant_range) == pytest.approx((8 * m[0], 4 * m[0] ** 0.5))
    assert (s.energy_period, s.mean_period) == pytest.approx((m[-1] / m[0], m[0] / m[1]))
    assert s.zero_crossing_period**2 == pytest.approx(m[0] / m[2])
    assert s.crest_period**2 == pytest.approx(m[2] / m[4])
    assert s.bandwidth**2 == pytest.approx(1 - m[2] ** 2 / m[0] / m[4], rel=1e-5)
    assert s.between(0.2, 9).variance == pytest.approx(0.06)
    assert s.share_outside(0.2, 0.3) == pytest.approx(2 / 3)


def test_radians_a_second_keep_the_variance():
    s = Spectrum.from_angular([math.pi, 2 * math.pi], [3, 3])
    assert (s.variance, *s.frequency) == pytest.approx((3 * math.pi, 0.5, 1))


def test_a_spectrum_is_frozen_and_may_be_empty():
    density = np.zeros(2)
    s = Spectrum([0, 1], density)
    density[:] = 1
    assert s.variance == 0
    assert np.isnan([s.peak_period, s.mean_period, s.energy_period, s.bandwidth]).all()
    with pytest.raises(ValueError, match="read-only"):
        s.density[0] = 1


def test_pierson_moskowitz_is_the_formula_of_iacs():
    omega = np.linspace(0.3, 3, 20)
    w = (2 * np.pi / 8) ** 4
    printed = 5**2 / (4 * np.pi) * w * omega**-5 * np.exp(-w / np.pi / omega**4)
    sea = spectra.pierson_moskowitz(5, zero_crossing_period=8, frequency=omega / math.tau)
    assert sea.density / math.tau == pytest.approx(printed, rel=2e-4)


@pytest.mark.parametrize("period", ["peak_period", "zero_crossing_period", "energy_period"])
def test_jonswap_has_the_height_and_period_asked_for(period):
    sea = spectra.jonswap(3, gamma=5, frequency=np.arange(40_000) / 2000, **{period: 8})
    assert (sea.significant_range, getattr(sea, period)) == pytest.approx((3, 8), rel=2e-3)


def test_jonswap_against_mpmath():
    def shape(x):
        sigma = 0.07 if x <= 1 else 0.09
        return x**-5 * mpmath.exp(-1.25 / x**4) * 3.3 ** mpmath.exp(-((x - 1) ** 2) / 2 / sigma**2)

    area = mpmath.quad(shape, [0.2, 0.8, 1, 1.3, 3, mpmath.inf])
    expected = [float(10 * shape(x) / area) for x in (0.9, 1, 1.1)]
    assert SEA.at([0.09, 0.1, 0.11]) == pytest.approx(expected, rel=5e-4)


def test_neumann():
    assert spectra.neumann(14).zero_crossing_period / 14 == pytest.approx(0.5547, abs=5e-5)
    area = mpmath.quad(lambda w: w**-6 * mpmath.exp(-2 * (9.81 / 14 / w) ** 2), [0.1, 1, 9, 999])
    assert spectra.neumann(14).variance == pytest.approx(float(area) * 3.05 * math.pi / 4, rel=1e-5)


def test_the_reports_wind_and_wave_relations():
    assert spectra.wind_sea_steepness([0, 0.4, 0.5, 2]) == pytest.approx([0.1, 0.1, 0.08, 0.02])
    assert spectra.wind_sea_period(20) == pytest.approx(11.36)
    # The report rounds these from waves of age 0.4 and steepness 0.1.
    assert spectra.storm_wave_height(25) == pytest.approx(math.tau / G * 10**2 * 0.1, rel=0.03)
    assert spectra.storm_wave_period(25) == pytest.approx(math.tau / G * 10, rel=0.03)
    for weather, pressure in {"typhoon": 2, "low": 1.6, "high": 1.2}.items():
        excess = spectra.gust_factor([20, 5], weather=weather) - 1
        assert excess == pytest.approx(np.array([1, 2]) * (pressure**0.5 - 1), rel=6e-3)
    assert spectra.combined_wave_height([[3, 4], [3, 0]], crest_angle=[0, 180]) == pytest.approx(
        [5, 3]
    )
    assert spectra.combined_wave_period(2.83 * 32**0.5) == pytest.approx(12.48)


@pytest.mark.parametrize("exponent", [1, 2, 3, 50])
def test_spreading_sums_to_one(exponent):
    assert spectra.spreading(np.arange(3600) / 10, exponent=exponent).sum() == pytest.approx(
        10, rel=1e-5
    )


@settings(max_examples=40)
@given(st.integers(0, 30), st.integers(-4, 28), st.sampled_from([3, 40, 900]))
def test_encounter_keeps_the_variance_and_moves_each_wave(speed, step, points):
    f = np.linspace(0.04, 0.5, points)
    sea = Spectrum(f, SEA.at(f) + 0.1)
    met = spectra.encounter_spectrum(sea, speed=speed / 2, heading=15 * step)
    assert met.variance == pytest.approx(sea.variance, rel=1e-9)
    if speed:
        f = np.linspace(0.04, 0.5, 20_001)
        w = math.tau * f
        moved = abs(w + w**2 * speed / 2 * math.cos(math.radians(15 * step)) / G) / math.tau
        mean = np.average(moved, weights=sea.at(f))
        assert 1 / met.mean_period == pytest.approx(mean, rel=1e-3)


def test_three_waves_are_met_as_one_in_following_seas():
    a = math.tau * 8 / G
    roots = np.abs([*np.roots([a, -1, 0.03]), np.roots([a, -1, -0.03]).max()])
    assert spectra.encounter_frequency(roots, speed=8, heading=180) == pytest.approx([0.03] * 3)
    flat = Spectrum([0, 0.5], [1, 1])
    met = spectra.encounter_spectrum(flat, speed=8, heading=180)
    assert met.at(0.03) == pytest.approx(sum(1 / abs(1 - 2 * a * roots)), rel=1e-3)


def by_heading(headings):
    """An RAO whose square is 2 + cos(heading)."""
    return RAO([0, 99], [np.sqrt(2 + np.cos(np.radians(headings)))] * 2, heading=headings)


@pytest.mark.parametrize("span", [(0, 181), (180, 361), (-180, 181), (0, 360)])
def test_spreading_and_mirroring_against_the_closed_form(span):
    rao = by_heading(np.arange(*span, 5))
    for heading in (0, 60, 300, -1e-20):
        cosine = math.cos(math.radians(heading))
        assert rao.response(SEA, heading=heading).variance == pytest.approx(2 + cosine, rel=1e-5)
        spread = rao.response(SEA, heading=heading, spreading=2, speed=7)
        assert spread.variance == pytest.approx(2 + 8 / 3 / math.pi * cosine, rel=1e-3)


def test_an_rao_that_misses_energy_gives_the_share():
    sea = spectra.pierson_moskowitz(4, peak_period=10)
    with pytest.warns(ShipstatWarning, match=f"{math.exp(-1.25):.1%} of the sea's energy"):
        assert RAO([0.1, 50], [2j, 2]).response(sea).variance == pytest.approx(2.854, abs=1e-3)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: Spectrum([1, 1], [1, 2]), DataError, "given twice"),
        (lambda: Spectrum([1, 2], [1, -2]), DataError, "-2 at position 1"),
        (lambda: Spectrum([1, 2], [1]), DataError, "shape"),
        (lambda: SEA.between(900, 999), SettingError, "none of it"),
        (lambda: spectra.jonswap(3), SettingError, "Give one of"),
        (lambda: spectra.gust_factor(9, weather="calm"), SettingError, "typhoon"),
        (lambda: RAO([1, 2], [1, np.nan]), DataError, "finite"),
        (lambda: RAO([1, 2], [[1, 2]] * 2), DataError, "`heading`"),
        (lambda: RAO([1, 2], [[1, 2]] * 2, heading=[0, 360]), DataError, "twice"),
        (lambda: by_heading([0, 1.57, 3.14]), DataError, "radians"),
        (lambda: by_heading([0, 90]).response(SEA), SettingError, "Give the `heading`"),
        (lambda: by_heading([0, 90]).response(SEA, heading=135), DataError, "cover 135"),
        (lambda: by_heading([0]).response(SEA, spreading=2), DataError, "do not cover"),
        (lambda: by_heading([0]).response(SEA, spreading=0), SettingError, "long-crested"),
        (lambda: RAO([900, 999], [1, 1]).response(SEA), DataError, "all of the sea's energy"),
    ],
)
def test_bad_input(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_waves_in_centimetres_are_converted():
    buoy = Spectrum(SEA.frequency, 1e4 * SEA.density, unit="cm")
    assert RAO([0, 99], [2, 2]).response(buoy).variance == pytest.approx(4)
    assert spectra.apparent_rao(buoy, SEA).amplitude == pytest.approx(1)
