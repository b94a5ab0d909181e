/* The flat leg's combiner, constellations and codes, called directly. */
#include "core/random_lanes.h"
#include "phy/atsc3/bicm_lanes.h"
#include "phy/fec/code.h"
#include "phy/fec/soft_lanes.h"
#include "phy/modem/combiner_lanes.h"
#include "phy/modem/constellation_lanes.h"
#include "phy/modem/q_delay_lanes.h"
#include "tests/support/support.h"

enum { COUNT = 1024 };

static vuint labels[COUNT];
static vcomplex sent[COUNT], noise[COUNT], power[COUNT];

/* Random symbols of a table, whose I and Q have met those power gains. */
static struct equalised send(const struct constellation *table, float amplitude, float i_gain,
                             float q_gain)
{
    const struct batch batch = {7, 0};
    random_gaussians(stream_of(batch, DRAW_NOISE, 0), 0, COUNT, noise);
    for (uint32_t i = 0; i < COUNT; i++) {
        vuint words[4];
        random_words(stream_of(batch, DRAW_PAYLOAD, 0), i, words);
        labels[i] = words[0] % (1U << table->bits);
        power[i] = (vcomplex){lane_splat(i_gain), lane_splat(q_gain)};
        noise[i] = (vcomplex){noise[i].re / sqrtf(i_gain), noise[i].im / sqrtf(q_gain)};
    }
    constellation_map(table, labels, COUNT, sent);
    return (struct equalised){COUNT, sent, noise, amplitude, power};
}

TEST(the_ideal_receiver_weights_each_antenna_by_its_conjugate_gain)
{
    const struct receiver *ideal = part_at(flat_receivers, 0, LANES_ISA);
    const struct flat_stages *stages = ideal->stages;
    const vcomplex gains[4] = {vc_splat(3), vc_splat(1), vc_splat(4 * I), vc_splat(0)};
    vcomplex samples[4] = {vc_splat(1), vc_splat(2 * I), vc_splat(2), vc_splat(9)};
    stages->combine(&(struct antenna_cells){2, 2, true, gains, samples, power});
    EXPECT_NEAR(cabsf(vc_lane(samples[0], 1) - (3 - 8 * I) / 25), 0, 1e-7);
    EXPECT_NEAR(cabsf(vc_lane(samples[1], 1) - 2 * I), 0, 1e-7);
    REQUIRE(vc_lane(power[0], 1) == 25 + 25 * I && vc_lane(power[1], 1) == 1 + I);
}

TEST(q_is_delayed_by_one_cell_and_brought_back)
{
    vcomplex cells[2] = {vc_splat(1 + 2 * I), vc_splat(3 + 4 * I)};
    q_delay(cells, 2, vc_splat(5 + 6 * I));
    REQUIRE(vc_lane(cells[0], 0) == 1 + 6 * I && vc_lane(cells[1], 0) == 3 + 2 * I);
    q_undelay(cells, 2, vc_splat(7 + 4 * I));
    REQUIRE(vc_lane(cells[0], 0) == 1 + 2 * I && vc_lane(cells[1], 0) == 3 + 4 * I);
}

TEST(a_table_gives_what_its_fast_path_gives)
{
    static vuint decided[2][COUNT];
    static vfloat llr[2][COUNT * MOST_SYMBOL_BITS];
    static vcomplex mapped[COUNT];
    for (enum modulation modulation = 0; modulation < MODULATION_COUNT; modulation++) {
        struct constellation tables[2];
        constellation_of_modulation(&tables[0], modulation);
        tables[1] = tables[0];
        tables[1].shape = SHAPE_ANY;
        const struct equalised symbols = send(&tables[0], 0.3F, 2, 2);
        constellation_map(&tables[1], labels, COUNT, mapped);
        assert_memory_equal(mapped, sent, sizeof sent);
        for (size_t t = 0; t < 2; t++) {
            constellation_slice(&tables[t], symbols, decided[t]);
            constellation_demap(&tables[t], symbols, lane_splat(10), llr[t]);
        }
        for (size_t i = 0; i < (size_t)COUNT * tables[0].bits; i++)
            EXPECT_NEAR(llr[1][i][2], llr[0][i][2], 1e-4);
        for (size_t i = 0; i < COUNT; i++)
            REQUIRE(decided[0][i][2] == decided[1][i][2]);
    }
}

TEST(soft_bits_of_a_rotated_table_are_the_exact_ones_to_within_the_rough_logarithm)
{
    static vfloat llr[COUNT * MOST_SYMBOL_BITS];
    for (uint32_t bits = 2; bits <= 8; bits += 2) {
        struct constellation table;
        constellation_init(&table, (struct bicm_format){0, 7, bits});
        const struct constellation plain = table;
        constellation_rotate(&table, (float complex)cexp(0.3 * I));
        const struct equalised symbols = send(&table, 0.5F, 0.2F, 1.5F);
        constellation_demap(&table, symbols, lane_splat(4), llr);
        for (size_t i = 0; i < (size_t)64 * bits; i++) {
            const double complex y = vc_lane(equalised_at(&symbols, i / bits), 3);
            double sums[2] = {0};
            for (uint32_t word = 0; word < 1U << bits; word++) {
                const double complex miss =
                    y - (plain.re[word] + plain.im[word] * I) * cexp(0.3 * I);
                sums[word >> (bits - 1 - i % bits) & 1U] +=
                    exp(-4 * (0.2 * pow(creal(miss), 2) + 1.5 * pow(cimag(miss), 2)));
            }
            EXPECT_NEAR(llr[i][3], log(sums[0] / sums[1]), 2 * 0.06);
        }
    }
}

/* With known symbols the estimate's relative variance would be 1 / COUNT. Where decisions are often
 * wrong, that of the moment estimator, (1 + 2 SNR) / COUNT for QPSK, bounds it. */
TEST(the_snr_is_estimated_without_knowing_the_symbols)
{
    static const struct {
        enum modulation modulation;
        double snr_db, variance;
    } cases[] = {{MODULATION_QPSK, -10, 1.2},
                 {MODULATION_QPSK, 0, 3},
                 {MODULATION_16QAM, 25, 1},
                 {MODULATION_64QAM, 100, 1}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct constellation table;
        constellation_of_modulation(&table, cases[i].modulation);
        const double snr = db_to_power(cases[i].snr_db);
        const vfloat estimate =
            constellation_estimate_snr(&table, send(&table, (float)(1 / sqrt(snr)), 1, 1));
        for (uint32_t lane = 0; lane < LANES; lane++)
            EXPECT_NEAR(snr / estimate[lane], 1, SIGMAS * sqrt(cases[i].variance / COUNT) + 0.007);
    }
}

/* Every trial has its own payload, and every 40th bit of its word arrives wrong. */
static void check_code(const struct code *code)
{
    const struct code_settings settings = {MODULATION_QPSK, 512, BICM_SHORT_BITS,
                                           code->usual_iterations, NAN};
    struct code_sizes sizes;
    struct constellation table;
    constellation_of_modulation(&table, settings.modulation);
    REQUIRE(code->size(&settings, &sizes, &(struct code_remark){0}));
    uint32_t *positions = ARENA_NEW(&test_arena, uint32_t, (size_t)2 * sizes.symbols);
    void *coder =
        code->workspace(code->plan(&settings, sizes, positions, &table, &test_arena), &test_arena);
    const size_t trials = code->along_block ? LANES : PAIR_TRIALS;
    slice *payload = ARENA_NEW(&test_arena, slice, sizes.payload_bits);
    slice *word = ARENA_NEW(&test_arena, slice, sizes.word_bits);
    slice *decoded = ARENA_NEW(&test_arena, slice, sizes.word_bits);
    int16_t *soft = ARENA_NEW(&test_arena, int16_t, trials * sizes.word_bits);
    REQUIRE(positions && coder && payload && word && decoded && soft);
    for (uint32_t i = 0; i < sizes.payload_bits; i++)
        payload[i] = (i * i * 0x9E3779B9U) ^ (i * 0x85EBCA6BU >> 13);
    code->encode(coder, payload, word);
    for (size_t i = 0; i < (size_t)2 * sizes.symbols; i++)
        for (size_t trial = 0; trial < trials; trial++)
            soft[positions[i] * trials + trial] =
                (int16_t)(((word[positions[i]] >> trial & 1U) != (i % 40 == trial) ? -3.0F : 3.0F) *
                          code->soft_unit);
    const slice wanted = (ALL_TRIALS >> (32 - trials)) & ~2U;
    uint32_t iterations[PAIR_TRIALS];
    code->decode(coder, &(struct code_decoding){soft, wanted, decoded, iterations});
    for (size_t i = 0; i < sizes.payload_bits; i++)
        EXPECT((decoded[i] & (wanted | 2U)) == (payload[i] & wanted), "%s, bit %zu",
               code->part.name, i);
}

TEST(every_code_corrects_errors_in_the_wanted_trials_alone)
{
    size_t checked = 0;
    for (int32_t i = 0; part_at(codes, i, LANES_ISA); i++) {
        const struct code *code = part_at(codes, i, LANES_ISA);
        if (code->encode)
            check_code(code);
        checked += code->encode != NULL;
    }
    REQUIRE(checked >= 2);
}

TEST(a_bicm_block_decodes_from_given_soft_bits)
{
    static struct bicm_block block;
    static float llr[BICM_SHORT_BITS];
    uint8_t payload[2][BICM_MOST_PAYLOAD_BYTES];
    const struct bicm *bicm = bicm_create((struct bicm_format){BICM_SHORT_BITS, 8, 6}, &test_arena);
    const size_t bytes = bicm_payload_bits(bicm->format) / 8;
    random_row_bytes((struct row_stream){1, 2, DRAW_BLOCK}, bytes, payload[0]);
    bicm_encode_block(bicm, payload[0], &block);
    for (size_t i = 0; i < BICM_SHORT_BITS; i++)
        llr[i] =
            (block.cell_words[i / 6] >> (5 - i % 6) & 1 ? -1.0F : 1.0F) * (i % 41 == 0  ? -3.0F
                                                                           : i % 7 == 0 ? INFINITY
                                                                                        : 3.0F);
    bicm_decode_soft(bicm, bicm_coder_create(&test_arena), llr, (struct bicm_effort){20, true},
                     payload[1]);
    assert_memory_equal(payload[0], payload[1], bytes);
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(the_ideal_receiver_weights_each_antenna_by_its_conjugate_gain),
        CASE(q_is_delayed_by_one_cell_and_brought_back),
        CASE(a_table_gives_what_its_fast_path_gives),
        CASE(soft_bits_of_a_rotated_table_are_the_exact_ones_to_within_the_rough_logarithm),
        CASE(the_snr_is_estimated_without_knowing_the_symbols),
        CASE(every_code_corrects_errors_in_the_wanted_trials_alone),
        CASE(a_bicm_block_decodes_from_given_soft_bits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
