/* Soft bits in 16-bit lanes. A vector of them, and a slice, hold a *pair* of batches: twice LANES
 * trials. Floating-point code takes the pair's two halves in turn. */
#pragma once

#include "core/lane_math.h"
#include "phy/fec/slice.h"

enum { PAIR_TRIALS = 2 * LANES };

/* ln(P(0) / P(1)) times SOFT_UNIT. */
typedef int16_t vsoft __attribute__((vector_size(4 * LANES)));
typedef uint16_t vusoft __attribute__((vector_size(4 * LANES)));
enum { SOFT_UNIT = 32 };

LANE_INLINE vsoft soft_splat(int16_t x)
{
    return x + (vsoft){0};
}

LANE_INLINE vsoft soft_max(vsoft a, vsoft b)
{
#if defined(LANES_AVX512)
    return (vsoft)_mm512_max_epi16((__m512i)a, (__m512i)b);
#elif defined(LANES_AVX2)
    return (vsoft)_mm256_max_epi16((__m256i)a, (__m256i)b);
#elif defined(LANES_X86)
    return (vsoft)_mm_max_epi16((__m128i)a, (__m128i)b);
#else
    return b ^ ((a ^ b) & (a > b));
#endif
}

LANE_INLINE vsoft soft_min(vsoft a, vsoft b)
{
#if defined(LANES_AVX512)
    return (vsoft)_mm512_min_epi16((__m512i)a, (__m512i)b);
#elif defined(LANES_AVX2)
    return (vsoft)_mm256_min_epi16((__m256i)a, (__m256i)b);
#elif defined(LANES_X86)
    return (vsoft)_mm_min_epi16((__m128i)a, (__m128i)b);
#else
    return b ^ ((a ^ b) & (a < b));
#endif
}

LANE_INLINE vsoft soft_abs(vsoft x)
{
#if defined(LANES_AVX512)
    return (vsoft)_mm512_abs_epi16((__m512i)x);
#elif defined(LANES_AVX2)
    return (vsoft)_mm256_abs_epi16((__m256i)x);
#else
    return soft_max(x, -x);
#endif
}

/* max(a - b, 0), of values without a sign. */
LANE_INLINE vsoft soft_excess(vsoft a, vsoft b)
{
#if defined(LANES_AVX512)
    return (vsoft)_mm512_subs_epu16((__m512i)a, (__m512i)b);
#elif defined(LANES_AVX2)
    return (vsoft)_mm256_subs_epu16((__m256i)a, (__m256i)b);
#elif defined(LANES_X86)
    return (vsoft)_mm_subs_epu16((__m128i)a, (__m128i)b);
#else
    return (vsoft)((vusoft)a - (vusoft)b) & ((vusoft)a > (vusoft)b);
#endif
}

/* a b / 2^16, rounded down. */
LANE_INLINE vsoft soft_scale(vsoft a, vsoft b)
{
#if defined(LANES_AVX512)
    return (vsoft)_mm512_mulhi_epi16((__m512i)a, (__m512i)b);
#elif defined(LANES_AVX2)
    return (vsoft)_mm256_mulhi_epi16((__m256i)a, (__m256i)b);
#elif defined(LANES_X86)
    return (vsoft)_mm_mulhi_epi16((__m128i)a, (__m128i)b);
#else
    typedef int32_t vwide __attribute__((vector_size(8 * LANES)));
    return __builtin_convertvector(
        __builtin_convertvector(a, vwide) * __builtin_convertvector(b, vwide) >> 16, vsoft);
#endif
}

/* -x where `sign` is negative. */
LANE_INLINE vsoft soft_with_sign(vsoft x, vsoft sign)
{
#if defined(LANES_AVX512)
    const __m512i zero = {0};
    return (vsoft)_mm512_mask_sub_epi16((__m512i)x, _mm512_cmplt_epi16_mask((__m512i)sign, zero),
                                        zero, (__m512i)x);
#elif defined(LANES_AVX2)
    return (vsoft)_mm256_sign_epi16((__m256i)x, (__m256i)(sign | 1));
#else
    return (x ^ sign >> 15) - (sign >> 15);
#endif
}

LANE_INLINE vsoft soft_if_less(vsoft a, vsoft b, vsoft yes, vsoft no)
{
#if defined(LANES_AVX512)
    return (vsoft)_mm512_mask_mov_epi16(
        (__m512i)no, _mm512_cmplt_epi16_mask((__m512i)a, (__m512i)b), (__m512i)yes);
#else
    return no ^ ((yes ^ no) & (a < b));
#endif
}

LANE_INLINE vsoft soft_clip(vsoft x, int16_t limit)
{
    return soft_min(soft_max(x, soft_splat((int16_t)-limit)), soft_splat(limit));
}

/* The trials in which x is negative. */
LANE_INLINE slice soft_decide(vsoft x)
{
#if defined(LANES_AVX512)
    return _mm512_movepi16_mask((__m512i)x);
#elif defined(LANES_AVX2)
    return (slice)_mm_movemask_epi8(_mm_packs_epi16(_mm256_castsi256_si128((__m256i)x),
                                                    _mm256_extracti128_si256((__m256i)x, 1)));
#elif defined(LANES_X86)
    return (slice)_mm_movemask_epi8(_mm_packs_epi16((__m128i)x, _mm_setzero_si128()));
#else
    slice bits = 0;
    for (uint32_t lane = 0; lane < PAIR_TRIALS; lane++)
        bits |= (slice)(x[lane] < 0) << lane;
    return bits;
#endif
}

/* Adds a log-likelihood ratio to one half of a soft bit, without overflow. */
LANE_INLINE void soft_add(vsoft *soft, uint32_t half, vfloat ratio)
{
    typedef int16_t vhalf __attribute__((vector_size(2 * LANES), may_alias));
    vhalf *own = (vhalf *)soft + half;
    const vfloat sum =
        lane_fma(ratio, lane_splat(SOFT_UNIT), lane_to_float(__builtin_convertvector(*own, vint)));
    const vfloat clipped = lane_min(lane_max(sum, lane_splat(-30000.0F)), lane_splat(30000.0F));
    *own = __builtin_convertvector((vint)(clipped + LANE_ROUNDER), vhalf);
}

/* Between one half's mask and a slice. */
LANE_INLINE vmask slice_mask(slice bits, uint32_t half)
{
    return (lane_splat_int((int32_t)(bits >> half * LANES)) & 1 << lane_indices()) != 0;
}

LANE_INLINE slice slice_of(vmask mask, uint32_t half)
{
    return lane_bits(mask) << half * LANES;
}

/* The label in one half's lanes of `count` consecutive bits. */
LANE_INLINE vuint slice_label(const slice *bits, uint32_t count, uint32_t half)
{
    vuint label = {0};
#pragma GCC unroll 8
    for (uint32_t i = 0; i < count; i++)
        label |= (vuint)slice_mask(bits[i], half) & 1U << i;
    return label;
}

/* Adds to counts[half] how many of the bits differ in each trial, and gives the trials with any. */
LANE_INLINE slice slice_count_errors(const slice *a, const slice *b, size_t count, vint counts[2])
{
    slice any = 0;
    for (size_t i = 0; i < count; i++) {
        const slice wrong = a[i] ^ b[i];
        any |= wrong;
        if (wrong & ALL_TRIALS >> (32 - PAIR_TRIALS)) {
            counts[0] -= slice_mask(wrong, 0);
            counts[1] -= slice_mask(wrong, 1);
        }
    }
    return any;
}
