/* Level counting. No operation is fused, so that every path gives the same bits. */

static void moments(const double *x, int n, double *out)
{
    enum { ROWS = 2, GROUP = ROWS * SS_LANES };
    row sum[ROWS], squares[ROWS], smallest = row_splat(x[0]), largest = smallest;
    for (int k = 0; k < ROWS; k++)
        sum[k] = squares[k] = row_splat(0);
    int i = 0;
    for (; i + GROUP <= n; i += GROUP) {
        row v[ROWS];
        for (int k = 0; k < ROWS; k++) {
            v[k] = row_load(x + i + k * SS_LANES);
            sum[k] = row_add(sum[k], v[k]);
            squares[k] = row_add(squares[k], row_mul(v[k], v[k]));
        }
        smallest = row_min(smallest, row_min(v[0], v[1]));
        largest = row_max(largest, row_max(v[0], v[1]));
    }
    double s[SS_LANES], q[SS_LANES], low[SS_LANES], high[SS_LANES];
    row_store(s, row_add(sum[0], sum[1]));
    row_store(q, row_add(squares[0], squares[1]));
    row_store(low, smallest);
    row_store(high, largest);
    for (; i < n; i++) {
        s[0] += x[i];
        q[0] += x[i] * x[i];
        low[0] = x[i] < low[0] ? x[i] : low[0];
        high[0] = x[i] > high[0] ? x[i] : high[0];
    }
    for (int k = 1; k < SS_LANES; k++) {
        low[0] = low[k] < low[0] ? low[k] : low[0];
        high[0] = high[k] > high[0] ? high[k] : high[0];
    }
    out[0] = (s[0] + s[1]) + (s[2] + s[3]);
    out[1] = (q[0] + q[1]) + (q[2] + q[3]);
    out[2] = low[0];
    out[3] = high[0];
}

SS_INLINE int32_t first_int(row r)
{
    int32_t lanes[SS_LANES];
    row_store_int(lanes, r);
    return lanes[0];
}

/* The quotient may round across an edge, so it only picks the nearest edge. Comparing with
 * that edge, computed as the caller's own edges are, decides the bin. */
SS_INLINE row even_bin(row v, row width, row inverse, row last)
{
    const row one = row_splat(1);
    row guess = row_add(row_mul(v, inverse), row_splat(0.5));
    row nearest = row_whole(row_min(row_max(guess, one), last));
    return row_add(row_sub(nearest, one), row_reaches(v, row_mul(nearest, width)));
}

static void bin_evenly(const double *x, int n, double width, int bins, int32_t *index)
{
    if (bins == 1) {
        memset(index, 0, (size_t)n * sizeof *index);
        return;
    }
    const row widths = row_splat(width), inverse = row_splat(1 / width), last = row_splat(bins - 1);
    int i = 0;
    for (; i + SS_LANES <= n; i += SS_LANES) {
        SS_PREFETCH((uintptr_t)(x + i) + 8192);
        row_store_int(index + i, even_bin(row_load(x + i), widths, inverse, last));
    }
    for (; i < n; i++)
        index[i] = first_int(even_bin(row_splat(x[i]), widths, inverse, last));
}

static void bin_by_edges(const double *x, int n, const double *edges, int count, int32_t *index)
{
    enum { ROWS = 4, GROUP = ROWS * SS_LANES, FEW_EDGES = 48 };
    int i = 0;
#ifdef SS_VECTOR
    for (; count <= FEW_EDGES && i + GROUP <= n; i += GROUP) {
        SS_PREFETCH((uintptr_t)(x + i) + 8192);
        SS_PREFETCH((uintptr_t)(x + i) + 8192 + 64);
        row v[ROWS], reached[ROWS];
        for (int k = 0; k < ROWS; k++) {
            v[k] = row_load(x + i + k * SS_LANES);
            reached[k] = row_splat(0);
        }
        for (int e = 0; e < count; e++)
            for (int k = 0; k < ROWS; k++)
                reached[k] = row_add(reached[k], row_reaches(v[k], row_splat(edges[e])));
        for (int k = 0; k < ROWS; k++)
            row_store_int(index + i + k * SS_LANES, reached[k]);
    }
#endif
    for (; i < n; i++) {
        /* Bisection without a branch: the answer lies in [base, base + left]. */
        int base = 0, left = count;
        for (; left > 1; left -= left / 2)
            base += (x[i] >= edges[base + left / 2 - 1]) * (left / 2);
        index[i] = base + (left == 1 && x[i] >= edges[base]);
    }
}
