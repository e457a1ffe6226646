import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from support import reduced, sine

import shipstat as ss
from shipstat.io.text import lines

TIME = np.arange(400) / 4
PORT = np.round(10 + 3 * sine(100, 4), 2)
BOW = np.round(sine(100, 4, period=7), 2)
FRAME = pd.DataFrame({"time [s]": TIME, "port [MPa]": PORT, "bow [g]": BOW})
CSV = FRAME.to_csv(index=False, lineterminator="\n")
HEADER, BODY = CSV.split("\n", 1)
ROWS = BODY.splitlines()


@pytest.fixture(params=[1 << 22, 1500], ids=["one block", "many blocks"])
def read(request, tmp_path, monkeypatch):
    monkeypatch.setattr(lines, "BLOCK_BYTES", request.param)

    def run(content, **options):
        file = tmp_path / "log.txt"
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
        table, notices = reduced(file, **options)
        return table.assign(source=""), notices

    return run


def with_row(number, row):
    return "\n".join([HEADER, *ROWS[:number], row, *ROWS[number + 1 :], ""])


FORMS = {
    "plain": CSV,
    "no last line end": CSV.rstrip(),
    "crlf": CSV.replace("\n", "\r\n"),
    "cr": CSV.replace("\n", "\r"),
    "cr cr lf": CSV.replace("\n", "\r\r\n"),
    "tabs": CSV.replace(",", "\t"),
    "semicolons": CSV.replace(",", ";"),
    "bars": CSV.replace(",", " | "),
    "spaces": CSV.replace(",", " "),
    "aligned": FRAME.to_string(index=False) + "\n",
    "padded": CSV.replace(",", " , "),
    "decimal commas": CSV.replace(",", ";").replace(".", ","),
    "decimal commas and spaces": CSV.replace(",", "  ").replace(".", ","),
    "quoted": FRAME.to_csv(index=False, quoting=1),
    "quoted decimal commas": FRAME.to_csv(index=False, decimal=","),
    "row labels": FRAME.to_csv(),
    "separator at the end": CSV.replace("\n", ",\n"),
    "separator at the end of the data": HEADER + "\n" + BODY.replace("\n", ",\n"),
    "bom": CSV.encode("utf-8-sig"),
    "utf-16": CSV.encode("utf-16"),
    "utf-16 with no mark": CSV.encode("utf-16-be"),
    "title": "Sea trial, 3 May\nrate,4\n\n" + CSV,
    "padded title": "Sea trial,,\n,,\n" + CSV + ",,\n,,\n",
    "comments": "# a, b\n" + with_row(200, "# squall, reefed, wet\n" + ROWS[200]) + "# end\n",
    "commented header": "# " + CSV,
    "units row": "time,port,bow\ns,MPa,g\n" + BODY,
    "more header rows": "time,port,bow\ns,MPa,g\nSmp,Avg,Max\n" + BODY,
    "commented units row": "# time,port,bow\n# s,MPa,g\n" + BODY,
    "setting above the header": "ship,Wolverine State,C4\n" + CSV,
    "bracketed units row": "time port bow\n[s] [MPa] [g]\n" + BODY.replace(",", " "),
    "blank lines": "\n" + CSV.replace("\n", "\n\n"),
    "separator hint": "sep=,\n" + CSV,
    "typeset minus": CSV.replace("-", "\N{MINUS SIGN}"),
    "header again": with_row(200, f"{HEADER}\n{ROWS[200]}"),
    "units twice": f"{HEADER}\ns,MPa,g\n{BODY}",
    "nul padding": CSV + "\0" * 600,
}


@pytest.mark.parametrize("form", FORMS)
def test_ways_of_saving_one_table(read, form):
    table, notices = read(FORMS[form])
    assert_frame_equal(table, ss.reduce(FRAME), check_exact=True)
    assert table[["channel", "unit"]].to_numpy().tolist() == [["port", "MPa"], ["bow", "g"]]
    assert notices == ""


def test_a_legacy_code_page_is_read_with_a_notice(read):
    table, notices = read(CSV.replace("MPa", "µm/m").encode("cp1252"))
    assert table["unit"][0] == "µm/m"
    assert "Windows-1252" in notices


@pytest.mark.parametrize("separator", [",", " ", "\t", ";"])
def test_columns_with_no_header_are_numbered(read, separator):
    table, notices = read(BODY.replace(",", separator))
    assert table["channel"].tolist() == ["2", "3"]
    assert table["rms_range"].tolist() == ss.reduce(FRAME)["rms_range"].tolist()
    assert "read as time" in notices


def test_the_numbered_header_that_pandas_writes_is_no_sample(read):
    table, notices = read(pd.DataFrame(np.column_stack([PORT, BOW])).to_csv(index=False), rate=4)
    assert table[["channel", "duration"]].to_numpy().tolist() == [["0", 100], ["1", 100]]
    assert "names" in notices


@pytest.mark.parametrize("header", ["time,port,bow\nsek,bar,kN-m", "t,port,bow\ns,bar,kN-m"])
def test_an_unknown_unit_does_not_make_its_row_the_names(read, header):
    table, _ = read(f"{header}\n{BODY}", rate=4)
    assert table[["channel", "unit"]].to_numpy().tolist() == [["port", "bar"], ["bow", "kN-m"]]


@pytest.mark.parametrize("silent", [slice(0, 1100), slice(500, 1100)])
def test_a_gauge_that_starts_late_is_still_a_channel(read, silent):
    x = pd.DataFrame(np.column_stack([sine(400, 4)] * 3)).round(3)
    x.iloc[silent, 1] = np.nan
    table, _ = read(x.to_csv(index=False, header=False), rate=4)
    assert table["missing_time"].tolist() == [0, (silent.stop - silent.start) / 4, 0]


def test_samples_in_a_last_column_that_was_empty_are_never_dropped(read):
    with pytest.raises(ss.DataError, match="Line 1201 has 3 values"):
        read("1.5,2.5,\n" * 1200 + "1.5,2.5,3.5\n", rate=4)


@pytest.mark.parametrize("line", ["", "# logger restarted", ","])
@pytest.mark.parametrize("rows", [slice(0, 40), slice(100, 140)])
def test_with_no_time_column_no_cycle_spans_a_line_without_samples(read, line, rows):
    cells = [f"{a},{b}" for a, b in zip(PORT, BOW, strict=True)]
    cells[rows] = [line] * 40
    table, _ = read("\n".join(["a,b", *cells, ""]), rate=4)
    above_the_data = rows.start == 0 and "#" in line
    assert table["missing_time"].tolist() == [0 if above_the_data else 10] * 2


@pytest.mark.parametrize("cell", ["ERR", "#####"])
def test_a_run_of_bad_cells_at_the_start_is_no_header(read, cell):
    with pytest.raises(ss.DataError, match=f"Line 2, column 'x': '{cell}'"):
        read("\n".join(["x", *[cell] * 9, *map(str, PORT)]), rate=4)


def test_a_count_above_the_samples_gets_a_notice(read):
    assert "unlike the rest" in read("\n".join(["400", *map(str, PORT)]), rate=4)[1]


def test_repeated_names_are_kept_apart(read):
    assert read("time,x,x\n" + BODY)[0]["channel"].tolist() == ["x#2", "x#3"]


@pytest.mark.parametrize("mark", ["", "NaN", "NAN", " nan ", "#N/A", "inf", '"NAN"'])
def test_missing_marks_are_gaps(read, mark):
    table, _ = read(with_row(300, f"75.0,{mark},0.5"))
    assert table["missing_time"].tolist() == [0.25, 0]


def test_an_empty_line_in_a_single_column_is_a_gap(read):
    cells = list(map(str, PORT))
    cells[300] = ""
    table, _ = read("Deck stress (MPa)\n" + "\n".join(cells) + "\n\n\n", rate=4)
    assert table.loc[0, ["channel", "unit", "duration", "missing_time"]].tolist() == [
        "Deck stress",
        "MPa",
        100,
        0.25,
    ]


@pytest.mark.parametrize("row", [0, 1, 300, 399])
@pytest.mark.parametrize("cell", ["ERR", "1.2.3", "True", "1\x002"])
def test_a_text_cell_is_named_by_line_and_column(read, row, cell):
    if "\0" in cell and row < 9:
        cell = "?"
    content = with_row(row, f"{TIME[row]},{cell},0.5")
    with pytest.raises(
        ss.DataError, match=rf"log\.txt: Line {row + 2}, column 'port'.*not a number"
    ):
        read(content)
    assert read(content, channel="bow")[0]["duration"][0] == 100


@pytest.mark.parametrize("separator", [",", " "])
@pytest.mark.parametrize("number", [0, 300])
@pytest.mark.parametrize("row", ["75.0,1.5", "75.0,1.5,2.5,3.5"])
def test_a_row_of_the_wrong_length_is_refused(read, row, number, separator):
    with pytest.raises(ss.DataError, match=f"Line {number + 2} has [24] values"):
        read(with_row(number, row).replace(",", separator), channel="port")


@pytest.mark.parametrize("end", ["100.0,1", "100.0,11.5,", "100.0,11.5,-", "100.0,11.5,7", "10"])
def test_a_last_line_cut_short_is_left_out_with_a_notice(read, end):
    table, notices = read(CSV + end)
    assert_frame_equal(table, ss.reduce(FRAME))
    assert "last line, 402, is cut short" in notices


def test_a_number_cut_short_in_fixed_columns_is_left_out(read):
    table, notices = read("".join(f"{value:.7e}\n" for value in PORT)[:-2], rate=4)
    assert table["duration"][0] == 99.75
    assert "cut short" in notices


def test_a_column_of_text_is_left_out_with_a_notice(read):
    table, notices = read(FRAME.assign(remark="calm, dry").to_csv(index=False))
    assert_frame_equal(table, ss.reduce(FRAME))
    assert "'remark' is left out" in notices


@pytest.mark.parametrize("row", [0, 300])
def test_a_spreadsheet_error_is_no_comment(read, row):
    cells = list(map(str, PORT))
    cells[row] = "#DIV/0!"
    with pytest.raises(ss.DataError, match=f"Line {row + 1}, column '1': '#DIV/0!'"):
        read("\n".join(cells), rate=4)


@pytest.mark.parametrize("cell", ["1,234.5", "1.234,5", "1 234,5"])
def test_thousands_separators_do_not_make_a_channel_vanish(read, cell):
    with pytest.raises(ss.DataError, match="without thousands separators"):
        read("a;b\n" + f"1;{cell}\n" * 9, rate=4)


@pytest.mark.parametrize("cell", ["(1.5)", "1.5-"])
def test_an_accountants_minus_does_not_make_a_channel_vanish(read, cell):
    with pytest.raises(ss.DataError, match=r"Line 2, column 'b'.*minus sign first"):
        read("a;b\n" + f"1;{cell}\n" * 9, rate=4)


def test_a_comma_that_could_be_read_two_ways_is_never_guessed(read):
    content = "".join(f"{value:.2f}\n".replace(".", ",") for value in PORT)
    with pytest.raises(ss.SettingError, match="two columns, or one number"):
        read(content, rate=4)
    expected = ss.reduce(PORT, rate=4)["rms_range"].tolist()
    assert read(content, rate=4, decimal=",")[0]["rms_range"].tolist() == expected
    assert read("stress\n" + content, rate=4)[0]["rms_range"].tolist() == expected
    assert len(read(content, rate=4, decimal=".")[0]) == 2
    assert len(read("a,b\n" + content, rate=4)[0]) == 2
    with pytest.raises(ss.SettingError, match="decimals or thousands"):
        read("a;b\n" + "1,234;12,500\n" * 9, rate=4)


@pytest.mark.parametrize(
    ("header", "pattern", "start"),
    [
        ("time,port", "%Y-%m-%d %H:%M:%S.%f,", "2024-03-01 23:59:30"),
        ("when,port", '"%Y-%m-%dT%H:%M:%S.%f+02:00",', "2024-03-01 21:59:30+00:00"),
        ("date time port", "%Y-%m-%d %H:%M:%S.%f ", "2024-03-01 23:59:30"),
        ("", "%Y-%m-%dT%H:%M:%S.%fZ\t", "2024-03-01 23:59:30+00:00"),
    ],
)
def test_clock_times(read, header, pattern, start):
    stamps = pd.date_range("2024-03-01 23:59:30", periods=400, freq="250ms").strftime(pattern)
    table, _ = read(
        "\n".join([header, *(f"{t}{x}" for t, x in zip(stamps, PORT, strict=True)), ""])
    )
    assert (len(table), table["rate"][0], table["duration"][0]) == (1, 4, 100)
    assert str(table["start_time"][0]) == start


def test_dates_that_could_be_read_two_ways_are_not_read(read):
    content = "time,x\n" + "".join(f"01/02/2024 00:00:{t:02d},{PORT[t]}\n" for t in range(60))
    with pytest.raises(ss.DataError, match="Cannot read the time '01/02/2024"):
        read(content)
    table, notices = read(content, rate=1)
    assert table["start_time"].isna().all()
    assert "It is ignored" in notices


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no samples"),
        ("# only a remark\n", "no samples"),
        ("time,x\n", "a header but no rows"),
        ("time,x\ns,MPa\n", "a header but no rows"),
        ("Dear Sir,\nthe ship is fine.\n", "no column of numbers"),
        (bytes(range(256)) * 4, "not a text table"),
    ],
)
def test_files_that_hold_no_table(read, content, message):
    with pytest.raises(ss.DataError, match=message):
        read(content, rate=1)


def test_an_unknown_channel_gets_a_suggestion(read):
    with pytest.raises(ss.SettingError, match="Did you mean 'port'"):
        read(CSV, channel="Port")
    assert read(CSV, channel="port [MPa]")[0]["channel"].tolist() == ["port"]


def test_a_total_under_the_samples_is_left_out(read):
    table, notices = read(CSV + "Total,4000.5,1.5\nMean,10,0")
    assert_frame_equal(table, ss.reduce(FRAME))
    assert "'Total,4000.5,1.5' sums up" in notices


def test_a_long_row_does_not_make_up_for_a_short_one(read):
    with pytest.raises(ss.DataError, match="Line 302 has 2 values"):
        read(with_row(300, "75.0,1.5\n75.1,1.5,2.5,3.5"))
