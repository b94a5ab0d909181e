/* The exact rates of a perfect uplink. */
#include "sim/links/channel_selection/settings.h"

/* Of a first transmission, given whether the terminal is in outage. */
static double probability_of(const struct selection_settings *settings,
                             struct selection_state state, bool outage)
{
    const struct selection_scheme *scheme = &settings->scheme;
    double probability = 1;
    for (uint32_t block = 0; block < scheme->blocks; block++) {
        const uint32_t carrier = scheme->carrier_of[block];
        const bool scheduled = state.scheduled >> block & 1U;
        const bool detected = state.detected >> block & 1U;
        const double chosen = selection_value_at(&settings->downlink.schedule_probability, carrier);
        const double missed =
            outage ? 1 : selection_value_at(&settings->downlink.assignment_miss, carrier);
        const double error = selection_block_error(settings, block, 0);
        if (block > 0 && carrier == scheme->carrier_of[block - 1])
            probability *= scheduled == (state.scheduled >> (block - 1) & 1U);
        else
            probability *= !scheduled ? 1 - chosen : chosen * (detected ? 1 - missed : missed);
        if (detected)
            probability *= state.decoded >> block & 1U ? 1 - error : error;
    }
    return probability;
}

double selection_closed_form(const void *memory, size_t metric, double snr_db)
{
    (void)snr_db;
    const struct selection_settings *settings = memory;
    const struct selection_scheme *scheme = &settings->scheme;
    const double outage = settings->downlink.outage_probability;
    if (settings->uplink_kind != UPLINK_PERFECT || metric > SELECTION_NEEDLESS)
        return NAN;
    double events = 0;
    double blocks = 0;
    for (uint32_t index = 0; index < selection_state_count(scheme); index++) {
        struct selection_state state;
        if (!selection_state_at(scheme, index, &state))
            continue;
        const double probability = outage * probability_of(settings, state, true) +
                                   (1 - outage) * probability_of(settings, state, false);
        const uint32_t acks = scheme->readings[state.scheduled].acks[scheme->encoding[index]];
        events += probability * __builtin_popcount(metric == SELECTION_LOST_BLOCK
                                                       ? acks & ~state.decoded
                                                       : state.decoded & ~acks);
        blocks += probability * __builtin_popcount(state.scheduled);
    }
    return events / blocks;
}
