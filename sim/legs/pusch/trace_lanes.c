/* The leg's parts of a trace, and its recording. */
#include "sim/legs/trace_lanes.h"
#include "sim/legs/pusch/stages_lanes.h"
#include "sim/legs/record_lanes.h"

struct tracer {
    const struct pusch_plan *plan;
    struct pusch_workspace *work;
    uint32_t place, lane; /* of the trial in its pair, and in its half */
    bool equalised;
};

static void add_places(const struct pusch_format *format, const struct pusch_control *control,
                       struct value *out, const char *key)
{
    struct value *list = value_add(out, key, VALUE_LIST);
    for (uint32_t i = 0; i < control->symbols; i++)
        value_add_integer(list, NULL, pusch_control_place(format, control, i));
}

/* Entry `index` of a list in a map. */
static struct value *part_of(struct value *map, const char *list, uint32_t index)
{
    struct value *entry = map ? value_get(map, list) : NULL;
    entry = entry ? entry->first : NULL;
    while (entry && index-- > 0)
        entry = entry->next;
    return entry;
}

static void add_codeword(const struct tracer *tracer, size_t user, uint32_t q, struct value *out)
{
    const struct pusch_format *format = &tracer->plan->users[user].formats->of[q];
    const struct codeword *codeword = &tracer->work->senders[user].codewords[q];
    trace_slices(out, "payload", codeword->payload, format->transport.payload_bits, tracer->place);
    trace_slices(out, "scrambled", codeword->scrambled, pusch_sent_bits(format), tracer->place);
}

static void add_layer(const struct tracer *tracer, size_t user, uint32_t index, struct value *out)
{
    const struct pusch_format *format = tracer->plan->format;
    const struct pusch_user *own = pusch_user(tracer->plan->settings, user);
    const struct layer *layer = &tracer->work->layers[own->layer_offset + index];
    const uint32_t in_band = own->first_layer + index;
    const size_t symbols = (size_t)LTE_SLOTS * format->slot_symbols;
    const uint32_t lane = tracer->lane;
    trace_matrix(out, "grid", layer->sent, symbols, format->subcarriers, lane);
    struct value *channel = value_add(out, "channel", VALUE_LIST);
    for (size_t symbol = 0; symbol < symbols; symbol++)
        trace_append(value_add(channel, NULL, VALUE_LIST),
                     &layer->channel[pusch_channel_at(tracer->plan, 0, symbol)],
                     format->subcarriers, lane);
    const struct pusch_stages *stages = tracer->plan->stages;
    if (stages && stages->describe)
        stages->describe(tracer->work->receiver, in_band, lane,
                         value_add(out, "estimated", VALUE_MAP));
    if (tracer->equalised)
        trace_matrix(out, "equalised", tracer->work->equalised[in_band].symbols, format->columns,
                     format->subcarriers, lane);
}

void pusch_trace_user(const struct pusch_plan *plan, struct pusch_workspace *work, size_t user,
                      const struct pusch_recipient *recipient, uint64_t trial, struct value *out)
{
    const struct pusch_format *format = plan->format;
    const struct pusch_user *own = pusch_user(plan->settings, user);
    const struct pusch_uci *sent = &work->messages[user].uci[work->half];
    const struct pusch_uci *heard = &recipient->uci;
    const uint32_t lane = (uint32_t)(trial % LANES);
    const struct tracer tracer = {plan, work, (uint32_t)(trial % PAIR_TRIALS), lane,
                                  pusch_equalise_user(plan, work, user)};
    pusch_describe_user(plan->settings, user, out);
    path_trace(&work->senders[user].draw, lane, out);
    trace_label(out, "ack", sent->ack.bits[lane], sent->ack.present[lane] ? format->ack.bits : 0);
    trace_label(out, "ri", sent->rank[lane], format->rank.bits);
    add_codeword(&tracer, user, 0, out);
    add_layer(&tracer, user, 0, out);
    for (uint32_t i = 0; own->rank > 1 && i < (uint32_t)own->rank; i++) {
        add_layer(&tracer, user, i, part_of(out, "layers", i));
        if (i < LTE_MOST_CODEWORDS)
            add_codeword(&tracer, user, i, part_of(out, "codewords", i));
    }
    trace_matrix(out, "signal", work->arrivals[own->band].signal, plan->numerology.symbols,
                 format->subcarriers, lane);
    if (recipient->has_estimate)
        value_add_float(out, "channel_mse", recipient->squared_error[lane]);
    value_add_float(out, "ack_evidence", recipient->evidence[lane]);
    trace_label(out, "decided_ack", heard->ack.bits[lane],
                heard->ack.present[lane] ? format->ack.bits : 0);
    trace_label(out, "decided_ri", heard->rank[lane], format->rank.bits);
}

void pusch_trace_format(const struct pusch_plan *plan, struct trace *trace)
{
    value_add_integer(trace->stages, "subframe",
                      cell_subframe(&plan->settings->cell, trace->trial));
    pusch_describe_format(plan->format, trace->stages);
    add_places(plan->format, &plan->format->ack, trace->stages, "ack_symbol_index");
    add_places(plan->format, &plan->format->rank, trace->stages, "ri_symbol_index");
}

void pusch_record(const struct pusch_plan *plan, struct pusch_workspace *work, struct trace *trace)
{
    record_uplink(&plan->settings->cell.lte, pusch_waveform_config(plan),
                  pusch_traffic(plan, work, true), half_of(work->pair, work->half),
                  plan->setup->noise_amplitudes[0], trace);
    work->half = NO_HALF; /* its noise is spoilt */
}
