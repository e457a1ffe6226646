"""Formats that are named but not read. Each start is simulated from the format's layout."""

import bz2
import io
import lzma
import struct
from itertools import product

import numpy as np
import pytest
from binary_files import X, samples
from scipy.io import savemat

import shipstat as ss

PAIRS = list(product(range(1, 7), repeat=2))


def openfast(version):
    widths = struct.pack("<h", 10) * (version == 4)
    scales = struct.pack("<2f", 1, 0) * (version != 3)
    head = struct.pack("<h", version) + widths + struct.pack("<2i2d", 1, 400, 0, 0.25) + scales
    return head + struct.pack("<i", 3) + b"runTime      Heave     (s)       (m)       "


def matlab_4():
    savemat(file := io.BytesIO(), {"x": X}, format="4")
    return file.getvalue()


def lines(rows):
    cells = ([f"{n:6}" if isinstance(n, int) else f"{n:14.6E}" for n in row] for row in rows)
    return "".join("".join(row) + "\n" for row in cells).encode()


FILES = [
    ("a.bin", struct.pack("<hih", 5012, 900, 0) + bytes(900), "catman.*ASCII"),
    ("a", b"MULTI_STREAM_FILE_VER02106" + bytes(99), "Dewesoft.*Export"),
    ("a.dxz", b"PK\x03\x04" + bytes(99), "Dewesoft"),
    ("a.dat", b"MDF     3.30    " + bytes(99), "MDF.*asammdf"),
    ("a.mf4", b"UnFinMF 4.11    " + bytes(99), "MDF"),
    ("a.dat", b'"TOB3","ship","CR1000"\r\n', "TOB.*CardConvert"),
    ("a.rsp", b"FORMAT".ljust(32, b"\0") + b"BINARY_IEEE_LITTLE_END".ljust(96, b"\0"), "RPC III"),
    *[("a", openfast(version), "OpenFAST.*OutFileFmt") for version in (1, 2, 3, 4)],
    ("a.out", b" " + b"-" * 71 + b"\n\n      WAMIT  Version 7.2\n", "WAMIT"),
    ("a.txt", b" WAMIT Numeric Output -- Filename  a.4\n", "WAMIT"),
    ("a.1", lines((t, i, j, 2.5, 0.1) for t in (5.0, 6.0) for i, j in PAIRS), "WAMIT"),
    ("a.1", lines((-1.0, i, j, 2.5) for i, j in PAIRS), "WAMIT"),
    ("a.4", lines((t / 2, 180.0, 3, 0.5, 53.13, 0.3, 0.4) for t in range(8, 30)), "WAMIT.*RAO"),
    ("a.hst", lines((i, j, 0.0) for i, j in PAIRS), "WAMIT"),
    ("a.mat", matlab_4(), "MATLAB 4.*-v7"),
    ("a.bz2", bz2.compress(b"1\n2\n"), "bzip2.*Unpack"),
    ("a.xz", lzma.compress(b"1\n2\n", preset=0), "xz.*Unpack"),
]


@pytest.mark.parametrize(("name", "content", "says"), FILES, ids=[each[2] for each in FILES])
def test_a_foreign_file_is_named_with_its_export(tmp_path, name, content, says):
    (file := tmp_path / name).write_bytes(content)
    with pytest.raises(ss.DataError, match=says) as raised:
        samples(file, rate=4)
    assert "damaged" not in str(raised.value)


@pytest.mark.parametrize(
    ("name", "row"),
    [
        ("log.1", lambda n, x: (n / 4, 1, 1, x, x)),
        ("log.4", lambda n, x: (n / 4, x, 3, x, x, x, x)),
        ("log.2", lambda n, x: (n + 1, 1, x)),
        ("run.out", lambda n, x: (n / 4, x)),
    ],
)
def test_a_loggers_old_file_is_not_taken_for_wamits(tmp_path, name, row):
    (file := tmp_path / name).write_bytes(lines(row(n, float(x)) for n, x in enumerate(X[:, 0])))
    assert [*samples(file)[0].values()][-1].tolist() == X[:, 0].tolist()


def test_raw_samples_may_start_as_catman_does(tmp_path):
    (values := np.int16([5012, 900, 0, 0] * 9)).tofile(file := tmp_path / "a.bin")
    assert samples(file, raw_type="int16", raw_channels=1)[0]["1"].tolist() == values.tolist()
