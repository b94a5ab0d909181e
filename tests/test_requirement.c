/* Verdicts on curves of every shape. */
#include "results/export.h"
#include "results/requirement.h"
#include "tests/support/support.h"

enum { TRIALS = 100000 };

/* A limit of 0.01 at that SNR, on a curve with these rates at 0, 10, 20 and 30 dB. */
static const struct results *curve_of(const double rates[4], double snr_db)
{
    struct results *results =
        &load("{link: modem, sweep: {snr_db: [30, 20, 10, 0]}}",
              SETS(format("requirements=[{metric: bler, limit: 0.01, snr_db: %g}]", snr_db)))
             ->results;
    for (size_t point = 0; point < 4; point++) {
        const double events = round(rates[3 - point] * TRIALS);
        results->trials[point] = TRIALS;
        results_metric(results, "bler")->tallies[point] =
            (struct tally){{events}, {TRIALS}, events, TRIALS, events, events};
    }
    return results;
}

static struct finding judged(const struct results *results, size_t index)
{
    struct finding finding;
    REQUIRE(index < results->requirement_count &&
            requirement_judge(results, &results->requirements[index], &finding));
    return finding;
}

static const double falling[] = {0.1, 0.001, 0.0001, 0};
static const double valley[] = {0.1, 0.001, 0.001, 0.1};
static const double rising[] = {0.0001, 0.001, 0.1, 0.5};
static const double hill[] = {0.001, 0.1, 0.001, 0.001};
static const double level[] = {0.005, 0.005, 0.005, 0.005};
static const double turning[] = {0.1, 0.001, 0.0001, 0.005};

TEST(the_verdict_goes_by_the_rate_at_the_stated_snr)
{
    const struct {
        const double *rates;
        double snr_db;
        bool passed;
    } cases[] = {{falling, 4.9, false}, {falling, 5.1, true}, {falling, 30, true},
                 {valley, 10, true},    {valley, 24.9, true}, {valley, 25.1, false},
                 {rising, 0, true},     {rising, 14.9, true}, {rising, 20, false},
                 {hill, 0, true},       {hill, 10, false},    {hill, 20, true}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        EXPECT(judged(curve_of(cases[i].rates, cases[i].snr_db), 0).passed == cases[i].passed,
               "case %zu", i);
}

TEST(the_margin_is_that_of_the_crossing_before_the_stated_snr)
{
    EXPECT_NEAR(judged(curve_of(falling, 12), 0).margin.value, 7, 1e-9);
    EXPECT_NEAR(judged(curve_of(valley, 12), 0).margin.value, 7, 1e-9);
    EXPECT_NEAR(judged(curve_of(hill, 12), 0).margin.value, -3, 1e-9);
    const struct estimate margin = judged(curve_of(hill, 2), 0).margin;
    REQUIRE(isnan(margin.value) && margin.low == 2);
}

TEST(only_a_falling_curve_is_judged_above_the_sweep)
{
    REQUIRE(judged(curve_of(falling, 40), 0).passed);
    REQUIRE(!judged(curve_of(turning, 40), 0).passed);
    REQUIRE(!judged(curve_of(hill, 40), 0).passed);
    REQUIRE(!judged(curve_of(level, -1), 0).passed);
    REQUIRE(!judged(curve_of(level, 40), 0).passed);
    struct text table = {0};
    export_table(curve_of(level, 40), &table);
    EXPECT_HAS(text_finish(&table, &test_arena), "outside the sweep");
}

static const char harq[] = "{link: channel_selection, uplink: perfect, stop: {trials: 20000}}";

TEST(a_mean_is_judged_in_its_own_unit)
{
    /* One block in ten fails, so there are about 1.12 transmissions for each. */
    const struct study *study = simulate(
        harq, SETS("requirements=[{metric: mean_transmissions, limit: 1.5}, {metric: "
                   "mean_transmissions, limit: 1.05}, "
                   "{metric: throughput, limit: 0.5}, {metric: throughput, limit: 0.95}]"));
    for (size_t i = 0; i < 4; i++)
        EXPECT(judged(&study->results, i).passed == (i % 2 == 0), "requirement %zu", i);
    study = simulate(harq, SETS("downlink.max_transmissions=1",
                                "requirements=[{metric: mean_transmissions, limit: 1}, {metric: "
                                "mean_transmissions, limit: 0.9}]"));
    REQUIRE(judged(&study->results, 0).passed && !judged(&study->results, 1).passed);
    EXPECT_NEAR(judged(&study->results, 0).worst_rate, 1, 0);

    struct study refused;
    struct error error;
    REQUIRE(!try_load(harq, SETS("requirements=[{metric: lost_block, limit: 2}]"), STUDY_TO_RUN,
                      &refused, &error));
    EXPECT_HAS(error.message, "at most 1");
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(the_verdict_goes_by_the_rate_at_the_stated_snr),
        CASE(the_margin_is_that_of_the_crossing_before_the_stated_snr),
        CASE(only_a_falling_curve_is_judged_above_the_sweep),
        CASE(a_mean_is_judged_in_its_own_unit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
