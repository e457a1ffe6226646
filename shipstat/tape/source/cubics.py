"""Finds a signal's values between its samples."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Rows = NDArray[np.intp]

REACH = 16  # rows, beyond an interval, at which `Cubics` looks by default


def gaps_in(x: NDArray[Any]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Where each run of missing samples starts, and its length."""
    is_present = np.ones(len(x) + 2, bool)
    np.isfinite(x, out=is_present[1:-1])
    (edges,) = (is_present[1:] != is_present[:-1]).nonzero()
    return edges[::2], edges[1::2] - edges[::2]


class Cubics:
    """For each of the `wanted` times, the cubic through the rows beside it and one more each way.

    Those two lie about as far off as the interval is long, for nearer ones would magnify noise.
    `left` is the row at or before each time. Rows of different `stretches` are never mixed, and
    where an outer row is lacking or missing the curve is a parabola or a line.
    """

    def __init__(
        self,
        time: Floats,
        wanted: Floats,
        left: Rows,
        stretches: Rows | None = None,
        reach: int = REACH,
    ) -> None:
        last = len(time) - 1
        right = np.minimum(left + 1, last)
        width = np.where(right > left, time[right] - time[left], 1.0)
        before = np.searchsorted(time, time[left] - 0.6 * width, "right") - 1
        after = np.searchsorted(time, time[right] + 0.6 * width)
        before = np.maximum(before, np.maximum(left - reach, 0))
        after = np.minimum(after, np.minimum(right + reach, last))
        self._rows = before, left, right, after
        # In widths of the interval, from its start.
        self._at = (wanted - time[left]) / width
        early, late = (time[before] - time[left]) / width, (time[after] - time[left]) / width
        has_early, has_late = early < -0.2, late > 1.2
        if stretches is not None:
            has_early &= stretches[before] == stretches[left]
            has_late &= stretches[after] == stretches[left]
        self._early, self._late = (
            np.where(has_early, early, np.nan),
            np.where(has_late, late, np.nan),
        )
        self._on_row = self._at < 1e-6

    @np.errstate(over="ignore", invalid="ignore")
    def __call__(self, samples: Floats) -> Floats:
        before, left, right, after = (samples[rows] for rows in self._rows)
        at, early, late, slope = self._at, self._early, self._late, right - left
        first = (slope + (left - before) / early) / (1 - early)
        second = ((after - right) / (late - 1) - slope) / late
        bend = first + (second - first) * (at - early) / (late - early)
        for simpler in (first, second, 0.0):
            bend = np.where(np.isfinite(bend), bend, simpler)
        return np.where(self._on_row, left, left + at * (slope + (at - 1) * bend))
