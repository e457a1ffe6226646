"""`start` and `end`. All signals here are simulated."""

import datetime
import json

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from pandas.testing import assert_frame_equal
from support import noticed, reduced

import shipstat as ss
from shipstat.cli import main

NOON = pd.Timestamp("2024-01-31 12:00")
T = np.arange(3000) / 5
X = (10 + T / 20) * np.sin(2 * np.pi * T / 8 + 0.3)
FRAME = pd.DataFrame({"time": NOON + pd.to_timedelta(T, "s"), "x [MPa]": X})
MEASURES = ["duration", "cycles", "rms_range", "signal_max", "start_time"]


@pytest.fixture
def folder(tmp_path):
    (logs := tmp_path / "logs").mkdir()
    for k in range(3):
        FRAME[1000 * k : 1000 * k + 1000].to_csv(logs / f"{k}.csv", index=False)
    return logs


@pytest.mark.parametrize(
    ("start", "end"),
    [
        (60, 450),
        ("1min", "450s"),
        (datetime.timedelta(minutes=1), np.timedelta64(450, "s")),
        ("2024-01-31 12:01", "2024-01-31T12:07:30"),
        (datetime.datetime(2024, 1, 31, 12, 1), 450),
    ],
)
def test_a_part_gives_what_its_rows_alone_give(start, end, folder):
    expected = ss.reduce(FRAME[300:2250], record=100)[MEASURES]
    table = ss.reduce(FRAME, start=start, end=end, record=100)
    assert_frame_equal(table[MEASURES], expected)
    assert table["start"].tolist() == [60, 160, 260, 360]
    settings = json.loads(json.dumps(table.attrs["settings"]))
    assert_frame_equal(ss.reduce(folder, join=True, settings=settings)[MEASURES], expected)


def test_seconds_count_in_each_file_and_clock_times_across_them(folder):
    assert ss.reduce(folder, start=150)["duration"].tolist() == [50, 50, 50]
    table, notices = reduced(folder, start="2024-01-31 12:05")
    assert table["duration"].tolist() == [100, 200]
    assert "0.csv: It has no samples from `start` to `end`" in notices


def test_a_joined_run_goes_on_at_the_right_second_after_a_bad_file(folder):
    for k in (3, 4, 5):
        FRAME[:1000].assign(time=FRAME["time"] + pd.Timedelta(seconds=200 * k)).to_csv(
            folder / f"{k}.csv", index=False
        )
    (folder / "4.csv").write_text("time,y\n2024-01-31 12:13:20,1\n2024-01-31 12:13:21,1\n")
    table, _ = reduced(folder, join=True, errors="skip", start=100, end=1100, record=100)
    assert table["start_time"].iloc[-1] == NOON + pd.Timedelta(seconds=1000)
    assert table["duration"].sum() == 800


def test_zones():
    zoned = FRAME.assign(time=FRAME["time"].dt.tz_localize("UTC"))
    assert ss.reduce(zoned, start="2024-01-31T14:05+02:00")["duration"].tolist() == [300]
    assert "taken as UTC" in reduced(zoned, start="2024-01-31T12:05")[1]
    with pytest.raises(ss.SettingError, match="times have none"):
        ss.reduce(FRAME, start="2024-01-31T12:05Z")
    with pytest.raises(ss.SettingError, match="has no dates"):
        ss.reduce(X, rate=5, start="2024-01-31T12:05")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"start": 600}, "no samples from"),
        ({"end": "2023-01-01"}, "no samples from"),
        ({"start": 60, "end": 30}, "must be after"),
        ({"start": -1}, "zero or more"),
        ({"start": "01/02/2024"}, "year first"),
        ({"end": "2024-02-31"}, "year first"),
    ],
)
def test_a_part_that_cannot_be_is_refused(options, words):
    with pytest.raises(ss.SettingError, match=words):
        ss.reduce(FRAME, **options)


@pytest.mark.parametrize(
    "command",
    [
        ["fatigue", "--curve", "D"],
        ["spectrum"],
        ["slams", "--slam-band", "1", "2", "--slam-mask", "1"],
        ["counters", "--factor", "0.01 g"],
    ],
    ids=lambda command: command[0],
)
def test_every_analysis_takes_a_part(command, folder):
    flags = ["--start", "2024-01-31T12:04", "--end", "2024-01-31T12:06", "--format", "json"]
    done = CliRunner().invoke(main, [*command, str(folder), *flags])
    assert done.exit_code == 0, done.output
    tables = json.loads(done.stdout)
    rows = tables.get("records") or tables["counts"]
    assert {(row["start"], row["duration"]) for row in rows} == {(40, 120)}


def test_inspect_shows_the_part(folder):
    done = CliRunner().invoke(
        main, ["inspect", str(folder / "0.csv"), "--start", "1min", "--end", "90"]
    )
    for line in ("Rows    150", "Start   2024-01-31 12:01:00", "Span    30 s"):
        assert line in done.output


def test_a_decay_is_marked_by_the_clock():
    roll = np.where(T < 300, 20 * np.sin(T), 10 * np.exp((300 - T) / 80) * np.cos(np.pi * T / 4))
    source = FRAME.assign(roll=roll)[["time", "roll"]]
    decay, _ = noticed(ss.roll_decay, source, start="2024-01-31 12:05")
    assert decay.period == pytest.approx(8, rel=0.01)
    assert decay.peak_time[0] > 300


def test_a_plot_shows_the_part_alone():
    ax = ss.plots.quick_look(X, rate=5, settings={"start": 100, "end": 200})
    assert ax.get_xlim() == pytest.approx((100, 200))
