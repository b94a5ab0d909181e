/* What the pusch link sends, seen through its trace. */
#include "phy/lte/gold.h"
#include "phy/lte/grant.h"
#include "tests/support/support.h"

static const char *cell_and_reference(const struct value *record)
{
    static const int shift_offsets[] = {0, 2, 3, 4, 6, 8, 9, 10};
    return format("link: pusch, receiver: {estimator: ideal, dtx: none, iterations: 1}, "
                  "cell: {id: %s, cyclic_prefix: %s, subframe: %s, group_hopping: %s, "
                  "sequence_hopping: %s}, dmrs: {shift_offset: %d, delta_ss: %s}",
                  text_at(record, "cell_id"), text_at(record, "cp"), text_at(record, "subframe"),
                  number_at(record, "group_hopping") > 0 ? "true" : "false",
                  number_at(record, "sequence_hopping") > 0 ? "true" : "false",
                  shift_offsets[(int)number_at(record, "cyclic_shift")],
                  text_at(record, "delta_ss"));
}

static void expect_elements(const struct value *record, const char *name, size_t first,
                            size_t count, const double complex *own)
{
    size_t length;
    const double *re = numbers_in(at(record, format("%s_re", name)), &length);
    const double *im = numbers_in(at(record, format("%s_im", name)), &length);
    const double tolerance = number_at(record, "tol");
    REQUIRE(first + count <= length);
    for (size_t i = 0; i < count; i++)
        EXPECT_NEAR(cabs(own[i] - (re[first + i] + I * im[first + i])), 0, tolerance);
}

TEST(the_reference_signal_matches_every_outside_vector)
{
    const struct value *records = parse_lines(read_shared("vectors/lte/dmrs.jsonl"));
    REQUIRE(records->count > 0);
    VALUE_EACH (record, records) {
        const struct value *trace =
            trace_of(format("{%s, pusch: {n_prb: %s, mcs: 0}, users: [{field: %s}]}",
                            cell_and_reference(record), text_at(record, "l_prb"),
                            text_at(record, "dci_cyclic_shift")),
                     NULL, 0);
        const size_t slot_symbols = at(trace, "users.0.grid")->count / 2;
        for (size_t slot = 0, count; slot < 2; slot++) {
            const double complex *row = complexes_in(
                at(trace, format("users.0.grid.%zu", (slot + 1) * slot_symbols - 4)), &count);
            expect_elements(record, "r", slot * count, count, row);
        }
    }
}

TEST(the_chain_matches_every_outside_vector)
{
    const struct value *records = parse_lines(read_shared("vectors/lte/pusch.jsonl"));
    assert_int_equal(records->count, 20);
    VALUE_EACH (record, records) {
        size_t count;
        const double *ack = numbers_in(at(record, "ack"), &count);
        const char *bits = count == 0   ? ""
                           : count == 1 ? format(", ack: [%.0f]", ack[0])
                                        : format(", ack: [%.0f, %.0f]", ack[0], ack[1]);
        const struct value *trace = trace_of(
            format("{%s, pusch: {n_prb: %s, mcs: %s, rv: %s, ack_offset_index: %s}, users: [{rnti: "
                   "%s, first_prb: %s, field: %s, payload_hex: '%s'%s}]}",
                   cell_and_reference(record), text_at(record, "l_prb"), text_at(record, "mcs"),
                   text_at(record, "rv"), text_at(record, "i_offset_ack"), text_at(record, "rnti"),
                   text_at(record, "prb_start"), text_at(record, "dci_cyclic_shift"),
                   text_at(record, "tb"), bits),
            SETS(format("cell.n_prb=%s", text_at(record, "n_prb"))),
            (uint64_t)number_at(record, "case") * 3);
        assert_string_equal(
            text_at(trace, "users.0.scrambled"),
            bits_of_hex(text_at(record, "scrambled"), (size_t)number_at(record, "G")));
        REQUIRE(number_at(trace, "ack_symbols") == number_at(record, "q_prime_ack"));
        const double *places = numbers_in(at(record, "ack_symbol_index"), &count);
        for (size_t i = 0; i < count; i++)
            REQUIRE(number_at(trace, format("ack_symbol_index.%zu", i)) == places[i]);
        if (number_at(record, "l_prb") <= 3) {
            const double complex *grid = complexes_in(at(trace, "users.0.grid"), &count);
            expect_elements(record, "grid", 0, count, grid);
        }
    }
}

static const char clean[] = "{link: pusch, pusch: {n_prb: 2}, sweep: {snr_db: 100}, "
                            "receiver: {estimator: ideal, dtx: none, iterations: 1}}";

static size_t corners_among(const struct value *trace, const char *key, double corner)
{
    size_t count;
    const double complex *symbols = complexes_in(at(trace, "users.0.equalised"), &count);
    const double *places = numbers_in(at(trace, key), &count);
    size_t corners = 0;
    for (size_t i = 0; i < count; i++) {
        const double complex symbol = symbols[(size_t)places[i]];
        corners += hypot(fabs(creal(symbol)) - corner, fabs(cimag(symbol)) - corner) < 1e-3;
    }
    return corners;
}

TEST(control_symbols_are_corners_for_every_modulation_and_scrambling)
{
    static const double energies[] = {1, 1.8, 98.0 / 42, 450.0 / 170};
    static const char *const names[] = {"qpsk", "16qam", "64qam", "256qam"};
    static const char *const mappings[] = {"lte", "corner", "plain"};
    for (uint32_t i = 0; i < 4 * 3 * 2 * 6; i++) {
        const uint32_t seed = i * 2654435761U;
        const struct value *trace = trace_of(
            clean,
            SETS(format("pusch={n_prb: 2, modulation: %s, ack_mapping: %s, ack_bits: %u, "
                        "ack_symbols: 90, ri_bits: %u}",
                        names[i % 4], mappings[i / 4 % 3], i / 12 % 2 + 1, i / 24 % 2 + 1),
                 format("users=[{rnti: %u}]", seed >> 16), format("cell.id=%u", seed % 504)),
            i);
        const double corner = sqrt(energies[i % 4] / 2);
        const bool scattered = i / 4 % 3 == 2 && i % 4 > 0;
        REQUIRE((corners_among(trace, "ack_symbol_index", corner) == 90) != scattered);
        REQUIRE(corners_among(trace, "ri_symbol_index", corner) ==
                at(trace, "ri_symbol_index")->count);
        assert_string_equal(text_at(trace, "users.0.decided_ack"), text_at(trace, "users.0.ack"));
        assert_string_equal(text_at(trace, "users.0.decided_ri"), text_at(trace, "users.0.ri"));
    }
}

/* The bits of user 0 before scrambling, in cell 0 and subframe 0. */
static const char *descrambled(const struct value *trace)
{
    const char *scrambled = text_at(trace, "users.0.scrambled");
    const size_t count = strlen(scrambled);
    struct gold gold = gold_start(61 << 14);
    char *bits = ARENA_NEW(&test_arena, char, count + 1);
    REQUIRE(bits);
    for (size_t i = 0; i < count; i++)
        bits[i] = (char)(scrambled[i] ^ (int)gold_next(&gold, 1));
    return bits;
}

/* TS 36.212 5.2.2.8: from the last row up in columns 1, 10, 7, 4, and the data close ranks. */
TEST(data_are_matched_around_the_rank_indication)
{
    enum { ROWS = 24, COLUMNS = 12, BITS = 4 };
    const char *without = descrambled(trace_of(clean, SETS("pusch.mcs=14"), 0));
    const struct value *trace =
        trace_of(clean, SETS("pusch.mcs=14", "pusch.ri_bits=2", "pusch.ri_offset_index=12"), 0);
    const char *with = descrambled(trace);
    const size_t symbols =
        (size_t)ceil(2 * ROWS * COLUMNS * 20.0 / number_at(trace, "code_blocks.0"));
    assert_int_equal(at(trace, "ri_symbol_index")->count, symbols);
    bool taken[ROWS * COLUMNS] = {0};
    for (size_t i = 0; i < symbols; i++) {
        const size_t place = (size_t[]){1, 10, 7, 4}[i % 4] * ROWS + ROWS - 1 - i / 4;
        assert_int_equal(number_at(trace, format("ri_symbol_index.%zu", i)), place);
        taken[place] = true;
    }
    for (size_t cell = 0, next = 0; cell < COUNT_OF(taken); cell++) {
        const size_t place = cell % COLUMNS * ROWS + cell / COLUMNS;
        if (taken[place])
            continue;
        assert_memory_equal(&with[place * BITS],
                            &without[(next % COLUMNS * ROWS + next / COLUMNS) * BITS], BITS);
        next++;
    }
}

/* `corner` has o1 on I and o0 on Q; `plain` repeats o0 o1 over all positions. */
TEST(the_other_mappings_put_each_bit_in_its_place)
{
    for (size_t plain = 0; plain < 2; plain++) {
        const struct value *trace =
            trace_of(clean,
                     SETS("pusch.mcs=14", "users=[{ack: [1, 0]}]",
                          plain ? "pusch.ack_mapping=plain" : "pusch.ack_mapping=corner"),
                     0);
        const char *bits = descrambled(trace);
        REQUIRE(at(trace, "ack_symbol_index")->count > 3);
        VALUE_EACH (place, at(trace, "ack_symbol_index"))
            assert_memory_equal(&bits[4 * (size_t)number_of(place)], plain ? "1010" : "01",
                                plain ? 4 : 2);
    }
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(the_reference_signal_matches_every_outside_vector),
        CASE(the_chain_matches_every_outside_vector),
        CASE(control_symbols_are_corners_for_every_modulation_and_scrambling),
        CASE(data_are_matched_around_the_rank_indication),
        CASE(the_other_mappings_put_each_bit_in_its_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
