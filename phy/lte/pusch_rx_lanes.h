/* The PUSCH receiver behind its equaliser: control information and soft bits. */
#pragma once

#include "phy/fec/soft_lanes.h"
#include "phy/lte/pusch_equaliser_lanes.h"

/* One codeword as it was received in one half of the pair. */
struct pusch_codeword {
    const struct pusch_format *format;
    const struct pusch_equalised *equalised; /* [its layer] */
    const slice *scrambling;
    uint32_t half;
};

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
