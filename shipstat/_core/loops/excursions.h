/* The encoder's vector loop: find the crossings from bit masks, then each run's extreme.
 *
 * The path supplies `vec` (32 bytes), vec_load, vec_select, lowest_bit, and for each
 * sample type: splat, max, min, max_across, min_across, exceeds (true for NaN), and
 * bits (one bit for each of 32 compared samples).
 */
#include "masks.h"

enum { WINDOW_BYTES = 128, VECTORS = WINDOW_BYTES / sizeof(vec) };

/* A window read at offset k keeps its last k bytes. */
#define ONES UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX
static const uint64_t keep_last[2 * WINDOW_BYTES / 8] = {[WINDOW_BYTES / 8] = ONES, ONES, ONES, ONES};

/* The limits in the sample's own type, such that comparing gives what it would in double. */
SS_INLINE int limits_f64(double upper, double lower, double *high, double *low)
{
    *high = upper;
    *low = lower;
    return 1;
}
SS_INLINE int limits_f32(double upper, double lower, float *high, float *low)
{
    if (upper > FLT_MAX || lower < -FLT_MAX)
        return 0;
    *high = (float)upper > upper ? nextafterf((float)upper, -INFINITY) : (float)upper;
    *low = (float)lower < lower ? nextafterf((float)lower, INFINITY) : (float)lower;
    return 1;
}
#define INTEGER_LIMITS(bits)                                                                \
    SS_INLINE int limits_i##bits(double upper, double lower, int##bits##_t *high,           \
                                 int##bits##_t *low)                                        \
    {                                                                                       \
        if (upper > INT##bits##_MAX || lower < INT##bits##_MIN)                             \
            return 0;                                                                       \
        *high = (int##bits##_t)floor(upper);                                                \
        *low = (int##bits##_t)ceil(lower);                                                  \
        return 1;                                                                           \
    }
INTEGER_LIMITS(32)
INTEGER_LIMITS(16)

#define PASTE(name, tag) name##_##tag
#define EXPAND(name, tag) PASTE(name, tag)
#define TYPED(name) EXPAND(name, TAG)

#define SAMPLE double
#define TAG f64
#include "excursions_typed.h"
#define SAMPLE float
#define TAG f32
#include "excursions_typed.h"
#define SAMPLE int32_t
#define TAG i32
#include "excursions_typed.h"
#define SAMPLE int16_t
#define TAG i16
#include "excursions_typed.h"
