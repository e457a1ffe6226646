"""Grouped counts, as the reports tabulate them."""

import numpy as np
from numpy.typing import ArrayLike

from ..counting.levels import Levels, rising_edges
from ..errors import DataError, SettingError
from . import arguments
from .arguments import Floats


def checked_edges(edges: ArrayLike) -> Floats:
    return rising_edges(arguments.real("edges", edges))


def checked_histogram(counts: ArrayLike | Levels, edges: ArrayLike | None) -> tuple[Floats, Floats]:
    if isinstance(counts, Levels) and edges is None:
        return checked_histogram(counts.counts, counts.edges)
    if isinstance(counts, Levels) or edges is None:
        raise SettingError("Give `counts` with their `edges`, or a `Levels` without.")
    limits = checked_edges(edges)
    rule = "finite and zero or more"
    tally = arguments.checked("counts", counts, rule, lambda x: (x >= 0) & (x < np.inf), DataError)
    if tally.shape != (len(limits) - 1,):
        raise DataError(
            f"`counts` has shape {tally.shape}, but `edges` bound {len(limits) - 1} bins. "
            "Give one more edge than there are counts."
        )
    if not tally.any():
        raise DataError("The histogram is empty: all `counts` are zero. Count some values first.")
    return tally, limits
