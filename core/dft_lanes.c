/* Stockham's self-sorting algorithm. */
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

/* `stride` is the product of the earlier radices. In the last stage `in` may be `out`. */
LANE_INLINE void stage(const struct dft_plan *plan, size_t radix, size_t stride, const vcomplex *in,
                       vcomplex *out)
{
    const size_t span = plan->size / radix;
    /* The other sign of the exponent is the same butterfly on inputs in reverse order. */
    size_t offsets[5] = {0};
#pragma GCC unroll 5
    for (size_t r = 1; r < radix; r++)
        offsets[r] = span * (plan->direction == FFT_BACKWARD ? r : radix - r);
    for (size_t base = 0; base < span; base += stride) {
        for (size_t q = 0; q < stride; q++) {
            vcomplex x[5];
#pragma GCC unroll 5
            for (size_t r = 0; r < radix; r++)
                x[r] = in[base + q + offsets[r]];
            butterfly(radix, x);
#pragma GCC unroll 5
            for (size_t t = 0; t < radix; t++)
                out[radix * base + t * stride + q] =
                    t == 0 || base == 0 ? x[t] : vc_mul(x[t], vc_splat(plan->roots[base * t]));
        }
    }
}

void dft_run(const struct dft_plan *plan, vcomplex *in, vcomplex *out)
{
    vcomplex *from = in;
    for (size_t stride = 1; stride < plan->size;) {
        const size_t left = plan->size / stride;
        const size_t radix = left % 4 == 0 ? 4 : left % 2 == 0 ? 2 : left % 3 == 0 ? 3 : 5;
        vcomplex *to = left == radix || from == in ? out : in;
        if (radix == 2)
            stage(plan, 2, stride, from, to);
        else if (radix == 3)
            stage(plan, 3, stride, from, to);
        else if (radix == 4)
            stage(plan, 4, stride, from, to);
        else
            stage(plan, 5, stride, from, to);
        from = to;
        stride *= radix;
    }
}
