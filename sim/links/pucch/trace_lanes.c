/* One trial, stage by stage, and its recording. */
#include "sim/links/trace_lanes.h"
#include "phy/lte/base_sequence.h"
#include "sim/links/pucch/stages_lanes.h"
#include "sim/links/record_lanes.h"

struct tracer {
    const struct pucch_plan *plan;
    struct pucch_workspace *work;
    uint32_t lane, subframe;
};

/* grids[antenna][element] as [antenna][symbol][subcarrier] */
static void add_antennas(const struct tracer *tracer, struct value *parent, const char *key,
                         const vcomplex *grids)
{
    const struct pucch_plan *plan = tracer->plan;
    struct value *list = value_add(parent, key, VALUE_LIST);
    for (size_t antenna = 0; antenna < plan->antennas; antenna++)
        trace_matrix(list, NULL, &grids[antenna * plan->elements],
                     plan->elements / LTE_RB_SUBCARRIERS, LTE_RB_SUBCARRIERS, tracer->lane);
}

static void add_bits(const struct tracer *tracer, struct value *parent, const char *key, vuint bits,
                     vmask present)
{
    trace_label(parent, key, bits[tracer->lane],
                present[tracer->lane] ? pucch_bits(tracer->plan->settings->pucch.format) : 0);
}

static void add_sequence_numbers(const struct tracer *tracer, uint32_t user, struct value *out)
{
    const struct pucch_settings *settings = tracer->plan->settings;
    const struct pucch_resource *resource = &tracer->plan->users[user].resource;
    const struct lte_cell *cell = &tracer->plan->cells[tracer->plan->users[user].cell]->lte;
    struct value *groups = value_add(out, "u", VALUE_LIST);
    for (uint32_t slot = 0; slot < LTE_SLOTS; slot++)
        value_add_integer(groups, NULL,
                          lte_sequence_group(cell, 0, LTE_SLOTS * tracer->subframe + slot));
    struct value *shifts = value_add(out, "cyclic_shift", VALUE_LIST);
    for (uint32_t l = 0; l < LTE_SLOTS * resource->slot_symbols; l++) {
        const uint32_t hop = pucch_cell_shift(cell, &settings->pucch.config, tracer->subframe, l);
        value_add_integer(shifts, NULL,
                          (hop + resource->slots[l / resource->slot_symbols].shift) %
                              LTE_RB_SUBCARRIERS);
    }
}

void pucch_trace_channel(const struct pucch_plan *plan, struct pucch_workspace *work, uint32_t user)
{
    vcomplex *ones = work->transmissions[0].sent;
    for (size_t i = 0; i < plan->elements; i++)
        ones[i] = vc_splat(1.0F);

    pucch_respond(plan, work, user, ones, GRID_REPLACE, work->expected);
}

static struct tracer tracer_for(const struct pucch_plan *plan, struct pucch_workspace *work,
                                uint64_t trial)
{
    return (struct tracer){plan, work, (uint32_t)(trial % LANES),
                           cell_subframe(&plan->settings->cell, trial)};
}

void pucch_trace_transmitter(const struct pucch_plan *plan, struct pucch_workspace *work,
                             uint32_t user, uint64_t trial, struct value *out)
{
    const struct tracer own = tracer_for(plan, work, trial);
    const struct tracer *tracer = &own;
    const struct user_draw *draw = &work->users[user];
    pucch_describe_resource(&plan->users[user].resource, plan->settings->users[user].n_pucch, out);
    value_add_integer(out, "cell_id", plan->settings->users[user].cell_id);
    add_sequence_numbers(tracer, user, out);
    value_add_bool(out, "assigned", draw->assigned[tracer->lane] != 0);
    value_add_bool(out, "silent", !draw->sending[tracer->lane]);
    value_add_complex(out, "symbol", vc_lane(vc_keep(draw->sending, draw->symbol), tracer->lane));
    path_trace(&draw->path, tracer->lane, out);
    pucch_transmit_user(plan, work, user, work->expected);
    trace_matrix(out, "grid", work->expected, plan->elements / LTE_RB_SUBCARRIERS,
                 LTE_RB_SUBCARRIERS, tracer->lane);
    pucch_trace_channel(plan, work, user);
    add_antennas(tracer, out, "channel", work->expected);
}

static void add_block(const struct tracer *tracer, uint32_t block, struct value *out)
{
    const struct pucch_plan *plan = tracer->plan;
    struct pucch_workspace *work = tracer->work;
    const size_t count = plan->antennas * plan->elements;
    value_add_integer(out, "m", plan->blocks[block].m);
    add_antennas(tracer, out, "signal", &work->signal[block * count]);
    for (size_t i = 0; i < count; i++)
        work->expected[i] =
            vc_scale_add(work->noise[block * count + i], lane_splat(plan->noise_amplitudes[0]),
                         work->signal[block * count + i]);
    add_antennas(tracer, out, "received", work->expected);
}

void pucch_trace_blocks(const struct pucch_plan *plan, struct pucch_workspace *work,
                        struct link_trace *trace)
{
    const struct tracer tracer = tracer_for(plan, work, trace->trial);
    value_add_integer(trace->stages, "subframe", tracer.subframe);
    struct value *blocks = value_add(trace->stages, "blocks", VALUE_LIST);
    for (uint32_t block = 0; block < plan->block_count; block++)
        add_block(&tracer, block, value_add(blocks, NULL, VALUE_MAP));
}

void pucch_record(const struct pucch_plan *plan, const struct pucch_workspace *drawn,
                  struct link_trace *trace)
{
    struct pucch_workspace *work = pucch_workspace_for(plan, true, trace->arena);
    if (!work)
        return;
    work->batch = drawn->batch;
    work->sequences = drawn->sequences;
    work->users = drawn->users;
    pucch_draw_noise(plan, work);
    record_uplink(&plan->settings->cell.lte, pucch_waveform_config(plan),
                  pucch_traffic(plan, work, 0, plan->emission_count, work->noise), work->batch,
                  plan->noise_amplitudes[0], trace);
}

static void add_receiver(const struct tracer *tracer, uint32_t user, struct value *out)
{
    const struct pucch_plan *plan = tracer->plan;
    struct pucch_observation observation;
    pucch_observe_user(plan, tracer->work, user, tracer->work->signal, &observation);
    const struct pucch_reading reading =
        pucch_read_user(plan, user, &observation, plan->noise_amplitudes[0]);
    const struct ack_message decision = pucch_decide(plan, reading, 0);
    value_add_complex(out, "q", vc_lane(reading.q, tracer->lane));
    value_add_float(out, "energy", reading.energy[tracer->lane]);
    value_add_bool(out, "decided_dtx", !decision.present[tracer->lane]);
    add_bits(tracer, out, "decided_ack", decision.bits, decision.present);
}

void pucch_trace(const void *memory, void *workspace, struct link_trace *trace)
{
    const struct pucch_plan *plan = memory;
    const struct tracer tracer = tracer_for(plan, workspace, trace->trial);
    pucch_run_batch(plan, workspace, batch_holding(plan->seed, trace->trial));
    struct value *users = value_add(trace->stages, "users", VALUE_LIST);
    for (uint32_t user = 0; user < plan->settings->user_count; user++) {
        struct value *out = value_add(users, NULL, VALUE_MAP);
        pucch_trace_transmitter(plan, workspace, user, trace->trial, out);
        add_bits(&tracer, out, "ack", tracer.work->users[user].bits,
                 tracer.work->users[user].sending);
        if (plan->users[user].user->measured)
            add_receiver(&tracer, user, out);
    }
    pucch_trace_blocks(plan, workspace, trace);
    if (trace->recording)
        pucch_record(plan, workspace, trace);
    if (trace->figure)
        pucch_draw_chart(plan, workspace, trace);
}
