/* Unsigned bytes in lanes: two vectors of soft bits' sizes in one, for twice the work per
 * instruction. */
#pragma once

#include "phy/fec/soft_lanes.h"

typedef uint8_t vbyte __attribute__((vector_size(4 * LANES)));

#if defined(LANES_AVX512)
typedef __m512i native_bytes;
#define NATIVE(operation) _mm512_##operation
#elif defined(LANES_AVX2)
typedef __m256i native_bytes;
#define NATIVE(operation) _mm256_##operation
#elif defined(LANES_X86)
typedef __m128i native_bytes;
#define NATIVE(operation) _mm_##operation
#endif

LANE_INLINE vbyte byte_splat(uint8_t x)
{
    return x + (vbyte){0};
}

LANE_INLINE vbyte byte_min(vbyte a, vbyte b)
{
#if defined(LANES_X86)
    return (vbyte)NATIVE(min_epu8)((native_bytes)a, (native_bytes)b);
#else
    return b ^ ((a ^ b) & (vbyte)(a < b));
#endif
}

/* max(a - b, 0) */
LANE_INLINE vbyte byte_excess(vbyte a, vbyte b)
{
#if defined(LANES_X86)
    return (vbyte)NATIVE(subs_epu8)((native_bytes)a, (native_bytes)b);
#else
    return a - byte_min(a, b);
#endif
}

LANE_INLINE vbyte byte_max(vbyte a, vbyte b)
{
#if defined(LANES_AVX512) /* callers need the minimum too, and only one port has either */
    return (vbyte)_mm512_ternarylogic_epi32((__m512i)a, (__m512i)b, (__m512i)byte_min(a, b), 0x96);
#elif defined(LANES_X86)
    return (vbyte)NATIVE(max_epu8)((native_bytes)a, (native_bytes)b);
#else
    return b + byte_excess(a, b);
#endif
}

/* Rounded up. */
LANE_INLINE vbyte byte_half(vbyte x)
{
#if defined(LANES_X86)
    return (vbyte)NATIVE(avg_epu8)((native_bytes)x, (native_bytes){0});
#else
    return x - (x >> 1);
#endif
}

/* Of values from 0 up, which are held at 255. Only byte_unpack knows their order. */
LANE_INLINE vbyte byte_pack(vsoft first, vsoft second)
{
#if defined(LANES_X86)
    return (vbyte)NATIVE(packus_epi16)((native_bytes)first, (native_bytes)second);
#else
    return (vbyte)((vusoft)soft_min(first, soft_splat(255)) |
                   (vusoft)soft_min(second, soft_splat(255)) << 8);
#endif
}

LANE_INLINE vsoft byte_unpack(vbyte x, bool second)
{
#if defined(LANES_X86)
    const native_bytes zero = {0};
    return (vsoft)(second ? NATIVE(unpackhi_epi8)((native_bytes)x, zero)
                          : NATIVE(unpacklo_epi8)((native_bytes)x, zero));
#else
    return (vsoft)((vusoft)x >> (second ? 8 : 0) & 255);
#endif
}
