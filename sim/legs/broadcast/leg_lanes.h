/* The broadcast leg as a link uses it, on one trial: fill the payloads, send, receive. The payloads
 * of all PLPs lie in one array, where route_payload finds an FEC block of plan->sent.plps[id]. */
#pragma once

#include "phy/atsc3/layers_lanes.h"
#include "sim/legs/broadcast/plan.h"

struct broadcast_workspace;

/* NULL if memory ran out. */
struct broadcast_workspace *broadcast_workspace_create(const struct broadcast_plan *plan,
                                                       struct arena *arena)
    PER_ISA(broadcast_workspace_create);

/* The payloads to send, for the link to fill. */
uint8_t *broadcast_payloads(const struct broadcast_workspace *work) PER_ISA(broadcast_payloads);

struct peak_ratios {
    uint32_t count; /* the data symbols, or 0 without peaks.measure */
    float *db;      /* the peak-to-average ratio of each */
};

/* Takes the payloads to the antennas, through the channel and unit noise that all points share. */
struct peak_ratios broadcast_send(const struct broadcast_plan *plan,
                                  struct broadcast_workspace *work, uint64_t trial)
    PER_ISA(broadcast_send);

/* What was last sent, as decoded at one of the plan's points. */
const struct decoded_plps *broadcast_receive(const struct broadcast_plan *plan,
                                             struct broadcast_workspace *work, size_t point)
    PER_ISA(broadcast_receive);

/* What was last sent, at point 0. */
struct cut_view broadcast_antennas(const struct broadcast_plan *plan,
                                   struct broadcast_workspace *work) PER_ISA(broadcast_antennas);

/* Adds the frame's layout and, if the settings can run, the signals that were last received at
 * point 0, with their recording. */
void broadcast_trace(const struct broadcast_plan *plan, struct broadcast_workspace *work,
                     struct trace *trace) PER_ISA(broadcast_trace);
