/* Behind a linear front end, an energy or a product is a quadratic in the noise amplitude. */
#pragma once

#include "core/lanes.h"

/* c[0] + c[1] a + c[2] a^2, for a noise amplitude a */
struct noise_quadratic {
    vfloat c[3];
};

LANE_INLINE vfloat quadratic_at(const struct noise_quadratic *quadratic, float amplitude)
{
    const vfloat a = lane_splat(amplitude);
    return lane_fma(lane_fma(quadratic->c[2], a, quadratic->c[1]), a, quadratic->c[0]);
}
