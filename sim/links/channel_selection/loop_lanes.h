/* The HARQ loop. A trial follows one block of each scheduled carrier until the base station reads
 * an ACK or gives up. Sets of blocks are masks in each lane. */
#pragma once

#include "sim/links/channel_selection/settings.h"
#include "sim/links/pucch/chain_lanes.h"

/* One round at one point. */
struct exchange {
    vuint scheduled, detected, decoded; /* the terminal's state */
    vuint sent, heard;                  /* signals */
    vuint acks;                         /* what the base station reads */
};

/* Each point has a loop of its own, since its feedback decides what is sent next. */
struct loop {
    struct exchange first, latest;
    vuint delivered, transmissions;
    bool waiting; /* for the uplink in this round */
};

struct selection_workspace {
    struct pucch_workspace *air; /* NULL for a perfect uplink */
    struct loop *loops;          /* [position among the job's points] */
    struct pucch_observation observations[SELECTION_MOST_RESOURCES];
};

/* False if nothing was left to send. The last of several rounds needs no feedback. */
bool loop_round(const struct selection_plan *plan, struct selection_workspace *work,
                struct batch batch, uint32_t round, const uint32_t *points, size_t point_count)
    PER_ISA(loop_round);

/* Draws a round's noise and the other users; those go into air->spare, if they are wanted. */
void uplink_prepare(const struct selection_plan *plan, struct selection_workspace *work,
                    struct batch batch, uint32_t round, bool with_users) PER_ISA(uplink_prepare);

/* Sends the terminal's signals, and observes each of its resources. */
void uplink_send(const struct selection_plan *plan, struct selection_workspace *work, vuint signals,
                 bool with_users) PER_ISA(uplink_send);

/* The likeliest of the signals that the schedule allows, and the energy of its resource. */
vuint uplink_detect(const struct selection_plan *plan, const struct selection_workspace *work,
                    vuint scheduled, float noise_amplitude, vfloat *energy) PER_ISA(uplink_detect);

LANE_INLINE vuint loop_read(const struct selection_scheme *scheme, vuint scheduled, vuint signals)
{
    for (uint32_t lane = 0; lane < LANES; lane++)
        signals[lane] = scheme->readings[scheduled[lane]].acks[signals[lane]];
    return signals;
}

void selection_trace(const void *memory, void *workspace, struct link_trace *trace)
    PER_ISA(selection_trace);
