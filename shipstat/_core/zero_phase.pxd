from shipstat._core.lanes cimport Trend
from shipstat._core.loops cimport Loops, Samples


cdef struct Design:
    const double *sos
    int sections
    Py_ssize_t pad  # samples of reflection at each end, where a stretch is long enough
    double level    # the share of a straight line that comes through both passes
    double *state   # scratch


cdef void zero_phase_rows(
    const Loops *loops, const Design *design, double *rows, Py_ssize_t n, const Trend *trend
) noexcept nogil
cdef void zero_phase_stretches(
    const Loops *loops, const Design *design, double **signals, const Py_ssize_t *lengths,
    int count, double *rows, double *squares
) noexcept nogil
