/* Importance sampling against closed forms, and against plain sampling where that can reach. */
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>

#include "tests/support/support.h"

static const char pucch[] =
    "{link: pucch, sampling: importance, receiver: {estimator: ideal, dtx: none}}";
static const char modem[] = "{link: modem, sampling: importance, modem: {block_bits: 24}}";

/* The standard error must be small too, or any estimate would pass. */
static void expect_exact(const struct study *study, const char *metric, size_t point, double exact)
{
    /* Near 1, every trial may have failed, which shows no variation. */
    const double least =
        exact > 0.5
            ? sqrt(exact * (1 - exact) / tally_opportunities(tally_at(study, metric, point)))
            : 0;
    const double error = fmax(error_at(study, metric, point), least);
    EXPECT(error < 0.05 * sqrt(sample_divisor()) * exact &&
               fabs(rate_at(study, metric, point) - exact) < SIGMAS * error,
           "%s at point %zu: %g +- %g, not %g", metric, point, rate_at(study, metric, point), error,
           exact);
}

static size_t expect_closed_forms(const struct study *study, const char *metric)
{
    const double *theory = results_metric(&study->results, metric)->theory;
    size_t checked = 0;
    for (size_t point = 0; point < study->results.point_count; point++) {
        if (theory[point] > 1e-25) {
            expect_exact(study, metric, point, theory[point]);
            checked++;
        }
    }
    return checked;
}

TEST(the_ideal_pucch_receiver_meets_its_closed_forms_at_1e_9)
{
    const struct study *awgn = simulate(pucch, SETS("sweep.snr_db=-7.27", trials(32768)));
    expect_exact(awgn, "nack_to_ack", 0, q_function(sqrt(2 * 96 * db_to_power(-7.27))));
    const struct study *faded = simulate(
        pucch, SETS("channel={profile: flat, rx_antennas: 2}", "sweep.snr_db=21.5", trials(65536)));
    const double mu = sqrt(1 / (1 + 1 / (96 * db_to_power(21.5))));
    expect_exact(faded, "ack_to_nack", 0, (1 - mu) * (1 - mu) * (2 + mu) / 4);
    REQUIRE(fabs(log10(rate_at(awgn, "nack_to_ack", 0) * rate_at(faded, "ack_to_nack", 0)) + 18) <
            0.3);

    const struct study *others = simulate(
        pucch,
        SETS("compare={a: {pucch.format: 1b}, b: {channel: {profile: flat, k_factor_db: 12, "
             "rx_antennas: 2}},"
             "c: {channel: {profile: flat, rx_antennas: 4, correlation: high}, pucch.format: 1b}}",
             "sweep.snr_db=-4", trials(98304)));
    REQUIRE(expect_closed_forms(others, "nack_to_ack") == 3);
}

/* The chance that a non-central chi-square with energy `wrong` exceeds one with `right`. Each has
 * two complex dimensions, and is a Poisson mixture of gamma variables. */
static double matched_error_rate(double right, double wrong)
{
    double sum = 0;
    for (unsigned i = 0; i < 200; i++)
        for (unsigned j = 0; j < 30; j++)
            sum += gsl_ran_poisson_pdf(i, right) * gsl_ran_poisson_pdf(j, wrong) *
                   gsl_cdf_beta_P(0.5, 2 + i, 2 + j);
    return sum;
}

TEST(the_matched_receiver_and_its_energy_detector_meet_theirs)
{
    const double snr = 2 * 12 * db_to_power(-5); /* of one symbol in both slots */
    const struct study *study =
        simulate(pucch, SETS("receiver.estimator=matched", "sweep.snr_db=-5", trials(49152)));
    expect_exact(study, "nack_to_ack", 0,
                 matched_error_rate(snr * pow(sqrt(3) + 2, 2) / 2, snr * pow(sqrt(3) - 2, 2) / 2));

    study = simulate(pucch, SETS("receiver={estimator: matched, dtx: energy, energy_threshold: 7}",
                                 "pucch.format=1", "users=[{dtx_probability: 0.5}]",
                                 "sweep.snr_db=-3", trials(98304)));
    double missed = 0;
    for (unsigned i = 0; i < 300; i++)
        missed += gsl_ran_poisson_pdf(i, 168 * db_to_power(-3)) * gsl_cdf_gamma_P(28, 4 + i, 1);
    expect_exact(study, "dtx_missed", 0, gsl_cdf_gamma_Q(28, 4, 1));
    expect_exact(study, "ack_missed", 0, missed);
}

TEST(it_agrees_with_plain_sampling_on_epa_and_etu)
{
    static const char *const changes[] = {
        "{channel: {profile: epa, doppler_hz: 5}}",
        "{channel: {profile: etu, doppler_hz: 300, rx_antennas: 2}, pucch.format: 1b}",
        "{channel: {profile: etu, k_factor_db: 3}, users: [{timing_offset_us: 1}]}",
        "{channel: {profile: iid}, users: [{power_db: {uniform: [-9, 3]}}]}",
        "{channel: {profile: epa}, receiver: {estimator: best, dtx: energy, energy_threshold: 3}}"};
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        const struct study *study = simulate(
            pucch, SETS("receiver.estimator=matched", format("compare={only: %s}", changes[i]),
                        "sweep={sampling: [plain, importance], snr_db: -11}", trials(32768)));
        EXPECT_NEAR(rate_at(study, "ack_missed", 1), rate_at(study, "ack_missed", 0),
                    SIGMAS *
                        hypot(error_at(study, "ack_missed", 0), error_at(study, "ack_missed", 1)));
        REQUIRE(rate_at(study, "ack_missed", 0) > 0.01);
    }
}

/* With no noise to speak of, the rate no longer depends on the SNR that sets the first biases. */
TEST(it_finds_the_floor_that_doppler_leaves)
{
    const struct study *study = simulate(
        pucch, SETS("receiver.estimator=matched", "channel={profile: flat, doppler_hz: 900}",
                    "users=[{ack_probability: 0}]",
                    "sweep={sampling: [plain, importance], snr_db: 70}", trials(65536)));
    REQUIRE(error_at(study, "nack_to_ack", 1) <
            0.2 * sqrt(sample_divisor()) * rate_at(study, "nack_to_ack", 1));
    EXPECT_RATE(study, "nack_to_ack", 0, rate_at(study, "nack_to_ack", 1));
}

TEST(every_modulation_meets_its_closed_forms_on_every_channel)
{
    const struct study *study = simulate(
        modem,
        SETS("compare={awgn: {}, flat: {channel: {profile: flat, rx_antennas: 3}}, "
             "iid: {channel: {profile: iid, rx_antennas: 2, correlation: 0.7, k_factor_db: 3}}}",
             "sweep={modem.modulation: [bpsk, qpsk, 8psk, 16qam, 64qam, 256qam], snr_db: [0, 16, "
             "34]}",
             trials(49152)));
    const struct study *alike =
        simulate(modem, SETS("channel={profile: flat, rx_antennas: 3, correlation: 1}",
                             "sweep.snr_db=130", trials(16384)));
    REQUIRE(expect_closed_forms(alike, "ber") == 1);
    REQUIRE(expect_closed_forms(study, "ber") >= 45 && expect_closed_forms(study, "ser") >= 45 &&
            expect_closed_forms(study, "bler") >= 45);
}

TEST(intervals_from_the_weights_keep_their_coverage)
{
    enum { SEEDS = 400 };
    const struct study *study =
        simulate(modem, SETS("channel={profile: flat, rx_antennas: 2}",
                             "sweep={seed: {from: 1, to: 400}, snr_db: 45}", "stop.trials=512"));
    const struct metric *metric = results_metric(&study->results, "ber");
    double covered = 0;
    double width = 0;
    for (size_t point = 0; point < SEEDS; point++) {
        const struct estimate rate = results_estimate(&study->results, metric, point);
        covered += rate.low <= metric->theory[point] && metric->theory[point] <= rate.high;
        width += (rate.high - rate.low) / rate.value;
    }
    REQUIRE(covered / SEEDS > 0.95 - SIGMAS * sqrt(0.95 * 0.05 / SEEDS) && width / SEEDS < 1);
}

TEST(extreme_snrs_give_a_guess_and_a_bound)
{
    const char *const scenarios[] = {modem, pucch};
    for (size_t i = 0; i < 2; i++) {
        const struct study *study =
            simulate(scenarios[i], SETS("sweep.snr_db=[-50, 100]", "stop.trials=4096"));
        const struct metric *metric = &study->results.metrics[0];
        EXPECT_NEAR(rate_at(study, metric->name, 0), 0.5,
                    0.02 + SIGMAS * error_at(study, metric->name, 0));
        const struct estimate clean = results_estimate(&study->results, metric, 1);
        REQUIRE(clean.value == 0 && clean.high == LEAST_WEIGHTED_RATE);
    }
}

TEST(where_it_is_not_valid_it_is_refused)
{
    static const char *const cases[][3] = {
        {pucch, "users=[{resource: [0, 1]}]", "one user"},
        {pucch, "users.0.power_db={normal: [0, 2]}", "rare users.0.power_db"},
        {pucch, "users.0.frequency_offset_hz={uniform: [0, 900]}", "within 500 Hz"},
        {pucch, "receiver.estimator=best", "ideal or matched"},
        {modem, "modem={code: turbo}", "code: none"},
        {modem, "modem.q_delay=true", "q_delay"},
        {"{link: pusch, pusch: {frc: A3-1}}", "sampling=importance", "no importance"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct study study;
        struct error error;
        REQUIRE(!try_load(cases[i][0], SETS(cases[i][1], "sweep.snr_db=0"), STUDY_TO_RUN, &study,
                          &error));
        EXPECT_HAS(error.message, cases[i][2]);
    }
}

TEST(few_effective_events_draw_a_warning_and_weights_survive_the_file)
{
    enter_scratch_folder();
    write_text("s.yaml", pucch);
    const struct outcome run =
        shell("$linksim run s.yaml --set sweep.snr_db=-7 --set stop.trials=256");
    EXPECT_HAS(run.err, "effective sample size");
    assert_string_equal(output_of("$linksim show s.h5"), run.out);
    const struct value *row = parse_csv(output_of("$linksim show s.h5 --csv"))->first;
    EXPECT_NEAR(number_at(row, "events") / number_at(row, "opportunities") /
                    number_at(row, "value"),
                1, 1e-12);
    REQUIRE(!strstr(shell("$linksim run s.yaml --set sweep.snr_db=-7 --set stop.trials=8192").err,
                    "warning"));
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(the_ideal_pucch_receiver_meets_its_closed_forms_at_1e_9),
        CASE(the_matched_receiver_and_its_energy_detector_meet_theirs),
        CASE(it_agrees_with_plain_sampling_on_epa_and_etu),
        CASE(it_finds_the_floor_that_doppler_leaves),
        CASE(every_modulation_meets_its_closed_forms_on_every_channel),
        CASE(intervals_from_the_weights_keep_their_coverage),
        CASE(extreme_snrs_give_a_guess_and_a_bound),
        CASE(where_it_is_not_valid_it_is_refused),
        CASE(few_effective_events_draw_a_warning_and_weights_survive_the_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
