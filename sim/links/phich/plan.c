/* Makes the plan: the channel at the PHICH and its pilots, and the estimator's filters. */
#include "sim/links/phich/plan.h"
#include "core/units.h"

static struct phich_statistics true_statistics(const struct phich_plan *plan, uint32_t port)
{
    const struct fading_plan *fading = &plan->fading;
    struct phich_statistics statistics = {fading->config.profile.taps,
                                          fading->config.profile.delay_s,
                                          fading->scattered_amplitude, fading->steady_amplitude};
    for (size_t a = 0; a < PHICH_INSTANTS; a++)
        for (size_t b = 0; b < PHICH_INSTANTS; b++)
            for (size_t term = 0; term < fading->scattered_terms; term++)
                statistics.in_time[a][b] +=
                    (double)plan->weights[port][a][term] * plan->weights[port][b][term];
    return statistics;
}

static bool plan_view(struct phich_plan *plan, uint32_t index, uint32_t reg, uint32_t branch,
                      struct arena *arena)
{
    static const uint32_t row_pilots[] = {[PHICH_ESTIMATOR_CRS] = PHICH_TOLD_ROW_PILOTS,
                                          [PHICH_ESTIMATOR_IDEAL] = 0,
                                          [PHICH_ESTIMATOR_WIENER_BANK] = PHICH_BANK_ROW_PILOTS};
    const struct phich_settings *settings = plan->settings;
    const struct delay_profile *profile = &plan->fading.config.profile;
    struct phich_unit *unit = &plan->units[index];
    struct phich_view *view = &unit->views[reg][branch];
    *view = phich_view_of(&settings->cell.lte, &settings->format, index, reg, branch,
                          row_pilots[settings->estimator]);
    float complex *steering =
        ARENA_NEW(arena, float complex, ((size_t)view->place_count * profile->taps));
    if (!steering)
        return false;
    unit->steering[reg][branch] = steering;
    for (size_t place = 0; place < view->place_count; place++)
        for (size_t tap = 0; tap < profile->taps; tap++)
            *steering++ = (float complex)phasor(-view->places[place].hz * profile->delay_s[tap]);
    if (settings->estimator == PHICH_ESTIMATOR_WIENER_BANK) {
        unit->banks[reg][branch] = phich_design_bank(view, plan->instants_s[view->port], arena);
        return unit->banks[reg][branch] != NULL;
    }
    if (settings->estimator == PHICH_ESTIMATOR_CRS) {
        const struct phich_statistics statistics = true_statistics(plan, view->port);
        unit->told[reg][branch] = phich_design_told(view, &statistics, plan->noise_amplitudes,
                                                    plan->point_count, plan->pilot_noise, arena);
    }
    return !arena->failed;
}

static bool plan_fading(struct phich_plan *plan, struct arena *arena)
{
    const struct phich_settings *settings = plan->settings;
    const struct lte_cell *cell = &settings->cell.lte;
    double prefixes[LTE_MOST_SYMBOLS];
    /* The downlink's symbols have the same timing. */
    const struct numerology timing = cell_uplink_numerology(cell, prefixes);
    if (!fading_plan_init(&plan->fading, &settings->channel.fading, LTE_SUBFRAME_S, timing.symbols,
                          arena) ||
        !port_mixing_init(&plan->mixing, &settings->channel.fading, settings->format.ports))
        return false;
    for (uint32_t port = 0; port < settings->format.ports; port++) {
        for (uint32_t instant = 0; instant < PHICH_INSTANTS; instant++) {
            const uint32_t symbol = phich_instant_symbol(cell, port, instant);
            float *weights = ARENA_NEW(arena, float, plan->fading.terms);
            if (!weights)
                return false;
            plan->instants_s[port][instant] =
                numerology_start_s(&timing, symbol) + 0.5 / LTE_SUBCARRIER_HZ;
            fading_weights(&plan->fading, plan->instants_s[port][instant], symbol, weights);
            plan->weights[port][instant] = weights;
        }
    }
    return true;
}

static bool plan_air(struct phich_plan *plan, const struct plan_setup *setup, struct arena *arena)
{
    const struct phich_settings *settings = plan->settings;
    const uint32_t units = phich_unit_count(&settings->format);
    plan->unit_count = units <= phich_unit_room(&settings->cell.lte) ? units : 0;
    plan->units = ARENA_NEW(arena, struct phich_unit, units);
    plan->noise_amplitudes = setup->noise_amplitudes;
    plan->pilot_noise = (float)db_to_amplitude(-settings->phich.reference_power_db);
    if (arena->failed || !plan_fading(plan, arena))
        return false;
    for (uint32_t subframe = 0; subframe < LTE_SUBFRAMES; subframe++)
        plan->scrambling[subframe] = phich_scrambling(&settings->cell.lte, subframe);
    for (uint32_t unit = 0; unit < plan->unit_count; unit++)
        for (uint32_t reg = 0; reg < PHICH_REGS; reg++)
            for (uint32_t branch = 0; branch < phich_branches(&settings->format); branch++)
                if (!plan_view(plan, unit, reg, branch, arena))
                    return false;
    return true;
}

const void *phich_create(const void *memory, const struct plan_setup *setup, struct arena *arena)
{
    struct phich_plan *plan = ARENA_NEW(arena, struct phich_plan, 1);
    if (!plan)
        return NULL;
    *plan = (struct phich_plan){memory, setup->seed, setup->point_count};
    if (plan->settings->source == PHICH_FROM_SCHEDULER && !phich_plan_scheduler(plan, arena))
        return NULL;
    return plan_air(plan, setup, arena) ? plan : NULL;
}
