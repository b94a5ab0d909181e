/* Decimation in frequency: in place and depth first, which keeps most of it in the first-level
 * cache. */
#include "core/dft_lanes.h"

/* a + j b and a - j b */
LANE_INLINE void turn_apart(vcomplex a, vcomplex b, vcomplex *plus, vcomplex *minus)
{
    *plus = (vcomplex){a.re - b.im, a.im + b.re};
    *minus = (vcomplex){a.re + b.im, a.im - b.re};
}

LANE_INLINE vcomplex mix(vcomplex a, float share_a, vcomplex b, float share_b, vcomplex sum)
{
    return vc_scale_add(a, lane_splat(share_a), vc_scale_add(b, lane_splat(share_b), sum));
}

/* In place, with the positive sign in the exponent. */
LANE_INLINE void butterfly(size_t radix, vcomplex x[5])
{
    const vcomplex first = x[0];
    const vcomplex outer_sum = vc_add(x[1], x[radix - 1]);
    const vcomplex outer_difference = vc_sub(x[1], x[radix - 1]);
    if (radix == 2) {
        x[0] = vc_add(first, x[1]);
        x[1] = vc_sub(first, x[1]);
    } else if (radix == 3) {
        x[0] = vc_add(first, outer_sum);
        turn_apart(vc_scale_add(outer_sum, lane_splat(-0.5F), first),
                   vc_scale(outer_difference, lane_splat(0.866025404F)), &x[1], &x[2]);
    } else if (radix == 4) {
        const vcomplex even_sum = vc_add(first, x[2]);
        turn_apart(vc_sub(first, x[2]), outer_difference, &x[1], &x[3]);
        x[0] = vc_add(even_sum, outer_sum);
        x[2] = vc_sub(even_sum, outer_sum);
    } else {
        const float cosines[2] = {0.309016994F, -0.809016994F}; /* of 72 and 144 degrees */
        const float sines[2] = {0.951056516F, 0.587785252F};
        const vcomplex inner_sum = vc_add(x[2], x[3]);
        const vcomplex inner_difference = vc_sub(x[2], x[3]);
        x[0] = vc_add(first, vc_add(outer_sum, inner_sum));
        turn_apart(mix(outer_sum, cosines[0], inner_sum, cosines[1], first),
                   mix(outer_difference, sines[0], inner_difference, sines[1], (vcomplex){0}),
                   &x[1], &x[4]);
        turn_apart(mix(outer_sum, cosines[1], inner_sum, cosines[0], first),
                   mix(outer_difference, sines[1], inner_difference, -sines[0], (vcomplex){0}),
                   &x[2], &x[3]);
    }
}

LANE_INLINE size_t radix_of(size_t size)
{
    return size % 4 == 0 ? 4 : size % 2 == 0 ? 2 : size % 3 == 0 ? 3 : 5;
}

/* Calls function(radix, ...) with a constant. */
#define FOR_RADIX(radix, function, ...)        \
    ((radix) == 4   ? function(4, __VA_ARGS__) \
     : (radix) == 2 ? function(2, __VA_ARGS__) \
     : (radix) == 3 ? function(3, __VA_ARGS__) \
                    : function(5, __VA_ARGS__))

/* The other sign of the exponent is the same butterfly on inputs in reverse order. */
LANE_INLINE void load_butterfly(const struct dft_plan *plan, size_t radix, const vcomplex *in,
                                size_t span, vcomplex x[5])
{
#pragma GCC unroll 5
    for (size_t r = 0; r < radix; r++)
        x[r] = in[span * (plan->direction == FFT_BACKWARD || r == 0 ? r : radix - r)];
    butterfly(radix, x);
}

/* Leaves `radix` shorter transforms, one after another. `stride` is the product of the earlier
 * radices. */
LANE_INLINE void split(size_t radix, const struct dft_plan *plan, size_t size, size_t stride,
                       vcomplex *values)
{
    const size_t span = size / radix;
    for (size_t i = 0; i < span; i++) {
        vcomplex x[5];
        load_butterfly(plan, radix, &values[i], span, x);
#pragma GCC unroll 5
        for (size_t t = 0; t < radix; t++)
            values[t * span + i] =
                t == 0 || i == 0 ? x[t] : vc_mul(x[t], vc_splat(plan->roots[i * t * stride]));
    }
}

/* `count` transforms of one butterfly each, whose outputs interleave. */
LANE_INLINE void finish(size_t radix, const struct dft_plan *plan, size_t count, size_t stride,
                        const vcomplex *in, vcomplex *out)
{
    for (size_t i = 0; i < count; i++) {
        vcomplex x[5];
        load_butterfly(plan, radix, &in[i * radix], 1, x);
#pragma GCC unroll 5
        for (size_t t = 0; t < radix; t++)
            out[(t * count + i) * stride] = x[t];
    }
}

static void transform(const struct dft_plan *plan, size_t size, size_t stride, vcomplex *values,
                      vcomplex *out)
{
    const size_t radix = radix_of(size);
    const size_t rest = size / radix;
    FOR_RADIX(radix, split, plan, size, stride, values);
    if (rest <= 5)
        FOR_RADIX(rest, finish, plan, radix, stride, values, out);
    for (size_t t = 0; rest > 5 && t < radix; t++)
        transform(plan, rest, stride * radix, &values[t * rest], &out[t * stride]);
}

void dft_run(const struct dft_plan *plan, vcomplex *in, vcomplex *out)
{
    if (plan->size > 5)
        transform(plan, plan->size, 1, in, out);
    else
        FOR_RADIX(plan->size, finish, plan, 1, 1, in, out);
}
