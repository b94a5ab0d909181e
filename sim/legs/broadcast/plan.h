/* What all trials of a curve share. For settings that cannot run, it holds only the first two. */
#pragma once

#include "phy/atsc3/bicm.h"
#include "sim/legs/broadcast/settings.h"

struct broadcast_plan {
    const struct broadcast_settings *settings;
    const struct plan_setup *setup;
    struct ofdm_grid grid;
    const struct bicm *bicms[MOST_PLPS]; /* [id] */
    struct routes sent;                  /* from the layouts */
    struct routes received;              /* from their parsed signalling */
    bool *wanted;                        /* [symbol]: whether the receiver has cells there */
    struct fft *peaks_to_time, *peaks_to_bins;
    struct broadcast_channel channel;
    double interference; /* its mean power on a carrier, in the channel's model */
    struct channel_prior prior;
    const struct atsc3_stages *stages; /* NULL for a receiver in plain C */
    const void *receiver;              /* the plan of those stages */
};

/* NULL if memory ran out. */
const struct broadcast_plan *broadcast_plan_create(const struct broadcast_settings *settings,
                                                   const struct plan_setup *setup,
                                                   struct arena *arena);
