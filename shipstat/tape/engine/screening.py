"""Runs each record through the kernel once, which finds its faults and counts its cycles."""

import math
import threading
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._core.records import SUMMARY, Reducer
from ...counting.encoding import counting_code
from ...counting.filters import band_pass, settling_samples
from ...errors import DataError, ShipstatError
from ..settings.options import Counting, Settings
from ..source.angles import may_wrap, unwrapped, wrapping_turn
from ..source.conditioning import Treatment
from ..source.dead_values import LEAST_RUN, NO_HEADING, fill_value, opening_zeros
from ..source.files import FileFailure
from .record import Record

Summaries = NDArray[np.void]

FAULTS = {"spike": "spike", "clipped": "clipped", "stuck": "frozen"}  # their fields in a summary
RAW_SUMMARY = np.dtype((np.void, SUMMARY.itemsize))  # which NumPy copies much faster

_LANES = 4
_BATCH_SAMPLES = 1 << 18  # enough to outweigh the cost of handing a batch over
_PEAKED, _FLAT = 3.0, -1.7  # kurtosis, as when a value lies far from the rest
_NOTHING = np.array([np.nan])
_PLAIN = Counting(None, 0.0, None, None, None)


class Screen:
    """With `settings`, cycles are counted as `reduce` wants them. Threads may share it."""

    def __init__(self, settings: Settings | None = None) -> None:
        self._settings = settings
        self._thread = threading.local()

    def apply(self, records: list[Record]) -> list[Record]:
        """Give each its summaries, and leave it only the channels that were asked for."""
        summaries = self._summaries(records)
        if _unwrap(records, summaries):
            summaries = self._summaries(records)
        with np.errstate(over="ignore", invalid="ignore"):
            sums = summaries["variance"] + summaries["range_squares"]
        overflows = np.flatnonzero((summaries["present"] > 0) & ~np.isfinite(sums)).tolist()
        if overflows:
            raise _overflow(*next(_rows(records, overflows)))
        _find_dead_values(records, summaries)
        first = 0
        for record in records:
            record.summaries = summaries[first : (first := first + len(record.signals))]
            if record.wiring.sums:
                _inherit_faults(record)
            record.keep_outputs()
        return records

    def _summaries(self, records: list[Record]) -> Summaries:
        groups: dict[tuple[Counting, float], tuple[list[int], list[NDArray[Any]]]] = {}
        settings, count = self._settings, 0
        for record in records:
            signals = record.signals if len(record) else [_NOTHING] * len(record.signals)
            if settings and settings.own:
                shares = [
                    (settings.counting(c), [x])
                    for c, x in zip(record.channels, signals, strict=True)
                ]
            else:
                shares = [(settings.usual if settings else _PLAIN, signals)]
            for way, some in shares:
                rows, alike = groups.setdefault((way, record.rate), ([], []))
                rows += range(count, count := count + len(some))
                alike += some
        summaries = np.empty(count, SUMMARY)
        for key, (rows, alike) in groups.items():
            try:
                reducer = self._reducer(*key)
            except ShipstatError as error:
                culprit = next(record for record in records if record.rate == key[1])
                raise FileFailure(culprit.source, error) from None
            summaries.view(RAW_SUMMARY)[rows] = reducer.reduce(alike).view(RAW_SUMMARY)
        return summaries

    def _reducer(self, way: Counting, rate: float) -> Reducer:
        own = self._thread  # one is enough, and each holds several records' room
        if getattr(own, "key", None) != (way, rate):
            sos = band_pass(way.band, rate=rate) if way.band else None
            pad = 0 if sos is None else settling_samples(sos)
            count = counting_code(self._settings.count if self._settings else "up")
            own.reducer = Reducer(sos, pad, way.threshold, count, way.bin_width or math.nan)
            own.key = way, rate
        reducer: Reducer = own.reducer
        return reducer


def screened(
    records: Iterable[Record], settings: Settings | None, threads: int
) -> Generator[Record, None, None]:
    """Only a few batches are in flight, so that a fast reader cannot fill the memory.

    The records before a failure come first, so that it strikes at one place for any `threads`.
    """
    screen = Screen(settings)
    if threads == 1:
        for batch in _batches(records):
            yield from _drained(screen.apply(batch))
        return
    pool = ThreadPoolExecutor(threads, "shipstat")
    waiting: deque[Future[list[Record]]] = deque()
    batches, failure = _batches(records), None
    try:
        while True:
            try:
                while len(waiting) < 2 * threads and (more := next(batches, None)):
                    waiting.append(pool.submit(screen.apply, more))
            except FileFailure as error:
                failure = error
            if not waiting:
                break
            yield from _drained(waiting.popleft().result())
    finally:
        pool.shutdown(cancel_futures=True)
    if failure:
        raise failure


def _batches(records: Iterable[Record]) -> Iterator[list[Record]]:
    batch: list[Record] = []
    samples = rows = 0
    try:
        for record in records:
            batch.append(record)
            rows += len(record.signals)
            samples += len(record.signals) * len(record)
            del record
            if samples >= _BATCH_SAMPLES and (rows % _LANES == 0 or rows > 8 * _LANES):
                yield batch
                batch, samples, rows = [], 0, 0
    except FileFailure:
        if batch:
            yield batch
        raise
    if batch:
        yield batch


def _drained(batch: list[Record]) -> Iterator[Record]:
    batch.reverse()
    while batch:
        yield batch.pop()


def _rows(records: list[Record], rows: Iterable[int]) -> Iterator[tuple[Record, int]]:
    """The record and the channel of each of these rows of their summaries, which must rise."""
    remaining, first = iter(records), 0
    record = next(remaining)
    for row in rows:
        while row >= first + len(record.signals):
            first, record = first + len(record.signals), next(remaining)
        yield record, row - first


def _treat(record: Record, channel: int, treatment: Treatment) -> None:
    record.treatments = [*record.treatments]  # which records may share
    record.treatments[channel] = treatment


def _unwrap(records: list[Record], summaries: Summaries) -> bool:
    """Whether any angle was unwrapped."""
    suspects = np.flatnonzero(may_wrap(summaries["low"], summaries["high"])).tolist()
    is_changed = False
    for record, c in _rows(records, suspects):
        if not record.treatments[c].turn and (
            turn := wrapping_turn(record.channels[c], record.signals[c])
        ):
            record.signals, is_changed = [*record.signals], True
            record.signals[c] = unwrapped(record.signals[c], turn)
            _treat(record, c, replace(record.treatments[c], turn=turn))
    return is_changed


def _find_dead_values(records: list[Record], summaries: Summaries) -> None:
    """A run of them is a freeze, and no rail: the loads beside it were not cut off."""
    is_faulty = sum(summaries[name] > 0 for name in FAULTS.values())
    is_suspect = is_faulty | (summaries["kurtosis"] > _PEAKED) | (summaries["kurtosis"] < _FLAT)
    rows = np.flatnonzero(is_suspect | (summaries["high"] == NO_HEADING)).tolist()
    for row, (record, c) in zip(rows, _rows(records, rows), strict=True):
        summary, done = summaries[row], record.treatments[c]
        zero = done.zero if done.scale != 1 and math.isfinite(done.zero) else 0.0
        ends = summary["low"], summary["high"]
        if done.fill is not None or not (
            found := fill_value(record.signals[c], *ends, done.scale, zero)
        ):
            continue
        if done.turn and math.remainder(found.written, done.turn):
            continue  # of the angles on the circle, loggers write only 0 for no reading
        if c < len(record.wiring.factors):  # a sum's value is not one that a file holds
            _treat(record, c, done.with_fill(0.0 if done.turn else found.written))
        summary["clipped"] = 0
        if found.samples >= LEAST_RUN or not summary["spike"]:
            summary["frozen"] = max(summary["frozen"], found.samples)
    row = 0
    for record in records:
        for x, done in zip(record.signals, record.treatments, strict=True):
            if done.fill is not None:  # which resampling may have blurred
                summaries["clipped"][row] = 0
                summaries["frozen"][row] += not (
                    summaries["spike"][row] or summaries["frozen"][row]
                )
            if len(x) and x[0] == 0 and (count := opening_zeros(x)):
                summaries["frozen"][row] = max(summaries["frozen"][row], count)
                if 0 in (summaries["low"][row], summaries["high"][row]):
                    summaries["clipped"][row] = 0
            row += 1


def _inherit_faults(record: Record) -> None:
    """A faulty gauge hides in a sum, so each sum's summary gains the faults of its gauges."""
    for row, weights in enumerate(record.wiring.sums, len(record.wiring.factors)):
        for name in FAULTS.values():
            record.summaries[name][row] = record.summaries[name][[row, *weights]].max()


def _overflow(record: Record, channel: int) -> FileFailure:
    sizes = np.abs(np.nan_to_num(record.signals[channel], posinf=0, neginf=0))
    error = DataError(
        f"Record {record.number} of channel {record.channels[channel].name!r} has samples too "
        "large to square. If they mark missing data, name them with `missing`."
    )
    return FileFailure(record.source_at(int(sizes.argmax())), error)


def faults_of(record: Record, channel: int) -> list[str]:
    summary = record.summaries[channel]
    return [flag for flag, name in FAULTS.items() if summary[name] > 0]


def faulty_files(record: Record) -> Iterator[tuple[str, str, str]]:
    """For a record that spans files: each channel's name and fault, and the file that holds it."""
    names, ends = [record.source, *record.later], [0, *record.later.values(), len(record)]
    for channel, (heading, x) in enumerate(zip(record.channels, record.signals, strict=True)):
        if faults := faults_of(record, channel):
            pieces = [x[a:b] if b > a else _NOTHING for a, b in pairwise(ends)]
            found = Reducer(None, 0, 0.0, counting_code("up"), math.nan).reduce(pieces)
            for flag in faults:
                sizes = found[FAULTS[flag]]
                holder = names[sizes.argmax()] if sizes.max() > 0 else f"{names[0]} to {names[-1]}"
                yield heading.name, flag, holder
