import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from support import reduced, sine

import shipstat as ss

X = np.rint(1000 * np.column_stack([sine(600, 500), sine(600, 500, period=7)]))
OPTIONS = {"rate": 500, "record": 110}


@pytest.mark.parametrize("kind", ["f8", "f4", "i4", "i2", "i8", ">f4"])
@pytest.mark.parametrize("order", "CF")
def test_npy_files_equal_the_array(tmp_path, kind, order):
    np.save(tmp_path / "x.npy", X.astype(kind, order=order))
    table = ss.reduce(tmp_path / "x.npy", **OPTIONS)
    assert_frame_equal(table.assign(source=""), ss.reduce(X, **OPTIONS), check_exact=True)


def test_named_fields_and_mixed_frames_equal_the_array():
    frame = pd.DataFrame({"time_s": np.arange(len(X)) / 500, "1": X[:, 0], "2": X[:, 1]})
    for source in (
        frame.astype({"1": "int16", "2": "Int64"}),
        frame.set_index("time_s"),
        frame.to_records(index=False),
    ):
        assert_frame_equal(ss.reduce(source, record=110), ss.reduce(X, **OPTIONS))


def test_masked_values_are_gaps():
    mask = np.zeros(X.shape, bool)
    mask[1000:1500, 1] = True
    nullable = pd.DataFrame(X).astype("Int32").mask(mask)
    for source in (np.ma.array(X.astype("i2"), mask=mask), nullable):
        assert reduced(source, rate=500)[0]["missing_time"].tolist() == [0, 1]


def test_a_pickle_is_never_loaded(tmp_path):
    np.save(tmp_path / "x.npy", np.array([{}, 1]), allow_pickle=True)
    with pytest.raises(ss.DataError, match=r"x\.npy: Not a whole \.npy array of numbers"):
        ss.reduce(tmp_path / "x.npy", rate=1)


@pytest.mark.parametrize("size", [7, 60, 1000])
def test_a_cut_npy_file_is_refused(tmp_path, size):
    np.save(tmp_path / "x.npy", X)
    (tmp_path / "x.npy").write_bytes((tmp_path / "x.npy").read_bytes()[:size])
    with pytest.raises(ss.DataError, match="Not a whole"):
        ss.reduce(tmp_path / "x.npy", rate=1)


def test_a_pickle_in_an_archive_is_left_out(tmp_path):
    np.savez(file := tmp_path / "x.npz", a=X[:99, 0], info={"ship": "A"}, fs=5)
    table, notices = reduced(file)
    assert (table["channel"].tolist(), table["rate"][0]) == (["a"], 5)
    assert "'info' is left out: it holds pickled objects" in notices


def test_a_npy_file_with_channels_in_rows_or_a_second_array(tmp_path):
    with (file := tmp_path / "x.npy").open("wb") as out:
        np.save(out, X.T.copy())
        np.save(out, X[:1])
    table, notices = reduced(file, **OPTIONS)
    assert_frame_equal(table.assign(source=""), ss.reduce(X, **OPTIONS))
    assert "2 channels of 300000 samples" in notices
    assert "bytes follow the array" in notices
