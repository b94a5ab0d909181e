#include <gsl/gsl_sf_bessel.h>

#include "channel/fading_lanes.h"
#include "channel/grid_lanes.h"
#include "tests/support/support.h"

enum { SYMBOLS = 14, SUBCARRIERS = 12, ELEMENTS = SYMBOLS * SUBCARRIERS, DRAWS = 8192 };
static const double symbol_s = 1e-3 / SYMBOLS;
static const double spacing_hz = 90e3; /* wide, so that a few subcarriers decorrelate */
static const double first_hz = -20 * 90e3;

/* responses[draw][antenna][symbol][subcarrier] */
struct observed {
    size_t antennas;
    float complex *responses;
};

static struct fading_config config_of(enum channel_profile profile, double doppler_hz)
{
    struct fading_config config = {.kind = FADING_DOPPLER, .doppler_hz = doppler_hz, .antennas = 1};
    REQUIRE(profile_get(profile, 300, &config.profile, &test_arena));
    return config;
}

static struct observed observe(const struct fading_config *config, float amplitude, float delay_s)
{
    double prefixes[SYMBOLS];
    for (int l = 0; l < SYMBOLS; l++)
        prefixes[l] = symbol_s * spacing_hz - 1;
    const struct numerology numerology = {spacing_hz, 0, SYMBOLS, prefixes};
    struct fading_plan fading;
    struct grid_plan grid;
    const struct patch patch = {0, SYMBOLS, -20, SUBCARRIERS};
    REQUIRE(fading_plan_init(&fading, config, 1e-3, SYMBOLS, &test_arena) &&
            grid_plan_init(&grid, &fading, &numerology, &patch, &test_arena));
    const size_t count = (size_t)config->antennas * ELEMENTS;
    const struct path path = {.amplitude = lane_splat(amplitude),
                              .delay_s = lane_splat(delay_s),
                              .gains =
                                  ARENA_NEW(&test_arena, vcomplex, fading_gain_count(&fading))};
    const struct observed observed = {config->antennas,
                                      ARENA_NEW(&test_arena, float complex, DRAWS *count)};
    static vcomplex ones[ELEMENTS];
    static vcomplex received[CHANNEL_MOST_ANTENNAS * ELEMENTS];
    for (size_t i = 0; i < ELEMENTS; i++)
        ones[i] = vc_splat(1);
    for (uint64_t first = 0; first < DRAWS; first += LANES) {
        memset(received, 0, count * sizeof *received);
        fading_draw(&fading, (struct batch){1, first}, 0, 0, path.gains);
        grid_propagate(&grid, &path, ones, GRID_ADD, received, ELEMENTS);
        for (uint32_t lane = 0; lane < LANES; lane++)
            for (size_t i = 0; i < count; i++)
                observed.responses[(first + lane) * count + i] = vc_lane(received[i], lane);
    }
    return observed;
}

/* Element `index` against element 0. The product of two unit Gaussians has unit variance. */
static void expect_correlation(struct observed observed, size_t index, double complex expected)
{
    double complex sum = 0;
    for (size_t draw = 0; draw < DRAWS; draw++) {
        const float complex *response = &observed.responses[draw * observed.antennas * ELEMENTS];
        sum += response[index] * conjf(response[0]);
    }
    EXPECT_NEAR(cabs(sum / DRAWS - expected), 0, SIGMAS / sqrt(DRAWS));
}

static void expect_power_below(struct observed observed, double level, double probability)
{
    double count = 0;
    for (size_t draw = 0; draw < DRAWS; draw++)
        count += energy_of(observed.responses[draw * observed.antennas * ELEMENTS + 17]) < level;
    EXPECT_NEAR(count / DRAWS, probability, SIGMAS * sqrt(probability * (1 - probability) / DRAWS));
}

TEST(every_profile_is_rayleigh_with_its_frequency_correlation)
{
    for (enum channel_profile profile = PROFILE_FLAT; profile < PROFILE_CUSTOM; profile++) {
        const struct fading_config config = config_of(profile, 0);
        const struct observed observed = observe(&config, 1, 0);
        for (int decade = -2; decade <= 0; decade++)
            expect_power_below(observed, 3 * pow(10, decade), 1 - exp(-3 * pow(10, decade)));
        for (size_t k = 0; k < SUBCARRIERS; k++) {
            double complex expected = 0;
            for (uint32_t tap = 0; tap < config.profile.taps; tap++)
                expected +=
                    config.profile.power[tap] *
                    cexp(-2 * M_PI * I * (double)k * spacing_hz * config.profile.delay_s[tap]);
            expect_correlation(observed, k, expected);
        }
        arena_free(&test_arena);
    }
}

TEST(time_correlation_is_j0)
{
    const double dopplers[] = {0, 70, 750, 5000};
    for (size_t i = 0; i < COUNT_OF(dopplers); i++) {
        const struct fading_config config = config_of(PROFILE_EPA, dopplers[i]);
        const struct observed observed = observe(&config, 1, 0);
        for (size_t l = 0; l < SYMBOLS; l++)
            expect_correlation(observed, l * SUBCARRIERS,
                               gsl_sf_bessel_J0(2 * M_PI * dopplers[i] * (double)l * symbol_s));
    }
}

TEST(the_doppler_basis_gives_j0_between_any_two_instants)
{
    const double dopplers[] = {0, 0.01, 5, 70, 300, 1340, 5000};
    for (size_t i = 0; i < COUNT_OF(dopplers); i++) {
        struct doppler_basis basis;
        REQUIRE(doppler_basis_init(&basis, dopplers[i], 1e-3, &test_arena) && basis.terms <= 32);
        float weights[38][32];
        for (int t = 0; t <= 37; t++) {
            doppler_basis_at(&basis, t * 1e-3 / 37, weights[t]);
            for (int earlier = 0; earlier <= t; earlier++) {
                double sum = 0;
                for (uint32_t term = 0; term < basis.terms; term++)
                    sum += (double)weights[t][term] * weights[earlier][term];
                EXPECT_NEAR(sum,
                            gsl_sf_bessel_J0(2 * M_PI * dopplers[i] * (t - earlier) * 1e-3 / 37),
                            3e-7); /* the truncation, and weights in single precision */
            }
        }
    }
}

/* One tap's gain at an instant of a round. */
static vcomplex gain_at(const struct fading_plan *plan, uint64_t first, uint32_t round,
                        double time_s, vcomplex *gains)
{
    float weights[32];
    vcomplex sum = {0};
    fading_weights(plan, time_s, 0, weights);
    fading_draw(plan, (struct batch){1, first}, 0, round, gains);
    for (size_t term = 0; term < plan->terms; term++)
        sum = vc_scale_add(gains[term], lane_splat(weights[term]), sum);
    return sum;
}

TEST(fading_runs_on_from_one_harq_round_to_the_next)
{
    const double dopplers[] = {0, 0.5, 5, 30, 70, 300};
    const uint32_t pairs[][2] = {{0, 1}, {0, 3}, {1, 2}, {2, 6}, {6, 6}, {20, 21}};
    for (size_t i = 0; i < COUNT_OF(dopplers) * COUNT_OF(pairs); i++) {
        const struct fading_config config = config_of(PROFILE_FLAT, dopplers[i / COUNT_OF(pairs)]);
        const uint32_t *rounds = pairs[i % COUNT_OF(pairs)];
        struct fading_plan plan;
        REQUIRE(fading_plan_init(&plan, &config, 1e-3, 1, &test_arena) &&
                fading_plan_rounds(&plan, 22, 8e-3, &test_arena));
        vcomplex *gains = ARENA_NEW(&test_arena, vcomplex, fading_gain_count(&plan));
        double distance = 0;
        for (uint64_t first = 0; first < DRAWS / 4; first += LANES) {
            const vfloat squares =
                vc_energy(vc_sub(gain_at(&plan, first, rounds[0], 0.9e-3, gains),
                                 gain_at(&plan, first, rounds[1], 0.2e-3, gains)));
            for (uint32_t lane = 0; lane < LANES; lane++)
                distance += squares[lane] / (DRAWS / 4.0);
        }
        /* The difference is Gaussian too, so this is sharp even where the rounds are nearly alike.
         */
        const double expected = 2 - 2 * gsl_sf_bessel_J0(2 * M_PI * config.doppler_hz *
                                                         ((rounds[1] - rounds[0]) * 8e-3 - 0.7e-3));
        EXPECT_NEAR(distance, expected, SIGMAS * expected / sqrt(DRAWS / 4.0) + 1e-5);
    }
}

TEST(iid_is_flat_in_frequency_and_independent_between_symbols)
{
    struct fading_config config = config_of(PROFILE_IID, 0);
    config.kind = FADING_PER_SYMBOL;
    const struct observed observed = observe(&config, 1, 0);
    for (size_t i = 0; i < ELEMENTS; i += 5)
        expect_correlation(observed, i, i < SUBCARRIERS);
    expect_power_below(observed, 0.1, 1 - exp(-0.1));
}

TEST(antennas_correlate_as_in_ts_36_104)
{
    struct fading_config config = config_of(PROFILE_EVA, 5);
    config.antennas = 4;
    config.correlation = 0.3;
    const double first_row[] = {1, 0.8748, 0.5856, 0.3};
    struct observed observed = observe(&config, 1, 0);
    for (size_t antenna = 0; antenna < 4; antenna++)
        expect_correlation(observed, antenna * ELEMENTS, first_row[antenna]);
    config.antennas = 8;
    for (int high = 0; high < 2; high++) {
        config.correlation = 0.9 * high;
        observed = observe(&config, 1, 0);
        expect_correlation(observed, 0, 1);
        expect_correlation(observed, (size_t)7 * ELEMENTS, config.correlation);
    }
}

TEST(a_rician_gain_has_the_rice_distribution)
{
    const double k = 4;
    struct fading_config config = config_of(PROFILE_FLAT, 70);
    config.k_factor = k;
    const struct observed observed = observe(&config, 1, 0);
    double probability = 0;
    for (int step = 1; step <= 2000; step++) {
        const double x = (step - 0.5) * 1e-3;
        probability +=
            1e-3 * (k + 1) * exp(-k - (k + 1) * x) * gsl_sf_bessel_I0(2 * sqrt(k * (k + 1) * x));
        if (step % 250 == 0)
            expect_power_below(observed, step * 1e-3, probability);
    }
}

TEST(a_late_user_has_a_falling_phase_ramp)
{
    struct fading_config config = config_of(PROFILE_AWGN, 0);
    config.kind = FADING_NONE;
    const struct observed observed = observe(&config, 0.5F, 1.7e-6F);
    for (size_t i = 0; i < ELEMENTS; i++) {
        const double frequency_hz = first_hz + (double)(i % SUBCARRIERS) * spacing_hz;
        EXPECT_NEAR(cabs(observed.responses[i] - 0.5 * cexp(-2 * M_PI * I * frequency_hz * 1.7e-6)),
                    0, 3e-6);
    }
}

TEST(profiles_equal_the_published_tables)
{
    const struct value *rows = parse_csv(read_shared("tables/3gpp/channel_profiles.csv"));
    size_t matched = 0;
    for (enum channel_profile profile = PROFILE_EPA; profile < PROFILE_CUSTOM; profile++) {
        struct delay_profile own;
        REQUIRE(profile_get(profile, 1, &own, &test_arena));
        uint32_t tap = 0;
        double first_db = 0;
        VALUE_EACH (row, rows) {
            if (strcasecmp(text_at(row, "profile"), profile_names[profile]) != 0)
                continue;
            first_db = tap == 0 ? number_at(row, "power_db") : first_db;
            EXPECT_NEAR(own.delay_s[tap] * 1e9, number_at(row, "delay"), 1e-9);
            EXPECT_NEAR(power_to_db(own.power[tap] / own.power[0]),
                        number_at(row, "power_db") - first_db, 1e-9);
            tap++;
        }
        assert_int_equal(tap, own.taps);
        matched += tap;
    }
    assert_int_equal(matched, rows->count);
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(every_profile_is_rayleigh_with_its_frequency_correlation),
        CASE(time_correlation_is_j0),
        CASE(the_doppler_basis_gives_j0_between_any_two_instants),
        CASE(fading_runs_on_from_one_harq_round_to_the_next),
        CASE(iid_is_flat_in_frequency_and_independent_between_symbols),
        CASE(antennas_correlate_as_in_ts_36_104),
        CASE(a_rician_gain_has_the_rice_distribution),
        CASE(a_late_user_has_a_falling_phase_ramp),
        CASE(profiles_equal_the_published_tables),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
