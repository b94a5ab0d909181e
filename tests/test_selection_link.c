/* The HARQ loop, over a perfect uplink and over the real one. */
#include "tests/support/support.h"

static const char perfect[] = "{link: channel_selection, uplink: perfect}";
static const char real[] =
    "{link: channel_selection, receiver: {estimator: matched, energy_threshold: 2.5}}";

static double value_at_point(const struct study *study, const char *metric, size_t point)
{
    return results_estimate(&study->results, results_metric(&study->results, metric), point).value;
}

TEST(a_perfect_uplink_gives_the_exact_values)
{
    const struct study *study =
        simulate(perfect, SETS("sweep.scheme=[no_dai, count, dai]", trials(1000000)));
    const char *const metrics[] = {"lost_block", "needless_retransmission"};
    const double exact[] = {5.4298e-3, 3.5343e-4};
    for (size_t i = 0; i < 6; i++) {
        const double rate = i / 2 ? 0 : exact[i % 2];
        EXPECT_RATE(study, metrics[i % 2], i / 2, rate);
        EXPECT_NEAR(results_metric(&study->results, metrics[i % 2])->theory[i / 2], rate,
                    1e-5 * rate);
    }
}

TEST(changing_schedules_and_unequal_carriers_follow_the_enumeration)
{
    const struct study *study = simulate(
        perfect,
        SETS("downlink={schedule_probability: 0.6, outage_probability: 0.1, assignment_miss: 0.1}",
             "compare={a: {scheme: no_dai, downlink: {assignment_miss: [0.3, 0.2, 0], block_error: "
             "[0.1, 0.5, 0.2]}}, "
             "b: {scheme: count_bundled, downlink.carriers: 5}, c: {scheme: count_flagged}, d: "
             "{scheme: count_8psk}, "
             "e: {scheme: lte, downlink.ack_bits: 3}}",
             trials(200000)));
    for (size_t point = 0; point < 5; point++)
        for (size_t m = 0; m < 2; m++)
            EXPECT_RATE(study, study->results.metrics[m].name, point,
                        study->results.metrics[m].theory[point]);
    REQUIRE(rate_at(study, "lost_block", 0) > 0 &&
            rate_at(study, "needless_retransmission", 1) > 0);
}

TEST(a_lossless_scheme_retransmits_as_the_geometric_series_says)
{
    const struct study *study =
        simulate(perfect, SETS("downlink={assignment_miss: 0.1, block_error: [0.5, 0.3], "
                               "block_error_per: attempt, ack_bits: 4}",
                               "sweep={scheme: [count, lte], downlink.max_transmissions: [1, 3]}",
                               trials(200000)));
    const double first = 1 - 0.9 * 0.5;
    const double later = 1 - 0.9 * 0.7;
    for (size_t point = 0; point < 4; point++) {
        const double residual = point % 2 ? first * later * later : first;
        const double transmissions = point % 2 ? 1 + first + first * later : 1;
        EXPECT_RATE(study, "residual_loss", point, residual);
        EXPECT_NEAR(value_at_point(study, "mean_transmissions", point), transmissions,
                    SIGMAS * 2 * error_at(study, "mean_transmissions", point));
        EXPECT_NEAR(value_at_point(study, "throughput", point), (1 - residual) / transmissions,
                    SIGMAS * error_at(study, "throughput", point));
    }
}

TEST(one_carrier_under_count_is_format_1a_trial_for_trial)
{
    const char *const receivers[] = {"receiver={estimator: matched}",
                                     "receiver={calibration_samples: 4000}"};
    for (size_t i = 0; i < 4; i++) {
        const char *channel = format("channel={profile: etu, doppler_hz: 70, model: %s}",
                                     i == 3 ? "waveform" : "grid");
        const char *metric = i % 2 ? "nack_to_ack" : "ack_missed";
        const struct study *selection = simulate(
            real,
            SETS(format("downlink={carriers: 1, assignment_miss: 0, block_error: %zu}", i % 2),
                 receivers[i / 2], channel, "sweep.snr_db=-12", "stop.trials=3000"));
        const struct study *plain =
            simulate("{link: pucch}", SETS(format("users.0.ack=%zu", 1 - i % 2), receivers[i / 2],
                                           channel, "sweep.snr_db=-12", "stop.trials=3000"));
        REQUIRE(rate_at(plain, metric, 0) > 0);
        assert_memory_equal(tally_at(selection, metric, 0)->events,
                            tally_at(plain, metric, 0)->events, sizeof(double[TALLY_GROUPS]));
    }
}

/* Eight carriers, each ACK pattern on a 16QAM point of a configured resource; the last is bundled.
 */
static const char *large_table(void)
{
    struct text rows = {0};
    text_append(&rows, "table={constellation: 16qam, bundling: true, rows: [");
    for (uint32_t acks = 0; acks < 256; acks++) {
        char state[9] = "";
        for (int i = 0; i < 8; i++)
            state[i] = acks >> i & 1U ? 'A' : 'x';
        text_printf(&rows, "{state: %s, resource: %u, point: %u}, ", state, acks / 16 % 8 + 1,
                    acks % 16);
    }
    text_append(&rows, "]}");
    return text_finish(&rows, &test_arena);
}

TEST(a_clean_real_uplink_equals_the_perfect_one)
{
    const char *const *const cases[] = {
        SETS("scheme=count_8psk", "users=[{resource: [4, 9]}, {cell_id: 3, power_db: -40}]",
             "terminal.timing_offset_us=1"),
        SETS("scheme=count_flagged", "resources=[{cce: 0}, {configured: 40}, {cce: 3}, {cce: 19}]",
             "receiver.estimator=best"),
        SETS("scheme=lte", "downlink.ack_bits=4", "channel.model=waveform"),
        SETS("scheme=table", large_table(),
             "resources=[{configured: 0}, {configured: 1}, {configured: 2}, {configured: 3}, "
             "{configured: 4}, {configured: 5}, {configured: 6}, {configured: 7}]"),
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct study *study = simulate(
            real,
            SETS("downlink={assignment_miss: 0.2, block_error: 0.3, schedule_probability: 0.8}",
                 "receiver.energy_threshold=200", "sweep={uplink: [perfect, pucch], snr_db: 20}",
                 "stop.trials=1000", cases[i][0], cases[i][1], cases[i][2]));
        for (size_t m = 0; m < study->results.metric_count; m++)
            assert_memory_equal(study->results.metrics[m].tallies[0].events,
                                study->results.metrics[m].tallies[1].events,
                                sizeof(double[TALLY_GROUPS]));
    }
}

TEST(a_silent_terminal_gives_false_acks_at_the_target)
{
    const struct study *study = simulate(
        real, SETS("receiver={dtx_to_ack: 0.03, calibration_samples: 16000}", "channel.profile=eva",
                   "downlink={assignment_miss: 1, max_transmissions: 1, schedule_probability: 0.7}",
                   "sweep.snr_db=5", "stop.trials=16000",
                   "compare={alone: {receiver.estimator: matched}, crowded: {users: [{power_db: "
                   "10, timing_offset_us: 3}]}}"));
    for (size_t point = 0; point < 2; point++)
        EXPECT_NEAR(rate_at(study, "dtx_to_ack", point), 0.03,
                    SIGMAS * M_SQRT2 * error_at(study, "dtx_to_ack", point));
}

TEST(each_point_has_its_own_loop_and_a_fade_outlasts_the_rounds)
{
    const char *channel = "channel={profile: flat, doppler_hz: 1}";
    const struct study *whole =
        simulate(real, SETS(channel, "sweep.snr_db=[-12, -8, -4]", "stop.trials=6000"));
    const struct study *part = simulate(real, SETS(channel, "sweep.snr_db=-8", "stop.trials=6000"));
    assert_memory_equal(tally_at(whole, "throughput", 1), tally_at(part, "throughput", 0),
                        sizeof(struct tally));
    const struct study *speeds = simulate(
        real, SETS(channel, "sweep={channel.doppler_hz: [1, 48], snr_db: -8}", "stop.trials=6000"));
    REQUIRE(surely_below(speeds, "mean_transmissions", 1, 0.9, 0));
}

TEST(a_trace_follows_the_loop_and_means_leave_their_counts_empty)
{
    const struct value *trace =
        trace_of(real, SETS("downlink={assignment_miss: 0, block_error: [0, 1, 0]}"), 5);
    assert_int_equal(at(trace, "rounds")->count, 4);
    assert_string_equal(text_at(trace, "rounds.0.state"), "ANA");
    assert_string_equal(text_at(trace, "rounds.1.state"), "-N-");
    REQUIRE(number_at(trace, "rounds.0.heard.symbol.1") == 1 && at(trace, "delivered")->count == 2);
    REQUIRE(at(trace, "users")->count == 1 && number_at(trace, "users.0.symbol.1") == 1 &&
            at(trace, "users.0.grid")->count == 14);

    enter_scratch_folder();
    write_text("a.yaml", "{link: channel_selection, uplink: perfect, stop: {trials: 1000}, "
                         "downlink: {assignment_miss: 0, block_error: 0}}");
    const char *csv =
        output_of("$linksim run a.yaml --plot a.png >/dev/null && $linksim show a.h5 --csv");
    EXPECT_HAS(csv, "variant,metric,value");
    EXPECT_HAS(csv, "\ndefault,throughput,1,0.996");
    EXPECT_HAS(csv, ",1,,,1000,trials\n");
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(a_perfect_uplink_gives_the_exact_values),
        CASE(changing_schedules_and_unequal_carriers_follow_the_enumeration),
        CASE(a_lossless_scheme_retransmits_as_the_geometric_series_says),
        CASE(one_carrier_under_count_is_format_1a_trial_for_trial),
        CASE(a_clean_real_uplink_equals_the_perfect_one),
        CASE(a_silent_terminal_gives_false_acks_at_the_target),
        CASE(each_point_has_its_own_loop_and_a_fade_outlasts_the_rounds),
        CASE(a_trace_follows_the_loop_and_means_leave_their_counts_empty),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
