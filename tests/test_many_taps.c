/* A ray tracer's channel: many taps, at absolute levels. */
#include "channel/profile.h"
#include "tests/support/support.h"

/* Equal taps in even steps from 0 to the last delay. */
static const char *taps_up_to(double last_ns)
{
    struct text taps = {0};
    for (int tap = 0; tap < CHANNEL_MOST_TAPS; tap++)
        text_printf(&taps, "%s{delay_ns: %g, power_db: -140}", tap ? ", " : "channel.taps=[",
                    last_ns * tap / (CHANNEL_MOST_TAPS - 1));
    text_append(&taps, "]");
    return text_finish(&taps, &test_arena);
}

TEST(only_the_differences_between_the_powers_count)
{
    static const char yaml[] = "{link: pusch, sweep: {snr_db: 4}, stop: {trials: 64}}";
    static const char taps[] =
        "channel.taps=[{delay_ns: 0, power_db: %d}, {delay_ns: 500, power_db: %d}]";
    const struct study *relative = simulate(yaml, SETS(format(taps, 0, -6)));
    REQUIRE(rate_at(relative, "ber", 0) > 0);
    for (int level = -905; level < 1000; level += 800)
        REQUIRE(same_counts(&relative->results,
                            &simulate(yaml, SETS(format(taps, level, level - 6)))->results));
}

/* Independent taps without delay sum to one Rayleigh tap. */
TEST(all_taps_fade_independently_and_share_the_power)
{
    static const char yaml[] =
        "{link: pucch, receiver: {estimator: ideal, dtx: none}, sweep: {snr_db: -16}}";
    const double snr = 96 * db_to_power(-16);
    const double exact = 0.5 * (1 - sqrt(snr / (1 + snr)));
    EXPECT_BOTH_ERRORS(simulate(yaml, SETS(taps_up_to(0), trials(8000))), 0, exact);
    EXPECT_BOTH_ERRORS(simulate(yaml, SETS(taps_up_to(0), trials(2000), "channel.model=waveform")),
                       0, exact);
}

TEST(every_link_with_delays_runs_them_on_its_models)
{
    static const struct {
        const char *keys, *metric;
        int models;
    } cases[] = {
        {"link: pucch, receiver: {dtx: none}, stop: {trials: 64}", "ack_to_nack", 2},
        {"link: channel_selection, receiver: {dtx_to_ack: 0.1, calibration_samples: 200}, stop: "
         "{trials: 64}",
         "needless_retransmission", 2},
        {"link: pusch, pusch: {n_prb: 2, max_transmissions: 2}, stop: {trials: 32}", "bler", 2},
        {"link: phich, scheduler: {users: 2}, stop: {trials: 64}", "ack_to_nack", 1},
        {"link: plp, frame: {fft: 8k, symbols: 2}, plps: [{id: a, fec_blocks: 1, code_length: "
         "16200}], stop: {trials: 1}",
         "bler.a", 2}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        for (int model = 0; model < cases[i].models; model++) {
            const struct study *study = simulate(
                format(
                    "{%s, channel: {doppler_hz: 30, rx_antennas: 2}, sweep: {snr_db: [-35, 25]}}",
                    cases[i].keys),
                SETS(taps_up_to(2000), model ? "channel.model=waveform" : "channel.model=grid"));
            EXPECT(rate_at(study, cases[i].metric, 0) > 0.2 &&
                       rate_at(study, cases[i].metric, 1) == 0,
                   "%s: %g and %g", cases[i].keys, rate_at(study, cases[i].metric, 0),
                   rate_at(study, cases[i].metric, 1));
        }
    }
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(only_the_differences_between_the_powers_count),
        CASE(all_taps_fade_independently_and_share_the_power),
        CASE(every_link_with_delays_runs_them_on_its_models),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
