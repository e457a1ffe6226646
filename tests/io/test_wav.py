"""WAV and raw samples."""

import struct
import wave

import numpy as np
import pytest
from binary_files import X, samples
from numpy.testing import assert_array_equal
from scipy.io import wavfile

import shipstat as ss

WIDE = X.astype(int) * 4000
PACKED = b"".join(int(v).to_bytes(3, "little", signed=True) for v in WIDE.ravel())


def matrix(file, **options):
    return np.column_stack([*samples(file, **options)[0].values()])


@pytest.mark.parametrize("type", ["i2", "i4", "i8", "f4", "f8"])
def test_types_stay_as_they_are(tmp_path, type):
    wavfile.write(file := tmp_path / "x", 4, X.astype(type))
    assert_array_equal(matrix(file), X.astype(type), strict=True)


def test_8_bits_have_their_zero_at_128(tmp_path):
    wavfile.write(file := tmp_path / "x", 4, np.uint8([0, 127, 128, 255]))
    assert matrix(file).ravel().tolist() == [-128, -1, 0, 127]


@pytest.mark.parametrize(
    ("at", "change", "says"), [(20, b"\7", r"compressed \(µ-law"), (0, b"RIFX", "big-endian")]
)
def test_other_kinds_are_named(tmp_path, at, change, says):
    wavfile.write(file := tmp_path / "x", 4, X)
    content = file.read_bytes()
    file.write_bytes(content[:at] + change + content[at + len(change) :])
    with pytest.raises(ss.DataError, match=says):
        samples(file)


def test_24_bits_and_a_tag_after_them(tmp_path):
    with wave.open(str(file := tmp_path / "x"), "w") as out:
        out.setparams((2, 3, 4, 0, "NONE", ""))
        out.writeframes(PACKED)
    file.write_bytes(file.read_bytes() + b"TAG".ljust(128, b"x"))
    assert_array_equal(matrix(file), WIDE)


def test_extensible_rf64(tmp_path):
    kind = bytes.fromhex("0100000000001000800000aa00389b71")
    form = struct.pack("<4sIHHIIHHHHI", b"fmt ", 40, 0xFFFE, 2, 4, 24, 6, 24, 22, 24, 3) + kind
    sizes = struct.pack("<4sIQQQI", b"ds64", 28, 96 + len(PACKED), len(PACKED), 400, 0)
    unknown = b"\xff" * 4
    content = b"RF64" + unknown + b"WAVE" + sizes + form + b"data" + unknown + PACKED
    (file := tmp_path / "x").write_bytes(content)
    assert_array_equal(matrix(file), WIDE)
    assert not samples(file)[1]


def test_a_size_that_was_never_brought_up_to_date(tmp_path):
    wavfile.write(file := tmp_path / "x", 4, X[:0])
    file.write_bytes(file.read_bytes() + X.tobytes())
    assert_array_equal(matrix(file), X)
    assert "promises 0 bytes" in samples(file)[1]


def test_raw_samples(tmp_path):
    (file := tmp_path / "x").write_bytes(X.astype(">i2").tobytes() + b"x")
    assert_array_equal(matrix(file, raw_type="int16be", raw_channels=2), X)
    assert "not a whole frame" in samples(file, raw_type="int16be", raw_channels=2)[1]
    file.write_bytes(PACKED[::-1])
    assert_array_equal(matrix(file, raw_type="int24be", raw_channels=2), WIDE[::-1, ::-1])
    assert_array_equal(matrix(file, raw_type="uint24be", raw_channels=2), WIDE[::-1, ::-1] % 2**24)
    wavfile.write(file, 4, X)
    with pytest.raises(ss.DataError, match="a WAV file, not raw"):
        samples(file, raw_type="int16", raw_channels=2)
