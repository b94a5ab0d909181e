#include "phy/lte/pusch_cfar_lanes.h"

#include "core/lane_math.h"
#include "phy/lte/pusch_cfar.h"

/* The mean of the level that was sent on one axis, given y. It follows y at a low SINR. At a high
 * one it ends at the outermost level, so that noise beyond a corner counts for nothing. */
static vfloat soft_level(vfloat y, vfloat sinr, uint32_t symbol_bits)
{
    const uint32_t levels = 1U << symbol_bits / 2;
    vfloat weights[PUSCH_MOST_LEVELS];
    pusch_weigh_levels(y, sinr, symbol_bits, weights);
    vfloat moment = {0};
    vfloat total = {0};
    for (uint32_t i = levels / 2; i < levels; i++) {
        moment += (weights[i] - weights[levels - 1 - i]) * pusch_level(i, symbol_bits);
        total += weights[i] + weights[levels - 1 - i];
    }
    return moment / total;
}

static vcomplex soft_symbol(vcomplex y, vfloat sinr, uint32_t symbol_bits)
{
    return (vcomplex){soft_level(y.re, sinr, symbol_bits), soft_level(y.im, sinr, symbol_bits)};
}

/* Per axis. It is measured, not derived from the SINR, whose estimate is poor in a deep fade. */
static vfloat soft_power(const struct pusch_format *format, const struct pusch_equalised *equalised,
                         uint32_t column)
{
    const uint32_t rows = pusch_cfar_rows(format);
    const vcomplex *symbols = &equalised->symbols[(column + 1) * format->subcarriers - rows];
    vfloat sum = {0};
    for (uint32_t row = 0; row < rows; row++)
        sum += vc_energy(soft_symbol(symbols[row], equalised->sinr[column], format->symbol_bits));
    return sum / (float)(2 * rows);
}

struct correlation {
    vfloat sum, variance;
};

static void correlate_layer(const struct pusch_codeword *codeword, uint32_t layer, vuint bits,
                            struct correlation *correlation)
{
    const struct pusch_format *format = codeword->format;
    const struct pusch_control *ack = &format->ack;
    const struct pusch_equalised *equalised = &codeword->equalised[layer];
    const slice word[2] = {slice_of((vmask)(bits << 31), codeword->half),
                           slice_of((vmask)(bits << 30), codeword->half)};
    for (uint32_t first = 0; first < MIN(ack->symbols, PUSCH_CONTROL_COLUMNS); first++) {
        const uint32_t column = ack->columns[first];
        const vfloat power = soft_power(format, equalised, column);
        for (uint32_t i = first; i < ack->symbols; i += PUSCH_CONTROL_COLUMNS) {
            const vcomplex point = pusch_control_point(codeword, ack, layer, i, word);
            const vcomplex soft =
                soft_symbol(equalised->symbols[pusch_control_place(format, ack, i)],
                            equalised->sinr[column], format->symbol_bits);
            correlation->sum = vc_dot_add(point, soft, correlation->sum);
            correlation->variance += vc_energy(point) * power;
        }
    }
}

vfloat pusch_cfar_statistic(const struct pusch_codeword *codewords, uint32_t count, vuint bits)
{
    struct correlation correlation = {.variance = lane_splat(1e-30F)};
    for (uint32_t q = 0; q < count; q++)
        for (uint32_t layer = 0; layer < codewords[q].format->layers; layer++)
            correlate_layer(&codewords[q], layer, bits, &correlation);
    return correlation.sum / lane_sqrt(correlation.variance);
}
