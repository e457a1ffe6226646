"""Lays signals side by side, one a vector lane, and finds the gap-free stretches of one."""

cimport numpy as cnp
from libc.math cimport isfinite
from libc.string cimport memset

from shipstat._core.samples cimport sample_at, view

cnp.import_array()


cdef void load_lanes(
    const Loops *loops, const Samples *lanes, double *rows, Trend *trend
) noexcept nogil:
    """Interleave signals of one kind and length (at least 1) into `rows`, and fit their trends."""
    cdef Py_ssize_t tile, first, size, n = lanes[0].length
    cdef double sums[3][SS_LANES]
    cdef double middle = (n - 1) / 2.0
    cdef int k
    memset(sums, 0, sizeof(sums))
    for tile in range(tiles(n)):
        first = tile * TILE
        size = min(n - first, TILE)
        loops.gather(lanes, first, size, rows + first * SS_LANES)
        # Sums are taken about the first row, so that a large offset costs no digits.
        loops.add_sums(rows + first * SS_LANES, size, first - middle, rows, &sums[0][0])
    for k in range(SS_LANES):
        fit_trend(trend, k, n, rows[k], sums[0][k], sums[1][k], sums[2][k])


cdef void fit_trend(
    Trend *trend, int k, Py_ssize_t n, double origin, double total, double squares, double moment
) noexcept nogil:
    """Lane k's line, from sums about `origin` and about the middle of its n samples."""
    cdef double shift = total / n
    trend.mean[k] = origin + shift
    trend.slope[k] = moment / (n * (<double>n * n - 1) / 12) if n > 1 else 0
    trend.variance[k] = max(squares / n - shift * shift, 0)
    trend.residual[k] = max(trend.variance[k] - trend.slope[k] * moment / n, 0)


cdef int view_lanes(list signals, Py_ssize_t first, Samples *lanes) except -1:
    """View the next signals that share a kind and a length, and return how many there are.

    Spare lanes repeat the first, so that the loops never meet an empty one.
    """
    cdef int k, used = 1
    view(signals[first], lanes)
    while used < SS_LANES and first + used < len(signals):
        view(signals[first + used], lanes + used)
        if lanes[used].kind != lanes[0].kind or lanes[used].length != lanes[0].length:
            break
        used += 1
    for k in range(used, SS_LANES):
        lanes[k] = lanes[0]
    return used


cdef bint next_stretch(const Samples *x, Py_ssize_t *start, Py_ssize_t *end) noexcept nogil:
    """Move [start, end) on to the next gap-free stretch. Returns false if there is none."""
    cdef Py_ssize_t i = end[0]
    while i < x.length and not isfinite(sample_at(x, i)):
        i += 1
    start[0] = i
    while i < x.length and isfinite(sample_at(x, i)):
        i += 1
    end[0] = i
    return end[0] > start[0]
