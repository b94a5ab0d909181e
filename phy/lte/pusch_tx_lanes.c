#include "phy/lte/pusch_tx_lanes.h"

#include "core/dft_lanes.h"
#include "phy/modem/mapper_lanes.h"

void pusch_load_reference(const struct pusch_reference *table, const struct pusch_format *format,
                          vint subframes, vcomplex *reference)
{
    for (size_t i = 0; i < (size_t)LTE_SLOTS * format->subcarriers; i++)
        reference[i] = (vcomplex){lane_look_up16(table[i].re, subframes),
                                  lane_look_up16(table[i].im, subframes)};
}

LANE_INLINE void map_column(enum modulation modulation, const slice *bits, size_t stride,
                            uint32_t half, size_t count, vcomplex *out)
{
    const vfloat scale = lane_splat(1.0F / sqrtf((float)count)); /* makes the precoder unitary */
    for (size_t row = 0; row < count; row++, bits += stride)
        out[row] = vc_scale(
            modulation_map(modulation, slice_label(bits, modulation_bits(modulation), half)),
            scale);
}

void pusch_modulate(const struct pusch_format *format, const slice *scrambled, uint32_t layer,
                    uint32_t half, const vcomplex *reference, vcomplex *scratch, vcomplex *grid)
{
    const size_t count = format->subcarriers;
    const size_t stride = pusch_place_bits(format);
    for (uint32_t column = 0; column < format->columns; column++) {
        const slice *bits =
            &scrambled[column * count * stride + (size_t)layer * format->symbol_bits];
        FOR_EACH_QAM(format->modulation, map_column, bits, stride, half, count, scratch);
        dft_run(&format->precoder, scratch, &grid[pusch_column_symbol(format, column) * count]);
    }
    for (size_t slot = 0; slot < LTE_SLOTS; slot++)
        memcpy(&grid[(slot * format->slot_symbols + dmrs_symbol(format->slot_symbols)) * count],
               &reference[slot * count], count * sizeof *grid);
}
