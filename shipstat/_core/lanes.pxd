from shipstat._core.loops cimport SS_LANES, Loops, Samples


cdef enum:
    TILE = 512  # rows that stay in the first-level cache from one step to the next


cdef struct Trend:
    # The least-squares line through each lane. A lane with missing data has no finite mean.
    double mean[SS_LANES]
    double slope[SS_LANES]      # per sample
    double variance[SS_LANES]   # about the mean
    double residual[SS_LANES]   # about the line


cdef void load_lanes(
    const Loops *loops, const Samples *lanes, double *rows, Trend *trend) noexcept nogil
cdef void fit_alone(const double *x, Py_ssize_t n, Trend *trend) noexcept nogil
cdef void fit_trend(
    Trend *trend, int k, Py_ssize_t n, double origin, double total, double squares, double moment
) noexcept nogil
cdef int fill_lanes(const Samples *signals, Py_ssize_t count, Samples *lanes) noexcept nogil
cdef int view_lanes(list signals, Py_ssize_t first, Samples *lanes) except -1
cdef void widen(const Samples *x, double *out) noexcept nogil
cdef bint next_stretch(
    const double *x, Py_ssize_t n, Py_ssize_t *start, Py_ssize_t *end) noexcept nogil


cdef inline Py_ssize_t tiles(Py_ssize_t n) noexcept nogil:
    return (n + TILE - 1) // TILE
