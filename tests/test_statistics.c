/* Intervals must hold the truth 95% of the time, whatever the events' dependence. */
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>

#include "results/required.h"
#include "tests/support/support.h"

static void expect_coverage(double covered, double runs, const char *what)
{
    print_message("coverage %.3f: %s\n", covered / runs, what);
    EXPECT(covered / runs >= 0.95 - 3 * sqrt(0.95 * 0.05 / runs), "%s", what);
}

static bool holds(struct estimate estimate, double truth)
{
    return estimate.low <= truth && truth <= estimate.high;
}

static struct estimate bernoulli(double events, double count)
{
    const struct tally tally = {{events}, {count}, events, count, events, events};
    return estimate_rate(&tally, (struct rate_kind){INFINITY});
}

TEST(independent_trials_give_clopper_pearson)
{
    const double cases[][2] = {{0, 1},   {1, 1},    {0, 10},     {1, 10},     {5, 10},
                               {10, 10}, {3, 1000}, {200, 5000}, {900, 2000}, {1999, 2000}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const unsigned k = (unsigned)cases[i][0];
        const unsigned n = (unsigned)cases[i][1];
        const struct estimate rate = bernoulli(k, n);
        EXPECT_NEAR(k < n ? gsl_cdf_binomial_P(k, rate.high, n) : rate.high / 40, 0.025, 1e-5);
        EXPECT_NEAR(k > 0 ? gsl_cdf_binomial_Q(k - 1, rate.low, n) : rate.low + 0.025, 0.025, 1e-5);
    }
}

TEST(huge_counts_reach_the_poisson_and_normal_limits)
{
    const unsigned counts[] = {0, 1, 50, 299, 301, 5000};
    for (int decade = 8; decade <= 15; decade++) {
        const double n = pow(10, decade);
        for (size_t i = 0; i < COUNT_OF(counts); i++)
            EXPECT_NEAR(gsl_cdf_poisson_P(counts[i], bernoulli(counts[i], n).high * n), 0.025,
                        1e-5);
        EXPECT_NEAR((bernoulli(n / 2, n).high - 0.5) * sqrt(n), 1.95996 / 2, 1e-3);
    }
}

TEST(no_events_bound_the_rate_by_the_trials_unless_bits_are_independent)
{
    struct running_tally running = {0};
    for (uint64_t trial = 0; trial < 10000; trial++)
        tally_count_trial(&running, trial, 0, 100);
    struct tally tally;
    tally_collect(&tally, &running);
    EXPECT_NEAR(estimate_rate(&tally, (struct rate_kind){INFINITY}).high, 3.688e-4, 1e-7);
    EXPECT_NEAR(estimate_rate(&tally, (struct rate_kind){1}).high, 3.689e-6, 1e-9);
    REQUIRE(isnan(estimate_rate(&(struct tally){0}, (struct rate_kind){1}).value));
}

enum burst { ALL_OR_NOTHING, BETA_BINOMIAL, FADED_BITS, BURST_KINDS };

/* Events among `size` opportunities, with the mean rate p. */
static unsigned draw_events(gsl_rng *rng, enum burst kind, unsigned size, double p)
{
    if (kind == ALL_OR_NOTHING)
        return gsl_ran_bernoulli(rng, p) * size;
    if (kind == BETA_BINOMIAL)
        return gsl_ran_binomial(rng, gsl_ran_beta(rng, 4 * p, 4 * (1 - p)), size);
    const double snr = pow(1 - 2 * p, 2) / (4 * p * (1 - p)); /* BPSK on Rayleigh */
    return gsl_ran_binomial(rng, q_function(sqrt(2 * gsl_ran_exponential(rng, snr))), size);
}

TEST(bursts_of_every_shape_keep_the_coverage_from_no_events_to_many)
{
    enum { RUNS = 2000 / SAMPLE_DIVISOR, TRIALS = 300 };
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
    const double rates[] = {3e-4, 3e-3, 0.01, 0.03, 0.3};
    for (enum burst kind = 0; kind < BURST_KINDS; kind++) {
        for (size_t i = 0; i < COUNT_OF(rates); i++) {
            double covered = 0;
            for (int run = 0; run < RUNS; run++) {
                struct running_tally running = {0};
                for (uint64_t trial = 0; trial < TRIALS; trial++) {
                    const unsigned size =
                        kind == FADED_BITS ? 1000 : gsl_ran_binomial(rng, 0.5, 18);
                    tally_count_trial(&running, trial, draw_events(rng, kind, size, rates[i]),
                                      size);
                }
                struct tally tally;
                tally_collect(&tally, &running);
                covered += holds(estimate_rate(&tally, (struct rate_kind){INFINITY}), rates[i]);
            }
            expect_coverage(covered, RUNS, format("burst kind %d at rate %g", kind, rates[i]));
        }
    }
    gsl_rng_free(rng);
}

TEST(the_engine_keeps_the_coverage_over_seeds_under_its_stop_rule)
{
    enum { SEEDS = 800 / SAMPLE_DIVISOR, STEPS = 4 };
    const struct study *study = simulate(
        "{link: modem, modem: {modulation: bpsk, block_bits: 256}, channel: {profile: flat, "
        "k_factor_db: -10}, stop: {min_errors: 2000, max_trials: 4096, metrics: ber}}",
        SETS(format("sweep={seed: {from: 1, to: %d}, snr_db: [10, 25, 35, 45]}", SEEDS)));
    const struct metric *ber = results_metric(&study->results, "ber");
    for (size_t step = 0; step < STEPS; step++) {
        double covered = 0;
        double empty = 0;
        for (size_t point = step; point < study->results.point_count; point += STEPS) {
            covered += holds(results_estimate(&study->results, ber, point), ber->theory[point]);
            empty += tally_events(&ber->tallies[point]) == 0;
        }
        expect_coverage(covered, SEEDS, format("block fading, %.0f runs without events", empty));
        REQUIRE(step + 1 < STEPS || empty > 0);
    }
}

static struct required required_of(const struct study *study, double target, size_t curve)
{
    struct required required;
    REQUIRE(required_find(&study->results, &study->results.metrics[0], target, curve, &required));
    return required;
}

TEST(required_snr_and_paired_gain_keep_their_coverage)
{
    enum { SEEDS = 400 / SAMPLE_DIVISOR };
    const struct study *study = simulate(
        "{link: pucch, receiver: {estimator: ideal, dtx: none}, stop: {trials: 4096}, "
        "compare: {plain: {}, stronger: {users.0.power_db: 0.3}}}",
        SETS(format("sweep={seed: {from: 1, to: %d}, snr_db: [-22, -20, -18, -16]}", SEEDS)));
    const double target = 0.05;
    const double exact = power_to_db(pow(gsl_cdf_ugaussian_Qinv(target), 2) / (2 * 96));
    double covered[2] = {0};
    double widths[2] = {0};
    for (size_t seed = 0; seed < SEEDS; seed++) {
        const struct required required = required_of(study, target, SEEDS + seed);
        covered[0] += holds(required.snr, exact - 0.3);
        covered[1] += holds(required.gain, 0.3);
        widths[0] += required.snr.high - required.snr.low;
        widths[1] += required.gain.high - required.gain.low;
    }
    expect_coverage(covered[0], SEEDS, "required SNR");
    expect_coverage(covered[1], SEEDS, "gain");
    /* Unpaired, the gain would be 1.4 times as uncertain as either curve. */
    REQUIRE(widths[1] < 0.6 * widths[0]);
}

TEST(a_coarse_sweep_widens_the_interval_to_hold_the_true_crossing)
{
    const struct study *study =
        simulate("{link: modem, modem: {modulation: bpsk}, sweep: {snr_db: [6, 0, 3, 9]}}",
                 SETS(trials(100000)));
    const double targets[] = {0.05, 1e-2, 3e-4};
    for (size_t i = 0; i < COUNT_OF(targets); i++)
        REQUIRE(holds(required_of(study, targets[i], 0).snr,
                      power_to_db(pow(gsl_cdf_ugaussian_Qinv(targets[i]), 2) / 2)));
}

TEST(nothing_is_extrapolated)
{
    const struct study *study =
        simulate("{link: modem, sweep: {snr_db: [0, 6, 30]}, stop: {trials: 100}}", NULL);
    REQUIRE(isnan(required_of(study, 0.4, 0).snr.value));
    REQUIRE(isnan(required_of(study, 1e-7, 0).snr.value));
    /* The last point has no events, but its bound is under this target. */
    const struct estimate bracketed = required_of(study, 1e-3, 0).snr;
    REQUIRE(bracketed.low == 6 && bracketed.high == 30 && holds(bracketed, bracketed.value));
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(independent_trials_give_clopper_pearson),
        CASE(huge_counts_reach_the_poisson_and_normal_limits),
        CASE(no_events_bound_the_rate_by_the_trials_unless_bits_are_independent),
        CASE(bursts_of_every_shape_keep_the_coverage_from_no_events_to_many),
        CASE(the_engine_keeps_the_coverage_over_seeds_under_its_stop_rule),
        CASE(required_snr_and_paired_gain_keep_their_coverage),
        CASE(a_coarse_sweep_widens_the_interval_to_hold_the_true_crossing),
        CASE(nothing_is_extrapolated),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
