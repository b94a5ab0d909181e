/* The bound for every estimator: the true channel. */
#include "phy/atsc3/receiver.h"

static struct channel_estimate estimate(void *workspace, const struct atsc3_reception *reception,
                                        uint32_t antenna, uint32_t symbol)
{
    (void)workspace;
    return (struct channel_estimate){
        iq_at(reception->channel, reception_row(reception, antenna, symbol))};
}

const struct receiver atsc3_ideal = {
    {"ideal", "is told the channel and the noise power."},
    .genie = (const char *const[]){"channel", "noise_variance", "interference", "distortion", NULL},
    .meets_closed_forms = true,
    .stages = &(const struct atsc3_stages){.estimate = estimate, .burst_blocks = 1},
};
