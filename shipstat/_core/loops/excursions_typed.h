/* The body of excursions.h, included once for each SAMPLE type with its TAG. */

/* Compares SS_WORD samples with two limits, or else each with the one before. A NaN is both
 * above and below. */
SS_INLINE comparison TYPED(compare)(const SAMPLE *x, vec high, vec low, const int steps)
{
    enum { STEP = sizeof(vec) / sizeof(SAMPLE), COUNT = 32 / STEP };
    comparison word = {0, 0};
#pragma GCC unroll 1 /* unrolled, it runs out of registers */
    for (int half = 0; half < 2; half++, x += 32) {
        vec above[COUNT], below[COUNT];
        for (int k = 0; k < COUNT; k++) {
            const vec v = vec_load(x + k * STEP);
            if (steps)
                high = low = vec_load(x + k * STEP - 1);
            above[k] = TYPED(exceeds)(v, high);
            below[k] = TYPED(exceeds)(low, v);
        }
        word.above = word.above >> 32 | (uint64_t)TYPED(bits)(above) << 32;
        word.below = word.below >> 32 | (uint64_t)TYPED(bits)(below) << 32;
    }
    return word;
}

SS_INLINE vec TYPED(further)(vec x, vec y, const int peak)
{
    return peak ? TYPED(max)(x, y) : TYPED(min)(x, y);
}

SS_INLINE vec TYPED(furthest)(const vec *v, const int peak)
{
    return TYPED(further)(TYPED(further)(v[0], v[1], peak), TYPED(further)(v[2], v[3], peak), peak);
}

/* The extreme of x[start..end). An empty run gives x[start], which lies on the other
 * side and so loses to the extreme that the caller carries. */
SS_INLINE double TYPED(extreme)(const SAMPLE *x, ptrdiff_t start, ptrdiff_t end,
                                uintptr_t ahead, const int peak)
{
    enum { STEP = sizeof(vec) / sizeof(SAMPLE), WINDOW = WINDOW_BYTES / sizeof(SAMPLE) };
    if (__builtin_expect(end < WINDOW, 0)) {
        SAMPLE best = x[start];
        for (ptrdiff_t i = start + 1; i < end; i++)
            best = (peak ? x[i] > best : x[i] < best) ? x[i] : best;
        return best;
    }
    const SAMPLE *last = x + end - WINDOW;
    vec v[VECTORS], best;
    SS_PREFETCH(ahead + end * sizeof(SAMPLE) / 2);
    for (int k = 0; k < VECTORS; k++)
        v[k] = vec_load(last + k * STEP);
    if (end - start <= WINDOW) {
        const char *keep = (const char *)keep_last + (end - start) * sizeof(SAMPLE);
        vec first = TYPED(splat)(x[start]);
        for (int k = 0; k < VECTORS; k++)
            v[k] = vec_select(vec_load(keep + k * sizeof(vec)), v[k], first);
        best = TYPED(furthest)(v, peak);
    } else {
        best = TYPED(furthest)(v, peak);
        for (const SAMPLE *p = x + start; p < last; p += WINDOW) {
            SS_PREFETCH(ahead + (p - x) * sizeof(SAMPLE) / 2 + 64);
            for (int k = 0; k < VECTORS; k++)
                v[k] = vec_load(p + k * STEP);
            best = TYPED(further)(best, TYPED(furthest)(v, peak), peak);
        }
    }
    return peak ? TYPED(max_across)(best) : TYPED(min_across)(best);
}

/* The peak of x[start..middle) and the trough of x[middle..end). Those are the extremes of the
 * whole cycle too, so a short one is read once, with no regard to where its halves meet. */
SS_INLINE void TYPED(cycle)(const SAMPLE *x, ptrdiff_t start, ptrdiff_t middle, ptrdiff_t end,
                            uintptr_t ahead, double *out)
{
    enum { STEP = sizeof(vec) / sizeof(SAMPLE), PAIR = 2 * STEP };
    enum { MASKED = sizeof(SAMPLE) == 4 ? 4 : 2, SHORT = MASKED * STEP };
    const ptrdiff_t length = end - start;
    vec high, low;
    if (length > SHORT && length <= 3 * PAIR) {
        /* Three pairs of vectors, which may overlap. */
        const SAMPLE *pairs[3] = {x + start, x + ((start + end) >> 1) - STEP, x + end - PAIR};
        high = low = vec_load(pairs[0]);
        for (int k = 1; k < 6; k++) {
            const vec v = vec_load(pairs[k / 2] + k % 2 * STEP);
            high = TYPED(max)(high, v);
            low = TYPED(min)(low, v);
        }
    } else if (length <= SHORT && end >= SHORT) {
        const char *keep = (const char *)keep_last + WINDOW_BYTES;
        keep -= (SHORT - length) * sizeof(SAMPLE);
        const vec first = high = low = TYPED(splat)(x[start]);
        for (int k = 0; k < MASKED; k++) {
            const vec v = vec_select(vec_load(keep + k * sizeof(vec)),
                                     vec_load(x + end - SHORT + k * STEP), first);
            high = k ? TYPED(max)(high, v) : v;
            low = k ? TYPED(min)(low, v) : v;
        }
    } else {
        out[0] = TYPED(extreme)(x, start, middle, ahead, 1);
        out[1] = TYPED(extreme)(x, middle, end, ahead, 0);
        return;
    }
    SS_PREFETCH(ahead + end * (sizeof(SAMPLE) / 2));
    out[0] = TYPED(max_across)(high);
    out[1] = TYPED(min_across)(low);
}

static int TYPED(excursions)(const void *samples, int n, double upper, double lower, int side,
                             int32_t *crossings, double *extremes)
{
    const SAMPLE *x = samples;
    SAMPLE high, low;
    if (!TYPED(limits)(upper, lower, &high, &low))
        return -1;

    const vec highs = TYPED(splat)(high), lows = TYPED(splat)(low);
    /* Each of the two passes fetches half of the next block, so that memory is never idle. */
    const uintptr_t next = (uintptr_t)(x + n), next_half = next + n * sizeof(SAMPLE) / 2;
    uint64_t before = side > 0, both = 0;
    int count = 0;
    for (int i = 0; i < n; i += SS_WORD) {
        for (size_t line = 0; line < SS_WORD * sizeof(SAMPLE) / 2; line += 64)
            SS_PREFETCH(next + i * sizeof(SAMPLE) / 2 + line);
        const comparison word = TYPED(compare)(x + i, highs, lows, 0);
        both |= word.above & word.below;
        uint64_t sides = upper_side(word.above, word.below, before);
        uint64_t changes = sides ^ ((sides << 1) | before);
        before = sides >> 63;
        count = append_bits(crossings, count, changes, i);
    }
    if (both)
        return -1;

    /* Runs alternate, so taking them in pairs fixes the side of each. */
    crossings[count] = n;
    ptrdiff_t run = 0, start = 0;
    double span = 0;
    if (side < 0) {
        span = extremes[0] = TYPED(extreme)(x, 0, crossings[0], next_half, 0);
        start = crossings[run++];
    }
    for (; run < count; run += 2) {
        TYPED(cycle)(x, start, crossings[run], crossings[run + 1], next_half, extremes + run);
        span += extremes[run] - extremes[run + 1];
        start = crossings[run + 1];
    }
    if (run == count)
        span += extremes[run] = TYPED(extreme)(x, start, n, next_half, 1);
    return isfinite(span) ? count : -1; /* an infinity is the extreme of its run */
}

#undef SAMPLE
#undef TAG
