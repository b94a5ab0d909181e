/* Vector types that hold one trial in each lane.
 *
 * Only files named *_lanes.c include this. The build compiles each of them once per instruction
 * set, with LANES as that set's native width. Draws depend on the trial index alone, so the width
 * changes no result. The compiler may not fuse or reorder arithmetic: AVX2 and AVX-512 agree to the
 * bit, and baseline x86 differs only in rounding twice in lane_fma.
 *
 * Declare every function or object that such a file exports with PER_ISA(its name). That gives each
 * build its own linker symbol, while the source keeps one name. */
#pragma once

#include <complex.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "core/isa.h"

#if defined(__x86_64__) && !defined(LANES_PORTABLE)
#define LANES_X86 1
#include <immintrin.h>
#endif

#if defined(LANES_AVX512)
#define LANES 16
#define LANES_ISA ISA_AVX512
#define LANES_SUFFIX "_avx512"
#elif defined(LANES_AVX2)
#define LANES 8
#define LANES_ISA ISA_AVX2
#define LANES_SUFFIX "_avx2"
#else
#define LANES 4
#define LANES_ISA ISA_BASELINE
#define LANES_SUFFIX "_baseline"
#endif

#define LANES_QUOTE(text) #text
#define LANES_EXPAND(text) LANES_QUOTE(text)
#define PER_ISA(name) __asm__(LANES_EXPAND(__USER_LABEL_PREFIX__) #name LANES_SUFFIX)

#define LANE_INLINE static inline __attribute__((always_inline))

typedef float vfloat __attribute__((vector_size(4 * LANES)));
typedef int32_t vint __attribute__((vector_size(4 * LANES)));
typedef uint32_t vuint __attribute__((vector_size(4 * LANES)));
typedef uint64_t vpair __attribute__((vector_size(4 * LANES))); /* two lanes in each element */
typedef vint vmask; /* what a comparison gives: all ones or all zeros in each lane */

typedef struct {
    vfloat re, im;
} vcomplex;

LANE_INLINE vfloat lane_splat(float x)
{
    return x - (vfloat){0};
}

LANE_INLINE vint lane_splat_int(int32_t x)
{
    return x + (vint){0};
}

/* 0, 1, 2, ... */
LANE_INLINE vint lane_indices(void)
{
    static const int32_t indices[MOST_LANES] = {0, 1, 2,  3,  4,  5,  6,  7,
                                                8, 9, 10, 11, 12, 13, 14, 15};
    vint result;
    memcpy(&result, indices, sizeof result);
    return result;
}

/* From and to any alignment. */
LANE_INLINE vfloat lane_load(const float *from)
{
    vfloat result;
    memcpy(&result, from, sizeof result);
    return result;
}

LANE_INLINE void lane_store(float *to, vfloat x)
{
    memcpy(to, &x, sizeof x);
}

/* For the end of an array that has only `count` values left. The other lanes load as 0. */
LANE_INLINE vfloat lane_load_some(const float *from, size_t count)
{
    if (count >= LANES)
        return lane_load(from);
    float padded[LANES] = {0};
    memcpy(padded, from, count * sizeof *from);
    return lane_load(padded);
}

LANE_INLINE void lane_store_some(float *to, vfloat x, size_t count)
{
    if (count >= LANES) {
        lane_store(to, x);
        return;
    }
    float padded[LANES];
    lane_store(padded, x);
    memcpy(to, padded, count * sizeof *to);
}

LANE_INLINE vfloat lane_to_float(vint x)
{
    return __builtin_convertvector(x, vfloat);
}

LANE_INLINE vint lane_select_int(vmask mask, vint yes, vint no)
{
    return (mask & yes) | (~mask & no);
}

LANE_INLINE vfloat lane_select(vmask mask, vfloat yes, vfloat no)
{
    return (vfloat)lane_select_int(mask, (vint)yes, (vint)no);
}

/* x where the mask is set, else 0. */
LANE_INLINE vfloat lane_keep(vmask mask, vfloat x)
{
    return (vfloat)(mask & (vint)x);
}

LANE_INLINE vfloat lane_abs(vfloat x)
{
    return (vfloat)((vint)x & INT32_MAX);
}

/* -x where bit 0 of `flip` is set. */
LANE_INLINE vfloat lane_flip_sign(vfloat x, vuint flip)
{
    return (vfloat)((vuint)x ^ (flip << 31));
}

/* 1 where x is negative, else 0. */
LANE_INLINE vuint lane_sign_bit(vfloat x)
{
    return (vuint)x >> 31;
}

/* a b + c */
LANE_INLINE vfloat lane_fma(vfloat a, vfloat b, vfloat c)
{
#if defined(LANES_AVX512)
    return _mm512_fmadd_ps(a, b, c);
#elif defined(LANES_AVX2)
    return _mm256_fmadd_ps(a, b, c);
#elif defined(__FP_FAST_FMAF) || defined(__ARM_FEATURE_FMA)
    for (int lane = 0; lane < LANES; lane++)
        c[lane] = __builtin_fmaf(a[lane], b[lane], c[lane]);
    return c;
#else
    return a * b + c;
#endif
}

LANE_INLINE vfloat lane_sqrt(vfloat x)
{
#if defined(LANES_AVX512)
    return _mm512_sqrt_ps(x);
#elif defined(LANES_AVX2)
    return _mm256_sqrt_ps(x);
#elif defined(LANES_X86)
    return _mm_sqrt_ps(x);
#else
    for (int lane = 0; lane < LANES; lane++)
        x[lane] = __builtin_sqrtf(x[lane]);
    return x;
#endif
}

LANE_INLINE vfloat lane_max(vfloat a, vfloat b)
{
#if defined(LANES_AVX512)
    return _mm512_max_ps(a, b);
#elif defined(LANES_AVX2)
    return _mm256_max_ps(a, b);
#else
    return lane_select(a > b, a, b);
#endif
}

LANE_INLINE vfloat lane_min(vfloat a, vfloat b)
{
#if defined(LANES_AVX512)
    return _mm512_min_ps(a, b);
#elif defined(LANES_AVX2)
    return _mm256_min_ps(a, b);
#else
    return lane_select(a < b, a, b);
#endif
}

/* table[index] in each lane, from a table of 16. */
LANE_INLINE vfloat lane_look_up16(const float *table, vint index)
{
#if defined(LANES_AVX512)
    return _mm512_permutexvar_ps((__m512i)index, lane_load(table));
#elif defined(LANES_AVX2)
    return lane_select(index < 8, _mm256_permutevar8x32_ps(lane_load(table), (__m256i)index),
                       _mm256_permutevar8x32_ps(lane_load(table + 8), (__m256i)index));
#else
    return (vfloat){table[index[0]], table[index[1]], table[index[2]], table[index[3]]};
#endif
}

/* The full product of the low 32 bits of each element. */
LANE_INLINE vpair lane_multiply_wide(vpair a, vpair b)
{
#if defined(LANES_AVX512)
    return (vpair)_mm512_mul_epu32((__m512i)a, (__m512i)b);
#elif defined(LANES_AVX2)
    return (vpair)_mm256_mul_epu32((__m256i)a, (__m256i)b);
#elif defined(LANES_X86)
    return (vpair)_mm_mul_epu32((__m128i)a, (__m128i)b);
#else
    return (a & UINT32_MAX) * (b & UINT32_MAX);
#endif
}

/* The sign of lane i in bit i. */
LANE_INLINE uint32_t lane_bits(vmask mask)
{
#if defined(LANES_AVX512)
    return _mm512_movepi32_mask((__m512i)mask);
#elif defined(LANES_AVX2)
    return (uint32_t)_mm256_movemask_ps((__m256)mask);
#elif defined(LANES_X86)
    return (uint32_t)_mm_movemask_ps((__m128)mask);
#else
    const vuint signs = (vuint)mask >> 31;
    return signs[0] | signs[1] << 1 | signs[2] << 2 | signs[3] << 3;
#endif
}

LANE_INLINE bool lane_any(vmask mask)
{
    return lane_bits(mask) != 0;
}

/* The number of set bits in each lane's low byte; the higher bytes must be zero. */
LANE_INLINE vuint lane_count_bits8(vuint x)
{
    x -= (x >> 1) & 0x55U;
    x = (x & 0x33U) + ((x >> 2) & 0x33U);
    return (x + (x >> 4)) & 0x0FU;
}

LANE_INLINE vcomplex vc_splat(float complex z)
{
    return (vcomplex){lane_splat(crealf(z)), lane_splat(cimagf(z))};
}

LANE_INLINE float complex vc_lane(vcomplex z, uint32_t lane)
{
    return __builtin_complex(z.re[lane], z.im[lane]);
}

LANE_INLINE vcomplex vc_add(vcomplex a, vcomplex b)
{
    return (vcomplex){a.re + b.re, a.im + b.im};
}

LANE_INLINE vcomplex vc_sub(vcomplex a, vcomplex b)
{
    return (vcomplex){a.re - b.re, a.im - b.im};
}

LANE_INLINE vcomplex vc_conj(vcomplex z)
{
    return (vcomplex){z.re, -z.im};
}

LANE_INLINE vcomplex vc_scale(vcomplex z, vfloat factor)
{
    return (vcomplex){z.re * factor, z.im * factor};
}

/* z factor + sum */
LANE_INLINE vcomplex vc_scale_add(vcomplex z, vfloat factor, vcomplex sum)
{
    return (vcomplex){lane_fma(z.re, factor, sum.re), lane_fma(z.im, factor, sum.im)};
}

LANE_INLINE vcomplex vc_mul(vcomplex a, vcomplex b)
{
    return (vcomplex){lane_fma(a.re, b.re, -(a.im * b.im)), lane_fma(a.re, b.im, a.im * b.re)};
}

/* a b + sum */
LANE_INLINE vcomplex vc_mul_add(vcomplex a, vcomplex b, vcomplex sum)
{
    return (vcomplex){lane_fma(-a.im, b.im, lane_fma(a.re, b.re, sum.re)),
                      lane_fma(a.im, b.re, lane_fma(a.re, b.im, sum.im))};
}

/* a conj(b) + sum */
LANE_INLINE vcomplex vc_mul_conj_add(vcomplex a, vcomplex b, vcomplex sum)
{
    return (vcomplex){lane_fma(a.im, b.im, lane_fma(a.re, b.re, sum.re)),
                      lane_fma(a.im, b.re, lane_fma(-a.re, b.im, sum.im))};
}

/* Re(conj(a) b) + sum */
LANE_INLINE vfloat vc_dot_add(vcomplex a, vcomplex b, vfloat sum)
{
    return lane_fma(a.im, b.im, lane_fma(a.re, b.re, sum));
}

/* |z|^2 */
LANE_INLINE vfloat vc_energy(vcomplex z)
{
    return lane_fma(z.re, z.re, z.im * z.im);
}

LANE_INLINE vcomplex vc_select(vmask mask, vcomplex yes, vcomplex no)
{
    return (vcomplex){lane_select(mask, yes.re, no.re), lane_select(mask, yes.im, no.im)};
}

LANE_INLINE vcomplex vc_keep(vmask mask, vcomplex z)
{
    return (vcomplex){lane_keep(mask, z.re), lane_keep(mask, z.im)};
}
