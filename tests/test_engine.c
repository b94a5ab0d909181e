#include "sim/engine/resume.h"
#include "tests/support/support.h"

static const char crowded[] =
    "link: pucch\n"
    "users: [{resource: [0, 1, 2], dtx_probability: 0.2, timing_offset_us: {uniform: [0, 3]}}]\n"
    "channel: {profile: eva, doppler_hz: 70}\n"
    "receiver: {estimator: matched}\n"
    "sweep: {snr_db: [-15, -5, 5]}\n"
    "compare: {a: {pucch.rotation: none}, b: {}}\n"
    "stop: {min_errors: 60, max_trials: 7001, metrics: nack_to_ack}\n";

static const char bpsk[] =
    "{link: modem, modem: {modulation: bpsk, block_bits: 500}, sweep: {snr_db: [5, 8, 20]}}";

TEST(counts_do_not_depend_on_the_threads)
{
    const char *const scenarios[] = {crowded, bpsk};
    for (size_t i = 0; i < COUNT_OF(scenarios); i++) {
        struct study *alone = load(scenarios[i], SETS("stop.max_trials=7001"));
        run_on(alone, 1);
        REQUIRE(alone->results.trials[0] < alone->results.trials[2]);
        for (int32_t threads = 2; threads <= 17; threads += 5) {
            struct study *shared = load(scenarios[i], SETS("stop.max_trials=7001"));
            run_on(shared, threads);
            REQUIRE(same_counts(&alone->results, &shared->results));
        }
    }
}

static struct study *run_with(enum isa isa)
{
    struct error error;
    struct study *study = load(crowded, SETS("stop={trials: 5003}"));
    REQUIRE(engine_run(study, &(struct engine_options){.isa = isa, .threads = 2}, &error));
    return study;
}

TEST(instruction_sets_see_the_same_trials)
{
    if (!isa_supported(ISA_AVX2))
        skip_because("this processor has no AVX2");
    const struct study *avx2 = run_with(ISA_AVX2);
    if (isa_supported(ISA_AVX512))
        REQUIRE(same_counts(&avx2->results, &run_with(ISA_AVX512)->results));
    /* Without fused multiply-add, about one decision in a million is rounded the other way. */
    const struct study *baseline = run_with(ISA_BASELINE);
    for (size_t point = 0; point < 6; point++)
        EXPECT_NEAR(tally_events(tally_at(baseline, "ack_missed", point)),
                    tally_events(tally_at(avx2, "ack_missed", point)), 1);
}

TEST(a_point_does_not_depend_on_the_rest_of_the_study)
{
    const struct study *whole = simulate(crowded, NULL);
    const struct study *part = simulate(crowded, SETS("compare=null", "sweep.snr_db=-5"));
    assert_memory_equal(tally_at(whole, "nack_to_ack", 4), tally_at(part, "nack_to_ack", 0),
                        sizeof(struct tally));
    const struct study *reseeded =
        simulate(crowded, SETS("compare=null", "sweep.snr_db=-5", "seed=2"));
    REQUIRE(!same_counts(&part->results, &reseeded->results));
}

TEST(axes_keep_their_typed_order)
{
    const struct study *study =
        simulate(bpsk, SETS("sweep={modem.block_bits: [10, 20], snr_db: [0, 100], seed: [1, 2, 3]}",
                            "stop.trials=33"));
    for (size_t point = 0; point < 12; point++) {
        const struct tally *tally = tally_at(study, "ber", point);
        EXPECT_NEAR(tally_opportunities(tally), point < 6 ? 330 : 660, 0);
        REQUIRE((tally_events(tally) == 0) == (point % 6 >= 3));
    }
}

static void expect_reasons(const struct study *study, const char *reasons)
{
    const enum stop_reason *stopped_by = study->results.stopped_by;
    assert_string_equal(format("%s %s %s", stop_reason_names[stopped_by[0]],
                               stop_reason_names[stopped_by[1]], stop_reason_names[stopped_by[2]]),
                        reasons);
}

TEST(each_stop_rule_ends_a_point_for_its_own_reason)
{
    const struct study *study = simulate(bpsk, SETS("modem.block_bits=16"));
    expect_reasons(study, "min_errors min_errors max_trials");
    REQUIRE(tally_events(tally_at(study, "bler", 1)) >= 200 && study->results.trials[2] == 1000000);

    study = simulate(bpsk, SETS("stop={relative_error: 0.05, floor: 1e-6, metrics: ber}"));
    expect_reasons(study, "relative_error relative_error floor");
    const struct estimate tight = results_estimate(&study->results, study->results.metrics, 1);
    REQUIRE(tight.high <= 1.05 * tight.value && tight.high > 1.045 * tight.value);
    REQUIRE(results_estimate(&study->results, study->results.metrics, 2).high <= 1e-6);

    study = simulate(bpsk, SETS("stop={min_errors: 1, min_trials: 3000, max_trials: 5000}"));
    REQUIRE(study->results.trials[0] >= 3000 && study->results.trials[0] < 5000);

    study = simulate(bpsk, SETS("stop.trials=1237"));
    expect_reasons(study, "trials trials trials");
    EXPECT_NEAR(tally_opportunities(tally_at(study, "bler", 0)), 1237, 0);
}

static void expect_continuation(const struct study *earlier)
{
    struct error error;
    struct study *continued = load(crowded, NULL);
    EXPECT(resume_from(continued, &earlier->results, "file", &error), "%s", error.message);
    REQUIRE(continued->results.trials[1] > 0);
    run_on(continued, 3);
    REQUIRE(same_counts(&continued->results, &simulate(crowded, NULL)->results));
}

TEST(an_extended_study_equals_an_unbroken_one)
{
    expect_continuation(simulate(crowded, SETS("stop={trials: 333}", "sweep.snr_db=[5, -5]")));
    expect_continuation(simulate(crowded, SETS("stop.min_errors=5", "compare.b=null")));
}

static void interrupt_soon(void *context, const struct progress *progress)
{
    if (progress->trials >= 2000)
        atomic_store((atomic_int *)context, 1);
}

TEST(an_interrupted_study_continues_to_the_same_counts)
{
    struct error error;
    atomic_int interrupt = 0;
    struct engine_options options = {ISA_BASELINE, 2, &interrupt, interrupt_soon, &interrupt};
    struct study *study = load(crowded, NULL);
    REQUIRE(isa_choose(&options.isa, &error) && engine_run(study, &options, &error));
    REQUIRE(!results_complete(&study->results));
    expect_continuation(study);
}

TEST(another_study_is_refused_with_the_difference)
{
    const struct study *earlier = simulate(crowded, SETS("stop={trials: 16}"));
    const char *const cases[][2] = {
        {"seed=2", "only the scenario has 'seed: 2'"},
        {"channel.profile=etu", "only the file has 'channel.profile: eva'"},
        {"sweep.snr_db=[-15, 5]", "only the file has snr_db -5"},
        {"compare.b=null", "more curves"}};
    struct error error;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        REQUIRE(!resume_from(load(crowded, SETS(cases[i][0])), &earlier->results, "file", &error));
        EXPECT_HAS(error.message, cases[i][1]);
    }
    REQUIRE(resume_from(load(crowded, SETS("title=New", "cell.id=0")), &earlier->results, "file",
                        &error));
}

TEST(curves_that_differ_only_in_their_stop_rule_keep_their_own_counts)
{
    static const char base[] = "{link: modem, modem: {modulation: bpsk, block_bits: 500}, "
                               "sweep: {snr_db: [5, 7]}}";
    static const char *const cases[][2] = {
        {"sweep.stop.trials=[100, 900]", "sweep.stop.trials=[900, 100]"},
        {"sweep.stop.trials=[100, 900]", "sweep.stop.trials=[50, 100, 500, 900]"},
        {"sweep.stop.trials=[900, 100]", "sweep.stop.trials=[200, 1000]"},
        {"sweep.stop.min_errors=[9000, 10]", "sweep.stop.min_errors=[10, 3000, 9000]"},
        {"compare={a: {stop.trials: 900}}",
         "compare={b: {stop.trials: 100}, c: {stop.trials: 900}}"}};
    struct error error;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct study *earlier = simulate(base, SETS(cases[i][0]));
        struct study *continued = load(base, SETS(cases[i][1]));
        EXPECT(resume_from(continued, &earlier->results, "file", &error), "%s", error.message);
        REQUIRE(continued->results.trials[continued->results.point_count - 1] > 0);
        run_on(continued, 2);
        EXPECT(same_counts(&continued->results, &simulate(base, SETS(cases[i][1]))->results),
               "case %zu", i);
    }

    const struct study *earlier = simulate(base, SETS("sweep.stop.trials=[900, 100]"));
    struct study *shorter = load(base, SETS("sweep.stop.trials=[100, 300, 200]"));
    REQUIRE(resume_from(shorter, &earlier->results, "file", &error));
    const uint64_t *kept = shorter->results.trials;
    REQUIRE(kept[0] == 100 && kept[1] == 900 && kept[2] == 100 && resume_exceeds_limit(shorter));
    REQUIRE(!resume_from(load(base, SETS("stop.trials=100")), &earlier->results, "file", &error));
    EXPECT_HAS(error.message, "longer stop rule");
}

TEST(the_floor_applies_to_what_a_mean_wastes)
{
    const struct study *study =
        simulate("{link: channel_selection, uplink: perfect, downlink: {assignment_miss: 0}, "
                 "sweep: {downlink.block_error: [0, 0.99]}, "
                 "stop: {metrics: throughput, min_errors: 1e9, floor: 0.1, max_trials: 40000}}",
                 NULL);
    REQUIRE(study->results.stopped_by[0] == STOP_FLOOR);
    REQUIRE(study->results.stopped_by[1] == STOP_MAX_TRIALS);
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(counts_do_not_depend_on_the_threads),
        CASE(instruction_sets_see_the_same_trials),
        CASE(a_point_does_not_depend_on_the_rest_of_the_study),
        CASE(axes_keep_their_typed_order),
        CASE(each_stop_rule_ends_a_point_for_its_own_reason),
        CASE(an_extended_study_equals_an_unbroken_one),
        CASE(an_interrupted_study_continues_to_the_same_counts),
        CASE(another_study_is_refused_with_the_difference),
        CASE(curves_that_differ_only_in_their_stop_rule_keep_their_own_counts),
        CASE(the_floor_applies_to_what_a_mean_wastes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
