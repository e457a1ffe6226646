# shipstat's kernels, for Cython: `cimport shipstat.capi`. It needs no header and no import call.
# include/shipstat.h documents each name, with the prefix shipstat_ or SHIPSTAT_.
#
# Cython compares these signatures as text when a user's module loads, so they never change.

from libc.stdint cimport int64_t


cdef enum:
    API_VERSION = 1

    OK = 0
    OUTPUT_FULL = 1
    STATE_FULL = 2
    BAD_ARGUMENT = -1
    BAD_STATE = -2
    OUT_OF_RANGE = -3

    FLOAT64 = 0
    FLOAT32 = 1
    INT32 = 2
    INT16 = 3

    COUNT_UP = 0
    COUNT_DOWN = 1
    COUNT_HALF = 2

    RESIDUE_HALF = 0
    RESIDUE_REPEAT = 1
    RESIDUE_DROP = 2

    FIXED = 0
    NORMAL = 1
    LOGNORMAL = 2
    WEIBULL = 3


cdef int api_version() noexcept nogil

cdef Py_ssize_t encoder_size() noexcept nogil
cdef int encoder_start(
    void *state, Py_ssize_t size, double zero, double threshold, int counting) noexcept nogil
cdef int encode(
    void *state, const void *x, int type, Py_ssize_t stride, Py_ssize_t n,
    double *cycles, Py_ssize_t capacity, Py_ssize_t *taken, Py_ssize_t *found) noexcept nogil

cdef int count_levels(
    const void *x, int type, Py_ssize_t stride, Py_ssize_t n, double width, const double *edges,
    Py_ssize_t bins, int64_t *counts, double *moments) noexcept nogil

cdef Py_ssize_t filter_size(Py_ssize_t sections, Py_ssize_t channels) noexcept nogil
cdef int filter_start(
    void *state, Py_ssize_t size, const double *sos, Py_ssize_t sections,
    Py_ssize_t channels) noexcept nogil
cdef int filter_causal(
    void *state, const void *x, int type, Py_ssize_t stride, Py_ssize_t n,
    double *out) noexcept nogil
cdef Py_ssize_t zero_phase_size(Py_ssize_t sections, Py_ssize_t n) noexcept nogil
cdef int filter_zero_phase(
    void *scratch, Py_ssize_t size, const double *sos, Py_ssize_t sections,
    const void *x, int type, Py_ssize_t stride, Py_ssize_t n, double *out) noexcept nogil

cdef Py_ssize_t rainflow_size(Py_ssize_t reversals) noexcept nogil
cdef int rainflow_start(void *state, Py_ssize_t size, int residue) noexcept nogil
cdef int rainflow_resize(void *state, Py_ssize_t size) noexcept nogil
cdef int rainflow(
    void *state, const void *x, int type, Py_ssize_t stride, Py_ssize_t n, double *cycles,
    int64_t *positions, Py_ssize_t capacity, Py_ssize_t *taken, Py_ssize_t *found) noexcept nogil
cdef int rainflow_finish(
    void *state, double *cycles, int64_t *positions, Py_ssize_t capacity,
    Py_ssize_t *found) noexcept nogil

cdef int exceedance(
    int law, const double *groups, Py_ssize_t count, double cut,
    const double *ranges, Py_ssize_t n, double *chances) noexcept nogil
cdef int exceedance_level(
    int law, const double *groups, Py_ssize_t count, double cut,
    const double *chances, Py_ssize_t n, double *ranges) noexcept nogil
