import numpy as np
import pytest
from scipy import signal
from support import noticed, reduced, table_of

import shipstat as ss
from shipstat.datasets.signals import narrow_band

GLITCHES = {
    "smoothed": signal.sosfilt(signal.butter(4, 0.6, output="sos"), np.r_[60.0, np.zeros(59)]),
    "with a tail": 30 * np.exp(-np.arange(60) / 2),
    "long": np.full(200, 30.0),
    "ragged": np.random.default_rng(0).normal(0, 30, 40),
}


def predicted(table):
    return noticed(ss.predict, table)[0]["1"]


def sea(records):
    return narrow_band(3600 * records, 16, np.random.default_rng(1))


@pytest.mark.parametrize("glitch", GLITCHES.values(), ids=GLITCHES)
def test_no_large_glitch_reaches_a_prediction_unnoticed(glitch):
    x = sea(40)
    x[5000 : 5000 + len(glitch)] += glitch
    table, notices = reduced(x, rate=2)
    assert table.index[table["quality"].str.contains("outlier|spike")].tolist() == [1]
    assert "the worst is record 2" in notices
    assert "in row 2" in " ".join(predicted(table).warnings)


def test_a_record_far_above_all_others_is_pointed_out():
    x = sea(40)
    x[3600:7200] *= 1000
    assert "in row 2" in " ".join(predicted(table_of(x, rate=2)).warnings)


def test_a_level_shift_is_no_calm():
    x = sea(40)
    x[1800:3600] += 30
    table = table_of(x, rate=2)
    assert table["cycles"][0] == 0
    assert predicted(table).left_out == {"no cycles": 1}
