"""What earlier versions stored must open in this one. Add files to tests/stored; change none."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import shipstat as ss

STORED = Path(__file__).parent / "stored"


@pytest.mark.skipif(np.__version__ == "1.26.0", reason="it opens no array that NumPy 2 pickled")
def test_an_encoder_and_a_filter_pickled_before_state_had_a_version():
    encoder, mean_of_two = pickle.loads((STORED / "unversioned.pickle").read_bytes())
    # They had been fed -1 2 3 1 -2, and 2 4.
    assert ss.Encoder.from_state(encoder.state()).feed([-4, -1, 5]).range.tolist() == [7]
    assert mean_of_two.feed([8]).tolist() == [6]
