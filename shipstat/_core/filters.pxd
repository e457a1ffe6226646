from shipstat._core.loops cimport Loops, Samples
from shipstat._core.zero_phase cimport Design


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
