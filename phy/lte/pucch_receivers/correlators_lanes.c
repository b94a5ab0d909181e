#include "phy/lte/pucch_receivers/correlators_lanes.h"

struct signal_and_noise {
    vcomplex signal, noise;
};

/* One antenna's resource block with the cell's sequence and each OCC taken off. White noise keeps
 * its power. */
struct despread_block {
    vcomplex signal[LTE_SLOTS][PUCCH_MOST_COVERS][PUCCH_PARTS * LTE_RB_SUBCARRIERS];
    vcomplex noise[LTE_SLOTS][PUCCH_MOST_COVERS][PUCCH_PARTS * LTE_RB_SUBCARRIERS];
};

struct antenna {
    const vcomplex *signal, *noise; /* [element] */
    struct despread_block *despread;
};

struct workspace {
    struct pucch_correlation correlation;
    struct despread_block *despread; /* [antenna], of the block in hand */
};

struct pucch_correlators *pucch_correlators_create(const struct pucch_allocation *allocation,
                                                   struct arena *arena)
{
    struct pucch_correlators *plan = ARENA_NEW(arena, struct pucch_correlators, 1);
    if (!plan)
        return NULL;
    *plan = (struct pucch_correlators){
        allocation, ARENA_NEW(arena, struct pucch_filters, allocation->user_count),
        .occs = ARENA_NEW(arena, struct used_occs, allocation->block_count)};
    for (uint32_t user = 0; plan->occs && user < allocation->user_count; user++) {
        const struct pucch_grant *grant = &allocation->grants[user];
        for (uint32_t slot = 0; grant->own_cell && slot < LTE_SLOTS; slot++)
            plan->occs[grant->block].of[slot][grant->resource.slots[slot].cover_index] =
                &grant->resource;
    }
    return arena->failed ? NULL : plan;
}

void *pucch_correlators_workspace(const void *plan, struct arena *arena)
{
    struct workspace *work = ARENA_NEW(arena, struct workspace, 1);
    if (!work)
        return NULL;
    work->correlation.plan = plan;
    work->despread =
        ARENA_NEW(arena, struct despread_block, work->correlation.plan->allocation->antennas);
    return work->despread ? work : NULL;
}

/* The sums of so many subcarriers fit the registers. */
enum { DESPREAD_TILE = LANES == 16 ? 6 : 2 };

/* Neighbouring subcarriers go together, as the grids come from the second-level cache. */
LANE_INLINE void despread_tile(const struct pucch_slot *own, uint32_t slot, uint32_t symbols,
                               size_t part, size_t first, const vcomplex *sequence,
                               struct antenna antenna)
{
    struct signal_and_noise sums[DESPREAD_TILE];
#pragma GCC unroll 6
    for (size_t k = 0; k < DESPREAD_TILE; k++)
        sums[k] = (struct signal_and_noise){0};
    for (uint32_t l = 0; l < symbols; l++) {
        if (pucch_part_of(symbols, l) != part)
            continue;
        const size_t row = (size_t)(slot * symbols + l) * LTE_RB_SUBCARRIERS + first;
#pragma GCC unroll 6
        for (size_t k = 0; k < DESPREAD_TILE; k++) {
            const vcomplex sent = vc_mul(sequence[row + k], vc_splat(own->cover[l]));
            sums[k].signal = vc_mul_conj_add(antenna.signal[row + k], sent, sums[k].signal);
            sums[k].noise = vc_mul_conj_add(antenna.noise[row + k], sent, sums[k].noise);
        }
    }
    const uint32_t summed = part == PUCCH_DATA ? PUCCH_DATA_SYMBOLS : symbols - PUCCH_DATA_SYMBOLS;
    const vfloat scale = lane_splat(1.0F / sqrtf((float)summed));
    const size_t place = part * LTE_RB_SUBCARRIERS + first;
#pragma GCC unroll 6
    for (size_t k = 0; k < DESPREAD_TILE; k++) {
        antenna.despread->signal[slot][own->cover_index][place + k] =
            vc_scale(sums[k].signal, scale);
        antenna.despread->noise[slot][own->cover_index][place + k] = vc_scale(sums[k].noise, scale);
    }
}

/* `symbols` is a constant at each call. */
LANE_INLINE void despread_as(const struct pucch_slot *own, uint32_t slot, uint32_t symbols,
                             const vcomplex *sequence, struct antenna antenna)
{
#pragma GCC unroll 2
    for (size_t part = 0; part < PUCCH_PARTS; part++)
        for (size_t first = 0; first < LTE_RB_SUBCARRIERS; first += DESPREAD_TILE)
            despread_tile(own, slot, symbols, part, first, sequence, antenna);
}

/* The OCC of one resource in one slot. That serves all users who have it. */
static void despread(const struct pucch_resource *resource, uint32_t slot, const vcomplex *sequence,
                     struct antenna antenna)
{
    if (resource->slot_symbols == LTE_MOST_SLOT_SYMBOLS)
        despread_as(&resource->slots[slot], slot, LTE_MOST_SLOT_SYMBOLS, sequence, antenna);
    else
        despread_as(&resource->slots[slot], slot, LTE_MOST_SLOT_SYMBOLS - 1, sequence, antenna);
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

static void add_energies(struct antenna antenna, size_t elements, const struct used_occs *used,
                         struct pucch_energies *sums)
{
    add_energy(&sums->total, antenna.signal, antenna.noise, elements);
    sums->dimensions += (float)elements;
    for (uint32_t slot = 0; slot < LTE_SLOTS; slot++) {
        for (uint32_t occ = 0; occ < PUCCH_MOST_COVERS; occ++) {
            for (size_t part = 0; used->of[slot][occ] && part < PUCCH_PARTS; part++) {
                add_energy(&sums->on_occ[slot][occ],
                           &antenna.despread->signal[slot][occ][part * LTE_RB_SUBCARRIERS],
                           &antenna.despread->noise[slot][occ][part * LTE_RB_SUBCARRIERS],
                           LTE_RB_SUBCARRIERS);
                sums->occ_dimensions += LTE_RB_SUBCARRIERS;
            }
        }
    }
}

/* The part that a resource block's users share. */
static void despread_block(struct workspace *work, uint32_t block)
{
    const struct pucch_correlators *plan = work->correlation.plan;
    const struct pucch_reception *reception = work->correlation.reception;
    const struct pucch_allocation *allocation = plan->allocation;
    const struct used_occs *used = &plan->occs[block];
    if (plan->sums_energies)
        work->correlation.energies = (struct pucch_energies){0};
    for (size_t index = 0; index < allocation->antennas; index++) {
        const size_t first = ((size_t)block * allocation->antennas + index) * allocation->elements;
        const struct antenna antenna = {&reception->signal[first], &reception->noise[first],
                                        &work->despread[index]};
        for (uint32_t slot = 0; slot < LTE_SLOTS; slot++)
            for (uint32_t occ = 0; occ < PUCCH_MOST_COVERS; occ++)
                if (used->of[slot][occ])
                    despread(used->of[slot][occ], slot, reception->sequence, antenna);
        if (plan->sums_energies)
            add_energies(antenna, allocation->elements, used, &work->correlation.energies);
    }
}

/* Adds Re(conj(a) b). */
LANE_INLINE void add_product(struct noise_quadratic *sum, struct signal_and_noise a,
                             struct signal_and_noise b)
{
    sum->c[0] = vc_dot_add(a.signal, b.signal, sum->c[0]);
    sum->c[1] = vc_dot_add(a.signal, b.noise, vc_dot_add(a.noise, b.signal, sum->c[1]));
    sum->c[2] = vc_dot_add(a.noise, b.noise, sum->c[2]);
}

/* One filter on one slot's OCC. */
LANE_INLINE void add_filter(const float complex *taps, const vcomplex *signal,
                            const vcomplex *noise, vcomplex derotation,
                            struct pucch_products *products)
{
    struct signal_and_noise out[PUCCH_PARTS] = {0};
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
    const struct signal_and_noise reference = out[PUCCH_REFERENCE];
    const struct signal_and_noise data = {vc_mul(out[PUCCH_DATA].signal, derotation),
                                          vc_mul(out[PUCCH_DATA].noise, derotation)};
    const struct signal_and_noise data_over_j = {{data.signal.im, -data.signal.re},
                                                 {data.noise.im, -data.noise.re}};
    add_product(&products->energy[PUCCH_REFERENCE], reference, reference);
    add_product(&products->energy[PUCCH_DATA], data, data);
    add_product(&products->z_re, reference, data);
    add_product(&products->z_im, reference, data_over_j);
}

static void filter_user(struct workspace *work, uint32_t user)
{
    struct pucch_correlation *correlation = &work->correlation;
    const struct pucch_allocation *allocation = correlation->plan->allocation;
    const struct pucch_filters *filters = &correlation->plan->filters[user];
    const struct pucch_payload *rotation = &correlation->reception->rotations[user];
    correlation->user = user;
    for (uint32_t level = 0; level < filters->level_count; level++)
        memset(correlation->products[level], 0,
               filters->hypothesis_count * sizeof(struct pucch_products));
    for (const struct despread_block *antenna = work->despread;
         antenna < work->despread + allocation->antennas; antenna++) {
        for (uint32_t slot = 0; slot < LTE_SLOTS; slot++) {
            const uint32_t occ = allocation->grants[user].resource.slots[slot].cover_index;
            const vcomplex derotation = vc_mul(rotation->on[slot][PUCCH_REFERENCE],
                                               vc_conj(rotation->on[slot][PUCCH_DATA]));
            for (uint32_t level = 0; level < filters->level_count; level++)
                for (uint32_t filter = 0; filter < filters->filter_count; filter++)
                    add_filter(filters->levels[level].taps[slot][filter],
                               antenna->signal[slot][occ], antenna->noise[slot][occ], derotation,
                               &correlation->products[level][filters->hypothesis_of[filter]]);
        }
    }
}

void pucch_correlate(void *workspace, const struct pucch_reception *reception,
                     void (*read)(const struct pucch_correlation *, struct pucch_reading *),
                     struct pucch_reading *readings)
{
    struct workspace *work = workspace;
    const struct pucch_allocation *allocation = work->correlation.plan->allocation;
    work->correlation.reception = reception;
    for (uint32_t block = 0; block < allocation->block_count; block++) {
        bool is_despread = false;
        for (uint32_t user = reception->first_user; user < reception->end_user; user++) {
            if (allocation->grants[user].block != block || !allocation->grants[user].measured)
                continue;
            if (!is_despread)
                despread_block(work, block);
            is_despread = true;
            filter_user(work, user);
            read(&work->correlation, &readings[user * reception->point_count]);
        }
    }
}
