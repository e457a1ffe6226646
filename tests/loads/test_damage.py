from types import SimpleNamespace

import mpmath as mp
import numpy as np
import pytest
from support import noticed

import shipstat as ss
from shipstat import loads
from shipstat.loads import Quantity, SNCurve
from shipstat.loads.sn_curves import DNV_AIR

CUBIC = SNCurve(3, 0, unit="MPa")
KNEE = 10 ** ((12.164 - 7) / 3)
KPSI = 6.894757293168361


def curve_d(s):
    return s**3 / 10**12.164 if s >= KNEE else s**5 / 10**15.606


def expected(density, factor=1.0, scale=30):
    """The mean of 1 / N on curve D."""
    points = sorted([0, KNEE / factor, scale, 3 * scale, 10 * scale, 100 * scale])
    return float(mp.quad(lambda s: 1e12 * curve_d(factor * s) * density(s), points)) / 1e12


def rayleigh(mean_square):
    return lambda s: 2 * s / mean_square * mp.exp(-(s**2) / mean_square)


def close(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=0)


def test_curves():
    d = SNCurve.dnv("d")
    assert d.endurance(Quantity([100, 20, 0], "MPa")) == close(
        [10**6.164, 10**15.606 / 20**5, np.inf]
    )
    assert d.endurance(Quantity(10, "kpsi")) == close(1 / curve_d(10 * KPSI))
    assert d.strength(2e6).to("MPa") == pytest.approx(90, abs=0.05)  # the class is FAT 90
    assert d.strength(1e9).to("MPa") == close(10 ** (6.606 / 5))
    for name in DNV_AIR:
        above, below = SNCurve.dnv(name).strength([1e7, 1e7 + 1]).value
        assert above == close(below, 1e-3)


def test_detail_factors():
    f = SNCurve.dnv("F")
    assert f.at_detail(scf=1.5, thickness=Quantity(0.4, "m")).stress_factor == close(3)
    assert f.at_detail(thickness=Quantity(12, "mm")) == f
    assert f.at_detail(scf=2).endurance(Quantity(30, "MPa")) == close(10**11.855 / 60**3)


def test_cycles_life_and_equivalent_range():
    found = loads.damage_from_cycles([100, 20], "D", unit="MPa", count=[2, 1000], duration=86_400)
    total = 2 * curve_d(100) + 1000 * curve_d(20)
    assert (found.damage, found.life(days_at_sea=100)) == close((total, 0.01 / total))
    assert 1002 * curve_d(found.equivalent_range().to("MPa")) == close(total)
    assert curve_d(found.equivalent_range(1).to("MPa")) == close(total)


def test_half_cycles_do_the_same_damage_as_full_ones():
    x = np.sin(np.arange(20_000) * np.pi / 10) * 1.5
    for count in ("up", "half"):
        cycles = ss.encode(x, count=count)
        assert loads.damage_from_cycles(cycles, CUBIC, unit="MPa").damage == close(27_000, 0.003)
        levels = ss.count_levels(cycles, width=2)
        for at, size in (("middle", 3), ("top", 4)):
            found = loads.damage_from_levels(levels, CUBIC, unit="MPa", at=at)
            assert found.damage == close(1000 * size**3, 0.003)


def test_an_open_bin():
    levels = ss.count_levels([0.5, 0.5, 3, 10], width=1, bins=2)
    found, notices = noticed(loads.damage_from_levels, levels, CUBIC, unit="MPa")
    assert (found.damage, "100% of the damage" in notices) == (2000.25, True)
    with pytest.raises(ss.DataError, match="open above"):
        loads.damage_from_levels(levels.counts, CUBIC, unit="MPa", edges=levels.edges)
    assert loads.damage_from_levels(ss.count_levels([], width=1), CUBIC, unit="MPa").damage == 0


@pytest.mark.parametrize("rms", [0.5, 4, 30])
def test_rayleigh(rms):
    curve = SNCurve.dnv("D").at_detail(scf=1.3)
    each = expected(rayleigh(rms**2), 1.3 * KPSI, rms)
    law = ss.Rayleigh(mean_square=rms**2)
    assert loads.damage_from_rayleigh(law, curve, unit="kpsi", n=200).damage == close(200 * each)
    half = loads.damage_from_rayleigh([rms**2, 0], curve, unit="kpsi", n=[200, 7], counting="half")
    assert half.damage == close(100 * each)


def test_spectrum_against_dirliks_density():
    f = np.geomspace(0.02, 0.8, 3000)  # uneven, and without zero
    s = 4000 * np.exp(-(((f - 0.08) / 0.015) ** 2)) + 400 * np.exp(-(((f - 0.45) / 0.02) ** 2))
    m0, m1, m2, m4 = (
        float(np.diff(f) @ (y[1:] + y[:-1]) / 2) for y in s * f ** np.c_[[0, 1, 2, 4]]
    )
    xm, g = m1 / m0 * (m2 / m4) ** 0.5, m2 / (m0 * m4) ** 0.5
    d1 = 2 * (xm - g**2) / (1 + g**2)
    r = (g - xm - d1**2) / (1 - g - d1 + d1**2)
    d2 = (1 - g - d1 + d1**2) / (1 - r)
    d3 = 1 - d1 - d2
    q = 1.25 * (g - d3 - d2 * r) / d1

    def density(size):
        z = size / (2 * m0**0.5)
        terms = d1 / q * mp.exp(-z / q) + d2 * z / r**2 * mp.exp(-(z**2) / (2 * r**2))
        return (terms + d3 * z * mp.exp(-(z**2) / 2)) / (2 * m0**0.5)

    options = {"unit": "MPa", "duration": 1000}
    dirlik = loads.damage_from_spectrum(SimpleNamespace(frequency=f, density=s), "D", **options)
    narrow = loads.damage_from_spectrum((f, s), "D", method="narrow_band", **options)
    assert dirlik.damage == close(1000 * (m4 / m2) ** 0.5 * expected(density), 1e-7)
    assert narrow.damage == close(1000 * (m2 / m0) ** 0.5 * expected(rayleigh(8 * m0)))


@pytest.mark.parametrize("width", [1e-2, 1e-3, 3e-4, 1e-4, 1e-6])
def test_dirlik_meets_rayleigh_in_a_narrow_band(width):
    band = 0.1 + 0.1 * np.linspace(-width, width, 9), np.full(9, 500 / width)
    found = loads.damage_from_spectrum(band, "D", unit="MPa", duration=10)
    assert found.damage == close(expected(rayleigh(800)), 1e-3)


def test_a_spectrum_keeps_its_unit():
    spectrum = ss.spectra.Spectrum([0.09, 0.1, 0.11], [0, 1e4, 0], unit="N/mm2")
    found = loads.damage_from_spectrum(spectrum, "D", unit="MPa", duration=10)
    assert found.damage == close(expected(rayleigh(800)))
    with pytest.raises(ss.SettingError, match="is of 'N/mm2'"):
        loads.damage_from_spectrum(spectrum, "D", unit="kpsi", duration=10)


def test_long_term():
    mean, std = 25, 10
    life = ss.LongTerm.from_weather_groups(mean, std, 1, cycle_rate=0.2, counting="half")
    found = loads.damage_from_long_term(life, CUBIC, unit="MPa", n=1000)
    cubes = mp.quad(lambda r: r**3 * mp.npdf(r, mean, std), [0, mean, 200]) * mp.gamma(2.5)
    assert (found.damage, found.cycles, found.duration) == close((500 * float(cubes), 500, 5000))

    steady = ss.LongTerm.from_weather_groups([20, 45], 1e-5, [0.9, 0.1])
    found, notices = noticed(loads.damage_from_long_term, steady, "D", unit="MPa", n=1)
    both = 0.9 * expected(rayleigh(20**2)) + 0.1 * expected(rayleigh(45**2))
    assert (found.damage, "full cycles" in notices) == (close(both, 1e-7), True)


def test_a_heavy_tail():
    wide = ss.LongTerm.from_weather_groups(10, 10, 1, law="lognormal", counting="up")
    found = loads.damage_from_long_term(wide, CUBIC, unit="MPa", n=1)
    assert found.damage == close(1000 * 2**3 * float(mp.gamma(2.5)), 1e-6)
    endless = ss.LongTerm.from_maxima(ss.GEV(50, 10, 0.4), cycles_per_record=200, counting="up")
    with pytest.raises(ss.DataError, match="no bound"):
        loads.damage_from_long_term(endless, "D", unit="MPa", n=1)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: SNCurve.dnv("X"), "one of 'B1'"),
        (lambda: SNCurve(3, 1.46e12, unit="MPa"), "logarithm"),
        (lambda: SNCurve(3, 12, unit="MPa", second_slope=5, second_log_a=16), "15.333"),
        (lambda: SNCurve.dnv("D").at_detail(thickness=40), "needs its unit"),
        (lambda: CUBIC.at_detail(thickness=Quantity(40, "mm")), "thickness_exponent"),
        (lambda: loads.damage_from_cycles([1], "D", unit="m"), "unit of stress"),
        (lambda: loads.damage_from_cycles([1, -1], "D", unit="MPa"), "position 1"),
        (lambda: loads.damage_from_cycles([1], "D", unit="MPa").life(), "`duration`"),
        (lambda: loads.damage_from_spectrum(([2, 1], [1, 1]), "D", unit="Pa", duration=1), "Sort"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(ss.ShipstatError, match=words):
        call()
