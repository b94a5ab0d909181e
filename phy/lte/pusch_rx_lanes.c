#include "phy/lte/pusch_rx_lanes.h"

#include "core/dft_lanes.h"
#include "phy/modem/demapper_lanes.h"

void pusch_equalise(const struct pusch_format *format, const struct pusch_reception *reception,
                    uint32_t column, const vcomplex *channel, size_t channel_stride,
                    vfloat noise_power, vcomplex *scratch, struct pusch_equalised *out)
{
    const size_t count = format->subcarriers;
    const size_t first = pusch_column_symbol(format, column) * count;
    const size_t elements = pusch_elements(format);
    const vfloat amplitude = lane_splat(reception->noise_amplitude);
    vfloat kept =
        lane_splat(1e-30F); /* the signal's share, and the rest, summed apart for precision */
    vfloat lost = lane_splat(1e-30F);
    for (size_t k = 0; k < count; k++) {
        vcomplex combined = {0};
        vfloat gain = {0};
        for (size_t antenna = 0, at = first + k; antenna < reception->antennas;
             antenna++, at += elements) {
            const vcomplex own = channel[antenna * channel_stride + k];
            combined = vc_mul_add(
                vc_conj(own), vc_scale_add(reception->noise[at], amplitude, reception->signal[at]),
                combined);
            gain = vc_dot_add(own, own, gain);
        }
        const vfloat weight = 1.0F / (gain + noise_power);
        scratch[k] = vc_scale(combined, weight);
        kept = lane_fma(gain, weight, kept);
        lost = lane_fma(noise_power, weight, lost);
    }
    vcomplex *symbols = &out->symbols[column * count];
    dft_run(&format->inverse, scratch, symbols);
    const vfloat scale = sqrtf((float)count) / kept;
    for (size_t row = 0; row < count; row++)
        symbols[row] = vc_scale(symbols[row], scale);
    out->sinr[column] = demapper_limit(format->modulation, kept / lost);
}

/* The log likelihood of one axis holding any level, without the term in y^2 that all share. */
static vfloat any_level(vfloat y, vfloat sinr, uint32_t symbol_bits)
{
    const int32_t levels = 1 << symbol_bits / 2;
    vfloat terms[16];
    vfloat top = lane_splat(-INFINITY);
    for (int32_t i = 0; i < levels; i++) {
        const float level = (float)(2 * i + 1 - levels) / sqrtf(qam_power(symbol_bits));
        terms[i] = sinr * level * (2.0F * y - level);
        top = lane_max(top, terms[i]);
    }
    vfloat sum = {0};
    for (int32_t i = 0; i < levels; i++)
        sum += lane_exp2(lane_max((terms[i] - top) * (float)M_LOG2E, lane_splat(-40.0F)));
    return top + lane_log(sum / (float)levels);
}

struct control_reading pusch_read_control(const struct pusch_format *format,
                                          const struct pusch_control *control,
                                          const struct pusch_equalised *equalised,
                                          const slice *scrambling, uint32_t half, uint32_t rows_up)
{
    const uint32_t values = 1U << control->bits;
    vfloat likelihoods[4] = {0};
    vfloat of_data = {0};
    for (uint32_t i = 0; i < control->symbols; i++) {
        const size_t place = pusch_control_place(format, control, i);
        const vcomplex y = equalised->symbols[place - rows_up];
        const vfloat sinr = equalised->sinr[control->columns[i % PUSCH_CONTROL_COLUMNS]];
        of_data +=
            any_level(y.re, sinr, format->symbol_bits) + any_level(y.im, sinr, format->symbol_bits);
        for (uint32_t value = 0; value < values; value++) {
            const slice o[2] = {value & 1U ? ALL_TRIALS : 0, value & 2U ? ALL_TRIALS : 0};
            slice bits[MOST_SYMBOL_BITS];
            pusch_control_symbol(control, format->symbol_bits, i, o,
                                 &scrambling[place * format->symbol_bits], bits);
            const vcomplex point =
                modulation_map(format->modulation, slice_label(bits, format->symbol_bits, half));
            likelihoods[value] +=
                sinr * vc_dot_add(point, vc_scale(y, lane_splat(2.0F)), -vc_energy(point));
        }
    }
    struct control_reading reading = {.evidence = likelihoods[0]};
    for (uint32_t value = 1; value < values; value++) {
        reading.bits = (vuint)lane_select_int(likelihoods[value] > reading.evidence,
                                              lane_splat_int((int32_t)value), (vint)reading.bits);
        reading.evidence = lane_max(likelihoods[value], reading.evidence);
    }
    reading.evidence -= of_data;
    return reading;
}

struct demapping {
    const struct pusch_format *format;
    const struct pusch_equalised *equalised;
    const slice *scrambling;
    const uint32_t *positions;
    uint32_t half;
    vmask erased;
    vsoft *soft;
};

/* Row by row, which takes the code blocks one after another. */
LANE_INLINE void demap(enum modulation modulation, const struct demapping *task)
{
    const struct demapping own = *task;
    const size_t bits = modulation_bits(modulation);
    const size_t rows = own.format->subcarriers;
    const size_t columns = own.format->columns;
    const uint32_t *sources = own.format->sources;
    enum { AHEAD = 8 };
    const size_t last = pusch_data_bits(own.format) / bits - 1;
    for (size_t row = 0; row < rows; row++) {
        for (size_t column = 0, symbol = row; column < columns; column++, symbol += rows) {
            const uint32_t source = sources[symbol];
            if (source & SOURCE_RANK)
                continue;
            const vfloat sinr = own.equalised->sinr[column];
            vfloat ratios[MOST_SYMBOL_BITS];
            modulation_ratios(modulation, own.equalised->symbols[symbol],
                              source & SOURCE_UNDER_ACK ? lane_keep(~own.erased, sinr) : sinr,
                              ratios);
            const uint32_t *positions = &own.positions[(source & SOURCE_INDEX) * bits];
            /* Rate matching scatters the bits over a buffer larger than the cache. */
            const uint32_t *later =
                &own.positions[MIN((source & SOURCE_INDEX) + AHEAD, last) * bits];
#pragma GCC unroll 8
            for (size_t bit = 0; bit < bits; bit++)
                __builtin_prefetch(&own.soft[later[bit]], 1);
#pragma GCC unroll 8
            for (size_t bit = 0; bit < bits; bit++)
                soft_add(&own.soft[positions[bit]], own.half,
                         lane_flip_sign(
                             ratios[bit],
                             (vuint)slice_mask(own.scrambling[symbol * bits + bit], own.half)));
        }
    }
}

void pusch_demap(const struct pusch_format *format, const struct pusch_equalised *equalised,
                 const slice *scrambling, uint32_t half, uint32_t redundancy_version, vmask erased,
                 vsoft *soft)
{
    const struct demapping task = {
        format, equalised, scrambling, format->positions[redundancy_version], half, erased, soft};
    FOR_EACH_QAM(format->modulation, demap, &task);
}
