"""Verdicts on coarse tables, held to curves that are known in closed form."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

from shipstat import stability as st
from shipstat.stability.curves import rescaled

approx = pytest.approx
PEAK = "angle of largest GZ"


def barge(heel, kg, depth=5.0):
    """A box 20 m wide and half under water. Her deck's edge and bilge meet the water at once."""
    angle, half = np.radians(heel), depth / 2
    slope = np.tan(angle)
    wall_sided = np.sin(angle) * (half / 2 + 100 / (3 * half) * (1 + slope**2 / 2) - kg)
    cut = half / np.maximum(slope, 1e-9)  # from the centre line to where the water leaves the deck
    side, up = 5 - cut**2 / 60, half - half * cut / 30
    return np.where(cut >= 10, wall_sided, side * np.cos(angle) + (up - kg) * np.sin(angle))


def assessed(heel, levers, gm, criteria="imo-general", **more):
    more = {"flooding_angle": 180} | more
    condition = st.Condition(name="a", curve=st.GZCurve(heel, levers), gm=gm, **more)
    ship = st.Ship(breadth=20, conditions=[condition], criteria=criteria, sharp_bilges=True)
    return {line.name: line for line in st.assess(ship).verdicts["a"].criteria}


@pytest.mark.parametrize("step", [1, 2.5, 5, 10])
def test_a_barge_passes_only_if_her_true_maximum_is_at_25_degrees_or_more(step):
    heel, fine, seen = np.arange(0, 61, step), np.arange(0, 60, 0.01), set()
    for kg in np.arange(2.75, 8, 0.75):
        true, gm = fine[barge(fine, kg).argmax()], 1.25 + 40 / 3 - kg
        line = assessed(heel, barge(heel, kg).round(4), gm)[PEAK]
        assert line.passed <= (true >= 25)
        if line.rows_wanted:
            more = np.union1d(heel, line.rows_wanted)
            line = assessed(more, barge(more, kg), gm)[PEAK]
            assert (line.passed, line.reason) == (true >= 25, "")
        elif true > 25 + step / 2:
            assert line.passed
        seen.add(line.passed)
    assert seen == {True, False}


def sine(heel, top=0.35, peak=35):
    return top * np.sin(np.pi / 2 * np.asarray(heel) / peak)


def test_a_maximum_at_a_row_on_the_limit_passes():
    heel = np.arange(0, 61, 5)
    assert assessed(heel, sine(heel, peak=25), 1.26)[PEAK].passed


def hollow(heel):
    """It starts slowly, and a monotone cubic through rows 10° apart lies above it."""
    angle = np.radians(heel)
    return np.sin(angle) * (0.25 + 4 * np.sin(angle) ** 4) * np.cos(1.2 * angle)


def test_an_area_that_only_the_table_meets_names_a_row_within_it():
    top = 0.0299 / np.radians(quad(sine, 30, 40, (1, 26))[0])
    heel = np.arange(0, 61, 10)
    line = assessed(heel, sine(heel, top, 26), top * 90 / 26)["area from 30° to 40°"]
    assert (line.margin > 0, line.passed, line.rows_wanted) == (True, False, (35,))
    assert "add a row at 35°" in line.reason


def test_a_steady_heel_that_only_the_table_meets_asks_for_the_row_at_its_limit():
    heel = np.arange(0, 91, 10)
    table, true = st.GZCurve(heel, hollow(heel))(16), hollow(16)
    assert table > true
    area = (table + 3 * true) / 4 * 9810 * 1000 / (504 * 5)
    wind = {"wind_area": area, "wind_arm": 5, "displacement": 1000, "deck_edge_angle": 30}
    line = assessed(heel, hollow(heel), 0.25, "imo-weather", **wind)["steady heel"]
    assert (line.margin > 0, line.passed, line.rows_wanted) == (True, False, (16,))
    assert line.critical_wind < 26


def test_a_lever_that_peaks_between_rows_fails_but_says_that_it_may_pass():
    heel = np.arange(0, 71, 10)
    line = assessed(heel, sine(heel, 0.203), 0.52)["GZ at 30° or more"]
    assert (line.passed, line.rows_wanted) == (False, (35,))
    assert "would pass" in line.reason


def test_a_rounded_row_beside_another_bends_no_curve():
    heel = np.array([0, 10, 20, 20.05, 30, 40, 40.02, 50, 60, 70])
    levers = sine(heel).round(2) + np.isin(heel, [20.05, 40.02]) * [0.01]
    assert all(line.passed for line in assessed(heel, levers, 0.9).values())


def test_rescaling_leaves_the_curve_as_it_was():
    curve = st.GZCurve([0, 10, 20, 30, 40], [0, 0.1, 0.2, 0.3, 0.2])
    assert (rescaled(curve, 0.5)(30), curve(30)) == approx((0.15, 0.3))


def test_a_line_with_no_figure_equals_its_copy():
    line = st.Criterion(standard="", name="")
    assert line == replace(line) != replace(line, actual=1)
