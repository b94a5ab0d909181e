/* One trial, stage by stage, and its recording. */
#include "sim/legs/trace_lanes.h"
#include "phy/lte/base_sequence.h"
#include "sim/legs/pucch/stages_lanes.h"
#include "sim/legs/record_lanes.h"

static void add_sequence_numbers(const struct pucch_plan *plan, uint32_t user, uint32_t subframe,
                                 struct value *out)
{
    const struct pucch_resource *resource = &plan->allocation.grants[user].resource;
    const struct lte_cell *cell = &plan->cells[plan->users[user].cell]->lte;
    struct value *groups = value_add(out, "u", VALUE_LIST);
    for (uint32_t slot = 0; slot < LTE_SLOTS; slot++)
        value_add_integer(groups, NULL, lte_sequence_group(cell, 0, LTE_SLOTS * subframe + slot));
    struct value *shifts = value_add(out, "cyclic_shift", VALUE_LIST);
    for (uint32_t l = 0; l < LTE_SLOTS * resource->slot_symbols; l++) {
        const uint32_t hop = pucch_cell_shift(cell, &plan->settings->pucch.config, subframe, l);
        value_add_integer(shifts, NULL,
                          (hop + resource->slots[l / resource->slot_symbols].shift) %
                              LTE_RB_SUBCARRIERS);
    }
}

void pucch_trace_user(const struct pucch_plan *plan, struct pucch_workspace *work, uint32_t user,
                      uint64_t trial, struct value *out)
{
    const struct pucch_message *message = &work->messages[user];
    const uint32_t lane = (uint32_t)(trial % LANES);
    pucch_describe_resource(&plan->allocation.grants[user].resource,
                            plan->settings->users[user].n_pucch, out);
    value_add_integer(out, "cell_id", plan->settings->users[user].cell_id);
    add_sequence_numbers(plan, user, cell_subframe(&plan->settings->cell, trial), out);
    value_add_bool(out, "assigned", message->assigned[lane] != 0);
    value_add_bool(out, "silent", !message->sending[lane]);
    value_add_complex(out, "symbol", vc_lane(vc_keep(message->sending, message->symbol), lane));
    path_trace(&work->paths[user], lane, out);
    pucch_transmit_user(plan, work, user, work->expected);
    trace_matrix(out, "grid", work->expected, plan->numerology.symbols, LTE_RB_SUBCARRIERS, lane);
    const vcomplex *channel = pucch_respond(plan, work, user, false);
    struct value *antennas = value_add(out, "channel", VALUE_LIST);
    for (size_t antenna = 0; antenna < plan->allocation.antennas; antenna++)
        trace_matrix(antennas, NULL, &channel[antenna * plan->allocation.elements],
                     plan->numerology.symbols, LTE_RB_SUBCARRIERS, lane);
}

void pucch_trace_reading(const struct pucch_reading *reading, uint64_t trial, struct value *out)
{
    value_add_complex(out, "q", vc_lane(reading->q, (uint32_t)(trial % LANES)));
    value_add_float(out, "energy", reading->energy[trial % LANES]);
}

static void record(const struct pucch_plan *plan, const struct pucch_workspace *drawn,
                   struct trace *trace)
{
    struct pucch_workspace *work = pucch_sender_create(plan, true, trace->arena);
    if (!work)
        return;
    work->batch = drawn->batch;
    work->sequences = drawn->sequences;
    work->messages = drawn->messages;
    work->paths = drawn->paths;
    work->rotations = drawn->rotations;
    pucch_draw_noise(plan, work);
    record_uplink(&plan->settings->cell.lte, pucch_waveform_config(plan),
                  pucch_traffic(plan, work, 0, plan->emission_count, work->noise), work->batch,
                  plan->setup->noise_amplitudes[0], trace);
}

void pucch_trace_antennas(const struct pucch_plan *plan, struct pucch_workspace *work,
                          struct trace *trace)
{
    const struct cut_view view = pucch_antennas(plan, work);
    const struct array *signal = cut_take(&view, "signal", trace->arena);
    const struct array *received = cut_take(&view, "received", trace->arena);
    value_add_integer(trace->stages, "subframe",
                      cell_subframe(&plan->settings->cell, trace->trial));
    struct value *blocks = value_add(trace->stages, "blocks", VALUE_LIST);
    for (size_t block = 0; block < plan->allocation.block_count; block++) {
        struct value *out = value_add(blocks, NULL, VALUE_MAP);
        value_add_integer(out, "m", plan->blocks[block].m);
        trace_array(out, "signal", signal, trace->trial % LANES, 1, &block);
        trace_array(out, "received", received, trace->trial % LANES, 1, &block);
    }
    if (trace->recording)
        record(plan, work, trace);
}
