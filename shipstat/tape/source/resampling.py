"""Puts rows on an even grid of time, a block at a time. Block borders leave no trace."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ...io.table import Heading, Notify
from .angles import rewrapped, unwrapped, wrapping_turn
from .cubics import REACH, Cubics, gaps_in
from .dead_values import fill_value
from .placed_rows import GAP, UNJUDGED, Floats, Rows
from .spans import Marks
from .thinning import Thinner
from .uneven import NEIGHBOURS, long_steps

_MARGIN = REACH + NEIGHBOURS + 2  # rows
_MOST_ROWS = 1 << 18  # that are made in one go
_MOST_CUT = 0.02  # of a signal's span, off a peak


@dataclass(frozen=True)
class Grid:
    """What holds for all of a recording that is resampled."""

    channels: list[Heading]
    own: float  # its rate, or one that suits its uneven steps
    rate: float
    longest_step: float  # seconds, that is no gap
    bridge: float  # seconds
    notify: Notify


class Resampler:
    """From rows whose `place` is in steps of the new rate, to rows in whole places.

    The grid is first `factor` times as fine, and is filtered and thinned if that is over 1. A new
    row has the position of the oldest that it may depend on.
    """

    def __init__(self, grid: Grid, factor: int) -> None:
        self._channels, self._factor, self._notify = grid.channels, factor, grid.notify
        # The longest step that is bridged, in places.
        self._bridge = (grid.bridge + 1.001 / grid.own) * grid.rate if grid.bridge else 0.0
        self._margin = _MARGIN + int(min(3 * grid.bridge * grid.own, _MOST_ROWS))
        self._marks: list[Marks] = []
        self._marked = -math.inf  # the place up to which rows have been marked
        self._held: Rows | None = None
        self._next = 0  # on the fine grid
        self._thinner = Thinner(grid.channels, factor) if factor > 1 else None

    def feed(self, rows: Rows | None) -> Iterator[Rows]:
        """None ends the rows."""
        is_end = rows is None
        rows = self._held + rows if self._held and rows else rows or self._held
        if rows is None:
            return
        self._held = rows[-2 * self._margin :]
        if is_end or len(rows) > self._margin:
            last = len(rows) - (1 if is_end else self._margin)
            for fine in self._on_grid(self._looked_over(rows, last), last):
                yield from self._thinner.feed(fine) if self._thinner else [fine]
        if is_end and self._thinner:
            yield from self._thinner.feed(None)

    def marks_until(self, place: int) -> Marks | None:
        """Take out those up to a place."""
        if not self._marks:
            return None
        marks = Marks(
            *map(np.concatenate, zip(*(vars(m).values() for m in self._marks), strict=True))
        )
        is_due = marks.at <= place
        self._marks = [] if is_due.all() else [marks[~is_due]]
        return marks[is_due]

    def _looked_over(self, rows: Rows, last: int) -> Rows:
        """With their gaps judged and bridged. What resampling would hide is marked."""
        place, is_gap = rows.place, rows.link == GAP
        if (unjudged := rows.link[1:] == UNJUDGED).any():
            is_gap[1:] |= unjudged & long_steps(np.diff(place))
        is_new = (place > self._marked) & (place <= place[last])
        self._marked = place[last]

        def mark(found: NDArray[np.intp], channel: int, value: float) -> None:
            at = np.floor(place[found[is_new[found]]]).astype(np.int64)
            at = at if math.isnan(value) else np.unique(at)
            self._marks.append(Marks(at, np.full(len(at), channel), np.full(len(at), value)))

        is_short = is_gap & (np.diff(place, prepend=-np.inf) <= self._bridge)
        values = rows.values.copy() if self._bridge else rows.values
        for c, x in enumerate(values):
            if found := fill_value(x, np.fmin.reduce(x), np.fmax.reduce(x)):
                mark(np.flatnonzero(x == found.value), c, found.written)
            if self._bridge:
                is_known = np.isfinite(x)
                mark(np.flatnonzero(is_short & is_known & np.roll(is_known, 1)), c, math.nan)
                mark(self._fill(x, place, self._channels[c]), c, math.nan)
        link = np.where(is_gap & ~is_short, GAP, np.where(rows.link == GAP, UNJUDGED, rows.link))
        return replace(rows, values=values, link=link)

    def _fill(self, x: Floats, place: Floats, heading: Heading) -> NDArray[np.intp]:
        """Bridge the short runs of missing samples in place, and give the first row of each."""
        starts, sizes = gaps_in(x)
        widths = place[np.minimum(starts + sizes, len(x) - 1)] - place[starts - 1]
        is_short = (starts > 0) & (starts + sizes < len(x)) & (widths <= self._bridge)
        if is_short.any():
            is_known, turn = np.isfinite(x), wrapping_turn(heading, x)
            lost, time = np.flatnonzero(~is_known)[is_short.repeat(sizes)], place[is_known]
            stretches = np.cumsum(np.diff(time, prepend=-np.inf) > self._bridge, dtype=np.intp)
            left = np.searchsorted(time, place[lost]) - 1
            cubics = Cubics(time, place[lost], left, stretches, self._margin // 3)
            found = cubics(unwrapped(x[is_known], turn) if turn else x[is_known])
            x[lost] = rewrapped(found, x, turn) if turn else found
        return np.compress(is_short, starts)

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
