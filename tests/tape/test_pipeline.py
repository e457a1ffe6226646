import tracemalloc

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pandas.testing import assert_frame_equal
from scipy import signal
from support import reduced, sine

import shipstat as ss
from shipstat.datasets.signals import narrow_band

BAND = (0.005, 0.33)
BINS = [f"bin_{k:02d}" for k in range(16)]
STATISTICS = ["period", "mean_range", "rms_range", "max_range", "predicted_max_range"]


def sea(samples, period=160, seed=0):
    return narrow_band(samples, period, np.random.default_rng(seed))


@pytest.mark.parametrize("count", ["up", "down", "half"])
@pytest.mark.parametrize("band", [None, BAND])
def test_each_row_is_its_records_cycles(path, band, count):
    x = np.column_stack([7 + sea(80_000, seed=seed) for seed in range(3)])
    table = ss.reduce(x, rate=20, band=band, count=count, threshold=0.1)
    assert table["channel"].tolist() == ["1", "2", "3"] * 3
    assert table["record"].tolist() == [1, 1, 1, 2, 2, 2, 3, 3, 3]
    assert table["start"].unique().tolist() == [0, 1800, 3600]
    assert table["duration"].tolist() == [1800] * 6 + [400] * 3
    assert table["quality"].tolist() == [""] * 6 + ["short"] * 3
    for row in table.itertuples():
        raw = x[round(row.start * 20) :, int(row.channel) - 1][:36_000]
        y = ss.filter_zero_phase(raw, ss.band_pass(band, rate=20)) if band else raw - raw.mean()
        cycles = ss.reference.encode(y, threshold=0.1, count=count)
        ranges = np.array(cycles.range)
        rms = np.sqrt(np.mean(ranges**2))
        period = np.mean(np.subtract(cycles.end, cycles.start)) / 20
        expected = [period, ranges.mean(), rms, ranges.max(), rms * np.sqrt(np.log(len(ranges)))]
        assert (row.counting, row.cycles) == (count, len(ranges))
        assert_allclose([getattr(row, name) for name in STATISTICS], expected, rtol=1e-10)
        assert_allclose([row.signal_mean, row.signal_std], [raw.mean(), raw.std()], rtol=1e-12)
        assert 8 * row.bin_width <= row.max_range < 16 * row.bin_width
        counts = np.histogram(ranges, np.arange(17) * row.bin_width)[0]
        assert_array_equal([getattr(row, name) for name in BINS], counts)


def test_the_band_agrees_with_filtering_a_longer_tape():
    x = sea(36_000 * 12) + np.linspace(0, 50, 36_000 * 12)
    whole = signal.sosfiltfilt(signal.butter(4, BAND, "bandpass", fs=20, output="sos"), x)
    expected = ss.reduce(whole, rate=20)[1:-1]
    table = ss.reduce(x, rate=20, band=BAND)[1:-1]
    assert_allclose(table["rms_range"], expected["rms_range"], rtol=0.01)
    assert_allclose(table["max_range"], expected["max_range"], rtol=0.001)


@pytest.mark.parametrize("band", [None, BAND])
def test_a_row_depends_on_its_own_record_alone(band):
    x = sea(36_000 * 27).reshape(-1, 3, order="F")
    x[40_000:40_100, 1] = np.nan
    table, _ = reduced(x, rate=20, band=band)
    for workers in (2, 5):
        assert_frame_equal(
            reduced(x, rate=20, band=band, workers=workers)[0], table, check_exact=True
        )
    for row in (0, 4, 26):
        alone, _ = reduced(x[36_000 * (row // 3) :, row % 3][:36_000], rate=20, band=band)
        assert_array_equal(alone.loc[0, STATISTICS + BINS], table.loc[row, STATISTICS + BINS])


@pytest.mark.parametrize("band", [None, (0.01, 0.3)])
@pytest.mark.parametrize(
    ("x", "quality"),
    [
        ([], "short no_cycles"),
        ([-1, -1, 1, 1], "short no_cycles"),
        ([3.0], "short no_cycles"),
        ([0.1] * 1800, "stuck no_cycles"),
        (1000 + 0.1 * np.arange(1800), "no_cycles"),
        ([np.nan] * 1800, "gap no_cycles"),
    ],
)
def test_a_record_with_no_cycles_is_a_flagged_row(x, quality, band):
    table, _ = reduced(x, rate=1, band=band)
    assert (table["quality"].tolist(), table["cycles"].tolist()) == ([quality], [0])
    assert table[[*STATISTICS, "bin_width"]].isna().all(axis=None)
    assert_array_equal(table[BINS], 0)
    assert table.dtypes.equals(ss.reduce(sine(1800, 1), rate=1).dtypes)


def test_one_cycle_predicts_nothing():
    row = ss.reduce([-1, 1, -1, 1], rate=1).iloc[0]
    assert row["max_range"] == 2
    assert np.isnan(row["predicted_max_range"])


@pytest.mark.parametrize(("seconds", "quality"), [(1620, ""), (1619, "short")])
def test_short_is_under_ninety_percent(seconds, quality):
    assert ss.reduce(sine(1800 + seconds, 1), rate=1)["quality"].tolist() == ["", quality]


@pytest.mark.parametrize(("size", "width"), [(16, 2), (15.9, 1), (8, 1), (0.001, 2**-13)])
def test_the_bin_width_is_the_least_power_of_two_that_holds_the_largest(size, width):
    assert ss.reduce(np.resize([-size, -size, size, size], 40) / 2, rate=1)["bin_width"][0] == width


def test_the_users_bin_width_leaves_the_last_bin_open():
    row = ss.reduce(sine(1800, 10), rate=10, bin_width=0.1).iloc[0]
    assert (row["bin_width"], row["bin_15"]) == (0.1, 179)


@pytest.mark.parametrize("band", [None, BAND])
def test_a_gap_is_flagged_and_measured(band):
    x = 50 + sine(1800, 20)
    x[10_000:10_400] = np.nan
    table, notices = reduced(x, rate=20, band=band)
    assert table.loc[0, ["quality", "missing_time", "cycles"]].tolist() == ["gap", 20, 176]
    assert_allclose(
        table.loc[0, ["max_range", "period", "signal_mean"]].tolist(), [2, 10, 50], 0.02
    )
    assert "20 s are missing" in notices


def test_noise_is_flagged_until_a_threshold_or_a_band_deals_with_it():
    clean = sea(36_000)
    noisy = clean + 0.05 * np.random.default_rng(1).normal(size=len(clean))
    truth = ss.reduce(clean, rate=20)["cycles"][0]
    with pytest.warns(ss.ShipstatWarning, match="`threshold`.*`band`") as caught:
        table = ss.reduce(noisy, rate=20)
    assert caught[0].filename == __file__
    assert "noisy" in table["quality"][0]
    assert table["cycles"][0] > 1.8 * truth
    for remedy in ({"threshold": 0.15}, {"band": BAND}):
        table = ss.reduce(noisy, rate=20, **remedy)
        assert table["quality"][0] == ""
        assert table["cycles"][0] == pytest.approx(truth, rel=0.04)


@pytest.mark.parametrize("period", [5, 8, 16, 160, 1000])
def test_a_clean_sea_is_not_noisy_at_any_rate(period):
    quality = ss.reduce(sea(period * 2000, period), rate=period / 9)["quality"]
    assert set(quality) <= {"", "undersampled" * (period == 5)}


def test_pure_noise_is_noisy():
    assert "noisy" in reduced(np.random.default_rng(0).normal(size=1800), rate=1)[0]["quality"][0]


def test_a_band_that_removes_most_of_the_variance_gets_a_warning():
    x = np.column_stack([sine(1800, 20) + np.linspace(0, 99, 36_000), sine(1800, 20, period=1)])
    _, notices = reduced(x, rate=20, band=BAND, channel=[1, 2])
    assert "removes 100% of the variance of channel '2'" in notices
    assert "variance of channel '1'" not in notices


@pytest.mark.parametrize("kind", ["float64", "int64"])
@pytest.mark.parametrize("workers", [1, 2])
def test_memory_is_a_few_records(kind, workers):
    x = np.resize((1000 * sea(36_000)).astype(kind), (4, 36_000 * 100)).T
    ss.reduce(x[:36_000], rate=20, band=BAND)
    tracemalloc.start()
    ss.reduce(x, rate=20, band=BAND, workers=workers)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < workers * 10 * x[:36_000].nbytes


def test_the_input_is_not_changed():
    x = sea(5000)
    before = x.copy()
    ss.reduce(x, rate=20, band=BAND)
    assert_array_equal(x, before)


def test_files_at_different_rates_each_get_their_own_filter(tmp_path):
    files = [tmp_path / f"{rate}.csv" for rate in (5, 20, 2)]
    for file in files:
        x = sine(1800, int(file.stem), period=5) + sine(1800, int(file.stem), period=1.3) / 2
        pd.DataFrame({"time": np.arange(len(x)) / int(file.stem), "x": x}).to_csv(file, index=False)
    table, notices = reduced([*files, files[0]], band=BAND, workers=2)
    assert table["source"].tolist() == list(map(str, files))
    assert table["rate"].tolist() == [5, 20, 2]
    assert_allclose(table["rms_range"], 1.96, rtol=0.02)
    assert "named twice" in notices


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        (sine(99, 1), {"rate": None}, "Give `rate`"),
        (sine(99, 1), {"rate": 0}, "`rate` must be greater than zero"),
        (sine(99, 1), {"band": (0.1, 0.5)}, "Nyquist"),
        (sine(99, 1), {"record": 0.5}, "under two samples"),
        (sine(99, 1), {"channel": "bow"}, "no column 'bow'.*one of '1'"),
        (sine(99, 1), {"channel": []}, "`channel` is empty"),
        (sine(99, 1), {"workers": 0}, "`workers` must be at least 1"),
        (sine(99, 1), {"bin_width": -1}, "`bin_width`"),
        (sine(99, 1) * 1j, {}, "complex"),
        (sine(99, 1) * 1e200, {}, "too large"),
        (np.zeros((9, 2, 2)), {}, r"shape \(9, 2, 2\)"),
        (np.zeros((2, 900)), {}, "transpose"),
        (pd.DataFrame({"a": [1, 2, "x", 3]}), {}, "Column 'a'.*position 2 is 'x'"),
        (pd.DataFrame({"a": [1j]}), {}, "complex"),
        (pd.DataFrame(), {}, "no columns"),
        ({"a": [1]}, {}, "not dict"),
        (iter([]), {}, "no file matched"),
    ],
)
def test_bad_input(x, options, message):
    with pytest.raises(ss.ShipstatError, match=message):
        ss.reduce(x, **{"rate": 1, **options})


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"absent\.csv: no such file"):
        ss.reduce(tmp_path / "absent.csv", rate=1)
