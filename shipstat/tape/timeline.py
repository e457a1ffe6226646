"""Finds a recording's rate, and gives each row its slot on an even grid of time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, pairwise

import numpy as np
from numpy.typing import NDArray

from ..counting.samples import Column, native
from ..errors import DataError, SettingError
from ..io.recording import Block, Recording
from ..io.table import Notify

_RATE_WINDOW = 256  # steps over which jitter averages out
_RATE_TOLERANCE = 0.02


@dataclass(frozen=True)
class Span:
    """Rows in consecutive slots from `first` on, or in the given `slots` if some are skipped."""

    columns: list[Column]
    first: int
    slots: NDArray[np.int64] | None = None
    time: NDArray[np.float64] | None = None
    restarts: bool = False  # no record may hold both these rows and earlier ones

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
        self._step: float | None = None  # in the time column, while that is being followed
        blocks = (block for block in recording.blocks if len(block.columns[0]))
        first = next(blocks, None)
        self._blocks = chain([first] if first else [], blocks)

        own = None
        if first and first.time is not None:
            steps = np.diff(first.time[np.isfinite(first.time)])
            own = _rate_of(steps)
            if own:
                self._step = 1 / own
            elif len(steps):
                self._uneven(first.time[0])
        if rate is None and own is None:
            raise SettingError(
                "The sampling rate is not known: no column gives the time. "
                "Give `rate`, in samples a second, or name a `time_column`."
            )
        self.rate: float = rate or own or 0.0
        if own and abs(self.rate / own - 1) > 0.001:
            notify(
                f"`rate` is {self.rate:g} Hz, but the time column gives {own:g} Hz. "
                f"{self.rate:g} Hz is used. Leave out `rate` to go by the time column."
            )
        elif (
            not rate and not 1 <= self.rate <= 1000 and recording.clock and recording.clock.is_guess
        ):
            # Milliseconds, or a spreadsheet's days, would look like this.
            notify(
                f"The time column has no unit and is read as seconds, which gives {own:g} Hz. "
                "If that is wrong, give `rate`, or a header such as 'time [ms]'."
            )

    def spans(self, longest_gap: int) -> Iterator[Span]:
        """The rows in order. They restart at a longer gap, and where the clock goes back."""
        slot, last = 0, None
        pauses = resets = lost = untimed = 0
        for block in self._blocks:
            if self._step and block.time is not None and not np.isfinite(block.time).all():
                # Such a row leaves a hole in the times, which is then found as a gap.
                timed = np.isfinite(block.time)
                untimed += int((~timed & _holds_data(block)).sum())
                block = Block([column[timed] for column in block.columns], block.time[timed])
                if not timed.any():
                    continue
            advance = self._advance(block, last)
            if advance is None or block.time is None:
                yield Span(block.columns, slot)
                slot += len(block.columns[0])
                continue
            back, paused = advance < 1, advance > longest_gap
            slots = slot - 1 + np.cumsum(np.maximum(advance, 1))
            whole = Span(block.columns, int(slots[0]), slots, block.time)
            restarts = back | paused
            borders = np.unique([0, *np.flatnonzero(restarts), len(slots)])
            for start, stop in pairwise(borders.tolist()):
                yield replace(whole.rows(start, stop), restarts=bool(restarts[start]))
            resets += int(back.sum())
            pauses += int(paused.sum())
            lost += int((advance[paused] - 1).sum())
            slot, last = whole.end, float(block.time[-1])

        if untimed:
            self._notify(f"Rows with samples but no time are left out: {untimed}.")
        if pauses:
            self._notify(
                f"Pauses of a record's length or more: {pauses}, {lost / self.rate:g} s in all. "
                "A new record starts after each."
            )
        if resets:
            self._notify(
                f"Places where the time repeats or goes back: {resets}. A new record starts at "
                "each, so that no cycle spans one."
            )

    def _advance(self, block: Block, last: float | None) -> NDArray[np.int64] | None:
        """How many slots each row lies after the one before, or None with no time to follow."""
        if self._step is None or block.time is None:
            return None
        before = block.time[0] - self._step if last is None else last
        steps = np.diff(block.time, prepend=before) / self._step
        advance = _whole_steps(steps)
        if (at := _first_uneven(steps, advance)) is not None:
            self._uneven(block.time[at])
            return None
        return advance

    def _uneven(self, seconds: float) -> None:
        cause = f"The time in column {self._name!r} does not rise in even steps, from {seconds:g} s"
        if not self._has_rate:
            raise DataError(
                f"{cause} on. Sort the rows, or split the file where the rate changes. If the "
                "samples are even and only their stamps are not, give `rate`."
            )
        self._notify(f"{cause} on. It is ignored from there, so gaps in time cannot be found.")
        self._step = None


def _holds_data(block: Block) -> NDArray[np.bool_]:
    return np.any([np.isfinite(native(column)) for column in block.columns], axis=0)  # type: ignore[no-any-return]


def _whole_steps(steps: NDArray[np.float64]) -> NDArray[np.int64]:
    """Round steps to whole slots. One stamp out of place, with the next back in step, is jitter."""
    advance = np.rint(np.clip(steps, -1, 2.0**52)).astype(np.int64)
    odd = np.flatnonzero(advance[:-1] != 1)
    for other in (odd + 1, np.maximum(odd - 1, 0)):
        pair = np.stack([steps[odd], steps[other]])
        jitter = (pair.min(axis=0) > 0) & (np.abs(pair.sum(axis=0) - 2) < 0.5)
        advance[odd[jitter]] = advance[other[jitter]] = 1
    return advance


def _first_uneven(steps: NDArray[np.float64], advance: NDArray[np.int64]) -> int | None:
    """The first row of a window whose steps are not those of the rate, give or take a few."""
    starts = np.arange(0, max(len(steps) - _RATE_WINDOW // 2, 1), _RATE_WINDOW)
    sizes = np.diff(starts, append=len(steps))
    single = np.add.reduceat(advance == 1, starts, dtype=np.int64)
    back = np.add.reduceat(advance < 1, starts, dtype=np.int64)
    drift = np.add.reduceat(np.where(advance == 1, steps - 1, 0), starts)
    uneven = (
        (2 * single < sizes - 2)
        | (back > 2 + sizes // 20)
        | (np.abs(drift) > 2 + _RATE_TOLERANCE * single)
    )
    return int(starts[uneven.argmax()]) if uneven.any() else None


def _rate_of(steps: NDArray[np.float64]) -> float | None:
    """Samples a second, as a round number if the stamps cannot tell it from one."""
    if not len(steps) or (usual := np.quantile(steps[:2000], 0.5, method="lower")) <= 0:
        return None
    single = steps[_whole_steps(steps / usual) == 1]
    rate = float(1 / single.mean())
    doubt = min(max(np.ptp(single) / single.sum(), 1e-6), 1e-3)
    rounded = (float(f"{rate:.{digits}g}") for digits in range(1, 5))
    return next((value for value in rounded if abs(value / rate - 1) <= doubt), rate)
