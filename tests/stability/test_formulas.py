import math

import numpy as np
import pytest
from scipy.integrate import quad

import shipstat as ss
from shipstat import stability as st
from shipstat.stability.damping_estimates import waterplane_factor

approx = pytest.approx
SHIP = st.Damping.from_equation(period=8, alpha=0.01, beta=0.4)
OMEGA = 2 * math.pi / 8
G = 9.80665


def test_the_two_descriptions_of_damping_agree():
    assert SHIP.a == approx(math.pi * 0.01 / OMEGA, rel=1e-3)
    assert math.degrees(SHIP.b) == approx(4 * 0.4 / 3)
    assert (SHIP.alpha, SHIP.beta) == approx((0.01, 0.4))
    assert SHIP.ratio(5) == approx(0.01 / OMEGA + 4 / (3 * math.pi) * 0.4 * math.radians(5))
    last = -SHIP.simulate(np.linspace(0, 5, 500), amplitude=5).min()
    assert 5 - last == approx(SHIP.loss((5 + last) / 2), rel=0.002)


def test_a_froude_scaled_ship_repeats_her_model_more_slowly():
    time = np.linspace(0, 30, 50)
    ship = SHIP.scaled(49).simulate(7 * time, amplitude=10)
    assert ship == approx(SHIP.simulate(time, amplitude=10), abs=1e-3)


def test_forced_roll_work_is_the_integral_of_the_damping_moment():
    def work(degrees, period):
        def power(t):
            speed = (
                math.radians(degrees) * 2 * math.pi / period * math.cos(2 * math.pi * t / period)
            )
            return 3e6 * (2 * 0.01 + 0.4 * abs(speed)) * speed**2

        return 4 * quad(power, 0, period / 4)[0]

    angles, periods = [4, 10, 20], [7, 8, 9]
    works = list(map(work, angles, periods))
    assert SHIP.work(4, inertia=3e6, period=7) == approx(works[0])
    fit = st.damping_from_forced_roll(angles, works, inertia=3e6, natural_period=8, period=periods)
    assert (fit.alpha, fit.beta) == approx((0.01, 0.4))
    with pytest.raises(ss.DataError, match="one amplitude"):
        st.damping_from_forced_roll([5, 5], [1, 1.1], inertia=1, natural_period=8)


def test_bilge_keels():
    work = st.bilge_keel_work(4, breadth=0.5, length=20, radius=2, period=2)
    assert work == approx(G * 0.384 * 10 * 32 * 2)
    inertia = 600e3 * G * 1.1 / OMEGA**2
    half = SHIP.work(10, inertia=inertia) / 2
    assert st.bertin_from_work(10, half, displacement=600, gm=1.1) == approx(SHIP.bertin(10), 1e-3)


def test_hull_form():
    assert waterplane_factor(0.75) == approx(0.534066, abs=5e-7)
    assert waterplane_factor(0.6) == approx(quad(lambda x: (1 - x**1.5) ** 4, 0, 1)[0])
    hull = {"length": 50, "breadth": 8, "draught": 4, "displacement": 1000, "gm": 0.5, "og": 1}
    hull |= {"period": 10, "waterplane_coefficient": 0.75, "bilge_keel_area": 10}
    form = 50 * 4 / (1000 * 0.5 * 100) * (27 * (1 + 16 / 36) + 0.534066 / 64 * 8**4 / 4)
    for amplitude, n in (10, 0.03 + 0.096), (20, 0.03 + 0.064):
        found = st.bertin_from_hull_form(**hull, n0=0.03, sigma=300, amplitude=amplitude)
        assert found == approx(n * form)
    with pytest.raises(ss.SettingError, match="10 or 20"):
        st.bertin_from_hull_form(**hull, n0=0.03, sigma=300, amplitude=15)


def unit_load(heel, kind):
    load = st.wind_load(heel, wind_speed=2, area=1, height=1, ship_type=kind, air_density=0.25)
    return np.array([load.force, load.moment, load.centre])


@pytest.mark.parametrize(
    ("kind", "heel", "expected"),
    [
        ("passenger", -30, (0.4564, 0.4845, 0.9802)),
        ("passenger", 0, (0.553, 0.665, 1.2605)),
        ("passenger", 30, (0.49, 0.4226, 0.8601)),
        ("passenger", 70, (0.265, 0.2, 0.647)),
        ("fishing", -30, (0.4864, 0.5428, 0.9802)),
        ("fishing", 0, (0.583, 0.7020, 1.222)),
        ("fishing", 60, (0.4538, 0.2846, 0.742)),
    ],
)
def test_wind_load(kind, heel, expected):
    assert unit_load(heel, kind) == approx(expected, abs=2e-4)


def test_the_wind_formulas_join_but_for_the_one_printed_jump():
    heel = np.linspace(-70, 70, 1401)
    assert np.abs(np.diff(unit_load(heel, "fishing"))).max() < 0.002
    assert np.argwhere(np.abs(np.diff(unit_load(heel, "passenger"))) > 0.003).tolist() == [[0, 800]]
    with pytest.warns(ss.ShipstatWarning, match="±70°"):
        assert unit_load(80, "fishing") == approx(unit_load(70, "fishing"))


def test_the_centre_of_water_pressure_balances_the_moments():
    gz = 20 * (0.15 + 0.04) / (50 * G)
    assert st.water_pressure_centre(gz, pull=20, height=0.15, displacement=0.05) == approx(0.04)


@pytest.mark.parametrize("distance", [5, 20, 90])
def test_the_typhoons_pressure_holds_its_wind_in_a_circle(distance):
    storm = {"eye_radius": 20, "peak_wind": 50}
    rise = quad(lambda r: st.typhoon_wind(r, **storm) ** 2 / r, 0, distance, points=[20])[0]
    pressure = st.typhoon_pressure(distance, **storm, central_pressure=950, kelvin=300)
    assert math.log(pressure / 950) == approx(rise / (287.05 * 300))


def test_slips_of_unit_and_range_are_caught():
    with pytest.raises(ss.SettingError, match="hectopascals"):
        st.typhoon_peak_wind(95000)
    with pytest.raises(ss.SettingError, match=r"273\.15"):
        st.typhoon_pressure(1, eye_radius=2, peak_wind=50, central_pressure=950, kelvin=27)
    with pytest.warns(ss.ShipstatWarning, match="OG/d is 0.55"):
        st.slope_coefficient(og=1.73, draught=3.12)
    with pytest.warns(ss.ShipstatWarning, match="1/7"):
        st.synchronous_roll(8, slope_coefficient=0.8, bertin=0.02, irregular=True)


def test_synchronous_roll_is_where_the_waves_make_good_the_loss():
    regular = st.synchronous_roll(0.05, slope_coefficient=0.8, bertin=0.02, irregular=False)
    rao = st.roll_rao(
        st.Damping(period=8, a=0, b=0.02),
        amplitude=regular,
        slope_coefficient=0.8,
        frequency=[0, 1 / 8],
    )
    height = 0.05 * G * 8**2 / (2 * math.pi)
    assert abs(rao.amplitude[1, 0]) * height / 2 == approx(regular)
    irregular = st.synchronous_roll(0.05, slope_coefficient=0.8, bertin=0.02, irregular=True)
    assert irregular == approx(math.sqrt(138 * 0.8 * 0.05 / 0.02), rel=0.003)
    assert st.synchronous_steepness([G * 8 / (2 * math.pi), 60], period=8) == approx([0.04, 0.1])


@pytest.mark.parametrize(("drift", "count"), [(0, 1), (2, 3), (5, 1)])
def test_a_drifting_ship_meets_the_synchronous_waves_at_her_period(drift, count):
    waves = 2 * np.pi / np.array(st.synchronous_periods(8, drift=drift))
    assert np.abs(waves - waves**2 * drift / G) == approx([OMEGA] * count)


def test_magnification_in_a_confused_sea():
    height = ss.spectra.combined_wave_height([32, 9], crest_angle=[0, 90])
    factor, tuning = st.roll_magnification(10, wave_height=height, period=8)
    assert factor == approx(1.5)
    assert tuning == approx(8 / ss.spectra.combined_wave_period(height), rel=0.02)


def rolled(slope, step):
    """The equation of motion by central differences, for slopes in degrees along the first axis."""
    roll = np.zeros_like(slope)
    for i in range(2, len(slope) - 1):
        speed = (3 * roll[i] - 4 * roll[i - 1] + roll[i - 2]) / (2 * step)
        drag = (0.02 + 0.4 * np.radians(abs(speed))) * speed
        roll[i + 1] = 2 * roll[i] - roll[i - 1] + step**2 * (OMEGA**2 * (slope[i] - roll[i]) - drag)
    return roll


def test_the_effective_slope_is_recovered_from_the_roll():
    time = np.arange(1200) / 20
    slope = 3 * np.sin(0.7 * time) + np.sin(1.3 * time)
    found = st.effective_wave_slope(rolled(slope, 0.05), rate=20, damping=SHIP)
    assert found[3:-1] == approx(slope[3:-1], abs=0.01)
    assert np.isnan(found[[0, -1]]).all()


def test_the_linearised_roll_matches_the_nonlinear_equation_in_a_simulated_sea():
    sea = ss.spectra.jonswap(1.5, peak_period=8.5)
    count, step = 8192, 0.1
    hertz = np.fft.rfftfreq(count, step)
    sizes = np.sqrt(2 * sea.at(hertz) * hertz[1]) * np.degrees((2 * np.pi * hertz) ** 2 / G) * 0.8
    phases = np.exp(2j * np.pi * np.random.default_rng(0).random((len(hertz), 40)))
    roll = rolled(np.fft.irfft(sizes[:, None] * phases, axis=0) * count / 2, step)[1000:]
    linear = st.roll_in_sea(SHIP, sea, slope_coefficient=0.8)
    assert math.sqrt(linear.spectrum.variance) == approx(roll.std(), rel=0.05)
    # Quadratic damping trims the largest rolls, so Rayleigh's law errs on the safe side.
    assert 1 < linear.largest(len(roll) * step / 8) / roll.max(axis=0).mean() < 1.25
    with pytest.warns(ss.ShipstatWarning, match="seldom straight"):
        linear.largest(1e5, risk=0.001)
    with pytest.raises(ss.DataError, match="do not cover"):
        linear.rao.response(sea, heading=0)
