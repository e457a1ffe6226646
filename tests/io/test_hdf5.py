"""HDF5, and NetCDF of both kinds."""

import errno
import struct
from contextlib import ExitStack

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


def classic(version, records, data):
    """One variable of 16 bits that grows, by the format's specification."""

    def count(n):
        return n.to_bytes(8 if version == 5 else 4, signed=True)

    def name(text):
        return count(len(text)) + text + bytes(-len(text) % 4)

    def tag(n):
        return struct.pack(">I", n)

    clashes = (b"mode", b"variables", b"data", b"dimensions", b"fp")
    notes = tag(12) + count(5) + b"".join(name(key) + tag(2) + name(b"x") for key in clashes)
    head = b"CDF" + bytes([version]) + count(records) + tag(10) + count(1) + name(b"n") + count(0)
    head += (
        notes + tag(11) + count(1) + name(b"a") + count(1) + count(0) + notes + tag(3) + count(4)
    )
    width = 4 if version == 1 else 8
    return head + (len(head) + width).to_bytes(width) + np.array(data, ">i2").tobytes()


@pytest.mark.parametrize(("version", "records"), [(1, 3), (2, 3), (5, 3), (1, -1)])
def test_a_lone_short_variable_with_attributes_of_any_name(tmp_path, version, records):
    (file := tmp_path / "x").write_bytes(classic(version, records, [5, -32767, -7]))
    assert_array_equal(samples(file)[0]["a"], [5, NAN, -7])


@pytest.mark.parametrize(
    ("type", "fill"), [("f4", 9.96921e36), ("f8", 15 * 2.0**119), ("i2", -32767), ("u2", 65535)]
)
def test_the_default_fill_with_fill_mode_off(tmp_path, type, fill):
    with h5py.File(file := tmp_path / "x", "w") as out:
        out["a"] = np.array([1, fill, 2], type)
    assert np.isnan(samples(file)[0]["a"][1]) == (type[0] == "f")  # as it is no NetCDF file
    with h5py.File(file, "a") as out:
        out.attrs["_NCProperties"] = "version=2"
    assert_array_equal(samples(file)[0]["a"], [1, NAN, 2])


ROW = np.dtype([("a", "f4"), ("b", "i2")])


@pytest.mark.parametrize(
    ("attributes", "unwritten", "b"),
    [
        ({"_FillValue": np.array((-9, 7), ROW)}, None, [0, 0, NAN, -9]),
        ({"_FillValue": np.array((-9, 0), ROW)}, None, [0, NAN, 7, -9]),
        ({"_FillValue": -9}, None, [0, 0, 7, NAN]),
        ({}, np.array((-9, 7), ROW), [0, 0, NAN, -9]),
    ],
)
def test_the_fill_of_a_compound(tmp_path, attributes, unwritten, b):
    rows = np.array([(1, 0), (-9, 0), (2, 7), (3, -9)], ROW)
    with h5py.File(file := tmp_path / "x", "w") as out:
        table = out.create_dataset("x", data=rows, fillvalue=unwritten)
        table.attrs.update(attributes, units=["m", "N"])
    found = samples(file)[0]
    assert_array_equal([found["a m"], found["b N"]], [[1, NAN, 2, 3], b])


@pytest.mark.parametrize(
    ("numbers", "attributes"),
    [
        ({"dt": (250.0, "ms")}, {}),
        ({"fs": (0.004, "kHz")}, {}),
        ({"sample_rate": (240, "1/min")}, {}),
        ({}, {"dt": 250, "dt_units": "milliseconds"}),
        ({}, {"sampling_interval": "250 ms"}),
        ({}, {"time_step_us": 250_000}),
    ],
)
def test_a_step_or_a_rate_with_a_unit(tmp_path, numbers, attributes):
    with h5py.File(file := tmp_path / "x", "w") as out:
        out.update({"run/gauges/x": X, "run/gauges/calibration": [1.0, 2.0, 3.0]})
        out["run"].attrs.update(attributes)
        for name, (value, unit) in numbers.items():
            out["run"].create_dataset(name, data=value).attrs["units"] = unit
    assert figures(file) == figures(X, rate=4)
    assert "'calibration' is left out" in samples(file)[1]
    assert samples(file, channel="calibration")[0]["calibration"].tolist() == [1, 2, 3]


def test_a_step_in_an_unknown_unit_gives_no_rate(tmp_path):
    with h5py.File(file := tmp_path / "x", "w") as out:
        out.create_dataset("a", data=X[:, 0]).attrs["dt"] = "4 ticks"
    assert "'ticks', is not understood" in samples(file)[1]
    with pytest.raises(ss.SettingError, match="rate is not known"):
        reduced(file)


def test_sima(tmp_path):
    with h5py.File(file := tmp_path / "x", "w") as out:
        for name, x, unit in (
            ("1/force", X[:, 0], b"s"),
            ("2/force", X[:, 1], b"s"),
            ("S", X[:, 0], b"Hz"),
        ):
            signal = out.create_dataset(f"line/{name}", data=x)
            signal.attrs.update(delta=[0.25], start=[0.25], xunit=[unit], yunit=[b"kN"])
    assert figures(file) == figures(X, rate=4)
    found, notices = samples(file)
    assert [*found] == ["line/1/force kN", "line/2/force kN"]
    assert "not along time" in notices


def test_marin(tmp_path):
    with h5py.File(file := tmp_path / "x", "w") as out:
        out.update({"4.00 Hz/AX.1": X[:, 0], "0.33 Hz/WAVE": X[:, 1]})
        out["0.33 Hz/Time"] = 3.0 * np.arange(400)
    assert figures(file, channel="AX.1") == figures(X[:, 0], rate=4)
    assert figures(file, channel="WAVE")[0][0] == pytest.approx(1 / 3)


@pytest.mark.parametrize("is_netcdf", [False, True])
def test_time_in_a_parent_group(tmp_path, is_netcdf):
    with h5py.File(file := tmp_path / "x", "w") as out:
        out.update({"time": np.arange(400) / 4, "a": X[:, 0], "hull/port/b": X[:, 1]})
        if is_netcdf:
            out["time"].make_scale()
            for name in ("a", "hull/port/b"):
                out[name].dims[0].attach_scale(out["time"])
    assert figures(file, channel=None if is_netcdf else "b") == figures(X, rate=4)[not is_netcdf :]
    assert ("is taken for the time" in samples(file, channel="b")[1]) != is_netcdf


def test_a_variable_that_ends_before_its_dimension(tmp_path):
    with h5py.File(file := tmp_path / "x", "w") as out:
        for name, values in {"time": [0, 1, 2, 3], "a": [5, 6], "b": [1, 2, 3, 4]}.items():
            out.create_dataset(name, data=values, maxshape=(None,))
        out["time"].make_scale()
        for name in "ab":
            out[name].dims[0].attach_scale(out["time"])
    assert_array_equal([*samples(file)[0].values()], [[5, 6, NAN, NAN], [1, 2, 3, 4]])


@pytest.mark.parametrize(
    "unit", ["Seconds Since 2000-01-01", "second after 2000-1-1", "s @ 2000-01-01"]
)
def test_a_variable_with_an_epoch_is_time_whatever_its_name(tmp_path, unit):
    with h5py.File(file := tmp_path / "x", "w") as out:
        out.create_dataset("obs", data=np.arange(400)).attrs["units"] = unit
        out.create_dataset("a", data=X[:, 0]).attrs["units"] = "degrees from north"
    with ExitStack() as stack:
        (table,) = hdf5.hdf5_tables(file, (), limits.block_rows, stack, [].append)
    assert [table.headings[c].unit for c in table.times] == [unit]


def test_a_filter_that_is_not_installed_is_named(tmp_path):
    with h5py.File(file := tmp_path / "x", "w") as out:
        array = out.create_dataset("a", (9,), "f4", compression=300, allow_unknown_filter=True)
        array.id.write_direct_chunk((0,), b"packed")
    with pytest.raises(ss.DataError, match=r"filter that is not installed \(number 300"):
        samples(file)


def test_a_locked_file_is_named(tmp_path, monkeypatch):
    def locked(*_):
        raise BlockingIOError(errno.EAGAIN, "unable to lock file")

    h5py.File(file := tmp_path / "x", "w").close()
    monkeypatch.setattr(h5py, "File", locked)
    with pytest.raises(ss.DataError, match="another program is writing"):
        samples(file)


def test_names_and_units_as_windows_writes_them(tmp_path):
    with h5py.File(file := tmp_path / "x", "w") as out:
        out.create_group(b"b\xf8lge")[b"t\xf8yning"] = X[:, 0]
        out[b"b\xf8lge/t\xf8yning"].attrs["units"] = np.bytes_(b"\xb5m/m")
    assert [*samples(file)[0]] == ["tøyning µm/m"]
