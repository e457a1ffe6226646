/* The body of excursions.h, included once for each SAMPLE type with its TAG. */

SS_INLINE uint64_t TYPED(compare)(const SAMPLE *x, vec limit, const int above)
{
    enum { STEP = sizeof(vec) / sizeof(SAMPLE), COUNT = 32 / STEP };
    vec masks[2 * COUNT];
    for (int k = 0; k < 2 * COUNT; k++) {
        vec v = vec_load(x + k * STEP);
        masks[k] = above ? TYPED(exceeds)(v, limit) : TYPED(exceeds)(limit, v);
    }
    return TYPED(bits)(masks) | (uint64_t)TYPED(bits)(masks + COUNT) << 32;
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
        uint64_t above = TYPED(compare)(x + i, highs, 1), below = TYPED(compare)(x + i, lows, 0);
        both |= above & below; /* only NaN is on both sides */
        uint64_t sides = upper_side(above, below, before);
        uint64_t changes = sides ^ ((sides << 1) | before);
        before = sides >> 63;
        if (count * 32 <= i + 128)
            count = append_bits(crossings, count, changes, i, 2);
        else
            count = append_bits(crossings, count, changes, i, 5);
    }
    if (both)
        return -1;

    /* Runs alternate, so taking them in pairs fixes the side of each. */
    crossings[count] = n;
    int run = 0, start = 0;
    double span = 0;
    if (side < 0) {
        span = extremes[0] = TYPED(extreme)(x, 0, crossings[0], next_half, 0);
        start = crossings[run++];
    }
    for (; run < count; run += 2) {
        extremes[run] = TYPED(extreme)(x, start, crossings[run], next_half, 1);
        extremes[run + 1] = TYPED(extreme)(x, crossings[run], crossings[run + 1], next_half, 0);
        span += extremes[run] - extremes[run + 1];
        start = crossings[run + 1];
    }
    if (run == count)
        span += extremes[run] = TYPED(extreme)(x, start, n, next_half, 1);
    return isfinite(span) ? count : -1; /* an infinity is the extreme of its run */
}

#undef SAMPLE
#undef TAG
