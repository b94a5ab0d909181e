/* The workspace, and the stages that the leg's own files share. */
#pragma once

#include "channel/grid_lanes.h"
#include "channel/waveform_lanes.h"
#include "phy/lte/pucch_rotation_lanes.h"
#include "sim/legs/adapter.h"
#include "sim/legs/path_lanes.h"
#include "sim/legs/pucch/leg_lanes.h"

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
    vmask *starts; /* [cce]: the scheduler's assignments in the cell in hand */

    /* [user] */
    struct pucch_message *messages;
    struct path_draw *paths;
    struct pucch_payload *rotations;

    struct transmission *transmissions; /* [emission] for a waveform; else one at a time */
    vcomplex *biased_gains;             /* that the one user has in place of its own, if `biased` */
    bool biased;
    struct waveform_scratch *scratch;
    struct waveform_source *sources;
    struct waveform_sink *sinks;
    bool *reached; /* [block]: something has arrived in it */

    /* [block][antenna][element]. The noise has unit power. A calibration takes one user out of the
     * signal, and a front end that is not linear gets the sum, beside zeros. */
    vcomplex *signal, *noise, *without_user, *received, *zeros;
    vcomplex *expected; /* [antenna][element] */

    void *receiver;                 /* the workspace of its stages, or */
    struct adapter *adapter;        /* what serves it as plain C */
    const vcomplex *heard;          /* the signal that the adapter is to hand on */
    struct pucch_reading *readings; /* [user][point], and behind them [user] for one point */
    bool is_decided;                /* `readings` are those of a view, for its decided arrays */
};

static inline size_t pucch_grid_size(const struct pucch_plan *plan)
{
    const struct pucch_allocation *allocation = &plan->allocation;
    return (size_t)allocation->block_count * allocation->antennas * allocation->elements;
}

/* The format whose bits label the measured users' points. */
static inline enum pucch_format pucch_labelling(const struct pucch_plan *plan)
{
    const enum pucch_alphabet alphabet = plan->settings->alphabet;
    return alphabet == ALPHABET_ONE    ? PUCCH_FORMAT_1
           : alphabet == ALPHABET_BPSK ? PUCCH_FORMAT_1A
                                       : PUCCH_FORMAT_1B;
}

/* A workspace that can send, and with `all_at_once` hold every emission even on the grid model.
 * NULL if memory ran out. */
struct pucch_workspace *pucch_sender_create(const struct pucch_plan *plan, bool all_at_once,
                                            struct arena *arena) PER_ISA(pucch_sender_create);

/* One user's signal alone, and the same for d(0) = 1 whether it sends or not. */
void pucch_transmit_user(const struct pucch_plan *plan, const struct pucch_workspace *work,
                         uint32_t user, vcomplex *sent) PER_ISA(pucch_transmit_user);
void pucch_transmit_reference(const struct pucch_plan *plan, const struct pucch_workspace *work,
                              uint32_t user, vcomplex *sent) PER_ISA(pucch_transmit_reference);

/* A user's true channel, or what it makes of the reference, in work->expected. It is the grid
 * model's response, on either model. */
const vcomplex *pucch_respond(const struct pucch_plan *plan, struct pucch_workspace *work,
                              uint32_t user, bool to_reference) PER_ISA(pucch_respond);

/* Lists what the emissions first .. end - 1 send, and signal[] as where it arrives. */
struct waveform_traffic pucch_traffic(const struct pucch_plan *plan, struct pucch_workspace *work,
                                      uint32_t first, uint32_t end, vcomplex *signal)
    PER_ISA(pucch_traffic);

/* Replaces signal[block][antenna][element] by what arrives of the emissions first .. end - 1. */
void pucch_arrive(const struct pucch_plan *plan, struct pucch_workspace *work, uint32_t first,
                  uint32_t end, vcomplex *signal) PER_ISA(pucch_arrive);

void pucch_draw_noise(const struct pucch_plan *plan, struct pucch_workspace *work)
    PER_ISA(pucch_draw_noise);

/* pucch_receive for any signal and some users. The reception needs no more than those filled in,
 * and its points. */
const struct pucch_reading *pucch_read(const struct pucch_plan *plan, struct pucch_workspace *work,
                                       struct pucch_reception reception) PER_ISA(pucch_read);

extern const struct cut pucch_cut PER_ISA(pucch_cut);
