"""Passes a recording's blocks through a resampler, where they need one."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...counting.samples import native
from ...io.recording import Block
from .placed_rows import FOLLOWS, GAP, UNJUDGED, Rows
from .resampling import Grid, Resampler
from .spans import Marks
from .thinning import KEPT
from .uneven import close_rate

_MOST_UNFILTERED = 1.3  # the rate of later steps, over that of the grid


class Stepped(NamedTuple):
    """A block, and how far each row lies after the one before. With neither, it is one slot."""

    block: Block
    advance: NDArray[np.int64] | None = None  # in slots, as in `Pace`
    steps: NDArray[np.float64] | None = None  # or in seconds, if they are uneven
    marks: Marks | None = None  # by row

    def rows(self, part: slice) -> "Stepped":
        advance = None if self.advance is None else self.advance[part]
        return Stepped(
            self.block.rows(part), advance, None if self.steps is None else self.steps[part]
        )


def regridded(blocks: Iterable[Stepped], grid: Grid) -> Iterator[Stepped]:
    """In slots of the new rate. Even blocks pass as they are, if that is their own."""
    run, waiting = None, None
    factor = math.ceil(grid.own / grid.rate - 1e-3)
    for number, each in enumerate(blocks):
        if run is None and each.steps is None and grid.own == grid.rate:
            waiting = each.block
            yield each
            continue
        if run is None:
            run = _Run(grid, factor, has_first=waiting is not None)
            if waiting:
                yield from run.feed(Stepped(waiting.rows(slice(-1, None))))
                waiting = None
        if number and each.steps is not None and (finer := _finer(each, grid, factor)) > factor:
            yield from run.refine(factor := finer)
        moves = each.advance if each.steps is None else np.where(each.steps < 0, 0, 1)
        resets = [] if moves is None else np.flatnonzero(moves < 1).tolist()
        for start, stop in pairwise([0, *resets, len(each.block.columns[0])]):
            if start < stop:
                if moves is not None and moves[start] < 1:
                    yield from run.finish()
                    run = _Run(grid, factor, is_reset=True)
                yield from run.feed(each.rows(slice(start, stop)))
    if run:
        yield from run.finish()


def _finer(each: Stepped, grid: Grid, factor: int) -> int:
    """The factor for steps that have grown shorter since the rate was settled."""
    assert each.steps is not None
    own = close_rate(each.steps, grid.longest_step)
    if own <= _MOST_UNFILTERED * factor * grid.rate:
        return factor
    if grid.own == grid.rate:
        grid.notify(
            f"Later steps are shorter than those of {grid.rate:g} Hz, so all above "
            f"{KEPT * grid.rate:.3g} Hz is filtered out of them. To keep it, give `resample` "
            f"{float(f'{own:.2g}'):g}."
        )
    return min(math.ceil(own / grid.rate - 1e-3), 10_000)


class _Run:
    """Rows whose time never goes back. The grid starts at the first.

    With `has_first`, that row has been given already.
    """

    def __init__(
        self, grid: Grid, factor: int, *, has_first: bool = False, is_reset: bool = False
    ) -> None:
        self._grid, self._is_reset = grid, is_reset
        self._resampler = Resampler(grid, factor)
        self._slot = -1  # of the last even row
        self._anchor: tuple[float, float] | None = None  # the place and the time of that row
        self._last = 0 if has_first else -1  # the place of the last row that was made
        self._tail: Rows | None = None

    def feed(self, stepped: Stepped) -> Iterator[Stepped]:
        (block, advance, steps, _), grid = stepped, self._grid
        size, ratio = len(block.columns[0]), grid.rate / grid.own
        time = np.full(size, np.nan) if block.time is None else block.time
        kept: slice | NDArray[np.bool_] = slice(None)
        if steps is None:
            moves = np.ones(size, np.int64) if advance is None else advance.copy()
            moves[0] = 1 if self._anchor is None else moves[0]
            slots = self._slot + np.cumsum(moves)
            place, link = slots * ratio, np.where(moves > 1, GAP, FOLLOWS)
            self._slot, self._anchor = int(slots[-1]), (place[-1], time[-1])
        else:
            kept = steps != 0
            if self._anchor is None or np.isnan(self._anchor[1]):
                first = self._anchor[0] + ratio if self._anchor else 0.0
                self._anchor, kept[0] = (first, time[0]), True
            place = self._anchor[0] + (time - self._anchor[1]) * grid.rate
            link, self._slot = (
                np.where(steps > grid.longest_step, GAP, UNJUDGED),
                int(place[-1] / ratio),
            )
            if not kept.all():
                grid.notify("Rows that repeat the time of the row before are left out.")
        values = np.array([native(column) for column in block.columns], np.float64)
        sides = np.full(size, block.position), np.full(size, block.is_read)
        if rows := Rows(values, place, time, link.astype(np.int8), *sides)[kept]:
            self._tail = rows[-1:]
            yield from self._blocks(rows)

    def refine(self, factor: int) -> Iterator[Stepped]:
        """Go on along the same grid, with another factor."""
        yield from self.finish()
        self._resampler = Resampler(self._grid, factor)
        yield from self._blocks(self._tail)

    def finish(self) -> Iterator[Stepped]:
        return self._blocks(None)

    def _blocks(self, rows: Rows | None) -> Iterator[Stepped]:
        for made in self._resampler.feed(rows):
            if made := made[np.searchsorted(made.place, self._last, "right") :]:
                advance = np.diff(made.place, prepend=self._last)
                advance[0] *= not self._is_reset
                self._last, self._is_reset = int(made.place[-1]), False
                time = made.time if np.isfinite(made.time).all() else None
                marks = self._resampler.marks_until(self._last)
                marks = marks and replace(marks, at=np.searchsorted(made.place, marks.at))
                block = Block(list(made.values), time, float(made.position[0]))
                yield Stepped(block, advance, marks=marks)
