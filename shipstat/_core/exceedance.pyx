"""The chance that a cycle exceeds x, when cycles are Rayleigh and their rms r itself varies:

    Q(x) = sum of weight * integral of exp(-x^2 / r^2) f(r) dr

`shipstat.reference.exceedance` is its specification. Each integral is taken over ln r, outward
from the integrand's one peak, so that its relative error does not grow in the tail.
"""

from libc.math cimport (
    INFINITY, M_PI, M_SQRT1_2, erfc, exp, expm1, fabs, isfinite, isnan, log, log1p, sqrt)

from shipstat._core.paths cimport active_loops

import numpy as np

cdef enum:
    HALF_NODES = 6
    BLOCK = 32  # levels

# A spread below this share of the rms changes Q by less than rounding does.
cdef double NARROW = 1e-12
# Beyond this exponent, Q is zero in floating point.
cdef double UNDERFLOW = 760
cdef double PER_ROOT_TWO_PI = 1 / sqrt(2 * M_PI)

cdef double NODES[HALF_NODES]
cdef double WEIGHTS[HALF_NODES]
NODES[:] = [0.1252334085114689, 0.3678314989981802, 0.5873179542866175,
            0.7699026741943047, 0.9041172563704749, 0.9815606342467192]
WEIGHTS[:] = [0.2491470458134028, 0.2334925365383548, 0.2031674267230659,
              0.1600783285433462, 0.1069393259953184, 0.0471753363865118]


cdef struct Peak:
    # The integrand about r0, where the law's standard variable is z and x^2 / r0^2 is load.
    int law
    double load, z
    double stretch  # dz / d(ln r) there


cdef struct Trapezoid:
    # The arguments of `normal_sums`, and the factor on them. With no step there is no sum left.
    double load, z, rho, step, height


cdef inline Tail rayleigh(double x, double rms) noexcept nogil:
    cdef double load = (x / rms) * (x / rms) if rms > 0 else INFINITY
    cdef double chance = exp(-load) if load < UNDERFLOW else 0
    return Tail(chance, 2 * load * chance if chance else 0)


cdef inline double normal_peak(double mean, double square) noexcept nogil:
    """The z at which the integrand peaks, from the mean and x^2 in units of the deviation."""
    # Newton's method on a polynomial that is convex there. The first guess, which is right
    # for both small and large x, is mostly within one step.
    cdef double z, rho = 0.75 * mean, step
    if mean > 1.5:
        z = sqrt(sqrt(2 * square + rho * rho * rho * rho)) - rho + 0.6 / mean
    else:
        z = sqrt(sqrt(2 * square)) + 1 + max(-mean, 0)
    for _ in range(200):
        rho = mean + z
        step = (rho * rho * (rho * z - 1) - 2 * square) / (rho * (rho * (3 * z + rho) - 2))
        z -= step
        if not fabs(step) > 0.1 * min(rho, 4):
            break
    return z


cdef inline Tail over_normal(
    double x, double mean, double std, double cut, Trapezoid *rest
) noexcept nogil:
    """The integral; or nothing, with the sum that gives it set up in `rest`."""
    if std <= NARROW * mean or std == 0:
        return scaled(rayleigh(x, mean), 0.5 * erfc(-cut * M_SQRT1_2))
    cdef double inverse = 1 / std
    x *= inverse
    mean *= inverse
    if x == 0:
        return Tail(max(0.5 * (erfc(-mean * M_SQRT1_2) - erfc(cut * M_SQRT1_2)), 0), 0)
    if x > 1e3 * (max(mean, 0) + 40) or mean < -39 or mean + cut <= 0:
        return Tail(0, 0)
    cdef double z = min(normal_peak(mean, x * x), cut), rho = mean + z
    cdef double load = (x / rho) * (x / rho), depth = load + 0.5 * z * z
    cdef double step, height
    if depth > UNDERFLOW:
        return Tail(0, 0)
    height = rho * exp(-depth) * PER_ROOT_TWO_PI
    if isfinite(cut):
        return scaled(by_panels(Peak(NORMAL, load, z, rho), log1p((cut - z) / rho)), height)
    # The step resolves both the peak's curvature and the cliff where r falls below x.
    step = 0.81 / sqrt(4 * load + rho * (rho + z) + 22)
    rest[0] = Trapezoid(load, z, rho, step, height * step)
    return Tail(0, 0)


cdef Tail over_lognormal(double x, double mu, double sigma) noexcept nogil:
    if sigma <= NARROW or x == 0:
        return rayleigh(x, exp(mu))
    # At the peak, w = 2 sigma z solves w exp(w) = 4 sigma^2 x^2 / exp(2 mu).
    cdef double log_load = 2 * (log(x) - mu), target = log_load + 2 * log(2 * sigma)
    cdef double w = log_one_plus_exp(target), z, load
    for _ in range(4 if w > 1e-30 else 0):
        w *= (1 + target - log(w)) / (1 + w)
    z, load = w / (2 * sigma), exp(log_load - w)
    if load + 0.5 * z * z > UNDERFLOW:
        return Tail(0, 0)
    return scaled(by_panels(Peak(LOGNORMAL, load, z, 1 / sigma), INFINITY),
                  exp(-load - 0.5 * z * z) * PER_ROOT_TWO_PI / sigma)


cdef Tail over_weibull(double x, double shape, double scale) noexcept nogil:
    if shape >= 1e3 / NARROW or x == 0:
        return rayleigh(x, scale)
    # At the peak, z = shape ln(r / scale) solves exp(z) = 1 + 2 load / shape.
    cdef double log_load = 2 * (log(x) - log(scale)), slope = 2 / shape, z = 0, soft, load
    for _ in range(8):
        soft = log_one_plus_exp(log_load + log(slope) - slope * z)
        z += (soft - z) / (1 - slope * expm1(-soft))
    load = exp(log_load - slope * z)
    if load + exp(z) - z > UNDERFLOW:
        return Tail(0, 0)
    return scaled(by_panels(Peak(WEIBULL, load, z, shape), INFINITY),
                  shape * exp(z - exp(z) - load))


cdef inline double log_one_plus_exp(double y) noexcept nogil:
    return y if y > 40 else log1p(exp(y))


cdef inline Tail scaled(Tail tail, double factor) noexcept nogil:
    return Tail(tail.chance * factor, tail.rate * factor)


cdef inline double log_density(const Peak *p, double t) noexcept nogil:
    """The density of ln r at ln r0 + t, as the logarithm of its ratio to that at r0."""
    cdef double dz = p.stretch * (expm1(t) if p.law == NORMAL else t)
    if p.law == WEIBULL:
        return dz - exp(p.z) * expm1(dz)
    return (t if p.law == NORMAL else 0) - dz * (p.z + 0.5 * dz)


cdef inline double panel_width(const Peak *p, double t) noexcept nogil:
    """A width over which the integrand's logarithm neither bends nor falls too far."""
    cdef double load = p.load * exp(-2 * t), slope, bend, rho, z
    if p.law == WEIBULL:
        z = exp(p.z + p.stretch * t)
        slope, bend = p.stretch * (1 - z), p.stretch * p.stretch * (z + 1)
    elif p.law == NORMAL:
        rho, z = p.stretch * exp(t), p.z + p.stretch * expm1(t)
        slope, bend = 1 - rho * z, rho * (rho + fabs(z))
    else:
        slope, bend = -p.stretch * (p.z + p.stretch * t), p.stretch * p.stretch
    return 1 / (sqrt(bend + 4 * load + 4) / 2.5 + fabs(slope + 2 * load) / 16)


cdef Tail by_panels(Peak p, double last) noexcept nogil:
    """Gauss-Legendre panels from the peak outward, up to t = `last`, relative to its height."""
    cdef Tail total = Tail(0, 0)
    cdef double edge, half, t, load, term, panel
    cdef int direction, k
    for direction in range(-1, 2, 2):
        edge = 0
        while direction < 0 or edge < last:
            half = 0.5 * min(panel_width(&p, edge), last - edge if direction > 0 else INFINITY)
            panel = 0
            for k in range(2 * HALF_NODES):
                t = edge + half * (direction + (NODES[k // 2] if k & 1 else -NODES[k // 2]))
                load = p.load * exp(-2 * t)
                term = half * WEIGHTS[k // 2] * exp(p.load - load + log_density(&p, t))
                panel += term
                total.rate += 2 * load * term
            total.chance += panel
            edge += 2 * half * direction
            if not panel > 1e-13 * total.chance or edge < -300:
                break
    return total


cdef inline Tail one_group(
    const Mixture *mixture, Py_ssize_t g, double x, Trapezoid *rest
) noexcept nogil:
    rest.step = 0
    if not isfinite(x):
        return Tail(x, x) if isnan(x) else Tail(0, 0)
    if mixture.law == FIXED:
        return rayleigh(x, mixture.first[g])
    if mixture.law == NORMAL:
        return over_normal(x, mixture.first[g], mixture.second[g], mixture.cut, rest)
    if mixture.law == LOGNORMAL:
        return over_lognormal(x, mixture.first[g], mixture.second[g])
    return over_weibull(x, mixture.first[g], mixture.second[g])


cdef void exceedances(
    const Loops *loops, const Mixture *mixture, const double *x, Py_ssize_t n, Tail *out
) noexcept nogil:
    """For each x, of 0 or more."""
    # Finding a peak is one long chain of roots and divisions. Doing a block's peaks together,
    # and then its sums, lets the processor overlap those chains.
    cdef Tail found[BLOCK]
    cdef Trapezoid rest[BLOCK]
    cdef Trapezoid *t
    cdef double sums[2]
    cdef Py_ssize_t g, i, size
    for i in range(n):
        out[i] = Tail(0, 0)
    while n > 0:
        size = min(n, BLOCK)
        for g in range(mixture.groups):
            for i in range(size):
                found[i] = one_group(mixture, g, x[i], rest + i)
            for i in range(size):
                t = rest + i
                if t.step:
                    loops.normal_sums(t.load, t.z, t.rho, t.step, sums)
                    found[i] = Tail(t.height * sums[0], 2 * t.load * t.height * sums[1])
                out[i].chance += mixture.weight[g] * found[i].chance
                out[i].rate += mixture.weight[g] * found[i].rate
        x, out, n = x + size, out + size, n - size


cdef inline Tail exceedance(const Loops *loops, const Mixture *mixture, double x) noexcept nogil:
    cdef Tail tail
    exceedances(loops, mixture, &x, 1, &tail)
    return tail


cdef double typical_rms(const Mixture *mixture) noexcept nogil:
    cdef double a, largest = 0
    cdef Py_ssize_t i
    for i in range(mixture.groups):
        a = mixture.first[i]
        if mixture.law == NORMAL:
            a = max(a, 0) + mixture.second[i]
        elif mixture.law != FIXED:
            a = exp(a) if mixture.law == LOGNORMAL else mixture.second[i]
        largest = max(largest, a if mixture.weight[i] else 0)
    return largest


cdef double level(const Loops *loops, const Mixture *mixture, double chance) noexcept nogil:
    """The x that is exceeded with this chance; 0 if even 0 is exceeded less often."""
    cdef double whole = exceedance(loops, mixture, 0).chance
    if not 0 < chance < whole:
        return chance if isnan(chance) else INFINITY if chance == 0 < whole else 0
    # ln(-ln Q) is nearly straight in ln x, so Newton's method there needs few steps.
    cdef double wanted = log(whole) - log(chance), low = 0, high = INFINITY, depth, step
    cdef double x = typical_rms(mixture) * sqrt(wanted)
    cdef Tail tail
    for _ in range(300):
        tail = exceedance(loops, mixture, x)
        if tail.chance > chance:
            low = x
        else:
            high = x
        depth = log(whole) - log(tail.chance)
        step = log(wanted / depth) * depth * tail.chance / tail.rate
        if fabs(step) < 1e-8:  # the error left is about its square
            return x * exp(step)
        x *= exp(step)
        if not low < x < high:
            x = high / 4 if low == 0 else low * 4 if high == INFINITY else sqrt(low) * sqrt(high)
        if high - low <= 1e-14 * low:
            break
    return x


def tails(int law, const double[:, ::1] groups, double cut, const double[::1] x):
    """Each x's chance and rate, as two rows. `groups` has rows first, second and weight."""
    cdef const Loops *loops = active_loops()
    cdef Mixture mixture = Mixture(
        law, groups.shape[1], &groups[0, 0], &groups[1, 0], &groups[2, 0], cut)
    result = np.empty((x.shape[0], 2))
    cdef double[:, ::1] out = result
    with nogil:
        exceedances(loops, &mixture, &x[0], x.shape[0], <Tail *>&out[0, 0])
    return result.T


def levels(int law, const double[:, :, :] groups, double cut, const double[::1] chance):
    """The level for each chance, each with its own groups, whose last axis is contiguous."""
    cdef const Loops *loops = active_loops()
    cdef Mixture mixture
    result = np.empty(chance.shape[0])
    cdef double[::1] out = result
    cdef Py_ssize_t i
    if groups.shape[0] != chance.shape[0] or (groups.shape[2] > 1 and groups.strides[2] != 8):
        raise ValueError("the groups do not match the chances")
    with nogil:
        for i in range(chance.shape[0]):
            mixture = Mixture(
                law, groups.shape[2], &groups[i, 0, 0], &groups[i, 1, 0], &groups[i, 2, 0], cut)
            out[i] = level(loops, &mixture, chance[i])
    return result
