/* One trial: its grants, indicators and mapping units. */
#include "sim/legs/trace_lanes.h"
#include "sim/links/phich/stages_lanes.h"

static void add_indicator(const struct phich_plan *plan, const struct phich_workspace *work,
                          size_t index, uint32_t lane, struct value *out)
{
    const struct indicator *indicator = &work->indicators[index];
    const bool ack = indicator->ack[lane] != 0;
    phich_name_resource(indicator->resource[lane], out);
    value_add_integer(out, "hi", ack);
    struct value *chips = value_add(out, "d", VALUE_LIST);
    for (size_t i = 0; i < PHICH_ELEMENTS; i++) {
        const float complex chip = vc_lane(indicator->chips[i], lane);
        if (chip != 0) /* the other half of a unit, with the extended prefix */
            value_add_complex(chips, NULL, ack ? -chip : chip);
    }
    if (!plan->settings->sending[index / LTE_MOST_CODEWORDS].counted)
        return;
    value_add_float(out, "soft", work->soft[index][lane]);
    value_add_integer(out, "decided", work->soft[index][lane] < 0);
}

static void add_unit(const struct phich_plan *plan, const struct phich_workspace *work,
                     uint32_t unit, uint32_t lane, struct value *out)
{
    const struct phich_format *format = &plan->settings->format;
    vcomplex sent[PHICH_MOST_PORTS][PHICH_ELEMENTS] = {0};
    value_add_integer(out, "unit", unit);
    struct value *subcarriers = value_add(out, "subcarriers", VALUE_LIST);
    for (uint32_t i = 0; i < PHICH_ELEMENTS; i++) {
        value_add_integer(subcarriers, NULL, phich_subcarrier(&plan->settings->cell.lte, unit, i));
        for (uint32_t branch = 0; branch < phich_branches(format); branch++)
            sent[phich_port(format, unit, i / REG_ELEMENTS, branch)][i] =
                work->units[unit].sent[branch][i];
    }
    trace_matrix(out, "ports", (const vcomplex *)sent, format->ports, PHICH_ELEMENTS, lane);
}

void phich_trace(const void *memory, void *workspace, struct trace *trace)
{
    const struct phich_plan *plan = memory;
    const struct phich_settings *settings = plan->settings;
    struct phich_workspace *work = workspace;
    const struct batch batch = batch_holding(plan->seed, trace->trial);
    const uint32_t lane = (uint32_t)(trace->trial % LANES);
    phich_assign(plan, work, batch);
    const struct phich_grants *grants = phich_lane_grants(plan, work, lane);
    value_add_integer(trace->stages, "subframe", cell_subframe(&settings->cell, trace->trial));
    phich_describe(settings, grants, trace->stages);
    if (trace->figure)
        phich_draw_chart(settings, grants, trace->figure, trace->arena);
    if (plan->unit_count == 0)
        return;

    phich_send(plan, work, batch);
    phich_receive(plan, work, batch, (const uint32_t[]){0}, 1);
    bool used[PHICH_MOST_GROUPS] = {0};
    struct value *indicators = value_add(trace->stages, "indicators", VALUE_LIST);
    for (size_t g = 0; g < grants->count; g++) {
        for (uint32_t codeword = 0; codeword < phich_codewords(&grants->of[g]); codeword++) {
            const size_t index = g * LTE_MOST_CODEWORDS + codeword;
            struct value *out = value_add(indicators, NULL, VALUE_MAP);
            phich_name_codeword(settings, &grants->of[g], codeword, out);
            add_indicator(plan, work, index, lane, out);
            used[work->indicators[index].unit[lane]] = true;
        }
    }
    struct value *units = value_add(trace->stages, "units", VALUE_LIST);
    for (uint32_t unit = 0; unit < plan->unit_count; unit++)
        if (used[unit])
            add_unit(plan, work, unit, lane, value_add(units, NULL, VALUE_MAP));
}
