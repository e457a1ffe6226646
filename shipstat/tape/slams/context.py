"""Lets an analysis see beyond the record at hand, in bounded memory."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from ..engine.playback import Take
from .impacts import Floats


class Lookahead:
    """Takes in order, with a view of those to come."""

    def __init__(self, takes: Iterable[Take]) -> None:
        # A reader may use its memory again once it has moved on.
        self._takes = (
            replace(take, signals=[np.array(x, np.float64) for x in take.signals]) for take in takes
        )
        self._waiting: deque[Take] = deque()

    def __iter__(self) -> Iterator[Take]:
        while next(self.coming(), None):
            yield self._waiting.popleft()

    def coming(self) -> Iterator[Take]:
        """The takes after the present one, which stay in memory until their turn."""
        yield from self._waiting
        for take in self._takes:
            self._waiting.append(take)
            yield take

    def following(self, channel: int, samples: int) -> Floats:
        """Up to so many samples that come straight after the present take."""
        parts = [np.empty(0)]
        for take in self.coming():
            if not take.follows:
                break
            parts.append(take.signals[channel][:samples])
            if not (samples := samples - len(parts[-1])):
                break
        return np.concatenate(parts)
