"""Constants and limits of the formulas, where tests/campaigns/faults.py plants faults."""

import numpy as np
import pandas as pd
import pytest
from support import noticed, reduced, sine

import shipstat as ss
from shipstat import stability
from shipstat.longterm.beaufort import forces
from shipstat.longterm.risk import seconds_at_sea
from shipstat.longterm.scatter import ScatterDiagram
from shipstat.models.distances import anderson_darling, kolmogorov_smirnov
from shipstat.stability.imo import _roll
from shipstat.tape.source.preamble.calibration import read_preamble


@pytest.mark.parametrize("check", [anderson_darling, kolmogorov_smirnov])
def test_a_simulated_p_value_counts_the_sample_itself(check):
    assert check(ss.Normal, np.exp(np.linspace(0, 20, 60)), samples=19).p_value == 1 / 20


def test_the_gevs_moments_end_at_shapes_of_a_half_and_one():
    law = ss.GEV(0, 1, [0.49, 0.5, 0.7, 0.99, 1])
    assert np.isfinite(law.std()).tolist() == [True, False, False, False, False]
    assert np.isposinf(law.std()[1:]).all()
    assert np.isfinite(law.mean()).tolist() == [True, True, True, True, False]


@pytest.mark.parametrize(
    ("unit", "speeds"),
    [("kn", [34, 40]), ("m/s", [17.5, 20.7]), ("km/h", [64, 74]), ("mph", [40, 46])],
)
def test_a_gale_in_each_unit(unit, speeds):
    assert forces(pd.Series(speeds), unit).tolist() == [8, 8]


def test_a_ship_may_be_at_sea_for_all_of_a_leap_year():
    assert seconds_at_sea(366) == 31_622_400
    with pytest.raises(ss.SettingError, match="at most 366"):
        seconds_at_sea(366.5)


def test_a_bin_of_sea_states_holds_its_lower_edge_and_stands_at_its_middle():
    steps = {"height_step": 1, "period_step": 2}
    sea = ScatterDiagram.from_series([1, 1.9, 2], [8, 9.9, 10], period_kind="tz", **steps)
    assert (sea.height.tolist(), sea.period.tolist()) == ([1.5, 2.5], [9, 11])
    assert sea.probability == pytest.approx([2 / 3, 1 / 3])


@pytest.mark.parametrize(("breadth", "is_outside"), [(13.9, False), (14, True)])
def test_the_imo_roll_formula_holds_for_a_breadth_under_three_and_a_half_draughts(
    breadth, is_outside
):
    figures = {"gm": 1, "draught": 4, "og": 0, "waterline_length": 70, "block_coefficient": 0.6}
    heel = np.arange(0, 91, 5)
    curve = stability.GZCurve(heel, 0.5 * np.sin(np.radians(2 * heel)))
    condition = stability.Condition(name="normal", curve=curve, **figures)
    ship = stability.Ship(breadth=breadth, conditions=[condition], sharp_bilges=True)
    assert ("B/d" in "".join(_roll(ship, condition)["warnings"])) == is_outside


def test_a_fishing_boats_centre_of_pressure_stops_falling_at_50_degrees():
    load = stability.wind_load([40, 50, 70], wind_speed=20, area=1, height=1, ship_type="fishing")
    assert load.centre == pytest.approx([0.838, 0.742, 0.742])


@pytest.mark.parametrize(("count", "enough"), [("up", 30), ("half", 60)])
def test_thirty_whole_cycles_are_enough(count, enough):
    is_few = {}
    for seconds in range(295, 330, 5):
        row = reduced(sine(seconds, 2), rate=2, count=count)[0].iloc[0]
        is_few[row["cycles"]] = "few_cycles" in row["quality"]
    assert (is_few[enough - 1], is_few[enough]) == (True, False)


@pytest.mark.parametrize(("late", "first"), [("-1ms", 40), ("1ms", 40), ("600ms", 39)])
def test_an_aligned_record_ends_at_the_nearest_sample(late, first):
    clock = pd.date_range("2024-01-31 12:00:20", periods=160, freq="s") + pd.Timedelta(late)
    table = noticed(ss.reduce, pd.Series(sine(160, 1), clock), record=60, align=True)[0]
    assert table["duration"].tolist()[:2] == [first, 60]


def test_a_spike_does_not_move_the_electrical_zero():
    x = 12 + 900 * sine(300, 20) * (np.arange(6000) >= 1200)
    x[300] = 5000
    assert read_preamble(x, rate=20, zero_time=60, pulse_time=0).zero == 12
