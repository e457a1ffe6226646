import struct

import nptdms
import numpy as np
import pytest
from binary_files import X, figures, samples, write_tdms
from numpy.testing import assert_array_equal
from support import reduced

import shipstat as ss
from shipstat.io.binary.segments import channel_reader

START = np.datetime64("2024-03-01T12:00:00")
SCALE = {
    "NI_Number_Of_Scales": 1,
    "NI_Scale[0]_Scale_Type": "Linear",
    "NI_Scale[0]_Linear_Slope": 0.5,
    "NI_Scale[0]_Linear_Y_Intercept": 3.0,
    "unit_string": "MPa",
}


def stamped(file, seconds):
    times = [START + np.timedelta64(round(s * 1e6), "us") for s in seconds]
    properties = [{"wf_increment": 0.25, "wf_start_time": time} for time in times]
    write_tdms(file, zip(np.split(X, 4), properties, strict=True))
    return file


def test_the_real_file_equals_the_library(data):
    file = data / "formats/qats/data.tdms"
    for group in nptdms.TdmsFile.read(file).groups():
        for channel in group.channels():
            if channel.name.lower() != "time":
                (values,) = samples(file, channel=channel.name)[0].values()
                assert_array_equal(values, channel[:])


@pytest.mark.parametrize("seconds", [[0, 25, 50, 75], [0, 0, 0, 0], [0, 25.02, 49.99, 75.03]])
def test_segments_that_follow_on(tmp_path, seconds):
    file = stamped(tmp_path / "x", seconds)
    assert figures(file) == figures(X, rate=4)
    assert str(reduced(file)[0]["start_time"][0]) == "2024-03-01 12:00:00+00:00"


def test_a_pause_between_segments_is_a_gap(tmp_path):
    table = reduced(stamped(tmp_path / "x", [0, 25, 60, 85]), channel="a")[0]
    assert (table["missing_time"][0], table["rate"][0]) == (10, 4)
    table = reduced(stamped(tmp_path / "x", [0, 3600, 7200, 10800]), channel="a")[0]
    assert [time.hour for time in table["start_time"]] == [12, 13, 14, 15]
    assert table["duration"].tolist() == [25] * 4


def test_scales_and_units(tmp_path):
    write_tdms(file := tmp_path / "x", [(X, SCALE)])
    assert_array_equal(samples(file)[0]["b MPa"], X[:, 1] / 2 + 3)
    write_tdms(file, [(X, SCALE), (X, {"NI_Scale[0]_Linear_Slope": 2.0})])
    with pytest.raises(ss.DataError, match="Slope of 'a' changes after 400 samples"):
        samples(file)
    write_tdms(file, [(X, SCALE | {"NI_Scale[0]_Scale_Type": "New"})])
    with pytest.raises(ss.DataError, match="cannot be scaled"):
        samples(file)


def test_a_channel_of_stamps(tmp_path):
    stamps = START + np.arange(400) * np.timedelta64(250_000, "us")
    with nptdms.TdmsWriter(file := tmp_path / "x") as out:
        pairs = {"when": stamps, "a": X[:, 0].copy(), "note": ["ok"] * 400}
        out.write_segment([nptdms.ChannelObject("g", *pair) for pair in pairs.items()])
    assert figures(file) == figures(X[:, 0], rate=4)


def test_a_cut_in_the_last_header(tmp_path):
    write_tdms(file := tmp_path / "x", [(X, {})])
    file.write_bytes(file.read_bytes() + file.read_bytes()[:20])
    assert "cut short" in samples(file)[1]


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("interleaved", [False, True])
@pytest.mark.parametrize("cut", [0, 5, 51])
def test_any_rows_of_any_layout_equal_the_library(tmp_path, order, interleaved, cut):
    """The library writes neither several chunks to a segment, nor interleaved or big-endian."""
    objects = struct.pack(f"{order}I", 2) + b"".join(
        struct.pack(f"{order}I8sIIIQI", 8, name, 20, type, 1, 10, 0)
        for name, type in ((b"/'g'/'a'", 2), (b"/'g'/'b'", 3))
    )
    data = np.random.default_rng(0).bytes(5 * 60)
    content = b""
    for flags, meta in ((0b1110, objects), (0b1000, b"")):
        content += b"TDSm" + struct.pack("<I", flags | 32 * interleaved | 64 * (order == ">"))
        content += struct.pack(f"{order}IQQ", 4713, len(meta + data), len(meta)) + meta + data
    (path := tmp_path / "x").write_bytes(content[: len(content) - cut])
    with nptdms.TdmsFile.open(path) as file:
        for whole in nptdms.TdmsFile.read(path)["g"].channels():
            read = channel_reader(path, file["g"][whole.name])
            for rows in (slice(3, 7), slice(7, 68), slice(68, len(whole)), slice(0, 50)):
                assert_array_equal(read((rows,)), whole[rows])
