#include "phy/atsc3/layers_lanes.h"

static void encode_block(const struct plp_codec *codec, const struct routes *routes, uint32_t id,
                         size_t block, const uint8_t *payloads)
{
    const struct plp_route *route = &routes->plps[id];
    const struct iq_arrays cells =
        iq_at(codec->streams.values, route->first + block * bicm_cells(codec->bicms[id]->format));
    bicm_encode(codec->bicms[id], codec->coder, &payloads[route_payload(route, block)], cells.re,
                cells.im);
}

static void add_layers(const struct layer_run *run, struct iq_arrays streams)
{
    for (size_t i = 0; i < run->count; i += LANES) {
        const vcomplex sum = vc_scale_add(iq_load(streams, run->enhanced + i),
                                          lane_splat(run->alpha), iq_load(streams, run->core + i));
        iq_store_some(streams, run->core + i, vc_scale(sum, lane_splat(run->beta)), run->count - i);
    }
}

void layers_transmit(const struct plp_codec *codec, const struct routes *routes,
                     const uint8_t *payloads, struct iq_arrays grid)
{
    for (uint32_t id = 0; id < MOST_PLPS; id++)
        for (size_t block = 0; block < routes->plps[id].blocks; block++)
            encode_block(codec, routes, id, block, payloads);
    for (uint32_t i = 0; i < routes->run_count; i++)
        add_layers(&routes->runs[i], codec->streams.values);
    routes_map(routes, codec->streams.values.re, grid.re);
    routes_map(routes, codec->streams.values.im, grid.im);
}

/* Scales the sum of both layers for each of them. To the core, the enhanced layer is noise. */
static void demap_layers(const struct layer_run *run, struct soft_cells streams)
{
    const vfloat alpha_squared = lane_splat(run->alpha * run->alpha);
    for (size_t i = 0; i < run->count; i += LANES) {
        const size_t left = run->count - i;
        const vcomplex sum =
            vc_scale(iq_load(streams.values, run->core + i), lane_splat(1 / run->beta));
        const vfloat snr = lane_load(&streams.snr[run->core + i]) * (run->beta * run->beta);
        iq_store_some(streams.values, run->core + i, sum, left);
        lane_store_some(&streams.snr[run->core + i], snr / (snr * alpha_squared + 1.0F), left);
        iq_store_some(streams.values, run->enhanced + i, vc_scale(sum, lane_splat(1 / run->alpha)),
                      left);
        lane_store_some(&streams.snr[run->enhanced + i], snr * alpha_squared, left);
    }
}

static void cancel_core(const struct layer_run *run, struct iq_arrays streams)
{
    for (size_t i = 0; i < run->count; i += LANES)
        iq_store_some(streams, run->enhanced + i,
                      vc_scale_add(iq_load(streams, run->core + i), lane_splat(-1 / run->alpha),
                                   iq_load(streams, run->enhanced + i)),
                      run->count - i);
}

/* Where an enhanced PLP lies over it, a PLP's stream becomes what was decoded, right or not. */
static void decode_layer(const struct plp_codec *codec, const struct routes *routes,
                         enum plp_layer layer, struct decoded_plps *decoded)
{
    const struct soft_cells streams = codec->streams;
    for (uint32_t id = 0; id < MOST_PLPS; id++) {
        const struct plp_route *route = &routes->plps[id];
        if (route->layer != layer)
            continue;
        decoded->iterations[id] = 0;
        for (size_t block = 0; block < route->blocks; block++) {
            if (!route->whole[block])
                continue;
            const size_t first = route->first + block * bicm_cells(codec->bicms[id]->format);
            const struct received_cells cells = {&streams.values.re[first],
                                                 &streams.values.im[first], &streams.snr[first]};
            decoded->iterations[id] +=
                bicm_decode(codec->bicms[id], codec->coder, cells, codec->effort,
                            &decoded->payloads[route_payload(route, block)]);
            if (route->overlaid)
                encode_block(codec, routes, id, block, decoded->payloads);
        }
    }
}

void layers_decode(const struct plp_codec *codec, const struct routes *routes,
                   struct soft_cells equalised, struct decoded_plps *decoded)
{
    routes_demap(routes, equalised.values.re, codec->streams.values.re);
    routes_demap(routes, equalised.values.im, codec->streams.values.im);
    routes_demap(routes, equalised.snr, codec->streams.snr);
    for (uint32_t i = 0; i < routes->run_count; i++)
        demap_layers(&routes->runs[i], codec->streams);
    decode_layer(codec, routes, PLP_CORE, decoded);
    for (uint32_t i = 0; i < routes->run_count; i++)
        cancel_core(&routes->runs[i], codec->streams.values);
    decode_layer(codec, routes, PLP_ENHANCED, decoded);
}

void layers_decode_soft(const struct plp_codec *codec, const struct routes *routes,
                        const float *llr, struct decoded_plps *decoded)
{
    for (uint32_t id = 0; id < MOST_PLPS; id++) {
        const struct plp_route *route = &routes->plps[id];
        decoded->iterations[id] = 0;
        for (size_t block = 0; block < route->blocks; block++) {
            if (route->whole[block])
                decoded->iterations[id] +=
                    bicm_decode_soft(codec->bicms[id], codec->coder, llr, codec->effort,
                                     &decoded->payloads[route_payload(route, block)]);
            llr += codec->bicms[id]->format.length;
        }
    }
}
