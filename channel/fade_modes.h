/* The independent parts of a fading channel as a receiver sees it, for biasing it toward deep
 * fades.
 *
 * Only a few combinations of a profile's taps and Doppler terms reach a narrow band in a short
 * time. Fading those alone makes deep fades common; fading every tap would make them needlessly
 * rare. */
#pragma once

#include <complex.h>

#include "channel/fading.h"

enum { MOST_FADE_MODES = 16 };

struct fade_modes {
    const struct fading_plan *fading;
    size_t count;
    float powers[MOST_FADE_MODES];         /* that a unit draw of each brings to the receiver */
    float complex steady[MOST_FADE_MODES]; /* what a steady gain of 1 adds to that draw */
    float complex *vectors;                /* [mode][term][tap], orthonormal */

    /* Likewise of the antennas. */
    float antenna_powers[CHANNEL_MOST_ANTENNAS];
    float antenna_vectors[CHANNEL_MOST_ANTENNAS][CHANNEL_MOST_ANTENNAS]; /* [mode][antenna] */
};

/* The receiver looks at `rows` values, each of which is responses[row][term][tap] times the gains.
 * False if memory ran out. */
bool fade_modes_init(struct fade_modes *modes, const struct fading_plan *fading,
                     const double complex *responses, size_t rows, struct arena *arena);
