#include "phy/lte/pucch_receiver_lanes.h"

void pucch_combine(const struct pucch_allocation *allocation,
                   const struct pucch_reception *reception, uint32_t user, const vcomplex *expected,
                   struct pucch_reading *readings)
{
    const uint32_t rows = allocation->antennas * LTE_SLOTS * allocation->slot_symbols;
    const size_t first = (size_t)allocation->grants[user].block * rows * LTE_RB_SUBCARRIERS;
    vcomplex signal = {0};
    vcomplex noise = {0};
    vfloat gain = {0};
    for (uint32_t row = 0; row < rows; row++) {
        if (pucch_part_of(allocation->slot_symbols, row % allocation->slot_symbols) != PUCCH_DATA)
            continue;
        for (uint32_t i = row * LTE_RB_SUBCARRIERS; i < (row + 1) * LTE_RB_SUBCARRIERS; i++) {
            signal = vc_mul_add(vc_conj(expected[i]), reception->signal[first + i], signal);
            noise = vc_mul_add(vc_conj(expected[i]), reception->noise[first + i], noise);
            gain = vc_dot_add(expected[i], expected[i], gain);
        }
    }
    for (size_t point = 0; point < reception->point_count; point++)
        readings[point].q =
            vc_scale(vc_scale_add(noise, lane_splat(reception->noise_amplitudes[point]), signal),
                     1.0F / (gain + 1e-30F));
}
