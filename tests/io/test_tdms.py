import struct

import nptdms
import numpy as np
import pandas as pd
import pytest
from binary_files import X, figures, samples, write_tdms
from numpy.testing import assert_array_equal
from support import reduced

import shipstat as ss
from shipstat.io.binary.segments import Segments

START = np.datetime64("2024-03-01T12:00:00")
MICRO = np.timedelta64(1, "us")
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


def test_a_chain_of_scales(tmp_path):
    square = {"NI_Number_Of_Scales": 2, "NI_Scale[1]_Scale_Type": "Polynomial"}
    square |= {f"NI_Scale[1]_Polynomial_Coefficients[{n}]": float(n == 2) for n in range(4)}
    write_tdms(
        file := tmp_path / "x", [(X, SCALE | square | {"NI_Scale[1]_Polynomial_Input_Source": 0})]
    )
    assert_array_equal(samples(file)[0]["b MPa"], (X[:, 1] / 2 + 3) ** 2)
    write_tdms(file, [(X, {"NI_Scale[0]_Scale_Type": "Linear"})])
    with pytest.raises(ss.DataError, match="lacks a part"):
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
    segments = Segments(path, ())
    for whole in nptdms.TdmsFile.read(path)["g"].channels():
        read = segments.reader(whole.path)
        assert segments.first_rows(whole.path)[-1] == len(whole)
        for rows in (slice(3, 7), slice(7, 68), slice(68, len(whole)), slice(0, 50)):
            assert_array_equal(read((rows,)), whole[rows])


def test_daqmx_buffers_with_a_pause(tmp_path):
    """Two channels of 16 bits share one buffer. The library cannot write such a file."""

    def text(words):
        return struct.pack("<I", len(words)) + words.encode()

    content = b""
    for rows, offset in zip(np.split(X, 2), (0, 60), strict=True):
        numbers = {"NI_Number_Of_Scales": 2, "wf_increment": 0.25, "wf_start_offset": offset}
        numbers |= {"NI_Scale[1]_Linear_Slope": 0.5, "NI_Scale[1]_Linear_Y_Intercept": 3}
        notes = b"".join(text(key) + struct.pack("<Id", 10, n) for key, n in numbers.items())
        notes += text("NI_Scale[1]_Scale_Type") + struct.pack("<I", 0x20) + text("Linear")
        notes += text("NI_Scale[1]_Linear_Input_Source") + struct.pack("<II", 7, 0)
        meta = struct.pack("<I", 2)
        for c, name in enumerate("ab"):
            index = struct.pack("<3IQ6I", 0x1269, 2**32 - 1, 1, 100, 1, 3, 0, 2 * c, 0, 0)
            meta += text(f"/'g'/'{name}'") + index + struct.pack("<3I", 1, 4, 7) + notes
        sizes = struct.pack("<IIQQ", 0xAE, 4713, len(meta) + rows.nbytes, len(meta))
        content += b"TDSm" + sizes + meta + rows.tobytes()
    (file := tmp_path / "x").write_bytes(content)
    assert_array_equal(samples(file)[0]["b"], X[:, 1] / 2 + 3)
    assert reduced(file)[0]["missing_time"].tolist() == [10, 10]


def write(file, *segments):
    with nptdms.TdmsWriter(file) as out:
        for objects in segments:
            out.write_segment(objects)
    return file


def channel(name="a", values=X[:, 0], **properties):
    return nptdms.ChannelObject("g", name, values.copy(), properties)


ABOVE = {"group": lambda notes: nptdms.GroupObject("g", notes), "file": nptdms.RootObject}


@pytest.mark.parametrize("place", ABOVE)
def test_a_scale_above_the_channel(tmp_path, place):
    file, above = tmp_path / "x", ABOVE[place]
    own = SCALE | {"NI_Scale[0]_Linear_Slope": 2.0}
    channels = [channel(), channel("own", **own), channel("done", NI_Scaling_Status="scaled")]
    for segments in ([[above(SCALE), *channels]], [channels, [above(SCALE)]]):
        found = samples(write(file, *segments))[0]
        assert_array_equal([*found.values()], [X[:, 0] / 2 + 3, X[:, 0] * 2 + 3, X[:, 0]])
    for first in (SCALE, {}):
        write(file, [above(first), channel()], [above(own), channel()])
        with pytest.raises(
            ss.DataError, match=f"scale.* after 400 samples. It is set on the {place}"
        ):
            samples(file)
    write(file, [above(SCALE), channels[1]], [above(own), channels[1]])
    assert_array_equal(samples(file)[0]["own MPa"], np.tile(X[:, 0] * 2 + 3, 2))


@pytest.mark.parametrize(
    ("times", "start"),
    [
        (START + np.arange(400) * 250_000 * MICRO, "2024-03-01 12:00:00+00:00"),
        (3_792_139_200 + np.arange(400) / 4, "2024-03-01 12:00:00+00:00"),
        (np.datetime64("1904-01-01") + np.arange(400) * 250_000 * MICRO, None),
    ],
    ids=["stamps", "seconds", "relative"],
)
def test_a_channel_of_time_counts_from_1904_in_utc(tmp_path, times, start):
    pair = channel("Time", times, wf_increment=1.0), channel(wf_increment=1.0)
    table, notices = reduced(write(tmp_path / "x", pair))
    assert table["rate"][0] == pytest.approx(4)
    assert [str(time) for time in table.get("start_time", []) if pd.notna(time)] == [start] * bool(
        start
    )
    assert ("1904" in notices, "1 Hz" in notices) == (times.dtype.kind == "f", False)


def test_a_waveform_from_1904_has_no_date(tmp_path):
    waveform = channel(wf_increment=0.25, wf_start_time=np.datetime64("1904-01-01T00:10:00"))
    assert pd.isna(reduced(write(tmp_path / "x", [waveform]))[0].iloc[0].get("start_time"))


@pytest.mark.parametrize("apart", [0, 100, 5000])
def test_the_default_step_gets_a_notice(tmp_path, apart):
    stamps = START, START + np.timedelta64(apart, "s")
    file = write(tmp_path / "x", *([channel(wf_increment=1.0, wf_start_time=t)] for t in stamps))
    assert "LabVIEW's default" in reduced(file)[1]
    table, notices = reduced(file, rate=4)
    assert table["duration"].tolist() == ([100, 100] if apart == 5000 else [200])
    assert "LabVIEW's" not in notices


def test_channels_that_start_under_a_step_apart(tmp_path):
    def segment(seconds, late):
        first = START + np.timedelta64(seconds, "s")
        times = {"a": first + late * MICRO, "b": first}
        return [channel(n, wf_increment=0.25, wf_start_time=t) for n, t in times.items()]

    table = reduced(write(tmp_path / "x", segment(0, 200_000), segment(110, 200_030)))[0]
    assert table["missing_time"].tolist() == [10, 10]
    assert {*map(str, table["start_time"])} == {"2024-03-01 12:00:00+00:00"}
    with pytest.raises(ss.SettingError, match="'a'; or 'b'"):
        reduced(write(tmp_path / "x", segment(0, 300_000)))
