"""Weighted values from the largest down, read by the share of the weight that lies above."""

import numpy as np

from ..models.arguments import Floats


class Ranking:
    def __init__(self, values: Floats, weights: Floats) -> None:
        order = np.argsort(-values, kind="stable")
        order = order[weights[order] > 0]
        self.values, self.shares = values[order], weights[order] / weights.sum()
        self.above = np.append(0, self.shares.cumsum())

    def at(self, share: float) -> float:
        """The value that this share of the weight exceeds."""
        place = int(np.searchsorted(self.above[1:], share * (1 + 1e-9)))
        return float(self.values[min(place, len(self.values) - 1)])

    def class_means(self, edges: Floats, values: Floats | None = None) -> Floats:
        """Between each share and the next. Other `values` must be in the ranking's order."""
        sums = np.append(0, np.cumsum(self.shares * (self.values if values is None else values)))
        return np.asarray(np.diff(np.interp(edges, self.above, sums)) / np.diff(edges))

    def class_rms(self, edges: Floats) -> Floats:
        return np.sqrt(np.maximum(self.class_means(edges, self.values**2), 0))
