/* The HARQ loop. A trial follows one block of each scheduled carrier until the base station reads
 * an ACK or gives up. Sets of blocks are masks in each lane. */
#pragma once

#include "sim/links/channel_selection/plan.h"
#include "sim/links/pucch/stages_lanes.h"

/* Trials go through the rounds together, so that those which need another can fill the lanes. */
enum { GROUP_TRIALS = 256, GROUP_BATCHES = GROUP_TRIALS / LANES };

/* One round of a batch at one point. */
struct exchange {
    vuint scheduled, detected, decoded; /* the terminal's state */
    vuint sent, heard;                  /* signals */
    vuint acks;                         /* what the base station reads */
};

/* Each point has a loop of its own, since its feedback decides what is sent next. */
struct loop {
    struct exchange first, latest;
    vuint delivered, transmissions;
};
_Static_assert(GROUP_BATCHES * sizeof(struct loop) == SELECTION_LOOP_BYTES,
               "validation tells this");

/* Consecutive batches, and the points that they serve. */
struct group {
    struct batch first;
    size_t batches, point_count;
    const uint32_t *points;
};

struct selection_workspace {
    struct pucch_workspace *air; /* NULL for a perfect uplink */
    struct loop *loops;          /* [position among the job's points][batch of the group] */
    struct pucch_observation observations[SELECTION_MOST_RESOURCES];
};

void *selection_workspace_create(const void *memory, struct arena *arena)
    PER_ISA(selection_workspace_create);

vuint selection_first_schedule(const struct selection_plan *plan, struct batch batch)
    PER_ISA(selection_first_schedule);

/* False if nothing was left to send. The last of several rounds needs no feedback. */
bool selection_round(const struct selection_plan *plan, struct selection_workspace *work,
                     const struct group *group, uint32_t round) PER_ISA(selection_round);

/* Draws a round's noise and the other users; those go into air->spare, if they are wanted. */
void selection_uplink_prepare(const struct selection_plan *plan, struct selection_workspace *work,
                              struct batch batch, uint32_t round, bool with_users)
    PER_ISA(selection_uplink_prepare);

/* Sends the terminal's signals, and observes each of its resources. */
void selection_uplink_send(const struct selection_plan *plan, struct selection_workspace *work,
                           vuint signals, bool with_users) PER_ISA(selection_uplink_send);

/* The likeliest of the signals that the schedule allows, and the energy of its resource. */
vuint selection_uplink_detect(const struct selection_plan *plan,
                              const struct selection_workspace *work, vuint scheduled,
                              float noise_amplitude, vfloat *energy)
    PER_ISA(selection_uplink_detect);

LANE_INLINE vuint selection_read_acks(const struct selection_scheme *scheme, vuint scheduled,
                                      vuint signals)
{
    for (uint32_t lane = 0; lane < LANES; lane++)
        signals[lane] = scheme->readings[scheduled[lane]].acks[signals[lane]];
    return signals;
}

void selection_trace(const void *memory, void *workspace, struct link_trace *trace)
    PER_ISA(selection_trace);
