/* Biases a batch's fading toward deep fades, for importance sampling. */
#pragma once

#include "channel/fade_modes.h"
#include "core/lanes.h"

/* Turns the gains of fading_draw into a draw that favours deep fades, and gives its weight. `snr`
 * is that of a received power of 1, and three random bits of `choice` pick how deep. */
vfloat fade_modes_bias(const struct fade_modes *modes, vfloat snr, vuint choice, vcomplex *gains)
    PER_ISA(fade_modes_bias);
