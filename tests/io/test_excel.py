from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pytest
from binary_files import X, figures, samples
from numpy.testing import assert_array_equal
from support import reduced

import shipstat as ss
from shipstat.io.binary import workbooks

A = X[:120, 0].tolist()
STAMPS = [datetime(2024, 2, 29, 23, 59, 45) + timedelta(seconds=n / 4) for n in range(120)]


def workbook(folder, **contents):
    book = openpyxl.Workbook()  # its first sheet stays empty
    for name, rows in contents.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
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
