"""Peak and trough encoding. `shipstat.reference.encode` is its specification."""

cimport numpy as cnp
from libc.math cimport isfinite
from libc.stdint cimport int16_t, int32_t
from libc.string cimport memcpy

from shipstat._core.loops cimport (
    SS_FLOAT32, SS_FLOAT64, SS_INT32, SS_SLACK, SS_WORD, Excursions, Loops, Samples)
from shipstat._core.paths cimport active_loops
from shipstat._core.samples cimport kind_of, packed, part, sample, view

cnp.import_array()

cdef enum:
    BLOCK = 2048          # samples; the block and its crossings stay in the first-level cache
    FIRST_CAPACITY = 4096  # cycles, before anything is known of how dense they are
    MOST_GROWTH = 16
    HOLD_GIL_BELOW = 4096  # samples; releasing the lock would cost more than the work


cdef void start_encoder(
    EncoderState *state, double zero, double threshold, int counting
) noexcept nogil:
    state[0] = EncoderState(zero + threshold, zero - threshold, counting, 0, 0, 0, 0, 0, 0, 0, 0)


cdef inline bint closes_cycle(int counting, int side) noexcept nogil:
    """Whether the end of an excursion on this side is the end of a cycle."""
    return counting == COUNT_HALF or (side < 0) == (counting == COUNT_UP)


cdef inline double crossing_time(
    int64_t position, double before, double after, double limit
) noexcept nogil:
    return <double>(position - 1) + (limit - before) / (after - before)


cdef Py_ssize_t walk(
    EncoderState *state, const sample *x, Py_ssize_t n, CycleBuffer *out
) noexcept nogil:
    """Encode sample by sample. Returns how many were taken: fewer than n if `out` filled."""
    cdef EncoderState s = state[0]
    cdef Py_ssize_t i = 0
    cdef double value, time, limit
    while i < n:
        # Skip to the first sample that is missing or changes the side.
        if s.side > 0:
            while i < n and x[i] >= s.lower and isfinite(<double>x[i]):
                s.extreme = x[i] if x[i] > s.extreme else s.extreme
                i += 1
        elif s.side < 0:
            while i < n and x[i] <= s.upper and isfinite(<double>x[i]):
                s.extreme = x[i] if x[i] < s.extreme else s.extreme
                i += 1
        else:
            while i < n and (s.lower <= x[i] <= s.upper or not isfinite(<double>x[i])):
                i += 1
        if i == n:
            break
        value = x[i]
        if not isfinite(value):
            s.side = s.seen = 0
        elif s.side == 0:
            s.side = 1 if value > s.upper else -1
        else:
            limit = s.lower if s.side > 0 else s.upper
            time = crossing_time(s.position + i, x[i - 1] if i else s.last, value, limit)
            if s.seen < 2:
                s.seen += 1
            elif closes_cycle(s.counting, s.side):
                if out.count == out.capacity:
                    break
                out.peak[out.count] = s.extreme if s.side > 0 else s.held
                out.trough[out.count] = s.held if s.side > 0 else s.extreme
                out.start[out.count] = s.held_begun
                out.end[out.count] = time
                out.count += 1
            s.held, s.held_begun, s.begun, s.side = s.extreme, s.begun, time, -s.side
        s.extreme = value
        i += 1
    if i:
        s.last = x[i - 1]
    s.position += i
    state[0] = s
    return i


cdef bint leap(
    Excursions excursions, EncoderState *state, const sample *x, int n, CycleBuffer *out
) noexcept nogil:
    """Encode a block run by run, once the side is known.

    Returns false, having changed nothing, if the block has to be walked instead.
    """
    cdef int32_t crossings[BLOCK + SS_SLACK]
    cdef double extreme_store[BLOCK + 2]
    # Crossing j ends excursion j. Index -1 is the excursion held from before the block.
    cdef double *extremes = extreme_store + 1
    cdef EncoderState s = state[0]
    cdef int count = excursions(x, n, s.upper, s.lower, s.side, crossings, extremes)
    cdef int step = 2 if s.counting == COUNT_HALF else 1
    cdef int first, j, side, found = 0
    cdef Py_ssize_t k
    cdef double start, end, limit
    cdef double *earlier
    cdef double *later
    if count < 0 or (count * step + 1) // 2 > out.capacity - out.count:
        return False
    extreme_store[0] = s.held
    extremes[0] = max(extremes[0], s.extreme) if s.side > 0 else min(extremes[0], s.extreme)

    # Cycles that end on one side follow end to end. Half cycles are both chains, interleaved.
    for first in range(2 - s.seen, min(4 - s.seen, count)):
        side = -s.side if first & 1 else s.side
        if not closes_cycle(s.counting, side):
            continue
        limit = s.lower if side > 0 else s.upper
        earlier = out.trough if side > 0 else out.peak
        later = out.peak if side > 0 else out.trough
        k = out.count + (found > 0)
        start = time_of(&s, x, crossings, first - 2)
        for j in range(first, count, 2):
            end = time_at(&s, x, crossings[j], limit)
            earlier[k] = extremes[j - 1]
            later[k] = extremes[j]
            out.start[k] = start
            out.end[k] = end
            start = end
            k += step
        found += (count - first + 1) // 2
    out.count += found

    state.held_begun = time_of(&s, x, crossings, count - 2)
    state.begun = time_of(&s, x, crossings, count - 1)
    state.held = extremes[count - 1]
    state.extreme = extremes[count]
    state.side = -s.side if count & 1 else s.side
    state.seen = min(s.seen + count, 2)
    state.last = x[n - 1]
    state.position += n
    return True


cdef inline double time_at(
    const EncoderState *s, const sample *x, int i, double limit
) noexcept nogil:
    return crossing_time(s.position + i, x[i - 1] if i else s.last, x[i], limit)


cdef inline double time_of(
    const EncoderState *s, const sample *x, const int32_t *crossings, int j
) noexcept nogil:
    """The time of a block's crossing j; -1 and -2 are the two before the block."""
    if j < 0:
        return s.begun if j == -1 else s.held_begun
    return time_at(s, x, crossings[j], s.upper if (s.side > 0) == (j & 1) else s.lower)


cdef Py_ssize_t encode_as(
    const Loops *loops, EncoderState *state, const Samples *x, CycleBuffer *out, sample *buffer
) noexcept nogil:
    cdef Excursions excursions = loops.excursions[x.kind]
    cdef Py_ssize_t done = 0, n, taken
    cdef const sample *block
    cdef bint leaps
    while done < x.length:
        n = min(x.length - done, BLOCK if state.side else SS_WORD)
        if n > SS_WORD:
            n -= n % SS_WORD
        block = packed(x, done, n, buffer)
        leaps = excursions != NULL and state.side != 0 and n >= SS_WORD
        if leaps and leap(excursions, state, block, <int>n, out):
            taken = n
        else:
            taken = walk(state, block, n, out)
        done += taken
        if taken < n:
            break
    return done


cdef Py_ssize_t encode(
    const Loops *loops, EncoderState *state, const Samples *x, CycleBuffer *out
) noexcept nogil:
    """Append the cycles that x completes to `out`.

    Returns the number of samples taken. If that is not all of them, `out` is full, and the
    rest can be fed once there is room.
    """
    cdef double wide[BLOCK]
    cdef float narrow[BLOCK]
    cdef int32_t whole[BLOCK]
    cdef int16_t small[BLOCK]
    if x.kind == SS_FLOAT64:
        return encode_as(loops, state, x, out, &wide[0])
    if x.kind == SS_FLOAT32:
        return encode_as(loops, state, x, out, &narrow[0])
    if x.kind == SS_INT32:
        return encode_as(loops, state, x, out, &whole[0])
    return encode_as(loops, state, x, out, &small[0])


cdef cnp.ndarray moved(CycleBuffer *cycles, Py_ssize_t capacity):
    """A new 4 × capacity array that takes over the buffer's cycles."""
    cdef cnp.npy_intp shape[2]
    shape[0], shape[1] = 4, capacity
    cdef cnp.ndarray store = cnp.PyArray_EMPTY(2, shape, cnp.NPY_FLOAT64, 0)
    cdef CycleBuffer new = cycle_buffer(<double *>cnp.PyArray_DATA(store), capacity)
    cdef size_t size = cycles.count * sizeof(double)
    if size:
        memcpy(new.peak, cycles.peak, size)
        memcpy(new.trough, cycles.trough, size)
        memcpy(new.start, cycles.start, size)
        memcpy(new.end, cycles.end, size)
    new.count = cycles.count
    cycles[0] = new
    return store


def reads_in_place(x):
    """Whether the kernels can read this object as it is."""
    return type(x) is cnp.ndarray and kind_of(x) >= 0


cdef class Encoder:
    """Owns an encoder's state, and finds room for its cycles."""

    cdef EncoderState state

    def __init__(self, double zero, double threshold, int counting):
        start_encoder(&self.state, zero, threshold, counting)

    def __reduce__(self):
        return Encoder, (0, 0, 0), self.state

    def __setstate__(self, state):
        self.state = state

    def feed(self, cnp.ndarray x not None):
        """The peaks, troughs, starts and ends of the cycles that x completes, as four rows."""
        cdef const Loops *loops = active_loops()
        cdef EncoderState state = self.state
        cdef CycleBuffer cycles = CycleBuffer(NULL, NULL, NULL, NULL, 0, 0)
        cdef Samples whole, rest
        cdef Py_ssize_t done = 0
        cdef double expected
        view(x, &whole)
        store = moved(&cycles, min(whole.length, FIRST_CAPACITY))
        while True:
            rest = part(&whole, done, whole.length - done)
            if rest.length < HOLD_GIL_BELOW:
                done += encode(loops, &state, &rest, &cycles)
            else:
                with nogil:
                    done += encode(loops, &state, &rest, &cycles)
            if done == whole.length:
                break
            # Guess the total from the density so far, within bounds that a bad guess cannot pass.
            expected = 1.05 * cycles.count * whole.length / done + BLOCK
            expected = min(max(expected, 1.25 * cycles.count), MOST_GROWTH * cycles.count)
            store = moved(&cycles, <Py_ssize_t>expected)
        if cycles.count < 0.75 * cycles.capacity:
            store = moved(&cycles, cycles.count)
        self.state = state
        return store if cycles.count == cycles.capacity else store[:, :cycles.count]
