/* No command loses what a user has in a file, and none finds out late that it cannot write. */
#include <hdf5.h>
#include <hdf5_hl.h>
#include <unistd.h>

#include "core/file.h"
#include "core/process.h"
#include "results/save.h"
#include "results/store.h"
#include "sim/version.h"
#include "tests/support/support.h"

static const char scenario[] = "{link: modem, sweep: {snr_db: [0, 2]}, stop: {trials: 64}}";

/* It would last for days, so a refusal can only have come before it. */
#define ENDLESS " run s.yaml --threads 1 --set stop.trials=1e15"

static void start(void)
{
    enter_scratch_folder();
    write_text("s.yaml", scenario);
}

static const char *expect_status(const char *command, int status, const char *message)
{
    const struct outcome outcome = shell(command);
    EXPECT(outcome.status == status, "%s gave %d: %s", command, outcome.status, outcome.err);
    EXPECT_HAS(outcome.err, message);
    return outcome.err;
}

static hid_t open_to_edit(const char *path)
{
    const hid_t file = H5Fopen(path, H5F_ACC_RDWR, H5P_DEFAULT);
    REQUIRE(file >= 0);
    return file;
}

static void add_dataset_and_close(hid_t file)
{
    REQUIRE(H5LTmake_dataset_string(file, "mine", "measured") >= 0 && H5Fclose(file) >= 0);
}

static bool has_dataset(const char *path)
{
    const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    EXPECT(file >= 0, "%s does not open", path);
    const bool found = H5Lexists(file, "mine", H5P_DEFAULT) > 0;
    H5Fclose(file);
    return found;
}

/* As a string of fixed length, which is how h5py writes one of NumPy's. */
static void set_text(const char *path, const char *attribute, const char *text)
{
    const hid_t file = open_to_edit(path);
    const hid_t type = H5Tcopy(H5T_C_S1);
    const hid_t space = H5Screate(H5S_SCALAR);
    REQUIRE(H5Tset_size(type, strlen(text)) >= 0 && H5Tset_strpad(type, H5T_STR_NULLPAD) >= 0 &&
            H5Adelete(file, attribute) >= 0);
    const hid_t stored = H5Acreate2(file, attribute, type, space, H5P_DEFAULT, H5P_DEFAULT);
    REQUIRE(H5Awrite(stored, type, text) >= 0);
    H5Aclose(stored);
    H5Sclose(space);
    H5Tclose(type);
    H5Fclose(file);
}

TEST(merge_keeps_an_addition_and_the_shards_pattern_misses_a_copy)
{
    start();
    output_of("for i in 0 1; do $linksim run s.yaml --shard $i/2; done; $linksim merge -o s.h5 "
              "s.shard-*.h5");
    add_dataset_and_close(open_to_edit("s.h5"));
    add_dataset_and_close(open_to_edit("s.shard-0-of-2.h5"));
    output_of("for i in 0 1; do $linksim run s.yaml --shard $i/2 --set stop.trials=99; done");
    expect_status("$linksim merge -o s.h5 s.shard-*.h5", 0, "a copy is kept as s.edited-1.h5");
    REQUIRE(has_dataset("s.edited-1.h5") && has_dataset("edited-1.s.shard-0-of-2.h5"));
    assert_string_equal(
        output_of("$linksim merge -o s.h5 s.shard-*.h5 >/dev/null; ls *.h5 | wc -l"), "5\n");
}

TEST(every_save_looks_for_additions_and_for_an_open_writer)
{
    start();
    const struct results *results = &simulate(scenario, NULL)->results;
    struct save_file file;
    struct error error;
    REQUIRE(save_open(&file, "s.h5", SAVE_FRESH, "1", &test_arena, &error));
    write_text("s.h5", "came after the start");
    REQUIRE(save_results(&file, results, &error));
    assert_string_equal(read_text("s.edited-1.h5"), "came after the start");
    REQUIRE(save_results(&file, results, &error) && !*file.warning);

    add_dataset_and_close(open_to_edit("s.h5"));
    REQUIRE(save_results(&file, results, &error) && has_dataset("s.edited-2.h5"));
    EXPECT_HAS(file.warning, "s.edited-2.h5");

    const hid_t still_open = open_to_edit("s.h5");
    REQUIRE(save_results(&file, results, &error));
    add_dataset_and_close(still_open);
    REQUIRE(has_dataset("s.edited-3.h5") && !has_dataset("s.h5"));
    REQUIRE(save_results(&file, results, &error) && !*file.warning);
}

TEST(a_checkpoint_keeps_what_came_during_the_run)
{
    start();
    expect_status("$linksim" ENDLESS " & while kill -0 $! && ! test -e s.h5; do sleep 0.02; done; "
                  "echo mine >>s.h5; kill $!; wait $!",
                  143, "a copy is kept as s.edited-1.h5");
    output_of("tail -c 5 s.edited-1.h5 | grep -q mine && $linksim show s.h5");
}

TEST(no_output_replaces_an_input_or_another_output)
{
    static const char *const cases[][2] = {
        {"$linksim" ENDLESS " -o x.png --plot ./x.png", "would replace the results"},
        {"ln -s new.h5 a.png; $linksim" ENDLESS " -o d/../new.h5 --plot a.png",
         "would replace the results"},
        {"ln s.yaml b.png; $linksim" ENDLESS " -o new.h5 --plot b.png", "the scenario itself"},
        {"$linksim trace s.yaml --plot b.png", "the scenario itself"},
        {"ln -s s.yaml c.sigmf-meta; $linksim trace s.yaml --sigmf c", "the scenario itself"},
        {"ln -s e.sigmf-data e.png; $linksim trace s.yaml --sigmf e --plot e.png", "the samples"},
        {"ln -s s.h5 f.gp; $linksim plot s.h5 -o f.svg --script", "drawn from"},
        {"ln -s g.svg g.gp; $linksim plot s.h5 -o g.svg --script", "would replace the script"},
        {"cp s.h5 h.png; $linksim plot s.h5 -o h.png", "holds HDF5"},
        {"cp s.h5 i.gp; $linksim plot s.h5 -o i.png --script", "holds HDF5"},
        {"cp s.h5 j.sigmf-data; $linksim trace s.yaml --sigmf j", "holds HDF5"},
        {"$linksim" ENDLESS " -o b.CSV", "show FILE.h5 --csv"},
        {"$linksim" ENDLESS " -o x.png", "plot FILE.h5"},
        {"ln -s k.csv k.h5; $linksim" ENDLESS " -o k.h5", "not as .csv"},
        {"$linksim merge -o b.json s.h5", "show FILE.h5 --json"}};
    start();
    output_of("mkdir d; $linksim run s.yaml && cp s.h5 kept");
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        expect_status(cases[i][0], 2, cases[i][1]);
    assert_string_equal(read_text("s.yaml"), scenario);
    output_of(
        "cmp s.h5 kept && for name in plain a.hdf5 a.nc a.dat snr_0.5; do $linksim run s.yaml -o "
        "$name || exit; done");
    expect_status("cp s.h5 old.csv; $linksim run s.yaml -o old.csv --set stop.trials=99", 0,
                  "Continuing");
}

TEST(a_link_to_a_file_that_is_yet_to_come_stays_a_link)
{
    start();
    output_of(
        "mkdir d && ln -s d/next s.h5 && ln -s real.h5 d/next && ln -s $PWD/d/real.svg s.svg && "
        "$linksim run s.yaml --plot s.svg && test -L s.h5 -a -L d/next -a -L s.svg && "
        "$linksim show d/real.h5 && grep -q '</svg>' d/real.svg");
    expect_status("ln -s no/a.h5 a.h5; $linksim" ENDLESS " -o a.h5", 2,
                  "its folder does not exist");
    expect_status("ln -s b.h5 b.h5; $linksim" ENDLESS " -o b.h5", 2, "symbolic links");
}

TEST(a_figure_is_whole_or_not_saved)
{
    start();
    output_of(
        "$linksim run s.yaml && TMPDIR=$PWD/absent $linksim plot s.h5 -o a.png && cp a.png kept");
    expect_status("ulimit -f 18; $linksim plot s.h5 -o a.png", 1, "a.png: cannot write");
    write_text("gnuplot", format("#!/bin/sh\nPATH='%s' gnuplot | head -c -20\n", getenv("PATH")));
    static const char *const names[] = {"a.png", "a.svg", "a.pdf"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        expect_status(
            format("chmod +x gnuplot; PATH=$PWD:$PATH $linksim plot s.h5 -o %s", names[i]), 1,
            "gnuplot failed");
    output_of("cmp a.png kept && ! test -e a.svg -o -e a.pdf");
}

TEST(a_helper_program_may_take_and_give_more_than_a_pipe_holds)
{
    struct text input = {0};
    for (int i = 0; i < 100000; i++)
        text_printf(&input, "%d\n", i);
    char echoing[] = "cat";
    char deaf[] = "false";
    struct process_outcome outcome = {0};
    REQUIRE(process_run((char *const[]){deaf, NULL}, &input, &outcome) == 0 && outcome.status != 0);
    REQUIRE(process_run((char *const[]){echoing, NULL}, &input, &outcome) == 0 &&
            outcome.status == 0);
    REQUIRE(strcmp(text_string(&outcome.out), text_string(&input)) == 0);
    text_free(&outcome.out);
    text_free(&input);
}

TEST(fresh_is_not_advised_for_a_newer_format)
{
    start();
    output_of("$linksim run s.yaml && $linksim run s.yaml --shard 0/1");
    const hid_t file = open_to_edit("s.h5");
    REQUIRE(H5LTset_attribute_int(file, "/", "format_version", &(int){2}, 1) >= 0 &&
            H5Fclose(file) >= 0);
    REQUIRE(!strstr(expect_status("$linksim run s.yaml", 2, "newer linksim"), "--fresh"));
    REQUIRE(
        !strstr(expect_status("$linksim merge -o s.h5 s.shard*", 2, "newer linksim"), "--fresh"));
}

/* Gives the program as a user whom the rights of files bind. Root takes another's identity. */
static const char *ordinary_user(void)
{
    static const char other[] = "setpriv --reuid 65534 --regid 65534 --clear-groups ./linksim";
    if (geteuid() != 0)
        return "$linksim";
    if (shell(format("chmod 777 . && cp $linksim . && %s check s.yaml", other)).status != 0)
        skip();
    return other;
}

TEST(a_finished_study_is_printed_where_nothing_can_be_written)
{
    static const char *const studies[] = {
        "", "--set sweep.snr_db=auto --set targets.ber=0.1 --set 'stop={snr_tolerance_db: 1}'"};
    start();
    const char *user = ordinary_user();
    for (size_t i = 0; i < COUNT_OF(studies); i++) {
        const char *table =
            output_of(format("$linksim run s.yaml -o %zu.h5 %s && chmod 444 *.h5", i, studies[i]));
        assert_string_equal(output_of(format("%s run s.yaml -o %zu.h5 %s", user, i, studies[i])),
                            table);
    }
    expect_status(format("%s run s.yaml -o 0.h5 --set title=New", user), 0,
                  "keeps its earlier scenario");
    expect_status(format("%s" ENDLESS " -o 0.h5", user), 2, "cannot write");
    expect_status(format("%s run s.yaml -o 0.h5 --seed 2", user), 2, "cannot write");
    expect_status(
        format("mkdir d; cp 0.h5 d; chmod 666 d/0.h5; chmod 555 d; %s run s.yaml -o d/0.h5; "
               "status=$?; chmod 755 d; exit $status",
               user),
        0, "Nothing to add");
}

TEST(a_killed_runs_lock_blocks_nobody)
{
    static const char *const afterwards[] = {"test $(stat -c %a .*.lock) = 666",
                                             "chmod 444 .*.lock"};
    start();
    const char *user = ordinary_user();
    for (size_t i = 0; i < COUNT_OF(afterwards); i++)
        output_of(format("umask 077; $linksim" ENDLESS
                         " --checkpoint 0.01 & while kill -0 $! && ! test "
                         "-e s.h5; do sleep 0.02; done; kill -9 $!; wait; rm s.h5; %s && %s run "
                         "s.yaml && rm s.h5",
                         afterwards[i], user));
}

TEST(anothers_file_in_a_sticky_folder_is_refused_at_once)
{
    if (geteuid() != 0)
        skip();
    start();
    const char *user = ordinary_user();
    output_of("$linksim run s.yaml --plot s.svg && chmod 666 s.h5 s.svg && chmod 1777 .");
    expect_status(format("%s" ENDLESS, user), 2, "belongs to another user");
    expect_status(format("%s" ENDLESS " -o own.h5 --plot s.svg", user), 2,
                  "belongs to another user");
    output_of(format("%s run s.yaml -o own.h5 && %s run s.yaml -o own.h5 --set stop.trials=99",
                     user, user));
}

TEST(a_title_of_fixed_length_and_a_user_block_are_read)
{
    start();
    const char *table = output_of("$linksim run s.yaml");
    output_of(
        "{ printf '%-1024s' notes; cat s.h5; } >jammed.h5; cp jammed.h5 kept; cp kept bad.h5; "
        "printf damage | dd of=bad.h5 bs=1 seek=30000 conv=notrunc");
    assert_string_equal(output_of("$linksim show jammed.h5"), table);
    expect_status("$linksim show bad.h5", 2, "checksum");
    output_of(
        "$linksim run s.yaml -o jammed.h5 --set stop.trials=99 && cmp kept jammed.edited-1.h5");
    set_text("s.h5", "title", "Größe");
    assert_string_equal(output_of("$linksim show s.h5"), format("Größe\n%s", table));
}

/* The file as an earlier release would have saved it, which wrote out fewer keys. */
static void date_back(const char *path)
{
    struct results results;
    struct error error;
    REQUIRE(store_read(path, &test_arena, &results, &error));
    results.program_version = "0.1.9";
    results.releases = (struct releases){0};
    results.scenario_resolved = scenario;
    REQUIRE(store_write(&results, path, &error));
}

TEST(a_file_names_the_releases_that_wrote_to_it)
{
    static const char both[] =
        "more than one release of linksim: 0.1.9, then " LINKSIM_VERSION "\n";
    start();
    output_of("$linksim run s.yaml && for i in 0 1; do $linksim run s.yaml --shard $i/2; done");
    date_back("s.h5");
    date_back("s.shard-0-of-2.h5");
    REQUIRE(!*shell("cp s.h5 kept; $linksim show s.h5").err);
    REQUIRE(!strstr(expect_status("$linksim run s.yaml && cmp s.h5 kept", 0, "Nothing to add"),
                    "release"));
    expect_status("$linksim run s.yaml --set stop.trials=99", 0, both);
    expect_status("$linksim run s.yaml -q --set stop.trials=200 && $linksim show s.h5", 0, both);
    const struct value *json = parse(output_of("$linksim show s.h5 --json"));
    assert_string_equal(text_at(json, "program_version"), LINKSIM_VERSION);
    assert_string_equal(text_at(json, "program_versions.0"), "0.1.9");
    expect_status("$linksim merge -o m.h5 s.shard-*.h5", 0, both);
    REQUIRE(!*shell("$linksim run s.yaml -q --fresh && $linksim show s.h5").err);
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(merge_keeps_an_addition_and_the_shards_pattern_misses_a_copy),
        CASE(every_save_looks_for_additions_and_for_an_open_writer),
        CASE(a_checkpoint_keeps_what_came_during_the_run),
        CASE(no_output_replaces_an_input_or_another_output),
        CASE(a_link_to_a_file_that_is_yet_to_come_stays_a_link),
        CASE(a_figure_is_whole_or_not_saved),
        CASE(a_helper_program_may_take_and_give_more_than_a_pipe_holds),
        CASE(fresh_is_not_advised_for_a_newer_format),
        CASE(a_finished_study_is_printed_where_nothing_can_be_written),
        CASE(a_killed_runs_lock_blocks_nobody),
        CASE(anothers_file_in_a_sticky_folder_is_refused_at_once),
        CASE(a_title_of_fixed_length_and_a_user_block_are_read),
        CASE(a_file_names_the_releases_that_wrote_to_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
