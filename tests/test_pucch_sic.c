/* Successive interference cancellation on the PUCCH. */
#include "tests/support/support.h"

/* The near user is on the next cyclic shift in use, and 1.7 us late. */
static const char near_and_far[] =
    "{link: pucch, users: [{resource: 0}, {resource: 1, power_db: 30, timing_offset_us: 1.7, "
    "measure: false}], channel: {profile: flat, rx_antennas: 2}, receiver: {dtx: none}, sweep: "
    "{snr_db: -12}, compare: {matched: {receiver.estimator: matched}, sic: {receiver.estimator: "
    "sic}, alone: {receiver.estimator: sic, users.1.power_db: -100}}}";

TEST(a_far_user_does_as_well_as_without_the_near_one)
{
    enum { MATCHED, SIC, ALONE };
    const struct study *study = simulate(near_and_far, SETS(trials(24000)));
    REQUIRE(surely_below(study, "ack_to_nack", SIC, 0.25, MATCHED));
    EXPECT_NEAR(rate_at(study, "ack_to_nack", SIC), rate_at(study, "ack_to_nack", ALONE),
                SIGMAS * M_SQRT2 * error_at(study, "ack_to_nack", ALONE));
}

TEST(its_threshold_is_calibrated_like_any_other)
{
    const struct study *study = simulate(
        near_and_far, SETS(trials(20000), "compare=null", "users.0.dtx_probability=1",
                           "receiver={estimator: sic, dtx_to_ack: 0.1, calibration_samples: 2e4}"));
    const double calibration_error = sqrt(0.1 * 0.9 / 2e4);
    EXPECT_NEAR(rate_at(study, "dtx_to_ack", 0), 0.1,
                SIGMAS * hypot(error_at(study, "dtx_to_ack", 0), calibration_error));
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(a_far_user_does_as_well_as_without_the_near_one),
        CASE(its_threshold_is_calibrated_like_any_other),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
