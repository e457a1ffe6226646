import dataclasses

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import chunks, signals

import shipstat as ss

# Its whole excursions are +30, -40, +50, -3, +13.
SIGNAL = [-1, 30, -40, 50, -3, 13, -1]


def read(x, **options):
    return ss.Analyzer(**{"step": 1, "rate": 1, **options}).feed(x)


def cycles_of(ranges):
    return [-1, *(value for size in ranges for value in (size - 0.25, -0.25)), 1]


@pytest.mark.parametrize(
    ("mode", "read_at", "values"),
    [
        ("peak-to-peak", "up", [70, 53]),
        ("peak-to-peak", "down", [90, 16]),
        ("peak-to-peak", "both", [70, 90, 53, 16]),
        ("positive", "up", [30, 50]),
        ("positive", "down", [50, 13]),
        ("positive", "both", [30, 50, 13]),
        ("negative", "up", [40, 3]),
        ("negative", "down", [40, 3]),
        ("negative", "both", [40, 3]),
        ("both", "up", [30, 40, 50, 3]),
        ("both", "down", [40, 50, 3, 13]),
        ("both", "both", [30, 40, 50, 3, 13]),
    ],
)
def test_every_mode_and_read_out(mode, read_at, values):
    for x, repeats in ((SIGNAL, 1), ([*SIGNAL, np.nan, *SIGNAL], 2)):
        readout = read(x, mode=mode, read_at=read_at)
        expected = repeats * np.bincount(np.array(values) // 12, minlength=16)
        assert readout.between.tolist() == expected.tolist()
        assert readout.below.tolist() == expected.cumsum().tolist()
        assert (readout.total, readout.greatest) == (repeats * len(values), max(values))
        assert readout.mean == pytest.approx(np.mean(values))
        assert readout.mean_square == pytest.approx(np.mean(np.square(values)))
        assert (readout.duration, readout.stopped_by) == (len(x), None)


def test_the_counters_take_the_reports_ranges():
    readout = read(cycles_of(np.arange(256) + 1))  # truncation makes these 0 to 255
    assert readout.between.tolist() == [11] + [12] * 14 + [76]


def test_peak_and_trough_are_truncated_apart_and_their_sum_saturates():
    assert read([-1, 5.9, -5.9, 1]).greatest == 10
    assert read([-1, 200, -200, 1]).greatest == 255
    assert read([-1, 1e300, -1, 1], mode="positive", step=1e-300).greatest == 255
    assert read([-1, 0.3, -0.7, 1], step=0.1).greatest == 10
    assert read(np.float32([-1, 0.7, -0.7, 1]), step=0.1).greatest == 14
    assert read([9, 17, 6, 11], zero=10, mode="negative").greatest == 4


def test_zero_is_not_counted():
    readout = read([-1, 0.9, -0.9, 1])
    assert readout.total == 0
    assert np.isnan([readout.mean, readout.mean_square, readout.greatest]).all()


def test_stops_at_the_first_overload():
    assert read(cycles_of([20] * 255)).stopped_by is None
    readout = read(cycles_of([20] * 255 + [50, 20, 100]))
    assert (readout.stopped_by, readout.total, readout.greatest) == ("overload", 256, 49)
    assert readout.between.max() == 255
    assert 514 < readout.duration < 515


def test_stops_at_a_set_time():
    readout = read(cycles_of([20] * 100), rate=2, stop_time=6)
    assert (readout.stopped_by, readout.duration, readout.total) == ("time", 6, 5)


def test_stops_at_a_set_count():
    readout = read(SIGNAL, mode="both", stop_count=3, rate=10)
    assert (readout.stopped_by, readout.total, readout.mean) == ("count", 3, 40)
    assert readout.duration == pytest.approx((4 + 3 / 16) / 10)


def test_stops_on_command_until_reset():
    analyzer = ss.Analyzer(step=1, rate=1)
    analyzer.feed(SIGNAL)
    assert analyzer.stop().stopped_by == "command"
    assert (analyzer.feed(SIGNAL).total, analyzer.readout().duration) == (2, 7)
    analyzer.reset()
    assert (analyzer.feed(SIGNAL[:4]).total, analyzer.readout().stopped_by) == (1, None)


@given(
    data=st.data(),
    mode=st.sampled_from(["peak-to-peak", "positive", "negative", "both"]),
    read_at=st.sampled_from(["up", "down", "both"]),
    stop=st.sampled_from([{}, {"stop_time": 96}, {"stop_count": 50}]),
)
def test_any_chunking_equals_the_whole(data, mode, read_at, stop):
    x = data.draw(signals())
    options = {"step": 0.1, "rate": 2, "mode": mode, "read_at": read_at, **stop}
    analyzer = ss.Analyzer(**options)
    for block in data.draw(chunks(x)):
        analyzer.feed(block)
    np.testing.assert_equal(*map(dataclasses.asdict, (analyzer.readout(), read(x, **options))))


@pytest.mark.parametrize(
    "options",
    [
        {"step": 0},
        {"rate": -1},
        {"mode": "x"},
        {"read_at": "half"},
        {"stop_count": 0},
        {"stop_time": 0.1},
    ],
)
def test_bad_settings(options):
    with pytest.raises(ss.SettingError, match=next(iter(options))):
        read([], **options)
