"""Sums the level counts of a table of records."""

import math

import numpy as np
import pandas as pd

from ...counting.levels import BINS, Levels, even_edges
from ...errors import DataError
from .rows import BIN_COLUMNS

_NEEDED = ["channel", "unit", "counting", "cycles", "mean_range", "rms_range", "max_range"]


def sum_levels(table: pd.DataFrame) -> Levels:
    """Sum one channel's histograms exactly, in bins as wide as the widest among them.

    Parameters
    ----------
    table : DataFrame
        Rows from `reduce`, all of one channel, unit and counting convention.

    Raises
    ------
    DataError
        If the bins cannot be merged exactly. The widths that `reduce` chooses always can.

    Examples
    --------
    >>> import shipstat as ss
    >>> wave = np.sin(np.arange(4000) / 5)
    >>> table = ss.reduce(np.concatenate([wave, 3 * wave]), rate=4, record=1000)
    >>> table["bin_width"].tolist()
    [0.125, 0.5]
    >>> levels = sum_levels(table)
    >>> levels.counts[[3, 11]].tolist(), float(levels.edges[1])
    ([127, 127], 0.5)
    """
    if absent := [name for name in (*_NEEDED, "bin_width", *BIN_COLUMNS) if name not in table]:
        raise DataError(f"The table has no column {absent[0]!r}. Pass rows from reduce, whole.")
    for name in ("channel", "unit", "counting"):
        if len(values := table[name].unique().tolist()) > 1:
            raise DataError(
                f"The rows differ in {name} ({values[0]!r}, {values[1]!r}), so their counts do not "
                f"add. Sum each apart, as in table.groupby({name!r})."
            )
    counting = table["counting"].iloc[0] if len(table) else None
    rows = table[table["cycles"] > 0]
    widths = rows["bin_width"].to_numpy(np.float64)
    widest = float(widths.max() if len(rows) else table["bin_width"].max())

    ratios = widest / widths
    overflowing = rows["max_range"].to_numpy() >= BINS * widths
    if np.any((np.frexp(ratios)[0] != 0.5) | ((ratios > 1) & overflowing)):
        raise DataError(
            f"Bins {widths.min():g} and {widest:g} wide cannot be merged exactly. "
            "Reduce all the records with the same `bin_width`, or with none."
        )
    counts = np.zeros(BINS, np.int64)
    merged = (np.arange(BINS) / ratios[:, None]).astype(np.intp)
    np.add.at(counts, merged, rows[BIN_COLUMNS].to_numpy(np.int64))
    total = int(counts.sum()) or math.nan
    return Levels(
        counts=counts,
        edges=even_edges(widest),
        mean=float((rows["cycles"] * rows["mean_range"]).sum()) / total,
        mean_square=float((rows["cycles"] * rows["rms_range"] ** 2).sum()) / total,
        largest=float(rows["max_range"].max()),
        counting=counting,
    )
