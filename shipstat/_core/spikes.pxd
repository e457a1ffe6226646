from shipstat._core.survey cimport Trace


cdef double largest_spike(Trace *trace, unsigned char *marks) noexcept nogil
