/* The limits of the process and of its control group, and what a study needs of them. */
#include <unistd.h>

#include "results/store.h"
#include "sim/engine/budget.h"
#include "tests/support/support.h"

/* This folder stands for the process's in /proc, and `folder` in it for the mounted groups. */
static double limit_for(const char *groups, const char *root, const char *folder, const char *kind)
{
    char here[4096];
    REQUIRE(getcwd(here, sizeof here));
    write_text("cgroup", groups);
    write_text("mountinfo", format("22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
                                   "31 22 0:28 %s %s/%s rw shared:9 - %s\n",
                                   root, here, folder, kind));
    return memory_cgroup_limit(".");
}

TEST(a_control_groups_limit_is_the_least_on_the_way_up)
{
    static const char v1[] = "cgroup cgroup rw,memory";
    static const char v2[] = "cgroup2 cgroup2 rw";
    enter_scratch_folder();
    REQUIRE(isinf(memory_cgroup_limit(".")));
    output_of(
        "mkdir -p two/job/step/task one/job && echo 9000 >two/memory.max && "
        "echo 5000 >two/job/memory.max && echo max >two/job/step/memory.max && "
        "echo 7000 >two/job/step/task/memory.max && echo 3000 >one/job/memory.limit_in_bytes && "
        "echo 9223372036854771712 >one/memory.limit_in_bytes");
    EXPECT_NEAR(limit_for("0::/job/step/task\n", "/", "two", v2), 5000, 0);
    EXPECT_NEAR(limit_for("0::/\n", "/", "two", v2), 9000, 0);
    EXPECT_NEAR(limit_for("5:cpu:/\n4:hugetlb,memory:/job\n0::/\n", "/", "one", v1), 3000, 0);
    EXPECT_NEAR(limit_for("4:memory:/docker/abc\n", "/docker/abc", "one/job", v1), 3000, 0);
    REQUIRE(isinf(limit_for("4:memory:/\n", "/", "one", v1)));
    REQUIRE(isinf(limit_for("4:memory:/job\n", "/", "one", "cgroup cgroup rw,cpu")));
}

TEST(threads_give_way_to_the_memory_unless_they_were_asked_for)
{
    struct study *study =
        load("{link: pucch, users: [{resource: {from: 0, to: 499}}], receiver: {dtx: none}, "
             "channel: {rx_antennas: 8}, sweep: {snr_db: 0:0.01:19}}",
             NULL);
    const double each = study_memory(study, ISA_BASELINE).thread;
    const double once = store_build_bytes(&study->results);
    REQUIRE(each > 5e7);
    struct memory_limits limits = {
        {once + 5.5 * each, each, "the job"}, {HUGE_VAL, 0, "ulimit -v"}, each};
    struct budget_request request = {STUDY_TO_RUN, 8, false, 1};
    struct error error;
    int32_t threads = 0;
    REQUIRE(budget_threads(study, request, &limits, &threads, &error) && threads == 3);
    limits.mapped.bytes = once + 4.5 * each; /* two threads, and the stack of one */
    REQUIRE(budget_threads(study, request, &limits, &threads, &error) && threads == 2);
    request.processes = 2;
    REQUIRE(budget_threads(study, request, &limits, &threads, &error) && threads == 1);
    request.exactly = true;
    REQUIRE(!budget_threads(study, request, &limits, &threads, &error));
    EXPECT_HAS(error.message,
               format("the job (%.0f MB) has room for 1 of them", limits.resident.bytes / 1e6));
}

static double peak_mb(const char *arguments)
{
    output_of(format("env time -q -f %%M -o peak $linksim run %s -o a.h5 --fresh", arguments));
    return strtod(read_text("peak"), NULL) * 1024 / 1e6;
}

TEST(check_gives_the_memory_that_a_run_takes)
{
    enter_scratch_folder();
    if (SANITIZED || shell("env time true").status != 0)
        skip_because(SANITIZED ? "the sanitizers take memory of their own"
                               : "GNU time is not installed");
    const char *study = "\"$source/scenarios/pusch/mcs.yaml\" --set 'stop={trials: 1}' "
                        "--set 'sweep.snr_db={from: -7, to: 20, step: 0.25}'";
    const double stated = number_at(parse(output_of(format("$linksim check %s --json", study))),
                                    "memory_mb_per_thread");
    const double one = peak_mb(format("%s --threads 1", study));
    const double seven = peak_mb(format("%s --threads 7", study));
    EXPECT_NEAR((seven - one) / 6, stated, 0.1 * stated);
}

TEST(a_counting_arena_counts_what_it_does_not_take)
{
    struct arena arena = {.counting = true};
    uint8_t *huge = arena_array(&arena, 1 << 20, 1 << 17);
    const size_t counted = arena.bytes;
    const bool usable = !huge || (huge[0] == 0 && ++huge[counted - 1] == 1);
    arena_free(&arena);
    REQUIRE(usable && counted == (size_t)1 << 37);
}

/* 15,000 points times metrics. */
static const char large[] =
    "{link: modem, modem: {block_bits: 8}, sweep: {snr_db: 1:100, seed: 1:50}, stop: {trials: 1}}";

/* From a limit under which the program barely starts up to one that suffices, a command either
 * works or says that memory is lacking. */
static void expect_clean_ends(const char *limit, const char *command)
{
    int megabytes = 4;
    while (shell(format("ulimit %s %d000; $linksim --version", limit, megabytes)).status != 0)
        megabytes += 4;
    for (int refusals = 0;; refusals++, megabytes += 4) {
        const struct outcome outcome =
            shell(format("ulimit %s %d000; $linksim %s", limit, megabytes + 2, command));
        if (outcome.status == 0) {
            REQUIRE(refusals > 0 && *outcome.out);
            return;
        }
        EXPECT(outcome.status <= 2 && strstr(outcome.err, "memory") &&
                   !strstr(outcome.err, "--fresh") && !*outcome.out && megabytes < 200,
               "%s under %d MB gave %d: %s", command, megabytes + 2, outcome.status, outcome.err);
    }
}

TEST(under_a_limit_a_study_is_saved_or_refused_before_it_runs)
{
    if (SANITIZED) /* the sanitizer maps terabytes */
        skip();
    enter_scratch_folder();
    write_text("s.yaml", large);
    expect_clean_ends("-d", "run s.yaml -o data.h5");
    expect_clean_ends("-v", "run s.yaml --threads 2");
    expect_clean_ends("-v", "run s.yaml --set stop.trials=2");
    expect_clean_ends("-v", "show s.h5");
    /* With many metrics, most of the memory is HDF5's own. */
    write_text("many.yaml", "{link: pucch, pucch: {per_user_metrics: true}, receiver: {dtx: none}, "
                            "users: [{resource: 0:39}], sweep: {snr_db: 0}, stop: {trials: 1}}");
    expect_clean_ends("-v", "run many.yaml");
    expect_clean_ends("-v", "show many.h5");
}

TEST(the_estimate_for_saving_covers_the_file)
{
    static const char *const studies[] = {
        large,
        "{link: pucch, pucch: {per_user_metrics: true}, users: [{resource: 0:11}], sweep: {snr_db: "
        "0:40, channel.profile: [awgn, flat], seed: 1:3}}"};
    for (size_t i = 0; i < COUNT_OF(studies); i++) {
        const struct results *results = &load(studies[i], NULL)->results;
        struct store_image image;
        struct error error;
        EXPECT(store_build(results, "s.h5", &test_arena, &image, &error), "%s", error.message);
        REQUIRE((double)image.size < store_build_bytes(results));
    }
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(a_control_groups_limit_is_the_least_on_the_way_up),
        CASE(check_gives_the_memory_that_a_run_takes),
        CASE(a_counting_arena_counts_what_it_does_not_take),
        CASE(threads_give_way_to_the_memory_unless_they_were_asked_for),
        CASE(under_a_limit_a_study_is_saved_or_refused_before_it_runs),
        CASE(the_estimate_for_saving_covers_the_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
