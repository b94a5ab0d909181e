/* The tables against the outside ones, and against their invariants. */
#include <strings.h>

#include "phy/lte/base_sequence.h"
#include "phy/lte/pusch.h"
#include "tests/support/support.h"

TEST(the_tables_equal_the_outside_ones)
{
    size_t i = 0;
    VALUE_EACH (row, parse_csv(read_shared("tables/lte/qpp.csv"))) {
        const struct turbo_size *size = &turbo_sizes[i++];
        REQUIRE(size->bits == number_at(row, "K") && size->f1 == number_at(row, "f1") &&
                size->f2 == number_at(row, "f2"));
    }
    assert_int_equal(i, TURBO_SIZES);
    const struct value *sizes = parse_csv(read_shared("tables/lte/tbs.csv"));
    const struct value *schemes = parse_csv(read_shared("tables/lte/ul_mcs.csv"));
    for (uint32_t mcs = 0; mcs <= LTE_HIGHEST_MCS; mcs++) {
        const struct value *row = at(sizes, text_at(schemes, format("%u.I_TBS", mcs)));
        for (uint32_t n_prb = 1; n_prb <= LTE_MOST_PRB; n_prb++) {
            const struct lte_grant grant = lte_grant_for(mcs, n_prb);
            REQUIRE(grant.payload_bits == number_at(row, format("%u", n_prb)) &&
                    modulation_bits(grant.modulation) == number_at(schemes, format("%u.Q_m", mcs)));
        }
    }
    const struct value *offsets = parse_csv(read_shared("tables/lte/beta_offset_ack.csv"));
    for (i = 0; i < LTE_ACK_OFFSETS; i++)
        EXPECT_NEAR(lte_ack_offsets[i], number_at(offsets, format("%zu.beta_offset", i)), 0);
    const struct value *phases = parse_csv(read_shared("tables/lte/base_sequence_24.csv"));
    for (size_t u = 0; u < LTE_SEQUENCE_GROUPS; u++)
        for (size_t n = 0; n < COUNT_OF(lte_base_phases_24[u]); n++)
            REQUIRE(lte_base_phases_24[u][n] == number_at(phases, format("%zu.phi%zu", u, n)));
}

TEST(the_reference_channels_have_the_standards_sizes)
{
    size_t i = 0;
    VALUE_EACH (row, parse_csv(read_shared("tables/3gpp/frc.csv"))) {
        assert_string_equal(lte_reference_names[i], text_at(row, "frc"));
        struct pusch_format layout;
        pusch_format_init(&layout, lte_reference_channels[i++], 1,
                          number_at(row, "data_symbols") == 10 ? LTE_PREFIX_EXTENDED
                                                               : LTE_PREFIX_NORMAL);
        REQUIRE(layout.transport.payload_bits == number_at(row, "payload_bits") &&
                layout.transport.block_count == number_at(row, "code_blocks") &&
                pusch_symbols(&layout) == number_at(row, "channel_symbols") &&
                strcasecmp(modulation_names[layout.modulation], text_at(row, "modulation")) == 0);
    }
    assert_int_equal(i, LTE_REFERENCE_CHANNELS);
}

TEST(every_interleaver_is_a_permutation)
{
    for (size_t i = 0; i < TURBO_SIZES; i++) {
        struct turbo_code code;
        bool seen[TURBO_MOST_BITS] = {0};
        REQUIRE(turbo_code_init(&code, &turbo_sizes[i], &test_arena));
        for (size_t k = 0; k < code.bits; k++) {
            REQUIRE(code.orders[1][k] < code.bits && !seen[code.orders[1][k]]);
            seen[code.orders[1][k]] = true;
        }
    }
}

/* The standard chose its sizes so. It has one step down: I_TBS 6 on one resource block is for
 * speech. */
TEST(block_sizes_grow_and_need_no_filler)
{
    for (size_t index = 0; index < LTE_BLOCK_SIZE_INDICES; index++) {
        for (size_t n = 0; n < LTE_MOST_PRB; n++) {
            struct transport_block transport;
            transport_segment(&transport, lte_block_sizes[index][n]);
            REQUIRE(transport.blocks[0].filler == 0 &&
                    transport.total_bits == transport.block_count * transport.blocks[0].bits);
            if (index == 6 && n == 0)
                continue;
            REQUIRE(n + 1 == LTE_MOST_PRB ||
                    lte_block_sizes[index][n + 1] >= transport.payload_bits);
            REQUIRE(index + 1 == LTE_BLOCK_SIZE_INDICES ||
                    lte_block_sizes[index + 1][n] >= transport.payload_bits);
        }
    }
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(the_tables_equal_the_outside_ones),
        CASE(the_reference_channels_have_the_standards_sizes),
        CASE(every_interleaver_is_a_permutation),
        CASE(block_sizes_grow_and_need_no_filler),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
