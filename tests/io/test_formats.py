"""What holds for every binary format."""

import gzip
import random
import sys
from contextlib import ExitStack, suppress

import numpy as np
import pytest
from binary_files import WRITERS, X, figures
from support import reduced

import shipstat as ss
from shipstat.io import limits
from shipstat.io.formats import open_tables
from shipstat.io.table import Reading


def written(folder, kind):
    WRITERS[kind](file := folder / f"x.{kind}")
    return file


@pytest.mark.parametrize("kind", WRITERS)
def test_formats_plain_gzipped_and_in_a_folder(tmp_path, kind):
    (tmp_path / "y").write_bytes(gzip.compress(written(tmp_path, kind).read_bytes()))
    assert figures(tmp_path) == 2 * figures(X, rate=4)


@pytest.mark.parametrize("kind", sorted(WRITERS.keys() - {"xlsx"}))
def test_pieces_hold_whole_records_and_can_be_skipped(tmp_path, kind):
    with ExitStack() as stack:
        file = written(tmp_path, kind)
        (table,) = open_tables(file, Reading(record_rows=30), 90, stack, [].append)[1]
        b = [h.name in ("b", "2", "data:2") for h in table.headings].index(True)
        pieces = [
            (
                piece.position,
                piece.rows,
                n % 2 and piece.read([b])[0].tolist(),
            )
            for n, piece in enumerate(table.pieces())
        ]
    assert pieces == [
        (first / 400, min(90, 400 - first), n % 2 and X[first : first + 90, 1].tolist())
        for n, first in enumerate(range(0, 400, 90))
    ]


def test_pieces_are_whole_records_unless_those_are_huge():
    assert limits.piece_rows(500, 18_000, 10**6) == 18_000
    assert limits.piece_rows(4, 18_000, 10**6) == 270_000
    assert limits.piece_rows(500, 10**6, 10**6) < 5000


@pytest.mark.parametrize("kind", WRITERS)
def test_a_cut_file_gets_a_notice_or_an_error(tmp_path, kind):
    file = written(tmp_path, kind)
    file.write_bytes(file.read_bytes()[:-200])
    if kind in ("wav", "tdms"):
        table, notices = reduced(file)
        assert table["duration"].tolist() == [87.5 if kind == "wav" else 75] * 2
        assert "cut short" in notices or "promises" in notices
    else:
        with pytest.raises(ss.DataError, match=r"cut short|Not a whole"):
            reduced(file)


@pytest.mark.parametrize("kind", ["mat", "z.mat", "nc", "npy", "tdms", "wav"])
def test_a_damaged_header_raises_only_our_errors(tmp_path, kind):
    file, rng, refused = written(tmp_path, kind), random.Random(1), 25
    whole = file.read_bytes()
    for _ in range(25):
        damaged = bytearray(whole)
        at = rng.randrange(44 if kind == "wav" else 200) + 120 * ("mat" in kind)
        damaged[at : at + rng.choice([0, 1, 1, 9])] = rng.choices(b"\0\1\x0e\x7f\xff", k=1)
        file.write_bytes(damaged)
        with suppress(ss.DataError, ss.SettingError):
            reduced(file, rate=4)
            refused -= 1
    assert refused


@pytest.mark.parametrize(
    ("kind", "module", "extra"),
    [
        ("h5", "h5py", "hdf5"),
        ("tdms", "nptdms", "tdms"),
        ("parquet", "pyarrow", "parquet"),
        ("uff", "pyuff", "uff"),
        ("xlsx", "python_calamine", "excel"),
    ],
)
def test_a_missing_library_is_named_by_its_extra(tmp_path, monkeypatch, kind, module, extra):
    file = written(tmp_path, kind)
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ss.DataError, match=rf"pip install 'shipstat\[{extra}\]'"):
        ss.reduce(file)


def test_a_missing_mark_in_a_narrow_float():
    assert reduced(np.float32([1, -99.9, 2]), rate=1, missing=-99.9)[0]["missing_time"][0] == 1
