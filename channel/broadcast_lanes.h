/* One trial through the channel of channel/broadcast.h, with vectors along frequency or time. */
#pragma once

#include "channel/broadcast.h"
#include "core/iq_arrays_lanes.h"

struct broadcast_fader {
    struct iq_arrays draws;        /* [antenna][tone] of the path in hand */
    double complex *tones;         /* [tone] */
    float complex *gains;          /* [antenna][path][knot] */
    float complex *symbol_gains;   /* [antenna][path][symbol]; the same array on the grid model */
    float complex *waveform;       /* [antenna][sample]; this and the rest only for the waveform */
    float complex *bins, *samples; /* [fft] */
    struct iq_arrays delayed;      /* [stride] */
};

/* The arena tells of a failure. */
void broadcast_fader_init(struct broadcast_fader *work, const struct broadcast_channel *channel,
                          struct arena *arena) PER_ISA(broadcast_fader_init);

/* Fills work->gains. Both models get the same fading in the same trial. */
void broadcast_draw_gains(const struct broadcast_channel *channel, struct broadcast_fader *work,
                          uint64_t seed, uint64_t trial) PER_ISA(broadcast_draw_gains);

/* received[antenna][symbol][stride], without noise. `response` has the same shape, and gets what
 * each carrier keeps of its own cell. */
void broadcast_fade(const struct broadcast_channel *channel, struct broadcast_fader *work,
                    struct iq_arrays sent, struct iq_arrays response, struct iq_arrays received)
    PER_ISA(broadcast_fade);
