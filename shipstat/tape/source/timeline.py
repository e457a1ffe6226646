"""Finds a recording's rate, and gives each row its slot on an even grid of time."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, pairwise

import numpy as np
from numpy.typing import NDArray

from ...counting.samples import Column, native
from ...errors import ClockError, RateError
from ...io.recording import Block, Recording
from ...io.table import Notify
from .steps import find_pace


@dataclass(frozen=True)
class Span:
    """Rows in consecutive slots from `first` on, or in the given `slots` if some are skipped."""

    columns: list[Column]
    first: int
    slots: NDArray[np.int64] | None = None
    time: NDArray[np.float64] | None = None
    restarts: bool = False  # no record may hold both these rows and earlier ones
    position: float = math.nan  # the share of the source before the block that they came in

    def __len__(self) -> int:
        return len(self.columns[0])

    @property
    def end(self) -> int:
        return self.first + len(self) if self.slots is None else int(self.slots[-1]) + 1

    def rows(self, start: int, stop: int) -> "Span":
        """The part from row `start` up to `stop`, which must not be empty."""
        first = self.first + start if self.slots is None else int(self.slots[start])
        unbroken = self.slots is None or self.slots[stop - 1] - first == stop - 1 - start
        return Span(
            [column[start:stop] for column in self.columns],
            first,
            None if self.slots is None or unbroken else self.slots[start:stop],
            None if self.time is None else self.time[start:stop],
            position=self.position,
        )

    def rows_before(self, slot: int) -> int:
        if self.slots is None:
            return min(max(slot - self.first, 0), len(self))
        return int(np.searchsorted(self.slots, slot))


class Timeline:
    """Reads the first block to settle `rate`; `spans` then goes through them all."""

    def __init__(self, recording: Recording, rate: float | None, notify: Notify) -> None:
        self._notify = notify
        self._name = recording.clock.heading.name if recording.clock else ""
        self._has_rate = rate is not None
        self._untimed = 0
        blocks = (b for b in map(self._fully_timed, recording.blocks) if len(b.columns[0]))
        first = next(blocks, None)
        self._blocks = chain([first] if first else [], blocks)
        self.has_rows = first is not None

        steps = np.diff(first.time) if first and first.time is not None else np.empty(0)
        self._pace = find_pace(steps)  # for as long as the time column is followed
        if len(steps) and not self._pace:
            self._uneven(0)
        own = float(f"{1 / self._pace.step:.15g}") if self._pace else None
        stated, witness = recording.rate, "the time column"
        if own is None and stated:
            own, witness = float(stated), "the file"
            if rate is None and recording.rate_doubt:
                notify(recording.rate_doubt)
        elif own and stated and abs(stated / own - 1) > 0.001 and rate is None:
            notify(
                f"The file states {stated:g} Hz, but its time column gives {own:g} Hz, "
                "which is used."
            )
        if rate is None and own is None:
            raise RateError(
                "The sampling rate is not known: no column gives the time. "
                "Give `rate`, in samples a second, or name a `time_column`."
            )
        self.rate: float = rate or own or 0.0
        if own and abs(self.rate / own - 1) > 0.001:
            notify(
                f"`rate` is {self.rate:g} Hz, but {witness} gives {own:g} Hz. "
                f"{self.rate:g} Hz is used. Leave out `rate` to go by {witness}."
            )
        elif not (rate or 1 < self.rate <= 1000) and recording.clock and recording.clock.is_guess:
            # Milliseconds, or a spreadsheet's days, would look like this.
            notify(
                f"The time column has no unit and is read as seconds, which gives {own:g} Hz. "
                "If that is wrong, give `rate`, or a header such as 'time [ms]'."
            )

    @property
    def slack(self) -> float:
        """How many slots a stamp may be out, through jitter or rounding, with no sample lost."""
        return self._pace.most / self._pace.step - 1 if self._pace else 0.5

    def spans(self, longest_gap: int, slot: int = 0) -> Iterator[Span]:
        """The rows from `slot` on. They restart at a longer gap, and where the clock goes back."""
        last = None
        pauses = resets = lost = 0
        for block in self._blocks:
            advance = self._advance(block, last)
            if advance is None or block.time is None:
                yield Span(block.columns, slot, position=block.position)
                slot, last = slot + len(block.columns[0]), None
                continue
            back, paused = advance < 1, advance > longest_gap
            slots = slot - 1 + np.cumsum(np.maximum(advance, 1))
            time = block.time if self._pace else None
            whole = Span(block.columns, int(slots[0]), slots, time, position=block.position)
            restarts = back | paused
            borders = np.unique([0, *np.flatnonzero(restarts), len(slots)])
            for start, stop in pairwise(borders.tolist()):
                yield replace(whole.rows(start, stop), restarts=bool(restarts[start]))
            resets += int(back.sum())
            pauses += int(paused.sum())
            lost += int((advance[paused] - 1).sum())
            slot, last = whole.end, float(block.time[-1])

        if self._untimed:
            self._notify(
                f"Rows with samples but no time: {self._untimed}. They are taken to follow evenly."
            )
        if pauses:
            self._notify(
                f"Pauses of a record's length or more: {pauses}, {lost / self.rate:.10g} s in all. "
                "A new record starts after each."
            )
        if resets:
            self._notify(
                f"Places where the time repeats or goes back: {resets}. A new record starts at "
                "each, so that no cycle spans one."
            )

    def _fully_timed(self, block: Block) -> Block:
        """The block less its empty rows. Others with no stamp get one between their neighbours'."""
        if block.time is None or (timed := np.isfinite(block.time)).all():
            return block
        keep = timed | np.any([np.isfinite(native(column)) for column in block.columns], axis=0)
        columns, time = [column[keep] for column in block.columns], block.time[keep]
        known, rows = np.flatnonzero(timed[keep]), np.arange(len(time))
        self._untimed += len(rows) - len(known)
        if len(known) < 2:
            return Block(columns, time if len(known) == len(rows) else None, block.position)
        step = np.median(np.diff(time[known]) / np.diff(known))
        beyond = rows - rows.clip(known[0], known[-1])
        return Block(columns, np.interp(rows, known, time[known]) + step * beyond, block.position)

    def _advance(self, block: Block, last: float | None) -> NDArray[np.int64] | None:
        """How many slots each row lies after the one before, or None with no time to follow."""
        if self._pace is None or block.time is None:
            return None
        before = block.time[0] - self._pace.step if last is None else last
        steps = np.diff(block.time, prepend=before)
        advance = self._pace.advance(steps)
        if (at := self._pace.first_uneven(steps, advance)) is not None:
            self._uneven(block.time[at])
            advance[at:] = 1
        return advance

    def _uneven(self, seconds: float) -> None:
        cause = f"The time in column {self._name!r} does not rise in even steps, from {seconds:g} s"
        if not self._has_rate:
            raise ClockError(
                f"{cause} on. Sort the rows, or split the file where the rate changes. If the "
                "samples are even and only their stamps are not, give `rate`."
            )
        self._notify(f"{cause} on. It is ignored from there, so gaps in time cannot be found.")
        self._pace = None
