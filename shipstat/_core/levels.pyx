"""Level counting. `shipstat.reference.count_levels` is its specification."""

cimport numpy as cnp
from libc.math cimport INFINITY, isfinite
from libc.stdint cimport int32_t
from libc.string cimport memset

from shipstat._core.loops cimport SS_FLOAT64, Loops, Samples
from shipstat._core.paths cimport active_loops
from shipstat._core.samples cimport packed, sample_at, view

cnp.import_array()

cdef enum:
    BLOCK = 1024
    FEW_BINS = 32


cdef Moments no_moments() noexcept nogil:
    return Moments(0, 0, 0, 0, INFINITY, -INFINITY)


cdef int keep_finite(const Samples *x, Py_ssize_t first, int n, double *out) noexcept nogil:
    cdef int i, kept = 0
    for i in range(n):
        out[kept] = sample_at(x, first + i)
        kept += isfinite(out[kept]) != 0
    return kept


cdef void tally(const int32_t *index, int n, int bins, int64_t *counts) noexcept nogil:
    # Neighbours often share a bin. Four tallies spare each from waiting for the one before.
    cdef int32_t tallies[4][FEW_BINS]
    cdef int i, k, spread = n - n % 4 if bins <= FEW_BINS else 0
    if spread:
        memset(tallies, 0, sizeof(tallies))
        for i in range(0, spread, 4):
            for k in range(4):
                tallies[k][index[i + k]] += 1
        for k in range(bins):
            counts[k] += tallies[0][k] + tallies[1][k] + tallies[2][k] + tallies[3][k]
    for i in range(spread, n):
        counts[index[i]] += 1


cdef void count_levels(
    const Loops *loops, const Samples *x, const Bins *bins, int64_t *counts, Moments *moments
) noexcept nogil:
    """Add x to `counts` and `moments`. Values outside the bins go to the nearest.

    With no `bins`, only the moments are taken.
    """
    cdef double buffer[BLOCK]
    cdef int32_t index[BLOCK]
    cdef double sums[4]
    cdef const double *block
    cdef Py_ssize_t number, first
    cdef int n, kept
    for number in range((x.length + BLOCK - 1) // BLOCK):
        first = number * BLOCK
        n = kept = <int>min(x.length - first, BLOCK)
        if x.kind == SS_FLOAT64:
            block = packed(x, first, n, &buffer[0])
            loops.moments(block, n, sums)
        if x.kind != SS_FLOAT64 or not isfinite(sums[0]):
            block = buffer
            kept = keep_finite(x, first, n, buffer)
            moments.missing += n - kept
            if kept == 0:
                continue
            loops.moments(block, kept, sums)
        moments.count += kept
        moments.total += sums[0]
        moments.squares += sums[1]
        moments.smallest = min(moments.smallest, sums[2])
        moments.largest = max(moments.largest, sums[3])
        if bins == NULL:
            continue
        if bins.width:
            loops.bin_evenly(block, kept, bins.width, bins.count, index)
        else:
            loops.bin_by_edges(block, kept, bins.inner_edges, bins.count - 1, index)
        tally(index, kept, bins.count, counts)


def count(blocks, const double[::1] edges, double width, int64_t[::1] counts):
    """Add the blocks' values to `counts`, and return their moments.

    `width` is that of even bins from zero, or 0 for any other `edges`.
    """
    cdef const Loops *loops = active_loops()
    cdef Bins bins = Bins(<int>counts.shape[0], width, &edges[1])
    cdef Moments moments = no_moments()
    cdef Samples x
    for block in blocks:
        view(block, &x)
        with nogil:
            count_levels(loops, &x, &bins, &counts[0], &moments)
    return moments
