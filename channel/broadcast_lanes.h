/* One trial through the channel of channel/broadcast.h, with vectors along frequency or time. */
#pragma once

#include "channel/broadcast.h"
#include "core/split_lanes.h"

struct broadcast_workspace {
    struct split draws;            /* [antenna][tone] of the path in hand */
    double complex *tones;         /* [tone] */
    float complex *gains;          /* [antenna][path][knot] */
    float complex *symbol_gains;   /* [antenna][path][symbol]; the same array on the grid model */
    float complex *air;            /* [antenna][sample]; this and the rest only for the waveform */
    float complex *bins, *samples; /* [fft] */
    struct split delayed;          /* [stride] */
};

/* The arena tells of a failure. */
void broadcast_workspace_init(struct broadcast_workspace *work, const struct broadcast_plan *plan,
                              struct arena *arena) PER_ISA(broadcast_workspace_init);

/* Fills work->gains. Both models get the same fading in the same trial. */
void broadcast_draw(const struct broadcast_plan *plan, struct broadcast_workspace *work,
                    uint64_t seed, uint64_t trial) PER_ISA(broadcast_draw);

/* received[antenna][symbol][stride], without noise. `response` has the same shape, and gets what
 * each carrier keeps of its own cell. */
void broadcast_send(const struct broadcast_plan *plan, struct broadcast_workspace *work,
                    struct split sent, struct split response, struct split received)
    PER_ISA(broadcast_send);
