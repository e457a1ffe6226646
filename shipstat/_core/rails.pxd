from shipstat._core.survey cimport Trace


cdef Py_ssize_t clipped_samples(Trace *trace, double *scratch) noexcept nogil
cdef Py_ssize_t frozen_samples(Trace *trace, bint clipped) noexcept nogil
