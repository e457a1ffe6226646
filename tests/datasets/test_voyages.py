from importlib.resources import files

import numpy as np
import pytest

import shipstat as ss
from shipstat.datasets import voyages
from shipstat.tape.reduction.round_trip import round_trip


def test_the_round_trip_returns_the_published_records():
    published, table = round_trip(seed=0)
    calm = published["rms_kpsi"].isna()
    assert (len(table), calm.sum()) == (255, 27)
    assert table["duration"].tolist() == (60 * published["minutes"]).tolist()
    assert set(table["quality"]) == {""}
    assert (table["max_range"][calm] < published["largest_below_kpsi"][calm]).all()
    for ours, theirs in (("rms_range", "rms_kpsi"), ("cycles", "half_cycles")):
        ratio = (table[ours] / published[theirs])[~calm]
        assert ratio.mean() == pytest.approx(1, abs=0.015)
        assert np.abs(ratio - 1).max() < 0.06


def test_the_raw_tape_needs_the_filter():
    published = voyages.wolverine_state().nlargest(1, "rms_kpsi")
    (raw,) = voyages.simulate_records(published, seed=0)
    assert len(ss.encode(raw, zero=raw.mean(), count="half")) > 1.1 * published["half_cycles"].sum()


def test_the_shipped_tables_are_the_transcribed_ones(data):
    shipped = [
        f for f in (files("shipstat.datasets") / "tables").iterdir() if f.name.endswith("csv")
    ]
    assert shipped
    for table in shipped:
        assert table.read_bytes() == (data / "reports" / table.name).read_bytes()
