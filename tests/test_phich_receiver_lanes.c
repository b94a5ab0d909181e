/* The receivers, called directly on pilots that are made here. */
#include "core/random_lanes.h"
#include "phy/lte/phich_lanes.h"
#include "phy/lte/phich_receivers/wiener_bank_lanes.h"
#include "tests/support/support.h"

enum { ANTENNAS = 2, SOUNDINGS = ANTENNAS * PHICH_REGS, TRIALS = 256, LONGEST_SHAPE = 5 };

static const double time_s[PHICH_INSTANTS] = {0, 0, 286e-6};

struct terminal {
    const struct phich_stages *stages;
    void *workspace;
    struct phich_view views[PHICH_REGS];
    struct phich_samples signal[SOUNDINGS], noise[SOUNDINGS];
    struct phich_response truth[SOUNDINGS], estimate[SOUNDINGS];
    struct phich_reception reception;
};

static struct terminal *terminal_with(const char *name, struct phich_knowledge knowledge)
{
    const struct lte_cell cell = {3, 50, LTE_PREFIX_NORMAL};
    const struct phich_format one_port = {.groups = 7, .spreading = 4, .ports = 1};
    const struct part_entry *entry = phich_receivers;
    while (strcmp(entry->builds[0]->name, name) != 0)
        entry++;
    const struct receiver *receiver = part_at(entry, 0, LANES_ISA);
    const struct phich_stages *stages = receiver->stages;
    struct terminal *own = ARENA_NEW(&test_arena, struct terminal, 1);
    REQUIRE(own);
    own->stages = stages;
    own->reception =
        (struct phich_reception){1, ANTENNAS, own->signal, own->noise,
                                 receiver_is_told(receiver, "channel") ? own->truth : NULL};
    knowledge.time_s = time_s;
    for (uint32_t reg = 0; reg < PHICH_REGS; reg++) {
        own->views[reg] = phich_view_of(&cell, &one_port, 0, reg, 0, stages->row_pilots);
        if (!stages->design)
            continue;
        void *filter = arena_array(&test_arena, 1, stages->filter_bytes(knowledge.point_count));
        REQUIRE(filter && stages->design(&own->views[reg], &knowledge, filter));
        own->reception.filters[reg][0] = filter;
    }
    if (stages->workspace_bytes)
        own->workspace = arena_array(&test_arena, 1, stages->workspace_bytes(1, ANTENNAS));
    return own;
}

/* A path without delay, and a second one. Each has a Rayleigh gain in every sounding. */
struct two_paths {
    double amplitude, snr_db, echo_s, echo_hz;
};

static void draw_soundings(struct terminal *own, struct two_paths paths, uint64_t first)
{
    for (uint32_t i = 0; i < SOUNDINGS; i++) {
        const struct phich_view *view = &own->views[i % PHICH_REGS];
        vcomplex draws[2 + PHICH_MOST_PILOTS];
        random_gaussians(stream_of((struct batch){1, first}, DRAW_NOISE, i), 0, COUNT_OF(draws),
                         draws);
        memcpy(own->noise[i].pilots[0], &draws[2], sizeof own->noise[i].pilots[0]);
        for (size_t k = 0; k < view->place_count; k++) {
            const struct phich_place place = view->places[k];
            const double complex rotation =
                phasor(paths.echo_hz * time_s[place.instant] - place.hz * paths.echo_s);
            *(k < REG_ELEMENTS ? &own->truth[i].of[0][k]
                               : &own->signal[i].pilots[0][k - REG_ELEMENTS]) =
                vc_scale(vc_mul_add(draws[1], vc_splat((float complex)rotation), draws[0]),
                         lane_splat((float)(paths.amplitude * M_SQRT1_2)));
        }
    }
}

/* The mean squared error of a batch. */
static double estimate(struct terminal *own, size_t point, float noise)
{
    if (own->stages->front_end)
        own->stages->front_end(own->workspace, &own->reception);
    own->stages->estimate(own->workspace, &own->reception, point, noise, own->estimate);
    vfloat errors = {0};
    for (size_t i = 0; i < SOUNDINGS; i++)
        for (size_t k = 0; k < REG_ELEMENTS; k++)
            errors += vc_energy(vc_sub(own->estimate[i].of[0][k], own->truth[i].of[0][k]));
    double mean = 0;
    for (uint32_t lane = 0; lane < LANES; lane++)
        mean += (double)errors[lane] / (LANES * SOUNDINGS * REG_ELEMENTS);
    return mean;
}

TEST(ideal_gives_back_the_channel)
{
    struct terminal *own = terminal_with("ideal", (struct phich_knowledge){0});
    draw_soundings(own, (struct two_paths){1, 0, 3e-6}, 0);
    REQUIRE(vc_energy(own->truth[0].of[0][0])[0] > 0);
    EXPECT_NEAR(estimate(own, 0, 1), 0, 0);
}

/* On a flat, constant channel of unit power, Wiener's estimate from n pilots with the noise power N
 * is their sum over n + N. */
TEST(crs_shrinks_the_mean_of_a_flat_channel)
{
    static const float noises[] = {2, 0.5F};
    const struct phich_statistics flat = {
        1, &(double){0}, &(float){1}, 0, {{1, 1, 1}, {1, 1, 1}, {1, 1, 1}}};
    struct terminal *own = terminal_with(
        "crs",
        (struct phich_knowledge){.point_count = 2, .statistics = &flat, .pilot_noise = noises});
    const uint32_t pilots = CRS_SYMBOLS * own->stages->row_pilots;
    draw_soundings(own, (struct two_paths){1}, 0);
    for (size_t point = 0; point < COUNT_OF(noises); point++) {
        estimate(own, point, noises[point]);
        for (uint32_t i = 0; i < SOUNDINGS * LANES; i++) {
            const uint32_t at = i / LANES;
            double complex sum = 0;
            for (size_t k = 0; k < pilots; k++)
                sum += vc_lane(own->signal[at].pilots[0][k], i % LANES) +
                       noises[point] * vc_lane(own->noise[at].pilots[0][k], i % LANES);
            for (size_t k = 0; k < REG_ELEMENTS; k++)
                EXPECT_NEAR(cabs(vc_lane(own->estimate[at].of[0][k], i % LANES) -
                                 sum / (pilots + pow(noises[point], 2))),
                            0, 1e-5);
        }
    }
}

/* Two paths have two unknown gains, which noiseless pilots determine. */
TEST(crs_resolves_the_paths_that_it_is_told)
{
    const float half = (float)M_SQRT1_2;
    const struct phich_statistics told = {2,
                                          (const double[]){0, 4e-6},
                                          (const float[]){half, half},
                                          0,
                                          {{1, 1, 1}, {1, 1, 1}, {1, 1, 1}}};
    struct terminal *own = terminal_with(
        "crs", (struct phich_knowledge){
                   .point_count = 1, .statistics = &told, .pilot_noise = &(float){0}});
    draw_soundings(own, (struct two_paths){1, 0, 4e-6}, 0);
    EXPECT_NEAR(estimate(own, 0, 0), 0, 1e-10);
}

struct findings {
    double noise, error; /* means, over the true noise power */
    double longest;      /* the share of the trials that chose the longest shape */
};

static struct findings bank_on(struct two_paths paths)
{
    struct terminal *own = terminal_with("wiener_bank", (struct phich_knowledge){0});
    const double noise = paths.amplitude * db_to_amplitude(-paths.snr_db);
    struct findings sums = {0};
    for (uint64_t first = 0; first < TRIALS; first += LANES) {
        draw_soundings(own, paths, first);
        sums.error += estimate(own, 0, (float)noise) * LANES / (TRIALS * noise * noise);
        const struct phich_bank_choice choice = phich_bank_choose(own->workspace, (float)noise);
        for (uint32_t lane = 0; lane < LANES; lane++) {
            sums.noise += choice.noise_power[lane] / (TRIALS * noise * noise);
            sums.longest += (double)(choice.shape[lane] == LONGEST_SHAPE) / TRIALS;
        }
    }
    return sums;
}

/* Within 1 dB, which is far finer than the levels' step. */
TEST(the_bank_measures_the_noise_at_any_gain)
{
    for (int gain_db = -80; gain_db <= 80; gain_db += 80)
        for (int snr_db = -5; snr_db <= 25; snr_db += 10)
            EXPECT_NEAR(
                power_to_db(
                    bank_on((struct two_paths){db_to_amplitude(gain_db), snr_db, 1e-6}).noise),
                0, 1);
}

/* The mean of n pilots has 1/n of their noise, but fails on an echo or a moving path. A single
 * pilot follows both, with all its noise. No fixed filter meets all of these bounds. */
TEST(the_bank_averages_a_flat_channel_and_follows_a_selective_one)
{
    REQUIRE(bank_on((struct two_paths){1, 10}).error < 1.5 / PHICH_MOST_PILOTS);
    REQUIRE(bank_on((struct two_paths){1, 20, 4.5e-6}).error < 1);
    REQUIRE(bank_on((struct two_paths){1, 20, 0, 300}).error < 1);
    REQUIRE(bank_on((struct two_paths){1, 20, 4.5e-6, 300}).error < 1);
}

/* Pilots from the longest shape's own profile: 64 Rayleigh taps over the extended cyclic prefix. */
static void draw_long_profile(struct terminal *own, uint64_t first)
{
    enum { TAPS = 64 };
    draw_soundings(own, (struct two_paths){0}, first);
    for (uint32_t i = 0; i < SOUNDINGS; i++) {
        vcomplex gains[TAPS];
        random_gaussians(stream_of((struct batch){1, first}, DRAW_FADING, i), 0, TAPS, gains);
        for (size_t k = 0; k < PHICH_MOST_PLACES; k++) {
            vcomplex *sum = k < REG_ELEMENTS ? &own->truth[i].of[0][k]
                                             : &own->signal[i].pilots[0][k - REG_ELEMENTS];
            for (size_t tap = 0; tap < TAPS; tap++) {
                const double along = ((double)tap + 0.5) / TAPS;
                const double complex weight =
                    sqrt(4 * exp(-4 * along) / (TAPS * (1 - exp(-4)))) *
                    phasor(-own->views[i % PHICH_REGS].places[k].hz * along * 16.7e-6);
                *sum = vc_mul_add(gains[tap], vc_splat((float complex)weight), *sum);
            }
        }
    }
}

/* Every other shape ends by 5.5 us, and so leaves out a quarter of that profile's power. At 20 dB
 * that is 25 times the noise. The right shape does better than a single pilot. */
TEST(the_bank_takes_its_longest_shape_for_a_long_profile_alone)
{
    const float noise = 0.1F;
    struct terminal *own = terminal_with("wiener_bank", (struct phich_knowledge){0});
    double error = 0;
    double longest = 0;
    for (uint64_t first = 0; first < TRIALS; first += LANES) {
        draw_long_profile(own, first);
        error += estimate(own, 0, noise) * LANES / (TRIALS * noise * noise);
        const struct phich_bank_choice choice = phich_bank_choose(own->workspace, noise);
        for (uint32_t lane = 0; lane < LANES; lane++)
            longest += (double)(choice.shape[lane] == LONGEST_SHAPE) / TRIALS;
    }
    EXPECT(longest > 0.9 && error < 1, "chosen in %g, with the error %g", longest, error);
    EXPECT_NEAR(bank_on((struct two_paths){1, 20, 1e-6}).longest, 0, 0);
}

/* Without noise, combining gives each chip the energy of its branches, over the root of their
 * number. An orthogonal sequence then despreads to nothing. */
TEST(combining_collects_the_energy_of_both_branches)
{
    const struct phich_format format = {.groups = 1, .spreading = 4, .ports = 2};
    const float complex gains[2] = {0.6F + 0.8F * I, -2 * I};
    vcomplex own[PHICH_ELEMENTS];
    vcomplex other[PHICH_ELEMENTS];
    vcomplex sent[2][PHICH_ELEMENTS];
    phich_spread(&format, (vuint)lane_indices() % 8, (vuint)lane_splat_int(0x5A3), own);
    phich_spread(&format, (vuint)(lane_indices() + 3) % 8, (vuint)lane_splat_int(0x5A3), other);
    phich_precode(&format, own, sent);
    struct terminal *terminal = terminal_with("ideal", (struct phich_knowledge){0});
    terminal->reception.branches = 2;
    for (size_t at = 0; at < SOUNDINGS; at++) {
        for (size_t i = 0; i < (size_t)2 * REG_ELEMENTS; i++) {
            vcomplex *element = &terminal->signal[at].elements[i / 2];
            terminal->truth[at].of[i % 2][i / 2] = vc_splat(gains[i % 2]);
            *element = vc_mul_add(vc_splat(gains[i % 2]),
                                  sent[i % 2][at % PHICH_REGS * REG_ELEMENTS + i / 2], *element);
        }
    }
    vcomplex chips[PHICH_ELEMENTS];
    phich_combine(&terminal->reception, 0, terminal->truth, chips);
    for (uint32_t lane = 0; lane < LANES; lane++) {
        EXPECT_NEAR(phich_despread(own, chips)[lane], ANTENNAS * PHICH_ELEMENTS * 5 * M_SQRT1_2,
                    1e-4);
        EXPECT_NEAR(phich_despread(other, chips)[lane], 0, 1e-4);
    }
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(ideal_gives_back_the_channel),
        CASE(crs_shrinks_the_mean_of_a_flat_channel),
        CASE(crs_resolves_the_paths_that_it_is_told),
        CASE(the_bank_measures_the_noise_at_any_gain),
        CASE(the_bank_averages_a_flat_channel_and_follows_a_selective_one),
        CASE(the_bank_takes_its_longest_shape_for_a_long_profile_alone),
        CASE(combining_collects_the_energy_of_both_branches),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
