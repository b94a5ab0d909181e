/* Error rates against closed forms and an independent model. */
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>

#include "tests/support/support.h"

static const char ideal[] = "{link: pucch, receiver: {estimator: ideal, dtx: none}}";
static const char matched[] = "{link: pucch, receiver: {estimator: matched, dtx: none}}";

TEST(the_ideal_receiver_on_awgn_follows_q)
{
    const struct study *study = simulate(
        ideal, SETS("sweep={pucch.format: [1a, 1b], cell.cyclic_prefix: [normal, extended], "
                    "channel.rx_antennas: [1, 3], snr_db: -21}",
                    "users.0.resource=7", "users.0.timing_offset_us=2", trials(40000)));
    for (size_t point = 0; point < 8; point++) {
        const double per_bit = (point < 4 ? 96 : 48) * (point % 2 ? 3 : 1) * db_to_power(-21);
        const double exact = q_function(sqrt(2 * per_bit));
        EXPECT_BOTH_ERRORS(study, point, exact);
        EXPECT_NEAR(study->results.metrics[0].theory[point], exact, 1e-8 * exact);
    }
}

TEST(the_ideal_receiver_on_rayleigh_follows_maximum_ratio_combining)
{
    const struct study *study = simulate(ideal, SETS("channel={profile: flat, rx_antennas: 2}",
                                                     "sweep.snr_db=[-20, -14]", trials(100000)));
    for (size_t point = 0; point < 2; point++) {
        const double snr = 96 * db_to_power(point ? -14 : -20);
        const double p = (1 - sqrt(snr / (1 + snr))) / 2;
        EXPECT_BOTH_ERRORS(study, point, p * p * (3 - 2 * p));
    }
}

TEST(orthogonal_users_do_not_disturb_each_other)
{
    const struct study *study =
        simulate(ideal, SETS("users=[{resource: {from: 0, to: 20}, power_db: 30, measure: false}, "
                             "{resource: {from: 21, to: 40}}]",
                             "sweep.snr_db=-20", trials(4000)));
    EXPECT_BOTH_ERRORS(study, 0, q_function(sqrt(2 * 96 * db_to_power(-20))));
}

/* A delay of exactly two cyclic shifts puts the neighbour wholly on the wanted user, with the same
 * phase in both slots. */
TEST(leakage_follows_the_closed_forms_with_and_without_rotation)
{
    const struct study *study = simulate(
        matched, SETS("users=[{resource: 0, ack: [0]}, {resource: 1, power_db: -6, measure: false, "
                      "timing_offset_us: 11.11111111}]",
                      "pucch.slot_remapping=false", "cell.n_prb=6", "channel.profile=flat",
                      "sweep={pucch.rotation: [none, lte], users.1.ack: [0, 1], snr_db: 100}",
                      trials(50000)));
    const double rho = db_to_power(-6);
    EXPECT_RATE(study, "nack_to_ack", 0, 0);
    EXPECT_RATE(study, "nack_to_ack", 1, rho / (1 + rho));
    EXPECT_RATE(study, "nack_to_ack", 2, (1 - 1 / sqrt(1 + 2 * rho)) / 2);
    EXPECT_RATE(study, "nack_to_ack", 3, (1 - 1 / sqrt(1 + 2 * rho)) / 2);
}

TEST(noise_alone_meets_the_false_alarm_target)
{
    const struct study *study = simulate(
        matched,
        SETS("receiver.dtx=energy", "receiver.dtx_to_ack=0.02", "users.0.dtx_probability=1",
             "sweep={pucch.format: [1, 1a, 1b], channel.rx_antennas: [1, 2], snr_db: -5}",
             trials(50000)));
    for (size_t point = 0; point < 6; point++) {
        EXPECT_RATE(study, "dtx_to_ack", point, 0.02);
        EXPECT_RATE(study, "dtx_missed", point, point < 2 ? 0.02 : 0.04);
    }
}

TEST(format_1_is_missed_as_the_noncentral_chi_square_says)
{
    const struct study *study = simulate(
        matched, SETS("pucch.format=1", "receiver={estimator: matched, energy_threshold: 2.5}",
                      "sweep.snr_db=-12", trials(50000)));
    double missed = 0;
    for (unsigned k = 0; k < 100; k++)
        missed +=
            gsl_ran_poisson_pdf(k, 168 * db_to_power(-12)) * gsl_cdf_gamma_P(4 * 2.5, 4 + k, 1);
    EXPECT_RATE(study, "ack_missed", 0, missed);
    EXPECT_NEAR(study->results.parameters[0].values[0], 2.5, 0);
}

TEST(without_a_detector_silence_is_always_missed)
{
    const struct study *study =
        simulate(matched, SETS("users.0={dtx_probability: 0.25, ack_probability: 0.9}",
                               "sweep.snr_db=0", "stop.trials=20000"));
    EXPECT_RATE(study, "dtx_missed", 0, 1);
    EXPECT_RATE(study, "dtx_to_ack", 0, 0.5);
    EXPECT_NEAR(tally_opportunities(tally_at(study, "dtx_missed", 0)), 5000, SIGMAS * sqrt(3750));
    EXPECT_NEAR(tally_opportunities(tally_at(study, "nack_to_ack", 0)), 1500, SIGMAS * sqrt(1388));
}

TEST(extreme_snrs_give_a_coin_toss_and_no_errors)
{
    const struct study *study = simulate(
        matched, SETS("channel={profile: epa, doppler_hz: 5, rx_antennas: 8}",
                      "sweep={receiver.estimator: [ideal, matched], snr_db: [-100, 100, 150]}",
                      "stop.trials=2000"));
    for (size_t point = 0; point < 6; point++)
        EXPECT_BOTH_ERRORS(study, point, point % 3 ? 0 : 0.5);
}

static void expect_reference(const char *name, uint64_t trial_count)
{
    const struct study *study =
        simulate(read_shared(format("reference/%s.yaml", name)), SETS(trials(trial_count)));
    const struct axis *snr = &study->results.axes[0];
    const struct value *rows = parse_csv(read_shared(format("reference/%s.csv", name)));
    assert_int_equal(rows->count, 2 * study->results.point_count);
    VALUE_EACH (row, rows) {
        size_t point = strcmp(text_at(row, "variant"), "rotated") == 0 ? snr->count : 0;
        while (snr->numbers[point % snr->count] != number_at(row, "snr_db"))
            point++;
        const char *metric = text_at(row, "metric");
        const double value = number_at(row, "value");
        const double own_error =
            fmax(error_at(study, metric, point),
                 sqrt(value / tally_opportunities(tally_at(study, metric, point))));
        EXPECT_NEAR(rate_at(study, metric, point), value,
                    SIGMAS * hypot(own_error, number_at(row, "standard_error")));
    }
}

TEST(the_three_reference_studies_agree)
{
    expect_reference("pucch_single_user", 200000);
    expect_reference("pucch_late_users", 100000);
    expect_reference("pucch_full_load", 60000);
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(the_ideal_receiver_on_awgn_follows_q),
        CASE(the_ideal_receiver_on_rayleigh_follows_maximum_ratio_combining),
        CASE(orthogonal_users_do_not_disturb_each_other),
        CASE(leakage_follows_the_closed_forms_with_and_without_rotation),
        CASE(noise_alone_meets_the_false_alarm_target),
        CASE(format_1_is_missed_as_the_noncentral_chi_square_says),
        CASE(without_a_detector_silence_is_always_missed),
        CASE(extreme_snrs_give_a_coin_toss_and_no_errors),
        CASE(the_three_reference_studies_agree),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
