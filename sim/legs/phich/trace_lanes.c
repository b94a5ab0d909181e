/* One trial's indicators and mapping units. */
#include "sim/legs/trace_lanes.h"
#include "sim/legs/phich/stages_lanes.h"

void phich_trace_indicator(const struct phich_plan *plan, const struct phich_workspace *work,
                           size_t index, uint32_t lane, struct value *out)
{
    const bool ack = work->messages[index].ack[lane] != 0;
    phich_name_resource(work->messages[index].resource[lane], out);
    value_add_integer(out, "hi", ack);
    struct value *chips = value_add(out, "d", VALUE_LIST);
    for (size_t i = 0; i < PHICH_ELEMENTS; i++) {
        const float complex chip = vc_lane(work->spread[index].chips[i], lane);
        if (chip != 0) /* the other half of a unit, with the extended prefix */
            value_add_complex(chips, NULL, ack ? -chip : chip);
    }
    if (!plan->settings->indicators[index].measured)
        return;
    value_add_float(out, "soft", work->soft[index][lane]);
    value_add_integer(out, "decided", phich_reads_ack(work->soft[index])[lane] != 0);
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
        for (uint32_t branch = 0; branch < plan->branches; branch++)
            sent[phich_port(format, unit, i / REG_ELEMENTS, branch)][i] =
                work->units[unit].sent[branch][i];
    }
    trace_matrix(out, "ports", (const vcomplex *)sent, format->ports, PHICH_ELEMENTS, lane);
}

void phich_trace_units(const struct phich_plan *plan, const struct phich_workspace *work,
                       uint32_t lane, struct value *stages)
{
    struct value *units = value_add(stages, "units", VALUE_LIST);
    for (uint32_t unit = 0; unit < plan->unit_count; unit++) {
        bool used = false;
        for (size_t i = 0; i < plan->settings->indicator_count; i++)
            used |= work->spread[i].unit[lane] == (int32_t)unit;
        if (used)
            add_unit(plan, work, unit, lane, value_add(units, NULL, VALUE_MAP));
    }
}
