import pickle
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import KINDS, chunks, laid_out, signals

import shipstat as ss
from shipstat._core import rainflow as kernel
from shipstat.counting.rainflow import RESIDUES

FIELDS = ("range", "mean", "count", "start", "end")
ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
SMALL = st.lists(st.integers(-4, 4).map(float) | st.just(np.nan), max_size=12) | st.lists(
    st.integers(-9, 9).map(float), min_size=8, max_size=40
)


def rows(*parts):
    columns = ([np.asarray(getattr(part, name)).tolist() for name in FIELDS] for part in parts)
    return [row for each in columns for row in zip(*each, strict=True)]


def tally(flow):
    counts = Counter()
    for size, count in zip(flow.range, flow.count, strict=True):
        counts[size] += count
    return counts


def assert_as_twin(x, residue):
    found = rows(ss.rainflow(x, residue=residue))
    expected = rows(ss.reference.rainflow(x.tolist(), residue=residue))
    if residue == "repeat":
        assert all(abs(float(x[a]) - float(x[b])) == size for size, _, _, a, b in found)
        found, expected = (sorted(row[:3] for row in each) for each in (found, expected))
    assert found == expected


@pytest.mark.parametrize("count", [ss.rainflow, ss.reference.rainflow])
@pytest.mark.parametrize(
    ("x", "residue", "expected"),
    [
        (ASTM, "half", {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}),
        (ASTM, "repeat", {3: 1, 4: 1, 7: 1, 9: 1}),
        (ASTM, "drop", {4: 1}),
        ([1, -1, 1, -1, 1], "half", {2: 2}),
        ([0, 10, 4, 6, 0], "half", {2: 1, 10: 1}),
        ([5, 5, 5], "half", {}),
        ([], "half", {}),
        ([1, 2, 3], "half", {2: 0.5}),
        ([-1, 2, 2, 2, -1, -1], "half", {3: 1}),
        ([0, 1, np.nan, 50, 52, np.inf, 7], "half", {1: 0.5, 2: 0.5}),
        (np.array([-30000, 30000, -30000, 30000], np.int16), "half", {60000: 1.5}),
    ],
)
def test_known_counts(count, x, residue, expected):
    assert tally(count(x, residue=residue)) == expected


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=20)
@given(data=st.data(), residue=st.sampled_from(RESIDUES))
def test_equals_the_twin(path, kind, data, residue):
    assert_as_twin(data.draw(laid_out(data.draw(signals(kind)))), residue)


@given(SMALL)
def test_ties_equal_the_twin(x):
    for residue in RESIDUES:
        assert_as_twin(np.array(x), residue)


def test_repeat_is_what_one_more_repetition_adds():
    for x in np.random.default_rng(0).integers(-6, 7, (300, 11)):
        twice, thrice = (tally(ss.rainflow(np.tile(x, n), residue="drop")) for n in (2, 3))
        assert tally(ss.rainflow(x, residue="repeat")) == thrice - twice


@settings(max_examples=30)
@given(data=st.data(), x=signals(), residue=st.sampled_from(RESIDUES))
def test_cutting_and_pickling_change_nothing(data, x, residue):
    counter, parts = ss.RainflowCounter(residue=residue), []
    for block in data.draw(chunks(x)):
        parts.append(counter.feed(block))
        counter = pickle.loads(pickle.dumps(counter))
    assert rows(*parts, counter.finish()) == rows(ss.rainflow(x, residue=residue))


@settings(max_examples=40)
@given(x=signals() | SMALL.map(np.array), residue=st.integers(0, 2))
def test_a_full_stack_or_buffer_resumes(x, residue):
    cramped, roomy = kernel.Counter(residue, 0, 0), kernel.Counter(residue, 10**4, 10**4)
    assert cramped.feed(x, True).tobytes() == roomy.feed(x, True).tobytes()


def test_a_long_decay_is_closed_by_one_sample():
    decay = np.arange(6000, 0, -1) * np.resize([1.0, -1.0], 6000)
    assert_as_twin(np.concatenate([decay, [1e4], decay]), "half")


@pytest.mark.parametrize("residue", RESIDUES)
@pytest.mark.parametrize("pattern", [[0.0], [np.nan], [1, -1], [0, 1, 1, 0, -1]])
def test_state_stays_small(pattern, residue):
    counter = ss.RainflowCounter(residue=residue)
    counter.feed(np.tile(pattern, 20_000))
    assert len(counter.state()["reversals"]) < 8


def test_positions_pass_32_bits():
    counter = kernel.Counter(0)
    counter.__setstate__(([], 0, 2**53 + 1, -1, 0.0))
    starts = counter.feed(np.resize([1.0, -1.0], 200), True)[3].view(np.int64)
    assert starts.tolist() == list(range(2**53 + 1, 2**53 + 200))


def test_other_containers_are_read_by_position():
    x = np.random.default_rng(1).integers(0, 200, 70_000)
    expected = ss.rainflow(x.astype(float))
    for other in (x.astype(">u2"), pd.Series(x, index=x[::-1], dtype="Int64")):
        found = ss.rainflow(other)
        assert all(np.array_equal(getattr(found, f), getattr(expected, f)) for f in FIELDS)
    assert tally(ss.rainflow(np.ma.masked_equal([0, 1, 99, 5, 7], 99))) == {1: 0.5, 2: 0.5}


def test_bad_input():
    with pytest.raises(ss.SettingError, match="`residue` must be one of"):
        ss.rainflow([1, 2], residue="full")
    with pytest.raises(ss.DataError, match="one signal"):
        ss.rainflow(np.zeros((5, 2)))
