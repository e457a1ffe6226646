"""Filters forward and back. `shipstat.reference.filter_zero_phase` is its specification.

`rows` is always that of a Workspace, which has room for the reflections on both sides.
"""

from libc.math cimport NAN
from libc.stdlib cimport qsort
from libc.string cimport memset

from shipstat._core.lanes cimport TILE, fit_alone, next_stretch
from shipstat._core.loops cimport SS_LANES, SS_SECTION_STATE
from shipstat._core.samples cimport doubles

cdef enum:
    QUEUE = 64  # stretches that are sorted by length, so that like ones share a vector


cdef struct Stretch:
    double *samples
    Py_ssize_t length
    double mean, slope


cdef inline void come_to_rest(const Design *design) noexcept nogil:
    memset(design.state, 0, design.sections * SS_SECTION_STATE * SS_LANES * sizeof(double))


cdef inline void run(
    const Loops *loops, const Design *design, double *rows, Py_ssize_t n, int direction
) noexcept nogil:
    loops.filter(rows, n, direction, design.sos, design.sections, design.state)


cdef void add_trend(
    const Loops *loops, double *rows, Py_ssize_t n, const Trend *trend, double factor,
    double time, int direction
) noexcept nogil:
    """The first row lies at `time` from the middle. In a reflection, time runs backward."""
    cdef double offset[SS_LANES]
    cdef double slope[SS_LANES]
    cdef int k
    for k in range(SS_LANES):
        offset[k] = factor * trend.mean[k]
        slope[k] = factor * trend.slope[k] * direction
    loops.add_line(rows, n, time * direction, offset, slope)


cdef void run_detrended(
    const Loops *loops, const Design *design, double *rows, Py_ssize_t n, const Trend *trend,
    double time, int direction
) noexcept nogil:
    cdef Py_ssize_t size, done = 0
    while done < n:
        size = min(n - done, TILE)
        add_trend(loops, rows, size, trend, -1, time + direction * done, direction)
        run(loops, design, rows, size, 1)
        rows += size * SS_LANES
        done += size


cdef void zero_phase_rows(
    const Loops *loops, const Design *design, double *rows, Py_ssize_t n, const Trend *trend
) noexcept nogil:
    """Filter n rows in place."""
    cdef Py_ssize_t size, pad = min(design.pad, n - 1), left = pad
    cdef double middle = (n - 1) / 2.0
    cdef double *after = rows + n * SS_LANES
    cdef double *tile = rows - min(pad, TILE) * SS_LANES
    loops.mirror(after - 2 * SS_LANES, pad, after)
    come_to_rest(design)
    while left:
        # The leading reflection only sets the state, so all its tiles use the same memory.
        size = min(left, TILE)
        loops.mirror(rows + left * SS_LANES, size, tile)
        run_detrended(loops, design, tile, size, trend, left - middle, -1)
        left -= size
    run_detrended(loops, design, rows, n, trend, -middle, 1)
    run_detrended(loops, design, after, pad, trend, middle - 1, -1)
    come_to_rest(design)
    run(loops, design, after + (pad - 1) * SS_LANES, n + pad, -1)
    if design.level:
        add_trend(loops, rows, n, trend, design.level, -middle, 1)


cdef void add_own_line(const Stretch *stretch, double factor) noexcept nogil:
    """As `add_trend`, to the bit."""
    cdef double offset = factor * stretch.mean, slope = factor * stretch.slope
    cdef double middle = (stretch.length - 1) / 2.0
    cdef double *x = stretch.samples
    cdef Py_ssize_t i
    for i in range(stretch.length):
        x[i] = (x[i] + offset) + slope * (i - middle)


cdef double detrend(Stretch *stretch) noexcept nogil:
    """Fit the stretch's line and take it out. Returns the sum of squares that is left."""
    cdef Trend trend
    fit_alone(stretch.samples, stretch.length, &trend)
    stretch.mean, stretch.slope = trend.mean[0], trend.slope[0]
    add_own_line(stretch, -1)
    return trend.residual[0] * stretch.length


cdef void filter_together(
    const Loops *loops, const Design *design, const Stretch *stretches, int used, double *rows
) noexcept nogil:
    """Filter detrended stretches, longest first, one a lane.

    Zeros before and after a shorter one keep its filter at rest until its own samples come.
    """
    cdef Samples lanes[SS_LANES]
    cdef Py_ssize_t i, n, pad, first = 0, longest = stretches[0].length
    cdef Py_ssize_t lead = min(design.pad, longest - 1), end = longest + lead
    cdef double *x
    cdef int k
    for k in range(SS_LANES):
        lanes[k] = doubles(stretches[k if k < used else 0].samples, longest)
    for k in range(used - 1, -1, -1):
        loops.gather(lanes, first, stretches[k].length - first, rows + first * SS_LANES)
        first, lanes[k] = stretches[k].length, lanes[0]
    loops.mirror(rows + lead * SS_LANES, lead, rows - lead * SS_LANES)
    loops.mirror(rows + (longest - 2) * SS_LANES, lead, rows + longest * SS_LANES)
    for k in range(1, used):
        x, n = stretches[k].samples, stretches[k].length
        pad = min(lead, n - 1)
        for i in range(-lead, -pad):
            rows[i * SS_LANES + k] = 0
        for i in range(pad):
            rows[(n + i) * SS_LANES + k] = x[n - 2 - i]

    come_to_rest(design)
    run(loops, design, rows - lead * SS_LANES, lead + end, 1)
    for k in range(1, used):
        n = stretches[k].length
        for i in range(n + min(lead, n - 1), end):
            rows[i * SS_LANES + k] = 0
    come_to_rest(design)
    run(loops, design, rows + (end - 1) * SS_LANES, end, -1)

    first = 0
    while first < longest:
        for k in range(used):
            x = stretches[k].samples
            for i in range(first, min(first + TILE, stretches[k].length)):
                x[i] = rows[i * SS_LANES + k]
        first += TILE
    for k in range(used if design.level else 0):
        add_own_line(stretches + k, design.level)


cdef int longer_first(const void *a, const void *b) noexcept nogil:
    cdef Py_ssize_t difference = (<const Stretch *>b).length - (<const Stretch *>a).length
    return (difference > 0) - (difference < 0)


cdef void filter_queue(
    const Loops *loops, const Design *design, Stretch *queue, int count, double *rows
) noexcept nogil:
    cdef int first = 0
    qsort(queue, count, sizeof(Stretch), longer_first)
    while first < count:
        filter_together(loops, design, queue + first, min(count - first, SS_LANES), rows)
        first += SS_LANES


cdef void zero_phase_stretches(
    const Loops *loops, const Design *design, double **signals, const Py_ssize_t *lengths,
    int count, double *rows, double *squares
) noexcept nogil:
    """Filter each gap-free stretch of some signals alone and in place, with NaN between them.

    `squares` gets each signal's sum of squares about its stretches' trends, before filtering.
    """
    cdef Stretch queue[QUEUE]
    cdef Py_ssize_t i, start, end, gap
    cdef int k, waiting = 0
    cdef bint found
    for k in range(count):
        squares[k] = end = 0
        while True:
            gap = end
            found = next_stretch(signals[k], lengths[k], &start, &end)
            for i in range(gap, start):
                signals[k][i] = NAN
            if not found:
                break
            queue[waiting] = Stretch(signals[k] + start, end - start, 0, 0)
            squares[k] += detrend(queue + waiting)
            waiting += 1
            if waiting == QUEUE:
                filter_queue(loops, design, queue, waiting, rows)
                waiting = 0
    filter_queue(loops, design, queue, waiting, rows)
