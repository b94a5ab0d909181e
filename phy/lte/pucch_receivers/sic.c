/* Successive interference cancellation (SIC). The users are decided from the strongest down, and
 * each one's signal is rebuilt and subtracted before the next is read. Further passes read each
 * user again, with all others taken out. It is plain C on one trial; docs/pucch.md has the method.
 */
#include <gsl/gsl_sort_float.h>
#include <string.h>

#include "core/units.h"
#include "phy/lte/pucch_receiver.h"

/* A user's channel over the 12 subcarriers is a gain and a slope, behind one of these delays. */
enum { N = LTE_RB_SUBCARRIERS, DELAYS = 15, GAIN = 0, SLOPE = 1, TERMS = 2 };
static const double first_delay_us = -2, delay_step_us = 0.5;

/* What is subtracted for a user on one antenna in one slot, and what is left of it there. */
struct branch {
    float complex rebuilt[PUCCH_PARTS][N], despread[PUCCH_PARTS][N];
};

struct sic {
    size_t users, branches, slot_symbols, block_size, bits; /* a branch is an antenna's slot */
    float weights[PUCCH_PARTS];                             /* a part's share of the symbols */
    float complex shapes[DELAYS][TERMS][N];                 /* of unit energy */
    float complex *residual;                                /* as `received` */
    struct branch *fits;                                    /* [user][branch] */
    float *energies;                                        /* [user] */
    size_t *order;
};

/* One user's resource block, reference and fit. */
struct user {
    float complex *residual;
    const float complex *reference;
    struct branch *fit;
};

static void *create(const struct receiver *self, const struct trial_arrays *shapes,
                    struct arena *arena)
{
    (void)self;
    struct sic *sic = ARENA_NEW(arena, struct sic, 1);
    if (!sic)
        return NULL;
    sic->users = trial_extent(shapes, "user");
    sic->branches = trial_extent(shapes, "antenna") * LTE_SLOTS;
    sic->slot_symbols = trial_extent(shapes, "symbol") / LTE_SLOTS;
    sic->block_size = sic->branches * sic->slot_symbols * N;
    sic->bits = trial_extent(shapes, "bit");
    sic->weights[PUCCH_DATA] = (float)PUCCH_DATA_SYMBOLS / (float)sic->slot_symbols;
    sic->weights[PUCCH_REFERENCE] = 1 - sic->weights[PUCCH_DATA];
    for (int delay = 0; delay < DELAYS; delay++) {
        const double cycles = (first_delay_us + delay * delay_step_us) * 1e-6 * LTE_SUBCARRIER_HZ;
        for (int k = 0; k < N; k++) {
            const double complex path = phasor(-cycles * k) / sqrt(N);
            sic->shapes[delay][GAIN][k] = (float complex)path;
            sic->shapes[delay][SLOPE][k] =
                (float complex)(path * (k - (N - 1) / 2.0) / sqrt((N * N - 1) / 12.0));
        }
    }
    sic->residual =
        ARENA_NEW(arena, float complex, trial_extent(shapes, "block") * sic->block_size);
    sic->fits = ARENA_NEW(arena, struct branch, sic->users * sic->branches);
    sic->energies = ARENA_NEW(arena, float, sic->users);
    sic->order = ARENA_NEW(arena, size_t, sic->users);
    return sic;
}

/* conj(a) b, without the checks for infinities that C's own product has. */
static float complex correlate(float complex a, float complex b)
{
    return __builtin_complex(crealf(a) * crealf(b) + cimagf(a) * cimagf(b),
                             crealf(a) * cimagf(b) - cimagf(a) * crealf(b));
}

static float complex project(const float complex shape[N], const float complex values[N])
{
    float complex sum = 0;
    for (size_t k = 0; k < N; k++)
        sum += correlate(shape[k], values[k]);
    return sum;
}

static float energy(float complex z)
{
    return crealf(correlate(z, z));
}

/* The mean over each part's symbols, with the user's own rebuilt signal put back. */
static void despread(const struct sic *sic, struct user user)
{
    for (size_t branch = 0; branch < sic->branches; branch++) {
        struct branch *fit = &user.fit[branch];
        memcpy(fit->despread, fit->rebuilt, sizeof fit->despread);
        for (size_t l = 0; l < sic->slot_symbols; l++) {
            const enum pucch_part part = pucch_part_of((uint32_t)sic->slot_symbols, (uint32_t)l);
            const float scale = 1 / (sic->weights[part] * (float)sic->slot_symbols);
            const float complex *sent =
                &user.reference[(branch % LTE_SLOTS * sic->slot_symbols + l) * N];
            const float complex *heard = &user.residual[(branch * sic->slot_symbols + l) * N];
            for (size_t k = 0; k < N; k++)
                fit->despread[part][k] += scale * correlate(sent[k], heard[k]);
        }
    }
}

struct reading {
    size_t delay;
    float energy; /* at that delay, in each branch */
    float complex q;
};

/* Finds the delay that holds the most energy, and there correlates the data with the reference. */
static struct reading read_user(const struct sic *sic, struct user user)
{
    despread(sic, user);
    struct reading best = {.energy = -1};
    for (size_t delay = 0; delay < DELAYS; delay++) {
        float energies[PUCCH_PARTS] = {1e-30F};
        float complex product = 0;
        for (const struct branch *fit = user.fit; fit < user.fit + sic->branches; fit++) {
            const float complex *shape = sic->shapes[delay][GAIN];
            const float complex reference = project(shape, fit->despread[PUCCH_REFERENCE]);
            const float complex data = project(shape, fit->despread[PUCCH_DATA]);
            energies[PUCCH_REFERENCE] += energy(reference);
            energies[PUCCH_DATA] += energy(data);
            product += correlate(reference, data);
        }
        const float mean = (sic->weights[PUCCH_REFERENCE] * energies[PUCCH_REFERENCE] +
                            sic->weights[PUCCH_DATA] * energies[PUCCH_DATA]) /
                           (float)sic->branches;
        if (mean > best.energy)
            best = (struct reading){delay, mean, product / energies[PUCCH_REFERENCE]};
    }
    return best;
}

static float complex nearest_point(const struct sic *sic, float complex q)
{
    return sic->bits == 2 && fabsf(cimagf(q)) > fabsf(crealf(q))
               ? __builtin_complex(0.0F, copysignf(1, cimagf(q)))
               : copysignf(1, crealf(q));
}

/* With the decided symbol taken off, the data are references too. Each term of the channel is
 * weighted as by a Wiener filter, so that noise is not taken for signal. */
static void cancel(const struct sic *sic, struct user user, struct reading reading, float noise,
                   float slope_share)
{
    const float complex point = nearest_point(sic, reading.q);
    const float strengths[TERMS] = {reading.energy, reading.energy * slope_share};
    for (size_t branch = 0; branch < sic->branches; branch++) {
        struct branch *fit = &user.fit[branch];
        float complex channel[N] = {0};
        for (size_t term = 0; term < TERMS; term++) {
            const float complex *shape = sic->shapes[reading.delay][term];
            const float complex size =
                (sic->weights[PUCCH_REFERENCE] * project(shape, fit->despread[PUCCH_REFERENCE]) +
                 sic->weights[PUCCH_DATA] *
                     correlate(point, project(shape, fit->despread[PUCCH_DATA]))) *
                (strengths[term] / (strengths[term] + noise));
            for (size_t k = 0; k < N; k++)
                channel[k] += correlate(conjf(size), shape[k]);
        }
        float complex change[PUCCH_PARTS][N];
        for (size_t part = 0; part < PUCCH_PARTS; part++) {
            for (size_t k = 0; k < N; k++) {
                const float complex now =
                    part == PUCCH_DATA ? correlate(conjf(point), channel[k]) : channel[k];
                change[part][k] = conjf(now - fit->rebuilt[part][k]);
                fit->rebuilt[part][k] = now;
            }
        }
        for (size_t l = 0; l < sic->slot_symbols; l++) {
            const enum pucch_part part = pucch_part_of((uint32_t)sic->slot_symbols, (uint32_t)l);
            const float complex *sent =
                &user.reference[(branch % LTE_SLOTS * sic->slot_symbols + l) * N];
            float complex *heard = &user.residual[(branch * sic->slot_symbols + l) * N];
            for (size_t k = 0; k < N; k++)
                heard[k] -= correlate(change[part][k], sent[k]);
        }
    }
}

/* All that is left in the resource block counts as noise. This is its power behind despreading. */
static float residual_noise(const struct sic *sic, struct user user)
{
    float sum = 1e-30F;
    for (size_t i = 0; i < sic->block_size; i++)
        sum += energy(user.residual[i]);
    return sum / (float)(sic->block_size * sic->slot_symbols);
}

static bool receive(void *state, struct trial_arrays *trial, struct error *error)
{
    (void)error;
    struct sic *sic = state;
    const float complex *references = trial_input(trial, "reference");
    const int32_t *blocks = trial_input(trial, "user_block");
    const uint8_t *assigned = trial_input(trial, "assigned");
    float complex *q = trial_answer(trial, "q");
    float *presence = trial_answer(trial, "presence");
    const int passes = (int)trial_option(trial, "passes");
    const float slope_share = (float)db_to_power(trial_option(trial, "slope_db"));
    memcpy(sic->residual, trial_input(trial, "received"),
           trial_extent(trial, "block") * sic->block_size * sizeof *sic->residual);
    memset(sic->fits, 0, sic->users * sic->branches * sizeof *sic->fits);
    for (size_t index = 0; index < sic->users; index++)
        sic->order[index] = index;

    /* Pass 0 only ranks the users. */
    for (int pass = 0; pass <= passes; pass++) {
        for (size_t rank = 0; rank < sic->users; rank++) {
            const size_t index = sic->order[rank];
            const struct user user = {&sic->residual[(size_t)blocks[index] * sic->block_size],
                                      &references[index * LTE_SLOTS * sic->slot_symbols * N],
                                      &sic->fits[index * sic->branches]};
            const struct reading reading =
                assigned[index] ? read_user(sic, user) : (struct reading){0};
            sic->energies[index] = reading.energy;
            q[index] = reading.q;
            presence[index] = 0;
            if (pass > 0 && assigned[index]) {
                cancel(sic, user, reading, residual_noise(sic, user), slope_share);
                presence[index] = reading.energy / (PUCCH_PARTS * residual_noise(sic, user));
            }
        }
        gsl_sort_float_largest_index(sic->order, sic->users, sic->energies, 1, sic->users);
    }
    return true;
}

const struct receiver pucch_sic = {
    {"sic",
     "cancels the users one after another, from the strongest down, and estimates the noise."},
    .options =
        (const struct receiver_option[]){
            {"passes", "How often each user is decided and cancelled.", 1, 16, 3, .whole = true},
            {"slope_db",
             "The power expected in a channel's slope over the resource block, relative "
             "to its mean. -16 suits a delay spread of 0.5 us.",
             -100, 0, -16},
            {0}},
    .statistic_is_noise_ratio = true,
    .create = create,
    .receive = receive,
};
