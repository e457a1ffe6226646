"""The flags, on simulated faults and real events and on measured records."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from support import noticed, reduced, signals, sine

import shipstat as ss
from shipstat._core.records import Reducer
from shipstat._core.spikes import find_spikes
from shipstat.counting.spikes import remove_spikes
from shipstat.datasets.signals import narrow_band
from shipstat.reference import spikes as twin

N = 3000
TIME = np.arange(N)
SEA = narrow_band(N, 25, np.random.default_rng(0))
NOISE = np.random.default_rng(1).normal(size=N)
RING = np.where(TIME >= 900, 20 * np.exp(-0.06 * abs(TIME - 900)) * np.cos(1.2 * (TIME - 900)), 0)
FAULTS = {"spike", "clipped", "stuck"}


def changed(x, where, value):
    x = x.copy()
    x[where] = value
    return x


def flags(x, **options):
    return set(reduced(x, rate=1, record=len(x), **options)[0]["quality"][0].split())


SPIKED = {
    "one": (changed(SEA, 700, 5), 1),
    "three wide": (changed(SEA, slice(700, 703), [9, 7, 8]), 1),
    "both ways": (changed(SEA, [700, 701], [30, -30]), 1),
    "close together": (changed(SEA, [700, 703, 707], [40, 90, -60]), 3),
    "one hides another": (changed(SEA, [700, 2000], [-9999, 6]), 2),
    "dropout": (changed(SEA + 8, slice(700, 708), 0), 1),
    "ends": (changed(SEA, [0, -1], 9), 2),
    "beside a gap": (changed(changed(SEA, slice(700, 750), np.nan), [699, 750], 9), 2),
    "in a calm": (changed(np.rint(0.3 * NOISE), 700, 50).astype("int16"), 1),
}
CASES = {name: (x, {"spike"}) for name, (x, _) in SPIKED.items()} | {
    "one rail": (np.minimum(SEA, 1.8), {"clipped"}),
    "both rails": (np.clip(SEA, -1.5, 1.5), {"clipped"}),
    "noisy rail": (np.minimum(SEA, 1.5) + 0.003 * NOISE, {"clipped"}),
    "long at a noisy rail": (np.where(TIME > 900, 8 + 0.01 * NOISE, SEA), {"clipped"}),
    "clipped sine": (np.clip(sine(N, 1, 100), -0.8, 0.8), {"clipped"}),
    "constant": (np.full(N, 0.1), {"stuck"}),
    "frozen": (changed(SEA, slice(700, 800), SEA[700]), {"stuck"}),
    "frozen to the end": (changed(SEA, slice(700, N), 0.5), {"stuck"}),
    "frozen and torn": (changed(changed(SEA, slice(700, 900), 0.5), 800, np.nan), {"stuck"}),
    "flicker": (3 + 0.0488 * np.rint(0.2 * NOISE), set()),
    "coarse sea": (np.rint(0.8 * narrow_band(N, 150, np.random.default_rng(2))), set()),
    "flat tops": (np.rint(10.4 * sine(N, 1, 500)), set()),
    "commensurate": (sine(N, 1, 20), set()),
    "held readings": (np.repeat(SEA[:750:2], 8), set()),
    "freak wave": (SEA * (1 + 5 * np.exp(-(((TIME - 900) / 15) ** 2))), set()),
    "slam": (SEA + RING, set()),
    "slam in a coarse calm": (np.rint(RING), set()),
    "slam with no ringing": (SEA + 20 * (TIME >= 900) * np.exp(-abs(TIME - 900) / 2), set()),
    "noise": (NOISE, set()),
    "all missing": (np.full(N, np.nan), set()),
}


@pytest.mark.parametrize("name", CASES)
def test_faults_are_flagged_and_real_events_are_not(path, name):
    x, expected = CASES[name]
    assert flags(x) & FAULTS == flags(x, band=(0.005, 0.1)) & FAULTS == expected
    ours, theirs = Reducer(None, 0, 0, 0, np.nan).reduce([x])[0], ss.reference.reduce_record(x)
    for field in ("spike", "clipped", "frozen"):
        assert ours[field] == pytest.approx(getattr(theirs, field))


@pytest.mark.parametrize(
    ("x", "expected"),
    [
        (SEA, set()),
        (sine(N, 1, 4.3), {"undersampled"}),
        (sine(N, 1, 200), {"few_cycles"}),
        (SEA * np.linspace(0.1, 1, N), {"non_stationary"}),
        (sine(N, 1, 11.3) + 1.1 * sine(N, 1, 97), {"broad_band"}),
    ],
)
def test_flags_from_the_cycles(x, expected):
    assert flags(x) == expected


@pytest.mark.parametrize("name", SPIKED)
def test_removal_mends_the_spikes_alone(name):
    x, expected = SPIKED[name]
    before = x.copy()
    mended, count = remove_spikes(x)
    assert count == expected
    assert_array_equal(x, before)
    assert_array_equal(np.isnan(mended), np.isnan(x))
    assert_array_equal(abs(mended - x) > 0, abs(x - np.nanmedian(x)) > 4.5)
    assert not flags(mended) & FAULTS
    assert remove_spikes(mended)[0] is mended


@settings(max_examples=settings().max_examples // 3, phases=[Phase.generate])
@given(x=signals(extreme=False), seed=st.integers(0, 99))
def test_spikes_equal_the_reference_and_do_not_survive_removal(path, x, seed):
    rng = np.random.default_rng(seed)
    x = np.append(x[:1500], SEA[:200])
    for at in rng.integers(len(x), size=5):
        x[at : at + rng.choice([1, 1, 2, 3, 7])] += rng.normal() * 10 ** rng.uniform(0, 4)
    expected = sorted({i for places, _ in twin.find_spikes(x) for i in places})
    assert np.flatnonzero(find_spikes(x)[0]).tolist() == expected
    assert not find_spikes(remove_spikes(x)[0])[0].any()


@pytest.mark.parametrize("gap", [slice(0), slice(100, 400)])
def test_moments_equal_scipys(path, gap):
    x = changed(1e4 + np.exp(SEA), gap, np.nan)
    row, x = reduced(x, rate=1, record=N, band=(0.005, 0.1))[0].iloc[0], x[np.isfinite(x)]
    assert (row["signal_min"], row["signal_max"]) == (x.min(), x.max())
    assert_allclose([row["skewness"], row["kurtosis"]], [stats.skew(x), stats.kurtosis(x)], 1e-9)


@pytest.mark.parametrize(
    ("name", "words"), [("one", "`despike`"), ("one rail", "clipped"), ("frozen", "stuck")]
)
def test_faults_get_a_notice(name, words):
    assert words in reduced(CASES[name][0], rate=1, record=N)[1]


def test_a_flickering_calm_is_time_at_sea_and_a_dead_channel_is_not():
    seas = [np.rint(size * SEA) for size in np.linspace(30, 90, 30)]
    x = np.concatenate([*seas, np.rint(0.4 * NOISE), np.rint(40 * NOISE), np.zeros(N)])
    result, _ = noticed(ss.predict, reduced(x, rate=1, record=N)[0])
    result = result["1"]
    assert (result.calm_records, result.left_out) == (1, {"noisy": 1, "stuck": 1})


@pytest.mark.parametrize(
    ("files", "options"),
    [
        ("container_ship/*.dat", {"rate": 2.5}),
        ("container_ship/*.dat", {"rate": 2.5, "band": (0.005, 0.33)}),
        ("waverider/*.raw", {"rate": 1.28, "channel": [2, 3, 4]}),
        ("seapath/NBP*", {"channel": ["roll", "pitch", "heave"]}),
    ],
)
def test_sound_measured_records_get_no_flag(data, files, options):
    table, _ = reduced(sorted((data / "measured").glob(files)), **options)
    assert set(" ".join(table["quality"]).split()) <= {"short"}


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ("flume/*.csv", {"clipped": 1}),
        ("roll_decay/*.csv", {"clipped": 2, "stuck": 1}),
        ("spotter/*.csv", {"spike": 6}),
    ],
)
def test_faults_in_the_other_measured_records(data, files, expected):
    table, _ = reduced(sorted((data / "measured").glob(files)))
    assert Counter(w for w in " ".join(table["quality"]).split() if w in FAULTS) == expected
