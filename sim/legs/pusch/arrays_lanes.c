/* The PUSCH's cut at the antennas. Layers and codewords count through all users. */
#include "sim/legs/cut_lanes.h"
#include "sim/legs/pusch/stages_lanes.h"

static void measure(const void *memory, struct dimension dimensions[CUT_MOST_DIMENSIONS])
{
    const struct pusch_plan *plan = memory;
    const struct pusch_format *format = plan->format;
    const struct dimension lengths[] = {{"band", plan->settings->band_count},
                                        {"antenna", plan->antennas},
                                        {"symbol", plan->numerology.symbols},
                                        {"subcarrier", format->subcarriers},
                                        {"slot", LTE_SLOTS},
                                        {"user", plan->settings->users.count},
                                        {"layer", plan->settings->layer_count},
                                        {"codeword", plan->settings->codeword_count},
                                        {"payload_bit", plan->largest_block->payload_bits},
                                        {"modulation_symbol", pusch_symbols(format)},
                                        {"label_bit", format->symbol_bits},
                                        {"bit", format->ack.bits},
                                        {"ri_bit", format->rank.bits}};
    memcpy(dimensions, lengths, sizeof lengths);
}

static size_t band_size(const struct array_writer *out)
{
    return out->array->size / out->array->shape[0];
}

static void put_constant(struct array_writer *out, uint32_t value)
{
    put_integer(out, lane_splat_int((int32_t)value));
}

static void fill_received(const struct cut_view *view, struct array_writer *out)
{
    const struct pusch_workspace *work = view->work;
    for (size_t band = 0; band < out->array->shape[0]; band++)
        put_received(out, work->arrivals[band].signal, work->arrivals[band].noise,
                     view->noise_amplitude, band_size(out));
}

static void fill_signal(const struct cut_view *view, struct array_writer *out)
{
    const struct pusch_workspace *work = view->work;
    for (size_t band = 0; band < out->array->shape[0]; band++)
        put_complex(out, work->arrivals[band].signal, band_size(out));
}

static void fill_noise(const struct cut_view *view, struct array_writer *out)
{
    const struct pusch_workspace *work = view->work;
    for (size_t band = 0; band < out->array->shape[0]; band++)
        put_complex(out, work->arrivals[band].noise, band_size(out));
}

static void fill_reference(const struct cut_view *view, struct array_writer *out)
{
    const struct pusch_workspace *work = view->work;
    for (size_t layer = 0; layer < out->array->shape[0]; layer++)
        put_complex(out, work->layers[layer].reference, LTE_SLOTS * out->array->shape[2]);
}

static void fill_channel(const struct cut_view *view, struct array_writer *out)
{
    const struct pusch_plan *plan = view->plan;
    const struct pusch_workspace *work = view->work;
    for (size_t layer = 0; layer < plan->settings->layer_count; layer++)
        for (size_t antenna = 0; antenna < plan->antennas; antenna++)
            for (size_t symbol = 0; symbol < plan->numerology.symbols; symbol++)
                put_complex(out,
                            &work->layers[layer].channel[pusch_channel_at(plan, antenna, symbol)],
                            plan->format->subcarriers);
}

static void fill_is_data(const struct cut_view *view, struct array_writer *out)
{
    const struct pusch_plan *plan = view->plan;
    const uint32_t symbols = plan->format->slot_symbols;
    for (uint32_t l = 0; l < LTE_SLOTS * symbols; l++)
        put_bits(out, (vuint)lane_splat_int(l % symbols != dmrs_symbol(symbols)), 1);
}

static void fill_user_band(const struct cut_view *view, struct array_writer *out)
{
    const struct pusch_plan *plan = view->plan;
    for (size_t user = 0; user < plan->settings->users.count; user++)
        put_constant(out, pusch_user(plan->settings, user)->band);
}

static void fill_layer_user(const struct cut_view *view, struct array_writer *out)
{
    const struct pusch_plan *plan = view->plan;
    for (size_t layer = 0; layer < plan->settings->layer_count; layer++)
        put_constant(out, plan->layers[layer].user);
}

static void fill_layer_codeword(const struct cut_view *view, struct array_writer *out)
{
    const struct pusch_plan *plan = view->plan;
    for (size_t layer = 0; layer < plan->settings->layer_count; layer++)
        put_constant(out, pusch_user(plan->settings, plan->layers[layer].user)->codeword_offset +
                              plan->layers[layer].codeword);
}

static void fill_tbs(const struct cut_view *view, struct array_writer *out)
{
    const struct pusch_plan *plan = view->plan;
    for (size_t user = 0; user < plan->settings->users.count; user++)
        for (uint32_t q = 0; q < plan->users[user].formats->count; q++)
            put_constant(out, plan->users[user].formats->of[q].transport.payload_bits);
}

static void fill_rv(const struct cut_view *view, struct array_writer *out)
{
    const struct pusch_plan *plan = view->plan;
    const struct pusch_workspace *work = view->work;
    static const struct pusch_harq first = {{ALL_TRIALS}};
    for (size_t user = 0; user < plan->settings->users.count; user++) {
        for (uint32_t q = 0; q < plan->users[user].formats->count; q++) {
            slice in_version[PUSCH_REDUNDANCY_VERSIONS];
            harq_versions(plan, work->awaiting ? &work->awaiting[user].processes[q].harq : &first,
                          in_version);
            vint versions = {0};
            for (int32_t version = 1; version < PUSCH_REDUNDANCY_VERSIONS; version++)
                versions |= slice_mask(in_version[version], work->half) & version;
            put_integer(out, versions);
        }
    }
}

static void fill_control(const struct cut_view *view, struct array_writer *out)
{
    const struct pusch_plan *plan = view->plan;
    for (size_t user = 0; user < plan->settings->users.count; user++) {
        const uint32_t *sources = plan->users[user].formats->of->sources;
        for (size_t place = 0; place < pusch_symbols(plan->format); place++)
            put_constant(
                out, sources[place] & SOURCE_RANK ? 2 : (sources[place] & SOURCE_UNDER_ACK) != 0);
    }
}

static void fill_ack_mapping(const struct cut_view *view, struct array_writer *out)
{
    const struct pusch_plan *plan = view->plan;
    put_constant(out, plan->format->ack.mapping);
}

/* The scrambled bits or the scrambling sequence, from a codeword's order into one layer after
 * another. */
static void put_labels(const struct cut_view *view, bool scrambled, struct array_writer *out)
{
    const struct pusch_plan *plan = view->plan;
    const struct pusch_workspace *work = view->work;
    for (size_t i = 0; i < plan->settings->layer_count; i++) {
        const struct pusch_layer_plan *layer = &plan->layers[i];
        const struct codeword *codeword = &work->senders[layer->user].codewords[layer->codeword];
        const slice *bits = scrambled ? codeword->scrambled : codeword->scrambling;
        const uint32_t count = layer->format->symbol_bits;
        for (size_t at = (size_t)layer->in_codeword * count; at < pusch_sent_bits(layer->format);
             at += pusch_place_bits(layer->format))
            put_bits(out, slice_label(&bits[at], count, work->half), count);
    }
}

static void fill_scrambling(const struct cut_view *view, struct array_writer *out)
{
    put_labels(view, false, out);
}

static void fill_scrambled(const struct cut_view *view, struct array_writer *out)
{
    put_labels(view, true, out);
}

static void fill_bits(const struct cut_view *view, struct array_writer *out)
{
    const struct pusch_plan *plan = view->plan;
    const struct pusch_workspace *work = view->work;
    for (size_t user = 0; user < plan->settings->users.count; user++) {
        for (uint32_t q = 0; q < plan->users[user].formats->count; q++) {
            const size_t count = plan->users[user].formats->of[q].transport.payload_bits;
            const slice *payload = work->senders[user].codewords[q].payload;
            for (size_t i = 0; i < out->array->shape[1]; i++)
                put_bits(out, (vuint)slice_mask(i < count ? payload[i] : 0, work->half), 1);
        }
    }
}

static struct pusch_uci sent_uci(const struct cut_view *view, size_t user)
{
    const struct pusch_workspace *work = view->work;
    return work->messages[user].uci[work->half];
}

static struct ack_message decided_ack(const struct cut_view *view, size_t user)
{
    const struct pusch_plan *plan = view->plan;
    struct pusch_workspace *work = view->work;
    if (!pusch_user(plan->settings, user)->measure || plan->format->ack.bits == 0)
        return (struct ack_message){0};
    if (!work->is_heard || work->noise_amplitude != view->noise_amplitude)
        pusch_listen(plan, work, view->noise_amplitude);
    return pusch_decide_ack(plan, pusch_read_ack(plan, work, user, 0), view->point);
}

static void put_ack(struct array_writer *out, struct ack_message ack)
{
    put_bits(out, ack.bits & (vuint)ack.present, (uint32_t)out->array->shape[1]);
}

static void fill_ack(const struct cut_view *view, struct array_writer *out)
{
    for (size_t user = 0; user < out->array->shape[0]; user++)
        put_ack(out, sent_uci(view, user).ack);
}

static void fill_silent(const struct cut_view *view, struct array_writer *out)
{
    for (size_t user = 0; user < out->array->shape[0]; user++)
        put_bits(out, (vuint)~sent_uci(view, user).ack.present, 1);
}

static void fill_ri(const struct cut_view *view, struct array_writer *out)
{
    for (size_t user = 0; user < out->array->shape[0]; user++)
        put_bits(out, sent_uci(view, user).rank, (uint32_t)out->array->shape[1]);
}

static void fill_decided_ack(const struct cut_view *view, struct array_writer *out)
{
    for (size_t user = 0; user < out->array->shape[0]; user++)
        put_ack(out, decided_ack(view, user));
}

static void fill_decided_dtx(const struct cut_view *view, struct array_writer *out)
{
    for (size_t user = 0; user < out->array->shape[0]; user++)
        put_bits(out, (vuint)~decided_ack(view, user).present, 1);
}

/* clang-format off */
#define BANDS {"band", "antenna", "symbol", "subcarrier"}
#define CHANNELS {"layer", "antenna", "symbol", "subcarrier"}
#define LABELS {"layer", "modulation_symbol", "label_bit"}
#define PAYLOADS {"codeword", "payload_bit"}

static const struct array_source arrays[] = {
    {{"received", ARRAY_OBSERVED, ARRAY_COMPLEX, BANDS,
      "One subframe of each allocation; users with the same first_prb share a band."},
     fill_received},
    {{"reference", ARRAY_OBSERVED, ARRAY_COMPLEX, {"layer", "slot", "subcarrier"},
      "The reference signals. Layers and codewords count through all users."}, fill_reference},
    {{"is_data", ARRAY_OBSERVED, ARRAY_BIT, {"symbol"},
      "1 for the SC-FDMA symbols with data, and 0 for the reference symbols."}, fill_is_data},
    {{"user_band", ARRAY_OBSERVED, ARRAY_INTEGER, {"user"},
      "Which band of received holds the user."}, fill_user_band},
    {{"layer_user", ARRAY_OBSERVED, ARRAY_INTEGER, {"layer"},
      "The user that sends the layer."}, fill_layer_user},
    {{"layer_codeword", ARRAY_OBSERVED, ARRAY_INTEGER, {"layer"},
      "The codeword that the layer carries."}, fill_layer_codeword},
    {{"tbs", ARRAY_OBSERVED, ARRAY_INTEGER, {"codeword"},
      "The payload bits of its transport block."}, fill_tbs},
    {{"rv", ARRAY_OBSERVED, ARRAY_INTEGER, {"codeword"},
      "The redundancy version that the base station expects."}, fill_rv},
    {{"scrambling", ARRAY_OBSERVED, ARRAY_BIT, LABELS,
      "The scrambling sequence, with the modulation symbols in the order of sending."},
     fill_scrambling},
    {{"control", ARRAY_OBSERVED, ARRAY_INTEGER, {"user", "modulation_symbol"},
      "0 for data, 1 for the places of HARQ-ACK, and 2 for rank indication."}, fill_control},
    {{"ack_mapping", ARRAY_OBSERVED, ARRAY_INTEGER,
      .help = "0 for lte, 1 for corner, and 2 for plain."}, fill_ack_mapping},
    {{"channel", ARRAY_GENIE, ARRAY_COMPLEX, CHANNELS,
      "The grid model's response, with the precoder and the user's power and offsets."},
     fill_channel},
    NOISE_VARIANCE_ARRAY,
    {{"signal", ARRAY_TRUTH, ARRAY_COMPLEX, BANDS, "received, without its noise."}, fill_signal},
    {{"noise", ARRAY_TRUTH, ARRAY_COMPLEX, BANDS, "That noise, at unit power."}, fill_noise},
    {{"bits", ARRAY_TRUTH, ARRAY_BIT, PAYLOADS,
      "The payloads without their CRC; a shorter one is followed by zeros."}, fill_bits},
    {{"scrambled", ARRAY_TRUTH, ARRAY_BIT, LABELS,
      "The bits that enter the modulator."}, fill_scrambled},
    {{"ack", ARRAY_TRUTH, ARRAY_BIT, {"user", "bit"},
      "The HARQ-ACK that was sent: 1 for ACK, and 0 for NACK or nothing."}, fill_ack},
    {{"silent", ARRAY_TRUTH, ARRAY_BIT, {"user"},
      "1 if the user is in DTX, and so sent data in place of HARQ-ACK."}, fill_silent},
    {{"ri", ARRAY_TRUTH, ARRAY_BIT, {"user", "ri_bit"}, "The rank indication."}, fill_ri},
    {{"decided_ack", ARRAY_DECIDED, ARRAY_BIT, {"user", "bit"},
      "1 for a bit that was read as ACK."}, fill_decided_ack},
    {{"decided_dtx", ARRAY_DECIDED, ARRAY_BIT, {"user"},
      "1 if no HARQ-ACK was read, or the user is not measured."}, fill_decided_dtx},
    {{"bits", ARRAY_ANSWER, ARRAY_BIT, PAYLOADS, "The payloads, from this transmission alone."}},
    {{"llr", ARRAY_ANSWER, ARRAY_REAL, LABELS,
      "ln P(0) / P(1) of scrambled, to be descrambled, combined and decoded."}},
    {{"channel", ARRAY_ANSWER, ARRAY_COMPLEX, CHANNELS, "An estimate, for the MMSE equaliser."}},
    {{"ack", ARRAY_ANSWER, ARRAY_BIT, {"user", "bit"},
      "The likeliest HARQ-ACK; 1 is ACK. Needed beside bits or llr."}},
    {{"ri", ARRAY_ANSWER, ARRAY_BIT, {"user", "ri_bit"},
      "The rank indication. Needed beside bits or llr."}},
    {{"presence", ARRAY_ANSWER, ARRAY_REAL, {"user"},
      "The DTX statistic: larger is surer that HARQ-ACK was sent. Needed beside bits or llr if "
      "DTX is to be detected."}},
    {{0}},
};
/* clang-format on */

const struct cut pusch_cut = {LANES, arrays, measure};
