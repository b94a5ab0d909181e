#include "sim/links/trace_lanes.h"
#include "sim/links/pusch/stages_lanes.h"
#include "sim/links/record_lanes.h"

enum { MOST_DOTS = 6000, MOST_MARKED = 1200 };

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

static void add_transmitter(const struct tracer *tracer, size_t user, struct value *out)
{
    const struct pusch_format *format = &tracer->plan->format;
    const struct sender *sender = &tracer->work->senders[user];
    const struct ack_message *ack = &sender->ack[tracer->half];
    const size_t symbols = (size_t)LTE_SLOTS * format->slot_symbols;
    value_add_integer(out, "rnti", pusch_user(tracer->plan->settings, user)->rnti);
    value_add_integer(out, "first_prb", pusch_user(tracer->plan->settings, user)->first_prb);
    path_trace(&sender->draw, tracer->lane, out);
    trace_slices(out, "payload", sender->payload, format->transport.payload_bits, tracer->place);
    trace_label(out, "ack", ack->bits[tracer->lane],
                ack->present[tracer->lane] ? format->ack.bits : 0);
    trace_label(out, "ri", sender->rank[tracer->half][tracer->lane], format->rank.bits);
    trace_slices(out, "scrambled", sender->scrambled,
                 (size_t)pusch_symbols(format) * format->symbol_bits, tracer->place);
    trace_matrix(out, "grid", sender->sent, symbols, format->subcarriers, tracer->lane);
    trace_matrix(out, "channel", sender->channel, symbols, format->subcarriers, tracer->lane);
    trace_matrix(out, "signal", sender->signal, symbols, format->subcarriers, tracer->lane);
}

static void add_receiver(const struct tracer *tracer, const struct reception *reception,
                         struct value *out)
{
    const struct pusch_format *format = &tracer->plan->format;
    const struct pusch_estimator *estimator = &tracer->work->estimator;
    const uint32_t lane = tracer->lane;
    if (tracer->plan->settings->receiver.estimator == PUSCH_BEST) {
        struct value *estimate = value_add(out, "estimated", VALUE_MAP);
        value_add_float(estimate, "noise_power", estimator->noise_power[lane]);
        value_add_float(estimate, "timing_offset_us", estimator->delay_s[lane] * 1e6F);
        value_add_float(estimate, "frequency_offset_hz",
                        estimator->turns[lane] * (float)(LTE_SLOTS / LTE_SUBFRAME_S));
        value_add_float(estimate, "channel_mse", reception->squared_error[lane]);
    }
    trace_matrix(out, "equalised", tracer->work->equalised.symbols, format->columns,
                 format->subcarriers, lane);
    value_add_float(out, "ack_evidence", reception->evidence[lane]);
    trace_label(out, "decided_ack", reception->ack.bits[lane],
                reception->ack.present[lane] ? format->ack.bits : 0);
    trace_label(out, "decided_ri", reception->rank[lane], format->rank.bits);
}

/* One user's rounds. `out` also gets the stages of the first. */
static void trace_user(const struct tracer *tracer, size_t user, struct value *out)
{
    const struct pusch_plan *plan = tracer->plan;
    struct pusch_workspace *work = tracer->work;
    struct process *process = &work->processes[user];
    struct value *rounds = value_add(out, "rounds", VALUE_LIST);
    process->open = 1U << tracer->place;
    harq_buffer_clear(&process->buffer, &plan->format.transport);
    for (uint32_t round = 0;
         process->open && round < (uint32_t)plan->settings->pusch.max_transmissions; round++) {
        stages_scramble(plan, work, round, true);
        stages_send(plan, work, tracer->half);
        const struct reception reception = stages_receive(plan, work, user, 0, process);
        if (round == 0) {
            add_transmitter(tracer, user, out);
            add_receiver(tracer, &reception, out);
        }
        const struct decoding decoding = stages_decode(plan, work, user, process);
        struct value *entry = value_add(rounds, NULL, VALUE_MAP);
        value_add_integer(entry, "rv", plan->settings->versions[round]);
        value_add_bool(entry, "crc_passed", decoding.passed != 0);
        value_add_integer(entry, "wrong_bits", decoding.wrong_bits[tracer->half][tracer->lane]);
    }
}

/* The first user's equalised symbols in the trial, and its control symbols in those that follow
 * too. */
static void draw_constellation(const struct pusch_plan *plan, struct pusch_workspace *work,
                               struct link_trace *trace)
{
    const struct pusch_format *format = &plan->format;
    struct panel *panel = &trace->figure->panels[trace->figure->panel_count++];
    *panel = (struct panel){.x = {"I", -1.75, 1.75}, .y = {"Q", -1.75, 1.75}, .square = true};
    struct series *data = panel_add_series(panel, "data", SERIES_DOTS, 6, MOST_DOTS, trace->arena);
    struct series *rank = panel_add_series(panel, format->rank.bits ? "rank indication" : NULL,
                                           SERIES_DOTS, 2, MOST_MARKED, trace->arena);
    struct series *ack = panel_add_series(panel, format->ack.bits ? "HARQ-ACK" : NULL, SERIES_DOTS,
                                          1, MOST_MARKED, trace->arena);
    uint64_t done = 0;
    for (; data && rank && ack && done < MIN(trace->picture_trials, 32); done++) {
        const uint64_t trial = trace->trial + done;
        const uint32_t half = (uint32_t)(trial % PAIR_TRIALS / LANES);
        const uint32_t lane = (uint32_t)(trial % LANES);
        if (done == 0 || lane == 0) {
            stages_encode(plan, work, pair_holding(plan->seed, trial));
            stages_scramble(plan, work, 0, true);
            stages_send(plan, work, half);
            stages_equalise(plan, work, 0, plan->noise_amplitudes[0], false);
        }
        for (uint32_t symbol = 0; symbol < pusch_symbols(format); symbol++) {
            const uint32_t source = format->sources[symbol];
            struct series *own =
                source & SOURCE_RANK                                                    ? rank
                : source & SOURCE_UNDER_ACK && work->senders[0].ack[half].present[lane] ? ack
                                                                                        : data;
            if (own->count < (own == data ? MOST_DOTS : MOST_MARKED))
                own->samples[own->count++] =
                    figure_point((double complex)vc_lane(work->equalised.symbols[symbol], lane));
        }
    }
    trace->figure->note = arena_printf(
        trace->arena, "The first user's equalised symbols, from up to %u trials.", (unsigned)done);
}

void pusch_trace(const void *memory, void *workspace, struct link_trace *trace)
{
    const struct pusch_plan *plan = memory;
    struct pusch_workspace *work = workspace;
    const uint32_t place = (uint32_t)(trace->trial % PAIR_TRIALS);
    const struct tracer tracer = {plan, work, place, place / LANES, place % LANES};
    value_add_integer(trace->stages, "subframe",
                      cell_subframe(&plan->settings->cell, trace->trial));
    pusch_describe_format(&plan->format, trace->stages);
    add_places(&plan->format, &plan->format.ack, trace->stages, "ack_symbol_index");
    add_places(&plan->format, &plan->format.rank, trace->stages, "ri_symbol_index");
    stages_encode(plan, work, pair_holding(plan->seed, trace->trial));
    struct value *users = value_add(trace->stages, "users", VALUE_LIST);
    for (size_t user = 0; user < plan->settings->users.count; user++)
        trace_user(&tracer, user, value_add(users, NULL, VALUE_MAP));
    if (trace->recording) {
        stages_scramble(plan, work, 0, true);
        stages_send(plan, work, tracer.half);
        record_uplink(&plan->settings->cell.lte, pusch_waveform_config(plan),
                      stages_traffic(plan, work, true), half_of(work->pair, tracer.half),
                      plan->noise_amplitudes[0], trace);
    }
    if (trace->figure)
        draw_constellation(plan, work, trace);
}
