/* Takes the genie's channel for its estimate. */
#include "phy/lte/phich_receiver_lanes.h"

static void estimate(const void *workspace, const struct phich_reception *reception, size_t point,
                     float pilot_noise, struct phich_response *channel)
{
    (void)workspace, (void)point, (void)pilot_noise;
    memcpy(channel, reception->channel, (size_t)reception->antennas * PHICH_REGS * sizeof *channel);
}

const struct receiver phich_ideal PER_ISA(phich_ideal) = {
    {"ideal", "is told the channel."},
    .genie = (const char *const[]){"channel", NULL},
    .linear_front_end = true,
    .meets_closed_forms = true,
    .stages = &(const struct phich_stages){.estimate = estimate},
};
