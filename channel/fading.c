#include "channel/fading.h"

#include <string.h>

#include "core/eigen.h"
#include "core/units.h"

/* TS 36.104 Table B.5.1-1 gives the matrix for 2 and 4 antennas. Its law, alpha^(distance^2),
 * serves every number here. */
bool fading_antenna_modes(const struct fading_config *config, double *powers, double *vectors)
{
    const size_t n = config->antennas;
    double matrix[CHANNEL_MOST_ANTENNAS * CHANNEL_MOST_ANTENNAS];
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++) {
            const double distance = i == j ? 0 : ((double)i - (double)j) / (double)(n - 1);
            matrix[i * n + j] = pow(config->correlation, distance * distance);
        }
    }
    if (!eigen_symmetric(n, matrix, powers, vectors))
        return false;
    for (size_t mode = 0; mode < n; mode++)
        powers[mode] = fmax(powers[mode], 0.0);
    return true;
}

static bool init_mixing(const struct fading_config *config,
                        float mixing[CHANNEL_MOST_ANTENNAS][CHANNEL_MOST_ANTENNAS])
{
    const size_t n = config->antennas;
    double powers[CHANNEL_MOST_ANTENNAS];
    double vectors[CHANNEL_MOST_ANTENNAS * CHANNEL_MOST_ANTENNAS];
    if (!fading_antenna_modes(config, powers, vectors))
        return false;
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++) {
            double sum = 0;
            for (size_t mode = 0; mode < n; mode++)
                sum += sqrt(powers[mode]) * vectors[mode * n + i] * vectors[mode * n + j];
            mixing[i][j] = (float)sum;
        }
    }
    return true;
}

bool port_mixing_init(struct port_mixing *mixing, const struct fading_config *config,
                      uint32_t ports)
{
    mixing->ports = ports;
    return init_mixing(
        &(struct fading_config){.antennas = ports, .correlation = config->tx_correlation},
        mixing->of);
}

/* Of the first tap's power. */
static double steady_share(const struct fading_config *config)
{
    return config->kind == FADING_NONE ? 1.0 : config->k_factor / (1.0 + config->k_factor);
}

bool fading_plan_init(struct fading_plan *plan, const struct fading_config *config, double span_s,
                      uint32_t symbols, struct arena *arena)
{
    *plan = (struct fading_plan){
        .config = *config, .scattered_amplitude = ARENA_NEW(arena, float, config->profile.taps)};
    if (!plan->scattered_amplitude)
        return false;
    if (config->kind == FADING_DOPPLER) {
        if (!doppler_basis_init(&plan->doppler, config->doppler_hz, span_s, arena))
            return false;
        plan->scattered_terms = plan->doppler.terms;
    } else if (config->kind == FADING_PER_SYMBOL) {
        plan->scattered_terms = symbols;
    }
    const double steady = steady_share(config);
    plan->terms = plan->scattered_terms + (steady > 0);
    plan->steady_amplitude = (float)sqrt(config->profile.power[0] * steady);
    for (uint32_t tap = 0; tap < config->profile.taps; tap++)
        plan->scattered_amplitude[tap] =
            (float)sqrt(config->profile.power[tap] * (tap == 0 ? 1.0 - steady : 1.0));
    return init_mixing(config, plan->mixing);
}

/* Cholesky's factor, in place. GSL's refuses or pivots the singular matrix of slow fading. */
static void factor_in_order(double *matrix, size_t n)
{
    for (size_t row = 0; row < n; row++) {
        for (size_t column = 0; column <= row; column++) {
            double rest = matrix[row * n + column];
            for (size_t k = 0; k < column; k++)
                rest -= matrix[row * n + k] * matrix[column * n + k];
            const double pivot = matrix[column * n + column];
            matrix[row * n + column] = row == column ? (rest > 1e-6 ? sqrt(rest) : 0)
                                       : pivot > 0   ? rest / pivot
                                                     : 0;
        }
    }
}

bool fading_plan_rounds(struct fading_plan *plan, uint32_t rounds, double gap_s,
                        struct arena *arena)
{
    plan->rounds = rounds;
    if (rounds == 1 || plan->config.kind != FADING_DOPPLER)
        return true;
    const size_t terms = plan->scattered_terms;
    const size_t n = rounds * terms;
    const size_t entries = n * n;
    double *matrix = ARENA_NEW(arena, double, entries);
    plan->continuation = ARENA_NEW(arena, float, entries);
    if (!matrix || !plan->continuation || arena->counting)
        return !arena->failed;
    for (size_t row = 0; row < n; row++) {
        const size_t round = row / terms;
        for (size_t column = 0; column <= row; column++) {
            /* The process is stationary, so only the first round's column is new. */
            matrix[row * n + column] =
                column >= terms ? matrix[(row - terms) * n + column - terms]
                : round == 0
                    ? row == column
                    : doppler_basis_covariance(&plan->doppler, (uint32_t)column,
                                               (uint32_t)(row % terms), (double)round * gap_s);
        }
    }
    /* A little independent fading keeps rounding in the weakest terms from being magnified. */
    for (size_t row = terms; row < n; row++)
        matrix[row * n + row] += plan->config.doppler_hz > 0 ? 2e-6 : 0;
    factor_in_order(matrix, n);
    for (size_t i = 0; i < entries; i++)
        plan->continuation[i] = (float)matrix[i];
    return true;
}

void fading_weights(const struct fading_plan *plan, double time_s, uint32_t symbol, float *weights)
{
    memset(weights, 0, plan->terms * sizeof *weights);
    if (plan->config.kind == FADING_DOPPLER)
        doppler_basis_at(&plan->doppler, time_s, weights);
    else if (plan->config.kind == FADING_PER_SYMBOL)
        weights[symbol] = 1.0F;
    if (plan->terms > plan->scattered_terms)
        weights[plan->scattered_terms] = 1.0F;
}

bool fading_diversity(const struct fading_config *config, struct diversity *diversity)
{
    const size_t n = config->antennas;
    double vectors[CHANNEL_MOST_ANTENNAS * CHANNEL_MOST_ANTENNAS];
    if (!fading_antenna_modes(config, diversity->scattered, vectors))
        return false;
    diversity->branches = config->antennas;
    for (size_t mode = 0; mode < n; mode++) {
        double projection = 0; /* of the steady part, which is alike on all antennas */
        for (size_t i = 0; i < n; i++)
            projection += vectors[mode * n + i];
        diversity->steady[mode] = steady_share(config) * projection * projection;
        diversity->scattered[mode] *= 1.0 - steady_share(config);
    }
    return true;
}

double diversity_transform(double s, const void *diversity)
{
    const struct diversity *branches = diversity;
    double product = 1;
    for (uint32_t i = 0; i < branches->branches; i++) {
        const double spread = 1.0 + s * branches->scattered[i];
        product *= exp(-s * branches->steady[i] / spread) / spread;
    }
    return product;
}
