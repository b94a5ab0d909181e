#include "phy/modem/constellation_lanes.h"

#include "core/lane_math.h"
#include "phy/modem/demapper_lanes.h"
#include "phy/modem/summed_lanes.h"

LANE_INLINE void map_as(enum modulation modulation, const vuint *labels, size_t count,
                        vcomplex *symbols)
{
    for (size_t i = 0; i < count; i++)
        symbols[i] = modulation_map(modulation, labels[i]);
}

static void map_by_table(const struct constellation *table, const vuint *labels, size_t count,
                         vcomplex *symbols)
{
    if (table->bits > 4) {
        for (size_t i = 0; i < count; i++) {
            for (uint32_t lane = 0; lane < LANES; lane++) {
                symbols[i].re[lane] = table->re[table->labels[labels[i][lane]]];
                symbols[i].im[lane] = table->im[table->labels[labels[i][lane]]];
            }
        }
        return;
    }
    float re[16];
    float im[16];
    for (size_t label = 0; label < 16; label++) {
        re[label] = table->re[table->labels[label]];
        im[label] = table->im[table->labels[label]];
    }
    for (size_t i = 0; i < count; i++)
        symbols[i] =
            (vcomplex){lane_look_up16(re, (vint)labels[i]), lane_look_up16(im, (vint)labels[i])};
}

void constellation_map(const struct constellation *table, const vuint *labels, size_t count,
                       vcomplex *symbols)
{
    if (table->shape == SHAPE_MODULATION)
        FOR_EACH_MODULATION(table->modulation, map_as, labels, count, symbols);
    else
        map_by_table(table, labels, count, symbols);
}

LANE_INLINE void slice_as(enum modulation modulation, struct equalised symbols, vuint *labels)
{
    for (size_t i = 0; i < symbols.count; i++)
        labels[i] = modulation_slice(modulation, equalised_at(&symbols, i));
}

LANE_INLINE vuint searched_slice(const struct constellation *table, vcomplex y, vcomplex weight)
{
    vfloat least = lane_splat(INFINITY);
    vint label = {0};
    for (uint32_t i = 0; i < 1U << table->bits; i++) {
        const vfloat distance = point_distance(table, i, y, weight);
        label = lane_select_int(distance < least, lane_splat_int(table->labels[i]), label);
        least = lane_min(distance, least);
    }
    return (vuint)label;
}

void constellation_slice(const struct constellation *table, struct equalised symbols, vuint *labels)
{
    if (table->shape == SHAPE_MODULATION)
        FOR_EACH_MODULATION(table->modulation, slice_as, symbols, labels);
    else
        for (size_t i = 0; i < symbols.count; i++)
            labels[i] = searched_slice(table, equalised_at(&symbols, i), symbols.power[i]);
}

LANE_INLINE void demap_as(enum modulation modulation, struct equalised symbols, vfloat snr,
                          vfloat *llr)
{
    for (size_t i = 0; i < symbols.count; i++, llr += modulation_bits(modulation))
        modulation_ratios(modulation, equalised_at(&symbols, i), symbols.power[i].re * snr, llr);
}

/* `bits` is the table's, as a constant where that pays. */
LANE_INLINE void demap_table(uint32_t bits, const struct constellation *table,
                             struct equalised symbols, vfloat snr, vfloat *llr)
{
    for (size_t i = 0; i < symbols.count; i++, llr += bits) {
        const vcomplex y = equalised_at(&symbols, i);
        const vcomplex weight = vc_scale(symbols.power[i], snr);
        if (!table->summed)
            searched_ratios(table, bits, y, weight, llr);
        else if (table->shape == SHAPE_QUADRANTS)
            quadrant_ratios(table, bits, y, weight.re, llr);
        else
            summed_ratios(table, bits, y, weight, llr);
    }
}

void constellation_demap(const struct constellation *table, struct equalised symbols, vfloat snr,
                         vfloat *llr)
{
    /* The limit is on the mean SNR, so that faded symbols keep their lesser weight. */
    snr = lane_min(snr, lane_splat(table->most_snr));
    const bool by_axes = table->shape == SHAPE_MODULATION && !table->summed;
    if (by_axes && table->modulation == MODULATION_BPSK)
        demap_as(MODULATION_BPSK, symbols, snr, llr);
    else if (by_axes && table->modulation != MODULATION_8PSK)
        FOR_EACH_QAM(table->modulation, demap_as, symbols, snr, llr);
    else if (table->bits == 2)
        demap_table(2, table, symbols, snr, llr);
    else if (table->bits == 3)
        demap_table(3, table, symbols, snr, llr);
    else if (table->bits == 4)
        demap_table(4, table, symbols, snr, llr);
    else
        demap_table(table->bits, table, symbols, snr, llr);
}

/* The mean of a symbol's distances from the points, each weighted by its probability. */
static vfloat expected_distance(const struct constellation *table, vcomplex y, vcomplex weight)
{
    vfloat distances[MOST_POINTS];
    const vfloat least = point_distances(table, table->bits, y, weight, distances);
    vfloat sum = {0};
    vfloat total = {0};
    for (uint32_t i = 0; i < 1U << table->bits; i++) {
        const vfloat likelihood =
            lane_exp2(lane_max(least - distances[i], lane_splat(-40.0F)) * (float)M_LOG2E);
        sum += likelihood * lane_min(distances[i], least + 40.0F);
        total += likelihood;
    }
    return sum / total;
}

/* The likelihood peaks where the expected distance, in units of the noise, has a mean of 1. This
 * bisects the SNR's logarithm for that, within 190 dB of 0 dB. */
vfloat constellation_estimate_snr(const struct constellation *table, struct equalised symbols)
{
    vfloat log_snr = {0};
    for (uint32_t halving = 0; halving < 13; halving++) {
        const vfloat snr = lane_exp2(log_snr);
        vfloat sum = {0};
        for (size_t i = 0; i < symbols.count; i++)
            sum += expected_distance(table, equalised_at(&symbols, i),
                                     vc_scale(symbols.power[i], snr));
        const vfloat step = lane_splat(32.0F / (float)(1U << halving));
        log_snr += lane_select(sum < (float)symbols.count, step, -step);
    }
    return lane_exp2(log_snr);
}
