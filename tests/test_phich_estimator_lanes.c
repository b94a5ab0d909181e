/* The bank of Wiener filters, on pilots that are made here and of which it is told nothing. */
#include "core/random_lanes.h"
#include "phy/lte/phich_estimator_lanes.h"
#include "tests/support/support.h"

enum { ANTENNAS = 2, SOUNDINGS = ANTENNAS * PHICH_REGS, TRIALS = 256 };

static const double instants_s[PHICH_INSTANTS] = {0, 0, 286e-6};

/* A path without delay, and a second one. Each has a Rayleigh gain in every sounding. */
struct air {
    double amplitude, snr_db, echo_s, echo_hz;
};

struct findings {
    double noise, error; /* means, over the true noise power */
};

static struct findings listen_to(struct air air)
{
    const struct lte_cell cell = {3, 50, LTE_PREFIX_NORMAL};
    const struct phich_format one_port = {.groups = 7, .spreading = 4, .ports = 1};
    const double noise = air.amplitude * db_to_amplitude(-air.snr_db);
    struct phich_view views[PHICH_REGS];
    const struct phich_bank *banks[PHICH_REGS][2] = {0};
    for (uint32_t reg = 0; reg < PHICH_REGS; reg++) {
        views[reg] = phich_view_of(&cell, &one_port, 0, reg, 0, PHICH_BANK_ROW_PILOTS);
        banks[reg][0] = phich_design_bank(&views[reg], instants_s, &test_arena);
        REQUIRE(banks[reg][0]);
    }
    struct findings sums = {0};
    for (uint64_t first = 0; first < TRIALS; first += LANES) {
        struct phich_sounding soundings[SOUNDINGS];
        vcomplex truth[SOUNDINGS][PHICH_MOST_PLACES];
        for (uint32_t i = 0; i < SOUNDINGS; i++) {
            vcomplex draws[2 + PHICH_MOST_PILOTS];
            random_gaussians(stream_of((struct batch){1, first}, DRAW_NOISE, i), 0, COUNT_OF(draws),
                             draws);
            for (size_t k = 0; k < PHICH_MOST_PLACES; k++) {
                const struct phich_place place = views[i % PHICH_REGS].places[k];
                const double complex turn =
                    phasor(air.echo_hz * instants_s[place.instant] - place.hz * air.echo_s);
                truth[i][k] =
                    vc_scale(vc_mul_add(draws[1], vc_splat((float complex)turn), draws[0]),
                             lane_splat((float)(air.amplitude * M_SQRT1_2)));
            }
            for (size_t k = 0; k < PHICH_MOST_PILOTS; k++)
                soundings[i].pilots[0][k] = vc_scale_add(draws[2 + k], lane_splat((float)noise),
                                                         truth[i][REG_ELEMENTS + k]);
        }
        const struct phich_choice choice = phich_estimate_by_bank(
            (const struct phich_bank *const(*)[2])banks, 1, ANTENNAS, soundings);
        vfloat error = {0};
        for (size_t i = 0; i < SOUNDINGS; i++)
            for (size_t k = 0; k < REG_ELEMENTS; k++)
                error += vc_energy(vc_sub(soundings[i].channel[0][k], truth[i][k]));
        for (uint32_t lane = 0; lane < LANES; lane++) {
            sums.noise += choice.noise_power[lane] / (TRIALS * noise * noise);
            sums.error += error[lane] / (TRIALS * SOUNDINGS * REG_ELEMENTS * noise * noise);
        }
    }
    return sums;
}

/* Within 1 dB, which is far finer than the levels' step. */
TEST(it_measures_the_noise_at_any_gain)
{
    for (int gain_db = -80; gain_db <= 80; gain_db += 80)
        for (int snr_db = -5; snr_db <= 25; snr_db += 10)
            EXPECT_NEAR(
                10 * log10(listen_to((struct air){db_to_amplitude(gain_db), snr_db, 1e-6}).noise),
                0, 1);
}

/* The mean of n pilots has 1/n of their noise, but fails on an echo or a moving path. A single
 * pilot follows both, with all its noise. No fixed filter meets all of these bounds. */
TEST(it_averages_a_flat_channel_and_follows_a_selective_one)
{
    REQUIRE(listen_to((struct air){1, 10}).error < 1.5 / PHICH_MOST_PILOTS);
    REQUIRE(listen_to((struct air){1, 20, 4.5e-6}).error < 1);
    REQUIRE(listen_to((struct air){1, 20, 0, 300}).error < 1);
    REQUIRE(listen_to((struct air){1, 20, 4.5e-6, 300}).error < 1);
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(it_measures_the_noise_at_any_gain),
        CASE(it_averages_a_flat_channel_and_follows_a_selective_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
