"""Tells the free swings of a decay from those that were pushed or caught."""

import math

import numpy as np

from ..models.arguments import Floats
from .extinction import fit_law, quadratic

FEWEST_PEAKS = 5
_SURPRISE = 0.06  # the share by which a free swing may differ from what those before it foretell
_HELD_UP = 0.9  # swings that keep this share of their size may be driven
_MOST_HELPED = 6  # peaks that are tested against the law of those after them
_SIGMAS = 3


def undisturbed(angle: Floats, error: float) -> tuple[int, str]:
    """How many peaks come before a gap, a push or a catch; and which of those it was."""
    ranges = np.abs(np.diff(angle))
    for i, size in enumerate(ranges):
        if not size > 0:
            return i + bool(np.isfinite(angle[i])), "samples are missing"
        if i >= 2:
            recent = ranges[max(i - 4, 0) : i]
            decrement = math.log(recent[0] / recent[-1]) / (len(recent) - 1)
            expected = recent[-1] * math.exp(-decrement)
            if abs(size - expected) > (_SURPRISE + abs(decrement) / 2) * expected + 8 * error:
                return i, "the motion is disturbed"  # the peak before may be touched as well
    return len(angle), ""


def released(angle: Floats, error: float) -> int:
    """How many peaks to skip, where the pushes may have gone on past the largest swing."""
    first, ranges = 0, np.abs(np.diff(angle))
    while True:
        count = undisturbed(angle[first:], error)[0]
        own, resume = ranges[first : first + count - 1], first + max(count - 1, 1)
        if count >= FEWEST_PEAKS and own[-1] < _HELD_UP * own[0]:
            break
        if resume + FEWEST_PEAKS > len(angle) or not ranges[resume] > 0.3 * ranges[0]:
            return 0
        first = resume
    end = first + count
    first += _driven(own, error)
    first += _helped(angle[first:end], error)
    # The last push may reach into the next swing, too slightly to show.
    return first + (first > 0 and end - first > FEWEST_PEAKS)


def _driven(ranges: Floats, error: float) -> int:
    """A free swing loses more than a smaller one after it. These first ones lose clearly less."""
    loss = -np.diff(ranges)
    scatter = max(float(np.median(np.abs(np.diff(loss, 2)))), 2 * error)
    early = loss[: max(np.count_nonzero(ranges > 0.3 * ranges[0]), 2)]
    sustained = np.minimum(early[:-1], early[1:])
    short = np.flatnonzero(loss[: sustained.argmax()] < 0.9 * sustained.max() - _SIGMAS * scatter)
    return int(short[-1]) + 1 if short.size else 0


def _helped(angle: Floats, error: float) -> int:
    """The first peaks up to the last that falls short of the law of those after it."""
    most = min(_MOST_HELPED, len(angle) - 8)
    if most < 1:
        return 0
    ranges = np.abs(np.diff(angle))
    guess = [math.log(ranges[0] / ranges[-1]) / (len(ranges) - 1), 0]
    fits = [fit_law(quadratic, angle[first:], guess) for first in range(most + 1)]
    squares = [fit.misfit**2 * len(fit.zero) for fit in fits]
    for peak in reversed(range(most)):
        scatter = max(fits[peak + 1].misfit, error, 1e-4 * ranges[peak])
        is_short = abs(angle[peak] - fits[peak].zero[0]) < fits[peak].first
        if is_short and squares[peak] - squares[peak + 1] > (_SIGMAS * scatter) ** 2:
            return peak + 1
    return 0
