/* liblinksim as a host program meets it. */
#include <locale.h>
#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

#include "core/file.h"
#include "sim/api/linksim.h"
#include "tests/support/support.h"

static const char scenario[] =
    "{link: pucch, users: [{power_db: -0.5}], channel: {profile: flat}, receiver: {estimator: "
    "matched, dtx: coherent, "
    "energy_threshold: 1.2, calibration_samples: 4000}, sweep: {snr_db: [-14.5, -8.25]}, compare: "
    "{one: {}, two: "
    "{channel.rx_antennas: 2}}, stop: {trials: 2e4}, targets: {ack_missed: 0.3}}";

struct host {
    struct linksim_study *study;
    struct linksim_progress latest;
    bool calibrated, went_back;
    uint64_t cancel_at, choke_at; /* trials, or 0 */
    char message[256];
};

static void limit_files(rlim_t bytes)
{
    struct rlimit limit;
    getrlimit(RLIMIT_FSIZE, &limit);
    limit.rlim_cur = MIN(bytes, limit.rlim_max);
    setrlimit(RLIMIT_FSIZE, &limit);
}

static void on_progress(void *context, const struct linksim_progress *progress)
{
    struct host *host = context;
    host->calibrated |= progress->calibrating;
    if (progress->calibrating)
        return;
    host->went_back |=
        progress->trials < host->latest.trials || progress->fraction < host->latest.fraction;
    host->latest = *progress;
    if (host->cancel_at && progress->trials >= host->cancel_at)
        linksim_cancel(host->study);
    if (host->choke_at && progress->trials >= host->choke_at)
        limit_files(1 << 20);
}

static void on_message(void *context, bool is_warning, const char *line)
{
    struct host *host = context;
    snprintf(host->message, sizeof host->message, "%d %s", is_warning, line);
}

static void free_study(void *study)
{
    linksim_free(study);
}

/* The caller's texts are gone once the study is loaded. */
static struct host *start(void)
{
    struct host *host = ARENA_NEW(&test_arena, struct host, 1);
    char texts[3][sizeof scenario] = {"mine.yaml", "seed=5"};
    memcpy(texts[2], scenario, sizeof scenario);
    struct linksim_error error;
    REQUIRE(host);
    host->study =
        linksim_load(&(struct linksim_scenario){LINKSIM_INTERFACE, texts[0], texts[2],
                                                .sets = SETS(texts[1]), .on_progress = on_progress,
                                                .on_message = on_message, .context = host},
                     &error);
    explicit_bzero(texts, sizeof texts);
    EXPECT(host->study, "%s", error.message);
    REQUIRE(arena_defer(&test_arena, free_study, host->study));
    return host;
}

static const char *json_of_run(const struct host *host, const char *output)
{
    struct linksim_error error;
    EXPECT(linksim_run(host->study,
                       &(struct linksim_run_options){LINKSIM_INTERFACE, output, .threads = 2,
                                                     .checkpoint_s = 0.002},
                       &error),
           "%s", error.message);
    return format("%s", linksim_text(linksim_results_of(host->study), LINKSIM_JSON, &error));
}

static const char *json_of_program(void)
{
    write_text("s.yaml", scenario);
    return output_of("$linksim run s.yaml --seed 5 --json");
}

TEST(a_run_reports_progress_and_equals_the_programs)
{
    enter_scratch_folder();
    const struct host *host = start();
    REQUIRE(!linksim_results_of(host->study));
    const char *json = json_of_run(host, NULL);
    assert_string_equal(output_of("ls"), "");
    assert_string_equal(json, json_of_program());
    REQUIRE(host->calibrated);
    REQUIRE(!host->went_back);
    EXPECT_NEAR(host->latest.fraction, 1, 0);
    REQUIRE(host->latest.curve_count == 2);

    struct linksim_error error;
    struct linksim_results *opened = linksim_open("s.h5", &error);
    struct linksim_axis axis;
    struct linksim_point point;
    REQUIRE(opened && linksim_is_complete(opened) && !linksim_axis(opened, 2, &axis));
    REQUIRE(linksim_axis(opened, 1, &axis) && axis.length == 2 && axis.numbers[1] == -8.25);
    REQUIRE(linksim_point(opened, linksim_metric(opened, 0), 0, &point) && point.trials == 20000);
    REQUIRE(point.events > 0 && point.events == number_at(parse(json), "points.0.events"));
    REQUIRE(!linksim_point(opened, linksim_metric(opened, 0), 4, &point) &&
            !linksim_point(opened, "ber", 0, &point));
    linksim_close(opened);
}

TEST(a_cancelled_run_is_saved_and_continues)
{
    enter_scratch_folder();
    struct host *early = start();
    linksim_cancel(early->study);
    json_of_run(early, "own.h5");
    REQUIRE(early->latest.trials == 0 && !linksim_is_complete(linksim_results_of(early->study)));
    struct host *host = start();
    host->cancel_at = 3000;
    REQUIRE(number_at(parse(json_of_run(host, "own.h5")), "points.0.trials") > 0);
    REQUIRE(!linksim_is_complete(linksim_results_of(host->study)));
    host = start();
    assert_string_equal(json_of_run(host, "own.h5"), json_of_program());
    assert_string_equal(host->message, "0 Continuing own.h5");
}

static void expect_refused(bool done, const struct linksim_error *error, const char *cause)
{
    REQUIRE(!done && error->cause == LINKSIM_BAD_INPUT);
    EXPECT_HAS(error->message, cause);
}

TEST(misuse_is_refused)
{
    struct linksim_error error;
    expect_refused(linksim_load(&(struct linksim_scenario){.text = scenario}, &error), &error,
                   "`interface`");
    expect_refused(linksim_load(&(struct linksim_scenario){LINKSIM_INTERFACE}, &error), &error,
                   "a path or a text");
    REQUIRE(
        !linksim_load(&(struct linksim_scenario){LINKSIM_INTERFACE, .text = "link: none"}, NULL));
    const struct host *host = start();
    expect_refused(linksim_run(host->study,
                               &(struct linksim_run_options){LINKSIM_INTERFACE, .threads = -1},
                               &error),
                   &error, "threads");
    expect_refused(linksim_run(host->study,
                               &(struct linksim_run_options){LINKSIM_INTERFACE, .shard_index = 1},
                               &error),
                   &error, "a shard");
    json_of_run(host, NULL);
    expect_refused(
        linksim_run(host->study, &(struct linksim_run_options){LINKSIM_INTERFACE}, &error), &error,
        "has been run");
}

static bool export_some(const struct host *host, const char *path, uint64_t *count,
                        struct linksim_error *error)
{
    struct linksim_trials *trials = linksim_trials_open(
        host->study, &(struct linksim_selection){LINKSIM_INTERFACE, "two", SETS("snr_db=1.5")},
        error);
    const bool exported = trials && linksim_export(trials, path, false, 0, count, error);
    linksim_trials_close(trials);
    return exported;
}

TEST(an_export_that_runs_out_of_room_leaves_nothing)
{
    if (SANITIZED)
        skip_because("HDF5 leaks the memory of a file that it could not flush");
    enter_scratch_folder();
    struct host *host = start();
    host->choke_at = 1;
    struct linksim_error error;
    uint64_t count = 5000;
    signal(SIGXFSZ, SIG_IGN);
    const bool exported = export_some(host, "d.h5", &count, &error);
    limit_files(RLIM_INFINITY);
    REQUIRE(!exported && count == 0);
    EXPECT_HAS(error.message, "d.h5: cannot write: File too large");
    assert_string_equal(output_of("find . -name '.linksim*' -o -name '*.h5'"), "");
    assert_string_equal(
        output_of(format("find -L /proc/%d/fd -maxdepth 1 -type f -links 0 -size +500k", getpid())),
        "");
}

/* Every kind of call, and failures in each library below. Gives what succeeded. */
static const char *use_everything(void)
{
    const struct host *host = start();
    struct linksim_error error;
    bool sound = false;
    const char *report = format("%s", linksim_check(host->study, false, &sound, &error));
    const char *json = json_of_run(host, "all.h5");
    struct linksim_results *opened = linksim_open("all.h5", &error);
    REQUIRE(opened && sound && linksim_plot(opened, "all.svg", NULL, &error));
    const char *texts = format("%s%s%s%s", report, json,
                               linksim_text(opened, LINKSIM_TABLE, &error), read_text("all.svg"));
    REQUIRE(!linksim_plot(opened, "absent/all.svg", NULL, &error));
    linksim_close(opened);
    REQUIRE(export_some(host, "d.h5", &(uint64_t){10}, &error));
    REQUIRE(!linksim_open("d.h5", &error) && !linksim_open("all.svg", &error) &&
            !linksim_open("absent.h5", &error));
    REQUIRE(
        !linksim_load(&(struct linksim_scenario){LINKSIM_INTERFACE, .text = "{link: ["}, &error));
    REQUIRE(remove("all.h5") == 0 && remove("d.h5") == 0);
    return texts;
}

static void restore_streams(void *memory)
{
    const int *saved = memory;
    fflush(NULL);
    for (int i = 0; i < 2; i++) {
        dup2(saved[i], STDOUT_FILENO + i);
        close(saved[i]);
    }
}

TEST(it_prints_nothing)
{
    static int saved[2];
    enter_scratch_folder();
    FILE *printed = fopen("printed", "w");
    REQUIRE(printed && fflush(NULL) == 0);
    for (int i = 0; i < 2; i++) {
        saved[i] = dup(STDOUT_FILENO + i);
        dup2(fileno(printed), STDOUT_FILENO + i);
    }
    fclose(printed);
    REQUIRE(arena_defer(&test_arena, restore_streams, saved));
    use_everything();
    fflush(NULL);
    assert_string_equal(read_text("printed"), "");
}

static void restore_locale(void *unused)
{
    (void)unused;
    setlocale(LC_ALL, "C");
    unsetenv("LOCPATH");
}

TEST(decimal_commas_in_the_host_change_nothing_and_stay)
{
    enter_scratch_folder();
    const char *plain = use_everything();
    if (shell("localedef -i de_DE -f ISO-8859-1 ./commas").status != 0)
        skip_because("the sources of locales are not installed");
    char folder[256];
    REQUIRE(arena_defer(&test_arena, restore_locale, NULL) && getcwd(folder, sizeof folder));
    setenv("LOCPATH", folder, 1);
    uselocale(LC_GLOBAL_LOCALE);
    REQUIRE(setlocale(LC_NUMERIC, "commas"));
    assert_string_equal(use_everything(), plain);
    assert_string_equal(format("%g", 0.5), "0,5");
}

TEST(it_exports_the_functions_of_its_header_and_no_others)
{
    enter_scratch_folder();
    const char *exported =
        output_of("nm -D --defined-only " LIBRARY " | awk '{ print $3 }' | sort");
    EXPECT_HAS(exported, "linksim_run\n");
    assert_string_equal(
        exported,
        output_of("grep -v '^static\\|^ \\|linksim_plugin' \"$source/sim/api/linksim.h\" | "
                  "grep -o 'linksim_[a-z_]*(' | tr -d '(' | sort"));
}

TEST(the_header_stands_alone_in_c99_and_in_cplusplus)
{
    enter_scratch_folder();
    write_text("host.c", "#include <linksim.h>\nint main(void) { return !linksim_version(); }\n");
    const char *flags =
        "-Wall -Wextra -Wconversion -pedantic -Werror -I\"$source/sim/api\" -c host.c";
    output_of(format(COMPILER " -std=c99 %s", flags));
    if (shell("command -v c++").status != 0)
        skip_because("there is no C++ compiler");
    EXPECT_HAS(output_of(format("c++ -std=c++11 -x c++ %s && nm host.o", flags)),
               "U linksim_version\n");
}

TEST(the_example_runs_a_study_and_saves_it_on_an_interrupt)
{
    enter_scratch_folder();
    write_text("s.yaml", scenario);
    const char *printed = output_of(PLUGINS "/run_study s.yaml own.h5 ack_missed");
    const char *json = output_of("$linksim run s.yaml --json");
    assert_string_equal(output_of("$linksim show own.h5 --json"), json);
    VALUE_EACH (row, at(parse(json), "points"))
        if (strcmp(text_at(row, "metric"), "ack_missed") == 0)
            EXPECT_HAS(printed,
                       format("variant=%s snr_db=%g ack_missed=%.3g ", text_at(row, "variant"),
                              number_at(row, "snr_db"), number_at(row, "value")));
    assert_string_equal(output_of("sed s/2e4/1e12/ s.yaml >long.yaml; " PLUGINS
                                  "/run_study long.yaml long.h5 ack_missed >/dev/null & "
                                  "while kill -0 $! && ! test -e long.h5; do sleep 0.02; done; "
                                  "kill -INT $!; wait $!; echo $?"),
                        "1\n");
    EXPECT_HAS(output_of("$linksim show long.h5"), "INCOMPLETE");
}

int run_test_file(void)
{
    const struct CMUnitTest tests[] = {
        CASE(a_run_reports_progress_and_equals_the_programs),
        CASE(a_cancelled_run_is_saved_and_continues),
        CASE(misuse_is_refused),
        CASE(an_export_that_runs_out_of_room_leaves_nothing),
        CASE(it_prints_nothing),
        CASE(decimal_commas_in_the_host_change_nothing_and_stay),
        CASE(it_exports_the_functions_of_its_header_and_no_others),
        CASE(the_header_stands_alone_in_c99_and_in_cplusplus),
        CASE(the_example_runs_a_study_and_saves_it_on_an_interrupt),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
