#include "phy/lte/pucch_receivers/filters.h"

#include <string.h>

#include "core/units.h"
#include "phy/wiener.h"

enum { N = LTE_RB_SUBCARRIERS };

/* Paths from `from_us` to `to_us`, whose power falls away from `peak_us`. */
struct window {
    double from_us, to_us, peak_us, decay_us;
    double sharpness; /* 1 falls exponentially, 2 as a Gaussian */
};

/* A user on time, a dispersive one, and an early or late one. They serve every channel alike. */
static const struct hypothesis {
    struct window window;
    uint32_t filters;
    double unlikelihood; /* minus the logarithm of the prior */
} hypotheses[PUCCH_HYPOTHESES] = {
    {{0.1, 0.1, 0.1, 1, 1}, 1, 0}, {{0, 5, 0, 1.2, 1}, 2, 0.5}, {{-2, -2, -2, 1, 1}, 1, 3},
    {{2, 2, 2, 1, 1}, 1, 3},       {{4, 4, 4, 1, 1}, 1, 4},
};

static const struct window neighbour_window = {-3, 6, 0.5, 1.7, 2};

/* Each neighbour's despread energy over the noise, for one antenna and slot. */
static const double levels_when_spaced[PUCCH_LEVELS] = {3, 30, 300};

/* A neighbour on the very next shift cannot be suppressed so far without losing the user too. */
static const double levels_when_tight[PUCCH_LEVELS] = {3, 10, 30};

/* What the wanted user is taken to have at least: about what an error rate of 1% needs. */
static const double least_own_level = 10;

typedef double complex matrix[N][N];

/* Adds the covariance over subcarriers of a user with that power, `shifts` cyclic shifts away. */
static void add_covariance(matrix sum, const struct window *window, double scale, double shifts,
                           double power)
{
    const int steps = (int)lround((window->to_us - window->from_us) / 0.5);
    double complex by_distance[N] = {0};
    for (int step = 0; step <= steps; step++) {
        const double delay_us = window->from_us + 0.5 * step;
        const double weight =
            exp(-pow(fabs(delay_us - window->peak_us) / window->decay_us, window->sharpness));
        for (int d = 0; d < N; d++)
            by_distance[d] +=
                weight * phasor(d * (shifts / N - scale * delay_us * 1e-6 * LTE_SUBCARRIER_HZ));
    }
    for (int i = 0; i < N; i++)
        for (int j = 0; j < N; j++)
            sum[i][j] += (i >= j ? by_distance[i - j] : conj(by_distance[j - i])) * power /
                         (N * creal(by_distance[0]));
}

struct design {
    uint32_t occupied;
    double scale; /* of all delays: a cell that packs its shifts tightly has short ones */
};

/* Adds the covariance of noise and neighbours. */
static void add_disturbance(matrix sum, const struct design *design, double level)
{
    for (uint32_t shift = 0; shift < N; shift++) {
        sum[shift][shift] += 1;
        if (design->occupied >> shift & 1U)
            add_covariance(sum, &neighbour_window, design->scale, shift, level);
    }
}

/* The energies of a hypothesis's filters sum to its Gaussian log-likelihood ratio, but for the
 * determinant, which goes into the penalty. False if memory ran out. */
static bool design_slot(const struct design *design, double level,
                        float complex taps[PUCCH_FILTERS][N], float penalty[PUCCH_HYPOTHESES])
{
    matrix disturbance = {{0}};
    add_disturbance(disturbance, design, level);
    double first_determinant = 0;
    for (size_t h = 0, filter = 0; h < PUCCH_HYPOTHESES; h++) {
        matrix own = {{0}};
        matrix others;
        matrix modes;
        double values[N];
        add_covariance(own, &hypotheses[h].window, design->scale, 0, fmax(level, least_own_level));
        memcpy(others, disturbance, sizeof others);
        if (!wiener_modes(N, (double complex *)own, (double complex *)others, values,
                          (double complex *)modes))
            return false;
        double determinant = 0;
        for (uint32_t i = 0; i < hypotheses[h].filters; i++, filter++) {
            determinant += log1p(values[i]);
            for (int k = 0; k < N; k++)
                taps[filter][k] = (float complex)(modes[i][k] * sqrt(values[i] / (1 + values[i])));
        }
        first_determinant = h == 0 ? determinant : first_determinant;
        penalty[h] += (float)((determinant - first_determinant) / LTE_SLOTS);
    }
    return true;
}

void pucch_filters_matched(struct pucch_filters *filters)
{
    *filters = (struct pucch_filters){.level_count = 1, .hypothesis_count = 1, .filter_count = 1};
    for (uint32_t slot = 0; slot < LTE_SLOTS; slot++)
        for (uint32_t k = 0; k < N; k++)
            filters->levels[0].taps[slot][0][k] = 1 / sqrtf(N);
}

bool pucch_filters_for_delays(struct pucch_filters *filters, struct pucch_neighbours neighbours,
                              uint32_t antennas)
{
    const int others =
        __builtin_popcount(neighbours.occupied[0]) + __builtin_popcount(neighbours.occupied[1]);
    *filters = (struct pucch_filters){.level_count = others ? PUCCH_LEVELS : 1,
                                      .hypothesis_count = PUCCH_HYPOTHESES,
                                      .sharers = (float)(LTE_SLOTS + others)};
    for (uint32_t h = 0; h < PUCCH_HYPOTHESES; h++)
        for (uint32_t i = 0; i < hypotheses[h].filters; i++)
            filters->hypothesis_of[filters->filter_count++] = h;
    const bool tight =
        (neighbours.occupied[0] | neighbours.occupied[1]) & (1U << 1 | 1U << (N - 1));
    const double *neighbour_levels = tight ? levels_when_tight : levels_when_spaced;
    for (uint32_t i = 0; i < filters->level_count; i++) {
        struct pucch_level *level = &filters->levels[i];
        level->from = i == 0 ? 0 : (float)sqrt(neighbour_levels[i - 1] * neighbour_levels[i]);
        for (uint32_t h = 0; h < PUCCH_HYPOTHESES; h++)
            level->penalty[h] = (float)(hypotheses[h].unlikelihood / (LTE_SLOTS * antennas));
        for (uint32_t slot = 0; slot < LTE_SLOTS; slot++) {
            const struct design design = {neighbours.occupied[slot], tight ? 0.5 : 1.0};
            if (!design_slot(&design, neighbour_levels[i], level->taps[slot], level->penalty))
                return false;
        }
    }
    return true;
}

void pucch_filters_aim(struct pucch_filters *filters, const struct pucch_resource *resource)
{
    for (uint32_t level = 0; level < filters->level_count; level++)
        for (uint32_t slot = 0; slot < LTE_SLOTS; slot++)
            for (uint32_t filter = 0; filter < filters->filter_count; filter++)
                for (uint32_t k = 0; k < N; k++)
                    filters->levels[level].taps[slot][filter][k] *=
                        conjf(resource->slots[slot].ramp[k]);
}
