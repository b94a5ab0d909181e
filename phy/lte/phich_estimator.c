#include "phy/lte/phich_estimator.h"

#include <gsl/gsl_sf_bessel.h>

#include "core/units.h"
#include "phy/wiener.h"

/* Keeps the pilots' covariance invertible, and the filters within single precision. */
static const double least_noise = 1e-6;

/* The channels that the bank assumes. Power falls exponentially with delay, by `decay_nepers` over
 * the span, and has the classical Doppler spectrum. The last span is the extended prefix. */
static const struct assumption {
    double span_s, doppler_hz;
} assumptions[PHICH_BANK_SHAPES] = {
    {0.4e-6, 10}, {2e-6, 50}, {5.5e-6, 50}, {1e-6, 400}, {5.5e-6, 400}, {16.7e-6, 100},
};
static const double decay_nepers = 4;
static const double lowest_level_db = -10, level_step_db = 5;

/* A weaker mode would add little even at the highest level, and is left to the noise. */
static const double least_mode_power = 3e-4;

struct phich_view phich_view_of(const struct lte_cell *cell, const struct phich_format *format,
                                uint32_t unit, uint32_t reg, uint32_t branch, uint32_t row_pilots)
{
    const uint32_t nearest = phich_subcarrier(cell, unit, reg * REG_ELEMENTS) / REG_SUBCARRIERS;
    struct phich_view view = {
        phich_port(format, unit, reg, branch),
        MIN(nearest - MIN(nearest, row_pilots / 2), 2 * (uint32_t)cell->n_prb - row_pilots),
        row_pilots};
    for (uint32_t i = 0; i < REG_ELEMENTS; i++)
        view.places[view.place_count++] = (struct phich_place){
            lte_downlink_hz(cell, phich_subcarrier(cell, unit, reg * REG_ELEMENTS + i)), 0};
    for (uint32_t row = 0; row < CRS_SYMBOLS; row++)
        for (uint32_t m = view.first_pilot; m < view.first_pilot + row_pilots; m++)
            view.places[view.place_count++] = (struct phich_place){
                lte_downlink_hz(cell, crs_subcarrier(cell, view.port, row, m)), 1 + row};
    return view;
}

/* E[h(a) conj(h(b))] of a view's places. */
struct covariance {
    double complex of[PHICH_MOST_PLACES][PHICH_MOST_PLACES];
};

static double complex look_up(const void *process, uint32_t a, uint32_t b)
{
    const struct covariance *covariance = process;
    return covariance->of[a][b];
}

static void add_tap(struct covariance *sum, const struct phich_view *view,
                    const struct phich_statistics *statistics, uint32_t tap)
{
    const double scattered = pow(statistics->scattered_amplitude[tap], 2);
    const double steady = tap == 0 ? pow(statistics->steady_amplitude, 2) : 0;
    const struct phich_place *places = view->places;
    double complex turns[PHICH_MOST_PLACES];
    for (uint32_t a = 0; a < view->place_count; a++)
        turns[a] = phasor(-places[a].hz * statistics->delay_s[tap]);
    for (uint32_t a = 0; a < view->place_count; a++)
        for (uint32_t b = 0; b < view->place_count; b++)
            sum->of[a][b] +=
                (scattered * statistics->in_time[places[a].instant][places[b].instant] + steady) *
                turns[a] * conj(turns[b]);
}

const float complex *phich_design_told(const struct phich_view *view,
                                       const struct phich_statistics *statistics,
                                       const float *noise_amplitudes, size_t point_count,
                                       float noise_scale, struct arena *arena)
{
    struct covariance covariance = {0};
    struct wiener wiener = {look_up, &covariance, phich_pilot_count(view)};
    float complex *filters =
        ARENA_NEW(arena, float complex, (point_count * REG_ELEMENTS * wiener.count));
    if (!filters)
        return NULL;
    for (uint32_t tap = 0; tap < statistics->taps; tap++)
        add_tap(&covariance, view, statistics, tap);
    for (uint32_t pilot = 0; pilot < wiener.count; pilot++)
        wiener.places[pilot] = REG_ELEMENTS + pilot;
    float complex *next = filters;
    for (size_t point = 0; point < point_count; point++) {
        wiener_factor(&wiener,
                      fmax(pow((double)noise_amplitudes[point] * noise_scale, 2), least_noise));
        for (uint32_t element = 0; element < REG_ELEMENTS; element++) {
            double complex weights[PHICH_MOST_PILOTS];
            wiener_solve(&wiener, element, weights);
            for (uint32_t pilot = 0; pilot < wiener.count; pilot++)
                *next++ = (float complex)weights[pilot];
        }
    }
    return filters;
}

static double complex assumed_covariance(const struct assumption *assumption,
                                         const double *instants_s, struct phich_place a,
                                         struct phich_place b)
{
    const double complex exponent =
        decay_nepers + 2 * M_PI * (a.hz - b.hz) * assumption->span_s * (double complex)I;
    const double apart_s = instants_s[a.instant] - instants_s[b.instant];
    return (1 - cexp(-exponent)) / exponent * decay_nepers / (1 - exp(-decay_nepers)) *
           gsl_sf_bessel_J0(2 * M_PI * assumption->doppler_hz * apart_s);
}

static bool design_shape(struct phich_shape *shape, const struct phich_bank *bank,
                         const struct covariance *covariance, struct arena *arena)
{
    const size_t count = bank->pilot_count;
    double complex between_pilots[PHICH_MOST_PILOTS * PHICH_MOST_PILOTS];
    double complex filters[PHICH_MOST_PILOTS * PHICH_MOST_PILOTS];
    double powers[PHICH_MOST_PILOTS];
    for (size_t a = 0; a < count; a++)
        for (size_t b = 0; b < count; b++)
            between_pilots[a * count + b] = covariance->of[REG_ELEMENTS + a][REG_ELEMENTS + b];
    if (!wiener_modes(bank->pilot_count, between_pilots, NULL, powers, filters))
        return false;
    while (shape->mode_count < count && powers[shape->mode_count] > least_mode_power)
        shape->mode_count++;
    shape->modes = ARENA_NEW(arena, struct phich_mode, shape->mode_count);
    for (size_t i = 0; shape->modes && i < shape->mode_count; i++) {
        struct phich_mode *mode = &shape->modes[i];
        const double complex *filter = &filters[i * count];
        mode->power = (float)powers[i];
        for (size_t pilot = 0; pilot < count; pilot++)
            mode->from_pilots[pilot] = (float complex)filter[pilot];
        for (size_t element = 0; element < REG_ELEMENTS; element++) {
            double complex cross = 0;
            for (size_t pilot = 0; pilot < count; pilot++)
                cross += covariance->of[element][REG_ELEMENTS + pilot] * conj(filter[pilot]);
            mode->to_elements[element] = (float complex)(cross / powers[i]);
        }
        for (size_t level = 0; level < PHICH_BANK_LEVELS; level++) {
            const double snr = bank->levels[level] * powers[i];
            mode->gains[level] = (float)(snr / (1 + snr));
            shape->log_determinants[level] += (float)log1p(snr);
        }
    }
    return shape->modes != NULL;
}

const struct phich_bank *phich_design_bank(const struct phich_view *view,
                                           const double instants_s[PHICH_INSTANTS],
                                           struct arena *arena)
{
    struct phich_bank *bank = ARENA_NEW(arena, struct phich_bank, 1);
    if (!bank)
        return NULL;
    bank->pilot_count = phich_pilot_count(view);
    for (uint32_t level = 0; level < PHICH_BANK_LEVELS; level++)
        bank->levels[level] = (float)db_to_power(lowest_level_db + level * level_step_db);
    for (size_t shape = 0; shape < PHICH_BANK_SHAPES; shape++) {
        struct covariance covariance = {0};
        for (uint32_t a = 0; a < view->place_count; a++) {
            for (uint32_t b = 0; b <= a; b++) {
                covariance.of[a][b] = assumed_covariance(&assumptions[shape], instants_s,
                                                         view->places[a], view->places[b]);
                covariance.of[b][a] = conj(covariance.of[a][b]);
            }
        }
        if (!design_shape(&bank->shapes[shape], bank, &covariance, arena))
            return NULL;
    }
    return bank;
}
