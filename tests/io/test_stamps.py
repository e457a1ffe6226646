"""Clock times as they are written, against the dates that wrote them."""

import io
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import noticed

import shipstat as ss
from shipstat.io.reading import checked_reading
from shipstat.io.recording import open_recording
from shipstat.io.text import lines
from shipstat.io.time.dates import Calendar

MIDNIGHT = pd.date_range("2024-01-31 23:59", periods=400, freq="s")


@pytest.fixture
def read(tmp_path, monkeypatch):
    """Each row's seconds, the first row's clock time, and the notices."""
    monkeypatch.setattr(lines, "BLOCK_BYTES", 3000)

    def run(stamps, header="time", piped=False, **options):
        content = "".join([f"{header};x\n", *(f"{t};{i % 3}.5\n" for i, t in enumerate(stamps))])
        (file := tmp_path / "log").write_text(content, "utf-8")
        monkeypatch.setattr("sys.stdin", SimpleNamespace(buffer=io.BytesIO(content.encode())))
        notices = []
        with open_recording(
            "-" if piped else file, checked_reading(**options), notices.append
        ) as r:
            seconds = np.concatenate([block.time for block in r.blocks])
        assert [channel.name for channel in r.channels] == ["x"]
        return seconds.tolist(), r.origin, "\n".join(notices)

    return run


@pytest.mark.parametrize(
    "pattern",
    [
        "%d.%m.%Y %H:%M:%S,%f",
        "%m/%d/%Y %I:%M:%S %p",
        "%m/%d/%y;%I:%M:%S;%p",
        "%d/%m/%y %H:%M:%S",
        "%d-%b-%y %H:%M:%S",
        "%B %d, %Y %H:%M:%S",
        "%d/%m/%Y;%H:%M:%S",
        "%H:%M:%S;%d/%m/%Y",
        "%Y/%m/%d_%H:%M:%S:000",
        "%a, %d %b %Y %H:%M:%S",
        "%d.%m.%Y %H.%M.%S",
        "%Y%m%dT%H%M%S",
        "%Y%m%d%H%M%S",
        "%H:%M:%S",
        "%I:%M:%S %p",
    ],
)
def test_spellings_across_midnight(read, pattern):
    header = ";".join(["time", "clock", "half"][: pattern.count(";") + 1])
    start = MIDNIGHT[0] if "%d" in pattern else None
    assert read(MIDNIGHT.strftime(pattern), header) == ([*range(400)], start, "")


@settings(max_examples=settings().max_examples // 3)
@given(
    st.lists(st.datetimes(pd.Timestamp("1970"), pd.Timestamp("2068")), min_size=1, max_size=6),
    st.sampled_from(["{0.day}/{0.month}/{0.year} {0.hour}", "{0:%d %b %y, %H}", "{0:%Y-%m-%dT%H}"]),
)
def test_stamps_of_mixed_shapes(times, start):
    cells = [f"{start.format(t)}:{t:%M:%S.%f}".rstrip("0").rstrip(".") for t in times]
    stamps = Calendar("time", "dmy").read(np.array(cells, object))
    assert pd.to_datetime(stamps).tolist() == times


def test_the_end_of_a_day_may_be_24_o_clock(read):
    stamps = ["2024-03-01 23:59:59", "2024-03-01 24:00:00", "2024-03-02 00:00:01"]
    assert read(stamps)[0] == [0, 1, 2]


def test_foreign_month_names(read):
    assert read([f"3. März 2024 10:00:0{s}" for s in range(5)])[1] == pd.Timestamp(
        "2024-03-03 10:00"
    )


def test_a_doubtful_order_is_settled_by_the_option_or_the_header(read):
    stamps = [f"01/02/2024 00:00:{t:02}" for t in range(60)]
    with pytest.raises(ss.DataError, match="Set `date_order` to dmy or mdy"):
        read(stamps)
    assert [read(stamps, date_order=order)[1].month for order in ("dmy", "mdy")] == [2, 1]
    assert read(stamps, "time (mm/dd/yyyy hh:mm:ss)")[1].month == 1


@pytest.mark.parametrize("pattern", ["%d/%m/%Y %H:%M:%S", "%m/%d/%y %H:%M:%S"])
@pytest.mark.parametrize("start", ["2024-02-01 23:52", "2024-05-05 23:52"])
def test_a_later_midnight_settles_the_order(read, pattern, start):
    times = pd.date_range(start, periods=600, freq="s")
    assert read(times.strftime(pattern))[:2] == ([*range(600)], times[0])


def test_a_later_day_over_12_settles_the_order_unless_the_rows_are_piped(read):
    times = MIDNIGHT + pd.Timedelta(hours=9)
    stamps = times.append(times + pd.Timedelta(days=12)).strftime("%m/%d/%Y %H:%M:%S")
    assert read(stamps)[1] == times[0]
    frame = pd.DataFrame({"time": stamps, "x": 1.0})
    assert noticed(ss.reduce, frame)[0]["start_time"][0] == times[0]
    with pytest.raises(ss.DataError, match="`date_order`"):
        read(stamps, piped=True)


@pytest.mark.parametrize(
    "stamp",
    [
        "02/13/2024 00:04:00",
        "30/02/2024 00:04:00",
        "01/02/2024 00:64:00",
        "01/02/2024 25:04:00",
        "01/02/2024 13:04:00 AM",
        "01/02/2024 00:04:00Z",
        "00:04:00",
        "soon",
    ],
)
def test_a_later_stamp_that_does_not_fit_is_named(read, stamp):
    stamps = list(MIDNIGHT.strftime("%d/%m/%Y %H:%M:%S"))
    stamps[350] = stamp
    with pytest.raises(ss.DataError, match=f"'{stamp}'"):
        read(stamps)


@pytest.mark.parametrize(
    ("start", "jump"), [("2024-03-31 00:55", 3601), ("2024-10-27 00:55", -3599)]
)
def test_daylight_saving(read, start, jump):
    times = pd.date_range(start, periods=400, freq="s", tz="UTC").tz_convert("Europe/Oslo")
    assert read(times.strftime("%d.%m.%Y %H:%M:%S%z")) == ([*range(400)], times[0], "")
    seconds, _, notices = read(times.strftime("%d.%m.%Y %H:%M:%S"))
    assert {*np.diff(seconds)} == {1, jump}
    assert "daylight saving" in notices


def test_a_spreadsheets_serial_dates_are_told_from_seconds_of_the_day(read):
    seconds, start, notices = read([f"{45322.5 + i / 20 / 86400:.10f}" for i in range(400)])
    assert seconds == pytest.approx(np.arange(400) / 20, abs=1e-4)
    assert (str(start), "spreadsheet" in notices) == ("2024-01-31 12:00:00", True)
    seconds, start, _ = read([f"{45322.5 + i / 2000:.4f}" for i in range(400)])
    assert (seconds[-1], start) == (pytest.approx(399 / 2000), None)


def test_durations_as_pandas_writes_them(read):
    assert read(map(str, MIDNIGHT - pd.Timestamp("2024-01-31"))) == ([*range(400)], None, "")


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("Year;Month;Day;Hour;Minute;Second", "%Y;%m;%d;%H;%M;%S"),
        ("DD;MM;YYYY;hh;mm;ss", "%d;%m;%Y;%H;%M;%S"),
    ],
)
def test_a_column_for_each_part(read, header, pattern):
    assert read(MIDNIGHT.strftime(pattern), header) == ([*range(400)], MIDNIGHT[0], "")


def test_a_time_of_day_run_together_has_no_gap_each_minute(read):
    seconds, _, notices = read(MIDNIGHT.strftime("%H%M%S"))
    assert (seconds, "hhmmss" in notices) == ([*range(400)], True)
    assert read(MIDNIGHT[60:].strftime("%H%M%S"), "time [s]")[0][60] == 100


def test_a_stamp_that_is_not_understood_does_not_hide_the_separator(read):
    with pytest.raises(ss.DataError, match="Cannot read the time '2024-01-31 23:59:00 CET'"):
        read(MIDNIGHT.strftime("%Y-%m-%d %H:%M:%S CET"))
