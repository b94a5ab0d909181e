#include "phy/lte/pusch_equaliser_lanes.h"

#include "core/dft_lanes.h"
#include "phy/modem/demapper_lanes.h"

/* Loops over layers have constant bounds, and unroll so that the matrices stay in registers. */
#define EACH(i, from, to) _Pragma("GCC unroll 4") for (size_t i = (from); (i) < (to); (i)++)

/* The normal equations of one resource element: the lower triangle of H^H H, and H^H y. */
struct normal {
    vcomplex lower[LTE_MOST_LAYERS][LTE_MOST_LAYERS], matched[LTE_MOST_LAYERS];
    vfloat diagonal[LTE_MOST_LAYERS];
};

/* Of one column; see `struct pusch_equalised`. */
struct shares {
    vfloat kept[LTE_MOST_LAYERS], lost[LTE_MOST_LAYERS];
};

/* Gauss's elimination of H^H H + noise I = L D L^H, with M = L^-1 building up in place of L. The
 * inverse is then M^H D^-1 M. Leaves the solution in `matched`. */
LANE_INLINE void solve(size_t layers, struct normal *normal, vfloat noise_power,
                       struct shares *shares)
{
    vfloat strongest = {0};
    EACH (i, 0, layers)
        strongest = lane_max(strongest, normal->diagonal[i]);
    /* Below this, rounding would decide whether the matrix is singular. */
    const vfloat load = lane_max(noise_power, 2e-6F * strongest);
    vfloat weights[LTE_MOST_LAYERS];
    EACH (pivot, 0, layers) {
        weights[pivot] = 1.0F / (lane_max(normal->diagonal[pivot], (vfloat){0}) + load);
        vcomplex column[LTE_MOST_LAYERS];
        EACH (i, pivot + 1, layers) {
            column[i] = normal->lower[i][pivot];
            const vcomplex factor = vc_scale(column[i], -weights[pivot]);
            normal->diagonal[i] = vc_dot_add(factor, column[i], normal->diagonal[i]);
            normal->matched[i] = vc_mul_add(factor, normal->matched[pivot], normal->matched[i]);
            EACH (j, 0, pivot)
                normal->lower[i][j] =
                    vc_mul_add(factor, normal->lower[pivot][j], normal->lower[i][j]);
            normal->lower[i][pivot] = factor;
            EACH (j, pivot + 1, i)
                normal->lower[i][j] = vc_mul_add(factor, vc_conj(column[j]), normal->lower[i][j]);
        }
    }
    EACH (i, 0, layers)
        normal->matched[i] = vc_scale(normal->matched[i], weights[i]);
    EACH (layer, 0, layers) {
        vfloat leaked = {0};
        EACH (i, layer + 1, layers) {
            normal->matched[layer] = vc_mul_add(vc_conj(normal->lower[i][layer]),
                                                normal->matched[i], normal->matched[layer]);
            leaked = lane_fma(vc_energy(normal->lower[i][layer]), weights[i], leaked);
        }
        shares->kept[layer] +=
            lane_max(normal->diagonal[layer] * weights[layer] - load * leaked, (vfloat){0});
        shares->lost[layer] += load * (weights[layer] + leaked);
    }
}

LANE_INLINE void detect(size_t layers, const struct pusch_format *format,
                        const struct pusch_reception *reception, uint32_t column, size_t first,
                        const struct pusch_channel *channel, struct pusch_equalised *out)
{
    const size_t count = format->subcarriers;
    const size_t elements = pusch_elements(format);
    const vfloat amplitude = lane_splat(reception->noise_amplitude);
    const size_t start = pusch_column_symbol(format, column) * count + first;
    struct shares sums;
    EACH (i, 0, layers) {
        sums.kept[i] = first ? out[i].kept[column] : lane_splat(1e-30F);
        sums.lost[i] = first ? out[i].lost[column] : lane_splat(1e-30F);
    }
    for (size_t k = 0; k < LTE_RB_SUBCARRIERS; k++) {
        struct normal normal;
        EACH (i, 0, layers) {
            normal.matched[i] = (vcomplex){0};
            normal.diagonal[i] = (vfloat){0};
            EACH (j, 0, i)
                normal.lower[i][j] = (vcomplex){0};
        }
        for (size_t antenna = 0, at = start + k; antenna < reception->antennas;
             antenna++, at += elements) {
            const vcomplex received =
                vc_scale_add(reception->noise[at], amplitude, reception->signal[at]);
            vcomplex gains[LTE_MOST_LAYERS];
            EACH (i, 0, layers) {
                gains[i] = channel->of[i][antenna * channel->stride + k];
                normal.matched[i] = vc_mul_add(vc_conj(gains[i]), received, normal.matched[i]);
                normal.diagonal[i] = vc_dot_add(gains[i], gains[i], normal.diagonal[i]);
                EACH (j, 0, i)
                    normal.lower[i][j] =
                        vc_mul_add(vc_conj(gains[i]), gains[j], normal.lower[i][j]);
            }
        }
        if (layers == 1) {
            const vfloat weight = 1.0F / (normal.diagonal[0] + channel->noise_power);
            normal.matched[0] = vc_scale(normal.matched[0], weight);
            sums.kept[0] = lane_fma(normal.diagonal[0], weight, sums.kept[0]);
            sums.lost[0] = lane_fma(channel->noise_power, weight, sums.lost[0]);
        } else {
            solve(layers, &normal, channel->noise_power, &sums);
        }
        EACH (i, 0, layers)
            out[i].symbols[column * count + first + k] = normal.matched[i];
    }
    EACH (i, 0, layers) {
        out[i].kept[column] = sums.kept[i];
        out[i].lost[column] = sums.lost[i];
    }
}

/* One resource block of a column. A column's blocks come in order. */
static void detect_block(const struct pusch_format *format, const struct pusch_reception *reception,
                         uint32_t column, size_t first, const struct pusch_channel *channel,
                         struct pusch_equalised *out)
{
    if (reception->layers == 1)
        detect(1, format, reception, column, first, channel, out);
    else if (reception->layers == 2)
        detect(2, format, reception, column, first, channel, out);
    else if (reception->layers == 3)
        detect(3, format, reception, column, first, channel, out);
    else
        detect(4, format, reception, column, first, channel, out);
}

/* Turns a detected column into symbols, with their bias taken out. */
static void despread(const struct pusch_format *format, uint32_t column, vcomplex *scratch,
                     struct pusch_equalised *layer)
{
    const size_t count = format->subcarriers;
    vcomplex *symbols = &layer->symbols[column * count];
    dft_run(&format->inverse, symbols, scratch);
    const vfloat scale = sqrtf((float)count) / layer->kept[column];
    for (size_t row = 0; row < count; row++)
        symbols[row] = vc_scale(scratch[row], scale);
    layer->sinr[column] =
        demapper_limit(format->modulation, layer->kept[column] / layer->lost[column]);
}

void pusch_responses_at(void *responses, uint32_t symbol, size_t first,
                        struct pusch_channel *channel)
{
    const struct pusch_responses *known = responses;
    channel->stride = known->antenna_stride;
    for (size_t layer = 0; layer < LTE_MOST_LAYERS && known->of[layer]; layer++)
        channel->of[layer] = &known->of[layer][symbol * known->symbol_stride + first];
}

static vfloat squared_error(const struct pusch_equaliser *equaliser, uint32_t antennas,
                            uint32_t layer, uint32_t symbol, size_t first)
{
    const struct pusch_responses *truth = equaliser->truth;
    const vcomplex *actual = &truth->of[layer][symbol * truth->symbol_stride + first];
    const vcomplex *used = equaliser->channel.of[layer];
    vfloat sum = {0};
    for (size_t antenna = 0; antenna < antennas; antenna++)
        for (size_t k = 0; k < LTE_RB_SUBCARRIERS; k++)
            sum += vc_energy(vc_sub(used[antenna * equaliser->channel.stride + k],
                                    actual[antenna * truth->antenna_stride + k]));
    return sum;
}

static bool is_wanted(const struct pusch_equaliser *equaliser, uint32_t column)
{
    return !equaliser->only_ack ||
           memchr(equaliser->format->ack.columns, (int)column, PUSCH_CONTROL_COLUMNS) != NULL;
}

/* One resource block at a time, whose estimates then stay in the cache. */
void pusch_equalise(struct pusch_equaliser *equaliser, const struct pusch_reception *reception,
                    struct pusch_equalised *out)
{
    const struct pusch_format *format = equaliser->format;
    for (uint32_t layer = 0; layer < reception->layers; layer++)
        out[layer].squared_error = (vfloat){0};
    for (size_t first = 0; first < format->subcarriers; first += LTE_RB_SUBCARRIERS) {
        for (uint32_t column = 0; column < format->columns; column++) {
            if (!is_wanted(equaliser, column))
                continue;
            const uint32_t symbol = pusch_column_symbol(format, column);
            equaliser->channel_at(equaliser->source, symbol, first, &equaliser->channel);
            for (uint32_t layer = 0; equaliser->truth && layer < reception->layers; layer++)
                out[layer].squared_error +=
                    squared_error(equaliser, reception->antennas, layer, symbol, first);
            detect_block(format, reception, column, first, &equaliser->channel, out);
        }
    }
    for (uint32_t layer = 0; layer < reception->layers; layer++)
        for (uint32_t column = 0; column < format->columns; column++)
            if (is_wanted(equaliser, column))
                despread(format, column, equaliser->scratch, &out[layer]);
}
