from libc.stdint cimport int64_t

from shipstat._core.loops cimport Loops, Samples


cdef struct Bins:
    int count
    double width                # of each, from zero up; or 0, with
    const double *inner_edges   # the count - 1 edges between them


cdef struct Moments:
    int64_t count, missing
    double total, squares, smallest, largest


cdef Moments no_moments() noexcept nogil
cdef void count_levels(
    const Loops *loops, const Samples *x, const Bins *bins, int64_t *counts, Moments *moments
) noexcept nogil
