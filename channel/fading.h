/* The statistics of one terminal's paths to the receive antennas.
 *
 * Tap p has the gain  sum over terms b of  weight_b(t) gains[antenna][b][p].  The weights are fixed
 * here, and channel/fading_lanes.h draws the gains anew for each trial. */
#pragma once

#include "channel/doppler.h"
#include "channel/profile.h"

enum { CHANNEL_MOST_ANTENNAS = 8 };

enum fading_kind {
    FADING_NONE,       /* a gain of exactly 1 */
    FADING_DOPPLER,    /* continuous in time; constant at 0 Hz */
    FADING_PER_SYMBOL, /* independent on each symbol */
};

struct fading_config {
    enum fading_kind kind;
    struct delay_profile profile;
    double k_factor; /* linear: the first tap's steady power over its scattered power */
    double doppler_hz;
    uint32_t antennas;
    double correlation;    /* between the outermost antennas: alpha of TS 36.104 B.5.1 */
    double tx_correlation; /* between a terminal's outermost ports: beta */
};

struct fading_plan {
    struct fading_config config;
    struct doppler_basis doppler;
    uint32_t scattered_terms;
    uint32_t terms; /* one more than that where there is a steady part, which comes last */
    float *scattered_amplitude; /* [tap] */
    float steady_amplitude;
    float mixing[CHANNEL_MOST_ANTENNAS][CHANNEL_MOST_ANTENNAS]; /* root of the correlation matrix */

    /* Lower triangular, with rows and columns [round][scattered term]: how each round's gains
     * follow from independent draws. NULL if rounds are independent or there is one. */
    uint32_t rounds;
    float *continuation;
};

/* For a trial that lasts span_s and holds that many symbols. False if memory ran out. */
bool fading_plan_init(struct fading_plan *plan, const struct fading_config *config, double span_s,
                      uint32_t symbols, struct arena *arena);

/* Repeats the span that many times, gap_s apart, on one continuous process. The first round stays
 * as it would be alone. False if memory ran out. */
bool fading_plan_rounds(struct fading_plan *plan, uint32_t rounds, double gap_s,
                        struct arena *arena);

/* Eigenvalues and vectors[mode][antenna] of the antennas' correlation. False if memory ran out. */
bool fading_antenna_modes(const struct fading_config *config, double *powers, double *vectors);

/* The root of the correlation matrix of one terminal's ports. */
struct port_mixing {
    uint32_t ports;
    float of[CHANNEL_MOST_ANTENNAS][CHANNEL_MOST_ANTENNAS];
};

/* False if memory ran out. */
bool port_mixing_init(struct port_mixing *mixing, const struct fading_config *config,
                      uint32_t ports);

/* weights[term] at an instant, which lies in the given symbol. */
void fading_weights(const struct fading_plan *plan, double time_s, uint32_t symbol, float *weights);

/* The size of gains[antenna][term][tap], with the room that fading_draw works in behind it. */
static inline size_t fading_gain_count(const struct fading_plan *plan)
{
    return (size_t)plan->config.antennas * plan->terms * plan->config.profile.taps *
           (plan->continuation ? 2 : 1);
}

/* Whether all of a trial's resource elements on an antenna meet the same gain. */
static inline bool fading_is_constant(const struct fading_config *config)
{
    return config->kind != FADING_PER_SYMBOL && config->doppler_hz == 0 &&
           config->profile.taps == 1 && config->profile.delay_s[0] == 0;
}

/* The total gain, summed over antennas, of a one-tap channel as independent branches. */
struct diversity {
    uint32_t branches;
    double scattered[CHANNEL_MOST_ANTENNAS], steady[CHANNEL_MOST_ANTENNAS]; /* mean powers */
};

bool fading_diversity(const struct fading_config *config, struct diversity *diversity);

/* E[exp(-s gain)], from which closed-form error rates follow. `diversity` is a struct diversity. */
double diversity_transform(double s, const void *diversity);
