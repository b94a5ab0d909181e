/* An estimate of the interference that the grid model leaves out. */
#pragma once

#include "channel/fading.h"
#include "core/distribution.h"

struct leftover_case {
    const struct fading_config *fading;
    double spacing_hz, prefix_s, window_advance_s;
    uint32_t subcarriers; /* that the user occupies */
    struct distribution timing_offset_us, frequency_offset_hz;
};

/* Its mean power on those subcarriers, relative to the user's own. */
double leftover_interference(const struct leftover_case *user);
