from datetime import date

import numpy as np
import pytest
from binary_files import X, figures, samples
from numpy.testing import assert_array_equal
from scipy.io import savemat
from scipy.sparse import eye
from support import reduced


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("way", ["row", "column"])
def test_every_type_is_kept_and_the_rest_left_out(tmp_path, packed, way):
    numbers = {t: X[:3, 0].astype(t) for t in "i1 u1 i2 u2 i4 u4 i8 u8 f4 f8".split()}
    others = {"text": "abc", "cell": np.array([1, "a"], object), "z": [1j, 2, 3], "sparse": eye(3)}
    others |= {"flag": np.ones(3, bool), "none": []}
    savemat(file := tmp_path / "x.mat", others | numbers, do_compression=packed, oned_as=way)
    columns, notices = samples(file)
    assert [*columns] == [*numbers]
    for name, values in numbers.items():
        assert_array_equal(columns[name], values, strict=True)
    assert all(f"{name!r} is left out" in notices for name in others)


def test_a_time_vector_tells_which_way_a_matrix_runs(tmp_path):
    x = np.arange(600).reshape(20, 30)
    savemat(file := tmp_path / "x.mat", {"x": x})
    assert "20 channels of 30 samples" in samples(file)[1]
    savemat(file, {"x": x, "time": np.arange(20)})
    assert_array_equal([*samples(file)[0].values()], x.T)


def test_serial_dates(tmp_path):
    days = date(2024, 3, 1).toordinal() + 366.5 + np.arange(400) / 4 / 86400
    savemat(file := tmp_path / "x.mat", {"t": days, "x": X})
    assert figures(file) == figures(X, rate=4)
    assert str(reduced(file)[0]["start_time"][0]) == "2024-03-01 12:00:00"
