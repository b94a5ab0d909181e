/* Several layers on the same resource blocks. */
#include "phy/lte/gold.h"
#include "phy/lte/grant.h"
#include "phy/lte/precoder.h"
#include "tests/support/support.h"

/* Each port sends at most one layer at a power of 1 / ports, and no two entries are the same. */
TEST(the_codebooks_have_the_standards_sizes_and_form)
{
    static const uint32_t books[][3] = {{2, 1, 6},  {2, 2, 1},  {4, 1, 24},
                                        {4, 2, 16}, {4, 3, 12}, {4, 4, 1}};
    for (size_t b = 0; b < COUNT_OF(books); b++) {
        const uint32_t ports = books[b][0];
        const uint32_t rank = books[b][1];
        assert_int_equal(precoder_count(ports, rank), books[b][2]);
        for (uint32_t index = 0; index < books[b][2]; index++) {
            const struct precoder own = precoder_at(ports, rank, index);
            double power = 0;
            for (size_t port = 0; port < ports; port++)
                for (size_t layer = 0; layer < rank; layer++)
                    power += pow(cabsf(own.of[port][layer]), 2);
            EXPECT_NEAR(power, rank == 1 && index >= 4 * (ports - 1) + 4 * (ports / 4) ? 0.5 : 1,
                        1e-6);
            for (uint32_t other = 0; other < index; other++) {
                const struct precoder earlier = precoder_at(ports, rank, other);
                double distance = 0;
                for (size_t i = 0; i < (size_t)ports * rank; i++)
                    distance += cabsf(own.of[i / rank][i % rank] - earlier.of[i / rank][i % rank]);
                REQUIRE(distance > 0.5);
            }
        }
    }
    /* The first 16 for one layer are those of the form (1, a, b, -1 / (a b)) for all quarter turns.
     */
    for (uint32_t index = 0; index < 16; index++) {
        const struct precoder own = precoder_at(4, 1, index);
        const double complex a = cpow(I, index >> 2);
        const double complex b = cpow(I, index % 4);
        const double complex expected[] = {1, a, b, -conj(a * b)};
        for (size_t port = 0; port < 4; port++)
            EXPECT_NEAR(cabs(2 * own.of[port][0] - expected[port]), 0, 1e-6);
    }
}

TEST(two_layers_carry_about_twice_the_bits)
{
    for (uint32_t mcs = 0; mcs <= LTE_HIGHEST_MCS; mcs++)
        for (uint32_t n_prb = 25; n_prb <= LTE_MOST_PRB; n_prb++)
            EXPECT_NEAR((double)lte_two_layer_bits(mcs, n_prb) /
                            lte_grant_for(mcs, n_prb).payload_bits,
                        2, 0.15);
}

static const char clean[] = "{link: pusch, pusch: {n_prb: 2, mcs: 14}, channel: {rx_antennas: 4}, "
                            "receiver: {estimator: ideal, dtx: none}, sweep: {snr_db: 60}}";

/* Takes the Gold sequence of user 0's codeword off, in cell 0 and subframe 0. */
static const char *descrambled(const char *scrambled, uint32_t codeword)
{
    struct gold gold = gold_start(61 << 14 | codeword << 13);
    char *bits = ARENA_NEW(&test_arena, char, strlen(scrambled) + 1);
    REQUIRE(bits);
    for (size_t i = 0; scrambled[i]; i++)
        bits[i] = (char)(scrambled[i] ^ (int)gold_next(&gold, 1));
    return bits;
}

/* 16QAM on two layers fills a place with 8 bits, as 256QAM does on one (TS 36.212 5.2.2.8). Even
 * symbols go to the first layer and odd ones to the second (TS 36.211 Table 5.3.2A.2-1). */
TEST(codewords_are_interleaved_scrambled_and_mapped_to_their_layers)
{
    const char *hex = "0123456789abcdef0f1e2d3c";
    const struct value *single = trace_of(clean,
                                          SETS("pusch={n_prb: 2, modulation: 256qam, tbs: 96}",
                                               format("users=[{payload_hex: '%s'}]", hex)),
                                          0);
    const struct value *trace =
        trace_of(clean,
                 SETS("pusch={n_prb: 2, modulation: 16qam, tbs: 48}",
                      format("users=[{rank: 3, payload_hex: 'ffffff000000%s'}]", hex)),
                 0);
    const char *second = text_at(trace, "users.0.codewords.1.scrambled");
    assert_string_equal(descrambled(second, 1),
                        descrambled(text_at(single, "users.0.scrambled"), 0));
    for (size_t layer = 0; layer < 3; layer++) {
        size_t count;
        const double complex *symbols =
            complexes_in(at(trace, format("users.0.layers.%zu.equalised", layer)), &count);
        for (size_t i = 0; i < count; i++) {
            const char *bits = layer ? &second[4 * (2 * i + layer - 1)]
                                     : &text_at(trace, "users.0.scrambled")[4 * i];
            const double complex point = (bits[0] == '1' ? -1 : 1) * (bits[2] == '1' ? 3.0 : 1.0) +
                                         (bits[1] == '1' ? -I : I) * (bits[3] == '1' ? 3.0 : 1.0);
            EXPECT_NEAR(cabs(symbols[i] - point / sqrt(10)), 0, 0.01);
        }
    }
}

TEST(each_layers_reference_has_its_shift_and_cover)
{
    const struct value *plain = trace_of(clean, NULL, 3);
    const struct value *trace = trace_of(clean, SETS("users=[{rank: 4, field: 2}]"), 3);
    static const int shifts[] = {3, 9, 6, 0}; /* TS 36.211 Table 5.5.2.1.1-1 */
    for (size_t i = 0, count; i < 8; i++) {
        const size_t layer = i / 2;
        const double complex *base =
            complexes_in(at(plain, format("users.0.grid.%zu", 3 + 7 * (i % 2))), &count);
        const double complex *own = complexes_in(
            at(trace, format("users.0.layers.%zu.grid.%zu", layer, 3 + 7 * (i % 2))), &count);
        for (size_t k = 0; k < count; k++)
            EXPECT_NEAR(cabs(own[k] / base[k] - phasor(shifts[layer] * (double)k / 12) *
                                                    (i % 2 && layer < 2 ? -1 : 1)),
                        0, 1e-4);
    }
}

/* On orthogonal channels each layer brings its share of the power on every antenna. */
TEST(an_ack_on_every_layer_keeps_the_closed_form)
{
    for (int rank = 2; rank <= 4; rank++) {
        const struct study *study =
            simulate(clean, SETS("pusch={n_prb: 1, mcs: 11, ack_bits: 1, ack_symbols: 2}",
                                 format("users=[{rank: %d}]", rank), "receiver.iterations=1",
                                 "sweep.snr_db=-10", trials(10000)));
        EXPECT_RATE(study, "ack_to_nack", 0, q_function(sqrt(2 * 1.8 * 2 * 4 * 0.1)));
    }
    const struct value *trace = trace_of(
        clean, SETS("users=[{rank: 4}]", "pusch.ack_bits=2", "pusch.ack_offset_index=12"), 0);
    EXPECT_NEAR(number_at(trace, "ack_symbols"),
                ceil(2 * 288 * 50 / (2 * number_at(trace, "code_blocks.0"))), 0);
}

/* At a high SNR, MMSE is zero forcing: each other layer takes one antenna's diversity. */
TEST(mmse_leaves_the_diversity_that_the_other_layers_do_not_use)
{
    const char *scenario = "{link: pusch, pusch: {n_prb: 1, mcs: 28}, receiver: {estimator: "
                           "ideal}, channel: {profile: flat, rx_antennas: 2}, "
                           "sweep: {snr_db: 22}, compare: {alone: {}, four: {channel.rx_antennas: "
                           "4, users: [{field: 0}, {field: 1}, {field: 2}]}}}";
    const struct study *study = simulate(scenario, SETS(trials(30000)));
    REQUIRE(rate_at(study, "bler", 0) > 0.01);
    EXPECT_NEAR(rate_at(study, "bler", 1), rate_at(study, "bler", 0),
                SIGMAS * hypot(error_at(study, "bler", 0), error_at(study, "bler", 1)));
}

/* Two equal ports of correlation b in phase, or against each other, have the power 1 + b or 1 - b.
 */
TEST(the_precoder_combines_correlated_ports)
{
    const struct study *study = simulate(
        "{link: pusch, pusch: {n_prb: 1, mcs: 0, ack_bits: 1, ack_symbols: 4}, users: "
        "[{tx_antennas: 2}], "
        "receiver: {estimator: ideal, dtx: none, iterations: 1}, channel: {profile: flat}, "
        "sweep: {snr_db: 0, channel.correlation: [medium, high], users.0.precoder: [0, 1, 2, 4]}}",
        SETS(trials(20000)));
    static const double powers[] = {1.3, 0.7, 1, 0.5, 1.9, 0.1, 1, 0.5};
    for (size_t point = 0; point < COUNT_OF(powers); point++)
        EXPECT_RATE(study, "ack_to_nack", point,
                    0.5 * (1 - sqrt(4 * powers[point] / (1 + 4 * powers[point]))));
}

static const char pair[] =
    "{link: pusch, pusch: {n_prb: 6, mcs: 8}, channel: {profile: epa, rx_antennas: 2}, "
    "dmrs: {table: [0+, 6+, 0-, 3+, 1+, 2+, 4+, 5+], cover_rule: same}, "
    "users: [{timing_offset_us: 2}, {field: 1, timing_offset_us: -0.5, power_db: -6}], receiver: "
    "{window_advance_us: 1}, sweep: {snr_db: 15}}";

TEST(the_estimator_separates_users_by_shift_or_by_cover)
{
    const struct study *study =
        simulate(pair, SETS("sweep.users.1.field=[1, 2, 3, 0]", trials(600)));
    const double alone = rate_at(simulate(pair, SETS("users=[{timing_offset_us: 2}]", trials(600))),
                                 "channel_mse", 0);
    for (size_t point = 0; point < 3; point++) {
        REQUIRE(rate_at(study, "channel_mse.0", point) < 1.5 * alone);
        REQUIRE(rate_at(study, "channel_mse.1", point) >
                2 * rate_at(study, "channel_mse.0", point));
        EXPECT_NEAR(rate_at(study, "bler", point),
                    (rate_at(study, "bler.0", point) + rate_at(study, "bler.1", point)) / 2, 1e-12);
    }
    REQUIRE(rate_at(study, "channel_mse.0", 3) > 20 * alone && rate_at(study, "bler.1", 3) > 0.5);
    const struct value *trace = trace_of(pair, SETS("channel.profile=awgn"), 0);
    EXPECT_NEAR(number_at(trace, "users.0.estimated.timing_offset_us"), 2, 0.25);
    EXPECT_NEAR(number_at(trace, "users.1.estimated.timing_offset_us"), -0.5, 0.25);
    EXPECT_NEAR(number_at(trace, "users.0.estimated.noise_power") / db_to_power(-15), 1,
                SIGMAS / sqrt(250));
}

TEST(four_layers_decode_on_both_models_up_to_100_db)
{
    const struct study *study = simulate(
        "{link: pusch, pusch: {n_prb: 3, mcs: 12, max_transmissions: 2, ack_bits: 2, ri_bits: 2}, "
        "users: [{rank: 3, precoder: 7}, {field: 7}], "
        "channel: {profile: epa, rx_antennas: 6}, receiver: {dtx: none}, stop: {trials: 32}, "
        "sweep: {channel.model: [grid, waveform], receiver.estimator: [ideal, best], snr_db: [-50, "
        "30, 100]}}",
        NULL);
    for (size_t point = 0; point < 12; point++)
        EXPECT_NEAR(rate_at(study, "throughput", point), point % 3 == 0, 0);
    for (size_t point = 2; point < 12; point += 3)
        REQUIRE(rate_at(study, "ri_error", point) == 0 &&
                rate_at(study, "nack_to_ack", point) == 0);
}

TEST(sharing_is_checked)
{
    enter_scratch_folder();
    write_text("a.yaml", pair);
    EXPECT_HAS(shell("$linksim check a.yaml --set users.1.field=0").err, "one shift and cover, 0+");
    EXPECT_HAS(shell("$linksim check a.yaml --set users.1.rank=2").err, "3 layers share");
    EXPECT_HAS(shell("$linksim check a.yaml --set users.1.first_prb=5").err, "overlap in part");
    EXPECT_HAS(shell("$linksim check a.yaml --set users.1.first_prb=20 --set cell.n_prb=25").err,
               "outside the band");
    assert_string_equal(shell("$linksim check a.yaml").err, "");
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(the_codebooks_have_the_standards_sizes_and_form),
        CASE(two_layers_carry_about_twice_the_bits),
        CASE(codewords_are_interleaved_scrambled_and_mapped_to_their_layers),
        CASE(each_layers_reference_has_its_shift_and_cover),
        CASE(an_ack_on_every_layer_keeps_the_closed_form),
        CASE(mmse_leaves_the_diversity_that_the_other_layers_do_not_use),
        CASE(the_precoder_combines_correlated_ports),
        CASE(the_estimator_separates_users_by_shift_or_by_cover),
        CASE(four_layers_decode_on_both_models_up_to_100_db),
        CASE(sharing_is_checked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
