/* The program as a user runs it. */
#include "core/file.h"
#include "tests/support/support.h"

static void start(void)
{
    enter_scratch_folder();
    write_text("small.yaml", "title: Small\nlink: modem\nsweep: {snr_db: [0, 6, 30]}\n"
                             "stop: {trials: 200}\ntargets: {ber: [0.05, 1e-9]}\n"
                             "compare: {one: {}, two: {channel.rx_antennas: 2}}\n");
}

static void expect_failure(const char *command, int status, const char *message)
{
    const struct outcome outcome = shell(command);
    EXPECT(outcome.status == status, "%s gave %d: %s", command, outcome.status, outcome.err);
    EXPECT_HAS(outcome.err, message);
}

TEST(run_prints_the_table_and_show_gives_it_in_every_form)
{
    start();
    const struct outcome run = shell("$linksim run small.yaml --quiet");
    REQUIRE(run.status == 0 && !*run.err);
    EXPECT_HAS(run.out, "per occupied resource element");
    EXPECT_HAS(run.out, "< 3.6");
    assert_string_equal(output_of("$linksim show small.h5"), run.out);

    const char *csv = output_of("$linksim show small.h5 --csv");
    EXPECT_HAS(csv, "variant,snr_db,metric,value,ci_low,ci_high,events,opportunities,trials,"
                    "stopped_by\none,0,ber,");
    const struct value *rows = parse_csv(csv);
    const struct value *json = parse(output_of("$linksim show small.h5 --json"));
    REQUIRE(rows->count == 18 && at(json, "points")->count == 18);
    VALUE_EACH (cell, at(rows, "4"))
        assert_string_equal(cell->text, text_at(at(json, "points.4"), cell->key));
    REQUIRE(number_at(rows, "6.value") == 0 && number_at(rows, "6.ci_high") > 0);
    assert_string_equal(text_at(json, "required.1.variant"), "two");
    REQUIRE(number_at(json, "required.1.gain_ci_low") < 3.01 &&
            number_at(json, "required.1.gain_ci_high") > 3.01);
    REQUIRE(at(json, "required.2.snr_db")->kind == VALUE_NULL);
}

TEST(bad_usage_exits_2_before_any_work)
{
    start();
    expect_failure("$linksim", 2, "Usage");
    expect_failure("$linksim rnu", 2, "did you mean 'run'?");
    expect_failure("$linksim run", 2, "a file is missing");
    expect_failure("$linksim run absent.yaml", 2, "absent.yaml: cannot read");
    expect_failure("$linksim run .", 2, "Is a directory");
    expect_failure("$linksim run small.yaml --thread 2", 2, "did you mean --threads?");
    expect_failure("$linksim run small.yaml --threads 0", 2, "from 1 to");
    expect_failure("$linksim run small.yaml -o", 2, "-o needs FILE");
    expect_failure("LINKSIM_ISA=sse $linksim run small.yaml", 2, "baseline, avx2 or avx512");
    expect_failure("$linksim trace small.yaml --variant three", 2, "it has one, two");
    expect_failure("$linksim keys lte", 2, "unknown link");
    const char *endless = "$linksim run small.yaml --set stop.trials=1e15";
    expect_failure(format("%s -o no/a.h5", endless), 2, "its folder does not exist");
    expect_failure(format("%s -o .", endless), 2, "it is a folder");
    expect_failure(format("%s --plot no/a.png", endless), 2, "its folder does not exist");
    expect_failure(format("%s --plot a.jpg", endless), 2, ".png, .svg, .pdf or .tex");
    expect_failure(format("%s --plot a.png --set sweep.seed=1:70", endless), 2,
                   "too many for one figure");
    expect_failure(format("%s -o small.yaml --fresh", endless), 2, "the scenario itself");
    expect_failure("echo 'sede: 1' >>small.yaml; $linksim check small.yaml", 2,
                   "small.yaml:7:1: unknown key 'sede'; did you mean 'seed'?");
    assert_string_equal(output_of("ls"), "small.yaml\n");
}

TEST(results_are_continued_or_protected_but_never_silently_replaced)
{
    start();
    output_of("$linksim run small.yaml && cp small.h5 kept.h5 && echo notes >notes.h5");
    expect_failure("$linksim run small.yaml --seed 2", 2, "--fresh");
    expect_failure("$linksim run small.yaml -o notes.h5", 2, "--fresh");
    output_of("cmp small.h5 kept.h5 && grep -q notes notes.h5");
    assert_string_equal(output_of("$linksim run small.yaml --set stop.trials=999"),
                        output_of("$linksim run small.yaml --set stop.trials=999 -o new.h5"));
    EXPECT_HAS(output_of("$linksim run small.yaml --seed 2 --fresh"), "seed 2");
}

TEST(a_signal_saves_what_was_done)
{
    start();
    const char *const signals[] = {"INT", "TERM"};
    for (int i = 0; i < 2; i++) {
        /* `timeout` passes the signal on, and undoes the shell's ignoring of SIGINT. */
        expect_failure(format("rm -f small.h5; timeout 600 $linksim run small.yaml --set "
                              "stop.trials=1e15 & while kill -0 $! && ! test -e small.h5; do "
                              "sleep 0.02; done; kill -%s $!; wait $!",
                              signals[i]),
                       i ? 143 : 130, "Interrupted");
        const struct value *json = parse(output_of("$linksim show small.h5 --json"));
        assert_string_equal(text_at(json, "complete"), "false");
        assert_string_equal(text_at(json, "points.0.stopped_by"), "unfinished");
        REQUIRE(number_at(json, "points.0.trials") > 0);
    }
}

TEST(a_failed_write_keeps_the_old_file_and_still_prints)
{
    start();
    output_of("$linksim run small.yaml && cp small.h5 kept.h5");
    const struct outcome outcome =
        shell("ulimit -f 20; $linksim run small.yaml --set stop.trials=300");
    REQUIRE(outcome.status == 1);
    EXPECT_HAS(outcome.err, "small.h5: cannot write");
    EXPECT_HAS(outcome.out, "Bit error rate");
    output_of("cmp small.h5 kept.h5 && ! ls -A | grep tmp");
    expect_failure("$linksim show small.h5 >/dev/full", 1, "standard output");
}

TEST(results_survive_a_missing_or_failing_gnuplot)
{
    start();
    expect_failure("PATH=$PWD $linksim run small.yaml --plot a.png", 1, "gnuplot is not installed");
    output_of("$linksim show small.h5 && rm small.h5");
    write_text("gnuplot", "#!/bin/sh\necho half a picture; echo out of ink >&2; exit 1\n");
    expect_failure("chmod +x gnuplot; PATH=$PWD $linksim run small.yaml --plot a.png", 1,
                   "out of ink");
    output_of("$linksim show small.h5");
    REQUIRE(!file_exists("a.png"));
}

TEST(figures_come_in_three_formats_and_as_a_script)
{
    start();
    output_of("$linksim run small.yaml --plot a.png && cp small.h5 other.h5");
    output_of("$linksim plot small.h5 other.h5 -o a.pdf --metric ber --metric bler");
    output_of("$linksim plot small.h5 -o a.svg --script && mv a.svg first.svg && gnuplot a.gp");
    output_of(
        "cmp a.svg first.svg && head -c 4 a.png | grep -aq PNG && head -c 4 a.pdf | grep -q PDF");
    const char *const words[] = {"Small", "Bit error rate", "SNR (dB)", "two", "upper bounds"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        EXPECT_HAS(read_text("a.svg"), words[i]);
    expect_failure("$linksim plot small.h5 -o a.svg --metric evm", 2, "ber, ser, bler");
}

TEST(a_legend_says_which_user_it_means)
{
    start();
    write_text("p.yaml",
               "{link: pucch, users: [{}, {}], receiver: {estimator: matched}, "
               "stop: {trials: 16}, sweep: {snr_db: [-20, -10], users.0.power_db: [0, 3], "
               "users.1.power_db: [0, 10], cell.id: [1, 2], users.1.ack_probability: 0.9}}");
    output_of("$linksim run p.yaml --plot p.svg");
    EXPECT_HAS(read_text("p.svg"), "Power of user 1: 10 dB, Cell identity 2");
    EXPECT_HAS(read_text("p.svg"), "ACK probability of user 1: 0.9");
}

TEST(a_terminal_shows_the_calibration)
{
    start();
    if (shell("script --version").status != 0)
        skip_because("the program script is not installed");
    write_text("p.yaml", "{link: pucch, sweep: {snr_db: 0}, "
                         "receiver: {dtx_to_ack: 1e-6, calibration_samples: 1e10}}");
    /* Each is stopped once the word shows, or by `timeout` if it never does. */
    static const char *const commands[] = {"run p.yaml --threads 1", "trace p.yaml"};
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        EXPECT_HAS(
            shell(format("rm -f log; TERM=xterm script -fqc 'timeout --foreground 60 $linksim "
                         "%s & while kill -0 $! && ! grep -q calibratin[g] log; do sleep "
                         "0.02; done; kill $!; wait' log",
                         commands[i]))
                .out,
            "calibrating");
    write_text("p.yaml", "{link: pucch, sweep: {snr_db: 0}, stop: {trials: 1}, "
                         "receiver: {dtx_to_ack: 1e-2, calibration_samples: 1e6}}");
    const char *quiet =
        output_of("TERM=xterm script -qec '$linksim run p.yaml --fresh --quiet' log");
    EXPECT_HAS(quiet, "ack_missed");
    REQUIRE(!strstr(quiet, "calibrating"));
}

TEST(check_counts_the_reports_that_it_has_no_room_for)
{
    start();
    write_text("p.yaml", "{link: pucch, cell: {n_prb: 100}, users: [{resource: 0:500}], "
                         "sweep: {cell.id: 0:24, pucch.delta_shift: [1, 2]}}");
    EXPECT_HAS(output_of("$linksim check p.yaml | tail -n 1"), "unlisted_curves: ");
    expect_failure("$linksim run small.yaml >/dev/null; $linksim run small.h5 -o a.h5", 2,
                   "not a scenario");
}

TEST(trace_finds_a_choice_in_any_case)
{
    start();
    const struct value *trace =
        parse(output_of("$linksim trace small.yaml --set 'sweep.modem.modulation=[QPSK, BPSK]' "
                        "--at modem.modulation=BPSK --json"));
    const struct value *chosen = value_get(trace, "modem.modulation");
    REQUIRE(chosen);
    assert_string_equal(chosen->text, "bpsk");
}

TEST(the_table_names_a_seed_only_if_all_curves_have_it)
{
    start();
    const char *run = "$linksim run small.yaml --fresh --set";
    EXPECT_HAS(output_of(format("%s 'sweep.seed=[2, 20]'", run)), "Link modem, several seeds\n");
    EXPECT_HAS(output_of(format("%s compare.two.seed=5", run)), "Link modem, several seeds\n");
    EXPECT_HAS(output_of(format("%s sweep.seed=7", run)), "Link modem, seed 7\n");
}

TEST(the_users_text_stays_text)
{
    start();
    write_text("odd.yaml",
               "title: \"it's \\\"`touch run1`\\\" a_b\\n!touch run2\"\nlink: modem\n"
               "sweep: {snr_db: [-3, 0]}\nstop: {trials: 16}\ncompare:\n"
               "  '=1+2, \"x\"': {}\n  '@a_b^2 <&> 5%s \\n;`touch run3`': {}\n  '-3 dB': {}\n");
    output_of("$linksim run odd.yaml -o '|touch run4.h5' && $linksim plot '|touch run4.h5' "
              "-o '|touch run5.svg' --script && gnuplot './|touch run5.gp' && ! ls run*");
    const char *svg = read_text("|touch run5.svg");
    EXPECT_HAS(svg, "it's \"`touch run1`\" a_b");
    EXPECT_HAS(svg, "@a_b^2 &lt;&amp;> 5%s \\n;`touch run3`");
    const char *csv = output_of("$linksim show '|touch run4.h5' --csv");
    EXPECT_HAS(csv, "\n\"'=1+2, \"\"x\"\"\",-3,ber,");
    EXPECT_HAS(csv, "\n'-3 dB,-3,ber,");
    const struct value *json = parse(output_of("$linksim show '|touch run4.h5' --json"));
    assert_string_equal(text_at(json, "points.0.variant"), "=1+2, \"x\"");
}

TEST(check_and_trace_need_no_sweep)
{
    start();
    write_text("p.yaml",
               "{link: pucch, receiver: {estimator: matched}, users: [{resource: [3, 20]}]}");
    const struct value *report = parse(output_of("$linksim check p.yaml --json"));
    assert_string_equal(text_at(report, "settings.pucch.rotation"), "lte");
    REQUIRE(number_at(report, "users.1.prb.0") == 49 && at(report, "collisions")->count == 0);
    REQUIRE(number_at(parse(output_of("$linksim check p.yaml")), "users.1.m") == 1);
    const struct outcome clash =
        shell("$linksim check p.yaml --json --set 'users.0.resource=[3, 3]'");
    REQUIRE(clash.status == 1 && number_at(parse(clash.out), "collisions.0.resource") == 3);

    const struct value *trace = parse(output_of("$linksim trace p.yaml --trial 1e3 --json"));
    REQUIRE(at(trace, "users.1.grid")->count == 14 && at(trace, "users.1.grid.13")->count == 12);
    assert_string_equal(text_at(trace, "users.1.ack"), text_at(trace, "users.1.decided_ack"));
    trace = parse(output_of("$linksim trace small.yaml --variant two --at snr_db=6 --json"));
    REQUIRE(number_at(trace, "snr_db") == 6 && at(trace, "received")->count == 2);
}

TEST(examples_are_listed_and_printed)
{
    start();
    EXPECT_HAS(output_of("$linksim list | grep '^modem/turbo '"), "The turbo code with BPSK");
    output_of("test $($linksim list | wc -l) = $(ls \"$source\"/scenarios/*/*.yaml | wc -l)");
    output_of("$linksim example pucch/rotation | cmp - \"$source/scenarios/pucch/rotation.yaml\"");
    expect_failure("$linksim example rotaton", 2, "linksim list");
    expect_failure("$linksim example pucch/rotaton", 2, "did you mean 'pucch/rotation'?");
}

/* GNU time gives the peak memory. The time is not tested, since a busy machine would fail it. */
TEST(what_is_past_a_limit_is_refused_in_little_memory)
{
    static const char *const cases[][2] = {
        {"head -c 200000000 /dev/zero", "limit of 1048576 bytes"},
        {"echo '{link: modem, sweep: {snr_db: 1:100, seed: 1:2000}}'", "limits are 100000"},
        {"echo '{link: pucch, pucch: {per_user_metrics: true}, users: [{resource: 0:400}], sweep: "
         "{snr_db: 0, seed: 1:2000}}'",
         "exceed the limit"},
        {"echo '{link: pucch, users: [{resource: 0:600}]}'", "512"},
        {"printf 'link: modem\\ncompare:\\n'; seq -f '  v%g: {}' 300", "limit is 256"},
        {"printf 'link: pucch\\nusers:\\n'; yes -- '- resource: 0:511' | head -n 512",
         "ranges expanded"},
        {"echo '{link: plp, frame: {fft: 32k, guard: 1024, symbols: 2048}, plps: [{fec_blocks: "
         "1}], frames: [{}, {}], channel: {rx_antennas: 8}, sweep: {snr_db: 0}}'",
         "the limit for this FFT size"},
        {"printf 'link: plp\\nframe: {fft: 8k, guard: 1024, symbols: 2}\\nplps: [{fec_blocks: 1, "
         "modulation: 256qam}]\\nsweep: {snr_db: 0, seed: 1:2000, receiver.iterations: "
         "1:5}\\nframes:\\n'; yes -- '- {}' | head -n 64",
         "the limit is 2 GB"},
        {"echo '{link: plp, frame: {fft: 32k, guard: 1024, symbols: 500}, plps: [{fec_blocks: 1}], "
         "sweep: {snr_db: 0:0.01:19}}'",
         "each thread needs"},
        {"printf 'title: ['; yes 1, | head -n 300000", "limit of 100000 values"}};
    start();
    if (shell("env time true").status != 0)
        skip_because("GNU time is not installed");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        expect_failure(
            format("{ %s; } | env time -q -f %%M -o peak $linksim run /dev/stdin --threads 1024",
                   cases[i][0]),
            2, cases[i][1]);
        REQUIRE(SANITIZED || strtod(read_text("peak"), NULL) < 100e3);
    }
}

TEST(the_key_reference_is_current)
{
    start();
    output_of("$linksim keys --markdown | diff - \"$source/docs/keys.md\" >&2");
    EXPECT_HAS(output_of("$linksim keys pucch"), "users[].timing_offset_us");
}

TEST(trace_draws_pictures_and_a_run_names_its_error_trials)
{
    start();
    write_text(
        "p.yaml",
        "{link: pucch, users: [{dtx_probability: 0.3}], sweep: {snr_db: -15}, stop: {trials: 200}, "
        "receiver: {estimator: matched, dtx: coherent, ack_threshold: -0.3}}");
    assert_string_equal(output_of("$linksim trace p.yaml --plot p.svg --trials 300"), "");
    const char *const words[] = {"NACK sent", "nothing sent", "Re q", "thresholds", "300 trials"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        EXPECT_HAS(read_text("p.svg"), words[i]);
    output_of(
        "$linksim trace small.yaml --plot m.png --sigmf m && test $(wc -c <m.sigmf-data) = 4096");
    expect_failure("$linksim trace p.yaml --sigmf no/p", 2, "its folder does not exist");

    const char *table = output_of("$linksim run p.yaml --error-trials");
    const struct value *json = parse(output_of("$linksim show p.h5 --json"));
    EXPECT_HAS(table, format("ack_missed  %s %s ", text_at(json, "points.2.error_trials.0"),
                             text_at(json, "points.2.error_trials.1")));
    EXPECT_HAS(table, output_of("$linksim show p.h5 --error-trials"));
}

/* So few trials cannot meet a requirement, and some studies leave the prefix on purpose. */
TEST(every_shipped_scenario_is_valid_and_runs)
{
    start();
    output_of(
        "for scenario in \"$source\"/scenarios/*/*.yaml; do "
        "  $linksim check \"$scenario\" 2>&1 >/dev/null | grep -v 'grid model leaves out' >&2 && "
        "exit 1; "
        "  quick=seed=1; grep -q ^receiver \"$scenario\" && ! grep -q '^link: phich' \"$scenario\" "
        "&& quick=receiver.energy_threshold=2; "
        "  grep -q '^link: pusch' \"$scenario\" && quick='sweep.snr_db=[5,10]'; "
        "  grep -q 'code: turbo' \"$scenario\" && quick='sweep.ebn0_db=[1,2]'; "
        "  stop='stop={trials: 16}'; grep -q '^link: plp' \"$scenario\" && "
        "stop='stop={trials: 1}' quick='sweep.snr_db=[16,17]'; "
        "  case $scenario in */plp/layout*) continue;; esac; "        /* only to check and draw */
        "  case $scenario in */conformance/pusch*) continue;; esac; " /* wide, and so slow */
        "  rm -f a.svg; $linksim run \"$scenario\" -o a.h5 --fresh --set \"$stop\" --set "
        "\"$quick\" --plot a.svg; "
        "  test -s a.svg || exit; "
        "done");
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(run_prints_the_table_and_show_gives_it_in_every_form),
        CASE(bad_usage_exits_2_before_any_work),
        CASE(results_are_continued_or_protected_but_never_silently_replaced),
        CASE(a_signal_saves_what_was_done),
        CASE(a_failed_write_keeps_the_old_file_and_still_prints),
        CASE(results_survive_a_missing_or_failing_gnuplot),
        CASE(figures_come_in_three_formats_and_as_a_script),
        CASE(a_legend_says_which_user_it_means),
        CASE(a_terminal_shows_the_calibration),
        CASE(check_counts_the_reports_that_it_has_no_room_for),
        CASE(trace_finds_a_choice_in_any_case),
        CASE(the_table_names_a_seed_only_if_all_curves_have_it),
        CASE(the_users_text_stays_text),
        CASE(check_and_trace_need_no_sweep),
        CASE(examples_are_listed_and_printed),
        CASE(what_is_past_a_limit_is_refused_in_little_memory),
        CASE(the_key_reference_is_current),
        CASE(trace_draws_pictures_and_a_run_names_its_error_trials),
        CASE(every_shipped_scenario_is_valid_and_runs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
