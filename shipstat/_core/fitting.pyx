"""Maximum-likelihood fits, row by row. `shipstat.reference.fit_rows` is their specification.

Each family is a standard law of z = slope * u - offset, where u is the standardised value, or
its logarithm. All but the GEV have a likelihood that is concave in (offset, slope), so Newton's
method with step halving finds the one maximum. The GEV climbs from the Gumbel fit.
"""

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, NAN, erfc, exp, expm1, fabs, isfinite, isnan, log, sqrt
from libc.stdint cimport uint8_t
from libc.stdlib cimport free, malloc
from libc.string cimport memset

cdef enum Family:
    NORMAL, LOG_NORMAL, WEIBULL, RAYLEIGH, GUMBEL, GEV

cdef enum:
    OFFSET = 0
    SLOPE = 1
    SHAPE = 2
    MOST_STEPS = 200
    MOST_HALVINGS = 40
    RECENT_LIMITS = 4

cdef struct Sample:
    double *values
    double *limits
    double *repeats  # how many records share each limit
    Py_ssize_t value_count
    Py_ssize_t limit_count

# One record's log-likelihood, and its first and second derivatives in z.
cdef struct Term:
    double value
    double first
    double second

# The log-likelihood, its gradient, and the lower triangle of its Hessian.
cdef struct Surface:
    double height
    double gradient[3]
    double hessian[3][3]


cdef inline Term normal_below(double z) noexcept nogil:
    cdef double mass, ratio, excess = 0
    cdef int k
    if z > -20:
        mass = 0.5 * erfc(-z * 0.7071067811865476)
        ratio = 0.3989422804014327 * exp(-0.5 * z * z) / mass
        return Term(log(mass), ratio, -ratio * (z + ratio))
    for k in range(12, 0, -1):  # Laplace's continued fraction, where the mass would underflow
        excess = k / (excess - z)
    ratio = excess - z
    return Term(-0.5 * z * z - 0.9189385332046728 - log(ratio), ratio, -ratio * excess)


cdef inline Term weibull_below(double z) noexcept nogil:
    if z < -36:
        return Term(z, 1, 0)
    if z > 6:
        return Term(0, 0, 0)
    cdef double power = exp(z)
    cdef double mass = -expm1(-power)
    cdef double ratio = power * (1 - mass) / mass
    return Term(log(mass), ratio, ratio * (1 - power - ratio))


cdef inline void add(Surface *sums, Term term, double u, double repeats) noexcept nogil:
    cdef double first = repeats * term.first, second = repeats * term.second
    sums.height += repeats * term.value
    sums.gradient[OFFSET] -= first
    sums.gradient[SLOPE] += first * u
    sums.hessian[OFFSET][OFFSET] += second
    sums.hessian[SLOPE][OFFSET] -= second * u
    sums.hessian[SLOPE][SLOPE] += second * u * u


cdef inline bint add_gev(
    Surface *sums, double z, double shape, double u, double repeats, bint measured
) noexcept nogil:
    """Add one record, through its Gumbel variate y. False if the law rules the record out."""
    cdef double s = shape * z
    if s <= -1:
        return shape < 0 and not measured
    cdef double y, y_shape, y_shape_shape, y_z = 1 / (1 + s)
    if fabs(s) < 0.005:  # the closed forms cancel
        y = z * (1 - s * (1 / 2. - s * (1 / 3. - s * (1 / 4. - s * (1 / 5. - s / 6)))))
        y_shape = -z * z * (1 / 2. - s * (2 / 3. - s * (3 / 4. - s * (4 / 5. - s * 5 / 6))))
        y_shape_shape = z * z * z * (2 / 3. - s * (3 / 2. - s * (12 / 5. - s * 10 / 3)))
    else:
        y = log(1 + s) / shape
        y_shape = (z * y_z - y) / shape
        y_shape_shape = -(z * z * y_z * y_z + 2 * y_shape) / shape
    cdef double tail = exp(-y)
    cdef double jacobian = (1 + shape) * measured
    cdef double pull = tail - jacobian
    cdef double mixed = -repeats * y_z * (tail * y_shape + pull * z * y_z + measured)
    cdef double second = -(tail + pull * shape) * y_z * y_z
    add(sums, Term(-tail - jacobian * y, pull * y_z, second), u, repeats)
    sums.gradient[SHAPE] += repeats * (pull * y_shape - measured * y)
    sums.hessian[SHAPE][OFFSET] -= mixed
    sums.hessian[SHAPE][SLOPE] += mixed * u
    sums.hessian[SHAPE][SHAPE] += repeats * (
        pull * y_shape_shape - (tail * y_shape + 2 * measured) * y_shape
    )
    return True


cdef bint surface_at(
    Family law, const Sample *sample, const double *at, Surface *out
) noexcept nogil:
    """The surface at a point. False if the point is out of bounds or rules a record out."""
    cdef double offset = at[OFFSET], slope = at[SLOPE], shape = at[SHAPE]
    cdef double u, z, power, count = <double>sample.value_count
    cdef Py_ssize_t i
    cdef Surface sums
    cdef Term term
    if not (slope > 0 and shape > -1):
        return False
    memset(&sums, 0, sizeof(sums))

    if law == NORMAL:  # standardised values sum as if half lay at -1 and half at 1
        for i in range(2):
            u = 2 * i - 1
            z = slope * u - offset
            add(&sums, Term(-0.5 * z * z, -z, -1), u, count / 2)
    elif law == WEIBULL:
        for i in range(sample.value_count):
            z = slope * sample.values[i] - offset
            power = exp(z)
            add(&sums, Term(z - power, 1 - power, -power), sample.values[i], 1)
    elif law == GUMBEL:
        for i in range(sample.value_count):
            z = slope * sample.values[i] - offset
            power = exp(-z)
            add(&sums, Term(-z - power, power - 1, -power), sample.values[i], 1)
    else:
        for i in range(sample.value_count):
            u = sample.values[i]
            if not add_gev(&sums, slope * u - offset, shape, u, 1, True):
                return False

    for i in range(sample.limit_count):
        u = sample.limits[i]
        z = slope * u - offset
        if law == GEV:
            if not add_gev(&sums, z, shape, u, sample.repeats[i], False):
                return False
            continue
        if law == NORMAL:
            term = normal_below(z)
        elif law == WEIBULL:
            term = weibull_below(z)
        else:
            power = exp(-z)
            term = Term(-power, power, -power)
        add(&sums, term, u, sample.repeats[i])

    sums.height += count * log(slope)
    sums.gradient[SLOPE] += count / slope
    sums.hessian[SLOPE][SLOPE] -= count / (slope * slope)
    out[0] = sums
    return isfinite(sums.height)


cdef bint newton_step(const Surface *here, int size, double damping, double *step) noexcept nogil:
    """Solve by Cholesky's method. False if the damped surface does not curve down every way."""
    cdef double factor[3][3]
    cdef double rest
    cdef int i, j, k
    for i in range(size):
        for j in range(i + 1):
            rest = -here.hessian[i][j]
            if i == j:
                rest += damping * fabs(rest)
            for k in range(j):
                rest -= factor[i][k] * factor[j][k]
            if i == j and not 0 < rest < INFINITY:
                return False
            factor[i][j] = sqrt(rest) if i == j else rest / factor[j][j]
        rest = here.gradient[i]
        for k in range(i):
            rest -= factor[i][k] * step[k]
        step[i] = rest / factor[i][i]
    for i in range(size - 1, -1, -1):
        for k in range(i + 1, size):
            step[i] -= factor[k][i] * step[k]
        step[i] /= factor[i][i]
    return True


cdef bint climb(Family law, const Sample *sample, int size, double *at) noexcept nogil:
    """Move the first `size` parameters to a maximum. False if none is reached."""
    cdef Surface here, there
    cdef double step[3]
    cdef double trial[3]
    cdef double damping, rise, length, rounding
    cdef int k, _step, _halving
    if not surface_at(law, sample, at, &here):
        return False
    step[SLOPE] = step[SHAPE] = 0
    for _step in range(MOST_STEPS):
        damping = 0
        while not newton_step(&here, size, damping, step):
            damping = 4 * damping if damping else 1e-3
            if damping > 1e9:
                return False
        rise = 0
        for k in range(size):
            rise += here.gradient[k] * step[k]
        if damping == 0 and rise < 1e-12 * sample.value_count:
            for k in range(size):
                at[k] += step[k]
            return True

        # A long stride in the shape can pass the maximum and reach ground that rises for ever.
        length = 0.25 / max(fabs(step[SHAPE]), 0.25)
        rounding = 1e-13 * (fabs(here.height) + sample.value_count)
        for _halving in range(MOST_HALVINGS):
            for k in range(3):
                trial[k] = at[k] + length * step[k]
            if (
                surface_at(law, sample, trial, &there)
                and there.height >= here.height + 0.1 * length * rise - rounding
            ):
                break
            length /= 2
        else:
            return False
        here = there
        for k in range(size):
            at[k] = trial[k]
        if not -0.99 < at[SHAPE] < 10:
            return False
    return False


cdef bint gather(
    const double *row, const uint8_t *censored, Py_ssize_t length, bint logarithm, Sample *sample
) noexcept nogil:
    """Part a row into values and limits. False if an entry is outside the family's domain."""
    cdef Py_ssize_t i, k, values = 0, limits = 0
    cdef double x
    for i in range(length):
        x = row[i]
        if isnan(x):
            continue
        if not isfinite(x) or (logarithm and x <= 0):
            return False
        if censored == NULL or not censored[i]:
            sample.values[values] = log(x) if logarithm else x
            values += 1
            continue
        for k in range(max(limits - RECENT_LIMITS, 0), limits):
            if sample.limits[k] == x:
                sample.repeats[k] += 1
                break
        else:
            sample.limits[limits], sample.repeats[limits] = x, 1
            limits += 1
    if logarithm:
        for k in range(limits):
            sample.limits[k] = log(sample.limits[k])
    sample.value_count, sample.limit_count = values, limits
    return values >= 2


cdef void rescale(Sample *sample, double centre, double unit) noexcept nogil:
    cdef Py_ssize_t i
    cdef double factor = 1 / unit
    for i in range(sample.value_count):
        sample.values[i] = (sample.values[i] - centre) * factor
    for i in range(sample.limit_count):
        sample.limits[i] = (sample.limits[i] - centre) * factor


cdef bint fit_row(
    Family family, const double *row, const uint8_t *censored, Py_ssize_t length,
    Sample *sample, double *out,
) noexcept nogil:
    cdef bint logarithm = family in (LOG_NORMAL, WEIBULL, RAYLEIGH)
    if not gather(row, censored, length, logarithm, sample):
        return False

    cdef Py_ssize_t i, count = sample.value_count
    cdef double least = INFINITY, most = -INFINITY, mean = 0, variance = 0
    for i in range(count):
        least, most = min(least, sample.values[i]), max(most, sample.values[i])
    cdef double span = most - least
    if not 8 * DBL_EPSILON * max(fabs(least), fabs(most), <double>logarithm) < span < INFINITY:
        return False
    if family == GEV:  # it needs a third distinct value
        for i in range(count):
            if least < sample.values[i] < most:
                break
        else:
            return False

    # The values go to 0..1 first, so that their squares neither overflow nor vanish.
    rescale(sample, least, span)
    for i in range(count):
        mean += sample.values[i]
    mean /= count
    for i in range(count):
        variance += (sample.values[i] - mean) * (sample.values[i] - mean)
    cdef double deviation = sqrt(variance / count)
    rescale(sample, mean, deviation)
    cdef double centre = least + span * mean, unit = span * deviation

    # Start from the moments, but so flat that no one record outweighs all the others.
    cdef double top = (1 - mean) / deviation, depth = mean / deviation
    cdef double reach = log(<double>count) + 2
    cdef double at[3]
    cdef bint found
    for i in range(sample.limit_count):
        depth = max(depth, -sample.limits[i])
    at[SHAPE] = 0
    if family in (NORMAL, LOG_NORMAL):
        at[OFFSET], at[SLOPE] = 0, min(1., 10 * reach / depth) if sample.limit_count else 1
        found = sample.limit_count == 0 or climb(NORMAL, sample, 2, at)
    elif family == WEIBULL:
        at[OFFSET], at[SLOPE] = 0.5772, min(1.2825, reach / top)
        found = climb(WEIBULL, sample, 2, at)
    elif family == RAYLEIGH:
        at[OFFSET], at[SLOPE] = max(0., 2 * unit * top - reach), 2 * unit
        found = climb(WEIBULL, sample, 1, at)
    else:
        at[OFFSET], at[SLOPE] = -0.5772, min(1.2825, reach / depth)
        found = climb(GUMBEL, sample, 2, at)
    if found and family == GEV:
        rescale(sample, at[OFFSET] / at[SLOPE], 1 / at[SLOPE])
        centre, unit = centre + unit * at[OFFSET] / at[SLOPE], unit / at[SLOPE]
        at[OFFSET], at[SLOPE] = 0, 1
        found = climb(GEV, sample, 3, at)

    cdef double location = centre + unit * at[OFFSET] / at[SLOPE], scale = unit / at[SLOPE]
    if family == RAYLEIGH:
        out[0] = exp(2 * location)
        return found and 0 < out[0] < INFINITY
    out[0], out[1] = (1 / scale, exp(location)) if family == WEIBULL else (location, scale)
    if family == GEV:
        out[2] = at[SHAPE]
    return found and isfinite(out[0]) and 0 < out[1] < INFINITY


def fit_rows(
    str name, const double[:, ::1] values, const uint8_t[:, ::1] censored, double[:, ::1] out
):
    """Write each row's parameters to `out`, or NaN where its fit fails."""
    cdef Family family = {
        "Normal": NORMAL, "LogNormal": LOG_NORMAL, "Weibull": WEIBULL, "Rayleigh": RAYLEIGH,
        "Gumbel": GUMBEL, "GEV": GEV,
    }[name]
    cdef Py_ssize_t row, k, length = values.shape[1]
    if length == 0:
        out[:, :] = NAN
        return
    cdef bint flagged = censored is not None
    cdef const uint8_t *flags = NULL
    cdef double *space = <double *>malloc((3 * length + 1) * sizeof(double))
    if space == NULL:
        raise MemoryError
    cdef Sample sample = Sample(space, space + length, space + 2 * length, 0, 0)
    with nogil:
        for row in range(values.shape[0]):
            if flagged:
                flags = &censored[row, 0]
            if not fit_row(family, &values[row, 0], flags, length, &sample, &out[row, 0]):
                for k in range(out.shape[1]):
                    out[row, k] = NAN
    free(space)
