/* The field's other words for keys, choices and metrics: accepted, explained, or left alone. */
#include "tests/support/support.h"

static const char *refusal_of(const char *yaml)
{
    struct study study;
    struct error error;
    EXPECT(!try_load(yaml, NULL, STUDY_TO_INSPECT, &study, &error), "accepted: %s", yaml);
    return format("%s", error.message);
}

TEST(a_true_synonym_gives_the_same_study)
{
    static const char *const pairs[][2] = {
        {"modem, sweep: {esn0_db: [10]}", "modem, sweep: {snr_db: [10]}"},
        {"modem, sweep.EbNo_dB: auto, targets: {FER: 0.1}",
         "modem, sweep.ebn0_db: auto, targets: {bler: 0.1}"},
        {"modem, modem: {mod: 4-QAM, fec: uncoded}",
         "modem, modem: {modulation: qpsk, code: none}"},
        {"modem, stop.metrics: [per], plot: {metrics: fer, x: channel.n_rx}, "
         "sweep: {channel: {num_rx: [1, 2]}}",
         "modem, stop.metrics: [bler], plot: {metrics: bler, x: channel.rx_antennas}, "
         "sweep: {channel.rx_antennas: [1, 2]}"},
        {"modem, requirements: [{metric: fer, limit: 0.1, esn0_db: 3}]",
         "modem, requirements: [{metric: bler, limit: 0.1, snr_db: 3}]"},
        {"pucch, ues: [{cfo_hz: 5}], compare: {ues: {ues.0.cfo_hz: 9, receiver.estimator: genie}}",
         "pucch, users: [{frequency_offset_hz: 5}], "
         "compare: {ues: {users.0.frequency_offset_hz: 9, receiver.estimator: genie}}"},
        {"pusch, ues: [{}, {first_prb: 6}], targets: {fer.1: 0.1}, channel.profile: Pedestrian A",
         "pusch, users: [{}, {first_prb: 6}], targets: {bler.1: 0.1}, channel.profile: peda"}};
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        assert_string_equal(
            load(format("{link: %s}", pairs[i][0]), NULL)->results.scenario_resolved,
            load(format("{link: %s}", pairs[i][1]), NULL)->results.scenario_resolved);
}

TEST(a_set_reaches_a_key_by_any_of_its_names)
{
    const struct study *study =
        load("{link: modem, sweep: {esn0_db: 1}, channel: {rx_antennas: 2}}",
             SETS("sweep.snr_db=7", "channel.n_rx=4"));
    REQUIRE(study->results.axis_count == 1 && study->curves[0].snr_db[0] == 7);
    EXPECT_HAS(study->results.settings[0], "channel.rx_antennas: 4");
}

/* The closed form of Gray-labelled 16QAM at that Es/N0. At the same Eb/N0 it would be 0.00175. */
TEST(esn0_is_the_snr)
{
    const struct study *study =
        simulate("{link: modem, modem: {modulation: 16qam}, sweep: {esn0_db: [10]}}", NULL);
    const double d = sqrt(10.0 / 5);
    EXPECT_RATE(study, "ber", 0,
                (3 * q_function(d) + 2 * q_function(3 * d) - q_function(5 * d)) / 4);
}

TEST(a_near_synonym_is_explained)
{
    static const char *const cases[][2] = {
        {"modem, channel: {profile: rayleigh}", "are flat and iid: flat keeps its gain"},
        {"modem, channel: {profile: Rician}", "channel.k_factor_db"},
        {"pucch, channel: {profile: TDL-D}", "channel.taps"},
        {"modem, sweep: {sinr_db: 0}", "without any interference"},
        {"modem, sweep: {esn0: 0}", "did you mean 'snr_db'?"},
        {"modem, esn0_db: 0", "snr_db belongs directly under sweep"},
        {"modem, sweep: {esn0_db: 0, snr_db: 0}", "'esn0_db' means snr_db, which is given too"},
        {"modem, stop: {max_errors: 5}", "after which a point stops"},
        {"modem, plot: {width_cm: 8.9}", "'width_in' is that quantity in another unit"},
        {"modem, plot: {height_mm: 60}", "'height_in' is that quantity in another unit"},
        {"modem, channel: {doppler_khz: 5}", "'doppler_hz' is that quantity in another unit"},
        {"modem, n_rx: 2", "did you mean 'channel.rx_antennas'?"},
        {"pucch, power_db: 2", "'users[].power_db'"},
        {"pusch, channel: {tx_antennas: 2}", "did you mean 'users[].tx_antennas'?"},
        {"pusch, pusch: {max_retransmissions: 3}", "so it is one more"},
        {"pucch, targets: {false_alarm: 0.01}", "dtx_to_ack counts an ACK where nothing was sent"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        EXPECT_HAS(refusal_of(format("{link: %s}", cases[i][0])), cases[i][1]);
}

TEST(no_hint_points_to_another_thing)
{
    static const char *const cases[] = {"pdsch",
                                        "pdcch",
                                        "modem, sweep: {ecn0_db: 0}",
                                        "modem, sweep: {sir_db: 0}",
                                        "modem, channel: {tx_antennas: 2}",
                                        "modem, modem: {modulation: 32qam}",
                                        "modem, modem: {modulation: 16psk}",
                                        "modem, modem: {modulation: dpsk}",
                                        "modem, targets: {mer: 0.1}",
                                        "pucch, pucch: {format: 2a}",
                                        "pucch, channel: {profile: vehb}",
                                        "pucch, targets: {nack_missed: 0.1}",
                                        "pucch, targets: {dtx_to_nack: 0.1}",
                                        "pusch, targets: {ser: 0.1}",
                                        "pusch, pusch: {frc: A3-9}"};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *message = refusal_of(format("{link: %s}", cases[i]));
        EXPECT(!strstr(message, "did you mean"), "%s", message);
    }
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(a_true_synonym_gives_the_same_study),
        CASE(a_set_reaches_a_key_by_any_of_its_names),
        CASE(esn0_is_the_snr),
        CASE(a_near_synonym_is_explained),
        CASE(no_hint_points_to_another_thing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
