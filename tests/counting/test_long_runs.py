"""Positions and counts past 32 bits, reached by editing a saved state."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import shipstat as ss
from shipstat.counting.saved import sealed

# Each of these limits falls within the samples that are fed.
OFFSETS = [2**31 - 1500, 2**32 - 1500, 2**53 - 1500]
STEPS = np.arange(5000)
X = np.sin(STEPS / 3) * (2 + np.sin(STEPS / 41)) + np.random.default_rng(0).normal(0, 0.3, 5000)


def preloaded(thing, **fields):
    return type(thing).from_state(sealed({**thing.state(), **fields}))


def restarted(thing):
    return type(thing).from_state(thing.state())


@pytest.mark.parametrize("offset", OFFSETS)
def test_an_encoder_rounds_its_times_and_nothing_else(path, offset):
    encoder = preloaded(ss.Encoder(), samples=offset)
    first = encoder.feed(X[:3000])
    encoder = restarted(encoder)
    parts, expected = [first, encoder.feed(X[3000:])], ss.reference.encode(X)
    found = np.hstack([[p.peak, p.trough, p.start, p.end] for p in parts])
    assert_array_equal(found[:2], [expected.peak, expected.trough])
    times = found[2:] - offset
    assert_allclose(times, [expected.start, expected.end], 0, np.spacing(offset + 5000.0))
    assert encoder.state()["samples"] == offset + len(X)


@pytest.mark.parametrize("residue", ["half", "repeat", "drop"])
@pytest.mark.parametrize("offset", OFFSETS)
def test_rainflow_positions_stay_exact(path, offset, residue):
    counter = preloaded(ss.RainflowCounter(residue=residue), samples=offset)
    first = counter.feed(X[:3000])
    counter = restarted(counter)
    parts = [first, counter.feed(X[3000:]), counter.finish()]
    # The twin leaves open the order in which "repeat" closes the residue.
    expected = (ss.rainflow if residue == "repeat" else ss.reference.rainflow)(X, residue=residue)
    assert_array_equal(np.concatenate([p.range for p in parts]), expected.range)
    assert_array_equal(np.concatenate([p.start for p in parts]) - offset, expected.start)
    assert_array_equal(np.concatenate([p.end for p in parts]) - offset, expected.end)


@pytest.mark.parametrize("doublings", [32, 53])
def test_level_counts_add_exactly(doublings):
    one = many = ss.count_levels([0.5, 1.5, 1.5, np.nan], width=1, bins=2)
    for _ in range(doublings):
        many += many
    found, copies = many + one, 2**doublings + 1
    assert found.counts.tolist() == [copies, 2 * copies]
    assert (found.total, found.missing) == (3 * copies, copies)
    assert found.mean == pytest.approx(3.5 / 3)


@pytest.mark.parametrize("count", [2**32 - 1, 2**53 - 1])
def test_a_monitor_goes_on_counting(count):
    fresh = ss.Monitor("stress", rate=10, record=100, bin_width=0.5, high_limit=3)
    records = 2**32 - 2
    tally = {**fresh.state()["histograms"]["stress"], "counts": [count] * 16}
    old = preloaded(fresh, samples=1000 * records, records=records, histograms={"stress": tally})
    found, expected = old.feed(X), fresh.feed(X)
    assert found.records["record"].tolist() == [records + k for k in range(1, 6)]
    assert found.records["start"].tolist() == [100.0 * (records + k) for k in range(5)]
    assert_array_equal(found.records["rms_range"], expected.records["rms_range"])
    times = [alarm.time - 100 * records for alarm in found.alarms]
    assert times
    assert_allclose(times, [alarm.time for alarm in expected.alarms], 0, 1e-3)
    added = restarted(old).levels()["stress"].counts - count
    assert_array_equal(added, ss.sum_levels(expected.records).counts)
