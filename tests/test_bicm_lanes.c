/* ATSC 3.0's coding chain, part by part. */
#include "core/bits.h"
#include "core/lane_math.h"
#include "core/random_lanes.h"
#include "phy/atsc3/bicm_lanes.h"
#include "phy/modem/summed_lanes.h"
#include "tests/support/support.h"

static struct bicm_block block;

static struct bicm_format format_of(const struct value *row, enum outer_code outer)
{
    return (struct bicm_format){(uint32_t)number_at(row, "n"), (uint32_t)number_at(row, "rate_num"),
                                (uint32_t)number_at(row, "bits_per_cell"), outer};
}

static const struct bicm *create(struct bicm_format format)
{
    const struct bicm *bicm = bicm_create(format, &test_arena);
    REQUIRE(bicm);
    return bicm;
}

static uint8_t *bytes_of(const char *hex)
{
    uint8_t *bytes = ARENA_NEW(&test_arena, uint8_t, strlen(hex) / 2);
    REQUIRE(bytes);
    for (size_t i = 0; hex[2 * i]; i++)
        bytes[i] = (uint8_t)strtoul((const char[]){hex[2 * i], hex[2 * i + 1], 0}, NULL, 16);
    return bytes;
}

/* The block's code word, packed, with type B's parity interleaver undone. */
static const uint8_t *code_word(const struct bicm *bicm)
{
    const struct ldpc_code *code = &bicm->code;
    const uint32_t k = code->payload_groups * LDPC_GROUP;
    uint8_t *bytes = ARENA_NEW(&test_arena, uint8_t, bicm->format.length / 8);
    REQUIRE(bytes);
    for (uint32_t i = 0; i < bicm->format.length; i++) {
        const uint32_t at = i < k || code->chained_layers < code->layers
                                ? i
                                : k + (i - k) % LDPC_GROUP * code->layers + (i - k) / LDPC_GROUP;
        bytes[at / 8] |= (uint8_t)(block.word[i] << (7 - at % 8));
    }
    return bytes;
}

static uint32_t zlib_crc(const uint8_t *bytes, size_t count)
{
    uint32_t crc = UINT32_MAX;
    for (size_t i = 0; i < count; i++) {
        crc ^= bytes[i];
        for (int bit = 0; bit < 8; bit++)
            crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320U : 0);
    }
    return ~crc;
}

TEST(every_stage_equals_the_outside_vectors)
{
    static float re[BICM_MOST_CELLS];
    static float im[BICM_MOST_CELLS];
    struct bicm_coder *coder = bicm_coder_create(&test_arena);
    size_t checked = 0;
    VALUE_EACH (row, parse_lines(read_shared("vectors/atsc3/bicm.jsonl"))) {
        const char outer = text_at(row, "outer")[0];
        const struct bicm *bicm = create(format_of(row, outer == 'b'   ? OUTER_BCH
                                                        : outer == 'c' ? OUTER_CRC
                                                                       : OUTER_NONE));
        const uint8_t *payload = bytes_of(text_at(row, "payload_hex"));
        REQUIRE(4 * strlen(text_at(row, "payload_hex")) == bicm_payload_bits(bicm->format));
        bicm_encode_block(bicm, payload, &block);
        assert_memory_equal(block.bytes, bytes_of(text_at(row, "info_hex")),
                            strlen(text_at(row, "info_hex")) / 2);
        assert_memory_equal(code_word(bicm), bytes_of(text_at(row, "codeword_hex")),
                            bicm->format.length / 8);
        assert_memory_equal(block.cell_words, bytes_of(text_at(row, "cell_words_hex")),
                            bicm_cells(bicm->format));
        size_t count = 0;
        const double complex *points = complexes_in(at(row, "first_points"), &count);
        bicm_encode(bicm, coder, payload, re, im);
        for (size_t i = 0; i < count; i++)
            EXPECT_NEAR(hypot(re[i] - creal(points[i]), im[i] - cimag(points[i])), 0, 0.71e-4);
        checked += count;
    }
    REQUIRE(checked == 96);
}

TEST(all_96_combinations_have_the_outside_digests)
{
    static const uint8_t zeros[BICM_MOST_PAYLOAD_BYTES];
    size_t checked = 0;
    VALUE_EACH (row, parse_csv(read_shared("vectors/atsc3/bicm_digests.csv"))) {
        const struct bicm *bicm = create(format_of(row, OUTER_BCH));
        bicm_encode_block(bicm, zeros, &block);
        assert_string_equal(format("%08x", zlib_crc(code_word(bicm), bicm->format.length / 8)),
                            text_at(row, "codeword_crc32"));
        assert_string_equal(format("%08x", zlib_crc(block.cell_words, bicm_cells(bicm->format))),
                            text_at(row, "cell_words_crc32"));
        checked++;
    }
    REQUIRE(checked == 96);
}

TEST(the_constellations_are_the_published_ones)
{
    size_t checked = 0;
    VALUE_EACH (row, parse_csv(read_shared("tables/atsc3/constellations.csv"))) {
        struct constellation points;
        constellation_init(&points,
                           (struct bicm_format){0, (uint32_t)number_at(row, "rate_num"),
                                                (uint32_t)number_at(row, "bits_per_cell")});
        EXPECT_NEAR(points.re[(size_t)number_at(row, "index")], number_at(row, "re"), 2e-7);
        EXPECT_NEAR(points.im[(size_t)number_at(row, "index")], number_at(row, "im"), 2e-7);
        checked++;
    }
    REQUIRE(checked == 1020);
}

TEST(every_code_fits_the_decoder_and_its_words_pass_its_checks)
{
    for (uint32_t i = 0; i < 2 * LDPC_RATES; i++) {
        const struct bicm *bicm = create((struct bicm_format){
            i % 2 ? BICM_LONG_BITS : BICM_SHORT_BITS, BICM_LEAST_RATE + i / 2, 8});
        const struct ldpc_code *code = &bicm->code;
        uint8_t payload[BICM_MOST_PAYLOAD_BYTES];
        random_row_bytes((struct row_stream){1, i}, sizeof payload, payload);
        bicm_encode_block(bicm, payload, &block);
        uint32_t degrees[LDPC_MOST_GROUPS] = {0};
        for (uint32_t layer = 0; layer < code->layers; layer++) {
            const uint32_t first = code->layer_starts[layer];
            const uint32_t end = code->layer_starts[layer + 1];
            REQUIRE(end >= first + 3 && end <= MIN(first + LDPC_MOST_LAYER_EDGES, LDPC_MOST_EDGES));
            uint8_t checks[LDPC_GROUP] = {0};
            for (uint32_t e = first; e < end; e++) {
                const struct ldpc_edge edge = code->edges[e];
                REQUIRE(++degrees[edge.group] <= LDPC_MOST_BIT_EDGES);
                for (uint32_t s = e == 0; s < LDPC_GROUP; s++)
                    checks[s] ^=
                        block.word[edge.group * LDPC_GROUP + (s + edge.shift) % LDPC_GROUP];
            }
            REQUIRE(!memchr(checks, 1, sizeof checks));
        }
    }
}

TEST(bch_corrects_twelve_errors_and_leaves_more_alone)
{
    for (uint32_t i = 0; i < 2; i++) {
        const struct outer_coder *coder =
            &create((struct bicm_format){i ? BICM_LONG_BITS : BICM_SHORT_BITS, 4, 2})->outer;
        const uint32_t size = coder->payload_bytes + coder->parity_bytes;
        for (uint32_t trial = 0; trial < 60; trial++) {
            uint8_t sent[BICM_MOST_PAYLOAD_BYTES];
            uint8_t got[BICM_MOST_PAYLOAD_BYTES];
            uint32_t places[30];
            random_row_bytes((struct row_stream){2, trial}, size, sent);
            random_row_bytes((struct row_stream){3, trial}, sizeof places, (uint8_t *)places);
            places[0] = trial < 30 ? 0 : 8 * size - 1; /* both ends of the word */
            outer_encode(coder, sent);
            memcpy(got, sent, size);
            for (uint32_t e = 0; e < trial % 30; e++)
                got[places[e] / 8 % size] ^= (uint8_t)(0x80U >> places[e] % 8);
            const uint32_t errors = differing_bits(got, sent, size);
            REQUIRE(outer_decode(coder, got) == (errors <= BCH_ERRORS));
            REQUIRE(differing_bits(got, sent, size) == (errors <= BCH_ERRORS ? 0 : errors));
        }
    }
}

static double exact_ratio(const struct constellation *points, uint32_t bit, double complex y,
                          double snr)
{
    double sums[2] = {0};
    for (uint32_t word = 0; word < 1U << points->bits; word++)
        sums[word >> (points->bits - 1 - bit) & 1] +=
            exp(-snr * (pow(creal(y) - points->re[word], 2) + pow(cimag(y) - points->im[word], 2)));
    return log(sums[0] / sums[1]);
}

/* Each of the two sums is off by at most 0.06 nat, and the logarithms take back up to as much. */
TEST(soft_bits_are_the_exact_ones_to_within_the_rough_logarithm)
{
    for (uint32_t i = 0; i < 4 * LDPC_RATES; i++) {
        struct constellation points;
        constellation_init(&points,
                           (struct bicm_format){0, BICM_LEAST_RATE + i / 4, 2 + i % 4 * 2});
        vcomplex y;
        random_gaussians(stream_of((struct batch){i}, DRAW_NOISE, 0), 0, 1, &y);
        const vfloat snr = lane_exp2(lane_to_float(lane_indices()) * (8.0F / LANES) - 3);
        vfloat ratios[BICM_MOST_CELL_BITS];
        quadrant_ratios(&points, points.bits, y, snr, ratios);
        for (uint32_t at = 0; at < LANES * points.bits; at++) {
            const uint32_t lane = at % LANES;
            const double exact = exact_ratio(&points, at / LANES, vc_lane(y, lane), snr[lane]);
            EXPECT_NEAR(fmin(fmax(ratios[at / LANES][lane], -60), 60), fmin(fmax(exact, -60), 60),
                        0.12);
        }
    }
}

TEST(a_row_of_noise_is_gaussian_and_the_same_from_any_start)
{
    enum { COUNT = 20011, LATER = 5 * ROW_STEP };
    static float re[COUNT];
    static float im[COUNT];
    float later[2][7];
    const struct row_stream stream = {4, 1ULL << 33 | 5, DRAW_NOISE};
    random_row_gaussians(stream, 0, COUNT, re, im);
    random_row_gaussians(stream, LATER, 7, later[0], later[1]);
    assert_memory_equal(later[0], &re[LATER], sizeof later[0]);
    assert_memory_equal(later[1], &im[LATER], sizeof later[1]);
    double power = 0;
    double far = 0;
    double alike = 0;
    for (size_t i = 0; i < COUNT; i++) {
        power += re[i] * re[i] + im[i] * im[i];
        far += re[i] * re[i] + im[i] * im[i] > 2;
        alike += re[i] * re[(i + MOST_LANES) % COUNT];
    }
    EXPECT_NEAR(power / COUNT, 1, SIGMAS / sqrt(COUNT));
    EXPECT_NEAR(far / COUNT, exp(-2), SIGMAS * sqrt(exp(-2) / COUNT));
    EXPECT_NEAR(alike / COUNT, 0, SIGMAS * 0.5 / sqrt(COUNT));
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(every_stage_equals_the_outside_vectors),
        CASE(all_96_combinations_have_the_outside_digests),
        CASE(the_constellations_are_the_published_ones),
        CASE(every_code_fits_the_decoder_and_its_words_pass_its_checks),
        CASE(bch_corrects_twelve_errors_and_leaves_more_alone),
        CASE(soft_bits_are_the_exact_ones_to_within_the_rough_logarithm),
        CASE(a_row_of_noise_is_gaussian_and_the_same_from_any_start),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
