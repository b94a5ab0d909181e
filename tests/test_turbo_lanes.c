/* The CRCs, the turbo code, rate matching and transport blocks. */
#include "core/random_lanes.h"
#include "phy/lte/transport_decoder_lanes.h"
#include "tests/support/support.h"

static const slice in_use = ALL_TRIALS >> (32 - PAIR_TRIALS);

static slice *new_slices(size_t count)
{
    slice *slices = ARENA_NEW(&test_arena, slice, count + 2 * (size_t)CRC_BITS);
    REQUIRE(slices);
    return slices;
}

static slice *slices_at(const struct value *record, const char *key, size_t count)
{
    const char *bits = bits_of_hex(text_at(record, key), count);
    slice *slices = new_slices(count);
    for (size_t i = 0; i < count; i++)
        slices[i] = bits[i] == '1' ? ALL_TRIALS : 0;
    return slices;
}

static slice *random_slices(size_t count)
{
    slice *slices = new_slices(count);
    for (size_t i = 0; i < count; i++) {
        vuint words[4];
        random_words(stream_of((struct batch){count, 0}, DRAW_NOISE, 0), (uint32_t)i, words);
        slices[i] = words[0][0];
    }
    return slices;
}

static void check_crc(const struct value *record, enum crc_kind kind)
{
    const size_t count = (size_t)number_at(record, "n");
    slice *bits = slices_at(record, "input", count);
    slice *scratch = new_slices(count + CRC_BITS);
    crc_attach(kind, bits, count, scratch);
    assert_memory_equal(bits + count, slices_at(record, "parity", CRC_BITS),
                        CRC_BITS * sizeof *bits);
    bits[count / 2] ^= 4;
    assert_int_equal(crc_passes(kind, bits, count + CRC_BITS, scratch), ALL_TRIALS ^ 4);
}

static void check_code(const struct value *record)
{
    const uint32_t bits = (uint32_t)number_at(record, "K");
    struct turbo_code code;
    REQUIRE(turbo_code_init(&code, turbo_size_from(bits), &test_arena));
    slice *word = new_slices(turbo_word_bits(bits));
    turbo_encode(&code, slices_at(record, "input", bits), word);
    if (strcmp(text_at(record, "type"), "encode") == 0) {
        for (size_t stream = 0; stream < 3; stream++) {
            const slice *expected = slices_at(record, format("d%zu", stream), bits + 4);
            for (size_t k = 0; k < bits + 4; k++)
                assert_int_equal(word[3 * k + stream], expected[k]);
        }
        return;
    }
    const size_t count = (size_t)number_at(record, "E");
    const slice *expected = slices_at(record, "e", count);
    uint32_t *positions = new_slices(count);
    turbo_rate_match(bits, 0, (uint32_t)number_at(record, "rv"), 0, count, positions);
    for (size_t i = 0; i < count; i++)
        assert_int_equal(word[positions[i]], expected[i]);
}

TEST(every_outside_vector_matches)
{
    const struct value *records = parse_lines(read_shared("vectors/lte/turbo.jsonl"));
    REQUIRE(records->count > 13);
    VALUE_EACH (record, records) {
        const char *type = text_at(record, "type");
        if (*type == 'c')
            check_crc(record, type[5] == 'a' ? CRC_24A : CRC_24B);
        else
            check_code(record);
    }
}

static vsoft soft_of(slice bit, float ratio)
{
    vsoft soft = {0};
    for (uint32_t half = 0; half < 2; half++)
        soft_add(&soft, half, lane_flip_sign(lane_splat(ratio), (vuint)slice_mask(bit, half)));
    return soft;
}

/* Each size gets another strength, from weak to far beyond the range of a soft bit. */
TEST(all_sizes_correct_erased_and_inverted_bits)
{
    struct turbo_decoder *decoder = turbo_decoder_create(TURBO_MOST_BITS, &test_arena);
    vsoft *soft = ARENA_NEW(&test_arena, vsoft, turbo_word_bits(TURBO_MOST_BITS));
    slice *word = new_slices(turbo_word_bits(TURBO_MOST_BITS));
    slice *decoded = new_slices(TURBO_MOST_BITS);
    REQUIRE(decoder && soft);
    for (size_t i = 0; i < TURBO_SIZES; i++) {
        struct turbo_code code;
        REQUIRE(turbo_code_init(&code, &turbo_sizes[i], &test_arena));
        slice *bits = random_slices(code.bits);
        crc_attach(CRC_24B, bits, code.bits - CRC_BITS, word);
        turbo_encode(&code, bits, word);
        for (size_t k = 0; k < turbo_word_bits(code.bits); k++)
            soft[k] = soft_of(k % 29 ? word[k] : ~word[k], k % 7 ? powf(8, (float)(i % 8)) : 0);
        const struct turbo_task task = {&code, 0, 8, i % 3 ? CRC_24B : CRC_NONE, in_use};
        assert_int_equal(turbo_decode(decoder, &task, soft, decoded), i % 3 ? in_use : 0);
        for (size_t k = 0; k < code.bits; k++)
            EXPECT(!((decoded[k] ^ bits[k]) & in_use), "bit %zu of %u", k, code.bits);
    }
}

/* The invariants of TS 36.212 5.1.2. */
TEST(segmentation_holds_the_payload_with_the_least_filler)
{
    for (uint32_t payload = 1; payload <= TRANSPORT_MOST_BITS;
         payload += payload < 13000 ? 1 : 13) {
        struct transport_block transport;
        transport_segment(&transport, payload);
        const uint32_t count = transport.block_count;
        const uint32_t with_crc = payload + CRC_BITS;
        assert_int_equal(count, with_crc <= 6144 ? 1 : (with_crc + 6119) / 6120);
        const uint32_t needed = with_crc + (count > 1 ? count * CRC_BITS : 0);
        const struct turbo_size *large = turbo_size_from((needed + count - 1) / count);
        const uint32_t small = large > turbo_sizes ? large[-1].bits : 0;
        uint32_t sum = 0;
        for (uint32_t r = 0; r < count; r++) {
            const struct code_block *block = &transport.blocks[r];
            REQUIRE(block->bits == large->bits || (block->bits == small && r + 1 < count));
            REQUIRE(r == 0 || (block->bits >= block[-1].bits && block->filler == 0));
            sum += block->bits;
        }
        assert_int_equal(sum, needed + transport.blocks[0].filler);
        REQUIRE(transport.blocks[0].filler < large->bits - small);
    }
}

TEST(a_turn_of_the_buffer_sends_every_bit_once_and_no_filler)
{
    for (size_t i = 0; i < TURBO_SIZES; i += 3) {
        const uint32_t bits = turbo_sizes[i].bits;
        const uint32_t filler = (uint32_t)i % 16;
        const size_t count = turbo_word_bits(bits) - 2 * filler;
        uint32_t *positions = new_slices(count + 1);
        uint32_t *times = new_slices(turbo_word_bits(bits));
        turbo_rate_match(bits, filler, i % 4, 0, count + 1, positions);
        assert_int_equal(positions[count], positions[0]);
        for (size_t k = 0; k < count; k++)
            times[positions[k]]++;
        for (size_t k = 0; k < turbo_word_bits(bits); k++)
            assert_int_equal(times[k], k / 3 >= filler || k % 3 == 2);
    }
}

/* 12,300 bits make two blocks of 4,160 after one of 4,096, and 20 filler bits. Of 6,002 symbols the
 * first block gets 2,000 and the others 2,001 (5.1.4.1.2). */
TEST(a_transport_block_of_two_sizes_with_filler_and_unequal_shares_comes_back)
{
    enum { PAYLOAD = 12300, SYMBOLS = 6002, SYMBOL_BITS = 4, SENT = SYMBOLS * SYMBOL_BITS };
    struct transport_block transport;
    struct harq_buffer buffer;
    transport_segment(&transport, PAYLOAD);
    const struct code_block *blocks = transport.blocks;
    REQUIRE(blocks[0].bits == 4096 && blocks[1].bits == 4160 && blocks[0].filler == 20);
    REQUIRE(transport_prepare(&transport, &test_arena) &&
            harq_buffer_init(&buffer, &transport, &test_arena));
    slice *payload = random_slices(PAYLOAD);
    slice *coded = new_slices(transport.total_coded);
    slice *scratch = new_slices(transport_scratch_size(&transport));
    uint32_t *positions = new_slices(SENT);
    transport_encode(&transport, payload, coded, scratch);
    transport_rate_match(&transport, 0, SYMBOLS, SYMBOL_BITS, positions);
    harq_buffer_clear(&buffer, &transport);
    for (size_t i = 0; i < SENT; i++) {
        const size_t r = (size_t)(i / SYMBOL_BITS >= 2000) + (i / SYMBOL_BITS >= 4001);
        REQUIRE(positions[i] - blocks[r].first_coded < turbo_word_bits(blocks[r].bits));
        /* The second trial's last block is noise. */
        buffer.soft[positions[i]] =
            soft_of(coded[positions[i]] ^ (r == 2 ? payload[i / 2] & 2 : 0), 4);
    }
    for (size_t k = 0; k < blocks[0].filler; k++)
        REQUIRE(coded[3 * k] == 0 && coded[3 * k + 1] == 0);
    slice *decoded = new_slices(PAYLOAD);
    assert_int_equal(transport_decode(&transport, turbo_decoder_create(4160, &test_arena), 4,
                                      in_use, &buffer, decoded, scratch),
                     in_use ^ 2);
    for (size_t k = 0; k < PAYLOAD; k++)
        REQUIRE(!((decoded[k] ^ payload[k]) & (in_use ^ 2)));
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(every_outside_vector_matches),
        CASE(all_sizes_correct_erased_and_inverted_bits),
        CASE(segmentation_holds_the_payload_with_the_least_filler),
        CASE(a_turn_of_the_buffer_sends_every_bit_once_and_no_filler),
        CASE(a_transport_block_of_two_sizes_with_filler_and_unequal_shares_comes_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
