/* From the antennas to each pipe's errors, at one SNR. */
#include "core/bits.h"
#include "sim/links/plp/stages_lanes.h"

static struct split pilots_of(const struct plp_plan *plan, const struct plp_workspace *work,
                              size_t antenna)
{
    return split_at(work->pilots, antenna * plan->grid.symbols * plan->estimators->column_stride);
}

void plp_take_pilots(const struct plp_plan *plan, struct plp_workspace *work, size_t point)
{
    for (size_t antenna = 0; antenna < plan->settings->air.fading->antennas; antenna++) {
        const size_t first = antenna * ofdm_grid_size(&plan->grid);
        const struct noisy_grid received = {split_at(work->signal, first),
                                            split_at(work->noise, first),
                                            plan->noise_amplitudes[point]};
        estimator_take_pilots(&plan->estimators[point], received, pilots_of(plan, work, antenna));
    }
}

struct split plp_estimate(const struct plp_plan *plan, struct plp_workspace *work, size_t point,
                          uint32_t antenna, uint32_t symbol)
{
    const struct ofdm_grid *grid = &plan->grid;
    if (!plan->estimators)
        return ofdm_row(grid, work->response, (size_t)antenna * grid->symbols + symbol);
    const struct split estimate = ofdm_row(grid, work->estimates, antenna);
    estimator_run(&plan->estimators[point], pilots_of(plan, work, antenna), symbol, work->columns,
                  estimate);
    return estimate;
}

/* Maximum-ratio combining. Interference and the estimator's error count as noise, and so does the
 * transmitter's distortion, which fades with the signal. */
static void equalise(const struct plp_plan *plan, struct plp_workspace *work, size_t point,
                     uint32_t symbol)
{
    const struct ofdm_grid *grid = &plan->grid;
    const uint32_t antennas = plan->settings->air.fading->antennas;
    const float amplitude = plan->noise_amplitudes[point];
    const vfloat noise = lane_splat(amplitude * amplitude + (float)plan->interference +
                                    (plan->estimators ? plan->estimators[point].error[symbol] : 0));
    const vfloat distortion = lane_splat((float)work->distortion);
    struct split responses[CHANNEL_MOST_ANTENNAS];
    for (uint32_t antenna = 0; antenna < antennas; antenna++)
        responses[antenna] = plp_estimate(plan, work, point, antenna, symbol);
    for (size_t k = 0, place = (size_t)symbol * grid->stride; k < grid->stride;
         k += LANES, place += LANES) {
        vcomplex sum = {0};
        vfloat gain = lane_splat(1e-20F);
        for (size_t antenna = 0; antenna < antennas; antenna++) {
            const size_t at = antenna * ofdm_grid_size(grid) + place;
            const vcomplex response = split_load(responses[antenna], k);
            const vcomplex received = vc_scale_add(
                split_load(work->noise, at), lane_splat(amplitude), split_load(work->signal, at));
            sum = vc_mul_add(vc_conj(response), received, sum);
            gain += vc_energy(response);
        }
        split_store(work->equalised.values, place, vc_scale(sum, 1.0F / gain));
        lane_store(&work->equalised.snr[place], gain / lane_fma(gain, distortion, noise));
    }
}

/* Scales the sum of both layers for each of them. To the core, the enhanced layer is noise. */
static void part_layers(const struct layer_run *run, struct soft_cells streams)
{
    const vfloat alpha_squared = lane_splat(run->alpha * run->alpha);
    for (size_t i = 0; i < run->count; i += LANES) {
        const size_t left = run->count - i;
        const vcomplex sum =
            vc_scale(split_load(streams.values, run->core + i), lane_splat(1 / run->beta));
        const vfloat snr = lane_load(&streams.snr[run->core + i]) * (run->beta * run->beta);
        split_store_some(streams.values, run->core + i, sum, left);
        lane_store_some(&streams.snr[run->core + i], snr / (snr * alpha_squared + 1.0F), left);
        split_store_some(streams.values, run->enhanced + i,
                         vc_scale(sum, lane_splat(1 / run->alpha)), left);
        lane_store_some(&streams.snr[run->enhanced + i], snr * alpha_squared, left);
    }
}

static void cancel_core(const struct layer_run *run, struct split streams)
{
    for (size_t i = 0; i < run->count; i += LANES)
        split_store_some(streams, run->enhanced + i,
                         vc_scale_add(split_load(streams, run->core + i),
                                      lane_splat(-1 / run->alpha),
                                      split_load(streams, run->enhanced + i)),
                         run->count - i);
}

/* Where an enhanced pipe lies over it, the pipe's stream becomes what was decoded, right or not. */
static void decode_pipe(const struct plp_plan *plan, struct plp_workspace *work, uint32_t id)
{
    const struct pipe_route *route = &plan->received.pipes[id];
    const struct bicm_format coding = plan->settings->codings[id];
    const struct bicm_effort effort = {(uint32_t)plan->settings->receiver.iterations, true};
    struct pipe_outcome *outcome = &work->outcomes[id];
    *outcome = (struct pipe_outcome){0};
    for (size_t block = 0; block < route->blocks; block++) {
        if (!route->whole[block])
            continue;
        const size_t offset = block * bicm_cells(coding);
        const struct split cells = split_at(work->streams.values, route->first + offset);
        const float *snr = &work->streams.snr[route->first + offset];
        uint8_t payload[BICM_MOST_PAYLOAD_BYTES];
        outcome->iterations +=
            bicm_decode(plan->bicms[id], work->coder,
                        (struct received_cells){cells.re, cells.im, snr}, effort, payload);
        const uint8_t *sent = &work->payloads[plan->sent.pipes[id].first + offset];
        const size_t bytes = bicm_payload_bits(coding) / 8;
        const uint32_t errors =
            memcmp(payload, sent, bytes) == 0 ? 0 : differing_bits(payload, sent, bytes);
        outcome->block_errors += errors > 0;
        outcome->bit_errors += errors;
        if (route->overlaid)
            bicm_encode(plan->bicms[id], work->coder, payload, cells.re, cells.im);
    }
}

static void decode_layer(const struct plp_plan *plan, struct plp_workspace *work,
                         enum plp_layer layer)
{
    for (uint32_t id = 0; id < plan->settings->pipe_count; id++)
        if (plan->received.pipes[id].layer == layer)
            decode_pipe(plan, work, id);
}

void plp_receive(const struct plp_plan *plan, struct plp_workspace *work, size_t point)
{
    const struct routes *routes = &plan->received;
    if (plan->estimators)
        plp_take_pilots(plan, work, point);
    for (uint32_t symbol = 0; symbol < plan->grid.symbols; symbol++)
        if (plan->wanted[symbol])
            equalise(plan, work, point, symbol);

    routes_demap(routes, work->equalised.values.re, work->streams.values.re);
    routes_demap(routes, work->equalised.values.im, work->streams.values.im);
    routes_demap(routes, work->equalised.snr, work->streams.snr);

    for (uint32_t i = 0; i < routes->run_count; i++)
        part_layers(&routes->runs[i], work->streams);
    decode_layer(plan, work, PLP_CORE);
    for (uint32_t i = 0; i < routes->run_count; i++)
        cancel_core(&routes->runs[i], work->streams.values);
    decode_layer(plan, work, PLP_ENHANCED);
}
