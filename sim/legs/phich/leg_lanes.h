/* The PHICH leg as a link uses it, on a batch of trials: send, receive, decide. */
#pragma once

#include "core/random_lanes.h"
#include "sim/legs/phich/plan.h"

/* One indicator in each lane. */
struct phich_message {
    vuint resource; /* from phich_resource or phich_resource_of */
    vmask sent, ack;
};

struct phich_workspace;

/* NULL if memory ran out. */
struct phich_workspace *phich_workspace_create(const struct phich_plan *plan, struct arena *arena)
    PER_ISA(phich_workspace_create);

/* Sends messages[indicator], which must stay as they are while they are received. Each round has
 * its own subframe, and independent fading and noise. */
void phich_send(const struct phich_plan *plan, struct phich_workspace *work, struct batch batch,
                uint32_t round, const struct phich_message *messages) PER_ISA(phich_send);

/* Gives soft[position][indicator] for some of the plan's points. Only the lanes in which a measured
 * indicator was sent have a meaning. */
const vfloat *phich_receive(const struct phich_plan *plan, struct phich_workspace *work,
                            const uint32_t *points, size_t point_count) PER_ISA(phich_receive);

LANE_INLINE vmask phich_reads_ack(vfloat soft)
{
    return soft < 0.0F;
}

/* What was last sent, at point 0. */
struct cut_view phich_antennas(const struct phich_plan *plan, struct phich_workspace *work)
    PER_ISA(phich_antennas);

/* Parts of a trace, for what was last sent and received: one indicator, and the units in use. */
void phich_trace_indicator(const struct phich_plan *plan, const struct phich_workspace *work,
                           size_t index, uint32_t lane, struct value *out)
    PER_ISA(phich_trace_indicator);
void phich_trace_units(const struct phich_plan *plan, const struct phich_workspace *work,
                       uint32_t lane, struct value *stages) PER_ISA(phich_trace_units);
