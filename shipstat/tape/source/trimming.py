"""Keeps the rows that lie from `start` up to `end`."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ...errors import SettingError
from ...io.table import Notify
from ..settings.period import Period, seconds_to
from .spans import Span

_SLACK = 1e-3  # slots, for stamps that are rounded


class Trimmer:
    """Takes the files of one recording in turn. Slots count from its first sample."""

    def __init__(self, period: Period) -> None:
        self._period = period
        self._has_left = False  # rows were left out since the last that were kept
        self._has_kept = False
        self.is_past = False  # no later row can be kept

    def open(
        self, origin: pd.Timestamp | None, first: int, rate: float, has_clock: bool, notify: Notify
    ) -> None:
        """The next file, as in `PlacedFile`."""
        self._first, self._rate, self._has_clock = first, rate, has_clock
        self._slots, self._seconds = [-math.inf, math.inf], [-math.inf, math.inf]
        for side, name in enumerate(("start", "end")):
            if isinstance(limit := getattr(self._period, name), pd.Timestamp):
                self._seconds[side] = seconds_to(name, limit, origin, notify) - _SLACK / rate
            elif limit is not None:
                self._slots[side] = limit * rate - _SLACK

    def parts(self, span: Span) -> Iterator[Span]:
        slots = np.arange(span.first, span.end) if span.slots is None else span.slots
        kept = (slots >= self._slots[0]) & (slots < self._slots[1])
        self.is_past = span.end >= self._slots[1]
        if any(map(math.isfinite, self._seconds)):
            if span.time is None and self._has_clock:
                raise SettingError(
                    "The time column is ignored, so no clock time can be found in it. Give `start` "
                    "and `end` as times from the first sample, or leave out `rate`."
                )
            time = (slots - self._first) / self._rate if span.time is None else span.time
            kept &= (time >= self._seconds[0]) & (time < self._seconds[1])
        # Jitter may put a row or two outside, between others that are inside.
        if len(rows := np.flatnonzero(kept)):
            start, stop = int(rows[0]), int(rows[-1]) + 1
            has_left = (self._has_left or start > 0) and self._has_kept
            yield replace(span.rows(start, stop), restarts=span.restarts or has_left)
            self._has_kept = True
        self._has_left = not kept[-1]
