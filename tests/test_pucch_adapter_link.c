/* Receivers in plain C on the PUCCH, and what a descriptor gets for the properties it leaves out.
 */
#include "phy/lte/pucch_receiver.h"
#include "tests/support/support.h"

static const char three_users[] =
    "{link: pucch, pucch: {format: 1b}, users: [{resource: [0, 1, 40], timing_offset_us: 1}], "
    "channel: {profile: eva, rx_antennas: 2}, receiver: {dtx: none}, sweep: {snr_db: [-14, -8]}, "
    "stop: {trials: 500}}";

/* For one user: the matched filter's sum of conj(reference) data, and its energy. */
static float complex correlate(const struct trial_arrays *trial, size_t user, float *energy)
{
    const size_t antennas = trial_extent(trial, "antenna");
    const int32_t *blocks = trial_input(trial, "user_block");
    const uint8_t *is_data = trial_input(trial, "is_data");
    const float complex *reference =
        (const float complex *)trial_input(trial, "reference") + user * 168;
    const float complex *received = (const float complex *)trial_input(trial, "received") +
                                    (size_t)blocks[user] * antennas * 168;
    float complex z = 0;
    *energy = 0;
    for (size_t branch = 0; branch < 2 * antennas; branch++) {
        float complex sums[2] = {0};
        for (size_t i = branch * 84; i < (branch + 1) * 84; i++)
            sums[is_data[i % 168 / 12]] += received[i] * conjf(reference[i % 168]);
        z += conjf(sums[0]) * sums[1];
        *energy += (float)(energy_of(sums[0]) / 36 + energy_of(sums[1]) / 48);
    }
    return z;
}

/* Its option `answer` names what it gives, and `fault` what goes wrong. */
static bool receive(void *state, struct trial_arrays *trial, struct error *error)
{
    (void)state;
    const char *answer = value_get(trial->options, "answer")->text;
    const double fault = trial_option(trial, "fault");
    void *out = trial_answer(trial, answer);
    if (fault == 1)
        return FAIL(error, ERROR_RUNTIME, "on purpose");
    if (trial_input(trial, "ack") || trial_input(trial, "signal") ||
        trial_input(trial, "noise_variance"))
        return FAIL(error, ERROR_RUNTIME, "it was shown too much");
    for (size_t user = 0; user < trial_extent(trial, "user"); user++) {
        float energy = 0;
        const float complex q = correlate(trial, user, &energy) * (fault == 2 ? NAN : 1);
        const float soft[2] = {crealf(q) - cimagf(q), crealf(q) + cimagf(q)};
        if (strcmp(answer, "q") == 0)
            ((float complex *)out)[user] = q;
        for (size_t bit = 0; bit < 2 && strcmp(answer, "llr") == 0; bit++)
            ((float *)out)[2 * user + bit] = soft[bit];
        for (size_t bit = 0; bit < 2 && strcmp(answer, "bits") == 0; bit++)
            ((uint8_t *)out)[2 * user + bit] = (uint8_t)((soft[bit] < 0) + 2 * (fault == 3));
        if (fault != 4) /* on a scale of its own, which also depends on the SNR */
            ((float *)trial_answer(trial, "presence"))[user] = logf(energy) - 20;
    }
    if (strcmp(answer, "channel") == 0)
        memcpy(out, trial_input(trial, "channel"),
               trial_find(trial, "channel", true)->size * sizeof(float complex));
    return true;
}

static const struct receiver plain = {{"plain"},
                                      .takes_any_option = true,
                                      .genie = (const char *const[]){"channel", NULL},
                                      .receive = receive};

/* Rounding may turn a decision on a knife's edge. */
static void expect_same_events(const struct study *a, const struct study *b)
{
    for (size_t m = 0; m < a->results.metric_count; m++) {
        for (size_t point = 0; point < a->results.point_count; point++) {
            const char *metric = a->results.metrics[m].name;
            EXPECT_NEAR(tally_events(tally_at(a, metric, point)),
                        tally_events(tally_at(b, metric, point)), 1);
        }
    }
    REQUIRE(tally_events(&a->results.metrics[0].tallies[0]) > 10);
}

TEST(each_kind_of_answer_gives_the_counts_of_its_built_in_twin)
{
    static const char *const twins[][2] = {
        {"bits", "matched"}, {"llr", "matched"}, {"q", "matched"}, {"channel", "ideal"}};
    register_receiver(&plain);
    for (size_t i = 0; i < COUNT_OF(twins); i++)
        expect_same_events(
            simulate(three_users,
                     SETS("receiver.use=plain", format("receiver.options.answer=%s", twins[i][0]))),
            simulate(three_users, SETS(format("receiver.estimator=%s", twins[i][1]))));
}

TEST(it_serves_channel_selection_through_all_rounds)
{
    const char *yaml = "{link: channel_selection, channel: {profile: flat}, receiver: {dtx: none}, "
                       "sweep: {snr_db: [-14, -8]}, stop: {trials: 1000}}";
    register_receiver(&plain);
    expect_same_events(simulate(yaml, SETS("receiver.use=plain", "receiver.options.answer=q")),
                       simulate(yaml, SETS("receiver.estimator=matched")));
    EXPECT_HAS(
        failure_of(yaml, SETS("receiver.use=plain", "receiver.options={answer: q, fault: 4}")),
        "receiver plain must give 'presence'");
}

TEST(an_unknown_statistic_is_calibrated_at_each_point)
{
    register_receiver(&plain);
    const struct study *study = simulate(
        three_users, SETS("users=[{dtx_probability: 1}]", trials(16000),
                          "receiver={use: plain, options: {answer: bits}, dtx_to_ack: 0.1, "
                          "calibration_samples: 8000}"));
    for (size_t point = 0; point < 2; point++)
        EXPECT_NEAR(rate_at(study, "dtx_to_ack", point), 0.1,
                    SIGMAS * hypot(error_at(study, "dtx_to_ack", point), sqrt(2 * 0.1 / 16000)));
    const double *thresholds = study->results.parameters[0].values;
    EXPECT_NEAR(thresholds[0] - thresholds[1], 0.6 * M_LN10, 1e-4); /* the same noise, 6 dB apart */
}

TEST(properties_that_are_left_out_take_the_cautious_value)
{
    enum isa isa = ISA_BASELINE;
    struct error error;
    REQUIRE(isa_choose(&isa, &error));
    const struct receiver *matched = part_at(pucch_receivers, 1, isa);
    const struct receiver bare = {{"bare"}, .genie = matched->genie, .stages = matched->stages};
    register_receiver(&bare);
    expect_same_events(simulate(three_users, SETS("receiver.use=bare")),
                       simulate(three_users, SETS("receiver.estimator=matched")));

    const char *alone = "{link: pucch, receiver: {use: bare, dtx_to_ack: 0.1}, sweep: {snr_db: 0}, "
                        "stop: {trials: 16}}";
    const double calibrated = simulate(alone, NULL)->results.parameters[0].values[0];
    const double exact = simulate(alone, SETS("receiver={estimator: matched, dtx_to_ack: 0.1}"))
                             ->results.parameters[0]
                             .values[0];
    REQUIRE(calibrated != exact);
    EXPECT_NEAR(calibrated, exact, 0.03 * exact);
    struct study study;
    REQUIRE(!try_load(alone, SETS("sampling=importance"), STUDY_TO_RUN, &study, &error));
    EXPECT_HAS(error.message, "does not know what makes receiver bare err");
}

TEST(a_faulty_receiver_ends_the_run_with_its_cause)
{
    static const char *const faults[][2] = {
        {"{answer: q, fault: 1}", "receiver plain failed: on purpose"},
        {"{answer: q, fault: 2}", "gave a NaN or an infinity in 'q'"},
        {"{answer: llr, fault: 2}", "gave a NaN in 'llr'"},
        {"{answer: bits, fault: 3}", "a value other than 0 and 1 in 'bits'"},
        {"{answer: presence}", "exactly one of bits, llr, q or channel, but gave 0"}};
    register_receiver(&plain);
    for (size_t i = 0; i < COUNT_OF(faults); i++)
        EXPECT_HAS(failure_of(three_users, SETS("receiver.use=plain",
                                                format("receiver.options=%s", faults[i][0]))),
                   faults[i][1]);
}

static const char *identity_of(const char *receiver)
{
    return load(three_users, SETS(format("receiver=%s", receiver)))->results.settings[0];
}

TEST(names_and_options_are_checked_and_identify_the_study)
{
    assert_string_equal(identity_of("{estimator: best}"), identity_of("{estimator: delay_search}"));
    assert_string_equal(identity_of("{estimator: sic, options: {passes: 3}}"),
                        identity_of("{estimator: sic}"));
    assert_string_equal(identity_of("{estimator: sic, options: {passes: 2, slope_db: -9}}"),
                        identity_of("{estimator: sic, options: {slope_db: -9.0, passes: 2}}"));
    const struct study *swept =
        load(three_users, SETS("receiver.estimator=sic", "sweep.receiver.options.passes=1:2"));
    REQUIRE(swept->curve_count == 2);
    assert_string_not_equal(swept->results.settings[0], swept->results.settings[1]);
    EXPECT_HAS(load(three_users, SETS("receiver.options.passes=2"))->warnings->message,
               "receiver.options.passes has no effect");

    static const char *const refusals[][2] = {
        {"receiver={estimator: sic, options: {passes: 1.5}}", "a whole number from 1 to 16"},
        {"receiver.use=mine", "no receiver 'mine' is registered; receiver.use can be greedy"},
        {"receiver.use=greedy", "asks the genie for 'ack', but on this link it has only channel"}};
    register_receiver(&(struct receiver){{"greedy"}, .genie = (const char *const[]){"ack", NULL}});
    for (size_t i = 0; i < COUNT_OF(refusals); i++) {
        struct study study;
        struct error error;
        REQUIRE(!try_load(three_users, SETS(refusals[i][0]), STUDY_TO_RUN, &study, &error));
        EXPECT_HAS(error.message, refusals[i][1]);
    }
}

TEST(the_arrays_fit_together)
{
    const char *const *sets = SETS("users.0.dtx_probability=0.4", "users.0.resource=[0, 1]");
    const float complex *signal = NULL;
    const float complex *reference = NULL;
    const float complex *channel = NULL;
    const uint8_t *is_data = NULL;
    const uint8_t *ack = NULL;
    const uint8_t *silent = NULL;
    static const float complex points[2][2] = {{1, -I}, {I, -1}}; /* TS 36.211 Table 5.4.1-1 */
    for (uint64_t trial = 14; trial < 20; trial++) {
        REQUIRE(array_of(three_users, sets, trial, "signal", (const void **)&signal)->size == 336);
        array_of(three_users, sets, trial, "reference", (const void **)&reference);
        array_of(three_users, sets, trial, "channel", (const void **)&channel);
        array_of(three_users, sets, trial, "is_data", (const void **)&is_data);
        array_of(three_users, sets, trial, "ack", (const void **)&ack);
        array_of(three_users, sets, trial, "silent", (const void **)&silent);
        for (size_t i = 0; i < 336; i++) {
            float complex sum = 0;
            for (size_t user = 0; user < 2; user++)
                sum += (float)!silent[user] * channel[user * 336 + i] *
                       reference[user * 168 + i % 168] *
                       (is_data[i % 168 / 12] ? points[ack[2 * user]][ack[2 * user + 1]] : 1);
            EXPECT_NEAR((double)cabsf(sum - signal[i]), 0, 1e-5);
        }
    }
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(each_kind_of_answer_gives_the_counts_of_its_built_in_twin),
        CASE(it_serves_channel_selection_through_all_rounds),
        CASE(an_unknown_statistic_is_calibrated_at_each_point),
        CASE(properties_that_are_left_out_take_the_cautious_value),
        CASE(a_faulty_receiver_ends_the_run_with_its_cause),
        CASE(names_and_options_are_checked_and_identify_the_study),
        CASE(the_arrays_fit_together),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
