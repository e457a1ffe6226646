"""Boils a recording of any length down to what a plot can show, and loses no peak."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ..counting.encoding import encode
from ..counting.filters import band_pass, filter_zero_phase
from ..errors import DataError
from ..models.arguments import Floats
from .engine.playback import Record, play
from .notices import Notices
from .settings.options import Settings

COLUMNS = 4096
MOST_CYCLES = 200


class Envelope:
    """The least and greatest sample in each column of time. Columns double in width as needed."""

    def __init__(self) -> None:
        self.width = 0.0  # seconds
        self.low, self.high = np.full((2, COLUMNS), np.nan)

    def add(self, samples: Floats, start: float, rate: float) -> None:
        self.width = self.width or 1 / rate
        end = start + len(samples) / rate
        while end > COLUMNS * self.width or self.width * rate < 0.999:
            self.width *= 2
            empty = np.full(COLUMNS // 2, np.nan)
            self.low = np.append(np.fmin(self.low[::2], self.low[1::2]), empty)
            self.high = np.append(np.fmax(self.high[::2], self.high[1::2]), empty)
        columns = np.arange(int(start / self.width), min(math.ceil(end / self.width), COLUMNS))
        first = np.maximum(np.ceil((columns * self.width - start) * rate - 0.5), 0).astype(np.intp)
        filled = np.diff(first, append=len(samples)) > 0
        columns, first = columns[filled], first[filled]
        self.low[columns] = np.fmin(self.low[columns], np.fmin.reduceat(samples, first))
        self.high[columns] = np.fmax(self.high[columns], np.fmax.reduceat(samples, first))

    @property
    def time(self) -> Floats:
        return (np.arange(COLUMNS) + 0.5) * self.width


@dataclass
class Trace:
    """One channel. `cycles` has the largest: their peak's time, trough's time, peak and trough."""

    name: str
    unit: str
    signal: Envelope = field(default_factory=Envelope)
    filtered: Envelope = field(default_factory=Envelope)
    band: tuple[float, float] | None = None
    count: int = 0
    cycles: Floats = field(default_factory=lambda: np.empty((0, 4)))


@dataclass
class Look:
    """Times are seconds from the first sample; those in `traces`, from `start`."""

    start: float
    end: float = 0.0
    counting: str = "up"
    origin: pd.Timestamp | None = None  # if all the records keep to one clock
    is_spliced: bool = False  # some were put end to end, for want of that
    traces: dict[str, Trace] = field(default_factory=dict)
    places: dict[tuple[str, int], tuple[float, float, float]] = field(default_factory=dict)
    """By source and record: where it begins and ends, and its own `start`."""


def look_at(source: Any, settings: Settings, start: float = 0.0, end: float = math.inf) -> Look:
    """Play the source once. Its notices are left to whoever reduces it."""
    look, before, at = Look(start, counting=settings.count), None, 0.0
    for record in play(source, settings.source, Notices()):
        at = _place(look, record, before, at)
        if at >= end:
            break
        before, length = record, len(record.signals[0])
        look.end = min(at + length / record.rate, end)
        first = max(math.ceil((start - at) * record.rate), 0)
        part = slice(first, min(round((look.end - at) * record.rate), length))
        if part.start < part.stop:
            look.places[record.source, record.number] = at, look.end, record.start
            for channel in range(len(record.channels)):
                _add(look, record, channel, part, at - start, settings)
    return look


def _place(look: Look, record: Record, before: Record | None, at: float) -> float:
    """When the record begins, given when the one before it did."""
    clock = record.start_time
    if before is None:
        look.origin = None if clock is None else clock - pd.Timedelta(seconds=record.start)
        return record.start
    earliest = at + len(before.signals[0]) / before.rate
    if record.follows:
        return earliest
    if look.origin is not None and clock is not None and bool(clock.tz) == bool(look.origin.tz):
        told = (clock - look.origin).total_seconds()
    else:
        told = at + record.start - before.start if record.source == before.source else -math.inf
    if told < earliest - 1:
        look.origin, look.is_spliced = None, True
    return max(told, earliest)


def _add(
    look: Look, record: Record, channel: int, part: slice, at: float, settings: Settings
) -> None:
    heading, rate = record.channels[channel], record.rate
    trace = look.traces.get(heading.name) or Trace(heading.name, heading.unit)
    look.traces[heading.name] = trace
    if heading.unit and heading.unit != (trace.unit or heading.unit):
        raise DataError(
            f"{record.source}: channel {heading.name!r} is in {heading.unit}, but was in "
            f"{trace.unit} before. Draw such files apart."
        )
    trace.unit = trace.unit or heading.unit
    x = record.signals[channel].astype(np.float64)
    present = np.isfinite(x)
    x[~present] = np.nan
    trace.signal.add(x[part], at + part.start / rate, rate)
    if not present.any():
        return
    way, mean = settings.counting(heading), float(x[present].mean())
    if way.band:
        x = filter_zero_phase(x, band_pass(way.band, rate=rate)) + mean
        trace.band = way.band
        trace.filtered.add(x[part], at + part.start / rate, rate)
    cycles = encode(x, zero=mean, threshold=way.threshold, count=settings.count)  # type: ignore[arg-type]
    inside = np.flatnonzero((cycles.start >= part.start - 1) & (cycles.end <= part.stop))
    trace.count += len(inside)
    if len(trace.cycles) == MOST_CYCLES:
        inside = inside[cycles.range[inside] > trace.cycles[-1, 2] - trace.cycles[-1, 3]]
    rows = [trace.cycles]
    for k in inside[np.argsort(-cycles.range[inside])[:MOST_CYCLES]]:
        first = math.ceil(cycles.start[k])
        cycle = x[first : math.floor(cycles.end[k]) + 1]
        times = at + (first + 0.5 + np.array([cycle.argmax(), cycle.argmin()])) / rate
        rows.append(np.array([[*times, cycles.peak[k], cycles.trough[k]]]))
    kept = np.concatenate(rows)
    trace.cycles = kept[np.argsort(kept[:, 3] - kept[:, 2], kind="stable")[:MOST_CYCLES]]
