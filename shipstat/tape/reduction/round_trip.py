"""Reduces the simulated tape of the Wolverine State, for `shipstat demo`."""

import numpy as np
import pandas as pd

from ...datasets import voyages
from .pipeline import reduce


def round_trip(seed: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The published records, and row for row what `reduce` finds in their simulation."""
    published = voyages.wolverine_state()
    raw = list(voyages.simulate_records(published, seed))
    tables = []
    # Records keep their own lengths, so those of one length go through together, end to end.
    for _, alike in published.groupby("minutes"):
        tape = pd.Series(np.concatenate([raw[i] for i in alike.index]), name="stress [kpsi]")
        seconds = 60.0 * alike["minutes"].iloc[0]
        table = reduce(
            tape, rate=voyages.RATE, record=seconds, band=voyages.WAVE_BAND, count="half"
        )
        tables.append(table.set_index(alike.index))
    return published, pd.concat(tables).sort_index()
