/* The two promises, against what release 0.2.0 stored in tests/data/release_0.2.0. Each study there
 * has its scenario, its results, and the CSV that the release printed. None is ever made anew. */
#include "tests/support/support.h"

static const char *const studies[] = {"modem", "pucch", "channel_selection", "pusch",
                                      "phich", "plp",   "importance",        "automatic"};

static void enter_copy(void)
{
    enter_scratch_folder();
    output_of("cp \"$source\"/tests/data/release_0.2.0/* . && chmod u+w *");
}

static const struct value *rows_of(const char *results)
{
    return parse_csv(output_of(format("$linksim show %s --csv", results)));
}

/* Intervals are left out, since a release may correct them. */
static void expect_same_text(const struct value *rows, const struct value *released)
{
    assert_int_equal(rows->count, released->count);
    const struct value *row = rows->first;
    VALUE_EACH (wanted, released) {
        VALUE_EACH (cell, wanted)
            if (strncmp(cell->key, "ci_", 3) != 0)
                assert_string_equal(value_get(row, cell->key)->text, cell->text);
        row = row->next;
    }
}

TEST(stored_results_open_whole)
{
    enter_copy();
    for (size_t i = 0; i < COUNT_OF(studies); i++) {
        expect_same_text(rows_of(format("%s.h5", studies[i])),
                         parse_csv(read_text(format("%s.csv", studies[i]))));
        output_of(format("$linksim plot %s.h5 -o figure.svg", studies[i]));
    }
}

TEST(finished_studies_are_recognised_and_left_alone)
{
    enter_copy();
    for (size_t i = 0; i < COUNT_OF(studies); i++)
        output_of(format("cp %s.h5 before && $linksim run %s.yaml && cmp %s.h5 before", studies[i],
                         studies[i], studies[i]));
}

/* Rounding may turn one decision, and with it some bits of a block that fails anyway. */
static void expect_same_trials(const char *study, const struct value *rows,
                               const struct value *released)
{
    assert_int_equal(rows->count, released->count);
    const struct value *row = rows->first;
    VALUE_EACH (wanted, released) {
        assert_string_equal(text_at(row, "trials"), text_at(wanted, "trials"));
        assert_string_equal(text_at(row, "opportunities"), text_at(wanted, "opportunities"));
        if (*text_at(wanted, "value")) {
            const double value = number_at(wanted, "value");
            const bool counts =
                *text_at(wanted, "opportunities") && strcmp(study, "importance") != 0;
            const double one_event = counts ? 1.001 / number_at(wanted, "opportunities") : 0;
            EXPECT(fabs(number_at(row, "value") - value) <= fmax(one_event, 0.02 * fabs(value)),
                   "%s, %s: %s in place of %g", study, text_at(row, "metric"),
                   text_at(row, "value"), value);
        }
        row = row->next;
    }
}

TEST(released_scenarios_simulate_the_same_trials)
{
    enter_copy();
    for (size_t i = 0; i < COUNT_OF(studies); i++) {
        output_of(format("$linksim run %s.yaml -o new.h5 --fresh", studies[i]));
        expect_same_trials(studies[i], rows_of("new.h5"),
                           parse_csv(read_text(format("%s.csv", studies[i]))));
    }
}

static void expect_continued(const char *study, const char *options)
{
    const struct outcome continued = shell(format("$linksim run %s.yaml %s", study, options));
    EXPECT(continued.status == 0, "%s", continued.err);
    EXPECT_HAS(continued.err, "Continuing");
    output_of(format("$linksim run %s.yaml %s -o new.h5 --fresh", study, options));
    expect_same_trials(study, rows_of(format("%s.h5", study)), rows_of("new.h5"));
}

TEST(stored_studies_continue_as_unbroken_ones)
{
    enter_copy();
    expect_continued("modem", "--set stop.trials=40");
    expect_continued("pucch", "--set stop.trials=300");
    expect_continued("channel_selection", "--set stop.trials=600");
    expect_continued("pusch", "--set stop.trials=80");
    expect_continued("phich", "--set stop.trials=300");
    expect_continued("plp", "--set stop.trials=5");
    expect_continued("importance", "--set stop.trials=3000");
    expect_continued("interrupted", "");
    output_of("$linksim run automatic.yaml --set stop.snr_tolerance_db=0.05");
    const struct value *found = parse(output_of("$linksim show automatic.h5 --json"));
    EXPECT_NEAR(number_at(found, "required.0.ci_high"), number_at(found, "required.0.snr_db"),
                0.05);
}

TEST(stored_shards_merge_into_the_plain_run)
{
    enter_copy();
    output_of("$linksim merge -o merged.h5 shards.shard-*.h5 && $linksim run shards.yaml");
    expect_same_trials("shards", rows_of("merged.h5"), rows_of("shards.h5"));
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(stored_results_open_whole),
        CASE(finished_studies_are_recognised_and_left_alone),
        CASE(released_scenarios_simulate_the_same_trials),
        CASE(stored_studies_continue_as_unbroken_ones),
        CASE(stored_shards_merge_into_the_plain_run),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
