/* A cell-averaging constant false-alarm rate (CFAR) detector. Its threshold follows from the
 * target alone. */
#include <gsl/gsl_cdf.h>

#include "core/lane_math.h"
#include "core/units.h"
#include "phy/lte/pusch_detector.h"
#include "phy/lte/pusch_rx_lanes.h"

/* The last rows of each column with HARQ-ACK, over which the detector averages the power. Four
 * columns of 96 give its root within 2%. */
static uint32_t averaged_rows(const struct pusch_format *format)
{
    return MIN(format->subcarriers, MAX(pusch_ack_rows(format), 96));
}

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
    const uint32_t rows = averaged_rows(format);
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

/* The correlation of the soft symbols with the likeliest bits, in standard deviations of what data
 * would give. For data it is close to a standard Gaussian at any SNR and on any channel. */
static struct control_reading read_ack(const struct pusch_codeword *codewords, uint32_t count,
                                       uint32_t rows_up)
{
    const vuint bits = pusch_read_control(codewords, count, CONTROL_ACK, rows_up).bits;
    struct correlation correlation = {.variance = lane_splat(1e-30F)};
    for (uint32_t q = 0; q < count; q++)
        for (uint32_t layer = 0; layer < codewords[q].format->layers; layer++)
            correlate_layer(&codewords[q], layer, bits, &correlation);
    return (struct control_reading){bits, correlation.sum / lane_sqrt(correlation.variance)};
}

/* Each word passes with Q(threshold), seldom two at once, and half of the words have a bit set. */
static double threshold(uint32_t ack_bits, double false_acks)
{
    return gsl_cdf_ugaussian_Qinv(2 * false_acks / (1U << ack_bits));
}

static double ceiling(const struct pusch_format *format, uint32_t layers)
{
    const double outermost = (1U << format->symbol_bits / 2) - 1;
    const double energy = format->ack.mapping == MAPPING_PLAIN
                              ? 1
                              : 2 * outermost * outermost / (double)qam_power(format->symbol_bits);
    /* The ACK's own symbols raise the power that it is measured against. */
    const double share = (double)format->ack.symbols /
                         (fmin(format->ack.symbols, PUSCH_CONTROL_COLUMNS) * averaged_rows(format));
    return sqrt(2 * energy * format->ack.symbols * layers / (1 + share * (energy - 1)));
}

const struct pusch_detector pusch_dtx_cfar PER_ISA(pusch_dtx_cfar) = {
    {"cfar", "needs neither channel nor SNR: it normalises a correlation by the power that it "
             "measures."},
    read_ack,
    .threshold = threshold,
    .ceiling = ceiling,
};
