"""Lets an analysis see beyond the record at hand, in bounded memory."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from ..engine.playback import Record
from .impacts import Floats


class Lookahead:
    """Records in order, with a view of those to come."""

    def __init__(self, records: Iterable[Record]) -> None:
        # A reader may use its memory again once it has moved on.
        self._records = (
            replace(record, signals=[np.array(x, np.float64) for x in record.signals])
            for record in records
        )
        self._waiting: deque[Record] = deque()

    def __iter__(self) -> Iterator[Record]:
        while next(self.coming(), None):
            yield self._waiting.popleft()

    def coming(self) -> Iterator[Record]:
        """The records after the present one, which stay in memory until their turn."""
        yield from self._waiting
        for record in self._records:
            self._waiting.append(record)
            yield record

    def following(self, channel: int, samples: int) -> Floats:
        """Up to so many samples that come straight after the present take."""
        parts = [np.empty(0)]
        for record in self.coming():
            if not record.follows:
                break
            parts.append(record.signals[channel][:samples])
            if not (samples := samples - len(parts[-1])):
                break
        return np.concatenate(parts)
