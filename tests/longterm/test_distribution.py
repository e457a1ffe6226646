import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats
from support import noticed, service, wolverine_state

import shipstat as ss

LongTerm = ss.LongTerm
HISTOGRAM = ss.datasets.load("ssc196_range_histogram")
EDGES = [*HISTOGRAM["lower_kpsi"], np.inf]
CURVES = {
    "groups": LongTerm.from_weather_groups([1, 3], [0.7, 0.5], [0.9, 0.1], cycle_rate=0.2),
    "weibull": LongTerm.from_weather_groups(2, 0.7, 1, law="weibull"),
    "records": LongTerm.from_records(service()),
    "histogram": LongTerm.from_histogram(HISTOGRAM["count"], EDGES),
    "maxima": LongTerm.from_maxima(
        ss.Normal([4, 7], 1), cycles_per_record=3, probability=[0.8, 0.2]
    ),
}
LIFE = CURVES["groups"]


def published_groups(ship, **options):
    table = ss.datasets.load("ssc196_weather_groups")
    rows = table[(table["ship"] == ship) & (table["route"] == "North Atlantic")]
    return LongTerm.from_weather_groups(
        rows["mean_rms_kpsi"], rows["std_rms_kpsi"], rows["probability"], **options
    )


@pytest.mark.parametrize(
    ("ship", "levels"),
    [
        ("Wolverine State", [5.1673, 9.4080, 13.3214, 17.0177, 20.5643]),
        ("Mormacscan", [4.2222, 7.0697, 9.5984, 11.9564, 14.2094]),
    ],
)
def test_the_levels_of_ssc_196(path, ship, levels):
    assert_allclose(published_groups(ship).isf([1e-2, 1e-4, 1e-6, 1e-8, 1e-10]), levels, atol=5e-5)


@pytest.mark.parametrize("name", CURVES)
def test_scipys_methods_agree_with_each_other(name):
    curve, x = CURVES[name], np.array([[2.5, 5.1], [7.7, 12.0]])
    assert_allclose(curve.isf(curve.sf(x)), x, rtol=1e-9)
    assert_allclose(curve.ppf(curve.cdf(x[0])), x[0], rtol=1e-9)
    assert_allclose(curve.pdf(x), (curve.sf(x - 1e-6) - curve.sf(x + 1e-6)) / 2e-6, rtol=1e-5)
    assert np.isscalar(curve.sf(3))
    assert (curve.sf(-1), curve.sf(np.inf), curve.pdf(-1), curve.isf(1)) == (1, 0, 0, 0)
    assert np.mean(curve.rvs(4000, random_state=1) > 2.5) == pytest.approx(curve.sf(2.5), abs=0.025)
    assert pickle.loads(pickle.dumps(curve)).sf(5) == curve.sf(5)
    assert curve.route in repr(curve)


def test_calm_water_is_not_renormalised():
    assert LongTerm.from_weather_groups(1, 1, 1).sf(0) == pytest.approx(stats.norm.cdf(1))


def test_no_spread_is_rayleigh():
    assert LongTerm.from_weather_groups(2, 0, 1).sf(5) == pytest.approx(np.exp(-6.25), rel=1e-14)


@pytest.mark.parametrize(
    ("options", "law", "end"),
    [
        ({"law": "lognormal"}, stats.lognorm(0.3, scale=2), 40),
        ({"law": "weibull"}, stats.weibull_min(2.5, scale=2), 40),
        ({"cut": 2}, stats.norm(2, 0.5), 3),
    ],
)
def test_other_laws_take_the_same_mean_and_deviation(options, law, end):
    expected = integrate.quad(lambda r: np.exp(-36 / r**2) * law.pdf(r), 0, end, points=[2.9])[0]
    curve = LongTerm.from_weather_groups(law.mean(), law.std(), 1, **options)
    assert curve.sf(6) == pytest.approx(expected, rel=1e-6)


def test_groups_weigh_by_their_cycles():
    curve = LongTerm.from_weather_groups([1, 2], 0, [0.5, 0.5], cycle_rate=[0.3, 0.1], names="ab")
    parts = np.array([0.75 * np.exp(-4), 0.25 * np.exp(-1)])
    assert (curve.cycle_rate, curve.sf(2)) == pytest.approx((0.2, parts.sum()))
    assert curve.shares(2).to_dict() == pytest.approx(
        dict(zip("ab", parts / parts.sum(), strict=True))
    )


def test_risk_over_a_life_and_a_fleet():
    level = LIFE.largest_at_risk(1e8, 0.01)
    assert LIFE.sf(level) == pytest.approx(1.005034e-10, rel=1e-6)
    assert LIFE.risk(level, 1e8) == pytest.approx(0.01)
    assert LIFE.risk(level, 1e8, ships=30, at_least=2) == pytest.approx(stats.binom.sf(1, 30, 0.01))
    assert LIFE.risk(LIFE.largest_at_risk(30e8, 0.05), 1e8, ships=30) == pytest.approx(0.05)
    assert LIFE.risk(LIFE.isf(1e-8), 1e8) == pytest.approx(1 - np.exp(-1))


def test_recorded_cycles_are_scaled_to_time_at_sea():
    table = pd.DataFrame({"rms": 1.0, "half_cycles": 300, "minutes": [20] * 6 * 180})
    curve = LongTerm.from_records(table)
    assert table["half_cycles"].sum() == 3.24e5
    assert (curve.counting, curve.cycles(years=1, days_at_sea=180)) == ("half", 3.888e6)


def test_return_periods():
    level = LIFE.return_level(20, days_at_sea=100)
    assert LIFE.sf(level) * 20 * 100 * 86_400 * 0.2 == pytest.approx(1)
    assert LIFE.return_period(level, days_at_sea=200) == pytest.approx(10)


def test_the_load_spectrum():
    counts = LongTerm.from_weather_groups(2, 0, 1).spectrum([0, 2, 4, np.inf], 1000)
    assert_allclose(counts, 1000 * np.array([1 - np.exp(-1), np.exp(-1) - np.exp(-4), np.exp(-4)]))


def test_the_wolverine_states_records_expect_one_exceedance_at_8_9179():
    table = wolverine_state(calm=False)
    curve = LongTerm.from_records(table)
    assert curve.isf(1 / table["half_cycles"].sum()) == pytest.approx(8.9179, abs=5e-5)
    assert curve.assumes_no_worse_sea
    assert curve.shares(8).idxmax() == table["rms_kpsi"].idxmax()
    with_calm = LongTerm.from_records(wolverine_state())
    assert with_calm.cycle_rate == pytest.approx(82_719 / (60 * wolverine_state()["minutes"].sum()))


def test_a_histogram_is_exact_at_its_edges_and_continues_a_weibull():
    beyond = HISTOGRAM["count"][::-1].cumsum()[::-1] / 293_449
    assert_allclose(CURVES["histogram"].sf(EDGES[:15]), beyond[:15], rtol=1e-12)
    law, edges = stats.weibull_min(1.2), np.append(np.arange(8.0), np.inf)
    curve = LongTerm.from_histogram(-1e6 * np.diff(law.sf(edges)), edges, duration=5e6)
    assert_allclose(curve.sf([0.3, 2.5, 20]), law.sf([0.3, 2.5, 20]), rtol=1e-9)
    assert curve.cycle_rate == pytest.approx(0.2)


def test_a_histogram_with_empty_bins_from_levels():
    levels = ss.count_levels(ss.encode([-1, 1, -1, 1, -1, 2, -1, 6, -1, 1], count="half"), width=1)
    curve = LongTerm.from_histogram(levels)
    assert (curve.counting, curve.sf(5)) == ("half", pytest.approx(2 / 7))
    assert curve.isf(1e-3) > 7


def test_maxima_give_back_the_law_of_a_records_largest():
    model = ss.Gumbel(3.4, 1.25)
    curve = LongTerm.from_maxima(model, cycles_per_record=300)
    expected = stats.gumbel_r(3.4, 1.25).isf(1 - 0.99 ** (1 / 5000))
    assert curve.largest_at_risk(300 * 5000, 0.01) == pytest.approx(expected)
    assert not curve.assumes_no_worse_sea
    assert LongTerm.from_maxima(ss.GEV(3, 1, -0.2), cycles_per_record=300).assumes_no_worse_sea
    per_record = 0.8 * stats.norm.sf(8, 4) + 0.2 * stats.norm.sf(8, 7)
    assert CURVES["maxima"].risk(8, 3) == pytest.approx(per_record)


def essex(**options):
    tables = map(ss.datasets.load, ("dtmb1251_stress_conditions", "dtmb1251_mission_profile"))
    return noticed(LongTerm.from_mission_profile, *tables, **options)


def test_the_mission_profile_of_dtmb_1251():
    curve, notices = essex()
    assert curve.coverage == pytest.approx(0.6054, abs=5e-5)
    assert 3600 * curve.cycle_rate == pytest.approx(395.24, abs=5e-3)
    assert_allclose(curve.sf([5, 10]), [0.02182549, 6.154743e-4], rtol=3e-7)
    assert "cover 60.54%" in notices
    assert "in no cell of the profile are left out: 1" in notices


def test_empty_cells_borrow_from_the_nearest_class_only_when_asked():
    profile = pd.DataFrame({"sea": [1, 1, 1, 2], "speed": [10, 20, 30, 10], "share": 0.25})
    measured = pd.DataFrame({"sea": 1, "speed": [10, 30], "rms": [1, 2], "cycles_per_hour": 360})
    assert noticed(LongTerm.from_mission_profile, measured, profile)[0].coverage == 0.5
    curve, notices = noticed(LongTerm.from_mission_profile, measured[:1], profile, fill="speed")
    assert (curve.coverage, curve.sf(1)) == pytest.approx((0.75, np.exp(-1)))
    assert curve.groups["borrowed"].tolist() == [False, True, True]
    assert "cover 75.00%" in notices
    curve, _ = noticed(LongTerm.from_mission_profile, measured, profile, fill="speed")
    assert curve.sf(1) == pytest.approx((np.exp(-1) + np.exp(-0.25)) / 2)


def test_the_worst_sea_route():
    assert ss.worst_sea_period(496 * 0.3048, unit="m") == pytest.approx(9.9907, abs=5e-5)
    period = ss.worst_sea_period(820, unit="ft", report="DTMB 1251")
    assert period == pytest.approx(15.7636, abs=5e-5)
    rms = ss.LogNormal(np.log(415_000) - 0.5 * stats.norm.isf(0.006), 0.5)
    moment = ss.worst_sea_range(rms, share=0.006, cycles=20 * 100 * 86_400 * 0.006 / 15.8, risk=0.1)
    assert moment == pytest.approx(1.516e6, abs=500)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: LongTerm.from_weather_groups([1, 2], 1, [0.5, 0.3]), "sum to 0.8, not 1"),
        (lambda: LongTerm.from_weather_groups([1, 2], 1, [60, 40]), "sum to 100"),
        (lambda: LongTerm.from_weather_groups([1, 2], 1, 1), "sum to 2"),
        (lambda: LongTerm.from_weather_groups([1, 2], [1, 1, 1], 0.5), "one value for each group"),
        (lambda: LongTerm.from_weather_groups(-1, 1, 1), "`mean` must be"),
        (lambda: LongTerm.from_weather_groups(1, np.nan, 1), "`std` must be"),
        (lambda: LongTerm.from_weather_groups(1, 1, 1, law="weibull", cut=5), "`cut`"),
        (lambda: LIFE.largest_at_risk(1e8, 1), "`risk` must be"),
        (lambda: LIFE.largest_at_risk(0, 0.1), "`n` must be"),
        (lambda: LIFE.isf(2), "`q` must be"),
        (lambda: LIFE.cycles(years=1, days_at_sea=3600), "at most 366"),
        (lambda: LIFE.shares(1e6), "Nothing exceeds"),
        (lambda: CURVES["weibull"].cycles(years=1, days_at_sea=1), "cycle rate is not known"),
        (lambda: LongTerm.from_histogram([5, 0, 0], [0, 1, 2, 3]), "three bins"),
        (lambda: LongTerm.from_maxima(ss.Rayleigh(1), cycles_per_record=9), "`model` must be"),
        (lambda: essex(fill="colour"), "`fill` must be one of"),
        (lambda: ss.worst_sea_period(100, unit="MPa"), "length"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ss.ShipstatError, match=message):
        call()
