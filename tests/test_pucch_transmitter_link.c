/* The transmitter as a scenario drives it, against outside vectors and its own invariants. */
#include "phy/lte/gold.h"
#include "phy/lte/pucch.h"
#include "tests/support/support.h"

static const char base[] = "{link: pucch, receiver: {estimator: matched}}";

TEST(the_gold_sequence_matches_the_vectors)
{
    const struct value *rows = parse_csv(read_shared("vectors/lte/gold.csv"));
    REQUIRE(rows->count >= 10);
    VALUE_EACH (row, rows) {
        struct gold gold = gold_start((uint32_t)number_at(row, "c_init"));
        const char *bits = text_at(row, "bits");
        for (uint32_t count = 1; *bits; count = count % 28 + 9 > 28 ? 28 : count % 28 + 9) {
            const uint32_t word = gold_next(&gold, count);
            for (uint32_t i = 0; i < count && *bits; i++)
                assert_int_equal(word >> i & 1, *bits++ - '0');
        }
    }
}

static const char *set_from(const struct value *record, const char *key, const char *field)
{
    struct text value = {0};
    value_write_flow(at(record, field), &value);
    return format("%s=%s", key, text_finish(&value, &test_arena));
}

static void expect_same_integers(const struct value *record, const struct value *user,
                                 const char *name)
{
    size_t count = 0;
    size_t own_count = 0;
    const double *expected = numbers_in(at(record, name), &count);
    const double *own = numbers_in(at(user, name), &own_count);
    assert_int_equal(own_count, count);
    for (size_t i = 0; i < count; i++)
        EXPECT(own[i] == expected[i], "case %s: %s[%zu]", text_at(record, "case"), name, i);
}

TEST(every_vector_matches_with_a_fixed_and_a_cycling_subframe)
{
    const struct value *records = parse_lines(read_shared("vectors/lte/pucch1.jsonl"));
    REQUIRE(records->count >= 44);
    for (uint64_t cycles = 0; cycles < 2; cycles++) {
        VALUE_EACH (record, records) {
            const uint64_t trial = 10 * (uint64_t)number_at(record, "case") +
                                   cycles * (uint64_t)number_at(record, "subframe");
            const struct value *trace = trace_of(
                base,
                SETS(set_from(record, "pucch.format", "format"),
                     set_from(record, "cell.id", "cell_id"),
                     set_from(record, "cell.n_prb", "n_prb"),
                     set_from(record, "cell.cyclic_prefix", "cp"),
                     cycles ? "cell.subframe=cycle" : set_from(record, "cell.subframe", "subframe"),
                     set_from(record, "pucch.delta_shift", "delta_shift"),
                     set_from(record, "pucch.n_cs", "n_cs"),
                     set_from(record, "pucch.n_rb2", "n_rb2"),
                     set_from(record, "users.0.resource", "n_pucch"),
                     set_from(record, "cell.group_hopping", "group_hopping"),
                     set_from(record, "users.0.ack", "ack")),
                trial);
            const char *const names[] = {"m", "prb", "u", "n_prime", "n_oc", "cyclic_shift"};
            for (size_t i = 0; i < COUNT_OF(names); i++)
                expect_same_integers(record, at(trace, "users.0"), names[i]);
            size_t count = 0;
            size_t own_count = 0;
            const double *re = numbers_in(at(record, "grid_re"), &count);
            const double *im = numbers_in(at(record, "grid_im"), &count);
            const double complex *grid = complexes_in(at(trace, "users.0.grid"), &own_count);
            assert_int_equal(own_count, count);
            for (size_t i = 0; i < count; i++)
                EXPECT_NEAR(cabs(grid[i] - (re[i] + im[i] * I)), 0, number_at(record, "tol"));
        }
    }
}

static double overlap(const struct pucch_resource *a, const struct pucch_resource *b, uint32_t slot,
                      enum pucch_part part)
{
    double complex in_time = 0;
    double complex in_frequency = 0;
    for (uint32_t l = 0; l < a->slot_symbols; l++)
        if (pucch_part_of(a->slot_symbols, l) == part)
            in_time += a->slots[slot].cover[l] * conjf(b->slots[slot].cover[l]);
    for (uint32_t k = 0; k < LTE_RB_SUBCARRIERS; k++)
        in_frequency += a->slots[slot].ramp[k] * conjf(b->slots[slot].ramp[k]);
    return cabs(in_time * in_frequency);
}

static void expect_all_resources_orthogonal(const struct lte_cell *cell,
                                            const struct pucch_config *config)
{
    static struct pucch_resource resources[36 * 15];
    bool used[LTE_SLOTS][15] = {{false}};
    for (uint32_t n = 0; pucch_block(cell, config, n) < (uint32_t)cell->n_prb; n++) {
        pucch_resource_init(&resources[n], cell, config, n);
        assert_int_equal(resources[n].slots[0].prb + resources[n].slots[1].prb, cell->n_prb - 1);
        for (uint32_t slot = 0; slot < LTE_SLOTS; slot++) {
            used[slot][resources[n].slots[slot].prb] = true;
            for (uint32_t other = 0; other < n; other++)
                if (resources[other].slots[slot].prb == resources[n].slots[slot].prb)
                    REQUIRE(overlap(&resources[n], &resources[other], slot, PUCCH_DATA) < 1e-4 &&
                            overlap(&resources[n], &resources[other], slot, PUCCH_REFERENCE) <
                                1e-4);
        }
    }
    for (int32_t prb = 0; prb < cell->n_prb; prb++)
        REQUIRE(used[0][prb] && used[1][prb]);
}

TEST(all_resources_are_orthogonal_and_fill_even_and_odd_bands)
{
    for (int32_t variety = 0; variety < 4; variety++) {
        const struct lte_cell cell = {.n_prb = variety % 2 ? 15 : 6,
                                      .prefix = (enum lte_prefix)(variety / 2)};
        for (int32_t delta = 1; delta <= 3; delta++)
            for (int32_t n_cs = 0; n_cs <= 7; n_cs += delta)
                expect_all_resources_orthogonal(&cell,
                                                &(struct pucch_config){delta, n_cs, 0, true, true});
    }
}

TEST(the_received_grid_is_the_sum_of_each_user_through_its_channel)
{
    const struct value *trace = trace_of(
        base,
        SETS("users=[{resource: [0, 7, 11], power_db: {normal: [0, 3]}, timing_offset_us: 1}]",
             "channel={profile: etu, doppler_hz: 300, rx_antennas: 2}"),
        21);
    size_t count = 0;
    double complex sum[2 * PUCCH_MOST_ELEMENTS] = {0};
    VALUE_EACH (user, at(trace, "users")) {
        const double complex *grid = complexes_in(at(user, "grid"), &count);
        const double complex *channel = complexes_in(at(user, "channel"), &count);
        assert_int_equal(count, COUNT_OF(sum));
        for (size_t i = 0; i < count; i++)
            sum[i] += channel[i] * grid[i % PUCCH_MOST_ELEMENTS];
    }
    const double complex *signal = complexes_in(at(trace, "blocks.0.signal"), &count);
    for (size_t i = 0; i < COUNT_OF(sum); i++)
        EXPECT_NEAR(cabs(signal[i] - sum[i]), 0, 1e-5);
}

TEST(the_measured_snr_is_the_stated_one)
{
    double signal_energy = 0;
    double noise_energy = 0;
    double elements = 0;
    for (uint64_t trial = 0; trial < 40; trial++) {
        const struct value *trace = trace_of(
            base, SETS("sweep.snr_db=-7", "users.0.power_db=3", "channel.rx_antennas=2"), trial);
        size_t count = 0;
        const double complex *signal = complexes_in(at(trace, "blocks.0.signal"), &count);
        const double complex *received = complexes_in(at(trace, "blocks.0.received"), &count);
        for (size_t i = 0; i < count; i++) {
            signal_energy += energy_of(signal[i]);
            noise_energy += energy_of(received[i] - signal[i]);
        }
        elements += (double)count;
    }
    EXPECT_NEAR(signal_energy / elements, db_to_power(3), 1e-5);
    EXPECT_NEAR(noise_energy / elements / db_to_power(7), 1, SIGMAS / sqrt(elements));
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(the_gold_sequence_matches_the_vectors),
        CASE(every_vector_matches_with_a_fixed_and_a_cycling_subframe),
        CASE(all_resources_are_orthogonal_and_fill_even_and_odd_bands),
        CASE(the_received_grid_is_the_sum_of_each_user_through_its_channel),
        CASE(the_measured_snr_is_the_stated_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
