"""HDF5, and NetCDF of both kinds."""

import h5py
import numpy as np
import pytest
from binary_files import X, figures, samples
from numpy.testing import assert_array_equal
from scipy.io import netcdf_file
from support import reduced

import shipstat as ss
from shipstat.io import limits
from shipstat.io.binary import hdf5

NAN = np.nan
PACKED = [
    ("i2", [2, -9, 6], {"scale_factor": 0.5, "add_offset": 10.0, "_FillValue": -9}, [11, NAN, 13]),
    ("f4", [1, -99.9, 7], {"missing_value": np.array([-99.9, 7])}, [1, NAN, NAN]),
    ("i1", [1, -2, -1], {"_Unsigned": "true", "_FillValue": np.int8(-1)}, [1, 254, NAN]),
    ("i2", [1, 5, 6], {"valid_range": np.int16([2, 5]), "scale_factor": 2.0}, [NAN, 10, NAN]),
    ("f4", [0.1, 0, 1], {"valid_max": np.float64(0.1)}, [np.float32(0.1), 0, NAN]),
]


def test_the_real_file_equals_the_library(data):
    file = data / "formats/netcdf/marnavM1.a1.20180201.000000.nc"
    table = reduced(file, channel="roll")[0]
    assert (table["rate"][0], str(table["start_time"][0].date())) == (
        pytest.approx(1 / 60),
        "2018-02-01",
    )
    with h5py.File(file) as source:
        roll = source["roll"][:]
    assert_array_equal(samples(file)[0]["roll degree"], np.where(roll == -9999, NAN, roll))


@pytest.mark.parametrize(("type", "stored", "attributes", "meant"), PACKED)
def test_packed_values(tmp_path, type, stored, attributes, meant):
    with h5py.File(tmp_path / "4", "w") as out:
        out.create_dataset("a", data=np.array(stored, type)).attrs.update(attributes, units="m")
    with netcdf_file(tmp_path / "3", "w") as out:
        out.createDimension("n", 3)
        (array := out.createVariable("a", np.dtype(type), ("n",)))[:] = stored
        for key, value in (attributes | {"units": "m"}).items():
            setattr(array, key, value)
    for file in tmp_path.iterdir():
        assert_array_equal(samples(file)[0]["a m"], meant)


def test_coordinates_give_the_time_the_axis_and_the_names(tmp_path):
    with h5py.File(file := tmp_path / "x", "w") as out:
        out.update(time=[0, 1, 2], gauge=["port", "mid", "stbd"], s=np.arange(9).reshape(3, 3))
        out["time"].attrs["units"] = "minutes since 2020-01-02 03:00:00 +01:00"
        for axis, name in enumerate(["gauge", "time"]):
            out[name].make_scale()
            out["s"].dims[axis].attach_scale(out[name])
    assert samples(file)[0]["s:stbd"].tolist() == [6, 7, 8]
    row = reduced(file, channel="mid")[0].iloc[0]
    assert (round(row["duration"]), str(row["start_time"])) == (180, "2020-01-02 02:00:00+00:00")


@pytest.mark.parametrize("array", [X, X.T, X[:, None, :]])
def test_matlab_7_3_either_way_round(tmp_path, array):
    with h5py.File(file := tmp_path / "x", "w", userblock_size=512) as out:
        out.update(data=array, note=np.uint16([[104], [105]]), fs=[[4.0]])
        out["note"].attrs["MATLAB_class"] = np.bytes_("char")
    assert figures(file) == figures(X, rate=4)


def test_each_group_has_its_own_rate(tmp_path):
    with h5py.File(file := tmp_path / "x", "w") as out:
        for group, rate in (("fast", 8), ("slow", np.float32(1.28))):
            out[f"{group}/a"] = X[:, 0]
            out[group].attrs["sample_rate"] = rate
    with pytest.raises(ss.SettingError, match="differ in length, rate or group"):
        reduced(file)
    assert [figures(file, channel=f"{g}/a")[0][0] for g in ("fast", "slow")] == [8, 1.28]


def test_other_files_are_not_followed(tmp_path):
    with h5py.File(other := tmp_path / "other", "w") as out:
        out["b"] = X[:, 1]
    with h5py.File(file := tmp_path / "x", "w") as out:
        out.update(a=X[:, 0], link=h5py.ExternalLink(other, "b"))
        layout = h5py.VirtualLayout((400,), "i2")
        layout[:] = h5py.VirtualSource(other, "b", (400,))
        out.create_virtual_dataset("virtual", layout)
    columns, notices = samples(file)
    assert [*columns] == ["a"]
    assert "'link' is left out" in notices
    assert "'virtual' is left out" in notices


@pytest.mark.parametrize("flipped", [False, True])
def test_long_compressed_chunks(tmp_path, monkeypatch, flipped):
    monkeypatch.setattr(limits, "block_rows", lambda width: 1500)
    x, order = (-np.arange(30_000)).astype(">i4").reshape(-1, 3), -1 if flipped else 1
    with h5py.File(file := tmp_path / "x", "w") as out:
        out.create_dataset("x", data=x.T if flipped else x, chunks=(7000, 2)[::order], shuffle=True)
    assert_array_equal([*samples(file)[0].values()], x.T)
    monkeypatch.setattr(hdf5, "MOST_CHUNK_BYTES", 1000)
    with pytest.raises(ss.DataError, match="smaller chunks"):
        samples(file)


def test_what_was_never_written(tmp_path):
    with h5py.File(file := tmp_path / "x", "w") as out:
        out.create_dataset("a", (20,), "f4", chunks=(10,))[:10] = 1
    assert "never written" in samples(file)[1]
    with h5py.File(file, "w") as out:
        out.create_dataset("a", (10**12,), "f4", chunks=(10**6,))
    with pytest.raises(ss.DataError, match="the limit is 2 GB"):
        samples(file)
