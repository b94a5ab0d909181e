/* Stored results open in every later release, so the files in tests/data are never made anew. */
#include "tests/support/support.h"

#define FORMAT_1 "\"$source/tests/data/format_1.h5\""

TEST(format_1_shows_its_counts_target_and_verdicts)
{
    enter_scratch_folder();
    const struct value *json = parse(output_of("$linksim show " FORMAT_1 " --json"));
    static const double events[] = {49, 1809, 47, 1320, 12, 255, 47, 1699, 27, 811, 0, 23};
    static const double snr_db[] = {-20, -16, -12};
    assert_int_equal(at(json, "points")->count, COUNT_OF(events));
    for (size_t i = 0; i < COUNT_OF(events); i++) {
        const struct value *row = at(json, format("points.%zu", i));
        assert_string_equal(text_at(row, "variant"), i < 6 ? "one" : "two");
        assert_string_equal(text_at(row, "metric"), i % 2 ? "ack_missed" : "ack_to_nack");
        EXPECT_NEAR(number_at(row, "snr_db"), snr_db[i / 2 % 3], 0);
        EXPECT_NEAR(number_at(row, "events"), events[i], 0);
        REQUIRE(number_at(row, "opportunities") == 2000 && number_at(row, "trials") == 2000);
    }
    EXPECT_NEAR(number_at(json, "points.11.error_trials.1"), 80, 0);
    EXPECT_NEAR(number_at(json, "parameters.0.energy_threshold"), 2.271029, 1e-6);
    EXPECT_NEAR(number_at(json, "required.1.snr_db"), -16 + 4 * log(811.0 / 200) / log(811.0 / 23),
                1e-9);
    assert_string_equal(text_at(json, "requirements.0.passed"), "false");
    assert_string_equal(text_at(json, "requirements.1.passed"), "true");
    EXPECT_HAS(output_of("$linksim show " FORMAT_1), "Format 1\nLink pucch, seed 1\n");
}

TEST(format_1_is_plotted)
{
    enter_scratch_folder();
    output_of("$linksim plot " FORMAT_1 " -o a.svg");
    static const char *const words[] = {"Format 1", "Missed-ACK rate", ">two<", ">Target "};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        EXPECT_HAS(read_text("a.svg"), words[i]);
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(format_1_shows_its_counts_target_and_verdicts),
        CASE(format_1_is_plotted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
