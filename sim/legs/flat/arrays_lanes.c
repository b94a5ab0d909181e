/* The flat leg's cut at the antennas. */
#include "sim/legs/cut_lanes.h"
#include "sim/legs/flat/stages_lanes.h"

static void measure(const void *memory, struct dimension dimensions[CUT_MOST_DIMENSIONS])
{
    const struct flat_plan *plan = memory;
    const struct code_sizes sizes = plan->settings->sizes;
    const struct dimension lengths[] = {
        {"antenna", plan->fading.config.antennas},
        {"symbol", sizes.symbols},
        {"bit", sizes.payload_bits},
        {"sent_bit", (size_t)sizes.symbols * plan->constellation.bits},
        {"label", 1U << plan->constellation.bits}};
    memcpy(dimensions, lengths, sizeof lengths);
}

enum sample_kind { SAMPLE_RECEIVED, SAMPLE_SIGNAL, SAMPLE_NOISE, SAMPLE_GAIN };

static void fill_antennas(const struct cut_view *view, struct array_writer *out,
                          enum sample_kind kind)
{
    const struct flat_plan *plan = view->plan;
    struct flat_workspace *work = view->work;
    const float noise_amplitude = kind == SAMPLE_RECEIVED ? view->noise_amplitude : 0;
    FLAT_EACH_CHUNK (chunk, plan, work->shown) {
        if (kind == SAMPLE_RECEIVED || kind == SAMPLE_SIGNAL)
            flat_transmit(plan, work, chunk);
        const struct antenna_cells faded = flat_fade(plan, work, chunk);
        for (size_t antenna = 0; antenna < faded.antennas; antenna++) {
            vcomplex *row = &faded.samples[antenna * chunk.count];
            for (size_t i = 0; kind != SAMPLE_NOISE && i < chunk.count; i++)
                row[i] = kind == SAMPLE_GAIN
                             ? antenna_gain(&faded, antenna, i)
                             : flat_received(work, &faded, antenna, i, noise_amplitude);
            out->next = antenna * out->array->shape[1] + chunk.first;
            put_complex(out, row, chunk.count);
        }
    }
}

static void fill_received(const struct cut_view *view, struct array_writer *out)
{
    fill_antennas(view, out, SAMPLE_RECEIVED);
}

static void fill_signal(const struct cut_view *view, struct array_writer *out)
{
    fill_antennas(view, out, SAMPLE_SIGNAL);
}

static void fill_noise(const struct cut_view *view, struct array_writer *out)
{
    fill_antennas(view, out, SAMPLE_NOISE);
}

static void fill_channel(const struct cut_view *view, struct array_writer *out)
{
    fill_antennas(view, out, SAMPLE_GAIN);
}

static void fill_points(const struct cut_view *view, struct array_writer *out)
{
    const struct constellation *table = &((const struct flat_plan *)view->plan)->constellation;
    for (size_t i = 0; i < out->array->size; i++)
        put_complex(out, &(vcomplex){lane_splat(table->re[i]), lane_splat(table->im[i])}, 1);
}

static void fill_q_delay(const struct cut_view *view, struct array_writer *out)
{
    const struct flat_plan *plan = view->plan;
    put_integer(out, lane_splat_int(plan->settings->modem.q_delay));
}

static void fill_sent_bits(const struct cut_view *view, struct array_writer *out)
{
    const struct flat_plan *plan = view->plan;
    struct flat_workspace *work = view->work;
    FLAT_EACH_CHUNK (chunk, plan, work->shown) {
        flat_label(plan, work, chunk);
        for (size_t i = 0; i < chunk.count; i++)
            put_bits(out, work->labels[i], plan->constellation.bits);
    }
}

static void put_slices(struct array_writer *out, const slice *bits, uint32_t half)
{
    for (size_t i = 0; i < out->array->size; i++)
        put_bits(out, (vuint)slice_mask(bits[i], half), 1);
}

static void fill_bits(const struct cut_view *view, struct array_writer *out)
{
    const struct flat_workspace *work = view->work;
    if (flat_is_coded(((const struct flat_plan *)view->plan)->settings))
        put_slices(out, work->message.payload, flat_half(work, work->shown));
    else
        fill_sent_bits(view, out);
}

struct decided_writer {
    struct array_writer *out;
    uint32_t symbol_bits, half;
};

static void put_symbols(void *context, const struct flat_symbols *symbols)
{
    const struct decided_writer *writer = context;
    for (size_t i = 0; i < symbols->chunk.count; i++)
        put_bits(writer->out, symbols->decided[i], writer->symbol_bits);
}

static void put_blocks(void *context, const struct flat_blocks *blocks)
{
    const struct decided_writer *writer = context;
    put_slices(writer->out, blocks->decoded, writer->half);
}

static void fill_decoded(const struct cut_view *view, struct array_writer *out)
{
    const struct flat_plan *plan = view->plan;
    struct flat_workspace *work = view->work;
    struct decided_writer writer = {out, plan->constellation.bits, flat_half(work, work->shown)};
    const struct flat_listener listener = {1, &view->noise_amplitude, put_symbols, put_blocks,
                                           &writer};
    if (flat_is_coded(plan->settings))
        flat_receive_blocks(plan, work, flat_trials_of(writer.half), &listener);
    else
        flat_receive_symbols(plan, work, work->shown, &listener);
}

/* clang-format off */
#define CELLS {"antenna", "symbol"}

static const struct array_source arrays[] = {
    {{"received", ARRAY_OBSERVED, ARRAY_COMPLEX, CELLS, "The block's cells."}, fill_received},
    {{"points", ARRAY_OBSERVED, ARRAY_COMPLEX, {"label"},
      "The constellation with its rotation, by label, in which the first bit is the highest."},
     fill_points},
    {{"q_delay", ARRAY_OBSERVED, ARRAY_INTEGER,
      .help = "How many cells later a symbol's Q part is sent, cyclically: 0 or 1."}, fill_q_delay},
    {{"channel", ARRAY_GENIE, ARRAY_COMPLEX, CELLS, "The gain that each cell met."}, fill_channel},
    NOISE_VARIANCE_ARRAY,
    {{"signal", ARRAY_TRUTH, ARRAY_COMPLEX, CELLS, "received, without its noise."}, fill_signal},
    {{"noise", ARRAY_TRUTH, ARRAY_COMPLEX, CELLS, "That noise, at unit power."}, fill_noise},
    {{"bits", ARRAY_TRUTH, ARRAY_BIT, {"bit"}, "The payload."}, fill_bits},
    {{"sent_bits", ARRAY_TRUTH, ARRAY_BIT, {"sent_bit"},
      "The bits of one symbol after another, which without a code are the payload."},
     fill_sent_bits},
    {{"decoded", ARRAY_DECIDED, ARRAY_BIT, {"bit"}, "The payload as it was read."}, fill_decoded},
    {{"bits", ARRAY_ANSWER, ARRAY_BIT, {"bit"}, "The decisions on the payload."}},
    {{"llr", ARRAY_ANSWER, ARRAY_REAL, {"sent_bit"}, "ln P(0) / P(1), for the decoder."}},
    {{"channel", ARRAY_ANSWER, ARRAY_COMPLEX, CELLS, "An estimate, for maximum-ratio combining."}},
    {{0}},
};
/* clang-format on */

const struct cut flat_cut = {LANES, arrays, measure};

struct cut_view flat_antennas(const struct flat_plan *plan, struct flat_workspace *work,
                              uint64_t trial)
{
    work->shown = batch_holding(plan->setup->seed, trial);
    return (struct cut_view){&flat_cut, plan, work, 0, plan->setup->noise_amplitudes[0]};
}
