"""Takes records from samples to statistics while they are in cache, several side by side.

`shipstat.reference.reduce_record` is its specification.
"""

cimport numpy as cnp
from libc.math cimport NAN, frexp, isfinite, ldexp
from libc.stdint cimport int64_t

from shipstat._core.encoding cimport (
    CycleBuffer, EncoderState, cycle_buffer, encode, start_encoder)
from shipstat._core.filters cimport Design, Workspace, zero_phase_rows, zero_phase_stretches
from shipstat._core.lanes cimport Trend, load_lanes, next_stretch, view_lanes
from shipstat._core.levels cimport Bins, Moments, count_levels, no_moments
from shipstat._core.loops cimport SS_LANES, Loops, Samples
from shipstat._core.paths cimport active_loops
from shipstat._core.samples cimport doubles, part, sample_at

import numpy as np

cnp.import_array()

cdef enum:
    BINS = 16
    CHUNK = 1024  # samples given to the encoder at a time, and room for their cycles

# A cycle is brief if it lasts under this share of the dominant period, or so few samples.
cdef double BRIEF_SHARE = 0.1
cdef double BRIEF_SAMPLES = 2.5
# What a filter leaves of a straight line is rounding error, of about this share of its size.
cdef double ROUNDING = 1e-24


cdef struct Summary:
    int64_t present, cycles, brief_cycles
    double mean, variance
    double trend_free_variance, band_variance  # before and after the filter
    double range_total, range_squares, largest, period_total, bin_width
    int64_t counts[BINS]


SUMMARY = np.dtype(
    [(name, np.int64) for name in ("present", "cycles", "brief_cycles")]
    + [
        (name, np.float64)
        for name in ("mean", "variance", "trend_free_variance", "band_variance", "range_total",
                     "range_squares", "largest", "period_total", "bin_width")
    ]
    + [("counts", np.int64, BINS)]
)


cdef struct Job:
    const Loops *loops
    const Design *design  # with no sections, a record is counted about its mean
    double threshold, bin_width
    int counting
    double *rows
    double *filtered      # scratch for one record


cdef struct Counter:
    # Gathers the cycles of one record. Each array has room for a cycle a sample.
    EncoderState state
    double *ranges
    double *periods
    Py_ssize_t count


cdef void restart(const Job *job, Counter *counter, double zero) noexcept nogil:
    start_encoder(&counter.state, zero, job.threshold, job.counting)
    counter.count = 0


cdef void feed(const Job *job, Counter *counter, Samples x) noexcept nogil:
    cdef double memory[4 * CHUNK]
    cdef CycleBuffer chunk
    cdef Py_ssize_t i, taken
    while x.length:
        chunk = cycle_buffer(memory, CHUNK)
        taken = encode(job.loops, &counter.state, &x, &chunk)
        x = part(&x, taken, x.length - taken)
        for i in range(chunk.count):
            counter.ranges[counter.count + i] = chunk.peak[i] - chunk.trough[i]
            counter.periods[counter.count + i] = chunk.end[i] - chunk.start[i]
        counter.count += chunk.count


cdef void summarise(const Job *job, const Counter *counter, Summary *out) noexcept nogil:
    cdef Py_ssize_t i, n = counter.count
    cdef double weighted = 0, brief
    cdef int exponent
    if n == 0:
        return
    if job.design.sections and out.band_variance <= ROUNDING * (out.variance + out.mean ** 2):
        return

    cdef Samples ranges = doubles(counter.ranges, n)
    cdef Moments moments = no_moments()
    count_levels(job.loops, &ranges, NULL, NULL, &moments)
    out.cycles = n
    out.range_total = moments.total
    out.range_squares = moments.squares
    out.largest = moments.largest
    if not job.bin_width > 0:
        frexp(moments.largest, &exponent)
        out.bin_width = ldexp(1.0 / BINS, max(exponent, -1000))
    cdef Bins bins = Bins(BINS, out.bin_width, NULL)
    count_levels(job.loops, &ranges, &bins, out.counts, &moments)

    for i in range(n):
        out.period_total += counter.periods[i]
        weighted += counter.periods[i] * counter.ranges[i] * counter.ranges[i]
    brief = max(BRIEF_SHARE * weighted / out.range_squares, BRIEF_SAMPLES)
    for i in range(n):
        out.brief_cycles += counter.periods[i] < brief


cdef void reduce_with_gaps(
    const Job *job, const Samples *x, Counter *counter, Summary *out
) noexcept nogil:
    cdef Py_ssize_t i, start = 0, end = 0
    cdef double first = 0, departure, total = 0, squares = 0
    cdef Samples filtered = doubles(job.filtered, x.length)
    cdef Moments moments = no_moments()
    while next_stretch(x, &start, &end):
        if out.present == 0:
            first = sample_at(x, start)
        out.present += end - start
        for i in range(start, end):
            departure = sample_at(x, i) - first
            total += departure
            squares += departure * departure
    if out.present == 0:
        out.mean = out.variance = NAN
        return
    total /= out.present
    out.mean = first + total
    out.variance = max(squares / out.present - total * total, 0)
    if job.design.sections:
        squares = zero_phase_stretches(job.loops, job.design, x, job.rows, job.filtered)
        out.trend_free_variance = squares / out.present
        count_levels(job.loops, &filtered, NULL, NULL, &moments)
        out.band_variance = moments.squares / out.present
    restart(job, counter, 0 if job.design.sections else out.mean)
    feed(job, counter, filtered if job.design.sections else x[0])
    summarise(job, counter, out)


cdef void reduce_lanes(
    const Job *job, const Samples *lanes, int used, Counter *counters, Summary *out
) noexcept nogil:
    cdef Py_ssize_t size, done = 0, n = lanes[0].length
    cdef bint filters = job.design.sections > 0
    cdef Trend trend
    cdef double apart[SS_LANES][CHUNK]
    cdef double squares[SS_LANES]
    cdef double sums[4]
    cdef int k
    load_lanes(job.loops, lanes, job.rows, &trend)
    if filters:
        zero_phase_rows(job.loops, job.design, job.rows, n, &trend)
    for k in range(used):
        restart(job, counters + k, 0 if filters else trend.mean[k])
        squares[k] = 0
    while done < n:
        size = min(n - done, CHUNK)
        job.loops.scatter(job.rows + done * SS_LANES, size, &apart[0][0], CHUNK)
        for k in range(used):
            if isfinite(trend.mean[k]):
                feed(job, counters + k, doubles(apart[k], size))
                if filters:
                    job.loops.moments(apart[k], <int>size, sums)
                    squares[k] += sums[1]
        done += size

    for k in range(used):
        out[k].bin_width = job.bin_width
        if isfinite(trend.mean[k]):
            out[k].present = n
            out[k].mean = trend.mean[k]
            out[k].variance = trend.variance[k]
            out[k].trend_free_variance = trend.residual[k] if filters else 0
            out[k].band_variance = squares[k] / n
            summarise(job, counters + k, out + k)
        else:
            reduce_with_gaps(job, lanes + k, counters + k, out + k)


cdef class Reducer:
    """Reduces records with fixed settings, and keeps its memory between calls. One a thread.

    `sos` is a band-pass or None. `bin_width` is NaN for a power of two to suit each record.
    """

    cdef Job job
    cdef object sos
    cdef Py_ssize_t pad, room
    cdef Workspace space

    def __init__(self, sos, Py_ssize_t pad, double threshold, int counting, double bin_width):
        self.sos, self.pad = sos, pad
        self.job = Job(NULL, NULL, threshold, bin_width, counting, NULL, NULL)

    def reduce(self, list records):
        """One SUMMARY for each record, in samples and the signal's unit.

        Neighbours of one type and length share a vector.
        """
        if not records or not all(map(len, records)):
            raise ValueError("a record is empty")
        cdef Py_ssize_t first = 0, longest = max(map(len, records))
        cdef Samples lanes[SS_LANES]
        cdef Counter counters[SS_LANES]
        cdef int k, used
        if longest > self.room:
            self.space = Workspace(longest, self.sos, self.pad, (2 * SS_LANES + 1) * longest)
            self.room = longest
        self.job.loops = active_loops()
        self.job.design = &self.space.design
        self.job.rows = self.space.rows
        self.job.filtered = self.space.spare
        for k in range(SS_LANES):
            counters[k].ranges = self.space.spare + (2 * k + 1) * longest
            counters[k].periods = self.space.spare + (2 * k + 2) * longest
        summaries = np.zeros(len(records), SUMMARY)
        cdef Summary *out = <Summary *>cnp.PyArray_DATA(summaries)
        while first < len(records):
            used = view_lanes(records, first, lanes)
            with nogil:
                reduce_lanes(&self.job, lanes, used, counters, out + first)
            first += used
        return summaries
