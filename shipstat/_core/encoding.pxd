from libc.stdint cimport int64_t

from shipstat._core.loops cimport Loops, Samples


cdef enum:
    COUNT_UP = 0
    COUNT_DOWN = 1
    COUNT_HALF = 2


cdef struct EncoderState:
    double upper, lower  # the limits of the dead band
    int counting
    int side             # +1 above, -1 below, 0 not yet known in this stretch
    int seen             # crossings seen in this stretch, up to 2
    int64_t position     # of the next sample
    double last          # the sample before it
    double extreme       # of the open excursion
    double begun         # when that began, if seen >= 1
    double held          # the extreme of the excursion before, whole if seen == 2
    double held_begun


cdef struct CycleBuffer:
    double *peak
    double *trough
    double *start
    double *end
    Py_ssize_t count, capacity


cdef void start_encoder(
    EncoderState *state, double zero, double threshold, int counting) noexcept nogil
cdef Py_ssize_t encode(
    const Loops *loops, EncoderState *state, const Samples *x, CycleBuffer *out) noexcept nogil


cdef inline CycleBuffer cycle_buffer(double *memory, Py_ssize_t capacity) noexcept nogil:
    """An empty buffer in 4 * capacity doubles."""
    return CycleBuffer(
        memory, memory + capacity, memory + 2 * capacity, memory + 3 * capacity, 0, capacity)
