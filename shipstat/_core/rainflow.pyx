"""Rainflow counting. `shipstat.reference.rainflow` is its specification."""

cimport numpy as cnp
from libc.math cimport fabs, isfinite
from libc.stdint cimport int16_t, int32_t, int64_t, uint64_t
from libc.string cimport memcpy

from shipstat._core.loops cimport (
    SS_FLOAT32, SS_FLOAT64, SS_INT32, SS_SLACK, SS_WORD, Loops, Samples, Turns)
from shipstat._core.paths cimport active_loops
from shipstat._core.samples cimport packed, part, sample, view

cnp.import_array()

cdef enum:
    BLOCK = 1024           # steps; the block and its turns stay in the first-level cache
    WINDOW = 24            # of the stack's top reversals, which a sprint can reach
    FIRST_DEPTH = 64
    FIRST_CAPACITY = 4096  # cycles, before anything is known of how dense they are
    MOST_GROWTH = 256
    HOLD_GIL_BELOW = 4096  # samples; releasing the lock would cost more than the work


cdef void start_rainflow(
    RainflowState *state, int residue, Reversal *stack, Py_ssize_t capacity
) noexcept nogil:
    state[0] = RainflowState(stack, capacity, 0, 0, residue, 0, 0, -1, 0)


cdef inline bint emit(RainflowBuffer *out, Reversal a, Reversal b, double count) noexcept nogil:
    cdef Py_ssize_t k = out.length
    if k == out.capacity:
        return False
    out.range[k] = fabs(a.value - b.value)
    out.mean[k] = 0.5 * (a.value + b.value)
    out.count[k] = count
    out.start[k] = a.position
    out.end[k] = b.position
    out.length = k + 1
    return True


cdef inline int push(
    RainflowState *s, double value, int64_t position, double sign, RainflowBuffer *out
) noexcept nogil:
    """Count what a peak (sign +1) or trough (-1) closes, and then stack it.

    Ranges that share an end are compared by their other ends, which no rounding can upset.
    Every step leaves a valid state, so after a refusal the same reversal is pushed again.
    """
    cdef Reversal *top
    while s.depth >= 2:
        top = s.stack + s.depth
        if sign * value < sign * (top - 2).value:
            break
        if s.residue == RESIDUE_HALF:
            # The stacked ranges shrink from the starting point on, so three points decide.
            if s.depth == 2:
                if not emit(out, (top - 2)[0], (top - 1)[0], 0.5):
                    return RAINFLOW_OUTPUT_FULL
                (top - 2)[0] = (top - 1)[0]
                s.depth = 1
                break
        elif s.depth == 2 or sign * (top - 1).value < sign * (top - 3).value:
            break
        if not emit(out, (top - 2)[0], (top - 1)[0], 1):
            return RAINFLOW_OUTPUT_FULL
        s.depth -= 2
    if s.depth == s.capacity:
        return RAINFLOW_STACK_FULL
    s.stack[s.depth] = Reversal(value, position)
    s.depth += 1
    return RAINFLOW_DONE


cdef bint close_ring(RainflowState *s, RainflowBuffer *out) noexcept nogil:
    """Count a residue whose end leads back to its start. Returns false if `out` filled.

    Its ranges grow and then shrink, so the smallest, which is a cycle, is always at the joint.
    """
    cdef Reversal *head
    cdef Reversal *tail
    cdef double sign
    while s.depth - s.counted >= 2:
        head, tail = s.stack + s.counted, s.stack + s.depth - 1
        sign = 1 if tail.value > (tail - 1).value else -1
        if (s.depth - s.counted) & 1:
            # Both ends are peaks, or both troughs: the lesser is no reversal.
            if sign * tail.value > sign * head.value:
                s.counted += 1
            else:
                s.depth -= 1
        elif sign * tail.value <= sign * head.value:
            # The signal runs on through both.
            s.counted += 1
            s.depth -= 1
        elif sign * head.value <= sign * (tail - 1).value and (
            tail == head + 1 or sign * tail.value <= sign * (tail - 2).value
        ):
            if not emit(out, (tail - 1)[0], tail[0], 1):
                return False
            s.depth -= 2
        elif sign * head[1].value >= sign * tail.value and (
            sign * head.value >= sign * (tail - 1).value
        ):
            if not emit(out, tail[0], head[0], 1):
                return False
            s.counted += 1
            s.depth -= 1
        else:
            if not emit(out, head[0], head[1], 1):
                return False
            s.counted += 2
    return True


cdef int finish_rainflow(RainflowState *s, RainflowBuffer *out) noexcept nogil:
    """End the stretch, and append its residue to `out`. Call again until it is RAINFLOW_DONE."""
    cdef int status
    if s.direction:
        status = push(s, s.last, s.position - 1, s.direction, out)
        if status:
            return status
    s.direction, s.begun = 0, -1
    if s.residue == RESIDUE_REPEAT and not close_ring(s, out):
        return RAINFLOW_OUTPUT_FULL
    while s.residue == RESIDUE_HALF and s.counted + 1 < s.depth:
        if not emit(out, s.stack[s.counted], s.stack[s.counted + 1], 0.5):
            return RAINFLOW_OUTPUT_FULL
        s.counted += 1
    s.depth = s.counted = 0
    return RAINFLOW_DONE


cdef int walk(RainflowState *s, const sample *x, Py_ssize_t n, RainflowBuffer *out) noexcept nogil:
    """Count sample by sample."""
    cdef Py_ssize_t i
    cdef int move, status = RAINFLOW_DONE
    cdef double value
    for i in range(n):
        value = x[i]
        if s.depth and (s.begun < 0 or not isfinite(value)):
            status = finish_rainflow(s, out)
            if status:
                break
        if not isfinite(value):
            s.begun = -1
        elif s.begun < 0:
            s.begun, s.last = s.position, value
        elif value != s.last:
            move = 1 if value > s.last else -1
            if move != s.direction:
                status = push(s, s.last, s.position - 1 if s.direction else s.begun, -move, out)
                if status:
                    break
            s.direction, s.last = move, value
        s.position += 1
    return status


cdef inline int64_t rank(double value) noexcept nogil:
    """An integer in the same order as the values, which compares sooner."""
    cdef int64_t bits
    value += 0.0  # both zeros alike
    memcpy(&bits, &value, sizeof(double))
    return bits ^ <int64_t>(<uint64_t>(bits >> 63) >> 1)


cdef inline int sprint(
    RainflowState *s, Reversal *turns, int count, RainflowBuffer *out
) noexcept nogil:
    """Do what `push` does for RESIDUE_HALF, but branch only where a turn closes several cycles.

    `turns` has room for WINDOW more before it. Returns how many were stacked: it stops short
    of the bottom of the window, and does nothing unless all of its work fits.
    """
    # The stack is a list, in which each point names the one under it. So no store waits for a
    # comparison to give its address.
    cdef int32_t under[WINDOW + BLOCK]
    cdef int64_t ranks[WINDOW + BLOCK]
    cdef int16_t starts[WINDOW + BLOCK]
    cdef int16_t ends[WINDOW + BLOCK]
    cdef Py_ssize_t window = min(s.depth, WINDOW, 6 + count // 4), base = s.depth - window
    cdef Py_ssize_t top = window - 1, second = window - 2, third
    cdef Py_ssize_t i, closes, depth, j = window, found = 0
    cdef Reversal *points = turns - window
    cdef int64_t incoming, flip = -((s.direction > 0) == (window & 1))
    for i in range(window):
        points[i] = s.stack[base + i]
        ranks[i], under[i], flip = rank(points[i].value) ^ flip, <int32_t>max(i - 1, 0), ~flip

    while j < window + count:
        third = under[second]
        if third == 0:
            break
        incoming = rank(points[j].value) ^ flip
        starts[found], ends[found] = <int16_t>second, <int16_t>top
        if incoming >= ranks[under[third]]:
            top, second, found = third, under[third], found + 1
            continue
        closes = incoming >= ranks[second]
        second = top ^ ((top ^ third) & -closes)
        ranks[j], under[j] = incoming, <int32_t>second
        top, j, found, flip = j, j + 1, found + closes, ~flip

    depth = j - 2 * found
    if found > out.capacity - out.length or depth > s.capacity - base:
        return 0
    for i in range(found):
        emit(out, points[starts[i]], points[ends[i]], 1)
    s.depth = base + depth
    while top >= window:
        depth -= 1
        s.stack[base + depth], top = points[top], under[top]
    return <int>(j - window)


cdef int leap(
    Turns find_turns, RainflowState *state, const sample *x, int n, RainflowBuffer *buffer
) noexcept nogil:
    """Count x[1] to x[n] turn by turn, once the direction is known. x[0] was the last taken."""
    cdef int32_t turns[BLOCK + SS_SLACK]
    cdef Reversal store[WINDOW + BLOCK]
    cdef Reversal *points = store + WINDOW
    cdef RainflowState s = state[0]
    cdef RainflowBuffer out = buffer[0]
    cdef int j, done = 0, status = RAINFLOW_DONE
    cdef double sign
    cdef int count = find_turns(x, n, s.direction > 0, turns)
    # An infinity is a turn, or the last sample.
    cdef bint missing = count < 0 or not isfinite(<double>x[n])
    for j in range(count):
        points[j] = Reversal(x[turns[j]], s.position - 1 + turns[j])
        missing |= not isfinite(points[j].value)
    if missing:
        return walk(state, x + 1, n, buffer)

    if s.residue == RESIDUE_HALF and s.depth > 4 and count:
        done = sprint(&s, points, count, &out)
    sign = -s.direction if done & 1 else s.direction
    for j in range(done, count):
        status = push(&s, points[j].value, points[j].position, sign, &out)
        if status:
            n = turns[j]
            break
        sign = -sign
    state.depth = s.depth
    state.direction = <int>sign
    state.last = x[n]
    state.position += n
    buffer.length = out.length
    return status


cdef int rainflow_as(
    Turns turns, RainflowState *state, const Samples *x, RainflowBuffer *out, sample *buffer
) noexcept nogil:
    cdef int64_t first = state.position
    cdef Py_ssize_t done = 0, n
    cdef int status = RAINFLOW_DONE
    while done < x.length and not status:
        n = min(x.length - done, BLOCK)
        if done and state.direction and n >= SS_WORD:
            n -= n % SS_WORD
            status = leap(turns, state, packed(x, done - 1, n + 1, buffer), <int>n, out)
        else:
            n = min(n, SS_WORD if done else 1)
            status = walk(state, packed(x, done, n, buffer), n, out)
        done = state.position - first
    return status


cdef int rainflow(
    const Loops *loops, RainflowState *state, const Samples *x, RainflowBuffer *out,
    Py_ssize_t *taken
) noexcept nogil:
    """Append the cycles that x closes to `out`, and set `taken` to the samples that were used.

    Unless the result is RAINFLOW_DONE, make room and feed the rest. Any room at all will do.
    """
    cdef double wide[BLOCK + 1]
    cdef float narrow[BLOCK + 1]
    cdef int32_t whole[BLOCK + 1]
    cdef int16_t small[BLOCK + 1]
    cdef Turns turns = loops.turns[x.kind]
    cdef int64_t first = state.position
    cdef int status
    if x.kind == SS_FLOAT64:
        status = rainflow_as(turns, state, x, out, &wide[0])
    elif x.kind == SS_FLOAT32:
        status = rainflow_as(turns, state, x, out, &narrow[0])
    elif x.kind == SS_INT32:
        status = rainflow_as(turns, state, x, out, &whole[0])
    else:
        status = rainflow_as(turns, state, x, out, &small[0])
    taken[0] = state.position - first
    return status


cdef cnp.ndarray moved(RainflowBuffer *cycles, Py_ssize_t capacity):
    """A new 5 × capacity array that takes over the buffer's cycles."""
    cdef cnp.npy_intp shape[2]
    shape[0], shape[1] = 5, capacity
    cdef cnp.ndarray store = cnp.PyArray_EMPTY(2, shape, cnp.NPY_FLOAT64, 0)
    cdef double *rows = <double *>cnp.PyArray_DATA(store)
    cdef Py_ssize_t row
    for row in range(5 if cycles.length else 0):
        memcpy(
            rows + row * capacity, cycles.range + row * cycles.capacity,
            cycles.length * sizeof(double))
    cycles[0] = RainflowBuffer(
        rows, rows + capacity, rows + 2 * capacity, <int64_t *>(rows + 3 * capacity),
        <int64_t *>(rows + 4 * capacity), cycles.length, capacity)
    return store


cdef bytearray restacked(RainflowState *state, Py_ssize_t capacity):
    """New memory that takes over the stack."""
    cdef bytearray memory = bytearray(capacity * sizeof(Reversal))
    if state.depth:
        memcpy(<char *>memory, state.stack, state.depth * sizeof(Reversal))
    state.stack, state.capacity = <Reversal *><char *>memory, capacity
    return memory


cdef class Counter:
    """Owns a rainflow count's state, and finds room for its stack and its cycles.

    The first capacities can be set, so that tests meet a full stack and buffer at every step.
    """

    cdef RainflowState state
    cdef bytearray memory
    cdef Py_ssize_t first_capacity
    cdef bint busy

    def __init__(
        self, int residue, Py_ssize_t depth=FIRST_DEPTH, Py_ssize_t capacity=FIRST_CAPACITY
    ):
        start_rainflow(&self.state, residue, NULL, 0)
        self.memory = restacked(&self.state, depth)
        self.first_capacity = capacity

    def __reduce__(self):
        cdef RainflowState *s = &self.state
        stack = [(s.stack[i].value, s.stack[i].position) for i in range(s.depth)]
        return Counter, (s.residue,), (stack, s.direction, s.position, s.begun, s.last)

    def __setstate__(self, state):
        cdef RainflowState *s = &self.state
        stack, s.direction, s.position, s.begun, s.last = state
        self.memory = restacked(s, s.depth + len(stack) + FIRST_DEPTH)
        for i, (value, position) in enumerate(stack):
            s.stack[i] = Reversal(value, position)
        s.depth = len(stack)

    def feed(self, cnp.ndarray x not None, bint finish):
        """The ranges, means, counts, starts and ends as five rows; the last two hold int64."""
        cdef Samples whole
        view(x, &whole)
        if self.busy:
            raise RuntimeError("Two threads are feeding one counter. Give each its own.")
        self.busy = True
        try:
            return self.counted(&whole, finish)
        finally:
            self.busy = False

    cdef counted(self, const Samples *x, bint finish):
        cdef const Loops *loops = active_loops()
        cdef RainflowState *state = &self.state
        cdef RainflowBuffer cycles = RainflowBuffer(NULL, NULL, NULL, NULL, NULL, 0, 0)
        cdef Samples rest
        cdef Py_ssize_t done = 0, taken = 0
        cdef int status
        cdef double expected
        store = moved(&cycles, min(x.length + state.depth, self.first_capacity))
        while True:
            rest = part(x, done, x.length - done)
            if rest.length < HOLD_GIL_BELOW:
                status = rainflow(loops, state, &rest, &cycles, &taken)
            else:
                with nogil:
                    status = rainflow(loops, state, &rest, &cycles, &taken)
            done += taken
            if finish and status == RAINFLOW_DONE:
                status = finish_rainflow(state, &cycles)
            if status == RAINFLOW_DONE:
                break
            if status == RAINFLOW_STACK_FULL:
                self.memory = restacked(state, 2 * state.capacity + 1)
            else:
                # Guess the total from the density so far, within bounds on a bad guess.
                expected = 1.05 * cycles.length * x.length / max(done, 1)
                expected = min(max(expected, 1.25 * cycles.length), MOST_GROWTH * cycles.length)
                store = moved(&cycles, <Py_ssize_t>expected + 1)
        if cycles.length < 0.75 * cycles.capacity:
            store = moved(&cycles, cycles.length)
        return store[:, :cycles.length]
