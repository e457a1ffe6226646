"""Our own table of (simulated) records, saved again as spreadsheets and people do."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from pandas.testing import assert_frame_equal
from support import noticed, reduced, sine

import shipstat as ss
from shipstat.cli import main
from shipstat.io.small.frames import read_frame

STARTS = pd.date_range("2024-01-05", periods=12, freq="23h").as_unit("us")
TABLE = reduced(sine(1200, 4) * np.pi, rate=4, record=100)[0].assign(
    source=["#2.csv", "//ship/a.csv", "total.csv"] * 4,
    channel=["=x", "NA"] * 6,
    start_time=STARTS,
    checked=[True, False] * 6,
)


@pytest.fixture
def saved(tmp_path, monkeypatch):
    """The cells of the stored file, as text. The file is a.csv in the working folder."""
    monkeypatch.chdir(tmp_path)
    ss.write_records(TABLE, "a.csv")
    return pd.read_csv("a.csv", dtype=str, keep_default_na=False)


def opened(**options):
    table, notices = noticed(lambda: ss.read_records("a.csv", **options))
    again = read_frame(Path("a.csv"), None, lambda _: None, date_order=options.get("date_order"))
    assert_frame_equal(again, table)
    return table, str(notices)


def with_commas(cells):
    return cells.replace(r"^(-?\d+)\.(\d+(?:e.*)?)$", r"\1,\2", regex=True)


@pytest.mark.parametrize(
    ("separator", "pattern", "encoding"),
    [
        (",", "%d/%m/%Y %H:%M", "utf-8"),
        (",", "%m/%d/%y %I:%M %p", "utf-8-sig"),
        (";", "%d.%m.%Y %H:%M", "cp1252"),
        ("\t", "%Y-%m-%d %H:%M:%S", "utf-16"),
    ],
)
def test_each_locale_gives_the_same_table(saved, separator, pattern, encoding):
    cells = saved.assign(start_time=STARTS.strftime(pattern), checked=["WAHR", "FALSE"] * 6)
    cells = with_commas(cells) if pattern.startswith("%d") else cells
    cells.to_csv("a.csv", index=False, sep=separator, encoding=encoding)
    table, _ = opened()
    assert_frame_equal(table, TABLE, check_exact=True)
    assert table.attrs["settings"] == json.loads(saved["shipstat_settings"][0])


def test_dates_in_doubt_need_their_order(saved):
    saved.assign(start_time=[f"{d}/2/2024 08:00" for d in range(1, 13)]).to_csv(
        "a.csv", index=False
    )
    with pytest.raises(ss.DataError, match="Set `date_order` to dmy or mdy"):
        ss.read_records("a.csv")
    assert opened(date_order="dmy")[0]["start_time"].dt.day.tolist() == list(range(1, 13))
    assert opened(date_order="mdy")[0]["start_time"].dt.month.tolist() == list(range(1, 13))


@pytest.mark.parametrize(
    "foot",
    [
        {"source": "Total"},
        {"start_time": "Sum", "cycles": "120"},
        {"channel": "Mittelwert", "rms_range": "6.3"},
        {"record": "78", "cycles": "120", "format_version": "12"},
        {"source": "Total", "shipstat_version": "12"},
        {"source": "Suurin", "record": "12", "start_time": "2024-01-15T13:00:00", "cycles": "9"},
        {"start_time": "Yhteensä", "record": "78", "channel": "12", "counting": "12"},
        {"source": "Checked by the mate"},
    ],
)
def test_blank_rows_and_totals_are_no_records(saved, foot):
    pd.concat([saved[:5], pd.DataFrame([{}]), saved[5:], pd.DataFrame([{}, foot])]).to_csv(
        "a.csv", index=False
    )
    table, notices = opened()
    assert_frame_equal(table, TABLE)
    assert "Line 16" in notices


def test_a_row_of_maxima_that_fills_every_column(saved):
    pd.concat([saved, saved[-1:].assign(source="Max")]).to_csv("a.csv", index=False)
    table, notices = opened()
    assert_frame_equal(table, TABLE)
    assert "Line 14" in notices


@pytest.mark.parametrize("second", ["%d.%m.%Y %H:%M", "%d/%m/%Y %H:%M"])
def test_each_table_has_its_own_order_of_dates(saved, second):
    starts = pd.date_range("2024-01-07 08:00", periods=12, freq="D")
    first = saved[:6].assign(start_time=starts[:6].strftime("%m/%d/%Y %H:%M"))
    rest = saved[6:].assign(start_time=starts[6:].strftime(second))
    Path("a.csv").write_text(first.to_csv(index=False) + rest.to_csv(index=False))
    with pytest.raises(ss.DataError, match=r"'01/07/2024 08:00'.* in doubt"):
        ss.read_records("a.csv")
    assert opened(date_order="mdy")[0]["start_time"].tolist() == starts.tolist()

    first = first.assign(start_time=starts[:6].strftime(second))
    Path("a.csv").write_text(first.to_csv(index=False) + rest.to_csv(index=False))
    table, notices = opened()
    assert (table["start_time"].tolist(), "read as dmy" in notices) == (starts.tolist(), True)


def test_dates_that_a_spreadsheet_swapped_where_it_could(tmp_path):
    days = pd.date_range("2024-01-10", periods=6)
    cells = [day.replace(day=1, month=day.day) for day in days[:3]]
    log = pd.DataFrame({"date": [*cells, *days[3:].strftime("%d/%m/%Y")], "wind": 5})
    log.to_excel(path := tmp_path / "a.xlsx", index=False)
    with pytest.raises(ss.DataError, match="swaps day and month"):
        read_frame(path, None, print)
    assert read_frame(path, None, print, date_order="dmy")["date"].tolist() == days.tolist()


def test_an_added_column_is_no_reason_to_refuse(saved):
    cells = saved.assign(seen="03/04/2024", remark=["1,5"] + [""] * 11)
    cells.to_csv("a.csv", index=False)
    table, notices = opened()
    assert table.loc[0, ["seen", "remark"]].tolist() == ["03/04/2024", "1,5"]
    assert "Column 'seen'" in notices
    cells.assign(start_time=STARTS.strftime("%d/%m/%Y %H:%M")).to_csv("a.csv", index=False)
    assert opened()[0]["seen"][0] == pd.Timestamp("2024-04-03")


def test_a_header_on_the_line_of_a_record(saved):
    text = saved.to_csv(index=False)
    Path("a.csv").write_text(text.rstrip() + text)
    with pytest.raises(ss.DataError, match="Line 13 holds both"):
        ss.read_records("a.csv")


def test_a_title_added_columns_and_no_versions(saved):
    cells = saved.iloc[:, :-2].assign(remark=["two\nlines"] + [""] * 11, factor="1.5")
    cells = cells.rename(columns={"cycles": "Cycles"})
    cells.insert(0, "voyage", "7")
    text = cells.to_csv(index=False, lineterminator="\r\n").replace("\r\n", ",,\n")
    Path("a.csv").write_text(f"Sea trial,,\n\n{text}")
    table, _ = opened()
    assert_frame_equal(table[TABLE.columns], TABLE)
    assert table.drop(columns=TABLE.columns).loc[0].tolist() == [7, "two lines", 1.5]


def test_two_tables_end_to_end_are_matched_by_name(saved):
    second = saved.drop(columns=["shipstat_settings", "checked"]).iloc[:, ::-1]
    Path("a.csv").write_text(saved.to_csv(index=False) + "\n" + second.to_csv(index=False))
    table, notices = opened()
    expected = pd.concat([TABLE, TABLE], ignore_index=True)
    assert_frame_equal(table.drop(columns="checked"), expected.drop(columns="checked"))
    assert "from line 15 has no column 'checked'" in notices


def test_a_workbook(saved):
    cells = pd.read_csv("a.csv", keep_default_na=False).assign(start_time=STARTS)
    with pd.ExcelWriter("a.xlsx") as book:
        pd.DataFrame({"a": [1, 2], "b": [3, 4]}).to_excel(book, sheet_name="Sums")
        cells.to_excel(book, sheet_name="Records", index=False, startrow=1, startcol=1)
    with pytest.warns(ss.ShipstatWarning, match="Sheet 'Records' is read"):
        assert_frame_equal(ss.read_records("a.xlsx"), TABLE, check_dtype=False)


def test_what_a_spreadsheet_loses_gets_a_notice(saved):
    days = 45296 + 23 / 24 * np.arange(12)
    cells = saved.assign(start_time=days, rms_range="0.01", shipstat_settings="{record")
    cells.to_csv("a.csv", index=False)
    table, notices = opened()
    assert table["start_time"].tolist() == STARTS.tolist()
    for words in "spreadsheet's dates", "rounded to 0.01", "'shipstat_settings' was changed":
        assert words in notices


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"start_time": "00:00.5"}, "Row 1 of column 'start_time' is '00:00.5'"),
        ({"start_time": "31.02.2024 08:00"}, "Cannot read the time '31.02.2024 08:00'"),
        ({"cycles": ["9"] * 11 + ["#REF!"]}, "Row 12 of column 'cycles' is '#REF!'"),
        ({"duration": "1,800"}, "'1,800' in column 'duration'"),
        ({"format_version": "2"}, "Upgrade"),
    ],
)
def test_a_fault_is_named_in_our_own_words(saved, change, message):
    saved.assign(**change).to_csv("a.csv", index=False)
    with pytest.raises(ss.DataError, match=message):
        ss.read_records("a.csv")


@pytest.mark.parametrize(
    ("name", "message"), [("a.csv", "Line 13 has"), ("a.json", "cut short or damaged in line 13")]
)
def test_a_file_that_is_cut_short(saved, name, message):
    ss.write_records(TABLE, name)
    Path(name).write_bytes(Path(name).read_bytes()[:-60])
    with pytest.raises(ss.DataError, match=message):
        ss.read_records(name)


def test_a_command_takes_the_order_of_the_dates(saved):
    dates = [f"{day}/2/2024 08:00" for day in range(1, 13)]
    saved.assign(start_time=dates).to_csv("a.csv", index=False)
    Path("log.csv").write_text("time,beaufort\n2024-02-03 08:00,5\n2024-03-02 08:00,9\n")
    line = "logbook a.csv log.csv -o joined.csv"
    assert "Set --date-order" in CliRunner().invoke(main, line).stderr
    for order, force in ("dmy", 5), ("mdy", 9):
        CliRunner().invoke(main, f"{line} --date-order {order}")
        assert ss.read_records("joined.csv")["beaufort"][2] == force
