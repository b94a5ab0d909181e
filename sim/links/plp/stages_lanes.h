/* The stages of one trial, which run and trace share. Vectors run along cells. */
#pragma once

#include "channel/broadcast_lanes.h"
#include "phy/atsc3/bicm_lanes.h"
#include "phy/atsc3/estimator_lanes.h"
#include "phy/atsc3/peaks_lanes.h"
#include "sim/links/plp/plan.h"

/* Equalised cells, as in struct received_cells. */
struct soft_cells {
    struct split values;
    float *snr;
};

struct pipe_outcome {
    uint32_t block_errors;
    uint64_t bit_errors, iterations;
};

struct plp_workspace {
    struct bicm_coder *coder;
    struct peak_meter meter;
    struct broadcast_workspace air;
    uint8_t *payloads;         /* sent: a byte for each of the streams' cells, which is enough */
    struct soft_cells streams; /* of the transmitter, and then of the receiver */

    struct split sent;                    /* [symbol][stride] */
    struct split response, signal, noise; /* [antenna][symbol][stride] */
    struct soft_cells equalised;          /* [symbol][stride] */
    struct split pilots;                  /* [antenna][symbol][column stride] */
    struct split columns;                 /* [column stride] */
    struct split estimates;               /* [antenna][stride]; also a symbol before clipping */

    float *papr_db;    /* [symbol] */
    double distortion; /* from clipping: its mean power on a carrier */
    struct pipe_outcome outcomes[PLP_MOST_PIPES];
};

/* All that the points of a job share: payloads, sent grid, channel and unit noise. */
void plp_send(const struct plp_plan *plan, struct plp_workspace *work, uint64_t trial)
    PER_ISA(plp_send);

/* Fills work->pilots, for a plan with estimators. */
void plp_take_pilots(const struct plp_plan *plan, struct plp_workspace *work, size_t point)
    PER_ISA(plp_take_pilots);

/* What the receiver takes for the response of one symbol on one antenna. */
struct split plp_estimate(const struct plp_plan *plan, struct plp_workspace *work, size_t point,
                          uint32_t antenna, uint32_t symbol) PER_ISA(plp_estimate);

/* Fills work->outcomes. */
void plp_receive(const struct plp_plan *plan, struct plp_workspace *work, size_t point)
    PER_ISA(plp_receive);

void *plp_workspace_create(const void *memory, struct arena *arena) PER_ISA(plp_workspace_create);

void plp_trace(const void *memory, void *workspace, struct trace *trace) PER_ISA(plp_trace);
