"""Lays signals side by side, one a vector lane, and finds the gap-free stretches of one."""

cimport numpy as cnp
from libc.math cimport isfinite
from libc.stdint cimport int16_t, int32_t
from libc.string cimport memcpy, memset

from shipstat._core.loops cimport SS_FLOAT32, SS_FLOAT64, SS_INT32
from shipstat._core.samples cimport sample, view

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


cdef inline void add_sample(double *sums, double d, double time) noexcept nogil:
    sums[0] += d
    sums[1] += d * d
    sums[2] += time * d


cdef void fit_alone(const double *x, Py_ssize_t n, Trend *trend) noexcept nogil:
    """The trend of one signal, as lane 0. It sums in the order of `load_lanes`, to the bit."""
    cdef Py_ssize_t tile, i, end
    cdef double sums[3]
    cdef double even[3]
    cdef double odd[3]
    cdef double middle = (n - 1) / 2.0
    cdef int k
    memset(sums, 0, sizeof(sums))
    for tile in range(tiles(n)):
        memset(even, 0, sizeof(even))
        memset(odd, 0, sizeof(odd))
        end = min(n, (tile + 1) * TILE)
        for i in range(tile * TILE, end - 1, 2):
            add_sample(even, x[i] - x[0], i - middle)
            add_sample(odd, x[i + 1] - x[0], i - middle + 1)
        if end % 2:
            add_sample(even, x[end - 1] - x[0], end - 1 - middle)
        for k in range(3):
            sums[k] += even[k] + odd[k]
    fit_trend(trend, 0, n, x[0], sums[0], sums[1], sums[2])


cdef void fit_trend(
    Trend *trend, int k, Py_ssize_t n, double origin, double total, double squares, double moment
) noexcept nogil:
    """Lane k's line, from sums about `origin` and about the middle of its n samples."""
    cdef double shift = total / n
    trend.mean[k] = origin + shift
    trend.slope[k] = moment / (n * (<double>n * n - 1) / 12) if n > 1 else 0
    trend.variance[k] = max(squares / n - shift * shift, 0)
    trend.residual[k] = max(trend.variance[k] - trend.slope[k] * moment / n, 0)


cdef int fill_lanes(const Samples *signals, Py_ssize_t count, Samples *lanes) noexcept nogil:
    """Take the first signals that share a kind and a length, and return how many there are.

    Spare lanes repeat the first, so that the loops never meet an empty one.
    """
    cdef int k, used = 1
    while used < min(count, SS_LANES):
        if signals[used].kind != signals[0].kind or signals[used].length != signals[0].length:
            break
        used += 1
    for k in range(SS_LANES):
        lanes[k] = signals[k if k < used else 0]
    return used


cdef int view_lanes(list signals, Py_ssize_t first, Samples *lanes) except -1:
    """As `fill_lanes`, with the arrays from `first` on."""
    cdef Py_ssize_t k, count = min(len(signals) - first, SS_LANES)
    for k in range(count):
        view(signals[first + k], lanes + k)
    return fill_lanes(lanes, count, lanes)


cdef inline void widen_as(const Samples *x, double *out, sample *one) noexcept nogil:
    cdef Samples source = x[0]
    cdef Py_ssize_t i
    for i in range(source.length):
        memcpy(one, source.data + i * source.stride, sizeof(sample))
        out[i] = one[0]


cdef void widen(const Samples *x, double *out) noexcept nogil:
    """Copy a signal as doubles."""
    cdef double wide
    cdef float narrow
    cdef int32_t whole
    cdef int16_t small
    if x.kind == SS_FLOAT64 and x.stride == sizeof(double):
        memcpy(out, x.data, x.length * sizeof(double))
    elif x.kind == SS_FLOAT64:
        widen_as(x, out, &wide)
    elif x.kind == SS_FLOAT32:
        widen_as(x, out, &narrow)
    elif x.kind == SS_INT32:
        widen_as(x, out, &whole)
    else:
        widen_as(x, out, &small)


cdef bint next_stretch(
    const double *x, Py_ssize_t n, Py_ssize_t *start, Py_ssize_t *end
) noexcept nogil:
    """Move [start, end) on to the next gap-free stretch. Returns false if there is none."""
    cdef Py_ssize_t i = end[0]
    while i < n and not isfinite(x[i]):
        i += 1
    start[0] = i
    while i + 4 <= n and isfinite((x[i] + x[i + 1]) + (x[i + 2] + x[i + 3])):
        i += 4
    while i < n and isfinite(x[i]):
        i += 1
    end[0] = i
    return end[0] > start[0]
