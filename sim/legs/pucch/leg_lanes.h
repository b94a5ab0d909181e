/* The PUCCH leg as a link uses it, on a batch of trials: open, send, receive, decide. */
#pragma once

#include "phy/lte/pucch_detector_lanes.h"
#include "sim/legs/ack_lanes.h"
#include "sim/legs/pucch/plan.h"

struct pucch_message {
    vcomplex symbol;         /* d(0) */
    vuint bits;              /* b(i) in bit i; 1 is ACK */
    vmask assigned, sending; /* a user that is assigned but not sending is in DTX */
};

struct pucch_workspace;

/* NULL if memory ran out. */
struct pucch_workspace *pucch_workspace_create(const struct pucch_plan *plan, struct arena *arena)
    PER_ISA(pucch_workspace_create);

/* Starts a round, and gives messages[user]. They hold the random bits that the users' keys ask for,
 * and the link may put others in their place. Offsets and power stay the same over the rounds. */
struct pucch_message *pucch_open(const struct pucch_plan *plan, struct pucch_workspace *work,
                                 struct batch batch, uint32_t round) PER_ISA(pucch_open);

/* Takes those messages to the antennas. */
void pucch_send(const struct pucch_plan *plan, struct pucch_workspace *work) PER_ISA(pucch_send);

/* The same under importance sampling, for one point. Gives the trials' weights. */
vfloat pucch_send_biased(const struct pucch_plan *plan, struct pucch_workspace *work,
                         uint32_t point) PER_ISA(pucch_send_biased);

/* Gives readings[user][point] of the measured users, for up to the plan's number of points. */
const struct pucch_reading *pucch_receive(const struct pucch_plan *plan,
                                          struct pucch_workspace *work,
                                          const float *noise_amplitudes, size_t point_count)
    PER_ISA(pucch_receive);

/* `point` is the plan's. */
LANE_INLINE struct ack_message pucch_decide(const struct pucch_plan *plan,
                                            const struct pucch_reading *reading, size_t point)
{
    struct ack_message decision;
    decision.present = pucch_detect(plan->detector, &plan->thresholds[point],
                                    plan->settings->pucch.format, reading, &decision.bits);
    return decision;
}

/* What was last sent, at point 0. */
struct cut_view pucch_antennas(const struct pucch_plan *plan, struct pucch_workspace *work)
    PER_ISA(pucch_antennas);

/* Parts of a trace, for what was last sent: one user's transmitter, a reading, and then all that
 * arrived, with its recording. */
void pucch_trace_user(const struct pucch_plan *plan, struct pucch_workspace *work, uint32_t user,
                      uint64_t trial, struct value *out) PER_ISA(pucch_trace_user);
void pucch_trace_reading(const struct pucch_reading *reading, uint64_t trial, struct value *out)
    PER_ISA(pucch_trace_reading);
void pucch_trace_antennas(const struct pucch_plan *plan, struct pucch_workspace *work,
                          struct trace *trace) PER_ISA(pucch_trace_antennas);

/* The users' random bits as the DTX detectors see them, from batches of its own. */
void pucch_draw_chart(const struct pucch_plan *plan, struct pucch_workspace *work,
                      struct trace *trace) PER_ISA(pucch_draw_chart);
