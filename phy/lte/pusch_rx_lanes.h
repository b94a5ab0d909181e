/* The PUSCH receiver behind its equaliser: control information and soft bits. */
#pragma once

#include "phy/fec/soft_lanes.h"
#include "phy/lte/pusch_equaliser_lanes.h"
#include "phy/modem/demapper_lanes.h"

/* One codeword as it was received in one half of the pair. */
struct pusch_codeword {
    const struct pusch_format *format;
    const struct pusch_equalised *equalised; /* [its layer] */
    const slice *scrambling;
    uint32_t half;
};

enum { PUSCH_MOST_LEVELS = 1 << MOST_SYMBOL_BITS / 2 };

/* The i-th level from below on one axis of the constellation. */
LANE_INLINE float pusch_level(uint32_t i, uint32_t symbol_bits)
{
    return ((float)(2 * i + 1) - (float)(1U << symbol_bits / 2)) / sqrtf(qam_power(symbol_bits));
}

/* weights[level]: the likelihood of y on one axis, over that of the likeliest level. Gives the
 * logarithm of the latter, without the term in y^2. */
vfloat pusch_weigh_levels(vfloat y, vfloat sinr, uint32_t symbol_bits, vfloat *weights)
    PER_ISA(pusch_weigh_levels);

/* The point that the i-th symbol of control information has on a layer, for the bits o[]. */
vcomplex pusch_control_point(const struct pusch_codeword *codeword,
                             const struct pusch_control *control, uint32_t layer, uint32_t i,
                             const slice *o) PER_ISA(pusch_control_point);

struct control_reading {
    vuint bits;      /* the likeliest, with o(i) in bit i */
    vfloat evidence; /* the logarithm of their likelihood over that of data in their place */
};

enum control_kind { CONTROL_ACK, CONTROL_RANK };

/* Maximum likelihood over all layers of a user's codewords. `rows_up` is 0, or reads that many rows
 * further into the data, where a calibration finds samples without any control information. */
struct control_reading pusch_read_control(const struct pusch_codeword *codewords, uint32_t count,
                                          enum control_kind kind, uint32_t rows_up)
    PER_ISA(pusch_read_control);

/* Adds the wanted trials' soft bits to soft[total_coded], without those under the ACK where
 * `erased`. */
void pusch_demap(const struct pusch_codeword *codeword, uint32_t redundancy_version, vmask wanted,
                 vmask erased, vsoft *soft) PER_ISA(pusch_demap);

/* The same for ratios[symbol][layer][bit] of the scrambled bits, from another demapper. */
void pusch_add_ratios(const struct pusch_codeword *codeword, const vfloat *ratios,
                      uint32_t redundancy_version, vmask wanted, vmask erased, vsoft *soft)
    PER_ISA(pusch_add_ratios);
