"""Encoding by numba: the fastest of the loops that we could write.

They get every help: outputs that are allocated beforehand, unsigned indices, and no dead band,
gaps or saved state. No sample may be exactly zero. Read as integers, the samples give a peak as
their signed maximum and a trough as their unsigned one, which is faster than comparing floats.

These were slower: one loop with a branch on each sample, one with no branch at all, nested loops
on floats, and those in strides of four and of eight.
"""

from typing import Any

import numpy as np
from numba import njit
from numba.cpython.unsafe.numbers import trailing_zeros

from .inputs import Floats

Index = np.uint64
ONE, SIGN, WORD = Index(1), Index(63), Index(64)

compiled = njit(error_model="numpy")


@compiled
def first_crossing(x: Floats) -> Any:
    i, n = Index(0), Index(len(x))
    while i < n and x[i] > 0:
        i += ONE
    while i < n and x[i] < 0:
        i += ONE
    return i


@compiled
def crossing_time(x: Floats, i: Any) -> Any:
    return np.int64(i - ONE) - x[i - ONE] / (x[i] - x[i - ONE])


@compiled
def by_runs(x: Floats, peaks: Floats, troughs: Floats, times: Floats | None) -> int:
    """A loop for each side. Returns the count; cycle k lies between times k and k + 1.

    With no `times`, it is compiled without them and `peaks` takes the ranges.
    """
    signed, unsigned = x.view(np.int64), x.view(np.uint64)
    n, i, k = Index(len(x)), first_crossing(x), Index(0)
    while i < n:
        if times is not None:
            times[k] = crossing_time(x, i)
        high, low = 0, Index(0)
        while i < n and signed[i] >= 0:
            high = max(high, signed[i])
            i += ONE
        while i < n and signed[i] < 0:
            low = max(low, unsigned[i])
            i += ONE
        keep(peaks, troughs, times, k, high, low)
        k += ONE
    return max(np.int64(k) - 1, 0)


@compiled
def by_masks(x: Floats, peaks: Floats, troughs: Floats, times: Floats | None) -> int:
    """The same from bit masks of 64 signs, in loops that LLVM turns into vector code."""
    signed, unsigned = x.view(np.int64), x.view(np.uint64)
    n, start, k, before = Index(len(x)), first_crossing(x), Index(0), Index(0)
    if times is not None and start < n:
        times[0] = crossing_time(x, start)
    for i in range(start, n, WORD):
        size, signs = min(WORD, n - i), Index(0)
        for j in range(size):
            signs |= unsigned[i + j] >> SIGN << j
        rises = ~signs & (signs << ONE | before) & ~Index(0) >> WORD - size
        before = signs >> SIGN
        while rises:
            end, high, low = i + Index(trailing_zeros(rises)), 0, Index(0)
            for j in range(start, end):
                high, low = max(high, signed[j]), max(low, unsigned[j])
            keep(peaks, troughs, times, k, high, low)
            start, k, rises = end, k + ONE, rises & rises - ONE
            if times is not None:
                times[k] = crossing_time(x, end)
    return np.int64(k)


@compiled
def keep(peaks: Floats, troughs: Floats, times: Floats | None, k: Any, high: Any, low: Any) -> None:
    peak, trough = np.int64(high).view(np.float64), np.uint64(low).view(np.float64)
    if times is None:
        peaks[k] = peak - trough
    else:
        peaks[k], troughs[k] = peak, trough
