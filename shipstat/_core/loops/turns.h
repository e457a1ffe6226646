/* Finds the turning points of a block, SS_WORD samples at a time and with no branch on a sample.
 * A vector path takes its comparisons from excursions.h.
 */
#include "masks.h"

#ifdef SS_VECTOR
#define STEPS(tag, type)                                                     \
    SS_INLINE comparison steps_##tag(const type *x)                          \
    {                                                                        \
        return compare_##tag(x, splat_##tag(0), splat_##tag(0), 1);          \
    }
#else
/* The low bits of SS_WORD bytes. */
SS_INLINE uint64_t flag_bits(const uint8_t *flags)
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

#define STEPS(tag, type)                                                     \
    SS_INLINE comparison steps_##tag(const type *x)                          \
    {                                                                        \
        uint8_t above[SS_WORD], below[SS_WORD];                              \
        for (int i = 0; i < SS_WORD; i++) {                                  \
            above[i] = !(x[i] <= x[i - 1]);                                  \
            below[i] = !(x[i] >= x[i - 1]);                                  \
        }                                                                    \
        const comparison word = {flag_bits(above), flag_bits(below)};        \
        return word;                                                         \
    }
#endif

/* A plateau goes on with the move before it, as a dead band keeps the side before it. */
#define TURNS(tag, type)                                                             \
    STEPS(tag, type)                                                                 \
    static int turns_##tag(const void *samples, int n, int rising, int32_t *turns)   \
    {                                                                                \
        const type *x = (const type *)samples + 1;                                   \
        uint64_t before = rising != 0, both = 0;                                     \
        int count = 0;                                                               \
        for (int i = 0; i < n; i += SS_WORD) {                                       \
            for (size_t line = 0; line < SS_WORD * sizeof(type); line += 64)         \
                SS_PREFETCH((uintptr_t)(x + i) + 4096 + line);                       \
            const comparison word = steps_##tag(x + i);                              \
            const uint64_t rises = upper_side(word.above, word.below, before);       \
            count = append_bits(turns, count, rises ^ (rises << 1 | before), i);     \
            both |= word.above & word.below;                                         \
            before = rises >> 63;                                                    \
        }                                                                            \
        return both ? -1 : count;                                                    \
    }
TURNS(f64, double)
TURNS(f32, float)
TURNS(i32, int32_t)
TURNS(i16, int16_t)
