/* The receiver that is told the channel and the noise power. */
#include "phy/lte/pusch_equaliser_lanes.h"

static void *create_workspace(const struct pusch_allocation *allocation, struct arena *arena)
{
    (void)allocation;
    return ARENA_NEW(arena, struct pusch_responses, 1);
}

static void estimate(void *workspace, const struct pusch_reception *reception,
                     struct pusch_channel *channel)
{
    *(struct pusch_responses *)workspace = *reception->responses;
    channel->noise_power = lane_splat(reception->noise_amplitude * reception->noise_amplitude);
}

const struct receiver pusch_ideal PER_ISA(pusch_ideal) = {
    {"ideal", "is told the channel and the noise power."},
    .genie = (const char *const[]){"channel", "noise_variance", NULL},
    .meets_closed_forms = true,
    .stages = &(const struct pusch_stages){create_workspace, estimate, pusch_responses_at},
};
