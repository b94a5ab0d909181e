/* DVB-T2's rotated constellation (EN 302 755 6.3.3). Each point is turned, and its Q part travels
 * in the next cell of the block, so that I and Q fade apart. */
#pragma once

#include "core/lanes.h"

/* The label of the likeliest of `count` points. y holds the I part of one equalised cell and the Q
 * part of another; `weight` holds those two cells' power gains. */
LANE_INLINE vuint rotated_slice(const float complex *points, uint32_t count, vcomplex y,
                                vcomplex weight)
{
    vfloat least = lane_splat(INFINITY);
    vint label = {0};
    for (uint32_t i = 0; i < count; i++) {
        const vcomplex miss = vc_sub(y, vc_splat(points[i]));
        const vfloat distance =
            lane_fma(miss.re * weight.re, miss.re, miss.im * weight.im * miss.im);
        const vmask nearer = distance < least;
        label = lane_select_int(nearer, lane_splat_int((int32_t)i), label);
        least = lane_select(nearer, distance, least);
    }
    return (vuint)label;
}
