import numpy as np
import pandas as pd
import pytest
from support import reduced, sine

import shipstat as ss
from shipstat.datasets.signals import narrow_band

RECORDS = [
    size * narrow_band(2000, 20, np.random.default_rng(seed))
    for seed, size in enumerate([1, 0, 0.001, 3, 40, 17])
]


def test_the_sum_is_the_histogram_of_all_the_cycles():
    levels = ss.sum_levels(reduced(np.concatenate(RECORDS), rate=1, record=2000, count="half")[0])
    ranges = np.concatenate([ss.encode(x, zero=x.mean(), count="half").range for x in RECORDS])
    assert levels.counts.tolist() == np.histogram(ranges, levels.edges)[0].tolist()
    assert levels.edges[8] <= ranges.max() == levels.largest
    assert [levels.mean, levels.mean_square] == pytest.approx([ranges.mean(), np.mean(ranges**2)])
    assert levels.counting == "half"


def test_rows_with_no_cycles_sum_to_nothing():
    levels = ss.sum_levels(ss.reduce(np.zeros(10), rate=1))
    assert levels.total == 0
    assert np.isnan(levels.largest)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"bin_width": 0.3}, "merged exactly"),
        ({"bin_width": 1 / 32}, "merged exactly"),  # its open last bin cannot be placed
        ({"count": "half"}, "differ in counting"),
    ],
)
def test_unlike_rows_do_not_add(options, message):
    x = sine(100, 4)
    with pytest.raises(ss.DataError, match=message):
        ss.sum_levels(pd.concat([ss.reduce(x, rate=4), ss.reduce(x, rate=4, **options)]))


def test_channels_do_not_add():
    with pytest.raises(ss.DataError, match="differ in channel"):
        ss.sum_levels(ss.reduce(np.column_stack([sine(100, 4)] * 2), rate=4))
