/* The modem link with the turbo code and the LDPC code. */
#include "tests/support/support.h"

static const char coded[] =
    "{link: modem, modem: {modulation: bpsk, code: turbo, block_bits: 1024}, sweep: {ebn0_db: 1}}";

/* The published rate must lie between ours 0.05 dB to either side of its Eb/N0. */
TEST(the_decoder_is_within_a_twentieth_of_a_decibel_of_floating_point)
{
    size_t checked = 0;
    VALUE_EACH (row, parse_csv(read_shared("tables/fec_reference_curves.csv"))) {
        const double rate = number_at(row, "fer");
        if (strncmp(text_at(row, "code"), "lte_turbo", 9) != 0 ||
            number_at(row, "N") != 3 * number_at(row, "K") + 12 ||
            strcmp(text_at(row, "decoder"), "maxlog_0.75_float32") != 0 || rate > 0.3 ||
            rate < 0.03)
            continue;
        const double ebn0_db = number_at(row, "ebn0_db");
        const struct study *study =
            simulate(coded, SETS(format("modem.block_bits=%s", text_at(row, "K")),
                                 format("modem.iterations=%s", text_at(row, "iterations")),
                                 strstr(text_at(row, "code"), "awgn") ? "channel.profile=awgn"
                                                                      : "channel.profile=iid",
                                 format("sweep.ebn0_db=[%g, %g]", ebn0_db - 0.05, ebn0_db + 0.05),
                                 trials((uint64_t)(6e6 / number_at(row, "K")))));
        const double theirs = rate / sqrt(number_at(row, "frame_errors"));
        EXPECT(rate_at(study, "bler", 0) + SIGMAS * hypot(error_at(study, "bler", 0), theirs) >
                       rate &&
                   rate_at(study, "bler", 1) - SIGMAS * hypot(error_at(study, "bler", 1), theirs) <
                       rate,
               "%s, K = %s at %g dB", text_at(row, "code"), text_at(row, "K"), ebn0_db);
        checked++;
    }
    REQUIRE(checked >= 8);
}

TEST(every_modulation_decodes_up_to_100_db_and_guesses_at_minus_50)
{
    const struct study *study =
        simulate(coded, SETS("sweep={modem.modulation: [bpsk, qpsk, 8psk, 16qam, 64qam, 256qam], "
                             "channel.profile: [awgn, iid], snr_db: [-50, 40, 70, 100]}",
                             "modem.code_rate=3/4", "stop.trials=32"));
    for (size_t point = 0; point < 48; point++)
        EXPECT_NEAR(rate_at(study, "ber", point), point % 4 ? 0 : 0.5,
                    point % 4 ? 0 : SIGMAS * 0.5 / sqrt(32 * 1024));
}

/* The CRC's 24 bits carry no information, so the two are compared at one Es/N0. */
TEST(the_early_stop_loses_nothing)
{
    const struct study *study = simulate(
        coded, SETS("sweep={snr_db: -4.2, modem.early_stop: [false, true]}", trials(4000)));
    EXPECT_NEAR(rate_at(study, "bler", 1), rate_at(study, "bler", 0),
                SIGMAS * hypot(error_at(study, "bler", 0), error_at(study, "bler", 1)));
    REQUIRE(rate_at(study, "bler", 0) > 0.05 && rate_at(study, "bler", 0) < 0.5);
}

TEST(the_resolved_scenario_has_the_iterations_if_all_codes_agree_on_them)
{
    static const char plain[] = "{link: modem, modem: {code: turbo}, sweep: {snr_db: 0}}";
    REQUIRE(number_at(load(plain, NULL)->resolved, "modem.iterations") == 6);
    REQUIRE(number_at(load(plain, SETS("modem.code=ldpc"))->resolved, "modem.iterations") == 50);
    const struct study *both = load(plain, SETS("compare={a: {}, b: {modem.code: ldpc}}"));
    const struct study *again = load(both->results.scenario_resolved, NULL);
    for (size_t curve = 0; curve < 2; curve++)
        assert_string_equal(again->results.settings[curve], both->results.settings[curve]);
}

TEST(a_size_that_the_code_lacks_is_refused)
{
    struct study study;
    struct error error;
    REQUIRE(!try_load(coded, SETS("modem.block_bits=1001"), STUDY_TO_RUN, &study, &error));
    EXPECT_HAS(error.message, "1008");
}

static const char ldpc[] =
    "{link: modem, modem: {code: ldpc, code_length: 16200}, sweep: {snr_db: 0}}";

/* One constellation for each code. scripts/thresholds measures all 96, and far down the curves. */
TEST(ldpc_blocks_decode_just_above_the_published_snr_and_fail_well_below)
{
    size_t index = 0;
    VALUE_EACH (row, parse_csv(read_shared("tables/atsc3/required_snr.csv"))) {
        index++;
        const uint32_t bits = (uint32_t)number_at(row, "bits_per_cell");
        const double snr_db = number_at(row, "awgn_db");
        if ((uint32_t)number_at(row, "rate_num") % 4 * 2 + 2 != bits)
            continue;
        const struct study *study = simulate(
            ldpc,
            SETS(bits == 2 ? "modem.modulation=qpsk" : format("modem.modulation=%uqam", 1U << bits),
                 format("modem.code_rate=%s/15", text_at(row, "rate_num")),
                 format("modem.code_length=%s", text_at(row, "n")),
                 format("sweep.snr_db=[%g, %g]", snr_db - 1.5, snr_db + 0.3), "stop.trials=2"));
        EXPECT(rate_at(study, "bler", 0) == 1 && rate_at(study, "bler", 1) == 0, "row %zu", index);
    }
    REQUIRE(index == 96);
}

TEST(ldpc_decodes_up_to_100_db_and_guesses_at_minus_50)
{
    const struct study *study =
        simulate(ldpc, SETS("sweep={modem.modulation: [qpsk, 16qam, 64qam, 256qam], "
                            "channel.profile: [awgn, iid], snr_db: [-50, 40, 100]}",
                            "modem.outer_code=none", "modem.iterations=20", "stop.trials=2"));
    for (size_t point = 0; point < 24; point++)
        EXPECT_NEAR(rate_at(study, "ber", point), point % 3 ? 0 : 0.5,
                    point % 3 ? 0 : SIGMAS * 0.5 / sqrt(2 * 8640));
}

/* A block fails when its one gain takes it below the waterfall, which lies between these SNRs. */
TEST(on_flat_fading_ldpc_fails_at_the_outage_rate)
{
    const struct study *fixed = simulate(ldpc, SETS("sweep.snr_db=[0.5, 1.4]", "stop.trials=16"));
    REQUIRE(rate_at(fixed, "bler", 0) == 1 && rate_at(fixed, "bler", 1) == 0);
    const struct study *study =
        simulate(ldpc, SETS("channel.profile=flat", "sweep.snr_db=5", trials(640)));
    const double slack = SIGMAS * error_at(study, "bler", 0);
    REQUIRE(rate_at(study, "bler", 0) > -expm1(-db_to_power(0.5 - 5)) - slack);
    REQUIRE(rate_at(study, "bler", 0) < -expm1(-db_to_power(1.4 - 5)) + slack);
}

TEST(every_ldpc_constellation_decodes_when_rotated)
{
    const struct study *study =
        simulate(ldpc, SETS("sweep={modem.modulation: [qpsk, 16qam, 64qam, 256qam], "
                            "modem.q_delay: [false, true], snr_db: [22, 100]}",
                            "modem.rotation_deg=dvb_t2", "channel.profile=iid", "stop.trials=2"));
    for (size_t point = 0; point < 16; point++)
        REQUIRE(rate_at(study, "bler", point) == 0);
}

/* On AWGN the waterfall stays between the SNRs of the outage test. On fading, a weak code gains. */
TEST(rotation_with_q_delay_helps_ldpc_on_fading_alone)
{
    const struct study *fixed =
        simulate(ldpc, SETS("modem.rotation_deg=dvb_t2", "modem.q_delay=true",
                            "sweep.snr_db=[0.5, 1.4]", "stop.trials=16"));
    REQUIRE(rate_at(fixed, "bler", 0) == 1 && rate_at(fixed, "bler", 1) == 0);
    const struct study *faded = simulate(
        ldpc, SETS("modem.rotation_deg=dvb_t2", "modem.code_rate=13/15", "channel.profile=iid",
                   "sweep={modem.q_delay: [false, true], snr_db: 10}", "stop.trials=16"));
    REQUIRE(rate_at(faded, "bler", 0) == 1 && rate_at(faded, "bler", 1) == 0);
}

TEST(an_ldpc_trace_shows_errors_and_their_correction)
{
    const struct value *trace =
        trace_of(ldpc, SETS("modem.modulation=16qam", "sweep.snr_db=8"), 21);
    REQUIRE(strlen(text_at(trace, "payload")) == 8472);
    assert_string_equal(text_at(trace, "payload"), text_at(trace, "decoded"));
    const char *sent = text_at(trace, "bits");
    const char *decided = text_at(trace, "decided_bits");
    double wrong = 0;
    for (size_t i = 0; i < 16200; i++)
        wrong += sent[i] != decided[i];
    REQUIRE(wrong > 0.05 * 16200 && wrong < 0.15 * 16200);
    REQUIRE(number_at(trace, "iterations") > 1 && number_at(trace, "iterations") < 50);
}

TEST(what_atsc_lacks_is_refused)
{
    static const char *const cases[][2] = {{"modem.code_rate=1/2", "nearest is 8/15"},
                                           {"modem.code_rate=14/15", "nearest is 13/15"},
                                           {"modem.code_length=32400", "16200 or 64800"},
                                           {"modem.modulation=8psk", "no 8psk"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct study study;
        struct error error;
        REQUIRE(!try_load(ldpc, SETS(cases[i][0]), STUDY_TO_RUN, &study, &error));
        EXPECT_HAS(error.message, cases[i][1]);
    }
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(the_decoder_is_within_a_twentieth_of_a_decibel_of_floating_point),
        CASE(every_modulation_decodes_up_to_100_db_and_guesses_at_minus_50),
        CASE(the_early_stop_loses_nothing),
        CASE(the_resolved_scenario_has_the_iterations_if_all_codes_agree_on_them),
        CASE(a_size_that_the_code_lacks_is_refused),
        CASE(ldpc_blocks_decode_just_above_the_published_snr_and_fail_well_below),
        CASE(ldpc_decodes_up_to_100_db_and_guesses_at_minus_50),
        CASE(on_flat_fading_ldpc_fails_at_the_outage_rate),
        CASE(every_ldpc_constellation_decodes_when_rotated),
        CASE(rotation_with_q_delay_helps_ldpc_on_fading_alone),
        CASE(an_ldpc_trace_shows_errors_and_their_correction),
        CASE(what_atsc_lacks_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
