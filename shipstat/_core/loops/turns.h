/* Finds the turning points of a block, 64 samples at a time and with no branch on a sample.
 *
 * It needs nothing beyond the baseline processor: SSE2 on x86-64, and elsewhere
 * plain C that a compiler can vectorise.
 */
#ifndef SHIPSTAT_TURNS_H
#define SHIPSTAT_TURNS_H

#include "loops.h"

enum { SS_TURN_SLACK = 12 }; /* entries that `ss_turns` may write past the last turn */

/* Bit i of `up` is set if x[i + 1] > x[i], and of `down` if x[i + 1] < x[i]. */
typedef struct {
    uint64_t up, down;
} ss_steps;

/* The low bits of 64 bytes. */
SS_INLINE uint64_t ss_turn_bits(const uint8_t *flags)
{
    uint64_t bits = 0;
    for (int i = 0; i < 8; i++) {
        uint64_t word = 0;
        for (int k = 0; k < 8; k++)
            word |= (uint64_t)flags[8 * i + k] << 8 * k;
        bits |= (word * 0x0102040810204080u) >> 56 << 8 * i;
    }
    return bits;
}

#define SS_COMPARE_PLAINLY(type)                                                                  \
    for (int i = 0; i < SS_WORD; i++) {                                                           \
        up[i] = ((const type *)x)[i + 1] > ((const type *)x)[i];                                  \
        down[i] = ((const type *)x)[i + 1] < ((const type *)x)[i];                                \
    }

SS_INLINE ss_steps ss_plain_steps(const char *x, int kind)
{
    uint8_t up[SS_WORD], down[SS_WORD];
    ss_steps steps;
    switch (kind) {
    case SS_FLOAT64: SS_COMPARE_PLAINLY(double) break;
    case SS_FLOAT32: SS_COMPARE_PLAINLY(float) break;
    case SS_INT32: SS_COMPARE_PLAINLY(int32_t) break;
    default: SS_COMPARE_PLAINLY(int16_t)
    }
    steps.up = ss_turn_bits(up);
    steps.down = ss_turn_bits(down);
    return steps;
}

/* Whether any of SS_WORD floating-point samples is NaN. */
SS_INLINE int ss_plain_nan(const char *x, int kind)
{
    int found = 0;
    for (int i = 0; i < SS_WORD; i++)
        found |= kind == SS_FLOAT64 ? ((const double *)x)[i] != ((const double *)x)[i]
                                    : ((const float *)x)[i] != ((const float *)x)[i];
    return found;
}

SS_INLINE int ss_turn_size(int kind) { return kind == SS_FLOAT64 ? 8 : kind == SS_INT16 ? 2 : 4; }

#if defined(__SSE2__) || defined(_M_X64)
#include <emmintrin.h>

/* a < b for the 16 bytes of samples at each. */
SS_INLINE __m128i ss_less(const char *a, const char *b, int kind)
{
    __m128i p = _mm_loadu_si128((const __m128i *)a), q = _mm_loadu_si128((const __m128i *)b);
    switch (kind) {
    case SS_FLOAT64:
        return _mm_castpd_si128(_mm_cmplt_pd(_mm_castsi128_pd(p), _mm_castsi128_pd(q)));
    case SS_FLOAT32:
        return _mm_castps_si128(_mm_cmplt_ps(_mm_castsi128_ps(p), _mm_castsi128_ps(q)));
    case SS_INT32: return _mm_cmplt_epi32(p, q);
    default: return _mm_cmplt_epi16(p, q);
    }
}

/* The same for eight samples, one in each 16-bit lane. Packing keeps all ones and all zeros. */
SS_INLINE __m128i ss_less_8(const char *a, const char *b, int kind)
{
    if (kind == SS_INT16)
        return ss_less(a, b, kind);
    __m128i first = _mm_packs_epi32(ss_less(a, b, kind), ss_less(a + 16, b + 16, kind));
    if (kind != SS_FLOAT64)
        return first;
    return _mm_packs_epi32(
        first, _mm_packs_epi32(ss_less(a + 32, b + 32, kind), ss_less(a + 48, b + 48, kind)));
}

SS_INLINE uint64_t ss_less_16(const char *a, const char *b, int kind)
{
    int half = 8 * ss_turn_size(kind);
    return (uint64_t)_mm_movemask_epi8(
        _mm_packs_epi16(ss_less_8(a, b, kind), ss_less_8(a + half, b + half, kind)));
}

SS_INLINE ss_steps ss_vector_steps(const char *x, int kind)
{
    int size = ss_turn_size(kind);
    ss_steps steps = {0, 0};
#if defined(__GNUC__)
#pragma GCC unroll 1 /* unrolled, it runs out of registers */
#endif
    for (int i = 0; i < SS_WORD; i += 16, x += 16 * size) {
        steps.up |= ss_less_16(x, x + size, kind) << i;
        steps.down |= ss_less_16(x + size, x, kind) << i;
    }
    return steps;
}

SS_INLINE int ss_vector_nan(const char *x, int kind)
{
    __m128 found = _mm_setzero_ps();
    for (int i = 0; i < SS_WORD * ss_turn_size(kind); i += 32) {
        __m128 p = _mm_loadu_ps((const float *)(x + i));
        __m128 q = _mm_loadu_ps((const float *)(x + i + 16));
        __m128d wide = _mm_cmpunord_pd(_mm_castps_pd(p), _mm_castps_pd(q));
        found = _mm_or_ps(found, kind == SS_FLOAT64 ? _mm_castpd_ps(wide) : _mm_cmpunord_ps(p, q));
    }
    return _mm_movemask_ps(found);
}
#else
#define ss_vector_nan ss_plain_nan
#define ss_vector_steps ss_plain_steps
#endif

SS_INLINE int ss_turn_count(uint64_t bits)
{
    bits -= bits >> 1 & 0x5555555555555555u;
    bits = (bits & 0x3333333333333333u) + (bits >> 2 & 0x3333333333333333u);
    return (int)(((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0Fu) * 0x0101010101010101u >> 56);
}

/* Lists the lowest n set bits, and returns the others. Past the last it writes rubbish. */
SS_INLINE uint64_t ss_list_turns(uint64_t bits, int n, int first, int32_t *out)
{
    for (int k = 0; k < n; k++, bits &= bits - 1)
#if defined(__GNUC__)
        out[k] = first + __builtin_ctzll(bits | (uint64_t)1 << 63);
#else
        out[k] = first + ss_turn_count(~bits & (bits - 1));
#endif
    return bits;
}

/* Lists each i < n at which the signal turns: x[i + 1] moves against the last move before it.
 * x holds n + 1 contiguous, aligned samples, n is a multiple of SS_WORD, and `rising` is the
 * move that led to x[0]. Returns the number of turns, or -1 if one of x[1..n] is NaN.
 */
SS_INLINE int ss_turns(const void *samples, int kind, int vector, int n, int rising, int32_t *turns)
{
    const char *x = (const char *)samples;
    uint64_t before = rising != 0;
    int count = 0, size = ss_turn_size(kind), bytes = SS_WORD * size;
    for (int first = 0; first < n; first += SS_WORD, x += bytes) {
        for (int ahead = 0; ahead < bytes; ahead += 64)
            SS_PREFETCH((uintptr_t)x + 4096 + ahead);
        ss_steps steps = vector ? ss_vector_steps(x, kind) : ss_plain_steps(x, kind);
        uint64_t flat = ~(steps.up | steps.down);
        if (flat && (kind == SS_FLOAT64 || kind == SS_FLOAT32) &&
            (vector ? ss_vector_nan(x + size, kind) : ss_plain_nan(x + size, kind)))
            return -1;
        /* A carry runs from each rise through the plateau after it, and clears its bits. */
        uint64_t up = steps.up | (flat & ~(flat + (steps.up << 1 | before)));
        uint64_t bits = up ^ (up << 1 | before);
        int found = ss_turn_count(bits);
        before = up >> 63;
        bits = ss_list_turns(bits, 2, first, turns + count);
        for (int k = 2; k < found; k += 10)
            bits = ss_list_turns(bits, 10, first, turns + count + k);
        count += found;
    }
    return count;
}

#endif
