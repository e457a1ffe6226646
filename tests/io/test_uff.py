import numpy as np
import pytest
from binary_files import ARRAYS, X, figures, samples, write_uff
from numpy.testing import assert_array_equal

import shipstat as ss


@pytest.mark.parametrize(
    "change",
    [
        {"ord_data_type": 2},
        {"abscissa_spacing": 0},
        {"abscissa_spacing": 0, "binary": 1},
        {"x": 1000 * ARRAYS["time"], "abscissa_axis_units_lab": "ms"},
        {"func_type": 0, "abscissa_spec_data_type": 17},
    ],
    ids=["single", "uneven", "uneven binary", "ms", "general"],
)
def test_kinds_of_time_history(tmp_path, change):
    write_uff(file := tmp_path / "x", change, change | {"data": X[:, 1] * 1.0})
    assert figures(file) == figures(X, rate=4)


def test_names_and_units_as_windows_writes_them(tmp_path):
    sets = [{"id1": "NONE", "rsp_dir": way, "ordinate_axis_units_lab": "um/m"} for way in (1, -3)]
    write_uff(file := tmp_path / "x", *sets, {"func_type": 9})
    file.write_bytes(file.read_bytes().replace(b"um/m", b"\xb5m/m").replace(b"\n", b"\r\n"))
    found, notices = samples(file)
    assert [*found] == ["1+X µm/m", "1-Z µm/m"]
    assert_array_equal(found["1-Z µm/m"], X[:, 0])
    assert "1 function" in notices


@pytest.mark.parametrize("end", [b"  \n", b"\r"])
def test_other_ends_of_lines(tmp_path, end):
    write_uff(file := tmp_path / "x", {})
    file.write_bytes(file.read_bytes().replace(b"\n", end))
    assert figures(file) == figures(X[:, 0], rate=4)


def test_a_step_of_six_digits_gives_the_whole_rate(tmp_path):
    write_uff(file := tmp_path / "x", {"x": np.arange(400) / 3})
    assert figures(file)[0][0] == 3


def test_spectra_alone_and_lost_lines_are_refused(tmp_path):
    write_uff(file := tmp_path / "x", {"func_type": 4})
    with pytest.raises(ss.DataError, match="no time history"):
        samples(file)
    write_uff(file, {})
    lines = file.read_bytes().splitlines(keepends=True)
    file.write_bytes(b"".join(lines[:20] + lines[21:]))
    with pytest.raises(ss.DataError, match="promises 400 samples, but 396"):
        samples(file)


def test_a_column_that_starts_with_minus_one_is_text(tmp_path):
    (file := tmp_path / "x").write_text("".join(f"{n:6}\n" for n in [-1, 58, 3, -20000] * 9))
    assert samples(file)[0]["1"][:4].tolist() == [-1, 58, 3, -20000]
