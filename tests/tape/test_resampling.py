"""All signals here are simulated."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from support import noticed, reduced, table_of

import shipstat as ss
from shipstat.io import recording
from shipstat.tape.engine import records
from shipstat.tape.notices import Notices
from shipstat.tape.settings.options import checked_source_settings
from shipstat.tape.source.files import Source

RNG = np.random.default_rng(0)
STEPS = {
    "start-up": lambda t: min(0.4, 0.001 + 0.2 * t),
    "halved": lambda t: 0.4 if t < 200 else 0.2,
    "doubled for a while": lambda t: 0.4 if 100 < t < 120 else 0.2,
    "longer for a while": lambda t: 0.34 if 100 < t < 105 else 0.2,
    "a little faster": lambda t: 0.4 if t < 200 else 0.38,
    "adaptive": lambda t: 0.2 * (1.3 + 0.7 * np.cos(np.pi * t / 2)),
    "random": lambda t: RNG.uniform(0.1, 0.7),
    "cut and regrown": lambda t: min(0.4, 0.004 + 0.2 * (t % 50)),
}


def wave(t, phase=0.3):
    return 10 * np.sin(2 * np.pi * t / 8 + phase)


def times(step, end=400):
    t = [0.0]
    while t[-1] < end:
        t.append(t[-1] + step(t[-1]))
    return np.array(t)


def frame(t, x=None, name="x"):
    return pd.DataFrame({"time [s]": t, name: wave(t) if x is None else x})


def samples(source, **options):
    """Each record's times and samples."""
    settings = checked_source_settings(record=1e6, **options)
    played = records.play([Source("", source)], settings, Notices())
    return [(r.start + np.arange(len(r)) / r.rate, r.signals[0]) for r in played]


@pytest.mark.parametrize("step", STEPS.values(), ids=STEPS)
def test_a_solvers_steps_give_the_sine_back_at_20_samples_a_cycle(step):
    t = times(step)
    ((grid, x),) = samples(frame(t))
    assert x == pytest.approx(wave(grid), abs=0.05)
    for phase in np.linspace(0, 0.3, 4):
        table, notices = reduced(frame(t, wave(t, phase)))
        assert "resampled" in notices
        assert table["missing_time"].tolist() == [0]
        assert table.loc[0, ["max_range", "rms_range"]].tolist() == pytest.approx(
            [20, 20], rel=0.01
        )


@pytest.mark.parametrize("name", ["halved", "adaptive", "random"])
def test_a_real_gap_is_still_a_gap_and_a_restart_a_reset(name):
    t = times(STEPS[name])
    t = np.r_[t[(t < 100) | (t > 110)], t[t > 300]]
    table, notices = reduced(frame(t))
    assert table["missing_time"].tolist() == pytest.approx([10, 0], abs=1)
    assert table["duration"].tolist() == pytest.approx([400, 100], abs=1)
    assert "goes back: 1" in notices


@pytest.mark.parametrize("at", [1000, 3999])
def test_one_short_step_is_no_reset(at):
    t = np.arange(4000) / 10
    t[at:] -= 0.09
    assert ss.reduce(frame(t))["duration"].tolist() == [400]


@pytest.mark.parametrize("header", ["t", ""])
def test_uneven_time_is_found_under_a_header_that_only_hints(header):
    t = times(lambda t: 0.2 * 10 ** np.sin(t) / 5)
    source = frame(t).rename(columns={"time [s]": header}) if header else np.c_[t, wave(t)]
    assert table_of(source)["period"].tolist() == pytest.approx([8], rel=1e-3)


@pytest.mark.parametrize("resample", [None, 2, 3.3, 25])
def test_block_borders_leave_no_trace(resample, monkeypatch):
    t = times(STEPS["adaptive"])
    t = t[(t < 100) | (t > 110)]
    x = np.where(np.arange(len(t)) == 700, np.nan, RNG.normal(size=len(t)))
    even = frame(np.delete(np.arange(len(t) + 30), slice(490, 520)) / 10, x)
    for source in (even, frame(t, x)):
        monkeypatch.setattr(recording, "_BLOCK_ROWS", 10**6)
        ((_, whole),) = samples(source, resample=resample)
        monkeypatch.setattr(recording, "_BLOCK_ROWS", 497)
        assert samples(source, resample=resample)[0][1] == pytest.approx(whole, nan_ok=True)


@pytest.mark.parametrize("resample", [None, 4, 40])
def test_steps_that_change_late_in_a_long_recording(resample, monkeypatch):
    monkeypatch.setattr(recording, "_BLOCK_ROWS", 1000)
    t = times(lambda t: 0.1 if t < 300 else 0.07)
    ((grid, x),) = samples(frame(t), resample=resample)
    assert grid[[1, -1]] == pytest.approx([1 / (resample or 10), 400], abs=0.25)
    assert x[20:-20] == pytest.approx(wave(grid)[20:-20], abs=0.1)
    assert "even steps from 300 s on" in reduced(frame(t), resample=resample)[1]


@pytest.mark.parametrize("rate", [2.5, 4, 7, 50, 64])
def test_a_lower_rate_is_filtered_first(rate):
    t = np.arange(20_000) / 50
    hum = 5 * np.sin(2 * np.pi * (rate - 0.125) * t) * (rate < 25)  # which would fold onto the wave
    ((grid, x),) = samples(wave(t) + hum, rate=50, resample=rate)
    assert len(x) == pytest.approx(400 * rate, abs=1)
    assert x[20:-20] == pytest.approx(wave(grid)[20:-20], abs=0.02)
    assert np.abs(x).max() < 10.2


def test_a_lower_rate_keeps_gaps_pauses_and_the_clock():
    t = np.arange(8000) / 20
    t = t + 1e6 * (t >= 200)
    x = np.where((t >= 50) & (t < 60), np.nan, wave(t))
    source = pd.Series(x, pd.Timestamp("2024") + pd.to_timedelta(t, "s"))
    table = table_of(source.drop(source.index[2000:2100]), resample=4, record=300)
    assert table["missing_time"].tolist() == pytest.approx([15, 0], abs=0.5)
    assert table["start_time"].diff()[1] == pd.Timedelta(seconds=1e6 + 200)
    assert table["max_range"].tolist() == pytest.approx([20, 20], rel=0.01)


def test_a_peak_in_short_steps_is_not_cut_off_in_silence():
    t = times(lambda t: 0.002 if 100.4 < t < 100.7 else 0.1)
    source = frame(t, wave(t) + 50 * np.exp(-(((t - 100.6) / 0.01) ** 2)))
    assert "higher rate with `resample`" in reduced(source)[1]
    table, notices = reduced(source, resample=500)
    assert table["signal_max"][0] == pytest.approx(source["x"].max(), rel=0.01)
    assert "cuts off" not in notices


@pytest.mark.parametrize("resample", [None, 2])
def test_an_angle_is_not_drawn_across_its_wrap(resample):
    t = times(STEPS["adaptive"])
    table, notices = reduced(frame(t, wave(t) % 360, "heading [deg]"), resample=resample)
    assert table["max_range"].tolist() == pytest.approx([20], rel=0.02)
    assert "unwrapped" in notices


def test_workers_that_share_a_file_resample_it_alike(tmp_path, monkeypatch):
    monkeypatch.setattr(records, "SECTION_BYTES", 40_000)
    monkeypatch.setattr("shipstat.io.limits._BLOCK_SAMPLES", 1)
    t = times(STEPS["adaptive"], 5000)
    np.save(path := tmp_path / "a.npy", np.c_[t, wave(t) + RNG.normal(size=len(t))])
    alone, notices = reduced(path, resample=2, record=7)
    with ThreadPoolExecutor(2) as executor:
        shared = reduced(path, resample=2, record=7, workers=4, executor=executor)
    assert_frame_equal(shared[0], alone, check_exact=True)
    assert shared[1] == notices


def test_files_of_different_rates_join_at_one(tmp_path):
    for name, t in (("a", np.arange(2000) / 10), ("b", 200 + np.arange(5000) / 25)):
        frame(t).to_csv(tmp_path / f"{name}.csv", index=False)
    with pytest.raises(ss.DataError, match="`resample`"):
        ss.reduce(tmp_path, join=True)
    found, _ = noticed(ss.reduce, tmp_path, join=True, resample=10)
    assert found[["duration", "missing_time", "cycles"]].to_numpy().tolist() == [[400, 0, 49]]


@pytest.mark.parametrize("rate", [0, -1, "x", 1e9, 1e-9])
def test_an_absurd_rate_is_refused(rate):
    with pytest.raises(ss.SettingError, match="`resample`"):
        ss.reduce(wave(np.arange(100)), rate=10, resample=rate)


@pytest.mark.parametrize("step", [STEPS["adaptive"], lambda t: 0.1], ids=["uneven", "even"])
def test_the_rows_of_a_sleeping_logger_do_not_stand_for_the_time_between(step):
    t = times(step)
    table = table_of(frame(np.r_[t, 420 + 20 * np.arange(300), 6420 + t]), record=1e4)
    assert table["missing_time"].sum() == pytest.approx(6020, rel=0.02)
    assert table["rate"][0] > 5


@pytest.mark.parametrize("resample", [None, 2, 1])
@pytest.mark.parametrize(
    "first", [lambda t: 0.5, lambda t: 0.6 + 0.02 * np.sin(t / 9)], ids=["even", "uneven"]
)
def test_steps_that_shorten_late_are_filtered(first, resample, monkeypatch):
    monkeypatch.setattr(recording, "_BLOCK_ROWS", 600)
    t = times(lambda t: first(t) if t < 800 else 0.05, 1000)
    source = frame(t, wave(t) + 8 * np.sin(2 * np.pi * 1.95 * t) * (t > 810))
    ((grid, x),) = samples(source, resample=resample)
    assert x[grid > 850][:-20] == pytest.approx(wave(grid)[grid > 850][:-20], abs=0.05)
    assert np.isfinite(x).all()
    assert resample or "give `resample` 20" in reduced(source)[1]


@pytest.mark.parametrize("has_rows", [True, False])
def test_gaps_are_bridged_before_the_rate_is_lowered(has_rows, monkeypatch):
    monkeypatch.setattr(recording, "_BLOCK_ROWS", 1000)
    t = np.arange(4000) / 10
    is_lost = np.isin(np.arange(4000) % 37, [20, 21]) | ((t > 200) & (t < 205))
    source = frame(t, np.where(is_lost, np.nan, wave(t)))
    source = source if has_rows else source.dropna()
    ((grid, x),) = samples(source, resample=1, bridge=0.2)
    far = (np.abs(grid - 202) > 20) & (np.abs(grid - 200) < 180)
    assert x[far] == pytest.approx(wave(grid)[far], abs=0.03)
    table = table_of(source, resample=1, bridge=0.2, record=100)
    assert table["missing_time"].sum() == pytest.approx(5, abs=1)
    assert table["gaps_bridged"].sum() == np.sum(np.diff(is_lost.astype(int)) == 1) - 1


@pytest.mark.parametrize("count", [1, 600])
@pytest.mark.parametrize("resample", [None, 2])
def test_resampling_hides_no_fill_value(resample, count):
    x = wave(t := times(STEPS["adaptive"]))
    x[500 : 500 + count] = -999.99
    table, notices = reduced(frame(t, x), resample=resample, record=100)
    assert "`missing` -999.99" in notices
    assert "too low" not in notices
    assert [bool({"stuck", "spike"} & {*q.split()}) for q in table["quality"][:4]] == [
        False,
        True,
        count > 1,
        False,
    ]
