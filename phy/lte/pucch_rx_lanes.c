#include "phy/lte/pucch_rx_lanes.h"

/* Keeps a quotient finite where nothing at all was received. */
static const float tiny = 1e-30F;

/* A value for the signal, and for the unit noise. */
struct split {
    vcomplex signal, noise;
};

LANE_INLINE vfloat at(const struct noise_quadratic *quadratic, float amplitude)
{
    const vfloat a = lane_splat(amplitude);
    return lane_fma(lane_fma(quadratic->c[2], a, quadratic->c[1]), a, quadratic->c[0]);
}

/* Adds Re(conj(a) b). */
LANE_INLINE void add_product(struct noise_quadratic *sum, struct split a, struct split b)
{
    sum->c[0] = vc_dot_add(a.signal, b.signal, sum->c[0]);
    sum->c[1] = vc_dot_add(a.signal, b.noise, vc_dot_add(a.noise, b.signal, sum->c[1]));
    sum->c[2] = vc_dot_add(a.noise, b.noise, sum->c[2]);
}

LANE_INLINE void add_scaled(struct noise_quadratic *sum, const struct noise_quadratic *more,
                            float factor)
{
    for (int i = 0; i < 3; i++)
        sum->c[i] += more->c[i] * factor;
}

/* The sums of so many subcarriers fit the registers. */
enum { DESPREAD_TILE = LANES == 16 ? 6 : 2 };

/* Neighbouring subcarriers go together, as the grids come from the second-level cache. */
LANE_INLINE void despread_tile(const struct pucch_slot *own, uint32_t slot, uint32_t symbols,
                               size_t part, size_t first, const vcomplex *sequence,
                               struct pucch_antenna antenna)
{
    struct split sums[DESPREAD_TILE];
#pragma GCC unroll 6
    for (size_t k = 0; k < DESPREAD_TILE; k++)
        sums[k] = (struct split){0};
    for (uint32_t l = 0; l < symbols; l++) {
        if (pucch_part_of(symbols, l) != part)
            continue;
        const size_t row = (size_t)(slot * symbols + l) * LTE_RB_SUBCARRIERS + first;
#pragma GCC unroll 6
        for (size_t k = 0; k < DESPREAD_TILE; k++) {
            const vcomplex sent = vc_mul(sequence[row + k], vc_splat(own->cover[l]));
            sums[k].signal = vc_mul_conj_add(antenna.grids[0][row + k], sent, sums[k].signal);
            sums[k].noise = vc_mul_conj_add(antenna.grids[1][row + k], sent, sums[k].noise);
        }
    }
    const uint32_t summed = part == PUCCH_DATA ? PUCCH_DATA_SYMBOLS : symbols - PUCCH_DATA_SYMBOLS;
    const vfloat scale = lane_splat(1.0F / sqrtf((float)summed));
#pragma GCC unroll 6
    for (size_t k = 0; k < DESPREAD_TILE; k++) {
        antenna.banks[0]->sums[slot][own->cover_index][part][first + k] =
            vc_scale(sums[k].signal, scale);
        antenna.banks[1]->sums[slot][own->cover_index][part][first + k] =
            vc_scale(sums[k].noise, scale);
    }
}

/* `symbols` is a constant at each call. */
LANE_INLINE void despread(const struct pucch_slot *own, uint32_t slot, uint32_t symbols,
                          const vcomplex *sequence, struct pucch_antenna antenna)
{
#pragma GCC unroll 2
    for (size_t part = 0; part < PUCCH_PARTS; part++)
        for (size_t first = 0; first < LTE_RB_SUBCARRIERS; first += DESPREAD_TILE)
            despread_tile(own, slot, symbols, part, first, sequence, antenna);
}

void pucch_despread(const struct pucch_resource *resource, uint32_t slot, const vcomplex *sequence,
                    struct pucch_antenna antenna)
{
    if (resource->slot_symbols == LTE_MOST_SLOT_SYMBOLS)
        despread(&resource->slots[slot], slot, LTE_MOST_SLOT_SYMBOLS, sequence, antenna);
    else
        despread(&resource->slots[slot], slot, LTE_MOST_SLOT_SYMBOLS - 1, sequence, antenna);
}

/* `count` is even. */
static void add_energy(struct noise_quadratic *sum, const vcomplex *signal, const vcomplex *noise,
                       size_t count)
{
    struct noise_quadratic sums[2] = {0};
    for (size_t i = 0; i < count; i += 2) {
#pragma GCC unroll 2
        for (size_t j = 0; j < 2; j++) {
            sums[j].c[0] = vc_dot_add(signal[i + j], signal[i + j], sums[j].c[0]);
            sums[j].c[1] = vc_dot_add(signal[i + j], noise[i + j], sums[j].c[1]);
            sums[j].c[2] = vc_dot_add(noise[i + j], noise[i + j], sums[j].c[2]);
        }
    }
    for (int i = 0; i < 3; i++)
        sum->c[i] += (sums[0].c[i] + sums[1].c[i]) * (i == 1 ? 2.0F : 1.0F);
}

void pucch_take_census(struct pucch_antenna antenna, size_t elements,
                       const uint32_t used[LTE_SLOTS], struct pucch_census *census)
{
    add_energy(&census->total, antenna.grids[0], antenna.grids[1], elements);
    census->dimensions += (float)elements;
    for (uint32_t slot = 0; slot < LTE_SLOTS; slot++) {
        for (uint32_t cover = 0; cover < PUCCH_MOST_COVERS; cover++) {
            for (size_t part = 0; used[slot] >> cover & 1U && part < PUCCH_PARTS; part++) {
                add_energy(&census->on_cover[slot][cover],
                           antenna.banks[0]->sums[slot][cover][part],
                           antenna.banks[1]->sums[slot][cover][part], LTE_RB_SUBCARRIERS);
                census->cover_dimensions += LTE_RB_SUBCARRIERS;
            }
        }
    }
}

void pucch_observe_census(const struct pucch_resource *resource, const struct pucch_census *census,
                          struct pucch_statistics *statistics)
{
    const float per_unused = 1.0F / (census->dimensions - census->cover_dimensions);
    const float antennas =
        census->dimensions / (float)(LTE_SLOTS * resource->slot_symbols * LTE_RB_SUBCARRIERS);
    statistics->total = statistics->unused = statistics->own_covers = (struct noise_quadratic){0};
    add_scaled(&statistics->total, &census->total, 1.0F / census->dimensions);
    add_scaled(&statistics->unused, &census->total, per_unused);
    for (uint32_t slot = 0; slot < LTE_SLOTS; slot++) {
        for (uint32_t cover = 0; cover < PUCCH_MOST_COVERS; cover++)
            add_scaled(&statistics->unused, &census->on_cover[slot][cover], -per_unused);
        add_scaled(&statistics->own_covers,
                   &census->on_cover[slot][resource->slots[slot].cover_index],
                   1.0F / (antennas * LTE_SLOTS * PUCCH_PARTS * LTE_RB_SUBCARRIERS));
    }
}

/* One filter on one slot's cover. */
LANE_INLINE void add_filter(const float complex *taps, const vcomplex *signal,
                            const vcomplex *noise, vcomplex unturn, struct pucch_products *products)
{
    struct split out[PUCCH_PARTS] = {0};
    for (size_t k = 0; k < LTE_RB_SUBCARRIERS; k++) {
        const vcomplex tap = vc_splat(taps[k]);
#pragma GCC unroll 2
        for (size_t part = 0; part < PUCCH_PARTS; part++) {
            out[part].signal =
                vc_mul_add(signal[part * LTE_RB_SUBCARRIERS + k], tap, out[part].signal);
            out[part].noise =
                vc_mul_add(noise[part * LTE_RB_SUBCARRIERS + k], tap, out[part].noise);
        }
    }
    const struct split reference = out[PUCCH_REFERENCE];
    const struct split data = {vc_mul(out[PUCCH_DATA].signal, unturn),
                               vc_mul(out[PUCCH_DATA].noise, unturn)};
    const struct split data_over_j = {{data.signal.im, -data.signal.re},
                                      {data.noise.im, -data.noise.re}};
    add_product(&products->energy[PUCCH_REFERENCE], reference, reference);
    add_product(&products->energy[PUCCH_DATA], data, data);
    add_product(&products->z_re, reference, data);
    add_product(&products->z_im, reference, data_over_j);
}

void pucch_observe(const struct pucch_resource *resource, const struct pucch_filters *filters,
                   const struct pucch_payload *turn, struct pucch_antenna antenna,
                   struct pucch_statistics *statistics)
{
    for (uint32_t slot = 0; slot < LTE_SLOTS; slot++) {
        const uint32_t cover = resource->slots[slot].cover_index;
        const vcomplex unturn =
            vc_mul(turn->on[slot][PUCCH_REFERENCE], vc_conj(turn->on[slot][PUCCH_DATA]));
        for (uint32_t level = 0; level < filters->level_count; level++)
            for (uint32_t filter = 0; filter < filters->filter_count; filter++)
                add_filter(filters->levels[level].taps[slot][filter],
                           (const vcomplex *)antenna.banks[0]->sums[slot][cover],
                           (const vcomplex *)antenna.banks[1]->sums[slot][cover], unturn,
                           &statistics->of[level][filters->hypothesis_of[filter]]);
    }
}

void pucch_combine(uint32_t slot_symbols, const vcomplex *expected, struct pucch_antenna antenna,
                   struct pucch_combining *sum)
{
    struct pucch_combining own = *sum;
    for (uint32_t l = 0; l < LTE_SLOTS * slot_symbols; l++) {
        if (pucch_part_of(slot_symbols, l % slot_symbols) != PUCCH_DATA)
            continue;
        for (uint32_t i = l * LTE_RB_SUBCARRIERS; i < (l + 1) * LTE_RB_SUBCARRIERS; i++) {
            own.signal = vc_mul_add(vc_conj(expected[i]), antenna.grids[0][i], own.signal);
            own.noise = vc_mul_add(vc_conj(expected[i]), antenna.grids[1][i], own.noise);
            own.gain = vc_dot_add(expected[i], expected[i], own.gain);
        }
    }
    *sum = own;
}

/* The correlators are scaled for equal noise, so the data's is the larger for a signal. */
LANE_INLINE vcomplex quotient(const struct pucch_reader *reader, vcomplex z,
                              vfloat reference_energy)
{
    const float scale =
        sqrtf((float)(reader->slot_symbols - PUCCH_DATA_SYMBOLS) / PUCCH_DATA_SYMBOLS);
    return vc_scale(z, scale / (lane_abs(reference_energy) + tiny));
}

struct pucch_reading pucch_read_matched(const struct pucch_reader *reader,
                                        const struct pucch_statistics *statistics,
                                        float noise_amplitude)
{
    const struct pucch_products *products = &statistics->of[0][0];
    const float a = noise_amplitude;
    const vfloat reference = at(&products->energy[PUCCH_REFERENCE], a);
    const float noise_energy = a * a * (float)(reader->antennas * LTE_SLOTS * PUCCH_PARTS);
    return (struct pucch_reading){
        quotient(reader, (vcomplex){at(&products->z_re, a), at(&products->z_im, a)}, reference),
        lane_abs(reference + at(&products->energy[PUCCH_DATA], a)) * (1.0F / noise_energy)};
}

/* The largest Re(conj(d) z) over the alphabet. */
LANE_INLINE vfloat best_projection(enum pucch_alphabet alphabet, vcomplex z)
{
    switch (alphabet) {
    case ALPHABET_ONE:
        return z.re;
    case ALPHABET_BPSK:
        return lane_abs(z.re);
    case ALPHABET_QPSK:
        return lane_max(lane_abs(z.re), lane_abs(z.im));
    default:
        return lane_sqrt(vc_energy(z));
    }
}

struct likeliest {
    vfloat score, reference_energy;
    vcomplex z;
};

/* With the likeliest d(0) taken off, the data symbols are references too: the score is the energy
 * of the channel estimate from all symbols of a slot. */
LANE_INLINE void try_level(const struct pucch_reader *reader, const struct pucch_level *level,
                           const struct pucch_products *products, float a, vfloat per_noise,
                           vmask applies, struct likeliest *best)
{
    const float data_share = (float)PUCCH_DATA_SYMBOLS / (float)reader->slot_symbols;
    const float cross_share = 2 * sqrtf(data_share * (1 - data_share));
    for (uint32_t h = 0; h < reader->filters->hypothesis_count; h++) {
        const vcomplex z = {at(&products[h].z_re, a), at(&products[h].z_im, a)};
        const vfloat reference = at(&products[h].energy[PUCCH_REFERENCE], a);
        const vfloat energy = reference * (1 - data_share) +
                              at(&products[h].energy[PUCCH_DATA], a) * data_share +
                              best_projection(reader->alphabet, z) * cross_share;
        const vfloat score = energy * per_noise - level->penalty[h];
        const vmask better = h == 0 ? applies : applies & (score > best->score);
        *best = (struct likeliest){lane_select(better, score, best->score),
                                   lane_select(better, reference, best->reference_energy),
                                   vc_select(better, z, best->z)};
    }
}

struct pucch_reading pucch_read_windowed(const struct pucch_reader *reader,
                                         const struct pucch_statistics *statistics,
                                         float noise_amplitude)
{
    const struct pucch_filters *filters = reader->filters;
    const float a = noise_amplitude;
    /* The estimate is a difference, whose rounding shows some 55 dB under the signal. */
    const vfloat noise =
        lane_max(at(&statistics->unused, a), at(&statistics->total, a) * 3e-6F) + tiny;
    const vfloat load = (at(&statistics->own_covers, a) / noise - 1.0F) *
                        (LTE_SLOTS * PUCCH_PARTS * LTE_RB_SUBCARRIERS / filters->sharers);
    const vfloat per_noise = 1.0F / (noise * (float)(reader->antennas * LTE_SLOTS));
    struct likeliest best = {0};
    vmask open = lane_splat_int(-1);
    for (uint32_t level = filters->level_count; level-- > 0;) {
        const vmask applies = level == 0 ? open : open & (load > filters->levels[level].from);
        if (lane_any(applies))
            try_level(reader, &filters->levels[level], statistics->of[level], a, per_noise, applies,
                      &best);
        open &= ~applies;
    }
    return (struct pucch_reading){quotient(reader, best.z, best.reference_energy),
                                  lane_abs(best.score)};
}
