import csv
import json
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from support import reduced, sine

import shipstat as ss

NAMES = ["=1+1", "+x", "-x", "@x", "'=x", "007", "NA", 'a,"b"\nc', "bøy [µm]"]
formats = pytest.mark.parametrize("suffix", ["csv", "json"])


def records(start="2024-03-01 12:00+02:00"):
    index = pd.date_range(start, periods=900, freq="250ms") if start else None
    frame = pd.DataFrame({name: k * np.pi * sine(225, 4) for k, name in enumerate(NAMES)}, index)
    return reduced(frame, rate=4, record=100)[0]


@formats
@pytest.mark.parametrize("start", ["2024-03-01 12:00+02:00", "2024-03-01 12:00:00.05", None])
def test_a_stored_table_opens_to_the_last_bit(tmp_path, suffix, start):
    table = records(start)
    ss.write_records(table, tmp_path / f"out.{suffix}")
    assert_frame_equal(ss.read_records(tmp_path / f"out.{suffix}"), table, check_exact=True)


@formats
def test_an_empty_table_keeps_its_columns(tmp_path, suffix):
    table = records(None)[:0]
    ss.write_records(table, tmp_path / f"out.{suffix}")
    assert_frame_equal(ss.read_records(tmp_path / f"out.{suffix}"), table, check_index_type=False)


@formats
def test_format_version_1_opens(suffix):
    table = ss.read_records(Path(__file__).parent / "stored" / f"records-1.{suffix}")
    assert table["channel"].tolist() == ["=port", "2"]
    assert table["unit"].tolist() == ["µm/m", ""]
    assert table["quality"].tolist() == ["short", "short no_cycles"]
    assert table["start_time"][0] == pd.Timestamp("2024-03-01 10:00Z")
    assert table.loc[0, ["cycles", "rms_range", "bin_width", "bin_12"]].tolist() == [
        2,
        26**0.5,
        0.5,
        1,
    ]
    assert np.isnan(table["max_range"][1])


def test_plain_readers_see_the_version_and_no_formula(tmp_path):
    ss.write_records(records(), tmp_path / "out.csv")
    assert set(pd.read_csv(tmp_path / "out.csv")["format_version"]) == {1}
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        assert not any(row["channel"][0] in "=+-@" for row in csv.DictReader(file))

    ss.write_records(records(), tmp_path / "out.json")
    stored = json.loads((tmp_path / "out.json").read_text(), parse_constant=pytest.fail)
    assert (stored["format_version"], stored["shipstat_version"]) == (1, ss.__version__)
    assert (stored["records"][0]["channel"], stored["records"][0]["rms_range"]) == ("=1+1", None)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"format": "shipstat-records", "format_version": 99, "records": []}', "Upgrade"),
        ('{"format": "shipstat-records", "format_version": 1, "records": [', "not a whole table"),
        ("a,b\n1,2\n", "not a whole table"),
        ("", "not a whole table"),
    ],
)
def test_other_files_are_refused(tmp_path, content, message):
    (tmp_path / "x").write_text(content)
    with pytest.raises(ss.DataError, match=message):
        ss.read_records(tmp_path / "x")


def test_a_source_is_never_overwritten(tmp_path):
    np.savetxt(tmp_path / "in.csv", sine(100, 4))
    (tmp_path / "link.csv").hardlink_to(tmp_path / "in.csv")
    with pytest.raises(ss.SettingError, match="also an input"):
        ss.write_records(ss.reduce(tmp_path / "in.csv", rate=4), tmp_path / "link.csv")


def test_a_failed_write_leaves_the_earlier_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "out.csv").write_text("earlier")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"Cannot write .*out\.csv: No space"):
        ss.write_records(records(), tmp_path / "out.csv")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.parametrize("ending", ["csv", "json"])
def test_a_table_is_the_same_however_many_pieces_it_is_written_in(tmp_path, monkeypatch, ending):
    table = reduced(sine(700, 4), rate=4, record=100)[0].assign(remark=[*"abcdef", "ø"])
    table.attrs["failures"] = [{"source": "=a.csv", "error": "It is empty."}]
    ss.write_records(table, whole := tmp_path / f"whole.{ending}")
    monkeypatch.setattr("shipstat.io.stored._PART_ROWS", 3)
    ss.write_records(table, pieces := tmp_path / f"pieces.{ending}")
    assert pieces.read_bytes() == whole.read_bytes()
    assert ss.read_records(pieces).attrs == table.attrs
