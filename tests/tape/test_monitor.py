import json
import pickle
import tracemalloc

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from support import reduced, sine, table_of

import shipstat as ss

RATE, NAMES = 10, ["port [MPa]", "starboard [MPa]"]


def sea(n=5300):
    """Simulated stress that grows, with a gap, a spike, a freeze and a logger's mark."""
    rng = np.random.default_rng(1)
    x = ss.filter_zero_phase(rng.standard_normal((n, 2)), ss.band_pass((0.1, 0.3), rate=RATE))
    x = 50 + 10 * x * np.linspace(1, 6, n)[:, None]
    x[1100:1300, 0], x[2500, 1], x[3700:4300, 1], x[77, 0] = np.nan, 400, 51, -9999
    return x


def run(monitor, x, cuts, restart=False):
    updates = []
    for block in np.split(x, cuts):
        updates.append(monitor.feed(block))
        if restart:
            monitor = ss.Monitor.from_state(json.loads(json.dumps(monitor.state())))
    levels = monitor.levels()
    updates.append(monitor.finish())
    rows = pd.concat([update.records for update in updates], ignore_index=True)
    return rows, [alarm for update in updates for alarm in update.alarms], levels


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"band": (0.02, 1), "threshold": 0.2, "count": "half", "bin_width": 1.5},
        {"bending": ("port", "starboard"), "factor": {"port": 1.1}, "despike": True},
        {"slam_band": (2, 4), "slam_mask": 1, "settings": {"channels": {"port": {"threshold": 1}}}},
    ],
)
def test_rows_are_those_of_reduce_however_the_samples_come(options):
    x, options = sea(), {"record": 120, "missing": -9999, **options}
    clock = pd.date_range("2024-03-01T12:00Z", periods=len(x), freq="100ms")
    want = table_of(pd.DataFrame(x, clock, NAMES), rate=RATE, **options)
    assert {"gap", "short"} <= {*" ".join(want["quality"]).split()}
    limits = {"start_time": clock[0], "high_limit": 58, "low_limit": 45, "range_limit": 9}
    heard = []
    for cuts, restart in ([], False), ([0, 1, 2, 3, 75, 76, 1199, 1200, 1201, 4000], True):
        monitor = ss.Monitor(NAMES, rate=RATE, **options, **limits)
        rows, alarms, levels = run(monitor, x, cuts, restart)
        pd.testing.assert_frame_equal(rows, want, check_exact=True)
        for name, own in want.groupby("channel"):
            summed = ss.sum_levels(own)
            np.testing.assert_array_equal(levels[name].counts, summed.counts)
            np.testing.assert_array_equal(levels[name].edges, summed.edges)
            assert levels[name].mean_square == pytest.approx(summed.mean_square, rel=1e-12)
            assert levels[name].largest == summed.largest
        heard.append(alarms)
    assert heard[0] == heard[1]
    assert {alarm.kind for alarm in heard[0]} == {"low", "high", "range"}


@pytest.mark.parametrize("kind", ["int16", "float32"])
def test_narrow_types_and_notices_match_reduce(kind):
    x = (100 * sine(240, RATE) + np.random.default_rng(0).normal(0, 20, 2400)).astype(kind)
    want, notices = reduced(x, rate=RATE, record=120)
    update = ss.Monitor(1, rate=RATE, record=120).feed(x)
    pd.testing.assert_frame_equal(update.records, want, check_exact=True)
    assert "noisy" in notices
    assert "\n".join(update.notices) == notices


def test_an_alarm_comes_with_the_very_sample():
    x = 1000 + sine(60, RATE, period=4, phase=0.3)
    x[398:438] = 1000 + 3 * (x[398:438] - 1000)
    limits = {"low_limit": 998, "high_limit": 1002, "range_limit": 4.5}
    monitor = ss.Monitor("deck", rate=RATE, **limits)
    heard = {i: alarm for i in range(len(x)) for alarm in monitor.feed(x[i : i + 1]).alarms}
    high, low = np.argmax(x > 1002), np.argmax(x < 998)
    assert {i: alarm.kind for i, alarm in heard.items()} == {high: "high", low: "low", 439: "range"}
    assert heard[high] == ss.Alarm("deck", "high", high / RATE, x[high], 1002)
    assert heard[439].value == np.ptp(x)
    assert 43.8 <= heard[439].time <= 43.9
    assert ss.Monitor("deck", rate=RATE, **limits).feed(x).alarms == tuple(heard.values())


def test_range_alarms_follow_a_drifting_mean_and_a_late_start():
    x = sine(1200, RATE) + np.linspace(0, 6, 12_000)
    x[:1333] = np.nan
    alarms = ss.Monitor(1, rate=RATE, record=120, range_limit=1.8).feed(x).alarms
    assert 103 <= len(alarms) <= 106  # of 106 whole waves


@pytest.mark.parametrize("band", [None, (0.02, 1)])
@pytest.mark.parametrize(("lost", "count"), [(1, 1), (2, 1), (3, 0)])
def test_a_dropout_hides_no_large_cycle(band, lost, count):
    x = sine(200, RATE, period=8, phase=0)
    x[1600:1680] *= 3
    x[1640 : 1640 + lost] = np.nan  # between its peak and its trough
    heard = []
    for cuts in [], [1640, 1641, 1642, 1643]:
        monitor = ss.Monitor(1, rate=RATE, band=band, range_limit=5.5)
        heard.append(run(monitor, x, cuts, restart=True)[1])
    assert heard[0] == heard[1]
    assert [alarm.value for alarm in heard[0]] == pytest.approx([6] * count, rel=0.08)


def test_a_signal_that_hovers_at_a_limit_raises_one_alarm():
    x = [0, 5.1, 4.9, 5.2, np.nan, 5.1, np.inf, 4.4, 5.3]
    monitor = ss.Monitor(1, rate=1, threshold=0.5, high_limit=5)
    assert [(a.time, a.value) for a in monitor.feed(x).alarms] == [(1, 5.1), (8, 5.3)]


def test_named_columns_are_taken_by_name():
    x = sea()[4400:]
    want = ss.Monitor(NAMES, rate=RATE, record=60).feed(x).records
    columns = {"starboard": x[:, 1], "port": x[:, 0]}
    for block in (
        columns,
        pd.DataFrame({"time": 0.0, **columns}),
        pl.DataFrame(columns),
        xr.Dataset({name: ("time", values) for name, values in columns.items()}),
        xr.DataArray(x.T[::-1], {"gauge": list(columns)}, ("gauge", "time")),
        xr.DataArray(x),
    ):
        rows = ss.Monitor(NAMES, rate=RATE, record=60).feed(block).records
        pd.testing.assert_frame_equal(rows, want)


def test_a_refused_block_changes_nothing():
    monitor = ss.Monitor(NAMES, rate=RATE, record=1)
    monitor.feed([[1, 2]])
    before = monitor.state()
    for block, words in [
        ([1, 2], "has 1 channels"),
        ({"port": [1]}, "no channel 'starboard'"),
        ({"port": [1], "starboard": [1, 2]}, "differ in length"),
        ([[0, 0]] * 30 + [[0, 1e308]], "'starboard' holds 1e"),
    ]:
        with pytest.raises(ss.DataError, match=words):
            monitor.feed(block)
    assert monitor.feed([]).records.empty
    assert monitor.state() == before
    assert monitor.elapsed == 0.1


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"rate": None}, "`rate`"),
        ({"channels": ["a", "a"]}, "each channel once"),
        ({"record": 1e12}, "Shorten `record`"),
        ({"band": (1, 9)}, "Nyquist"),
        ({"slam_band": (4, 9), "slam_mask": 1}, "slam_band"),
        ({"high_limit": {"bow": 1}}, "names 'bow'"),
        ({"high_limit": 1, "low_limit": 2}, "must be under"),
        ({"range_limit": 0}, "greater than zero"),
        ({"start_time": "01/02/2024"}, "`start_time`"),
        ({"start_time": 1.7e9}, "`start_time`"),
        ({"settings": {"align": True}}, "cannot apply `align`"),
    ],
)
def test_bad_settings_fail_at_once(options, words):
    with pytest.raises(ss.SettingError, match=words):
        ss.Monitor(**{"channels": NAMES, "rate": RATE, **options})


def test_memory_does_not_grow():
    monitor = ss.Monitor(1, rate=RATE, record=600, range_limit=1, high_limit=0.5)
    x, sizes = sine(600, RATE), []
    tracemalloc.start()
    for _ in range(12):
        monitor.feed(x)
        sizes.append((tracemalloc.get_traced_memory()[0], len(pickle.dumps(monitor))))
    tracemalloc.stop()
    assert sizes[-1][0] - sizes[2][0] < 3 * x.nbytes
    assert sizes[-1][1] - sizes[2][1] < 20
