/* Tries several hypotheses of where a user's paths lie, each as a Wiener filter against the noise
 * and the neighbours on its orthogonal cover code (OCC). docs/pucch.md gives the method. */
#include "phy/lte/pucch_receivers/correlators_lanes.h"

/* The base station knows which resources it has given out in its own cell. */
static struct pucch_neighbours neighbours_of(const struct pucch_allocation *allocation,
                                             const struct pucch_grant *own)
{
    struct pucch_neighbours neighbours = {{0}};
    for (const struct pucch_grant *other = allocation->grants;
         other < allocation->grants + allocation->user_count; other++) {
        if (!other->own_cell || other->block != own->block || other->terminal == own->terminal)
            continue;
        for (uint32_t s = 0; s < LTE_SLOTS; s++) {
            const struct pucch_slot *slot = &other->resource.slots[s];
            if (slot->cover_index == own->resource.slots[s].cover_index &&
                slot->shift != own->resource.slots[s].shift)
                neighbours.occupied[s] |=
                    1U << (slot->shift + LTE_RB_SUBCARRIERS - own->resource.slots[s].shift) %
                              LTE_RB_SUBCARRIERS;
        }
    }
    return neighbours;
}

/* Designing filters is slow, and most users of a full block have the same neighbours. */
static bool design_filters(struct pucch_correlators *plan, struct pucch_neighbours *neighbours)
{
    const struct pucch_allocation *allocation = plan->allocation;
    for (uint32_t user = 0; user < allocation->user_count; user++) {
        if (!allocation->grants[user].measured)
            continue;
        neighbours[user] = neighbours_of(allocation, &allocation->grants[user]);
        uint32_t twin = 0;
        while (!allocation->grants[twin].measured ||
               memcmp(&neighbours[twin], &neighbours[user], sizeof *neighbours) != 0)
            twin++;
        if (twin < user)
            plan->filters[user] = plan->filters[twin];
        else if (!pucch_filters_for_delays(&plan->filters[user], neighbours[user],
                                           allocation->antennas))
            return false;
    }
    for (uint32_t user = 0; user < allocation->user_count; user++)
        pucch_filters_aim(&plan->filters[user], &allocation->grants[user].resource);
    return true;
}

static const void *create_plan(const struct pucch_allocation *allocation, struct arena *arena)
{
    struct pucch_correlators *plan = pucch_correlators_create(allocation, arena);
    struct pucch_neighbours *neighbours =
        ARENA_NEW(arena, struct pucch_neighbours, allocation->user_count);
    if (!plan || !neighbours)
        return NULL;
    plan->sums_energies = true;
    return arena->counting || design_filters(plan, neighbours) ? plan : NULL;
}

/* Energies per dimension: of the whole resource block, outside all users' OCCs, and on the user's.
 */
struct densities {
    struct noise_quadratic total, unused, own_occs;
};

LANE_INLINE void add_scaled(struct noise_quadratic *sum, const struct noise_quadratic *more,
                            float factor)
{
    for (int i = 0; i < 3; i++)
        sum->c[i] += more->c[i] * factor;
}

static struct densities densities_of(const struct pucch_correlation *correlation)
{
    const struct pucch_allocation *allocation = correlation->plan->allocation;
    const struct pucch_slot *slots = allocation->grants[correlation->user].resource.slots;
    const struct pucch_energies *energies = &correlation->energies;
    const float per_unused = 1.0F / (energies->dimensions - energies->occ_dimensions);
    const float per_own =
        1.0F / (float)(allocation->antennas * LTE_SLOTS * PUCCH_PARTS * LTE_RB_SUBCARRIERS);
    struct densities densities = {0};
    add_scaled(&densities.total, &energies->total, 1.0F / energies->dimensions);
    add_scaled(&densities.unused, &energies->total, per_unused);
    for (uint32_t slot = 0; slot < LTE_SLOTS; slot++) {
        for (uint32_t occ = 0; occ < PUCCH_MOST_COVERS; occ++)
            add_scaled(&densities.unused, &energies->on_occ[slot][occ], -per_unused);
        add_scaled(&densities.own_occs, &energies->on_occ[slot][slots[slot].cover_index], per_own);
    }
    return densities;
}

/* The largest Re(conj(d) z) over the alphabet. */
LANE_INLINE vfloat largest_projection(enum pucch_alphabet alphabet, vcomplex z)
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
LANE_INLINE void try_level(const struct pucch_correlation *correlation, uint32_t level, float a,
                           vfloat per_noise, vmask applies, struct likeliest *best)
{
    const struct pucch_allocation *allocation = correlation->plan->allocation;
    const struct pucch_filters *filters = &correlation->plan->filters[correlation->user];
    const struct pucch_products *products = correlation->products[level];
    const float data_share = (float)PUCCH_DATA_SYMBOLS / (float)allocation->slot_symbols;
    const float cross_share = 2 * sqrtf(data_share * (1 - data_share));
    for (uint32_t h = 0; h < filters->hypothesis_count; h++) {
        const vcomplex z = {quadratic_at(&products[h].z_re, a), quadratic_at(&products[h].z_im, a)};
        const vfloat reference = quadratic_at(&products[h].energy[PUCCH_REFERENCE], a);
        const vfloat energy = reference * (1 - data_share) +
                              quadratic_at(&products[h].energy[PUCCH_DATA], a) * data_share +
                              largest_projection(allocation->alphabet, z) * cross_share;
        const vfloat score = energy * per_noise - filters->levels[level].penalty[h];
        const vmask better = h == 0 ? applies : applies & (score > best->score);
        *best = (struct likeliest){lane_select(better, score, best->score),
                                   lane_select(better, reference, best->reference_energy),
                                   vc_select(better, z, best->z)};
    }
}

/* The noise amplitude `a` serves only to form the received signal. */
LANE_INLINE struct pucch_reading read_point(const struct pucch_correlation *correlation,
                                            const struct densities *densities, float a)
{
    const struct pucch_allocation *allocation = correlation->plan->allocation;
    const struct pucch_filters *filters = &correlation->plan->filters[correlation->user];
    /* The estimate is a difference, whose rounding shows some 55 dB under the signal. */
    const vfloat noise =
        lane_max(quadratic_at(&densities->unused, a), quadratic_at(&densities->total, a) * 3e-6F) +
        1e-30F;
    const vfloat load = (quadratic_at(&densities->own_occs, a) / noise - 1.0F) *
                        (LTE_SLOTS * PUCCH_PARTS * LTE_RB_SUBCARRIERS / filters->sharers);
    const vfloat per_noise = 1.0F / (noise * (float)(allocation->antennas * LTE_SLOTS));
    struct likeliest best = {0};
    vmask open = lane_splat_int(-1);
    for (uint32_t level = filters->level_count; level-- > 0;) {
        const vmask applies = level == 0 ? open : open & (load > filters->levels[level].from);
        if (lane_any(applies))
            try_level(correlation, level, a, per_noise, applies, &best);
        open &= ~applies;
    }
    return (struct pucch_reading){
        pucch_quotient(allocation->slot_symbols, best.z, best.reference_energy),
        lane_abs(best.score)};
}

static void read_user(const struct pucch_correlation *correlation, struct pucch_reading *readings)
{
    const struct densities densities = densities_of(correlation);
    for (size_t point = 0; point < correlation->reception->point_count; point++)
        readings[point] =
            read_point(correlation, &densities, correlation->reception->noise_amplitudes[point]);
}

static void receive(void *workspace, const struct pucch_reception *reception,
                    struct pucch_reading *readings)
{
    pucch_correlate(workspace, reception, read_user, readings);
}

const struct receiver pucch_delay_search PER_ISA(pucch_delay_search) = {
    {"delay_search",
     "searches the user's delay, suppresses the neighbouring cyclic shifts and estimates the "
     "noise.",
     .alias = "best"},
    .linear_front_end = true,
    .statistic_is_noise_ratio = true,
    .importance = IMPORTANCE_FADES,
    .stages = &(const struct pucch_stages){create_plan, pucch_correlators_workspace, receive},
};
