/* Which filter of its bank the receiver wiener_bank picks. */
#pragma once

#include "phy/lte/phich_receiver_lanes.h"

struct phich_bank_choice {
    vint shape;
    vfloat snr, noise_power; /* of a pilot, as estimated */
};

/* The shape and level under which all of a trial's pilots together are likeliest. `workspace` has
 * been through the receiver's front end. */
struct phich_bank_choice phich_bank_choose(const void *workspace, float pilot_noise)
    PER_ISA(phich_bank_choose);
