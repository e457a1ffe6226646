import datetime
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import shipstat as ss
from shipstat.errors import DataError, SettingError, ShipstatWarning
from shipstat.tape.logs.logbook import join_logbook
from shipstat.tape.logs.sea_states import by_sea_state

DAY = pd.Timestamp("2024-01-15")


def hours(*values, zone=None):
    return (DAY + pd.to_timedelta(values, unit="h")).tz_localize(zone)


def records(*starts, zone=None, **more):
    numbers = np.arange(1, len(starts) + 1)
    own = {"source": "a/one.csv", "record": numbers, "start_time": hours(*starts, zone=zone)}
    return pd.DataFrame(own | {"duration": 1800.0, "cycles": 200, "rms_range": numbers} | more)


def quietly(table, log, **options):
    with warnings.catch_warnings(action="ignore", category=ShipstatWarning):
        return join_logbook(table, pd.DataFrame(log), **options)


def rows(table, log, **options):
    return quietly(table, log, **options)["log_row"].fillna(0).tolist()


def weather(name, cells, **options):
    log = {"record": range(1, len(cells) + 1), name: cells}
    return quietly(records(*range(len(cells))), log, **options)


QUARTERS = st.integers(0, 60).map(lambda n: n / 4)


@settings(max_examples=25)
@given(st.lists(QUARTERS, min_size=1), st.lists(QUARTERS, min_size=1, unique=True), QUARTERS)
def test_the_nearest_entry_to_the_middle_is_taken_and_the_earlier_of_two(starts, times, most):
    expected = []
    for start in starts:
        away, _, row = min((abs(t - start - 0.25), t, row) for row, t in enumerate(times, 1))
        expected.append(row if away <= most else 0)
    assert rows(records(*starts), {"time": hours(*times)}, tolerance=most * 3600) == expected


def test_the_table_is_kept_and_what_did_not_match_is_named():
    table = records(8, 0, 30, 34, 4).set_axis([5, 5, 3, 2, 9])
    before = table.copy()
    log = pd.DataFrame({"time": hours(4, 50, 0, 8, 54), "wind [kn]": [12, 1, 3, 50, 1]})
    with pytest.warns(ShipstatWarning) as caught:
        joined = join_logbook(table, log)
    assert "2 of 5 records have no logbook entry: 3-4 of a/one.csv." in str(caught[0].message)
    assert "2 of 5 logbook rows match no record: 2, 5." in str(caught[1].message)
    pd.testing.assert_frame_equal(joined[before.columns], before)
    pd.testing.assert_frame_equal(table, before)
    assert joined["weather_group"].fillna("").tolist() == ["V", "I", "", "", "II"]


def test_an_entry_with_weather_goes_before_a_nearer_remark():
    log = {"time": hours(0, 0.25, 4), "bft": [5, None, None], "remark": ["", "turned", "pilot"]}
    assert rows(records(0, 4), log) == [1, 3]


def test_repeated_entries_are_harmless_unless_they_differ():
    log = pd.DataFrame({"time": hours(0, 0, 4, 4), "beaufort": [3, 3, 5, 6]})
    assert join_logbook(records(0), log[:2])["beaufort"].tolist() == [3]
    with pytest.raises(DataError, match="Rows 3 and 4 of the logbook have the same time"):
        join_logbook(records(0, 4), log)


def test_intervals_hold_their_start_and_not_their_end():
    log = {"From": hours(4, 0, 12, 13), "To": hours(8, 4, 20, 14)}
    assert rows(records(0, 3.75, 7.75, 9, 15, -1), log) == [2, 1, 0, 0, 3, 0]
    with pytest.raises(DataError, match="Rows 3 and 4 of the logbook overlap"):
        rows(records(13), log)
    with pytest.raises(DataError, match=r"Row 1 .* does not end after"):
        rows(records(0), {"start": hours(4), "end": hours(0)})


@pytest.mark.parametrize(
    "log",
    [
        {"Date": ["15.01.2024"] * 2, "Time": ["20:00", "24:00"]},
        {"Date": ["15 Jan 2024", "16 Jan 2024"], "Time": [2000, 0]},
        {"Date": hours(0, 0), "Hour": [20, 24]},
        {"date": hours(0, 24).date, "time": [datetime.time(20), datetime.time(0)]},
        {"date": hours(0, 0), "time": pd.to_timedelta([20, 24], unit="h")},
        {"Date/Time": ["1/15/2024 8:00 PM", "1/16/2024 12:00 AM"]},
        {"date": ["2024-01-15"] * 2, "from": ["18:00", "22:00"], "to": ["22:00", "02:00"]},
        {"date": ["2024-01-15", "2024-01-16"]},
        pd.DataFrame({"sea": [1, 2]}, hours(20, 24)),
    ],
)
def test_times_as_logs_write_them(log, tmp_path):
    log = pd.DataFrame(log).assign(beaufort=[4, 5])
    assert rows(records(20, 24), log) == [1, 2]
    if "sea" not in log and log.dtypes.iloc[1].kind != "m":
        log.to_csv(tmp_path / "log.csv", index=False)
        with warnings.catch_warnings(action="ignore", category=ShipstatWarning):
            assert join_logbook(records(20, 24), tmp_path / "log.csv")["log_row"].tolist() == [1, 2]


def test_day_and_month_are_not_guessed():
    table, log = records(17 * 24), {"time": ["02/01/2024 00:00", "01/02/2024 00:00"]}
    with pytest.raises(DataError, match="`date_order`"):
        rows(table, log)
    assert [rows(table, log, date_order=order) for order in ("mdy", "dmy")] == [[1], [2]]


def test_times_from_the_start_of_a_recording():
    table = records(0, 0, start=[0, 14400]).assign(start_time=pd.NaT)
    assert rows(table, {"time [h]": [4, 0]}) == [2, 1]
    with pytest.raises(DataError, match="no clock time"):
        rows(table, {"time": hours(0)})
    with pytest.raises(DataError, match="plain numbers"):
        rows(table, {"time": [4, 0]})


def test_zones_are_never_guessed():
    zoned, bare = records(4, zone="UTC"), records(4)
    log = {"time": hours(3, 4, 5, 6)}
    with pytest.raises(SettingError, match="`log_zone`"):
        rows(zoned, log)
    zones = ("UTC", "Europe/Oslo", "+02:00", "UTC-1")
    assert [rows(zoned, log, log_zone=zone) for zone in zones] == [[2], [3], [4], [1]]
    for stated in (
        {"Time (UTC)": hours(3, 4)},
        {"time [UTC+2]": hours(5, 6)},
        {"time": hours(4, 5, zone="Europe/Oslo")},
        {"time": [1705287600, 1705291200]},
    ):
        assert rows(zoned, stated) == [2]
        assert rows(bare, stated, record_zone="+01:00") == [1]
        with pytest.raises(SettingError, match="`record_zone`"):
            rows(bare, stated)
    with pytest.raises(DataError, match="clocks changed"):
        rows(zoned, {"time": ["2024-10-27 02:30"]}, log_zone="Europe/Oslo")
    with pytest.raises(SettingError, match="`log_zone` must be"):
        rows(zoned, log, log_zone="ship time")


def test_record_numbers_need_a_file_where_they_recur():
    table = records(0, 4, 8, source=["a/one.csv", "a/two.csv", "b/two.csv"], record=1)
    with pytest.raises(DataError, match=r"Record 1 is in both a/one\.csv and a/two\.csv"):
        rows(table, {"record": [1]})
    files = ["C:\\logs\\b\\two.csv", "one", "a/two.csv", "three"]
    assert rows(table, {"File": files, "Record No.": 1}) == [2, 3, 1]
    assert rows(table, {"file": ["one.csv"]}) == [1, 0, 0]
    with pytest.raises(DataError, match=r"could be a/two\.csv or b/two\.csv"):
        rows(table, {"file": ["two.csv"], "record": 1})
    with pytest.raises(DataError, match=r"Rows 1 and 2 .* same record"):
        rows(table[:1], {"record": [1, 1], "beaufort": [3, 4]})


def test_time_goes_before_numbers_with_a_notice():
    log = pd.DataFrame({"time": hours(4, 0), "record": [1, 2], "beaufort": 3})
    with pytest.warns(ShipstatWarning, match="joined by time"):
        assert join_logbook(records(0, 4), log)["log_row"].tolist() == [2, 1]
    assert join_logbook(records(0, 4), log, on="record")["log_row"].tolist() == [1, 2]


def test_the_logbook_hides_no_column_of_the_records():
    table = records(0, quality="")
    log = {"time": hours(0), "rms_range": 9, "Quality": "spike", "Source": "mate", "bft": 4}
    joined = quietly(table, log | {"duration [h]": 4, "format_version": 7, "log_row": 8})
    assert list(joined.columns[len(table.columns) :]) == [
        *("log_row", "log_time", "log_rms_range", "log_Quality", "log_Source", "log_bft"),
        *("log_duration [h]", "log_format_version", "log_log_row", "beaufort", "weather_group"),
    ]
    assert by_sea_state(joined)[["records", "hours", "rms_mean"]].values.tolist() == [[1, 0.5, 1]]
    with pytest.warns(ShipstatWarning, match="their own Beaufort"):
        again = join_logbook(joined, pd.DataFrame({"record": [1], "beaufort": 9}))
    assert again[["beaufort", "log_beaufort"]].values.tolist() == [[4, 9]]


METRES_A_SECOND = [0.3, 1.6, 3.4, 5.5, 8.0, 10.8, 13.9, 17.2, 20.8, 24.5, 28.5, 32.7]


@pytest.mark.parametrize(
    ("name", "first"),
    [
        ("wind_kn", [1, 4, 7, 11, 17, 22, 28, 34, 41, 48, 56, 64]),
        ("Wind speed (m/s)", METRES_A_SECOND),
        ("wspd [m s-1]", np.float32(METRES_A_SECOND)),
        ("TWS [km/h]", [1, 6, 12, 20, 29, 39, 50, 62, 75, 89, 103, 118]),
        ("wind_mph", [1, 4, 8, 13, 19, 25, 32, 39, 47, 55, 64, 73]),
    ],
)
def test_each_force_starts_at_its_published_speed(name, first):
    assert weather(name, np.array(first) - 0.01)["beaufort"].tolist() == list(range(12))
    joined = weather(name, first)
    assert joined["beaufort"].tolist() == list(range(1, 13))
    assert " ".join(joined["weather_group"]) == "I I I II II III III IV IV V V V"


def test_beaufort_as_people_write_it():
    written = {"4-5": 4.5, "F6": 6, "Calm": 0, "7 Bft": 7, "SW 5/6": 5.5, "force 8 to 9": 8.5}
    written |= {"near gale": 7, " 3 ": 3, "NNE4": 4}
    assert weather("Wind force", list(written))["beaufort"].tolist() == list(written.values())
    for bad in ("rough", "2-9", "-1", "2024-04-05", "inf"):
        with pytest.raises(DataError, match=r"Row 2 .* must be a Beaufort force"):
            weather("beaufort", ["4", bad])


def test_the_wind_is_never_assumed():
    with pytest.raises(SettingError, match="`wind_unit`"):
        weather("wind", [10])
    units = ("kn", "m/s", "km/h", "mph", "beaufort")
    assert [weather("wind", [12], wind_unit=u)["beaufort"][0] for u in units] == [4, 6, 3, 3, 12]
    with pytest.raises(SettingError, match="`wind_unit` is kn"):
        weather("wind [m/s]", [10], wind_unit="kn")
    for direction in ("wind [deg]", "Wind (°T)", "wind_dir", "wind direction", "wind_deg"):
        assert "beaufort" not in weather(direction, [45], wind_unit="kn")
    with pytest.raises(DataError, match="direction"):
        weather("wind", [45, 270], wind_unit="kn")
    assert weather("Vind [kn]", [30], columns={"wind": "Vind [kn]"})["beaufort"][0] == 7


def test_a_stated_force_goes_before_the_speed():
    log = {"record": [1, 2, 3], "Bft": [5, None, 2], "wind [kn]": [22, 35, 40], "wind [deg]": 90}
    with pytest.warns(ShipstatWarning, match=r"far from 'wind \[kn\]' in logbook rows 3\."):
        assert join_logbook(records(0, 4, 8), pd.DataFrame(log))["beaufort"].tolist() == [5, 8, 2]


def test_statistics_by_sea_state():
    table = records(*range(7), beaufort=[10, 6, 7, 7, 2, 2, None], channel="port").assign(
        rms_range=[9, 3, 5, 8, 1, np.nan, 2],
        max_range=[20, 7, 11, 19, 2, np.nan, 5],
        cycles=[100, 200, 300, 200, 200, 0, 200],
        quality=["", "gap", "", "spike", "", "no_cycles", "clipped"],
    )
    states = by_sea_state(table).set_index("group").drop(columns=["channel", "unit"])
    assert list(states.index) == ["I", "III", "V", "unknown"]
    expected = [
        [2, 1, 1, 200, 0.5, 0.5**0.5, 2, 0],
        [2, 0, 1, 500, 4, 2**0.5, 11, 1],
        [1, 0, 0.5, 100, 9, np.nan, 20, 0],
        [0, 0, 0, 0, np.nan, np.nan, np.nan, 1],
    ]
    np.testing.assert_allclose(states, expected)
    assert list(by_sea_state(table, by="beaufort")["group"]) == ["2", "6", "7", "10", "unknown"]
    with pytest.warns(ShipstatWarning, match="largest range of all, 99"):
        by_sea_state(table.replace(19, 99))
    with pytest.raises(DataError, match="no Beaufort number"):
        by_sea_state(table.drop(columns="beaufort"))


@pytest.mark.parametrize("suffix", ["csv", "json"])
def test_remarks_are_stored_as_text(suffix, tmp_path):
    log = {"record": [1], "bft": "4-5", "=note": "=cmd()"}
    ss.write_records(quietly(records(0, 4), log), path := tmp_path / f"joined.{suffix}")
    assert ss.read_records(path)["=note"].fillna("").tolist() == ["=cmd()", ""]
    if suffix == "csv":
        assert pd.read_csv(path)["'=note"][0] == "'=cmd()"
