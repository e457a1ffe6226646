"""Finds the slow motion under a roll decay: that of a mooring, a tank's seiche or a gyro's drift.

A filter would ring at the release, where the swings are largest and matter most. So the record is
fitted, from the release on, as a smooth mean plus a wave whose size and phase change smoothly.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial import Polynomial
from scipy import sparse
from scipy.interpolate import BSpline
from scipy.sparse.linalg import spsolve

from ..counting.rainflow import rainflow
from ..models.arguments import Floats
from .extinction import fit_law, quadratic
from .release import FEWEST_PEAKS

_UNEVEN = 0.25  # the share by which the time between two crests may differ from the period
_FULL = 0.85  # of a later swing's size
_POINTS, _FEWEST_POINTS = 16, 5  # in a period: a faster record is averaged down to about the first
# In periods. Close knots follow a quicker swing, but take a little of the wave for the mean.
_MEAN_KNOTS = 1.0, 0.7
_CLEARLY_BETTER = 1.3  # the ratio of the misses at which the close knots are used
_LARGE_TURNS = 20  # over which those misses are compared
_STIFFNESS = 1e-6  # just enough to carry the splines over a gap
_SLOW = 2.8  # periods of roll, in one of the quickest swing that is followed well


class _Freedom(NamedTuple):
    """Of a spline."""

    spacing: float  # of its knots, in periods
    degree: int


_ANY_WAVE, _FREE_WAVE = _Freedom(3, 3), _Freedom(8, 2)


class Record(NamedTuple):
    roll: Floats
    guide: Floats  # the roll without its gaps and spikes
    band: float  # half the width of the dead band


def rough_mean(record: Record) -> tuple[Floats, Floats] | None:
    """The mean at each sample, good enough to find the decay by; and the turns that it rests on.

    There is none if the mean hardly moves.
    """
    levelled, found = record.guide, None
    for _ in range(2):  # the swing hides small crests, which show once most of it is out
        turns = _even_turns(levelled, record.band)
        if len(turns) < FEWEST_PEAKS:
            break
        ranges = np.abs(np.diff(levelled[turns.astype(int)]))
        # A swing that is clearly smaller than a later one was pushed. At first only the next one
        # tells, because the slow swing may still add to those further on.
        pushed = int(np.argmax(ranges[:-1] > _FULL * (ranges.max() if found else ranges[1:])))
        # The ship may be held at the first turn.
        turns, ranges = turns[pushed + 1 :], ranges[pushed + 1 :]
        if len(turns) < FEWEST_PEAKS - 1:
            break
        fall = Polynomial.fit(np.arange(len(ranges)) + 0.5, np.log(ranges), 2, w=ranges)
        size = np.exp(fall(np.arange(len(turns))))
        mean = _mean(record, turns, size, len(record.roll), _ANY_WAVE)
        if mean is None:
            break
        levelled, found = record.guide - mean, (mean, turns)
    return found


def mean_under(record: Record, turns: Floats, angle: Floats) -> Floats | None:
    """The mean at each sample, or None if it hardly moves during these free swings.

    `turns` are the places of their peaks, and `angle` roughly the heights.
    """
    ranges = np.abs(np.diff(angle))
    law = fit_law(quadratic, angle, [math.log(ranges[0] / ranges[-1]) / (len(ranges) - 1), 0])
    size = np.abs(quadratic(np.arange(len(turns), dtype=float), law.first, *law.coefficients))
    end = min(round(turns[-1] + period_of(turns) / 4) + 1, len(record.roll))
    return _mean(record, turns, size, end, _FREE_WAVE)


def period_of(turns: Floats) -> float:
    return float(np.median(turns[2:] - turns[:-2]))


def is_too_quick(mean: Floats, turns: Floats) -> bool:
    """Whether the mean swings so fast that it cannot be told cleanly from the roll."""
    own = _during(mean, turns)
    return bool(2 * math.pi * own.std() < _SLOW * period_of(turns) * np.diff(own).std())


def _during(mean: Floats, turns: Floats) -> Floats:
    return mean[max(round(turns[0]), 0) : round(turns[-1]) + 1]


def _even_turns(guide: Floats, band: float) -> Floats:
    """The crests and troughs that follow evenly, around the largest. No zero is needed for them."""
    cycles = rainflow(guide)
    clear = cycles.range > 2 * band
    turns = np.union1d(cycles.start[clear], cycles.end[clear])
    periods, few = turns[2:] - turns[:-2], FEWEST_PEAKS - 2
    if len(periods) < few:
        return np.empty(0)
    windows = sliding_window_view(periods, few)
    even = np.ptp(windows, axis=1) < _UNEVEN * windows.min(axis=1) + 1
    if not even.any():
        return np.empty(0)
    sizes = sliding_window_view(np.abs(np.diff(guide[turns])), few + 1).min(axis=1)
    largest = int(np.argmax(even * sizes))
    period = np.median(windows[largest])
    odd = np.flatnonzero(np.abs(periods - period) > _UNEVEN * period + 1)
    first = odd[odd < largest].max(initial=-1) + 1
    stop = odd[odd >= largest + few].min(initial=len(periods))
    return np.asarray(turns[first : stop + 2], float)


def _mean(record: Record, turns: Floats, size: Floats, end: int, wave: _Freedom) -> Floats | None:
    """From the pass through upright before the turns, up to `end`. It is held level outside."""
    period = period_of(turns)
    at, angle = _averaged(record, max(round(turns[0] - period / 4), 0), end, period)
    if period < _FEWEST_POINTS or len(at) < _FEWEST_POINTS * len(turns) / 3:
        return None
    # The period may change with the amplitude.
    count = np.arange(len(turns))
    phase = Polynomial.fit(turns, count, 1 if len(turns) < 8 else 2, w=size)

    def half_swings(places: Floats) -> Floats:
        within = places.clip(turns[0], turns[-1])
        return np.asarray(phase(within) + 2 * (places - within) / period)

    halves = half_swings(at)
    if (np.diff(halves) <= 0).any():
        return None
    fall = np.log(size / size.max() + 1e-9)
    fall = np.interp(halves, [-1, *count], [2 * fall[0] - fall[1], *fall])
    carrier = np.exp(fall) * [np.cos(np.pi * halves), np.sin(np.pi * halves)]
    (stiff, misses), (supple, fewer) = (
        _fitted(halves / 2, angle, carrier, _Freedom(spacing, 3), wave) for spacing in _MEAN_KNOTS
    )
    large = halves < _LARGE_TURNS
    is_quick = large.any() and misses[large].std() > _CLEARLY_BETTER * fewer[large].std()
    time = (half_swings(np.arange(len(record.roll), dtype=float)) / 2).clip(*halves[[0, -1]] / 2)
    mean = np.asarray((supple if is_quick else stiff)(time))
    return mean if _during(mean, turns).std() > record.band / 2 else None


def _averaged(record: Record, start: int, end: int, period: float) -> tuple[Floats, Floats]:
    """The places and the means of short blocks, less those with a gap or a spike."""
    roll, guide, band = record
    width = max(int(period / _POINTS), 1)
    blocks = np.arange(start, end - (end - start) % width).reshape(-1, width)
    crest = np.ptp(guide) * (1 - math.cos(2 * math.pi / period))  # what the guide may cut off
    blocks = blocks[(np.abs(roll - guide)[blocks] <= crest + 2 * band).all(axis=1)]
    return blocks.mean(axis=1), roll[blocks].mean(axis=1)


def _fitted(
    time: Floats, angle: Floats, carrier: Floats, mean: _Freedom, wave: _Freedom
) -> tuple[BSpline, Floats]:
    """The mean by least squares, and the misses. `time` is in periods."""
    # Over a few periods, a wave with as much freedom as the mean could stand in for it.
    degree = int(np.clip((time[-1] - time[0]) / 1.5 - 1, 1, wave.degree))
    knots = _knots(time, mean)
    envelope = BSpline.design_matrix(time, _knots(time, _Freedom(wave.spacing, degree)), degree)
    parts = [
        BSpline.design_matrix(time, knots, mean.degree),
        *(sparse.diags(each) @ envelope for each in carrier),
    ]
    design = sparse.hstack(parts)
    steps = sparse.block_diag(
        [sparse.diags([-1.0, 1.0], [0, 1], (part.shape[1] - 1, part.shape[1])) for part in parts]
    )
    normal = design.T @ design + _STIFFNESS * steps.T @ steps
    fit = np.asarray(spsolve(normal.tocsc(), design.T @ angle))
    return BSpline(knots, fit[: parts[0].shape[1]], mean.degree), design @ fit - angle


def _knots(time: Floats, freedom: _Freedom) -> Floats:
    count = max(round((time[-1] - time[0]) / freedom.spacing), 1)
    return np.pad(np.linspace(time[0], time[-1], count + 1), freedom.degree, "edge")
