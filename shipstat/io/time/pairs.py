"""Reads two clocks as one: a coarse one that has the date, and a counter that is finer."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...counting.samples import Column
from ..table import Heading
from .times import TimeReader

Floats = NDArray[np.float64]

_TICKS = (60.0, 1.0, 0.1, 0.01, 0.001)  # seconds


def coarse_tick(seconds: Floats) -> float:
    """The unit to which times are rounded, if that makes their steps uneven; or else 0."""
    steps = np.diff(seconds[np.isfinite(seconds)])
    if not len(steps) or (usual := np.median(steps)) < 0:
        return 0.0
    if not steps.any():
        return 1.0
    for tick in _TICKS:
        if np.abs(steps / tick - np.rint(steps / tick)).max() < 1e-3:
            near = np.abs(np.abs(steps - usual) - tick) < tick / 2
            return tick if usual < 5 * tick and (not usual or near.sum() > 2) else 0.0
    return 0.0


@dataclass
class PairedClock:
    """Goes by the counter, except where the other clock shows that it paused or began again.

    `seconds` takes the counter's column, and then those of the other clock.
    """

    counter: TimeReader
    coarse: TimeReader
    tick: float
    origin: pd.Timestamp | None = None
    _last: tuple[float, float] | None = None  # by each clock
    _shift: float = 0.0

    @property
    def heading(self) -> Heading:
        return self.counter.heading

    @property
    def first_seconds(self) -> float | None:
        return self.coarse.first_seconds

    def seconds(self, column: Column, *more: Column) -> Floats:
        fine, coarse = self.counter.seconds(column), self.coarse.seconds(*more)
        known = np.flatnonzero(np.isfinite(fine + coarse))
        seconds = np.full(len(fine), np.nan)
        if not len(known):
            return seconds
        fine, coarse = fine[known], coarse[known]
        before = self._last or (fine[0], coarse[0])
        steps, ticks = np.diff(fine, prepend=before[0]), np.diff(coarse, prepend=before[1])
        # A counter that stays under one tick is the fraction that the other clock lacks.
        written = fine + (self.counter.first_seconds or 0.0)
        is_fraction = (steps < 0) & (ticks > 0) & (np.maximum(written, written - steps) < self.tick)
        differs = ticks - steps > self.tick + max(self.tick, 1.0)
        shifts = np.where(is_fraction, ticks, np.where(differs, ticks - steps, 0))
        shifts = self._shift + np.cumsum(shifts)
        seconds[known] = fine + shifts
        if self._last is None and self.coarse.origin is not None:
            # The first tick shows how far into its own the first row lies.
            at = int(np.argmax(ticks != 0))
            is_exact = np.all(written[: at + 1] < self.tick) and is_fraction[at]
            late = (
                written[0] if is_exact else np.clip(coarse[at] - seconds[known[at]], 0, self.tick)
            )
            self.origin = self.coarse.origin + pd.Timedelta(microseconds=round(late * 1e6))
        self._last, self._shift = (fine[-1], coarse[-1]), float(shifts[-1])
        return seconds
