"""Real recordings, against results that were found without shipstat."""

import numpy as np
import pytest
from support import reduced, table_of

import shipstat as ss


def test_container_ship(data, path):
    table = ss.reduce(data / "measured/container_ship/stress.dat", rate=2.5)
    assert (len(table), table["cycles"].sum(), table["cycles"][0]) == (45, 7550, 165)
    assert table["rms_range"][0] == pytest.approx(28.93753, abs=5e-6)
    assert table["max_range"][0] == pytest.approx(64.807476, abs=5e-7)
    assert table["max_range"].max() == pytest.approx(98.427442, abs=5e-7)
    assert table["quality"].tolist() == [""] * 44 + ["short"]


def test_container_ship_in_the_wave_band(data, path):
    table = ss.reduce(data / "measured/container_ship/stress.dat", rate=2.5, band=(0.005, 0.33))
    assert table["cycles"].sum() == pytest.approx(5870, rel=0.003)
    assert table["max_range"].max() == pytest.approx(88.7, abs=0.05)


def test_waverider_equals_the_makers_hmax(data, path):
    folder = data / "measured/waverider"
    table = ss.reduce(sorted(folder.glob("*.raw")), rate=1.28, channel=2)
    hmax = np.loadtxt(next(folder.glob("*.hiw")), delimiter=",", usecols=2)
    assert table["max_range"].tolist() == hmax.tolist()
    assert table["quality"].tolist() == [""] * 12


@pytest.mark.parametrize(
    ("file", "channel", "unit", "rate", "period"),
    [
        ("flume/3041_2.csv", "ACC_Heave_SB", "m/s2", 200, 1.21),
        ("roll_decay/model_test_21337.csv", "phi", "", 100, 2.54),
    ],
)
def test_model_tests_give_their_rate_and_period(data, file, channel, unit, rate, period):
    row = table_of(data / "measured" / file, channel=channel).iloc[0]
    assert (row["unit"], row["rate"]) == (unit, rate)
    assert row["period"] == pytest.approx(period, rel=0.015)


def test_a_dirty_buoy_record_is_read_and_flagged(data):
    table, notices = reduced(data / "measured/spotter/0002_FLT.csv")
    assert table["channel"].unique().tolist() == ["outx", "outy", "outz"]
    assert (table["rate"] == 2.5).all()
    assert table["quality"].str.contains("gap").any()
    assert "cut short" in notices
