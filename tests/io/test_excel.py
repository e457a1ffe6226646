import struct
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest
from binary_files import X, figures, samples
from numpy.testing import assert_array_equal
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from support import noticed, reduced

import shipstat as ss
from shipstat.io.binary import workbooks

A = X[:120, 0].tolist()
STAMPS = [datetime(2024, 2, 29, 23, 59, 45) + timedelta(seconds=n / 4) for n in range(120)]


def workbook(folder, mac=False, shown=None, **contents):
    book = openpyxl.Workbook()  # its first sheet stays empty
    if mac:
        book.epoch = CALENDAR_MAC_1904
    for name, rows in contents.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell in sheet["A"] if shown else ():
            cell.number_format = shown
    book.save(file := folder / "x.xlsx")
    return file


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        (["time"], lambda t: [t]),
        (["time"], lambda t: [t.isoformat()]),
        (["date", "time"], lambda t: [t.date(), t.time()]),
        (["time"], lambda t: [(t - datetime(1899, 12, 30)) / timedelta(days=1)]),
    ],
    ids=["stamps", "text", "two columns", "serial"],
)
def test_times_across_midnight_under_a_title(tmp_path, header, cells):
    rows = [[None, *cells(t), a] for t, a in zip(STAMPS, A, strict=True)]
    file = workbook(tmp_path, log=[[None, "Trial 3, ballast"], [], [None, *header, "a [m]"], *rows])
    assert figures(file) == figures(A, rate=4)
    row = reduced(file)[0].iloc[0]
    assert (row["channel"], row["unit"], row["start_time"]) == ("a", "m", STAMPS[0])


@pytest.mark.parametrize("part", [900, 1 << 22])
def test_errors_and_empty_rows_are_gaps_however_a_sheet_is_cut(tmp_path, monkeypatch, part):
    monkeypatch.setattr(workbooks, "_PART_BYTES", part)
    cells = [*A[:20], "#DIV/0!", "#N/A", *A[:20], *[None] * 60, *A]
    file = workbook(tmp_path, log=[["a"], *([cell] for cell in cells)])
    expected = [cell if isinstance(cell, int) else np.nan for cell in cells]
    assert_array_equal(samples(file)[0]["a"], expected)


def test_numbers_stored_as_text_with_a_comma(tmp_path):
    file = workbook(tmp_path, log=[["a"], [1.5], [2.5], [0.5], ["-0,25"]])
    assert samples(file, decimal=",")[0]["a"].tolist() == [1.5, 2.5, 0.5, -0.25]


def test_several_sheets(tmp_path):
    rows = [["time", "a"], *enumerate(A)]
    file = workbook(tmp_path, notes=[["Calm sea"]], more=[["Hs"], [2.5]], one=rows, two=rows[:50])
    with pytest.raises(ss.SettingError, match="'one/a'; or 'two/a'"):
        reduced(file)
    table, notices = reduced(file, channel="two/a")
    assert table["duration"].tolist() == [49]
    assert "'notes' is left out" in notices


def test_a_far_cell_is_refused_before_it_takes_all_memory(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["ZZ90000"] = 1
    book.save(file := tmp_path / "x.xlsx")
    with pytest.raises(ss.DataError, match="far from the rest"):
        reduced(file)


@pytest.mark.parametrize(("step", "shown"), [(0.25, None), (10, None), (0.25, "d/m/yy h:mm")])
def test_a_workbook_that_counts_from_1904(tmp_path, step, shown):
    first = (STAMPS[0] - datetime(1904, 1, 1)) / timedelta(days=1)
    rows = [[first + n * step / 86400, a] for n, a in enumerate(A)]
    table, notices = reduced(workbook(tmp_path, True, shown, log=[["time", "a"], *rows]))
    assert (table["start_time"][0], table["rate"][0]) == (STAMPS[0], pytest.approx(1 / step))
    assert ("days from 1904" in notices) == (shown is None)


@pytest.mark.parametrize("mode", [0, 1])
def test_the_date_mode_of_an_xls_file(tmp_path, mode):
    records = struct.pack("<4H12x", 0x809, 16, 0x600, 5) + struct.pack(
        "<6H", 0x42, 2, 0x22, 0x22, 2, mode
    )
    (file := tmp_path / "x").write_bytes(workbooks.OLE_MAGIC.ljust(512, b"\0") + records)
    assert workbooks.counts_from_1904(file) == mode


@pytest.mark.parametrize("mac", [False, True])
@pytest.mark.parametrize(("shown", "day"), [("h:mm:ss.00", 1), ("[h]:mm:ss", 1), ("mm:ss.0", 2)])
def test_times_past_24_hours(tmp_path, mac, shown, day):
    rows = [[day + (n - 20) / 4 / 86400 - 1e-12, a] for n, a in enumerate(A)]
    file = workbook(tmp_path, mac, shown, log=[["time", "a"], *rows])
    assert figures(file) == figures(A, rate=4)


@pytest.mark.parametrize(
    ("part", "says"), [("EncryptedPackage", "is encrypted"), ("WordDocument", "a Word document")]
)
def test_other_files_in_the_container_of_xls(tmp_path, part, says):
    names = b"".join(name.encode("utf-16-le").ljust(128, b"\0") for name in ("Root Entry", part))
    (file := tmp_path / "x.xlsx").write_bytes(workbooks.OLE_MAGIC.ljust(512, b"\0") + names)
    with pytest.raises(ss.DataError, match=says):
        samples(file)


def test_durations_as_pandas_writes_them(tmp_path):
    rows = [[1 + (n - 20) / 4 / 86400, a] for n, a in enumerate(A)]
    table, notices = reduced(workbook(tmp_path, log=[["time", "a"], *rows]))
    assert (table["rate"][0], "read as days" in notices) == (pytest.approx(4), True)
    rows = [[n / 48_000, a] for n, a in enumerate(A)]
    assert figures(workbook(tmp_path, log=[["time", "a"], *rows]))[0][0] == pytest.approx(48_000)


def test_a_logbook_in_a_1904_workbook_with_a_watch_that_ends_at_24(tmp_path):
    day = (datetime(2024, 2, 29) - datetime(1904, 1, 1)).days
    rows = [[day, (20 + 2 * n) / 24, 3 + n] for n in range(3)]
    book = openpyxl.load_workbook(
        workbook(tmp_path, True, log=[["date", "time", "beaufort"], *rows])
    )
    for cell in book["log"]["B"]:
        cell.number_format = "h:mm"
    book.save(file := tmp_path / "log.xlsx")
    starts = pd.date_range("2024-02-29 20:00", periods=3, freq="2h")
    records = pd.DataFrame({"start_time": starts, "duration": 600, "cycles": 70, "rms_range": 1.0})
    joined, notices = noticed(ss.join_logbook, records, file)
    assert joined["beaufort"].tolist() == [3, 4, 5]
    assert "days from 1904" in notices
