import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from support import noticed, sine, table_of

import shipstat as ss
from shipstat.datasets.signals import narrow_band

RATE = 2
PLACE = ["source", "record", "start"]


def log(start, seconds, rate=RATE, zone=None):
    time = pd.Timestamp(start, tz=zone) + pd.to_timedelta(np.arange(seconds * rate) / rate, "s")
    return pd.DataFrame({"time": time, "x [MPa]": sine(seconds, rate).round(6)})


def saved(folder, frame, borders):
    paths = []
    for number, rows in enumerate(np.split(np.arange(len(frame)), borders), 1):
        paths.append(folder / f"log{number}.csv")
        frame.iloc[rows].to_csv(paths[-1], index=False)
    return paths


def test_twenty_past_to_twenty_to_is_two_records_on_the_clock():
    table = table_of(log("2024-01-01 00:20", 1200), align=True)
    assert table["start_time"].dt.strftime("%H:%M:%S").tolist() == ["00:20:00", "00:30:00"]
    assert table["duration"].tolist() == [600, 600]
    assert len(table_of(log("2024-01-01 00:20", 1200))) == 1


@pytest.mark.parametrize("drift", [1, 1.0009, 0.9991])
def test_a_sampler_that_drifts_stays_on_the_clock(drift):
    frame = log("2024-01-01 00:07:13", 40_000, zone="UTC")
    frame["time"] = frame["time"][0] + (frame["time"] - frame["time"][0]) * drift
    table = table_of(frame, align=True, rate=RATE)
    starts = table["start_time"][1:]
    assert (starts - starts.dt.round("30min")).abs().max() < pd.Timedelta(seconds=2.5)
    assert starts.dt.round("30min").diff().dropna().eq(pd.Timedelta(minutes=30)).all()
    assert table["duration"].sum() == 40_000


def test_a_gap_across_the_half_hour_moves_no_record():
    frame = log("2024-01-01 00:00", 5400).drop(range(3000, 4000))
    table = table_of(frame, align=True)
    assert table["start_time"].dt.strftime("%H:%M:%S").tolist() == [
        "00:00:00",
        "00:30:00",
        "01:00:00",
    ]
    assert table["missing_time"].tolist() == [300, 200, 0]


def test_aligning_needs_a_clock():
    with pytest.raises(ss.SettingError, match="`align` needs the clock"):
        ss.reduce(sine(100, RATE), rate=RATE, align=True)


@pytest.mark.parametrize("seconds", [1200, 1800, 1801, 1920])
def test_a_burst_is_one_record(seconds):
    bursts = [log(f"2024-01-01 {hour:02d}:00", seconds) for hour in (0, 4, 8)]
    table = table_of(pd.concat(bursts, ignore_index=True))
    assert table["duration"].tolist() == [seconds] * 3
    assert table["start_time"].dt.hour.tolist() == [0, 4, 8]


def test_a_long_burst_in_a_storm_is_several():
    bursts = [log("2024-01-01 00:00", 3700), log("2024-01-01 04:00", 2400)]
    table = table_of(pd.concat(bursts, ignore_index=True))
    assert table["duration"].tolist() == [1800, 1800, 100, 1800, 600]


@pytest.mark.parametrize("time", ["stamps", "rounded", "seconds", "anew", "none"])
@pytest.mark.parametrize("borders", [[1000, 1200, 5001], [3600, 7200]])
def test_joined_files_are_the_whole_recording(tmp_path, time, borders):
    frame = log("2024-01-01 00:20", 4500)
    frame["x [MPa]"] = narrow_band(9000, 16, np.random.default_rng(1)).round(5)
    if time == "rounded":
        frame["time"] = frame["time"].dt.floor("s")
    elif time != "stamps":
        frame["time"] = np.arange(9000) / RATE
    if time == "none":
        del frame["time"]
    frame.to_csv(tmp_path / "whole.csv", index=False)
    if time == "anew":
        frame["time"] -= np.repeat([0, *borders], np.diff([0, *borders, 9000])) / RATE
    options = {"rate": RATE if time == "none" else None, "band": (0.02, 0.5)}
    joined, notices = noticed(ss.reduce, saved(tmp_path, frame, borders), join=True, **options)
    whole = table_of(tmp_path / "whole.csv", **options)
    assert_frame_equal(joined.drop(columns=PLACE), whole.drop(columns=PLACE))
    assert ("joined straight" in str(notices)) == (time in ("anew", "none"))


def test_a_joined_record_is_placed_in_the_file_where_it_starts(tmp_path):
    paths = saved(tmp_path, log("2024-01-01", 5400), [3000])
    table = table_of(paths, join=True)
    assert table[PLACE].to_numpy().tolist() == [
        [str(paths[0]), 1, 0],
        [str(paths[1]), 1, 300],
        [str(paths[1]), 2, 2100],
    ]


@pytest.mark.parametrize("in_seconds", [False, True])
def test_time_lost_between_files_is_a_gap(tmp_path, in_seconds):
    frame = log("2024-01-01", 1800)
    if in_seconds:
        frame["time"] = np.arange(3600) / RATE
    table = table_of(saved(tmp_path, frame.drop(range(1000, 1006)), [1000]), join=True)
    assert_allclose(table["missing_time"], [3])


def test_files_out_of_order_are_not_bridged(tmp_path):
    paths = saved(tmp_path, log("2024-01-01", 1800), [1000])
    table, notices = noticed(ss.reduce, paths[::-1], join=True)
    assert table["duration"].tolist() == [1300, 500]
    assert "out of order" in str(notices)


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (log("2024-01-01 00:01", 60, rate=4), "4 Hz"),
        (log("2024-01-01 00:01", 60).rename(columns={"x [MPa]": "x [ksi]"}), "units differ"),
        (log("2024-01-01 00:01", 60, zone="UTC"), "has a zone"),
    ],
)
def test_unlike_files_are_not_joined(tmp_path, other, words):
    log("2024-01-01", 60).to_csv(tmp_path / "1.csv", index=False)
    other.to_csv(tmp_path / "2.csv", index=False)
    with pytest.raises(ss.DataError, match=rf"2\.csv: .*{words}"):
        ss.reduce(tmp_path, join=True)


@pytest.mark.parametrize("format", ["csv", "json", "parquet"])
def test_a_folder_may_hold_the_logbook_the_settings_and_the_last_output(tmp_path, format):
    paths = saved(tmp_path, log("2024-01-01 00:00", 3600), [1800 * RATE])
    (tmp_path / "log.csv").write_text("time,beaufort\n2024-01-01 00:15,4\n2024-01-01 00:45,8\n")
    (tmp_path / "ship.toml").write_text('logbook = "log.csv"')
    ss.write_records(table_of(paths), tmp_path / f"records.{format}")
    with pytest.warns(ss.ShipstatWarning, match=f"not read: records.{format}, ship.toml"):
        table = ss.reduce(tmp_path, settings=tmp_path / "ship.toml")
    assert table["weather_group"].tolist() == ["II", "IV"]


def test_a_fault_in_the_logbook_is_found_before_the_recordings_are_read(tmp_path):
    (tmp_path / "log.csv").write_text("time,wind [kn]\n2024-01-01 00:15,-9999\n")
    (tmp_path / "unread.csv").write_text("")
    with pytest.raises(ss.DataError, match=r"log\.csv: Row 1 of column 'wind"):
        ss.reduce(tmp_path / "unread.csv", logbook=tmp_path / "log.csv")
