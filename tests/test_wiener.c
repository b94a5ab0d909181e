/* The shared Wiener design, against closed forms and against its definition. */
#include "phy/wiener.h"
#include "tests/support/support.h"

enum { COUNT = 5 };

/* One path, which turns by *process from place to place. */
static double complex one_path(const void *process, uint32_t a, uint32_t b)
{
    return phasor(*(const double *)process * ((double)a - b));
}

TEST(one_path_is_turned_back_and_averaged)
{
    const double turns = 0.07;
    const double noise = 0.5;
    struct wiener wiener = {one_path, &turns, COUNT, {0, 1, 4, 6, 9}};
    double complex weights[COUNT];
    wiener_factor(&wiener, noise);
    const struct wiener_error error = wiener_solve(&wiener, 3, weights);
    for (size_t i = 0; i < COUNT; i++)
        EXPECT_NEAR(cabs(weights[i] - one_path(&turns, 3, wiener.places[i]) / (COUNT + noise)), 0,
                    1e-12);
    EXPECT_NEAR(error.noise_gain, COUNT / pow(COUNT + noise, 2), 1e-12);
    EXPECT_NEAR(error.distortion, pow(noise / (COUNT + noise), 2), 1e-12);
}

static double complex covariance_of(bool disturbance, uint32_t a, uint32_t b)
{
    static const double turns[] = {0.07, -0.2, 0.11};
    return disturbance ? (a == b) + 9 * one_path(&turns[2], a, b)
                       : one_path(&turns[0], a, b) + 0.3 * one_path(&turns[1], a, b);
}

static double complex between(bool disturbance, const double complex *f, const double complex *g)
{
    double complex sum = 0;
    for (uint32_t a = 0; a < COUNT; a++)
        for (uint32_t b = 0; b < COUNT; b++)
            sum += f[a] * covariance_of(disturbance, a, b) * conj(g[b]);
    return sum;
}

TEST(modes_are_uncorrelated_in_signal_and_disturbance)
{
    double complex signal[COUNT * COUNT];
    double complex disturbance[COUNT * COUNT];
    double complex filters[COUNT * COUNT];
    double powers[COUNT];
    for (uint32_t i = 0; i < COUNT * COUNT; i++) {
        signal[i] = covariance_of(false, i / COUNT, i % COUNT);
        disturbance[i] = covariance_of(true, i / COUNT, i % COUNT);
    }
    REQUIRE(wiener_modes(COUNT, signal, disturbance, powers, filters));
    REQUIRE(powers[0] > powers[1] && powers[1] > 0.1 && fabs(powers[2]) < 1e-12);
    for (size_t i = 0; i < COUNT; i++) {
        for (size_t j = 0; j < COUNT; j++) {
            const double complex *f = &filters[i * COUNT];
            const double complex *g = &filters[j * COUNT];
            EXPECT_NEAR(cabs(between(false, f, g) - (i == j ? powers[i] : 0)), 0, 1e-12);
            EXPECT_NEAR(cabs(between(true, f, g) - (i == j)), 0, 1e-12);
        }
    }
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(one_path_is_turned_back_and_averaged),
        CASE(modes_are_uncorrelated_in_signal_and_disturbance),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
