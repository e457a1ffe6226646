from shipstat._core.lanes cimport Trend
from shipstat._core.loops cimport Loops, Samples


cdef struct Design:
    const double *sos
    int sections
    Py_ssize_t pad  # samples of reflection at each end, where a stretch is long enough
    double level    # the share of a straight line that comes through both passes
    double *state   # scratch


cdef class Workspace:
    cdef Design design
    cdef double *rows
    cdef double *spare
    cdef object owned


cdef Py_ssize_t workspace_doubles(Py_ssize_t length, int sections, Py_ssize_t pad) noexcept nogil
cdef double *lay_out(
    Design *design, void *memory, const double *sos, int sections, Py_ssize_t pad) noexcept nogil
cdef void causal_lanes(
    const Loops *loops, const double *sos, int sections, double *state, const Samples *lanes,
    int used, double *out) noexcept nogil
cdef void zero_phase_rows(
    const Loops *loops, const Design *design, double *rows, Py_ssize_t n, const Trend *trend
) noexcept nogil
cdef double zero_phase_stretches(
    const Loops *loops, const Design *design, const Samples *x, double *rows, double *out
) noexcept nogil
