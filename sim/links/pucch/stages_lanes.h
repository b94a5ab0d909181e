/* The stages of a batch of PUCCH trials, which runs, calibrations and traces all go through:
 * draw (draw_lanes.c), arrive and noise (send_lanes.c), then the receiver (receive_lanes.c). */
#pragma once

#include "channel/grid_lanes.h"
#include "channel/waveform_lanes.h"
#include "phy/lte/pucch_rx_lanes.h"
#include "sim/links/ack_lanes.h"
#include "sim/links/path_lanes.h"
#include "sim/links/pucch/plan.h"

struct user_draw {
    vuint bits; /* b(i) in bit i; 1 is ACK */
    vcomplex symbol;
    vmask assigned, sending; /* a user that is assigned but not sending is in DTX */
    struct path_draw path;
    struct pucch_payload turn; /* the payload for d(0) = 1 */
};

/* What an emission sends, and the way that it takes. */
struct transmission {
    vcomplex sent[PUCCH_MOST_ELEMENTS];
    struct path path;
    vmask sending;
};

struct pucch_workspace {
    struct batch batch;
    uint32_t round;
    const vcomplex **sequences;              /* [cell]: of this batch, in `loaded` */
    vcomplex (*loaded)[PUCCH_MOST_ELEMENTS]; /* [cell], then cell 0's by the subframe of lane 0 */
    bool is_loaded[LTE_SUBFRAMES];
    struct user_draw *users;
    vmask *starts; /* [cce]: the scheduler's assignments in the cell in hand */

    struct transmission *transmissions; /* [emission] for a waveform; else one at a time */
    vcomplex *biased_gains;             /* that the one user has in place of its own, if `biased` */
    bool biased;
    struct waveform_scratch *scratch;
    struct waveform_source *sources;
    struct waveform_sink *sinks;

    vcomplex *signal, *noise, *spare; /* [block][antenna][element]; the noise has unit power */
    vcomplex *expected;               /* [antenna][element], for the ideal receiver */
    struct pucch_bank *banks;         /* [block][antenna][signal, noise] */
    struct pucch_census *censuses;    /* [block] */
    bool *reached;                    /* [block]: something has arrived in it */
    vuint *events;                    /* [point][metric], for whoever counts */
};

struct pucch_observation {
    struct pucch_statistics statistics;
    struct pucch_combining combining; /* of the ideal receiver */
};

static inline size_t pucch_grid_size(const struct pucch_plan *plan)
{
    return (size_t)plan->block_count * plan->antennas * plan->elements;
}

void *pucch_workspace_create(const void *memory, struct arena *arena)
    PER_ISA(pucch_workspace_create);

/* NULL if memory ran out. With `all_at_once` it can hold every emission even on the grid model. */
struct pucch_workspace *pucch_workspace_for(const struct pucch_plan *plan, bool all_at_once,
                                            struct arena *arena) PER_ISA(pucch_workspace_for);

/* Starts a round: every user's assignment, bits, offsets and rotation. Offsets and power stay the
 * same over a trial's rounds. */
void pucch_draw_users(const struct pucch_plan *plan, struct pucch_workspace *work,
                      struct batch batch, uint32_t round) PER_ISA(pucch_draw_users);

/* One user's signal alone. */
void pucch_transmit_user(const struct pucch_plan *plan, const struct pucch_workspace *work,
                         uint32_t user, vcomplex *sent) PER_ISA(pucch_transmit_user);

/* Puts into received[antenna][element] what the grid model makes of sent[] on a user's path. */
void pucch_respond(const struct pucch_plan *plan, struct pucch_workspace *work, uint32_t user,
                   const vcomplex *sent, enum grid_mode mode, vcomplex *received)
    PER_ISA(pucch_respond);

/* Lists what the emissions first .. end - 1 send, and signal[] as where it arrives. */
struct waveform_traffic pucch_traffic(const struct pucch_plan *plan, struct pucch_workspace *work,
                                      uint32_t first, uint32_t end, vcomplex *signal)
    PER_ISA(pucch_traffic);

/* Replaces signal[block][antenna][element] by what arrives of the emissions first .. end - 1. */
void pucch_arrive(const struct pucch_plan *plan, struct pucch_workspace *work, uint32_t first,
                  uint32_t end, vcomplex *signal) PER_ISA(pucch_arrive);

void pucch_draw_noise(const struct pucch_plan *plan, struct pucch_workspace *work)
    PER_ISA(pucch_draw_noise);

/* The part of the receiver that a block's users share. It reads signal[] and work->noise. */
void pucch_front_end(const struct pucch_plan *plan, struct pucch_workspace *work, uint32_t block,
                     const vcomplex *signal) PER_ISA(pucch_front_end);

/* For a measured user, after the front end has had the same signal[]. */
void pucch_observe_user(const struct pucch_plan *plan, struct pucch_workspace *work, uint32_t user,
                        const vcomplex *signal, struct pucch_observation *observation)
    PER_ISA(pucch_observe_user);

struct pucch_reading pucch_read_user(const struct pucch_plan *plan, uint32_t user,
                                     const struct pucch_observation *observation,
                                     float noise_amplitude) PER_ISA(pucch_read_user);

/* Draws a batch and takes it as far as pucch_observe_user, with work->signal as the signal. */
void pucch_run_batch(const struct pucch_plan *plan, struct pucch_workspace *work,
                     struct batch batch) PER_ISA(pucch_run_batch);

/* After pucch_draw_users: the same under importance sampling, for one point. Gives the weights. */
vfloat pucch_run_biased(const struct pucch_plan *plan, struct pucch_workspace *work, uint32_t point)
    PER_ISA(pucch_run_biased);

/* What the second test of the coherent and the off_axis detector looks at. Larger is surer. */
LANE_INLINE vfloat pucch_second_statistic(const struct pucch_settings *settings, vcomplex q)
{
    return settings->receiver.dtx == DTX_OFF_AXIS ? pucch_off_axis(settings->pucch.format, q)
                                                  : lane_abs(q.re);
}

LANE_INLINE struct ack_message pucch_decide(const struct pucch_plan *plan,
                                            struct pucch_reading reading, size_t point)
{
    const struct pucch_settings *settings = plan->settings;
    const struct pucch_thresholds *thresholds = &plan->thresholds[point];
    struct ack_message decision = {pucch_nearest_bits(settings->pucch.format, reading.q),
                                   reading.energy >= thresholds->energy};
    if (settings->receiver.dtx == DTX_COHERENT) {
        const vmask ack = reading.q.re <= thresholds->ack_below;
        decision.bits = (vuint)ack & 1U;
        decision.present &= ack | (reading.q.re >= thresholds->nack_above);
    } else if (settings->receiver.dtx == DTX_OFF_AXIS) {
        decision.present &= pucch_second_statistic(settings, reading.q) >= thresholds->off_axis;
    }
    return decision;
}

void pucch_trace(const void *memory, void *workspace, struct link_trace *trace)
    PER_ISA(pucch_trace);

/* Parts of a trace, for the round that the workspace holds. */
void pucch_trace_transmitter(const struct pucch_plan *plan, struct pucch_workspace *work,
                             uint32_t user, uint64_t trial, struct value *out)
    PER_ISA(pucch_trace_transmitter);
void pucch_trace_blocks(const struct pucch_plan *plan, struct pucch_workspace *work,
                        struct link_trace *trace) PER_ISA(pucch_trace_blocks);

/* Puts a user's channel response into work->expected. */
void pucch_trace_channel(const struct pucch_plan *plan, struct pucch_workspace *work, uint32_t user)
    PER_ISA(pucch_trace_channel);

/* Draws the batches that it needs. */
void pucch_draw_chart(const struct pucch_plan *plan, struct pucch_workspace *work,
                      struct link_trace *trace) PER_ISA(pucch_draw_chart);

/* For the batch in `drawn`. */
void pucch_record(const struct pucch_plan *plan, const struct pucch_workspace *drawn,
                  struct link_trace *trace) PER_ISA(pucch_record);
