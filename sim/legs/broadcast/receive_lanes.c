/* Hands a trial to the receiver, and takes what it gives on to the decoded payloads. */
#include "sim/legs/broadcast/stages_lanes.h"

struct channel_estimate broadcast_estimate(const struct broadcast_plan *plan,
                                           struct broadcast_workspace *work, uint32_t antenna,
                                           uint32_t symbol)
{
    if (plan->stages)
        return plan->stages->estimate(work->receiver, &work->reception, antenna, symbol);
    const struct ofdm_grid *grid = &plan->grid;
    const float complex *given = adapter_answer(work->adapter, "channel")->data;
    const struct iq_arrays response = ofdm_row(grid, work->answered, antenna);
    given += ((size_t)antenna * grid->symbols + symbol) * grid->carriers;
    for (size_t k = 0; k < grid->carriers; k++)
        iq_set(response, k, given[k]);
    return (struct channel_estimate){response};
}

static float measure_noise(const struct broadcast_plan *plan, struct broadcast_workspace *work)
{
    struct pilot_residuals residuals = {0};
    for (uint32_t antenna = 0; antenna < work->reception.antennas; antenna++)
        for (uint32_t symbol = 0; symbol < plan->grid.symbols; symbol++)
            if (plan->grid.kinds[symbol] >= SYMBOL_DATA)
                residuals_add(&residuals, &work->reception, antenna, symbol,
                              broadcast_estimate(plan, work, antenna, symbol).response);
    return residuals_noise(&residuals);
}

/* For a receiver that is told the noise power, that includes interference and distortion. */
static void equalise(const struct broadcast_plan *plan, struct broadcast_workspace *work)
{
    const struct atsc3_reception *reception = &work->reception;
    const bool told = receiver_is_told(plan->settings->receiver.choice.chosen, "noise_variance");
    const float noise =
        told ? reception->amplitude * reception->amplitude + (float)plan->interference
             : measure_noise(plan, work);
    for (uint32_t symbol = 0; symbol < plan->grid.symbols; symbol++) {
        if (!plan->wanted[symbol])
            continue;
        struct channel_estimate estimates[CHANNEL_MOST_ANTENNAS];
        for (uint32_t antenna = 0; antenna < reception->antennas; antenna++)
            estimates[antenna] = broadcast_estimate(plan, work, antenna, symbol);
        equalise_symbol(reception, symbol, estimates, noise, told ? (float)work->distortion : 0,
                        work->equalised);
    }
}

/* After a failure of the receiver there is no answer. */
static void take_answer(const struct broadcast_plan *plan, struct broadcast_workspace *work)
{
    const struct array *llr = adapter_answer(work->adapter, "llr");
    const struct array *bits = adapter_answer(work->adapter, "bits");
    memset(work->decoded.iterations, 0, sizeof work->decoded.iterations);
    if (llr)
        layers_decode_soft(&work->codec, &plan->received, llr->data, &work->decoded);
    for (size_t i = 0; bits && i < bits->size; i++) {
        uint8_t *byte = &work->decoded.payloads[i / 8];
        *byte = (uint8_t)(*byte << 1 | ((const uint8_t *)bits->data)[i]);
    }
}

const struct decoded_plps *broadcast_receive(const struct broadcast_plan *plan,
                                             struct broadcast_workspace *work, size_t point)
{
    const float amplitude = plan->setup->noise_amplitudes[point];
    work->reception = (struct atsc3_reception){&plan->grid, plan->channel.config.fading->antennas,
                                               point,       work->signal,
                                               work->noise, amplitude};
    if (receiver_is_told(plan->settings->receiver.choice.chosen, "channel"))
        work->reception.channel = work->response;
    if (!plan->stages)
        adapter_receive(work->adapter,
                        &(struct cut_view){&broadcast_cut, plan, work, point, amplitude});
    else if (plan->stages->begin)
        plan->stages->begin(work->receiver, &work->reception);
    if (broadcast_has_estimate(work)) {
        equalise(plan, work);
        layers_decode(&work->codec, &plan->received, work->equalised, &work->decoded);
    } else {
        take_answer(plan, work);
    }
    return &work->decoded;
}
