/* shipstat's kernels, for C and C++ extension modules. `shipstat.get_include()` finds this file.
 *
 * There is nothing to link. Call shipstat_import() once in each source file that uses the
 * kernels, with the GIL held. No other function needs the GIL, allocates memory, or keeps a
 * pointer that it was given. Results are those of the Python function of the same name.
 *
 * State     is the caller's memory, aligned for a double, of the bytes that a `_size` function
 *           gives at run time. It may be copied or moved, but not stored: its layout changes from
 *           release to release. One thread uses it at a time.
 * Samples   are `x, type, stride, n`: n values of a SHIPSTAT_ type, `stride` bytes apart, at any
 *           alignment. NaN and infinities are missing data.
 * Outputs   overlap neither the inputs nor each other.
 * Statuses  below zero are errors, which leave the state as it was.
 *
 * Later versions only add functions and constants, so a module keeps working without a rebuild.
 */
#ifndef SHIPSTAT_H
#define SHIPSTAT_H

#include <Python.h>
#include <stdint.h>

#define SHIPSTAT_API_VERSION 1
#define SHIPSTAT_CAPSULE "shipstat.capi._C_API"

enum {
    SHIPSTAT_OK = 0,
    SHIPSTAT_OUTPUT_FULL = 1,   /* use the cycles found, then feed the samples not yet taken */
    SHIPSTAT_STATE_FULL = 2,    /* the same, after shipstat_rainflow_resize */
    SHIPSTAT_BAD_ARGUMENT = -1,
    SHIPSTAT_BAD_STATE = -2,    /* null, misaligned, too small, or not started by this kernel */
    SHIPSTAT_OUT_OF_RANGE = -3, /* a value falls in no bin */
    SHIPSTAT_NOT_IMPORTED = -4  /* this source file has not called shipstat_import */
};
enum { SHIPSTAT_FLOAT64, SHIPSTAT_FLOAT32, SHIPSTAT_INT32, SHIPSTAT_INT16 };
enum { SHIPSTAT_COUNT_UP, SHIPSTAT_COUNT_DOWN, SHIPSTAT_COUNT_HALF };
enum { SHIPSTAT_RESIDUE_HALF, SHIPSTAT_RESIDUE_REPEAT, SHIPSTAT_RESIDUE_DROP };
enum { SHIPSTAT_FIXED, SHIPSTAT_NORMAL, SHIPSTAT_LOGNORMAL, SHIPSTAT_WEIBULL };

/* What the capsule holds. Entries are only ever added, at the end. */
typedef struct {
    int (*api_version)(void);
    Py_ssize_t (*encoder_size)(void);
    int (*encoder_start)(void *, Py_ssize_t, double, double, int);
    int (*encode)(void *, const void *, int, Py_ssize_t, Py_ssize_t, double *, Py_ssize_t,
                  Py_ssize_t *, Py_ssize_t *);
    int (*count_levels)(const void *, int, Py_ssize_t, Py_ssize_t, double, const double *,
                        Py_ssize_t, int64_t *, double *);
    Py_ssize_t (*filter_size)(Py_ssize_t, Py_ssize_t);
    int (*filter_start)(void *, Py_ssize_t, const double *, Py_ssize_t, Py_ssize_t);
    int (*filter_causal)(void *, const void *, int, Py_ssize_t, Py_ssize_t, double *);
    Py_ssize_t (*zero_phase_size)(Py_ssize_t, Py_ssize_t);
    int (*filter_zero_phase)(void *, Py_ssize_t, const double *, Py_ssize_t, const void *, int,
                             Py_ssize_t, Py_ssize_t, double *);
    Py_ssize_t (*rainflow_size)(Py_ssize_t);
    int (*rainflow_start)(void *, Py_ssize_t, int);
    int (*rainflow_resize)(void *, Py_ssize_t);
    int (*rainflow)(void *, const void *, int, Py_ssize_t, Py_ssize_t, double *, int64_t *,
                    Py_ssize_t, Py_ssize_t *, Py_ssize_t *);
    int (*rainflow_finish)(void *, double *, int64_t *, Py_ssize_t, Py_ssize_t *);
    int (*exceedance)(int, const double *, Py_ssize_t, double, const double *, Py_ssize_t,
                      double *);
    int (*exceedance_level)(int, const double *, Py_ssize_t, double, const double *, Py_ssize_t,
                            double *);
} shipstat_api;

static const shipstat_api *shipstat_table;

#define SHIPSTAT_CALL(name, arguments) \
    (shipstat_table ? shipstat_table->name arguments : (int)SHIPSTAT_NOT_IMPORTED)

/* Returns 0, or -1 with a Python exception set. */
static inline int shipstat_import(void)
{
    const shipstat_api *table;
    PyObject *module = PyImport_ImportModule("shipstat.capi");
    if (!module)
        return -1;
    Py_DECREF(module);
    table = (const shipstat_api *)PyCapsule_Import(SHIPSTAT_CAPSULE, 0);
    if (!table)
        return -1;
    if (table->api_version() < SHIPSTAT_API_VERSION) {
        PyErr_Format(PyExc_ImportError,
                     "This module needs version %d of shipstat's C API, but version %d is "
                     "installed. Upgrade shipstat, or rebuild the module.",
                     SHIPSTAT_API_VERSION, table->api_version());
        return -1;
    }
    shipstat_table = table;
    return 0;
}

/* That of the installed shipstat, which may be later than this header's. */
static inline int shipstat_api_version(void) { return SHIPSTAT_CALL(api_version, ()); }

/* Encoding. Each `_size` function gives bytes, or an error status. */

static inline Py_ssize_t shipstat_encoder_size(void) { return SHIPSTAT_CALL(encoder_size, ()); }

static inline int shipstat_encoder_start(void *state, Py_ssize_t size, double zero,
                                         double threshold, int counting)
{
    return SHIPSTAT_CALL(encoder_start, (state, size, zero, threshold, counting));
}

/* Takes *taken samples, and writes the *found cycles that they complete. `cycles` is
 * double[4][capacity], with rows peak, trough, start and end. Any capacity from 1 will do. */
static inline int shipstat_encode(void *state, const void *x, int type, Py_ssize_t stride,
                                  Py_ssize_t n, double *cycles, Py_ssize_t capacity,
                                  Py_ssize_t *taken, Py_ssize_t *found)
{
    return SHIPSTAT_CALL(encode, (state, x, type, stride, n, cycles, capacity, taken, found));
}

/* Level counting. Give either a `width` and null `edges`, for even bins from zero with the last
 * open above; or a width of 0 and bins + 1 rising edges. Sets counts[bins] and, unless it is
 * null, moments[3]: the mean, the mean square and the largest. */
static inline int shipstat_count_levels(const void *x, int type, Py_ssize_t stride, Py_ssize_t n,
                                        double width, const double *edges, Py_ssize_t bins,
                                        int64_t *counts, double *moments)
{
    return SHIPSTAT_CALL(count_levels, (x, type, stride, n, width, edges, bins, counts, moments));
}

/* Filtering. `sos` is double[sections][6], a stable design laid out as in SciPy. */

static inline Py_ssize_t shipstat_filter_size(Py_ssize_t sections, Py_ssize_t channels)
{
    return SHIPSTAT_CALL(filter_size, (sections, channels));
}

static inline int shipstat_filter_start(void *state, Py_ssize_t size, const double *sos,
                                        Py_ssize_t sections, Py_ssize_t channels)
{
    return SHIPSTAT_CALL(filter_start, (state, size, sos, sections, channels));
}

/* Each of the n steps holds one value of each channel, side by side.
 * `out` is double[channels][n]. */
static inline int shipstat_filter_causal(void *state, const void *x, int type, Py_ssize_t stride,
                                         Py_ssize_t n, double *out)
{
    return SHIPSTAT_CALL(filter_causal, (state, x, type, stride, n, out));
}

/* The scratch memory for signals of up to n samples. It needs no start. */
static inline Py_ssize_t shipstat_zero_phase_size(Py_ssize_t sections, Py_ssize_t n)
{
    return SHIPSTAT_CALL(zero_phase_size, (sections, n));
}

static inline int shipstat_filter_zero_phase(void *scratch, Py_ssize_t size, const double *sos,
                                             Py_ssize_t sections, const void *x, int type,
                                             Py_ssize_t stride, Py_ssize_t n, double *out)
{
    return SHIPSTAT_CALL(filter_zero_phase,
                         (scratch, size, sos, sections, x, type, stride, n, out));
}

/* Rainflow. The state holds the open reversals: a few dozen at sea, but one for each swing of a
 * signal that steadily dies away. */

static inline Py_ssize_t shipstat_rainflow_size(Py_ssize_t reversals)
{
    return SHIPSTAT_CALL(rainflow_size, (reversals));
}

static inline int shipstat_rainflow_start(void *state, Py_ssize_t size, int residue)
{
    return SHIPSTAT_CALL(rainflow_start, (state, size, residue));
}

/* Tells a state its new size, once realloc or a copy has moved it. */
static inline int shipstat_rainflow_resize(void *state, Py_ssize_t size)
{
    return SHIPSTAT_CALL(rainflow_resize, (state, size));
}

/* As shipstat_encode. `cycles` is double[3][capacity], with rows range, mean and count, and
 * `positions` is int64_t[2][capacity], with rows start and end. */
static inline int shipstat_rainflow(void *state, const void *x, int type, Py_ssize_t stride,
                                    Py_ssize_t n, double *cycles, int64_t *positions,
                                    Py_ssize_t capacity, Py_ssize_t *taken, Py_ssize_t *found)
{
    return SHIPSTAT_CALL(rainflow,
                         (state, x, type, stride, n, cycles, positions, capacity, taken, found));
}

/* Ends the stretch and writes its residue. Call it again until it gives SHIPSTAT_OK. */
static inline int shipstat_rainflow_finish(void *state, double *cycles, int64_t *positions,
                                           Py_ssize_t capacity, Py_ssize_t *found)
{
    return SHIPSTAT_CALL(rainflow_finish, (state, cycles, positions, capacity, found));
}

/* The exceedance integral: LongTerm.sf at n ranges. `groups` is double[3][count]. Its first two
 * rows are the parameters of the law of the rms range, and the third is each group's share of the
 * cycles, which must sum to 1.
 *
 *     SHIPSTAT_FIXED      the rms    unused
 *     SHIPSTAT_NORMAL     mean       standard deviation
 *     SHIPSTAT_LOGNORMAL  mu         sigma, up to 1000
 *     SHIPSTAT_WEIBULL    shape      scale; the shape from 0.001
 *
 * `cut` is INFINITY, or ends a normal law so many deviations above its mean. */
static inline int shipstat_exceedance(int law, const double *groups, Py_ssize_t count, double cut,
                                      const double *ranges, Py_ssize_t n, double *chances)
{
    return SHIPSTAT_CALL(exceedance, (law, groups, count, cut, ranges, n, chances));
}

/* The inverse: LongTerm.isf at n chances from 0 to 1. */
static inline int shipstat_exceedance_level(int law, const double *groups, Py_ssize_t count,
                                            double cut, const double *chances, Py_ssize_t n,
                                            double *ranges)
{
    return SHIPSTAT_CALL(exceedance_level, (law, groups, count, cut, chances, n, ranges));
}

#endif
