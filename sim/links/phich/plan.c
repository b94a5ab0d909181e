/* Makes the plan: the channel at the PHICH and its pilots, and the Wiener filters between them. */
#include <gsl/gsl_linalg.h>

#include "core/units.h"
#include "sim/links/phich/plan.h"

/* Keeps the pilots' covariance invertible, and the filters within single precision. */
static const double least_noise = 1e-6;

static uint32_t tap_count(const struct phich_plan *plan)
{
    return plan->fading.config.profile.taps;
}

/* E[h(a) conj(h(b))] of two places. */
static double complex covariance(const struct phich_plan *plan, const struct phich_view *view,
                                 uint32_t a, uint32_t b)
{
    const struct fading_plan *fading = &plan->fading;
    const float *weights_a = plan->weights[view->port][phich_instant_of(a)];
    const float *weights_b = plan->weights[view->port][phich_instant_of(b)];
    const size_t taps = tap_count(plan);
    double in_time = 0;
    for (uint32_t term = 0; term < fading->scattered_terms; term++)
        in_time += (double)weights_a[term] * weights_b[term];
    double complex sum = 0;
    for (size_t tap = 0; tap < taps; tap++)
        sum += (in_time * pow(fading->scattered_amplitude[tap], 2) +
                (tap == 0 ? pow(fading->steady_amplitude, 2) : 0)) *
               (double complex)view->steering[a * taps + tap] *
               conj((double complex)view->steering[b * taps + tap]);
    return sum;
}

static void design_filters(const struct phich_plan *plan, struct phich_view *view)
{
    double complex between[PHICH_PILOTS][PHICH_PLACES];
    for (uint32_t pilot = 0; pilot < PHICH_PILOTS; pilot++)
        for (uint32_t place = 0; place < PHICH_PLACES; place++)
            between[pilot][place] = covariance(plan, view, REG_ELEMENTS + pilot, place);
    float complex *filter = view->filters;
    for (size_t point = 0; point < plan->point_count; point++) {
        const double noise =
            fmax(pow((double)plan->noise_amplitudes[point] * plan->pilot_noise, 2), least_noise);
        double complex pilots[PHICH_PILOTS][PHICH_PILOTS];
        double complex wanted[PHICH_PILOTS];
        for (uint32_t i = 0; i < PHICH_PILOTS; i++)
            for (uint32_t j = 0; j < PHICH_PILOTS; j++)
                pilots[i][j] = between[i][REG_ELEMENTS + j] + (i == j ? noise : 0);
        gsl_matrix_complex_view matrix =
            gsl_matrix_complex_view_array((double *)pilots, PHICH_PILOTS, PHICH_PILOTS);
        gsl_vector_complex_view vector =
            gsl_vector_complex_view_array((double *)wanted, PHICH_PILOTS);
        gsl_linalg_complex_cholesky_decomp(&matrix.matrix);
        for (uint32_t element = 0; element < REG_ELEMENTS; element++) {
            for (uint32_t i = 0; i < PHICH_PILOTS; i++)
                wanted[i] = between[i][element];
            gsl_linalg_complex_cholesky_svx(&matrix.matrix, &vector.vector);
            for (uint32_t i = 0; i < PHICH_PILOTS; i++)
                *filter++ = (float complex)conj(wanted[i]);
        }
    }
}

static bool plan_view(struct phich_plan *plan, uint32_t unit, uint32_t reg, uint32_t branch,
                      struct arena *arena)
{
    const struct phich_settings *settings = plan->settings;
    const struct lte_cell *cell = &settings->cell.lte;
    struct phich_view *view = &plan->units[unit].views[reg][branch];
    const size_t taps = tap_count(plan);
    const int32_t nearest =
        (int32_t)phich_subcarrier(cell, unit, reg * REG_ELEMENTS) / REG_SUBCARRIERS;
    view->port = phich_port(&settings->format, unit, reg, branch);
    view->first_pilot =
        (uint32_t)MIN(MAX(nearest - PHICH_ROW_PILOTS / 2, 0), 2 * cell->n_prb - PHICH_ROW_PILOTS);
    view->steering = ARENA_NEW(arena, float complex, (PHICH_PLACES * taps));
    if (settings->estimator == PHICH_ESTIMATOR_CRS)
        view->filters =
            ARENA_NEW(arena, float complex, (plan->point_count * REG_ELEMENTS * PHICH_PILOTS));
    if (arena->failed)
        return false;
    for (uint32_t place = 0; place < PHICH_PLACES; place++) {
        const uint32_t subcarrier =
            place < REG_ELEMENTS
                ? phich_subcarrier(cell, unit, reg * REG_ELEMENTS + place)
                : crs_subcarrier(cell, view->port, phich_instant_of(place) - 1,
                                 view->first_pilot + (place - REG_ELEMENTS) % PHICH_ROW_PILOTS);
        for (size_t tap = 0; tap < taps; tap++)
            view->steering[place * taps + tap] = (float complex)phasor(
                -lte_downlink_hz(cell, subcarrier) * plan->fading.config.profile.delay_s[tap]);
    }
    if (view->filters)
        design_filters(plan, view);
    return true;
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
            const uint32_t symbol = instant ? crs_symbol(cell, port, instant - 1) : 0;
            float *weights = ARENA_NEW(arena, float, plan->fading.terms);
            if (!weights)
                return false;
            fading_weights(&plan->fading,
                           numerology_start_s(&timing, symbol) + 0.5 / LTE_SUBCARRIER_HZ, symbol,
                           weights);
            plan->weights[port][instant] = weights;
        }
    }
    return true;
}

static bool plan_air(struct phich_plan *plan, const struct link_setup *setup, struct arena *arena)
{
    const struct phich_settings *settings = plan->settings;
    const uint32_t units = phich_unit_count(&settings->format);
    plan->unit_count = units <= phich_unit_room(&settings->cell.lte) ? units : 0;
    plan->units = ARENA_NEW(arena, struct phich_unit, units);
    plan->noise_amplitudes = link_noise_amplitudes(setup, arena);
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

const void *phich_create(const void *memory, const struct link_setup *setup, struct arena *arena)
{
    struct phich_plan *plan = ARENA_NEW(arena, struct phich_plan, 1);
    if (!plan)
        return NULL;
    *plan = (struct phich_plan){memory, setup->seed, setup->point_count};
    if (plan->settings->source == PHICH_FROM_SCHEDULER && !phich_plan_scheduler(plan, arena))
        return NULL;
    return plan_air(plan, setup, arena) ? plan : NULL;
}
