"""Cuts a recording into records."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..counting.samples import native
from ..errors import SettingError
from .timeline import Span


@dataclass(frozen=True)
class Record:
    """Slots from `start` up to `end`, and the rows that fall in them."""

    start: int
    end: int
    parts: list[Span]

    def signals(self) -> list[NDArray[Any]]:
        """Each channel's samples, with NaN in the empty slots. They are views where possible."""
        pieces = [[native(column) for column in part.columns] for part in self.parts]
        if sum(map(len, self.parts)) == self.end - self.start:
            return (
                pieces[0]
                if len(pieces) == 1
                else [np.concatenate(c) for c in zip(*pieces, strict=True)]
            )
        filled = np.full((len(pieces[0]), self.end - self.start), np.nan)
        for part, columns in zip(self.parts, pieces, strict=True):
            slots = np.arange(part.first, part.end) if part.slots is None else part.slots
            filled[:, slots - self.start] = columns
        return list(filled)

    def time(self, rate: float) -> float | None:
        """When the record starts by the time column, in seconds from its first value."""
        first = self.parts[0]
        return None if first.time is None else first.time[0] - (first.first - self.start) / rate


def cut(spans: Iterable[Span], length: int, most: int = 2**63) -> Iterator[Record]:
    """Records of `length` slots, end to end. The last, and one before a restart, may be shorter.

    Within a span and between two, no gap is as long as a record, so each record has a row.
    A record that comes to hold over `most` slots is refused.
    """
    start = 0
    parts: list[Span] = []
    for span in spans:
        if span.restarts:
            if parts:
                yield Record(start, parts[-1].end, parts)
            start, parts = span.first, []
        done = 0
        while done < len(span):
            if min(span.end - start, length) > most:
                raise SettingError(
                    f"A record would hold over {most:,} samples of each channel, which is the "
                    "limit. Shorten `record`, or choose fewer channels with `channel`."
                )
            stop = span.rows_before(start + length)
            if stop > done:
                parts.append(span.rows(done, stop))
            if span.end >= start + length:
                yield Record(start, start + length, parts)
                start, parts = start + length, []
            done = stop
    if parts:
        yield Record(start, parts[-1].end, parts)
