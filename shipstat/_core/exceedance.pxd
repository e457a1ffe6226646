from shipstat._core.loops cimport Loops


cdef enum:
    # The law of the rms range in a group, and what its two parameters are.
    FIXED = 0      # the rms; unused
    NORMAL = 1     # mean, standard deviation
    LOGNORMAL = 2  # mu, sigma
    WEIBULL = 3    # shape, scale


cdef struct Mixture:
    int law
    Py_ssize_t groups
    const double *first
    const double *second
    const double *weight
    double cut  # a normal ends this many deviations above its mean; may be infinite


cdef struct Tail:
    double chance  # that a cycle exceeds the level
    double rate    # the fall of that chance with the logarithm of the level


cdef void exceedances(
    const Loops *loops, const Mixture *mixture, const double *x, Py_ssize_t n, Tail *out
) noexcept nogil
cdef double level(const Loops *loops, const Mixture *mixture, double chance) noexcept nogil
