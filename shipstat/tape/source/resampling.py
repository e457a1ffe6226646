"""Puts rows on an even grid of time, a block at a time. Block borders leave no trace."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ...io.table import Heading, Notify
from .angles import rewrapped, unwrapped, wrapping_turn
from .cubics import REACH, Cubics
from .uneven import NEIGHBOURS, long_steps

Floats = NDArray[np.float64]

FOLLOWS, GAP, UNJUDGED = 0, 1, 2  # how a row stands to the one before
KEPT = 0.4  # of a lower rate: the filter passes all below this, and nothing above half the rate

_MARGIN = REACH + NEIGHBOURS + 2  # rows
_MOST_ROWS = 1 << 18  # that are made in one go
_HALF_FILTER = 19  # steps of the lower rate
_KAISER = 5.9  # which gives an error of 0.1 % in both bands
_MOST_CUT = 0.02  # of a signal's span, off a peak


@dataclass(frozen=True)
class Rows:
    """Each field has the rows along its last axis."""

    values: Floats  # by channel
    place: NDArray[Any]  # rising, in steps of the grid
    time: Floats  # by the clock
    link: NDArray[np.int8]
    position: Floats  # of the block that each came in
    is_real: NDArray[np.bool_]  # its samples were read

    def __len__(self) -> int:
        return len(self.place)

    def __getitem__(self, rows: Any) -> Self:
        return type(self)(*(getattr(self, each.name)[..., rows] for each in fields(self)))

    def __add__(self, more: Self) -> Self:
        names = [each.name for each in fields(self)]
        return type(self)(
            *(np.concatenate([getattr(self, n), getattr(more, n)], -1) for n in names)
        )


class Resampler:
    """From rows whose `place` is in steps of the new rate, to rows in whole places.

    The grid is first `factor` times as fine, and is filtered and thinned if that is over 1. A new
    row has the position of the oldest that it may depend on.
    """

    def __init__(self, channels: list[Heading], factor: int, notify: Notify) -> None:
        self._channels, self._factor, self._notify = channels, factor, notify
        self._held: Rows | None = None
        self._next = 0  # on the fine grid
        self._thinner = _Thinner(channels, factor) if factor > 1 else None

    def feed(self, rows: Rows | None) -> Iterator[Rows]:
        """None ends the rows."""
        is_end = rows is None
        rows = self._held + rows if self._held and rows else rows or self._held
        if rows is None:
            return
        self._held = rows[-2 * _MARGIN :]
        if is_end or len(rows) > _MARGIN:
            for fine in self._on_grid(rows, len(rows) - (1 if is_end else _MARGIN)):
                yield from self._thinner.feed(fine) if self._thinner else [fine]
        if is_end and self._thinner:
            yield from self._thinner.feed(None)

    def _on_grid(self, rows: Rows, last: int) -> Iterator[Rows]:
        """As far as the row `last`."""
        place, is_gap = rows.place * self._factor, rows.link == GAP
        unjudged, whole = rows.link[1:] == UNJUDGED, np.rint(place)
        if not unjudged.any() and self._is_grid(whole, place, is_gap):
            part = slice(np.searchsorted(whole, self._next), last + 1)
            self._next = max(self._next, int(whole[last]) + 1)
            if given := replace(rows[part], place=whole[part].astype(np.int64)):
                yield replace(given, position=np.full(len(given), rows.position[0]))
            return
        if unjudged.any():
            is_gap[1:] |= unjudged & long_steps(np.diff(place))
        is_gap[0] = True
        stretches, firsts = np.cumsum(is_gap), np.flatnonzero(is_gap[: last + 1])
        starts = np.maximum(np.ceil(place[firsts] - 1e-6).astype(np.int64), self._next)
        stops = np.floor(place[np.append(firsts[1:] - 1, last)] + 1e-6).astype(np.int64) + 1
        counts = np.cumsum(np.maximum(stops - starts, 0))
        self._next = max(self._next, int(stops[-1]))
        turns = [wrapping_turn(*each) for each in zip(self._channels, rows.values, strict=True)]
        smooth = [unwrapped(x, t) if t else x for x, t in zip(rows.values, turns, strict=True)]
        for done in range(0, int(counts[-1]), _MOST_ROWS):
            made = np.arange(done, min(done + _MOST_ROWS, counts[-1]))
            stretch = np.searchsorted(counts, made, "right")
            grid = stops[stretch] - (counts[stretch] - made)
            left = np.searchsorted(place, grid + 1e-6, "right") - 1
            cubics = Cubics(place, grid.astype(np.float64), left, stretches)
            values = np.array([cubics(x) for x in smooth])
            if unjudged.any() and self._factor == 1 and rows.is_real.all() and not any(turns):
                self._check_peaks(rows[left[0] : left[-1] + 1], values)
            for c, turn in enumerate(turns):
                values[c] = rewrapped(values[c], rows.values[c], turn) if turn else values[c]
            time, size = np.interp(grid, place, rows.time), len(grid)
            position, is_real = np.full(size, rows.position[0]), np.ones(size, bool)
            yield Rows(values, grid, time, np.zeros(size, np.int8), position, is_real)

    @staticmethod
    def _is_grid(whole: Floats, place: Floats, is_gap: NDArray[np.bool_]) -> bool:
        """Whether the rows lie on the fine grid already, and fill it but for their gaps."""
        return bool(
            np.abs(whole - place).max() <= 1e-6 and (is_gap[1:] | (np.diff(whole) == 1)).all()
        )

    def _check_peaks(self, given: Rows, made: Floats) -> None:
        """A solver shortens its steps at an impact, whose peak may then lie between new rows."""
        if len(made[0]) < _MARGIN or not (brief := np.diff(given.place, append=np.inf) < 0.5).any():
            return
        for heading, old, new in zip(self._channels, given.values[:, brief], made, strict=True):
            low, high = np.fmin.reduce(new), np.fmax.reduce(new)
            cut = max(np.fmax.reduce(old) - high, low - np.fmin.reduce(old))
            if cut > _MOST_CUT * (high - low):
                self._notify(
                    f"Channel {heading.name!r} has a peak in short steps, which the new rate cuts "
                    "off. To keep it, set a higher rate with `resample`."
                )


class _Thinner:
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


def thinning(own_rate: float, rate: float) -> int:
    """The `factor` that a resampler needs."""
    return math.ceil(own_rate / rate - 1e-3)
