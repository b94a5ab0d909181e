/* Own receivers as a user of the command line meets them. */
#include "tests/support/support.h"

#define EXAMPLE " --plugin " PLUGINS "/example_plugin.so"
#define ECHO " --plugin " PLUGINS "/echo_plugin.so"

static void start(void)
{
    enter_scratch_folder();
    write_text("s.yaml",
               "link: pucch\n"
               "channel: {profile: flat}\n"
               "receiver: {dtx: none}\n"
               "sweep: {snr_db: [-16, -10]}\n"
               "compare: {theirs: {receiver.estimator: ideal}, mine: {receiver.use: echo}}\n"
               "stop: {trials: 6000}\n"
               "targets: {nack_to_ack: 0.05}\n");
}

static const char *shown(const char *path)
{
    return output_of(format("$linksim show %s --json", path));
}

static double own_trials(const char *path)
{
    double trials = 0;
    VALUE_EACH (row, at(parse(shown(path)), "points"))
        trials = strcmp(text_at(row, "variant"), "mine") == 0 ? number_at(row, "trials") : trials;
    return trials;
}

static void expect_end(int status, const char *command, const char *cause)
{
    const struct outcome outcome = shell(command);
    EXPECT(outcome.status == status, "%s gave %d: %s", command, outcome.status, outcome.err);
    EXPECT_HAS(outcome.err, cause);
}

TEST(the_results_name_the_receiver_its_version_and_what_it_was_told)
{
    start();
    EXPECT_HAS(output_of("ECHO_VERSION='2.1 beta' $linksim run s.yaml" ECHO),
               "Receiver echo, version 2.1 beta, is told by the genie: channel, noise_variance");
    const struct value *json = parse(shown("s.h5"));
    assert_string_equal(text_at(json, "receivers.0.name"), "echo");
    assert_string_equal(text_at(json, "receivers.0.version"), "2.1 beta");
    assert_string_equal(text_at(json, "receivers.0.genie"), "channel, noise_variance");
    assert_string_equal(
        run_python(
            "import h5py\n"
            "a = h5py.File('s.h5').attrs\n"
            "print(*a['receiver_names'], *a['receiver_versions'], *a['receiver_genie'], sep='|')"),
        "echo|2.1 beta|channel, noise_variance\n");
}

TEST(its_gain_over_its_twin_is_exactly_zero_also_in_an_automatic_sweep)
{
    static const char *const sweeps[] = {
        "", "--set sweep.snr_db=auto --set 'stop={snr_tolerance_db: 1}'"};
    start();
    for (size_t i = 0; i < COUNT_OF(sweeps); i++) {
        const struct value *json =
            parse(output_of(format("$linksim run s.yaml --fresh --json" ECHO " %s", sweeps[i])));
        EXPECT_NEAR(number_at(json, "required.1.snr_db"), number_at(json, "required.0.snr_db"), 0);
        EXPECT_NEAR(number_at(json, "required.1.gain_ci_low"), 0, 1e-9);
        EXPECT_NEAR(number_at(json, "required.1.gain_ci_high"), 0, 1e-9);
    }
}

/* The data carry more than half of the energy, so a statistic without them misses more. */
TEST(the_examples_option_can_be_swept)
{
    enter_scratch_folder();
    write_text("s.yaml",
               "{link: pucch, receiver: {use: correlator, calibration_samples: 1e4}, stop: "
               "{trials: 4000}, sweep: {snr_db: -13, receiver.options.data_weight: [0, 1]}}");
    double missed[2] = {0};
    VALUE_EACH (row, at(parse(output_of("$linksim run s.yaml --json" EXAMPLE)), "points"))
        if (strcmp(text_at(row, "metric"), "ack_missed") == 0)
            missed[number_of(value_get(row, "receiver.options.data_weight")) > 0] =
                number_at(row, "value");
    EXPECT(missed[1] > 0 && missed[0] > 2 * missed[1], "%g and %g", missed[0], missed[1]);
    expect_end(1,
               "$linksim run s.yaml --fresh --set sweep.receiver.options.data_weight=high" EXAMPLE,
               "receiver correlator failed: data_weight must be a number");
}

TEST(shards_merge_and_a_study_continues_only_under_the_same_version)
{
    start();
    output_of("$linksim run s.yaml -o whole.h5" ECHO
              " && for i in 0 1; do $linksim run s.yaml --shard $i/2" ECHO
              " || exit; done && $linksim merge -o merged.h5 s.shard-*");
    assert_string_equal(output_of("$linksim show merged.h5 --csv"),
                        output_of("$linksim show whole.h5 --csv"));
    EXPECT_HAS(output_of("$linksim show merged.h5"), "Receiver echo, version 1");
    output_of("ECHO_VERSION=2 $linksim run s.yaml --shard 1/2 -o other.h5" ECHO
              " && cp whole.h5 copy.h5");
    expect_end(2, "$linksim merge -o mixed.h5 s.shard-0-of-2.h5 other.h5", "version: 2");
    expect_end(2, "ECHO_VERSION=2 $linksim run s.yaml -o whole.h5" ECHO, "version: 1");
    output_of("cmp whole.h5 copy.h5 && ! test -e mixed.h5");
}

TEST(each_fault_is_named_and_the_saved_counts_continue_to_those_of_a_whole_run)
{
    static const char *const faults[][2] = {
        {"fail", "receiver echo failed: out of ideas"},
        {"nan", "receiver echo gave a NaN or an infinity in 'channel'"},
        {"mute", "receiver echo must give exactly one of"}};
    start();
    output_of("$linksim run s.yaml -o whole.h5" ECHO);
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        expect_end(
            1,
            format("ECHO_FAULT=%s ECHO_AFTER=5000 $linksim run s.yaml --fresh --threads 1" ECHO,
                   faults[i][0]),
            faults[i][1]);
        EXPECT_NEAR(own_trials("s.h5"), 2048, 0);
    }
    output_of("$linksim run s.yaml" ECHO);
    assert_string_equal(shown("s.h5"), shown("whole.h5"));

    /* A receiver that counted nothing may be mended. */
    expect_end(1, "ECHO_FAULT=fail $linksim run s.yaml --fresh --threads 3" ECHO, "out of ideas");
    expect_end(0, "ECHO_VERSION=2 $linksim run s.yaml" ECHO, "Continuing s.h5");
    EXPECT_NEAR(own_trials("s.h5"), 6000, 0);
}

TEST(a_checkpoint_that_outlives_its_process_continues)
{
    start();
    output_of("$linksim run s.yaml -o whole.h5" ECHO);
    assert_string_equal(
        output_of("ECHO_FAULT=slow $linksim run s.yaml --threads 1 --checkpoint 0.001" ECHO
                  " >/dev/null & "
                  "while kill -0 $! && ! $linksim show s.h5 --csv 2>&1 | grep -q "
                  "'^mine.*,[1-9][0-9]*,[a-z_]*$'; "
                  "do sleep 0.02; done; kill -KILL $!; wait; echo killed"),
        "killed\n");
    REQUIRE(own_trials("s.h5") > 0);
    output_of("$linksim run s.yaml" ECHO);
    assert_string_equal(shown("s.h5"), shown("whole.h5"));
}

TEST(a_bad_name_or_plug_in_is_refused_before_any_work)
{
    static const char *const refusals[][2] = {
        {"$linksim run s.yaml", "no receiver 'echo' is registered; --plugin"},
        {"$linksim run s.yaml" EXAMPLE, "receiver.use can be correlator"},
        {"$linksim run s.yaml --set compare.mine.receiver.use=" PLUGINS "/echo_plugin.so",
         "no receiver"},
        {"$linksim run s.yaml --plugin absent.so", "--plugin absent.so cannot be loaded"},
        {"$linksim check s.yaml --plugin s.yaml", "--plugin s.yaml cannot be loaded"},
        {"$linksim run s.yaml --plugin " LIBRARY, "does not define the function linksim_plugin"},
        {"ECHO_FAULT=empty $linksim run s.yaml" ECHO, "gives no receiver"},
        {"ECHO_FAULT=newer $linksim run s.yaml" ECHO, "was built for interface 2"},
        {"ECHO_VERSION='a;b' $linksim run s.yaml" ECHO, "needs a name and a version"},
        {"$linksim run s.yaml" ECHO ECHO, "two receivers are named echo"}};
    start();
    for (size_t i = 0; i < COUNT_OF(refusals); i++)
        expect_end(2, refusals[i][0], refusals[i][1]);
    output_of("! test -e s.h5");
}

TEST(a_limit_on_addresses_counts_the_stacks_of_its_batches)
{
    if (SANITIZED)
        skip_because("AddressSanitizer needs terabytes of addresses");
    start();
    expect_end(2, "ulimit -v 700000; $linksim run s.yaml --threads 10" ECHO,
               "give fewer --threads");
    expect_end(0, "ulimit -v 700000; OMP_NUM_THREADS=10 $linksim run s.yaml" ECHO,
               "so fewer are used");
}

TEST(trace_and_export_use_it_too)
{
    start();
    assert_string_equal(
        output_of("$linksim trace s.yaml --variant mine --trial 21" ECHO " | grep decided_"),
        output_of("$linksim trace s.yaml --trial 21" ECHO " | grep decided_"));
    expect_end(1,
               "ECHO_FAULT=nan ECHO_AFTER=50 $linksim export s.yaml --variant mine --trials 99 -o "
               "d.h5" ECHO,
               "gave a NaN");
    output_of("! test -e d.h5 && for v in mine theirs; do $linksim export s.yaml --variant $v "
              "--trials 999 -o $v.h5" ECHO " || exit; done");
    assert_string_equal(
        run_python("import h5py\n"
                   "a, b = (h5py.File(n + '.h5')['decided_ack'][:] for n in ('mine', 'theirs'))\n"
                   "print((a == b).all(), a.any())"),
        "True True\n");
}

TEST(ranks_share_a_plug_in_and_report_one_that_differs_or_fails)
{
    if (!HAS_MPI)
        skip_because("this build has no MPI");
    start();
    const char *run = "$linksim run s.yaml --threads 1" ECHO;
    output_of("$linksim run s.yaml -o whole.h5" ECHO);
    expect_end(2, format(MPIRUN " -n 1 %s : -n 1 env ECHO_VERSION=2 %s", run, run),
               "rank 1: its command line, its version or a plug-in differs");

    /* Rank 0 is slow, so that the other rank is sure to get blocks. */
    expect_end(1,
               format(MPIRUN
                      " -n 1 env ECHO_FAULT=slow %s : -n 1 env ECHO_FAULT=fail ECHO_AFTER=2048 %s",
                      run, run),
               "rank 1: receiver echo failed: out of ideas");
    EXPECT_HAS(output_of("$linksim show s.h5"), "INCOMPLETE");
    expect_end(0, format(MPIRUN " -n 2 %s", run), "Continuing s.h5");
    assert_string_equal(shown("s.h5"), shown("whole.h5"));
}

TEST(a_scenario_on_standard_input_is_saved_only_with_a_name)
{
    start();
    const char *json = output_of("$linksim run - --json --plot s.svg" ECHO
                                 " <s.yaml && test -s s.svg && ! ls *.h5");
    assert_string_equal(output_of("$linksim run - -o named.h5 --json" ECHO " <s.yaml"), json);
    assert_string_equal(shown("named.h5"), json);
    expect_end(2, "$linksim run - --shard 0/2 <s.yaml", "needs -o");
    expect_end(2, "echo 'link: pcch' | $linksim run -", "<stdin>:1:");
    expect_end(2, "$linksim run -", "<stdin>");
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(the_results_name_the_receiver_its_version_and_what_it_was_told),
        CASE(its_gain_over_its_twin_is_exactly_zero_also_in_an_automatic_sweep),
        CASE(the_examples_option_can_be_swept),
        CASE(shards_merge_and_a_study_continues_only_under_the_same_version),
        CASE(each_fault_is_named_and_the_saved_counts_continue_to_those_of_a_whole_run),
        CASE(a_checkpoint_that_outlives_its_process_continues),
        CASE(a_bad_name_or_plug_in_is_refused_before_any_work),
        CASE(a_limit_on_addresses_counts_the_stacks_of_its_batches),
        CASE(trace_and_export_use_it_too),
        CASE(ranks_share_a_plug_in_and_report_one_that_differs_or_fails),
        CASE(a_scenario_on_standard_input_is_saved_only_with_a_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
