/* The HARQ loop. A trial follows one block of each scheduled carrier until the base station reads
 * an ACK or gives up. Sets of blocks are masks in each lane. */
#pragma once

#include "phy/lte/selection_detector_lanes.h"
#include "sim/legs/pucch/leg_lanes.h"
#include "sim/links/channel_selection/plan.h"
#include "sim/links/step_lanes.h"

enum { GROUP_BATCHES = GROUP_TRIALS / LANES };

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

struct selection_workspace {
    struct pucch_workspace *uplink; /* NULL if it is perfect */
    struct loop *loops;             /* [position among the step's points][batch] */

    /* For each point that listens to the answers in hand. */
    uint32_t *positions;
    float *noise_amplitudes;
    vuint *scheduled;
};

void *selection_workspace_create(const void *memory, struct arena *arena)
    PER_ISA(selection_workspace_create);

/* False if nothing was left to send. The last of several rounds needs no feedback. */
bool selection_round(const struct selection_plan *plan, struct selection_workspace *work,
                     const struct step *step, uint32_t round) PER_ISA(selection_round);

/* Sends the terminal's signals over the uplink, among the other users if they are wanted. */
void selection_send(const struct selection_plan *plan, struct selection_workspace *work,
                    struct batch batch, uint32_t round, vuint signals, bool with_users)
    PER_ISA(selection_send);

/* The terminal's state in a batch's first round, and its answer. */
struct exchange selection_first_exchange(const struct selection_plan *plan, struct batch batch)
    PER_ISA(selection_first_exchange);

void selection_trace(const void *memory, void *workspace, struct trace *trace)
    PER_ISA(selection_trace);
