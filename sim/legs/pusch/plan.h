/* What all trials of a curve share. */
#pragma once

#include "channel/grid.h"
#include "sim/legs/pusch/settings.h"

/* The room for soft bits in one workspace, unless a single point needs more. */
enum { PUSCH_SOFT_BYTES = 48 << 20 };

struct pusch_user_plan {
    const struct pusch_formats *formats;
    const slice *payloads[LTE_MOST_CODEWORDS]; /* fixed ones, or NULL */
    const uint16_t *scrambling[LTE_MOST_CODEWORDS];
    struct precoder precoder;
    float power; /* of all layers; under 1 where the precoder leaves ports out */
    struct port_mixing mixing;
    double calibration_weight; /* 1 for those that most often send no ACK */
};

struct pusch_layer_plan {
    uint32_t user, codeword, in_codeword;
    const struct pusch_format *format; /* of that codeword */
    const struct pusch_reference *reference;
};

struct pusch_plan {
    const struct pusch_settings *settings;
    const struct plan_setup *setup;

    struct pusch_allocation allocation;
    const struct pusch_stages *stages; /* of the receiver; NULL if it is plain C */
    const struct pusch_detector *detector;
    float *dtx_thresholds; /* [point] */

    struct pusch_formats ranks[LTE_MOST_LAYERS]; /* [rank - 1] */
    const struct pusch_format *format;           /* the first, for what all have in common */
    const struct transport_block *largest_block;
    uint32_t antennas;
    double prefixes[LTE_MOST_SYMBOLS];
    struct numerology numerology;
    struct fading_plan fading;
    struct patch *patches;   /* [band] */
    uint32_t channel_rows;   /* the symbols of a subframe, or 1 if all meet the same channel */
    struct grid_plan *grids; /* [band], of those rows */
    struct waveform_plan waveform; /* for that model only */
    struct pusch_user_plan *users;
    struct pusch_layer_plan *layers; /* of all users, one user after another */

    /* A calibration reads this many stretches of data in each trial as if they might be an ACK. */
    uint32_t stretches;
};

/* A layer's channel is [antenna][channel row][subcarrier]. */
static inline size_t pusch_channel_at(const struct pusch_plan *plan, size_t antenna, size_t symbol)
{
    return (antenna * plan->channel_rows + symbol % plan->channel_rows) * plan->format->subcarriers;
}

/* For trials of up to that many rounds, 8 ms apart. NULL if memory ran out. */
const struct pusch_plan *pusch_plan_create(const struct pusch_settings *settings, uint32_t rounds,
                                           const struct plan_setup *setup, struct arena *arena);

/* Its last step, which fills dtx_thresholds. False if memory ran out. */
bool pusch_set_thresholds(struct pusch_plan *plan);

/* What the waveform model needs for the plan's users, as the scenario asks for it. */
struct waveform_config pusch_waveform_config(const struct pusch_plan *plan);

ISA_DECLARE(struct calibrator, pusch_calibrator);
