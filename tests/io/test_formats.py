"""Each format, written by another library, against the same samples in memory."""

import gzip
import random
from contextlib import suppress

import h5py
import nptdms
import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat, wavfile
from support import reduced, sine

import shipstat as ss

X = np.rint(1000 * np.column_stack([sine(100, 4), 2 * sine(100, 4, period=7)])).astype("i2")
FRAME = pd.DataFrame({"time": np.arange(400) / 4, "a": X[:, 0], "b": X[:, 1]})
ARRAYS = {name: FRAME[name].to_numpy() for name in FRAME}


def hdf5(file):
    with h5py.File(file, "w") as out:
        out.update(ARRAYS)


def tdms(file):
    with nptdms.TdmsWriter(file) as out:
        for half in (X[:200], X[200:]):
            step = {"wf_increment": 0.25}
            out.write_segment(
                [
                    nptdms.ChannelObject("g", n, x.copy(), step)
                    for n, x in zip("ab", half.T, strict=True)
                ]
            )


WRITERS = {
    "h5": hdf5,
    "tdms": tdms,
    "mat": lambda file: savemat(file, {"a": X[:, 0], "b": X[:, 1], "fs": 4}),
    "npz": lambda file: np.savez_compressed(file, **ARRAYS),
    "wav": lambda file: wavfile.write(file, 4, X),
    "parquet": FRAME.to_parquet,
    "xlsx": lambda file: FRAME.to_excel(file, index=False),
    "csv": FRAME.to_csv,
}


def figures(source, **options):
    return reduced(source, **options)[0][["rate", "duration", "rms_range"]].to_numpy().tolist()


@pytest.mark.parametrize("kind", WRITERS)
def test_formats_plain_gzipped_and_in_a_folder(tmp_path, kind):
    WRITERS[kind](file := tmp_path / f"x.{kind}")
    (tmp_path / "y").write_bytes(gzip.compress(file.read_bytes()))
    assert figures(tmp_path) == 2 * figures(X, rate=4)


@pytest.mark.parametrize("kind", sorted(WRITERS.keys() - {"csv"}))
def test_a_cut_file_gets_a_notice_or_an_error(tmp_path, kind):
    WRITERS[kind](file := tmp_path / f"x.{kind}")
    file.write_bytes(file.read_bytes()[:-200])
    if kind in ("wav", "tdms"):
        table, notices = reduced(file)
        assert table["duration"].tolist() == [87.5 if kind == "wav" else 75] * 2
        assert "cut short" in notices or "promises" in notices
    else:
        with pytest.raises(ss.DataError, match="cut short"):
            reduced(file)


def test_raw_samples_and_a_missing_mark(tmp_path):
    X.astype(">i2").tofile(file := tmp_path / "x")
    assert figures(file, rate=4, raw_type="int16be", raw_channels=2) == figures(X, rate=4)
    assert reduced(np.float32([1, -99.9, 2]), rate=1, missing=-99.9)[0]["missing_time"][0] == 1


def test_packed_values_and_unequal_channels(tmp_path):
    with h5py.File(file := tmp_path / "x", "w") as out:
        out.update(a=np.int16([2, -9, 6]), b=X[:, 1])
        out["a"].attrs.update(scale_factor=0.5, add_offset=10, _FillValue=-9)
    with pytest.raises(ss.SettingError, match="differ in length"):
        reduced(file, rate=1)
    row = reduced(file, rate=1, channel="a")[0].iloc[0]
    assert (row["signal_mean"], row["missing_time"]) == (12, 1)


def test_matlab_7_3(tmp_path):
    with h5py.File(file := tmp_path / "x", "w", userblock_size=512) as out:
        out.update(data=X.T, note=np.uint16([[104], [105]]))
        out["note"].attrs["MATLAB_class"] = np.bytes_("char")
    assert figures(file, rate=4) == figures(X, rate=4)


@pytest.mark.parametrize(
    "pattern",
    [
        "%d.%m.%Y %H:%M:%S",
        "%m/%d/%Y %I:%M:%S %p",
        "%d-%b-%Y %H:%M:%S",
        "%d/%m/%Y;%H:%M:%S",
        "%H:%M:%S",
    ],
)
def test_local_times_across_midnight(tmp_path, pattern):
    stamps = pd.date_range("2024-01-31 23:59", periods=400, freq="s").strftime(pattern)
    (file := tmp_path / "x").write_text(
        "".join(f"{t};{x}\n" for t, x in zip(stamps, X[:, 0], strict=True))
    )
    assert figures(file) == figures(X[:, 0], rate=1)
    start = "2024-01-31 23:59:00" if "%Y" in pattern else "NaT"
    assert str(reduced(file)[0]["start_time"][0]) == start


def test_date_order_settles_a_doubt(tmp_path):
    (file := tmp_path / "x").write_text(
        "".join(f"01/02/2024;00:00:{t:02};{t % 3}\n" for t in range(60))
    )
    with pytest.raises(ss.DataError, match="`date_order`"):
        reduced(file)
    assert [reduced(file, date_order=o)[0]["start_time"][0].month for o in ("dmy", "mdy")] == [2, 1]


def test_seapath_and_its_checksums(data, tmp_path):
    log = data / "measured/seapath/NBP1406_seap-2014-08-01"
    spread = reduced(log, channel=["roll", "pitch", "heave"])[0]["signal_std"].tolist()
    assert spread == pytest.approx([0.57, 1.77, 1.10], abs=0.006)
    (file := tmp_path / "x").write_bytes(log.read_bytes().replace(b"23,0.50,0.19", b"23,9.50,0.19"))
    table, notices = reduced(file)
    assert table["missing_time"][0] == pytest.approx(1, abs=0.01)
    assert "checksum" in notices


@pytest.mark.parametrize(
    "start",
    [
        b'"TOA5","a"\n"TIMESTAMP","x"\n"TS","m"\n"",""\n'
        + b"".join(b'"2024-01-01 00:00:0%d",1.5\n' % t for t in range(9)),
        b"LabVIEW Measurement\t\nChannels\t1\nX0\t0\nDelta_X\t1\nX_Value\ta\n" + b"\t1.5\n" * 9,
        b"$PSXN,23,0.58,-1.09,218.83,0.78*1F\n" * 9,
        b"RIFF\0\0\0\0WAVEfmt \x10\0\0\0\1\0\1\0\1\0\0\0\1\0\0\0\1\0\x08\0data\4\0\0\0abcd",
    ],
    ids=["toa5", "lvm", "nmea", "wav"],
)
def test_damage_raises_only_our_errors(tmp_path, start):
    (file := tmp_path / "x").write_bytes(start)
    assert reduced(file, rate=1)[0]["duration"][0] in (4, 9)
    rng = random.Random(1)
    for _ in range(40):
        damaged = bytearray(start)
        at = rng.randrange(len(start))
        damaged[at : at + rng.choice([0, 1, 1, 9])] = rng.choices(b'\0\xff\n\t,"-9e', k=1)
        file.write_bytes(damaged)
        with suppress(ss.DataError, ss.SettingError):
            reduced(file, rate=1)
