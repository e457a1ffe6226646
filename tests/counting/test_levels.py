import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from support import COUNTS, KINDS, chunks, laid_out, signals

import shipstat as ss

WIDTHS = st.sampled_from([0.1, 0.3, 1 / 3, 0.5, 1.0, 7.0, 1e-9, 1e25])
BINS = st.sampled_from([1, 2, 16, 32, 33, 1000])


def assert_same(levels, expected):
    assert_array_equal(levels.counts, expected.counts)
    assert_array_equal(levels.edges, expected.edges)
    assert_array_equal(levels.largest, expected.largest)
    assert (levels.total, levels.missing) == (expected.total, expected.missing)
    assert_allclose(levels.mean_square, expected.mean_square, rtol=1e-13)
    assert_allclose(
        levels.mean, expected.mean, atol=1e-13 * np.nan_to_num(levels.mean_square) ** 0.5
    )


@pytest.mark.parametrize("kind", KINDS)
@given(data=st.data(), width=WIDTHS, bins=BINS)
def test_even_bins_equal_the_reference(path, kind, data, width, bins):
    x = np.abs(data.draw(signals(kind))).clip(0)
    levels = ss.count_levels(data.draw(laid_out(x)), width=width, bins=bins)
    assert_same(levels, ss.reference.count_levels(x, width=width, bins=bins))


@given(data=st.data(), kind=st.sampled_from(KINDS), size=st.sampled_from([0, 1, 2, 15, 48, 49, 99]))
def test_any_edges_equal_the_reference(path, data, kind, size):
    x = data.draw(signals(kind))
    inner = data.draw(st.sets(st.integers(-100, 100), min_size=size, max_size=size))
    edges = [-np.inf, *(0.1 * edge for edge in sorted(inner)), np.inf]
    levels = ss.count_levels(data.draw(laid_out(x)), edges=edges)
    assert_same(levels, ss.reference.count_levels(x, edges=edges))


@given(width=st.floats(1e-12, 1e12) | WIDTHS, bins=BINS)
def test_values_at_an_edge_fall_where_the_edges_say(path, width, bins):
    edges = np.arange(bins + 2) * width
    x = np.concatenate([edges, np.nextafter(edges, 0), np.nextafter(edges, np.inf)])
    levels = ss.count_levels(x, width=width, bins=bins)
    assert_array_equal(levels.counts, np.histogram(x, levels.edges)[0])


@given(x=signals(), count=COUNTS, width=WIDTHS)
def test_counts_sum_to_the_cycles(path, x, count, width):
    cycles = ss.encode(x, count=count)
    levels = ss.count_levels(cycles, width=width)
    assert (levels.counts.sum(), levels.counting) == (len(cycles), count)
    assert levels.counts.dtype == np.int64


@given(data=st.data())
def test_histograms_add(data):
    x = np.abs(data.draw(signals()))
    parts = [ss.count_levels(part, width=0.5) for part in data.draw(chunks(x))]
    assert_same(sum(parts), ss.reference.count_levels(x, width=0.5))


def test_moments_come_from_the_values_and_not_the_bins():
    levels = ss.count_levels(np.repeat([0.5, 1, 1.5, 2, 2.5], [1, 2, 4, 2, 1]), width=100)
    assert (levels.mean, levels.mean_square, levels.largest) == (1.5, 2.55, 2.5)


def test_the_centred_classes_of_ssc_153():
    levels = ss.count_levels([0.5, 0.75, 1.0, 1.25, 9], edges=[0, 0.75, 1.25, 1.75, np.inf])
    assert levels.counts.tolist() == [1, 2, 1, 1]


def test_nothing_counted_gives_nan_and_not_zero():
    levels = ss.count_levels([], width=1)
    assert np.isnan([levels.mean, levels.mean_square, levels.largest]).all()


def test_unlike_histograms_do_not_add():
    with pytest.raises(ss.DataError, match="different edges"):
        ss.count_levels([1], width=1) + ss.count_levels([1], width=2)
    up, half = (ss.count_levels(ss.encode([1], count=c), width=1) for c in ("up", "half"))
    with pytest.raises(ss.DataError, match="'up' and 'half'"):
        up + half


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        ([-1], {"width": 1}, "below the first edge"),
        ([2], {"edges": [0, 1, 2]}, "last edge"),
        ([1], {"edges": [0, 2, 1]}, "each above"),
        ([1], {"edges": [0, np.nan]}, "each above"),
        ([1], {"width": 0}, "greater than zero"),
        ([1], {"width": 1, "bins": 0}, "at least 1"),
        ([1], {"width": 1, "bins": 2.5}, "whole number"),
        ([1], {"width": 1, "edges": [0, 2]}, "either"),
        ([1], {}, "either"),
    ],
)
def test_bad_input(values, options, message):
    with pytest.raises(ss.ShipstatError, match=message):
        ss.count_levels(values, **options)
