import h5py
import numpy as np
import pandas as pd
import pytest
from support import noticed, reduced, sine

import shipstat as ss

X = sine(400, 10, period=8)
T = np.arange(len(X)) / 10
NOON = pd.Timestamp("2024-01-31T12:00Z")
UNIX = 1_706_702_400  # that noon


def frame(header, time):
    return pd.DataFrame({header: time, "x": X})


@pytest.mark.parametrize(
    ("header", "first", "per_second"),
    [
        ("time [seconds since 1970-01-01]", UNIX, 1),
        ("time [Seconds Since 2000-01-01 00:00:00]", 760_017_600, 1),
        ("time [s since 20000101T000000Z]", 760_017_600, 1),
        ("time [secs after 2000-1-1 0:0:0.0 0:00]", 760_017_600, 1),
        ("time [s @ 2000-01]", 760_017_600, 1),
        ("time [s from 20240131]", 43_200, 1),
        ("time [s ref 2024-01-31 12]", 0, 1),
        ("time [s since 2024-01-31T1130]", 1800, 1),
        ("time [s since 2024-01-31 05:59:59.5 -6:00]", 0.5, 1),
        ("time [s since 2024-01-31 17:30 +0530]", 0, 1),
        ("time [s since 2024-01-31 13:00:00 UTC+1]", 0, 1),
        ("time [millisecond since 2024-01-31 12:00]", 0, 1000),
        ("time [nanoseconds since 2024-01-31T12:00:00+00:00]", 0, 10**9),
        ("time [weeks since 2024-01-24 12:00]", 604_800, 1 / 604_800),
        ("time [s since 1904]", 3_789_547_200, 1),
        ("time [s since midnight, 1 January 1904]", 3_789_547_200, 1),
        ("time [s since 1/1/1904]", 3_789_547_200, 1),
        ("Time (s since Jan 1, 1970 UTC)", UNIX, 1),
        ("seconds_since_1970", UNIX, 1),
        ("Time since 2000-01-01 [s]", 760_017_600, 1),
        ("time [s; epoch=2000-01-01]", 760_017_600, 1),
        ("Time (epoch 2000) [s]", 760_017_600, 1),
        ("time_epoch_2000_s", 760_017_600, 1),
        ("LabVIEW time", 3_789_547_200, 1),
        ("NTP time [s]", UNIX + 2_208_988_800, 1),
        ("unix time", UNIX, 1),
        ("epoch_ms", UNIX, 1000),
        ("time [s since the epoch]", UNIX, 1),
        ("GPS time [s]", 1_390_737_618, 1),  # week 2299, second 302,418
        ("time [s since GPS epoch]", 1_390_737_618, 1),
        ("time [s since 1980-01-06 GPS]", 1_390_737_618, 1),
        ("time [s since 1980-01-06]", 1_390_737_600, 1),
    ],
)
def test_a_stated_epoch_gives_the_date_with_no_notice(header, first, per_second):
    table = ss.reduce(frame(header, (first + T) * per_second))
    assert table["rate"].tolist() == [10]
    assert abs(table["start_time"][0] - NOON) < pd.Timedelta(1, "ms")


@pytest.mark.parametrize(
    ("unit", "first", "date"),
    [
        ("hours since 1-1-1 00:00:0.0", 17_067_072, "1948-01-01"),  # as NCEP's reanalysis starts
        ("days since 0001-01-01 proleptic", 719_162, "1970-01-01"),  # by Python's ordinals
        ("days since -4713-01-01 12:00", 2_451_545, "2000-01-01 12:00"),  # Julian day of J2000
        ("days since 1858-11-17", 51_544, "2000-01-01"),
    ],
)
def test_old_epochs_follow_the_calendar_of_their_time(unit, first, date):
    step = 1 / 24 if unit.startswith("days") else 1
    table, _ = reduced(frame(f"time [{unit}]", first + step * np.arange(len(X))), record=1e9)
    assert table["start_time"][0] == pd.Timestamp(date, tz="UTC")


@pytest.mark.parametrize(
    "epoch",
    [
        "launch",
        "01/02/2003",
        "2024-13-01",
        "2024-01-31 12:00 CET",
        "0000-01-01",
        "J1950",
        "2024-031",
    ],
)
def test_an_epoch_that_is_not_understood_is_never_1970(epoch):
    source = frame(f"time [s since {epoch}]", UNIX + T)
    with pytest.raises(ss.DataError, match=f"counts from '{epoch}', which is not understood"):
        ss.reduce(source)
    assert reduced(source, rate=10)[0]["start_time"].isna().all()


@pytest.mark.parametrize(
    "header",
    [
        "time [s since start]",
        "uptime [s]",
        "elapsed_s",
        "Time after impact [s]",
        "time_since_run_3_s",
    ],
)
def test_time_from_a_loggers_own_start_has_no_date(header):
    assert ss.reduce(frame(header, UNIX + T))["start_time"].isna().all()


@pytest.mark.parametrize(
    ("header", "time", "words", "start"),
    [
        ("time [s]", UNIX + T, "states no epoch and is read as seconds since 1970", NOON),
        ("time", 3_789_547_200 + T, "no unit and is read as seconds since 1904", NOON),
        ("unix time", 1000 * (UNIX + T), "no unit and is read as milliseconds since 1970", NOON),
        (
            "GPS time",
            1000 * (2_000_000_000 + T),
            "since 1970",
            pd.Timestamp(2e9, unit="s", tz="UTC"),
        ),
        ("time", 4 * 86_400_000 + 1000 * T, "no unit and is read as milliseconds, which", pd.NaT),
    ],
)
def test_every_guess_gets_a_notice(header, time, words, start):
    table, notices = reduced(frame(header, time))
    assert words in notices
    assert (table["rate"][0], str(table["start_time"][0])) == (10, str(start))


@pytest.mark.parametrize(
    ("header", "hours"),
    [
        ("Time (UTC)", 0),
        ("time_utc", 0),
        ("timeUTC", 0),
        ("Date Time, GMT+02:00", 2),
        ("Time [UTC-3:30]", -3.5),
    ],
)
def test_a_header_may_state_the_zone(header, hours, tmp_path):
    local = NOON.tz_localize(None) + pd.to_timedelta(3600 * hours + T, "s")
    frame(header, local).to_csv(path := tmp_path / "a.csv", index=False)
    for source in (frame(header, local), path):
        assert ss.reduce(source)["start_time"][0] == NOON


def test_the_zone_may_stand_over_the_time_of_day(tmp_path):
    times = NOON + pd.to_timedelta(T, "s")
    columns = {"Date": times.date, "Time (UTC)": times.strftime("%H:%M:%S.%f"), "x": X}
    pd.DataFrame(columns).to_csv(path := tmp_path / "a.csv", index=False)
    assert ss.reduce(path)["start_time"][0] == NOON


@pytest.mark.parametrize(
    ("header", "counter", "tick"),
    [
        ("timeStamp", lambda t: 1000 * UNIX + np.rint(1000 * t), "s"),
        ("elapsed [s]", lambda t: t - 0.3, "s"),
        ("elapsed [s]", lambda t: t - 0.3, "min"),
        ("millis", lambda t: 77_000 + np.rint(1000 * t), "s"),
        ("time", lambda t: np.rint(1e6 * t), "s"),
        ("ms", lambda t: np.rint(1000 * t) % 1000, "s"),
    ],
)
def test_the_finer_of_two_clocks_shows_short_gaps_and_the_other_the_date(header, counter, tick):
    kept = T % 40 < 39.65
    t = T[kept] + 0.3
    dates = (NOON.tz_localize(None) + pd.to_timedelta(t, "s")).floor(tick)
    table, _ = reduced(pd.DataFrame({"Date": dates, header: counter(t), "x": X[kept]}))
    assert table[["rate", "missing_time"]].to_numpy().tolist() == [pytest.approx([10, 2.7])]
    late = table["start_time"][0].tz_localize(None) - NOON.tz_localize(None)
    assert late.total_seconds() == pytest.approx(0.3, abs=0.11)


def test_a_counter_that_starts_again_with_each_burst_keeps_the_bursts_dates():
    t = T + 3400 * (T >= 200)
    dates = (NOON + pd.to_timedelta(t, "s")).floor("s")
    table, _ = reduced(pd.DataFrame({"Date": dates, "t [s]": T % 200, "x": X}), record=200)
    late = (table["start_time"] - NOON).dt.total_seconds()
    assert late.tolist() == pytest.approx([0, 3600], abs=1)


def test_a_guess_at_a_logbooks_epoch_gets_a_notice_too():
    starts = pd.date_range("1995-01-01", periods=6, freq="30min", tz="UTC")
    records = pd.DataFrame({"start_time": starts, "duration": 600, "cycles": 70, "rms_range": 1.0})
    log = pd.DataFrame({"time": 788_918_400 + 1800 * np.arange(6), "beaufort": range(6)})
    joined, notices = noticed(ss.join_logbook, records, log)
    assert joined["beaufort"].tolist() == [0, 1, 2, 3, 4, 5]
    assert "no unit and is read as seconds since 1970" in notices


@pytest.mark.parametrize("names", [("secs", "nsecs"), ("sec", "nanosec")])
def test_whole_seconds_and_their_nanoseconds(names):
    seconds, nanoseconds = np.divmod(np.arange(len(X)) * 10**8 + 3 * 10**8, 10**9)
    table, _ = reduced(pd.DataFrame({names[0]: UNIX + seconds, names[1]: nanoseconds, "x": X}))
    assert table[["channel", "rate", "duration"]].to_numpy().tolist() == [["x", 10, 400]]
    assert table["start_time"][0] == NOON + pd.Timedelta(300, "ms")


@pytest.mark.parametrize("line", ["# All times are UTC", "Time zone: UTC+00:00"])
def test_a_line_above_the_header_may_state_the_zone(line, tmp_path):
    times = NOON.tz_localize(None) + pd.to_timedelta(T, "s")
    (path := tmp_path / "a.csv").write_text(f"{line}\n{frame('time', times).to_csv(index=False)}")
    assert ss.reduce(path)["start_time"][0] == NOON


@pytest.mark.parametrize(
    "attributes",
    [{"time_origin": "01-JAN-2000 00:00:00"}, {"long_name": "seconds since 2000-01-01"}],
)
def test_an_epoch_in_an_attribute_of_its_own(attributes, tmp_path):
    with h5py.File(path := tmp_path / "a.h5", "w") as file:
        file["x"], file["time"] = X, 760_017_600 + T
        file["time"].attrs.update(attributes, units="seconds")
    assert ss.reduce(path)["start_time"][0] == NOON


def test_an_uptime_that_passes_for_a_date_gets_advice_that_mends_it():
    source = frame("timestamp", 14 * 86_400_000 + 1000 * T)
    assert "If they are milliseconds, give `rate` 10." in reduced(source)[1]
    assert ss.reduce(source, rate=10)["start_time"].isna().all()
