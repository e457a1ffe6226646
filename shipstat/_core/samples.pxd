# Reading a signal in place, whatever its type, stride and alignment.

cimport numpy as cnp
from libc.stdint cimport int16_t, int32_t
from libc.string cimport memcpy

from shipstat._core.loops cimport SS_FLOAT32, SS_FLOAT64, SS_INT16, SS_INT32, Samples

ctypedef fused sample:
    double
    float
    int32_t
    int16_t


cdef inline int kind_of(cnp.ndarray x) noexcept:
    """The kind of a one-dimensional array that kernels read in place, or -1."""
    cdef Py_ssize_t size = cnp.PyArray_ITEMSIZE(x)
    if cnp.PyArray_NDIM(x) != 1 or cnp.PyArray_ISBYTESWAPPED(x):
        return -1
    if cnp.PyArray_ISFLOAT(x):
        return SS_FLOAT64 if size == 8 else SS_FLOAT32 if size == 4 else -1
    if cnp.PyArray_ISSIGNED(x):
        return SS_INT32 if size == 4 else SS_INT16 if size == 2 else -1
    return -1


cdef inline int view(cnp.ndarray x, Samples *out) except -1:
    out.kind = kind_of(x)
    if out.kind < 0:
        raise TypeError("kernels read one-dimensional float64, float32, int32 or int16")
    out.data = cnp.PyArray_BYTES(x)
    out.stride = cnp.PyArray_STRIDE(x, 0)
    out.length = cnp.PyArray_DIM(x, 0)
    return 0


cdef inline Samples doubles(const double *x, Py_ssize_t n) noexcept nogil:
    cdef Samples out
    out.data = <const char *>x
    out.stride = sizeof(double)
    out.length = n
    out.kind = SS_FLOAT64
    return out


cdef inline Samples part(const Samples *x, Py_ssize_t first, Py_ssize_t n) noexcept nogil:
    cdef Samples out = x[0]
    out.data += first * x.stride
    out.length = n
    return out


cdef inline const sample *packed(
    const Samples *x, Py_ssize_t first, Py_ssize_t n, sample *buffer
) noexcept nogil:
    """n samples from `first` on, contiguous and aligned: in place if they are, else copied."""
    cdef Py_ssize_t i, stride = x.stride
    cdef const char *source = x.data + first * stride
    if stride == <Py_ssize_t>sizeof(sample) and <size_t>source % sizeof(sample) == 0:
        return <const sample *>source
    for i in range(n):
        memcpy(buffer + i, source + i * stride, sizeof(sample))
    return buffer


cdef inline double sample_at(const Samples *x, Py_ssize_t i) noexcept nogil:
    cdef double wide
    cdef float narrow
    cdef int32_t whole
    cdef int16_t small
    if x.kind == SS_FLOAT64:
        return packed(x, i, 1, &wide)[0]
    if x.kind == SS_FLOAT32:
        return packed(x, i, 1, &narrow)[0]
    if x.kind == SS_INT32:
        return packed(x, i, 1, &whole)[0]
    return packed(x, i, 1, &small)[0]
