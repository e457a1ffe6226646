"""Turns the kernel's summaries into the table that `reduce` returns."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..counting.levels import BINS
from ..errors import DataError
from ..io.stored import clock_column
from ..io.table import Heading
from .columns import statistics
from .settings import Settings

BIN_COLUMNS = [f"bin_{k:02d}" for k in range(BINS)]


@dataclass(frozen=True)
class Source:
    """Where a source's records lie. Positions and lengths are in samples."""

    name: str
    channels: list[Heading]
    rate: float
    starts: list[int] = field(default_factory=list)
    lengths: list[int] = field(default_factory=list)
    start_times: list[pd.Timestamp | None] = field(default_factory=list)


def make_table(
    sources: list[Source], summaries: NDArray[np.void], settings: Settings
) -> pd.DataFrame:
    """One row for each summary. They are in order of source, record and channel."""
    widths = [len(source.channels) for source in sources for _ in source.starts]
    headings = [heading for s in sources for heading in s.channels * len(s.starts)]
    rate = np.repeat([source.rate for source in sources for _ in source.starts], widths)
    length = np.repeat([n for source in sources for n in source.lengths], widths)
    start_times = clock_column(time for source in sources for time in source.start_times)

    low, high = settings.band or (np.nan, np.nan)
    table = pd.DataFrame(
        {
            "source": [s.name for s in sources for _ in range(len(s.channels) * len(s.starts))],
            "channel": [heading.name for heading in headings],
            "unit": [heading.unit for heading in headings],
            "record": np.repeat([i + 1 for s in sources for i in range(len(s.starts))], widths),
            "start": np.repeat([n for source in sources for n in source.starts], widths) / rate,
            "duration": length / rate,
            "start_time": start_times.repeat(widths).reset_index(drop=True),
            **statistics(summaries, length, rate, settings),
            "rate": rate,
            "band_low": low,
            "band_high": high,
            "threshold": settings.threshold,
            "bin_width": summaries["bin_width"],
            **dict(zip(BIN_COLUMNS, summaries["counts"].T, strict=True)),
        }
    )
    sums = summaries["variance"] + summaries["range_squares"]
    if (overflow := (summaries["present"] > 0) & ~np.isfinite(sums)).any():
        row = table[overflow].iloc[0]
        raise DataError(
            f"{row['source'] or 'The data'}: record {row['record']} of channel {row['channel']!r} "
            "has samples too large to square. If they mark missing data, replace them with NaN."
        )
    return table
