#pragma once

#include "core/lanes.h"

/* All that lies between one terminal and the receiver in a batch of trials. */
struct path {
    vfloat amplitude;
    vfloat delay_s;  /* positive is late */
    vcomplex *gains; /* [antenna][term][tap], from fading_draw */
};
