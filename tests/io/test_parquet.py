from contextlib import ExitStack

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from binary_files import FRAME, X, figures, samples
from numpy.testing import assert_array_equal
from support import reduced

from shipstat.io.binary import parquet


@pytest.mark.parametrize("group", [700, 10**6])
@pytest.mark.parametrize("wide", [False, True])
def test_any_pieces_of_any_row_groups(tmp_path, monkeypatch, group, wide):
    if wide:
        monkeypatch.setattr(parquet, "_MOST_OPEN_COLUMNS", 0)
        monkeypatch.setattr(parquet, "_SMALL_BYTES", 0)
    x = np.arange(9000)
    table = pa.table({"a.b": x, "a": pa.array(-x, mask=x == 8500)})
    pq.write_table(table, file := tmp_path / "x", row_group_size=group)
    with ExitStack() as stack:
        pieces = [*parquet.parquet_table(file, stack, lambda width: 1000).pieces()]
        for n in (0, 2, 3, 8, 4):
            rows = x[1000 * n : 1000 * n + 1000]
            assert_array_equal(
                pieces[n].read([1, 0]), [np.where(rows == 8500, np.nan, -rows), rows]
            )


def test_units_and_the_index(tmp_path):
    schema = pa.schema([pa.field("a", pa.int16(), metadata={"unit": "MPa"})])
    pq.write_table(pa.table({"a": X[:, 0]}, schema), file := tmp_path / "x")
    assert [*samples(file)[0]] == ["a MPa"]
    stamps = pd.date_range("2024-03-01", periods=400, freq="250ms", tz="Europe/Oslo")
    FRAME[["a", "b"]].set_index(stamps).to_parquet(file)
    assert figures(file) == figures(X, rate=4)
    assert str(reduced(file)[0]["start_time"][0]) == "2024-02-29 23:00:00+00:00"
    FRAME.set_index(pd.Index(np.arange(400) ** 2, name="id")).to_parquet(file)
    assert figures(file) == figures(X, rate=4)


@pytest.mark.parametrize("inside", ["", "x.parquet", "x.parquet/day=1", "year=2024/day=1"])
def test_a_folder_as_spark_writes_it(tmp_path, inside):
    (folder := tmp_path / inside).mkdir(parents=True, exist_ok=True)
    FRAME[:0].to_parquet(folder / "part-00000.snappy.parquet")
    FRAME.to_parquet(part := folder / "part-00001.snappy.parquet")
    for name in ("_metadata", "_common_metadata"):
        pq.write_metadata(pq.read_schema(part), folder / name)
    for name in ("_SUCCESS", "._SUCCESS.crc", "a.crc", "_committed_73", "_started_73"):
        (folder / name).touch()
    table, notices = reduced(tmp_path)
    assert table["source"].tolist() == [str(part)] * 2
    assert "not read" not in notices
