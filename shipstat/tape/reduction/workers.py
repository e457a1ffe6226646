"""Runs records through the kernel in batches, on one thread or several."""

import math
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._core.records import SUMMARY, Reducer
from ...counting.encoding import counting_code
from ...counting.filters import band_pass, settling_samples
from ..settings.options import Counting

_LANES = 4
_BATCH_SAMPLES = 1 << 18  # enough to outweigh the cost of handing a batch over
_NOTHING = np.array([np.nan])

Summaries = NDArray[np.void]


@dataclass
class Batch:
    """Signals that are reduced alike, with the rows that they will fill."""

    arguments: tuple[Any, ...]  # for a Reducer
    rows: list[int] = field(default_factory=list)
    signals: list[NDArray[Any]] = field(default_factory=list)
    samples: int = 0


class Workers:
    """Keeps only a few batches in flight, so that a fast reader cannot fill the memory."""

    def __init__(self, count: str, pool: ThreadPoolExecutor | None, threads: int) -> None:
        self._count, self._pool, self._most_waiting = counting_code(count), pool, 2 * threads
        self._batches: dict[tuple[Counting, float], Batch] = {}
        self._waiting: deque[Future[Summaries]] = deque()
        self._done: list[Summaries] = []
        self._order: list[int] = []
        self._rows = 0
        self._thread = threading.local()

    def batch(self, counting: Counting, rate: float) -> Batch:
        if (counting, rate) not in self._batches:
            sos = band_pass(counting.band, rate=rate) if counting.band else None
            pad = 0 if sos is None else settling_samples(sos)
            width = counting.bin_width or math.nan
            self._batches[counting, rate] = Batch(
                (sos, pad, counting.threshold, self._count, width)
            )
        return self._batches[counting, rate]

    def add(self, signals: Sequence[NDArray[Any]], batches: Sequence[Batch]) -> None:
        """One record's channels, which are of one length, each with the batch that suits it."""
        size, first = len(signals[0]), self._rows
        self._rows += len(signals)
        if size and len(self._batches) == 1:
            batches[0].rows += range(first, self._rows)
            batches[0].signals += signals
            batches[0].samples += size * len(signals)
        else:
            for row, (signal, batch) in enumerate(zip(signals, batches, strict=True), first):
                batch.rows.append(row)
                batch.signals.append(signal if size else _NOTHING)
                batch.samples += size
        for batch in self._batches.values():
            held = len(batch.rows)
            if batch.samples >= _BATCH_SAMPLES and (held % _LANES == 0 or held > 8 * _LANES):
                self._flush(batch)

    def results(self) -> Summaries:
        """A summary for each signal, in the order that they were added."""
        for batch in self._batches.values():
            self._flush(batch)
        summaries = np.empty(self._rows, SUMMARY)
        if self._rows:
            whole = np.dtype((np.void, SUMMARY.itemsize))  # which NumPy copies much faster
            parts = [*self._done, *(future.result() for future in self._waiting)]
            summaries.view(whole)[self._order] = np.concatenate([p.view(whole) for p in parts])
        return summaries

    def _flush(self, batch: Batch) -> None:
        signals = batch.signals
        self._order += batch.rows
        batch.rows, batch.signals, batch.samples = [], [], 0
        if not signals:
            return
        if self._pool is None:
            self._done.append(self._reduce(batch, signals))
            return
        if len(self._waiting) >= self._most_waiting:
            self._done.append(self._waiting.popleft().result())
        self._waiting.append(self._pool.submit(self._reduce, batch, signals))

    def _reduce(self, batch: Batch, signals: list[NDArray[Any]]) -> Summaries:
        own = self._thread
        if getattr(own, "batch", None) is not batch:
            own.batch, own.reducer = batch, Reducer(*batch.arguments)
        summaries: Summaries = own.reducer.reduce(signals)
        return summaries


@contextmanager
def start_workers(count: str, threads: int) -> Iterator[Workers]:
    pool = ThreadPoolExecutor(threads, "shipstat") if threads > 1 else None
    try:
        yield Workers(count, pool, threads)
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)
