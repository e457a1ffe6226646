"""The chance that a cycle exceeds x, when cycles are Rayleigh and their rms r itself varies:

    Q(x) = sum of weight * integral of exp(-x^2 / r^2) f(r) dr

`shipstat.reference.exceedance` is its specification. Each integral is taken over ln r, outward
from the integrand's one peak, so that its relative error does not grow in the tail.
"""

from libc.math cimport (
    INFINITY, M_PI, M_SQRT1_2, erfc, exp, expm1, fabs, isfinite, isnan, log, log1p, sqrt)

from shipstat._core.loops cimport SS_LANES
from shipstat._core.paths cimport active_loops

import numpy as np

cdef enum:
    HALF_NODES = 6
    BLOCK = 64  # pairs of a level and a group
    SEARCHES = 16  # levels that are sought side by side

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


cdef struct Queue:
    # Integrals over a normal, in units of its deviation, that wait to be taken side by side.
    int length
    int place[BLOCK]
    double x[BLOCK]
    double mean[BLOCK]


cdef struct Search:
    int place
    double chance
    double log_whole  # ln Q(0)
    double wanted     # ln Q(0) - ln chance
    double x, low, high


cdef inline Tail rayleigh(double x, double rms) noexcept nogil:
    cdef double load = (x / rms) * (x / rms) if rms > 0 else INFINITY
    cdef double chance = exp(-load) if load < UNDERFLOW else 0
    return Tail(chance, 2 * load * chance if chance else 0)


cdef inline Tail over_normal(
    double x, double mean, double std, double cut, Queue *queue, int place
) noexcept nogil:
    """The integral; or nothing, if it joins the queue."""
    if std <= NARROW * mean or std == 0:
        return scaled(rayleigh(x, mean), 0.5 * erfc(-cut * M_SQRT1_2))
    cdef double inverse = 1 / std
    x *= inverse
    mean *= inverse
    if x == 0:
        return Tail(max(0.5 * (erfc(-mean * M_SQRT1_2) - erfc(cut * M_SQRT1_2)), 0), 0)
    if x > 1e3 * (max(mean, 0) + 40) or mean < -39 or mean + cut <= 0:
        return Tail(0, 0)
    cdef int k = queue.length
    queue.place[k], queue.x[k], queue.mean[k], queue.length = place, x, mean, k + 1
    return Tail(0, 0)


cdef Tail over_cut_normal(double x, double mean, double cut, double peak) noexcept nogil:
    cdef double z = min(peak, cut), rho = mean + z
    cdef double load = (x / rho) * (x / rho), depth = load + 0.5 * z * z
    if depth > UNDERFLOW:
        return Tail(0, 0)
    return scaled(by_panels(Peak(NORMAL, load, z, rho), log1p((cut - z) / rho)),
                  rho * exp(-depth) * PER_ROOT_TWO_PI)


cdef void serve(const Loops *loops, Queue *queue, double cut, Tail *found) noexcept nogil:
    """Put each waiting integral in its place in `found`."""
    cdef double z[BLOCK]
    cdef double chance[BLOCK]
    cdef double rate[BLOCK]
    cdef int k, n = queue.length
    while n % SS_LANES:
        queue.x[n], queue.mean[n] = queue.x[n - 1], queue.mean[n - 1]
        n += 1
    loops.normal_peaks(queue.x, queue.mean, n, z)
    if isfinite(cut):
        for k in range(queue.length):
            found[queue.place[k]] = over_cut_normal(queue.x[k], queue.mean[k], cut, z[k])
    else:
        loops.normal_tails(queue.x, queue.mean, z, n, chance, rate)
        for k in range(queue.length):
            found[queue.place[k]] = Tail(chance[k], rate[k])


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
    const Mixture *mixture, Py_ssize_t g, double x, Queue *queue, int place
) noexcept nogil:
    if not isfinite(x):
        return Tail(x, x) if isnan(x) else Tail(0, 0)
    if mixture.law == FIXED:
        return rayleigh(x, mixture.first[g])
    if mixture.law == NORMAL:
        return over_normal(x, mixture.first[g], mixture.second[g], mixture.cut, queue, place)
    if mixture.law == LOGNORMAL:
        return over_lognormal(x, mixture.first[g], mixture.second[g])
    return over_weibull(x, mixture.first[g], mixture.second[g])


cdef inline void tails_of(
    const Loops *loops, const Mixture *mixtures, int stride, const double *x, Py_ssize_t n,
    Tail *out
) noexcept nogil:
    """x[i] is taken with mixtures[i * stride]. They differ only in their groups' numbers."""
    cdef const Mixture *mixture
    cdef Tail found[BLOCK]
    cdef double weights[BLOCK]
    cdef Tail *totals[BLOCK]
    cdef Queue queue
    cdef Py_ssize_t i, g = 0
    cdef int k, size
    for i in range(n):
        out[i] = Tail(0, 0)
    # Group by group, so that neighbours in the queue need about as many nodes.
    i = 0
    while n > 0 and g < mixtures.groups:
        size = queue.length = 0
        while size < BLOCK and g < mixtures.groups:
            mixture = mixtures + i * stride
            found[size] = one_group(mixture, g, x[i], &queue, size)
            weights[size], totals[size] = mixture.weight[g], out + i
            size, i = size + 1, i + 1
            if i == n:
                g, i = g + 1, 0
        if queue.length:
            serve(loops, &queue, mixtures.cut, found)
        for k in range(size):
            totals[k].chance += weights[k] * found[k].chance
            totals[k].rate += weights[k] * found[k].rate


cdef void exceedances(
    const Loops *loops, const Mixture *mixture, const double *x, Py_ssize_t n, Tail *out
) noexcept nogil:
    """For each x, of 0 or more."""
    tails_of(loops, mixture, 0, x, n, out)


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


cdef bint begin_search(Search *s, const Mixture *mixture, double whole) noexcept nogil:
    """Set the first x to try. Returns true if it is the answer already."""
    if not 0 < s.chance < whole:
        s.x = s.chance if isnan(s.chance) else INFINITY if s.chance == 0 < whole else 0
        return True
    s.log_whole, s.low, s.high = log(whole), 0, INFINITY
    s.wanted = s.log_whole - log(s.chance)
    s.x = typical_rms(mixture) * sqrt(s.wanted)
    return s.wanted == 0  # the chance is within rounding of the whole


cdef bint advance_search(Search *s, Tail tail) noexcept nogil:
    """Move x on, given the tail there. Returns true if it is now the answer."""
    # ln(-ln Q) is nearly straight in ln x, so Newton's method there needs few steps.
    cdef double depth = s.log_whole - log(tail.chance)
    cdef double step = log(s.wanted / depth) * depth * tail.chance / tail.rate
    if tail.chance > s.chance:
        s.low = s.x
    else:
        s.high = s.x
    s.x *= exp(step)
    if fabs(step) < 1e-8:  # the error left is about its square
        return True
    if not s.low < s.x < s.high:
        s.x = (s.high / 4 if s.low == 0 else s.low * 4 if s.high == INFINITY
               else sqrt(s.low) * sqrt(s.high))
    return s.high - s.low <= 1e-14 * s.low


cdef void search(
    const Loops *loops, Mixture *mixtures, const double *chances, int n, double *out
) noexcept nogil:
    """Do what `level` does for up to SEARCHES chances, each with a mixture. Overwrites those."""
    cdef Search searches[SEARCHES]
    cdef Tail found[SEARCHES]
    cdef double x[SEARCHES]
    cdef Search s
    cdef int attempt, k, left
    cdef bint done
    for k in range(n):
        searches[k].chance, searches[k].place, x[k] = chances[k], k, 0
    for attempt in range(300):
        tails_of(loops, mixtures, 1, x, n, found)
        left = 0
        for k in range(n):
            s = searches[k]
            if attempt:
                done = advance_search(&s, found[k])
            else:
                done = begin_search(&s, mixtures + k, found[k].chance)
            out[s.place] = s.x
            if not done:
                searches[left], mixtures[left], x[left] = s, mixtures[k], s.x
                left += 1
        n = left
        if n == 0:
            break


cdef double level(const Loops *loops, const Mixture *mixture, double chance) noexcept nogil:
    """The x that is exceeded with this chance; 0 if even 0 is exceeded less often."""
    cdef Mixture own = mixture[0]
    cdef double x
    search(loops, &own, &chance, 1, &x)
    return x


def tails(int law, const double[:, ::1] groups, double cut, const double[::1] x):
    """Each x's chance and rate, as two rows. `groups` has rows first, second and weight."""
    cdef const Loops *loops = active_loops()
    cdef Mixture mixture = Mixture(
        law, groups.shape[1], &groups[0, 0], &groups[1, 0], &groups[2, 0], cut)
    result = np.empty((x.shape[0], 2))
    cdef double[:, ::1] out = result
    if x.shape[0]:
        with nogil:
            exceedances(loops, &mixture, &x[0], x.shape[0], <Tail *>&out[0, 0])
    return result.T


def levels(int law, const double[:, :, :] groups, double cut, const double[::1] chance):
    """The level for each chance, each with its own groups, whose last axis is contiguous."""
    cdef const Loops *loops = active_loops()
    cdef Mixture mixtures[SEARCHES]
    result = np.empty(chance.shape[0])
    cdef double[::1] out = result
    cdef Py_ssize_t i
    cdef int k
    if groups.shape[0] != chance.shape[0] or (groups.shape[2] > 1 and groups.strides[2] != 8):
        raise ValueError("the groups do not match the chances")
    with nogil:
        for i in range(chance.shape[0]):
            k = i % SEARCHES
            mixtures[k] = Mixture(
                law, groups.shape[2], &groups[i, 0, 0], &groups[i, 1, 0], &groups[i, 2, 0], cut)
            if k == SEARCHES - 1 or i == chance.shape[0] - 1:
                search(loops, mixtures, &chance[i - k], k + 1, &out[i - k])
    return result
