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

/* The state alone fills the registers, so the coefficients are read from memory at each use.
 * Left to itself, a compiler spills state instead, which lengthens the recurrence. */
typedef struct { row gain, a1[BAND_SECTIONS], a2[BAND_SECTIONS]; } band_design;

/* A section's last two outputs, and what the numerator before it has made for it. */
typedef struct { row newer, older, waiting; } band_section;

SS_INLINE band_section load_section(const double *state, int s)
{
    band_section f;
    f.newer = row_load(state + 2 * s * SS_LANES);
    f.older = row_load(state + (2 * s + 1) * SS_LANES);
    f.waiting = row_splat(0);
    return f;
}

SS_INLINE void store_section(double *state, int s, const band_section *f)
{
    row_store(state + 2 * s * SS_LANES, f->newer);
    row_store(state + (2 * s + 1) * SS_LANES, f->older);
}

/* Takes y as the section's output, and returns it times the next numerator. */
SS_INLINE row pass_on(band_section *f, row y)
{
    const row made = row_sub(y, f->older);
    f->older = f->newer;
    f->newer = y;
    return made;
}

SS_INLINE row recur(const band_design *c, int s, band_section *f)
{
    return pass_on(f, row_fma(c->a1[s], f->newer, row_fma(c->a2[s], f->older, f->waiting)));
}

/* At step t, section s works on sample t - s, so that no section waits for another.
 * Only the first and last few steps are `partial`, with some sections idle. The sections are
 * separate variables because compilers leave an array of them in memory. */
#define BUSY(t, s, partial) (!(partial) || ((t) >= (s) && (t) - (s) < n))
#define BAND_STEP(t, partial)                                                       \
    do {                                                                            \
        SS_FORGET(c);                                                               \
        if (BUSY(t, 4, partial)) {                                                  \
            recur(c, 3, &fourth);                                                   \
            row_store(rows + ((t) - 4) * step, fourth.newer);                       \
        }                                                                           \
        if (BUSY(t, 3, partial))                                                    \
            fourth.waiting = recur(c, 2, &third);                                   \
        if (BUSY(t, 2, partial))                                                    \
            third.waiting = recur(c, 1, &second);                                   \
        if (BUSY(t, 1, partial))                                                    \
            second.waiting = recur(c, 0, &first);                                   \
        if (BUSY(t, 0, partial))                                                    \
            first.waiting = pass_on(&input, row_mul(c->gain, row_load(rows + (t) * step))); \
    } while (0)

SS_INLINE void run_band_pass(double *rows, ptrdiff_t n, const ptrdiff_t step, const double *sos,
                             double *state)
{
    enum { AHEAD = 256 }; /* rows: the caller's next tile */
    band_design design;
    const band_design *c = &design;
    design.gain = row_splat(sos[0]);
    for (int s = 0; s < BAND_SECTIONS; s++) {
        design.a1[s] = row_splat(-sos[6 * s + 4]);
        design.a2[s] = row_splat(-sos[6 * s + 5]);
    }
    band_section input = load_section(state, 0), first = load_section(state, 1),
                 second = load_section(state, 2), third = load_section(state, 3),
                 fourth = load_section(state, 4);
    ptrdiff_t t = 0;
    for (; t < BAND_SECTIONS; t++)
        BAND_STEP(t, 1);
    for (; t + 1 < n; t += 2) {
        SS_PREFETCH((uintptr_t)rows + (t + AHEAD) * step * sizeof(double));
        BAND_STEP(t, 0);
        BAND_STEP(t + 1, 0);
    }
    for (; t < n + BAND_SECTIONS; t++)
        BAND_STEP(t, 1);
    store_section(state, 0, &input);
    store_section(state, 1, &first);
    store_section(state, 2, &second);
    store_section(state, 3, &third);
    store_section(state, 4, &fourth);
}

static void filter(double *rows, ptrdiff_t n, int direction, const double *sos, int sections,
                   double *state)
{
    const ptrdiff_t step = direction * SS_LANES;
    const unsigned mode = flush_denormals();
    if (is_band_pass(sos, sections)) {
        if (direction > 0)
            run_band_pass(rows, n, SS_LANES, sos, state);
        else
            run_band_pass(rows, n, -SS_LANES, sos, state);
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
