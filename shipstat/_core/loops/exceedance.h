/* The trapezoid rule for Rayleigh's law over a normal rms, in the logarithm of the rms.
 *
 * There the integrand is smooth and dies away on both sides, so even steps converge
 * geometrically. Each node follows from an earlier one by multiplication alone.
 */

/* exp(y) as exp(y / 64) to the 64th power. Its absolute error is below 1e-13 for y under 2,
 * which is all that a sum of terms near 1 needs. */
SS_INLINE row small_exp(row y)
{
    const row t = row_mul(row_max(y, row_splat(-64)), row_splat(1.0 / 64)), t2 = row_mul(t, t);
    const row low = row_fma(t2, row_fma(t, row_splat(1.0 / 6), row_splat(0.5)),
                            row_add(t, row_splat(1)));
    const row high = row_fma(t2, row_fma(t, row_splat(1.0 / 5040), row_splat(1.0 / 720)),
                             row_fma(t, row_splat(1.0 / 120), row_splat(1.0 / 24)));
    row p = row_fma(row_mul(t2, t2), high, low);
    for (int k = 0; k < 6; k++)
        p = row_mul(p, p);
    return p;
}

/* SS_LANES neighbouring nodes. The offset is kept beside the ratio, from which a narrow
 * normal could not recover it. */
typedef struct {
    row ratio, offset, inverse; /* r / r0, r / r0 - 1, (r0 / r)^2 */
} nodes;

SS_INLINE nodes times(nodes a, nodes b)
{
    nodes c = {row_mul(a.ratio, b.ratio), row_fma(a.offset, b.ratio, b.offset),
               row_mul(a.inverse, b.inverse)};
    return c;
}

/* The first four nodes on one side, and the stride that moves them on by four. */
SS_INLINE nodes first_nodes(double ratio, double offset, double inverse, nodes *stride)
{
    const double r2 = ratio * ratio, o2 = offset * ratio + offset, i2 = inverse * inverse;
    const double r4 = r2 * r2, o4 = o2 * r2 + o2, i4 = i2 * i2;
    const nodes four = {row_splat(r4), row_splat(o4), row_splat(i4)};
    const nodes first = {row_set(ratio, r2, r2 * ratio, r4),
                         row_set(offset, o2, o2 * ratio + offset, o4),
                         row_set(inverse, i2, i2 * inverse, i4)};
    *stride = four;
    return first;
}

SS_INLINE row add_terms(nodes at, row load, row z, row rho, row *sums)
{
    const row e = row_mul(rho, at.offset);
    const row y = row_fma(e, row_fma(e, row_splat(-0.5), row_sub(row_splat(0), z)),
                          row_mul(load, row_sub(row_splat(1), at.inverse)));
    const row term = row_mul(at.ratio, small_exp(y));
    sums[0] = row_add(sums[0], term);
    sums[1] = row_fma(term, at.inverse, sums[1]);
    return term;
}

static void normal_sums(double load, double z, double rho, double step, double *out)
{
    enum { FIRST_ROUNDS = 3, MOST_ROUNDS = 100 };
    const row loads = row_splat(load), zs = row_splat(z), rhos = row_splat(rho);
    const double h2 = step * step, h4 = h2 * h2;
    const double sinh_step =
        step * ((1 + h2 * (1.0 / 6)) + h4 * ((1.0 / 120 + h2 * (1.0 / 5040)) + h4 * (1.0 / 362880)));
    const double cosh_excess =
        h2 * ((0.5 + h2 * (1.0 / 24)) + h4 * ((1.0 / 720 + h2 * (1.0 / 40320)) + h4 * (1.0 / 3628800)));
    const double rise = cosh_excess + sinh_step, fall = cosh_excess - sinh_step;
    const double up = 1 + rise, down = 1 + fall;
    nodes stride[2], at[2];
    row sums[2] = {row_splat(0), row_splat(0)};
    double lanes[SS_LANES];
    at[0] = first_nodes(up, rise, down * down, &stride[0]);
    at[1] = first_nodes(down, fall, up * up, &stride[1]);
    /* Nearly every integrand needs the first rows on both sides, so they run side by side. */
    row last[2];
    for (int round = 0; round < FIRST_ROUNDS; round++) {
        for (int side = 0; side < 2; side++) {
            last[side] = add_terms(at[side], loads, zs, rhos, sums);
            at[side] = times(at[side], stride[side]);
        }
    }
    for (int side = 0; side < 2; side++) {
        for (int round = FIRST_ROUNDS; round < MOST_ROUNDS; round++) {
            row_store(lanes, last[side]);
            if (lanes[SS_LANES - 1] < 1e-11)
                break;
            last[side] = add_terms(at[side], loads, zs, rhos, sums);
            at[side] = times(at[side], stride[side]);
        }
    }
    for (int k = 0; k < 2; k++) {
        row_store(lanes, sums[k]);
        out[k] = 1 + ((lanes[0] + lanes[1]) + (lanes[2] + lanes[3]));
    }
}
