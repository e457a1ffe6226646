"""What earlier versions stored must open in this one. Add files to tests/stored; change none."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from support import sine, table_of

import shipstat as ss

STORED = Path(__file__).parent / "stored"


def gauges():
    """Two minutes of a unit sine with a period of 10 s, on both sides."""
    time = pd.date_range("2024-03-01 10:00", periods=2400, freq="50ms", tz="UTC")
    return pd.DataFrame({"port [V]": sine(120, 20), "starboard [V]": sine(120, 20)}, time)


def test_a_settings_file():
    table = table_of(gauges(), settings=STORED / "settings-1.toml")
    assert table["channel"].tolist() == ["port", "starboard", "vertical", "lateral"] * 2
    assert_allclose(table["max_range"], [4, 8, 6, 2] * 2, rtol=1e-3)


@pytest.mark.parametrize("suffix", ["csv", "json", "parquet"])
def test_records_with_their_settings_and_logbook(suffix):
    table = ss.read_records(STORED / f"records-1-joined.{suffix}")
    assert table["weather_group"].tolist() == ["II"] * 4 + ["IV"] * 4
    assert table["remark"].tolist() == ["=1+1"] * 4 + ["grov sjø"] * 4
    assert table["start_time"][4] == pd.Timestamp("2024-03-01 10:01Z")
    assert_allclose(table["signal_std"], np.array([2, 4, 3, 1] * 2) / 2**0.5)
    again = table_of(gauges(), settings=table.attrs["settings"])
    kept = ["channel", "unit", "cycles", "rms_range", "scale", "kurtosis", "bin_width", "bin_15"]
    assert_frame_equal(table[kept], again[kept])


def test_a_ship_file():
    ship = ss.read_ship(STORED / "ship-1.toml")
    assert ship.conditions[0].displacement == 1731.69  # the Hokuto Maru's, in JSRA 25


@pytest.mark.skipif(np.__version__ == "1.26.0", reason="it opens no array that NumPy 2 pickled")
def test_an_encoder_and_a_filter_pickled_before_state_had_a_version():
    encoder, mean_of_two = pickle.loads((STORED / "unversioned.pickle").read_bytes())
    # They had been fed -1 2 3 1 -2, and 2 4.
    assert ss.Encoder.from_state(encoder.state()).feed([-4, -1, 5]).range.tolist() == [7]
    assert mean_of_two.feed([8]).tolist() == [6]
