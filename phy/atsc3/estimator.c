#include "phy/atsc3/estimator.h"

#include <gsl/gsl_sf_bessel.h>
#include <gsl/gsl_sf_trig.h>

#include "core/isa.h"
#include "core/units.h"
#include "phy/wiener.h"

enum { MOST_SPAN = ESTIMATOR_PILOTS * OFDM_MOST_DY };
_Static_assert((int)MOST_SPAN <= (int)WIENER_MOST_SAMPLES &&
                   (int)ESTIMATOR_COLUMNS <= (int)WIENER_MOST_SAMPLES,
               "both filters must fit a struct wiener");

/* Keeps the filters' weights within what single precision can apply. */
static const double least_design_noise = 1e-7;

/* Of a stationary process, from its correlation[lag]: E[h(x + lag) conj(h(x))]. */
static double complex covariance(const void *process, uint32_t place, uint32_t other)
{
    const double complex *correlation = process;
    return place >= other ? correlation[place - other] : conj(correlation[other - place]);
}

/* `correlation` is by carrier. With weights of NULL the filter gets only its error. */
static void design_along_frequency(struct frequency_filter *filter,
                                   const double complex *correlation, uint32_t dx, double noise)
{
    struct wiener wiener = {covariance, correlation, ESTIMATOR_COLUMNS};
    for (uint32_t column = 0; column < ESTIMATOR_COLUMNS; column++)
        wiener.places[column] = column * dx;
    wiener_factor(&wiener, fmax(noise, least_design_noise));
    filter->distortion = filter->noise_gain = 0;
    for (uint32_t carrier = 0; carrier <= (ESTIMATOR_COLUMNS - 1) * dx; carrier++) {
        /* All but the band's edges are estimated from the middle of the filter. */
        const bool middle = carrier / dx == ESTIMATOR_COLUMNS / 2 - 1;
        if (!middle && !filter->weights)
            continue;
        double complex weights[ESTIMATOR_COLUMNS];
        const struct wiener_error error = wiener_solve(&wiener, carrier, weights);
        for (size_t column = 0; filter->weights && column < ESTIMATOR_COLUMNS; column++)
            filter->weights[(size_t)carrier * ESTIMATOR_COLUMNS + column] =
                (float complex)weights[column];
        filter->distortion += middle ? error.distortion / dx : 0;
        filter->noise_gain += middle ? error.noise_gain / dx : 0;
    }
}

/* `correlation` is by symbol. Gives the mean error over the columns. */
static struct wiener_error design_along_time(struct time_filter *filter,
                                             const struct ofdm_grid *grid, uint32_t symbol,
                                             const double complex *correlation, double noise)
{
    const uint32_t dy = grid->format.pilots->dy;
    filter->count = MIN(ESTIMATOR_PILOTS * dy, grid->symbols);
    filter->first = MIN(symbol - MIN(symbol, filter->count / 2), grid->symbols - filter->count);
    struct wiener_error mean = {0};
    struct wiener wiener = {covariance, correlation};
    for (uint32_t phase = 0; phase < dy; phase++) {
        wiener.count = 0;
        for (uint32_t i = 0; i < filter->count; i++) {
            const uint32_t kind = grid->kinds[filter->first + i];
            if (kind == SYMBOL_CLOSING || kind == SYMBOL_DATA + phase)
                wiener.places[wiener.count++] = i;
        }
        wiener_factor(&wiener, fmax(noise, least_design_noise));
        double complex weights[MOST_SPAN];
        const struct wiener_error error = wiener_solve(&wiener, symbol - filter->first, weights);
        for (uint32_t i = 0; i < wiener.count; i++)
            for (uint32_t column = phase; column < OFDM_MOST_DY; column += dy)
                filter->weights[wiener.places[i] * OFDM_MOST_DY + column] =
                    (float)creal(weights[i]);
        mean.distortion += error.distortion / dy;
        mean.noise_gain += error.noise_gain / dy;
    }
    return mean;
}

static void fill_frequency_correlation(const struct channel_prior *prior, double spacing_hz,
                                       uint32_t lags, double complex *correlation)
{
    for (uint32_t lag = 0; lag < lags; lag++)
        for (const struct delay_cluster *cluster = prior->clusters;
             cluster < prior->clusters + prior->cluster_count; cluster++)
            correlation[lag] += cluster->power *
                                gsl_sf_sinc(lag * spacing_hz * (cluster->to_s - cluster->from_s)) *
                                phasor(-0.5 * lag * spacing_hz * (cluster->to_s + cluster->from_s));
}

static void design_for_data(struct estimator *estimator, const double complex *by_carrier,
                            double doppler_hz, double noise, float *weights,
                            struct wiener_error *errors)
{
    const struct ofdm_grid *grid = estimator->grid;
    const struct symbol_pattern *pattern = &grid->patterns[SYMBOL_DATA];
    const double pilot_noise = noise / pattern->scattered_power;
    double complex by_symbol[MOST_SPAN];
    for (uint32_t lag = 0; lag < MOST_SPAN; lag++)
        by_symbol[lag] =
            gsl_sf_bessel_J0(2 * M_PI * doppler_hz * lag * ofdm_symbol_s(&grid->format));

    /* The time filter need only fight the noise that the frequency filter will let through. */
    struct frequency_filter trial = {0};
    design_along_frequency(&trial, by_carrier, pattern->dx,
                           fmin(pilot_noise / ESTIMATOR_PILOTS, 1.0));
    double sum = 0;
    uint32_t count = 0;
    for (uint32_t symbol = 0; symbol < grid->symbols; symbol++) {
        if (grid->kinds[symbol] < SYMBOL_CLOSING)
            continue;
        struct time_filter *filter = &estimator->along_time[symbol];
        filter->weights = &weights[(size_t)symbol * MOST_SPAN * OFDM_MOST_DY];
        errors[symbol] =
            design_along_time(filter, grid, symbol, by_symbol, pilot_noise * trial.noise_gain);
        sum += errors[symbol].noise_gain;
        count++;
    }
    design_along_frequency(&estimator->data, by_carrier, pattern->dx,
                           pilot_noise * sum / MAX(count, 1));
}

static uint32_t column_stride_of(const struct ofdm_grid *grid)
{
    const uint32_t dx = MIN(grid->patterns[SYMBOL_DATA].dx, grid->patterns[SYMBOL_PREAMBLE].dx);
    return ofdm_row_length(grid->carriers / dx + 1);
}

/* along_time[symbol] is scratch memory. */
static void design(struct estimator *estimator, const double complex *by_carrier, double doppler_hz,
                   double noise, float *weights, struct wiener_error *along_time)
{
    const struct ofdm_grid *grid = estimator->grid;
    const struct symbol_pattern *preamble = &grid->patterns[SYMBOL_PREAMBLE];
    design_along_frequency(&estimator->preamble, by_carrier, preamble->dx,
                           noise / preamble->scattered_power);
    design_for_data(estimator, by_carrier, doppler_hz, noise, weights, along_time);
    for (uint32_t symbol = 0; symbol < grid->symbols; symbol++) {
        const bool timed = estimator->along_time[symbol].count > 0;
        const struct frequency_filter *filter = timed ? &estimator->data : &estimator->preamble;
        const double column_noise = noise / ofdm_pattern(grid, symbol)->scattered_power *
                                    (timed ? along_time[symbol].noise_gain : 1);
        estimator->error[symbol] = (float)(along_time[symbol].distortion + filter->distortion +
                                           filter->noise_gain * column_noise);
    }
}

/* The points share each allocation, which a counting arena then need not touch. */
const void *estimators_create(const struct atsc3_knowledge *known, struct arena *arena)
{
    const struct ofdm_grid *grid = known->grid;
    const size_t points = known->point_count;
    const size_t symbols = grid->symbols;
    const uint32_t lags =
        ESTIMATOR_COLUMNS * MAX(grid->patterns[SYMBOL_PREAMBLE].dx, grid->patterns[SYMBOL_DATA].dx);
    const size_t frequency_size = (size_t)lags * ESTIMATOR_COLUMNS;
    const size_t time_size = symbols * MOST_SPAN * OFDM_MOST_DY + MOST_LANES;
    struct estimator *estimators = ARENA_NEW(arena, struct estimator, points);
    float complex *frequency_weights = ARENA_NEW(arena, float complex, 2 * points * frequency_size);
    float *time_weights = ARENA_NEW(arena, float, (points * time_size));
    struct time_filter *time_filters = ARENA_NEW(arena, struct time_filter, (points * symbols));
    float *errors = ARENA_NEW(arena, float, (points * symbols));
    double complex *by_carrier = ARENA_NEW(arena, double complex, lags);
    struct wiener_error *along_time = ARENA_NEW(arena, struct wiener_error, symbols);
    if (arena->failed)
        return NULL;
    if (!arena->counting)
        fill_frequency_correlation(known->prior, grid->format.sample_rate_hz / grid->format.fft,
                                   lags, by_carrier);
    for (size_t point = 0; point < points; point++) {
        estimators[point] =
            (struct estimator){grid,
                               known->antennas,
                               column_stride_of(grid),
                               {&frequency_weights[2 * point * frequency_size]},
                               {&frequency_weights[(2 * point + 1) * frequency_size]},
                               &time_filters[point * symbols],
                               &errors[point * symbols]};
        if (!arena->counting)
            design(&estimators[point], by_carrier, known->prior->doppler_hz, known->noise[point],
                   &time_weights[point * time_size], along_time);
    }
    return estimators;
}
