/* The pusch link's receiver and HARQ. */
#include <gsl/gsl_cdf.h>

#include "phy/lte/grant.h"
#include "tests/support/support.h"

static const char small[] = "{link: pusch, pusch: {n_prb: 1, mcs: 5}, sweep: {snr_db: 0}}";

TEST(every_valid_allocation_delivers_its_blocks)
{
    static const char *const names[] = {"qpsk", "16qam", "64qam", "256qam"};
    for (uint32_t n_prb = 1, i = 0; n_prb <= LTE_MOST_PRB; n_prb++) {
        if (!lte_allocation_is_valid(n_prb))
            continue;
        const struct study *study = simulate(
            small, SETS(format("pusch={n_prb: %u, modulation: %s, ack_bits: 2, ri_bits: 1}", n_prb,
                               names[i % 4]),
                        i % 3 ? "cell.cyclic_prefix=normal" : "cell.cyclic_prefix=extended",
                        "receiver.dtx=none", "sweep.snr_db=30", "stop.trials=4"));
        EXPECT(rate_at(study, "bler", 0) == 0 && rate_at(study, "ri_error", 0) == 0 &&
                   rate_at(study, "nack_to_ack", 0) == 0,
               "%u resource blocks", n_prb);
        i++;
    }
}

TEST(bad_grants_are_refused_with_their_cause)
{
    static const char *const cases[][2] = {
        {"pusch.n_prb=7", "such as 6 or 8"},
        {"pusch={n_prb: 1, modulation: qpsk, tbs: 400}", "cannot be decoded"},
        {"pusch={n_prb: 1, modulation: qpsk, tbs: 400, rv: [0, 0], max_transmissions: 4}",
         "cannot be decoded"},
        {"pusch.n_prb=110", "such as 100 or 108"},
        {"pusch={n_prb: 2, frc: A3-1}", "has 1 resource blocks"},
        {"pusch.tbs=100", "means 72 bits"},
        {"pusch={tbs: 100}", "needs pusch.modulation"},
        {"pusch={n_prb: 1, ack_bits: 1, ack_symbols: 49}", "cannot exceed 48"},
        {"users=[{payload_hex: ff}]", "payload_hex"},
        {"users=[{rank: 2}]", "needs as many receive antennas"},
        {"users=[{}, {}, {}, {}, {}]", "5 layers"},
        {"users=[{tx_antennas: 3}]", "1, 2 or 4"},
        {"users=[{tx_antennas: 2, precoder: 6}]", "at most 5"},
        {"users=[{field: 8}]", "fields 0 to 7"},

    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct study study;
        struct error error;
        REQUIRE(!try_load(small, SETS(cases[i][0]), STUDY_TO_RUN, &study, &error));
        EXPECT_HAS(error.message, cases[i][1]);
    }
}

TEST(settings_that_fail_at_any_snr_draw_a_warning)
{
    static const char *const cases[][2] = {
        {"users=[{frequency_offset_hz: -1100}]", "within 1000 Hz"},
        {"users=[{tx_antennas: 2}]", "add up or cancel"},
        {"channel.profile=iid", "say nothing"},
        {"pusch={n_prb: 25, ack_bits: 1, ack_offset_index: 0}", "must miss ACKs"},
        {"compare={a: {pusch: {mcs: 20, ack_bits: 1, ack_symbols: 1}, receiver.dtx: "
         "cfar}}",
         "reach 1.84 standard deviations"},
        {"compare={a: {pusch: {ack_bits: 1, ack_symbols: 3}, receiver.dtx: cfar}}",
         "must exceed receiver.dtx_to_ack"},
        {"pusch={mcs: 20, rv: 2}", "among the parity bits"},
        {"pusch={modulation: qpsk, tbs: 1650}", "can hardly"},
    };
    enter_scratch_folder();
    write_text("a.yaml", small);
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        EXPECT_HAS(shell(format("$linksim check a.yaml --set '%s'", cases[i][0])).err, cases[i][1]);
}

TEST(a_reference_channel_with_the_other_cyclic_prefix_draws_a_warning)
{
    static const char *const cases[][3] = {
        {"A4-2", "normal", "set cell.cyclic_prefix: extended"},
        {"A4-1", "extended", "set cell.cyclic_prefix: normal"},
        {"A3-2", "extended", "set cell.cyclic_prefix: normal"},
        {"A4-2", "extended", NULL},
        {"A4-1", "normal", NULL},
    };
    enter_scratch_folder();
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_text(
            "a.yaml",
            format("{link: pusch, pusch: {frc: %s}, cell: {cyclic_prefix: %s}, sweep: {snr_db: 0}}",
                   cases[i][0], cases[i][1]));
        const struct outcome outcome = shell("$linksim check a.yaml");
        REQUIRE(outcome.status == 0);
        if (cases[i][2])
            EXPECT_HAS(outcome.err, cases[i][2]);
        else
            assert_string_equal(outcome.err, "");
    }
}

TEST(each_reference_channel_has_the_cyclic_prefix_of_the_standard)
{
    const struct value *rows = parse_csv(read_shared("tables/3gpp/frc.csv"));
    uint32_t channel = 0;
    VALUE_EACH (row, rows) {
        REQUIRE(channel < LTE_REFERENCE_CHANNELS);
        assert_string_equal(lte_reference_names[channel], text_at(row, "frc"));
        EXPECT_NEAR(LTE_SLOTS * (lte_slot_symbols(lte_reference_prefix(channel++)) - 1),
                    number_at(row, "data_symbols"), 0);
    }
    assert_int_equal(channel, LTE_REFERENCE_CHANNELS);
}

TEST(nothing_saturates_between_the_extremes_of_snr)
{
    const struct study *study =
        simulate("{link: pusch, pusch: {n_prb: 2, ack_bits: 1, max_transmissions: 2}, receiver: "
                 "{dtx: none}, "
                 "sweep: {pusch.modulation: [qpsk, 256qam], receiver.estimator: [ideal, best], "
                 "channel.profile: [awgn, flat], snr_db: [-50, 60, 80, 100]}, stop: {trials: 64}}",
                 NULL);
    for (size_t point = 0; point < 32; point++) {
        EXPECT_NEAR(rate_at(study, "bler", point), point % 4 == 0, 0);
        EXPECT_NEAR(rate_at(study, "undetected_error", point), 0, 0);
        if (point % 4 == 0)
            EXPECT_NEAR(rate_at(study, "ber", point), 0.5, SIGMAS * 0.5 / sqrt(64 * 264));
    }
}

static const char ack_alone[] =
    "{link: pusch, pusch: {n_prb: 1, ack_bits: 1, ack_symbols: 6}, sweep: {snr_db: -8}, "
    "receiver: {estimator: ideal, dtx: none, iterations: 1}}";

static void expect_ack_errors(const char *modulation, const char *mapping, int bits, double exact)
{
    const struct study *study =
        simulate(ack_alone,
                 SETS(format("pusch.modulation=%s", modulation), format("pusch.ack_bits=%d", bits),
                      format("pusch.ack_mapping=%s", mapping), trials(20000)));
    EXPECT_BOTH_ERRORS(study, 0, exact);
}

TEST(ack_errors_match_the_closed_forms)
{
    const double snr = 6 * db_to_power(-8);
    expect_ack_errors("qpsk", "lte", 1, q_function(sqrt(2 * snr)));
    expect_ack_errors("16qam", "corner", 1, q_function(sqrt(2 * 1.8 * snr)));
    expect_ack_errors("64qam", "lte", 1, q_function(sqrt(2 * 98.0 / 42 * snr)));
    expect_ack_errors("256qam", "corner", 1, q_function(sqrt(2 * 450.0 / 170 * snr)));
    expect_ack_errors("16qam", "plain", 1, q_function(sqrt(1.6 * snr)));
    expect_ack_errors("16qam", "corner", 2, q_function(sqrt(1.8 * snr)));
    expect_ack_errors("16qam", "plain", 2, q_function(sqrt(0.8 * snr)));
}

/* With two bits, lte's four words are a regular simplex: four orthogonal signals of 2/3 their
 * energy each. A wrong word has 2/3 of its bits wrong. */
TEST(two_ack_bits_of_lte_err_as_a_simplex)
{
    const double mean = sqrt(2 * 1.8 * 6 * db_to_power(-8) * 4 / 3);
    double right = 0;
    for (int i = -800; i <= 800; i++)
        right +=
            exp(-i * i * 0.5e-4) * pow(q_function(-0.01 * i - mean), 3) * 0.01 / sqrt(2 * M_PI);
    expect_ack_errors("16qam", "lte", 2, (1 - right) * 2 / 3);
}

TEST(the_stored_closed_form_holds_on_fading)
{
    const struct study *study =
        simulate(ack_alone, SETS("pusch.modulation=16qam",
                                 "channel={profile: flat, rx_antennas: 2}", trials(40000)));
    const double snr = 1.8 * 6 * db_to_power(-8);
    const double mu = sqrt(snr / (1 + snr));
    const double exact = (1 - mu) * (1 - mu) * (2 + mu) / 4;
    EXPECT_RATE(study, "ack_to_nack", 0, exact);
    EXPECT_NEAR(results_metric(&study->results, "ack_to_nack")->theory[0], exact, 1e-6);
}

TEST(the_dtx_detector_meets_its_target_of_false_acks)
{
    const struct study *study =
        simulate("{link: pusch, pusch: {n_prb: 1, modulation: 16qam, ack_symbols: 5}, "
                 "users: [{dtx_probability: 0.5}], channel: {profile: eva, rx_antennas: 2}, "
                 "receiver: {dtx_to_ack: 0.02, calibration_samples: 1e5, iterations: 1}, "
                 "sweep: {pusch.ack_bits: [1, 2], snr_db: [-5, 0]}}",
                 SETS(trials(30000)));
    for (size_t point = 0; point < 4; point++)
        EXPECT_NEAR(rate_at(study, "dtx_to_ack", point), 0.02,
                    SIGMAS * hypot(error_at(study, "dtx_to_ack", point), sqrt(0.02 / 1e5)));
    REQUIRE(surely_below(study, "ack_missed", 1, 0.5, 0));
}

TEST(the_calibration_hears_other_users_acks_and_weighs_by_silence)
{
    const struct study *study = simulate(
        "{link: pusch, pusch: {n_prb: 1, mcs: 9, ack_bits: 1}, channel: {profile: eva, "
        "rx_antennas: 2}, "
        "receiver: {calibration_samples: 2e4, iterations: 1}, sweep: {snr_db: 0}, compare: {"
        "shared: {users: [{dtx_probability: 1}, {field: 1}]}, "
        "apart: {pusch.ack_symbols: 12, users: [{dtx_probability: 1}, {first_prb: 5, power_db: "
        "15}]}}}",
        SETS(trials(15000)));
    for (size_t point = 0; point < 2; point++)
        EXPECT_NEAR(rate_at(study, "dtx_to_ack", point), 0.01,
                    SIGMAS * hypot(error_at(study, "dtx_to_ack", point), sqrt(0.01 / 2e4)));
}

static const char cfar[] =
    "{link: pusch, pusch: {n_prb: 1, ack_bits: 1, ack_symbols: 15}, users: [{dtx_probability: 1}], "
    "channel: {rx_antennas: 2}, receiver: {dtx: cfar, dtx_to_ack: 0.02, iterations: 1}, "
    "sweep: {snr_db: [-50, -8, 0, 8]}}";

/* Over these SNRs, noise or a long enough sum makes the statistic Gaussian. */
TEST(one_cfar_threshold_holds_the_false_acks_at_every_snr_and_on_every_channel)
{
    const struct study *study = simulate(
        cfar, SETS("compare={awgn: {}, flat: {channel.profile: flat, channel.rx_antennas: 1}, "
                   "fast: {channel.profile: etu, channel.doppler_hz: 300}, "
                   "16qam: {pusch.n_prb: 2, pusch.modulation: 16qam, channel.profile: eva}, "
                   "layers: {users.0.rank: 2, channel.profile: epa}}",
                   trials(20000)));
    for (size_t point = 0; point < 20; point++) {
        EXPECT_NEAR(q_function(study->results.parameters[0].values[point]), 0.02, 1e-6);
        EXPECT_RATE(study, "dtx_to_ack", point, 0.02);
    }
}

TEST(the_cfar_threshold_allows_for_the_four_words_of_two_bits)
{
    const struct study *study = simulate(
        cfar, SETS("pusch.ack_bits=2", "channel.profile=eva",
                   "sweep={pusch.ack_mapping: [lte, corner, plain], snr_db: 0}", trials(20000)));
    for (size_t point = 0; point < 3; point++)
        EXPECT_RATE(study, "dtx_to_ack", point, 0.02);
}

/* Without noise, 15 QPSK symbols give (2 k - 30) / sqrt(30) where k of 30 bits equal the ACK's.
 * That exceeds the threshold of 2.054 from k = 21. */
TEST(without_noise_the_cfar_detector_counts_equal_bits)
{
    const struct study *study = simulate(
        cfar, SETS("users=[{ack: [1], dtx_probability: 0.5}]", "sweep.snr_db=100", trials(40000)));
    EXPECT_RATE(study, "dtx_to_ack", 0, gsl_cdf_binomial_Q(20, 0.5, 30));
    EXPECT_NEAR(rate_at(study, "ack_missed", 0), 0, 0);
}

/* Subframe 0 and then 8 are what trial 0 meets when the subframes cycle. */
TEST(a_retransmission_moves_on_from_a_fixed_subframe)
{
    double wrong_bits[2];
    for (size_t fixed = 0; fixed < 2; fixed++)
        wrong_bits[fixed] =
            number_at(trace_of(small,
                               SETS("pusch={mcs: 20, max_transmissions: 2}", "sweep.snr_db=-3",
                                    fixed ? "cell.subframe=0" : "cell.subframe=cycle"),
                               0),
                      "users.0.rounds.1.wrong_bits");
    REQUIRE(wrong_bits[0] > 100 && wrong_bits[1] == wrong_bits[0]);
}

TEST(overwritten_symbols_cost_the_data_only_where_an_ack_is_sent)
{
    const struct study *study =
        simulate("{link: pusch, pusch: {n_prb: 1, mcs: 9}, receiver: {estimator: ideal}, sweep: "
                 "{snr_db: 3}, "
                 "compare: {none: {}, sent: {pusch.ack_bits: 1, pusch.ack_symbols: 40, "
                 "receiver.dtx_threshold: 0}, silent: {pusch.ack_bits: 1, pusch.ack_symbols: 40, "
                 "receiver.dtx_threshold: 0, users: [{dtx_probability: 1}]}}}",
                 SETS(trials(6000)));
    REQUIRE(surely_below(study, "bler", 0, 0.5, 1));
    EXPECT_NEAR(rate_at(study, "bler", 2), rate_at(study, "bler", 0), error_at(study, "bler", 0));
}

TEST(the_estimator_finds_noise_timing_and_frequency)
{
    const struct value *trace = trace_of(
        "{link: pusch, pusch: {n_prb: 25, mcs: 5}, sweep: {snr_db: 10}, channel: {rx_antennas: 2}, "
        "users: [{timing_offset_us: 1.7, frequency_offset_hz: -300}]}",
        NULL, 0);
    /* The bounds of Cramer and Rao for 1,200 reference elements at 10 dB. The noise also holds what
     * the offset leaks between subcarriers, at most 0.0013. */
    EXPECT_NEAR(number_at(trace, "users.0.estimated.noise_power"), 0.1, SIGMAS * 0.1 / sqrt(1000));
    EXPECT_NEAR(number_at(trace, "users.0.estimated.frequency_offset_hz"), -300,
                SIGMAS / sqrt(6000) / (2 * M_PI * 0.5e-3));
    EXPECT_NEAR(number_at(trace, "users.0.estimated.timing_offset_us"), 1.7,
                0.25); /* its search's step */
}

TEST(the_practical_receiver_is_within_a_decibel_and_a_half_of_the_ideal_one)
{
    const struct study *study = simulate(
        "{link: pusch, pusch: {n_prb: 6, mcs: 14}, channel: {profile: eva, doppler_hz: 70, "
        "rx_antennas: 2}, users: [{timing_offset_us: {uniform: [-1, 1]}, frequency_offset_hz: "
        "200}], "
        "sweep: {receiver.estimator: [ideal, dct_wiener], snr_db: [5, 6.5]}}",
        SETS(trials(4000)));
    REQUIRE(rate_at(study, "bler", 0) < rate_at(study, "bler", 2));
    REQUIRE(rate_at(study, "bler", 3) < rate_at(study, "bler", 0));
    REQUIRE(rate_at(study, "channel_mse", 3) < rate_at(study, "channel_mse", 2));
}

/* Sending the same bits twice on AWGN is sending them once with 3 dB more. */
TEST(chase_combining_adds_the_energy_and_new_parity_does_better)
{
    const char *scenario = "{link: pusch, pusch: {n_prb: 1, mcs: 9, max_transmissions: 2}, "
                           "receiver: {estimator: ideal}, sweep: {snr_db: [-1, 2.0103]}, "
                           "compare: {chase: {pusch.rv: [0, 0]}, incremental: {}}}";
    const struct study *study = simulate(scenario, SETS(trials(20000)));
    const double first = rate_at(study, "bler", 0);
    const double residual = rate_at(study, "residual_bler", 0);
    EXPECT_NEAR(residual, rate_at(study, "bler", 1),
                SIGMAS * hypot(error_at(study, "residual_bler", 0), error_at(study, "bler", 1)));
    REQUIRE(surely_below(study, "residual_bler", 2, 0.8, 0));
    EXPECT_NEAR(1 - rate_at(study, "throughput", 0), (1 - residual) / (1 + first),
                SIGMAS *
                    hypot(error_at(study, "throughput", 0), error_at(study, "residual_bler", 0)));
}

/* On a channel that stands still, a trial either delivers a block every k rounds or never. Time is
 * shared equally between the trials, however many blocks each gets through. */
TEST(throughput_on_slow_fading_is_the_mean_over_time)
{
    const struct study *study = simulate("{link: pusch, pusch: {n_prb: 2, mcs: 9}, receiver: "
                                         "{estimator: ideal}, channel: {profile: flat}, "
                                         "sweep: {snr_db: 1, pusch.max_transmissions: [1, 2, 3]}}",
                                         SETS(trials(4000)));
    double expected = 0;
    for (size_t k = 1; k <= 3; k++)
        expected += ((k > 1 ? rate_at(study, "residual_bler", k - 2) : 1) -
                     rate_at(study, "residual_bler", k - 1)) /
                    (double)k;
    EXPECT_NEAR(1 - rate_at(study, "throughput", 2), expected,
                SIGMAS * error_at(study, "throughput", 2));
}

/* With independent rounds, it is the blocks delivered over the transmissions that they took. */
TEST(throughput_on_fast_fading_follows_the_renewal_theorem)
{
    const struct study *study = simulate("{link: pusch, pusch: {n_prb: 1, mcs: 5}, receiver: "
                                         "{estimator: ideal}, channel: {profile: iid}, "
                                         "sweep: {snr_db: 1, pusch.max_transmissions: [1, 2, 3]}}",
                                         SETS(trials(10000)));
    const double transmissions =
        1 + rate_at(study, "residual_bler", 0) + rate_at(study, "residual_bler", 1);
    REQUIRE(transmissions > 1.2 && transmissions < 1.95);
    EXPECT_NEAR(1 - rate_at(study, "throughput", 2),
                (1 - rate_at(study, "residual_bler", 2)) / transmissions,
                SIGMAS * hypot(error_at(study, "throughput", 2),
                               error_at(study, "bler", 0) / pow(transmissions, 2)));
}

/* J0 is 0 after 8 ms at 47.85 Hz, where two rounds are as good as two antennas. */
TEST(retransmissions_meet_the_fading_of_8_ms_later)
{
    const struct study *study =
        simulate("{link: pusch, pusch: {n_prb: 1, mcs: 5}, receiver: {estimator: ideal}, sweep: "
                 "{snr_db: 3}, "
                 "channel: {profile: flat, doppler_hz: 47.85}, compare: {"
                 "antennas: {channel.rx_antennas: 2}, rounds: {pusch.max_transmissions: 2, "
                 "pusch.rv: [0, 0]},"
                 "still: {pusch.max_transmissions: 2, pusch.rv: [0, 0], channel.doppler_hz: 0}}}",
                 SETS(trials(40000)));
    EXPECT_NEAR(rate_at(study, "residual_bler", 1), rate_at(study, "bler", 0),
                SIGMAS * hypot(error_at(study, "residual_bler", 1), error_at(study, "bler", 0)));
    REQUIRE(surely_below(study, "residual_bler", 1, 0.6, 2));
}

TEST(the_waveform_agrees_inside_the_prefix_and_fails_beyond_it)
{
    const struct study *study = simulate(
        "{link: pusch, pusch: {n_prb: 2, mcs: 24}, channel: {profile: epa, doppler_hz: 5}, "
        "users: [{timing_offset_us: 1}, {first_prb: 2}], sweep: {snr_db: 22}, compare: {grid: {}, "
        "waveform: {channel.model: waveform}, "
        "late: {channel.model: waveform, users.0.timing_offset_us: 12}}}",
        SETS(trials(3000)));
    EXPECT_NEAR(rate_at(study, "bler", 1), rate_at(study, "bler", 0),
                SIGMAS * hypot(error_at(study, "bler", 0), error_at(study, "bler", 1)));
    REQUIRE(surely_below(study, "bler", 1, 0.6, 2));
}

TEST(counts_depend_on_neither_threads_nor_other_points_and_a_trace_replays_them)
{
    const char *scenario =
        "{link: pusch, pusch: {n_prb: 2, mcs: 12, max_transmissions: 3, ack_bits: "
        "1}, receiver: {calibration_samples: 5000}, channel: {profile: epa, "
        "doppler_hz: 20}, sweep: {snr_db: [0, 6]}, stop: {trials: 700}}";
    struct study *one = load(scenario, NULL);
    struct study *three = load(scenario, NULL);
    run_on(one, 1);
    run_on(three, 3);
    REQUIRE(same_counts(&one->results, &three->results));
    EXPECT_NEAR(rate_at(simulate(scenario, SETS("sweep.snr_db=6")), "ber", 0),
                rate_at(one, "ber", 1), 0);
    double wrong_bits = 0;
    for (uint64_t trial = 0; trial < 35; trial++)
        wrong_bits +=
            number_at(trace_of(scenario, SETS("sweep.snr_db=6", "receiver.dtx=none"), trial),
                      "users.0.rounds.0.wrong_bits");
    const struct study *few =
        simulate(scenario, SETS("sweep.snr_db=6", "receiver.dtx=none", "stop.trials=35"));
    REQUIRE(wrong_bits > 0);
    EXPECT_NEAR(rate_at(few, "ber", 0) * 35 * lte_grant_for(12, 2).payload_bits, wrong_bits, 1e-6);
}

TEST(a_fixed_payload_stays_in_its_digits_until_a_plan_is_made)
{
    const size_t before = test_arena.bytes;
    load("{link: pusch, pusch: {modulation: qpsk, tbs: 120000}, channel: {rx_antennas: 4}}",
         SETS(format("users=[{rank: 4, payload_hex: 'f%0119999d'}]", 0)));
    REQUIRE(test_arena.bytes - before < 480000 * sizeof(uint32_t));
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(every_valid_allocation_delivers_its_blocks),
        CASE(bad_grants_are_refused_with_their_cause),
        CASE(settings_that_fail_at_any_snr_draw_a_warning),
        CASE(a_reference_channel_with_the_other_cyclic_prefix_draws_a_warning),
        CASE(each_reference_channel_has_the_cyclic_prefix_of_the_standard),
        CASE(nothing_saturates_between_the_extremes_of_snr),
        CASE(ack_errors_match_the_closed_forms),
        CASE(two_ack_bits_of_lte_err_as_a_simplex),
        CASE(the_stored_closed_form_holds_on_fading),
        CASE(the_dtx_detector_meets_its_target_of_false_acks),
        CASE(the_calibration_hears_other_users_acks_and_weighs_by_silence),
        CASE(one_cfar_threshold_holds_the_false_acks_at_every_snr_and_on_every_channel),
        CASE(the_cfar_threshold_allows_for_the_four_words_of_two_bits),
        CASE(without_noise_the_cfar_detector_counts_equal_bits),
        CASE(a_retransmission_moves_on_from_a_fixed_subframe),
        CASE(overwritten_symbols_cost_the_data_only_where_an_ack_is_sent),
        CASE(the_estimator_finds_noise_timing_and_frequency),
        CASE(the_practical_receiver_is_within_a_decibel_and_a_half_of_the_ideal_one),
        CASE(chase_combining_adds_the_energy_and_new_parity_does_better),
        CASE(throughput_on_slow_fading_is_the_mean_over_time),
        CASE(throughput_on_fast_fading_follows_the_renewal_theorem),
        CASE(retransmissions_meet_the_fading_of_8_ms_later),
        CASE(the_waveform_agrees_inside_the_prefix_and_fails_beyond_it),
        CASE(counts_depend_on_neither_threads_nor_other_points_and_a_trace_replays_them),
        CASE(a_fixed_payload_stays_in_its_digits_until_a_plan_is_made),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
