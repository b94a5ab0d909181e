/* What a scenario is told about units, curves and lists, and the strings that JSON writes. */
#include "sim/engine/links.h"
#include "sim/scenario/unit_doubts.h"
#include "tests/support/support.h"

/* For each unit, the end of its keys' names and a value that was meant in another unit. */
static const struct mistake {
    const char *unit, *ending;
    double value;
} mistakes[] = {{"ns", "_ns", 300e-9},       {"us", "_us", 2e-6},     {"Hz", "_hz", 0.07},
                {"MHz", "_mhz", 6e6},        {"GHz", "_ghz", 2600},   {"dB", "_db", 1e-11},
                {"degrees", "_deg", 0.7854}, {"km/h", "_kmh", 33.33}, {"samples", "guard", 0.125}};

static size_t expect_units(const struct link *link, const struct key *table, const char *prefix)
{
    size_t count = 0;
    for (const struct key *key = table; key->name; key++) {
        const char *path = format("%s%s", prefix, key->name);
        if (key->fields)
            count += expect_units(link, key->fields,
                                  format("%s.%s", path, key->type == KEY_RECORDS ? "0." : ""));
        const struct mistake *mistake = NULL;
        for (size_t i = 0; i < COUNT_OF(mistakes); i++) {
            const char *ending = strstr(key->name, mistakes[i].ending);
            if (key->unit ? strcmp(key->unit, mistakes[i].unit) == 0
                          : ending && strcmp(ending, mistakes[i].ending) == 0)
                mistake = &mistakes[i];
        }
        EXPECT(!mistake == !key->unit, "%s: its name and its unit do not agree", path);
        if (!mistake)
            continue;
        EXPECT(unit_is_known(key->unit), "%s: no rule for %s", path, key->unit);
        count++;

        /* The link may still refuse the scenario, but only after the warning. */
        struct study study = {0};
        struct error error = {0};
        try_load(format("{link: %s, requirements: [{metric: x, limit: 1}], %s}", link->name,
                        strcmp(link->name, "plp") == 0 ? "plps: [{}], echoes: [{delay_us: 0}]"
                                                       : "seed: 1"),
                 SETS(format("%s=%.9g", path, mistake->value)), STUDY_TO_INSPECT, &study, &error);
        bool told =
            strstr(error.message, format("%s must be", path)) && strstr(error.message, key->unit);
        for (const struct warning *warning = study.warnings; warning; warning = warning->next)
            told |= !warning->withdrawn && strstr(warning->message, format("%s is read as", path));
        EXPECT(told, "%s of %s: no word of the unit (%s)", path, link->name, error.message);
    }
    return count;
}

TEST(every_key_with_a_unit_notices_another)
{
    for (size_t i = 0; links[i]; i++)
        REQUIRE(expect_units(links[i], links[i]->keys, "") > 0 &&
                expect_units(links[i], common_keys, "") > 0);
}

TEST(a_doubtful_unit_comes_with_the_value_to_write)
{
    static const char *const cases[][2] = {
        {"channel={profile: tdl-c, delay_spread_ns: 300e-9}", "in seconds, write 300\n"},
        {"channel={profile: tdl-c, delay_spread_ns: 0.3}", "in us, write 300\n"},
        {"channel.taps=[{delay_us: 0}, {delay_us: 5e-6}]", "taps.1.delay_us is read as 5e-06 us"},
        {"channel.taps=[{delay_ns: 0, power_db: 1}, {delay_ns: 90, power_db: 0.5}]",
         "write -3.01 for 0.5"},
        {"users.0.timing_offset_us={uniform: [-1e-6, 2e-6]}", "in seconds, write 2\n"},
        {"sweep.users.0.timing_offset_us=[0, 1e-6, 2e-6]", "in seconds, write 1 (first"},
        {"pucch={rotation: alternate, rotation_deg: -1.57}", "in radians, write -90\n"},
        {"sweep.snr_db=[1e-4, 1e-5]", "a linear power, write -40\n"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        EXPECT_HAS(warnings_from("link: pucch", SETS(cases[i][0])), cases[i][1]);
    EXPECT_HAS(warnings_from("{link: pucch, compare: {a: {users.0.timing_offset_us: 1}, b: "
                             "{users.0.timing_offset_us: 2e-6}}}",
                             NULL),
               "write 2 (first in the curve with variant 'b')");
    EXPECT_HAS(refusal_from("link: pucch", SETS("channel.carrier_ghz=2600")), "in MHz, write 2.6");
}

TEST(a_likely_value_draws_no_warning)
{
    static const char *const cases[] = {
        "channel.taps=[{delay_ns: 0.004, power_db: -1e-5}, {delay_ns: 80, power_db: -3}]",
        "sweep={channel.profile: tdl-a, channel.delay_spread_ns: [0.1, 10, 1000]}",
        "channel={profile: flat, speed_kmh: 2.7, carrier_ghz: 0.6}",
        "pucch={rotation: alternate, rotation_deg: 3.576}", "sweep.snr_db=0.5:0.5:1"};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_string_equal(warnings_from("link: pucch", SETS(cases[i])), "");
}

TEST(a_fault_of_one_curve_names_that_curve)
{
    enter_scratch_folder();
    write_text("s.yaml",
               "{link: pusch, pusch: {n_prb: 1}, sweep: {snr_db: [10], pusch.mcs: '0:28'}}");
    EXPECT_HAS(shell("$linksim run s.yaml").err, "(in the curve with pusch.mcs 6)\n");
    EXPECT_HAS(shell("$linksim check s.yaml").err, "(first in the curve with pusch.mcs 6)\n");
    static const char two[] = "{link: pusch, sweep: {seed: [1, 2]}, compare: {a: {}, b: {}}}";
    EXPECT_HAS(refusal_from(two, SETS("compare.a.pusch.n_prb=7")),
               "(in the curve with variant 'a', seed 1)");
    EXPECT_HAS(refusal_from(two, SETS("compare.b.requirements=[{metric: ri_error, limit: 0.1}]")),
               "variant 'b'");
    REQUIRE(!strstr(refusal_from(two, SETS("pusch.n_prb=7")), "curve"));
    REQUIRE(!strstr(warnings_from(two, SETS("channel.doppler_hz=5")), "curve"));
}

TEST(a_list_that_is_refused_is_given_its_length)
{
    const char *taps = "{}";
    for (int i = 0; i < 1024; i++)
        taps = format("%s, {}", taps);
    EXPECT_HAS(refusal_from("link: pucch", SETS(format("channel.taps=[%s]", taps))),
               "1 to 1024 mappings, not a list of 1025");
}

TEST(the_strings_of_json_are_read_and_written_back_whole)
{
    static const char *const cases[][2] = {{"\\ud83d\\uDE00 x", "\U0001F600 x"},
                                           {"\\\\ud83d\\\\ude00", "\\ud83d\\ude00"},
                                           {"a \\u2028 b\\u2029", "a \u2028 b\u2029"},
                                           {"a \u2028 b", "a \u2028 b"},
                                           {"a\\u0085b\\u009f", "a\xC2\x85"
                                                                "b\xC2\x9F"},
                                           {"a\xC2\x85z\x7F", "a\xC2\x85z\x7F"},
                                           {"\\ufeff\\uffff\\/\\\"", "\uFEFF\uFFFF/\""}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *yaml = format("{\"link\":\"modem\",\"title\":\"%s\",\"compare\":{\"%s\":{}}}",
                                  cases[i][0], cases[i][0]);
        for (int pass = 0; pass < 2; pass++) {
            const struct results *results = &load(yaml, NULL)->results;
            assert_string_equal(results->title, cases[i][1]);
            assert_string_equal(results->variants.labels[0], cases[i][1]);
            yaml = results->scenario_resolved;
            REQUIRE(!strstr(yaml, "\u2028") && !strstr(yaml, "\xC2\x85"));
        }
    }
    EXPECT_HAS(refusal_from("{link: modem, title: \"\\ud83d alone\"}", NULL), "invalid Unicode");
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(every_key_with_a_unit_notices_another),
        CASE(a_doubtful_unit_comes_with_the_value_to_write),
        CASE(a_likely_value_draws_no_warning),
        CASE(a_fault_of_one_curve_names_that_curve),
        CASE(a_list_that_is_refused_is_given_its_length),
        CASE(the_strings_of_json_are_read_and_written_back_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
