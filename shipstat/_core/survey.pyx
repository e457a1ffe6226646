"""The first pass over a record: its moments, and notes that tell where faults could lie."""

from libc.math cimport INFINITY, NAN, fabs, isfinite, sqrt
from libc.string cimport memset

from shipstat._core.lanes cimport fit_trend
from shipstat._core.loops cimport Totals
from shipstat._core.samples cimport doubles, sample_at

# A step under this share of the samples' size is rounding error.
cdef double ROUNDING = 1e-12


cdef void survey_lanes(
    const Loops *loops, const Samples *lanes, double *rows, Block *blocks, Trend *trend,
    Trace *traces
) noexcept nogil:
    """As `load_lanes`, with a trace of each lane, which holds if its mean is finite."""
    cdef Py_ssize_t block, first, size, n = lanes[0].length
    cdef Totals totals
    cdef Trace *trace
    cdef double shift, second, third, fourth
    cdef int k
    memset(&totals, 0, sizeof(totals))
    for k in range(SS_LANES):
        totals.shift[k] = totals.last[k] = sample_at(lanes + k, 0)
        traces[k] = Trace(
            rows, blocks, k, n, NULL, 0, 0, INFINITY, -INFINITY, NAN, NAN, 0, 0, 0, -1)
    for block in range(blocks_in(n)):
        first = block * BLOCK_ROWS
        size = min(n - first, BLOCK_ROWS)
        loops.gather(lanes, first, size, rows + first * SS_LANES)
        loops.survey(rows + first * SS_LANES, size, first - (n - 1) / 2.0, &totals, blocks + block)
        for k in range(SS_LANES):
            traces[k].low = min(traces[k].low, blocks[block].low[k])
            traces[k].high = max(traces[k].high, blocks[block].high[k])
    for k in range(SS_LANES):
        fit_trend(
            trend, k, n, rows[k], totals.powers[0][k], totals.powers[1][k], totals.moment[k])
        trace = traces + k
        trace.mean, trace.variance = trend.mean[k], trend.variance[k]
        trace.residual = trend.residual[k]
        trace.mean_bend = totals.bends[k] / n
        trace.low += 0.0  # paths differ in which of two zeros they keep
        trace.high += 0.0
        shift, second = totals.powers[0][k] / n, totals.powers[1][k] / n
        third, fourth = totals.powers[2][k] / n, totals.powers[3][k] / n
        if isfinite(fourth) and trace.variance * trace.variance > 0:
            fourth -= shift * (4 * third - shift * (6 * second - 3 * shift * shift))
            third -= shift * (3 * second - 2 * shift * shift)
            trace.skewness = third / (trace.variance * sqrt(trace.variance))
            trace.kurtosis = fourth / (trace.variance * trace.variance) - 3


cdef void survey_present(
    const Loops *loops, const Samples *x, double *values, double *places, double *rows,
    Block *blocks, Trace *trace
) noexcept nogil:
    """Survey one record that may have gaps. `values` and `places` have room for its samples."""
    cdef Samples lanes[SS_LANES]
    cdef Trace traces[SS_LANES]
    cdef Trend trend
    cdef Py_ssize_t i, n = 0
    for i in range(x.length):
        values[n] = sample_at(x, i)
        places[n] = i
        n += isfinite(values[n]) != 0
    if n == 0:
        trace[0] = Trace(rows, blocks, 0, 0, NULL, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, 0, 0)
        return
    for i in range(SS_LANES):
        lanes[i] = doubles(values, n)
    survey_lanes(loops, lanes, rows, blocks, &trend, traces)
    trace[0] = traces[0]
    trace.places = places


cdef inline bint is_mark(double x) noexcept nogil:
    """Whether loggers write this number for no reading."""
    x = fabs(x)
    return x == 999 or x == 9999 or x == 99999 or x == 32767 or x == 32768


cdef void measure_steps(Trace *trace) noexcept nogil:
    """Count the changes of value, and take the smallest as the resolution. Few records need it."""
    cdef Py_ssize_t i, changes = 0
    cdef double before, after, step, least = INFINITY
    cdef bint changed
    if trace.changes >= 0:
        return
    for i in range(1, trace.length):
        before, after = value(trace, i - 1), value(trace, i)
        step = fabs(after - before)
        changed = step > ROUNDING * fabs(after)
        changes += changed
        if (changed + (step < least)) == 2 and not is_mark(before) and not is_mark(after):
            least = step
    trace.changes = changes
    trace.resolution = least if isfinite(least) else 0
