/* The PUSCH receiver behind its channel estimate: equaliser, control information and soft bits. */
#pragma once

#include "phy/fec/soft_lanes.h"
#include "phy/lte/pusch_estimator_lanes.h"

/* Each symbol is the sent point plus noise of power 1 / sinr[column]. */
struct pusch_equalised {
    vcomplex *symbols; /* [column][row] */
    vfloat sinr[PUSCH_MOST_COLUMNS];
};

/* One column by MMSE, with its bias taken out. channel[antenna * channel_stride + subcarrier] is
 * that of the column's SC-FDMA symbol. scratch[subcarriers] is spoilt. */
void pusch_equalise(const struct pusch_format *format, const struct pusch_reception *reception,
                    uint32_t column, const vcomplex *channel, size_t channel_stride,
                    vfloat noise_power, vcomplex *scratch, struct pusch_equalised *out)
    PER_ISA(pusch_equalise);

struct control_reading {
    vuint bits;      /* the likeliest, with o(i) in bit i */
    vfloat evidence; /* the logarithm of their likelihood over that of data in their place */
};

/* Maximum likelihood, for one half of the pair. `rows_up` is 0, or reads that many rows further
 * into the data, where a calibration finds samples without any control information. */
struct control_reading pusch_read_control(const struct pusch_format *format,
                                          const struct pusch_control *control,
                                          const struct pusch_equalised *equalised,
                                          const slice *scrambling, uint32_t half, uint32_t rows_up)
    PER_ISA(pusch_read_control);

/* Adds the data's soft bits to soft[total_coded]. Those under the ACK are left out where `erased`.
 */
void pusch_demap(const struct pusch_format *format, const struct pusch_equalised *equalised,
                 const slice *scrambling, uint32_t half, uint32_t redundancy_version, vmask erased,
                 vsoft *soft) PER_ISA(pusch_demap);
