"""Lowers an even rate by a whole factor."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ...io.table import Heading
from .angles import rewrapped, unwrapped, wrapping_turn
from .placed_rows import Floats, Rows

KEPT = 0.4  # of the lower rate: the filter passes all below this, and nothing above half the rate

_HALF_FILTER = 19  # steps of the lower rate
_KAISER = 5.9  # which gives an error of 0.1 % in both bands


class Thinner:
    """Keeps one row in `factor`, after a filter. What is missing near a row makes it missing."""

    def __init__(self, channels: list[Heading], factor: int) -> None:
        self._channels, self._factor = channels, factor
        self._half = _HALF_FILTER * factor
        lags = np.arange(-self._half, self._half + 1)
        taps = np.sinc((KEPT + 0.5) * lags / factor) * np.kaiser(len(lags), _KAISER)
        self._taps = taps / taps.sum()
        self._held: Rows | None = None
        self._next = 0

    def feed(self, rows: Rows | None) -> Iterator[Rows]:
        is_end, factor = rows is None, self._factor
        rows = self._held + rows if self._held and rows else rows or self._held
        if rows is None:
            return
        place = rows.place
        until = int(place[-1]) - (0 if is_end else self._half)
        self._held = rows[np.searchsorted(place, place[-1] - 2 * self._half) :]
        # A long gap is shortened by whole steps, so that it takes no memory.
        steps = np.diff(place, prepend=place[0] - place[0] % factor)
        slots = np.cumsum(steps - np.maximum(steps - self._half - 1, 0) // factor * factor)
        (kept,) = ((place % factor == 0) & (place >= self._next) & (place <= until)).nonzero()
        near = (kept + np.array([[-(factor // 2)], [(factor - 1) // 2]])).clip(0, len(rows) - 1)
        brief_gaps = np.flatnonzero((steps > 1) & (steps <= factor))  # which might hold no new row
        before, after = np.searchsorted(brief_gaps, near, "right")
        kept, near = kept[before == after], near[:, before == after]
        self._next = max(self._next, until + 1)
        if not len(kept):
            return
        found = rows[kept]
        for heading, given, made in zip(self._channels, rows.values, found.values, strict=True):
            turn = wrapping_turn(heading, given)
            made[:] = self._filtered(unwrapped(given, turn) if turn else given, slots, kept)
            made[:] = rewrapped(made, given, turn) if turn else made
            if (is_lost := ~np.isfinite(given)).any():
                lost = np.append(0, np.cumsum(is_lost))
                made[lost[near[1] + 1] > lost[near[0]]] = np.nan
        found.position[:] = rows.position[0]
        found.place[:] //= factor
        yield found

    @np.errstate(all="ignore")
    def _filtered(self, x: Floats, slots: NDArray[np.int64], kept: NDArray[np.intp]) -> Floats:
        """Near a gap or an end, the weights of the samples that are there add up to 1."""
        from scipy.signal import upfirdn

        dense = np.zeros((2, slots[-1] + 1))
        dense[0, slots], dense[1, slots] = np.where(is_given := np.isfinite(x), x, 0), is_given
        at = slots[kept] // self._factor + _HALF_FILTER
        filtered: Floats = upfirdn(self._taps, dense[0], down=self._factor)[at]
        first, last = slots[kept[[0, -1]]] + [-self._half, self._half]
        if first < 0 or last > slots[-1] or not dense[1, first : last + 1].all():
            filtered /= upfirdn(self._taps, dense[1], down=self._factor)[at]
        return filtered
