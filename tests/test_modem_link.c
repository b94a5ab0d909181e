#include "phy/modem/modulation.h"
#include "tests/support/support.h"

static const char every_modulation[] =
    "{link: modem, modem: {block_bits: 240}, sweep: "
    "{modem.modulation: [bpsk, qpsk, 8psk, 16qam, 64qam, 256qam], ebn0_db: [0, 6]}}";

static double theory_at(const struct study *study, const char *metric, size_t point)
{
    return results_metric(&study->results, metric)->theory[point];
}

static void expect_closed_forms(const struct study *study, bool with_blocks)
{
    for (size_t point = 0; point < study->results.point_count; point++) {
        EXPECT_RATE(study, "ber", point, theory_at(study, "ber", point));
        EXPECT_RATE(study, "ser", point, theory_at(study, "ser", point));
        if (with_blocks)
            EXPECT_RATE(study, "bler", point, theory_at(study, "bler", point));
    }
}

/* Cho and Yoon's sum for Gray-labelled square QAM. `tail` is Q(sqrt(2 x)), or its mean. */
static double qam_ber(int bits, double ebn0, double (*tail)(double))
{
    const int side = 1 << bits / 2;
    double sum = 0;
    for (int k = 1; k <= bits / 2; k++) {
        for (int i = 0; i < side - (side >> k); i++) {
            const double place = (double)(i << (k - 1)) / side;
            sum += ((int)place % 2 ? -2 : 2) * ((1 << (k - 1)) - floor(place + 0.5)) *
                   tail(pow(2 * i + 1, 2) * 1.5 * bits * ebn0 / (side * side - 1));
        }
    }
    return sum / side / (bits / 2.0);
}

static double awgn_tail(double x)
{
    return q_function(sqrt(2 * x));
}

static double rayleigh_tail(double x)
{
    return (1 - sqrt(x / (1 + x))) / 2;
}

static void expect_textbook(const struct study *study, double (*tail)(double))
{
    for (size_t point = 0; point < 12; point++) {
        const enum modulation modulation = (enum modulation)(point / 2);
        const double ebn0 = db_to_power(point % 2 ? 6 : 0);
        if (modulation != MODULATION_8PSK)
            EXPECT_NEAR(theory_at(study, "ber", point) /
                            qam_ber((int)MAX(modulation_bits(modulation), 2), ebn0, tail),
                        1, 1e-7);
    }
}

TEST(every_modulation_on_awgn)
{
    const struct study *study = simulate(every_modulation, SETS(trials(16000)));
    expect_closed_forms(study, true);
    expect_textbook(study, awgn_tail);
    /* 8PSK errs past either of two half-planes, which barely overlap at this SNR. */
    EXPECT_NEAR(theory_at(study, "ser", 5) / awgn_tail(3 * db_to_power(6) * pow(sin(M_PI / 8), 2)),
                2, 1e-4);
}

TEST(every_modulation_on_rayleigh)
{
    const char *const profiles[] = {"channel.profile=iid", "channel.profile=flat"};
    for (size_t i = 0; i < 2; i++) {
        const struct study *study = simulate(every_modulation, SETS(profiles[i], trials(16000)));
        expect_closed_forms(study, true);
        expect_textbook(study, rayleigh_tail);
    }
    const struct study *study = simulate(
        every_modulation, SETS("channel.profile=iid", "modem.block_bits=3", trials(200000)));
    const double g = 3 * pow(sin(M_PI / 8), 2);
    const double root = sqrt(g / (1 + g));
    EXPECT_RATE(study, "ser", 4, 7.0 / 8 - root / M_PI * (M_PI_2 + atan(root / tan(M_PI / 8))));
}

TEST(antennas_correlation_and_a_steady_path)
{
    const char *const channels[] = {
        "channel={profile: awgn, rx_antennas: 2}", "channel={profile: flat, rx_antennas: 3}",
        "channel={profile: iid, rx_antennas: 4, correlation: high}",
        "channel={profile: iid, rx_antennas: 2, correlation: 0.5, k_factor_db: 5}",
        "channel={profile: flat, k_factor_db: 6}"};
    for (size_t i = 0; i < COUNT_OF(channels); i++)
        expect_closed_forms(
            simulate(every_modulation, SETS(channels[i], "sweep.ebn0_db=0", trials(8000))), i < 4);
}

TEST(turning_alone_changes_nothing_and_neither_does_q_delay_on_one_gain)
{
    const char *const *const cases[] = {
        SETS("modem={block_bits: 130, rotation_deg: 20}", "channel.profile=iid", "sweep.ebn0_db=6",
             trials(4000)),
        SETS("modem={block_bits: 130, rotation_deg: 20, q_delay: true}", "sweep.ebn0_db=3",
             trials(4000)),
        SETS("modem={block_bits: 130, rotation_deg: 20, q_delay: true}", "channel.profile=flat",
             "sweep.ebn0_db=6", trials(4000))};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        expect_closed_forms(simulate(every_modulation, cases[i]), true);
}

/* LTE's BPSK lies on the diagonal, so Q delay makes it two branches of half the energy. */
TEST(q_delay_gives_bpsk_the_closed_form_of_two_branches)
{
    const struct study *study = simulate("{link: modem, modem: {modulation: bpsk, q_delay: true, "
                                         "rotation_deg: 0}, channel: {profile: iid}, "
                                         "sweep: {modem.block_bits: [2, 65, 128], snr_db: 8}}",
                                         SETS(trials(40000)));
    const double p = rayleigh_tail(db_to_power(8) / 2);
    for (size_t point = 0; point < 3; point++)
        EXPECT_RATE(study, "ber", point, p * p * (3 - 2 * p));
}

TEST(dvb_t2_doubles_the_slope_and_sends_each_q_one_cell_later)
{
    const char *rotated =
        "{link: modem, modem: {rotation_deg: dvb_t2, q_delay: true, block_bits: 200}, "
        "channel: {profile: iid}, sweep: {snr_db: [17, 23]}}";
    const struct study *study = simulate(rotated, SETS(trials(200000)));
    REQUIRE(surely_below(study, "ber", 1, db_to_power(-6 * 1.5), 0));
    size_t count = 0;
    const struct value *trace = trace_of(rotated, NULL, 3);
    const double complex *symbols = complexes_in(at(trace, "symbols"), &count);
    const double complex *cells = complexes_in(at(trace, "cells"), &count);
    for (size_t i = 0; i < count; i++) {
        EXPECT_NEAR(remainder(carg(symbols[i]) * 180 / M_PI - 45 - 29, 90), 0, 1e-4);
        REQUIRE(creal(cells[i]) == creal(symbols[i]) &&
                cimag(cells[(i + 1) % count]) == cimag(symbols[i]));
    }
}

TEST(extreme_snrs_give_a_coin_toss_and_no_errors)
{
    const struct study *study =
        simulate(every_modulation,
                 SETS("sweep.ebn0_db=[-100, 140]", "channel.profile=iid", "stop.trials=300"));
    for (size_t point = 0; point < 12; point++) {
        EXPECT_RATE(study, "ber", point, point % 2 ? 0 : 0.5);
        EXPECT_NEAR(theory_at(study, "ber", point), point % 2 ? 0 : 0.5, 1e-4);
    }
}

/* TS 36.211 Tables 7.1.3-1 to 7.1.5-1: the level for the bits that follow an axis's sign. */
TEST(labels_follow_ts_36_211)
{
    const int levels[4][8] = {{1}, {1, 3}, {3, 1, 5, 7}, {5, 7, 3, 1, 11, 9, 13, 15}};
    const char *const names[] = {"qpsk", "16qam", "64qam", "256qam"};
    const double powers[] = {2, 10, 42, 170};
    for (size_t m = 0; m < 4; m++) {
        const struct value *trace = trace_of("{link: modem, modem: {block_bits: 4000}}",
                                             SETS(format("modem.modulation=%s", names[m])), 5);
        size_t count = 0;
        const double *parts = numbers_in(at(trace, "symbols"), &count);
        assert_string_equal(text_at(trace, "bits"), text_at(trace, "decided_bits"));
        assert_int_equal(strlen(text_at(trace, "bits")), count * (m + 1));
        for (size_t i = 0; i < count; i++) {
            const char *bits = text_at(trace, "bits") + i / 2 * 2 * (m + 1) + i % 2;
            int index = 0;
            for (size_t bit = 1; bit <= m; bit++)
                index = 2 * index + (bits[2 * bit] == '1');
            EXPECT_NEAR(parts[i] * sqrt(powers[m]), (bits[0] == '1' ? -1 : 1) * levels[m][index],
                        1e-5);
        }
    }
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(every_modulation_on_awgn),
        CASE(every_modulation_on_rayleigh),
        CASE(antennas_correlation_and_a_steady_path),
        CASE(turning_alone_changes_nothing_and_neither_does_q_delay_on_one_gain),
        CASE(q_delay_gives_bpsk_the_closed_form_of_two_branches),
        CASE(dvb_t2_doubles_the_slope_and_sends_each_q_one_cell_later),
        CASE(extreme_snrs_give_a_coin_toss_and_no_errors),
        CASE(labels_follow_ts_36_211),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
