/* The modem link with the turbo code. */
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

TEST(a_size_that_the_code_lacks_is_refused)
{
    struct study study;
    struct error error;
    REQUIRE(!try_load(coded, SETS("modem.block_bits=1001"), STUDY_TO_RUN, &study, &error));
    EXPECT_HAS(error.message, "1008");
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(the_decoder_is_within_a_twentieth_of_a_decibel_of_floating_point),
        CASE(every_modulation_decodes_up_to_100_db_and_guesses_at_minus_50),
        CASE(the_early_stop_loses_nothing),
        CASE(a_size_that_the_code_lacks_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
