#include <gsl/gsl_rng.h>

#include "sim/legs/pucch/settings.h"
#include "tests/support/support.h"

/* Lines 1 to 3; a case's own text starts on line 4. */
#define HEAD "link: pucch\nreceiver: {estimator: matched}\nsweep: {snr_db: 0}\n"
#define SWEEP "link: pucch\nreceiver: {estimator: matched}\nsweep:\n"

static void expect_refusal(const char *yaml, const char *const *sets, const char *start,
                           const char *cause)
{
    struct study study;
    struct error error;
    EXPECT(!try_load(yaml, sets, STUDY_TO_RUN, &study, &error), "accepted: %s", yaml);
    assert_int_equal(error.kind, ERROR_INPUT);
    EXPECT(strncmp(error.message, start, strlen(start)) == 0, "%s is not at %s", error.message,
           start);
    EXPECT_HAS(error.message, cause);
}

TEST(faults_are_named_with_their_line_and_column)
{
    static const char *const cases[][3] = {
        {"", "1:1", "a scenario is a mapping"},
        {"title: x\n", "1:1", "'link' is required"},
        {"link: puch\n", "1:7", "did you mean 'pucch'?"},
        {"link: modem\n", "1:1", "sweep.snr_db is required"},
        {HEAD "chanel: {}\n", "4:1", "did you mean 'channel'?"},
        {HEAD "channel:\n  dopler_hz: 5\n", "5:3", "did you mean 'doppler_hz'?"},
        {HEAD "doppler_hz: 5\n", "4:1", "did you mean 'channel.doppler_hz'?"},
        {HEAD "snr_db: 5\n", "4:1", "under sweep"},
        {HEAD "channel: {profile: ett}\n", "4:20", "did you mean 'etu'?"},
        {HEAD "channel: {rx_antennas: 9}\n", "4:24", "from 1 to 8, not '9'"},
        {HEAD "channel: {rx_antennas: 1.5}\n", "4:24", "a whole number"},
        {HEAD "channel: {doppler_hz: nan}\n", "4:23", "a number from 0"},
        {HEAD "channel: {doppler_hz: 5 Hz}\n", "4:23", "without a unit"},
        {HEAD "channel: {doppler_hz: 5,5}\n", "4:25", "decimals with a point"},
        {HEAD "channel: {doppler_hz: }\n", "4:11", "not nothing"},
        {HEAD "channel: etu\n", "4:10", "must be a mapping"},
        {HEAD "channel: {profile: tdl-a}\n", "4:20", "delay_spread_ns"},
        {HEAD "channel: {speed_kmh: 3}\n", "4:22", "needs channel.carrier_ghz"},
        {HEAD "channel: {taps: [{power_db: 0}]}\n", "4:18", "delay_ns"},
        {HEAD "seed: 1\nseed: 2\n", "5:1", "repeated (first on line 4)"},
        {HEAD "cell: {id: 1}\ncell.id: 2\n", "5:1", "repeated"},
        {HEAD "cell:\n\tid: 1\n", "5:1", "a tab"},
        {HEAD "cell: {id: 1\n", "5:1", "starts on line 4"},
        {HEAD "title: a\x01z\n", "4:9", "plain text"},
        {SWEEP "  snr_db: [0,5, 1,5]\n", "4:12", "decimal comma"},
        {SWEEP "  snr_db: [-1, -0,5, 0]\n", "4:16", "decimal comma"},
        {SWEEP "  snr_db: [0,5; 1,5]\n", "4:14", "decimals with a point"},
        {SWEEP "  snr_db: {from: 0, to: 2, step: 0,5}\n", "4:36", "decimals with a point"},
        {SWEEP "  snr_db: [10 100]\n", "4:12", "one number or several"},
        {SWEEP "  snr_db: 10:2:0\n", "4:11", "never takes"},
        {SWEEP "  snr_db: [0:1e-9:1]\n", "4:12", "the limit is 2000"},
        {HEAD "channel: {profile: ETU70, doppler_hz: 5}\n", "4:20", "its own Doppler"},
        {HEAD "stop: {trials: \"1,000\"}\n", "4:16", "write thousands as"},
        {HEAD "---\nlink: modem\n", "5:1", "second YAML document"},
        {HEAD "cell: &a {id: *a}\n", "4:15", "no anchor"},
        {HEAD "pucch: {n_cs: 3}\n", "4:15", "multiple of pucch.delta_shift"},
        {HEAD "users: []\n", "4:8", "not an empty list"},
        {HEAD "users: [{resource: 900}]\n", "4:20", "outside the band"},
        {HEAD "users: [{resource: {from: 5, to: 1}}]\n", "4:20", "never takes"},
        {HEAD "users: [{ack: [1, 0]}]\n", "4:15", "one bit"},
        {HEAD "users: [{measure: false}]\n", "4:8", "nothing is counted"},
        {HEAD "users: [{power_db: {uniform: [3, 1]}}]\n", "4:30", "low end"},
        {HEAD "users: [{power_db: {normal: [3]}}]\n", "4:29", "two numbers"},
        {HEAD "users: [{resource: 1, cce: 2}]\n", "4:28", "both a resource and a cce"},
        {HEAD "pucch: {scheduler: cce}\n", "4:20", "users given by cce"},
        {HEAD "pucch: {aggregation_weights: [1, 2]}\n", "4:30", "four numbers"},
        {HEAD "pucch: {format: 1b}\nreceiver.dtx: coherent\n", "5:15",
         "not for format 1b; use energy or off_axis"},
        {HEAD "receiver.ack_threshold: 0.5\n", "4:25", "must not lie above"},
        {HEAD "receiver.window_advance_us: 5\n", "4:29", "cannot exceed the cyclic prefix"},
        {HEAD "channel: {fft_size: 512}\n", "4:21", "such as 1024"},
        {HEAD "requirements: [{metric: dtx_to_ack, limit: 0.1}]\n", "4:25", "never measure"},
        {"link: pucch\nreceiver: {dtx_to_ack: 1e-9}\n", "2:24",
         "needs receiver.calibration_samples"},
        {"link: modem\nchannel: {model: waveform}\n", "2:18", "no waveform"},
        {HEAD "compare: {a: {pucch.rotaton: lte}}\n", "4:15", "did you mean 'rotation'?"},
        {HEAD "compare: {a: {users.3.power_db: 1}}\n", "4:15", "a list of 1"},
        {HEAD "compare: {a: {link: modem}}\n", "4:15", "whole study"},
        {HEAD "targets: {nack_to_ak: 0.1}\n", "4:11", "did you mean 'nack_to_ack'?"},
        {HEAD "targets: {nack_to_ack: 2}\n", "4:24", "to 1"},
        {HEAD "stop: {metrics: [ber]}\n", "4:17", "unknown metric 'ber'"},
        {HEAD "stop: {trials: 0}\n", "4:16", "from 1"},
        {HEAD "plot: {x: seed}\n", "4:11", "an axis of the sweep"},
        {SWEEP "  snr_db: []\n", "4:11", "needs a value"},
        {SWEEP "  snr_db: [1, x]\n", "4:15", "not 'x'"},
        {SWEEP "  snr_db: [1, 1.0]\n", "4:15", "twice"},
        {SWEEP "  snr_db: {from: 0, to: 1, step: 0}\n", "4:11", "never takes"},
        {SWEEP "  snr_db: {from: 0, to: 1, step: 1e-9}\n", "4:11", "the limit is 2000"},
        {SWEEP "  snr: 0\n", "4:3", "did you mean 'snr_db'?"},
        {SWEEP "  ebn0_db: 0\n", "4:12", "sweeps snr_db"},
        {SWEEP "  snr_db: 0\n  cell.id: [1, 999]\n", "5:16", "0 to 503"},
        {SWEEP "  cell.id: [1]\ncompare: {a: {cell.id: 2}}\n", "5:15", "both swept and set"},
        {"link: modem\nchannel: {profile: etu}\n", "2:20", "awgn, flat or iid"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        expect_refusal(cases[i][0], NULL, format("test.yaml:%s: ", cases[i][1]), cases[i][2]);
}

TEST(faults_in_a_set_name_the_option)
{
    static const char *const cases[][2] = {{"cell.id", "KEY=VALUE"},
                                           {"cell.idd=1", "did you mean 'id'?"},
                                           {"cell.idd=null", "unknown key"},
                                           {"cell.id=[", "not valid YAML"},
                                           {"cell..id=1", "not a path"},
                                           {"users.power_db=1", "an index"},
                                           {"receiver.estimator.x=1", "single value"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        expect_refusal(HEAD, SETS(cases[i][0]), format("--set %s: ", cases[i][0]), cases[i][1]);
}

TEST(aliases_and_nesting_are_limited)
{
    struct text bomb = {0};
    text_append(&bomb, "a0: &a0 [x, x, x, x, x, x, x, x, x]\n");
    for (int i = 1; i < 12; i++)
        text_printf(&bomb, "a%d: &a%d [*a%d, *a%d, *a%d, *a%d]\n", i, i, i - 1, i - 1, i - 1,
                    i - 1);
    expect_refusal(text_finish(&bomb, &test_arena), NULL, "test.yaml:", "limit of 100000 values");
    for (int i = 0; i < 5000; i++)
        text_append(&bomb, "[");
    expect_refusal(text_finish(&bomb, &test_arena), NULL, "test.yaml:1:34", "nested deeper");
}

TEST(a_key_without_effect_draws_one_warning_unless_some_curve_uses_it)
{
    assert_string_equal(
        warnings_from(HEAD "channel: {doppler_hz: 70}\n", SETS("sweep.cell.id=[1, 2]")),
        "test.yaml:4:11: warning: channel.doppler_hz has no effect on the awgn and iid profiles\n");
    assert_string_equal(warnings_from(HEAD "channel: {doppler_hz: 70}\n",
                                      SETS("sweep.channel.profile=[awgn, eva]")),
                        "");
    EXPECT_HAS(warnings_from(HEAD "compare: {a: {cell.id: 1}}\n", SETS("cell.id=2")),
               "every variant");
    EXPECT_HAS(warnings_from(HEAD "targets: {dtx_to_ack: 0.1}\n", NULL), "never measure");
}

TEST(values_reach_the_link_in_its_units)
{
    const struct study *study =
        load(HEAD "users: [{resource: 4}, {}, {resource: [9, 20]}]\nseed: 8999999999999999999\n",
             SETS("channel={speed_kmh: 120, carrier_ghz: 2, taps: [{delay_ns: 0}, {delay_us: 2, "
                  "power_db: -3}]}",
                  "users.2.power_db={uniform: [-1, 5]}",
                  "sweep.snr_db={from: -0.3, to: 0.3, step: 0.1}"));
    const struct pucch_settings *settings = study->curves[0].settings;
    REQUIRE(settings->user_count == 4 && settings->users[1].n_pucch == 5);
    EXPECT_NEAR(settings->users[3].settings->path.power_db.centre, 2, 0);
    EXPECT_NEAR(settings->channel.fading.doppler_hz, 222.376, 1e-3);
    EXPECT_NEAR(settings->channel.fading.profile.delay_s[1], 2e-6, 1e-15);
    EXPECT_NEAR(settings->channel.fading.profile.power[1], 0.33386, 1e-5);
    REQUIRE(study->results.seed == 8999999999999999999);
    assert_int_equal(study->results.axes[0].count, 7);
    assert_string_equal(study->results.axes[0].labels[3], "0");
    assert_string_equal(study->results.axes[0].labels[6], "0.3");
}

TEST(the_resolved_scenario_is_the_same_study)
{
    const struct study *study =
        load(read_text(SOURCE_DIR "/scenarios/pucch/rotation.yaml"),
             SETS("sweep.channel.profile=[epa, eva]", "title='a: \"b\" #c'"));
    const struct study *again = load(study->results.scenario_resolved, NULL);
    assert_string_equal(again->results.scenario_resolved, study->results.scenario_resolved);
    for (size_t curve = 0; curve < 4; curve++)
        assert_string_equal(again->results.settings[curve], study->results.settings[curve]);
}

TEST(a_mutated_scenario_loads_or_is_refused_with_its_place)
{
    const char *original = read_text(SOURCE_DIR "/scenarios/pucch/rotation.yaml");
    const size_t length = strlen(original);
    char *text = malloc(2 * (length + 1));
    REQUIRE(text);
    const char *clean = memcpy(text + length + 1, original, length + 1);
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
    static const char letters[] = "{}[]:,.-&*#'\"\n\t 0199e~";
    size_t accepted = 0;
    for (int round = 0; round < 4000; round++) {
        memcpy(text, clean, length + 1);
        for (int change = 0; change <= round % 3; change++)
            text[gsl_rng_uniform_int(rng, length)] =
                letters[gsl_rng_uniform_int(rng, sizeof letters - 1)];
        struct study study;
        struct error error;
        if (try_load(text, NULL, STUDY_TO_RUN, &study, &error))
            accepted++;
        else
            EXPECT(error.kind == ERROR_INPUT && strncmp(error.message, "test.yaml:", 10) == 0 &&
                       error.message[10] != ' ',
                   "%s", error.message);
        arena_free(&test_arena);
    }
    REQUIRE(accepted > 100 && accepted < 3900);
    gsl_rng_free(rng);
    free(text);
}

TEST(a_path_may_add_to_an_earlier_one_but_not_override_it)
{
    expect_refusal(SWEEP "  channel.rx_antennas: [1, 2]\n  channel: [{profile: eva}]\n", NULL,
                   "test.yaml:5:3: ", "channel would override channel.rx_antennas in the sweep");
    expect_refusal(SWEEP "  channel: [{}, {rx_antennas: 4}]\n  channel.rx_antennas: [1, 2]\n", NULL,
                   "test.yaml:5:3: ", "channel.rx_antennas would override channel in the sweep");
    expect_refusal(HEAD "compare: {a: {users.0.power_db: 3, users: [{}]}}\n", NULL,
                   "test.yaml:4:36: ", "users would override users.0.power_db in variant 'a'");
    expect_refusal(HEAD "compare: {a: {users: [{power_db: 1}], users.0.power_db: 3}}\n", NULL,
                   "test.yaml:4:39: ", "would override users in variant 'a'");
    const struct study *study =
        load(SWEEP "  channel: [{profile: eva}]\n  channel.rx_antennas: 2\n"
                   "compare: {a: {users: [{resource: 7}], users.0.power_db: 3}}\n",
             NULL);
    EXPECT_HAS(study->results.settings[0], "resource: [7]\nusers.0.power_db: 3\n");
    EXPECT_HAS(study->results.settings[0], "profile: eva\nchannel.rx_antennas: 2\n");
}

TEST(an_axis_cannot_take_a_name_of_the_results_file)
{
    expect_refusal(SWEEP "  requirements: [[{metric: ack_missed, limit: 0.1}]]\n", NULL,
                   "test.yaml:4:3: ", "requirements cannot be an axis");
    static const char *const groups[] = {"metrics", "parameters", "state", "variant"};
    for (size_t i = 0; i < COUNT_OF(groups); i++)
        expect_refusal(format(SWEEP "  %s: [1]\n", groups[i]), NULL, "test.yaml:4:3: ", groups[i]);
    const struct study *study = load(HEAD "requirements: [{metric: ack_missed, limit: 0.1}]\n",
                                     SETS("sweep.requirements.0.limit=[0.1, 0.2]"));
    assert_int_equal(study->results.requirement_count, 2);
}

TEST(a_default_that_is_written_out_leaves_the_study_the_same)
{
    static const char selection[] = "{link: channel_selection}";
    static const char two[] = HEAD "users: [{resource: 4}, {}]\n";
    /* A scenario, a change to nothing, and a real one. */
    static const char *const cases[][3] = {
        {HEAD, "channel.profile=AWGN", "channel.profile=flat"},
        {HEAD "channel: {taps: [{delay_ns: 0}]}\n", "channel.profile=custom",
         "channel.taps.0.delay_ns=1"},
        {HEAD, "channel.correlation=0", "channel.correlation=0.1"},
        {HEAD "channel: {correlation: high}\n", "channel.tx_correlation=0.9",
         "channel.correlation=low"},
        {HEAD, "users=[{resource: 0}]", "users=[{resource: [0, 1]}]"},
        {two, "users.1.cell_id=0", "users.1.cell_id=1"},
        {two, "users.1.resource=5", "users.1.resource=1"},
        {HEAD, "receiver.calibration_samples=2e5", "receiver.calibration_samples=1e5"},
        {HEAD "receiver.ack_threshold: -0.3\n", "receiver.nack_threshold=0.3",
         "receiver.nack_threshold=0.2"},
        {selection, "downlink.carriers=3", "downlink.carriers=2"},
        {selection, "resources=[{cce: 0}, {cce: 1}, {cce: 2}]",
         "resources=[{cce: 0}, {cce: 2}, {cce: 1}]"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *plain = load(cases[i][0], NULL)->results.settings[0];
        assert_string_equal(load(cases[i][0], SETS(cases[i][1]))->results.settings[0], plain);
        assert_string_not_equal(load(cases[i][0], SETS(cases[i][2]))->results.settings[0], plain);
    }
}

TEST(an_unused_snr_target_format_or_table_draws_a_warning)
{
    static const char perfect[] = "{link: channel_selection, uplink: perfect}";
    static const char real[] = "{link: channel_selection, sweep: {snr_db: 0}}";
    static const char *const cases[][3] = {
        {perfect, "targets.lost_block=0.1", "targets has no effect"},
        {perfect, "requirements=[{metric: lost_block, limit: 0.1, snr_db: 0}]",
         "snr_db has no effect"},
        {perfect, "sweep.snr_db=[0, 1]", "sweep.snr_db has no effect"},
        {real, "pucch.format=1b", "pucch.format has no effect"},
        {real, "table.constellation=8psk", "table.constellation has no effect"},
        {real, "table.bundling=true", "table.bundling has no effect"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        EXPECT_HAS(warnings_from(cases[i][0], SETS(cases[i][1])), cases[i][2]);
    assert_string_equal(
        warnings_from(real, SETS("sweep.uplink=[perfect, pucch]", "targets.lost_block=0.1",
                                 "pucch.format=1b", "users=[{resource: 9}]")),
        "");
}

TEST(a_set_reaches_a_variant_with_a_dot_in_its_name)
{
    static const char yaml[] = HEAD "compare: {1: {}, 1.4 MHz: {cell.n_prb: 6}}\n";
    const struct results *results =
        &load(yaml, SETS("compare.1.4 MHz.cell.id=3", "compare.1.cell.id=4"))->results;
    assert_int_equal(results->variants.count, 2);
    EXPECT_HAS(results->settings[0], "cell.id: 4\n");
    EXPECT_HAS(results->settings[1], "cell.id: 3\ncell.n_prb: 6\n");
    assert_int_equal(load(yaml, SETS("compare.1.4 MHz=null"))->results.variants.count, 1);
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(faults_are_named_with_their_line_and_column),
        CASE(faults_in_a_set_name_the_option),
        CASE(aliases_and_nesting_are_limited),
        CASE(a_key_without_effect_draws_one_warning_unless_some_curve_uses_it),
        CASE(values_reach_the_link_in_its_units),
        CASE(the_resolved_scenario_is_the_same_study),
        CASE(a_mutated_scenario_loads_or_is_refused_with_its_place),
        CASE(a_path_may_add_to_an_earlier_one_but_not_override_it),
        CASE(an_axis_cannot_take_a_name_of_the_results_file),
        CASE(a_default_that_is_written_out_leaves_the_study_the_same),
        CASE(an_unused_snr_target_format_or_table_draws_a_warning),
        CASE(a_set_reaches_a_variant_with_a_dot_in_its_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
