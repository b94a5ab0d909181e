#include "phy/lte/pusch_rx_lanes.h"

#include "phy/modem/demapper_lanes.h"

vfloat pusch_weigh_levels(vfloat y, vfloat sinr, uint32_t symbol_bits, vfloat *weights)
{
    const uint32_t levels = 1U << symbol_bits / 2;
    vfloat top = lane_splat(-INFINITY);
    for (uint32_t i = 0; i < levels; i++) {
        const float level = pusch_level(i, symbol_bits);
        weights[i] = sinr * level * (2.0F * y - level);
        top = lane_max(top, weights[i]);
    }
    for (uint32_t i = 0; i < levels; i++)
        weights[i] = lane_exp2(lane_max((weights[i] - top) * (float)M_LOG2E, lane_splat(-40.0F)));
    return top;
}

/* The log likelihood of one axis holding any level, without the term in y^2 that all share. */
static vfloat any_level(vfloat y, vfloat sinr, uint32_t symbol_bits)
{
    const uint32_t levels = 1U << symbol_bits / 2;
    vfloat weights[PUSCH_MOST_LEVELS];
    const vfloat top = pusch_weigh_levels(y, sinr, symbol_bits, weights);
    vfloat sum = {0};
    for (uint32_t i = 0; i < levels; i++)
        sum += weights[i];
    return top + lane_log(sum / (float)levels);
}

vcomplex pusch_control_point(const struct pusch_codeword *codeword,
                             const struct pusch_control *control, uint32_t layer, uint32_t i,
                             const slice *o)
{
    const struct pusch_format *format = codeword->format;
    const size_t place = pusch_control_place(format, control, i);
    slice bits[MOST_SYMBOL_BITS];
    pusch_control_symbol(
        control, format->symbol_bits, i, o,
        &codeword->scrambling[(place * format->layers + layer) * format->symbol_bits], bits);
    return modulation_map(format->modulation,
                          slice_label(bits, format->symbol_bits, codeword->half));
}

struct likelihoods {
    vfloat of_value[4], of_data;
};

static void add_layer(const struct pusch_codeword *codeword, const struct pusch_control *control,
                      uint32_t layer, uint32_t rows_up, struct likelihoods *sums)
{
    const struct pusch_format *format = codeword->format;
    const struct pusch_equalised *equalised = &codeword->equalised[layer];
    for (uint32_t i = 0; i < control->symbols; i++) {
        const size_t place = pusch_control_place(format, control, i);
        const vcomplex y = equalised->symbols[place - rows_up];
        const vfloat sinr = equalised->sinr[control->columns[i % PUSCH_CONTROL_COLUMNS]];
        sums->of_data +=
            any_level(y.re, sinr, format->symbol_bits) + any_level(y.im, sinr, format->symbol_bits);
        for (uint32_t value = 0; value < 1U << control->bits; value++) {
            const slice o[2] = {value & 1U ? ALL_TRIALS : 0, value & 2U ? ALL_TRIALS : 0};
            const vcomplex point = pusch_control_point(codeword, control, layer, i, o);
            sums->of_value[value] +=
                sinr * vc_dot_add(point, vc_scale(y, lane_splat(2.0F)), -vc_energy(point));
        }
    }
}

struct control_reading pusch_read_control(const struct pusch_codeword *codewords, uint32_t count,
                                          enum control_kind kind, uint32_t rows_up)
{
    /* It has the same places in every codeword. */
    const struct pusch_control *control =
        kind == CONTROL_ACK ? &codewords->format->ack : &codewords->format->rank;
    struct likelihoods sums = {0};
    for (uint32_t q = 0; q < count; q++)
        for (uint32_t layer = 0; layer < codewords[q].format->layers; layer++)
            add_layer(&codewords[q], control, layer, rows_up, &sums);
    struct control_reading reading = {.evidence = sums.of_value[0]};
    for (uint32_t value = 1; value < 1U << control->bits; value++) {
        reading.bits = (vuint)lane_select_int(sums.of_value[value] > reading.evidence,
                                              lane_splat_int((int32_t)value), (vint)reading.bits);
        reading.evidence = lane_max(sums.of_value[value], reading.evidence);
    }
    reading.evidence -= sums.of_data;
    return reading;
}

/* Rate matching scatters the bits over a buffer larger than the cache, and the columns of several
 * layers are more streams than the processor follows by itself. */
enum { PREFETCHED_SYMBOLS = 8, PREFETCHED_ROWS = 2 };

/* Row by row, which takes the code blocks one after another. */
LANE_INLINE void demap(enum modulation modulation, struct pusch_codeword codeword,
                       const uint32_t *positions, vmask wanted, vmask erased, vsoft *soft)
{
    const size_t bits = modulation_bits(modulation);
    const size_t rows = codeword.format->subcarriers;
    const size_t columns = codeword.format->columns;
    const size_t layers = codeword.format->layers;
    const size_t last = pusch_data_bits(codeword.format) / bits - 1;
    const uint32_t *sources = codeword.format->sources;
    for (size_t row = 0; row < rows; row++) {
        const size_t ahead = MIN(PREFETCHED_ROWS, rows - 1 - row);
        for (size_t column = 0, place = row; column < columns; column++, place += rows) {
            const uint32_t source = sources[place];
            for (size_t layer = 0; layer < layers && !(source & SOURCE_RANK); layer++) {
                const vfloat sinr = lane_keep(wanted, codeword.equalised[layer].sinr[column]);
                const vcomplex *symbols = &codeword.equalised[layer].symbols[place];
                __builtin_prefetch(&symbols[ahead].re);
                __builtin_prefetch(&symbols[ahead].im);
                vfloat ratios[MOST_SYMBOL_BITS];
                modulation_ratios(modulation, *symbols,
                                  source & SOURCE_UNDER_ACK ? lane_keep(~erased, sinr) : sinr,
                                  ratios);
                const size_t symbol = (source & SOURCE_INDEX) * layers + layer;
                const uint32_t *later = &positions[MIN(symbol + PREFETCHED_SYMBOLS, last) * bits];
                const slice *scrambling = &codeword.scrambling[(place * layers + layer) * bits];
#pragma GCC unroll 8
                for (size_t bit = 0; bit < bits; bit++) {
                    __builtin_prefetch(&soft[later[bit]], 1);
                    soft_add(&soft[positions[symbol * bits + bit]], codeword.half,
                             lane_flip_sign(ratios[bit],
                                            (vuint)slice_mask(scrambling[bit], codeword.half)));
                }
            }
        }
    }
}

void pusch_demap(const struct pusch_codeword *codeword, uint32_t redundancy_version, vmask wanted,
                 vmask erased, vsoft *soft)
{
    const struct pusch_format *format = codeword->format;
    FOR_EACH_QAM(format->modulation, demap, *codeword, format->positions[redundancy_version],
                 wanted, erased, soft);
}

void pusch_add_ratios(const struct pusch_codeword *codeword, const vfloat *ratios,
                      uint32_t redundancy_version, vmask wanted, vmask erased, vsoft *soft)
{
    const struct pusch_format *format = codeword->format;
    const size_t bits = pusch_place_bits(format);
    for (size_t place = 0; place < pusch_symbols(format); place++) {
        const uint32_t source = format->sources[place];
        if (source & SOURCE_RANK)
            continue;
        const vmask kept = source & SOURCE_UNDER_ACK ? wanted & ~erased : wanted;
        const uint32_t *positions =
            &format->positions[redundancy_version][(source & SOURCE_INDEX) * bits];
        for (size_t bit = 0, at = place * bits; bit < bits; bit++, at++)
            soft_add(&soft[positions[bit]], codeword->half,
                     lane_flip_sign(lane_keep(kept, ratios[at]),
                                    (vuint)slice_mask(codeword->scrambling[at], codeword->half)));
    }
}
