#include "phy/lte/pucch_rx_lanes.h"

/* A correlator's output for the signal and for the unit noise. */
struct split {
    vcomplex signal, noise;
};

void pucch_descramble(const vcomplex *sequence, size_t elements, vcomplex *grid)
{
    for (size_t i = 0; i < elements; i++)
        grid[i] = vc_mul(grid[i], vc_conj(sequence[i]));
}

/* sums[part] over one slot of a grid, against the resource's ramp and cover. */
LANE_INLINE void correlate(const struct pucch_slot *slot, uint32_t symbols, const vcomplex *grid,
                           vcomplex sums[PUCCH_PARTS])
{
    vcomplex rows[LTE_MOST_SLOT_SYMBOLS];
#pragma GCC unroll 7
    for (uint32_t l = 0; l < symbols; l++)
        rows[l] = (vcomplex){0};
    for (uint32_t k = 0; k < LTE_RB_SUBCARRIERS; k++) {
        const vcomplex ramp = vc_splat(conjf(slot->ramp[k]));
#pragma GCC unroll 7
        for (uint32_t l = 0; l < symbols; l++)
            rows[l] = vc_mul_add(grid[l * LTE_RB_SUBCARRIERS + k], ramp, rows[l]);
    }
    sums[PUCCH_REFERENCE] = sums[PUCCH_DATA] = (vcomplex){0};
#pragma GCC unroll 7
    for (uint32_t l = 0; l < symbols; l++) {
        vcomplex *sum = &sums[pucch_part_of(symbols, l)];
        *sum = vc_mul_add(rows[l], vc_splat(conjf(slot->cover[l])), *sum);
    }
}

static void despread(const struct pucch_resource *resource, uint32_t s, const vcomplex *grid,
                     vcomplex sums[PUCCH_PARTS])
{
    grid += (size_t)s * resource->slot_symbols * LTE_RB_SUBCARRIERS;
    if (resource->slot_symbols == LTE_MOST_SLOT_SYMBOLS)
        correlate(&resource->slots[s], LTE_MOST_SLOT_SYMBOLS, grid, sums);
    else
        correlate(&resource->slots[s], LTE_MOST_SLOT_SYMBOLS - 1, grid, sums);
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
                           struct pucch_antenna antenna, struct pucch_statistics *statistics)
{
    for (uint32_t s = 0; s < LTE_SLOTS; s++) {
        vcomplex signal[PUCCH_PARTS];
        vcomplex noise[PUCCH_PARTS];
        despread(resource, s, antenna.signal, signal);
        despread(resource, s, antenna.noise, noise);
        struct split output[PUCCH_PARTS];
        for (enum pucch_part part = 0; part < PUCCH_PARTS; part++) {
            const float elements = (float)pucch_part_elements(resource->slot_symbols, part);
            const vcomplex undo =
                vc_scale(vc_conj(turn->on[s][part]), lane_splat(1.0F / sqrtf(elements)));
            output[part] = (struct split){vc_mul(signal[part], undo), vc_mul(noise[part], undo)};
            add_product(&statistics->energy, output[part], output[part]);
        }
        add_product(&statistics->z_re, output[PUCCH_REFERENCE], output[PUCCH_DATA]);
        add_product(&statistics->z_im, output[PUCCH_REFERENCE], times_minus_j(output[PUCCH_DATA]));
    }
}

void pucch_observe_ideal(uint32_t slot_symbols, const vcomplex *expected,
                         struct pucch_antenna antenna, struct pucch_statistics *statistics)
{
    struct split sum = {0};
    for (uint32_t l = 0; l < LTE_SLOTS * slot_symbols; l++) {
        if (pucch_part_of(slot_symbols, l % slot_symbols) != PUCCH_DATA)
            continue;
        for (uint32_t i = l * LTE_RB_SUBCARRIERS; i < (l + 1) * LTE_RB_SUBCARRIERS; i++) {
            sum.signal = vc_mul_add(vc_conj(expected[i]), antenna.signal[i], sum.signal);
            sum.noise = vc_mul_add(vc_conj(expected[i]), antenna.noise[i], sum.noise);
        }
    }
    statistics->z_re.c[0] += sum.signal.re;
    statistics->z_im.c[0] += sum.signal.im;
    statistics->z_re.c[1] += sum.noise.re;
    statistics->z_im.c[1] += sum.noise.im;
}
