/* Scenario files as people write, paste and save them. */
#include <iconv.h>

#include "tests/support/support.h"

static const char clean[] = "title: Größe µs\n"
                            "link: pucch\n"
                            "seed: 1000\n"
                            "receiver: {estimator: matched}\n"
                            "channel:\n"
                            "  profile: etu # a comment\n"
                            "  doppler_hz: 70\n"
                            "users:\n"
                            "  - resource: [1, 2, 3]\n"
                            "    power_db: -3\n"
                            "sweep:\n"
                            "  snr_db: [-10, -5, 0]\n"
                            "compare:\n"
                            "  it's on: {pucch.format: 1b}\n"
                            "targets: {ack_missed: 0.002}\n";

static void expect_clean(const char *bytes, size_t length)
{
    struct study study;
    struct error error;
    EXPECT(study_load(&(struct scenario_source){"a", bytes, length}, STUDY_TO_RUN, &test_arena,
                      &study, &error),
           "%s", error.message);
    assert_string_equal(study.results.scenario_resolved,
                        load(clean, NULL)->results.scenario_resolved);
    EXPECT_HAS(study.results.scenario, "Größe µs");
}

static const char *replaced(const char *text, const char *from, const char *to)
{
    struct text out = {0};
    REQUIRE(strstr(text, from));
    for (const char *at = strstr(text, from); at; text = at + strlen(from), at = strstr(text, from))
        text_printf(&out, "%.*s%s", (int)(at - text), text, to);
    text_append(&out, text);
    return text_finish(&out, &test_arena);
}

TEST(every_encoding_gives_the_clean_study)
{
    static const char *const encodings[] = {"UTF-8",    "UTF-16LE", "UTF-16BE",
                                            "UTF-32LE", "UTF-32BE", "WINDOWS-1252"};
    const char *windows = replaced(replaced(clean, "\n", "\r\n"), "-3", "\u20133");
    for (size_t i = 0; i + 1 < 2 * COUNT_OF(encodings); i++) {
        char *from = (char *)format("%s%s", i % 2 ? "\uFEFF" : "", windows);
        char encoded[4096];
        char *to = encoded;
        size_t left = strlen(from);
        size_t room = sizeof encoded;
        iconv_t converter = iconv_open(encodings[i / 2], "UTF-8");
        REQUIRE(iconv(converter, &from, &left, &to, &room) == 0);
        iconv_close(converter);
        expect_clean(encoded, sizeof encoded - room);
    }
    EXPECT_HAS(load("{title: caf\xE9, link: modem}", NULL)->warnings->message, "Windows-1252");
}

TEST(typography_and_other_spellings_give_it_too)
{
    static const char *const changes[][2] = {
        {"  ", "\u00A0\u00A0"},
        {": ", ":\u00A0"},
        {", ", ",\u202F"},
        {"\n", "\u00A0\n"},
        {" #", "\u00A0#"},
        {"\n", "\r"},
        {"link", "\u200Blink"},
        {"  - ", "  \u2013 "},
        {"-10", "\u221210"},
        {"-3", "\u22123.0"},
        {"Größe µs", "“Größe µs”"},
        {"it's on", "„it's on“"},
        {"matched", "‘Matched’"},
        {"1b}", "“1b”}"},
        {"title", "```yaml\ntitle"},
        {"0.002}\n", "0.002}\n```\n"},
        {"0.002}\n", "0.002}\n\x1A"},
        {"etu", "ETU"},
        {"etu # a comment\n  doppler_hz: 70", "ETU70"},
        {"etu # a comment\n  doppler_hz: 70", "etu 70 Hz"},
        {"etu", "ETU-70"},
        {"1000", "1e3"},
        {"1000", "1_000"},
        {"1000", "1 000"},
        {"1000", "10^3"},
        {"0.002", "2×10^\u22123"},
        {"0.002", "1/500"},
        {"[-10, -5, 0]", "-10:5:0"},
        {"[-10, -5, 0]", "[\u221210:5:0]"},
        {"[-10, -5, 0]", "[-10 -5 0]"},
        {"[-10, -5, 0]", "[-10:5:-5, 0]"},
        {"[-10, -5, 0]", "[-10,-5,0]"},
        {"[1, 2, 3]", "1:3"},
        {"[1, 2, 3]", "{from: 1, to: 3}"},
        {"[1, 2, 3]", "[1,2,3]"},
        {"{estimator: matched}", "{<<: &old {estimator: ideal}, estimator: matched}"},
        {"receiver: {estimator: matched}", "receiver.estimator: matched\ncell:"},
        {"{estimator: matched}", "{\"estimator\":\"matched\"}"}};
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        const char *text = replaced(clean, changes[i][0], changes[i][1]);
        expect_clean(text, strlen(text));
    }
}

TEST(what_may_be_misread_is_refused_or_draws_a_warning)
{
    static const char *const cases[][2] = {
        {"sweep.snr_db=[-10:2,5:10]", "'-10:2,5:10' may hold one number with a decimal comma"},
        {"sweep.snr_db=[0 2,5 7]", "decimal comma"},
        {"sweep.snr_db=0:10:2", "0:10:2 is read as FROM:STEP:TO"},
        {"sweep.snr_db=0:2:10;", "leave out the semicolon"},
        {"sweep.snr_db={start: 0, stop: 5}", "{from: A, to: B, step: C}"},
        {"stop.trials=10.000", "stop.trials is read as 10;"},
        {"stop.trials=1,000,000", "write thousands as"},
        {"stop={trials: 1,000,000}", "write thousands as"},
        {"stop.trials=10**6", "powers of ten"},
        {"targets.ack_missed=1%", "0.01 for 1%"},
        {"cell.sequence_hopping=true", "no effect on the PUCCH"},
        {"sweep.channel.rx_antennas=[1, 2]", "no effect here, because the sweep sets it"}};
    static const char base[] = "{link: pucch, channel: {rx_antennas: 4}, sweep: {snr_db: 0:3:10}}";
    REQUIRE(!load(base, NULL)->warnings);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct study study;
        struct error error;
        const bool loaded = try_load(base, SETS(cases[i][0]), STUDY_TO_RUN, &study, &error);
        EXPECT(!loaded || study.warnings, "%s", cases[i][0]);
        EXPECT_HAS(loaded ? study.warnings->message : error.message, cases[i][1]);
    }
}

TEST(names_keep_their_typography)
{
    static const char *const titles[] = {"“A” and “B”", "Fig.:\u00A01 – it’s \u22123\u00A0dB",
                                         "a, “b”", "’90s radio"};
    for (size_t i = 0; i < COUNT_OF(titles); i++) {
        const struct study *study =
            load(format("link: modem\ntitle: %s\ncompare:\n  \u22123 dB: {}\n", titles[i]), NULL);
        assert_string_equal(study->results.title, titles[i]);
        assert_string_equal(study->results.variants.labels[0], "\u22123 dB");
    }
}

TEST(sweeps_and_variants_take_the_same_spellings)
{
    const struct study *study =
        load("{link: modem, sweep: {modem.modulation: [16-QAM, QAM64, 256 qam], seed: 1:2}}", NULL);
    assert_string_equal(study->results.axes[0].labels[0], "16qam");
    assert_string_equal(study->results.settings[3],
                        "link: modem\nseed: 2\nmodem.modulation: 64qam\n");

    study = load(
        "{link: pucch, channel: {profile: EVA 5}, compare: {a: {}, b: {channel.profile: ETU300}}, "
        "sweep: {users.0.resource: [0:1, 0:5]}}",
        NULL);
    const struct study *again = load(study->results.scenario_resolved, NULL);
    for (size_t curve = 0; curve < 4; curve++) {
        EXPECT_HAS(study->results.settings[curve],
                   curve < 2 ? "eva\nchannel.doppler_hz: 5" : "etu\nchannel.doppler_hz: 300");
        EXPECT_HAS(study->results.settings[curve], curve % 2 ? "[0, 1, 2, 3, 4, 5]" : "[0, 1]");
        assert_string_equal(again->results.settings[curve], study->results.settings[curve]);
    }
}

TEST(a_locale_with_decimal_commas_changes_nothing)
{
    enter_scratch_folder();
    if (shell("localedef -i de_DE -f ISO-8859-1 ./comma").status != 0)
        skip_because("localedef cannot make a German locale");
    write_text("s.yaml",
               "{title: Größe, link: modem, sweep: {snr_db: [0.5, 1.25]}, stop: {trials: 16}}");
    const char *commands =
        "$linksim run s.yaml --fresh --plot s.svg && $linksim show s.h5 --csv && cat s.svg";
    /* glibc leaks its copy of LOCPATH. */
    const char *german = "export LOCPATH=$PWD LC_ALL=comma ASAN_OPTIONS=detect_leaks=0";
    assert_string_equal(output_of(format("%s; locale decimal_point", german)), ",\n");
    assert_string_equal(output_of(format("%s; %s", german, commands)), output_of(commands));
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(every_encoding_gives_the_clean_study),
        CASE(typography_and_other_spellings_give_it_too),
        CASE(what_may_be_misread_is_refused_or_draws_a_warning),
        CASE(names_keep_their_typography),
        CASE(sweeps_and_variants_take_the_same_spellings),
        CASE(a_locale_with_decimal_commas_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
