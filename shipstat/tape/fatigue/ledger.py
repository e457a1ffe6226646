"""Books one channel's rainflow cycles as its records arrive. Stress is in MPa."""

import copy
import math
from array import array

import numpy as np
from numpy.typing import NDArray

from ...counting.rainflow import RainflowCounter, RainflowCycles, Residue
from ...loads.sn_curves import SNCurve

Floats = NDArray[np.float64]

BINS = 64
_WATCHED = 64  # of the largest cycles
_APART = 2  # a range this many times the next stands apart


class Ledger:
    """Cycles, damage and largest range by record, and the spectrum of the ranges.

    Half of a cycle goes to the record of each of its two reversals, however late it closes.
    """

    def __init__(self, curve: SNCurve, residue: Residue, *, bridges: bool) -> None:
        self.curve, self.bridges = curve, bridges
        self.cycles, self.damage, self.largest = array("d"), array("d"), array("d")
        self.bin_width = 0.0
        self.spectrum = np.zeros((2, BINS))  # cycles and damage
        self._counter = RainflowCounter(residue=residue)
        self._starts = array("q")  # of the records, in samples that the counter has or will have
        self._expected = 0
        self._top = np.empty((3, 0))  # range, count and damage, by falling range

    def bridging(self) -> "Ledger":
        """A copy that will count across gaps from here on."""
        other = copy.deepcopy(self)
        other.bridges = True
        return other

    def open_record(self, length: int, present: int) -> None:
        self._starts.append(self._expected)
        self._expected += present if self.bridges else length
        for column in (self.cycles, self.damage, self.largest):
            column.append(0)

    def feed(self, stress: Floats) -> None:
        """Samples of the records that were opened, in order."""
        self._book(self._counter.feed(stress[np.isfinite(stress)] if self.bridges else stress))

    def finish(self) -> None:
        self._book(self._counter.finish())

    @property
    def total(self) -> float:
        return math.fsum(self.damage)

    def largest_cycle_damage(self) -> float:
        """Of the largest full cycle, or of the two largest halves, which a spike makes."""
        _, count, damage = self._top
        before = np.cumsum(count) - count
        return float(damage @ (np.clip(1 - before, 0, count) / count))

    def outliers(self) -> tuple[float, float]:
        """The count and damage of the largest cycles, if they stand apart from all the rest."""
        ranges, count, damage = self._top
        # Among a few cycles, any may be twice the next.
        jumps = np.flatnonzero(ranges[:-1] > _APART * ranges[1:])
        if not len(jumps) or self.spectrum[0].sum() < _WATCHED:
            return 0, 0
        return float(count[: jumps[-1] + 1].sum()), float(damage[: jumps[-1] + 1].sum())

    def _book(self, flow: RainflowCycles) -> None:
        if not len(flow):
            return
        damage = flow.count * self.curve._damage(flow.range, "MPa")
        starts = np.frombuffer(self._starts, np.int64)
        for position in (flow.start, flow.end):
            record = np.searchsorted(starts, position, "right") - 1
            np.add.at(np.frombuffer(self.cycles), record, flow.count / 2)
            np.add.at(np.frombuffer(self.damage), record, damage / 2)
            np.maximum.at(np.frombuffer(self.largest), record, flow.range)

        self._widen(float(flow.range.max()))
        level = (flow.range / self.bin_width).astype(np.intp)
        self.spectrum += [np.bincount(level, weight, BINS) for weight in (flow.count, damage)]

        large = flow.range > (self._top[0, -1] if self._top.shape[1] == _WATCHED else 0)
        top = np.hstack([self._top, [flow.range[large], flow.count[large], damage[large]]])
        self._top = top[:, np.argsort(-top[0], kind="stable")[:_WATCHED]]

    def _widen(self, largest: float) -> None:
        """Make the bins the narrowest power of two that holds this too. They merge exactly."""
        width = math.ldexp(1 / BINS, max(math.frexp(largest)[1], -1000))
        if width > self.bin_width:
            merged = (np.arange(BINS) * (self.bin_width / width)).astype(np.intp)
            self.spectrum = np.array([np.bincount(merged, row, BINS) for row in self.spectrum])
            self.bin_width = width
