/* The stages of a batch of PUCCH trials, which the run and the trace both go through. */
#pragma once

#include "channel/path_lanes.h"
#include "core/random_lanes.h"
#include "phy/lte/pucch_rx_lanes.h"
#include "sim/links/pucch/plan.h"

struct user_draw {
    vuint bits; /* b(i) in bit i; 1 is ACK */
    vmask silent;
    vfloat power_db, timing_offset_us;
    struct pucch_payload turn; /* the payload for d(0) = 1 */
};

struct pucch_workspace {
    struct batch batch;
    vcomplex sequence[PUCCH_MOST_ELEMENTS], sent[PUCCH_MOST_ELEMENTS];
    struct user_draw *users;
    vcomplex *gains;          /* of the user in hand */
    vcomplex *signal, *noise; /* [block][antenna][element]; the noise has unit power */
    struct pucch_bank *signal_banks, *noise_banks; /* [block][antenna] */
    vcomplex *expected;                            /* [antenna][element], for the ideal receiver */
    vuint *events;                                 /* [point][metric] */
};

struct pucch_decision {
    vcomplex z;
    vfloat energy; /* in multiples of its mean under noise alone */
    vuint bits;
    vmask present;
};

/* Starts a batch: every user's bits, power, timing and rotation. */
void chain_draw(const struct pucch_plan *plan, struct pucch_workspace *work, struct batch batch)
    PER_ISA(chain_draw);

/* Fills work->sent. */
void chain_transmit(const struct pucch_plan *plan, struct pucch_workspace *work, uint32_t user)
    PER_ISA(chain_transmit);

/* Adds what arrives of work->sent over a user's path to received[antenna][element]. */
void chain_propagate(const struct pucch_plan *plan, struct pucch_workspace *work, uint32_t user,
                     vcomplex *received) PER_ISA(chain_propagate);

/* Fills work->signal with the sum of all users, and work->noise. */
void chain_air(const struct pucch_plan *plan, struct pucch_workspace *work) PER_ISA(chain_air);

/* The part of the receiver that all users share. It fills the banks. */
void chain_front_end(const struct pucch_plan *plan, struct pucch_workspace *work)
    PER_ISA(chain_front_end);

void chain_observe(const struct pucch_plan *plan, struct pucch_workspace *work, uint32_t user,
                   struct pucch_statistics *statistics) PER_ISA(chain_observe);

LANE_INLINE struct pucch_decision
chain_decide(const struct pucch_plan *plan, const struct pucch_statistics *statistics, size_t point)
{
    const float amplitude = plan->noise_amplitudes[point];
    const float noise_energy = amplitude * amplitude * (float)pucch_correlators(plan);
    struct pucch_decision decision = {
        .z = {noise_quadratic_at(&statistics->z_re, amplitude),
              noise_quadratic_at(&statistics->z_im, amplitude)},
        .energy = noise_quadratic_at(&statistics->energy, amplitude) * (1.0F / noise_energy),
    };
    decision.bits = pucch_nearest_bits(plan->settings->pucch.format, decision.z);
    decision.present = lane_abs(decision.energy) >= (float)plan->energy_threshold;
    return decision;
}

void pucch_trace(const void *memory, void *workspace, struct link_trace *trace)
    PER_ISA(pucch_trace);
