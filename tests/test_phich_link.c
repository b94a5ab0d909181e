/* The PHICH on the air, and the random scheduler. */
#include "phy/lte/gold.h"
#include "sim/links/phich/settings.h"
#include "tests/support/support.h"

static const char plain[] = "{link: phich}";
static const char ideal[] = "{link: phich, receiver: {estimator: ideal}}";

static void expect_values(const struct value *actual, const struct value *vector, const char *name)
{
    size_t count = 0;
    const double complex *values = complexes_in(actual, &count);
    assert_int_equal(count, PHICH_ELEMENTS);
    for (size_t i = 0; i < count; i++)
        EXPECT_NEAR(cabs(values[i] - number_at(vector, format("%s_re.%zu", name, i)) -
                         number_at(vector, format("%s_im.%zu", name, i)) * (double complex)I),
                    0, number_at(vector, "tol"));
}

TEST(the_signal_matches_the_vectors)
{
    size_t cases = 0;
    VALUE_EACH (vector, parse_lines(read_shared("vectors/lte/phich.jsonl"))) {
        if (strcmp(text_at(vector, "type"), "signal") != 0)
            continue;
        const struct value *trace =
            trace_of(plain,
                     SETS(format("cell={id: %g, n_prb: %g}", number_at(vector, "cell_id"),
                                 number_at(vector, "n_prb")),
                          format("phich={ng: %s, ports: %g}", text_at(vector, "ng"),
                                 number_at(vector, "ports")),
                          format("indicators=[{group: %g, sequence: %g, ack_probability: %g}]",
                                 number_at(vector, "group"), number_at(vector, "seq"),
                                 number_at(vector, "hi"))),
                     10 + (uint64_t)number_at(vector, "subframe"));
        expect_values(at(trace, "indicators.0.d"), vector, "d");
        for (int32_t port = 0; port < number_at(vector, "ports"); port++)
            expect_values(at(trace, format("units.0.ports.%d", port)), vector,
                          format("port%d", port));
        for (size_t i = 0; i < PHICH_ELEMENTS; i++)
            EXPECT_NEAR(number_at(trace, format("units.0.subcarriers.%zu", i)),
                        number_at(vector, format("subcarrier.%zu", i)), 0);
        EXPECT_NEAR(number_at(trace, "indicators.0.decided"), number_at(vector, "hi"), 0);
        cases++;
    }
    assert_int_equal(cases, 16);
}

/* The vectors have neither. Group 3 is the upper half of unit 1, and sequence 3 is [+j -j]. */
TEST(four_ports_and_the_extended_prefix_follow_the_standard)
{
    const struct value *trace =
        trace_of(plain,
                 SETS("cell={id: 7, cyclic_prefix: extended, subframe: 2}", "phich.ports=4",
                      "indicators=[{group: 3, sequence: 3, ack_probability: 0}]"),
                 0);
    struct gold gold = gold_start(3 * 15 * 512 + 7);
    double complex expected[PHICH_MOST_PORTS][PHICH_ELEMENTS] = {0};
    for (size_t reg = 0; reg < PHICH_REGS; reg++) {
        const double complex z = phasor(0.125 + 0.25) * M_SQRT1_2;
        const double complex d0 = gold_next(&gold, 1) ? -z : z;
        const double complex d1 = gold_next(&gold, 1) ? z : -z;
        const size_t port = reg == 1 ? 0 : 1;
        expected[port][4 * reg + 2] = d0;
        expected[port][4 * reg + 3] = d1;
        expected[port + 2][4 * reg + 2] = -conj(d1);
        expected[port + 2][4 * reg + 3] = conj(d0);
    }
    size_t count = 0;
    const double complex *sent = complexes_in(at(trace, "units.0.ports"), &count);
    assert_int_equal(count, PHICH_MOST_PORTS * PHICH_ELEMENTS);
    EXPECT_NEAR(number_at(trace, "units.0.unit"), 1, 0);
    for (size_t i = 0; i < count; i++)
        EXPECT_NEAR(cabs(sent[i] - expected[i / PHICH_ELEMENTS][i % PHICH_ELEMENTS]), 0, 1e-6);
}

/* TS 36.211 Figures 6.10.1.2-1 and -2, moved up by the cell's 4 subcarriers. */
TEST(reference_signals_lie_where_the_standard_draws_them)
{
    static const uint32_t symbols[2][2][CRS_SYMBOLS] = {{{0, 4}, {1, 8}}, {{0, 3}, {1, 7}}};
    static const uint32_t lowest[PHICH_MOST_PORTS][CRS_SYMBOLS] = {{4, 1}, {1, 4}, {4, 1}, {1, 4}};
    for (enum lte_prefix prefix = LTE_PREFIX_NORMAL; prefix <= LTE_PREFIX_EXTENDED; prefix++) {
        const struct lte_cell cell = {10, 6, prefix};
        for (uint32_t i = 0; i < PHICH_MOST_PORTS * CRS_SYMBOLS; i++) {
            assert_int_equal(crs_symbol(&cell, i / 2, i % 2), symbols[prefix][i / 4][i % 2]);
            assert_int_equal(crs_subcarrier(&cell, i / 2, i % 2, 2), 12 + lowest[i / 2][i % 2]);
        }
        REQUIRE(lte_downlink_hz(&cell, 35) == -15e3 && lte_downlink_hz(&cell, 36) == 15e3);
    }
}

TEST(a_full_group_in_noise_is_bpsk_with_the_spreading_gain)
{
    const struct study *study = simulate(
        ideal, SETS("indicators=[{sequence: 0}, {sequence: 1}, {sequence: 2}, {sequence: 3}, "
                    "{group: 1}, {group: 1, sequence: 3, power_db: 20, counted: false}]",
                    "sweep={cell.cyclic_prefix: [normal, extended], phich.ports: [1, 2, 4], "
                    "snr_db: -8}",
                    trials(20000)));
    for (size_t point = 0; point < 6; point++)
        EXPECT_BOTH_ERRORS(study, point,
                           q_function(sqrt(2 * (point < 3 ? 12 : 6) * db_to_power(-8))));
}

TEST(a_group_can_share_its_power)
{
    const struct study *study = simulate(
        ideal, SETS("indicators=[{}, {sequence: 4, power_db: 3, counted: false}, {group: 1, "
                    "counted: false}]",
                    "phich.power=shared", "sweep.snr_db=-4", trials(50000)));
    EXPECT_BOTH_ERRORS(study, 0, q_function(sqrt(24 * db_to_power(-4) / (1 + db_to_power(3)))));
}

/* BPSK on independent Rayleigh branches, whose estimates have the correlation `mu` with them. */
static double diversity_rate(double mu, uint32_t branches)
{
    double sum = 0;
    double binomial = 1;
    for (uint32_t k = 0; k < branches; k++) {
        sum += binomial * pow((1 + mu) / 2, k);
        binomial *= (double)(branches + k) / (k + 1);
    }
    return pow((1 - mu) / 2, branches) * sum;
}

static double rayleigh_rate(double branch_snr, uint32_t branches)
{
    return diversity_rate(sqrt(branch_snr / (1 + branch_snr)), branches);
}

TEST(rayleigh_fading_has_the_diversity_of_ports_and_antennas)
{
    const struct study *study =
        simulate(ideal, SETS("channel.profile=flat",
                             "sweep={phich.ports: [1, 2], channel.rx_antennas: [1, 2], snr_db: -6}",
                             trials(100000)));
    for (uint32_t point = 0; point < 4; point++) {
        const uint32_t ports = 1 + point / 2;
        EXPECT_BOTH_ERRORS(study, point,
                           rayleigh_rate(12 * db_to_power(-6) / ports, ports * (1 + point % 2)));
    }
    /* Ports that fade as one give no diversity. */
    study = simulate(ideal, SETS("channel={profile: flat, tx_correlation: 1}",
                                 "sweep={phich.ports: [2, 4], snr_db: -6}", trials(50000)));
    for (size_t point = 0; point < 2; point++)
        EXPECT_BOTH_ERRORS(study, point, rayleigh_rate(12 * db_to_power(-6), 1));
}

/* Each of the three resource-element groups has its own estimate, from 10 pilots. That is no better
 * than one common estimate from 30, and no worse than one from 10. */
TEST(estimating_a_flat_channel_costs_what_its_pilots_allow)
{
    const struct study *study = simulate(
        plain, SETS("channel={profile: flat, rx_antennas: 2}", "indicators=[{group: 3}]",
                    "sweep={phich.reference_power_db: [0, -10], snr_db: [-6, 0]}", trials(100000)));
    for (size_t point = 0; point < 4; point++) {
        const double snr = db_to_power(point % 2 ? 0 : -6);
        const double pilots = 30 * snr * (point < 2 ? 1 : 0.1);
        const double best = diversity_rate(1 / sqrt((1 + 1 / (12 * snr)) * (1 + 1 / pilots)), 2);
        const double worst = diversity_rate(1 / sqrt((1 + 1 / (12 * snr)) * (1 + 3 / pilots)), 2);
        const double margin = SIGMAS * error_at(study, "ack_to_nack", point);
        const double rate = rate_at(study, "ack_to_nack", point);
        EXPECT(rate > best - margin && rate < worst + margin, "%g is not from %g to %g", rate, best,
               worst);
    }
}

/* A filter that misplaced its pilots in time or frequency would fall far behind. */
TEST(strong_pilots_estimate_a_selective_channel_as_well_as_knowing_it)
{
    for (int32_t ports = 1; ports <= PHICH_MOST_PORTS; ports *= 2) {
        const struct study *study = simulate(
            plain, SETS("channel={profile: etu, doppler_hz: 300}", "cell={id: 11, n_prb: 6}",
                        format("phich={ports: %d, reference_power_db: 40}", ports),
                        "sweep={receiver.estimator: [ideal, crs], snr_db: -6}", trials(20000)));
        EXPECT_NEAR(rate_at(study, "ack_to_nack", 1), rate_at(study, "ack_to_nack", 0),
                    SIGMAS * error_at(study, "ack_to_nack", 0));
    }
}

/* Its statistics are its own guess, and yet it does no worse than the filter that is told them does
 * with 0.5 dB less. It cannot beat the known channel. */
TEST(the_bank_comes_close_to_the_filter_that_is_told_the_channel)
{
    static const char *const cases[][3] = {
        {"channel={profile: flat}", "phich.ports=1", "cell={n_prb: 6}"},
        {"channel={profile: etu, doppler_hz: 300}", "phich.ports=2", "cell={id: 11, n_prb: 15}"},
        {"channel={profile: pedb, doppler_hz: 30}", "phich.ports=4",
         "cell={id: 4, n_prb: 25, cyclic_prefix: extended}"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct study *study = simulate(
            plain, SETS(cases[i][0], cases[i][1], cases[i][2],
                        "sweep={receiver.estimator: [ideal, crs, wiener_bank], snr_db: [-3.5, -3]}",
                        trials(40000)));
        const double rate = rate_at(study, "ack_to_nack", 5);
        EXPECT(rate > rate_at(study, "ack_to_nack", 1) &&
                   rate < rate_at(study, "ack_to_nack", 2) +
                              SIGMAS * error_at(study, "ack_to_nack", 2),
               "%g with %s", rate, cases[i][0]);
    }
}

TEST(the_bank_makes_no_errors_without_noise)
{
    const struct study *study = simulate(
        plain, SETS("receiver.estimator=wiener_bank", "phich.ports=2",
                    "sweep={channel.profile: [awgn, iid, etu], snr_db: [40, 100]}", trials(2000)));
    for (size_t point = 0; point < 6; point++)
        REQUIRE(rate_at(study, "ack_to_nack", point) == 0 &&
                rate_at(study, "nack_to_ack", point) == 0);
}

/* R.20 has the least margin. The whole scenario is for scripts/conformance. */
TEST(the_hardest_conformance_case_passes_without_being_told_the_channel)
{
    const struct study *study =
        simulate(read_text(SOURCE_DIR "/scenarios/conformance/phich.yaml"),
                 SETS("compare={case: {cell.n_prb: 25, phich.ports: 4, requirements.0.snr_db: 6.1, "
                      "channel: {profile: epa, doppler_hz: 5, correlation: medium}}}",
                      "sweep.snr_db=6.1", "stop.trials=200000"));
    const struct phich_link_settings *settings = study->curves[0].settings;
    assert_string_equal(settings->leg.receiver.choice.chosen->part.name, "wiener_bank");
    REQUIRE(!settings->leg.receiver.choice.chosen->genie);
    REQUIRE(rate_at(study, "ack_to_nack", 0) + SIGMAS * error_at(study, "ack_to_nack", 0) < 0.001);
}

TEST(colliding_indicators_add)
{
    const double snr = 12 * db_to_power(-14);
    const struct study *study =
        simulate(ideal, SETS("phich.rule=rel8", "carriers=[{grants: [{rank: 2}]}]",
                             "sweep.snr_db=[-14, 30]", trials(50000)));
    EXPECT_NEAR(rate_at(study, "collision", 0), 1, 0);
    EXPECT_BOTH_ERRORS(study, 0, 0.25 + q_function(sqrt(8 * snr)) / 2);
    EXPECT_BOTH_ERRORS(study, 1, 0.25);
    /* A stronger ACK always wins. */
    study =
        simulate(ideal, SETS("indicators=[{}, {power_db: 3, ack_probability: 1, counted: false}]",
                             "sweep.snr_db=30", trials(1000)));
    REQUIRE(rate_at(study, "nack_to_ack", 0) == 1 && rate_at(study, "ack_to_nack", 0) == 0);
}

TEST(the_scheduler_collides_as_often_as_counting_says)
{
    /* Two grants of 45 resource blocks begin at 0 .. 5 on their carriers, with 8 fields each. */
    double colliding = 0;
    for (uint32_t a = 0; a < 48; a++)
        for (uint32_t b = 0; b < 48; b++)
            colliding += (a / 8 + a % 8) % 7 == (b / 8 + b % 8) % 7 && a % 8 == b % 8;
    const struct study *study =
        simulate(ideal, SETS("scheduler={carriers: 2, users: 1, n_prb: 45}",
                             "sweep={scheduler.same_allocations: [false, true], snr_db: 20}",
                             trials(50000)));
    for (size_t point = 0; point < 2; point++) {
        const double exact = point ? 1.0 / 8 : colliding / (48 * 48);
        EXPECT_RATE(study, "collision", point, exact);
        EXPECT_BOTH_ERRORS(study, point, exact / 4);
    }
}

TEST(avoiding_blocks_what_finds_no_field)
{
    /* Nine grants at one place have eight resources. */
    const struct study *study = simulate(
        plain, SETS("scheduler={carriers: 3, users: 3, users_per_allocation: 3, n_prb: 50, "
                    "fields: avoid}",
                    "sweep.snr_db=20", trials(2000)));
    EXPECT_NEAR(rate_at(study, "blocked", 0), 1.0 / 9, 1e-12);
    REQUIRE(rate_at(study, "collision", 0) == 0 && rate_at(study, "nack_to_ack", 0) == 0);
}

TEST(the_spacing_is_the_mean_over_the_fields)
{
    static const int32_t shifts[] = {0, 6, 3, 4, 2, 8, 10, 9};
    double mean = 0;
    for (size_t i = 0; i < 64; i++) {
        const int32_t apart = abs(shifts[i / 8] - shifts[i % 8]);
        mean += MIN(apart, 12 - apart) / 64.0;
    }
    const struct study *study =
        simulate(plain, SETS("scheduler={users: 2, users_per_allocation: 2}",
                             "sweep.scheduler.fields=[random, avoid]", trials(20000)));
    const struct metric *metric = results_metric(&study->results, "shift_spacing");
    EXPECT_NEAR(results_estimate(&study->results, metric, 0).value, mean,
                SIGMAS * PHICH_SPACING_SCALE * error_at(study, "shift_spacing", 0));
    /* Every shift of the table has its opposite there too. */
    EXPECT_NEAR(results_estimate(&study->results, metric, 1).value, 6, 1e-12);
}

TEST(allocations_fill_the_band_without_overlap)
{
    bool reached[12] = {0};
    for (uint64_t trial = 0; trial < 40; trial++) {
        bool taken[12] = {0};
        const struct value *trace =
            trace_of(plain, SETS("cell.n_prb=12", "scheduler={users: 4, n_prb: [1, 3]}"), trial);
        VALUE_EACH (grant, at(trace, "carriers.0.grants")) {
            const size_t first = (size_t)number_at(grant, "first_prb");
            for (size_t prb = first; prb < first + (size_t)number_at(grant, "n_prb"); prb++) {
                REQUIRE(prb < 12 && !taken[prb]);
                taken[prb] = reached[prb] = true;
            }
        }
    }
    REQUIRE(!memchr(reached, false, sizeof reached));
}

TEST(counts_depend_on_neither_threads_nor_lanes)
{
    const char *const *sets =
        SETS("scheduler={carriers: 2, users: 3, rank: [1, 2, 4], n_prb: [1, 4]}", "phich.ports=4",
             "phich.power=shared", "channel={profile: eva, doppler_hz: 70}",
             "sweep={receiver.estimator: [crs, wiener_bank], snr_db: [-8, 0]}", "stop.trials=600");
    struct study *alone = load(plain, sets);
    struct error error;
    REQUIRE(engine_run(alone, &(struct engine_options){.threads = 1, .isa = ISA_BASELINE}, &error));
    REQUIRE(same_counts(&alone->results, &simulate(plain, sets)->results));
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(the_signal_matches_the_vectors),
        CASE(four_ports_and_the_extended_prefix_follow_the_standard),
        CASE(reference_signals_lie_where_the_standard_draws_them),
        CASE(a_full_group_in_noise_is_bpsk_with_the_spreading_gain),
        CASE(a_group_can_share_its_power),
        CASE(rayleigh_fading_has_the_diversity_of_ports_and_antennas),
        CASE(estimating_a_flat_channel_costs_what_its_pilots_allow),
        CASE(strong_pilots_estimate_a_selective_channel_as_well_as_knowing_it),
        CASE(the_bank_comes_close_to_the_filter_that_is_told_the_channel),
        CASE(the_bank_makes_no_errors_without_noise),
        CASE(the_hardest_conformance_case_passes_without_being_told_the_channel),
        CASE(colliding_indicators_add),
        CASE(the_scheduler_collides_as_often_as_counting_says),
        CASE(avoiding_blocks_what_finds_no_field),
        CASE(the_spacing_is_the_mean_over_the_fields),
        CASE(allocations_fill_the_band_without_overlap),
        CASE(counts_depend_on_neither_threads_nor_lanes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
