#include "phy/lte/pucch_rx_lanes.h"

/* A correlator's output for the signal and for the unit noise. */
struct split {
    vcomplex signal, noise;
};

void pucch_despread(const struct pucch_resource *resource, uint32_t slot, const vcomplex *sequence,
                    const vcomplex *grid, struct pucch_bank *bank)
{
    const struct pucch_slot *own = &resource->slots[slot];
    const uint32_t symbols = resource->slot_symbols;
    memset(bank->sums[slot][own->cover_index], 0, sizeof bank->sums[0][0]);
    for (uint32_t l = 0; l < symbols; l++) {
        const size_t first = (size_t)(slot * symbols + l) * LTE_RB_SUBCARRIERS;
        const vcomplex uncover = vc_splat(conjf(own->cover[l]));
        vcomplex *sums = bank->sums[slot][own->cover_index][pucch_part_of(symbols, l)];
#pragma GCC unroll 12
        for (size_t k = 0; k < LTE_RB_SUBCARRIERS; k++)
            sums[k] =
                vc_mul_add(vc_mul(grid[first + k], vc_conj(sequence[first + k])), uncover, sums[k]);
    }
}

/* outputs[part]: the correlators of one resource's cyclic shift in one slot. */
LANE_INLINE void correlate(const struct pucch_resource *resource, uint32_t slot,
                           const struct pucch_bank *signal, const struct pucch_bank *noise,
                           struct split outputs[PUCCH_PARTS])
{
    const struct pucch_slot *own = &resource->slots[slot];
    outputs[PUCCH_REFERENCE] = outputs[PUCCH_DATA] = (struct split){0};
    for (size_t k = 0; k < LTE_RB_SUBCARRIERS; k++) {
        const vcomplex ramp = vc_splat(conjf(own->ramp[k]));
#pragma GCC unroll 2
        for (size_t part = 0; part < PUCCH_PARTS; part++) {
            struct split *out = &outputs[part];
            out->signal =
                vc_mul_add(signal->sums[slot][own->cover_index][part][k], ramp, out->signal);
            out->noise = vc_mul_add(noise->sums[slot][own->cover_index][part][k], ramp, out->noise);
        }
    }
}

/* Adds Re(conj(a) b). */
LANE_INLINE void add_product(struct noise_quadratic *sum, struct split a, struct split b)
{
    sum->c[0] = vc_dot_add(a.signal, b.signal, sum->c[0]);
    sum->c[1] = vc_dot_add(a.signal, b.noise, vc_dot_add(a.noise, b.signal, sum->c[1]));
    sum->c[2] = vc_dot_add(a.noise, b.noise, sum->c[2]);
}

LANE_INLINE struct split times_minus_j(struct split z)
{
    return (struct split){{z.signal.im, -z.signal.re}, {z.noise.im, -z.noise.re}};
}

void pucch_observe_matched(const struct pucch_resource *resource, const struct pucch_payload *turn,
                           const struct pucch_bank *signal, const struct pucch_bank *noise,
                           struct pucch_statistics *statistics)
{
    for (uint32_t s = 0; s < LTE_SLOTS; s++) {
        struct split output[PUCCH_PARTS];
        correlate(resource, s, signal, noise, output);
        for (enum pucch_part part = 0; part < PUCCH_PARTS; part++) {
            const float elements = (float)pucch_part_elements(resource->slot_symbols, part);
            const vcomplex undo =
                vc_scale(vc_conj(turn->on[s][part]), lane_splat(1.0F / sqrtf(elements)));
            output[part] =
                (struct split){vc_mul(output[part].signal, undo), vc_mul(output[part].noise, undo)};
            add_product(&statistics->energy, output[part], output[part]);
        }
        add_product(&statistics->z_re, output[PUCCH_REFERENCE], output[PUCCH_DATA]);
        add_product(&statistics->z_im, output[PUCCH_REFERENCE], times_minus_j(output[PUCCH_DATA]));
    }
}

void pucch_observe_ideal(uint32_t slot_symbols, const vcomplex *expected, const vcomplex *signal,
                         const vcomplex *noise, struct pucch_statistics *statistics)
{
    struct split sum = {0};
    for (uint32_t l = 0; l < LTE_SLOTS * slot_symbols; l++) {
        if (pucch_part_of(slot_symbols, l % slot_symbols) != PUCCH_DATA)
            continue;
        for (uint32_t i = l * LTE_RB_SUBCARRIERS; i < (l + 1) * LTE_RB_SUBCARRIERS; i++) {
            sum.signal = vc_mul_add(vc_conj(expected[i]), signal[i], sum.signal);
            sum.noise = vc_mul_add(vc_conj(expected[i]), noise[i], sum.noise);
        }
    }
    statistics->z_re.c[0] += sum.signal.re;
    statistics->z_im.c[0] += sum.signal.im;
    statistics->z_re.c[1] += sum.noise.re;
    statistics->z_im.c[1] += sum.noise.im;
}
