/* `--brief`: its tables, its sentences, and where it is the default. */
#include <fcntl.h>
#include <unistd.h>

#include "core/table.h"
#include "results/export.h"
#include "results/required.h"
#include "tests/support/support.h"

static const char pair[] =
    "{link: modem, modem: {modulation: bpsk, block_bits: 64}, sweep: {snr_db: [0, 2, 4, 6, 8, 10, "
    "12]}, "
    "compare: {two: {}, four: {modem.modulation: qpsk}}, targets: {ber: 1e-2}, "
    "stop: {trials: 2000}}";

static const char *brief_of(const struct study *study)
{
    struct text text = {0};
    export_brief(&study->results, &text);
    return text_finish(&text, &test_arena);
}

static const char *finding_of(const struct study *study)
{
    struct text text = {0};
    export_finding(&study->results, &text);
    return text_finish(&text, &test_arena);
}

static void expect_fits(const char *text, size_t most_lines)
{
    size_t lines = 0;
    for (const char *line = text; *line; line += strcspn(line, "\n") + 1, lines++)
        EXPECT(text_width(line, strcspn(line, "\n")) <= 80, "too wide: %s", line);
    EXPECT(lines <= most_lines, "%zu lines: %s", lines, text);
}

TEST(it_folds_runs_of_saturated_points_and_shows_only_plotted_metrics)
{
    const char *text = brief_of(simulate(pair, SETS("sweep.snr_db=[-20, -15, -10, 6, 20, 25, 30]",
                                                    "targets=null", "plot.metrics=[bler]")));
    EXPECT_HAS(text, "two      four\n");
    EXPECT_HAS(text, "  -20 .. -10     >0.99     >0.99\n           6  ");
    /* Clopper and Pearson's bound for no event in 2000 trials is 1.84e-3. */
    EXPECT_HAS(text, "    20 .. 30  <1.8e-03  <1.8e-03\n");
    REQUIRE(!strstr(text, "ber") && !strstr(text, "-15"));
}

TEST(a_gain_is_stated_with_its_interval_and_its_direction)
{
    const struct study *study = simulate(pair, NULL);
    struct required four;
    REQUIRE(required_find(&study->results, results_metric(&study->results, "ber"), 1e-2, 1, &four));
    REQUIRE(fabs(four.gain.value + power_to_db(2)) < 0.3);
    const char *gain =
        format("%.2f dB (%.2f to %.2f)", -four.gain.value, -four.gain.high, -four.gain.low);
    EXPECT_HAS(finding_of(study),
               format("For ber 0.01, four needs %.2f dB (%.2f to %.2f), %s more than two.",
                      four.snr.value, four.snr.low, four.snr.high, gain));
    EXPECT_HAS(finding_of(simulate(pair, SETS("baseline=four"))),
               format("%s less than four.", gain));
}

TEST(no_difference_is_claimed_that_the_interval_does_not_show)
{
    const char *twins = "compare={one: {}, other: {seed: 2}}";
    const char *text = finding_of(simulate(pair, SETS(twins)));
    EXPECT_HAS(text, "cannot be told from one");
    REQUIRE(!strstr(text, " than "));
    text = finding_of(simulate(pair, SETS(twins, "targets=null", "sweep.snr_db=3")));
    EXPECT_HAS(text, "the two intervals overlap");
    REQUIRE(!strstr(text, " than "));
    EXPECT_HAS(finding_of(simulate(pair, SETS("targets=null", "sweep.snr_db=3"))),
               "for four, higher than");
    EXPECT_HAS(finding_of(simulate(pair, SETS("sweep.snr_db=[0, 3, 6]"))),
               "no other curve has a crossing");
    EXPECT_HAS(finding_of(simulate(pair, SETS("sweep.snr_db=[0, 1]"))), "No curve crosses");
}

TEST(it_names_the_optimum_and_the_values_that_cannot_be_told_from_it)
{
    /* A second antenna gains 3 dB, and the length of a block does not change the BER. */
    const char *text =
        finding_of(simulate(pair, SETS("compare=null", "sweep.channel.rx_antennas=[1, 2]",
                                       "baseline={channel.rx_antennas: 1}")));
    EXPECT_HAS(text, "the best channel.rx_antennas is 2: it needs");
    EXPECT_HAS(text, "less than channel.rx_antennas 1.");
    text = finding_of(simulate(pair, SETS("compare=null", "sweep.modem.block_bits=[62, 64, 66]")));
    EXPECT_HAS(text, "cannot be told from it.");
    REQUIRE(strstr(text, "the best measured modem.block_bits"));
}

TEST(a_curve_that_starts_under_the_target_wins)
{
    const char *sweep = "sweep.snr_db=[0, 2, 4, 6]";
    const struct study *study =
        simulate(pair, SETS("compare=null", sweep, "sweep.channel.rx_antennas=[1, 2, 8]"));
    EXPECT_HAS(finding_of(study), "the best channel.rx_antennas is 8: it needs less than 0 dB");
    EXPECT_HAS(brief_of(study), "below 0\n");
    const char *three = "compare={a: {}, b: {channel.rx_antennas: 2}, c: {channel.rx_antennas: 8}}";
    EXPECT_HAS(finding_of(simulate(pair, SETS(sweep, three))),
               "c has the highest measured gain: it needs less than 0 dB (its lowest SNR), and a "
               "needs 4.");
    EXPECT_HAS(finding_of(simulate(pair, SETS(sweep, three, "baseline=c"))),
               "the baseline c is best: it needs less than 0 dB");
    EXPECT_HAS(finding_of(simulate(pair, SETS("sweep.snr_db=[2, 4, 6]", three))),
               "the 2 curves that start under the target cannot be told apart");
    EXPECT_HAS(finding_of(simulate(pair, SETS("sweep.snr_db=[6, 8]", three))),
               "Every curve meets ber 0.01 already");
}

TEST(a_baseline_that_beats_all_others_is_named_as_the_best)
{
    const char *text = finding_of(simulate(
        pair, SETS("compare={a: {}, b: {modem.modulation: 8psk}, c: {modem.modulation: qpsk}}",
                   "sweep.snr_db={from: 0, to: 16, step: 2}")));
    EXPECT_HAS(text, "the baseline a is best: it needs 4.");
    EXPECT_HAS(text, "less than the runner-up c.");
}

TEST(the_finding_is_short_and_says_nothing_twice)
{
    const char *text = finding_of(simulate(pair, SETS("compare=null", "sweep.snr_db=[-4, -2, 0, 2]",
                                                      "sweep.channel.rx_antennas=[1, 2, 4]",
                                                      "baseline={channel.rx_antennas: 1}")));
    EXPECT_HAS(text, "); 1 gave no crossing.");
    REQUIRE(!strstr(strstr(text, "no crossing") + 1, "no crossing"));
    text = finding_of(simulate(pair, SETS("compare={a: {}, b: {seed: 2}, c: {seed: 3}}",
                                          "sweep.channel.rx_antennas=[1, 2]")));
    EXPECT_HAS(text, "; in the other 2 cases the best measured value is 2 too.");
    REQUIRE(!strstr(text + 1, "For "));
}

TEST(curves_are_compared_where_they_have_errors)
{
    EXPECT_HAS(finding_of(simulate(pair, SETS("targets=null", "sweep.snr_db=[0, 3, 30]"))),
               "At 3 dB, ");
    EXPECT_HAS(finding_of(simulate(pair, SETS("targets=null", "sweep.snr_db=30"))),
               " for four and under ");
}

TEST(the_shorter_of_two_axes_stands_side_by_side_and_each_has_its_optimum)
{
    const struct study *study = simulate(
        pair, SETS("compare=null", "sweep.snr_db={from: -4, to: 10, step: 2}",
                   "sweep.modem.modulation=[bpsk, qpsk]", "sweep.channel.rx_antennas=[1, 2, 4]"));
    struct required two[2];
    for (size_t i = 0; i < 2; i++)
        REQUIRE(required_find(&study->results, results_metric(&study->results, "ber"), 1e-2,
                              3 * i + 1, &two[i]));
    const char *row = strstr(strstr(brief_of(study), "by modem.modulation"), "  2  ");
    const char *last = strstr(row, format(" %.2f ±", two[1].snr.value));
    REQUIRE(last && last < strchr(row, '\n') &&
            strtod(row + 3, NULL) == strtod(format("%.2f", two[0].snr.value), NULL));
    EXPECT_HAS(finding_of(study), "modem.modulation bpsk, the best channel.rx_antennas is 4");
    EXPECT_HAS(finding_of(study), "modem.modulation qpsk, the best channel.rx_antennas is 4");
}

TEST(it_gives_the_verdict_on_requirements_but_none_on_an_incomplete_run)
{
    const char *limit = "requirements=[{metric: ber, limit: 1e-2, snr_db: %d}]";
    EXPECT_HAS(finding_of(simulate(pair, SETS(format(limit, 10)))), "All 2 requirements are met.");
    EXPECT_HAS(finding_of(simulate(pair, SETS(format(limit, 6)))),
               "1 of 2 requirements is NOT met: ber 0.01 at 6 dB for four.");
    const char *text = brief_of(load(pair, SETS(format(limit, 10))));
    EXPECT_HAS(text, "INCOMPLETE");
    EXPECT_HAS(text, "no finding yet");
    REQUIRE(!strstr(text, " met"));
}

TEST(an_automatic_sweep_shows_its_answers_and_its_doubts_but_no_probes)
{
    const char *text = brief_of(simulate(pair, SETS("sweep.snr_db=auto", "stop=null")));
    EXPECT_HAS(text, "Required snr_db and gain for ber 0.01");
    REQUIRE(!strstr(text, "e-0"));
    expect_fits(text, 10);
    enter_scratch_folder();
    write_text("s.yaml", pair);
    output_of("$linksim run s.yaml --set sweep.snr_db=auto --set stop.trials=10");
    EXPECT_HAS(shell("$linksim show s.h5 --brief").err, "stop.max_trials ended the search");
}

TEST(many_curves_are_split_into_tables_that_fit)
{
    expect_fits(
        brief_of(simulate(pair, SETS("sweep.seed=[1, 2, 3, 4, 5, 6, 7]", "stop.trials=64"))), 200);
}

/* The output must be short enough for the terminal's buffer. */
static const char *on_terminal(const char *command)
{
    const int master = posix_openpt(O_RDWR | O_NOCTTY);
    REQUIRE(master >= 0 && grantpt(master) == 0 && unlockpt(master) == 0);
    output_of(format("%s >%s", command, ptsname(master)));
    struct text text = {0};
    for (char byte = 0; read(master, &byte, 1) == 1;)
        text_append_bytes(&text, &byte, byte != '\r');
    close(master);
    return text_finish(&text, &test_arena);
}

TEST(a_terminal_gets_the_brief_form_and_a_pipe_the_full_one)
{
    enter_scratch_folder();
    write_text("s.yaml", "{link: modem, sweep: {snr_db: [0, 4]}, stop: {trials: 2000}}");
    output_of("$linksim run s.yaml --shard 0/2 && $linksim run s.yaml --shard 1/2");
    const char *const commands[] = {"$linksim run s.yaml", "$linksim show s.h5",
                                    "$linksim merge -o m.h5 s.shard-*.h5"};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        const char *full = output_of(format("%s --full", commands[i]));
        const char *brief = output_of(format("%s --brief", commands[i]));
        REQUIRE(strstr(full, "stopped by") && !strstr(brief, "stopped by"));
        assert_string_equal(output_of(commands[i]), full);
        assert_string_equal(on_terminal(commands[i]), brief);
        assert_string_equal(on_terminal(format("%s --full", commands[i])), full);
        EXPECT_HAS(shell(format("%s --brief --full", commands[i])).err, "not both");
    }
    EXPECT_HAS(shell("$linksim show s.h5 --brief --csv").err, "not both");
}

TEST(the_headline_study_fits_one_screen)
{
    enter_scratch_folder();
    expect_fits(output_of("$linksim run \"$source/scenarios/pucch/rotation.yaml\" --brief --set "
                          "stop.max_trials=2000"),
                32);
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(it_folds_runs_of_saturated_points_and_shows_only_plotted_metrics),
        CASE(a_gain_is_stated_with_its_interval_and_its_direction),
        CASE(no_difference_is_claimed_that_the_interval_does_not_show),
        CASE(it_names_the_optimum_and_the_values_that_cannot_be_told_from_it),
        CASE(a_curve_that_starts_under_the_target_wins),
        CASE(a_baseline_that_beats_all_others_is_named_as_the_best),
        CASE(the_finding_is_short_and_says_nothing_twice),
        CASE(curves_are_compared_where_they_have_errors),
        CASE(the_shorter_of_two_axes_stands_side_by_side_and_each_has_its_optimum),
        CASE(it_gives_the_verdict_on_requirements_but_none_on_an_incomplete_run),
        CASE(an_automatic_sweep_shows_its_answers_and_its_doubts_but_no_probes),
        CASE(many_curves_are_split_into_tables_that_fit),
        CASE(a_terminal_gets_the_brief_form_and_a_pipe_the_full_one),
        CASE(the_headline_study_fits_one_screen),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
