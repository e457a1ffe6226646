"""The shipped tables, against the totals and cross-checks that the reports print."""

import subprocess
import sys
from importlib.resources import files

import numpy as np
import pytest

import shipstat as ss
from shipstat.datasets import load, names

NAMES = [
    "dtmb1251_mission_profile",
    "dtmb1251_stress_conditions",
    "iacs_rec34_rev1_scatter",
    "iacs_rec34_rev2_scatter",
    "ssc153_stress_records",
    "ssc196_range_histogram",
    "ssc196_rms_by_weather",
    "ssc196_weather_groups",
]


def test_every_table_is_listed_and_described() -> None:
    assert ss.datasets.names() == NAMES
    readme = (files("shipstat.datasets") / "tables" / "README.md").read_text(encoding="utf-8")
    for name in names():
        assert f"`{name}.csv`" in readme
        assert name in str(load.__doc__)


@pytest.mark.parametrize("name", ["ssc196", "ssc196_weather_groups.csv", "README", "", None])
def test_an_unknown_name_gets_the_list(name: str) -> None:
    with pytest.raises(ss.SettingError, match="`name` must be one of") as error:
        load(name)
    assert all(known in str(error.value) for known in NAMES)


def test_each_load_is_a_fresh_copy() -> None:
    first = load("ssc196_range_histogram")
    first.loc[0, "count"] = 0
    assert load("ssc196_range_histogram").loc[0, "count"] == 86483


def test_pandas_waits_for_the_first_table() -> None:
    code = (
        "import sys, shipstat as ss; print('shipstat.datasets' in sys.modules);"
        "names = ss.datasets.names(); print('pandas' in sys.modules);"
        "ss.datasets.load(names[0]); print('pandas' in sys.modules)"
    )
    output = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert output.split() == ["False", "False", "True"]


def test_the_stress_records_of_ssc_153() -> None:
    table = load("ssc153_stress_records")
    assert (len(table), table["largest_below_kpsi"].count()) == (271, 27)
    measured = table.dropna(subset="rms_kpsi")
    assert len(measured) == 271 - 27 - 6
    # The report prints both the mean square and its root.
    root = np.sqrt(measured["mean_square_kpsi2"])
    np.testing.assert_allclose(measured["rms_kpsi"], root, atol=0.015)
    # Its worked example: 21 records of voyages 172 and 173 reach 2.0 kpsi.
    assert (measured["rms_kpsi"][measured["voyage"] >= 172] >= 2.0).sum() == 21


def test_table_2_of_ssc_196() -> None:
    table = load("ssc196_range_histogram")
    assert table["count"].sum() == 293_449
    np.testing.assert_allclose(table["lower_kpsi"], np.arange(16) * 2 / 3, atol=5e-5)
    np.testing.assert_allclose(table["upper_kpsi"], np.arange(1, 17) * 2 / 3, atol=5e-5)


def test_table_3_of_ssc_196() -> None:
    table = load("ssc196_rms_by_weather").set_index("rms_kpsi")
    assert table.sum().to_dict() == {"I": 1292, "II": 1531, "III": 530, "IV": 206, "V": 38}
    assert table.sum(axis=1).tolist() == [317, 704, 887, 745, 401, 323, 157, 50, 12, 1]


@pytest.mark.parametrize(
    ("ship", "route", "printed_total", "excess"),
    [
        ("Wolverine State", "North Atlantic", 2651, 10),  # see tables/README.md
        ("Hoosier State", "North Atlantic", 1026, 0),
        ("Mormacscan", "South America", 999, 0),
        ("Mormacscan", "North Atlantic", 375, 0),
        ("California Bear", "North Pacific", 371, 0),
    ],
)
def test_table_4_of_ssc_196(ship: str, route: str, printed_total: int, excess: int) -> None:
    table = load("ssc196_weather_groups")
    groups = table[(table["ship"] == ship) & (table["route"] == route)]
    assert groups["group"].tolist() == ["I", "II", "III", "IV", "V"]
    assert groups["records"].sum() == printed_total + excess
    np.testing.assert_allclose(groups["probability"], groups["records"] / printed_total, atol=1e-3)


def test_the_profile_gives_table_2_of_dtmb_1251() -> None:
    cell = ["wave_height_ft", "speed_class_kn", "heading_deg"]
    share = load("dtmb1251_mission_profile").set_index(cell).prod(axis=1)
    assert (len(share), share.index.is_unique) == (150, True)
    assert share.sum() == pytest.approx(1, abs=5e-4)
    printed_for_head_seas = {
        "5-10": [0.00153, 0.00146, 0.00168, 0.01270, 0.01258],
        "10-15": [0.00864, 0.01015, 0.00904, 0.03626, 0.00920],
        "15-20": [0.01059, 0.01034, 0.00735, 0.01358, 0.0025],
        "20-25": [0.00525, 0.00383, 0.00253, 0.00350, 0.00088],
        "25-30": [0.00336, 0.00156, 0.00055, 0.00142, 0],
        ">30": [0.00063, 0.00016, 0.00011, 0, 0],
    }
    for speed, printed in printed_for_head_seas.items():
        ours = [share[waves, speed, 0] for waves in ("0-4", "4-6", "6-8", "8-15", ">15")]
        assert ours == pytest.approx(printed, abs=3e-5)


def test_table_1_of_dtmb_1251() -> None:
    table = load("dtmb1251_stress_conditions")
    # Table 7 takes its bending moment from the worst row: head seas, 10 kn, 1,440 cycles in 4 h.
    worst = table.nlargest(1, "mean_square_kpsi2").iloc[0]
    assert (worst["heading_deg"], worst["speed_kn"], 4 * worst["cycles_per_hour"]) == (0, 10, 1440)
    foot_tons_per_kpsi = 167_000 * 1000 / 2240
    assert worst["largest_kpsi"] * foot_tons_per_kpsi == pytest.approx(910_000, abs=500)
    assert worst["mean_square_kpsi2"] * foot_tons_per_kpsi**2 == pytest.approx(0.156e12, rel=0.005)
    # The table has no totals, but each largest range should lie near Rayleigh's.
    ratio = table["largest_kpsi"] / np.sqrt(table["mean_square_kpsi2"] * np.log(table["cycles"]))
    assert ratio.between(0.85, 1.45).all()
    assert ratio[table["from_largest"] == "yes"].median() == pytest.approx(1, abs=0.01)


def test_the_scatter_diagram_holds_100_000_observations() -> None:
    table = load("iacs_rec34_rev1_scatter").set_index("hs_m")
    assert table.shape == (17, 16)
    assert table.to_numpy().sum() == pytest.approx(100_000, abs=0.05)
    revised = load("iacs_rec34_rev2_scatter").set_index("hs_m")
    assert revised.to_numpy().sum() == pytest.approx(100_000, abs=0.5)
