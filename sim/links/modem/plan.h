/* What all trials of a curve share. */
#pragma once

#include "phy/atsc3/bicm.h"
#include "phy/fec/turbo.h"
#include "sim/links/modem/settings.h"

struct modem_plan {
    const struct modem_settings *settings;
    uint64_t seed;
    size_t point_count;
    const float *noise_amplitudes; /* [point] */
    struct fading_plan fading;
    struct diversity diversity;
    bool rotated; /* or with Q delay */
    float complex turn;
    struct turbo_code code;
    uint32_t *positions;     /* [symbol][bit]: in the code word; NULL without the turbo code */
    const struct bicm *bicm; /* NULL without the LDPC code */
};

const void *modem_create(const void *memory, const struct plan_setup *setup, struct arena *arena);

ISA_DECLARE(struct link_kernel, modem_kernel);
