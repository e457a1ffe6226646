"""Passes a recording's blocks through a resampler, where they need one."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...counting.samples import native
from ...io.recording import Block
from ...io.table import Heading, Notify
from .resampling import FOLLOWS, GAP, UNJUDGED, Resampler, Rows, thinning


class Stepped(NamedTuple):
    """A block, and how far each row lies after the one before. With neither, it is one slot."""

    block: Block
    advance: NDArray[np.int64] | None = None  # in slots, as in `Pace`
    steps: NDArray[np.float64] | None = None  # or in seconds, if they are uneven


def regridded(
    blocks: Iterable[Stepped], channels: list[Heading], own: float, rate: float, notify: Notify
) -> Iterator[Stepped]:
    """In slots of the new `rate`. Even blocks pass as they are, if that is their `own`."""
    run, waiting = None, None
    for each in blocks:
        if run is None and each.steps is None and own == rate:
            waiting = each.block
            yield each
            continue
        if run is None:
            run = _Run(channels, own, rate, notify)
            if waiting:  # the grid goes on from its last row, which is given already
                run.is_repeat = True
                yield from run.feed(Stepped(waiting.rows(slice(-1, None))))
                waiting = None
        moves = each.advance if each.steps is None else np.where(each.steps < 0, 0, 1)
        resets = [] if moves is None else np.flatnonzero(moves < 1).tolist()
        for start, stop in pairwise([0, *resets, len(each.block.columns[0])]):
            if start < stop:
                if moves is not None and moves[start] < 1:
                    yield from run.finish()
                    run = _Run(channels, own, rate, notify, is_reset=True)
                parts = (None if x is None else x[start:stop] for x in each[1:])
                yield from run.feed(Stepped(each.block.rows(slice(start, stop)), *parts))  # type: ignore[arg-type]
    if run:
        yield from run.finish()


class _Run:
    """Rows whose time never goes back. The grid starts at the first."""

    def __init__(
        self,
        channels: list[Heading],
        own: float,
        rate: float,
        notify: Notify,
        is_reset: bool = False,
    ) -> None:
        self._resampler = Resampler(channels, thinning(own, rate), notify)
        self._own, self._rate, self._notify, self._is_reset = own, rate, notify, is_reset
        self._slot = -1  # of the last even row
        self._anchor: tuple[float, float] | None = None  # the place and the time of that row
        self._last = -1  # the place of the last row that was made
        self.is_repeat = False  # the first row is not to be given

    def feed(self, stepped: Stepped) -> Iterator[Stepped]:
        block, advance, steps = stepped
        size = len(block.columns[0])
        time = np.full(size, np.nan) if block.time is None else block.time
        kept: slice | NDArray[np.bool_] = slice(None)
        if steps is None:
            moves = np.ones(size, np.int64) if advance is None else advance.copy()
            moves[0] = 1 if self._anchor is None else moves[0]
            slots = self._slot + np.cumsum(moves)
            place, link = slots * (self._rate / self._own), np.where(moves > 1, GAP, FOLLOWS)
            self._slot, self._anchor = int(slots[-1]), (place[-1], time[-1])
        else:
            kept = steps != 0
            if self._anchor is None or np.isnan(self._anchor[1]):
                first = self._anchor[0] + self._rate / self._own if self._anchor else 0.0
                self._anchor, kept[0] = (first, time[0]), True
            place = self._anchor[0] + (time - self._anchor[1]) * self._rate
            link, self._slot = np.full(size, UNJUDGED), int(place[-1] * self._own / self._rate)
            if not kept.all():
                self._notify("Rows that repeat the time of the row before are left out.")
        values = np.array([native(column) for column in block.columns], np.float64)
        sides = np.full(size, block.position), np.full(size, block.is_read)
        if len(rows := Rows(values, place, time, link.astype(np.int8), *sides)[kept]):
            yield from self._blocks(rows)

    def finish(self) -> Iterator[Stepped]:
        return self._blocks(None)

    def _blocks(self, rows: Rows | None) -> Iterator[Stepped]:
        for made in self._resampler.feed(rows):
            if self.is_repeat:
                made, self._last, self.is_repeat = made[1:], 0, False
            if len(made):
                advance = np.diff(made.place, prepend=self._last)
                advance[0] *= not self._is_reset
                self._last, self._is_reset = int(made.place[-1]), False
                time = made.time if np.isfinite(made.time).all() else None
                yield Stepped(Block(list(made.values), time, float(made.position[0])), advance)
