/* Between vector lanes and the arrays of the cut, which hold one trial after another. A put_
 * function appends to every trial's elements; a take_ function reads one element of every trial. */
#pragma once

#include "core/lanes.h"
#include "sim/legs/cut.h"

static inline void put_complex(struct array_writer *out, const vcomplex *values, size_t count)
{
    float *to = (float *)out->array->data + 2 * out->next;
    for (uint32_t lane = 0; lane < LANES; lane++, to += 2 * out->array->size) {
        for (size_t i = 0; i < count; i++) {
            to[2 * i] = values[i].re[lane];
            to[2 * i + 1] = values[i].im[lane];
        }
    }
    out->next += count;
}

/* The signal with its noise, which has unit power. */
static inline void put_received(struct array_writer *out, const vcomplex *signal,
                                const vcomplex *noise, float noise_amplitude, size_t count)
{
    enum { TILE = 32 };
    vcomplex sums[TILE];
    for (size_t first = 0; first < count; first += TILE) {
        const size_t some = count - first < TILE ? count - first : TILE;
        for (size_t i = 0; i < some; i++)
            sums[i] =
                vc_scale_add(noise[first + i], lane_splat(noise_amplitude), signal[first + i]);
        put_complex(out, sums, some);
    }
}

static inline void put_real(struct array_writer *out, vfloat value)
{
    for (uint32_t lane = 0; lane < LANES; lane++)
        ((float *)out->array->data)[lane * out->array->size + out->next] = value[lane];
    out->next++;
}

static inline void put_integer(struct array_writer *out, vint value)
{
    for (uint32_t lane = 0; lane < LANES; lane++)
        ((int32_t *)out->array->data)[lane * out->array->size + out->next] = value[lane];
    out->next++;
}

/* The low `count` bits of each lane, bit 0 first. With a count of 1, a mask will do. */
static inline void put_bits(struct array_writer *out, vuint bits, uint32_t count)
{
    for (uint32_t lane = 0; lane < LANES; lane++)
        for (uint32_t bit = 0; bit < count; bit++)
            ((uint8_t *)out->array->data)[lane * out->array->size + out->next + bit] =
                bits[lane] >> bit & 1U;
    out->next += count;
}

static inline vcomplex take_complex(const struct array *array, size_t element)
{
    vcomplex value = {0};
    for (uint32_t lane = 0; lane < LANES; lane++) {
        const float *from = (const float *)array->data + 2 * (lane * array->size + element);
        value.re[lane] = from[0];
        value.im[lane] = from[1];
    }
    return value;
}

static inline vfloat take_real(const struct array *array, size_t element)
{
    vfloat value = {0};
    for (uint32_t lane = 0; lane < LANES; lane++)
        value[lane] = ((const float *)array->data)[lane * array->size + element];
    return value;
}

/* The log-likelihood ratio ln P(0) / P(1) in the answer `llr`, or 1 and -1 for the answer `bits`.
 */
static inline vfloat take_soft_bit(const struct array *array, size_t element)
{
    if (array->info->type == ARRAY_REAL)
        return lane_max(lane_min(take_real(array, element), lane_splat(1e15F)), lane_splat(-1e15F));
    vfloat value = {0};
    for (uint32_t lane = 0; lane < LANES; lane++)
        value[lane] = ((const uint8_t *)array->data)[lane * array->size + element] ? -1.0F : 1.0F;
    return value;
}
