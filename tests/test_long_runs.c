/* Checkpoints, shards and MPI, with real processes. */
#include <unistd.h>

#include "tests/support/support.h"

/* Its points stop at different times, and one at the limit, inside a block. */
static const char scenario[] = "link: pucch\n"
                               "channel: {profile: flat}\n"
                               "receiver: {estimator: matched, dtx: none}\n"
                               "sweep: {snr_db: [-10, 0, 30]}\n"
                               "compare: {one: {}, two: {pucch.format: 1b}}\n"
                               "stop: {min_errors: 100, max_trials: 100001}\n";

static void start(void)
{
    enter_scratch_folder();
    write_text("s.yaml", scenario);
}

static const char *shown(const char *path)
{
    return output_of(format("$linksim show %s --json", path));
}

static void expect_refusal(const char *command, const char *cause)
{
    const struct outcome outcome = shell(command);
    EXPECT(outcome.status == 2, "%s gave %d", command, outcome.status);
    EXPECT_HAS(outcome.err, cause);
}

static void expect_no_litter(void)
{
    assert_string_equal(output_of("find . -name '.linksim*'"), "");
}

/* Starts a run that would last for days, and waits for its first checkpoint. */
#define ENDLESS(launcher, options)                                                                \
    launcher " $linksim run s.yaml --set stop.max_trials=1e12 --set stop.min_errors=1e9 " options \
             " >/dev/null & while kill -0 $! && ! test -e s.h5; do sleep 0.02; done; "

TEST(a_running_study_can_be_shown_and_plotted_but_not_run_twice)
{
    start();
    const struct outcome outcome = shell(ENDLESS(
        "", "--threads 1") "$linksim show s.h5 >shown && $linksim plot s.h5 -o s.svg; echo $?; "
                           "ln -s s.h5 alias.h5; $linksim run s.yaml -o alias.h5 --fresh; echo $?; "
                           "kill -HUP $!; wait $!; echo $?");
    assert_string_equal(outcome.out, "0\n2\n129\n");
    EXPECT_HAS(outcome.err, "in use by another linksim");
    EXPECT_HAS(read_text("shown"), "INCOMPLETE");
    expect_no_litter();
}

/* Each run is killed a little later than the one before, and spends most of its time saving. */
TEST(kill_9_at_any_moment_loses_nothing_that_was_saved)
{
    start();
    output_of("$linksim run s.yaml -o whole.h5");
    double saved = 0;
    int advances = 0;
    for (int run = 0, status = 137; status != 0; run++) {
        const struct outcome outcome = shell(format(
            "timeout -s KILL %g $linksim run s.yaml --checkpoint 0.001", 0.03 * pow(1.2, run)));
        status = outcome.status;
        EXPECT(status == 0 || status == 137, "%d: %s", status, outcome.err);
        double trials = 0;
        VALUE_EACH (row, access("s.h5", F_OK) == 0 ? at(parse(shown("s.h5")), "points") : NULL)
            trials += number_at(row, "trials");
        REQUIRE(trials >= saved);
        advances += trials > saved;
        saved = trials;
    }
    REQUIRE(advances >= 2);
    assert_string_equal(shown("s.h5"), shown("whole.h5"));
    expect_no_litter();
}

/* A limit on the size of files fails a write halfway, as a full disk does. */
TEST(a_full_disk_keeps_the_last_good_file)
{
    start();
    output_of("$linksim run s.yaml -o whole.h5 && $linksim run s.yaml --set stop.max_trials=2048 "
              "&& cp s.h5 good.h5");
    const struct outcome full = shell("ulimit -f 40; $linksim run s.yaml --checkpoint 0.001");
    REQUIRE(full.status == 1);
    EXPECT_HAS(full.err, "goes on without a checkpoint");
    EXPECT_HAS(full.out, "100001");
    expect_no_litter();
    output_of("cmp s.h5 good.h5 && $linksim run s.yaml");
    assert_string_equal(shown("s.h5"), shown("whole.h5"));
}

static void run_shards(int count, const char *options)
{
    output_of(format("for i in $(seq 0 %d); do $linksim run s.yaml --shard $i/%d %s || exit; done",
                     count - 1, count, options));
}

TEST(shards_of_fixed_trials_add_up_to_the_plain_run)
{
    static const int cases[][2] = {{3, 10001}, {4, 1500}, {1, 100}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        start();
        run_shards(cases[i][0], "--set stop={trials:\\ 70}"); /* to be extended */
        run_shards(cases[i][0], format("--set 'stop={trials: %d}'", cases[i][1]));
        output_of(format("$linksim run s.yaml -o whole.h5 --set 'stop={trials: %d}'", cases[i][1]));
        output_of("$linksim merge -o s.h5 $(ls -r s.shard-*.h5)");
        assert_string_equal(shown("s.h5"), shown("whole.h5"));
    }
    output_of("$linksim run s.yaml && $linksim run s.yaml -o whole.h5 --fresh");
    assert_string_equal(shown("s.h5"), shown("whole.h5"));
}

TEST(under_other_rules_each_shard_takes_its_share)
{
    start();
    run_shards(4, "--set stop.min_errors=400");
    output_of("$linksim merge -o s.h5 s.shard-*.h5");
    const struct value *merged = parse(shown("s.h5"));
    assert_string_equal(text_at(merged, "points.0.stopped_by"), "min_errors");
    REQUIRE(number_at(merged, "points.0.events") >= 400 &&
            number_at(merged, "points.0.events") < 800);
    REQUIRE(number_at(merged, "points.6.trials") == 100001 &&
            number_at(merged, "points.6.snr_db") == 30);
    expect_refusal("$linksim run s.yaml --set stop.min_errors=400", "continue the shards");
}

TEST(merge_refuses_what_does_not_belong_and_names_what_is_missing)
{
    start();
    output_of("r() { $linksim run s.yaml --set stop.max_trials=9000 \"$@\"; }; r --shard 0/6 -o "
              "a.h5 && r --shard 4/6 -o b.h5 && "
              "r --shard 1/6 --seed 2 -o seed.h5 && r --shard 1/5 -o five.h5 && r -o whole.h5 && "
              "cp a.h5 copy.h5");
    expect_refusal("$linksim merge -o m.h5 a.h5 b.h5", "missing shards 1-3, 5");
    expect_refusal("$linksim merge -o m.h5 a.h5 copy.h5", "shard 0 of 6 is repeated");
    expect_refusal("$linksim merge -o m.h5 a.h5 seed.h5", "seed: 2");
    expect_refusal("$linksim merge -o m.h5 a.h5 five.h5", "one of 5 shards");
    expect_refusal("$linksim merge -o m.h5 a.h5 whole.h5", "not a shard");
    expect_refusal("$linksim merge -o a.h5 a.h5 b.h5", "one of the parts");
    expect_refusal("$linksim merge -o whole.h5 a.h5 b.h5 --partial", "--fresh");
    expect_refusal("$linksim run s.yaml -o a.h5", "shard 0/6");
    expect_refusal("$linksim run s.yaml --shard 6/6", "I from 0");
    REQUIRE(access("m.h5", F_OK) != 0);
    expect_refusal("$linksim merge -o copy.h5 a.h5 b.h5 --partial", "--fresh");
    EXPECT_HAS(output_of("$linksim merge -o m.h5 a.h5 b.h5 --partial"),
               "part of 6 shards. INCOMPLETE: finish every shard");
    EXPECT_HAS(output_of("$linksim plot m.h5 -o m.svg && cat m.svg"), "INCOMPLETE");
}

TEST(every_reader_names_what_is_wrong_with_a_file)
{
    static const char *const files[][2] = {{"cut.h5", "truncated"},
                                           {"flipped.h5", "checksum"},
                                           {"foreign.h5", "not linksim's"},
                                           {"newer.h5", "newer linksim"},
                                           {"s.yaml", "not an HDF5"}};
    static const char *const readers[] = {"show", "plot -o f.svg", "merge -o m.h5"};
    start();
    output_of(
        "$linksim run s.yaml --shard 0/1 -o s.h5 --set stop.max_trials=99 && head -c 30000 s.h5 "
        ">cut.h5 && cp s.h5 newer.h5 && "
        "cp s.h5 flipped.h5 && printf 'damage' | dd of=flipped.h5 bs=1 seek=30000 conv=notrunc");
    run_python("import h5py\n"
               "with h5py.File('foreign.h5', 'w') as f: f['x'] = [1]\n"
               "with h5py.File('newer.h5', 'r+') as f: f.attrs['format_version'] = 99\n");
    for (size_t i = 0; i < COUNT_OF(files) * COUNT_OF(readers); i++)
        expect_refusal(format("$linksim %s %s", readers[i % 3], files[i / 3][0]), files[i / 3][1]);
}

static void start_with_mpi(void)
{
    if (!HAS_MPI)
        skip_because("this build has no MPI");
    start();
}

TEST(three_ranks_count_what_one_process_counts)
{
    static const char *const studies[] = {
        "", "--set sweep.snr_db=auto --set targets.nack_to_ack=0.1 --set sampling=importance "
            "--set stop.snr_tolerance_db=0.5"};
    for (size_t i = 0; i < COUNT_OF(studies); i++) {
        start_with_mpi();
        const char *table = output_of(format("$linksim run s.yaml -o whole.h5 %s", studies[i]));
        const struct outcome outcome = shell(
            format(MPIRUN " -n 2 $linksim run s.yaml %s : -n 1 $linksim run s.yaml --threads 2 %s",
                   studies[i], studies[i]));
        EXPECT(outcome.status == 0, "%s", outcome.err);
        EXPECT_HAS(outcome.err, "3 ranks ran from");
        assert_string_equal(outcome.out, table);
        assert_string_equal(shown("s.h5"), shown("whole.h5"));
    }
}

TEST(ranks_save_on_a_signal_and_end_on_an_error)
{
    start_with_mpi();
    const struct outcome stopped =
        shell(ENDLESS(MPIRUN " -n 3 sh -c 'echo $$ >rank$OMPI_COMM_WORLD_RANK; exec \"$0\" \"$@\"'",
                      "--checkpoint 0.3") "kill -TERM $(cat rank2); wait $!");
    REQUIRE(stopped.status == 143);
    EXPECT_HAS(stopped.err, "the same command continues");
    EXPECT_HAS(output_of("$linksim show s.h5"), "INCOMPLETE");
    expect_refusal(MPIRUN " -n 3 $linksim run s.yaml --set sed=1", "did you mean 'seed'");
    expect_refusal(MPIRUN " -n 1 $linksim run s.yaml --fresh : -n 1 $linksim run s.yaml --seed 2",
                   "--no-mpi");
}

TEST(alone_it_opens_no_socket)
{
    start();
    assert_string_equal(
        output_of(ENDLESS("", "--checkpoint 0.01") "ls -l /proc/$!/fd >open; kill $!; wait; grep "
                                                   "-c .lock open; ! grep socket open"),
        "1\n");
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(a_running_study_can_be_shown_and_plotted_but_not_run_twice),
        CASE(kill_9_at_any_moment_loses_nothing_that_was_saved),
        CASE(a_full_disk_keeps_the_last_good_file),
        CASE(shards_of_fixed_trials_add_up_to_the_plain_run),
        CASE(under_other_rules_each_shard_takes_its_share),
        CASE(merge_refuses_what_does_not_belong_and_names_what_is_missing),
        CASE(every_reader_names_what_is_wrong_with_a_file),
        CASE(three_ranks_count_what_one_process_counts),
        CASE(ranks_save_on_a_signal_and_end_on_an_error),
        CASE(alone_it_opens_no_socket),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
