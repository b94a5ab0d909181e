/* Seeds keep their 64 bits, and ranges give the values that a list would. */
#include <inttypes.h>

#include "tests/support/support.h"

static const char modem[] = "{link: modem, sweep: {snr_db: 0}, stop: {trials: 32}}";

static const char *labels_of(const char *sweep)
{
    const struct axis *axis = load("{link: modem}", SETS(format("sweep.%s", sweep)))->results.axes;
    const char *all = axis->labels[0];
    for (size_t i = 1; i < axis->count; i++)
        all = format("%s %s", all, axis->labels[i]);
    return all;
}

TEST(a_seed_is_exact_in_every_spelling)
{
    static const struct {
        const char *text;
        uint64_t seed;
    } cases[] = {{"9007199254740993", 9007199254740993},
                 {"9_007_199_254_740_995", 9007199254740995},
                 {"+9007199254740997", 9007199254740997},
                 {"1.234567890123456789e18", 1234567890123456789},
                 {"10^19", 10000000000000000000U},
                 {"18446744073709551615", UINT64_MAX},
                 {"12/4", 3},
                 {"0", 0}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        static const char *const places[] = {"seed", "sweep.seed", "compare.a.seed"};
        for (size_t place = 0; place < COUNT_OF(places); place++) {
            const struct study *study =
                load(modem, SETS(format("%s=%s", places[place], cases[i].text)));
            assert_int_equal(study->curves[0].common->seed, cases[i].seed);
            assert_int_equal(load(study->results.scenario_resolved, NULL)->results.seed,
                             cases[i].seed);
        }
    }
    static const char *const wrong[] = {
        "18446744073709551616", "-1", "9007199254740992.5", "1e300", "1/3", "[1]"};
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        EXPECT_HAS(refusal_from(modem, SETS(format("seed=%s", wrong[i]))),
                   "0 to 18446744073709551615");
}

TEST(every_bit_of_the_seed_reaches_the_draws)
{
    const struct study *top = simulate(modem, SETS("seed=18446744073709551615"));
    for (int bit = 0; bit < 64; bit += 21)
        REQUIRE(!same_counts(
            &top->results,
            &simulate(modem, SETS(format("seed=%" PRIu64, ~(UINT64_C(1) << bit))))->results));
}

TEST(a_range_gives_the_values_of_a_list)
{
    static const char *const cases[][2] = {
        {"seed=9007199254740991:9007199254740993",
         "9007199254740991 9007199254740992 9007199254740993"},
        {"seed={from: 18446744073709551615, to: 18446744073709551611, step: -3}",
         "18446744073709551615 18446744073709551612"},
        {"seed=1e15:1000000000000001", "1000000000000000 1000000000000001"},
        {"seed=0:1e10:19999999999", "0 10000000000"},
        {"snr_db=-0.2:0.1:0.3", "-0.2 -0.1 0 0.1 0.2 0.3"},
        {"snr_db=0:1/3:1", "0 0.3333333333333333 0.6666666666666666 1"},
        {"snr_db=0:0.33333333333333337:1", "0 0.33333333333333337 0.6666666666666667 1"},
        {"snr_db=1.23456789012345:3", "1.23456789012345 2.23456789012345"},
        {"snr_db=1e-60:2", "0 1 2"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_string_equal(labels_of(cases[i][0]), cases[i][1]);
    const struct axis *axis = load(modem, SETS("sweep.snr_db=-100:0.1:99"))->results.axes;
    assert_int_equal(axis->count, 1991);
    for (int i = 0; i < 1991; i++)
        REQUIRE(axis->numbers[i] == strtod(format("%de-1", i - 1000), NULL));
    EXPECT_HAS(refusal_from(modem, SETS("sweep.seed=0:18446744073709551615")), "the limit is 2000");
}

TEST(a_long_seed_passes_through_every_command)
{
    enter_scratch_folder();
    write_text("s.yaml", modem);
    const char *run = "$linksim run s.yaml --seed 18446744073709551615";
    EXPECT_HAS(output_of(run), "seed 18446744073709551615\n");
    EXPECT_HAS(shell(format("%s --set stop.trials=64", run)).err, "Continuing");
    EXPECT_HAS(output_of("$linksim show s.h5 --json"), "\"seed\": 18446744073709551615,");
    EXPECT_HAS(output_of("$linksim trace s.yaml --json --seed 18446744073709551614"),
               "\"seed\": 18446744073709551614,");
    EXPECT_HAS(shell("$linksim run s.yaml --seed 18446744073709551616").err, "--seed must be");
    output_of("$linksim run s.yaml -o two.h5 --set sweep.seed=9007199254740992:9007199254740993");
    EXPECT_HAS(output_of("$linksim show two.h5 --csv"), ",9007199254740993,");
}

TEST(another_program_reads_a_long_seed)
{
    enter_scratch_folder();
    write_text("s.yaml", modem);
    output_of("$linksim run s.yaml --seed 18446744073709551615");
    run_python("import h5py\nassert int(h5py.File('s.h5').attrs['seed']) == 2**64 - 1\n");
}

/* Release 0.2.0 wrote the file from this scenario. */
TEST(results_with_rounded_ranges_continue_with_their_own_values)
{
    enter_scratch_folder();
    write_text(
        "r.yaml",
        "link: modem\nmodem: {block_bits: 2}\nsweep:\n  snr_db: {from: 0, to: 0.5, step: 1/3}\n"
        "  seed: {from: 1234567890123456789, to: 1234567890124956789, step: 1000000}\n");
    output_of("cp $source/tests/data/rounded_ranges.h5 r.h5");
    for (int count = 200; count <= 300; count += 100) {
        const struct outcome outcome =
            shell(format("$linksim run r.yaml --set stop.trials=%d", count));
        assert_int_equal(outcome.status, 0);
        EXPECT_HAS(outcome.err, "continues with those values");
    }
    output_of("$linksim run r.yaml -o listed.h5 --set stop.trials=300 --set 'sweep={snr_db: [0, "
              "0.3333333333333], seed: [1234567890123000064, 1234567890124000000]}'");
    assert_string_equal(output_of("$linksim show r.h5 --csv"),
                        output_of("$linksim show listed.h5 --csv"));
    EXPECT_HAS(shell("$linksim run r.yaml --set modem.block_bits=4").err, "a different study");
    EXPECT_HAS(output_of("$linksim run r.yaml --fresh --set stop.trials=1"), "1234567890124456789");
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(a_seed_is_exact_in_every_spelling),
        CASE(every_bit_of_the_seed_reaches_the_draws),
        CASE(a_range_gives_the_values_of_a_list),
        CASE(a_long_seed_passes_through_every_command),
        CASE(another_program_reads_a_long_seed),
        CASE(results_with_rounded_ranges_continue_with_their_own_values),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
