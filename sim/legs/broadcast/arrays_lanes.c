/* The broadcast frame's cut at the antennas, which holds one trial. The PLPs differ in size, so
 * `cell`, `coded_bit` and `bit` run through all FEC blocks of one PLP after another. */
#include "sim/legs/broadcast/stages_lanes.h"

enum { FORMAT_FIELDS = 5, CLUSTER_FIELDS = 3 };

static void measure(const void *memory, struct dimension dimensions[CUT_MOST_DIMENSIONS])
{
    const struct broadcast_plan *plan = memory;
    size_t blocks = 0;
    size_t coded_bits = 0;
    for (uint32_t id = 0; id < plan->settings->plp_count; id++) {
        blocks += plan->received.plps[id].blocks;
        coded_bits += (size_t)plan->received.plps[id].blocks * plan->bicms[id]->format.length;
    }
    const struct dimension lengths[] = {{"antenna", plan->channel.config.fading->antennas},
                                        {"symbol", plan->grid.symbols},
                                        {"carrier", plan->grid.carriers},
                                        {"plp", plan->settings->plp_count},
                                        {"format_field", FORMAT_FIELDS},
                                        {"label", 1U << BICM_MOST_CELL_BITS},
                                        {"block", blocks},
                                        {"cell", plan->received.stream_cells},
                                        {"coded_bit", coded_bits},
                                        {"bit", (size_t)8 * plan->received.payload_bytes},
                                        {"transmitter", plan->prior.cluster_count},
                                        {"cluster_field", CLUSTER_FIELDS}};
    _Static_assert(sizeof lengths <= CUT_MOST_DIMENSIONS * sizeof *lengths, "they must fit");
    memcpy(dimensions, lengths, sizeof lengths);
}

static const struct broadcast_workspace *work_of(const struct cut_view *view)
{
    return view->work;
}

/* cells + amplitude noise, without the padding of the rows. */
static void put_grid(const struct cut_view *view, struct iq_arrays cells, float amplitude,
                     const struct array *array)
{
    const struct ofdm_grid *grid = &((const struct broadcast_plan *)view->plan)->grid;
    const struct atsc3_reception sum = {
        .signal = cells, .noise = work_of(view)->noise, .amplitude = amplitude};
    float complex *to = array->data;
    for (size_t row = 0; row < array->size / grid->carriers; row++)
        for (size_t k = 0; k < grid->carriers; k++)
            *to++ = reception_at(&sum, row * grid->stride + k);
}

static void fill_received(const struct cut_view *view, struct array_writer *out)
{
    put_grid(view, work_of(view)->signal, view->noise_amplitude, out->array);
}

static void fill_signal(const struct cut_view *view, struct array_writer *out)
{
    put_grid(view, work_of(view)->signal, 0, out->array);
}

static void fill_noise(const struct cut_view *view, struct array_writer *out)
{
    put_grid(view, work_of(view)->noise, 0, out->array);
}

static void fill_channel(const struct cut_view *view, struct array_writer *out)
{
    put_grid(view, work_of(view)->response, 0, out->array);
}

static void fill_sent(const struct cut_view *view, struct array_writer *out)
{
    put_grid(view, work_of(view)->sent, 0, out->array);
}

static void fill_reference(const struct cut_view *view, struct array_writer *out)
{
    const struct ofdm_grid *grid = &((const struct broadcast_plan *)view->plan)->grid;
    float complex *to = out->array->data;
    for (uint32_t symbol = 0; symbol < grid->symbols; symbol++)
        for (size_t k = 0; k < grid->carriers; k++)
            *to++ = ofdm_pattern(grid, symbol)->pilots[k];
}

static void fill_plp_format(const struct cut_view *view, struct array_writer *out)
{
    const struct broadcast_plan *plan = view->plan;
    uint32_t(*to)[FORMAT_FIELDS] = out->array->data;
    for (uint32_t id = 0; id < plan->settings->plp_count; id++) {
        const struct bicm_format coding = plan->bicms[id]->format;
        const uint32_t fields[FORMAT_FIELDS] = {plan->received.plps[id].blocks, coding.cell_bits,
                                                coding.length, coding.rate,
                                                bicm_payload_bits(coding)};
        memcpy(to[id], fields, sizeof fields);
    }
}

static void fill_constellation(const struct cut_view *view, struct array_writer *out)
{
    const struct broadcast_plan *plan = view->plan;
    float complex *to = out->array->data;
    for (uint32_t id = 0; id < plan->settings->plp_count; id++, to += out->array->shape[1])
        for (size_t label = 0; label < 1U << plan->bicms[id]->format.cell_bits; label++)
            to[label] = __builtin_complex(plan->bicms[id]->constellation.re[label],
                                          plan->bicms[id]->constellation.im[label]);
}

static void fill_counted(const struct cut_view *view, struct array_writer *out)
{
    const struct broadcast_plan *plan = view->plan;
    uint8_t *to = out->array->data;
    for (uint32_t id = 0; id < plan->settings->plp_count; id++)
        for (size_t block = 0; block < plan->received.plps[id].blocks; block++)
            *to++ = plan->received.plps[id].whole[block];
}

static void fill_cell_place(const struct cut_view *view, struct array_writer *out)
{
    const struct broadcast_plan *plan = view->plan;
    const struct routes *routes = &plan->received;
    const uint32_t padding = plan->grid.stride - plan->grid.carriers;
    int32_t *to = out->array->data;
    for (size_t cell = 0; cell < routes->stream_cells; cell++)
        to[cell] = -1;
    for (const struct plp_route *route = routes->plps; route < routes->plps + MOST_PLPS; route++)
        for (size_t cell = 0; route->places && cell < route->cells; cell++)
            to[route->first + cell] =
                (int32_t)(route->places[cell] - route->places[cell] / plan->grid.stride * padding);
    for (const struct layer_run *run = routes->runs; run < routes->runs + routes->run_count; run++)
        memcpy(&to[run->enhanced], &to[run->core], run->count * sizeof *to);
}

static void fill_cell_amplitude(const struct cut_view *view, struct array_writer *out)
{
    const struct routes *routes = &((const struct broadcast_plan *)view->plan)->received;
    float *to = out->array->data;
    for (const struct plp_route *route = routes->plps; route < routes->plps + MOST_PLPS; route++)
        for (size_t cell = 0; cell < route->cells; cell++)
            to[route->first + cell] = 1;
    for (const struct layer_run *run = routes->runs; run < routes->runs + routes->run_count;
         run++) {
        for (size_t i = 0; i < run->count; i++) {
            to[run->core + i] = run->beta;
            to[run->enhanced + i] = run->beta * run->alpha;
        }
    }
}

static void fill_interference(const struct cut_view *view, struct array_writer *out)
{
    *(float *)out->array->data = (float)((const struct broadcast_plan *)view->plan)->interference;
}

static void fill_distortion(const struct cut_view *view, struct array_writer *out)
{
    *(float *)out->array->data = (float)work_of(view)->distortion;
}

static void fill_doppler(const struct cut_view *view, struct array_writer *out)
{
    const struct broadcast_plan *plan = view->plan;
    *(float *)out->array->data =
        (float)(plan->prior.doppler_hz * ofdm_symbol_s(&plan->grid.format));
}

static void fill_delay_clusters(const struct cut_view *view, struct array_writer *out)
{
    const struct broadcast_plan *plan = view->plan;
    const struct channel_prior *prior = &plan->prior;
    const double spacing_hz = plan->grid.format.sample_rate_hz / plan->grid.format.fft;
    float *to = out->array->data;
    for (uint32_t i = 0; i < prior->cluster_count; i++) {
        *to++ = (float)(prior->clusters[i].from_s * spacing_hz);
        *to++ = (float)(prior->clusters[i].to_s * spacing_hz);
        *to++ = (float)prior->clusters[i].power;
    }
}

static void fill_coded_bits(const struct cut_view *view, struct array_writer *out)
{
    const struct broadcast_plan *plan = view->plan;
    const struct broadcast_workspace *work = view->work;
    uint8_t *to = out->array->data;
    for (uint32_t id = 0; id < plan->settings->plp_count; id++) {
        const struct plp_route *route = &plan->sent.plps[id];
        const struct bicm_format coding = plan->bicms[id]->format;
        for (size_t block = 0; block < route->blocks; block++) {
            bicm_encode_block(plan->bicms[id], &work->payloads[route_payload(route, block)],
                              work->coded);
            for (size_t cell = 0; cell < bicm_cells(coding); cell++)
                for (uint32_t bit = coding.cell_bits; bit-- > 0;)
                    *to++ = work->coded->cell_words[cell] >> bit & 1U;
        }
    }
}

static void put_payloads(const uint8_t *payloads, const struct array *array)
{
    for (size_t i = 0; i < array->size; i++)
        ((uint8_t *)array->data)[i] = payloads[i / 8] >> (7 - i % 8) & 1U;
}

static void fill_bits(const struct cut_view *view, struct array_writer *out)
{
    put_payloads(work_of(view)->payloads, out->array);
}

static void fill_decided_bits(const struct cut_view *view, struct array_writer *out)
{
    put_payloads(broadcast_receive(view->plan, view->work, view->point)->payloads, out->array);
}

/* clang-format off */
#define GRIDS {"antenna", "symbol", "carrier"}

static const struct array_source arrays[] = {
    {{"received", ARRAY_OBSERVED, ARRAY_COMPLEX, GRIDS,
      "Every OFDM symbol of the cycle after the FFT, from the lowest carrier."}, fill_received},
    {{"reference", ARRAY_OBSERVED, ARRAY_COMPLEX, {"symbol", "carrier"},
      "The scattered, edge and continual pilots, and 0 elsewhere."}, fill_reference},
    {{"plp_format", ARRAY_OBSERVED, ARRAY_INTEGER, {"plp", "format_field"},
      "FEC blocks, bits in a cell, code length, code rate in fifteenths, and a block's payload "
      "bits."}, fill_plp_format},
    {{"constellation", ARRAY_OBSERVED, ARRAY_COMPLEX, {"plp", "label"},
      "The point of each label, whose highest bit is the cell's first; 0 behind the last."},
     fill_constellation},
    {{"cell_place", ARRAY_OBSERVED, ARRAY_INTEGER, {"cell"},
      "Where each cell of the FEC blocks lies, as symbol times carriers plus carrier; -1 if the "
      "cycle ends before it."}, fill_cell_place},
    {{"cell_amplitude", ARRAY_OBSERVED, ARRAY_REAL, {"cell"},
      "The factor on its point: below 1 where two layers share the place."}, fill_cell_amplitude},
    {{"counted", ARRAY_OBSERVED, ARRAY_BIT, {"block"},
      "1 for an FEC block that arrives whole. Answers for the others are ignored."}, fill_counted},
    {{"channel", ARRAY_GENIE, ARRAY_COMPLEX, GRIDS,
      "What each carrier keeps of its own cell."}, fill_channel},
    NOISE_VARIANCE_ARRAY,
    {{"interference", ARRAY_GENIE, ARRAY_REAL, .help =
      "The mean power that other symbols and carriers put into an element; 0 on the grid model."},
     fill_interference},
    {{"distortion", ARRAY_GENIE, ARRAY_REAL, .help =
      "The mean power that clipping adds to a sent carrier."}, fill_distortion},
    {{"doppler", ARRAY_GENIE, ARRAY_REAL, .help =
      "The largest Doppler shift, in cycles for each OFDM symbol with its guard."}, fill_doppler},
    {{"delay_clusters", ARRAY_GENIE, ARRAY_REAL, {"transmitter", "cluster_field"},
      "The least and the greatest delay, as shares of the FFT's length, and the power."},
     fill_delay_clusters},
    {{"signal", ARRAY_TRUTH, ARRAY_COMPLEX, GRIDS, "received, without its noise."}, fill_signal},
    {{"noise", ARRAY_TRUTH, ARRAY_COMPLEX, GRIDS, "That noise, at unit power."}, fill_noise},
    {{"sent", ARRAY_TRUTH, ARRAY_COMPLEX, {"symbol", "carrier"},
      "The transmitter's grid, after any clipping."}, fill_sent},
    {{"coded_bits", ARRAY_TRUTH, ARRAY_BIT, {"coded_bit"},
      "The label of each cell, after the bit interleaver."}, fill_coded_bits},
    {{"bits", ARRAY_TRUTH, ARRAY_BIT, {"bit"}, "The payload of each FEC block."}, fill_bits},
    {{"decided_bits", ARRAY_DECIDED, ARRAY_BIT, {"bit"},
      "The decoded payloads, of use where the block is counted."}, fill_decided_bits},
    {{"bits", ARRAY_ANSWER, ARRAY_BIT, {"bit"}, "The decoded payloads."}},
    {{"llr", ARRAY_ANSWER, ARRAY_REAL, {"coded_bit"}, "ln P(0) / P(1) of coded_bits."}},
    {{"channel", ARRAY_ANSWER, ARRAY_COMPLEX, GRIDS,
      "An estimate, for maximum-ratio combining."}},
    {{0}},
};
/* clang-format on */

const struct cut broadcast_cut = {1, arrays, measure};

struct cut_view broadcast_antennas(const struct broadcast_plan *plan,
                                   struct broadcast_workspace *work)
{
    return (struct cut_view){&broadcast_cut, plan, work, 0, plan->setup->noise_amplitudes[0]};
}
