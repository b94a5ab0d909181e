#include <Random123/philox.h>

#include "core/lane_math.h"
#include "core/random_lanes.h"
#include "tests/support/support.h"

TEST(words_equal_random123)
{
    const uint64_t seeds[] = {0, 1, 0x123456789ABCDEF0};
    const uint64_t firsts[] = {0, 48, 0xFFFFFFF0, 0x7700000040};
    for (size_t i = 0; i < 120; i++) {
        const struct batch batch = {seeds[i % 3], firsts[i % 4]};
        const struct stream stream = stream_of(batch, DRAW_FADING, (uint32_t)i);
        const uint32_t position = (uint32_t)i * 0x02468ACEU;
        vuint words[4];
        random_words(stream, position, words);
        for (uint32_t lane = 0; lane < LANES; lane++) {
            const uint64_t trial = batch.first_trial + lane;
            const philox4x32_ctr_t counter = {
                {(uint32_t)trial, (uint32_t)(trial >> 32), stream.name, position}};
            const philox4x32_key_t key = {{(uint32_t)batch.seed, (uint32_t)(batch.seed >> 32)}};
            const philox4x32_ctr_t expected = philox4x32(counter, key);
            for (int word = 0; word < 4; word++)
                assert_int_equal(words[word][lane], expected.v[word]);
        }
    }
}

TEST(elementary_functions_match_the_c_library)
{
    for (int i = 0; i <= 200000; i++) {
        const float share = (float)i / 200000;
        const float x = exp2f(-41 * share); /* the whole range of the noise generator's uniform */
        EXPECT_NEAR(lane_log(lane_splat(x))[0], log((double)x), 3e-7 * fabs(log((double)x)));
        const float db = 240 * share - 120;
        EXPECT_NEAR(lane_db_to_amplitude(lane_splat(db))[0] / db_to_amplitude(db), 1, 2e-6);
        const float turns = 100 * share * share * share - 2;
        EXPECT_NEAR(cabs(vc_lane(lane_phasor(lane_splat(turns)), 0) - phasor(turns)), 0, 4e-7);
    }
}

/* Together with the logarithm's accuracy, this fixes the tails far beyond what a test can sample.
 */
TEST(gaussians_are_box_muller_on_39_bits)
{
    const struct stream stream = stream_of((struct batch){7, 64}, DRAW_NOISE, 3);
    static vcomplex samples[20001];
    random_gaussians(stream, 10, COUNT_OF(samples), samples);
    for (uint32_t i = 0; i < COUNT_OF(samples); i++) {
        vuint words[4];
        random_words(stream, (10 + i) / 2, words);
        const vuint *pair = &words[i % 2 ? 2 : 0];
        for (uint32_t lane = 0; lane < LANES; lane++) {
            const double uniform =
                ((pair[0][lane] >> 1) * 256.0 + (pair[1][lane] & 255) + 0.5) * 0x1p-39;
            const double complex sample = vc_lane(samples[i], lane);
            EXPECT_NEAR(energy_of(sample), -log(uniform), 1e-6 * (1 - log(uniform)));
            EXPECT_NEAR(cabs(sample - cabs(sample) * phasor((pair[1][lane] >> 8) * 0x1p-24)), 0,
                        3e-6);
        }
    }
}

TEST(gaussians_have_unit_power_and_normal_tails)
{
    enum { COUNT = 1024, LEVELS = 5 };
    static vcomplex samples[COUNT];
    const uint64_t trial_count = 32768 / SAMPLE_DIVISOR;
    double power = 0;
    double neighbours = 0;
    double beyond[LEVELS] = {0};
    for (uint64_t first = 0; first < trial_count; first += LANES) {
        random_gaussians(stream_of((struct batch){1, first}, DRAW_NOISE, 0), 0, COUNT, samples);
        for (size_t i = 0; i < COUNT; i++) {
            for (uint32_t lane = 0; lane < LANES; lane++) {
                power += vc_energy(samples[i])[lane];
                neighbours += samples[i].re[lane] * samples[(i + 1) % COUNT].re[lane];
                for (int level = 0; level < LEVELS; level++)
                    beyond[level] += (samples[i].re[lane] * M_SQRT2 > level) +
                                     (samples[i].im[lane] * M_SQRT2 < -level);
            }
        }
    }
    const double n = (double)trial_count * COUNT;
    EXPECT_NEAR(power / n, 1, SIGMAS / sqrt(n));
    EXPECT_NEAR(neighbours / n, 0, SIGMAS * 0.5 / sqrt(n));
    for (int level = 0; level < LEVELS; level++)
        EXPECT_NEAR(beyond[level], 2 * n * q_function(level),
                    SIGMAS * sqrt(2 * n * q_function(level)));
}

TEST(distributions_have_their_mean_and_variance)
{
    const struct distribution kinds[] = {{DISTRIBUTION_UNIFORM, 2, 3}, {DISTRIBUTION_NORMAL, 2, 3}};
    const double variances[] = {3, 9};
    const double n = 1 << 17;
    for (size_t k = 0; k < 2; k++) {
        double sum = 0;
        double squares = 0;
        for (uint64_t first = 0; first < (uint64_t)n; first += LANES) {
            const vfloat x =
                random_from(stream_of((struct batch){1, first}, DRAW_POWER, 0), &kinds[k]);
            for (uint32_t lane = 0; lane < LANES; lane++) {
                REQUIRE(fabs(x[lane] - 2.0) <= distribution_reach(&kinds[k]));
                sum += x[lane];
                squares += pow(x[lane] - 2.0, 2);
            }
        }
        EXPECT_NEAR(sum / n, 2, SIGMAS * sqrt(variances[k] / n));
        EXPECT_NEAR(squares / n, variances[k], SIGMAS * variances[k] * sqrt(2 / n));
    }
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(words_equal_random123),
        CASE(elementary_functions_match_the_c_library),
        CASE(gaussians_are_box_muller_on_39_bits),
        CASE(gaussians_have_unit_power_and_normal_tails),
        CASE(distributions_have_their_mean_and_variance),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
