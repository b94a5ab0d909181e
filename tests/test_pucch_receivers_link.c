/* The best receiver, the DTX detectors and their calibration. */
#include "tests/support/support.h"

static const char leak[] = "{link: pucch, pucch: {rotation: alternate, slot_remapping: false}, "
                           "users: [{resource: 0, dtx_probability: 0.5}, {resource: 1, power_db: "
                           "10, timing_offset_us: 3, ack_probability: 0.9, measure: false}], "
                           "channel: {profile: eva, rx_antennas: 2}, receiver: {estimator: "
                           "matched, dtx_to_ack: 0.04, calibration_samples: 16000}, "
                           "sweep: {snr_db: 3}, stop: {trials: 16000}}";

/* The calibration's own sample adds to the error. */
static void expect_false_alarms(const struct study *study, size_t point)
{
    EXPECT_NEAR(rate_at(study, "dtx_to_ack", point), 0.04,
                SIGMAS * hypot(error_at(study, "dtx_to_ack", point), sqrt(0.04 / 16000)));
}

TEST(at_an_equal_false_alarm_rate_each_detector_beats_energy_under_a_leak)
{
    const struct study *study =
        simulate(leak, SETS("compare={energy: {}, coherent: {receiver.dtx: coherent}, off_axis: "
                            "{receiver.dtx: off_axis}, "
                            "best: {receiver.estimator: best}, ideal: {receiver: {estimator: "
                            "ideal, dtx: coherent}}}"));
    for (size_t point = 0; point < 5; point++) {
        expect_false_alarms(study, point);
        REQUIRE(point == 0 || surely_below(study, "ack_missed", point, 0.5, 0));
    }
    study = simulate(leak, SETS("pucch.format=1b", "pucch.rotation_deg=45",
                                "sweep={receiver.dtx: [energy, off_axis], snr_db: 15}"));
    expect_false_alarms(study, 0);
    expect_false_alarms(study, 1);
    REQUIRE(surely_below(study, "ack_missed", 1, 0.8, 0));
}

TEST(a_threshold_for_noise_alone_is_fooled_by_the_leak)
{
    REQUIRE(rate_at(simulate(leak, SETS("receiver.calibration=noise_only", "stop.trials=2000")),
                    "dtx_missed", 0) > 0.9);
}

TEST(every_detector_meets_its_target_on_noise_alone)
{
    const struct study *study = simulate(
        leak, SETS("users.1=null", "sweep={receiver.estimator: [matched, best], receiver.dtx: "
                                   "[energy, coherent, off_axis], snr_db: [-40, 90]}"));
    for (size_t point = 0; point < 12; point++)
        expect_false_alarms(study, point);
}

TEST(a_calibration_serves_many_scheduled_users_and_any_number_of_threads)
{
    const char *const *sets = SETS("users=[{cce: {from: 0, to: 7}, dtx_probability: 0.3, "
                                   "timing_offset_us: {uniform: [0, 3]}, ack_probability: 0.9}, "
                                   "{resource: 8, dtx_probability: 0.1, power_db: -9}]",
                                   "pucch={scheduler: cce}", "receiver.estimator=best",
                                   "receiver.calibration_samples=32000", "stop.trials=8000");
    struct study *alone = load(leak, sets);
    struct study *shared = load(leak, sets);
    run_on(alone, 1);
    run_on(shared, 3);
    expect_false_alarms(alone, 0);
    REQUIRE(same_counts(&alone->results, &shared->results));
    EXPECT_NEAR(alone->results.parameters[0].values[0], shared->results.parameters[0].values[0], 0);
}

TEST(given_thresholds_are_applied_to_q_and_recorded)
{
    const char *coherent = "receiver={estimator: matched, dtx: coherent, energy_threshold: 0, "
                           "ack_threshold: -0.8, nack_threshold: 0.3}";
    const char *off_axis =
        "receiver={estimator: matched, dtx: off_axis, energy_threshold: 0, off_axis_deg: 50}";
    for (uint64_t trial = 0; trial < 40; trial++) {
        const struct value *trace = trace_of(leak, SETS(coherent), trial);
        const double re = number_at(trace, "users.0.q.0");
        const double im = number_at(trace, "users.0.q.1");
        assert_string_equal(text_at(trace, "users.0.decided_ack"), re < -0.8  ? "1"
                                                                   : re > 0.3 ? "0"
                                                                              : "");
        EXPECT_NEAR(number_at(trace, "nack_threshold"), 0.3, 1e-7);
        EXPECT_NEAR(number_at(trace_of(leak, SETS(off_axis), trial), "users.0.decided_dtx"),
                    atan2(fabs(re), fabs(im)) < 50 * M_PI / 180, 0);
    }
    expect_false_alarms(
        simulate(leak, SETS("receiver.dtx=coherent", "receiver.energy_threshold=1.5")), 0);
}

TEST(q_is_the_sent_symbol_when_nothing_disturbs_it)
{
    const char *const estimators[] = {"ideal", "matched", "best"};
    for (size_t i = 0; i < 6; i++) {
        const struct value *trace =
            trace_of("{link: pucch, pucch: {format: 1b}, users: [{resource: 1, ack: [1, 0], "
                     "power_db: -7}], channel: {profile: flat}}",
                     SETS(format("receiver={dtx: none, estimator: %s}", estimators[i / 2]),
                          i % 2 ? "cell.cyclic_prefix=extended" : "seed=1"),
                     4);
        EXPECT_NEAR(number_at(trace, "users.0.q.0"), 0, 1e-4);
        EXPECT_NEAR(number_at(trace, "users.0.q.1"), 1, 1e-4);
    }
}

TEST(best_finds_a_late_user_suppresses_neighbours_and_costs_little_otherwise)
{
    const char *const compared =
        "{link: pucch, receiver: {dtx: none}, channel: {profile: eva, rx_antennas: 2}, "
        "sweep: {receiver.estimator: [matched, best], snr_db: -12}, stop: {trials: 20000}}";
    REQUIRE(surely_below(simulate(compared, SETS("users.0.timing_offset_us=3")), "ack_missed", 1,
                         0.4, 0));
    REQUIRE(surely_below(
        simulate(compared,
                 SETS("users=[{resource: {from: 0, to: 5}, timing_offset_us: {uniform: [0, 3]}}]",
                      "channel={profile: flat}", "sweep.snr_db=10", "stop.trials=6000")),
        "ack_missed", 1, 0.3, 0));
    /* On a flat channel and on time, the matched filter is the optimum: best is within 0.5 dB. */
    const struct study *flat = simulate(
        compared, SETS("channel.profile=flat", "sweep.snr_db=[-15.5, -15]", trials(200000)));
    REQUIRE(rate_at(flat, "ack_missed", 3) < rate_at(flat, "ack_missed", 0));
}

TEST(best_survives_extreme_snrs)
{
    const struct study *study =
        simulate(leak, SETS("users.1=null", "receiver.estimator=best", "channel.doppler_hz=300",
                            "sweep.snr_db=[-100, 100, 150]"));
    for (size_t point = 0; point < 3; point++) {
        expect_false_alarms(study, point);
        EXPECT_NEAR(rate_at(study, "ack_missed", point),
                    point ? 0 : 1 - rate_at(study, "dtx_to_ack", 0),
                    point ? 0 : SIGMAS * sqrt(0.04 / 4000 + 0.04 / 8000));
    }
}

/* These users are orthogonal on their own shifts, but best also looks beside them. */
TEST(best_meets_its_target_among_aligned_users_on_a_flat_channel)
{
    const struct study *study =
        simulate(leak, SETS("pucch=null", "receiver.estimator=best",
                            "users=[{resource: 0, dtx_probability: 0.5}, {resource: [1, 2, 3, 4, "
                            "5], measure: false}]",
                            "sweep={channel.profile: [awgn, flat], snr_db: [-5, 20]}"));
    for (size_t point = 0; point < 4; point++)
        expect_false_alarms(study, point);
}

/* A strong NACK on the same resource is never read as ACK, so the calibration sees no false one. */
TEST(a_calibrated_threshold_is_never_zero)
{
    const struct study *study =
        simulate(leak, SETS("pucch=null", "channel=null", "stop.trials=16",
                            "users.1={resource: 0, ack: [0], measure: false}",
                            "sweep={receiver.estimator: [matched, best], receiver.dtx: [energy, "
                            "coherent], snr_db: 20}"));
    assert_string_equal(study->results.parameters[0].name, "energy_threshold");
    for (size_t point = 0; point < 4; point++)
        REQUIRE(study->results.parameters[0].values[point] >= 1);
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(at_an_equal_false_alarm_rate_each_detector_beats_energy_under_a_leak),
        CASE(a_threshold_for_noise_alone_is_fooled_by_the_leak),
        CASE(every_detector_meets_its_target_on_noise_alone),
        CASE(a_calibration_serves_many_scheduled_users_and_any_number_of_threads),
        CASE(given_thresholds_are_applied_to_q_and_recorded),
        CASE(q_is_the_sent_symbol_when_nothing_disturbs_it),
        CASE(best_finds_a_late_user_suppresses_neighbours_and_costs_little_otherwise),
        CASE(best_survives_extreme_snrs),
        CASE(best_meets_its_target_among_aligned_users_on_a_flat_channel),
        CASE(a_calibrated_threshold_is_never_zero),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
