import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from simulated_tape import simulate
from support import reduced, sine, table_of

from shipstat.datasets.signals import narrow_band

RATE = 20
TAPE = {"rate": RATE, "record": 600, "calibration": "0.5 g"}


def record(gain, zero=0.0, preamble=True, seconds=600):
    """Waves of range 0.8 g and pulses of 0.5 g, recorded at `gain` volts to the g."""
    t = np.arange(seconds * RATE) / RATE
    x = 0.4 * sine(seconds, RATE, period=9) + np.random.default_rng(0).normal(0, 1e-4, len(t))
    if preamble:
        x = (x + 0.5 * ((t < 118) & (t % 10 > 4))) * (t >= 60)
    return zero + gain * x


def test_each_record_has_its_own_scale_and_loses_its_preamble():
    x = pd.Series(np.concatenate([record(2, 0.1), record(3, -0.2)]), name="bow [V]")
    table = table_of(x, **TAPE)
    assert_allclose(table["scale"], [1 / 2, 1 / 3], rtol=0.002)
    assert_allclose(table["electrical_zero"], [0.1, -0.2], atol=1e-3)
    assert_allclose(table[["max_range", "signal_mean"]], [[0.8, 0]] * 2, atol=0.005)
    assert_allclose(table[["start", "duration"]], [[120, 480], [720, 480]], atol=1)
    assert table["unit"].tolist() == ["g", "g"]
    assert table["quality"].tolist() == ["", ""]


def test_simulated_tapes_are_scaled_to_one_percent():
    tapes = [simulate(seed, RATE, edge="sharp", whipping=0.01, pulses=8) for seed in range(6)]
    table = table_of(np.concatenate([t.x for t in tapes]), rate=RATE, record=256, calibration=1)
    assert_allclose(table["scale"], [1 / tape.step for tape in tapes], rtol=0.01)


def test_a_storm_that_runs_on_keeps_its_scale_and_all_its_samples():
    table = table_of(record(2, seconds=1200), **TAPE)
    assert_allclose(table["max_range"], 0.8, rtol=0.005)
    assert (table["duration"][1], table["quality"][1]) == (600, "")


def test_a_burst_with_no_preamble_is_never_left_in_volts():
    bursts = [record(2, preamble=False), record(2), record(2, preamble=False)]
    time = np.concatenate([hour * 3600 + np.arange(600 * RATE) / RATE for hour in (0, 4, 8)])
    table, notices = reduced(pd.DataFrame({"time": time, "bow": np.concatenate(bursts)}), **TAPE)
    assert_allclose(table["max_range"], [np.nan, 0.8, 0.8], rtol=0.005)
    assert "uncalibrated" in table["quality"][0]
    assert table["quality"][2] == "old_scale"
    assert "no scale" in notices


def test_a_preamble_is_left_out_with_no_calibration():
    table = table_of(record(2, 5), rate=RATE, record=600, preamble=(60, 60))
    assert_allclose(table[["max_range", "signal_mean", "scale"]], [[1.6, 5, 1]], rtol=0.005)


def test_a_sum_carries_the_faults_of_its_gauges():
    live = narrow_band(36_000, 160, np.random.default_rng(0))
    for starboard, flag in ((live.clip(-1, 1), "clipped"), (np.zeros(36_000), "stuck")):
        table, notices = reduced(
            np.c_[live, starboard], rate=RATE, bending=(1, 2), channel="vertical"
        )
        assert f"flagged {flag}, in channel 'vertical'" in notices
        assert flag in table["quality"][0].split()


@pytest.mark.parametrize("band", [None, (0.02, 1)])
def test_removing_spikes_is_opt_in_and_counted(band):
    x = sine(1800, RATE)
    x[[5000, 20_000]] = 40, -9
    kept, notices = reduced(x, rate=RATE, band=band)
    assert "spike" in kept["quality"][0].split()
    assert "`despike`" in notices
    row = table_of(x, rate=RATE, band=band, despike=True).iloc[0]
    assert (row["quality"], row["spikes_removed"]) == ("despiked", 2)
    assert_allclose(row["max_range"], 2, rtol=0.03)
    assert x[5000] == 40


def test_a_logbook_gives_each_record_its_group():
    log = pd.DataFrame({"record": [1, 2], "wind [kn]": [12, 35]})
    table = table_of(sine(3600, RATE), rate=RATE, logbook=log)
    assert table["weather_group"].tolist() == ["II", "IV"]


def test_slam_columns_come_on_request():
    t = np.arange(1800 * RATE) / RATE
    since = np.maximum(t - 700, 0)
    x = sine(1800, RATE) + np.exp(-since / 3) * np.sin(2 * np.pi * 1.5 * since)
    assert "slams" not in table_of(x, rate=RATE)
    table = table_of(np.c_[x, sine(1800, RATE)], rate=RATE, slam_band=(0.8, 5), slam_mask=0.35)
    assert table["slams"].tolist() == [1, 0]
