"""Simulated bursts that open with a preamble, through the whole reduction."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support import noticed, table_of

import shipstat as ss
from shipstat.datasets.signals import narrow_band

RATE = 10


def burst(minutes, gain, seed, rate=RATE):
    """A minute of zero, and a minute of sharp pulses of 0.5 g on waves of 0.2 g."""
    rng, time = np.random.default_rng(seed), np.arange(minutes * 60 * rate) / rate
    waves = narrow_band(len(time), 8 * rate, rng)
    live = 0.2 * waves / waves.std() + 0.5 * ((time < 120) & (time % 10 >= 5))
    return 12 + gain * (live * (time >= 60) + rng.normal(0, 0.002, len(time)))


@pytest.mark.parametrize(("rate", "minutes"), [(10, 30), (20, 32), (50, 30)])
def test_each_burst_gets_its_own_scale_to_one_percent(rate, minutes):
    gains = np.array([400, 440, 360])
    bursts = [burst(minutes, gain, seed, rate) for seed, gain in enumerate(gains)]
    time = np.add.outer(14_400 * np.arange(3), np.arange(len(bursts[0])) / rate)
    frame = pd.DataFrame({"time [s]": time.ravel(), "bow": np.concatenate(bursts)})
    table, notices = noticed(ss.reduce, frame, calibration="0.5 g")
    assert_allclose(table["scale"], 1 / gains, rtol=0.01)
    assert_allclose(table["duration"], 60 * minutes - 120, atol=1)
    assert "inside a record" not in notices


def test_a_lone_burst_of_32_minutes_is_one_record():
    table = table_of(burst(32, 400, 0), rate=RATE, calibration="0.5 g")
    assert_allclose(table["duration"], [1800], atol=1)


@pytest.mark.parametrize("minutes", [20, 32, 45])
def test_a_preamble_inside_a_record_is_noticed(minutes):
    tape = np.concatenate([burst(minutes, 400, 0), burst(minutes, 500, 1)])
    options = {"rate": RATE, "calibration": "0.5 g"}
    assert "A preamble lies inside a record" in noticed(ss.reduce, tape, **options)[1]
    table, notices = noticed(ss.reduce, tape, record=60 * minutes, **options)
    assert_allclose(table["scale"], [1 / 400, 1 / 500], rtol=0.01)
    assert "inside a record" not in notices


def test_a_stuck_minute_is_no_preamble():
    tape = burst(30, 400, 0)
    tape[6000:6600] = tape[6000]
    assert "inside a record" not in noticed(ss.reduce, tape, rate=RATE, calibration="0.5 g")[1]


def test_a_gauge_that_is_wired_in_reverse_is_noticed():
    gauges = pd.DataFrame({"port": (x := burst(30, 400, 0)), "starboard": -x})
    options = {"rate": RATE, "bending": ("port", "starboard"), "channel": "vertical"}
    assert "'starboard' go negative" in noticed(ss.reduce, gauges, calibration=0.5, **options)[1]
    table = table_of(gauges, calibration={"port": 0.5, "starboard": -0.5}, **options)
    assert_allclose(table["signal_std"], 0.2, rtol=0.03)
