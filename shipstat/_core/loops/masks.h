/* Bit masks of SS_WORD samples, and lists of their set bits. */
#ifndef SHIPSTAT_MASKS_H
#define SHIPSTAT_MASKS_H

typedef struct {
    uint64_t above, below;
} comparison;

/* One bit for each sample that is on the upper side; `before` is that of the sample before.
 * Adding a one at the foot of a run of in-band samples carries through the run and clears it,
 * which marks the runs that follow an upper sample. */
SS_INLINE uint64_t upper_side(uint64_t above, uint64_t below, uint64_t before)
{
    uint64_t inside = ~(above | below);
    return above | (inside & ~(inside + ((above << 1) | before)));
}

#ifdef SS_VECTOR
#define count_bits __builtin_popcountll
#else
SS_INLINE int count_bits(uint64_t word)
{
    word -= word >> 1 & 0x5555555555555555u;
    word = (word & 0x3333333333333333u) + (word >> 2 & 0x3333333333333333u);
    return (int)(((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0Fu) * 0x0101010101010101u >> 56);
}
#define lowest_bit(word) count_bits(~(word) & ((word) - 1))
#endif

#ifdef SS_VECTOR
/* Row b holds the place of the k-th set bit of the byte b, less k. That bit lies after all those
 * that have no more than k set at or below them. */
#define SET_IN(b) ((int)((b) * 0x08040201ull >> 3 & 0x11111111u) % 15)
#define BEFORE(b, k, mask) (SET_IN((b) & (mask)) <= (k))
#define PLACE(b, k)                                                               \
    BEFORE(b, k, 1) + BEFORE(b, k, 3) + BEFORE(b, k, 7) + BEFORE(b, k, 15) +      \
        BEFORE(b, k, 31) + BEFORE(b, k, 63) + BEFORE(b, k, 127) - k
#define PLACES_1(b)                                                               \
    {PLACE(b, 0), PLACE(b, 1), PLACE(b, 2), PLACE(b, 3),                          \
     PLACE(b, 4), PLACE(b, 5), PLACE(b, 6), PLACE(b, 7)}
#define PLACES_4(b) PLACES_1(b), PLACES_1(b + 1), PLACES_1(b + 2), PLACES_1(b + 3)
#define PLACES_16(b) PLACES_4(b), PLACES_4(b + 4), PLACES_4(b + 8), PLACES_4(b + 12)
#define PLACES_64(b) PLACES_16(b), PLACES_16(b + 16), PLACES_16(b + 32), PLACES_16(b + 48)
typedef int32_t places __attribute__((vector_size(32)));
static const places set_bits[256] = {PLACES_64(0), PLACES_64(64), PLACES_64(128), PLACES_64(192)};
#endif

/* Appends base + the position of each set bit, and returns the new count. It writes a fixed
 * number at a time, whether or not there are that many, because a branch on each bit would be
 * mispredicted. The list so far tells whether they are sparse. */
SS_INLINE int append_bits(int32_t *out, int count, uint64_t word, int base)
{
#ifdef SS_VECTOR
    if (count * 24 > base + 96) {
        places first = (places){0, 1, 2, 3, 4, 5, 6, 7} + base;
        size_t filled = count;
        for (int k = 0; k < 8; k++, first += 8) {
            const size_t byte = word >> 8 * k & 255;
            const places found = set_bits[byte] + first;
            memcpy(out + filled, &found, sizeof found);
            filled += count_bits(byte);
        }
        return (int)filled;
    }
#endif
    const int total = count + count_bits(word);
    do {
        for (int k = 0; k < 2; k++, word &= word - 1)
            out[count + k] = base + lowest_bit(word);
        count += 2;
    } while (count < total);
    return total;
}

#endif
