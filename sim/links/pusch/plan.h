/* What all trials of a curve share. */
#pragma once

#include "channel/grid.h"
#include "sim/links/pusch/settings.h"

/* The room for soft bits in one workspace, unless a single point needs more. */
enum { PUSCH_SOFT_BYTES = 48 << 20 };

struct pusch_user_plan {
    const struct pusch_formats *formats;
    const slice *payloads[LTE_MOST_CODEWORDS]; /* fixed ones, or NULL */
    const uint16_t *scrambling[LTE_MOST_CODEWORDS];
    const struct pusch_reference *references[LTE_MOST_LAYERS];
    struct precoder precoder;
    float power; /* of all layers; under 1 where the precoder leaves ports out */
    struct port_mixing mixing;
    double calibration_weight; /* 1 for those that most often send no ACK */
};

struct pusch_plan {
    const struct pusch_settings *settings;
    uint64_t seed;
    size_t point_count;
    const float *noise_amplitudes; /* [point] */
    float *dtx_thresholds;         /* [point] */

    struct pusch_formats ranks[LTE_MOST_LAYERS]; /* [rank - 1] */
    const struct pusch_format *format;           /* the first, for what all have in common */
    uint32_t antennas;
    double prefixes[LTE_MOST_SYMBOLS];
    struct numerology numerology;
    struct fading_plan fading;
    struct patch *patches;   /* [band] */
    uint32_t channel_rows;   /* the symbols of a subframe, or 1 if all meet the same channel */
    struct grid_plan *grids; /* [band], of those rows */
    struct waveform_plan waveform; /* for that model only */
    struct pusch_user_plan *users;

    /* A calibration reads this many stretches of data in each trial as if they might be an ACK. */
    uint32_t stretches;
};

/* With HARQ, a trial follows one process through block after block, as a real link does: it then
 * spends the right share of its time in each state of a slow channel. Throughput is counted over
 * as many rounds as a block may take, once the first block no longer sets the pace. */
struct harq_span {
    uint32_t first_counted, counted;
    uint32_t rounds; /* the last block may run on behind the counted rounds */
};

static inline struct harq_span pusch_span(const struct pusch_settings *settings)
{
    const uint32_t most = (uint32_t)settings->pusch.max_transmissions;
    return (struct harq_span){most - 1, most, 3 * most - 2};
}

/* Whether the symbols of a subframe can meet different channels. */
bool pusch_channel_moves(const struct pusch_settings *settings);

/* A layer's channel is [antenna][channel row][subcarrier]. */
static inline size_t pusch_channel_at(const struct pusch_plan *plan, size_t antenna, size_t symbol)
{
    return (antenna * plan->channel_rows + symbol % plan->channel_rows) * plan->format->subcarriers;
}

const void *pusch_create(const void *memory, const struct plan_setup *setup, struct arena *arena);

/* The last step of pusch_create, which fills dtx_thresholds. False if memory ran out. */
bool pusch_set_thresholds(struct pusch_plan *plan, const struct plan_setup *setup);
double pusch_threshold_value(const void *plan, size_t index, size_t point);

/* What the waveform model needs for the plan's users, as the scenario asks for it. */
struct waveform_config pusch_waveform_config(const struct pusch_plan *plan);

ISA_DECLARE(struct link_kernel, pusch_kernel);
ISA_DECLARE(struct calibrator, pusch_calibrator);
