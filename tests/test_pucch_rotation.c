/* Rotation schemes, other cells, the scheduler and metrics per user. */
#include "tests/support/support.h"

static const char base[] = "{link: pucch, cell: {id: 4}, pucch: {slot_remapping: false}, receiver: "
                           "{estimator: matched, dtx: none}, "
                           "users: [{resource: {from: 0, to: 7}, power_db: {uniform: [-9, 9]}}]}";

/* The angle in degrees by which the settings turn one symbol of a user. */
static void expect_turn(const struct value *turned, const struct value *plain, size_t user,
                        size_t symbol, double degrees)
{
    size_t count = 0;
    const char *path = format("users.%zu.grid.%zu", user, symbol);
    const double complex *own = complexes_in(at(turned, path), &count);
    const double complex *other = complexes_in(at(plain, path), &count);
    for (size_t k = 0; k < count; k++)
        EXPECT(cabs(own[k] - other[k] * phasor(degrees / 360)) < 1e-5, "%s is not turned by %g",
               path, degrees);
}

TEST(each_scheme_turns_the_users_that_it_names)
{
    static const struct {
        const char *pucch;
        int cell;
        double degrees[8];
    } cases[] = {
        {"rotation: lte", 4, {0, 90, 0, 90, 0, 90, 0, 90}},
        {"rotation: alternate", 5, {0, -90, 0, -90, 0, -90, 0, -90}},
        {"rotation: alternate, rotation_deg: 45, swap_in_odd_cells: true",
         4,
         {0, 45, 0, 45, 0, 45, 0, 45}},
        {"rotation: alternate, swap_in_odd_cells: true", 5, {-90, 0, -90, 0, -90, 0, -90, 0}},
        {"rotation: lte, swap_in_odd_cells: true", 5, {90, 0, 90, 0, 90, 0, 90, 0}},
        {"rotation: progressive, delta_shift: 3", 4, {0, -90, 180, 90, 0, -90, 180, 90}},
        /* Three positions on a cover in the mixed block: here p and n' differ. */
        {"rotation: alternate, n_cs: 6", 4, {0, -90, 0, 0, -90, 0, 0, -90}},
    };
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        const bool reference = i % 2;
        const char *pucch = format("pucch={slot_remapping: false, rotate: %s, %s}",
                                   reference ? "reference" : "data", cases[i / 2].pucch);
        const char *cell = format("cell.id=%d", cases[i / 2].cell);
        const struct value *turned = trace_of(base, SETS(pucch, cell), 9);
        const struct value *plain = trace_of(base, SETS(pucch, cell, "pucch.rotation=none"), 9);
        for (size_t user = 0; user < 8; user++) {
            expect_turn(turned, plain, user, 8, reference ? 0 : cases[i / 2].degrees[user]);
            expect_turn(turned, plain, user, 3, reference ? cases[i / 2].degrees[user] : 0);
            EXPECT_NEAR(number_at(turned, format("users.%zu.q.0", user)),
                        number_at(plain, format("users.%zu.q.0", user)), 1e-3);
        }
    }
}

TEST(by_power_turns_the_weak)
{
    for (uint64_t trial = 0; trial < 6; trial++) {
        const struct value *plain = trace_of(base, SETS("pucch.rotation=none"), trial);
        const struct value *by_mean = trace_of(base, SETS("pucch.rotation=by_power"), trial);
        const struct value *by_level =
            trace_of(base, SETS("pucch.rotation=by_power", "pucch.power_threshold_db=4"), trial);
        double mean_db = 0;
        VALUE_EACH (user, at(plain, "users"))
            mean_db += number_at(user, "power_db") / 8;
        for (size_t user = 0; user < 8; user++) {
            const double power_db = number_at(plain, format("users.%zu.power_db", user));
            expect_turn(by_mean, plain, user, 0, power_db < mean_db ? -90 : 0);
            expect_turn(by_level, plain, user, 0, power_db < 4 ? -90 : 0);
        }
    }
    const char *equal = "users.0.power_db=0.7";
    expect_turn(trace_of(base, SETS(equal, "pucch.rotation=by_power"), 0),
                trace_of(base, SETS(equal, "pucch.rotation=none"), 0), 0, 0, 0);
}

/* Cells 30 apart share their base sequence, so without hopping a user meets its twin in full. */
TEST(a_user_of_another_cell_interferes_as_the_closed_forms_say)
{
    const struct study *study = simulate(
        base,
        SETS("users=[{resource: 0, ack: [0]}, {resource: 0, ack: [1], cell_id: 34, power_db: -6}]",
             "pucch.shift_hopping=false", "channel.profile=flat", "sweep.snr_db=100",
             trials(50000)));
    const double rho = db_to_power(-6);
    EXPECT_RATE(study, "nack_to_ack", 0, rho / (1 + rho));
    REQUIRE(study->results.metric_count == 1);

    const struct value *foreign =
        trace_of(base, SETS("users=[{}, {resource: 3, ack: [1], cell_id: 7}]"), 2);
    const struct value *at_home =
        trace_of(base, SETS("users=[{}, {resource: 3, ack: [1]}]", "cell.id=7"), 2);
    for (size_t symbol = 0; symbol < 14; symbol++)
        expect_turn(foreign, at_home, 1, symbol, 0);
}

TEST(the_scheduler_starts_assignments_as_its_markov_chain_says)
{
    enum { CCES = 18, TRIALS = 20000 };
    const struct study *study =
        simulate(base, SETS("users=[{cce: {from: 0, to: 17}, ack: [1]}, {resource: 30, ack: [1]}]",
                            "pucch={scheduler: cce, cce_offset: 2, aggregation_weights: [4, 3, 2, "
                            "1], per_user_metrics: true}",
                            "sweep.snr_db=0", "stop.trials=20000"));
    double free_from[CCES + 16] = {1};
    double starts[CCES + 16] = {0};
    for (int cce = 0; cce < CCES; cce++) {
        for (int level = 0, length = 1; level < 4; level++, length *= 2) {
            const int start = (cce + length - 1) / length * length;
            starts[start] += free_from[cce] * (4 - level) / 10;
            free_from[start + length] += free_from[cce] * (4 - level) / 10;
        }
        EXPECT_NEAR(tally_opportunities(tally_at(study, format("ack_missed.%d", cce), 0)),
                    TRIALS * starts[cce],
                    SIGMAS * sqrt(TRIALS * starts[cce] * fabs(1 - starts[cce])) + 1e-6);
    }
    EXPECT_NEAR(tally_opportunities(tally_at(study, "ack_missed.18", 0)), TRIALS, 0);
    EXPECT_NEAR(number_at(trace_of(base, SETS("users=[{cce: 5}]", "pucch.cce_offset=2"), 0),
                          "users.0.resource"),
                7, 0);
}

TEST(each_users_metrics_are_its_own_and_add_up)
{
    const struct study *study =
        simulate(base, SETS("users=[{power_db: 0}, {measure: false}, {power_db: -4}]",
                            "receiver.estimator=ideal", "pucch.per_user_metrics=true",
                            "sweep.snr_db=-18", trials(40000)));
    EXPECT_RATE(study, "nack_to_ack.0", 0, q_function(sqrt(2 * 96 * db_to_power(-18))));
    EXPECT_RATE(study, "nack_to_ack.2", 0, q_function(sqrt(2 * 96 * db_to_power(-22))));
    REQUIRE(!results_metric(&study->results, "nack_to_ack.1"));
    EXPECT_NEAR(tally_events(tally_at(study, "nack_to_ack.0", 0)) +
                    tally_events(tally_at(study, "nack_to_ack.2", 0)),
                tally_events(tally_at(study, "nack_to_ack", 0)), 0);
}

TEST(a_named_trial_replays_its_error_and_no_other_trial_has_one)
{
    const char *const *sets =
        SETS("users=[{ack: [0]}]", "channel.profile=epa", "sweep.snr_db=-14", "stop.trials=3000");
    const struct named_trials *named = &tally_at(simulate(base, sets), "nack_to_ack", 0)->named;
    assert_int_equal(named->count, TALLY_NAMED);
    for (uint64_t trial = 0, next = 0; next < 6; trial++) {
        const bool listed = trial == named->trials[next];
        assert_string_equal(text_at(trace_of(base, sets, trial), "users.0.decided_ack"),
                            listed ? "1" : "0");
        next += listed;
    }
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(each_scheme_turns_the_users_that_it_names),
        CASE(by_power_turns_the_weak),
        CASE(a_user_of_another_cell_interferes_as_the_closed_forms_say),
        CASE(the_scheduler_starts_assignments_as_its_markov_chain_says),
        CASE(each_users_metrics_are_its_own_and_add_up),
        CASE(a_named_trial_replays_its_error_and_no_other_trial_has_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
