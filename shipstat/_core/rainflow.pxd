from libc.stdint cimport int64_t

from shipstat._core.loops cimport Loops, Samples


cdef enum:
    RESIDUE_HALF = 0
    RESIDUE_REPEAT = 1
    RESIDUE_DROP = 2


cdef enum:
    RAINFLOW_DONE = 0
    RAINFLOW_OUTPUT_FULL = 1  # empty the buffer or give a larger one, and call again
    RAINFLOW_STACK_FULL = 2   # move the stack's `depth` points to more memory, and call again


cdef struct Reversal:
    double value
    int64_t position


cdef struct RainflowState:
    Reversal *stack      # the caller's memory: the reversals that no cycle has taken yet
    Py_ssize_t capacity
    Py_ssize_t depth
    Py_ssize_t counted   # reversals at the bottom that are spent, while a residue is being counted
    int residue
    int direction        # of the last move: +1 up, -1 down, 0 if this stretch has made none
    int64_t position     # of the next sample
    int64_t begun        # the position of the stretch's first sample, or -1 between stretches
    double last          # the sample before the next


cdef struct RainflowBuffer:
    double *range
    double *mean
    double *count
    int64_t *start
    int64_t *end
    Py_ssize_t length, capacity


cdef void start_rainflow(
    RainflowState *state, int residue, Reversal *stack, Py_ssize_t capacity) noexcept nogil
cdef int rainflow(
    const Loops *loops, RainflowState *state, const Samples *x, RainflowBuffer *out,
    Py_ssize_t *taken) noexcept nogil
cdef int finish_rainflow(RainflowState *state, RainflowBuffer *out) noexcept nogil
