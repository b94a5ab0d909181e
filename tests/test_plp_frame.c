/* The OFDM frame of link plp against the standard's figures, and its fading against J0. */
#include <gsl/gsl_sf_bessel.h>

#include "phy/atsc3/frequency_interleaver.h"
#include "sim/legs/broadcast/plan.h"
#include "tests/support/support.h"

static const struct broadcast_plan *plan_of(const char *const *sets)
{
    const struct study *study = load(
        "{link: plp, frame: {fft: 8k, symbols: 4}, plps: [{fec_blocks: 1, code_length: 16200}]}",
        sets);
    const struct plan_setup setup = {.point_count = 1, .snr_db = study->curves[0].snr_db};
    const struct broadcast_plan *plan =
        broadcast_plan_create(study->curves[0].settings, &setup, &test_arena);
    REQUIRE(plan && !plan->settings->cannot_run);
    return plan;
}

static struct symbol_pattern pattern_of(const struct ofdm_format *format, uint32_t kind,
                                        struct arena *arena)
{
    struct symbol_pattern pattern;
    REQUIRE(symbol_pattern_init(&pattern, format, kind, arena));
    return pattern;
}

static struct ofdm_format format_of(uint32_t fft, uint32_t reduction, uint32_t dx, uint32_t dy)
{
    const struct pilot_pattern *pilots = pilot_patterns;
    while (pilots->dx != dx || pilots->dy != dy)
        pilots++;
    return (struct ofdm_format){fft, reduction, guard_interval_find(fft, 1024, dx), pilots};
}

static uint32_t whole_at(const struct value *row, const char *column)
{
    return (uint32_t)number_at(row, column);
}

TEST(all_185_combinations_have_the_standards_cell_counts)
{
    const struct value *rows = parse_csv(read_shared("tables/atsc3/data_cells.csv"));
    size_t existing = 0;
    for (uint32_t fft = OFDM_8K; fft <= OFDM_32K; fft *= 2)
        for (size_t i = 0; i < OFDM_PILOT_PATTERNS; i++)
            existing += pilot_pattern_exists(fft, &pilot_patterns[i]);
    REQUIRE(rows->count == 185 && existing * (OFDM_MOST_REDUCTION + 1) == 185);
    VALUE_EACH (row, rows) {
        struct arena arena = {0};
        struct ofdm_format ofdm = format_of(whole_at(row, "fft"), whole_at(row, "cred"),
                                            whole_at(row, "dx"), whole_at(row, "dy"));
        REQUIRE(pilot_pattern_exists(ofdm.fft, ofdm.pilots));
        for (; ofdm.boost < OFDM_BOOSTS; ofdm.boost++) {
            /* Five boosts go through all four phases. */
            const struct symbol_pattern data =
                pattern_of(&ofdm, SYMBOL_DATA + ofdm.boost % 4, &arena);
            const struct symbol_pattern closing = pattern_of(&ofdm, SYMBOL_CLOSING, &arena);
            REQUIRE(data.active == whole_at(row, "data_cells"));
            REQUIRE(closing.data_count == whole_at(row, "sbs_total"));
            REQUIRE(closing.active == whole_at(row, format("sbs_active%u", ofdm.boost)));
            EXPECT_NEAR(data.power, number_at(row, format("symbol_power%u", ofdm.boost)), 1);
        }
        arena_free(&arena);
    }
}

TEST(preambles_have_the_standards_cell_counts)
{
    VALUE_EACH (row, parse_csv(read_shared("tables/atsc3/guard_intervals.csv"))) {
        struct ofdm_format ofdm = format_of(whole_at(row, "fft"), 0, 3, 2);
        ofdm.guard = guard_interval_find(ofdm.fft, whole_at(row, "gi_samples"),
                                         whole_at(row, "preamble_dx"));
        REQUIRE(ofdm.guard && ofdm.guard->preamble_boost_db == number_at(row, "preamble_boost_db"));
        REQUIRE(pattern_of(&ofdm, SYMBOL_FIRST_PREAMBLE, &test_arena).active ==
                whole_at(row, "preamble_cells_cred4"));
        for (; ofdm.reduction <= OFDM_MOST_REDUCTION; ofdm.reduction++)
            REQUIRE(pattern_of(&ofdm, SYMBOL_PREAMBLE, &test_arena).active ==
                    whole_at(row, format("preamble_cells_cred%u", ofdm.reduction)));
    }
}

TEST(pilots_follow_the_reference_sequence)
{
    uint8_t bits[6913];
    const char *beginning = "110110000000000101000000";
    for (size_t k = 0; k < COUNT_OF(bits); k++)
        bits[k] = k < strlen(beginning) ? beginning[k] == '1'
                                        : bits[k - 13] ^ bits[k - 12] ^ bits[k - 10] ^ bits[k - 9];
    struct ofdm_format ofdm = format_of(OFDM_8K, 0, 3, 4);
    ofdm.boost = 2;
    const float *pilots = pattern_of(&ofdm, SYMBOL_DATA + 1, &test_arena).pilots;
    for (size_t k = 3; k < COUNT_OF(bits); k += 12)
        EXPECT_NEAR(pilots[k], db_to_amplitude(2.9) * (1 - 2 * bits[k]), 1e-6);
    EXPECT_NEAR(pilots[59], db_to_amplitude(8.52) * (1 - 2 * bits[59]), 1e-6);
    REQUIRE(pilots[0] < 0 && pilots[2886] != 0 && pilots[6] == 0 && pilots[12] == 0);
}

TEST(the_frequency_interleaver_has_the_published_addresses)
{
    static const struct {
        uint32_t fft, cells, symbol, first[6];
    } cases[] = {
        {OFDM_8K, 6287, 2, {4095, 3967, 2047, 4094, 3839, 1535}},
        {OFDM_8K, 6287, 3, {4095, 2047, 3071, 4031, 4063, 3069}},
        {OFDM_8K, 6287, 4, {2047, 6143, 1919, 6111, 4095, 6135}},
        {OFDM_16K, 12575, 2, {8191, 7679, 8175, 8171, 6139, 6095}},
        {OFDM_16K, 12575, 3, {8191, 8127, 7679, 7671, 8181, 7676}},
        {OFDM_16K, 12575, 4, {4095, 12287, 3583, 12031, 4079, 12023}},
        {OFDM_32K, 25151, 2, {16383, 16255, 16351, 15327, 15325, 11229}},
        {OFDM_32K, 25151, 3, {16383, 16255, 16351, 15327, 15325, 11229}},
        {OFDM_32K, 25151, 4, {8191, 24575, 8063, 24511, 8159, 24510}},
    };
    static uint32_t positions[OFDM_32K];
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct frequency_interleaver interleaver;
        REQUIRE(frequency_interleaver_init(&interleaver, cases[i].fft, &test_arena));
        frequency_interleaver_positions(&interleaver, cases[i].symbol, cases[i].cells, positions);
        const bool writes = cases[i].fft == OFDM_32K && cases[i].symbol % 2 == 0;
        for (uint32_t p = 0; p < 6; p++)
            REQUIRE(writes ? positions[p] == cases[i].first[p] : positions[cases[i].first[p]] == p);
    }
}

static void expect_permutation(const uint32_t *sources, uint32_t count)
{
    bool *seen = ARENA_NEW(&test_arena, bool, count);
    for (uint32_t i = 0; i < count; i++) {
        REQUIRE(seen && sources[i] < count && !seen[sources[i]]);
        seen[sources[i]] = true;
    }
}

TEST(the_time_interleavers_give_the_published_examples)
{
    static uint32_t sources[300000];
    hybrid_sources((struct time_interleaver){TI_HYBRID, 1, false}, 4, 2, 3, sources);
    for (size_t i = 0; i < 8; i++)
        REQUIRE('a' + (int)sources[i] == "bgafdech"[i]);

    /* A TI block of one FEC block shows L; row 0 of each diagonal shows P. */
    static const uint32_t base[] = {0, 8192, 1, 2048, 2560, 9472, 640, 2208};
    static const uint32_t shifts[] = {0, 8192, 4096, 2048, 10240, 6144, 1024, 9216};
    hybrid_sources((struct time_interleaver){TI_HYBRID, 1, true}, 10800, 1, 1, sources);
    assert_memory_equal(sources, base, sizeof base);
    hybrid_sources((struct time_interleaver){TI_HYBRID, 1, true}, 10800, 8, 8, sources);
    for (size_t block = 0; block < 8; block++)
        REQUIRE(sources[block * 10800] == block * 10800 + shifts[block]);

    static const uint32_t sizes[] = {2025, 2700, 4050, 8100, 10800, 16200, 32400};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        hybrid_sources((struct time_interleaver){TI_HYBRID, 3, true}, sizes[i], 7, 10, sources);
        expect_permutation(sources, 7 * sizes[i]);
        /* The TI blocks have 2, 2 and 3 FEC blocks. */
        for (uint32_t q = 0; q < 7 * sizes[i]; q++)
            REQUIRE(MIN(sources[q] / sizes[i] / 2, 2) == MIN(q / sizes[i] / 2, 2));
    }

    convolutional_sources(512, COUNT_OF(sources), sources);
    expect_permutation(sources, COUNT_OF(sources));
    for (uint32_t q = 512 * 511; q < COUNT_OF(sources); q++)
        REQUIRE(sources[q] == q - 512 * (q % 512));
}

TEST(addresses_pass_through_preamble_data_and_closing_symbols)
{
    const struct broadcast_plan *plan =
        plan_of(SETS("frame={fft: 8k, symbols: 2, pilot_boost: 1, preamble_symbols: 2, "
                     "preamble_cells: 100, closing_symbol: true, frequency_interleaver: false}"));
    const struct ofdm_grid *grid = &plan->grid;
    const uint32_t ends[] = {0, 100, 100 + 6287, 100 + 2 * 6287, 100 + 2 * 6287 + 5456};
    REQUIRE(plan->settings->layouts->cells == ends[4]);
    for (uint32_t address = 0, symbol = 1; address < ends[4]; address++) {
        symbol += address == ends[symbol];
        REQUIRE(grid->places[address] / grid->stride == symbol);
        REQUIRE(ofdm_pattern(grid, symbol)->pilots[grid->places[address] % grid->stride] == 0);
        REQUIRE(symbol == 1 || grid->places[address] > grid->places[address - 1]);
    }
    /* Half of the closing symbol's 256 null cells come first. */
    REQUIRE(grid->places[ends[3]] % grid->stride ==
            grid->patterns[SYMBOL_CLOSING].data_carriers[128]);
    /* Dummy cells follow the scrambler's sequence, which begins C0 6D. */
    for (uint32_t address = 0; address < 16; address++)
        REQUIRE(grid->idle.re[grid->places[address]] ==
                (0xC06D >> (15 - address) & 1 ? -1.0F : 1.0F));
}

TEST(an_interval_of_one_symbol_keeps_a_sub_band_unless_interleaved)
{
    for (int interleaved = 0; interleaved < 2; interleaved++) {
        const struct broadcast_plan *plan =
            plan_of(SETS("frame.symbols=20", "plps.0.subslices=20", "plps.0.interval=symbol",
                         format("frame.frequency_interleaver=%d", interleaved)));
        uint32_t highest = 0;
        for (uint32_t cell = 0; cell < 8100; cell++)
            highest = MAX(highest, plan->sent.plps[0].places[cell] % plan->grid.stride);
        /* 405 cells, among which every twelfth carrier and a few more are pilots. */
        REQUIRE(interleaved ? highest > 6900 : highest < 405 * 12 / 11 + 6);
    }
}

TEST(the_tones_have_the_autocorrelation_of_j0)
{
    static const double shifts_hz[] = {0.1, 3, 70, 900};
    for (size_t i = 0; i < COUNT_OF(shifts_hz); i++) {
        const struct broadcast_plan *plan =
            plan_of(SETS("frame.symbols=60", "receiver.estimator=ideal",
                         format("channel={profile: flat, doppler_hz: %g}", shifts_hz[i])));
        const struct broadcast_channel *channel = &plan->channel;
        for (uint32_t lag = 0; lag <= channel->knots; lag++) {
            double complex sum = 0;
            for (uint32_t tone = 0; tone < channel->tones; tone++)
                sum += energy_of(channel->first_phasor[tone]) *
                       cpow(channel->knot_rotation[tone], lag);
            const double exact = gsl_sf_bessel_J0(2 * M_PI * shifts_hz[i] * lag * 9216 / 6.912e6);
            EXPECT_NEAR(cabs(sum - exact), 0, 1e-7);
        }
    }
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(all_185_combinations_have_the_standards_cell_counts),
        CASE(preambles_have_the_standards_cell_counts),
        CASE(pilots_follow_the_reference_sequence),
        CASE(the_frequency_interleaver_has_the_published_addresses),
        CASE(the_time_interleavers_give_the_published_examples),
        CASE(addresses_pass_through_preamble_data_and_closing_symbols),
        CASE(an_interval_of_one_symbol_keeps_a_sub_band_unless_interleaved),
        CASE(the_tones_have_the_autocorrelation_of_j0),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
