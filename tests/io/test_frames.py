import gzip
import io
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import shipstat as ss
from shipstat.io.small.frames import read_frame

TIMES = pd.date_range("2024-01-31 12:00", periods=6, freq="4h").as_unit("us")
NUMBERS = pd.DataFrame({"rms [MPa]": [1.5, 2.25, 3.0, 2.5, 1.25, 2.0], "cycles": range(200, 206)})
FRAME = NUMBERS.assign(start=TIMES)[["start", *NUMBERS]]
CSV = FRAME.to_csv(index=False, lineterminator="\n")


@pytest.fixture
def read(tmp_path):
    def run(content, **options):
        file, notices = tmp_path / "table", []
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_frame(file, None, notices.append, **options), "\n".join(notices)

    return run


def saved(method, **options):
    getattr(FRAME, method)(buffer := io.BytesIO(), index=False, **options)
    return buffer.getvalue()


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("method", ["to_csv", "to_excel", "to_parquet"])
def test_each_format_from_a_file_and_from_standard_input(read, monkeypatch, method, pack):
    content = pack(saved(method))
    assert_frame_equal(read(content)[0], FRAME)
    monkeypatch.setattr("sys.stdin", SimpleNamespace(buffer=io.BytesIO(content)))
    assert_frame_equal(read_frame(Path("-"), None, pytest.fail), FRAME)


def test_the_sheets_that_are_not_read_are_named(read):
    with pd.ExcelWriter(buffer := io.BytesIO()) as book:
        pd.DataFrame({"About": ["Sea trial"]}).to_excel(book, sheet_name="Cover", index=False)
        FRAME.to_excel(book, sheet_name="Log", index=False, startrow=2, startcol=1)
    frame, notices = read(buffer.getvalue())
    assert_frame_equal(frame, FRAME)
    assert "Sheet 'Log' is read, and not 'Cover'" in notices


@pytest.mark.parametrize("pattern", ["%d.%m.%Y %H:%M", "%m/%d/%y %I:%M %p", "%d %B %Y %H:%M:%S"])
def test_local_dates_become_clock_times(read, pattern):
    assert_frame_equal(read(saved("to_csv", date_format=pattern, sep=";", decimal=","))[0], FRAME)


def test_a_date_and_a_time_in_two_columns(read):
    table = NUMBERS.assign(date=TIMES.strftime("%d/%m/%Y"), time=TIMES.strftime("%H:%M"))
    frame, _ = read(table.to_csv(index=False))
    assert frame["date"].tolist() == frame["time"].tolist() == TIMES.tolist()


def test_dates_in_doubt_need_their_order(read):
    content = "date,wind\n01/02/2024,5\n03/02/2024,7\n"
    with pytest.raises(ss.DataError, match="Set `date_order` to dmy or mdy"):
        read(content)
    assert read(content, date_order="mdy")[0]["date"].dt.month.tolist() == [1, 3]
    assert read(content.replace("date", "date (dd/mm/yyyy)"))[0].iloc[1, 0].day == 3
    with pytest.raises(ss.DataError, match=r"'02/14/2024'.*rows before it have the order dmy"):
        read(content + "13/02/2024,1\n02/14/2024,1\n")


def test_a_date_that_cannot_be_leaves_its_column_as_text(read):
    frame, notices = read(CSV.replace("2024-02-01 04", "2024-02-31 04"))
    assert frame["start"][4] == "2024-02-31 04:00:00"
    assert "left as text" in notices


@pytest.mark.parametrize(
    "foot", ["Total,12.5,1215", "Sum:,,1215", ",12.5,1215", ",2.08,1215", "Total,3\nMean,2.08,202"]
)
def test_totals_are_no_records(read, foot):
    frame, notices = read(f"{CSV}\n{foot}\n")
    assert_frame_equal(frame, FRAME)
    assert "Line 9" in notices


def test_a_last_row_that_happens_to_be_a_sum_stays(read):
    assert len(read("rms,cycles\n1,200\n2,200\n3,200\n6,200\n")[0]) == 4


def test_remarks_may_span_lines_or_be_left_off(read):
    frame, _ = read('wind,sea,remark\n5,1,"calm,\ndry"\n7,2\n9,3,"wet"\n4,1,fog\n')
    assert frame["wind"].tolist() == [5, 7, 9, 4]
    assert frame["remark"].tolist() == ["calm, dry", None, "wet", "fog"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("rms,cycles\n", "a header but no rows"),
        (CSV + "2024-02-02 00:00:00,1.5\n", "Line 8 has 2 values"),
        (gzip.compress(CSV.encode())[:-20], "cut short"),
        (b"PK\x03\x04" + bytes(50), "Cannot read this as a workbook"),
        (bytes(range(256)), "not a text table"),
    ],
    ids=range(6),
)
def test_what_is_no_table(read, content, message):
    with pytest.raises(ss.DataError, match=message):
        read(content)


def test_a_matrix_with_numbers_for_names(data):
    file = data / "formats/rao/rao_roll_symmetric.csv"
    frame, expected = read_frame(file, None, pytest.fail), pd.read_csv(file, index_col=0)
    assert list(frame.columns[1:]) == list(expected.columns)
    np.testing.assert_allclose(frame.iloc[:, 0], expected.index)
    assert frame.iloc[:, 1:].to_numpy().tolist() == expected.to_numpy().tolist()


def test_a_stability_curve_with_decimal_commas(data):
    frame = read_frame(data / "formats/gz/eksempelfil.txt", None, pytest.fail)
    assert list(frame.columns) == ["Heel to Starboard [deg]", "GZ [m]"]
    assert frame.iloc[:, 1].max() == 0.347


def test_a_channel_may_be_called_sum(read):
    assert len(read("channel,rms\nport,1.5\nsum,2.5\nport,1.25\nsum,2.25\n")[0]) == 4


def test_a_spreadsheets_serial_dates(read):
    frame, notices = read(
        FRAME.assign(start=45322.5 + np.arange(6) / 6).to_csv(
            index=False, header=["date", *NUMBERS]
        )
    )
    assert frame["date"].tolist() == TIMES.tolist()
    assert "spreadsheet's dates" in notices


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize(
    "forces", [["calm"], ["calm", "gale", "F7"], ["calm", "6", "7", "8"], ["F4", "4-5", "7", "8"]]
)
def test_a_log_of_file_names_and_words(tmp_path, separator, forces):
    files = [f"run{k}.csv" for k in range(len(forces))]
    rows = map(separator.join, [("file", "beaufort"), *zip(files, forces, strict=True)])
    (path := tmp_path / "log.csv").write_text("\n".join(["Voyage 12", *rows]))
    frame = read_frame(path, None, pytest.fail)
    assert frame.to_dict("list") == {"file": files, "beaufort": forces}
