"""A running histogram: what `sum_levels` gives for a table, but one record at a time."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...counting.levels import BINS, Levels, even_edges
from ...counting.saved import State, number, plain, require, whole


@dataclass(frozen=True)
class Tally:
    bin_width: float  # NaN until a cycle sets it
    counts: tuple[int, ...] = (0,) * BINS
    range_total: float = 0.0
    range_squares: float = 0.0
    largest: float = 0.0

    def plus(self, summary: np.void) -> "Tally":
        """Widths are the user's, or else powers of two, so the bins merge exactly."""
        if not summary["cycles"]:
            return self
        widest = float(np.fmax(self.bin_width, summary["bin_width"]))
        counts = np.zeros(BINS, np.int64)
        for own, width in (self.counts, self.bin_width), (summary["counts"], summary["bin_width"]):
            if width > 0:
                np.add.at(counts, (np.arange(BINS) * (width / widest)).astype(np.intp), own)
        return Tally(
            widest,
            tuple(counts.tolist()),
            self.range_total + float(summary["range_total"]),
            self.range_squares + float(summary["range_squares"]),
            max(self.largest, float(summary["largest"])),
        )

    def levels(self, counting: Any) -> Levels:
        total = sum(self.counts) or math.nan
        return Levels(
            counts=np.array(self.counts, np.int64),
            edges=even_edges(self.bin_width),
            mean=self.range_total / total,
            mean_square=self.range_squares / total,
            largest=self.largest if any(self.counts) else math.nan,
            counting=counting,
        )

    def fields(self) -> State:
        return {**vars(self), "bin_width": plain(self.bin_width), "counts": list(self.counts)}

    @classmethod
    def restored(cls, fields: Mapping[str, Any]) -> "Tally":
        counts, width = tuple(map(whole, fields["counts"])), number(fields["bin_width"])
        sums = [number(fields[key]) for key in ("range_total", "range_squares", "largest")]
        sound = len(counts) == BINS and (width > 0 or not any(counts))
        require(sound and all(value >= 0 for value in sums), "a histogram is incomplete")
        return cls(width, counts, *sums)
