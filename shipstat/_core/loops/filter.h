/* Second-order sections in direct form I, one signal a lane, with the state in registers.
 *
 * In this form only one multiply-add lies between a section's output and its next one,
 * against two in the transposed form II, and that delay is what bounds the speed.
 */

/* Any one or two sections. The state is the last two inputs, and each section's last two outputs. */
SS_INLINE void run_sections(double *rows, ptrdiff_t n, ptrdiff_t step, const double *sos,
                            double *state, const int count)
{
    row c[2][5], past[3][2];
    for (int s = 0; s < count; s++) {
        for (int k = 0; k < 3; k++)
            c[s][k] = row_splat(sos[6 * s + k]);
        c[s][3] = row_splat(-sos[6 * s + 4]);
        c[s][4] = row_splat(-sos[6 * s + 5]);
    }
    for (int k = 0; k < 2 * (count + 1); k++)
        past[k / 2][k % 2] = row_load(state + k * SS_LANES);
    for (ptrdiff_t i = 0; i < n; i++) {
        row v = row_load(rows + i * step);
        for (int s = 0; s < count; s++) {
            row y = row_fma(c[s][0], v, row_fma(c[s][1], past[s][0], row_mul(c[s][2], past[s][1])));
            y = row_fma(c[s][3], past[s + 1][0], row_fma(c[s][4], past[s + 1][1], y));
            past[s][1] = past[s][0];
            past[s][0] = v;
            v = y;
        }
        past[count][1] = past[count][0];
        past[count][0] = v;
        row_store(rows + i * step, v);
    }
    for (int k = 0; k < 2 * (count + 1); k++)
        row_store(state + k * SS_LANES, past[k / 2][k % 2]);
}

/* A Butterworth band-pass can be factored so that each numerator is 1 - z^-2, which
 * takes two multiplications a section instead of five. */
enum { BAND_SECTIONS = 4 };

static int is_band_pass(const double *sos, int sections)
{
    for (int s = 0; s < sections; s++, sos += 6)
        if (sos[1] != 0 || sos[2] != -sos[0] || (s > 0 && sos[0] != 1))
            return 0;
    return sections == BAND_SECTIONS;
}

typedef struct {
    row gain, a1[BAND_SECTIONS], a2[BAND_SECTIONS];
    row newer[BAND_SECTIONS + 1], older[BAND_SECTIONS + 1]; /* the input, then each output */
    row waiting[BAND_SECTIONS + 1]; /* what the numerator has made for each section */
} band_pass;

/* At step t, section s works on sample t - s, so that no section waits for another.
 * Only the first and last few steps are `partial`, with some sections idle. */
SS_INLINE void band_step(band_pass *f, double *rows, ptrdiff_t n, ptrdiff_t step, ptrdiff_t t,
                         const int partial)
{
    for (int s = BAND_SECTIONS; s >= 0; s--) {
        if (partial && (t < s || t - s >= n))
            continue;
        row y = s == 0 ? row_mul(f->gain, row_load(rows + t * step))
                       : row_fma(f->a1[s - 1], f->newer[s],
                                 row_fma(f->a2[s - 1], f->older[s], f->waiting[s]));
        if (s == BAND_SECTIONS)
            row_store(rows + (t - s) * step, y);
        else
            f->waiting[s + 1] = row_sub(y, f->older[s]);
        f->older[s] = f->newer[s];
        f->newer[s] = y;
    }
}

static void run_band_pass(double *rows, ptrdiff_t n, ptrdiff_t step, const double *sos,
                          double *state)
{
    band_pass f;
    f.gain = row_splat(sos[0]);
    for (int s = 0; s < BAND_SECTIONS; s++) {
        f.a1[s] = row_splat(-sos[6 * s + 4]);
        f.a2[s] = row_splat(-sos[6 * s + 5]);
    }
    for (int s = 0; s <= BAND_SECTIONS; s++) {
        f.newer[s] = row_load(state + 2 * s * SS_LANES);
        f.older[s] = row_load(state + (2 * s + 1) * SS_LANES);
        f.waiting[s] = row_splat(0);
    }
    ptrdiff_t t = 0;
    for (; t < BAND_SECTIONS; t++)
        band_step(&f, rows, n, step, t, 1);
    for (; t + 3 < n; t += 4) { /* unrolled, so that the state is seldom moved between registers */
        band_step(&f, rows, n, step, t, 0);
        band_step(&f, rows, n, step, t + 1, 0);
        band_step(&f, rows, n, step, t + 2, 0);
        band_step(&f, rows, n, step, t + 3, 0);
    }
    for (; t < n + BAND_SECTIONS; t++)
        band_step(&f, rows, n, step, t, 1);
    for (int s = 0; s <= BAND_SECTIONS; s++) {
        row_store(state + 2 * s * SS_LANES, f.newer[s]);
        row_store(state + (2 * s + 1) * SS_LANES, f.older[s]);
    }
}

static void filter(double *rows, ptrdiff_t n, int direction, const double *sos, int sections,
                   double *state)
{
    const ptrdiff_t step = direction * SS_LANES;
    const unsigned mode = flush_denormals();
    if (is_band_pass(sos, sections)) {
        run_band_pass(rows, n, step, sos, state);
    } else {
        for (int s = 0; s < sections; s += 2) {
            double *own = state + s * SS_SECTION_STATE * SS_LANES;
            if (s + 1 < sections)
                run_sections(rows, n, step, sos + 6 * s, own, 2);
            else
                run_sections(rows, n, step, sos + 6 * s, own, 1);
        }
    }
    restore_denormals(mode);
}
