/* One trial, round by round, and its recording. */
#include "sim/legs/trace_lanes.h"
#include "sim/legs/record_lanes.h"
#include "sim/links/pusch/stages_lanes.h"

struct tracer {
    const struct pusch_plan *plan;
    struct pusch_workspace *work;
    uint32_t place, half, lane; /* of the trial in its pair */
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
    const struct layer *layer = &tracer->work->senders[user].layers[index];
    const uint32_t in_band = pusch_user(tracer->plan->settings, user)->first_layer + index;
    const size_t symbols = (size_t)LTE_SLOTS * format->slot_symbols;
    const uint32_t lane = tracer->lane;
    trace_matrix(out, "grid", layer->sent, symbols, format->subcarriers, lane);
    struct value *channel = value_add(out, "channel", VALUE_LIST);
    for (size_t symbol = 0; symbol < symbols; symbol++)
        trace_append(value_add(channel, NULL, VALUE_LIST),
                     &layer->channel[pusch_channel_at(tracer->plan, 0, symbol)],
                     format->subcarriers, lane);
    if (tracer->plan->settings->receiver.estimator == PUSCH_BEST) {
        const struct pusch_estimator *estimator = &tracer->work->estimator;
        struct value *estimate = value_add(out, "estimated", VALUE_MAP);
        value_add_float(estimate, "noise_power", estimator->noise_power[lane]);
        value_add_float(estimate, "timing_offset_us",
                        estimator->layers[in_band].delay_s[lane] * 1e6F);
        value_add_float(estimate, "frequency_offset_hz",
                        estimator->layers[in_band].turns[lane] *
                            (float)(LTE_SLOTS / LTE_SUBFRAME_S));
    }
    trace_matrix(out, "equalised", tracer->work->equalised[in_band].symbols, format->columns,
                 format->subcarriers, lane);
}

static void add_first_round(const struct tracer *tracer, size_t index,
                            const struct reception *reception, struct value *out)
{
    const struct pusch_format *format = tracer->plan->format;
    const struct pusch_user *user = pusch_user(tracer->plan->settings, index);
    const struct sender *sender = &tracer->work->senders[index];
    const struct ack_message *ack = &sender->ack[tracer->half];
    const uint32_t lane = tracer->lane;
    path_trace(&sender->draw, lane, out);
    trace_label(out, "ack", ack->bits[lane], ack->present[lane] ? format->ack.bits : 0);
    trace_label(out, "ri", sender->rank[tracer->half][lane], format->rank.bits);
    add_codeword(tracer, index, 0, out);
    add_layer(tracer, index, 0, out);
    for (uint32_t i = 0; user->rank > 1 && i < (uint32_t)user->rank; i++) {
        add_layer(tracer, index, i, part_of(out, "layers", i));
        if (i < LTE_MOST_CODEWORDS)
            add_codeword(tracer, index, i, part_of(out, "codewords", i));
    }
    trace_matrix(out, "signal", tracer->work->arrivals[user->band].signal,
                 (size_t)LTE_SLOTS * format->slot_symbols, format->subcarriers, lane);
    if (tracer->plan->settings->receiver.estimator == PUSCH_BEST)
        value_add_float(out, "channel_mse", reception->squared_error[lane]);
    value_add_float(out, "ack_evidence", reception->evidence[lane]);
    trace_label(out, "decided_ack", reception->ack.bits[lane],
                reception->ack.present[lane] ? format->ack.bits : 0);
    trace_label(out, "decided_ri", reception->rank[lane], format->rank.bits);
}

static void trace_user(const struct tracer *tracer, size_t user, struct value *out)
{
    const struct pusch_plan *plan = tracer->plan;
    struct pusch_workspace *work = tracer->work;
    struct recipient *recipient = &work->recipients[user];
    pusch_equalise_band(plan, work, pusch_user(plan->settings, user)->band,
                        plan->noise_amplitudes[0], false);
    const struct reception reception = pusch_receive(plan, work, user, 0, recipient);
    if (work->round == 0) {
        pusch_describe_user(plan->settings, user, out);
        add_first_round(tracer, user, &reception, out);
        value_add(out, "rounds", VALUE_LIST);
    }
    for (uint32_t q = 0; q < LTE_MOST_CODEWORDS; q++) {
        struct process *process = &recipient->processes[q];
        if (!process->open)
            continue;
        uint32_t transmission = 0;
        while (!(process->in_transmission[transmission] & process->open))
            transmission++;
        const struct decoding decoding = pusch_decode(plan, work, user, q, process);
        struct value *entry = value_add(out ? value_get(out, "rounds") : NULL, NULL, VALUE_MAP);
        value_add_integer(entry, "round", work->round);
        value_add_integer(entry, "codeword", q);
        value_add_integer(entry, "transmission", transmission);
        value_add_integer(entry, "rv", plan->settings->versions[transmission]);
        value_add_bool(entry, "crc_passed", decoding.passed != 0);
        value_add_integer(entry, "wrong_bits", decoding.wrong_bits[tracer->half][tracer->lane]);
    }
    /* As in a run, a user that is not measured has no retransmissions. */
    if (!pusch_user(plan->settings, user)->measure)
        pusch_open_processes(plan, user, 0, recipient);
}

static void trace_rounds(const struct tracer *tracer, struct value *out)
{
    const struct pusch_plan *plan = tracer->plan;
    struct pusch_workspace *work = tracer->work;
    const uint32_t users = (uint32_t)plan->settings->users.count;
    struct value *list = value_add(out, "users", VALUE_LIST);
    for (uint32_t user = 0; user < users; user++) {
        pusch_open_processes(plan, user, 1U << tracer->place, &work->recipients[user]);
        value_add(list, NULL, VALUE_MAP);
    }
    for (uint32_t round = 0, open = 1; open; round++) {
        pusch_start_round(plan, work, round, NOBODY);
        pusch_retransmit(plan, work, work->recipients);
        pusch_fade(plan, work, tracer->half);
        pusch_send(plan, work);
        open = 0;
        for (uint32_t user = 0; user < users; user++) {
            if (open_trials(&work->recipients[user]))
                trace_user(tracer, user, part_of(out, "users", user));
            open |= open_trials(&work->recipients[user]);
        }
    }
}

void pusch_trace(const void *memory, void *workspace, struct trace *trace)
{
    const struct pusch_plan *plan = memory;
    struct pusch_workspace *work = workspace;
    const uint32_t place = (uint32_t)(trace->trial % PAIR_TRIALS);
    const struct tracer tracer = {plan, work, place, place / LANES, place % LANES};
    value_add_integer(trace->stages, "subframe",
                      cell_subframe(&plan->settings->cell, trace->trial));
    pusch_describe_format(plan->format, trace->stages);
    add_places(plan->format, &plan->format->ack, trace->stages, "ack_symbol_index");
    add_places(plan->format, &plan->format->rank, trace->stages, "ri_symbol_index");
    pusch_encode(plan, work, pair_holding(plan->seed, trace->trial));
    trace_rounds(&tracer, trace->stages);
    if (trace->recording) {
        pusch_start_round(plan, work, 0, NOBODY);
        pusch_fade(plan, work, tracer.half);
        pusch_send(plan, work);
        record_uplink(&plan->settings->cell.lte, pusch_waveform_config(plan),
                      pusch_traffic(plan, work, true), half_of(work->pair, tracer.half),
                      plan->noise_amplitudes[0], trace);
    }
    if (trace->figure)
        pusch_draw_chart(plan, work, trace);
}
