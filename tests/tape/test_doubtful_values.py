"""Lost samples, wrapped angles, fill values and drift. All signals here are simulated."""

import numpy as np
import pandas as pd
import pytest
from scipy import signal
from support import noticed, reduced, table_of

import shipstat as ss

T = np.arange(4000) / 10
WAVE = 10 * np.sin(2 * np.pi * T / 8 + 0.3)


def sea(count=18_000, rate=10, seed=0):
    sos = signal.butter(4, [0.085, 0.14], "band", fs=rate, output="sos")
    x = signal.sosfilt(sos, np.random.default_rng(seed).standard_normal(count + 2000))[2000:]
    return 10 * x / x.std()


def with_losses(x, share):
    is_lost = np.random.default_rng(1).random(len(x)) < share
    is_lost[[0, -1]] = False
    return np.where(is_lost, np.nan, x)


def test_bridging_gives_back_the_cycles_and_the_damage():
    whole = sea()
    broken = with_losses(whole, 0.03)
    broken[2998:3002] = np.nan  # across two records
    gaps = np.count_nonzero(np.diff(np.isnan(broken).astype(int)) == 1)
    options = {"rate": 10, "record": 300}
    table, notices = reduced(broken, bridge="0.5s", **options)
    expected = ss.reduce(whole, **options)
    assert table["cycles"].tolist() == expected["cycles"].tolist()
    assert table["rms_range"].tolist() == pytest.approx(expected["rms_range"].tolist(), rel=1e-3)
    assert (table["gaps_bridged"].sum(), table["missing_time"].sum()) == (gaps, 0)
    assert notices == f"`bridge` filled {gaps} gaps, in channel '1'."
    assert table["quality"].str.contains("bridged").all()
    got, want = (
        noticed(ss.fatigue, x, curve="D", unit="MPa", bridge=0.5, **options)[0].totals["damage"][0]
        for x in (broken, whole)
    )
    assert got == pytest.approx(want, rel=1e-3)


def test_only_gaps_up_to_the_length_are_filled_and_the_input_is_not_changed():
    x = WAVE.copy()
    x[:2] = x[100:105] = x[200:206] = x[-1] = np.nan
    table = table_of(pd.Series(x, T).drop(T[300:303]), bridge=0.5)
    assert table.loc[0, ["gaps_bridged", "missing_time"]].tolist() == pytest.approx([2, 0.9])
    table_of(x, rate=10, bridge=0.5)
    assert np.isnan(x).sum() == 14


def test_bridging_does_not_magnify_noise():
    x = np.random.default_rng(0).uniform(-1, 1, 20_000)
    x[np.arange(len(x)) % 200 >= 150] = np.nan
    assert table_of(x, rate=100, bridge=0.5)["signal_max"][0] < 1.3


@pytest.mark.parametrize("analysis", [ss.reduce, ss.spectrum])
def test_gaps_that_cost_cycles_get_advice_that_fills_them(analysis):
    x = sea()
    x[500:2500:400] = x[9000:9003] = np.nan  # 6 of about 200 cycles
    assert "Give `bridge` 0.3s to fill them" in noticed(analysis, x, rate=10)[1]
    assert "Gaps cost" not in noticed(analysis, x, rate=10, bridge="0.3s")[1]
    x[500:2000:400] = 0
    assert "`bridge`" not in noticed(analysis, x, rate=10)[1]


def test_long_gaps_are_not_to_be_bridged():
    x = np.where(np.arange(18_000) % 1500 > 1300, np.nan, sea())
    assert "too long for `bridge`" in reduced(x, rate=10)[1]


@pytest.mark.parametrize("options", [{}, {"despike": True}, {"bridge": 0.5}])
@pytest.mark.parametrize(
    ("name", "turn", "low"),
    [
        ("heading [deg]", 360, 0),
        ("yaw_deg", 360, -180),
        ("course [degrees true]", 360, 0),
        ("psi [rad]", 2 * np.pi, -np.pi),
        ("heading", 360, 0),
        ("Kurs [Grad]", 360, 0),
        ("yaw (gyro)", 360, 0),
        ("psi", 2 * np.pi, 0),
    ],
)
def test_an_angle_that_wraps_is_unwrapped(name, turn, low, options):
    x = (WAVE + 2) * turn / 360 % turn + low
    if "bridge" in options:
        x[np.flatnonzero(np.abs(np.diff(x)) > turn / 2)[::3]] = np.nan
    table, notices = reduced(pd.Series(x, name=name), rate=10, **options)
    expected = [49, 20 * turn / 360, low + 2 * turn / 360]
    assert table.loc[0, ["cycles", "max_range", "signal_mean"]].tolist() == pytest.approx(
        expected, rel=1e-3
    )
    assert "unwrapped" in notices


@pytest.mark.parametrize(
    ("name", "x"),
    [
        ("stress [MPa]", WAVE % 360),
        ("x", 17 * WAVE),
        ("x", np.random.default_rng(0).uniform(-np.pi, np.pi, 4000)),
        ("x", np.where(WAVE > 0, 3.0, -3.0)),
        ("x", np.where(T == 100, 300.0, 20 + WAVE)),
        ("rudder [deg]", 17 * WAVE),
        ("p", 350 * np.exp(-1.2 * (T % 8)) + np.random.default_rng(0).random(4000)),
    ],
    ids=["no angle", "large", "noise", "square", "spike", "no jump", "impacts"],
)
def test_other_signals_are_left_alone(name, x):
    table, notices = reduced(pd.Series(x, name=name), rate=10)
    assert table.loc[0, ["signal_min", "signal_max"]].tolist() == [x.min(), x.max()]
    assert "unwrapped" not in notices


@pytest.mark.parametrize("count", [1, 30, 1000, 3500])
@pytest.mark.parametrize(
    ("value", "kind", "options"),
    [
        ("-999.99", "f8", {}),
        ("-999.99", "f4", {}),
        ("-9999", "f8", {"factor": 0.206}),
        ("32767", "i2", {}),
        ("9.96921e+36", "f4", {}),
    ],
)
def test_a_fill_value_gets_advice_that_removes_it(value, kind, options, count):
    x = (3 * WAVE).astype(kind)
    x[200 : 200 + count] = float(value)
    table, notices = reduced(x, rate=10, **options)
    assert f"give `missing` {value}." in notices
    assert "too low" not in notices
    assert {*table["quality"][0].split()} & {"spike", "stuck", "clipped"} == {
        "stuck" if count > 1 else "spike"
    }
    mended = table_of(x, rate=10, missing=float(value), **options)
    assert mended["missing_time"].tolist() == pytest.approx([count / 10])


def test_no_analysis_calls_the_loads_of_a_fill_value_too_low():
    x = np.where((T > 100) & (T < 200), -1234.5, WAVE)
    notices = noticed(ss.spectrum, x, rate=10)[1]
    assert "`missing` -1234.5" in notices
    assert "too low" not in notices


@pytest.mark.parametrize("mean", [0, 25, 100])
@pytest.mark.parametrize("count", [100, 3000, 12_000])
def test_zeros_before_a_gauge_starts_are_stuck(mean, count):
    for seed in range(10):
        x = mean + sea(seed=seed)
        x[:count] = 0
        flags = table_of(x, rate=10)["quality"][0].split()
        assert "stuck" in flags
        assert "clipped" not in flags


def test_a_simulation_that_starts_at_rest_is_not_stuck():
    x = np.clip((T - 20) / 50, 0, 1) * WAVE
    assert "stuck" not in table_of(x, rate=10)["quality"][0]


@pytest.mark.parametrize(
    "drift",
    [np.linspace(0, 20, 3600), np.linspace(0, 200, 3600), 10 * np.sin(np.arange(3600) / 400)],
)
def test_drift_gets_advice_that_removes_it(drift):
    x = sea(3600, rate=2)
    assert "as in `band` 0.006 0.8." in reduced(x + drift, rate=2)[1]
    mended = ss.reduce(x + drift, rate=2, band=(0.006, 0.8))
    assert mended["rms_range"][0] == pytest.approx(ss.reduce(x, rate=2)["rms_range"][0], rel=0.01)


@pytest.mark.parametrize(
    ("unit", "is_absurd"),
    [("Pa", True), ("kPa", True), ("psi", True), ("MPa", False), ("kpsi", True)],
)
def test_an_absurd_life_gets_a_notice(unit, is_absurd):
    notices = noticed(ss.fatigue, 1.5 * sea(), rate=10, curve="D", unit=unit)[1]
    assert ("Check the `unit`" in notices) == is_absurd


@pytest.mark.parametrize("ending", ["csv", "json", "parquet"])
def test_a_bridged_table_is_stored_whole(ending, tmp_path):
    table = table_of(with_losses(WAVE, 0.01), rate=10, bridge=0.5)
    ss.write_records(table, path := tmp_path / f"a.{ending}")
    pd.testing.assert_frame_equal(ss.read_records(path), table)


@pytest.mark.parametrize(("value", "mean"), [(0, 200), (511, 2)])
def test_a_headings_own_fill_values(value, mean):
    x = pd.Series(np.where(np.arange(4000) % 700 == 50, value, (WAVE + mean) % 360), name="h [deg]")
    assert f"give `missing` {value}." in reduced(x, rate=10)[1]
    assert table_of(x, rate=10, missing=value)["max_range"][0] == pytest.approx(20, rel=1e-3)


def test_counters_tell_of_drift_too():
    x = sea(3600, rate=2) + np.linspace(0, 40, 3600)
    assert "drifts" in noticed(ss.count_peaks, x, rate=2, levels=[20])[1]


def test_the_advice_on_gaps_covers_all_the_files(tmp_path):
    for size in (1, 10):
        np.save(
            tmp_path / f"{size}.npy", np.where((np.arange(4000) + 150) % 200 < size, np.nan, WAVE)
        )
    assert "Give `bridge` 1s to fill them" in reduced(tmp_path, rate=10)[1]
    assert "filled 40 gaps" in reduced(tmp_path, rate=10, bridge="1000ms")[1]
