/* What both channel models take of a terminal. */
#pragma once

#include "core/lanes.h"

/* All that lies between one terminal and the receiver in a batch of trials. */
struct path {
    vfloat amplitude;
    vfloat delay_s;      /* positive is late */
    vfloat frequency_hz; /* the offset from the carrier */
    vcomplex *gains;     /* [antenna][term][tap], from fading_draw */
};
