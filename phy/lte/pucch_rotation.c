#include "phy/lte/pucch_rotation.h"

#include "core/units.h"

float complex pucch_rotation_factor(const struct pucch_rotation *rotation,
                                    const struct pucch_slot *slot, int32_t cell_id)
{
    const uint32_t swap = pucch_rotation_swaps(rotation, cell_id);
    const double cycles = rotation->degrees / 360;
    switch (rotation->rule) {
    case ROTATION_LTE: /* S(n_s) of TS 36.211 5.4.1 */
        return (slot->n_prime + swap) % 2 ? I : 1;
    case ROTATION_ALTERNATE:
        return (float complex)phasor((slot->position + swap) % 2 * cycles);
    case ROTATION_PROGRESSIVE:
        return (float complex)phasor((slot->position + swap) * cycles);
    case ROTATION_BY_POWER:
        return (float complex)phasor(cycles);
    default:
        return 1;
    }
}
