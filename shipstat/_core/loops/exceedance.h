/* The trapezoid rule for Rayleigh's law over a normal rms, in the logarithm of the rms.
 *
 * There the integrand is smooth and dies away on both sides, so even steps converge
 * geometrically. Each lane holds one level, and each node follows from the one before by
 * multiplication. A lane that is done adds zeros, so its neighbours cannot change its result.
 *
 * All is in units of the normal's deviation. At the peak, the rms is rho = mean + z.
 */

#define LOG2_E 1.4426950408889634

SS_INLINE row times(row x, double factor) { return row_mul(x, row_splat(factor)); }
SS_INLINE row plus(row x, double term) { return row_add(x, row_splat(term)); }
SS_INLINE row squared(row x) { return row_mul(x, x); }
SS_INLINE row linear(row x, double slope, double constant)
{
    return row_fma(x, row_splat(slope), row_splat(constant));
}

/* 2^y for |y| < 1022, within 4e-14 of itself. The polynomial is Chebyshev's fit. */
SS_INLINE row two_to(row y)
{
    const double shift = 6755399441055744.0 + 1023; /* leaves y's biased exponent in the low bits */
    const row whole = plus(y, shift), f = row_sub(y, plus(whole, -shift)), f2 = squared(f);
    row p = linear(f, 1.0203121063391729e-07, 1.3255224878668817e-06);
    p = row_fma(p, f2, linear(f, 1.525268684626772e-05, 0.00015403455852453838));
    p = row_fma(p, f2, linear(f, 0.0013333558179043112, 0.009618129159402558));
    p = row_fma(p, f2, linear(f, 0.055504108664760424, 0.2402265069581299));
    p = row_fma(p, f2, linear(f, 0.6931471805599453, 1));
    return row_mul(p, row_to_exponent(whole));
}

/* Newton's method on a polynomial that is convex there. The first guess, which is right for
 * both small and large x, is mostly within one step. */
static void normal_peaks(const double *x, const double *means, int n, double *out)
{
    const row zero = row_splat(0), least = row_splat(1.5);
    for (int i = 0; i < n; i += SS_LANES) {
        const row mean = row_load(means + i), target = times(squared(row_load(x + i)), 2);
        const row near = row_where_above(mean, least, times(mean, 0.75));
        const row wide = row_mul(row_reaches(least, mean), linear(row_min(mean, zero), -1, 1));
        const row narrow = row_where_above(mean, least, row_div(row_splat(0.6), mean));
        const row root = row_sqrt(row_sqrt(row_add(target, squared(squared(near)))));
        row_store(out + i, row_add(row_sub(root, near), row_add(wide, narrow)));
    }
    for (int i = 0; i < n; i += SS_LANES) {
        const row mean = row_load(means + i), target = times(squared(row_load(x + i)), 2);
        row z = row_load(out + i), excess = row_splat(1);
        for (int round = 0; round < 200 && row_any_above(excess, zero); round++) {
            const row rho = row_add(mean, z);
            const row value = row_sub(row_mul(squared(rho), plus(row_mul(rho, z), -1)), target);
            const row slope = row_mul(rho, plus(row_mul(rho, row_add(times(z, 3), rho)), -2));
            const row step = row_where_above(excess, zero, row_div(value, slope));
            z = row_sub(z, step);
            excess = row_sub(row_abs(step), times(row_min(rho, row_splat(4)), 0.1));
        }
        row_store(out + i, z);
    }
}

/* With q = r / rho and e = r - rho, a term is q * exp(load * (1 - 1/q^2) - e * (z + e/2)). */
typedef struct {
    row rho, z, load, step;
    row rise[2]; /* exp(step) - 1 and exp(-step) - 1 */
} peak;

SS_INLINE peak about_peak(row x, row mean, row z)
{
    peak p;
    p.z = z;
    p.rho = row_add(mean, z);
    p.load = squared(row_div(x, p.rho));
    /* The step resolves both the peak's curvature and the cliff where r falls below x. */
    const row bend = row_fma(p.rho, row_add(p.rho, z), linear(p.load, 4, 22));
    p.step = row_div(row_splat(0.81), row_sqrt(bend));
    const row h2 = squared(p.step), h4 = squared(h2);
    row odd = row_fma(h4, row_splat(1.0 / 362880), linear(h2, 1.0 / 5040, 1.0 / 120));
    row even = row_fma(h4, row_splat(1.0 / 3628800), linear(h2, 1.0 / 40320, 1.0 / 720));
    odd = row_mul(p.step, row_fma(h4, odd, linear(h2, 1.0 / 6, 1)));
    even = row_mul(h2, row_fma(h4, even, linear(h2, 1.0 / 24, 0.5)));
    p.rise[0] = row_add(even, odd);
    p.rise[1] = row_sub(even, odd);
    return p;
}

/* Adds the terms above the peak (side 0) or below it to sums[0], and the same times
 * log2(e) * load / q^2 to sums[1]. */
SS_INLINE void add_side(const peak *p, int side, row *sums)
{
    enum { MOST_NODES = 400 };
    const row negligible = row_splat(-42), slope = times(p->z, -LOG2_E);
    const row ratio = plus(p->rise[side], 1), shrink = squared(plus(p->rise[!side], 1));
    const row first = row_mul(p->rho, p->rise[side]);
    const row stride = times(p->step, side ? -LOG2_E : LOG2_E);
    row load = times(p->load, LOG2_E), rest = load, e = row_splat(0);
    for (int node = 0; node < MOST_NODES; node++) {
        e = row_fma(e, ratio, first);
        load = row_mul(load, shrink);
        rest = row_add(rest, stride);
        const row y = row_fma(e, row_fma(e, row_splat(-0.5 * LOG2_E), slope), row_sub(rest, load));
        if (!row_any_above(y, negligible))
            break;
        const row term = row_where_above(y, negligible, two_to(y));
        sums[0] = row_add(sums[0], term);
        sums[1] = row_fma(term, load, sums[1]);
    }
}

static void normal_tails(const double *x, const double *mean, const double *z, int n,
                         double *chance, double *rate)
{
    /* Each peak is one long chain of roots and divisions. Those of a batch overlap. */
    enum { BATCH = 8 };
    const double per_root_two_pi = 0.3989422804014327;
    peak peaks[BATCH];
    for (int first = 0; first < n; first += BATCH * SS_LANES) {
        for (int k = 0, i = first; k < BATCH && i < n; k++, i += SS_LANES)
            peaks[k] = about_peak(row_load(x + i), row_load(mean + i), row_load(z + i));
        for (int k = 0, i = first; k < BATCH && i < n; k++, i += SS_LANES) {
            const peak *p = peaks + k;
            const row depth = row_fma(p->z, times(p->z, 0.5), p->load);
            row sums[2] = {row_splat(1), times(p->load, LOG2_E)};
            add_side(p, 0, sums);
            add_side(p, 1, sums);
            /* The peak's height goes in as two roots, so that only the last product underflows. */
            const row root = two_to(times(row_min(depth, row_splat(800)), -0.5 * LOG2_E));
            const row scale = row_mul(root, times(row_mul(p->rho, p->step), per_root_two_pi));
            row_store(chance + i, row_mul(row_mul(sums[0], scale), root));
            row_store(rate + i, row_mul(row_mul(times(sums[1], 2 / LOG2_E), scale), root));
        }
    }
}
