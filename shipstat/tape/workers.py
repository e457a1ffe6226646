"""Runs records through the kernel in batches, on one thread or several."""

import math
import threading
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np
from numpy.typing import NDArray

from .._core.records import Reducer
from ..counting.encoding import counting_code
from ..counting.filters import band_pass, settling_samples
from .records import Record
from .settings import Settings

_LANES = 4
_BATCH_SAMPLES = 1 << 18  # enough to outweigh the cost of handing a batch over

Summaries = NDArray[np.void]


class Workers:
    """Keeps only a few batches in flight, so that a fast reader cannot fill the memory."""

    def __init__(self, settings: Settings, pool: ThreadPoolExecutor | None, count: int) -> None:
        self._settings, self._pool, self._most_waiting = settings, pool, 2 * count
        self._waiting: deque[Future[Summaries]] = deque()
        self._done: list[Summaries] = []
        self._batch: list[Record] = []
        self._signals = self._samples = 0
        self._rate = math.nan
        self._sos: NDArray[np.float64] | None = None
        self._thread = threading.local()

    def set_rate(self, rate: float) -> None:
        """Prepare for records at this rate."""
        if self._settings.band and rate != self._rate:
            self._flush()
            self._rate, self._sos = rate, band_pass(self._settings.band, rate=rate)

    def add(self, record: Record) -> None:
        channels = len(record.parts[0].columns)
        self._batch.append(record)
        self._signals += channels
        self._samples += channels * (record.end - record.start)
        fills_vectors = self._signals % _LANES == 0 or self._signals > 8 * _LANES
        if self._samples >= _BATCH_SAMPLES and fills_vectors:
            self._flush()

    def results(self) -> Summaries:
        """A summary for each channel of each record, in the order that they were added."""
        self._flush()
        return np.concatenate([*self._done, *(future.result() for future in self._waiting)])

    def _flush(self) -> None:
        batch, self._batch, self._signals, self._samples = self._batch, [], 0, 0
        if not batch:
            return
        if self._pool is None:
            self._done.append(self._reduce(batch, self._sos))
            return
        if len(self._waiting) >= self._most_waiting:
            self._done.append(self._waiting.popleft().result())
        self._waiting.append(self._pool.submit(self._reduce, batch, self._sos))

    def _reduce(self, batch: list[Record], sos: NDArray[np.float64] | None) -> Summaries:
        own, settings = self._thread, self._settings
        if not hasattr(own, "reducer") or own.sos is not sos:
            own.sos = sos
            own.reducer = Reducer(
                sos,
                0 if sos is None else settling_samples(sos),
                settings.threshold,
                counting_code(settings.count),
                settings.bin_width or math.nan,
            )
        summaries: Summaries = own.reducer.reduce([x for r in batch for x in r.signals()])
        return summaries


@contextmanager
def start_workers(settings: Settings, count: int) -> Iterator[Workers]:
    pool = ThreadPoolExecutor(count, "shipstat") if count > 1 else None
    try:
        yield Workers(settings, pool, count)
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)
