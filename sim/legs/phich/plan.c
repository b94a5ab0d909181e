/* Makes the plan: the channel at the PHICH and its pilots, and the receiver's filters. */
#include "sim/legs/phich/plan.h"

#include "core/units.h"

static bool plan_grid(struct phich_plan *plan, struct arena *arena)
{
    const struct phich_settings *settings = plan->settings;
    double prefixes[LTE_MOST_SYMBOLS];
    /* The downlink's symbols have the same timing. */
    const struct numerology timing = cell_uplink_numerology(&settings->cell.lte, prefixes);
    uint32_t symbols[PHICH_MOST_PORTS * PHICH_INSTANTS];
    for (uint32_t i = 0; i < COUNT_OF(symbols); i++)
        symbols[i] =
            phich_instant_symbol(&settings->cell.lte, i / PHICH_INSTANTS, i % PHICH_INSTANTS);
    return sparse_grid_init(&plan->grid, &settings->channel.fading, LTE_SUBFRAME_S, &timing,
                            settings->format.ports, PHICH_INSTANTS, symbols, arena);
}

/* `site` counts through [unit][reg][branch]. */
static struct phich_view view_of(const struct phich_plan *plan, uint32_t site, uint32_t row_pilots)
{
    const uint32_t reg = site / plan->branches;
    return phich_view_of(&plan->settings->cell.lte, &plan->settings->format, reg / PHICH_REGS,
                         reg % PHICH_REGS, site % plan->branches, row_pilots);
}

static bool place_sites(struct phich_plan *plan, uint32_t count, struct arena *arena)
{
    const size_t taps = plan->grid.fading.config.profile.taps;
    float complex *steering = ARENA_NEW(arena, float complex, (taps * count * PHICH_MOST_PLACES));
    plan->sites = ARENA_NEW(arena, struct phich_site, count);
    if (!steering || !plan->sites)
        return false;
    for (uint32_t i = 0; !arena->counting && i < count; i++) {
        plan->sites[i] = (struct phich_site){view_of(plan, i, PHICH_MOST_ROW_PILOTS), steering};
        for (size_t place = 0; place < PHICH_MOST_PLACES; place++, steering += taps)
            sparse_grid_steer(&plan->grid, plan->sites[i].view.places[place].hz, steering);
    }
    return true;
}

static struct phich_statistics true_statistics(const struct sparse_grid *grid, uint32_t port)
{
    const struct fading_plan *fading = &grid->fading;
    struct phich_statistics statistics = {fading->config.profile.taps,
                                          fading->config.profile.delay_s,
                                          fading->scattered_amplitude, fading->steady_amplitude};
    for (uint32_t a = 0; a < PHICH_INSTANTS; a++)
        for (uint32_t b = 0; b < PHICH_INSTANTS; b++)
            statistics.in_time[a][b] = sparse_grid_correlation(grid, port, a, b);
    return statistics;
}

static bool design_filters(struct phich_plan *plan, uint32_t count, struct arena *arena)
{
    const struct receiver_choice *choice = &plan->settings->receiver.choice;
    const size_t points = plan->setup->point_count;
    const size_t bytes = plan->stages->filter_bytes(points);
    char *filter = arena_array(arena, count, bytes);
    float *pilot_noise = ARENA_NEW(arena, float, points);
    if (!filter || !pilot_noise)
        return false;
    for (size_t point = 0; point < points; point++)
        pilot_noise[point] = plan->setup->noise_amplitudes[point] * plan->pilot_noise_ratio;
    for (uint32_t i = 0; !arena->counting && i < count; i++, filter += bytes) {
        const struct phich_view view = view_of(plan, i, plan->stages->row_pilots);
        const struct phich_statistics statistics = true_statistics(&plan->grid, view.port);
        const struct phich_knowledge knowledge = {
            &plan->grid.time_s[(size_t)view.port * PHICH_INSTANTS], points, choice->options,
            receiver_is_told(choice->chosen, "channel_statistics") ? &statistics : NULL,
            receiver_is_told(choice->chosen, "noise_variance") ? pilot_noise : NULL};
        plan->sites[i].unused_pilots = view.first_pilot - plan->sites[i].view.first_pilot;
        plan->sites[i].filter = filter;
        if (!plan->stages->design(&view, &knowledge, filter))
            return false;
    }
    return true;
}

const struct phich_plan *phich_plan_create(const struct phich_settings *settings,
                                           const struct plan_setup *setup, struct arena *arena)
{
    const uint32_t units = phich_unit_count(&settings->format);
    struct phich_plan *plan = ARENA_NEW(arena, struct phich_plan, 1);
    uint32_t *measured = ARENA_NEW(arena, uint32_t, settings->indicator_count);
    if (!plan || !measured)
        return NULL;
    *plan = (struct phich_plan){
        settings,
        setup,
        receiver_stages(&settings->receiver.choice, setup->isa),
        .unit_count = units <= phich_unit_room(&settings->cell.lte) ? units : 0,
        .branches = phich_branches(&settings->format),
        .antennas = settings->channel.fading.antennas,
        .pilot_noise_ratio = (float)db_to_amplitude(-settings->phich.reference_power_db),
        .measured = measured};
    for (uint32_t i = 0; i < settings->indicator_count; i++)
        if (settings->indicators[i].measured)
            measured[plan->measured_count++] = i;
    for (uint32_t subframe = 0; subframe < LTE_SUBFRAMES; subframe++)
        plan->scrambling[subframe] = phich_scrambling(&settings->cell.lte, subframe);
    const uint32_t sites = plan->unit_count * PHICH_REGS * plan->branches;
    if (!plan_grid(plan, arena) || !place_sites(plan, sites, arena))
        return NULL;
    const bool has_filters = plan->stages && plan->stages->design;
    return !has_filters || design_filters(plan, sites, arena) ? plan : NULL;
}
