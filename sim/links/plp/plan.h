/* What all trials of a curve share. For settings that cannot run, it holds nothing else. */
#pragma once

#include "phy/atsc3/estimator.h"
#include "sim/links/plp/settings.h"

struct plp_plan {
    const struct plp_settings *settings;
    uint64_t seed;
    struct ofdm_grid grid;
    const struct bicm *bicms[PLP_MOST_PIPES]; /* [id] */
    struct routes sent;                       /* from the layouts */
    struct routes received;                   /* from their parsed signalling */
    bool *wanted;                             /* [symbol]: whether the receiver has cells there */
    struct fft *peaks_to_time, *peaks_to_bins;
    struct broadcast_plan air;
    double interference;           /* that the model has, and the receiver allows for */
    const float *noise_amplitudes; /* [point] */
    struct estimator *estimators;  /* [point], or NULL for the ideal one */
};

const void *plp_create(const void *memory, const struct plan_setup *setup, struct arena *arena);

ISA_DECLARE(struct link_kernel, plp_kernel);
