"""An autoregressive model of a signal, which tells what lay under samples that are hidden."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ....models.arguments import Floats


@dataclass(frozen=True, eq=False)
class Autoregression:
    """Convolved with `whitener`, the signal is white noise of unit variance.

    The inverse of its covariance matrix has `band` on its diagonals, less `corner` at each end
    (the formula of Gohberg and Semencul).
    """

    whitener: Floats
    band: Floats
    corner: Floats

    @property
    def order(self) -> int:
        return len(self.whitener) - 1

    def surprise(self, y: Floats) -> Floats:
        """How far each sample is from what all the others predict, in standard deviations."""
        return np.asarray(self._weighted(y) / np.sqrt(self.band[0]))

    def innovations(self, y: Floats) -> Floats:
        """The same, from the samples on one side: the earlier, wherever there are enough."""
        backward = np.correlate(y[: 2 * self.order], self.whitener, "valid")
        return np.concatenate([backward, np.convolve(y, self.whitener, "valid")])

    def fill(
        self, y: Floats, hidden: NDArray[np.bool_], runs: NDArray[np.intp]
    ) -> tuple[Floats, Floats]:
        """The signal with its likeliest values where `hidden`, and the covariance of their sums.

        Each row of `runs` lists the hidden samples of one sum.
        """
        from scipy.linalg import solveh_banded

        filled, at = np.where(hidden, 0.0, y), np.flatnonzero(hidden)
        if not len(at):
            return filled, np.empty((0, 0))
        sums = np.zeros((len(at), len(runs)))
        sums[np.searchsorted(at, runs), np.arange(len(runs))[:, None]] = 1
        sides = np.column_stack([-self._weighted(filled)[at], sums])
        solution = solveh_banded(self._among(at, len(y)), sides, lower=True, check_finite=False)
        filled[at] = solution[:, 0]
        return filled, solution[np.searchsorted(at, runs), 1:].sum(axis=1)

    def _weighted(self, y: Floats) -> Floats:
        """The inverse covariance matrix times the signal."""
        product = np.convolve(y, np.concatenate([self.band[:0:-1], self.band]), "same")
        for end, part in ((product, y), (product[::-1], y[::-1])):
            end[: self.order] -= self.corner @ part[: self.order]
        return product

    def _among(self, at: NDArray[np.intp], length: int) -> Floats:
        """Those rows and columns of the inverse covariance matrix, by diagonals."""
        order = self.order
        below = np.arange(min(order + 1, len(at)))[:, None] + np.arange(len(at))
        rows = at[np.minimum(below, len(at) - 1)]
        entries = np.append(self.band, 0)[np.minimum(rows - at, order + 1)]
        corner = np.pad(self.corner, (0, 1))
        for i, j in ((rows, at), (length - 1 - rows, length - 1 - at)):
            if j.min() < order:
                entries -= corner[np.minimum(i, order), np.minimum(j, order)]
        return np.asarray(entries)


def fit_autoregression(y: Floats, order: int) -> Autoregression | None:
    """By Burg's method, passing over NaN. None if the unbroken stretches are too short."""
    from scipy.linalg import hankel

    known = np.isfinite(y)
    forward = backward = np.where(known, y, 0.0)
    whitener = np.ones(1)
    for _ in range(order):
        unbroken = known[1:] & known[:-1]
        if np.count_nonzero(unbroken) < 4 * len(whitener):
            break
        known = unbroken
        forward, backward = forward[1:] * known, backward[:-1] * known
        reflection = -2 * (forward @ backward) / (forward @ forward + backward @ backward)
        forward, backward = forward + reflection * backward, backward + reflection * forward
        whitener = np.append(whitener, 0)
        whitener = whitener + reflection * whitener[::-1]
    if (order := len(whitener) - 1) < 2:
        return None
    # The error in predicting fresh samples exceeds that in the samples which were fitted.
    count = np.count_nonzero(known)
    whitener /= np.sqrt(forward @ forward / count * (count + order) / (count - order))
    tail = hankel(whitener[1:])
    return Autoregression(whitener, np.correlate(whitener, whitener, "full")[order:], tail @ tail.T)
