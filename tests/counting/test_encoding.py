import copy
import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from support import COUNTS, KINDS, THRESHOLDS, ZEROS, chunks, laid_out, signals

import shipstat as ss

FIELDS = ("peak", "trough", "range", "start", "end")
OPTIONS = st.fixed_dictionaries({"zero": ZEROS, "threshold": THRESHOLDS, "count": COUNTS})
EXAMPLE = [-1, 2, 3, 1, -2, -4, -1, 5, -3, 1]
both = pytest.mark.parametrize("encode", [ss.encode, ss.reference.encode], ids=["kernel", "twin"])


def assert_same(cycles, expected):
    for name in FIELDS:
        assert_array_equal(getattr(cycles, name), getattr(expected, name), name)


@both
@pytest.mark.parametrize(
    ("x", "options", "ranges"),
    [
        (EXAMPLE, {}, [7, 8]),
        (EXAMPLE, {"count": "down"}, [9]),
        (EXAMPLE, {"count": "half"}, [7, 9, 8]),
        ([-1, 2, 0, 3, -1, 0, -2, 1], {}, [5]),
        ([0, 2, -2, 3, -3, 1], {}, [6]),
        ([-2, 2, -0.1, 3, -2, 0.1, -1, 2], {"threshold": 0.5}, [5]),
        ([-1, 2, -2, 1, np.nan, -1, 4, -3, 1], {}, [4, 7]),
        ([-1, 2, -np.inf, -2, 1, np.inf, -1, 1], {"count": "half"}, []),
        (np.array([-1, 32767, -32768, 1], np.int16), {}, [65535]),
        (np.array([-30000, 30000, -30000, 30000], np.int16), {}, [60000]),
        (np.array([-1, 2**31 - 1, -(2**31), 1], np.int32), {}, [2**32 - 1]),
        ([1, -1, 2, -2, 3, -3, 1], {}, [4, 6]),
        ([-1, 0, 1, 0, -1, 0, 2, 0, -2, 0, 1], {}, [2, 4]),
        ([-1, 2, 2, 2, -1, -1, 1], {}, [3]),
        ([-1, -1, 1, 1], {}, []),
        ([], {}, []),
        ([5, 5, 5], {}, []),
        ([np.nan] * 3, {}, []),
    ],
)
def test_known_ranges(encode, x, options, ranges):
    cycles = encode(x, **options)
    assert list(cycles.range) == ranges
    assert len(cycles) == len(ranges)


@both
def test_crossing_times_meet_the_new_sides_limit(encode):
    cycles = encode([8, 12, 10.5, 6, 10, 14], zero=10, threshold=1)
    assert (list(cycles.peak), list(cycles.trough)) == ([12], [6])
    assert (list(cycles.start), list(cycles.end)) == ([0.75], [4.25])


@pytest.mark.parametrize("kind", KINDS)
@given(data=st.data(), options=OPTIONS)
def test_equals_the_reference(path, kind, data, options):
    x = data.draw(signals(kind))
    assert_same(ss.encode(data.draw(laid_out(x)), **options), ss.reference.encode(x, **options))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("zero", "threshold"),
    [(0, 32767), (0, 4e4), (4e4, 0), (-4e4, 0), (0, 3e9), (0, 1e39), (0.1, 0.2)],
)
def test_limits_at_and_beyond_the_types_own(path, kind, zero, threshold):
    values = np.array([-32768, 32767, 0, 0.1, 0.3, -0.1, 1, -1]).astype(kind)
    x = np.random.default_rng(0).choice(values, 3000)
    options = {"zero": zero, "threshold": threshold, "count": "half"}
    assert_same(ss.encode(x, **options), ss.reference.encode(x, **options))


@given(data=st.data(), kind=st.sampled_from(KINDS), options=OPTIONS)
def test_any_chunking_equals_the_whole(path, data, kind, options):
    x = data.draw(signals(kind))
    encoder = ss.Encoder(**options)
    parts = [encoder.feed(block) for block in data.draw(chunks(x))]
    whole = ss.encode(x, **options)
    for name in FIELDS:
        assert_array_equal(np.concatenate([getattr(p, name) for p in parts]), getattr(whole, name))


@pytest.mark.parametrize("count", ["up", "down", "half"])
def test_a_cut_at_every_sample(path, count):
    x = np.random.default_rng(1).integers(-2, 3, 330).astype(float)
    x[200:203] = np.nan
    whole = ss.reference.encode(x, count=count)
    for cut in range(len(x) + 1):
        encoder = ss.Encoder(count=count)
        first, second = encoder.feed(x[:cut]), encoder.feed(x[cut:])
        assert [*first.start, *second.start] == whole.start
        assert [*first.range, *second.range] == whole.range


@given(x=signals(), options=OPTIONS)
def test_negating_swaps_peaks_and_troughs(path, x, options):
    other = {"up": "down", "down": "up", "half": "half"}[options["count"]]
    cycles = ss.encode(x, **options)
    mirrored = ss.encode(-x, **{**options, "zero": -options["zero"], "count": other})
    assert_array_equal(mirrored.peak, -cycles.trough)
    assert_array_equal(mirrored.trough, -cycles.peak)
    assert_array_equal(mirrored.start, cycles.start)


@pytest.mark.parametrize("count", ["up", "half"])
def test_output_grows_when_the_cycles_get_denser(path, count):
    noise = np.random.default_rng(2).normal(size=150_000)
    x = np.concatenate([noise[:20_000], np.ones(100_000), noise, np.resize([1, -1], 50_000)])
    assert_same(ss.encode(x, count=count), ss.reference.encode(x, count=count))


@pytest.mark.parametrize("kind", ["float64", "int64"])
def test_memory_follows_the_cycles_and_not_the_samples(kind):
    x = np.ones(10_000_000, kind)
    x[:20_000:2] = -1  # a dense start invites a wrong guess
    tracemalloc.start()
    cycles = ss.encode(x)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(cycles) == 9_999
    assert peak < x.nbytes / 20


@pytest.mark.parametrize(
    "kind", ["int8", "int64", "uint16", "uint64", "float16", ">f8", ">i2", "g"]
)
def test_other_types_are_converted(kind):
    x = np.random.default_rng(3).integers(0, 9, 140_000)
    assert_same(ss.encode(x.astype(kind), zero=4), ss.encode(x.astype(float), zero=4))


@pytest.mark.parametrize(
    "x",
    [
        np.ma.masked_equal([-1, 2, -2, 1, 99, -1, 4, -3, 1], 99),
        pd.Series([-1, 2, -2, 1, pd.NA, -1, 4, -3, 1], dtype="Int64"),
        pd.array([-1, 2, -2, 1, pd.NA, -1, 4, -3, 1], dtype="Float32"),
        pd.Series([-1, 2, -2, 1, pd.NA, -1, 4, -3, 1]),
        [-1, 2, -2, 1, None, -1, 4, -3, 1],
    ],
)
def test_masked_values_are_gaps(x):
    assert ss.encode(x).range.tolist() == [4, 7]


@pytest.mark.parametrize(
    "index", [np.arange(10) / 4, pd.date_range("2024", periods=10), [3, 1, 4, 0, 5, 9, 2, 6, 8, 7]]
)
def test_a_series_is_read_by_position(index):
    assert_same(ss.encode(pd.Series(EXAMPLE, index=index)), ss.reference.encode(EXAMPLE))


def test_a_memory_map_is_read(tmp_path):
    np.array(EXAMPLE, np.int16).tofile(tmp_path / "x")
    assert ss.encode(np.memmap(tmp_path / "x", np.int16, "r")).range.tolist() == [7, 8]


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda e: pickle.loads(pickle.dumps(e))])
def test_a_copied_encoder_carries_on(clone):
    encoder = ss.Encoder()
    encoder.feed(EXAMPLE[:5])
    assert_same(clone(encoder).feed(EXAMPLE[5:]), ss.reference.encode(EXAMPLE))


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        ([1j, 2], {}, "complex"),
        (np.zeros((3, 3)), {}, r"shape \(3, 3\)"),
        (3.0, {}, "one-dimensional"),
        (["a", "b"], {}, "not text"),
        ([1, None, "x"], {}, "position 2 is 'x'"),
        ([[1], [1, 2]], {}, "differ in length"),
        ([True, False], {}, "real numbers"),
        ([1], {"threshold": -1}, "`threshold` must be zero or more"),
        ([1], {"zero": np.nan}, "`zero` must be a finite"),
        ([1], {"count": "full"}, "'up', 'down', 'half'"),
    ],
)
def test_bad_input(x, options, message):
    with pytest.raises(ss.ShipstatError, match=message):
        ss.encode(x, **options)
