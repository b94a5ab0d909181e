/* The value along an axis that needs the least SNR. */
#include "results/export.h"
#include "results/optimum.h"
#include "tests/support/support.h"

enum { GROUP_TRIALS_MADE = 10000 };

/* A made-up curve: 1e-2 is crossed at `snr_db`, and the rate falls by 10 in 10 dB. Each group's
 * errors are off by the share `wobble`, upward and downward in turn. */
static void make_curve(struct results *results, size_t curve, double snr_db, double wobble)
{
    const struct axis *noise = &results->axes[results->noise_axis];
    for (size_t step = 0; step < noise->count; step++) {
        const size_t point = results_line_point(results, results->noise_axis, curve, step);
        const double rate = 1e-2 * db_to_power(snr_db - noise->numbers[step]);
        struct tally *tally = &results_metric(results, "bler")->tallies[point];
        for (int group = 0; group < TALLY_GROUPS; group++) {
            tally->events[group] = rate * GROUP_TRIALS_MADE * (group % 2 ? 1 + wobble : 1 - wobble);
            tally->opportunities[group] = GROUP_TRIALS_MADE;
        }
        tally->events_squared = tally->cross = tally->event_trials = tally_events(tally);
        tally->opportunities_squared = tally_opportunities(tally);
        results->trials[point] = (uint64_t)TALLY_GROUPS * GROUP_TRIALS_MADE;
    }
}

static struct results *blank(const char *sweep)
{
    return &load(format("{link: modem, targets: {bler: 0.01}, sweep: {%s}}", sweep), NULL)->results;
}

static const struct value *json_of(const struct results *results)
{
    struct text text = {0};
    export_json(results, &text);
    return parse(text_finish(&text, &test_arena));
}

TEST(ties_go_by_the_paired_difference)
{
    struct results *results =
        blank("snr_db: [0, 5, 10, 15], modem.rotation_deg: [40, 30, 20, 10, 0]");
    make_curve(results, 0, 7.05, -0.1); /* further off, but its errors are its own */
    make_curve(results, 1, 7, 0.1);
    make_curve(results, 2, 7.01, 0.1); /* closer, but it errs as the best does */
    make_curve(results, 3, 9, -0.1);
    make_curve(results, 4, 16, 0);
    size_t count = 0;
    const struct optimum *best = optimum_list(results, &test_arena, &count);
    REQUIRE(best && count == 1 && best->axis == 1 && best->curve == 1);
    EXPECT_NEAR(best->snr.value, 7, 1e-9);
    REQUIRE(best->snr.high > 7.01);
    REQUIRE(best->tied_count == 1 && best->tied[0] == 0);
    REQUIRE(best->undetermined_count == 1 && best->undetermined[0] == 4);

    const struct value *row = at(json_of(results), "optimum.0");
    assert_string_equal(text_at(row, "variant"), "default");
    assert_string_equal(text_at(row, "metric"), "bler");
    assert_string_equal(text_at(row, "axis"), "modem.rotation_deg");
    EXPECT_NEAR(number_at(row, "target"), 0.01, 0);
    EXPECT_NEAR(number_at(row, "value"), 30, 0);
    EXPECT_NEAR(number_at(row, "snr_db"), 7, 1e-9);
    EXPECT_NEAR(number_at(row, "indistinguishable.0"), 40, 0);
    EXPECT_NEAR(number_at(row, "undetermined.0"), 0, 0);
}

TEST(a_curve_that_starts_under_the_target_is_best_and_has_a_bound)
{
    struct results *results = blank("snr_db: [10, 5, 15], modem.rotation_deg: [0, 10, 20, 30, 40]");
    const double needed[] = {7, 2, 1, 16, 5.01};
    for (size_t curve = 0; curve < COUNT_OF(needed); curve++)
        make_curve(results, curve, needed[curve], 0);
    size_t count = 0;
    const struct optimum *best = optimum_list(results, &test_arena, &count);
    REQUIRE(best && count == 1 && best->curve == 1 && isnan(best->snr.value));
    REQUIRE(best->tied_count == 2 && best->tied[0] == 2 && best->tied[1] == 4);
    REQUIRE(best->undetermined_count == 1 && best->undetermined[0] == 3);
    const struct value *row = at(json_of(results), "optimum.0");
    EXPECT_NEAR(number_at(row, "value"), 10, 0);
    EXPECT_NEAR(number_at(row, "below_db"), 5, 0);
    REQUIRE(value_get(row, "snr_db")->kind == VALUE_NULL);
}

TEST(each_line_of_each_axis_has_its_own)
{
    struct results *results = blank(
        "modem.rotation_deg: [0, 10, 20], snr_db: [0, 5, 10, 15], channel.rx_antennas: [1, 2]");
    const double needed[] = {8, 6, 7, 9, 9, 4};
    for (size_t curve = 0; curve < COUNT_OF(needed); curve++)
        make_curve(results, curve, needed[curve], 0);
    const size_t wanted[][2] = {{0, 2}, {0, 5}, {2, 1}, {2, 2}, {2, 5}}; /* axis, curve */
    size_t count = 0;
    const struct optimum *list = optimum_list(results, &test_arena, &count);
    REQUIRE(list && count == COUNT_OF(wanted));
    for (size_t i = 0; i < count; i++)
        EXPECT(list[i].axis == wanted[i][0] && list[i].curve == wanted[i][1], "entry %zu", i);
    const struct value *row = at(json_of(results), "optimum.1");
    EXPECT_NEAR(number_of(value_get(row, "channel.rx_antennas")), 2, 0);
    EXPECT_NEAR(number_at(row, "value"), 20, 0);
}

TEST(some_axes_have_none)
{
    const char *const axes[] = {"seed: [1, 2]", "stop.trials: [10, 20]",
                                "modem.modulation: [bpsk, qpsk]", "modem.rotation_deg: [5]"};
    size_t count = 1;
    for (size_t i = 0; i < COUNT_OF(axes); i++) {
        struct results *results = blank(format("snr_db: [0, 5, 10], %s", axes[i]));
        for (size_t curve = 0; curve < results->axes[1].count; curve++)
            make_curve(results, curve, 7 - (double)curve, 0);
        EXPECT(optimum_list(results, &test_arena, &count) && count == 0, "%s", axes[i]);
    }
    REQUIRE(
        optimum_list(blank("snr_db: [0, 5], modem.rotation_deg: [0, 9]"), &test_arena, &count) &&
        count == 0);
}

/* The chance to prefer a point at these squared distances, on two independent Rayleigh fades
 * (Craig's form of Q, averaged). */
static double pairwise_error(double along_i, double along_q, double snr)
{
    enum { STEPS = 200 };
    double sum = 0;
    for (int i = 0; i < STEPS; i++) {
        const double sine = pow(sin((i + 0.5) * M_PI / 2 / STEPS), 2);
        sum += 1 / ((1 + along_i * snr / 4 / sine) * (1 + along_q * snr / 4 / sine));
    }
    return sum / 2 / STEPS;
}

/* Where the union bound on the bit error rate of rotated QPSK with Q delay meets the rate. */
static double bound_snr_db(double degrees, double rate)
{
    const double c = pow(cos(degrees * M_PI / 180), 2);
    const double twice = sin(degrees * M_PI / 90);
    double snr_db = 0;
    while (pairwise_error(2 * c, 2 * (1 - c), db_to_power(snr_db)) +
               pairwise_error(2 * (1 + twice), 2 * (1 - twice), db_to_power(snr_db)) >
           rate)
        snr_db += 0.01;
    return snr_db;
}

TEST(rotated_qpsk_is_best_where_the_union_bound_says)
{
    const struct results *results =
        &simulate("{link: modem, modem: {modulation: qpsk, q_delay: true, block_bits: 128}, "
                  "channel: {profile: iid}, "
                  "sweep: {modem.rotation_deg: [0, 15, 30, 45], snr_db: {from: 14, to: 30, step: "
                  "2}}, targets: {ber: 1e-3}}",
                  SETS(trials(32000)))
             ->results;
    size_t count = 0;
    const struct optimum *best = optimum_list(results, &test_arena, &count);
    REQUIRE(best && count == 1 && best->tied_count == 0 && best->undetermined_count == 0);
    const double degrees = results->axes[0].numbers[optimum_step(results, best)];
    const double bound = bound_snr_db(degrees, 1e-3);
    for (size_t step = 0; step < results->axes[0].count; step++)
        REQUIRE(bound_snr_db(results->axes[0].numbers[step], 1e-3) >= bound);
    EXPECT_NEAR(degrees, 30, 0);
    /* A wrong neighbour that is preferred does not always make the bit wrong, so the bound is high;
     * but a receiver that knew the other bit would err with the nearest neighbour alone. */
    const double c = pow(cos(degrees * M_PI / 180), 2);
    REQUIRE(best->snr.low < bound);
    REQUIRE(pairwise_error(2 * c, 2 * (1 - c), db_to_power(best->snr.high)) < 1e-3);
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(ties_go_by_the_paired_difference),
        CASE(a_curve_that_starts_under_the_target_is_best_and_has_a_bound),
        CASE(each_line_of_each_axis_has_its_own),
        CASE(some_axes_have_none),
        CASE(rotated_qpsk_is_best_where_the_union_bound_says),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
